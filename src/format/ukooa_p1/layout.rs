//! The kinds of card and their columns.

use crate::field::columns::ColumnKind::{Code, Repeat, Shown, With};
use crate::field::columns::{Column, ColumnKind, column, column_table, slice};
use crate::field::{Malformed, Value, decimal, integer, two_digits};
use crate::format::ukooa::{angle, int, is_end_card, num, text};

/// What a position card can give the position of. The earliest that a shot has goes on the track.
pub const SUBJECTS: &[(&str, &str)] = &[
    ("S", "source"),
    ("V", "vessel"),
    ("E", "echo sounder"),
    ("C", "common midpoint"),
    ("A", "antenna"),
    ("Q", "bin centre"),
    ("G", "receiver group"),
    ("Z", "other"),
    ("T", "tailbuoy"),
];

#[derive(Clone, Copy)]
pub enum P1CardKind {
    /// With its type and modifier, as one number of four digits.
    Header(i64),
    /// With its place in [`SUBJECTS`].
    Position(usize),
    Receivers,
    End,
}

impl P1CardKind {
    #[inline]
    pub fn of(card: &[u8]) -> Option<Self> {
        let number =
            |digits: &[u8]| digits.iter().all(u8::is_ascii_digit).then(|| integer(digits).ok()?)?;
        match *card.first()? {
            // The format's forerunner has a modifier of one digit.
            b'H' => number(card.get(1..5).unwrap_or_default())
                .or_else(|| number(card.get(1..4)?).map(|code| code / 10 * 100 + code % 10))
                .map(Self::Header),
            b'R' => Some(Self::Receivers),
            _ if is_end_card(card) => Some(Self::End),
            _ if slice(card, POINT.first, TIME.last).trim_ascii().is_empty() => None,
            letter => SUBJECTS.iter().position(|(code, _)| code.as_bytes() == [letter]).map(Self::Position),
        }
    }
}

/// Fortran fills a field with stars when the number is too wide for it.
const NUMBER_OR_STARS: ColumnKind = With(|field| match field.iter().all(|&byte| byte == b'*') {
    true => Ok(Value::Null),
    false => decimal(field).map(Value::from),
});
const WHOLE_OR_DECIMAL: ColumnKind =
    With(|field| integer(field).map(Value::from).or_else(|Malformed| decimal(field).map(Value::from)));
const HHMMSS: ColumnKind = Shown {
    valid: |field| seconds_of_day(field).is_some(),
    show: |field| {
        seconds_of_day(field).map(|s| format!("{:02}:{:02}:{:02}", s / 3600, s / 60 % 60, s % 60)).into()
    },
};

pub const DEPTH: Column = column("depth", 65, 70, NUMBER_OR_STARS);
pub const DAY: Column = int("day_of_year", 71, 73);
pub const TIME: Column = column("time_of_day", 74, 79, HHMMSS);

column_table!(pub IDENTITY:
    column("type", 1, 1, Code(SUBJECTS)),
    // Long line names run on into the three spare columns.
    text("line", 2, 16) => LINE,
    text("vessel_id", 17, 17),
    text("source_id", 18, 18),
    text("other_id", 19, 19),
    column("point", 20, 25, WHOLE_OR_DECIMAL) => POINT,
);
pub const DEGREES: &[Column] = &[
    column("latitude_deg", 26, 35, With(|field| angle::latitude(field, 10).map(Value::from))),
    column("longitude_deg", 36, 46, With(|field| angle::longitude(field, 11).map(Value::from))),
];
pub const GRADS: &[Column] = &[
    column("latitude_deg", 26, 35, With(|field| angle::read(field, 10, *b"NS", true).map(Value::from))),
    column("longitude_deg", 36, 46, With(|field| angle::read(field, 11, *b"EW", true).map(Value::from))),
];
pub const GRID: &[Column] = &[num("easting", 47, 55), num("northing", 56, 64)];
pub const REST: &[Column] = &[GRID[0], GRID[1], DEPTH, DAY, TIME];

pub const FIRST_RECEIVER: Column = num("easting", 6, 14);
const RECEIVER: &[Column] =
    &[int("group", 2, 5), FIRST_RECEIVER, num("northing", 15, 23), column("depth", 24, 27, NUMBER_OR_STARS)];
pub const RECEIVERS: &[Column] =
    &[column("receivers", 2, 79, Repeat { step: 26, group: RECEIVER }), text("streamer_id", 80, 80)];

/// Archives write comments that run past the last column.
const LINE_END: usize = 1 << 16;
pub const VALUE: Column = text("value", 33, LINE_END);
pub const HEADER: &[Column] = &[text("code", 1, 5), text("label", 6, 32), VALUE];
pub const COMMENT: &[Column] = &[text("code", 1, 5), text("text", 6, LINE_END)];

/// HHMMSS, with blanks for leading zeros.
pub fn seconds_of_day(field: &[u8]) -> Option<i64> {
    let (hour, minute, second) = (two_digits(field, 0)?, two_digits(field, 2)?, two_digits(field, 4)?);
    let seconds = hour * 3600 + minute * 60 + second;
    let valid = hour >= 0 && (0..60).contains(&minute) && (0..=60).contains(&second) && seconds <= 86_400;
    (valid && field.last().is_some_and(u8::is_ascii_digit)).then_some(seconds)
}
