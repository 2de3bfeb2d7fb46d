//! The stream that records are cut from, and the account of the bytes between them.

use crate::model::{Finding, FindingKind, Output, Span, Status};
use crate::record::ByteStream;

/// What follows the bytes at hand.
#[derive(Clone, Copy, PartialEq)]
pub enum Beyond {
    More,
    /// The tape has lost something, so no record runs on into the next bytes.
    Gap,
    End,
}

#[derive(Default)]
pub struct Input {
    pub stream: ByteStream,
    skipped: Option<Skipped>,
}

struct Skipped {
    span: Span,
    count: u64,
    zeros: bool,
}

impl Input {
    /// Where the first `length` bytes lie in the source.
    pub fn span(&self, length: usize) -> Span {
        Span::between(self.stream.offset_of(0), self.stream.offset_of(length.saturating_sub(1)) + 1)
    }

    /// The status that the tape gives to the first `length` bytes.
    pub fn status(&self, length: usize) -> Status {
        if self.stream.suspect_within(length) { Status::Suspect } else { Status::Good }
    }

    /// Passes over bytes that are part of no record.
    pub fn skip(&mut self, length: usize) {
        let span = self.span(length);
        let skipped = self.skipped.get_or_insert(Skipped { span, count: 0, zeros: true });
        skipped.span = Span::between(skipped.span.offset, span.end());
        skipped.count += length as u64;
        skipped.zeros &= self.stream.bytes().iter().take(length).all(|&byte| byte == 0);
        self.stream.consume(length);
    }

    /// Reports what was passed over since the last record, which the format calls a `unit`.
    pub fn report_skipped(&mut self, unit: &str, out: &mut dyn Output) {
        if let Some(Skipped { span, count, zeros }) = self.skipped.take() {
            let what = if zeros { "zero bytes" } else { "bytes" };
            let message = format!("{count} {what} are part of no readable {unit}; passed over");
            out.finding(FindingKind::UnreadableBytes.at(span, message));
        }
    }

    /// As `report_skipped`, at the end of the file, where zeros fill the last tape block.
    pub fn finish(&mut self, unit: &str, out: &mut dyn Output) {
        if let Some(Skipped { span, count, .. }) = self.skipped.take_if(|skipped| skipped.zeros) {
            out.finding(
                FindingKind::TrailingZeros.at(span, format!("{count} zero bytes follow the last {unit}")),
            );
        }
        self.report_skipped(unit, out);
    }

    /// The finding for a record of which the file has only the first `length` bytes.
    pub fn truncated(&self, unit: &str, length: usize) -> Finding {
        let message =
            format!("the file ends {length} bytes into a {unit}; what can be read of it is marked suspect");
        FindingKind::Truncated.at(self.span(length), message)
    }
}
