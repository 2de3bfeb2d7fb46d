//! Gathers the traces of one shot into a fix, with the time and place that their headers can bear.

use super::header::{ReelHeader, TRACE_KIND, Trace, TraceHeader};
use super::layout::{self, TRACE_HEADER_BYTES};
use crate::format::plausible::{WIDEST_GRID_IN_FEET, YEARS};
use crate::format::{Century, Notes, Supplied};
use crate::geo::{Crs, Grid, Position, PositionAndGrid};
use crate::model::{Entry, Finding, FindingKind, Output, Role, Span, Status, Time};

const DEEPEST_SEA: f64 = 11_500.0;

/// Bytes of the trace header.
const FIELD_RECORD: usize = 9;
const SOURCE_POINT: usize = 17;
const SOURCE_TO_RECEIVER: usize = 37;
const SOURCE_WATER_DEPTH: usize = 61;
const ELEVATION_SCALAR: usize = 69;
const COORDINATE_SCALAR: usize = 71;
const SOURCE_X: usize = 73;
const RECEIVER_X: usize = 81;
const COORDINATE_UNITS: usize = 89;
const YEAR: usize = 157;
const TIME_BASIS: usize = 167;
const ENSEMBLE_X: usize = 181;

/// What the traces of one shot have in common.
#[derive(Clone, Copy, PartialEq)]
struct ShotKey {
    numbers: [i32; 2],
    /// Year, day of the year, hour, minute and second.
    time: [i16; 5],
    coordinates: Option<[i32; 2]>,
}

impl ShotKey {
    /// Whether it has all that `other` has. The auxiliary traces of a numbered shot often have no
    /// time or coordinates.
    fn covers(self, other: Self) -> bool {
        let is_numbered = self.numbers == other.numbers && self.numbers != [0, 0];
        let time = self.time == other.time || other.time == [0; 5] || other.time[0] == 0 && self.time[0] != 0;
        let place = self.coordinates == other.coordinates || other.coordinates.is_none();
        self == other || is_numbered && time && place
    }
}

/// How many traces have a value and how many leave it zero. Only a file with both has lost any.
#[derive(Default)]
struct Presence {
    with: u64,
    without: u64,
    /// The number of the first that lacks it, and the span from that to the last.
    lacking: Option<(u64, Span)>,
}

impl Presence {
    #[inline]
    fn count(&mut self, trace: &Trace, has_it: bool) {
        if has_it {
            self.with += 1;
        } else {
            self.without += 1;
            let (_, all) = self.lacking.get_or_insert((trace.number, trace.span()));
            *all = Span::between(all.offset, trace.span().end());
        }
    }

    fn report(&self, kind: FindingKind, value: &str, out: &mut dyn Output) {
        let Some((first, span)) = self.lacking.filter(|_| self.with > 0) else { return };
        let (without, all) = (self.without, self.with + self.without);
        let message = format!(
            "the {value} is zero on {without} of {all} traces, the first being trace {first}; it is taken from \
             another trace of the same shot, or else left out"
        );
        out.finding(kind.at(span, message));
    }
}

pub struct Shots {
    reel: ReelHeader,
    century: Century,
    crs: Option<Crs>,
    notes: Notes,
    dates: Presence,
    places: Presence,
    open: Option<(ShotKey, Entry)>,
    count: u64,
}

/// A positive scalar multiplies, a negative one divides, and 0 is taken as 1.
fn scaled(value: i32, scalar: i16) -> f64 {
    let (value, size) = (f64::from(value), f64::from(scalar.unsigned_abs().max(1)));
    if scalar < 0 { value / size } else { value * size }
}

/// Degrees from DDDMMSS.ss.
fn unpacked(packed: f64) -> Option<f64> {
    let size = packed.abs();
    let (degrees, minutes, seconds) = ((size / 1e4).trunc(), (size / 100.0).trunc() % 100.0, size % 100.0);
    (minutes < 60.0 && seconds < 60.0).then(|| (degrees + minutes / 60.0 + seconds / 3600.0).copysign(packed))
}

impl Shots {
    pub fn new(reel: ReelHeader, supplied: &Supplied) -> Self {
        // ObsPy too starts two-digit years at 1930.
        let century = Century::new(supplied, YEARS.start);
        let (notes, dates, places) = Default::default();
        Self { reel, century, crs: supplied.crs.clone(), notes, dates, places, open: None, count: 0 }
    }

    /// The source's coordinates, or where they are 0 the ensemble's or the receiver's; and whose.
    fn coordinates(&self, header: TraceHeader<'_>) -> Option<([i32; 2], Option<&'static str>)> {
        let pair = |byte| [header.get(byte), header.get(byte + 4)];
        let stand_in = |byte, whose| Some((pair(byte), Some(whose))).filter(|(pair, _)| !pair.contains(&0));
        (pair(SOURCE_X) != [0, 0])
            .then(|| (pair(SOURCE_X), None))
            .or_else(|| stand_in(ENSEMBLE_X, "ensemble").filter(|_| self.reel.revision > 0))
            .or_else(|| stand_in(RECEIVER_X, "receiver"))
    }

    fn key(&self, header: TraceHeader<'_>) -> ShotKey {
        // The receivers of one shot lie apart, but in a stack each place is a trace of its own.
        let stacked = header.get::<i32>(SOURCE_TO_RECEIVER) == 0;
        let coordinates = self.coordinates(header).filter(|(_, stand_in)| stand_in.is_none() || stacked);
        ShotKey {
            numbers: [header.get(FIELD_RECORD), header.get(SOURCE_POINT)],
            time: std::array::from_fn(|place| header.get(YEAR + 2 * place)),
            coordinates: coordinates.map(|(pair, _)| pair),
        }
    }

    /// Gives out a trace, with the time and place of its shot.
    pub fn add(&mut self, trace: &Trace, out: &mut dyn Output) {
        let &Entry { time, position, grid, depth, number, .. } = self.join_shot(trace, out);
        let of_shot = Entry { time, position, grid, depth, number, ..Entry::default() };
        let fields = out.wants().fields.then(|| {
            let end = if self.reel.revision > 0 { layout::TRACE_END_1 } else { layout::TRACE_END_0 };
            let mut fields = self.reel.decode(&[layout::TRACE, end], &trace.header);
            fields.insert("sample_bytes".into(), (trace.length - TRACE_HEADER_BYTES as u64).into());
            fields
        });
        out.entry(&Entry { kind: "trace", offset: trace.offset, status: trace.status, fields, ..of_shot });
    }

    /// Adds a trace to the open shot or starts the next with it, and gives that shot.
    fn join_shot(&mut self, trace: &Trace, out: &mut dyn Output) -> &Entry {
        let header = trace.header();
        let key = self.key(header);
        // Dead, dummy and auxiliary traces are often written without a date or a position.
        if trace.status == Status::Good && matches!(header.get::<i16>(TRACE_KIND), 0 | 1) {
            self.dates.count(trace, key.time[0] != 0);
            self.places.count(trace, self.coordinates(header).is_some());
        }
        let open = match self.open.take() {
            Some((open, shot)) if open.covers(key) && shot.status <= trace.status => (open, shot),
            // A trace that is less suspect, or has values that the others lack, gives the shot its values.
            Some((open, shot)) if key.covers(open) && trace.status <= shot.status => {
                (key, Entry { offset: shot.offset, ..self.shot(key, trace, out) })
            }
            other => {
                other.inspect(|(_, shot)| out.entry(shot));
                self.count += 1;
                (key, self.shot(key, trace, out))
            }
        };
        &self.open.insert(open).1
    }

    pub fn finish(self, out: &mut dyn Output) {
        self.open.inspect(|(_, shot)| out.entry(shot));
        self.dates.report(FindingKind::NotDated, "year", out);
        self.places.report(FindingKind::NotPlaced, "position", out);
    }

    fn shot(&mut self, key: ShotKey, trace: &Trace, out: &mut dyn Output) -> Entry {
        let header = trace.header();
        let (position, grid) = self.place(trace, out);
        let depth = scaled(header.get(SOURCE_WATER_DEPTH), header.get(ELEVATION_SCALAR))
            * self.reel.unit.unwrap_or(1.0);
        let number =
            key.numbers.into_iter().find(|&number| number > 0).map_or(self.count, |number| number as u64);
        Entry {
            kind: "shot",
            offset: trace.offset,
            role: Role::Fix,
            status: trace.status,
            time: self.time(key.time, trace, out),
            position,
            grid,
            depth: (depth > 0.0 && depth <= DEEPEST_SEA).then_some(depth),
            number: Some(number),
            ..Entry::default()
        }
    }

    fn time(&mut self, parts: [i16; 5], trace: &Trace, out: &mut dyn Output) -> Option<Time> {
        let [year, day, hour, minute, second] = parts.map(i64::from);
        let full_year = match year {
            0 => return None,
            1..=99 => Some(self.century.year(year)),
            _ => YEARS.contains(&year).then_some(year),
        };
        let time = full_year.and_then(|year| Time::from_ordinal(year, day)?.at(hour, minute, second as f64));
        if trace.status != Status::Good {
            return time;
        }
        if time.is_none() {
            self.notes.once("bad time", out, || {
                let stated = format!("year {year}, day {day}, {hour:02}:{minute:02}:{second:02}");
                note(FindingKind::NotDated, trace, &format!("{stated} is no time; such traces are not dated"))
            });
            return None;
        }
        if year < 100 {
            self.century.disclose(trace.span(), out);
        }
        if !matches!(trace.header().get::<i16>(TIME_BASIS), 2 | 4) {
            let problem = "bytes 167-168 do not say that its time is GMT or UTC; such times are taken as UTC";
            self.notes.once("time basis", out, || note(FindingKind::AssumedTime, trace, problem));
        }
        time
    }

    fn place(&mut self, trace: &Trace, out: &mut dyn Output) -> PositionAndGrid {
        let header = trace.header();
        let Some((pair, stand_in)) = self.coordinates(header) else { return (None, None) };
        let [x, y] = pair.map(|value| scaled(value, header.get(COORDINATE_SCALAR)));
        let units: i16 = header.get(COORDINATE_UNITS);
        let grid = (matches!(units, 0 | 1) && x.abs().max(y.abs()) < WIDEST_GRID_IN_FEET)
            .then_some(Grid { easting: x, northing: y });
        let position = match units {
            2 => Position::new(x / 3600.0, y / 3600.0),
            3 => Position::new(x, y),
            4 => unpacked(x).zip(unpacked(y)).and_then(|(lon, lat)| Position::new(lon, lat)),
            _ => grid.and_then(|grid| self.project(grid)),
        };
        if trace.status != Status::Good {
            return (position, grid);
        }
        match (&self.crs, grid, position) {
            (None, Some(_), _) => {
                let problem =
                    "its coordinates are on a grid that the format does not name; --crs places them";
                self.notes.once("grid", out, || note(FindingKind::NotPlaced, trace, problem));
            }
            (_, _, None) => self.notes.once("bad position", out, || {
                let problem =
                    format!("{x}, {y} in coordinate unit {units} is no position; such traces are not placed");
                note(FindingKind::NotPlaced, trace, &problem)
            }),
            (Some(crs), Some(_), _) if let Some(caveat) = crs.caveat() => {
                self.notes.once("grid", out, || FindingKind::NoDatumShift.at(trace.span(), caveat));
            }
            _ => {}
        }
        if let Some(whose) = stand_in.filter(|_| grid.is_some() || position.is_some()) {
            let problem =
                || format!("it has no source coordinates; such shots are put at their first {whose}");
            self.notes.once("stand-in", out, || note(FindingKind::AssumedPosition, trace, &problem()));
        }
        (position, grid)
    }

    fn project(&self, grid: Grid) -> Option<Position> {
        let crs = self.crs.as_ref()?;
        // The US survey foot and the international one are both "feet" to the binary header.
        let factor = self.reel.unit.zip(crs.projection.unit()).map(|(file, system)| file / system);
        crs.to_wgs84(grid.scaled(factor.filter(|factor| (factor - 1.0).abs() > 1e-3).unwrap_or(1.0)))
    }
}

fn note(kind: FindingKind, trace: &Trace, problem: &str) -> Finding {
    kind.at(trace.span(), format!("trace {}: {problem}", trace.number))
}
