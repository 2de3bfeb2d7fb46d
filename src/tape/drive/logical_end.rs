//! Tells the two tape marks that close a recording from two that enclose an empty file.
//!
//! This is the one place in the tape layer that looks at labels, and only at their first letters:
//! the drive has to be stopped, or not, before any other layer sees the blocks.

use super::event::ReelItem;

const LABEL_LENGTH: usize = 80;
/// `HDR` and `VOL`, in ASCII and in EBCDIC.
const HEADER: [&[u8]; 2] = [b"HDR", b"\xC8\xC4\xD9"];
const VOLUME: [&[u8]; 2] = [b"VOL", b"\xE5\xD6\xD3"];

/// Follows a tape up to its logical end.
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
    pub fn follow(&mut self, record: &ReelItem) {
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
