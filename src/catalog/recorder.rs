//! The sink that takes down one source for the catalog.

use std::cell::RefCell;
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::geometry;
use super::location::{Location, Stamp};
use super::packing::{self, Base, Row};
use super::preview::Preview;
use super::runs::{Outline, RUN_LENGTH};
use super::sample::Sample;
use super::source::Method;
use super::spool::Spool;
use crate::model::{Entry, Role, Span, Status, Time, Wants};
use crate::scan::{FileSink, FileStart, FileSummary, Overrides, Sink, Summary};
use crate::track::SimplifiedTrack;

const MOST_MARKS: usize = 10_000;
const MOST_STATIONS: usize = 10_000;

/// Takes down one scan. It comes from [`Writer::recorder`](super::Writer::recorder).
pub struct Recorder(RefCell<Notes>);

pub struct FileRecorder<'a> {
    notes: &'a RefCell<Notes>,
    is_member: bool,
    file: OpenFile,
    run: Vec<Row<'static>>,
    packed: Vec<u8>,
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
    pub spool: Spool,
    pub marks: Vec<u64>,
    pub mark_count: u64,
}

/// The head of a parcel in the spool. Each file has its runs, and then its end.
#[derive(Serialize, Deserialize)]
pub(super) enum Parcel {
    /// The body is the packed rows.
    Run(Outline, Base),
    /// The body is the track.
    FileEnd { stations: Vec<Station>, preview: Option<String> },
}

/// Its time in microseconds, and its position in units.
pub(super) type Station = (Option<i64>, [i32; 2]);

#[derive(Default)]
struct OpenFile {
    sailed: SimplifiedTrack,
    planned: SimplifiedTrack,
    stations: Sample<Station, MOST_STATIONS>,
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
            marks: Vec::new(),
            mark_count: 0,
        };
        Self(RefCell::new(notes))
    }

    /// `summary` is what the scan into this sink gave.
    pub fn finish(self, summary: Summary) -> Recording {
        Recording { notes: self.0.into_inner(), summary }
    }
}

impl FileRecorder<'_> {
    fn end_run(&mut self) -> io::Result<()> {
        if self.run.is_empty() {
            return Ok(());
        }
        let head = Parcel::Run(Outline::of(&self.run), packing::pack(&self.run, &mut self.packed));
        self.run.clear();
        self.notes.borrow_mut().spool.write(&head, &self.packed)
    }
}

impl Sink for Recorder {
    type File<'a> = FileRecorder<'a>;

    fn file(&self, file: &FileStart<'_>) -> io::Result<FileRecorder<'_>> {
        let (notes, is_member) = (&self.0, file.path.is_member());
        Ok(FileRecorder { notes, is_member, file: OpenFile::default(), run: Vec::new(), packed: Vec::new() })
    }

    fn wants_checksum(&self) -> bool {
        true
    }

    fn mark(&self, span: Span) -> io::Result<()> {
        let mut notes = self.0.borrow_mut();
        notes.mark_count += 1;
        if notes.marks.len() < MOST_MARKS {
            notes.marks.push(span.offset);
        }
        Ok(())
    }
}

impl FileSink for FileRecorder<'_> {
    fn wants(&self) -> Wants {
        self.file.preview.wants()
    }

    fn entry(&mut self, entry: &Entry) -> io::Result<()> {
        let &Entry { offset, kind, role, status, time, position, .. } = entry;
        match (role, position.filter(|_| status != Status::Suspect)) {
            _ if self.is_member => return Ok(()),
            (Role::Detail, _) => return Ok(()),
            (Role::Fix, Some(position)) => self.file.sailed.push(time, position.rounded()),
            (Role::Waypoint, Some(position)) => self.file.planned.push(time, position.rounded()),
            (Role::Station, Some(at)) => {
                self.file.stations.offer(|| Some((time.map(Time::unix_micros), at.units())))
            }
            _ => {}
        }
        self.file.preview.push(entry);
        self.run.push(Row { offset, kind, status, time, position });
        if self.run.len() == RUN_LENGTH { self.end_run() } else { Ok(()) }
    }

    fn end(mut self, _file: &FileSummary) -> io::Result<()> {
        if self.is_member {
            return Ok(());
        }
        self.end_run()?;
        let OpenFile { sailed, planned, stations, preview } = std::mem::take(&mut self.file);
        let lines =
            Some(sailed.finish()).filter(|lines| !lines.is_empty()).unwrap_or_else(|| planned.finish());
        let head = Parcel::FileEnd { stations: stations.kept, preview: preview.finish() };
        self.notes.borrow_mut().spool.write(&head, &geometry::lines_blob(&lines))
    }
}

impl Recording {
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}
