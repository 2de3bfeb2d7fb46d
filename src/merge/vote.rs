//! Chooses among the copies of one block.

use std::io;

use serde::Serialize;

use super::entry::Kind;
use super::set::Set;
use super::weave::Weave;

/// Why a block was written as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Basis {
    /// The good copies are the same.
    Good,
    /// Good copies differ, and most have these bytes.
    Majority,
    /// As many good copies differ from it, but they lie next to damage or lack a bad copy's backing.
    Cleaner,
    /// Good copies differ, and none prevails. It is marked bad.
    Disputed,
    /// No copy is good.
    Bad,
    /// No read spans this place. What is written is fragments, or an empty bad block.
    Gap,
}

impl Basis {
    pub fn is_sound(self) -> bool {
        matches!(self, Self::Good | Self::Majority | Self::Cleaner)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub basis: Basis,
    /// The read with the best copy, and all whose bytes are taken.
    pub read: usize,
    pub from: Set,
    /// The reads whose good copies lost.
    pub outvoted: Set,
}

/// None where there are no copies.
pub fn choose(weave: &Weave, copies: Set) -> Option<Choice> {
    let good = copies & weave.those(|head| head.entry.kind != Kind::Bad);
    let entry = |read: usize| &weave.heads[read].entry;
    let same_as = |read: usize| copies & weave.those(|head| head.entry.is_same_as(entry(read)));
    if let Some(read) = good.first().filter(|&first| (good - same_as(first)).is_empty()) {
        return Some(Choice { basis: Basis::Good, read, from: good, outvoted: Set::EMPTY });
    }
    let clean = good & weave.those(|head| !head.entry.doubtful);
    let backing = |read: usize| {
        let same = same_as(read);
        ((same & good).len(), (same & clean).len(), same.len())
    };
    let candidates = if good.is_empty() { copies } else { good };
    let strength = |&read: &usize| (backing(read), entry(read).length, std::cmp::Reverse(read));
    let best = candidates.into_iter().max_by_key(strength)?;
    let basis = match (good - same_as(best)).into_iter().map(backing).max() {
        None => Basis::Bad,
        Some(rival) if rival.0 < backing(best).0 => Basis::Majority,
        Some(rival) if rival < backing(best) => Basis::Cleaner,
        Some(_) => Basis::Disputed,
    };
    if basis.is_sound() {
        return Some(Choice {
            basis,
            read: best,
            from: same_as(best) & good,
            outvoted: good - same_as(best),
        });
    }
    let as_long = copies & weave.those(|head| head.entry.length == entry(best).length);
    let from = if as_long.len() > 2 { as_long } else { Set::from_iter([best]) };
    Some(Choice { basis, read: best, from, outvoted: Set::EMPTY })
}

/// Fills `bytes` with what was chosen. Of copies that differ, each byte is the one that most have.
pub fn load(weave: &mut Weave, choice: Choice, bytes: &mut Vec<u8>) -> io::Result<()> {
    const PIECE: usize = 64 << 10;
    let length = weave.heads[choice.read].entry.length as usize;
    if choice.basis.is_sound() || choice.from.len() == 1 {
        return weave.reads[choice.read].load(weave.heads[choice.read].entry.spooled, length, bytes);
    }
    bytes.clear();
    let mut pieces = vec![Vec::new(); choice.from.len() as usize];
    for start in (0..length).step_by(PIECE) {
        for (read, piece) in choice.from.into_iter().zip(&mut pieces) {
            weave.reads[read].load(
                weave.heads[read].entry.spooled + start as u64,
                PIECE.min(length - start),
                piece,
            )?;
        }
        bytes.extend((0..pieces[0].len()).filter_map(|index| {
            let column = || pieces.iter().map(|piece| piece[index]);
            column().rev().max_by_key(|&byte| column().filter(|&other| other == byte).count())
        }));
    }
    Ok(())
}
