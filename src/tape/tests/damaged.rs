//! Particular kinds of damage, and just what is said of each.

use std::sync::LazyLock;

use super::Variant::{self, *};
use super::{Object, Random, p7b_cards, read, read_as};
use crate::tape::{Condition, Container};

const REDUNDANT: [Variant; 6] = [Simh, BigEndian, E11, Aws, Zlib, FakeTape];

static TAPE: LazyLock<Vec<Object>> =
    LazyLock::new(|| Random(10).tape(&[80, 80, 0, 2001, 2001, 2001, 2001, 2001, 2001, 901, 0, 80, 80, 0, 0]));

fn without(tape: &[Object], lost: std::ops::Range<usize>) -> Vec<Object> {
    [&tape[..lost.start], &tape[lost.end..]].concat()
}

#[test]
fn a_block_whose_header_is_gone_is_rebuilt() {
    for variant in REDUNDANT {
        for (index, fill) in [(0, 0), (0, 0xFF), (3, 0), (5, 0xFF), (9, 0x7B), (12, 0)] {
            let image = variant.image(&TAPE);
            let header = image.frames[index].start..image.data[index].start;
            let read = image.read_filled(header.clone(), fill);
            assert_eq!(read.findings(), [("framing-rebuilt", header)], "{variant:?} {index}");
            assert!(read.good() == *TAPE && read.blocks().all(|block| !block.after_gap), "{variant:?}");
        }
    }
}

#[test]
fn no_one_bit_of_framing_loses_a_block() {
    let tape = Random(11).tape(&[80, 80, 80, 0, 301, 301, 301, 120, 0, 0]);
    for variant in [Simh, Aws, FakeTape] {
        let image = variant.image(&tape);
        let (frame, data) = (&image.frames[5], &image.data[5]);
        for at in (frame.start..data.start).chain(data.end + 1..frame.end) {
            for bit in 0..8 {
                let mut bytes = image.bytes.clone();
                bytes[at] ^= 1 << bit;
                let blocks: Vec<_> = read(&bytes).blocks().map(|block| block.data.to_vec()).collect();
                assert!(blocks.iter().eq(tape.iter().flatten()), "{variant:?} {at} {bit}");
            }
        }
    }
}

#[test]
fn damage_that_runs_from_a_header_into_the_data_is_not_called_repaired() {
    for (variant, noisy) in [(Simh, true), (Simh, false), (Aws, true), (Aws, false)] {
        let mut image = variant.image(&TAPE);
        let start = image.frames[5].start;
        let damage = if noisy { Random(12).noise(200) } else { vec![0; 200] };
        image.bytes[start..start + 200].copy_from_slice(&damage);
        let read = read(&image.bytes);
        read.assert_is(&without(&TAPE, 5..6), &[("framing-lost", image.frames[5].clone())]);
        assert_eq!(read.with(Condition::Fragment), [&image.bytes[image.data[5].clone()]]);
    }
}

#[test]
fn zeroed_blocks_are_not_tape_marks() {
    let image = Simh.image(&TAPE);
    let zeroed = image.frames[4].start..image.frames[7].start;
    let read = image.read_filled(zeroed.clone(), 0);
    read.assert_is(&without(&TAPE, 4..7), &[("zeroed", zeroed)]);
    assert_eq!(read.blocks().position(|block| block.after_gap), Some(3));
}

#[test]
fn one_zeroed_card_is_not_22_tape_marks() {
    let image = Simh.image(&Random(13).tape(&[80; 20]));
    assert_eq!(image.read_filled(880..968, 0).findings(), [("zeroed", 880..968)]);
}

#[test]
fn zeros_from_any_frame_to_the_end_are_never_passed_in_silence() {
    let tape = Random(27).tape(&[300, 0, 528, 14, 0, 0, 202, 90, 0, 40, 18, 0, 0]);
    for variant in [Simh, Tpc] {
        let image = variant.image(&tape);
        for first in [2, 3, 6, 7, 9, 10] {
            let (mut bytes, zeroed) = (image.bytes.clone(), image.frames[first].start..image.bytes.len());
            bytes[zeroed.clone()].fill(0);
            let read = read_as(&bytes, Some(variant.container()));
            let findings = read.findings();
            let [(kind, span)] = &findings[..] else { panic!("{variant:?} {first}: {findings:?}") };
            // Zeros that are no whole number of tape marks cannot be tape marks.
            let is_ragged = variant == Simh && zeroed.len() % 4 != 0;
            assert_eq!(*kind, if is_ragged { "zeroed" } else { "long-mark-run" }, "{variant:?} {first}");
            assert!(span.start <= zeroed.start && span.end == zeroed.end, "{variant:?} {first}: {span:?}");
            assert!(read.good().iter().flatten().eq(tape[..first].iter().flatten()), "{variant:?} {first}");
        }
    }
}

#[test]
fn a_cut_block_keeps_what_is_left_of_it() {
    for variant in REDUNDANT.into_iter().chain([Chunked(256), Tpc]) {
        let image = variant.image(&TAPE);
        let cut = image.data[8].start + 700;
        let read = read(&image.bytes[..cut]);
        read.assert_is(&TAPE[..8], &[("truncated", image.frames[8].start..cut)]);
        let kept = read.with(Condition::Cut).concat();
        assert!(kept.len() > 600 && TAPE[8].as_ref().unwrap().starts_with(&kept), "{variant:?}");
    }
}

#[test]
fn an_image_cut_in_its_first_block_is_still_an_image() {
    for variant in [Simh, Aws] {
        let read = read(&variant.image(&Random(14).tape(&[8000])).bytes[..3000]);
        assert_eq!((read.container, read.findings()), (variant.container(), vec![("truncated", 0..3000)]));
    }
}

#[test]
fn a_short_first_block_before_damage_keeps_its_bounds() {
    let tape = Random(23).tape(&[0, 0, 14, 0]);
    let source = [Simh.image(&tape).bytes, Random(24).noise(500)].concat();
    let read = read_as(&source, Some(Container::Tap));
    assert!(read.blocks().any(|block| Some(block.data.to_vec()) == tape[2]));
}

#[test]
fn zeros_from_a_trailer_to_a_later_frame_are_not_tape_marks() {
    let image = Simh.image(&TAPE);
    let read = image.read_filled(image.frames[9].end - 4..image.frames[12].start, 0);
    assert!(read.good() == without(&TAPE, 9..12));
}

#[test]
fn a_lost_start_does_not_hide_the_container() {
    for variant in REDUNDANT.into_iter().chain([Chunked(512)]) {
        let image = variant.image(&TAPE);
        let lost = image.data[3].start + 100;
        let read = read(&image.bytes[lost..]);
        assert_eq!(read.container, variant.container());
        read.assert_is(&TAPE[4..], &[("lost-start", 0..image.frames[4].start - lost)]);
    }
}

#[test]
fn an_image_that_is_mostly_ruined_is_still_an_image() {
    let mut image = Simh.image(&Random(25).tape(&[80; 280])).bytes;
    image[3000..23_000].fill(0);
    let read = read(&image[10..]);
    assert_eq!((read.container, read.good().len()), (Container::Tap, 33 + 18));
}

#[test]
fn noise_between_a_header_and_its_compressed_data_adds_no_block() {
    let image = Zlib.image(&TAPE);
    let (head, tail) = image.bytes.split_at(image.data[5].start);
    let read = read(&[head, &Random(26).noise(3000), tail].concat());
    assert!(read.good() == *TAPE && read.with(Condition::Bad).is_empty());
}

#[test]
fn whole_blocks_missing_from_aws_are_noticed() {
    let image = Aws.image(&TAPE);
    assert_eq!(read(&image.bytes[image.frames[4].start..]).findings(), [("lost-start", 0..0)]);
    let (from, to) = (image.frames[3].start, image.frames[5].start);
    let source = [&image.bytes[..from], &image.bytes[to..]].concat();
    assert_eq!(read(&source).findings(), [("framing-lost", from..from)]);
}

#[test]
fn an_older_recording_behind_the_end_is_told_apart() {
    let old = Random(15).tape(&[500; 12]);
    // The second ends where a block of the older one starts, and its tape marks lie over that header.
    for new in [Random(16).tape(&[80, 700, 0, 0]), Random(16).tape(&[500, 500, 0, 0])] {
        for variant in [Simh, Aws] {
            let (mut image, written) = (variant.image(&old), variant.image(&new).bytes);
            image.bytes[..written.len()].copy_from_slice(&written);
            let first = image.frames.iter().position(|frame| frame.start >= written.len()).unwrap();
            let remains = written.len()..image.frames[first].start;
            read(&image.bytes).assert_is(&[&new, &old[first..]].concat(), &[("old-recording", remains)]);
        }
    }
}

#[test]
fn an_image_stored_on_the_tape_is_not_taken_for_the_tape() {
    for variant in [Simh, Aws] {
        let inner = variant.image(&Random(17).tape(&[[100, 100, 100, 0]; 100].concat())).bytes;
        let tape: Vec<Object> = inner.chunks(3000).map(|block| Some(block.to_vec())).chain([None]).collect();
        let image = variant.image(&tape);
        let header = image.frames[4].start;
        for (damage, lost) in [(header..header + 4, 4..4), (header - 500..header + 3500, 3..6)] {
            assert!(image.read_filled(damage, 0x55).good() == without(&tape, lost), "{variant:?}");
        }
    }
}

#[test]
fn the_head_of_one_card_and_the_tail_of_another_are_not_a_card() {
    let tape = Random(18).tape(&[80; 30]);
    let mut bytes = Simh.image(&tape).bytes;
    // The header of card 13 now stands where card 10's trailer should.
    bytes.drain(920..920 + 2 * 88 + 4);
    read(&bytes).assert_is(&without(&tape, 10..13), &[("framing-lost", 880..964)]);
}

#[test]
fn a_compressed_block_that_lost_a_byte_is_bad_and_the_next_is_found() {
    for variant in [Zlib, Bzip2] {
        let mut image = variant.image(&TAPE);
        image.bytes.remove(image.data[5].start + 600);
        let read = read(&image.bytes);
        assert_eq!(read.findings(), [("block-corrupt", image.frames[5].start..image.frames[5].end - 1)]);
        assert!(read.good() == without(&TAPE, 5..6) && read.with(Condition::Bad).len() == 1);
    }
}

#[test]
fn ones_in_the_place_of_blocks_are_not_the_end_of_the_medium() {
    let image = Simh.image(&TAPE);
    for (first, length) in [(3, 5000), (5, 3000)] {
        let read = image.read_filled(image.frames[first].start..image.frames[first].start + length, 0xFF);
        assert!(read.good() == without(&TAPE, first..first + length.div_ceil(2010)));
    }
}

#[test]
fn a_fault_of_megabytes_is_crossed() {
    let image = Simh.image(&TAPE);
    let (head, tail) = image.bytes.split_at(image.frames[5].start);
    let noise = Random(19).noise(2_500_000);
    let source = [head, &noise, tail].concat();
    let read = read(&source);
    assert!(read.good() == *TAPE && read.with(Condition::Fragment).concat() == noise);
    read.assert_accounts_for(&source);
}

#[test]
fn tpc_resumes_at_a_run_of_blocks_of_one_size() {
    let tape = Random(20).tape(&[vec![800; 60], vec![0, 0]].concat());
    let image = Tpc.image(&tape);
    let at = image.data[20].start + 100;
    for (removed, put) in [(511, vec![]), (0, Random(21).noise(333)), (3000, vec![0; 3000])] {
        let source = [&image.bytes[..at], &put, &image.bytes[at + removed..]].concat();
        let read = read(&source);
        let lost = 20..21 + (100 + removed) / 802;
        assert!(read.good() == without(&tape, lost), "{removed}: {:?}", read.findings());
        read.assert_accounts_for(&source);
    }
}

#[test]
fn noise_in_p7b_is_not_many_small_blocks() {
    let mut image = p7b_cards(40);
    image[850..1350].copy_from_slice(&Random(22).noise(500));
    let read = read_as(&image, None);
    assert_eq!((read.container, read.good().len()), (Container::P7b, 40 - 7), "{:?}", read.findings());
    read.assert_accounts_for(&image);
}

#[test]
fn zeros_that_join_two_p7b_blocks_of_even_parity_do_not_make_a_good_one() {
    let mut image = p7b_cards(40);
    image[850..1000].fill(0);
    let read = read(&image);
    assert_eq!((read.findings(), read.good().len()), (vec![("zeroed", 10 * 81..13 * 81)], 40 - 3));
}
