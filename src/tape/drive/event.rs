//! What a pass meets. The names that are serialised here are those of the imaging log.

use std::fmt;
use std::io::{self, Read};

use bytes::Bytes;
use serde::Serialize;

use crate::tape::container::simh;

/// The unreadable blocks in a row after which a pass is given up.
pub const LONGEST_BAD_RUN: u64 = 100;

/// Where something lies on the reel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct ReelPosition {
    /// The run of blocks between two tape marks, from 1. A labelled file takes three.
    pub tape_file: u64,
    /// The block in that run, from 1.
    pub block: u64,
    /// The offset in a SIMH image of the reel.
    pub offset: u64,
}

impl Default for ReelPosition {
    fn default() -> Self {
        Self { tape_file: 1, block: 1, offset: 0 }
    }
}

impl ReelPosition {
    /// The place of what follows a record that lies here.
    pub fn after(self, record: &ReelItem) -> Self {
        match record {
            ReelItem::Block(data) | ReelItem::BadBlock(data) => {
                let offset = self.offset + 8 + data.len().next_multiple_of(2) as u64;
                Self { block: self.block + 1, offset, ..self }
            }
            ReelItem::Mark => Self { tape_file: self.tape_file + 1, block: 1, offset: self.offset + 4 },
        }
    }
}

impl fmt::Display for ReelPosition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "tape file {}, block {}", self.tape_file, self.block)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum PassEvent {
    Item(ReelItem),
    Incident(Incident),
    /// The last event of a pass.
    End(PassEnd),
}

/// An item of the reel, as its image records it.
#[derive(Clone, Debug, PartialEq)]
pub enum ReelItem {
    Block(Bytes),
    /// A block that could not be read, with any bytes that the drive sent for it.
    BadBlock(Bytes),
    Mark,
}

impl ReelItem {
    /// Replaces `encoded` with the record as a SIMH image holds it.
    pub fn write_simh(&self, encoded: &mut Vec<u8>) -> io::Result<()> {
        encoded.clear();
        match self {
            Self::Block(data) => simh::write_simh_block(encoded, data, false),
            Self::BadBlock(remains) => simh::write_simh_block(encoded, remains, true),
            Self::Mark => simh::write_simh_mark(encoded),
        }
    }

    /// The reverse. Anything that `write_simh` would not have written is `InvalidData`.
    pub fn read_simh(image: &mut impl Read, encoded: &mut Vec<u8>) -> io::Result<Self> {
        let mut stored = vec![0; 4];
        image.read_exact(&mut stored)?;
        let word = u32::from_le_bytes([stored[0], stored[1], stored[2], stored[3]]);
        let length = (word & !simh::BAD) as usize;
        let rest = if word == 0 { 0 } else { length.next_multiple_of(2) + 4 };
        if length >> 24 != 0 {
            return Err(io::ErrorKind::InvalidData.into());
        }
        if image.take(rest as u64).read_to_end(&mut stored)? < rest {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let record = match (word, Bytes::copy_from_slice(&stored[4..4 + length])) {
            (0, _) => Self::Mark,
            (simh::BAD.., data) => Self::BadBlock(data),
            (_, data) => Self::Block(data),
        };
        record.write_simh(encoded)?;
        if *encoded == stored { Ok(record) } else { Err(io::ErrorKind::InvalidData.into()) }
    }
}

/// Something that happened on the way to a block or a tape mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Incident {
    /// A read failed, at the attempt counted from 1. It may yet prove to be blank tape.
    #[strum(to_string = "attempt {attempt} to read failed")]
    ReadError { attempt: u32, tape: Standing },
    #[strum(to_string = "read without error at attempt {attempt}")]
    Recovered { attempt: u32 },
    /// What could not be read proved to be a tape mark when it was spaced over.
    #[strum(to_string = "what could not be read proved to be a tape mark")]
    UnreadableMark,
    #[strum(to_string = "errors corrected by the drive itself: {errors}")]
    Corrected { errors: u16 },
    #[strum(to_string = "the drive was reset; the place is found again from the start")]
    Reset,
    #[strum(to_string = "a long block is read again, into {buffer} bytes")]
    LongBlock { buffer: usize },
    #[strum(to_string = "the block is longer than the {limit} bytes that drive and adapter can deliver")]
    BlockOverLimit { limit: usize },
    /// The drive's address differs from the count of blocks and marks, and is no longer used.
    #[strum(to_string = "the drive gives its position as {address}, not {count}, and is not asked again")]
    AddressDiffers { address: u64, count: u64 },
}

impl Incident {
    /// Whether it is worth telling outside the log. A failed read is not, until its outcome is known.
    pub fn is_notable(self) -> bool {
        use Incident::*;
        matches!(self, Recovered { .. } | UnreadableMark | Reset | BlockOverLimit { .. })
    }
}

/// Where a failure left the tape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Standing {
    /// In front of the block.
    Stayed,
    /// Behind the block.
    Passed,
    /// Behind what proved to be a tape mark when it was backed over.
    PassedMark,
    /// At the start of the reel.
    Rewound,
    Unknown,
}

/// Why a pass ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum PassEnd {
    /// The tape marks that close a recording.
    #[serde(rename = "logical-end")]
    Logical,
    BlankTape,
    #[serde(rename = "physical-end")]
    Physical,
    /// The drive could neither read a place nor get past it.
    Stalled,
    /// The limit of unreadable blocks in a row was reached.
    TooManyErrors,
}

impl PassEnd {
    /// Whether the reel may hold more than could be reached.
    pub fn is_given_up(self) -> bool {
        matches!(self, Self::Stalled | Self::TooManyErrors)
    }
}

impl fmt::Display for PassEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Logical => "reached the tape marks that close the recording",
            Self::BlankTape => "reached blank tape",
            Self::Physical => "reached the physical end of the tape",
            Self::Stalled => {
                "gave up at a place that the drive can neither read nor pass, which may be blank tape"
            }
            Self::TooManyErrors => {
                return write!(f, "gave up after {LONGEST_BAD_RUN} unreadable blocks in a row");
            }
        })
    }
}
