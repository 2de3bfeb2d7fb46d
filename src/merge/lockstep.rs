//! Walks all the reads together, and tells which of their next entries are copies of the next thing
//! on the reel.
//!
//! Each read has a head: its next entry. A head has to wait while another read has not yet come to the
//! entry that matches it. Of the heads that need not wait, one that follows the last place without a gap
//! is taken, together with those that are the same or can only be damaged copies of it.

use std::cmp::Reverse;
use std::io;

use super::align::Match;
use super::entry::{EntryKind, IndexEntry};
use super::read::Read;
use super::set::ReadSet;
use super::table::Table;

/// The matches of two reads, and for each read the number and value of the match that it has come to.
pub struct Matches {
    matches: Table<{ Match::WORDS }>,
    current: [(u64, Match); 2],
}

impl Matches {
    pub fn new(mut matches: Table<{ Match::WORDS }>) -> io::Result<Self> {
        let first = (0, Match::from_row(matches.get(0)?));
        Ok(Self { matches, current: [first; 2] })
    }

    /// The first match that ends beyond `place` on one side.
    fn reaching(&mut self, side: usize, place: u64) -> io::Result<Match> {
        let (number, current) = &mut self.current[side];
        while current.start[side] + current.length <= place && *number + 1 < self.matches.len() {
            *number += 1;
            *current = Match::from_row(self.matches.get(*number)?);
        }
        Ok(*current)
    }
}

/// The index of a pair of reads among all pairs, which are in the order 1-0, 2-0, 2-1, 3-0.
pub fn pair_number(one: usize, other: usize) -> usize {
    let (low, high) = (one.min(other), one.max(other));
    high * (high - 1) / 2 + low
}

/// A read's next entry.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadHead {
    pub entry: IndexEntry,
    place: u64,
    /// How many places of the reel have gone by since the read last had a copy.
    pub behind: u64,
    /// For how many places it has kept in step. One that has just rejoined may have done so too early.
    streak: u64,
    /// The entry before it was surplus.
    pub follows_surplus: bool,
}

impl ReadHead {
    /// The read says that nothing lies between the last place and this entry.
    #[inline]
    pub fn is_in_step(&self) -> bool {
        self.behind == 0 && !self.entry.gap
    }

    /// Just as many blocks have been taken from other reads as would fill the gap before it.
    pub fn is_due(&self) -> bool {
        self.entry.room > 0 && self.behind == u64::from(self.entry.room)
    }
}

/// How far one read has to go to its next match with another.
#[derive(Clone, Copy)]
struct Distance {
    entries: u64,
    /// There is no gap on the way.
    is_whole: bool,
}

pub struct Lockstep {
    pub reads: Vec<Read>,
    pub heads: Vec<ReadHead>,
    pairs: Vec<Matches>,
}

impl Lockstep {
    pub fn new(mut reads: Vec<Read>, pairs: Vec<Matches>) -> io::Result<Self> {
        let head = |read: &mut Read| Ok(ReadHead { entry: read.entry(0)?, ..ReadHead::default() });
        let heads = reads.iter_mut().map(head).collect::<io::Result<_>>()?;
        Ok(Self { reads, heads, pairs })
    }

    /// The reads whose heads pass a test.
    #[inline]
    pub fn those(&self, test: impl Fn(&ReadHead) -> bool) -> ReadSet {
        (0..self.heads.len()).filter(|&read| test(&self.heads[read])).collect()
    }

    /// The reads whose heads are copies of the next place, after one that held `last`. None at the end.
    pub fn next_copies(&mut self, last: &IndexEntry) -> io::Result<ReadSet> {
        self.catch_up(last)?;
        let live = self.those(|head| head.entry.kind != EntryKind::End);
        let Some(first) = live.first().map(|read| self.heads[read].entry) else { return Ok(live) };
        if self.those(|head| head.is_in_step() && head.entry.is_same_as(&first)) == live {
            return Ok(live);
        }
        let mut ready = ReadSet::EMPTY;
        let mut least: Option<(u64, usize)> = None;
        for read in live {
            match self.wait(read, last)? {
                None => ready = ready | ReadSet::of(read),
                Some(wait) => least = Some(least.map_or((wait, read), |least| least.min((wait, read)))),
            }
        }
        // Among identical blocks the pairs' matches can contradict each other, so that all wait.
        if ready.is_empty() {
            ready = least.iter().map(|&(_, read)| read).collect();
        }
        let Some(leader) = ready.max_by_key(|&read| self.claim(read)) else { return Ok(ready) };
        let same = self.those(|head| head.entry.is_same_as(&self.heads[leader].entry));
        let mut copies = same & (ready | self.those(ReadHead::is_in_step)) | ReadSet::of(leader);
        for read in ready - copies {
            // It may have joined already, together with another that has its bytes.
            if !copies.contains(read) && self.is_variant(read, copies)? {
                let alike = self.those(|head| head.entry.is_same_as(&self.heads[read].entry));
                copies = copies | alike & ready | ReadSet::of(read);
            }
        }
        Ok(copies)
    }

    /// Moves each read that has fallen behind past what has been taken from others in the meantime.
    fn catch_up(&mut self, last: &IndexEntry) -> io::Result<()> {
        for read in self.those(|head| head.behind > 0 && !head.entry.is_same_as(last)) {
            while self.is_late(read)? {
                self.advance(ReadSet::of(read), false)?;
            }
        }
        Ok(())
    }

    /// Whether the entry that matches a read's head has already been taken from another read, which has
    /// kept in step since.
    fn is_late(&mut self, read: usize) -> io::Result<bool> {
        for other in self.those(ReadHead::is_in_step) {
            let ReadHead { place, streak, .. } = self.heads[other];
            if self.partner(read, other)?.is_some_and(|partner| (place - streak..place).contains(&partner)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The place in `other` of the entry that matches a read's head.
    fn partner(&mut self, read: usize, other: usize) -> io::Result<Option<u64>> {
        let (side, place) = (usize::from(read > other), self.heads[read].place);
        let found = self.pairs[pair_number(read, other)].reaching(side, place)?;
        let by = place.checked_sub(found.start[side]).filter(|&by| by < found.length);
        Ok(by.map(|by| found.start[1 - side] + by))
    }

    /// How strong a head's claim is to be next.
    fn claim(&self, read: usize) -> impl Ord + use<> {
        let head = &self.heads[read];
        let backers = self.those(|other| other.is_in_step() && other.entry.is_same_as(&head.entry));
        let (is_good, earliest) = (head.entry.kind != EntryKind::Bad, Reverse((head.entry.offset, read)));
        (head.is_in_step(), is_good, backers.len(), head.streak, earliest)
    }

    /// How many entries another read must pass before it comes to this one's head. `None` if none must.
    fn wait(&mut self, read: usize, last: &IndexEntry) -> io::Result<Option<u64>> {
        let head = self.heads[read];
        // Among identical blocks, only the size of a gap tells how many it took. Without that, the
        // fewest are assumed, so that none is invented.
        if head.entry.kind == EntryKind::Good && head.entry.gap && head.entry.is_same_as(last) {
            return Ok((head.behind < head.entry.room.into()).then_some(0));
        }
        let mut longest = 0;
        for other in (0..self.heads.len()).filter(|&other| other != read) {
            longest =
                longest.max(self.partner(read, other)?.unwrap_or(0).saturating_sub(self.heads[other].place));
        }
        Ok((longest > 0).then_some(longest))
    }

    /// The distances of two reads to the next entries that they share, and whether those are their ends.
    fn distances(&mut self, reads: [usize; 2]) -> io::Result<([Distance; 2], bool)> {
        let sides = if reads[0] < reads[1] { [0, 1] } else { [1, 0] };
        let heads = reads.map(|read| self.heads[read]);
        let pair = &mut self.pairs[pair_number(reads[0], reads[1])];
        let (one, other) =
            (pair.reaching(sides[0], heads[0].place)?, pair.reaching(sides[1], heads[1].place)?);
        let next = if one.start < other.start { other } else { one };
        let passed = |read: usize| heads[read].place.saturating_sub(next.start[sides[read]]);
        let distance = |read: usize| Distance {
            entries: next.start[sides[read]] + passed(0).max(passed(1)) - heads[read].place,
            is_whole: next.gaps[sides[read]] <= heads[read].entry.gaps,
        };
        Ok(([distance(0), distance(1)], next.length == 0))
    }

    /// Whether a head that differs from `copies` stands at the same place of the reel.
    fn is_variant(&mut self, read: usize, copies: ReadSet) -> io::Result<bool> {
        let head = self.heads[read];
        for other in copies {
            let copy = self.heads[other];
            let ([own, theirs], to_end) = self.distances([read, other])?;
            let blocks = head.entry.is_block() && copy.entry.is_block();
            let either_bad = head.entry.kind == EntryKind::Bad || copy.entry.kind == EntryKind::Bad;
            let in_step = head.is_in_step() && copy.is_in_step();
            let level =
                own.entries == theirs.entries && theirs.is_whole && (!to_end || in_step || own.is_whole);
            let uncounted = to_end || !own.is_whole || !theirs.is_whole;
            let alike =
                head.entry.may_be_copy_of(&copy.entry) || uncounted && head.entry.length == copy.entry.length;
            // A misreading does not give the same bytes twice.
            let could_be_misread = either_bad || !head.entry.recurs || !copy.entry.recurs;
            if could_be_misread && (level && (blocks || either_bad) || in_step && blocks && alike) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The first entry after a read's head that is not the same again, within a few.
    pub fn following(&mut self, read: usize) -> io::Result<IndexEntry> {
        const MOST_REPEATS: u64 = 8;
        let head = self.heads[read];
        let mut entry = head.entry;
        for by in 1..=MOST_REPEATS {
            entry = self.reads[read].entry(head.place + by)?;
            if !entry.is_same_as(&head.entry) {
                break;
            }
        }
        Ok(entry)
    }

    /// Moves past `copies`. If they were of a place on the reel, the other reads fall behind.
    #[inline]
    pub fn advance(&mut self, copies: ReadSet, is_place: bool) -> io::Result<()> {
        for (read, head) in self.heads.iter_mut().enumerate() {
            if copies.contains(read) {
                head.streak = if head.is_in_step() { head.streak + 1 } else { 0 };
                head.place += 1;
                head.entry = self.reads[read].entry(head.place)?;
                head.follows_surplus = !is_place;
                head.behind = if is_place { 0 } else { head.behind };
            } else {
                head.behind += u64::from(is_place);
            }
        }
        Ok(())
    }
}
