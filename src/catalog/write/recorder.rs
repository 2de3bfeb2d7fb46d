//! The sink that collects what the catalog holds of one source.

use std::cell::{Cell, RefCell};
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::preview::Preview;
use super::sample::EvenSample;
use super::spool::Spool;
use crate::catalog::location::{Location, Stamp};
use crate::catalog::schema::geometry;
use crate::catalog::schema::packing::{self, Base, Outline, RUN_LENGTH, RecordRow};
use crate::catalog::source::{ReadSettings, SourceRow};
use crate::model::{Entry, Role, Span, Status, Time, Wants};
use crate::scan::{FileSink, FileStart, FileSummary, Overrides, Sink, Summary};
use crate::track::SimplifiedTrack;

const MOST_MARKS: usize = 10_000;
const MOST_STATIONS: usize = 10_000;

/// Collects what a scan's summary leaves out.
pub struct Recorder {
    pub(super) location: Location,
    /// From before the scan, so that a source that changes meanwhile is read again.
    stamp: Option<Stamp>,
    pub(super) settings: ReadSettings,
    /// Each body is the run's packed rows.
    pub(super) runs: RefCell<Spool<(SurveyKey, Outline, Base)>>,
    /// Each body is the survey's track.
    pub(super) surveys: RefCell<Spool<(SurveyKey, Overview)>>,
    pub(super) marks: RefCell<Vec<u64>>,
    pub(super) mark_count: Cell<u64>,
}

/// The numbers of a file's path, and the number of a survey in that file.
pub(super) type SurveyKey = (Vec<u32>, u32);

#[derive(Serialize, Deserialize)]
pub(super) struct Overview {
    /// Each with its time in microseconds, and its position in units.
    pub stations: Vec<(Option<i64>, [i32; 2])>,
    pub preview: Option<String>,
}

pub struct FileRecorder<'a> {
    recorder: &'a Recorder,
    key: SurveyKey,
    survey: OpenSurvey,
    run: Vec<RecordRow<'static>>,
    packed: Vec<u8>,
}

#[derive(Default)]
struct OpenSurvey {
    sailed: SimplifiedTrack,
    planned: SimplifiedTrack,
    stations: EvenSample<(Option<i64>, [i32; 2]), MOST_STATIONS>,
    preview: Preview,
}

/// A source that has been read to its end, ready to be stored.
pub struct Recording {
    pub(super) recorder: Recorder,
    pub(super) summary: Summary,
}

impl Recorder {
    pub(super) fn new(source: &Path, overrides: &Overrides, spool_folder: &Path) -> Self {
        let location = Location::of(source);
        Self {
            stamp: location.stamp(),
            location,
            settings: ReadSettings::new(source, overrides),
            runs: Spool::in_folder(spool_folder).into(),
            surveys: Spool::in_folder(spool_folder).into(),
            marks: RefCell::default(),
            mark_count: Cell::default(),
        }
    }

    /// `summary` is what the scan into this sink gave.
    pub fn finish(self, summary: Summary) -> Recording {
        Recording { recorder: self, summary }
    }
}

impl Sink for Recorder {
    type File<'a> = FileRecorder<'a>;

    fn file(&self, file: &FileStart<'_>) -> io::Result<FileRecorder<'_>> {
        let (survey, run, packed) = Default::default();
        Ok(FileRecorder { recorder: self, key: (file.path.numbers().into(), 1), survey, run, packed })
    }

    fn wants_checksum(&self) -> bool {
        true
    }

    fn mark(&self, span: Span) -> io::Result<()> {
        self.mark_count.update(|count| count + 1);
        if self.marks.borrow().len() < MOST_MARKS {
            self.marks.borrow_mut().push(span.offset);
        }
        Ok(())
    }
}

impl FileRecorder<'_> {
    fn end_run(&mut self) -> io::Result<()> {
        if self.run.is_empty() {
            return Ok(());
        }
        let head = (self.key.clone(), Outline::of(&self.run), packing::pack(&self.run, &mut self.packed));
        self.run.clear();
        self.recorder.runs.borrow_mut().push(&head, &self.packed)
    }
}

impl FileSink for FileRecorder<'_> {
    fn wants(&self) -> Wants {
        self.survey.preview.wants()
    }

    fn entry(&mut self, entry: &Entry) -> io::Result<()> {
        let &Entry { offset, kind, role, status, time, position, .. } = entry;
        match (role, position.filter(|_| status != Status::Suspect)) {
            (Role::Detail, _) => return Ok(()),
            (Role::Fix, Some(position)) => self.survey.sailed.push(time, position.rounded()),
            (Role::Waypoint, Some(position)) => self.survey.planned.push(time, position.rounded()),
            (Role::Station, Some(at)) => {
                self.survey.stations.offer(|| Some((time.map(Time::unix_micros), at.units())))
            }
            _ => {}
        }
        self.survey.preview.push(entry);
        self.run.push(RecordRow { offset, kind, status, time, position });
        if self.run.len() == RUN_LENGTH { self.end_run() } else { Ok(()) }
    }

    fn end_survey(&mut self) -> io::Result<()> {
        self.end_run()?;
        let OpenSurvey { sailed, planned, stations, preview } = std::mem::take(&mut self.survey);
        let lines =
            Some(sailed.finish()).filter(|lines| !lines.is_empty()).unwrap_or_else(|| planned.finish());
        let head = (self.key.clone(), Overview { stations: stations.kept, preview: preview.finish() });
        self.key.1 += 1;
        self.recorder.surveys.borrow_mut().push(&head, &geometry::lines_blob(&lines))
    }

    fn end(mut self, _file: &FileSummary) -> io::Result<()> {
        self.end_run()
    }
}

impl Recording {
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// None if the scan took no checksum.
    pub(super) fn source(&self) -> Option<SourceRow> {
        let (location, settings) = (self.recorder.location.clone(), self.recorder.settings.clone());
        let stamp = self.recorder.stamp.unwrap_or(Stamp { size: self.summary.size, modified_ns: None });
        let sha256 = self.summary.sha256.clone()?;
        Some(SourceRow { id: 0, volume: 0, location, stamp, sha256, origin: None, settings })
    }
}
