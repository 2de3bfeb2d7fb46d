//! Whether reads are of one reel.

use anyhow::{Result, bail};

use super::entry::{EntryKind, IndexEntry};
use super::read::Read;

/// What two reads have in common, and where they contradict each other.
#[derive(Clone, Copy, Debug, Default)]
pub struct Agreement {
    shared_bytes: u64,
    /// Without labels, which are the same on all the reels of some recorders.
    shared_blocks: u64,
    /// Good blocks that differ in part, as a misread one does.
    near_blocks: u64,
    /// The bytes in good blocks that differ altogether.
    differing_bytes: u64,
}

impl Agreement {
    #[inline]
    pub fn shares(&mut self, one: &IndexEntry, other: &IndexEntry) {
        self.shared_bytes += u64::from(one.length);
        self.shared_blocks += u64::from(one.is_block() && !one.is_label && !other.is_label);
    }

    pub fn differs(&mut self, one: &IndexEntry, other: &IndexEntry) {
        let is_sure = |entry: &IndexEntry| entry.kind == EntryKind::Good && !entry.doubtful;
        if !is_sure(one) || !is_sure(other) || one.is_same_as(other) {
            return;
        }
        if one.resembles(other) {
            self.near_blocks += 1;
        } else {
            self.differing_bytes += u64::from(one.length.min(other.length));
        }
    }

    /// Three reads, each misread in its own third, still make a whole tape, and then any two of them
    /// differ in twice as much as they share.
    fn shows_one_reel(&self, reads: usize) -> bool {
        let tolerance = if reads > 2 { 2 } else { 1 };
        self.shared_bytes > 0
            && self.differing_bytes <= tolerance * self.shared_bytes
            && self.near_blocks <= 2 + 4 * self.shared_blocks
    }
}

/// Refuses reads whose labels name different reels. A name that is misread in one label is still
/// right in the other.
pub fn check_names(reads: &[Read]) -> Result<()> {
    let named = || reads.iter().filter(|read| read.names.len() > 1);
    let differ = |(one, other): &(&Read, &Read)| !one.names.iter().any(|name| other.names.contains(name));
    let mut pairs = named().flat_map(|one| named().map(move |other| (one, other)));
    let Some((one, other)) = pairs.find(differ) else { return Ok(()) };
    let reason = format!("their labels name the volumes {:?} and {:?}", one.names[0], other.names[0]);
    refuse([one, other], &reason)
}

/// Refuses a read that agrees with no other, directly or through a third. One without a good block
/// can show nothing, and can do no harm.
pub fn check_content(reads: &[Read], agreement: impl Fn(usize, usize) -> Agreement) -> Result<()> {
    let mut apart: Vec<usize> = (0..reads.len()).filter(|&read| reads[read].share.good_blocks > 0).collect();
    let mut joined: Vec<usize> = apart.drain(..apart.len().min(1)).collect();
    let agrees = |one: usize, other: usize| agreement(one, other).shows_one_reel(reads.len());
    while let Some(place) = apart.iter().position(|&read| joined.iter().any(|&other| agrees(read, other))) {
        joined.push(apart.remove(place));
    }
    let (Some(&one), Some(&other)) = (joined.first(), apart.first()) else { return Ok(()) };
    let reason = match agreement(one, other).shared_bytes {
        0 => "they have no block in common",
        _ => "they differ in more than they share",
    };
    refuse([&reads[one], &reads[other]], reason)
}

fn refuse(reads: [&Read; 2], reason: &str) -> Result<()> {
    let [one, other] = reads.map(|read| read.share.source.display());
    bail!("{one} and {other} are reads of different reels: {reason}")
}
