//! Constructors for the rows of the layout tables, and the forms of P2/94's own fields.

pub use crate::field::columns::Codes;
use crate::field::columns::{Column, ColumnKind, column};
use crate::field::{Malformed, Value, decimal, integer, is_zeros, two_digits};
use crate::format::ukooa::angle;
pub use crate::format::ukooa::{int, num, text};
use crate::model::Time;

pub const LENGTH_UNITS: Codes = &[("0", "metres"), ("1", "feet")];
pub const SPEED_UNITS: Codes = &[("0", "metres a second"), ("1", "feet a second")];
pub const NO_YES: Codes = &[("0", "no"), ("1", "yes")];
pub const QUALITY_TYPES: Codes = &[
    ("0", "none"),
    ("1", "standard deviation"),
    ("2", "signal to noise ratio"),
    ("3", "specific to the system"),
    ("4", "subjective scale"),
];

/// A code one column wide.
pub const fn code(name: &'static str, at: usize, codes: Codes) -> Column {
    column(name, at, at, ColumnKind::Code(codes))
}

/// `count` repeats of a group, each `step` columns after the one before.
pub const fn repeat(name: &'static str, count: usize, step: usize) -> RepeatSpacing {
    RepeatSpacing(name, count, step)
}

pub struct RepeatSpacing(&'static str, usize, usize);

impl RepeatSpacing {
    pub const fn of(self, group: &'static [Column]) -> Column {
        let Self(name, count, step) = self;
        let last = group[group.len() - 1].last + (count - 1) * step;
        column(name, group[0].first, last, ColumnKind::Repeat { step, group })
    }
}

/// 0 where the coordinates that follow are geographic, 1 where they are on the grid.
pub const fn grid_flag(at: usize) -> Column {
    let read = |field: &[u8]| match field {
        [digit @ (b'0' | b'1')] => Ok((digit - b'0').into()),
        _ => Err(Malformed),
    };
    column("grid_flag", at, at, ColumnKind::With(read))
}

pub const fn latitude(name: &'static str, first: usize) -> Column {
    column(name, first, first + 11, ColumnKind::With(|field| angle::latitude(field, 12).map(Value::from)))
}

pub const fn longitude(name: &'static str, first: usize) -> Column {
    column(name, first, first + 11, ColumnKind::With(|field| angle::longitude(field, 12).map(Value::from)))
}

pub const fn lat(first: usize) -> Column {
    latitude("latitude_deg", first)
}

pub const fn lon(first: usize) -> Column {
    longitude("longitude_deg", first)
}

/// Eleven columns of number, and a letter, whose absence from its column shows a card that has slipped.
pub const fn northing(first: usize) -> Column {
    column("northing", first, first + 11, ColumnKind::With(|field| lettered(field, b"NS ")))
}

pub const fn easting(first: usize) -> Column {
    column("easting", first, first + 11, ColumnKind::With(|field| lettered(field, b"EW ")))
}

fn lettered(field: &[u8], letters: &[u8]) -> Result<Value, Malformed> {
    match field.split_at(field.len().min(11)) {
        (_, [letter]) if !letters.contains(letter) => Err(Malformed),
        (number, _) => decimal(number).map(Value::from),
    }
}

/// A number with an exponent, which some writers mark with `D`, as RINEX files do.
pub const fn exp(name: &'static str, first: usize, last: usize) -> Column {
    let read = |field: &[u8]| {
        let mut buffer = [b' '; 18];
        for (to, &byte) in buffer.iter_mut().zip(field) {
            *to = if byte.eq_ignore_ascii_case(&b'D') { b'E' } else { byte };
        }
        let number = str::from_utf8(buffer.trim_ascii()).ok().and_then(|text| text.parse::<f64>().ok());
        number.filter(|number| number.is_finite()).map(Value::from).ok_or(Malformed)
    };
    column(name, first, last, ColumnKind::With(read))
}

/// Numbers `WIDTH` columns each, as an array without the blanks at its end.
pub const fn list<const WIDTH: usize>(name: &'static str, first: usize, last: usize) -> Column {
    let valid = |field: &[u8]| field.chunks(WIDTH).all(|item| integer(item).is_ok());
    let show = |field: &[u8]| {
        field.trim_ascii_end().chunks(WIDTH).map(|item| integer(item).ok().flatten()).collect()
    };
    column(name, first, last, ColumnKind::Shown { valid, show })
}

/// YYYYMMDD. Zeros are no date.
pub const fn date(name: &'static str, first: usize) -> Column {
    let valid = |field: &[u8]| midnight(field).is_some() || is_zeros(field);
    let show = |field: &[u8]| midnight(field).map(|time| time.to_string()[..10].to_owned()).into();
    column(name, first, first + 7, ColumnKind::Shown { valid, show })
}

pub fn midnight(date: &[u8]) -> Option<Time> {
    let year = integer(date.get(..4)?).ok()?.filter(|&year| year >= 1000)?;
    Time::from_date(year, two_digits(date, 4)?, two_digits(date, 6)?)
}

/// Hours and minutes, then seconds if there is room: with a point, or else in tenths.
pub const fn time(name: &'static str, first: usize, last: usize) -> Column {
    let show = |field: &[u8]| {
        let Some((hour, minute, second)) = clock_parts(field) else { return Value::Null };
        format!("{hour:02}:{minute:02}:{}{second}", if second < 10.0 { "0" } else { "" }).into()
    };
    column(name, first, last, ColumnKind::Shown { valid: |field| clock_parts(field).is_some(), show })
}

/// The time tag of a T card, on the master vessel's clock.
pub const fn tag(first: usize) -> Column {
    time("time_of_day", first, first + 6)
}

fn clock_parts(field: &[u8]) -> Option<(i64, i64, f64)> {
    let (hour, minute, seconds) = (two_digits(field, 0)?, two_digits(field, 2)?, field.get(4..)?);
    // Tenths that stop short of their last column would be read ten times too small.
    let second = match seconds {
        [] => 0.0,
        _ if seconds.contains(&b'.') => decimal(seconds).ok()??,
        [_, _, b'0'..=b'9'] => decimal(seconds).ok()?? / 10.0,
        [_, _] | [_, _, b' '] | [_, _, b' ', b' '] => decimal(seconds).ok()??,
        _ => return None,
    };
    ((0..24).contains(&hour) && (0..60).contains(&minute) && (0.0..61.0).contains(&second))
        .then_some((hour, minute, second))
}

/// The seconds since midnight that a [`time`] field gives.
pub fn seconds_of_day(field: &[u8]) -> Option<f64> {
    let (hour, minute, second) = clock_parts(field).filter(|_| !field.trim_ascii().is_empty())?;
    Some((hour * 3600 + minute * 60) as f64 + second)
}
