//! What is kept of each block and tape mark for aligning it.

use twox_hash::XxHash3_64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EntryKind {
    Good,
    /// Flagged bad, or cut short.
    Bad,
    Mark,
    /// Stands after the last item of a read.
    #[default]
    End,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct IndexEntry {
    pub kind: EntryKind,
    /// A hash of the block, and 16 bits of the hash of each of its quarters. Both 0 for a tape mark.
    pub key: u64,
    pub quarters: u64,
    pub length: u32,
    pub is_label: bool,
    /// Where it is in the source, and where its bytes are in the spool.
    pub offset: u64,
    pub spooled: u64,
    /// Something was lost just before it.
    pub gap: bool,
    /// How many gaps the read has had, this one included.
    pub gaps: u64,
    /// The bytes of fragments in that gap, which are spooled just before its own.
    pub remains: u64,
    /// How many blocks like its neighbours would fill that gap exactly, or 0.
    pub room: u32,
    /// It lies next to damage, so some of its bytes may be overwritten although its framing is sound.
    pub doubtful: bool,
    /// The read has had the same bytes not long before, so they do not tell where it is.
    pub recurs: bool,
}

impl IndexEntry {
    pub const WORDS: usize = 7;

    pub fn describe(&mut self, data: &[u8]) {
        let bound = |quarter: usize| quarter * data.len() / 4;
        let hashes =
            [0, 1, 2, 3].map(|quarter| XxHash3_64::oneshot(&data[bound(quarter)..bound(quarter + 1)]));
        self.key = XxHash3_64::oneshot(hashes.map(u64::to_le_bytes).as_flattened());
        self.quarters = hashes.iter().fold(0, |quarters, hash| quarters << 16 | hash & 0xFFFF);
        self.length = data.len() as u32;
    }

    pub fn is_block(&self) -> bool {
        matches!(self.kind, EntryKind::Good | EntryKind::Bad)
    }

    /// Both are tape marks, or blocks with the same bytes. A bad block with no bytes is like no other.
    #[inline]
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.key == other.key
            && (self.length > 0 || self.kind == EntryKind::Mark && other.kind == EntryKind::Mark)
    }

    /// Blocks of one length that have at least half their bytes in common.
    pub fn resembles(&self, other: &Self) -> bool {
        let differing =
            (0..4).filter(|quarter| (self.quarters ^ other.quarters) >> (16 * quarter) & 0xFFFF != 0);
        self.length == other.length && self.length >= 4 && differing.count() <= 2
    }

    /// If they stood at one place, they could be reads of one block.
    pub fn may_be_copy_of(&self, other: &Self) -> bool {
        let either_bad = self.kind == EntryKind::Bad || other.kind == EntryKind::Bad;
        self.is_block() && other.is_block() && either_bad || self.resembles(other)
    }

    #[inline]
    pub fn to_row(self) -> [u64; Self::WORDS] {
        let flags = [self.gap, self.doubtful, self.is_label, self.recurs];
        let flags = flags.into_iter().zip(2..).fold(0, |flags, (flag, bit)| flags | u64::from(flag) << bit);
        let sizes = u64::from(self.room) << 32 | u64::from(self.length);
        let state = self.gaps << 8 | flags | self.kind as u64;
        [self.key, self.quarters, self.offset, self.spooled, self.remains, sizes, state]
    }

    #[inline]
    pub fn from_row([key, quarters, offset, spooled, remains, sizes, state]: [u64; Self::WORDS]) -> Self {
        let kind = [EntryKind::Good, EntryKind::Bad, EntryKind::Mark, EntryKind::End][state as usize & 3];
        let [gap, doubtful, is_label, recurs] = [2, 3, 4, 5].map(|bit| state >> bit & 1 == 1);
        let (length, room, gaps) = (sizes as u32, (sizes >> 32) as u32, state >> 8);
        let words = Self { key, quarters, offset, spooled, remains, ..Self::default() };
        Self { kind, length, room, gaps, gap, doubtful, is_label, recurs, ..words }
    }
}
