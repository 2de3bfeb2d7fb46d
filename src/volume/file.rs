//! The file being read: its labels, and what its blocks have been like.

use bytes::Bytes;

use super::block_counter::BlockCounter;
use super::labels::{Declared, Labels};
use crate::tape::{Block, Condition};

/// The most places of loss that are kept for a message.
const MOST_GAPS: usize = 5;

/// A place where blocks may be missing.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub offset: u64,
    /// How many blocks were read before it.
    pub after: u64,
}

#[derive(Debug, Default)]
pub struct CurrentFile {
    pub number: u32,
    pub header: Labels,
    /// How many of the header's labels were known, and given, when the file started.
    pub announced: usize,
    pub declared: Option<Declared>,
    /// The header has been read, and the tape mark after it has not.
    pub awaits_mark: bool,
    /// Where its last label or block ends.
    pub end: u64,
    /// Without fragments.
    pub blocks: u64,
    pub bytes: u64,
    /// The first few gaps, and how many there are.
    pub gaps: Vec<Gap>,
    pub gap_count: u64,
    /// The last block that began with a number.
    pub numbered: Option<Numbered>,
    /// How many block numbers are missing from the sequence.
    pub skipped: u64,
    /// The length of the first block and of the last, and how many blocks had the first's.
    pub first_length: usize,
    pub last_length: usize,
    pub alike: u64,
    /// Some block is not as HDR2 declares.
    pub misfit: bool,
    /// In a flat copy of format V, the blocks that its descriptor words show.
    pub counter: Option<BlockCounter>,
}

#[derive(Debug)]
pub struct Numbered {
    pub number: u64,
    /// Its place among the file's blocks.
    pub place: u64,
    pub data: Bytes,
}

/// The number in a block that opens with a record of six digits, as Hydrosweep's do.
#[inline]
pub fn leading_number(block: &Block) -> Option<u64> {
    let digits = block.data.first_chunk::<12>()?.strip_prefix(b"0012")?.strip_suffix(b"\r\n")?;
    let sound = matches!(block.condition, Condition::Good | Condition::Cut);
    (sound && digits.iter().all(u8::is_ascii_digit))
        .then(|| digits.iter().fold(0, |number, digit| number * 10 + u64::from(digit - b'0')))
}

impl CurrentFile {
    pub fn is_labelled(&self) -> bool {
        self.header.len() > 0
    }

    /// Whether a block of this length is as HDR2 declares.
    #[inline]
    pub fn fits(&self, length: usize) -> bool {
        self.declared.is_none_or(|declared| declared.block_size.is_none_or(|size| length <= size))
    }

    /// The last block was short in a file of fixed-length records, as the last of all usually is.
    #[inline]
    pub fn seems_finished(&self) -> bool {
        let size = self.declared.filter(|declared| declared.letter == 'F').and_then(|fixed| fixed.block_size);
        self.blocks > 0 && size.is_some_and(|size| self.last_length < size)
    }

    pub fn note_gap(&mut self, offset: u64) {
        if self.gaps.last().is_none_or(|last| last.after != self.blocks) {
            self.gap_count += 1;
            if self.gaps.len() < MOST_GAPS {
                self.gaps.push(Gap { offset, after: self.blocks });
            }
        }
    }

    /// A file whose header is lost may have lost its first blocks too. Numbered blocks would show that.
    pub fn note_start_lost(&mut self) {
        if self.numbered.is_none() && self.gaps.first().is_none_or(|first| first.after > 0) {
            self.gaps.insert(0, Gap { offset: self.header.span.offset, after: 0 });
            self.gap_count += 1;
        }
    }

    #[inline]
    pub fn add(&mut self, block: &Block) {
        let length = block.data.len();
        self.bytes += length as u64;
        self.end = block.span.end();
        self.counter = self.counter.and_then(|counter| counter.through(&block.data));
        if block.condition == Condition::Fragment {
            return;
        }
        if let Some(number) = leading_number(block) {
            let place = self.blocks + 1;
            let expected = self.numbered.as_ref().map_or(place, |last| last.number + (place - last.place));
            if number > expected {
                self.skipped += number - expected;
                self.note_gap(block.span.offset);
            }
            self.numbered = Some(Numbered { number, place, data: block.data.clone() });
        }
        if self.blocks == 0 {
            self.first_length = length;
        }
        self.blocks += 1;
        self.alike += u64::from(length == self.first_length);
        self.last_length = length;
        self.misfit |= !self.fits(length);
    }
}
