//! The bytes that a cutter works on, with where each came from.

use std::ops::Range;

use crate::model::Span;
use crate::tape::{Block, Condition};

/// Where some of a stretch's bytes stand in the source.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    /// The index of its first byte.
    pub start: usize,
    pub source: Span,
    /// Bytes of the source to one of its own: 2 for UTF-16, 0 where its bytes have no place.
    pub stride: u8,
    pub suspect: bool,
}

impl Origin {
    pub fn of(block: &Block) -> Self {
        let (source, stride) = match block.data_offset {
            Some(offset) => (Span::new(offset, block.data.len() as u64), 1),
            None => (block.span, 0),
        };
        Self { start: 0, source, stride, suspect: block.condition == Condition::Bad }
    }

    /// The same bytes without its first `count` bytes.
    pub fn skip(self, count: usize) -> Self {
        let start = self.source.offset + count as u64 * u64::from(self.stride);
        Self { source: Span::between(start, self.source.end()), ..self }
    }
}

/// What comes after a stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// More of the same: what the cutter leaves comes again, with more behind it.
    Open,
    /// The end of a block, which no record crosses.
    Block,
    /// A loss that the tape layer has reported.
    Gap,
    /// The end of the file.
    File,
    /// Anything: the stretch is a fragment, and its start is as arbitrary as its end.
    Fragment,
}

/// A block, a fragment, or blocks that were joined.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub data: &'a [u8],
    pub end: End,
    /// Never empty, and the first starts at 0.
    origins: &'a [Origin],
    /// The index, as `origins` count, of `data[0]`.
    base: usize,
}

impl<'a> Stretch<'a> {
    pub fn new(data: &'a [u8], origins: &'a [Origin], end: End) -> Self {
        Self { data, end, origins, base: 0 }
    }

    pub fn part(&self, range: Range<usize>, end: End) -> Self {
        Self { base: self.base + range.start, data: &self.data[range], end, origins: self.origins }
    }

    /// The index up to which a cutter that looks `lookahead` bytes ahead can work.
    pub fn horizon(&self, lookahead: usize) -> usize {
        self.data.len().saturating_sub(if self.end == End::Open { lookahead } else { 0 })
    }

    /// The origins of the bytes in `range`: at least one.
    fn origins_of(&self, range: &Range<usize>) -> &'a [Origin] {
        let first = self.origins.partition_point(|origin| origin.start <= self.base + range.start) - 1;
        let more = self.origins[first + 1..].iter().take_while(|origin| origin.start < self.base + range.end);
        &self.origins[first..=first + more.count()]
    }

    #[inline]
    fn offset_in(&self, origin: &Origin, index: usize) -> u64 {
        origin.source.offset + (self.base + index - origin.start) as u64 * u64::from(origin.stride)
    }

    /// As [`Self::place`], if all the stretch lies together in the source, as nearly all do.
    #[inline(always)]
    pub fn simple_place(&self, index: usize) -> Option<Provenance> {
        let [origin] = self.origins else { return None };
        let (offset, verbatim) = (self.offset_in(origin, index), origin.stride == 1);
        Some(Provenance { offset, verbatim, suspect: origin.suspect })
    }

    pub fn place(&self, range: &Range<usize>) -> Provenance {
        let origins = self.origins_of(range);
        Provenance {
            offset: self.offset_in(&origins[0], range.start),
            verbatim: matches!(origins, [Origin { stride: 1, .. }]),
            suspect: origins.iter().any(|origin| origin.suspect),
        }
    }

    /// The bytes of the source that hold `range`: the whole block, where that is compressed.
    pub fn span(&self, range: Range<usize>) -> Span {
        let origins = self.origins_of(&range);
        let last = &origins[origins.len() - 1];
        let end = if last.stride == 0 { last.source.end() } else { self.offset_in(last, range.end) };
        Span::between(self.offset_in(&origins[0], range.start), end)
    }
}

/// Where a record's bytes came from.
#[derive(Clone, Copy)]
pub(super) struct Provenance {
    pub offset: u64,
    pub verbatim: bool,
    pub suspect: bool,
}

/// Blocks or pieces joined, for records that run on from one to the next.
#[derive(Default)]
pub(super) struct Joined {
    data: Vec<u8>,
    origins: Vec<Origin>,
}

impl Joined {
    /// Beyond this many, as when a long line comes in tiny blocks, places are only approximate.
    const MOST_ORIGINS: usize = 1 << 16;

    pub fn len(&self) -> usize {
        self.data.len()
    }

    pub fn push(&mut self, data: &[u8], origin: Origin) {
        if data.is_empty() {
            return;
        }
        let full = self.origins.len() >= Self::MOST_ORIGINS;
        let follows = |last: &Origin| {
            (last.stride, last.suspect, last.source.end())
                == (origin.stride, origin.suspect, origin.source.offset)
        };
        match self.origins.last_mut() {
            Some(last) if full || (origin.stride > 0 && follows(last)) => {
                last.stride = if follows(last) { last.stride } else { 0 };
                last.suspect |= origin.suspect;
                last.source = Span::between(last.source.offset, origin.source.end());
            }
            _ => self.origins.push(Origin { start: self.data.len(), ..origin }),
        }
        self.data.extend_from_slice(data);
    }

    pub fn stretch(&self, end: End) -> Option<Stretch<'_>> {
        (!self.data.is_empty()).then(|| Stretch::new(&self.data, &self.origins, end))
    }

    /// Drops the first `count` bytes.
    pub fn consume(&mut self, count: usize) {
        self.data.drain(..count);
        if self.data.is_empty() {
            return self.origins.clear();
        }
        self.origins.drain(..self.origins.partition_point(|origin| origin.start <= count) - 1);
        self.origins[0] = self.origins[0].skip(count - self.origins[0].start);
        for origin in &mut self.origins {
            origin.start = origin.start.saturating_sub(count);
        }
    }
}

/// Whether `bytes` are all filler of the kinds that programs add after the last record of a file.
pub(super) fn is_file_filler(bytes: &[u8]) -> bool {
    const CTRL_Z: u8 = 0x1A;
    bytes.iter().all(|byte| matches!(*byte, 0 | CTRL_Z | b'\r' | b'\n'))
}

/// How many of the first bytes of `bytes` are `byte`.
pub(super) fn run_of(byte: u8, bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&other| other == byte).count()
}
