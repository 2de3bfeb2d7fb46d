//! UKOOA P1/90. Expected positions are by PROJ 9.5.1.

use serde_json::json;

use crate::reel::{Reel, ebcdic, punch, sexagesimal};
use crate::support::{Run, Scratch, findings};

const HEADER: [&str; 5] = [
    "H0100SURVEY AREA|33:FISHER BANK",
    "H0102VESSEL DETAILS|33:MV PETREL|57:   1",
    "H0200DATE OF SURVEY|33:19961228",
    "H1000CLOCK TIME|33:GMT",
    "H1500DATUM AS PLOTTED|33:WGS-84|45:WGS-84|57: 6378137.000|69: 298.2572236",
];
const ED50: &str = "H1500DATUM AS PLOTTED|33:ED50|45:INTL|57: 6378388.000|69: 297.0000000";
const UTM_31: [&str; 3] =
    ["H1800PROJECTION|33:001 UTM", "H1900ZONE|33:ZONE 31 NORTH", "H2000GRID UNIT|33:1METRES|58:1.0"];

/// Eastings and northings of 2°E, at 57°N and each hundredth of a degree north of it.
const ON_GRID: [(f64, f64); 6] = [
    (439_253.4, 6_317_830.5),
    (439_269.7, 6_318_943.6),
    (439_286.0, 6_320_056.7),
    (439_302.3, 6_321_169.8),
    (439_318.6, 6_322_282.9),
    (439_334.9, 6_323_396.0),
];

/// Shot `n` is fired `n` times ten minutes after noon on day 363.
fn shot(subject: char, n: usize) -> String {
    let (latitude, (easting, northing)) = (sexagesimal(57.0 + n as f64 / 100.0, 2, ['N', 'S']), ON_GRID[n]);
    format!(
        "{subject}L-7|20:{n:6}|26:{}|36:  20000.00E|47:{easting:9.1}|56:{northing:9.1}|65:  88.5|71:363|74:12{n}000",
        &latitude[1..]
    )
}

/// [`HEADER`], with `changes` in place of its cards of the same codes, and then the data.
fn file(changes: &[&str], data: &[String]) -> String {
    let kept = HEADER.into_iter().filter(|card| changes.iter().all(|change| change[..5] != card[..5]));
    let cards = kept.chain(changes.iter().copied()).chain(data.iter().map(String::as_str));
    cards.map(|card| punch(card).trim_end().to_owned() + "\n").collect()
}

fn run(command: &str, file: &str) -> Run {
    Scratch::with("survey", file).run(&format!("{command} survey"))
}

fn track(options: &str, file: &str, name: &str) -> Vec<String> {
    run(&format!("export track {options}"), file).rows().iter().map(|row| row[name].clone()).collect()
}

fn messages(file: &str, kind: &str) -> Vec<String> {
    let listing = run("list --json", file).json();
    findings(&listing, kind).iter().map(|finding| finding["message"].as_str().unwrap().into()).collect()
}

#[track_caller]
fn assert_placed(options: &str, file: &str, lon: f64, lat: f64) {
    let [found_lon, found_lat] =
        ["lon", "lat"].map(|name| track(options, file, name)[0].parse::<f64>().unwrap());
    assert!((found_lon - lon).abs() < 3e-7 && (found_lat - lat).abs() < 3e-7, "{found_lon}, {found_lat}");
}

#[test]
fn every_position_is_a_row_and_each_shot_a_fix() {
    let receivers =
        "R|2:   1|6: 439200.0|15:6317700.0|24: 7.5|28:   2|32: 439190.0|41:6317690.0|80:1".to_owned();
    let data = [
        shot('V', 0),
        shot('S', 0),
        shot('T', 0),
        receivers,
        shot('T', 1),
        shot('V', 1),
        shot('T', 2),
        "EOF".into(),
    ];
    let scratch = Scratch::with("survey", file(&[], &data));
    scratch.run("verify survey").exits(0);
    assert_eq!(track("", &file(&[], &data), "kind"), ["S"]);
    assert_eq!(track("", &file(&[], &data[4..]), "kind"), ["V"]);
    scratch.run("index survey").exits(0);
    let found = &scratch.run("query --json --name PETREL").json()[0];
    assert_eq!(
        json!(["name", "records", "start"].map(|key| &found[key])),
        json!(["L-7", 6, "1996-12-28T12:00:00Z"])
    );
    let dumped = scratch.run("dump survey").json_lines();
    assert_eq!(
        dumped[8]["fields"]["receivers"][1],
        json!({"group": 2, "easting": 439_190.0, "northing": 6_317_690.0, "depth": null})
    );
    assert_eq!(dumped.last().unwrap()["kind"], "EOF");
}

#[test]
fn reads_an_ebcdic_tape_whose_header_is_gone() {
    let text: String = (0..6).map(|n| punch(&shot('S', n))).collect();
    let scratch = Scratch::with("tape", Reel::default().blocks([ebcdic(&text)]).mark().mark().tap());
    let listing = scratch.run("list --json tape").json();
    assert_eq!(
        (&listing["files"][0]["format"], findings(&listing, "not-dated").len()),
        (&json!("ukooa-p1"), 1)
    );
    let row = &scratch.run("export track tape").rows()[5];
    assert_eq!(["time", "lat", "depth"].map(|name| row[name].as_str()), ["", "57.05", "88.5"]);
}

#[test]
fn the_offset_is_taken_off_and_the_year_turns() {
    let data = [shot('S', 0) + "|71:366|74:235900", shot('S', 1) + "|71:  1|74: 0 130"];
    let survey = file(&["H1000CLOCK TIME|33:GMT - 2.00 HOURS"], &data);
    assert_eq!(track("", &survey, "time"), ["1997-01-01T01:59:00Z", "1997-01-01T02:01:30Z"]);
}

#[test]
fn a_year_of_two_digits_is_owned_up_to() {
    let survey = file(&["H0200DATE|33:28-DEC-96"], &[shot('S', 0)]);
    assert_eq!(track("", &survey, "time"), ["1996-12-28T12:00:00Z"]);
    assert_eq!(messages(&survey, "assumed-century").len(), 1);
}

#[test]
fn each_header_of_joined_files_holds_for_its_own_cards() {
    let survey = file(&[ED50, "H1501SHIFT|33: -87.0 -98.0-121.0"], &[shot('S', 0)])
        + &file(&["H0200DATE|33:1997"], &[shot('S', 1)]);
    assert_eq!(track("", &survey, "time")[1], "1997-12-29T12:10:00Z");
    assert_eq!(track("", &survey, "lon")[1], "2");
}

#[test]
fn the_datum_shift_is_applied_where_it_is_given() {
    let surveyed = "H1400DATUM AS SURVEYED|33:WGS84|57: 6378137.000|69: 298.2572236";
    for changes in [
        &[ED50, "H1501SHIFT|33: -89.5 -93.8-123.1 0.000 0.000-0.156 1.2000000"][..],
        &[ED50, "H1501SHIFT|33:DX=-89.5 DY=-93.8 DZ=-123.1 0 0 -0.156 1.2"],
        &[ED50, surveyed, "H1600SHIFT|33:  89.5  93.8 123.1 0.000 0.000 0.156-1.2000000"],
    ] {
        assert_placed("", &file(changes, &[shot('S', 0)]), 1.998_465_57, 56.999_345_45);
    }
    for none in ["H1501SHIFT|33:N/A", "H1501SHIFT|33:  -0.0  -0.0  -0.0"] {
        let survey = file(&[ED50, none], &[shot('S', 0)]);
        assert_placed("", &survey, 2.0, 57.0);
        assert_eq!(messages(&survey, "no-datum-shift").len(), 1);
    }
}

#[test]
fn grid_values_are_placed_by_the_header_or_by_crs_and_never_at_zero() {
    let data = ["SL-7|20:     1|47: 343000.0|56:7787000.0".to_owned()];
    let bare = file(&[], &data);
    assert_eq!(
        (track("", &bare, "lon"), track("", &bare, "easting")),
        (vec!["".into()], vec!["343000".into()])
    );
    assert!(messages(&bare, "not-placed")[0].contains("--crs"));
    assert_placed("--crs UTM50S", &bare, 115.499_181_52, -20.007_365_38);
    for changes in [
        &["H1800PROJECTION|33:0002", "H1900ZONE|33:50"][..],
        &["H1800PROJECTION|33:001 U.T.M.", "H1900ZONE|33:ZONE 50 SOUTHERN HEMISPHERE"],
        &[
            "H1800PROJECTION|33:UTM",
            "H2200MERIDIAN|33:1170000.000E",
            "H2302ORIGIN|33:  500000.00E10000000.00N",
        ],
        &["H8003EPSG CODE|33:32750"],
    ] {
        assert_placed("", &file(changes, &data), 115.499_181_52, -20.007_365_38);
    }
}

#[test]
fn a_lambert_grid_has_its_own_origin() {
    let changes = [
        "H1800PROJECTION|33:006 LAMBERT",
        "H2100PARALLELS|33: 490000.000N 510000.000N",
        "H2301ORIGIN|33: 480000.000N  20000.000W",
        "H2302AT ORIGIN|33:  400000.00E  100000.00N",
    ];
    assert_placed(
        "",
        &file(&changes, &["SL-7|20:     1|47: 450000.0|56: 200000.0".into()]),
        -1.318_093_87,
        48.897_039_92,
    );
}

#[test]
fn grads_and_feet_become_degrees_and_metres() {
    let survey = file(
        &["H2001HEIGHT UNIT|33:2FEET|58:0.3048", "H2002ANGLES|33:2GRADS"],
        &[shot('S', 0) + "|26:60.000000N  2.500000W"],
    );
    assert_placed("", &survey, -2.25, 54.0);
    assert_eq!(track("", &survey, "depth"), ["26.975"]);
}

#[test]
fn a_damaged_card_costs_that_card_alone() {
    for (change, fault) in [
        ("|30:?", r#"columns 26-35 (latitude_deg) hold "5702?4.00N""#),
        ("|30:3", "columns 26-46 and 47-64 give different places"),
        ("|71:400", "columns 71-73 hold day 400"),
        ("|1:#", r##"columns 1-5 hold "#L-7 ""##),
    ] {
        let data: Vec<_> = (0..6).map(|n| shot('S', n) + if n == 4 { change } else { "" }).collect();
        let survey = file(&UTM_31, &data);
        run("verify", &survey).exits(3);
        assert_eq!(track("", &survey, "number"), ["0", "1", "2", "3", "5"]);
        let said = messages(&survey, "bad-card");
        assert!(said.len() == 1 && said[0].starts_with(&format!("card 13: {fault}")), "{said:?}");
    }
}

#[test]
fn a_destroyed_header_card_costs_only_what_rests_on_it() {
    let geodesy = [
        "H1400DATUM AS SURVEYED|33:WGS84|57: 6378137.000|69: 298.2572236",
        ED50,
        "H1501SHIFT|33: -89.5 -93.8-123.1 0.000 0.000-0.156 1.2000000",
        "H1700VERTICAL DATUM|33:MSL",
        "H2001HEIGHT UNIT|33:2FEET|58:0.3048",
    ];
    let survey = file(&geodesy, &[shot('S', 0), shot('S', 1)]);
    for (part, wreck, expected) in [
        ("H0102", "#####", "26.975,good"),
        ("H1400", "#####", "26.975,good"),
        ("H1000", "#####", "26.975,suspect"),
        ("H1500", "#####", "26.975,suspect"),
        ("H1501", "#####", "26.975,suspect"),
        ("-89.5", "-\x019.5", "26.975,suspect"),
        ("19961228", "1996\x01228", "26.975,suspect"),
        ("H2001", "#####", ",good"),
    ] {
        let damaged = survey.replace(part, wreck);
        let rows = run("export track --all", &damaged).exits(3).columns("depth,status");
        assert_eq!(rows, [expected; 2], "{part}");
    }
    assert_eq!(messages(&survey.replace("H2001", "#####"), "unit-lost").len(), 1);
}

#[test]
fn only_the_start_of_an_endless_card_is_dumped() {
    let shots: Vec<_> = (0..600).map(|_| shot('S', 0)).collect();
    let survey = file(&[], &shots) + &punch(&shot('S', 1)) + &"x".repeat(20_000) + "\n";
    let last = run("dump", &survey).json_lines().pop().unwrap();
    let raw = last["fields"]["raw"].as_str().unwrap();
    assert_eq!((raw.chars().count(), raw.ends_with("x…")), (16_384 + 1, true));
}

#[test]
fn a_cut_field_is_not_read() {
    let survey = file(&[], &[shot('S', 0), shot('S', 1)]);
    let cut = &survey[..survey.len() - 13];
    assert_eq!(track("--all", cut, "depth"), ["88.5", ""]);
    assert_eq!(run("list --json", cut).json()["files"][0]["status"], "truncated");
}

#[test]
fn other_text_in_columns_is_not_taken_for_it() {
    let sps: String = (0..20)
        .map(|n| format!("{:<17}{n:8}1V1     0.0   0 0   0 338934.0 2540000.0  78.2113071245\n", "SLINE1"))
        .collect();
    for text in [sps, "Remarks on the cruise\nSeen off Aberdeen, three whales and a gannet\n".repeat(20)] {
        assert_eq!(run("list --json", &text).json()["files"][0]["format"], json!(null));
    }
}

#[test]
fn the_sample_is_intact() {
    let sample = include_str!("../../samples/ukooa-p1-1993.p190");
    run("verify", sample).exits(0);
    let times = track("", sample, "time");
    assert_eq!((times.len(), times[239].as_str()), (240, "1993-12-31T17:48:15Z"));
}
