//! A track as GeoJSON lines, written as its fixes come.

use std::io::{self, Write};

use super::rows;
use crate::geo::Position;
use crate::model::{Entry, Role, Time};
use crate::output::table::{Cell, TableWriter, columns};
use crate::track::{Breaks, Leg};

#[derive(Default)]
pub struct TrackLines {
    open: Option<OpenLine>,
    breaks: Breaks,
}

struct OpenLine {
    last: Position,
    start: Option<Time>,
    end: Option<Time>,
    fixes: u64,
    role: Role,
    /// It has a second point, so its feature has been begun.
    begun: bool,
}

columns! { LINE, fn line_cells(line: &'a OpenLine) {
    start: Cell::Time(line.start),
    end: Cell::Time(line.end),
    fixes: Cell::count(line.fixes),
    basis: rows::basis(line.role == Role::Waypoint, "planned"),
}}

impl TrackLines {
    pub fn add(&mut self, table: &mut TableWriter<impl Write>, fix: &Entry, at: Position) -> io::Result<()> {
        let Entry { time, role, .. } = *fix;
        if self.open.as_ref().is_some_and(|line| line.role != role) {
            self.end(table)?;
        }
        let starting_at = |last, fixes| OpenLine { last, start: time, end: time, fixes, role, begun: false };
        // Rounded as in the catalog, so that both break a track at the same fixes.
        let leg = self.breaks.leg_to(time, at.rounded());
        let Some(line) = self.open.as_mut().filter(|_| !matches!(leg, Leg::Break)) else {
            return self.open.replace(starting_at(at, 1)).map_or(Ok(()), |line| line.finish(table));
        };
        if let Leg::Antimeridian(near_side, far_side) = leg {
            line.draw_to(table, near_side)?;
            std::mem::replace(line, starting_at(far_side, 0)).finish(table)?;
        }
        (line.fixes, line.start, line.end) = (line.fixes + 1, line.start.or(time), time.or(line.end));
        line.draw_to(table, at)
    }

    /// Ends the open line. The fixes after it are judged as a new track.
    pub fn end(&mut self, table: &mut TableWriter<impl Write>) -> io::Result<()> {
        std::mem::take(self).open.map_or(Ok(()), |line| line.finish(table))
    }
}

impl OpenLine {
    fn draw_to(&mut self, table: &mut TableWriter<impl Write>, position: Position) -> io::Result<()> {
        if !std::mem::replace(&mut self.begun, true) {
            table.begin_feature(r#"{"type":"LineString","coordinates":["#)?;
            table.coordinates(self.last)?;
        }
        self.last = position;
        table.literal(",")?;
        table.coordinates(position)
    }

    fn finish(self, table: &mut TableWriter<impl Write>) -> io::Result<()> {
        let cells = line_cells(&self);
        if !self.begun {
            return table.point(Some(self.last), LINE, &cells);
        }
        table.literal("]}")?;
        table.end_feature(LINE, &cells)
    }
}
