//! What a tape is made of.

use bytes::Bytes;

use crate::model::{Finding, Span};

/// The most bytes in a fragment, which every container can then hold as one block.
pub const LARGEST_FRAGMENT: usize = 65_534;

/// The next thing on a tape. A finding comes just before the block that it concerns.
#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Block(Block),
    Mark(Span),
    Finding(Finding),
}

/// How far a block's bytes can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// All of it is here, and its bounds are confirmed.
    Good,
    /// The drive flagged it, or its checksum fails: any byte may be wrong. It may be empty.
    Bad,
    /// It starts where a block starts and is sound as far as it goes, but the source ends in it.
    Cut,
    /// Bytes that no frame accounts for. They may be the remains of several blocks, joined
    /// anywhere, mixed with framing or with noise.
    Fragment,
}

/// A block of a tape, or a piece of a source that has no blocks.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub data: Bytes,
    /// Where it lies in the source, framing included.
    pub span: Span,
    /// Where `data` starts in the source, if it stands there as it is: not compressed or chunked.
    pub data_offset: Option<u64>,
    pub condition: Condition,
    /// Something was lost between the block before and this one.
    pub after_gap: bool,
}

impl Block {
    /// A good block that follows no gap.
    #[inline]
    pub fn new(span: Span, data_offset: Option<u64>, data: Bytes) -> Self {
        Self { data, span, data_offset, condition: Condition::Good, after_gap: false }
    }

    /// The same without framing, whose bytes stand in the source at `offset`.
    #[inline]
    pub fn unframed(offset: u64, data: Bytes) -> Self {
        Self::new(Span::new(offset, data.len() as u64), Some(offset), data)
    }

    /// The place in the source of `data[index]`, or of the block where its bytes have no place.
    #[inline]
    pub fn offset_of(&self, index: usize) -> u64 {
        self.data_offset.map_or(self.span.offset, |start| start + index as u64)
    }
}
