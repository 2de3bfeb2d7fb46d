//! What a pass meets. The names that are serialised here are those of the imaging log.

use std::fmt;

use bytes::Bytes;
use serde::Serialize;

/// Where something lies on the reel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Place {
    /// The run of blocks between two tape marks, from 1. A labelled file takes three.
    pub tape_file: u64,
    /// The block in that run, from 1.
    pub block: u64,
    /// The offset in a SIMH image of the reel.
    pub offset: u64,
}

impl Default for Place {
    fn default() -> Self {
        Self { tape_file: 1, block: 1, offset: 0 }
    }
}

impl Place {
    /// The place of what follows a record that lies here.
    pub fn after(self, record: &Record) -> Self {
        match record {
            Record::Block(data) | Record::BadBlock(data) => {
                let offset = self.offset + 8 + data.len().next_multiple_of(2) as u64;
                Self { block: self.block + 1, offset, ..self }
            }
            Record::Mark => Self { tape_file: self.tape_file + 1, block: 1, offset: self.offset + 4 },
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "tape file {}, block {}", self.tape_file, self.block)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    Record(Record),
    Incident(Incident),
    /// The last event of a pass.
    End(End),
}

/// An item of the reel, as its image records it.
#[derive(Clone, Debug, PartialEq)]
pub enum Record {
    Block(Bytes),
    /// A block that could not be read, with any bytes that the drive sent for it.
    BadBlock(Bytes),
    Mark,
}

/// Something that happened on the way to a block or a tape mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Incident {
    /// A read failed, at the attempt counted from 1. It may yet prove to be blank tape.
    ReadError { attempt: u32, tape: Standing },
    /// What had failed was read after all.
    Recovered { attempt: u32 },
    /// What could not be read proved to be a tape mark when it was spaced over.
    UnreadableMark,
    /// The drive put errors right by itself.
    Corrected { errors: u16 },
    /// The drive was reset, and the place has to be found again from the start of the reel.
    Reset,
    /// The block did not fit, and is read again into a buffer of this size.
    LongBlock { buffer: usize },
    /// The block is longer than the drive or its adapter can deliver.
    BlockOverLimit { limit: usize },
    /// The drive's address differs from the count of blocks and marks, and is no longer used.
    AddressDiffers { address: u64, count: u64 },
}

impl Incident {
    /// Whether it is worth telling outside the log. A failed read is not, until its outcome is known.
    pub fn is_notable(self) -> bool {
        matches!(
            self,
            Self::Recovered { .. } | Self::UnreadableMark | Self::Reset | Self::BlockOverLimit { .. }
        )
    }
}

impl fmt::Display for Incident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ReadError { attempt, .. } => write!(f, "attempt {attempt} to read failed"),
            Self::Recovered { attempt } => write!(f, "read without error at attempt {attempt}"),
            Self::UnreadableMark => f.write_str("what could not be read proved to be a tape mark"),
            Self::Corrected { errors } => write!(f, "errors corrected by the drive itself: {errors}"),
            Self::Reset => f.write_str("the drive was reset; the place is found again from the start"),
            Self::LongBlock { buffer } => write!(f, "a long block is read again, into {buffer} bytes"),
            Self::BlockOverLimit { limit } => {
                write!(f, "the block is longer than the {limit} bytes that drive and adapter can deliver")
            }
            Self::AddressDiffers { address, count } => {
                write!(f, "the drive gives its position as {address}, not {count}, and is not asked again")
            }
        }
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
pub enum End {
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

impl End {
    /// Whether the reel may hold more than could be reached.
    pub fn is_given_up(self) -> bool {
        matches!(self, Self::Stalled | Self::TooManyErrors)
    }
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Logical => f.write_str("reached the tape marks that close the recording"),
            Self::BlankTape => f.write_str("reached blank tape"),
            Self::Physical => f.write_str("reached the physical end of the tape"),
            Self::Stalled => f.write_str(
                "gave up at a place that the drive can neither read nor pass, which may be blank tape",
            ),
            Self::TooManyErrors => {
                write!(f, "gave up after {} unreadable blocks in a row", super::pass::LONGEST_BAD_RUN)
            }
        }
    }
}
