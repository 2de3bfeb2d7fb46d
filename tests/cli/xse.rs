//! ELAC XSE.

#[path = "../../examples/make-samples/xse.rs"]
mod build;

use std::collections::{BTreeSet, HashMap};

use build::{array, doubles, fix, frame, group, point, sensor, string, words};
use serde_json::{Value, json};

use crate::reel::Reel;
use crate::support::{Scratch, findings};

type Row = HashMap<String, String>;

/// The groups of a ping of five beams, 30 degrees apart, over a flat seabed.
fn ping(number: u32) -> Vec<Vec<u8>> {
    build::ping(number, 5, 1500.0, |_| 300.0 + f64::from(number))
}

/// Fixes northward every ten seconds, and pings 0 to 7 between them: ping `n` is frame `2n + 1`.
fn line() -> Vec<Vec<u8>> {
    let pair = |step: u32| {
        let (seconds, lat) = (10.0 * f64::from(step), 0.0004 * f64::from(step));
        [fix(seconds, 20.0, lat, 0.0), frame(6, seconds + 5.0, &ping(step))]
    };
    (0..9).flat_map(pair).take(17).collect()
}

/// One ping, made of these groups, between two fixes.
fn single(before: &[Vec<u8>], groups: &[Vec<u8>]) -> Vec<u8> {
    [before.concat(), fix(0.0, 20.0, 0.0, 0.0), frame(6, 5.0, groups), fix(10.0, 20.0, 0.0004, 0.0)].concat()
}

fn export(what: &str, file: &[u8]) -> Vec<Row> {
    Scratch::with("survey", file).run(&format!("export {what} survey")).rows()
}

fn list(file: &[u8]) -> Value {
    Scratch::with("survey", file).run("list --json survey").exits(0).json()
}

fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str()).collect()
}

/// The numbers of the pings of a damaged `line()` that are good and placed. Each must be unchanged.
#[track_caller]
fn survivors(file: &[u8]) -> Vec<u32> {
    static TRUTH: std::sync::LazyLock<Vec<Row>> =
        std::sync::LazyLock::new(|| export("soundings", &line().concat()));
    let rows = export("soundings", file).into_iter().filter(|row| !row["lon"].is_empty());
    let numbers =
        rows.inspect(|row| assert!(TRUTH.contains(row), "{row:?}")).map(|row| row["ping"].parse().unwrap());
    numbers.collect::<BTreeSet<_>>().into_iter().collect()
}

fn changed(place: usize, change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut frames = line();
    change(&mut frames[place]);
    frames.concat()
}

/// Where group `place` of `ping()` starts in its frame.
fn group_start(place: usize) -> usize {
    24 + ping(0)[..place].concat().len()
}

#[test]
fn the_sample_reads_alike_from_disk_and_from_tape_blocks_cut_anywhere() {
    let (_, sample) = build::samples().remove(0);
    let on_disk = export("soundings", &sample);
    assert_eq!(on_disk.len(), 24 * 61);
    assert_eq!(export("soundings", &Reel::default().blocks(sample.chunks(997)).mark().mark().tap()), on_disk);
    let listing = list(&sample);
    assert_eq!((&listing["files"][0]["format"], &listing["findings"]), (&json!("elac-xse"), &json!([])));
    let levels = export("profiles", &sample);
    assert_eq!(column(&levels, "sound_speed"), ["1494", "1486.5", "1484", "1486"]);
    assert_eq!(column(&levels, "temperature")[3], "3.7");
}

#[test]
fn a_ping_is_placed_the_short_way_round_with_starboard_to_starboard() {
    let file =
        [fix(0.0, 179.9999, 0.0, 359.0), frame(6, 7.5, &ping(0)), fix(10.0, -179.9997, 0.0, 0.0 + 1.0 / 3.0)];
    let rows = export("soundings", &file.concat());
    assert_eq!(rows[0]["time"], "2004-07-18T06:00:07.5Z");
    // 300 tan 60 = 519.615 m, which is 0.0046678 degrees on the equator.
    assert_eq!(column(&rows, "across"), ["519.615", "173.205", "0", "-173.205", "-519.615"]);
    assert_eq!(
        [&rows[0]["lon"], &rows[2]["lon"], &rows[4]["lon"]],
        ["-179.9951322", "-179.9998", "179.9955322"]
    );
    assert_eq!(column(&rows, "lat"), ["0"; 5]);
}

#[test]
fn pings_logged_late_or_early_are_placed_by_time_and_none_beyond_the_fixes() {
    let mut frames = line();
    let late = frames.remove(3);
    frames.insert(12, late);
    frames[..6].rotate_right(2);
    frames.push(frame(6, 81.0, &ping(8)));
    assert_eq!(survivors(&frames.concat()), [0, 1, 2, 3, 4, 5, 6, 7]);
    assert!(
        findings(&list(&frames.concat()), "not-placed")[0]["message"]
            .as_str()
            .unwrap()
            .starts_with("1 ping:")
    );
}

#[test]
fn missing_depths_are_computed_through_the_profile() {
    let bare: Vec<_> = [0, 2, 7].map(|place| ping(0)[place].clone()).into();
    let straight = export("soundings", &single(&[], &bare));
    assert_eq!(
        (column(&straight, "depth"), column(&straight, "basis")),
        (vec!["300"; 5], vec!["computed"; 5])
    );
    assert_eq!(straight[0]["across"], "519.615");

    // Straight down for 0.2 s, from 1500 m/s and gaining 0.1 a metre: 15000 (exp 0.02 - 1).
    let profile = frame(2, 0.0, &[array(2, &[0.0, 1000.0]), array(3, &[1500.0, 1600.0])]);
    assert_eq!(export("soundings", &single(&[profile], &bare))[2]["depth"], "303.02");
    let damaged = frame(2, 0.0, &[array(2, &[0.0, 1000.0]), array(3, &[1500.0, 7e19])]);
    assert_eq!(column(&export("soundings --all", &single(&[damaged], &bare)), "status"), ["suspect"; 5]);
}

#[test]
fn quality_codes_reject_or_leave_out_beams() {
    let mut groups = ping(0);
    groups[3] = group(4, &[0, 0, 0, 5, 1, 2, 8, 10, 255]);
    let rows = export("soundings --all", &single(&[], &groups));
    assert_eq!(column(&rows, "beam"), ["1", "2", "4", "5"]);
    assert_eq!(column(&rows, "status"), ["good", "rejected", "rejected", "rejected"]);
    assert_eq!(column(&rows, "quality"), ["1", "2", "10", ""]);
}

#[test]
fn heave_and_draught_are_added_only_for_sonars_that_leave_them_out() {
    let groups = [ping(0), vec![array(11, &[0.5; 5])]].concat();
    let mut parameters = [0; 18];
    (parameters[6], parameters[9]) = (3f32.to_bits(), 4f32.to_bits());
    let depths = |kind| {
        let ship = frame(4, 0.0, &[sensor(kind), group(8, &words(&parameters))]);
        let rows = export("soundings", &single(&[ship], &groups));
        [rows[0]["depth"].clone(), rows[4]["depth"].clone()]
    };
    assert_eq!(depths(3000), ["300", "300"]);
    assert_eq!(depths(1000), ["304.5", "303.5"]);
}

#[test]
fn processed_navigation_overrules_the_fixes() {
    let processed = group(99, &doubles(&[21f64.to_radians(), 1f64.to_radians(), 0.0, 4.0]));
    let rows = export("soundings", &frame(6, 5.0, &[ping(0), vec![processed]].concat()));
    assert_eq!([&rows[2]["lon"], &rows[2]["lat"]], ["21", "1"]);
}

#[test]
fn the_course_stands_in_for_a_heading_only_when_there_is_none_and_says_so() {
    let file = |heading: &[Vec<u8>]| {
        let course = group(4, &doubles(&[4.0, 1.0]));
        let fix = |seconds| frame(1, seconds, &[&[point(20.0, 1.0), course.clone()], heading].concat());
        [fix(0.0), frame(6, 5.0, &ping(0)), fix(10.0)].concat()
    };
    assert_eq!(export("track", &file(&[]))[1]["heading"], "57.2958");
    assert_eq!(findings(&list(&file(&[])), "heading-missing").len(), 1);
    assert_eq!(export("track", &file(&[group(5, &doubles(&[4.0, 0.5]))]))[1]["heading"], "28.6479");
}

#[test]
fn the_single_beam_example_of_the_specification_is_read_despite_its_count() {
    let mut general = group(1, &[words(&[200, 1]), doubles(&[f64::NAN, 1480.0, 41.25, f64::NAN])].concat());
    general[7] = 40;
    let file = [fix(0.0, 20.0, 0.0, 0.0), frame(7, 5.0, &[general]), fix(10.0, 20.0, 0.0004, 0.0)].concat();
    let rows = export("soundings", &file);
    assert_eq!((column(&rows, "depth"), column(&rows, "lat")), (vec!["41.25"], vec!["0.0002"]));
    assert_eq!(findings(&list(&file), "wrong-byte-count")[0]["severity"], "repaired");
}

#[test]
fn dump_gives_absent_values_as_null_and_unknown_groups_as_bytes() {
    let groups = [
        array(4, &[1.5, f64::from_bits(u64::MAX)]),
        group(3, &words(&[1, u32::MAX])),
        group(77, b"\x01\xfe"),
    ];
    let mut control = frame(8, 1.0, &[words(&[7, 0xC000_0207]), group(8, &[5, 250, 0, 0, 0, 1])]);
    control.extend(frame(3, 2.0, &groups));
    let lines = Scratch::with("survey", control).run("dump survey").exits(0).json_lines();
    let connection = json!({"port": 1530, "command": 1, "command_meaning": "open"});
    assert_eq!(
        (&lines[0]["fields"]["address"], &lines[0]["fields"]["groups"]["connection"]),
        (&json!("192.0.2.7"), &connection)
    );
    let tide =
        json!({"tide": {"tide_m": [1.5, null]}, "time": {"time": [null]}, "group_77": {"bytes": "01fe"}});
    assert_eq!((&lines[1]["kind"], &lines[1]["fields"]["groups"]), (&json!("tide"), &tide));
}

#[test]
fn comments_alone_are_a_survey_with_no_time() {
    let mut comment = frame(99, 0.0, &[group(1, b"copied\0\0")]);
    comment[16..20].fill(0);
    let scratch = Scratch::with("survey", comment);
    assert_eq!(scratch.run("dump survey").json()["fields"]["groups"]["comment"]["text"], "copied");
    scratch.run("index survey").exits(0);
    assert_eq!(scratch.run("query --json").json()[0]["start"], Value::Null);
}

#[test]
fn wrong_counts_and_lost_markers_cost_nothing() {
    let (travel_times, end) = (group_start(2), line()[7].len());
    for (kind, at, bytes) in [
        ("wrong-byte-count", 4, &[0, 0, 0, 0][..]),
        ("wrong-byte-count", 4, &[0, 9, 0, 0]),
        ("wrong-byte-count", 4, &(end as u32 + line()[8].len() as u32 - 12).to_be_bytes()),
        ("wrong-byte-count", travel_times + 4, &[255; 4]),
        ("damaged-marker", 0, b"?"),
        ("damaged-marker", end - 1, b"?"),
    ] {
        let file = changed(7, |frame| frame[at..at + bytes.len()].copy_from_slice(bytes));
        assert_eq!(survivors(&file).len(), 8, "{kind} at {at}");
        let listing = list(&file);
        assert_eq!((findings(&listing, kind).len(), &listing["files"][0]["status"]), (1, &json!("repaired")));
    }
}

#[test]
fn markers_among_samples_are_only_samples() {
    let mut frames = line();
    frames.insert(4, frame(11, 20.0, &[group(1, b"#HSG#HSF$HSF....$HSG")]));
    frames[4][7] += 4;
    assert_eq!(survivors(&frames.concat()).len(), 8);
    assert_eq!(list(&frames.concat())["files"][0]["status"], "repaired");
}

#[test]
fn two_frames_are_never_welded() {
    let frames = line();
    let (before, after) = (frames[..7].concat(), frames[10..].concat());
    // From inside an array, and from one group's end to a later group's start or an earlier one's.
    for (end, start) in [
        (group_start(4) + 30, group_start(5) + 9),
        (group_start(4), group_start(6)),
        (group_start(5), group_start(2)),
    ] {
        let file = [&before, &frames[7][..end], &frames[9][start..], &after].concat();
        assert_eq!(survivors(&file), [0, 1, 2, 5, 6, 7], "{end} to {start}");
        assert_eq!(findings(&list(&file), "broken-frame")[0]["offset"], before.len());
    }
}

#[test]
fn a_ping_whose_arrays_disagree_is_suspect_as_a_whole() {
    for (place, value) in
        [(6, 1e200), (6, 0.0), (6, 315.0), (2, 0.0), (4, 174.9), (7, 0.0), (5, f64::from_bits(!7))]
    {
        let at = group_start(place) + 16 + 8;
        let file = changed(7, |frame| frame[at..at + 8].copy_from_slice(&value.to_be_bytes()));
        assert_eq!(survivors(&file), [0, 1, 2, 4, 5, 6, 7], "group {place}, {value}");
        assert_eq!(findings(&list(&file), "implausible-values").len(), 1);
    }
}

#[test]
fn a_false_fix_misplaces_no_ping() {
    for false_fix in
        [fix(40.0, 20.001, 0.0016, 0.0), fix(40.0, 20.0, 0.0016, 90.0), fix(9000.0, 20.0, 0.0016, 0.0)]
    {
        let file = changed(8, |frame| *frame = false_fix);
        assert_eq!(survivors(&file).len(), 8);
        assert_eq!(findings(&list(&file), "wild-fix")[0]["offset"], line()[..8].concat().len());
    }
}

#[test]
fn a_ping_whose_time_contradicts_its_number_is_suspect() {
    for seconds in [13.0, 71.0] {
        let file = changed(9, |false_one| *false_one = frame(6, seconds, &ping(4)));
        assert_eq!(survivors(&file), [0, 1, 2, 3, 5, 6, 7]);
        assert_eq!(findings(&list(&file), "wild-fix")[0]["offset"], line()[..9].concat().len());
    }
}

#[test]
fn pings_around_a_lost_fix_are_suspect_in_a_turn() {
    let mut frames = line();
    for step in 4..9 {
        frames[2 * step] = fix(10.0 * step as f64, 20.0, 0.0004 * step as f64, 20.0);
    }
    frames[8].fill(0);
    let pings: BTreeSet<_> =
        export("soundings", &frames.concat()).into_iter().map(|row| row["ping"].clone()).collect();
    assert_eq!(Vec::from_iter(pings), ["0", "1", "2", "5", "6", "7"]);
}

#[test]
fn grid_positions_wait_for_a_crs() {
    let fix = |seconds| {
        let grid = group(2, &[string("UTM"), doubles(&[510_000.0, 6e6, 0.0])].concat());
        frame(1, seconds, &[grid, group(11, &doubles(&[0.0]))])
    };
    let file = [fix(0.0), frame(6, 5.0, &ping(0)), fix(10.0)].concat();
    assert_eq!(column(&export("soundings", &file), "lon"), [""; 5]);
    // gdaltransform -s_srs EPSG:32632 -t_srs EPSG:4326
    assert_eq!(export("soundings --crs UTM32N", &file)[2]["lon"], "9.1531");
}

#[test]
fn a_file_cut_at_either_end_keeps_the_rest() {
    let file = line().concat();
    let in_ping_7 = line()[..15].concat().len();
    for cut in [in_ping_7 + 2, in_ping_7 + 26, in_ping_7 + 200] {
        assert_eq!(survivors(&file[..cut]), [0, 1, 2, 3, 4, 5, 6]);
        assert_eq!(list(&file[..cut])["files"][0]["status"], "truncated");
    }
    assert_eq!(survivors(&file[150..]), [1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(list(&[file, vec![0; 300]].concat())["files"][0]["status"], "intact");
}

#[test]
fn a_bad_tape_block_makes_its_frames_suspect() {
    assert_eq!(
        survivors(&Reel::default().blocks(line()).mark().mark().tap_with_bad(&[5])),
        [0, 1, 3, 4, 5, 6, 7]
    );
}
