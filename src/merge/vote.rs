//! Chooses among the copies of one block.

use std::io;

use serde::Serialize;

use super::entry::EntryKind;
use super::lockstep::Lockstep;
use super::set::ReadSet;

/// Why a block was written as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    /// The good copies are the same.
    Good,
    /// Good copies differ, and most have these bytes.
    Majority,
    /// Good copies tie, but this one lies clear of damage, or a bad copy has the same bytes.
    Cleaner,
    /// Good copies differ, and none prevails. It is marked bad.
    Disputed,
    /// No copy is good.
    Bad,
    /// No read spans this place. What is written is fragments, or an empty bad block.
    Gap,
}

impl Reason {
    pub fn is_sound(self) -> bool {
        matches!(self, Self::Good | Self::Majority | Self::Cleaner)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub basis: Reason,
    /// The read with the best copy, and all whose bytes are taken.
    pub read: usize,
    pub from: ReadSet,
    /// The reads whose good copies lost.
    pub outvoted: ReadSet,
}

/// None where there are no copies.
pub fn choose(walk: &Lockstep, copies: ReadSet) -> Option<Choice> {
    let good = copies & walk.those(|head| head.entry.kind != EntryKind::Bad);
    let entry = |read: usize| &walk.heads[read].entry;
    let same_as = |read: usize| copies & walk.those(|head| head.entry.is_same_as(entry(read)));
    if let Some(read) = good.first().filter(|&first| (good - same_as(first)).is_empty()) {
        return Some(Choice { basis: Reason::Good, read, from: good, outvoted: ReadSet::EMPTY });
    }
    let clean = good & walk.those(|head| !head.entry.doubtful);
    let backing = |read: usize| {
        let same = same_as(read);
        ((same & good).len(), (same & clean).len(), same.len())
    };
    let candidates = if good.is_empty() { copies } else { good };
    let strength = |&read: &usize| (backing(read), entry(read).length, std::cmp::Reverse(read));
    let best = candidates.max_by_key(strength)?;
    let basis = match (good - same_as(best)).map(backing).max() {
        None => Reason::Bad,
        Some(rival) if rival.0 < backing(best).0 => Reason::Majority,
        Some(rival) if rival < backing(best) => Reason::Cleaner,
        Some(_) => Reason::Disputed,
    };
    if basis.is_sound() {
        let from = same_as(best) & good;
        return Some(Choice { basis, read: best, from, outvoted: good - from });
    }
    let as_long = copies & walk.those(|head| head.entry.length == entry(best).length);
    let from = if as_long.len() > 2 { as_long } else { ReadSet::of(best) };
    Some(Choice { basis, read: best, from, outvoted: ReadSet::EMPTY })
}

/// Fills `bytes` with what was chosen. Of copies that differ, each byte is the one that most have.
pub fn load(walk: &mut Lockstep, choice: Choice, bytes: &mut Vec<u8>) -> io::Result<()> {
    const PIECE: usize = 64 << 10;
    let length = walk.heads[choice.read].entry.length as usize;
    if choice.basis.is_sound() || choice.from.len() == 1 {
        return walk.reads[choice.read].load(walk.heads[choice.read].entry.spooled, length, bytes);
    }
    bytes.clear();
    let mut pieces = vec![Vec::new(); choice.from.len() as usize];
    for start in (0..length).step_by(PIECE) {
        for (read, piece) in choice.from.zip(&mut pieces) {
            let spooled = walk.heads[read].entry.spooled + start as u64;
            walk.reads[read].load(spooled, PIECE.min(length - start), piece)?;
        }
        bytes.extend((0..pieces[0].len()).filter_map(|index| {
            let column = || pieces.iter().map(|piece| piece[index]);
            column().rev().max_by_key(|&byte| column().filter(|&other| other == byte).count())
        }));
    }
    Ok(())
}
