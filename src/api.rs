//! The library's public face. It is kept apart from the types within, so that those can change.

use std::cell::RefCell;
use std::io;
use std::path::PathBuf;

use crate::model::{self, Entry, Role, Wants};
use crate::scan::{FileSink, FileStart, FileSummary, Overrides, Scanner, Sink, Summary};
use crate::{Error, FileStatus, Finding, Position, Status, Time};

/// A tape image, a disk copy of a survey file, either of them gzipped, or a tape drive.
#[derive(Clone, Debug)]
pub struct Source {
    path: PathBuf,
    overrides: Overrides,
}

/// What a source holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Contents {
    /// How it holds its blocks: `tap`, `aws`, `file` and so on.
    pub container: &'static str,
    /// The name in the volume label.
    pub volume: Option<String>,
    /// The worst that was found anywhere in it.
    pub status: FileStatus,
    /// Its files, in the order on the tape.
    pub files: Vec<File>,
    /// What is odd or damaged, in the order of its place.
    pub findings: Vec<Finding>,
}

/// One file of a source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    /// Its place on the tape, from 1.
    pub number: u32,
    /// The name in its label.
    pub name: Option<String>,
    /// Its survey format, such as `hydrosweep-ds`.
    pub format: Option<&'static str>,
    /// The size of its data.
    pub bytes: u64,
    /// The time of its first record that is not suspect.
    pub start: Option<Time>,
    /// The time of its last.
    pub end: Option<Time>,
    /// The worst that was found in it.
    pub status: FileStatus,
}

/// One beam of a ping.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sounding {
    /// The time of its ping.
    pub time: Option<Time>,
    /// Where it met the sea bed.
    pub position: Option<Position>,
    /// Metres, positive down.
    pub depth: Option<f64>,
    /// Whether it can be used as it stands.
    pub status: Status,
}

/// Where the vessel was at a fix, ping, event or station.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Fix {
    /// When.
    pub time: Option<Time>,
    /// Where.
    pub position: Option<Position>,
    /// The depth of water under it in metres.
    pub depth: Option<f64>,
    /// Whether it can be used as it stands.
    pub status: Status,
}

impl Source {
    /// Nothing is opened until it is read. `-` is standard input.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), overrides: Overrides::default() }
    }

    /// Names the coordinate system of files that do not state theirs: an EPSG code, a zone such as
    /// `UTM32N`, or a PROJ string.
    pub fn with_crs(mut self, crs: &str) -> Result<Self, Error> {
        self.overrides.supplied.crs = Some(crs.parse().map_err(Error::Crs)?);
        Ok(self)
    }

    /// Reads it, checking every layer.
    pub fn contents(&self) -> Result<Contents, Error> {
        self.read(Wants::default(), |_| ())
    }

    /// Reads it, and gives every sounding to `each`, whatever its status.
    pub fn soundings(&self, mut each: impl FnMut(Sounding)) -> Result<Contents, Error> {
        self.read(Wants { soundings: true, ..Wants::default() }, |ping| {
            for &model::Sounding { position, depth, status, .. } in &ping.soundings {
                each(Sounding { time: ping.time, position, depth, status });
            }
        })
    }

    /// Reads it, and gives every recorded point of the track to `each`, whatever its status.
    pub fn track(&self, mut each: impl FnMut(Fix)) -> Result<Contents, Error> {
        self.read(Wants::default(), |&Entry { role, time, position, depth, status, .. }| {
            if matches!(role, Role::Fix | Role::Station) {
                each(Fix { time, position, depth, status });
            }
        })
    }

    fn read(&self, wants: Wants, each: impl FnMut(&Entry)) -> Result<Contents, Error> {
        let sink = Entries { wants, each: RefCell::new(each) };
        let Summary { container, volume, status, files, findings, .. } =
            Scanner::new(self.overrides.clone(), &[]).scan(&self.path, &sink)?;
        let file = |file: FileSummary| {
            let start = file.surveys.iter().filter_map(|survey| survey.extent.start).min();
            let end = file.surveys.iter().filter_map(|survey| survey.extent.end).max();
            let (number, format) = (file.path.file(), file.format().map(|format| format.name()));
            File { number, name: file.name, format, bytes: file.bytes, start, end, status: file.status }
        };
        let files = files.into_iter().map(file).collect();
        Ok(Contents { container: container.name(), volume: volume.name, status, files, findings })
    }
}

struct Entries<F> {
    wants: Wants,
    each: RefCell<F>,
}

impl<F: FnMut(&Entry)> Sink for Entries<F> {
    fn file(&self, _file: &FileStart<'_>) -> io::Result<impl FileSink> {
        Ok(self)
    }
}

impl<F: FnMut(&Entry)> FileSink for &Entries<F> {
    fn wants(&self) -> Wants {
        self.wants
    }

    fn entry(&mut self, entry: &Entry) -> io::Result<()> {
        self.each.borrow_mut()(entry);
        Ok(())
    }
}
