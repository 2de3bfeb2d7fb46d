//! Instants in UTC, small and quick enough for a row each.

use std::fmt;

use jiff::civil::{Date, DateTime};

const MICROS: i64 = 1_000_000;
const DAY: i64 = 86_400 * MICROS;
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
/// The years 1 to 9999, which ISO 8601 prints in four digits.
const PRINTABLE: std::ops::Range<i64> = -719_162 * DAY..2_932_897 * DAY;

/// An instant in UTC, to the microsecond. It prints as ISO 8601.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

impl Time {
    /// Microseconds since 1970-01-01T00:00:00Z.
    pub fn unix_micros(self) -> i64 {
        self.0
    }

    pub(crate) fn from_unix_micros(micros: i64) -> Option<Self> {
        PRINTABLE.contains(&micros).then_some(Self(micros))
    }

    pub(crate) fn from_unix_seconds(seconds: f64) -> Option<Self> {
        seconds.is_finite().then(|| Self::from_unix_micros((seconds * 1e6).round() as i64))?
    }

    /// Midnight at the start of a day, if the calendar has that day.
    pub(crate) fn from_date(year: i64, month: i64, day: i64) -> Option<Self> {
        let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Self::from_unix_micros(date.duration_since(EPOCH.date()).as_secs() * MICROS)
    }

    /// Midnight at the start of a day of the year, counted from 1.
    pub(crate) fn from_ordinal(year: i64, day: i64) -> Option<Self> {
        let first = Self::from_date(year, 1, 1)?;
        let time = (1..=366).contains(&day).then(|| Self::from_unix_micros(first.0 + (day - 1) * DAY))??;
        (time.year() == year).then_some(time)
    }

    /// The given time of day on this instant's day. A leap second runs into the next minute.
    pub(crate) fn at(self, hour: i64, minute: i64, second: f64) -> Option<Self> {
        let valid = (0..24).contains(&hour) && (0..60).contains(&minute) && (0.0..61.0).contains(&second);
        let midnight = Self(self.0 - self.0.rem_euclid(DAY));
        valid.then(|| midnight.plus_seconds((hour * 3600 + minute * 60) as f64 + second))?
    }

    pub(crate) fn plus_seconds(self, seconds: f64) -> Option<Self> {
        let micros = seconds.is_finite().then(|| (seconds * 1e6).round() as i64)?;
        Self::from_unix_micros(self.0.checked_add(micros)?)
    }

    pub(crate) fn seconds_since(self, earlier: Self) -> f64 {
        (self.0 - earlier.0) as f64 / 1e6
    }

    pub(crate) fn year(self) -> i64 {
        self.civil().year().into()
    }

    fn civil(self) -> DateTime {
        EPOCH.saturating_add(jiff::SignedDuration::from_micros(self.0))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}Z", self.civil())
    }
}

impl serde::Serialize for Time {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_iso_8601_with_a_fraction_only_where_there_is_one() {
        let day = Time::from_date(1991, 3, 29).unwrap();
        assert_eq!(day.at(9, 25, 9.0).unwrap().to_string(), "1991-03-29T09:25:09Z");
        assert_eq!(day.at(9, 25, 9.25).unwrap().to_string(), "1991-03-29T09:25:09.25Z");
        // GNU date: date -u -d 1991-03-29 +%s
        assert_eq!(day.unix_micros(), 670_204_800 * MICROS);
    }

    #[test]
    fn times_before_1970_keep_their_day() {
        let time = Time::from_date(1965, 12, 31).unwrap().at(23, 0, 0.0).unwrap();
        assert_eq!(time.at(1, 2, 3.0).unwrap().to_string(), "1965-12-31T01:02:03Z");
    }

    #[test]
    fn refuses_what_the_calendar_lacks() {
        assert_eq!(Time::from_date(1900, 2, 29), None);
        assert_eq!(Time::from_ordinal(1991, 366), None);
        assert_eq!(Time::from_ordinal(1992, 366), Time::from_date(1992, 12, 31));
        assert_eq!(Time::from_date(1991, 1, 1).unwrap().at(24, 0, 0.0), None);
        assert_eq!(Time::from_unix_seconds(1e300), None);
    }
}
