//! Two Hydrosweep DS tapes, one of them cut short.

mod cruise;

use cruise::{Line, PACIFIC, reel};
use jiff::civil::date;

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let back = Line {
        start: date(1991, 3, 14).at(6, 48, 0, 0),
        lon: 135.237,
        lat: 30.455,
        heading: 260.0,
        pings: 70,
        ..PACIFIC
    };
    let atlantic = Line {
        cruise: "SYNTH-93/5",
        start: date(1993, 8, 2).at(21, 10, 0, 0),
        lon: -29.62,
        lat: 35.20,
        heading: 25.0,
        pings: 120,
        summit: (-29.60, 35.235),
    };
    // The tape ran out while the instrument was writing.
    let mut cut_short = reel("SYNTHETIC TAPE 2", &[atlantic]).aws();
    cut_short.truncate(cut_short.len() * 4 / 5);
    vec![
        ("hydrosweep-1991.tap", reel("SYNTHETIC TAPE 1", &[PACIFIC, back]).mark().tap()),
        ("hydrosweep-1993-cut-short.aws", cut_short),
    ]
}
