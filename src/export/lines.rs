//! A track as GeoJSON lines, written as its fixes come and cut at the antimeridian.

use std::io::{self, Write};

use super::rows;
use crate::geo::Position;
use crate::model::{Role, Time};
use crate::output::table::{Cell, Printer};

/// Seconds without a fix after which nobody knows where the vessel went.
const LONGEST_PAUSE: f64 = 6.0 * 3600.0;

#[derive(Default)]
pub struct Lines(Option<Line>);

struct Line {
    last: Position,
    start: Option<Time>,
    end: Option<Time>,
    fixes: u64,
    role: Role,
    /// It has a second point, so its feature has been begun.
    begun: bool,
}

impl Lines {
    pub fn extend(
        &mut self,
        printer: &mut Printer<impl Write>,
        time: Option<Time>,
        position: Position,
        role: Role,
    ) -> io::Result<()> {
        let paused = |line: &Line| {
            time.zip(line.end).is_some_and(|(now, then)| now.seconds_since(then).abs() > LONGEST_PAUSE)
        };
        if self.0.as_ref().is_some_and(|line| paused(line) || line.role != role) {
            self.end(printer)?;
        }
        let starting_at = |last, fixes| Line { last, start: time, end: time, fixes, role, begun: false };
        let Some(mut line) = self.0.take() else {
            self.0 = Some(starting_at(position, 1));
            return Ok(());
        };
        if let Some((near_side, far_side)) = line.last.antimeridian_crossing(position) {
            line.draw_to(printer, near_side)?;
            std::mem::replace(&mut line, starting_at(far_side, 0)).finish(printer)?;
        }
        line.draw_to(printer, position)?;
        self.0 =
            Some(Line { fixes: line.fixes + 1, start: line.start.or(time), end: time.or(line.end), ..line });
        Ok(())
    }

    pub fn end(&mut self, printer: &mut Printer<impl Write>) -> io::Result<()> {
        self.0.take().map_or(Ok(()), |line| line.finish(printer))
    }
}

impl Line {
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
