//! What has been read of a reel, in outline: enough to find any place on it again.
//!
//! Blocks and tape marks alike are *items*, indexed from 0 at the start of the reel.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hasher};

use super::closing::Closing;
use super::event::{Place, Record};

/// How many of the latest items are remembered by content.
const RECENT: usize = 1024;
/// How many blocks at each end identify a reel: with labels, these reach into the data.
const SAMPLES: usize = 4;

/// What an item is recognised by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Print {
    Block(u64),
    Mark,
    /// It failed at least once, so it may fail again, even when it is only spaced over.
    Doubtful,
}

impl Print {
    pub fn of(block: &[u8]) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(block);
        Self::Block(hasher.finish())
    }
}

/// What lies ahead of a place that has been passed before.
#[derive(Clone, Copy)]
pub enum Ahead {
    /// So many sound blocks in a row.
    Blocks(u64),
    Mark,
    Doubtful,
}

#[derive(Default)]
pub struct Trail {
    items: u64,
    place: Place,
    closing: Closing,
    /// The items at which spacing may stop: all that are not sound blocks.
    stops: Vec<(u64, Print)>,
    first_blocks: Vec<(u64, Print)>,
    recent: VecDeque<Print>,
    troubled: bool,
}

impl Trail {
    pub fn push(&mut self, record: &Record) {
        self.closing.follow(record);
        self.place = self.place.after(record);
        self.remember(match record {
            Record::Block(data) => Print::of(data),
            Record::BadBlock(_) => Print::Doubtful,
            Record::Mark => Print::Mark,
        });
    }

    /// Notes that the next item has failed, so that it is never relied on to find the way.
    pub(super) fn doubt_next(&mut self) {
        self.troubled = true;
    }

    fn remember(&mut self, print: Print) {
        let print = if std::mem::take(&mut self.troubled) { Print::Doubtful } else { print };
        if !matches!(print, Print::Block(_)) {
            self.stops.push((self.items, print));
        } else if self.first_blocks.len() < SAMPLES {
            self.first_blocks.push((self.items, print));
        }
        if self.recent.len() == RECENT {
            self.recent.pop_front();
        }
        self.recent.push_back(print);
        self.items += 1;
    }

    /// The index of the next item.
    pub(super) fn next_index(&self) -> u64 {
        self.items
    }

    /// The place of the next item.
    pub fn place(&self) -> Place {
        self.place
    }

    /// Whether the trail ends in the tape marks that close a recording.
    pub(super) fn is_closed(&self) -> bool {
        self.closing.is_closed()
    }

    pub(super) fn ahead_of(&self, index: u64) -> Ahead {
        match self.stops.get(self.stops.partition_point(|&(stop, _)| stop < index)) {
            Some(&(stop, Print::Mark)) if stop == index => Ahead::Mark,
            Some(&(stop, _)) if stop == index => Ahead::Doubtful,
            Some(&(stop, _)) => Ahead::Blocks(stop - index),
            None => Ahead::Blocks(self.items - index),
        }
    }

    /// The latest two neighbours that are sound and unlike each other, with the index of the first.
    pub(super) fn landmark(&self) -> Option<(u64, [Print; 2])> {
        let pairs = self.latest().skip(1).zip(self.latest());
        pairs
            .map(|((index, first), (_, second))| (index, [first, second]))
            .find(|(_, pair)| pair[0] != pair[1] && !pair.contains(&Print::Doubtful))
    }

    /// The first and the last sound blocks, in order.
    pub(super) fn samples(&self) -> Vec<(u64, Print)> {
        let last_blocks = self.latest().filter(|(_, print)| matches!(print, Print::Block(_))).take(SAMPLES);
        let mut samples: Vec<_> = last_blocks.chain(self.first_blocks.iter().copied()).collect();
        samples.sort_by_key(|&(index, _)| index);
        samples.dedup();
        samples
    }

    /// The recent items, latest first.
    fn latest(&self) -> impl Iterator<Item = (u64, Print)> {
        (0..self.items).rev().zip(self.recent.iter().rev().copied())
    }
}
