//! Rows are suspect where damage may have taken their time zone or datum, and only there.

use super::*;

/// ED87 with the specification's worked shift, and a clock two hours ahead of UTC.
const ED87: [&str; 11] = [
    "H0000Line Name:|29:L-7",
    "H0001Project Name:|29:NS96",
    "H0004Client:|29:EXAMPLE OIL",
    "H0111|7:ED87|44:   6378388.0|57:         1.0|70:      297.0",
    "H0112|7:WGS84|44: 6378137.000|57:         1.0|70:298.2572236",
    "H0120|7:2|9:1|11:0|13:82.98|24:99.72|35:110.71|46:0.1047|55:-0.0310|64:-0.0804|73:0.3143",
    "H0211MV PETREL|43: 1",
    "H1310|7: -2.00",
    "H5110|7:   1|29:  1",
    "H6002|16:2",
    "H6202|7:   7|14:  1",
];
const WRECK: &str = "########";
/// The worked example's place, on ED87.
const FIELD: &str = "E1210|6: 1|8:   1|12:0|13: 570002.343N|25:  20005.493E";

/// One event under [`ED87`], with other cards in the place of those with these codes.
fn survey(changes: &[(&str, &str)], data: &[&str]) -> Vec<String> {
    let changed = |card: &str| {
        changes.iter().find(|(code, _)| card.starts_with(code)).map_or(card, |(_, other)| other).to_owned()
    };
    let header = ED87.into_iter().map(changed).filter(|card| !card.is_empty());
    header.chain([e1000(1, "19960614", "120000.0")]).chain(cards(data)).collect()
}

/// The hour, the longitude to a ten-thousandth of a degree, and the status of the one event.
fn outcome(options: &str, cards: &[String]) -> String {
    let row = &run(&format!("export track --all {options}"), cards).rows()[0];
    format!("{} {:.4} {}", &row["time"][11..13], row["lon"].parse::<f64>().unwrap(), row["status"])
}

#[test]
fn a_destroyed_card_costs_only_what_rests_on_it() {
    for card in ED87 {
        let expected = match &card[..5] {
            "H1310" => "12 2.0000 suspect",
            "H0111" | "H0112" | "H0120" => "10 2.0015 suspect",
            _ => "10 2.0000 good",
        };
        assert_eq!(outcome("", &survey(&[(&card[..5], WRECK)], &[FIELD])), expected, "{card}");
    }
}

#[test]
fn so_does_one_that_is_spoilt_or_is_shown_to_have_vanished() {
    for (change, expected, kind) in [
        (("H1310", "H1310|7: -#.00"), "12 2.0000 suspect", "assumed-time"),
        (("H1310", "H1310|7:-92.00"), "12 2.0000 suspect", "assumed-time"),
        (("H0120", "H0120|7:2|9:1|13:8#.98"), "10 2.0015 suspect", "no-datum-shift"),
        (("H0112", ""), "10 2.0015 suspect", "no-datum-shift"),
    ] {
        let cards = survey(&[change], &[FIELD]);
        assert_eq!(outcome("", &cards), expected, "{change:?}");
        let said = said(&cards, kind);
        assert!(said.len() == 1 && said[0].starts_with("lost damage may have taken"), "{said:?}");
    }
}

#[test]
fn a_card_that_was_never_written_is_only_noted_whatever_is_damaged_elsewhere() {
    for elsewhere in ["none", "H0001", "H6002"] {
        let cards = survey(&[("H1310", ""), ("H0120", ""), (elsewhere, WRECK)], &[FIELD, WRECK]);
        assert_eq!(outcome("", &cards), "12 2.0015 good", "{elsewhere}");
        assert!(said(&cards, "assumed-time")[0].starts_with("note"));
    }
}

#[test]
fn a_block_that_the_drive_could_not_read_takes_the_zone() {
    let mut blocks: Vec<_> = survey(&[], &[FIELD]).iter().map(|card| punch(card).into_bytes()).collect();
    blocks[7].clear();
    let scratch = Scratch::with("tape", Reel::default().blocks(blocks).mark().mark().tap_with_bad(&[7]));
    assert_eq!(
        scratch.run("export track --all tape").columns("time,status"),
        ["1996-06-14T12:00:00Z,suspect"]
    );
}

#[test]
fn crs_or_a_satellite_fix_makes_up_for_a_lost_shift() {
    let lost = [("H0120", WRECK)];
    // EPSG:4231 is ED87.
    assert_eq!(outcome("--crs EPSG:4231", &survey(&lost, &[FIELD])), "10 2.0000 good");
    let fix = format!("E6202|6:   7|10:1|11:{}", angles(2.0, 57.0));
    assert_eq!(outcome("", &survey(&lost, &[FIELD, &fix])), "10 2.0000 good");
    assert_eq!(outcome("", &survey(&[("H6002", WRECK)], &[&fix])), "10 2.0000 suspect");
}

#[test]
fn a_lost_zone_touches_t_cards_and_casts_and_ends_with_its_header() {
    let cast = ["H1500|7: 4|10:19960613|19:0830|48:0000", "H1501|7: 4|10: 100.0|16:1490.0"];
    let mut cards = survey(
        &[("H1310", WRECK), ("H5110", cast[0]), ("H6002", cast[1])],
        &["T1410|6:1|7:  88.0|13:1200050"],
    );
    assert_eq!(run("dump", &cards).json_lines().last().unwrap()["status"], "suspect");
    assert_eq!(run("export profiles --all", &cards).columns("status"), ["suspect"]);
    cards.extend([header(&[]), event(1)].concat());
    assert_eq!(run("export track", &cards).columns("time"), ["1996-06-14T12:01:00Z"]);
}
