//! A map of what has been read of a reel: enough to find any place on it again.
//!
//! Blocks and tape marks alike are *items*, indexed from 0 at the start of the reel.

use std::collections::VecDeque;

use super::event::{ReelItem, ReelPosition};

/// How many of the latest items are remembered by content.
const RECENT: usize = 1024;
/// How many blocks at each end identify a reel: with labels, these reach into the data.
const SAMPLES: usize = 4;
const LABEL_LENGTH: usize = 80;
/// `HDR` and `VOL`, in ASCII and in EBCDIC.
const HEADER: [&[u8]; 2] = [b"HDR", b"\xC8\xC4\xD9"];
const VOLUME: [&[u8]; 2] = [b"VOL", b"\xE5\xD6\xD3"];

/// What an item is recognised by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fingerprint {
    Block(u64),
    Mark,
    /// It failed at least once, so it may fail again, even when it is only spaced over.
    Doubtful,
}

impl Fingerprint {
    pub fn of(record: &ReelItem) -> Self {
        match record {
            ReelItem::Block(data) => Self::Block(twox_hash::XxHash3_64::oneshot(data)),
            ReelItem::BadBlock(_) => Self::Doubtful,
            ReelItem::Mark => Self::Mark,
        }
    }
}

#[derive(Default)]
pub struct ReelMap {
    items: u64,
    /// The place of the next item.
    pub place: ReelPosition,
    pub(super) logical_end: LogicalEnd,
    /// The items at which spacing may stop: all that are not sound blocks.
    stops: Vec<(u64, Fingerprint)>,
    first_blocks: Vec<(u64, Fingerprint)>,
    recent: VecDeque<Fingerprint>,
    next_has_failed: bool,
}

impl ReelMap {
    pub fn push(&mut self, record: &ReelItem) {
        self.logical_end.follow(record);
        self.place = self.place.after(record);
        let has_failed = std::mem::take(&mut self.next_has_failed);
        let print = if has_failed { Fingerprint::Doubtful } else { Fingerprint::of(record) };
        if !matches!(print, Fingerprint::Block(_)) {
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

    /// Notes that the next item has failed, so that it is never relied on to find the way.
    pub(super) fn doubt_next(&mut self) {
        self.next_has_failed = true;
    }

    /// The index of the next item.
    pub(super) fn next_index(&self) -> u64 {
        self.items
    }

    /// The first item from `index` on that is not a sound block, and what it is, unless it is still unread.
    pub(super) fn next_stop(&self, index: u64) -> (u64, Option<Fingerprint>) {
        let stop = self.stops.get(self.stops.partition_point(|&(stop, _)| stop < index));
        stop.map_or((self.items, None), |&(stop, print)| (stop, Some(print)))
    }

    /// The latest two neighbours that are sound and unlike each other, with the index of the first.
    pub(super) fn landmark(&self) -> Option<(u64, [Fingerprint; 2])> {
        let pairs = self.latest().skip(1).zip(self.latest());
        let mut pairs = pairs.map(|((index, first), (_, second))| (index, [first, second]));
        pairs.find(|(_, pair)| pair[0] != pair[1] && !pair.contains(&Fingerprint::Doubtful))
    }

    /// The first and the last sound blocks, in order.
    pub(super) fn samples(&self) -> Vec<(u64, Fingerprint)> {
        let last_blocks =
            self.latest().filter(|(_, print)| matches!(print, Fingerprint::Block(_))).take(SAMPLES);
        let mut samples: Vec<_> = last_blocks.chain(self.first_blocks.iter().copied()).collect();
        samples.sort_by_key(|&(index, _)| index);
        samples.dedup();
        samples
    }

    /// The recent items, latest first.
    fn latest(&self) -> impl Iterator<Item = (u64, Fingerprint)> {
        (0..self.items).rev().zip(self.recent.iter().rev().copied())
    }
}

/// Tells the two tape marks that close a recording from two that enclose an empty file.
///
/// This is the one place in the tape layer that looks at labels, and only at their first letters:
/// the drive has to be stopped, or not, before any other layer sees the blocks.
#[derive(Default)]
pub struct LogicalEnd {
    labelled: bool,
    /// What the latest run of blocks holds: any block at all, a readable one, and a header label.
    has_blocks: bool,
    has_readable: bool,
    has_header: bool,
    /// The tape marks that have followed that run.
    marks: u64,
}

impl LogicalEnd {
    fn follow(&mut self, record: &ReelItem) {
        if *record == ReelItem::Mark {
            return self.marks += 1;
        }
        if self.marks > 0 {
            *self = Self { labelled: self.labelled, ..Self::default() };
        }
        self.has_blocks = true;
        let ReelItem::Block(data) = record else { return };
        let is = |names: [&[u8]; 2]| data.len() >= LABEL_LENGTH && names.contains(&&data[..3]);
        self.has_readable = true;
        self.has_header |= is(HEADER);
        self.labelled |= is(HEADER) || is(VOLUME);
    }

    /// Whether the recording is closed here. Marks that come before any block close nothing.
    pub fn is_closed(&self) -> bool {
        let opens_a_file = self.has_header || self.labelled && !self.has_readable;
        self.has_blocks && self.marks >= if opens_a_file { 3 } else { 2 }
    }
}
