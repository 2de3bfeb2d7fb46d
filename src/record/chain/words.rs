//! The control words that give records their lengths.

use crate::record::RecordFormat;
use crate::tape::LARGEST_BLOCK;

/// The size of IBM's block descriptor word.
pub(super) const BLOCK_WORD: usize = 4;

/// A kind of control word. Each counts itself in the length that it gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Words {
    /// IBM's record descriptor word (V, VB).
    #[default]
    Rdw,
    /// IBM's segment descriptor word (VS, VBS).
    Sdw,
    /// ANSI's record control word (D).
    Rcw,
    /// ANSI's segment control word (S).
    Scw,
}

/// Which part of a record follows a control word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Segment {
    Whole,
    First,
    Middle,
    Last,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    pub length: usize,
    pub segment: Segment,
}

impl Words {
    pub fn of(format: RecordFormat) -> Option<Self> {
        use RecordFormat::*;
        match format {
            V | Vb => Some(Self::Rdw),
            Vs | Vbs => Some(Self::Sdw),
            D => Some(Self::Rcw),
            S => Some(Self::Scw),
            F | Fb | U | Lines | Stream => None,
        }
    }

    pub fn is_ibm(self) -> bool {
        matches!(self, Self::Rdw | Self::Sdw)
    }

    pub(super) fn spans(self) -> bool {
        matches!(self, Self::Sdw | Self::Scw)
    }

    #[inline]
    pub(super) fn size(self) -> usize {
        if self == Self::Scw { 5 } else { 4 }
    }

    pub(super) fn longest(self) -> usize {
        if self.is_ibm() { usize::from(u16::MAX) } else { 9999 }
    }

    /// The word that `bytes` start with.
    #[inline(always)]
    pub(super) fn read(self, bytes: &[u8]) -> Option<Word> {
        use Segment::{First, Last, Middle, Whole};
        // The two standards give the codes for middle and last the other way round.
        let (length, segment) = match (self, bytes) {
            (Self::Rcw, _) => (digits(bytes)?, Whole),
            (Self::Scw, [code @ b'0'..=b'3', length @ ..]) => {
                (digits(length)?, [Whole, First, Middle, Last][usize::from(code - b'0')])
            }
            (Self::Rdw, &[high, low, code @ 0, 0, ..]) | (Self::Sdw, &[high, low, code @ 0..=3, 0, ..]) => (
                usize::from(u16::from_be_bytes([high, low])),
                [Whole, First, Last, Middle][usize::from(code)],
            ),
            _ => return None,
        };
        (length >= self.size()).then_some(Word { length, segment })
    }

    /// The word for a whole record of `length`.
    pub(super) fn write(self, length: usize) -> Vec<u8> {
        match self {
            Self::Rdw | Self::Sdw => vec![(length >> 8) as u8, length as u8, 0, 0],
            Self::Rcw => format!("{length:04}").into_bytes(),
            Self::Scw => format!("0{length:04}").into_bytes(),
        }
    }

    /// The length of the block that `bytes` start with, if a descriptor word that fits follows.
    pub(super) fn opens_block(self, bytes: &[u8]) -> Option<usize> {
        let length = block_length(bytes)?;
        self.read(&bytes[BLOCK_WORD..]).filter(|word| word.length + BLOCK_WORD <= length).map(|_| length)
    }
}

/// The length in a block descriptor word, plain or extended.
pub(super) fn block_length(bytes: &[u8]) -> Option<usize> {
    let length = match *bytes.first_chunk()? {
        [0x80, 0, 0, 0] => 0x8000,
        // With the top bit set this is no IBM word, but other systems write such blocks.
        [high, low, 0, 0] if high != 0x80 => usize::from(u16::from_be_bytes([high, low])),
        extended @ [0x80, ..] => (u32::from_be_bytes(extended) & 0x7FFF_FFFF) as usize,
        _ => return None,
    };
    (BLOCK_WORD..=LARGEST_BLOCK).contains(&length).then_some(length)
}

/// The number in the four ASCII digits that `bytes` start with.
#[inline]
pub fn digits(bytes: &[u8]) -> Option<usize> {
    let values = u32::from_le_bytes(*bytes.first_chunk()?) ^ 0x3030_3030;
    if (values | values.wrapping_add(0x0606_0606)) & 0xF0F0_F0F0 != 0 {
        return None;
    }
    let pairs = (values * 10 + (values >> 8)) & 0x00FF_00FF;
    Some(((pairs & 0xFF) * 100 + (pairs >> 16)) as usize)
}

/// The record lengths met in a file. Most files have few, so one met before is good evidence.
#[derive(Clone, Debug)]
pub(super) struct Lengths([u64; Self::WORDS]);

impl Default for Lengths {
    fn default() -> Self {
        Self([0; Self::WORDS])
    }
}

impl Lengths {
    const WORDS: usize = 64;

    #[inline]
    pub fn insert(&mut self, length: usize) {
        self.0[length / 64 % Self::WORDS] |= 1 << (length % 64);
    }

    #[inline]
    pub fn contains(&self, length: usize) -> bool {
        self.0[length / 64 % Self::WORDS] & 1 << (length % 64) != 0
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }
}
