//! The position, date and time with which every event record starts.

use super::layouts::{DATE, LATITUDE, LONGITUDE, TIME};
use crate::field::columns::{BadField, Column};
use crate::field::{Malformed, decimal, integer};
use crate::geo::Position;
use crate::model::Time;

/// Some ships' systems wrote 1900 for 2000. No year before this one can be meant as written.
const FIRST_YEAR: i64 = 1962;

#[derive(Clone, Copy, Debug, Default)]
pub struct Key {
    pub time: Option<Time>,
    pub position: Option<Position>,
    /// The year as written, if it was moved into the next century.
    pub miswritten_year: Option<i64>,
}

impl Key {
    pub fn of_event(record: &[u8]) -> Result<Self, BadField> {
        let degrees = |column: &Column, limit: f64| match decimal(column.of(record)) {
            Ok(value) if value.is_none_or(|value| value.abs() <= limit) => Ok(value),
            _ => Err(column.bad(record)),
        };
        // Zeros stand for a value that was not available.
        let position =
            degrees(&LONGITUDE, 360.0)?.zip(degrees(&LATITUDE, 90.0)?).filter(|&at| at != (0.0, 0.0));
        Ok(Self {
            position: position.and_then(|(lon, lat)| Position::new(lon, lat)),
            ..Self::of_header(record)?
        })
    }

    /// The survey section header has its date and time in the same columns, and no position.
    pub fn of_header(record: &[u8]) -> Result<Self, BadField> {
        let (date, clock) = (DATE.of(record), TIME.of(record));
        if date.iter().all(|byte| matches!(byte, b' ' | b'0')) {
            return Ok(Self::default());
        }
        let part = |field: &[u8], from, to| part_of(field.get(from..to)?).ok()?.filter(|&part| part >= 0);
        let written = part(date, 0, 4).ok_or_else(|| DATE.bad(record))?;
        let miswritten_year = (written < FIRST_YEAR).then_some(written);
        let year = miswritten_year.map_or(written, |year| 2000 + year % 100);
        let day = || Time::from_date(year, part(date, 4, 6)?, part(date, 6, 8)?);
        let day = day().ok_or_else(|| DATE.bad(record))?;
        // The hours of a number filled with blanks on the left may be blank altogether.
        let part = |from, to| part_of(clock.get(from..to)?).ok().map(Option::unwrap_or_default);
        let time = || day.at(part(0, 2)?, part(2, 4)?, part(4, 6)? as f64);
        Ok(Self { time: Some(time().ok_or_else(|| TIME.bad(record))?), position: None, miswritten_year })
    }
}

/// As [`integer`], with a short cut for the usual two digits.
#[inline(always)]
fn part_of(field: &[u8]) -> Result<Option<i64>, Malformed> {
    match *field {
        [tens @ b'0'..=b'9', units @ b'0'..=b'9'] => Ok(Some(i64::from((tens - b'0') * 10 + (units - b'0')))),
        _ => integer(field),
    }
}
