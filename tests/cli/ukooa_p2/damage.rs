//! A damaged card costs that card alone, and no card is credited to another's event.

use super::*;

/// The shots that come out good, each checked to have its own time, place and depth, if it has any.
fn good_shots(run: &Run) -> Vec<u32> {
    let check = |row: &Row| {
        let n: u32 = row["number"].parse().unwrap();
        assert_eq!(row["time"], format!("1996-06-14T12:{n:02}:00Z"));
        assert!((row["lat"].parse::<f64>().unwrap() - 57.0 - f64::from(n) / 1000.0).abs() < 1e-6, "{row:?}");
        assert!(row["depth"].is_empty() || row["depth"] == (100 + n).to_string(), "{row:?}");
        n
    };
    run.rows().iter().map(check).collect()
}

#[test]
fn a_malformed_field_is_named_and_the_rest_of_its_card_kept() {
    let mut cards = line(3);
    cards[HEADER.len() + 6] += "|18:X";
    assert_eq!(
        said(&cards, "bad-card"),
        [r#"lost card 16: columns 13-24 (latitude_deg) hold " 5700X7.200N"; it is kept as suspect"#]
    );
    assert_eq!(good_shots(&run("export track", &cards).exits(3)), [1, 3]);
    let card = &run("dump", &cards).json_lines()[15];
    assert_eq!((&card["status"], &card["fields"]["longitude_deg"]), (&json!("suspect"), &json!(2.0)));
}

#[test]
fn any_one_data_card_can_be_destroyed() {
    for place in 0..12 {
        let mut cards = line(3);
        cards[HEADER.len() + place] = "#".repeat(80);
        let is_needed = place % 2 == 0;
        let expected: Vec<u32> = (1..=3).filter(|&n| !(is_needed && n == place as u32 / 4 + 1)).collect();
        let shots = good_shots(&run("export track", &cards).exits(3));
        assert_eq!(shots, expected, "card {place} of the data");
    }
}

#[test]
fn cards_whose_e1000_is_gone_get_no_time() {
    let mut cards = line(3);
    cards.remove(HEADER.len() + 4);
    // Event 1 has no depth, and must not take that of event 2.
    cards.remove(HEADER.len() + 3);
    let rows = run("export track --all", &cards).exits(3).rows();
    assert_eq!(column(&rows, "depth"), ["", "102", "103"]);
    assert_eq!((rows[1]["time"].as_str(), rows[1]["status"].as_str()), ("", "suspect"));
    assert_eq!(said(&cards, "orphan-cards").len(), 1);
}

#[test]
fn an_e1000_is_known_by_its_date_when_its_code_is_garbled() {
    for code in ["E1400", "E1900", "Z1000"] {
        let mut cards = line(3);
        cards[HEADER.len() + 4].replace_range(..5, code);
        let rows = run("export track --all", &cards).exits(3).rows();
        assert_eq!(column(&rows, "number"), ["1", "2", "3"], "{code}");
        assert_eq!(column(&rows, "status"), ["good", "suspect", "good"], "{code}");
    }
}

#[test]
fn a_bad_block_costs_only_the_events_in_it() {
    let text: String = line(20).iter().map(|card| punch(card)).collect();
    // Block 3 holds cards 21 to 30: from the depth of event 3 to the E1000 of event 6.
    let reel = Reel::default().blocks(text.as_bytes().chunks(800)).mark().mark();
    let run = Scratch::with("tape", reel.tap_with_bad(&[2])).run("export track tape").exits(3);
    assert_eq!(good_shots(&run), (1..=3).chain(7..=20).collect::<Vec<_>>());
}

#[test]
fn bytes_lost_from_a_flat_copy_mislead_no_event() {
    let text: String = line(20).iter().map(|card| punch(card)).collect();
    for (at, length) in [(2003, 1), (2030, 37), (2085, 333), (2250, 401), (1995, 800)] {
        let scratch = Scratch::with("copy", [&text[..at], &text[at + length..]].concat());
        let shots = good_shots(&scratch.run("export track copy"));
        assert!(shots.len() >= 19 - length.div_ceil(320), "{length} bytes at {at}: {shots:?}");
    }
}

#[test]
fn a_block_skipped_without_trace_misleads_no_event() {
    let mut cards = line(9);
    // From just after the E1000 of event 4 to just after that of event 6.
    cards.drain(HEADER.len() + 13..HEADER.len() + 21);
    assert_eq!(good_shots(&run("export track", &cards).exits(3)), [1, 2, 3, 7, 8, 9]);
    let missed_shots = [line(4), event(7), event(8)].concat();
    assert_eq!(good_shots(&run("export track", &missed_shots).exits(0)), [1, 2, 3, 4, 7, 8]);
}

#[test]
fn a_header_in_a_bad_block_is_used_and_owned_up_to() {
    let text: String = line(3).iter().map(|card| punch(card)).collect();
    let reel = Reel::default().blocks(text.as_bytes().chunks(HEADER.len() * 80)).mark().mark();
    let scratch = Scratch::with("tape", reel.tap_with_bad(&[0]));
    assert_eq!(good_shots(&scratch.run("export track tape").exits(3)), [1, 2, 3]);
    assert_eq!(findings(&scratch.run("list --json tape").json(), "suspect-header").len(), 2);
}

#[test]
fn a_splice_shows_in_columns_that_should_be_blank() {
    let mut cards = line(5);
    cards[HEADER.len() + 15] = "E14101 10201 211".into();
    assert_eq!(
        column(&run("export track", &cards).exits(3).rows(), "depth"),
        ["101", "102", "103", "", "105"]
    );
    assert!(said(&cards, "bad-card")[0].contains("columns 13-20 should be blank"));
}

#[test]
fn a_cut_field_is_not_read() {
    let text: String = line(2).iter().map(|card| punch(card)).collect();
    let scratch = Scratch::with("copy", &text[..text.len() - 71]);
    assert_eq!(column(&scratch.run("export track --all copy").exits(3).rows(), "depth"), ["101", ""]);
    assert_eq!(scratch.run("list --json copy").json()["files"][0]["status"], "truncated");
    let last = scratch.run("dump copy").json_lines().pop().unwrap();
    assert_eq!(last["fields"]["readings"], json!([{"echo_sounder": 1, "depth_m": null}]));
}

#[test]
fn a_trimmed_copy_that_is_cut_in_its_last_line_gives_no_half_number() {
    // The last card is the vessel's position, which is longer than the tailbuoy's by its heading.
    let text = diskette(&line(3)[..HEADER.len() + 11]);
    for missing in 1..=6 {
        let scratch = Scratch::with("copy", &text[..text.len() - "\r\n".len() - missing]);
        assert_eq!(scratch.run("list --json copy").json()["files"][0]["status"], "truncated", "{missing}");
        let last = scratch.run("dump copy").json_lines().pop().unwrap();
        assert_eq!((&last["status"], &last["fields"]["direction_deg"]), (&json!("suspect"), &Value::Null));
    }
    Scratch::with("copy", text.trim_end()).run("verify copy").exits(0);
}

#[test]
fn is_recognised_without_its_start() {
    let cards: Vec<_> = (1..=6).flat_map(event).skip(2).filter(|card| !card.contains("|8:  41")).collect();
    let all = run("export track --all", &cards).exits(3);
    assert_eq!(all.columns("number,status")[1..], [2, 3, 4, 5, 6].map(|shot| format!("{shot},suspect")));
    assert_eq!(said(&cards, "missing-header").len(), 1);
    assert_eq!(said(&line(1)[3..], "missing-header").len(), 1);
}
