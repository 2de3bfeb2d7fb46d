//! A track as GeoJSON lines, written as its fixes come.

use std::io::{self, Write};

use super::rows;
use crate::geo::Position;
use crate::model::{Role, Time};
use crate::output::table::{Cell, Printer};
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

impl TrackLines {
    pub fn extend(
        &mut self,
        printer: &mut Printer<impl Write>,
        time: Option<Time>,
        position: Position,
        role: Role,
    ) -> io::Result<()> {
        if self.open.as_ref().is_some_and(|line| line.role != role) {
            self.end(printer)?;
        }
        let starting_at = |last, fixes| OpenLine { last, start: time, end: time, fixes, role, begun: false };
        // The catalog too judges positions as they are printed.
        let leg = self.breaks.leg_to(time, position.rounded());
        let Some(line) = self.open.as_mut().filter(|_| !matches!(leg, Leg::Break)) else {
            return self.open.replace(starting_at(position, 1)).map_or(Ok(()), |line| line.finish(printer));
        };
        if let Leg::Antimeridian(near_side, far_side) = leg {
            line.draw_to(printer, near_side)?;
            std::mem::replace(line, starting_at(far_side, 0)).finish(printer)?;
        }
        (line.fixes, line.start, line.end) = (line.fixes + 1, line.start.or(time), time.or(line.end));
        line.draw_to(printer, position)
    }

    /// Ends the open line. The fixes after it are judged as a new track.
    pub fn end(&mut self, printer: &mut Printer<impl Write>) -> io::Result<()> {
        std::mem::take(self).open.map_or(Ok(()), |line| line.finish(printer))
    }
}

impl OpenLine {
    fn draw_to(&mut self, printer: &mut Printer<impl Write>, position: Position) -> io::Result<()> {
        if !std::mem::replace(&mut self.begun, true) {
            printer.begin_feature()?;
            printer.literal(r#"{"type":"LineString","coordinates":["#)?;
            printer.coordinates(self.last)?;
        }
        self.last = position;
        printer.literal(",")?;
        printer.coordinates(position)
    }

    fn finish(self, printer: &mut Printer<impl Write>) -> io::Result<()> {
        let columns = ["start", "end", "fixes", "basis"];
        let basis = rows::basis(self.role == Role::Waypoint, "planned");
        let cells = [Cell::Time(self.start), Cell::Time(self.end), Cell::Count(Some(self.fixes)), basis];
        if !self.begun {
            return printer.point(Some(self.last), &columns, &cells);
        }
        printer.literal("]}")?;
        printer.end_feature(&columns, &cells)
    }
}
