//! A file that runs over several reels.

use crate::cruise::{self, Line, PACIFIC};
use crate::reel::Reel;
use crate::support::{Scratch, findings};

/// Three reels, `1`, `2` and `3`, and the blocks of the one file that they hold.
fn three_reels() -> (Scratch, Vec<Vec<u8>>) {
    let (scratch, blocks) = (Scratch::new(), cruise::blocks(Line { pings: 30, ..PACIFIC }.records()));
    for (number, section) in (1..).zip(blocks.chunks(2)) {
        let labels = |reel: Reel, group: &str, count: usize| {
            let first =
                format!("{group}1{:17}SET001{number:04}0001000100 91088 00000 {count:06}", "LONG.LINE");
            reel.label(&first).label(&format!("{group}2D0819200132{:35}00", "")).mark()
        };
        let reel = labels(Reel::ansi(&format!("SET00{number}")), "HDR", 0).blocks(section.to_vec()).mark();
        let reel = labels(reel, if number < 3 { "EOV" } else { "EOF" }, section.len());
        scratch.write(&number.to_string(), reel.mark().tap());
    }
    (scratch, blocks)
}

#[test]
fn its_reels_are_joined_in_any_order() {
    let (scratch, blocks) = three_reels();
    for order in ["1 2 3", "3 1 2", "2 3 1"] {
        assert!(scratch.run(&format!("extract {order} -o -")).exits(0).bytes == blocks.concat(), "{order}");
        assert_eq!(scratch.run(&format!("export track {order}")).exits(0).rows().len(), 31);
        scratch.run(&format!("verify {order}")).exits(0);
    }
    scratch.run("recover 3 2 1 -o out").exits(0);
    assert!(scratch.read("out/1-files/0001-LONG.LINE.hs") == blocks.concat());
    assert_eq!(scratch.run("export track --catalog out/catalog.gpkg").exits(0).rows().len(), 31);
}

#[test]
fn a_missing_reel_is_reported_and_the_others_still_give_their_sections() {
    let (scratch, blocks) = three_reels();
    let run = scratch.run("extract 1 3 -o -").exits(3);
    assert!(run.bytes == [&blocks[..2], &blocks[4..]].concat().concat());
    assert_eq!(run.stderr.matches("the reel with section 2 of LONG.LINE was not given").count(), 2);
    assert_eq!(findings(&scratch.run("list 2 --json").json(), "missing-reel").len(), 2);
}
