//! Tells the two tape marks that close a recording from two that enclose an empty file.
//!
//! This is the one place in the tape layer that looks at labels, and only at their first letters:
//! the drive has to be stopped, or not, before any other layer sees the blocks.

use super::event::Record;

const LABEL_LENGTH: usize = 80;
/// `HDR` and `VOL`, in ASCII and in EBCDIC.
const HEADER: [&[u8]; 2] = [b"HDR", b"\xC8\xC4\xD9"];
const VOLUME: [&[u8]; 2] = [b"VOL", b"\xE5\xD6\xD3"];

/// Follows a tape up to its logical end.
#[derive(Default)]
pub struct Closing {
    labelled: bool,
    /// The latest run of blocks.
    group: Option<Group>,
    /// The tape marks that have followed it.
    marks: u64,
}

#[derive(Default)]
struct Group {
    readable: bool,
    header: bool,
}

impl Closing {
    pub fn follow(&mut self, record: &Record) {
        match record {
            Record::Block(data) => self.block(Some(data)),
            Record::BadBlock(_) => self.block(None),
            Record::Mark => self.marks += 1,
        }
    }

    fn block(&mut self, data: Option<&[u8]>) {
        if std::mem::take(&mut self.marks) > 0 {
            self.group = None;
        }
        let group = self.group.get_or_insert_default();
        let Some(data) = data else { return };
        let is = |names: [&[u8]; 2]| data.len() >= LABEL_LENGTH && names.contains(&&data[..3]);
        group.readable = true;
        group.header |= is(HEADER);
        self.labelled |= is(HEADER) || is(VOLUME);
    }

    /// Whether the recording is closed here. Marks that come before any block close nothing.
    pub fn is_closed(&self) -> bool {
        self.group.as_ref().is_some_and(|group| {
            let opens_a_file = group.header || self.labelled && !group.readable;
            self.marks >= if opens_a_file { 3 } else { 2 }
        })
    }
}
