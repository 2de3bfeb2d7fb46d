//! Damage costs the records that it touches, is reported, and never makes a record up.

use std::ops::Range;

use prop::collection::vec;

use super::*;
use crate::charset::Encoding;

#[derive(Clone, Copy, Debug)]
enum Harm {
    Noise,
    Zeros,
    Dropped,
    Inserted,
}

impl Harm {
    fn any() -> impl Strategy<Value = Self> {
        prop::sample::select(&[Self::Noise, Self::Zeros, Self::Dropped, Self::Inserted][..])
    }

    fn apply(self, bytes: &mut Vec<u8>, range: Range<usize>) {
        let range = range.start.min(bytes.len())..range.end.min(bytes.len());
        let noise = noise(range.len(), range.start);
        match self {
            Self::Noise => bytes[range].copy_from_slice(&noise),
            Self::Zeros => bytes[range].fill(0),
            Self::Dropped => drop(bytes.drain(range)),
            Self::Inserted => drop(bytes.splice(range.start..range.start, noise)),
        }
    }
}

fn is_card(card: &[u8]) -> bool {
    card.starts_with(b"FIX ")
}

proptest! {
    #![proptest_config(seeded(1600, 160))]

    #[test]
    fn damage_costs_only_the_records_around_it(
        format in chained(), terminated: bool, framed: bool, harm in Harm::any(),
        at in 0..2900usize, length in 1..300usize,
    ) {
        let records = log(120, if terminated { "\r\n" } else { "" });
        let mut blocks = write(format, &records, 3000);
        if !framed || blocks.len() > 10 {
            blocks = vec![blocks.concat()];
        }
        let before = blocks[0].len();
        harm.apply(&mut blocks[0], at..at + length);
        let file = if blocks.len() > 1 { File::on_tape(&blocks) } else { File::on_disk(&blocks[0], 512) };
        let reading = file.labelled(format, 3000, 120).read();

        let (known, strange): (Vec<_>, Vec<_>) = reading.whole().into_iter().partition(|r| records.contains(r));
        prop_assert!(known.len() + length / 41 + 4 >= records.len(), "{} are left", known.len());
        prop_assert!(known.is_sorted_by(|a, b| a < b));
        // Damage that leaves every control word in its place is not for this layer to see.
        let unseen = blocks[0].len() == before && strange.len() <= 1;
        let coincides = matches!(harm, Harm::Dropped) && strange.len() == 1 && reading.damage().is_empty();
        if !unseen && !coincides {
            let strange: Vec<_> = strange.iter().map(|record| record.escape_ascii().to_string()).collect();
            prop_assert_eq!(strange, Vec::<String>::new());
        }
        if matches!(harm, Harm::Noise | Harm::Zeros) && reading.records.len() < records.len() {
            prop_assert!(!reading.damage().is_empty());
        }
    }

    #[test]
    fn no_damage_panics_or_points_outside_the_source(
        written in chained(),
        read_as in prop::option::of(prop::sample::select(<RecordFormat as strum::VariantArray>::VARIANTS)),
        encoding in prop::option::of(prop::sample::select(<Encoding as strum::VariantArray>::VARIANTS)),
        record_length in prop::option::weighted(0.2, 0..200usize),
        shape in 0..4usize, framed: bool, terminated: bool, prefix in prop::option::weighted(0.2, 0..9usize),
        harms in vec((Harm::any(), 0..8usize, 0..400usize, 1..400usize, 0..8usize), 0..10),
    ) {
        let mut blocks = write(written, &log(40, if terminated { "\r\n" } else { "" }), 400);
        for &(harm, block, at, length, _) in &harms {
            harm.apply(&mut blocks[block], at..at + length);
        }
        let mut file = File::new(blocks.iter().map(Vec::as_slice), if framed { 4 } else { 0 });
        for &(_, block, _, _, condition) in &harms {
            let conditions = [Condition::Bad, Condition::Cut, Condition::Fragment];
            file.blocks[block].condition = *conditions.get(condition).unwrap_or(&Condition::Good);
            file.blocks[block].after_gap = condition == 3;
            file.blocks[block].data_offset.take_if(|_| condition == 4);
        }
        if let Some(prefix) = prefix {
            file = file.labelled(written, 400, 120);
            file.header.declared.as_mut().unwrap().buffer_offset = prefix;
        }
        file.stated = Stated { encoding, format: read_as, record_length };
        file.shape = [Shape::Bytes, Shape::Lines, Shape::Cards { width: 80, is_card: &is_card }].get(shape).copied();
        let (reading, size) = (file.read(), file.blocks.last().unwrap().span.end());
        prop_assert!(reading.findings.iter().all(|finding| finding.offset + finding.length <= size));
        prop_assert!(reading.records.is_sorted_by_key(|found| found.offset));
        prop_assert!(reading.records.iter().all(|found| found.offset <= size));
    }

    #[test]
    fn a_cut_file_gives_all_before_the_cut(format in chained(), length in 1500..4000usize) {
        let records = log(80, "");
        let bytes = write(format, &records, 700).concat();
        let reading = File::on_disk(&bytes[..length], 300).labelled(format, 700, 120).read();
        let whole = reading.whole();
        prop_assert_eq!(&whole, &records[..whole.len()]);
        prop_assert!(reading.of(Integrity::Suspect).is_empty());
        let next = &records[whole.len()];
        prop_assert!(!bytes[..length].windows(next.len()).any(|bytes| bytes == next));
        for cut in reading.of(Integrity::Cut) {
            prop_assert!(next.starts_with(&cut));
            prop_assert_eq!(reading.damage(), [("truncated", "lost")]);
        }
    }
}

/// Where the control word of `record` starts in `block`.
fn word_of(block: &[u8], record: &[u8]) -> usize {
    memchr::memmem::find(block, record).unwrap() - 4
}

#[test]
fn one_wrong_byte_in_a_control_word_is_repaired() {
    for (format, line_end) in [(RecordFormat::Vb, ""), (RecordFormat::D, ""), (RecordFormat::D, "\r\n")] {
        let records = log(60, line_end);
        for (record, byte, value) in [(0, 0, b'X'), (7, 1, b'9'), (8, 2, b'7'), (9, 3, b'0'), (59, 3, 0xFF)] {
            let mut blocks = write(format, &records, 9000);
            let at = word_of(&blocks[0], &records[record]);
            blocks[0][at + byte] = value;
            let reading = File::on_tape(&blocks).labelled(format, 9000, 120).read();
            assert_eq!(reading.damage(), [("broken-control-word", "repaired")], "{format:?} {record}");
            assert_eq!((reading.findings[0].offset, reading.findings[0].length), (at as u64 + 4, 4));
            assert_eq!(reading.whole(), records);
        }
    }
}

#[test]
fn a_descriptor_word_is_repaired_among_records_of_all_lengths() {
    let records: Vec<_> = (0..40).map(|n| format!("LINE {n} {}", "=".repeat(n * 3)).into_bytes()).collect();
    for (byte, value) in [(0, 0x70), (1, 9), (1, 200), (2, 0xFF)] {
        let mut blocks = write(RecordFormat::Vb, &records, 9000);
        let at = word_of(&blocks[0], &records[20]);
        blocks[0][at + byte] = value;
        let reading = File::on_tape(&blocks).read();
        assert_eq!(reading.damage(), [("broken-control-word", "repaired")]);
        assert_eq!(reading.whole(), records);
    }
}

#[test]
fn a_record_whose_word_is_wholly_gone_is_suspect() {
    let records = log(60, "\r\n");
    let mut blocks = write(RecordFormat::D, &records, 9000);
    let at = word_of(&blocks[0], &records[10]);
    blocks[0][at..at + 4].copy_from_slice(b"????");
    let reading = File::on_tape(&blocks).labelled(RecordFormat::D, 9000, 200).read();
    assert_eq!(reading.of(Integrity::Suspect), [records[10].clone()]);
    assert_eq!(reading.whole().len(), 59);
}

#[test]
fn a_wrong_block_descriptor_word_costs_nothing() {
    let records = log(60, "");
    let mut blocks = write(RecordFormat::Vb, &records, 800);
    blocks[2][..4].fill(0xEE);
    for file in [File::on_tape(&blocks), File::on_disk(&blocks.concat(), 100)] {
        let reading = file.read();
        assert_eq!(reading.damage(), [("broken-control-word", "repaired")]);
        assert_eq!(reading.whole(), records);
    }
}

#[test]
fn the_halves_of_two_spanned_records_are_not_joined_over_a_gap() {
    let blocks: [&[u8]; 2] = [b"00008ONE10007TW", b"30007UR00009FIVE"];
    let mut file = File::on_tape(&blocks).labelled(RecordFormat::S, 20, 0);
    file.blocks[1].after_gap = true;
    let reading = file.read();
    assert_eq!(reading.whole(), [b"ONE".to_vec(), b"FIVE".to_vec()]);
    assert_eq!(reading.of(Integrity::Cut), [b"TW"]);
    assert!(reading.records[2].after_gap);
    assert_eq!(reading.damage(), [("missing-segment", "lost")]);
}

#[test]
fn the_halves_of_two_lines_are_not_joined_over_a_gap() {
    let mut file = File::on_tape(&[&b"first line\nsecond line\nthi"[..], b"rth line\nfifth line\n"]);
    file.blocks[1].after_gap = true;
    let reading = file.read();
    assert_eq!(reading.of(Integrity::Cut), [b"thi"]);
    assert_eq!(reading.of(Integrity::Suspect), [b"rth line\n"]);
    assert_eq!(reading.whole().len(), 3);
}

#[test]
fn every_record_that_a_bad_block_has_a_part_in_is_suspect() {
    let blocks: [&[u8]; 3] = [b"00008ONE10007TW", b"30006O00010THREE", b"00009FOUR"];
    let reading = File::on_tape(&blocks).labelled(RecordFormat::S, 20, 0).with(1, Condition::Bad).read();
    assert_eq!(reading.of(Integrity::Suspect), [b"TWO".to_vec(), b"THREE".to_vec()]);
    assert_eq!(reading.whole(), [b"ONE".to_vec(), b"FOUR".to_vec()]);
}

#[test]
fn a_fragment_gives_only_chained_records_and_no_second_finding() {
    for (format, line_end) in [(RecordFormat::Vb, ""), (RecordFormat::D, ""), (RecordFormat::D, "\r\n")] {
        let records = log(90, line_end);
        let mut blocks = write(format, &records, 1500);
        let (second, third) = (blocks.remove(1), &blocks[1]);
        let (end, start) = (word_of(&second, &records[30]) + 20, word_of(third, &records[44]) + 30);
        blocks[1] = [&noise(33, 1), &second[100..end], &third[start..]].concat();
        let reading = File::on_tape(&blocks).with(1, Condition::Fragment).read();
        let whole = reading.whole();
        for found in &reading.records {
            assert!(records.contains(&found.data), "{:?} {}", found.integrity, found.data.escape_ascii());
        }
        assert!(
            records[23..30].iter().chain(&records[45..]).all(|record| whole.contains(record)),
            "{format:?}"
        );
        assert!(reading.records.iter().any(|found| found.data == records[45] && found.after_gap));
        assert_eq!(reading.damage(), []);
        assert!(reading.has("records-salvaged"));
    }
}
