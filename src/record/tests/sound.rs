//! Files that are not damaged give back every record, and no finding of damage.

use prop::collection::vec;

use super::*;
use crate::charset::Encoding;
use crate::tape::LARGEST_BLOCK;

fn any_records(longest: usize) -> impl Strategy<Value = Vec<Vec<u8>>> {
    let byte = prop_oneof![any::<u8>(), Just(0), Just(b'^'), Just(b'\n'), b'0'..=b'9'];
    vec(vec(byte, 0..longest), 1..40)
}

proptest! {
    #![proptest_config(seeded(1600, 96))]

    #[test]
    fn any_records_come_back_from_tape(format in chained(), records in any_records(150), size in 160..900usize) {
        let blocks = write(format, &records, size);
        let reading = File::on_tape(&blocks).labelled(format, size, 160).read();
        reading.is_exactly(&records);
        prop_assert_eq!(reading.layout.format, format);
    }

    #[test]
    fn any_records_come_back_from_a_flat_copy(
        format in chained(), records in any_records(150), size in 160..900usize, piece in 1..700usize
    ) {
        let bytes = write(format, &records, size).concat();
        let reading = File::on_disk(&bytes, piece).labelled(format, size, 160).read();
        reading.is_exactly(&records);
        for found in reading.records.iter().filter(|found| found.verbatim) {
            prop_assert!(bytes[found.offset as usize..].starts_with(&found.data));
        }
    }

    #[test]
    fn records_longer_than_blocks_come_back(
        format in prop::sample::select(&[RecordFormat::Vs, RecordFormat::Vbs, RecordFormat::S][..]),
        records in any_records(300),
        size in 18..80usize,
    ) {
        File::on_tape(&write(format, &records, size)).labelled(format, size, 0).read().is_exactly(&records);
    }

    #[test]
    fn any_fixed_records_come_back(length in 1..140usize, factor in 1..12usize, count in 1..60usize, seed: usize) {
        let bytes = noise(length * count, seed);
        let records: Vec<_> = bytes.chunks(length).map(<[u8]>::to_vec).collect();
        let blocks: Vec<_> = bytes.chunks(length * factor).collect();
        for file in [File::on_tape(&blocks), File::on_disk(&bytes, 97)] {
            file.labelled(RecordFormat::Fb, length * factor, length).read().is_exactly(&records);
        }
    }

    #[test]
    fn any_blocks_come_back_as_undefined_records(blocks in vec(vec(any::<u8>(), 1..200), 1..20)) {
        File::on_tape(&blocks).labelled(RecordFormat::U, 200, 0).read().is_exactly(&blocks);
    }

    #[test]
    fn any_lines_come_back_however_they_are_cut(
        lines in vec("[ -?A-~]{3,100}", 2..30), line_end in "\n|\r\n|\r", piece in 1..300usize
    ) {
        let lines: Vec<_> = lines.iter().map(|line| format!("{line}{line_end}").into_bytes()).collect();
        File::on_disk(&lines.concat(), piece).read().is_exactly(&lines);
    }
}

#[test]
fn the_standards_own_examples_are_read() {
    let hello = [b"HELLO".to_vec()];
    let read = |format, blocks: &[&[u8]]| File::on_tape(blocks).labelled(format, 2048, 80).read();
    read(RecordFormat::D, &[b"0009HELLO^^^^^^^^^"]).is_exactly(&hello);
    read(RecordFormat::S, &[b"10008HEL", b"30007LO"]).is_exactly(&hello);
    read(RecordFormat::Vs, &[b"\0\x0B\0\0\0\x07\x01\0HEL", b"\0\x0A\0\0\0\x06\x02\0LO"]).is_exactly(&hello);
    read(RecordFormat::V, &[b"\0\x0D\0\0\0\x09\0\0HELLO\x80\0\0\0\0"]).is_exactly(&hello);
}

#[test]
fn every_format_is_inferred_on_tape_and_on_disk() {
    let records = log(200, "");
    for format in CHAINED {
        let blocks = write(format, &records, if format == RecordFormat::Vs { 60 } else { 500 });
        for file in [File::on_tape(&blocks), File::on_disk(&blocks.concat(), 1000)] {
            let reading = file.read();
            reading.is_exactly(&records);
            assert_eq!((reading.layout.format, reading.layout.encoding), (format, Encoding::Ascii));
            assert!(reading.has("format-inferred"));
        }
    }
}

#[test]
fn a_disk_copy_may_have_descriptor_words_for_records_alone() {
    let records = log(50, "");
    let blocks = write(RecordFormat::V, &records, 200);
    let bytes: Vec<u8> = blocks.iter().flat_map(|block| &block[4..]).copied().collect();
    File::on_disk(&bytes, 64).read().is_exactly(&records);
}

#[test]
fn extended_block_descriptor_words_are_read() {
    let records = log(1500, "");
    let blocks = write(RecordFormat::Vb, &records, 70_000);
    assert_eq!(blocks[0][..2], [0x80, 0x01]);
    File::on_tape(&blocks).read().is_exactly(&records);
    File::on_disk(&blocks.concat(), 4096).read().is_exactly(&records);
}

#[test]
fn padding_is_left_out_on_tape_and_on_disk() {
    for (filler, line_end) in [(b'^', ""), (b'^', "\r\n"), (0, ""), (0, "\r\n")] {
        let records = log(300, line_end);
        let mut blocks = write(RecordFormat::D, &records, 512);
        blocks.iter_mut().for_each(|block| block.resize(512, filler));
        File::on_tape(&blocks).read().is_exactly(&records);
        File::on_disk(&blocks.concat(), 100).read().is_exactly(&records);
    }
}

#[test]
fn a_buffer_offset_is_skipped() {
    let records = log(60, "");
    let prefixed = |block: &Vec<u8>| [format!("{:04}", block.len() + 4).as_bytes(), block].concat();
    let blocks: Vec<_> = write(RecordFormat::D, &records, 400).iter().map(prefixed).collect();
    File::on_tape(&blocks).read().is_exactly(&records);
    for file in [File::on_tape(&blocks), File::on_disk(&blocks.concat(), 77)] {
        let mut file = file.labelled(RecordFormat::D, 404, 120);
        file.header.declared.as_mut().unwrap().buffer_offset = 4;
        file.read().is_exactly(&records);
    }
}

#[test]
fn a_label_that_the_blocks_contradict_gives_way() {
    let records = log(100, "");
    let file = File::on_tape(&write(RecordFormat::Vb, &records, 700));
    for (wrong, length) in [(RecordFormat::Fb, 80), (RecordFormat::D, 120)] {
        let reading = file.clone().labelled(wrong, 700, length).read();
        reading.is_exactly(&records);
        assert!(reading.has("label-contradicted") && reading.layout.format == RecordFormat::Vb);
    }
}

#[test]
fn the_users_word_stands_against_label_and_content() {
    let mut file =
        File::on_tape(&[b"0009HELLO0009WORLD"]).labelled(RecordFormat::D, 18, 9).shaped(Shape::Lines);
    file.stated.record_length = Some(6);
    file.read().is_exactly(&[b"0009HE".to_vec(), b"LLO000".to_vec(), b"9WORLD".to_vec()]);
}

#[test]
fn copies_with_and_without_control_words_can_be_joined() {
    let records = log(90, "\r\n");
    let counted = |records| write(RecordFormat::D, records, 9000).concat();
    let bytes = [counted(&records[..40]), records[40..50].concat(), counted(&records[50..])].concat();
    File::on_disk(&bytes, 333).read().is_exactly(&records);
}

#[test]
fn binary_content_keeps_its_blocks() {
    let blocks = [vec![0x40; 3200], vec![0x40; 400], vec![0x40; 1200]];
    File::on_tape(&blocks).shaped(Shape::Bytes).read().is_exactly(&blocks);
}

#[test]
fn a_record_beyond_the_limit_is_cut_and_the_next_is_read() {
    let long = vec![b'x'; LARGEST_BLOCK + 5];
    let records = [log(40, "\n"), vec![[&long[..], b"\n"].concat()], log(2, "\n")].concat();
    let mut lines = File::on_disk(&records.concat(), 1 << 20);
    lines.stated.format = Some(RecordFormat::Lines);
    let spanned =
        File::on_tape(&write(RecordFormat::Vbs, &records, 30_000)).labelled(RecordFormat::Vbs, 30_000, 0);
    for reading in [lines.read(), spanned.read()] {
        assert_eq!(reading.damage(), [("record-too-long", "lost")]);
        assert_eq!(reading.records[40].data.len(), LARGEST_BLOCK);
        assert_eq!(reading.whole(), [log(40, "\n"), log(2, "\n")].concat());
    }
}
