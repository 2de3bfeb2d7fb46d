//! The sink that writes survey data: soundings, the track, or profiles.

mod lines;
mod rows;

use std::cell::{RefCell, RefMut};
use std::io::{self, Write};

use lines::TrackLines;

use crate::filter::Filter;
use crate::geo::Position;
use crate::model::{Entry, Role, Status, Wants};
use crate::output::table::{Cell, Style, TableWriter};
use crate::scan::{FileSink, FileStart, Sink};

/// The data to write.
#[derive(Clone, Copy, PartialEq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Data {
    /// A row for each beam of each ping
    Soundings,
    /// A row for each fix, ping, event or station
    Track,
    /// A row for each level of each profile through the water
    Profiles,
}

/// How many rows were written, and why the others were not.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct RowCounts {
    pub written: u64,
    pub suspect: u64,
    pub rejected: u64,
    pub calibration: u64,
    /// They lack the position or the depth that the style needs.
    pub incomplete: u64,
}

pub struct Exporter<'a, W>(RefCell<RowWriter<'a, W>>);

/// None for a file that has no rows to give, or whose format the filter leaves out.
struct FileExport<'s, 'a, W>(Option<RefMut<'s, RowWriter<'a, W>>>);

struct RowWriter<'a, W> {
    table: TableWriter<W>,
    data: Data,
    style: Style,
    /// Rows of every status are wanted.
    all: bool,
    filter: &'a Filter,
    lines: TrackLines,
    counts: RowCounts,
}

impl<'a, W: Write> Exporter<'a, W> {
    pub fn begin(out: W, data: Data, style: Style, all: bool, filter: &'a Filter) -> io::Result<Self> {
        let columns = match data {
            Data::Soundings => rows::SOUNDING,
            Data::Track => rows::FIX,
            Data::Profiles => rows::LEVEL,
        };
        let (table, (lines, counts)) = (TableWriter::new(out, style, columns), Default::default());
        Ok(Self(RefCell::new(RowWriter { table, data, style, all, filter, lines, counts })))
    }

    pub fn finish(self) -> io::Result<RowCounts> {
        let RowWriter { mut table, mut lines, counts, .. } = self.0.into_inner();
        lines.end(&mut table)?;
        table.finish().map(|()| counts)
    }
}

impl<'a, W: Write> Sink for Exporter<'a, W> {
    fn file(&self, file: &FileStart<'_>) -> io::Result<impl FileSink> {
        // A survey file has no members, so only one at a time holds the writer.
        let format = file.content.format().filter(|it| self.0.borrow().filter.admits_format(it.name()));
        Ok(FileExport(format.map(|_| self.0.borrow_mut())))
    }
}

impl<W: Write> FileSink for FileExport<'_, '_, W> {
    fn wants(&self) -> Wants {
        let is = |data| self.0.as_ref().is_some_and(|writer| writer.data == data);
        Wants { fields: false, soundings: is(Data::Soundings), levels: is(Data::Profiles) }
    }

    fn entry(&mut self, entry: &Entry) -> io::Result<()> {
        self.0.as_mut().map_or(Ok(()), |writer| writer.entry(entry))
    }

    fn end_survey(&mut self) -> io::Result<()> {
        self.0.as_deref_mut().map_or(Ok(()), |writer| writer.lines.end(&mut writer.table))
    }
}

impl<W: Write> RowWriter<'_, W> {
    /// Whether a row is to be written. One that is not is counted.
    #[inline(always)]
    fn takes(&mut self, entry: &Entry, at: Option<Position>, depth: Option<f64>, status: Status) -> bool {
        if !self.filter.admits(entry.time, at) {
            return false;
        }
        let complete = match self.style {
            Style::Csv | Style::Json => true,
            Style::Geojson => at.is_some() || self.data != Data::Track,
            Style::Xyz => at.is_some() && depth.is_some(),
        };
        let (count, taken) = match if self.all { Status::Good } else { status } {
            Status::Good if complete => (&mut self.counts.written, true),
            Status::Good => (&mut self.counts.incomplete, false),
            Status::Suspect => (&mut self.counts.suspect, false),
            Status::Rejected => (&mut self.counts.rejected, false),
            Status::Calibration => (&mut self.counts.calibration, false),
        };
        *count += 1;
        taken
    }

    #[inline]
    fn row<'c, const N: usize>(
        &mut self,
        position: Option<Position>,
        depth: Option<f64>,
        cells: impl FnOnce() -> [Cell<'c>; N],
    ) -> io::Result<()> {
        match self.style {
            Style::Xyz => position.zip(depth).map_or(Ok(()), |(at, depth)| self.table.xyz_row(at, depth)),
            _ => self.table.row(position, &cells()),
        }
    }

    fn track(&mut self, entry: &Entry) -> io::Result<()> {
        let Entry { time, position, depth, status, role, .. } = *entry;
        let on_a_line = self.style == Style::Geojson && role != Role::Station && status != Status::Suspect;
        match position.filter(|_| on_a_line) {
            _ if matches!(role, Role::Detail | Role::Row) => Ok(()),
            Some(_) if !self.filter.admits(time, position) => self.lines.end(&mut self.table),
            _ if !self.takes(entry, position, depth, status) => Ok(()),
            Some(position) => self.lines.add(&mut self.table, entry, position),
            None => {
                self.lines.end(&mut self.table)?;
                self.row(position, depth, || rows::fix(entry))
            }
        }
    }

    fn entry(&mut self, entry: &Entry) -> io::Result<()> {
        match self.data {
            Data::Track => self.track(entry)?,
            Data::Soundings => {
                for sounding in &entry.soundings {
                    if self.takes(entry, sounding.position, sounding.depth, sounding.status) {
                        self.row(sounding.position, sounding.depth, || rows::sounding(entry, sounding))?;
                    }
                }
            }
            Data::Profiles => {
                for level in &entry.levels {
                    if self.takes(entry, entry.position, level.depth, level.status) {
                        self.row(entry.position, level.depth, || rows::level(entry, level))?;
                    }
                }
            }
        }
        Ok(())
    }
}
