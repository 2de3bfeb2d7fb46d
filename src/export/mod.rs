//! The sink that writes survey data: soundings, the track, or profiles.

mod lines;
mod rows;

use std::io::{self, Write};

use lines::TrackLines;

use crate::filter::Filter;
use crate::geo::Position;
use crate::model::{Entry, Role, Status, Time, Wants};
use crate::output::table::{Cell, Printer};
use crate::scan::{FileStart, FileSummary, Sink};

/// The data to write.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "lowercase")]
pub enum Data {
    /// A row for each beam of each ping
    Soundings,
    /// A row for each fix, ping, event or station
    Track,
    /// A row for each level of each profile through the water
    Profiles,
}

/// How to write it.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "lowercase")]
pub enum Style {
    /// Every column, with a header
    #[default]
    Csv,
    /// Points; for the track, lines
    Geojson,
    /// Longitude, latitude and depth, parted by blanks
    Xyz,
}

/// How many rows were written, and why the others were not.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct Tally {
    pub written: u64,
    pub suspect: u64,
    pub rejected: u64,
    pub calibration: u64,
    /// They lack the position or the depth that the style needs.
    pub incomplete: u64,
}

pub struct Exporter<'a, W> {
    printer: Printer<W>,
    data: Data,
    style: Style,
    /// Rows of every status are wanted.
    all: bool,
    filter: &'a Filter,
    /// The open file is of a format that the filter leaves out.
    skipping: bool,
    lines: TrackLines,
    tally: Tally,
}

impl<'a, W: Write> Exporter<'a, W> {
    pub fn begin(out: W, data: Data, style: Style, all: bool, filter: &'a Filter) -> io::Result<Self> {
        let mut printer = Printer::new(out);
        match style {
            Style::Csv => printer.csv_header(rows::columns(data))?,
            Style::Geojson => printer.begin_collection()?,
            Style::Xyz => {}
        }
        Ok(Self {
            printer,
            data,
            style,
            all,
            filter,
            skipping: false,
            lines: TrackLines::default(),
            tally: Tally::default(),
        })
    }

    pub fn finish(mut self) -> io::Result<(W, Tally)> {
        if self.style == Style::Geojson {
            self.lines.end(&mut self.printer)?;
            self.printer.end_collection()?;
        }
        Ok((self.printer.finish()?, self.tally))
    }

    /// Whether a row is to be written. One that is not is counted.
    #[inline(always)]
    fn takes(
        &mut self,
        time: Option<Time>,
        position: Option<Position>,
        depth: Option<f64>,
        status: Status,
    ) -> bool {
        if !self.filter.admits(time, position) {
            return false;
        }
        let complete = match self.style {
            Style::Csv => true,
            Style::Geojson => position.is_some() || self.data != Data::Track,
            Style::Xyz => position.is_some() && depth.is_some(),
        };
        let (count, taken) = match if self.all { Status::Good } else { status } {
            Status::Good if complete => (&mut self.tally.written, true),
            Status::Good => (&mut self.tally.incomplete, false),
            Status::Suspect => (&mut self.tally.suspect, false),
            Status::Rejected => (&mut self.tally.rejected, false),
            Status::Calibration => (&mut self.tally.calibration, false),
        };
        *count += 1;
        taken
    }

    #[inline]
    fn row<const N: usize>(
        &mut self,
        position: Option<Position>,
        depth: Option<f64>,
        cells: impl FnOnce() -> [Cell<'static>; N],
    ) -> io::Result<()> {
        match self.style {
            Style::Csv => self.printer.csv_row(&cells()),
            Style::Geojson => self.printer.point(position, rows::columns(self.data), &cells()),
            Style::Xyz => position.zip(depth).map_or(Ok(()), |(at, depth)| self.printer.xyz_row(at, depth)),
        }
    }

    fn track(&mut self, entry: &Entry) -> io::Result<()> {
        let Entry { time, position, depth, status, role, .. } = *entry;
        let on_a_line = self.style == Style::Geojson && role != Role::Station && status != Status::Suspect;
        match position.filter(|_| on_a_line) {
            _ if matches!(role, Role::Detail | Role::Row) => Ok(()),
            Some(_) if !self.filter.admits(time, position) => self.lines.end(&mut self.printer),
            _ if !self.takes(time, position, depth, status) => Ok(()),
            Some(position) => self.lines.extend(&mut self.printer, time, position, role),
            None => {
                self.lines.end(&mut self.printer)?;
                self.row(position, depth, || rows::fix(entry))
            }
        }
    }
}

impl<W: Write> Sink for Exporter<'_, W> {
    fn wants(&self) -> Wants {
        Wants { fields: false, soundings: self.data == Data::Soundings, levels: self.data == Data::Profiles }
    }

    fn begin_file(&mut self, file: &FileStart<'_>) -> io::Result<()> {
        self.skipping = file.format.is_some_and(|format| !self.filter.admits_format(format.name()));
        Ok(())
    }

    fn entry(&mut self, entry: &Entry) -> io::Result<()> {
        match self.data {
            _ if self.skipping => {}
            Data::Track => self.track(entry)?,
            Data::Soundings => {
                for sounding in &entry.soundings {
                    if self.takes(entry.time, sounding.position, sounding.depth, sounding.status) {
                        self.row(sounding.position, sounding.depth, || rows::sounding(entry, sounding))?;
                    }
                }
            }
            Data::Profiles => {
                for level in &entry.levels {
                    if self.takes(entry.time, entry.position, level.depth, level.status) {
                        self.row(entry.position, level.depth, || rows::level(entry, level))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn end_file(&mut self, _file: &FileSummary) -> io::Result<()> {
        self.lines.end(&mut self.printer)
    }
}
