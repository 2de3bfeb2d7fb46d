//! The sink that collects what the catalog holds of one source.

use std::cell::{Cell, RefCell};
use std::io;
use std::path::Path;

use super::preview::Preview;
use super::sample::EvenSample;
use super::spool::Spool;
use crate::catalog::schema::geometry;
use crate::catalog::schema::packing::{self, Base, Outline, RUN_LENGTH, RecordRow};
use crate::catalog::{Location, ReadSettings, SourceRow};
use crate::geo::Position;
use crate::model::{Entry, Role, Span, Status, Time, Wants};
use crate::scan::{FileSink, FileStart, FileSummary, Overrides, Sink};
use crate::track::SimplifiedTrack;

const MOST_MARKS: usize = 10_000;
const MOST_STATIONS: usize = 10_000;

/// Collects what a scan's summary leaves out.
pub struct Recorder {
    /// Its stamp is from before the scan, so that a source that changes meanwhile is read again.
    pub(super) source: SourceRow,
    /// Each body is the run's packed rows.
    pub(super) runs: RefCell<Spool<(SurveyKey, RunHead)>>,
    /// Each body is the survey's track as a GeoPackage geometry, or is empty.
    pub(super) surveys: RefCell<Spool<(SurveyKey, Overview)>>,
    pub(super) marks: RefCell<Vec<u64>>,
    pub(super) mark_count: Cell<u64>,
}

/// The numbers of a file's path, and the number of a survey in that file.
pub(super) type SurveyKey = (Vec<u32>, u32);
pub(super) type RunHead = (Outline, Base);
/// A survey's stations, and its preview.
pub(super) type Overview = (Vec<Station>, Option<String>);
/// A time in microseconds, and a position in [`Position::units`].
type Station = (Option<i64>, [i32; 2]);

struct FileRecorder<'a> {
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
    stations: EvenSample<Station, MOST_STATIONS>,
    preview: Preview,
}

impl Recorder {
    pub(super) fn new(source: &Path, overrides: &Overrides, spool_folder: &Path) -> Self {
        let (location, settings) =
            (Location::of(source), ReadSettings::new(source, ReadSettings::json(overrides)));
        let (stamp, sha256) = (location.stamp().unwrap_or_default(), String::new());
        let source = SourceRow { id: 0, volume: 0, location, stamp, sha256, origin: None, settings };
        let (runs, surveys) = (Spool::in_folder(spool_folder).into(), Spool::in_folder(spool_folder).into());
        Self { source, runs, surveys, marks: RefCell::default(), mark_count: Cell::default() }
    }
}

impl Sink for Recorder {
    fn file(&self, file: &FileStart<'_>) -> io::Result<impl FileSink> {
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
        let head = (self.key.clone(), (Outline::of(&self.run), packing::pack(&self.run, &mut self.packed)));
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
        let (track, lone_fixes): (Vec<_>, Vec<_>) = lines.into_iter().partition(|line| line.len() > 1);
        let lone_fixes = lone_fixes.iter().flatten().map(|&[lon, lat]| (None, Position { lon, lat }.units()));
        let head =
            (self.key.clone(), (stations.kept.into_iter().chain(lone_fixes).collect(), preview.finish()));
        self.key.1 += 1;
        let track = if track.is_empty() { Vec::new() } else { geometry::lines_blob(&track) };
        self.recorder.surveys.borrow_mut().push(&head, &track)
    }

    fn end(mut self, _file: &FileSummary) -> io::Result<()> {
        self.end_run()
    }
}
