//! Dates as users type them: a year, a month, a day or a time, each standing for all of itself.

use std::str::FromStr;

use crate::model::Time;

const SECOND: i64 = 1_000_000;
const DAY: i64 = 86_400 * SECOND;
const FORMS: &str = "write 1991, 1991-03, 1991-03-29 or 1991-03-29T09:25:09";

/// A stretch of time, by its first and last microsecond since 1970.
#[derive(Clone, Debug)]
pub struct Period {
    pub first: i64,
    pub last: i64,
    /// As it was typed.
    pub text: String,
}

impl FromStr for Period {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (date, clock) = text.trim().split_once(['T', 't', ' ']).unzip();
        let (mut first, mut length) = days(date.unwrap_or(text.trim()))?;
        if let Some(clock) = clock {
            if length != DAY {
                return Err(format!("a time of day needs a whole date; {FORMS}"));
            }
            let (since_midnight, unit) = time_of_day(clock.trim())
                .ok_or_else(|| format!("{clock} is not a time of day; write 09:25 or 09:25:09"))?;
            (first, length) = (first + since_midnight, unit);
        }
        Ok(Self { first, last: first + length - 1, text: text.into() })
    }
}

/// The start and the length of a year, a month or a day.
fn days(date: &str) -> Result<(i64, i64), String> {
    let mut parts: Vec<&str> = date.split(['-', '/', '.']).collect();
    if date.len() == 8 && number(date).is_some() {
        parts = vec![&date[..4], &date[4..6], &date[6..]];
    }
    let not_a_date = || format!("it is not a date; {FORMS}");
    let numbers: Vec<i64> =
        parts.iter().map(|part| number(part)).collect::<Option<_>>().ok_or_else(not_a_date)?;
    match (parts[0].len(), parts.len()) {
        (4, _) => {}
        (..4, 1) => return Err(format!("the century is ambiguous; {FORMS}")),
        (..4, _) => return Err(format!("the order of day, month and year is ambiguous; {FORMS}")),
        _ => return Err(not_a_date()),
    }
    let last_day = |year, month| (28..=31).rev().find_map(|day| Time::from_date(year, month, day));
    let (first, last) = match numbers[..] {
        [year] => (Time::from_date(year, 1, 1), Time::from_date(year, 12, 31)),
        [year, day] if parts[1].len() == 3 => (Time::from_ordinal(year, day), None),
        [_, month, ..] if !(1..=12).contains(&month) => return Err(format!("there is no month {month}")),
        [year, month] => (Time::from_date(year, month, 1), last_day(year, month)),
        [year, month, day] => (Time::from_date(year, month, day), None),
        _ => return Err(not_a_date()),
    };
    let first = first.ok_or_else(|| format!("the calendar has no day {date}"))?.unix_micros();
    Ok((first, last.map_or(first, Time::unix_micros) - first + DAY))
}

/// The microseconds since midnight in UTC, and the length of the last unit given.
fn time_of_day(text: &str) -> Option<(i64, i64)> {
    let (local, ahead) = match text.split_once(['+', '-']) {
        Some((local, zone)) => {
            let without_colon = zone.split_at_checked(2).filter(|_| zone.len() == 4 && !zone.contains(':'));
            let zone = without_colon.map_or(zone.into(), |(hours, minutes)| format!("{hours}:{minutes}"));
            (local, clock(&zone)?.0 * if text.contains('-') { -1 } else { 1 })
        }
        None => (text.strip_suffix(['Z', 'z']).unwrap_or(text), 0),
    };
    let (whole, fraction) = local.split_once('.').unzip();
    let (micros, unit) = clock(whole.unwrap_or(local))?;
    match fraction {
        None => Some((micros - ahead, unit)),
        Some(digits) if unit == SECOND && number(digits).is_some() => {
            Some((micros + number(&format!("{digits:0<6.6}"))? - ahead, 1))
        }
        Some(_) => None,
    }
}

/// `09`, `09:25` or `09:25:09` in microseconds, and the length of its last unit.
fn clock(text: &str) -> Option<(i64, i64)> {
    let mut units = [(3600 * SECOND, 23), (60 * SECOND, 59), (SECOND, 60)].into_iter();
    text.split(':').try_fold((0, 0), |(sum, _), part| {
        let (unit, greatest) = units.next()?;
        Some((sum + number(part).filter(|&count| count <= greatest)? * unit, unit))
    })
}

fn number(digits: &str) -> Option<i64> {
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_date_stands_for_all_of_itself() {
        for (text, first, last) in [
            ("1965", "1965-01-01T00:00:00Z", "1965-12-31T23:59:59.999999Z"),
            ("1992-02", "1992-02-01T00:00:00Z", "1992-02-29T23:59:59.999999Z"),
            ("9999-12", "9999-12-01T00:00:00Z", "9999-12-31T23:59:59.999999Z"),
            ("1991/3/29", "1991-03-29T00:00:00Z", "1991-03-29T23:59:59.999999Z"),
            ("19910329", "1991-03-29T00:00:00Z", "1991-03-29T23:59:59.999999Z"),
            ("1991-088", "1991-03-29T00:00:00Z", "1991-03-29T23:59:59.999999Z"),
            ("1991-03-29 09:25", "1991-03-29T09:25:00Z", "1991-03-29T09:25:59.999999Z"),
            ("1991-03-29T09:25:09Z", "1991-03-29T09:25:09Z", "1991-03-29T09:25:09.999999Z"),
            ("1991-03-29T09:25:09.25", "1991-03-29T09:25:09.25Z", "1991-03-29T09:25:09.25Z"),
            ("1991-03-29T08:00+09:30", "1991-03-28T22:30:00Z", "1991-03-28T22:30:59.999999Z"),
            ("1991-03-29T08-0300", "1991-03-29T11:00:00Z", "1991-03-29T11:59:59.999999Z"),
        ] {
            let period: Period = text.parse().unwrap();
            let printed =
                [period.first, period.last].map(|at| Time::from_unix_micros(at).unwrap().to_string());
            assert_eq!(printed, [first, last], "{text}");
        }
    }

    #[test]
    fn a_refusal_names_the_cause() {
        for (text, cause) in [
            ("03/04/91", "ambiguous"),
            ("03.04.1991", "ambiguous"),
            ("91", "century"),
            ("1991-13", "no month 13"),
            ("1991-02-29", "no day 1991-02-29"),
            ("1991-366", "no day"),
            ("1991-03T09", "whole date"),
            ("1991-03-29T24:00", "not a time of day"),
            ("1991-03-29T09:25.5", "not a time of day"),
            ("last spring", "not a date"),
            ("", "not a date"),
        ] {
            let message = text.parse::<Period>().unwrap_err();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
