//! The receiving end of a scan.

use std::io;

use super::FileSummary;
use crate::identify::Content;
use crate::model::{Entry, FilePath, Span, Wants};
use crate::record::{Layout, Record};
use crate::tape::Block;
use crate::volume::FileHeader;

/// What is known of a file once its first blocks have been looked at.
pub struct FileStart<'a> {
    pub path: &'a FilePath,
    pub header: &'a FileHeader,
    pub layout: &'a Layout,
    pub content: Content,
    /// What files of its survey format end in.
    pub extension: Option<&'static str>,
}

/// Takes what a scan finds in a source, in tape order. An error ends the scan. The findings come in
/// the scan's [`Summary`](super::Summary).
///
/// A file's sink stays open while those of its members come and go, so they share `self`.
pub trait Sink {
    /// The sink of a file or a member.
    fn file(&self, file: &FileStart<'_>) -> io::Result<impl FileSink>;

    /// Whether the source's SHA-256 is needed.
    fn wants_checksum(&self) -> bool {
        false
    }

    /// Bytes of the source that lie between its files.
    fn fragment(&self, _fragment: &Block) -> io::Result<()> {
        Ok(())
    }

    /// A tape mark of the source, inside a file or not.
    fn mark(&self, _span: Span) -> io::Result<()> {
        Ok(())
    }
}

/// Takes what one file holds.
pub trait FileSink: Sized {
    /// The parts to fill in the next entries. It is asked again for each.
    fn wants(&self) -> Wants {
        Wants::default()
    }

    fn block(&mut self, _block: &Block) -> io::Result<()> {
        Ok(())
    }

    /// A record, in the file's own character code.
    fn record(&mut self, _record: &Record<'_>) -> io::Result<()> {
        Ok(())
    }

    fn entry(&mut self, _entry: &Entry) -> io::Result<()> {
        Ok(())
    }

    /// The entries since the last call were those of the next of [`FileSummary::surveys`].
    fn end_survey(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn end(self, _file: &FileSummary) -> io::Result<()> {
        Ok(())
    }
}

/// Two sinks in one pass.
impl<A: Sink, B: Sink> Sink for (A, B) {
    fn file(&self, file: &FileStart<'_>) -> io::Result<impl FileSink> {
        Ok((self.0.file(file)?, self.1.file(file)?))
    }

    fn wants_checksum(&self) -> bool {
        self.0.wants_checksum() || self.1.wants_checksum()
    }

    fn fragment(&self, fragment: &Block) -> io::Result<()> {
        self.0.fragment(fragment).and_then(|()| self.1.fragment(fragment))
    }

    fn mark(&self, span: Span) -> io::Result<()> {
        self.0.mark(span).and_then(|()| self.1.mark(span))
    }
}

impl<A: FileSink, B: FileSink> FileSink for (A, B) {
    fn wants(&self) -> Wants {
        let (a, b) = (self.0.wants(), self.1.wants());
        Wants {
            fields: a.fields || b.fields,
            soundings: a.soundings || b.soundings,
            levels: a.levels || b.levels,
        }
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

    fn end_survey(&mut self) -> io::Result<()> {
        self.0.end_survey().and_then(|()| self.1.end_survey())
    }

    fn end(self, file: &FileSummary) -> io::Result<()> {
        self.0.end(file).and_then(|()| self.1.end(file))
    }
}

/// Takes nothing: for when the summary is all that is needed.
impl Sink for () {
    fn file(&self, _file: &FileStart<'_>) -> io::Result<impl FileSink> {
        Ok(())
    }
}

impl FileSink for () {}
