//! A reel is a line of words, each a block that holds that word or `*` for a tape mark. In a read,
//! `gap` is a loss that the container shows, and `!` after a word flags its block bad.

use proptest::prelude::*;

use super::*;
use crate::model::{FindingKind, Span};
use crate::tape::{self, Block, Condition, Container, Item, Target};
use crate::testing::{ListedTape, seeded};

/// Every word takes 100 bytes of the source, and `gap3` takes 300. A plain `gap` takes 1.
fn written(read: &str) -> ListedTape {
    let (mut offset, mut items) = (0, Vec::new());
    for word in read.split_whitespace() {
        let blocks = word.strip_prefix("gap").map_or(1, |blocks| blocks.parse().unwrap_or(0));
        let span = Span::new(offset, (100 * blocks).max(1));
        offset = span.end();
        let condition = if word.ends_with('!') { Condition::Bad } else { Condition::Good };
        let data = word.trim_end_matches('!').to_owned().into();
        items.extend(word.ends_with('!').then(|| Item::Finding(FindingKind::BadBlock.at(span, ""))));
        items.push(match word {
            "*" => Item::Mark(span),
            _ if word.starts_with("gap") => Item::Finding(FindingKind::FramingLost.at(span, "")),
            _ => Item::Block(Block { condition, ..Block::new(span, None, data) }),
        });
    }
    ListedTape(Container::Tap, items.into_iter())
}

/// The merged reel, and the kinds of the damage that remains.
fn merged(reads: &[impl AsRef<str>]) -> Result<(String, Vec<&'static str>)> {
    let folder = std::env::temp_dir();
    let spool = |read: &str| Read::spool(Path::new("read"), &mut written(read), &folder);
    let reads = reads.iter().map(|read| spool(read.as_ref())).collect::<Result<_>>()?;
    let mut out = Writer::new(Vec::new(), Target::Tap);
    let report = merge(reads, &folder, &mut out)?;
    let (mut image, _) =
        crate::identify::open(tape::Direct(std::io::Cursor::new(out.finish()?)), Some(Container::Tap))?;
    let word = |item| match item {
        Item::Mark(_) => Some("*".into()),
        Item::Block(Block { data, condition, .. }) => {
            Some(format!("{}{}", data.escape_ascii(), if condition == Condition::Good { "" } else { "!" }))
        }
        Item::Finding(_) => None,
    };
    let words: Vec<String> = std::iter::from_fn(|| image.next_item().unwrap()).filter_map(word).collect();
    let damage = report.findings.iter().filter(|remark| remark.severity > crate::model::Severity::Note);
    Ok((words.join(" "), damage.map(|remark| remark.kind).collect()))
}

const SEVEN: &str = "a x x x x x x x b";

/// Reads, the reel that they merge to, and the damage that remains.
const MERGES: &[(&[&str], &str, &[&str])] = &[
    // Each read fills the gaps of the others.
    (&["a gap d * e *", "a b c d gap *"], "a b c d * e *", &[]),
    (&["d * e *", "a b c d *"], "a b c d * e *", &[]),
    (&["a b c", "e f g *", "c d e"], "a b c d e f g *", &[]),
    (&["a b c * *", "a * b c *"], "a * b c * *", &[]),
    (&["a e f g", "a b c g", "a b c d e f g"], "a b c d e f g", &[]),
    // A good copy beats any number of bad ones.
    (&["a x! c", "a x! c", "a b c"], "a b c", &[]),
    (&["a ! c d", "a b ! d"], "a b c d", &[]),
    (&["a ! gap x y x x z", "a x y x x z"], "a x y x x z", &[]),
    (&["a gap x! gap d", "a b c d"], "a b c d", &[]),
    // Good copies that differ go by the majority.
    (&["a x c d", "a b c y", "a b c d"], "a b c d", &[]),
    (&["a gap x d e", "a b c d e"], "a b c d e", &[]),
    (&["a x c", "a b c", "a b! c"], "a b c", &[]),
    // Without a majority the block is bad.
    (&["a b c", "a x c"], "a b! c", &["no-majority"]),
    (&["a Xbcd e", "a abXd e", "a abcX e"], "a abcd! e", &["no-majority"]),
    (&["a b! c", "a bcd! c"], "a bcd! c", &["no-good-copy"]),
    (&["a b! c", "a gap c"], "a b! c", &["no-good-copy"]),
    // A gap in every read stays known.
    (&["a gap d e", "a b gap e"], "a b ! d e", &["unspanned-gap"]),
    (&["gap b c", "gap c"], "! b c", &["unspanned-gap"]),
    (&["a b gap", "a b"], "a b !", &["unspanned-gap"]),
    (&["a b * gap", "a b *"], "a b *", &[]),
    // What most reads pass over is left out unless it is data.
    (&["a * * b", "a b", "a b"], "a b", &[]),
    (&["a a b", "a b", "a b"], "a b", &[]),
    (&["a x! b", "a b", "a b"], "a b", &[]),
    (&["a x b", "a b", "a b"], "a x b", &[]),
    // Identical blocks are counted by a whole read or by the size of a gap.
    (&["a x gap x x b", SEVEN, "a x x x x gap x b"], SEVEN, &[]),
    (&["a x gap2 x x x x b", "a x x x x gap2 x b"], SEVEN, &[]),
    (&["a x gap9 x x x x b", SEVEN], SEVEN, &[]),
    (&["a x ! x x x x x b", "a x x x ! x"], SEVEN, &[]),
    (&["a x gap x x b", "a x x gap x b"], "a x x x b", &["uncertain-repeats"]),
];

#[test]
fn each_set_of_reads_gives_its_reel() {
    let zeroed = [&format!("a {}d", "* ".repeat(40)), "a * b c * d"];
    for &(reads, reel, damage) in MERGES.iter().chain([&(&zeroed[..], "a * b c * d", &[][..])]) {
        assert_eq!(merged(reads).unwrap(), (reel.into(), damage.to_vec()), "{reads:?}");
    }
}

#[test]
fn a_gap_longer_than_the_sample_is_spanned() {
    let words = |range: std::ops::Range<u32>| range.map(|number| format!("{number} ")).collect::<String>();
    let (reel, damage) = merged(&[words(0..70_000), words(69_999..140_000)]).unwrap();
    assert!(reel == words(0..140_000).trim_end() && damage.is_empty());
}

#[test]
fn reads_of_different_reels_are_refused() {
    for reads in [&["a b *", "c d *"][..], &["a b c d *", "a x y z *"], &["a b c", "a b c", "x y z"]] {
        assert!(merged(reads).unwrap_err().to_string().contains("different reels"), "{reads:?}");
    }
}

#[derive(Clone, Copy, Debug)]
enum Mishap {
    Gap,
    Skipped,
    Bad,
    Misread,
}

const ZONE: usize = 6;

/// A zone's words: blocks of their own, one that recurs, or marks. The first tells the zone.
fn zone_words(zone: usize, kinds: [u8; ZONE]) -> Vec<String> {
    let word = |(place, kind)| match kind {
        0 if place > 0 => "*".into(),
        1..=3 if place > 0 => "zero".into(),
        _ => format!("{zone:03}{place}"),
    };
    kinds.into_iter().enumerate().map(word).collect()
}

fn damaged(words: &[String], fault: Mishap, hit: std::ops::Range<usize>) -> Vec<String> {
    let word = |(place, word): (usize, &String)| match fault {
        _ if !hit.contains(&place) => word.clone(),
        Mishap::Gap => "gap".into(),
        Mishap::Skipped => String::new(),
        _ if word == "*" => word.clone(),
        Mishap::Bad => "noise!".into(),
        Mishap::Misread => format!("{}{place}?", &words[0][1..3]),
    };
    words.iter().enumerate().map(word).collect()
}

/// The kinds of a zone's words, the read that is damaged there, how, from which word and in how many.
fn any_zone() -> impl Strategy<Value = ([u8; ZONE], usize, Mishap, usize, usize)> {
    let mishaps = &[Mishap::Gap, Mishap::Skipped, Mishap::Bad, Mishap::Misread][..];
    (prop::array::uniform(0..8u8), 0..3usize, prop::sample::select(mishaps), 1..ZONE, 1..ZONE)
}

proptest! {
    #![proptest_config(seeded(1991, 150))]

    #[test]
    fn three_reads_with_damage_in_different_places_give_the_original(
        zones in prop::collection::vec(any_zone(), 4..12),
    ) {
        let (mut reel, mut reads) = (Vec::new(), [const { Vec::new() }; 3]);
        for (zone, &(kinds, victim, fault, first, length)) in zones.iter().enumerate() {
            let words = zone_words(zone, kinds);
            let hit = first..first + length;
            for (number, read) in reads.iter_mut().enumerate() {
                read.extend(if number == victim { damaged(&words, fault, hit.clone()) } else { words.clone() });
            }
            reel.extend(words);
        }
        let reads = reads.map(|read| read.join(" "));
        prop_assert_eq!(merged(&reads).unwrap(), (reel.join(" "), vec![]), "{:#?}", reads);
    }

    /// Three kinds of block in any order, so that none tells its place. Each read has a gap in its own third.
    #[test]
    fn gaps_are_filled_on_a_reel_of_few_distinct_blocks(
        reel in prop::collection::vec(prop::sample::select(&["a", "b", "c"][..]), 150),
        gaps in prop::array::uniform3((1..20usize, 1..20usize)),
    ) {
        let read = |third: usize| {
            let (start, length) = (50 * third + gaps[third].0, gaps[third].1);
            [&reel[..start], &["gap"], &reel[start + length..]].concat().join(" ")
        };
        let reads = [0, 1, 2].map(read);
        prop_assert_eq!(merged(&reads).unwrap(), (reel.join(" "), vec![]), "{:#?}", reads);
    }

    #[test]
    fn whatever_the_reads_a_sound_block_is_one_that_some_read_has_good(
        reels in prop::collection::vec(prop::collection::vec(prop::collection::vec(
            prop::sample::select(&["a", "a", "b", "b", "c", "a!", "d!", "!", "*", "gap", "gap1"][..]), 1..12,
        ), 3..6), 8),
    ) {
        for reads in reels {
            let lines: Vec<_> = reads.iter().map(|words| words.join(" ")).collect();
            match merged(&lines) {
                Ok((reel, _)) => {
                    let mut sound = reel.split_whitespace().filter(|word| !word.ends_with('!'));
                    prop_assert!(sound.all(|word| reads.iter().any(|read| read.contains(&word))), "{lines:?}");
                }
                Err(error) => prop_assert!(error.to_string().contains("different reels"), "{error}"),
            }
        }
    }
}
