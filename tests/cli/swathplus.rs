//! SEA SWATHplus.

#[path = "../../examples/make-samples/swathplus.rs"]
mod build;

use std::collections::{BTreeSet, HashMap};

use build::{
    attitude, block, header, laid_out, parsed_ping, position, processed_ping, raw_ping, sentence, stamped,
};
use serde_json::{Value, json};

use crate::reel::Reel;
use crate::support::{Scratch, findings};

type Row = HashMap<String, String>;

const MOUNTINGS: &str = "--mounting 1:-90,-30 --mounting 2:90,-30";

fn sample(extension: &str) -> Vec<u8> {
    build::samples().into_iter().find(|(name, _)| name.ends_with(extension)).unwrap().1
}

fn export(what: &str, file: &[u8]) -> Vec<Row> {
    Scratch::with("survey", file).run(&format!("export {what} survey")).rows()
}

fn list(file: &[u8]) -> Value {
    Scratch::with("survey", file).run("list --json survey").exits(0).json()
}

fn dump(file: &[u8]) -> Vec<Value> {
    Scratch::with("survey", file).run("dump survey").exits(0).json_lines()
}

fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str()).collect()
}

fn message(listing: &Value, kind: &str) -> String {
    findings(listing, kind)[0]["message"].to_string()
}

fn one_ping(kind: u32) -> Vec<u8> {
    processed_ping(
        kind,
        0.5,
        7,
        (509_990.0, 5_999_998.0),
        &[(510_000.0, 6e6, 21.5, 1), (510_001.0, 6e6, 3.0, 0)],
    )
}

#[test]
fn both_versions_of_a_processed_ping_are_read_without_a_file_header() {
    for kind in [0x28, 0x52] {
        let rows = export("soundings --all --crs EPSG:32632", &one_ping(kind));
        // gdaltransform -s_srs EPSG:32632 -t_srs EPSG:4326
        let expected = ["2009-09-14T09:30:00.5Z", "9.1531", "54.1480068", "21.5", "7", "10", "2"];
        assert_eq!(
            ["time", "lon", "lat", "depth", "ping", "across", "along"].map(|name| &rows[0][name]),
            expected
        );
        assert_eq!(column(&rows, "status"), ["good", "rejected"]);
    }
}

#[test]
fn a_zone_is_never_guessed() {
    let scratch = Scratch::with("line.sxp", one_ping(0x52));
    let run = scratch.run("export soundings line.sxp").exits(0);
    assert_eq!(
        ["lon", "easting", "northing"].map(|name| run.rows()[0][name].clone()),
        ["", "510000", "6000000"]
    );
    assert!(run.stderr.contains("--crs"), "{}", run.stderr);

    scratch.write("line.sxp.prj", "no such system");
    assert!(message(&scratch.run("list --json line.sxp").json(), "not-placed").contains(".prj file beside"));
    scratch.write("line.sxp.prj", "UTM32N\n");
    assert_eq!(scratch.run("export soundings line.sxp").rows()[0]["lon"], "9.1531");
    assert_eq!(scratch.run("export soundings line.sxp --crs UTM33N").rows()[0]["lon"], "15.1531");
}

#[test]
fn mb_systems_blocks_name_the_projection_but_do_not_date_the_survey() {
    let text = |kind, text: &[u8; 8]| stamped(kind, 3e8, &[&[8, 0, 0, 0], &text[..]].concat());
    let scratch = Scratch::with("comments", text(0x100, b"copied\0\0"));
    scratch.run("index comments").exits(0);
    let survey = &scratch.run("query --json").json()[0];
    assert_eq!((&survey["format"], &survey["start"]), (&json!("swathplus"), &Value::Null));
    assert_eq!(
        export("soundings", &[text(0x105, b"UTM32N\0\0"), one_ping(0x52)].concat())[0]["lon"],
        "9.1531"
    );
}

#[test]
fn the_parsed_sample_with_its_mountings_gives_the_processed_one() {
    let processed = export("soundings --crs UTM30N", &sample("sxp"));
    let tape = Reel::default().blocks(sample("sxi").chunks(333)).mark().mark().tap();
    let parsed = export(&format!("soundings {MOUNTINGS}"), &tape);
    assert_eq!((processed.len(), parsed.len()), (24 * 38, 24 * 38));
    for (one, other) in processed.iter().zip(&parsed) {
        let apart =
            |name: &str| (one[name].parse::<f64>().unwrap() - other[name].parse::<f64>().unwrap()).abs();
        assert!(apart("depth") < 0.02 && apart("lon") < 2e-6 && apart("lat") < 2e-6, "{one:?} {other:?}");
        assert_eq!((one["basis"].as_str(), other["basis"].as_str()), ("recorded", "computed"));
    }
}

#[test]
fn without_a_mounting_there_are_ranges_and_angles_and_no_depths() {
    let file = [header(build::PARSED), parsed_ping(1.0, 1, 1, 2, &[(2000, -8192, 0)])].concat();
    let rows = export("soundings", &file);
    assert_eq!(["range", "angle", "depth"].map(|name| &rows[0][name]), ["30", "-45", ""]);
    assert!(message(&list(&file), "mounting-needed").contains("--mounting"));
    Scratch::with("survey", file).run("export soundings survey --mounting 1:90").exits(2);
}

#[test]
fn attitude_and_measured_sound_speed_go_into_a_depth() {
    let level =
        |seconds, roll| [position(seconds, 5.0, 0.0), attitude(seconds, [roll, 0.0, 90.0, 1.5])].concat();
    let speed = stamped(0x2E, 0.0, &[&[1][..], &1530f32.to_le_bytes()].concat());
    let file =
        [speed, level(0.0, 10.0), parsed_ping(0.5, 1, 2, 2, &[(2000, 0, 0)]), level(1.0, 20.0)].concat();
    let rows = export(&format!("soundings {MOUNTINGS}"), &file);
    // 30.6 m at 45 degrees is 21.637 m each way; heading east, starboard is south.
    assert_eq!(
        ["depth", "across", "lon", "lat"].map(|name| &rows[0][name]),
        ["23.137", "21.637", "5", "-0.0001957"]
    );
}

#[test]
fn the_options_byte_turns_the_sense_of_quality() {
    let statuses = |options| {
        let file =
            [header(build::PARSED), parsed_ping(1.0, 1, 1, options, &[(10, 0, 0), (11, 0, 200)])].concat();
        column(&export("soundings --all", &file), "status").join(" ")
    };
    assert_eq!(
        [0, 2, 0x82, 5].map(statuses),
        ["rejected good", "good rejected", "good rejected", "suspect suspect"]
    );
}

#[test]
fn a_raw_file_gives_its_track_and_says_why_it_has_no_depths() {
    let file = sample("sxr");
    let track = export("track", &file);
    assert_eq!(track.len(), 13);
    assert_eq!(
        ["time", "lon", "lat", "heading"].map(|name| &track[0][name]),
        ["2009-09-14T09:30:00Z", "-3", "50.5", "0"]
    );
    assert!(message(&list(&file), "no-depths").contains("24 pings: raw samples are phase differences"));
    assert_eq!(export("soundings", &file).len(), 0);
}

#[test]
fn sentences_are_joined_across_blocks_and_checked() {
    let rmc = sentence("GPRMC,093000,A,3330.000,S,15115.000,E,4.0,10.0,140909,,");
    let false_one =
        sentence("GPGGA,093002,3330.006,S,15115.000,E,1,8,1.0,2.0,M,,M,,").replace("3330", "3830");
    let no_fix = sentence("GPGGA,093003,3330.009,S,15115.000,E,0,0,,,M,,M,,");
    let unended = "$GPGGA,093004,3330.012,S,15115.000,E,1,8,1.0,2.0,M,,M,,";
    let strings = [&rmc[..25], &rmc[25..], &false_one, &no_fix, unended];
    let file: Vec<u8> =
        (0..).zip(strings).flat_map(|(second, text)| stamped(0x0A, second.into(), text.as_bytes())).collect();
    let track = export("track", &file);
    assert_eq!(
        (column(&track, "lon"), column(&track, "lat")),
        (vec!["151.25"; 2], vec!["-33.5", "-33.5002"])
    );
    assert!(message(&list(&file), "implausible-values").contains("checksum"));
}

#[test]
fn every_version_of_a_raw_ping_has_its_time_and_samples() {
    let (seconds, one) = (1_000_000_000u32.to_le_bytes(), &[1][..]);
    let sample = &[1, 2, 3, 1, 9, 0, 0xFF, 0xFF][..];
    let file = [
        block(
            0x00,
            &laid_out(168, &[(0, one), (4, &[11]), (16, &seconds), (20, &[0x20, 0xA1, 7]), (160, sample)]),
        ),
        block(0x16, &laid_out(49, &[(0, &[12]), (28, one), (32, &seconds), (36, &[250]), (41, sample)])),
        block(0x19, &laid_out(83, &[(0, &[14]), (25, one), (32, &seconds), (36, &[125])])),
        raw_ping(0.0, 13, 1, 1),
    ];
    let lines = dump(&file.concat());
    let of = |pointer: &str| {
        lines.iter().map(|line| line.pointer(pointer).cloned().unwrap_or_default()).collect::<Value>()
    };
    assert_eq!(of("/fields/ping"), json!([11, 12, 14, 13]));
    assert_eq!(of("/fields/samples/amplitude/0"), json!([-1, 65535, null, 9000]));
    let times = [
        "2001-09-09T01:46:40.5Z",
        "2001-09-09T01:46:40.25Z",
        "2001-09-09T01:46:40.125Z",
        "2009-09-14T09:30:00Z",
    ];
    assert_eq!(of("/time"), json!(times));
}

#[test]
fn dump_gives_the_end_of_a_huge_ping_as_bytes() {
    let points = vec![(510_000.0, 6e6, 21.5, 1); 32_770];
    let ping = processed_ping(0x52, 0.5, 7, (509_990.0, 6e6), &points);
    let start = [(0, &[1][..]), (16, &1_000_000_000u32.to_le_bytes())];
    let raw = block(0x00, &laid_out(160 + 8 * 32_771, &start));
    let counted = [(30, &32_773u16.to_le_bytes()[..]), (34, start[1].1)];
    let lines = dump(&[&ping[..], &raw, &block(0x17, &laid_out(49 + 8 * 32_773, &counted))].concat());
    let sizes = |line: &Value, pointer| {
        (
            line.pointer(pointer).unwrap().as_array().unwrap().len(),
            line["fields"]["bytes"].as_str().unwrap().len() / 2,
        )
    };
    assert_eq!(sizes(&lines[0], "/fields/transducers/points/0/depth_m"), (32_768, 2 * 48));
    assert_eq!(sizes(&lines[1], "/fields/samples/number"), (32_768, 3 * 8));
    assert_eq!(sizes(&lines[2], "/fields/samples/number"), (32_768, 5 * 8));
    assert_eq!(
        Scratch::with("survey", ping).run("export soundings survey").stdout.lines().count(),
        1 + 32_770
    );
}

#[test]
fn coverage_configuration_and_grid_files_are_recognised_and_intact() {
    for (magic, rest) in [
        (0xC311_C311, block(0x0E, &[7; 90])),
        (0xF1C0_F1C0, block(0x24, &[1; 16])),
        (0xD1ED_EDE0, vec![0xEE; 500]),
    ] {
        let file = &list(&[header(magic), rest].concat())["files"][0];
        assert_eq!((&file["format"], &file["status"]), (&json!("swathplus"), &json!("intact")), "{magic:x}");
    }
}

#[test]
fn an_unknown_block_is_kept_and_stepped_over() {
    let file = [one_ping(0x52), block(0x7777, b"\x01\x02"), block(0x50, b""), one_ping(0x52)].concat();
    assert_eq!(dump(&file)[1]["fields"], json!({"type": 0x7777, "bytes": "0102"}));
    assert_eq!(list(&file)["files"][0]["status"], "intact");
}

#[test]
fn zeros_are_not_a_run_of_empty_pings() {
    let file = [one_ping(0x52), one_ping(0x52), vec![0; 4000], one_ping(0x52), vec![0; 99]].concat();
    assert_eq!(dump(&file).len(), 3);
    let listing = list(&file);
    assert_eq!(findings(&listing, "unreadable-bytes")[0]["length"], 4000);
    assert_eq!(findings(&listing, "trailing-zeros")[0]["length"], 99);
    assert_eq!(list(&[0; 4000])["files"][0]["format"], Value::Null);
}

#[test]
fn damage_anywhere_gives_no_wrong_sounding_and_costs_only_the_pings_near_it() {
    let noise: Vec<u8> = (0..200u32).map(|place| (place.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    for (extension, what) in
        [("sxp", "soundings --crs UTM30N".into()), ("sxi", format!("soundings {MOUNTINGS}"))]
    {
        let file = sample(extension);
        let key = |row: &Row| ["time", "beam", "depth", "across"].map(|name| row[name].clone());
        let truth: BTreeSet<_> = export(&what, &file).iter().map(key).collect();
        for at in (0..file.len() - 700).step_by(file.len() / 4 + 3) {
            for (removed, put) in [(200, &noise[..]), (200, &[0; 200]), (672, &[])] {
                let rows = export(&what, &[&file[..at], put, &file[at + removed..]].concat());
                let rows: Vec<_> = rows.iter().filter(|row| !row["depth"].is_empty()).map(key).collect();
                assert!(rows.iter().all(|row| truth.contains(row)), "{extension} at {at}, {} put", put.len());
                assert!(rows.len() >= 20 * 38, "{extension} at {at}: {} rows", rows.len());
            }
        }
    }
}

#[test]
fn a_file_that_ends_in_a_block_is_truncated() {
    let file = sample("sxp");
    let last = file.len() - (272 + 40 * 48);
    for cut in [last + 3, last + 30, last + 1000] {
        assert_eq!(list(&file[..cut])["files"][0]["status"], "truncated", "{cut}");
        assert_eq!(export("soundings", &file[..cut]).len(), 23 * 38);
    }
}

#[test]
fn a_recovered_file_has_the_sonars_own_extension_even_without_its_header() {
    for extension in ["sxi", "sxp", "sxr"] {
        let file = std::fs::read(format!("samples/swathplus-2009.{extension}")).unwrap();
        for lost in [0, 100] {
            let scratch = Scratch::with("line", &file[lost..]);
            scratch.run("extract line -o out");
            assert!(scratch.read(&format!("out/0001.{extension}")) == file[lost..]);
        }
    }
}
