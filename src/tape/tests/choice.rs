//! Which container a source is taken for, and on what basis.

use super::Variant::{self, *};
use super::{Random, p7b_cards, read};
use crate::model::Basis::{Guessed, Proved};
use crate::tape::Container;

const FRAMED: [Variant; 4] = [Simh, BigEndian, Aws, FakeTape];

#[test]
fn a_decoy_at_the_start_gives_way_to_the_chain_behind_it() {
    let mut random = Random(30);
    let tape = random.tape(&[vec![700; 30], vec![0, 0]].concat());
    let p7b = p7b_cards(300);
    for first in FRAMED.into_iter().chain([Tpc]) {
        // One block is a sound start in any of them but TPC, which takes several.
        let lengths = if first == Tpc { &[90, 0, 90, 90, 90, 90, 90][..] } else { &[1091, 0] };
        let decoy = [first.image(&random.tape(lengths)).bytes, random.noise(300)].concat();
        assert_eq!(read(&decoy).container, first.container(), "{first:?} alone");
        for variant in FRAMED.into_iter().filter(|&variant| variant != first) {
            let read = read(&[&decoy[..], &variant.image(&tape).bytes].concat());
            assert_eq!((read.container, read.basis), (variant.container(), Proved), "{first:?} {variant:?}");
            assert!(read.good().ends_with(&tape), "{first:?} {variant:?}");
        }
        assert_eq!(read(&[&decoy[..], &p7b].concat()).container, Container::P7b, "{first:?}");
    }
}

#[test]
fn an_image_in_the_blocks_of_another_does_not_choose_the_container() {
    for (outer, inner) in [(Simh, Aws), (Aws, Simh), (FakeTape, BigEndian), (Simh, Tpc)] {
        let stored = inner.image(&Random(31).tape(&[[100, 100, 100, 0]; 100].concat())).bytes;
        let tape: Vec<_> = stored.chunks(3000).map(|block| Some(block.to_vec())).chain([None]).collect();
        let mut image = outer.image(&tape);
        // Without its first header, the source starts with the inner image.
        let headless = read(&image.bytes[image.data[0].start..]);
        assert!(headless.good().ends_with(&tape[1..]), "{outer:?} {inner:?}");
        image.frames.iter().skip(2).step_by(3).for_each(|frame| image.bytes[frame.start..][..4].fill(0x55));
        assert_eq!(read(&image.bytes).container, outer.container(), "{outer:?} {inner:?}");
    }
}

#[test]
fn a_table_that_reads_as_tiny_blocks_is_a_file_unless_that_is_most_of_it() {
    let mut random = Random(32);
    let table = Simh.image(&random.tape(&[4; 60])).bytes;
    for (before, after) in [(0, 3000), (20_000, 3000), (20_000, 0)] {
        let read = read(&[random.noise(before), table.clone(), random.noise(after)].concat());
        assert_eq!((read.container, read.basis, read.findings()), (Container::File, Guessed, vec![]));
    }
    assert_eq!(read(&table[..table.len() - 5]).good().len(), 59);
}

#[test]
fn one_small_block_is_an_image_but_proves_little() {
    // The last block of an AWS image has no second length.
    for (variant, length, basis) in [(Simh, 2, Guessed), (Simh, 80, Proved), (Aws, 80, Guessed)] {
        let tape = Random(33).tape(&[length]);
        let read = read(&variant.image(&tape).bytes);
        assert_eq!((read.container, read.basis, read.good()), (variant.container(), basis, tape));
    }
}
