//! NODEF-1. The cards are written here column by column from STANAG 1317.

use serde_json::{Value, json};

use crate::reel::{Reel, ebcdic};
use crate::support::{Scratch, findings};

/// 57°30.5' N 12°15.0' W, in Marsden square 182 and its one-degree square 72.
const ROCKALL: &str = concat!("57", "30", "5", "012", "15", "0", "7", "M182", "72");
/// 34°06.0' S 18°24.0' E.
const CAPE: &str = concat!("34", "06", "0", "018", "24", "0", "3", "M442", "48");

fn card(text: &str, serial: u32, record_type: u8, sequence: usize) -> String {
    assert!(text.len() <= 60);
    format!("{text:<60}74SHIP011984{serial:04}{record_type}{sequence:03}")
}

/// A source card for 7 March 1984, 14:25, of a CTD cast in 1650 m, unclassified.
fn source(serial: u32, place: &str, levels: usize, cards: usize) -> String {
    let text = format!("8403071425{place}22{:05}{:05}6051{levels:04}{cards:03}3       0", 200, 1650);
    card(&text, serial, 0, 1)
}

/// A type 5 card at 10 m for each step of its sequence, whose temperature is its serial number.
fn level(serial: u32, sequence: usize) -> String {
    card(&format!("{:05}1{:04}1", sequence * 100, serial * 100), serial, 5, sequence)
}

fn station(serial: u32, place: &str) -> Vec<String> {
    [source(serial, place, 3, 3)].into_iter().chain((1..=3).map(|sequence| level(serial, sequence))).collect()
}

/// Three stations of four cards each. Only the second is at the Cape.
fn cruise() -> Vec<String> {
    [station(1, ROCKALL), station(2, CAPE), station(3, ROCKALL)].concat()
}

/// Writes `text` from this column on.
fn punch(card: &mut String, column: usize, text: &str) {
    card.replace_range(column - 1..column - 1 + text.len(), text);
}

fn deck(cards: &[String]) -> Scratch {
    Scratch::with("deck", cards.join("\n") + "\n")
}

/// These columns of each row that an export gives.
fn export(scratch: &Scratch, arguments: &str, columns: &str) -> Vec<String> {
    scratch.run(&format!("export {arguments}")).columns(columns)
}

/// The kinds and messages of the findings that are damage.
fn damage(scratch: &Scratch) -> Vec<String> {
    let listing = scratch.run("list deck --json").exits(0).json();
    let lost = listing["findings"].as_array().unwrap().iter().filter(|finding| finding["severity"] != "note");
    lost.map(|finding| {
        format!("{}: {}", finding["kind"].as_str().unwrap(), finding["message"].as_str().unwrap())
    })
    .collect()
}

#[track_caller]
fn assert_holds(record: &Value, expected: Value) {
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&record["fields"][name], value, "{name} in {record}");
    }
}

#[test]
fn dump_gives_each_type_in_its_own_scales_with_words_for_codes() {
    let weather = concat!(
        "6", "8", "7", "10015", "-052", "-081", "36", "25", "1", "-12", "3", "2", "07", "05", "4", "11",
        "99", "09"
    );
    let serial = concat!("00205", "2", "-185", "3", "35307", "4", "3", "40255", "5", "14851", "8", "6");
    let cards = [
        source(1, ROCKALL, 3, 4),
        card(weather, 1, 1, 1),
        card("LAUNCHED FROM THE STERN", 1, 2, 1),
        card(&format!("{:<56}12", "00001410050-11"), 1, 3, 1),
        card(&format!("{:<54}211", "001014851"), 1, 4, 1),
        source(2, CAPE, 2, 2),
        card(serial, 2, 5, 1),
        card("0030002525", 2, 6, 1),
    ];
    let scratch = deck(&cards);
    scratch.run("verify deck").exits(0);
    let dump = scratch.run("dump deck").exits(0).json_lines();
    assert_eq!(dump.len(), 8);
    assert_holds(
        &dump[0],
        json!({
            "year": 84, "latitude_min": 30.5, "longitude_deg": 12, "quadrant_meaning": "north, west",
            "ten_degree_square": "M182", "position_fixing_meaning": "satellite", "deepest_measurement_m": 200,
            "seabed_depth_m": 1650, "instrument": "60", "instrument_meaning": "CTD", "digitisation": "5",
            "interpolation_meaning": "linear", "level_count": 3, "card_count": 4, "classification": "3",
            "country_meaning": "United Kingdom", "platform": "SHIP01", "cruise": "1984", "serial": "0001",
        }),
    );
    assert_holds(
        &dump[1],
        json!({
            "weather_meaning": "rain", "cloud_amount_meaning": "overcast", "cloud_type_meaning": "stratus",
            "pressure_mbar": 1001.5, "air_temperature_c": -5.2, "dew_point_c": -8.1, "wind_direction_meaning": "from 355-4°",
            "wind_speed": 25, "wind_speed_unit_meaning": "knots", "surface_temperature_c": -1.2, "ice": "2",
            "surface_instrument_meaning": "reversing thermometer", "wave_period_s": 7, "wave_height_m": 2.5,
            "sea_state": "4", "swell_period_s": 11, "swell_direction_meaning": "variable", "swell_height_m": 4.5,
        }),
    );
    assert_holds(&dump[2], json!({"text": "LAUNCHED FROM THE STERN"}));
    let pairs = json!([{"depth_m": 0, "temperature_c": 14.1}, {"depth_m": 50, "temperature_c": -1.1}]);
    assert_holds(
        &dump[3],
        json!({"levels": pairs, "profile_form_meaning": "normal", "profile_defects": "2"}),
    );
    assert_holds(
        &dump[4],
        json!({"levels": [{"depth_m": 10, "sound_speed_m_s": 1485.1}], "origin_meaning": "correct"}),
    );
    assert_holds(
        &dump[6],
        json!({
            "depth_m": 20.5, "depth_quality_meaning": "0.1 to 0.5 m", "temperature_c": -1.85, "salinity_ppt": 35.307,
            "salinity_quality_meaning": "0.01 to 0.03 ppt", "salinity_method": "3", "conductivity_mmho_cm": 40.255,
            "sound_speed_m_s": 1485.1, "sound_speed_quality_meaning": "interpolated", "sound_speed_method": "6",
        }),
    );
    assert_holds(&dump[7], json!({"depth_m": 30.0, "temperature_c": 25.25, "salinity_ppt": null}));
}

#[test]
fn the_quadrant_gives_the_signs_and_the_century_is_assumed_aloud() {
    let places = ["103000204501M07000", "103000204503M36900", "103000204505M33800", "103000204507M03900"];
    let scratch =
        deck(&places.iter().zip(1..).flat_map(|(place, serial)| station(serial, place)).collect::<Vec<_>>());
    let track = export(&scratch, "track deck", "lon,lat,depth");
    assert_eq!(track, ["20.75,10.5,1650", "20.75,-10.5,1650", "-20.75,-10.5,1650", "-20.75,10.5,1650"]);
    assert_eq!(export(&scratch, "track deck", "time")[0], "1984-03-07T14:25:00Z");
    assert_eq!(export(&scratch, "track deck --century 20", "time")[0], "2084-03-07T14:25:00Z");
    let notes = |arguments| findings(&scratch.run(arguments).json(), "assumed-century").len();
    assert_eq!((notes("list deck --json"), notes("list deck --json --century 19")), (1, 0));
}

#[test]
fn zeros_fill_a_card_but_the_first_pair_may_be_zero() {
    let full: String = (0..8).map(|pair| format!("{:04}000", pair * 10)).collect();
    let scratch = deck(&[
        source(1, ROCKALL, 9, 2),
        card(&full, 1, 3, 1),
        card(&format!("{:0<56}", "0080-18"), 1, 3, 2),
    ]);
    let levels = export(&scratch, "profiles deck", "depth,temperature,salinity");
    assert_eq!((levels.len(), &*levels[0], &*levels[8]), (9, "0,0,", "80,-1.8,"));
    scratch.run("verify deck").exits(0);
}

/// A station of 1002 levels, the last three in a continuation observation.
fn long_station() -> Vec<String> {
    let level = |step: usize| card(&format!("{:05}109501", step * 10), 1, 5, (step - 1) % 999 + 1);
    let mut repeat = source(1, ROCKALL, 1002, 3);
    punch(&mut repeat, 60, "1");
    [source(1, ROCKALL, 1002, 999)]
        .into_iter()
        .chain((1..=999).map(level))
        .chain([repeat])
        .chain((1000..=1002).map(level))
        .collect()
}

#[test]
fn a_continuation_observation_joins_its_station_though_either_source_card_is_lost() {
    for (lost, status) in [(None, 0), (Some(0), 3), (Some(1000), 3)] {
        let mut cards = long_station();
        lost.map(|place| cards.remove(place));
        let scratch = deck(&cards);
        scratch.run("verify deck").exits(status);
        assert_eq!(export(&scratch, "track deck", "lon"), ["-12.25"], "{lost:?}");
        let levels = export(&scratch, "profiles deck --all", "lon,profile,depth");
        assert_eq!((levels.len(), &*levels[1001]), (1002, "-12.25,1,1002"), "{lost:?}");
    }
}

#[test]
fn every_shape_of_the_deck_gives_the_same_levels() {
    let (cards, scratch) = (cruise().concat(), deck(&cruise()));
    let blocks = || ebcdic(&cards).chunks(400).map(Vec::from).collect::<Vec<_>>();
    scratch.write("crlf", cruise().join("\r\n") + "\r\n\x1a");
    scratch.write("joined", &cards);
    scratch.write("ebcdic", ebcdic(&cards));
    scratch.write("labelled", Reel::ibm("N1").file(("BT", "FB", 400, 80), blocks()).mark().aws());
    scratch.write("unlabelled", Reel::default().blocks(blocks()).mark().mark().tap());
    let levels = |name: &str| {
        export(&scratch, &format!("profiles {name}"), "time,lon,profile,depth,temperature,status")
    };
    assert_eq!((levels("deck").len(), &*levels("deck")[4]), (9, "1984-03-07T14:25:00Z,18.4,2,20,2,good"));
    for name in ["crlf", "joined", "ebcdic", "labelled", "unlabelled"] {
        assert_eq!(levels(name), levels("deck"), "{name}");
    }
}

#[test]
fn a_damaged_card_costs_that_card_alone() {
    for (column, text, said) in [
        (8, "X", "card 7: columns 7-10"),
        (77, "?", "card 7: columns 77-77"),
        (77, "0", "card 7"),
        (75, "9", "card 7 (columns 61-76"),
    ] {
        let mut cards = cruise();
        punch(&mut cards[6], column, text);
        let scratch = deck(&cards);
        let damage = damage(&scratch);
        assert!(damage.len() == 1 && damage[0].contains(said), "{damage:?}");
        let levels = export(&scratch, "profiles deck", "temperature,depth");
        assert_eq!(
            levels,
            ["1,10", "1,20", "1,30", "2,10", "2,30", "3,10", "3,20", "3,30"],
            "column {column}"
        );
    }
}

#[test]
fn levels_whose_source_card_is_lost_go_to_no_station() {
    // With one serial number for all, only the counts and the sequence numbers part the stations.
    for same_serial in [false, true] {
        for wreck in [
            |cards: &mut Vec<String>| drop(cards.remove(4)),
            |cards: &mut Vec<String>| cards[4] = "#".repeat(80),
        ] {
            let mut cards = cruise();
            cards.iter_mut().filter(|_| same_serial).for_each(|card| punch(card, 73, "0001"));
            wreck(&mut cards);
            let scratch = deck(&cards);
            let levels = export(&scratch, "profiles deck --all", "temperature,lon,status");
            assert_eq!(levels, [["1,-12.25,good"; 3], ["2,,suspect"; 3], ["3,-12.25,good"; 3]].concat());
            assert!(damage(&scratch).iter().any(|finding| finding.starts_with("orphan-cards")));
        }
    }
}

#[test]
fn a_source_card_with_no_readable_position_still_opens_its_station() {
    let mut cards = cruise();
    punch(&mut cards[4], 22, "2");
    let scratch = deck(&cards);
    assert_eq!(export(&scratch, "profiles deck --all", "temperature,lon,status")[3..6], ["2,,suspect"; 3]);
    assert!(damage(&scratch)[0].starts_with("bad-card: card 5: columns 11-22"));
}

#[test]
fn verify_checks_sequence_counts_types_and_the_marsden_square() {
    let cases = [
        (7, 78, "005", "card-sequence: card 8 is number 005 of type 5 (columns 77-80), where 003 is due"),
        (6, 78, "001", "card-sequence: card 7 is number 001"),
        (
            4,
            45,
            "0004",
            "count-mismatch: the observation at card 5 declares 4 levels (columns 45-48) and has 3",
        ),
        (
            4,
            49,
            "007",
            "count-mismatch: the observation at card 5 declares 7 cards (columns 49-51) and has 3",
        ),
        (7, 77, "3001", "card-types: card 8 is of type 3"),
        (
            4,
            22,
            "5",
            "marsden-square: card 5: columns 23-26 give Marsden square 442, but the position is in 409",
        ),
    ];
    for (place, column, text, said) in cases {
        let mut cards = cruise();
        punch(&mut cards[place], column, text);
        let scratch = deck(&cards);
        scratch.run("verify deck").exits(3);
        assert!(damage(&scratch).iter().any(|finding| finding.starts_with(said)), "{:?}", damage(&scratch));
    }
}

#[test]
fn a_cut_deck_is_truncated_and_its_last_card_is_not_read() {
    for length in [11 * 80, 11 * 80 + 9, 11 * 80 + 79] {
        let scratch = Scratch::with("deck", &cruise().concat()[..length]);
        assert_eq!(scratch.run("list deck --json").json()["files"][0]["status"], "truncated", "{length}");
        assert_eq!(export(&scratch, "profiles deck --all", "depth").len(), 8);
    }
}

#[test]
fn cards_in_a_bad_block_and_questionable_values_are_suspect() {
    let mut cards = cruise();
    punch(&mut cards[11], 11, "9");
    let reel = Reel::default().blocks(cards.chunks(2).map(<[String]>::concat)).mark().mark();
    let statuses = export(&Scratch::with("deck", reel.tap_with_bad(&[1])), "profiles deck --all", "status");
    assert_eq!(statuses, ["good", "suspect", "suspect", "good", "good", "good", "good", "good", "suspect"]);
}

#[test]
fn the_strictest_classification_is_shown_and_export_warns_of_it() {
    let mut cards = cruise();
    assert!(!deck(&cards).run("export profiles deck").stderr.contains("unclassified"));
    punch(&mut cards[4], 52, "6");
    let scratch = deck(&cards);
    assert!(scratch.run("list deck").stdout.contains("NATO RESTRICTED"));
    assert!(scratch.run("export profiles deck").exits(0).stderr.contains("NATO RESTRICTED"));
    scratch.run("index deck").exits(0);
    assert!(scratch.run("query").stdout.contains("NATO RESTRICTED"));
    assert!(scratch.run("export track").exits(0).stderr.contains("NATO RESTRICTED"));
}

#[test]
fn a_numbered_deck_of_something_else_is_not_taken_for_it() {
    let cards: Vec<_> = (1..40)
        .map(|number| format!("{:<60}PROGRAM1DECK0000{:04}", 123_450 + number, 3000 + number))
        .collect();
    assert_eq!(deck(&cards).run("list deck --json").json()["files"][0]["format"], Value::Null);
}

#[test]
fn a_stream_of_cards_that_loses_bytes_loses_only_the_cards_that_held_them() {
    let stations: String = (1..=8).flat_map(|serial| station(serial, ROCKALL)).collect();
    let levels =
        |cards: &str| export(&Scratch::with("deck", cards), "profiles deck", "profile,depth,temperature");
    let whole = levels(&stations);
    for (start, count) in [(80 * 13 + 3, 1), (80 * 13 + 40, 4), (80 * 13 + 9, 67)] {
        let mut cards = stations.clone();
        cards.replace_range(start..start + count, "");
        assert_eq!(levels(&cards), [&whole[..9], &whole[10..]].concat(), "{count} at {start}");
    }
    // Where a card's end is gone, the next may have lost its first digits, so it is kept but doubted.
    let mut cards = stations.clone();
    cards.replace_range(80 * 13 + 70..80 * 13 + 78, "");
    assert_eq!(levels(&cards), [&whole[..9], &whole[11..]].concat());
    let all = export(&Scratch::with("deck", cards), "profiles deck --all", "profile,depth,temperature");
    assert!(all.contains(&whole[10]));
    assert_eq!(levels(&stations[3..]), whole[3..]);
}
