//! Sources with nothing wrong in their framing.

use std::cell::Cell;
use std::io::{self, Cursor, Read as _};
use std::rc::Rc;

use proptest::prelude::*;

use super::Variant::*;
use super::{Object, Random, open, read, read_all, read_as, seeded, zlib};
use crate::tape::{Condition, Container, Item, LARGEST_BLOCK, Target, Writer};

fn gzip(data: &[u8]) -> Vec<u8> {
    read_all(flate2::read::GzEncoder::new(data, flate2::Compression::fast()))
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

#[test]
fn each_container_is_told_by_its_content() {
    let tape = Random(1).tape(&[80, 80, 0, 2001, 2001, 2001, 2001, 777, 0, 0, 80, 1, 0, 0]);
    for variant in [Simh, BigEndian, E11, Aws, Chunked(512), Chunked(7), Zlib, Bzip2, FakeTape, Tpc] {
        let read = read(&variant.image(&tape).bytes);
        assert_eq!((read.container, read.findings()), (variant.container(), vec![]), "{variant:?}");
        assert!(read.good() == tape, "{variant:?}");
    }
}

#[test]
fn e11_shows_at_its_first_odd_block_however_late() {
    let tape = Random(2).tape(&[vec![30_000; 50], vec![81, 81, 81, 0]].concat());
    let read = read(&E11.image(&tape).bytes);
    assert!(read.container == Container::E11 && read.good() == tape);
}

#[test]
fn tpc_is_told_without_labels_or_blocks_of_one_size() {
    let mut random = Random(3);
    let mut tape: Vec<Object> = (0..40).map(|index| Some(random.noise(18 + index * 577 % 6000))).collect();
    tape.extend([None, None]);
    for tape in [tape, random.tape(&[80; 30])] {
        let read = read(&Tpc.image(&tape).bytes);
        assert!(read.container == Container::Tpc && read.good() == tape, "{}", tape.len());
    }
}

#[test]
fn plain_files_are_not_taken_for_images() {
    let mut random = Random(4);
    let ramp: Vec<u32> = (0..20_000).collect();
    let samples: Vec<u32> = (0..40_000).map(|_| (random.within(0..400) as u32).wrapping_sub(100)).collect();
    let files = [
        Vec::new(),
        vec![0; 8],
        vec![0; 300_000],
        vec![0xFF; 5000],
        vec![0x40; 200_000],
        [&[0x80][..], &[0; 999]].concat(),
        b"0".repeat(1200),
        b"000100010000".repeat(500),
        b"\xEF\xBB\xBFa note in UTF-8, with its byte-order mark\n".to_vec(),
        random.noise(300_000),
        random.text(300_000),
        random.sparse(300_000),
        [&b"\xC3"[..], &[0x40; 3199], &[0; 13_600]].concat(),
        [random.text(20_000), vec![0; 480]].concat(),
        words(&ramp),
        words(&samples),
        words(&[80; 22 * 40]),
        words(&[0, 64, 1, 2, 3, 4]),
        [words(&[4, 80, 80, 7]).repeat(5000), random.noise(3)].concat(),
    ];
    for (index, file) in files.iter().enumerate() {
        let read = read(file);
        assert_eq!((read.container, read.findings()), (Container::File, vec![]), "file {index}");
        assert!(read.with(Condition::Good).concat() == *file, "file {index}");
    }
}

#[test]
fn simh_classes_gaps_and_the_end_of_the_medium() {
    let record = |class: u32, data: &[u8]| {
        let word = words(&[class << 28 | data.len() as u32]);
        [&word, data, &b"?"[..data.len() % 2], &word].concat()
    };
    let parts = [
        record(0xE, b"a description"),
        record(0, b"first block"),
        [&[0xFF, 0xFF][..], &words(&[0xFFFF_FFFE; 3])].concat(),
        record(8, b"doubtful"),
        record(8, b""),
        words(&[0x7000_0001, 0]),
        record(0, b"second block"),
        words(&[0xFFFF_FFFF]),
        record(0, b"no part of the tape"),
    ];
    let read = read(&parts.concat());
    assert_eq!(read.good(), [Some(b"first block".to_vec()), None, Some(b"second block".to_vec())]);
    assert_eq!(read.with(Condition::Bad), [&b"doubtful"[..], b""]);
    let expected = [
        ("private-record", 0..22),
        ("erase-gap", 42..56),
        ("bad-block", 56..72),
        ("bad-block", 72..80),
        ("erase-gap", 80..84),
        ("behind-end", 112..140),
    ];
    assert_eq!(read.findings(), expected);
}

#[test]
fn runs_of_tape_marks_are_kept() {
    let tape = Random(5).tape(&[vec![0; 5], vec![80, 80], vec![0; 40], vec![80, 80], vec![0; 700]].concat());
    // In SIMH a mark takes 4 bytes and a card 88. In AWS a mark is more than zeros, so none is in doubt.
    let doubted = vec![("long-mark-run", 196..356), ("long-mark-run", 532..3332)];
    for (variant, notes) in [(Simh, doubted), (Aws, Vec::new())] {
        read(&variant.image(&tape).bytes).assert_is(&tape, &notes);
    }
}

#[test]
fn aws_without_previous_lengths_is_sound() {
    let tape = Random(6).tape(&[80, 80, 0, 900, 700, 0, 0]);
    let mut image = Aws.image(&tape);
    image.frames.iter().for_each(|frame| image.bytes[frame.start + 2..frame.start + 4].fill(0));
    read(&image.bytes).assert_is(&tape, &[]);
}

#[test]
fn p7b_blocks_keep_their_parity_and_it_is_checked() {
    // "0123456789 ABCDEFGHI" in BCD with even parity.
    let card = b"\x0A\x41\x42\x03\x44\x05\x06\x47\x48\x09\x50\x71\x72\x33\x74\x35\x36\x77\x78\x39".repeat(4);
    let mut stored = card.clone();
    stored[0] |= 0x80;
    let mut image = [&stored[..], &stored, &[0x8F], &stored, &[0x8F, 0x8F]].concat();
    let block = Some(card);
    assert_eq!(read(&image).good(), [block.clone(), block.clone(), None, block.clone(), None, None]);
    image[100] ^= 0x04;
    let read = read(&image);
    assert_eq!((read.container, read.findings()), (Container::P7b, vec![("parity-error", 80..160)]));
    assert_eq!(read.good(), [block.clone(), None, block, None, None]);
}

#[test]
fn gzip_members_are_joined_and_padding_is_ignored() {
    let tape = Random(7).tape(&[80, 0, 9000, 9000, 0]);
    let image = Aws.image(&tape).bytes;
    read(&[gzip(&image[..5000]), gzip(&[]), gzip(&image[5000..]), vec![0; 300]].concat())
        .assert_is(&tape, &[]);
}

#[test]
fn a_cut_or_corrupt_gzip_stream_is_a_finding() {
    let text = Random(8).text(40_000);
    let (whole, second) = (gzip(&text), gzip(b"the next member"));
    let cut = read(&whole[..whole.len() / 2]);
    let kept = cut.with(Condition::Good).concat();
    assert!(kept.len() > 15_000 && text.starts_with(&kept));
    assert_eq!(cut.findings(), [("truncated", kept.len()..kept.len())]);

    let mut corrupt = whole;
    let checksum = corrupt.len() - 8;
    corrupt[checksum] ^= 1;
    let read = read(&[corrupt, second].concat());
    assert_eq!(read.findings(), [("gzip-corrupt", 0..40_000)]);
    let last = read.blocks().last().unwrap();
    assert!(last.after_gap && last.data == b"the next member"[..]);
}

#[test]
fn a_gzip_stream_cut_in_the_magic_of_a_member_is_a_finding() {
    for kept in [1, 2] {
        let read = read(&[&gzip(b"the first member")[..], &gzip(b"the second")[..kept]].concat());
        assert_eq!(read.findings(), [("gzip-corrupt", 16..16)]);
    }
}

#[test]
fn a_block_that_inflates_beyond_the_limit_is_a_finding() {
    let (bomb, mut image, mut previous) = (zlib(&vec![0; LARGEST_BLOCK + 1]), Vec::new(), 0);
    Aws.write_chunks(&mut image, &bomb, 1, &mut previous);
    let end = image.len();
    Aws.write_chunks(&mut image, b"the next block", 0, &mut previous);
    read(&image).assert_is(&[Some(b"the next block".to_vec())], &[("block-too-large", 0..end)]);
}

#[test]
fn the_largest_block_is_read() {
    let tape = [Some(vec![0x40; LARGEST_BLOCK]), None];
    for variant in [Simh, Aws] {
        assert!(read(&variant.image(&tape).bytes).good() == tape, "{variant:?}");
    }
}

#[test]
fn long_blocks_are_not_read_far_ahead() {
    const LENGTH: usize = 5 << 20;
    struct CountingReader(Cursor<Vec<u8>>, Rc<Cell<u64>>);
    impl io::Read for CountingReader {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer).inspect(|_| self.1.set(self.0.position()))
        }
    }
    // Zeros say little for a length, and a tape mark is confirmed by the blocks after it.
    let long = (0..4).map(|less| Some(vec![0; LENGTH - 2 * less]));
    for start in [Vec::new(), Random(10).tape(&[80, 0])] {
        let objects: Vec<Object> = start.into_iter().chain(long.clone()).collect();
        let (image, taken) = (Simh.image(&objects), Rc::new(Cell::new(0)));
        let (mut tape, _) = open(CountingReader(Cursor::new(image.bytes), taken.clone()), None);
        for (object, frame) in objects.iter().zip(image.frames) {
            match tape.next_item().unwrap().unwrap() {
                Item::Block(block) => assert!(Some(&block.data[..]) == object.as_deref()),
                other => assert!(matches!(other, Item::Mark(_)) && object.is_none(), "{other:?}"),
            }
            assert!((taken.get() as usize) < frame.start + LENGTH * 3 / 2, "{frame:?}: {}", taken.get());
        }
    }
}

#[test]
fn a_short_block_among_what_is_no_data_keeps_no_read_buffer_alive() {
    let private = [words(&[0x1004_0000]), vec![0; 0x4_0000], words(&[0x1004_0000])].concat();
    let card = Simh.image(&Random(11).tape(&[80])).bytes;
    let source = [card, private].concat().repeat(5);
    let (mut tape, _) = open(Cursor::new(source), None);
    let owns = |item| if let Item::Block(block) = item { Some(block.data.is_unique()) } else { None };
    let owned: Vec<_> = std::iter::from_fn(|| tape.next_item().unwrap()).filter_map(owns).collect();
    assert_eq!(owned[2..], [true; 3]);
}

#[test]
fn a_read_error_comes_after_all_that_was_read() {
    struct Failing;
    impl io::Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk failed"))
        }
    }
    let image = Simh.image(&Random(9).tape(&[80, 80, 0])).bytes;
    let (mut tape, _) = open(Cursor::new(image).chain(Failing), None);
    assert!((0..3).all(|_| tape.next_item().unwrap().is_some()));
    assert_eq!(tape.next_item().unwrap_err().to_string(), "the disk failed");
}

fn any_tape() -> impl Strategy<Value = Vec<Object>> {
    let length = prop_oneof![3 => Just(0), 4 => 1..20usize, 8 => 20..3000usize, 1 => 65_530..65_540usize];
    let object = (length, 0..4, any::<u64>()).prop_map(|(length, kind, seed)| {
        let mut random = Random(seed);
        (length > 0).then(|| match kind {
            0 => random.text(length),
            1 => random.noise(length),
            2 => random.sparse(length),
            _ => vec![random.pick(&[0, 0x40, 0xFF]); length],
        })
    });
    prop::collection::vec(object, 0..12)
}

proptest! {
    #![proptest_config(seeded(1991, 60))]

    #[test]
    fn any_tape_is_read_back_as_it_was_written(tape in any_tape()) {
        for (target, variant) in [(Target::Tap, Some(Simh)), (Target::Aws, Some(Aws)), (Target::Het, None)] {
            let mut writer = Writer::new(Vec::new(), target);
            for object in &tape {
                match object {
                    Some(block) => writer.block(block, false)?,
                    None => writer.mark()?,
                }
            }
            let image = writer.finish()?;
            prop_assert!(variant.is_none_or(|variant| variant.image(&tape).bytes == image), "{target:?}");
            // Tape marks alone are only zeros, which nothing tells from a plain file.
            let read = read_as(&image, tape.iter().all(Option::is_none).then_some(target.container()));
            prop_assert!(read.good() == tape && read.findings().is_empty(), "{target:?} {:?}", read.findings());
        }
    }
}
