//! Tapes are written as words: `VOL`, `HDR1:2` (of file 2), `EOF1:2:5` (counting 5 blocks), `*` for a
//! tape mark, `d` for a data block (`d300` for one of 300 bytes), `n7` for a block numbered 7, `x` for
//! 80 bytes of noise, `frag` for a fragment and `gap` for a loss. `!` after a word flags its block bad.
//! `FIRST` and `SECOND` stand for the two files of a sound volume.

use proptest::prelude::*;

use super::*;
use crate::tape::{Block, Condition};
use crate::testing::{ListedTape, seeded};

fn spelt_out(tape: &str) -> String {
    tape.replace("FIRST", "VOL HDR1:1 HDR2 * d d * EOF1:1:2 EOF2 *")
        .replace("SECOND", "HDR1:2 HDR2 * d d d * EOF1:2:3 EOF2 * *")
}

fn content(word: &str, place: usize) -> Vec<u8> {
    let text = match word.split(':').collect::<Vec<_>>()[..] {
        ["VOL"] => format!("VOL1{:<75}3", "REEL01"),
        ["x"] => "?".into(),
        ["frag"] => return vec![b'?'; 33],
        ["d"] => return vec![b'.'; 800],
        [name] if name.starts_with('d') => return vec![b'.'; name[1..].parse().unwrap()],
        [name] if name.starts_with('n') => return format!("0012{:0>6}\r\n{place:100}", &name[1..]).into(),
        [name] if name.ends_with('2') => format!("{name}F0080000080"),
        [name, file] => format!("{name}FILE{file:<13}REEL010001{file:0>4}000100 91088 00000 000000"),
        [name, file, count] => {
            format!("{name}FILE{file:<13}REEL010001{file:0>4}000100 91088 00000 {count:0>6}")
        }
        _ => word.into(),
    };
    format!("{text:<80}").into()
}

fn block(data: Vec<u8>, offset: u64, condition: Condition, after_gap: bool) -> Item {
    Item::Block(Block { condition, after_gap, ..Block::unframed(offset, data.into()) })
}

fn open(container: Container, items: Vec<Item>) -> Volume<'static> {
    Volume::open(Box::new(ListedTape(container, items.into_iter())), Basis::Proved).unwrap()
}

fn events(container: Container, items: Vec<Item>) -> (Container, Vec<Event>) {
    let mut volume = open(container, items);
    let events = std::iter::from_fn(|| volume.next_event().unwrap()).collect();
    (volume.container(), events)
}

fn items(tape: &str) -> Vec<Item> {
    let mut after_gap = false;
    let item = |(place, word): (usize, &str)| {
        let offset = place as u64 * 10_000;
        let condition = match word {
            "*" => return Item::Mark(Span::new(offset, 4)),
            "gap" => {
                after_gap = true;
                return Item::Finding(FindingKind::FramingLost.at(Span::at(offset), ""));
            }
            "frag" => Condition::Fragment,
            _ if word.ends_with('!') => Condition::Bad,
            _ => Condition::Good,
        };
        block(content(word.trim_end_matches('!'), place), offset, condition, std::mem::take(&mut after_gap))
    };
    spelt_out(tape).split_whitespace().enumerate().map(item).collect()
}

/// Each file as `name(size, findings)`, and the findings between files. A note is in brackets.
fn told(events: &[Event], size: fn(&Block) -> usize) -> String {
    let (mut words, mut open) = (Vec::new(), None);
    for event in events {
        match (event, &mut open) {
            (Event::FileStart(header), _) => open = Some((header.name.clone(), 0, String::new())),
            (Event::Block(block), Some((_, total, _))) => *total += size(block),
            (Event::Block(_), None) => words.push("stray".into()),
            (Event::Finding(finding), open) if finding.kind != "framing-lost" => {
                let kind =
                    if finding.is_damage() { finding.kind.into() } else { format!("[{}]", finding.kind) };
                match open {
                    Some((_, _, findings)) => *findings += &format!(" {kind}"),
                    None => words.push(kind),
                }
            }
            (Event::FileEnd(trailer), _) => {
                let (name, total, findings) = open.take().unwrap();
                let name = name.or(trailer.name.clone()).unwrap_or_default();
                words.push(format!("{name}({total}{findings})"));
            }
            _ => {}
        }
    }
    words.join(" ")
}

const PARTED: &str = "FILE1(2 missing-trailer rebuilt-label) FILE2(2 inferred-boundary rebuilt-label)";

/// Tapes, and what is told of them, with the size of a file in blocks.
const TAPES: &[(&str, &str)] = &[
    // Sound volumes have no findings.
    ("FIRST SECOND", "FILE1(2) FILE2(3)"),
    ("VOL HDR1:1 HDR2 * * EOF1:1:0 EOF2 * HDR1:2 * d80 * EOF1:2:1 * *", "FILE1(0) FILE2(1)"),
    ("VOL UVL1 HDR1:1 HDR2 HDR3 UHLA * d80 d80 * EOV1:1:2 EOV2 EOV3 UTLA *", "FILE1(2)"),
    ("* d d * d80 * *", "(2) (1)"),
    ("", ""),
    // A run of tape marks does not stand in for a trailer.
    ("VOL HDR1:1 HDR2 * d d * *", "FILE1(2 rebuilt-label)"),
    ("VOL HDR1:1 HDR2 * d d * * * * * * * *", "FILE1(2 truncated)"),
    // Data after the labelled files is read.
    ("FIRST d d d * d * *", "FILE1(2) (3) (1)"),
    ("FIRST * d80 d80 * *", "FILE1(2) [after-end-marks] (2)"),
    ("FIRST * FIRST *", "FILE1(2) [after-end-marks] [further-volume] FILE1(2)"),
    // Label images in data stay data.
    ("d80 VOL d80 HDR1:1 d80 EOF1:1:1 d80 * *", "(7)"),
    ("VOL1 d80 d80 * *", "(3)"),
    ("VOL HDR1:7 HDR2 * VOL HDR1:1 HDR2 d80 EOF1:1:1 EOF2 * EOF1:7:6 EOF2 * *", "FILE7(6)"),
    ("VOL HDR1:1 HDR2 * d80 EOF1:1:0 d80 HDR1:1 d80 * EOF1:1:5 EOF2 * *", "FILE1(5)"),
    // Lost labels are rebuilt from their twins.
    ("FIRST d d d * EOF1:2:3 EOF2 * *", "FILE1(2) FILE2(3 rebuilt-label)"),
    ("VOL HDR1:1 HDR2 * d d * SECOND", "FILE1(2 rebuilt-label) FILE2(3)"),
    ("VOL HDR1:9! HDR2 * d * EOF1:1:1 EOF2 * *", "FILE1(1 rebuilt-label)"),
    (
        "VOL HDR1:1 HDR2 * d * EOF1:1:1 EOF2 * gap d30 * d * EOF1:2:1 EOF2 * *",
        "FILE1(1) stray FILE2(1 rebuilt-label)",
    ),
    ("VOL x x * d * EOF1:1:1 EOF2 * *", "stray stray FILE1(1 rebuilt-label)"),
    ("VOL HDR1:1 HDR2 * d * x x * SECOND", "FILE1(1 rebuilt-label) stray stray FILE2(3)"),
    ("VOL HDR1:1! HDR2 * d * EOF1:1:1! EOF2 * *", "FILE1(1 damaged-label damaged-label)"),
    // Lost and surplus marks are told from the labels.
    (
        "VOL HDR1:1 HDR2 d d EOF1:1:2 EOF2 HDR1:2 HDR2 d d d EOF1:2:3 EOF2 * *",
        "FILE1(2 missing-mark missing-mark) missing-mark FILE2(3 missing-mark missing-mark)",
    ),
    ("VOL HDR1:1 HDR2 * d * d * * d * EOF1:1:3 EOF2 * *", "FILE1(3 surplus-mark surplus-mark)"),
    ("VOL HDR1:1 * HDR2 * d * EOF1:1:1 EOF2 * *", "FILE1(1 surplus-mark)"),
    ("VOL HDR1:1 HDR2 * d * d d * EOF1:2:2 EOF2 * *", "FILE1(1 rebuilt-label) FILE2(2 rebuilt-label)"),
    // Files are parted when marks and labels are both gone.
    ("VOL HDR1:1 HDR2 * d d gap d d * EOF1:2:2 EOF2 * *", PARTED),
    ("VOL HDR1:1 HDR2 * d d160 d d * EOF1:2:2 EOF2 * *", PARTED),
    ("VOL HDR1:1 HDR2 * n1 n2 n1 n2 * EOF1:2:2 EOF2 * *", PARTED),
    (
        "frag d d gap d d * EOF1:2:3 EOF2 * *",
        "(3) FILE2(2 inferred-boundary missing-blocks rebuilt-label) [missing-volume-label]",
    ),
    ("n1 n2 n3 gap n2 n3 * *", "(3) (2 inferred-boundary)"),
    ("d d d gap d90 d90 d90 * *", "(3) (3 inferred-boundary)"),
    // A repeated or misread block number parts nothing.
    ("n1 n2 n3 gap n1 n5 n6 * *", "(6)"),
    ("n1 n2 n2 n3 * *", "(4)"),
    ("d d d gap d d d * *", "(6)"),
    // Counts and sequence numbers are checked.
    ("VOL HDR1:1 HDR2 * d d * EOF1:1:1 EOF2 * *", "FILE1(2 block-count)"),
    ("FIRST HDR1:4 HDR2 * * EOF1:4:0 EOF2 * *", "FILE1(2) FILE4(0 missing-files)"),
    // A numbered file may count its header labels.
    ("VOL HDR1:1 HDR2 * n1 * EOF1:1:3 EOF2 * *", "FILE1(1 [block-count])"),
    ("VOL HDR1:1 HDR2 * d * EOF1:1:3 EOF2 * *", "FILE1(1 missing-blocks)"),
    ("VOL HDR1:1 HDR2 * n1 n4 * EOF1:1:4 EOF2 * *", "FILE1(2 missing-blocks)"),
    (
        "VOL HDR1:1 HDR2 * n1 * EOF1:1:1 EOF2 * HDR1:2 HDR2 * n1 * EOF1:2:3 EOF2 * *",
        "FILE1(1) FILE2(1 missing-blocks)",
    ),
    // A tape that stops says so.
    ("VOL HDR1:1 HDR2 * d d", "FILE1(2 truncated)"),
    ("VOL HDR1:1 HDR2 * d d *", "FILE1(2 truncated)"),
    ("VOL HDR1:1", "FILE1(0 truncated)"),
    ("VOL HDR1:1 HDR2 * d * EOF1:1:1 EOF2", "FILE1(1) truncated"),
    ("FIRST", "FILE1(2) [no-end-marks]"),
    ("d d", "(2 [no-end-marks])"),
    ("d * * frag", "(1) stray"),
];

#[test]
fn each_tape_gives_its_files_and_findings() {
    for &(tape, expected) in TAPES {
        assert_eq!(told(&events(Container::Tap, items(tape)).1, |_| 1), expected, "{tape}");
    }
}

#[test]
fn any_one_label_or_mark_can_be_lost_or_garbled() {
    let tape = spelt_out("FIRST SECOND");
    let words: Vec<&str> = tape.split(' ').collect();
    for place in (0..words.len()).filter(|&place| words[place] != "d") {
        let ways: &[&str] = if words[place] == "*" {
            &["", "gap", "frag", "* *"]
        } else {
            &["", "gap", "frag", "x", "x!", "d0! gap", "d300! frag", "gap d30"]
        };
        for way in ways {
            let damaged = [&words[..place], &[way], &words[place + 1..]].concat().join(" ");
            let events = events(Container::Tap, items(&damaged)).1;
            let told = told(&events, |block| usize::from(block.data.len() == 800));
            let files: Vec<&str> = told.split([' ', ')']).filter(|word| word.contains('(')).collect();
            assert_eq!(files, ["FILE1(2", "FILE2(3"], "{damaged}: {told}");
            let declares =
                |event: &Event| !matches!(event, Event::FileStart(file) if file.declared.is_none());
            assert!(events.iter().all(declares), "{damaged}");
        }
    }
}

#[test]
fn says_how_many_blocks_are_missing_and_where() {
    let message = |event| if let Event::Finding(finding) = event { Some(finding.message) } else { None };
    let (_, events) = events(Container::Tap, items("VOL HDR1:1 HDR2 * d d gap d * EOF1:1:7 EOF2 * *"));
    assert_eq!(
        Vec::from_iter(events.into_iter().filter_map(message).filter(|text| !text.is_empty())),
        ["EOF1 counts 7 blocks and the file has 3: 4 blocks missing, after block 2 (byte 70000)"]
    );
}

/// A flat copy, read in pieces of `size`.
fn flat(tape: &str, size: usize) -> (Container, String) {
    let bytes: Vec<u8> =
        spelt_out(tape).split(' ').filter(|&word| word != "*").flat_map(|word| content(word, 0)).collect();
    let piece =
        |(place, piece): (usize, &[u8])| block(piece.into(), (place * size) as u64, Condition::Good, false);
    let (container, events) = events(Container::File, bytes.chunks(size).enumerate().map(piece).collect());
    (container, told(&events, |block| block.data.len()))
}

/// Flat copies, and what is told of them, with the size of a file in bytes.
const FLAT_COPIES: &[(&str, &str)] = &[
    ("FIRST SECOND", "FILE1(1600) FILE2(2400)"),
    ("VOL HDR1:1 d32761 EOF1:1:1 HDR1:2 EOF1:2:0", "FILE1(32761) FILE2(0)"),
    ("VOL HDR1:1 HDR2 d d33", "FILE1(833 truncated)"),
    ("VOL HDR1:1 HDR2 d80 EOF1:5:1 d80 EOF1:1:1 EOF2", "FILE1(240)"),
    ("d99999 EOF1:1:125 EOF2 SECOND", "FILE1(99999 rebuilt-label) [missing-volume-label] FILE2(2400)"),
    ("VOL HDR1:7 HDR2 VOL HDR1:1 HDR2 d80 EOF1:1:1 EOF2 EOF1:7:1 EOF2", "FILE7(480)"),
    // A label is garbled.
    ("VOL x HDR2 d EOF1:1:1 EOF2 SECOND", "stray FILE1(800 rebuilt-label) FILE2(2400)"),
    ("FIRST x HDR2 d EOF1:2:1 EOF2", "FILE1(1600) stray FILE2(800 rebuilt-label)"),
    ("VOL HDR1:1 HDR2 d EOF1 EOF2 SECOND", "FILE1(800 rebuilt-label) FILE2(2400)"),
    ("VOL HDR1:1 HDR2 d x EOF2 SECOND", "FILE1(880 rebuilt-label) FILE2(2400)"),
];

#[test]
fn a_flat_copy_gives_its_files_however_it_is_read() {
    for &(tape, expected) in FLAT_COPIES {
        for size in [1, 7, 81, 1000, 4096, 1 << 16] {
            assert_eq!(flat(tape, size), (Container::Flat, expected.into()), "{tape} in pieces of {size}");
        }
    }
}

#[test]
fn a_disk_file_is_one_file() {
    assert_eq!(flat("VOL1 d80 HDR1:1 d80 EOF1:1:1 d", 64), (Container::File, "(1200)".into()));
    assert_eq!(flat("*", 64), (Container::File, "(0)".into()));
}

const WORDS: &[&str] = &[
    "*", "*", "*", "d", "d", "d80", "d0!", "n1", "n2", "x", "x!", "frag", "gap", "VOL", "HDR1:1", "HDR1:2",
    "HDR1:1!", "HDR2", "HDR3", "UHL1", "EOF1:1:1", "EOF1:2:0", "EOV1:2:9", "EOF2", "EOF1",
];

proptest! {
    #![proptest_config(seeded(1001, 1500))]

    #[test]
    fn whatever_a_tape_holds_is_given_once_and_files_never_overlap(
        words in prop::collection::vec(prop::sample::select(WORDS), 0..24),
    ) {
        let mut volume = open(Container::Tap, items(&words.join(" ")));
        let (mut given, mut labels, mut open, mut files) = (Vec::new(), Vec::new(), false, 0);
        while let Some(event) = volume.next_event()? {
            match event {
                Event::FileStart(header) => {
                    files += 1;
                    prop_assert_eq!((std::mem::replace(&mut open, true), header.number), (false, files));
                    labels.extend(header.labels);
                }
                Event::FileEnd(trailer) => {
                    prop_assert!(std::mem::take(&mut open));
                    labels.extend(trailer.labels);
                }
                Event::Block(block) => {
                    prop_assert!(open || block.condition == Condition::Fragment);
                    given.extend((!block.data.is_empty()).then_some(block.span.offset));
                }
                Event::Mark(span) => given.push(span.offset),
                Event::Finding(finding) => {
                    prop_assert_eq!(finding.file, open.then_some(files));
                    given.extend((finding.kind == "framing-lost").then_some(finding.offset));
                }
            }
        }
        given.extend(labels.iter().chain(&volume.header().labels).filter(|label| !label.rebuilt).map(|label| label.offset));
        given.sort_unstable();
        let held = words.iter().enumerate().filter(|&(_, &word)| word != "d0!").map(|(place, _)| place as u64 * 10_000);
        prop_assert_eq!((open, given), (false, held.collect()));
    }
}
