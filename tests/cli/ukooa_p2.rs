//! UKOOA P2/94. Cards are punched by the specification's column numbers.

mod damage;
mod fields;
mod geodesy;
mod lost_header;

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::reel::{Reel, ebcdic, punch, sexagesimal};
use crate::support::{Run, Scratch, findings};

type Row = HashMap<String, String>;

const WGS84: &str = "H0111|7:WGS84|25:WGS84|44: 6378137.000|57:         1.0|70:298.2572236";

/// A line on WGS84 and UTC, with node 1 on the vessel and node 41 on its tailbuoy.
const HEADER: [&str; 9] = [
    "H0000Line Name:|29:L-7|46:   3",
    "H0001Project Name:|29:NS96|38:FISHER BANK",
    "H0004Client:|29:EXAMPLE OIL",
    WGS84,
    "H0211MV PETREL|43: 1|59:1",
    "H1310|7:  0.00",
    "H1411|47:1",
    "H5110|7:   1|29:  1",
    "H5110|7:  41|29:401",
];

fn cards(cards: &[&str]) -> Vec<String> {
    cards.iter().map(|&card| card.into()).collect()
}

/// [`HEADER`], with `changes` in place of its cards of the same codes.
fn header(changes: &[&str]) -> Vec<String> {
    let kept = HEADER.into_iter().filter(|card| changes.iter().all(|change| change[..5] != card[..5]));
    cards(&kept.chain(changes.iter().copied()).collect::<Vec<_>>())
}

fn e1000(shot: u32, date: &str, time: &str) -> String {
    format!("E1000|7:L-7|24:{shot:8}|50:{date}|59:{time}")
}

fn angles(lon: f64, lat: f64) -> String {
    sexagesimal(lat, 3, ['N', 'S']) + &sexagesimal(lon, 3, ['E', 'W'])
}

/// Shot `n` is fired `n` minutes after noon, `n` thousandths of a degree north of 57°N, in 100 + `n` m.
fn event(n: u32) -> Vec<String> {
    vec![
        e1000(n, "19960614", &format!("12{n:02}00.0")),
        format!("E1210|6: 1|8:  41|12:0|13:{}", angles(2.0, 56.95)),
        format!("E1210|6: 2|8:   1|12:0|13:{}|37: 10.50|43:1", angles(2.0, 57.0 + f64::from(n) / 1000.0)),
        format!("E1410|6:1|7:{:6.1}", f64::from(100 + n)),
    ]
}

fn line(events: u32) -> Vec<String> {
    header(&[]).into_iter().chain((1..=events).flat_map(event)).collect()
}

fn diskette(cards: &[String]) -> String {
    cards.iter().map(|card| punch(card).trim_end().to_owned() + "\r\n").collect()
}

fn run(command: &str, cards: &[String]) -> Run {
    Scratch::with("line", diskette(cards)).run(&format!("{command} line"))
}

fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str()).collect()
}

/// The severity and the message of each finding of a kind.
fn said(cards: &[String], kind: &str) -> Vec<String> {
    let listing = run("list --json", cards).json();
    let words = |finding: &Value| {
        format!("{} {}", finding["severity"].as_str().unwrap(), finding["message"].as_str().unwrap())
    };
    findings(&listing, kind).into_iter().map(words).collect()
}

#[test]
fn reads_alike_from_diskette_tape_and_flat_copy() {
    let text: String = line(30).iter().map(|card| punch(card)).collect();
    let tape = Reel::ibm("P2").file(("LINE", "FB", 8000, 80), ebcdic(&text).chunks(8000)).mark().tap();
    let unlabelled = Reel::default().blocks(text.as_bytes().chunks(8000)).mark().mark().aws();
    let expected = run("export track", &line(30)).exits(0).rows();
    assert_eq!(expected.len(), 30);
    let first = ["time", "lon", "lat", "heading", "depth", "number"].map(|name| expected[0][name].as_str());
    assert_eq!(first, ["1996-06-14T12:01:00Z", "2", "57.001", "10.5", "101", "1"]);
    for copy in [tape, unlabelled, ebcdic(&text), text.into_bytes()] {
        let scratch = Scratch::with("copy", copy);
        assert_eq!(scratch.run("list --json copy").json()["files"][0]["format"], "ukooa-p2");
        assert_eq!(scratch.run("export track copy").exits(0).rows(), expected);
    }
}

#[test]
fn is_found_by_its_names_and_by_its_vessel_alone() {
    let shore_station =
        format!("H5000|7: 900|29:0|31:{}|44:{}", &angles(-2.0, 57.5)[..12], &angles(-2.0, 57.5)[12..]);
    let scratch = Scratch::with("line", diskette(&[header(&[&shore_station]), event(1), event(2)].concat()));
    scratch.run("index line").exits(0);
    for name in ["L-7", "FISHER", "NS96", "EXAMPLE", "PETREL"] {
        let found = scratch.run(&format!("query --json --name {name}")).json();
        let facts = ["name", "records", "west", "south", "north"].map(|key| found[0][key].clone());
        assert_eq!(facts, [json!("L-7"), json!(2), json!(2.0), json!(57.001), json!(57.002)], "{name}");
    }
}

#[test]
fn the_zone_is_added_and_t_cards_pass_midnight() {
    let data = [
        e1000(1, "19961231", "235955.0"),
        "T1410|6:1|7:  88.0|13:2359585".into(),
        "T6310|7:12|27:0000015".into(),
        "T6311|7:12".into(),
    ];
    let lines = run("dump", &[&header(&["H1310|7: -2.00"])[..], &data].concat()).json_lines();
    let times: Vec<_> = lines[HEADER.len()..].iter().map(|line| line["time"].as_str().unwrap()).collect();
    assert_eq!(
        times,
        [
            "1996-12-31T21:59:55Z",
            "1996-12-31T21:59:58.5Z",
            "1996-12-31T22:00:01.5Z",
            "1996-12-31T22:00:01.5Z"
        ]
    );
}

#[test]
fn a_missing_zone_is_owned_up_to() {
    let mut cards = line(1);
    cards.retain(|card| !card.starts_with("H1310"));
    assert_eq!(said(&cards, "assumed-time").len(), 1);
}

#[test]
fn a_repeated_header_replaces_the_old_one() {
    let mut second = header(&["H1310|7:  1.50"]);
    let cards = [line(2), second.clone(), event(3)].concat();
    assert_eq!(run("export track", &cards).rows()[2]["time"], "1996-06-14T13:33:00Z");
    // Without its H0000, and without the zone that the first header had.
    second.retain(|card| !card.starts_with("H0000") && !card.starts_with("H1310"));
    let cards = [header(&["H1310|7: -1.00"]), event(1), second, event(3)].concat();
    assert_eq!(
        column(&run("export track", &cards).rows(), "time"),
        ["1996-06-14T11:01:00Z", "1996-06-14T12:03:00Z"]
    );
}

#[test]
fn satellite_fixes_stand_in_for_field_positions() {
    let header = header(&["H6002|16:1", "H6202|7:   7|14:  1", "H6202|7:   8|14:401"]);
    let fix = |letter, node, lat| format!("{letter}6202|6:{node:4}|10:1|11:{}", angles(2.0, lat));
    let at_events = [e1000(1, "19960614", "120000.0"), fix('E', 8, 56.9), fix('E', 7, 57.0)];
    assert_eq!(column(&run("export track", &[&header[..], &at_events].concat()).rows(), "lat"), ["57"]);

    let between = [
        e1000(1, "19960614", "235959.0"),
        fix('T', 8, 56.9) + "|73:0000010",
        fix('T', 7, 57.0) + "|73:0000020",
    ];
    let rows = run("export track", &[&header[..], &between].concat()).rows();
    assert_eq!((column(&rows, "time"), column(&rows, "lat")), (vec!["1996-06-15T00:00:02Z"], vec!["57"]));
}

#[test]
fn an_unplaced_node_never_fills_in_for_the_first() {
    let mut cards: Vec<_> = header(&[]).into_iter().filter(|card| !card.starts_with("H5110")).collect();
    let position =
        |sequence, lat| format!("E1210|6: {sequence}|8:   {sequence}|12:0|13:{}", angles(2.0, lat));
    cards.extend([e1000(1, "19960614", "120000.0"), position(1, 57.0), position(2, 56.97)]);
    cards.extend([e1000(2, "19960614", "120010.0"), position(2, 56.97)]);
    assert_eq!(column(&run("export track", &cards).rows(), "lat"), ["57"]);
    assert_eq!(said(&cards, "assumed-position").len(), 1);
}

#[test]
fn a_line_of_raw_ranges_is_placed_by_its_waypoints() {
    let start = format!("H0018|30:1|32:0|34:{}|79: 1", angles(2.0, 57.0));
    let end = "H0019|7:1|9:  1|13: 573000.000N|26:  23000.000E";
    let events = [e1000(1, "19960614", "120000.0"), e1000(2, "19960614", "180000.0")];
    let cards = [&header(&[&start, end])[..], &events].concat();
    let rows = run("export track", &cards).exits(0).rows();
    assert_eq!(column(&rows, "lat"), ["57", "57.5"]);
    assert_eq!(column(&rows, "time"), ["1996-06-14T12:00:00Z", "1996-06-14T18:00:00Z"]);
    assert_eq!(column(&rows, "basis"), ["planned", "planned"]);
    assert!(said(&cards, "assumed-position")[0].contains("planned waypoints"));
    assert_eq!(run("export track", &[header(&[&start, end]), event(1)].concat()).rows().len(), 1);
}

#[test]
fn profiles_come_out_metric_and_once() {
    let cast = format!("H1500|7: 4|10:19960613|19:0830|24:{}|48:1112", angles(2.5, 57.25));
    let levels = "H1501|7: 4|10: 100.0|16:4900.0|22: 50.0|27: 3.75|33: 200.0|39:4875.0|56: 300.0|68: 41.0";
    let header = header(&[levels, &cast, "H1310|7:  1.00"]);
    let rows = run("export profiles", &[header.clone(), event(1), header, event(2)].concat()).exits(0).rows();
    assert_eq!(column(&rows, "depth"), ["30.48", "60.96", "91.44"]);
    assert_eq!(column(&rows, "sound_speed"), ["1493.52", "1485.9", ""]);
    assert_eq!(column(&rows, "temperature"), ["10", "", "5"]);
    let first = ["time", "lon", "profile", "salinity", "conductivity"].map(|name| rows[0][name].as_str());
    assert_eq!(first, ["1996-06-13T09:30:00Z", "2.5", "4", "", "37.5"]);
}

#[test]
fn verify_holds_the_summary_against_the_definitions() {
    run("verify", &line(3)).exits(0);
    let cards = [header(&["H0200|7:2|15:1", "H0211MV PETREL|43: 1|59:1|63:1"]), event(1)].concat();
    run("verify", &cards).exits(3);
    let mut said = said(&cards, "count-mismatch");
    said.sort();
    assert_eq!(
        said,
        [
            "lost card 9: H0200 gives a vessel count of 2, but the H021@ cards define 1",
            "note card 10: H021@ gives a usbl count of 1, but the H16@0 cards define 0"
        ]
    );
}

#[test]
fn verify_finds_references_to_nothing() {
    let data = cards(&["E1410|21:2|22:  80.0", "E1410|21:2|22:  81.0"]);
    let cards = [header(&["H5201|7:   5|29:   1|34:  77"]), event(1), data].concat();
    run("verify", &cards).exits(3);
    let lost: Vec<_> =
        said(&cards, "undefined-reference").into_iter().filter(|words| words.starts_with("lost")).collect();
    assert_eq!(
        lost,
        [
            "lost card 10: columns 34-37 refer to node 77, which the header never defines",
            "lost card 15: columns 21-21 refer to echo sounder 2, which the header never defines"
        ]
    );
}

#[test]
fn time_that_runs_backwards_costs_the_event_at_fault() {
    for wrong in ["110300.0", "130300.0"] {
        let mut cards = line(5);
        cards[HEADER.len() + 8] = e1000(3, "19960614", wrong);
        assert_eq!(column(&run("export track", &cards).exits(3).rows(), "number"), ["1", "2", "4", "5"]);
        assert!(said(&cards, "time-backwards")[0].starts_with("lost card 18:"));
    }
    let early = [line(1), cards(&["T1410|6:1|7:  88.0|13:1130000"])].concat();
    assert_eq!(said(&early, "time-backwards").len(), 1);
}

#[test]
fn the_sample_is_intact() {
    let scratch = Scratch::with("tape", include_bytes!("../../samples/ukooa-p2-1996.tap"));
    let listing = scratch.run("list --json tape").json();
    assert_eq!(listing["findings"], json!([]));
    let rows = scratch.run("export track tape").exits(0).rows();
    assert_eq!((rows.len(), rows[161]["time"].as_str()), (162, "1996-06-14T23:15:00Z"));
}
