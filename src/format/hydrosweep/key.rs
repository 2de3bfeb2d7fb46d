//! The position, date and time with which every event record starts.

use super::layouts::{DATE, LATITUDE, LONGITUDE, TIME};
use crate::field::columns::{BadField, Column};
use crate::field::{decimal, integer, is_zeros, two_digits};
use crate::format::plausible;
use crate::geo::Position;
use crate::model::Time;

/// Some ships' systems wrote 1900 for 2000. No year before this one can be meant as written.
const FIRST_YEAR: i64 = 1962;

#[derive(Clone, Copy, Debug, Default)]
pub struct EventKey {
    pub time: Option<Time>,
    pub position: Option<Position>,
    /// The year as written, if it was moved into the next century.
    pub miswritten_year: Option<i64>,
}

impl EventKey {
    pub fn of_event(record: &[u8]) -> Result<Self, BadField> {
        let degrees = |column: &Column, limit: f64| match decimal(column.of(record)) {
            Ok(value) if value.is_none_or(|value| value.abs() <= limit) => Ok(value),
            _ => Err(column.bad(record)),
        };
        let degrees = degrees(&LONGITUDE, 360.0)?.zip(degrees(&LATITUDE, 90.0)?);
        let position = degrees.and_then(|(lon, lat)| plausible::position(lon, lat).ok()?);
        Ok(Self { position, ..Self::of_header(record)? })
    }

    /// The survey section header has its date and time in the same columns, and no position.
    pub fn of_header(record: &[u8]) -> Result<Self, BadField> {
        let (date, clock) = (DATE.of(record), TIME.of(record));
        if is_zeros(date) {
            return Ok(Self::default());
        }
        let written = date.get(..4).and_then(|year| integer(year).ok()?).filter(|&year| year >= 0);
        let written = written.ok_or_else(|| DATE.bad(record))?;
        let miswritten_year = (written < FIRST_YEAR).then_some(written);
        let year = miswritten_year.map_or(written, |year| 2000 + year % 100);
        let day = || Time::from_date(year, two_digits(date, 4)?, two_digits(date, 6)?);
        let day = day().ok_or_else(|| DATE.bad(record))?;
        let time = || day.at(two_digits(clock, 0)?, two_digits(clock, 2)?, two_digits(clock, 4)? as f64);
        Ok(Self { time: Some(time().ok_or_else(|| TIME.bad(record))?), position: None, miswritten_year })
    }
}
