//! The receiving end of a scan.

use std::io;

use super::FileSummary;
use crate::format::Format;
use crate::model::{Entry, Span, Wants};
use crate::record::{Layout, Record};
use crate::tape::Block;
use crate::volume::FileHeader;

/// What is known of a file once its first blocks have been looked at.
pub struct FileStart<'a> {
    pub header: &'a FileHeader,
    pub layout: &'a Layout,
    pub format: Option<&'static dyn Format>,
    /// What files of that format end in.
    pub extension: Option<&'static str>,
}

/// Takes what a scan finds, in tape order. An error ends the scan. The findings come in the
/// scan's [`Summary`](super::Summary).
pub trait Sink {
    /// The parts to fill in the next entries. It is asked again for each.
    fn wants(&self) -> Wants {
        Wants::default()
    }

    /// Whether the source's SHA-256 is needed.
    fn wants_checksum(&self) -> bool {
        false
    }

    fn begin_file(&mut self, _file: &FileStart<'_>) -> io::Result<()> {
        Ok(())
    }

    /// A block of the open file, or a fragment between files.
    fn block(&mut self, _block: &Block) -> io::Result<()> {
        Ok(())
    }

    /// A record of the open file, in the file's own character code.
    fn record(&mut self, _record: &Record<'_>) -> io::Result<()> {
        Ok(())
    }

    fn entry(&mut self, _entry: &Entry) -> io::Result<()> {
        Ok(())
    }

    fn end_file(&mut self, _file: &FileSummary) -> io::Result<()> {
        Ok(())
    }

    fn mark(&mut self, _span: Span) -> io::Result<()> {
        Ok(())
    }
}

/// Two sinks in one pass.
impl<A: Sink, B: Sink> Sink for (A, B) {
    fn wants(&self) -> Wants {
        let (a, b) = (self.0.wants(), self.1.wants());
        Wants {
            fields: a.fields || b.fields,
            soundings: a.soundings || b.soundings,
            levels: a.levels || b.levels,
        }
    }

    fn wants_checksum(&self) -> bool {
        self.0.wants_checksum() || self.1.wants_checksum()
    }

    fn begin_file(&mut self, file: &FileStart<'_>) -> io::Result<()> {
        self.0.begin_file(file).and_then(|()| self.1.begin_file(file))
    }

    fn block(&mut self, block: &Block) -> io::Result<()> {
        self.0.block(block).and_then(|()| self.1.block(block))
    }

    fn record(&mut self, record: &Record<'_>) -> io::Result<()> {
        self.0.record(record).and_then(|()| self.1.record(record))
    }

    fn entry(&mut self, entry: &Entry) -> io::Result<()> {
        self.0.entry(entry).and_then(|()| self.1.entry(entry))
    }

    fn end_file(&mut self, file: &FileSummary) -> io::Result<()> {
        self.0.end_file(file).and_then(|()| self.1.end_file(file))
    }

    fn mark(&mut self, span: Span) -> io::Result<()> {
        self.0.mark(span).and_then(|()| self.1.mark(span))
    }
}

/// Takes nothing: for when the summary is all that is needed.
impl Sink for () {}
