//! The bytes that frames are cut from, and the count of those that were skipped between frames.

use crate::model::{Span, Status};
use crate::record::ByteStream;

/// What follows the bytes at hand.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Following {
    #[default]
    More,
    /// The tape has lost something, so no frame runs on into the next bytes.
    Gap,
    End,
}

/// Bytes in a row that are part of no frame.
pub struct Skipped {
    pub span: Span,
    /// It is less than the span's length where the tape's own framing lies between them.
    pub count: u64,
    /// How many there are up to the last that is not zero.
    pub filled: u64,
}

#[derive(Default)]
pub struct FrameInput {
    pub stream: ByteStream,
    pub following: Following,
    /// The run that no framer has accounted for yet.
    pub skipped: Option<Skipped>,
}

impl FrameInput {
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.stream.bytes()
    }

    /// Whether the file ends with the bytes at hand.
    pub fn is_at_end(&self) -> bool {
        self.following == Following::End
    }

    pub fn is_exhausted(&self) -> bool {
        self.is_at_end() && self.bytes().is_empty()
    }

    /// Where the first `length` bytes lie in the source.
    pub fn span(&self, length: usize) -> Span {
        let last = self.stream.offset_of(length.saturating_sub(1));
        Span::between(self.stream.offset_of(0), last + length.min(1) as u64)
    }

    /// The status that the tape gives to the first `length` bytes.
    pub fn status(&self, length: usize) -> Status {
        if self.stream.suspect_within(length) { Status::Suspect } else { Status::Good }
    }

    /// Passes over the first `length` bytes, and adds them to the run of skipped ones.
    pub fn skip(&mut self, length: usize) {
        let span = self.span(length);
        let run = self.skipped.get_or_insert(Skipped { span, count: 0, filled: 0 });
        if let Some(last) = self.stream.bytes().iter().take(length).rposition(|&byte| byte != 0) {
            run.filled = run.count + last as u64 + 1;
        }
        if length > 0 {
            run.span = Span::between(run.span.offset, span.end());
        }
        run.count += length as u64;
        self.stream.consume(length);
    }
}
