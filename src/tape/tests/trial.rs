//! Damage at random: every untouched block comes back, none is invented, and every byte is accounted for.

use std::collections::HashSet;
use std::ops::Range;

use proptest::prelude::*;
use strum::VariantArray;

use super::Variant::{self, *};
use super::{Image, Object, Random, read, read_as, seeded};
use crate::tape::{Condition, Container};

const VARIANTS: [Variant; 7] = [Simh, BigEndian, E11, Aws, Chunked(1024), Zlib, FakeTape];

/// Bytes taken out of an image, and what is put in their place.
#[derive(Debug)]
struct Edit {
    removed: Range<usize>,
    put: Vec<u8>,
}

fn any_tape(random: &mut Random, files: usize) -> Vec<Object> {
    let (mut tape, kind) = (Vec::new(), random.within(0..4));
    for _ in 0..files {
        match kind {
            0 => tape.extend(random.tape(&[80, 80, 0, 3001, 3001, 3001, 3001, 3001, 1200, 0, 80, 80])),
            1 => tape.extend(random.tape(&[80; 150])),
            _ => tape.extend((0..10).map(|_| {
                let length = random.within(18..4000);
                Some(if kind == 2 { random.sparse(length) } else { random.noise(length) })
            })),
        }
        tape.push(None);
    }
    tape.push(None);
    tape
}

/// One fault that lies within `room`.
fn any_edit(random: &mut Random, image: &Image, room: Range<usize>) -> Edit {
    let at = random.within(room.clone());
    let longest = random.pick(&[3, 30, 600, 6000]);
    let length = random.within(1..longest).min(room.end - at);
    // A shift that puts one length in the place of its equal leaves no trace, and a few zeros are
    // just like tape marks.
    let nearby =
        image.frames.iter().filter(|frame| frame.end + 2000 > at && frame.start < at + length + 2000);
    let is_traceless = nearby.map(Range::len).any(|size| size > 12 && [0, 4].contains(&(length % size)));
    if is_traceless || (5..20).contains(&length) {
        return any_edit(random, image, room);
    }
    let index = image.frames.partition_point(|frame| frame.end <= at);
    let header = image.frames[index].start..image.data[index].start;
    let has_header = header.start >= room.start && header.end <= room.end;
    let (removed, put) = match random.within(0..7) {
        0 if has_header => (header.clone(), random.noise(header.len())),
        1 if has_header => (header.clone(), vec![0; header.len()]),
        2 => (at..at + length, vec![0; length]),
        3 => (at..at + length, random.noise(length)),
        4 => (at..at, random.noise(length)),
        _ => (at..at + length, Vec::new()),
    };
    Edit { removed, put }
}

fn check(variant: Variant, tape: &[Object], image: &Image, edits: &[Edit]) -> Result<(), TestCaseError> {
    let (mut source, mut overwritten) = (image.bytes.clone(), image.bytes.clone());
    for Edit { removed, put } in edits.iter().rev() {
        source.splice(removed.clone(), put.iter().copied());
        if removed.len() == put.len() {
            overwritten[removed.clone()].copy_from_slice(put);
        }
    }
    let read = read(&source);
    read.assert_accounts_for(&source);
    let near = |at: usize| {
        let next = edits.partition_point(|edit| edit.removed.start < at);
        let around = edits.iter().skip(next.saturating_sub(1)).take(2);
        let around: Vec<_> = around.map(|edit| (&edit.removed, edit.put.len())).collect();
        format!("{variant:?}, between {around:?}")
    };

    let is_hit = |frame: &Range<usize>| {
        edits.iter().any(|edit| frame.start < edit.removed.end && edit.removed.start < frame.end)
    };
    let mut returned = read.blocks();
    for (object, frame) in tape.iter().zip(&image.frames).filter(|(_, frame)| !is_hit(frame)) {
        let is_back = object.as_ref().is_none_or(|block| returned.any(|other| other.data == block[..]));
        prop_assert!(is_back, "the block at {frame:?} is lost: {}", near(frame.start));
    }

    // Bytes overwritten within a stored block leave no trace in its framing.
    let mut held: HashSet<Vec<u8>> = tape.iter().flatten().cloned().collect();
    let chunk = if let Chunked(size) = variant { size } else { usize::MAX - 6 };
    let stored = |data: &Range<usize>| {
        let chunks = overwritten[data.clone()].chunks(chunk + 6);
        chunks.flat_map(|bytes| bytes.iter().take(chunk)).copied().collect()
    };
    held.extend(image.data.iter().map(stored));
    for block in read.blocks().filter(|block| block.condition == Condition::Good) {
        let at = block.span.offset as usize;
        prop_assert!(held.contains(&block.data[..]), "the block at {at} is invented: {}", near(at));
    }
    let marks = |objects: &[Object]| objects.iter().filter(|object| object.is_none()).count();
    prop_assert!(marks(&read.good()) <= marks(tape), "a tape mark is invented: {variant:?}");
    Ok(())
}

fn many_faults(seed: u64, files: usize) -> Result<(), TestCaseError> {
    let mut random = Random(seed);
    let (variant, tape) = (random.pick(&VARIANTS), any_tape(&mut random, files));
    let image = variant.image(&tape);
    // Two faults in one block can undo each other's traces, so at least two frames lie between them.
    let rooms = image.frames.chunks_exact(7).skip(1).map(|frames| frames[0].start..frames[4].end);
    let edits: Vec<Edit> = rooms.map(|room| any_edit(&mut random, &image, room)).collect();
    check(variant, &tape, &image, &edits)
}

#[test]
fn hundreds_of_faults_in_one_image() {
    many_faults(1991, 160).unwrap();
}

proptest! {
    #![proptest_config(seeded(1991, 48))]

    #[test]
    fn one_fault_costs_only_what_it_touches(seed: u64) {
        let mut random = Random(seed);
        let (variant, tape) = (random.pick(&VARIANTS), any_tape(&mut random, 3));
        let image = variant.image(&tape);
        let size = image.bytes.len();
        let edit = match random.within(0..8) {
            0 => Edit { removed: random.within(size / 4..size)..size, put: Vec::new() },
            1 => Edit { removed: 0..random.within(1..size / 2), put: Vec::new() },
            _ => any_edit(&mut random, &image, 0..size),
        };
        check(variant, &tape, &image, &[edit])?;
    }

    #[test]
    fn faults_near_one_another_cost_only_what_they_touch(seed: u64) {
        many_faults(seed, 4)?;
    }

    /// Pieces of images of every kind, thrown together.
    #[test]
    fn any_bytes_are_accounted_for_in_any_container(seed: u64) {
        let mut random = Random(seed);
        let mut source = Vec::new();
        for _ in 0..random.within(1..12) {
            let length = random.within(1..600);
            let lengths: Vec<usize> = (0..8).map(|_| random.pick(&[0, 0, 1, 5, 80, 80, 300])).collect();
            let variant = random.pick(&[Simh, E11, Chunked(64), Zlib, FakeTape, Tpc]);
            let image = variant.image(&random.tape(&lengths)).bytes;
            source.extend(match random.within(0..8) {
                0 => random.sparse(length),
                1 => random.noise(length),
                2 => vec![random.pick(&[0, 0xFF, 0x8F]); length],
                3 => image[random.within(0..image.len())..].to_vec(),
                4 => image[..random.within(0..image.len())].to_vec(),
                _ => image,
            });
        }
        for &container in Container::VARIANTS {
            read_as(&source, Some(container)).assert_accounts_for(&source);
        }
        read(&source).assert_accounts_for(&source);
    }
}
