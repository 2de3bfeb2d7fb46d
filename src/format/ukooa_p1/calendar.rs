//! Position cards give a day of the year and a time of day. The year and the zone are in free text.

use crate::model::Time;

const MONTHS: [&str; 12] =
    ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
const YEARS: std::ops::Range<i64> = 1940..2100;
/// The most days across New Year at which a lesser day number is taken for the next year's. A file
/// sorted by line may step back further than that within one year.
const LONGEST_TURN: i64 = 120;

/// The first date in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SurveyDate {
    /// Under 100 if it is written with two digits.
    pub year: i64,
    /// Absent unless the text leaves no doubt which number is the month.
    pub month: Option<i64>,
}

impl SurveyDate {
    pub fn find(text: &str) -> Option<Self> {
        let text = text.to_ascii_uppercase();
        let words = text.split(|c: char| !c.is_ascii_alphabetic());
        let named = words.filter_map(|word| MONTHS.iter().position(|month| word.starts_with(month))).next();
        let named = named.map(|place| place as i64 + 1);
        let runs: Vec<&str> =
            text.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
        let date = (0..runs.len())
            .find_map(|at| Self::in_full(&runs, at))
            .or_else(|| Self::in_short(&text, &runs))?;
        Some(Self { month: named.or(date.month), ..date })
    }

    /// A date whose year has four digits, in the run of digits at `at`.
    fn in_full(runs: &[&str], at: usize) -> Option<Self> {
        let number = |digits: &str| digits.parse::<i64>().ok();
        let year = |digits| number(digits).filter(|year| YEARS.contains(year));
        let month = |digits| number(digits).filter(|month| (1..=12).contains(month));
        // Of two numbers before a year, either may be the month, unless one is too great.
        let either = |one, other| month(one).xor(month(other)).or(month(one).filter(|_| one == other));
        let run = runs[at];
        let (year, month) = match run.len() {
            4 if at >= 2 => (year(run)?, either(runs[at - 2], runs[at - 1])),
            4 => (year(run)?, runs.get(at + 1).filter(|_| at == 0).and_then(|next| month(next))),
            7 => (year(&run[..4])?, None),
            8 | 12 | 14 if year(&run[..4]).is_some() && month(&run[4..6]).is_some() => {
                (year(&run[..4])?, month(&run[4..6]))
            }
            8 => (year(&run[4..])?, either(&run[..2], &run[2..4])),
            6 => (year(&run[..4])?, Some(month(&run[4..])?)),
            _ => return None,
        };
        Some(Self { year, month })
    }

    /// A year of two digits: the first number too great to be a day, or else the last of a whole date.
    fn in_short(text: &str, runs: &[&str]) -> Option<Self> {
        let packed = runs.first().filter(|run| run.len() == 6);
        let parts = packed.map_or(runs.to_vec(), |run| vec![&run[..2], &run[2..4], &run[4..]]);
        let two_digits = |digits: &&str| digits.parse::<i64>().ok().filter(|_| digits.len() == 2);
        let numbers_in_a_date = if MONTHS.iter().any(|month| text.contains(month)) { 2 } else { 3 };
        let last = parts.last().filter(|_| packed.is_none() && parts.len() == numbers_in_a_date);
        let year =
            parts.iter().filter_map(two_digits).find(|&number| number > 31).or(last.and_then(two_digits))?;
        Some(Self { year, month: None })
    }
}

/// The seconds by which a clock is ahead of UTC, if the text says.
pub fn clock_offset(text: &str) -> Option<f64> {
    let text = text.to_ascii_uppercase();
    let Some(start) = text.find(|c: char| c.is_ascii_digit()) else {
        let is_utc = ["GMT", "UTC", "G.M.T", "GPS", "ZULU"].iter().any(|word| text.contains(word));
        return (is_utc && !text.contains("LOCAL")).then_some(0.0);
    };
    let (before, rest) = text.split_at(start);
    let (digits, after) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ':').unwrap_or(rest.len()));
    let packed = digits.split_at_checked(2).filter(|_| digits.len() == 4 && !digits.contains('.'));
    let number = |digits: &str| digits.parse::<f64>().ok();
    let seconds = match (digits.split_once(':').or(packed), after.trim_start().as_bytes()) {
        (Some((hours, minutes)), _) => number(hours)? * 3600.0 + number(minutes.get(..2)?)? * 60.0,
        (None, [b'S', ..]) => number(digits)?,
        (None, [b'M', b'I', b'N', ..]) => number(digits)? * 60.0,
        (None, _) => number(digits)? * 3600.0,
    };
    let is_behind = before.trim_end().ends_with('-') || before.contains("MINUS") || after.contains("BEHIND");
    (seconds <= 14.0 * 3600.0).then_some(if is_behind { -seconds } else { seconds })
}

/// Gives days of the year their year.
#[derive(Clone, Copy)]
pub struct Calendar {
    first_year: i64,
    year: i64,
    /// That of the last sound card, or at first that on which the survey's month begins.
    day: Option<i64>,
}

impl Calendar {
    pub fn new(year: i64, month: Option<i64>) -> Self {
        let first_of = |month| Time::from_date(year, month, 1);
        let day =
            month.and_then(|month| Some(first_of(month)?.seconds_since(first_of(1)?) as i64 / 86_400 + 1));
        Self { first_year: year, year, day }
    }

    /// The calendar as it stands on `day`.
    pub fn turned_to(self, day: i64) -> Self {
        let crosses = |from: i64, to: i64| to + 365 - from <= LONGEST_TURN;
        let year = match self.day {
            Some(last) if crosses(last, day) => self.year + 1,
            Some(last) if crosses(day, last) => (self.year - 1).max(self.first_year),
            _ => self.year,
        };
        Self { year, day: Some(day), ..self }
    }

    pub fn has_turned(self) -> bool {
        self.year > self.first_year
    }

    pub fn midnight(self) -> Option<Time> {
        Time::from_ordinal(self.year, self.day?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_year_however_it_is_written() {
        for (text, year, month) in [
            ("20080319", 2008, Some(3)),
            ("01 JAN 2011", 2011, Some(1)),
            ("Feb 1, 2016", 2016, Some(2)),
            ("1994-12-03", 1994, Some(12)),
            ("25/11/1997 TO 04/01/1998", 1997, Some(11)),
            ("03.04.1997", 1997, None),
            ("20121994", 1994, Some(12)),
            ("NOVEMBER 1994 - FEBRUARY 1995", 1994, Some(11)),
            ("1989", 1989, None),
            ("12-JUN-94", 94, Some(6)),
            ("12/06/03", 3, None),
            ("940612", 94, None),
        ] {
            assert_eq!(SurveyDate::find(text), Some(SurveyDate { year, month }), "{text}");
        }
        for text in ["", "N/A", "SUMMER", "12 JUNE", "030405", "00000000"] {
            assert_eq!(SurveyDate::find(text), None, "{text}");
        }
    }

    #[test]
    fn reads_the_clock_offset() {
        for (text, hours) in [
            ("GMT +  0.00HOURS", Some(0.0)),
            ("UTC", Some(0.0)),
            ("GMT - 3.50 HOURS", Some(-3.5)),
            ("GMT+05:30", Some(5.5)),
            ("+0800", Some(8.0)),
            ("UTC + 18 SECONDS", Some(0.005)),
            ("LOCAL TIME", None),
            ("GMT + 99", None),
        ] {
            assert_eq!(clock_offset(text), hours.map(|hours| hours * 3600.0), "{text}");
        }
    }

    #[test]
    fn the_year_turns_only_across_new_year() {
        let years = |month, days: &[i64]| -> Vec<i64> {
            let turn = |calendar: &mut Calendar, &day| {
                *calendar = calendar.turned_to(day);
                Some(calendar.year)
            };
            days.iter().scan(Calendar::new(1994, month), turn).collect()
        };
        assert_eq!(years(None, &[365, 1, 364, 2]), [1994, 1995, 1994, 1995]);
        assert_eq!(years(Some(12), &[3]), [1995]);
        assert_eq!(years(Some(1), &[365, 1]), [1994, 1995]);
        assert_eq!(years(Some(3), &[280, 70]), [1994, 1994]);
    }
}
