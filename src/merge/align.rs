//! Finds what two reads have in common, in order.
//!
//! This is the patience method of comparing texts: what stands once in each read anchors them, and
//! the stretches between anchors are compared in the same way. Only a sample of a long stretch is
//! looked up, so a gap of any length takes no more memory than a short one.

use std::collections::HashMap;
use std::io;
use std::path::Path;

use super::entry::{EntryKind, IndexEntry};
use super::read::Read;
use super::same_reel::Agreement;
use super::table::Table;

/// About how many places of a stretch are tried as anchors.
const SAMPLE: u64 = 1 << 16;
/// So many at each end are always tried, as reads may overlap by only a little.
const EDGE: u64 = 256;
/// Where no block stands just once, a sequence of this many may.
const ANCHOR_LENGTHS: [u64; 2] = [1, 16];
const DEEPEST: u32 = 8;

/// A place in each of the two reads.
type Indexes = [u64; 2];

/// Whether two entries that differ may still stand at the same place of the reel.
type Excuse = fn(&IndexEntry, &IndexEntry) -> bool;

/// Entries that are the same in both reads. The last match is empty, and stands at their ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct Match {
    pub start: Indexes,
    pub length: u64,
    /// How many gaps each read has had at `start`.
    pub gaps: [u64; 2],
}

impl Match {
    pub const WORDS: usize = 5;

    fn to_row(self) -> [u64; Self::WORDS] {
        [self.start[0], self.start[1], self.length, self.gaps[0], self.gaps[1]]
    }

    pub fn from_row([one, other, length, gaps @ ..]: [u64; Self::WORDS]) -> Self {
        Self { start: [one, other], length, gaps }
    }

    fn end(&self) -> Indexes {
        forward(self.start, self.length)
    }
}

pub fn align(reads: [&mut Read; 2], folder: &Path) -> io::Result<(Table<{ Match::WORDS }>, Agreement)> {
    let ends = [reads[0].len(), reads[1].len()];
    let (matches, open, agreement) = (Table::new(folder)?, Match::default(), Agreement::default());
    let mut aligner = Aligner { reads, ends, matches, open, agreement };
    aligner.stretch([0, 0], ends, 0)?;
    aligner.begin_match(ends)?;
    aligner.matches.push(aligner.open.to_row())?;
    Ok((aligner.matches, aligner.agreement))
}

fn forward(places: Indexes, by: u64) -> Indexes {
    places.map(|place| place + by)
}

fn back(places: Indexes, by: u64) -> Indexes {
    places.map(|place| place - by)
}

/// The length of the shorter side.
fn shorter(from: Indexes, to: Indexes) -> u64 {
    (to[0] - from[0]).min(to[1] - from[1])
}

struct Aligner<'a> {
    reads: [&'a mut Read; 2],
    ends: Indexes,
    matches: Table<{ Match::WORDS }>,
    /// The match that may still grow.
    open: Match,
    agreement: Agreement,
}

#[derive(Clone, Copy, Default)]
enum Seen {
    #[default]
    Never,
    Once(u64),
    Often,
}

impl Aligner<'_> {
    #[inline]
    fn entries(&mut self, places: Indexes) -> io::Result<[IndexEntry; 2]> {
        Ok([self.reads[0].entry(places[0])?, self.reads[1].entry(places[1])?])
    }

    fn stretch(&mut self, from: Indexes, to: Indexes, depth: u32) -> io::Result<()> {
        let mut from = self.common_start(from, to, |_, _| false)?;
        let tail = self.common_end(from, to)?;
        let to = back(to, tail);
        let anchors = if depth < DEEPEST { self.anchors(from, to)? } else { Vec::new() };
        for &anchor in &anchors {
            self.stretch(from, anchor, depth + 1)?;
            self.pair(anchor)?;
            from = forward(anchor, 1);
        }
        if anchors.is_empty() {
            self.common_start(from, to, IndexEntry::may_be_copy_of)?;
        } else {
            self.stretch(from, to, depth + 1)?;
        }
        (0..tail).try_for_each(|by| self.pair(forward(to, by)))
    }

    /// Matches as far as the reads keep in step, and gives the place after the last match. Entries that
    /// differ end it, unless they are `excused`.
    fn common_start(&mut self, from: Indexes, to: Indexes, excused: Excuse) -> io::Result<Indexes> {
        let mut matched = from;
        for places in (0..shorter(from, to)).map(|by| forward(from, by)) {
            let [one, other] = self.entries(places)?;
            if one.gap || other.gap || !one.is_same_as(&other) && !excused(&one, &other) {
                break;
            }
            if one.is_same_as(&other) {
                self.record(places, &one, &other)?;
                matched = forward(places, 1);
            }
        }
        Ok(matched)
    }

    /// How many entries before `to` are the same. Reads that merely stop need not stop at one place.
    fn common_end(&mut self, from: Indexes, to: Indexes) -> io::Result<u64> {
        let mut length = 0;
        while length < shorter(from, to) {
            let after = self.entries(back(to, length))?;
            let [one, other] = self.entries(back(to, length + 1))?;
            let stops = length == 0 && to == self.ends && one.kind != EntryKind::Mark;
            if stops || after.iter().any(|entry| entry.gap) || !one.is_same_as(&other) {
                break;
            }
            length += 1;
        }
        Ok(length)
    }

    fn anchors(&mut self, from: Indexes, to: Indexes) -> io::Result<Vec<Indexes>> {
        for length in ANCHOR_LENGTHS.into_iter().filter(|&length| length <= shorter(from, to)) {
            let anchors = self.unique(from, back(to, length - 1), length)?;
            if !anchors.is_empty() {
                return Ok(longest_chain(anchors));
            }
        }
        Ok(Vec::new())
    }

    /// The places at which a sequence of `length` entries starts that each side has just once.
    fn unique(&mut self, from: Indexes, to: Indexes, length: u64) -> io::Result<Vec<Indexes>> {
        let first = usize::from(to[1] - from[1] < to[0] - from[0]);
        let (start, end) = (from[first], to[first]);
        let sparseness = (end - start).div_ceil(SAMPLE).next_power_of_two() - 1;
        let mut seen: HashMap<u64, [Seen; 2]> = HashMap::new();
        if sparseness > 0 {
            for edge in [start..start + EDGE, end - EDGE..end] {
                sequences(self.reads[first], edge, length, |key, _| _ = seen.entry(key).or_default())?;
            }
        }
        for side in [first, 1 - first] {
            sequences(self.reads[side], from[side]..to[side], length, |key, place| {
                let is_sampled = side == first && key & sparseness == 0 && (seen.len() as u64) < 2 * SAMPLE;
                let seen = if is_sampled { Some(seen.entry(key).or_default()) } else { seen.get_mut(&key) };
                if let Some(seen) = seen {
                    seen[side] = match (seen[side], place) {
                        (Seen::Never, Some(place)) => Seen::Once(place),
                        _ => Seen::Often,
                    };
                }
            })?;
        }
        let once = |seen: [Seen; 2]| {
            if let [Seen::Once(one), Seen::Once(other)] = seen { Some([one, other]) } else { None }
        };
        Ok(seen.into_values().filter_map(once).collect())
    }

    fn pair(&mut self, places: Indexes) -> io::Result<()> {
        self.entries(places).and_then(|[one, other]| self.record(places, &one, &other))
    }

    #[inline]
    fn record(&mut self, places: Indexes, one: &IndexEntry, other: &IndexEntry) -> io::Result<()> {
        if self.open.end() != places || self.open.length == 0 {
            self.begin_match(places)?;
        }
        self.open.length += 1;
        self.agreement.shares(one, other);
        Ok(())
    }

    fn begin_match(&mut self, start: Indexes) -> io::Result<()> {
        self.weigh_differences(self.open.end(), start)?;
        if self.open.length > 0 {
            self.matches.push(self.open.to_row())?;
        }
        self.open = Match { start, length: 0, gaps: self.entries(start)?.map(|entry| entry.gaps) };
        Ok(())
    }

    /// Counts against the agreement the unmatched entries that face each other, as far as the first gap
    /// from either end.
    fn weigh_differences(&mut self, from: Indexes, to: Indexes) -> io::Result<()> {
        let (length, mut weighed) = (shorter(from, to), 0);
        while weighed < length {
            let [one, other] = self.entries(forward(from, weighed))?;
            if one.gap || other.gap {
                break;
            }
            self.agreement.differs(&one, &other);
            weighed += 1;
        }
        for by in 0..length - weighed {
            if self.entries(back(to, by))?.iter().any(|entry| entry.gap) {
                break;
            }
            let [one, other] = self.entries(back(to, by + 1))?;
            self.agreement.differs(&one, &other);
        }
        Ok(())
    }
}

/// Visits the hash of the `length` entries from each place that holds a good block. One that
/// recurs may stand just once in a short stretch by chance, so by itself it is given no place.
fn sequences(
    read: &mut Read,
    places: std::ops::Range<u64>,
    length: u64,
    mut visit: impl FnMut(u64, Option<u64>),
) -> io::Result<()> {
    const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
    let oldest_weight = MULTIPLIER.wrapping_pow(length as u32 - 1);
    let mut window = std::collections::VecDeque::with_capacity(length as usize);
    let mut hash = 0u64;
    for place in places.start..places.end + length - 1 {
        let entry = read.entry(place)?;
        hash = hash.wrapping_mul(MULTIPLIER).wrapping_add(entry.key);
        window.push_back(entry);
        if window.len() as u64 == length
            && let Some(oldest) = window.pop_front()
        {
            if oldest.kind == EntryKind::Good {
                visit(hash, (length > 1 || !oldest.recurs).then_some(place + 1 - length));
            }
            hash = hash.wrapping_sub(oldest.key.wrapping_mul(oldest_weight));
        }
    }
    Ok(())
}

/// The most anchors that stand in the same order in both reads.
fn longest_chain(mut anchors: Vec<Indexes>) -> Vec<Indexes> {
    anchors.sort_unstable();
    let mut tails: Vec<usize> = Vec::new();
    let mut before = Vec::with_capacity(anchors.len());
    for (index, anchor) in anchors.iter().enumerate() {
        let length = tails.partition_point(|&tail| anchors[tail][1] < anchor[1]);
        before.push(length.checked_sub(1).map(|shorter| tails[shorter]));
        match tails.get_mut(length) {
            Some(tail) => *tail = index,
            None => tails.push(index),
        }
    }
    let chain = std::iter::successors(tails.last().copied(), |&index| before[index]);
    let mut chain: Vec<Indexes> = chain.map(|index| anchors[index]).collect();
    chain.reverse();
    chain
}
