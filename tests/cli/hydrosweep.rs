//! Hydrosweep DS. The records are written column by column from the specification.

use std::collections::HashSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use crate::cruise::{self, Line, PACIFIC};
use crate::reel::Reel;
use crate::support::{Run, Scratch, findings};

const KEY: &str = concat!(" -20.5000000", "  +0.0000000", "19920229", "235958");
const LABELS: (&str, &str, usize, usize) = ("", "D", 8192, 132);

/// Two beams are selected, and the other 27 hold letters.
fn side(inner: &str, outer: &str) -> String {
    format!(" 2{inner:>4}{outer:>4}{}", "JUNK".repeat(27))
}

fn ping(identifier: &str, key: &str) -> Vec<String> {
    let event =
        ["   11", " 2", "   .0", "     +0  ", "     +5.2", "W", "-1.5", "0007", "  321.5", " .05", " 1"];
    let beams = [side("200", "XXXX"), side("6420", "0"), side("0180", "9000"), side("6400", "6300")];
    [identifier.into(), format!("{key}{}", event.concat())].into_iter().chain(beams).collect()
}

fn travel_times(key: &str) -> Vec<String> {
    let event = ["359.9", "  1.5", "     +5.2", " -1.25", " +.4", "-10.9", "004287", "0.0001"].concat();
    let gyro = (0..11).map(|beam| format!("{beam:3}.5")).collect();
    vec!["ERGNSLZT".into(), format!("{key}{event}"), side("4281", "0000"), side("4268", "4301"), gyro]
}

fn amplitudes(identifier: &str, key: &str, event: &str) -> Vec<String> {
    let echoes = |groups, inner, outer| format!("{groups} 2{inner}{outer}{}", "---".repeat(27));
    let (starboard, port) = (echoes("12222222", "128", "064"), echoes("22222234", "032", "BAD"));
    let durations = [echoes("32222222", "015", "250"), echoes("22222252", "120", "007")];
    [identifier.into(), format!("{key}{event}"), starboard, port].into_iter().chain(durations).collect()
}

fn text(records: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    records.into_iter().map(|record| format!("{}\n", record.as_ref())).collect()
}

fn run(content: impl AsRef<[u8]>, command: &str) -> Run {
    Scratch::with("survey", content).run(&format!("{command} survey"))
}

#[track_caller]
fn assert_fields(records: &[impl AsRef<str>], expected: Value) {
    let dumped = run(text(records), "dump").exits(0).json_lines();
    assert_eq!((dumped.len(), &dumped[0]["status"]), (1, &json!("good")));
    for (name, value) in expected.as_object().unwrap() {
        // `depth_m/28` is an element of an array.
        assert_eq!(dumped[0]["fields"].pointer(&format!("/{name}")), Some(value), "{name}");
    }
}

fn good_soundings(content: impl AsRef<[u8]>) -> Vec<[String; 4]> {
    let rows = run(content, "export soundings").rows();
    rows.iter().map(|row| ["time", "lon", "lat", "depth"].map(|column| row[column].clone())).collect()
}

#[test]
fn the_headers_and_events_give_every_field_in_units() {
    assert_fields(
        &["BANDHEAD", &format!("{:60}{:60}", "REEL 2", "REEL 1")],
        json!({"tape": "REEL 2", "previous_tape": "REEL 1"}),
    );
    assert_fields(
        &["MEABPDAT", "CRUISE 7    NORTH SLOPE 19920229235958"],
        json!({"cruise": "CRUISE 7", "station": "NORTH SLOPE"}),
    );
    assert_fields(&["MEABHYDI", ""], json!({"spare": null}));
    assert_fields(&["MEABCOMM", "A REMARK"], json!({"spare": "A REMARK"}));
    assert_fields(
        &["ERGNHYDI", &format!("{KEY}  100 7 5.61493.251488.00 -1.20")],
        json!({"section_time_s": 6007, "draught_m": 5.6, "mean_sound_speed_m_s": 1493.25, "keel_sound_speed_m_s": 1488.0, "tide_m": -1.2}),
    );
    assert_fields(
        &["ERGNPARA", &format!("{KEY}    0 0194.9      -.1     +2.4B +.40012    0")],
        json!({"heading_deg": 194.9, "transverse_speed_m_s": -0.1, "speed_reference_meaning": "bottom track", "track_number": 12, "centre_depth_m": 0.0}),
    );
    assert_fields(
        &["ERGNPOSI", &format!("{KEY}    0 0+00120.-00045.POSGL")],
        json!({"longitude_deg": -20.5, "east_correction_m": 120.0, "north_correction_m": -45.0, "position_sensors": "POSGL"}),
    );
}

#[test]
fn beams_run_from_port_to_starboard_and_only_the_outer_ones_are_scaled() {
    assert_fields(
        &ping("ERGNMESS", KEY),
        json!({
            "section_time_s": 662, "transverse_speed_m_s": 0.0, "pitch_deg": -1.5, "starboard_beams": 2,
            "depth_m/26": null, "depth_m/27": 315.0, "depth_m/28": 320.0, "depth_m/29": 321.5, "depth_m/30": 321.0, "depth_m/31": null,
            "lateral_distance_m/27": -450.0, "lateral_distance_m/29": 0.0, "lateral_distance_m/30": 10.0,
        }),
    );
    assert_fields(
        &travel_times(KEY),
        json!({
            "course_deg": 1.5, "heave_m": -1.25, "roll_deg": -10.9, "travel_time_s/27": 0.4301, "travel_time_s/29": 0.4287,
            "travel_time_s/30": 0.4281, "travel_time_s/31": null, "gyro_headings/5": {"beam": 30, "heading_deg": 5.5},
        }),
    );
}

#[test]
fn amplitudes_and_durations_take_the_scale_of_their_group() {
    let tail =
        ["65", "22", "3300", "03621", "03", "12", "035", "414", "4", "- 2.7", "096", "531", "2"].concat();
    let both = json!({
        "absorption_compensation_db_km": 2.2, "near_interval_start_m": 3621, "interval_ratio": 0.414, "filter_gain_db": -2.7,
        "level_port_db": 238, "pulse_vertical_s": 0.011, "amplitude_v/27": null, "amplitude_v/28": 0.25, "amplitude_v/29": 0.75,
        "amplitude_v/30": 1.0, "beamformer_gain_db/27": 24, "beamformer_gain_db/30": 6,
        "echo_duration_s/28": 0.012, "echo_duration_s/29": 0.0531, "echo_duration_s/31": 0.25,
    });
    assert_fields(&amplitudes("ERGNAMPL", KEY, &format!("D237236238221123{tail}")), both.clone());
    let head = ["S", "1", "20339", "231237236238232", "2122112324", "5030003151", "0104060502"].concat();
    let wide = amplitudes("ERGNAMP5", KEY, &format!("{head}{tail}"));
    assert_fields(&wide, both);
    assert_fields(
        &wide,
        json!({"beam_spacing_deg": 2.0339, "angle_outer_port_deg": 51, "width_outer_port_deg": 2}),
    );
}

#[test]
fn soundings_lie_across_the_heading_and_calibration_along_it() {
    let survey = text([ping("ERGNMESS", KEY), ping("ERGNEICH", &KEY.replace("235958", "235959"))].concat());
    let export = run(&survey, "export soundings").exits(0);
    // Heading north on the equator, 450 m to port is 450 / 111319.49 degrees west.
    let first = &export.rows()[0];
    assert_eq!(
        ["lon", "lat", "depth", "beam", "across"].map(|name| &first[name][..]),
        ["-20.5040424", "0", "315", "28", "-450"]
    );
    assert_eq!(export.rows().len(), 4);
    assert!(export.stderr.contains("left out 6 rows (2 rejected, 4 calibration)"), "{}", export.stderr);
    // A degree of latitude there is 110574.28 m.
    let astern = &run(&survey, "export soundings --all").rows()[5];
    assert_eq!(
        ["lon", "lat", "along", "status"].map(|name| &astern[name][..]),
        ["-20.5", "-0.0040697", "-450", "calibration"]
    );
}

#[test]
fn a_profile_runs_over_several_records_and_a_rewritten_one_is_caught() {
    let pairs: Vec<String> = (0..11).map(|level| format!("{:5}{:6.1}", level * 100, 1500 - level)).collect();
    let profile = |last: &str| text(["ERGNCTDS", &format!("{KEY}11"), &pairs[..10].concat(), last]);
    let rows = run(profile(" 10001490.5"), "export profiles").exits(0).rows();
    assert_eq!((rows.len(), &rows[10]["depth"][..], &rows[10]["sound_speed"][..]), (11, "1000", "1490.5"));
    assert_eq!(run(profile(&pairs[0]), "export profiles").exits(3).rows().len(), 10);
}

#[test]
fn the_year_1900_is_2000_and_says_so() {
    let listing = run(text(ping("ERGNMESS", &KEY.replace("19920229", "19000229"))), "list --json").json();
    assert_eq!(listing["files"][0]["survey"]["start"], "2000-02-29T23:59:58Z");
    assert_eq!(findings(&listing, "year-moved")[0]["severity"], "note");
}

#[test]
fn an_earlier_fix_and_a_wild_one_stay_out_of_the_extent() {
    let jump = ["ERGNPOSI".into(), "+135.0000000 +30.000000019910314050000    0 0+00000.+00000.POSG".into()];
    let records = text(jump.into_iter().chain(Line { pings: 20, ..PACIFIC }.records()));
    let listing = run(records.replace("19910314060230", "19970314060230"), "list --json").json();
    let survey = &listing["files"][0]["survey"];
    assert_eq!(
        (&survey["start"], &survey["end"]),
        (&json!("1991-03-14T06:00:00Z"), &json!("1991-03-14T06:04:45Z"))
    );
    assert_eq!((&survey["west"], findings(&listing, "wild-fix").len()), (&json!(135.14), 1));
}

#[test]
fn every_shape_of_copy_gives_the_same_soundings() {
    let records: Vec<String> = Line { pings: 12, ..PACIFIC }.records().collect();
    let blocks = cruise::blocks(&records);
    let reel = Reel::ansi("").file(LABELS, blocks.clone()).mark();
    let with_words = text(records.iter().map(|record| format!("{:04}{record}", record.len() + 6)));
    let expected = good_soundings(text(&records));
    // Two of the twelve pings lack both outermost beams.
    assert_eq!(expected.len(), 12 * 59 - 4);
    let shapes = [
        reel.tap(),
        reel.aws(),
        reel.items.iter().flatten().flatten().copied().collect(),
        blocks.concat(),
        with_words.clone().into(),
        text(records.iter().map(|record| record.trim_end())).into(),
        text(records.iter().map(|record| format!("{record:132}\r"))).into(),
    ];
    for (place, shape) in shapes.into_iter().enumerate() {
        assert!(good_soundings(&shape) == expected, "shape {place}");
        run(shape, "verify").exits(0);
    }
    assert_eq!(good_soundings(text(&records) + &with_words).len(), 2 * expected.len());
}

#[test]
fn a_field_that_is_cut_is_never_read() {
    let whole =
        text(ping("ERGNMESS", KEY)).replace("JUNK", "1234").replace("\n 2", "\n29").replace("XXXX", "   1");
    let export = run(&whole[..whole.len() - 3], "export soundings --all").exits(3);
    assert!(export.stderr.contains("ends inside ERGNMESS"), "{}", export.stderr);
    assert!(
        export
            .rows()
            .iter()
            .all(|row| row["status"] == "suspect" && row["beam"].parse::<u32>().unwrap() >= 30)
    );
}

#[test]
fn the_halves_of_two_pings_are_never_joined() {
    let later = KEY.replace("235958", "235959").replace("-20.5000000", "-20.5000123");
    let (first, second) = (ping("ERGNMESS", KEY), ping("ERGNMESS", &later));
    let next = ping("ERGNMESS", &KEY.replace("235958", "235960"));
    // The loss ends in the next ping's depths, in its travel times, and one record too early.
    for tail in
        [[&second[4..], &travel_times(&later)].concat(), travel_times(&later)[2..].into(), second[3..].into()]
    {
        let export = run(text([&first[..4], &tail, &next].concat()), "export soundings").exits(3);
        assert!(
            export.rows().iter().all(|row| row["ping"] == "2") && export.rows().len() == 4,
            "{}",
            export.stdout
        );
    }
}

#[test]
fn the_repeated_key_tells_which_copy_of_it_is_garbled() {
    let event = "D2372362382211236522330003621031203541442 +2.7096531";
    for (wrong, statuses) in [(0, "suspect good good"), (1, "good suspect good"), (2, "good good suspect")] {
        let key = |place| if place == wrong { KEY.replace("-20.500", "-20.510") } else { KEY.into() };
        let event = event.replace("1442 ", "144 ") + "2";
        let records =
            [ping("ERGNMESS", &key(0)), travel_times(&key(1)), amplitudes("ERGNAMPL", &key(2), &event)];
        let dumped = run(text(records.concat()), "dump").json_lines();
        assert_eq!(
            dumped.iter().map(|line| line["status"].as_str().unwrap()).collect::<Vec<_>>().join(" "),
            statuses
        );
    }
}

#[test]
fn block_numbers_say_how_many_blocks_are_missing_and_a_bad_block_is_suspect() {
    let blocks = cruise::blocks(Line { pings: 40, ..PACIFIC }.records());
    let sound = good_soundings(blocks.concat());
    let holed = Reel::default().blocks([&blocks[..2], &blocks[4..]].concat()).mark().mark().tap();
    let listing = run(&holed, "list --json").json();
    assert_eq!(
        findings(&listing, "block-number-gap")[0]["message"],
        "2 blocks are missing here: numbers 3 to 4"
    );
    assert!(good_soundings(holed).iter().all(|sounding| sound.contains(sounding)));

    let flagged = Reel::default().blocks(blocks).mark().mark().tap_with_bad(&[1]);
    let rows = run(&flagged, "export soundings --all").exits(3).rows();
    // A block holds parts of six or seven pings.
    assert!((6 * 59..=7 * 59).contains(&rows.iter().filter(|row| row["status"] == "suspect").count()));
}

#[test]
fn a_copy_is_recognised_behind_a_long_run_of_zeros() {
    let records = text(Line { pings: 12, ..PACIFIC }.records());
    let export = run([&[0; 300_000], records.as_bytes()].concat(), "export soundings").exits(3);
    assert_eq!(export.rows().len(), good_soundings(records).len());
}

#[test]
fn a_text_that_only_names_the_combinations_is_no_survey() {
    let manual = text([
        "The combinations are",
        "ERGNMESS",
        "which holds the depths, and",
        "ERGNSLZT",
        "BANDHEAD",
        "and so on.",
    ]);
    assert_eq!(run(manual, "list --json").json()["files"][0]["format"], Value::Null);
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_loss_of_bytes_passes_a_wrong_sounding_or_costs_other_pings(
        at in 2000..25_000usize, lost in 1..5000usize, noise in proptest::collection::vec(128..=255u8, 0..50), on_tape: bool,
    ) {
        let line = Line { pings: 24, ..PACIFIC };
        let mut content = if on_tape { cruise::reel("", &[line]).mark().tap() } else { text(line.records()).into() };
        let truth: HashSet<_> = good_soundings(&content).into_iter().collect();
        content.splice(at..at + lost, noise);
        let soundings = good_soundings(&content);
        prop_assert!(soundings.iter().all(|sounding| truth.contains(sounding)));
        prop_assert!(soundings.len() + 59 * (lost / 1456 + 3) >= truth.len(), "{} of {}", soundings.len(), truth.len());
    }
}
