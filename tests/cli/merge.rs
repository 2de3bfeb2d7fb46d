//! `unspool merge`

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::reel::Reel;
use crate::support::Scratch;

/// Items 4 to 23 are the first file's blocks, and 31 to 50 the second's.
fn reel(serial: &str, cruise: &str) -> Reel {
    let blocks = |file: u32| (0..20).map(move |block| format!("{cruise} {file} {block:<9}").repeat(20));
    Reel::ansi(serial).file(("LINE1", "U", 400, 0), blocks(1)).file(("LINE2", "U", 400, 0), blocks(2)).mark()
}

fn original() -> Reel {
    reel("A00123", "NORTH")
}

fn without(mut reel: Reel, items: std::ops::Range<usize>) -> Reel {
    reel.items.drain(items);
    reel
}

fn misread(mut reel: Reel, item: usize, byte: usize) -> Reel {
    reel.items[item].as_mut().unwrap()[byte] ^= 4;
    reel
}

fn reads(images: impl IntoIterator<Item = Vec<u8>>) -> Scratch {
    let scratch = Scratch::new();
    images.into_iter().zip(["a", "b", "c"]).for_each(|(image, name)| scratch.write(name, image));
    scratch
}

#[test]
fn a_read_that_is_named_twice_has_one_vote() {
    let scratch = reads([misread(original(), 10, 9).tap(), original().tap()]);
    let run = scratch.run("merge a ./a b -o best --to TAP --json").exits(3);
    assert!(run.stderr.contains("./a is named twice"), "{}", run.stderr);
    assert_eq!(run.json()["findings"][0]["kind"], "no-majority");
}

#[test]
fn says_what_came_from_where() {
    let scratch = reads([
        original().tap_with_bad(&[5]),
        without(original(), 20..34).aws(),
        misread(original(), 40, 9).tap(),
    ]);
    let report = scratch.run("merge a b c -o best.tap --json").exits(0).json();
    assert_eq!(scratch.read("best.tap"), original().tap());
    let stretch = |first, blocks, reads: &[u8], basis| json!({"first_block": first, "blocks": blocks, "reads": reads, "basis": basis});
    let expected = json!([
        stretch(1, 4, &[1, 2, 3], "good"),
        stretch(5, 1, &[2, 3], "good"),
        stretch(6, 14, &[1, 2, 3], "good"),
        stretch(20, 11, &[1, 3], "good"),
        stretch(31, 6, &[1, 2, 3], "good"),
        stretch(37, 1, &[1, 2], "majority"),
        stretch(38, 12, &[1, 2, 3], "good"),
    ]);
    assert_eq!(report["stretches"], expected);
    assert_eq!(
        (&report["status"], &report["blocks"], &report["marks"]),
        (&json!("intact"), &json!(49), &json!(7))
    );
    assert_eq!(
        (&report["reads"][1]["container"], &report["reads"][2]["outvoted"]),
        (&json!("aws"), &json!(1))
    );

    let shown = scratch.run("merge a b c -o best.aws").exits(0).stdout;
    assert!(
        shown.contains("20-30  reads 1, 3") && shown.contains("49 blocks, 7 tape marks: intact"),
        "{shown}"
    );
    assert_eq!(scratch.read("best.aws"), original().aws());
}

#[test]
fn damage_that_remains_is_marked_and_gives_status_3() {
    let scratch = reads([original().tap_with_bad(&[5, 9]), original().tap_with_bad(&[9, 12])]);
    let report = scratch.run("merge a b -o best.tap --json").exits(3).json();
    assert_eq!(scratch.read("best.tap"), original().tap_with_bad(&[9]));
    assert_eq!(
        (&report["findings"][0]["kind"], &report["findings"][0]["block"]),
        (&json!("no-good-copy"), &json!(9))
    );
    assert!(scratch.run("merge a b -o best.aws").exits(3).stderr.contains("cannot flag the 1 bad block"));
}

#[test]
fn one_read_may_come_through_a_pipe() {
    let scratch = reads([without(original(), 0..30).tap()]);
    scratch.pipe("merge a - -o best.tap", without(original(), 33..56).aws()).exits(0);
    assert_eq!(scratch.read("best.tap"), original().tap());
}

#[test]
fn different_reels_are_refused_and_nothing_is_left_behind() {
    for (other, reason) in
        [(reel("A00124", "NORTH"), "\"A00124\""), (reel("A00123", "SOUTH"), "differ in more")]
    {
        let scratch = reads([original().tap(), original().aws(), other.tap()]);
        let refusal = scratch.run("merge a b c -o best.tap").exits(1).stderr;
        assert!(refusal.contains("different reels") && refusal.contains(reason), "{refusal}");
        assert_eq!(std::fs::read_dir(scratch.path(".")).unwrap().count(), 3);
    }
}

#[test]
fn a_misread_volume_name_is_outvoted() {
    let scratch = reads([misread(original(), 0, 6).tap(), original().tap(), original().tap()]);
    scratch.run("merge a b c -o best.tap").exits(0);
    assert_eq!(scratch.read("best.tap"), original().tap());
}

#[test]
fn nothing_is_overwritten_unasked_and_a_source_never() {
    let scratch = reads([original().tap_with_bad(&[5]), original().tap(), b"notes\n".to_vec()]);
    assert!(scratch.run("merge a b -o ./a --force").exits(1).stderr.contains("is a source"));
    assert_eq!(scratch.read("a"), original().tap_with_bad(&[5]));
    assert!(scratch.run("merge a b -o c").exits(1).stderr.contains("--force"));
    assert!(scratch.run("merge a c -o best.tap").exits(1).stderr.contains("c is not a tape image"));
    assert!(scratch.run("merge a absent -o best.tap").exits(1).stderr.contains("absent"));
    scratch.run("merge a -o best.tap").exits(2);
    scratch.run("merge a b -o c --force").exits(0);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(1600), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// Each image is damaged within its own third: bytes are zeroed, overwritten, dropped or inserted.
    #[test]
    fn three_images_damaged_in_different_places_give_the_original(
        faults in prop::array::uniform3((any::<bool>(), 0..2500usize, 0..4u8, prop::collection::vec(any::<u8>(), 1..1500))),
    ) {
        let damaged = |(third, (aws, at, kind, noise)): (usize, (bool, usize, u8, Vec<u8>))| {
            let mut image = if aws { original().aws() } else { original().tap() };
            let at = third * image.len() / 3 + at;
            let (removed, put) = match kind {
                0 => (noise.len(), vec![0; noise.len()]),
                1 => (noise.len(), noise),
                2 => (noise.len(), Vec::new()),
                _ => (0, noise),
            };
            image.splice(at..at + removed, put);
            image
        };
        let scratch = reads(faults.into_iter().enumerate().map(damaged));
        scratch.run("merge a b c -o best.tap").exits(0);
        prop_assert!(scratch.read("best.tap") == original().tap());
    }
}
