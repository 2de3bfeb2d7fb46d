//! The sink that takes down one source for the catalog.

use std::io;
use std::path::Path;

use super::geometry;
use super::location::{Location, Stamp};
use super::preview::Preview;
use super::source::Method;
use super::spool::{Row, Spool};
use super::track::Track;
use crate::finding::Span;
use crate::format::{Entry, Role, Status, Wants};
use crate::scan::{FileSummary, Overrides, Sink, Summary};

const MOST_MARKS: usize = 10_000;

/// Takes down one scan. It comes from [`Writer::recorder`](super::Writer::recorder).
pub struct Recorder {
    notes: Notes,
    file: OpenFile,
}

/// A source that has been read to its end, ready to be stored.
pub struct Recording {
    pub(super) notes: Notes,
    pub(super) summary: Summary,
}

/// What a scan's summary leaves out.
pub(super) struct Notes {
    pub location: Location,
    /// From before the scan, so that a source that changes meanwhile is read again.
    pub stamp: Option<Stamp>,
    pub method: Method,
    /// For each file: its rows, its track and its preview.
    pub spool: Spool,
    pub tallies: Vec<Tally>,
    /// The kinds, by their numbers in the spool.
    pub kinds: Vec<&'static str>,
    pub marks: Vec<u64>,
    pub mark_count: u64,
}

/// What the spool holds of one file.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub rows: u64,
    pub stations: u64,
}

#[derive(Default)]
struct OpenFile {
    tally: Tally,
    sailed: Track,
    planned: Track,
    preview: Preview,
}

impl Recorder {
    pub(super) fn new(source: &Path, overrides: &Overrides, spool: Spool) -> Self {
        let location = Location::of(source);
        let notes = Notes {
            stamp: location.stamp(),
            location,
            method: Method::new(source, overrides),
            spool,
            tallies: Vec::new(),
            kinds: Vec::new(),
            marks: Vec::new(),
            mark_count: 0,
        };
        Self { notes, file: OpenFile::default() }
    }

    /// `summary` is what the scan into this sink gave.
    pub fn finish(self, summary: Summary) -> Recording {
        Recording { notes: self.notes, summary }
    }

    fn kind_number(&mut self, kind: &'static str) -> u32 {
        let kinds = &mut self.notes.kinds;
        // By address, which is quick. A word that has two addresses gets two numbers, and no harm done.
        kinds.iter().position(|&known| std::ptr::eq(known, kind)).unwrap_or_else(|| {
            kinds.push(kind);
            kinds.len() - 1
        }) as u32
    }
}

impl Sink for Recorder {
    fn wants(&self) -> Wants {
        self.file.preview.wants()
    }

    fn wants_checksum(&self) -> bool {
        true
    }

    fn entry(&mut self, entry: &Entry) -> io::Result<()> {
        let &Entry { offset, role, status, time, position, .. } = entry;
        if role == Role::Detail {
            return Ok(());
        }
        let mut is_station = false;
        match (role, position.filter(|_| status != Status::Suspect)) {
            (Role::Fix, Some(position)) => self.file.sailed.push(position),
            (Role::Waypoint, Some(position)) => self.file.planned.push(position),
            (Role::Station, Some(_)) => is_station = true,
            _ => {}
        }
        self.file.preview.push(entry);
        self.file.tally.rows += 1;
        self.file.tally.stations += u64::from(is_station);
        let row = Row { offset, kind: self.kind_number(entry.kind), status, time, position };
        self.notes.spool.write_row(&row, is_station)
    }

    fn end_file(&mut self, _file: &FileSummary) -> io::Result<()> {
        let OpenFile { tally, sailed, planned, preview } = std::mem::take(&mut self.file);
        self.notes.tallies.push(tally);
        let lines =
            Some(sailed.finish()).filter(|lines| !lines.is_empty()).unwrap_or_else(|| planned.finish());
        self.notes.spool.write_blob(&geometry::lines_blob(&lines))?;
        self.notes.spool.write_blob(preview.finish().unwrap_or_default().as_bytes())
    }

    fn mark(&mut self, span: Span) -> io::Result<()> {
        self.notes.mark_count += 1;
        if self.notes.marks.len() < MOST_MARKS {
            self.notes.marks.push(span.offset);
        }
        Ok(())
    }
}

impl Recording {
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}
