//! The columns of each label, counted from 1 as the standards print them.

use crate::field::columns::ColumnKind::{Code, Integer, Text, With};
use crate::field::columns::{Column, column};
use crate::field::{Malformed, Value, integer};
use crate::model::Time;

pub const VOLUME_ID: Column = column("volume_id", 5, 10, Text);
pub const VERSION: Column = column("standard_version", 80, 80, Text);
pub const FILE_ID: Column = column("file_id", 5, 21, Text);
pub const FILE_SET: Column = column("file_set_id", 22, 27, Text);
pub const SECTION: Column = column("section", 28, 31, Integer);
pub const SEQUENCE: Column = column("sequence", 32, 35, Integer);
pub const CREATED: Column = column("created", 42, 47, With(date));
pub const EXPIRES: Column = column("expires", 48, 53, With(expiry));
pub const BLOCK_COUNT: Column = column("block_count", 55, 60, Integer);
pub const BLOCK_COUNT_HIGH: Column = column("block_count_millions", 77, 80, Integer);
pub const SYSTEM: Column = column("system", 61, 73, Text);
pub const FORMAT: Column = column("record_format", 5, 5, Code(FORMATS));
pub const BLOCK_SIZE: Column = column("block_size", 6, 10, Integer);
pub const RECORD_LENGTH: Column = column("record_length", 11, 15, Integer);
pub const BUFFER_OFFSET: Column = column("buffer_offset", 51, 52, Integer);
pub const BLOCK_ATTRIBUTE: Column = column("block_attribute", 39, 39, Code(BLOCK_ATTRIBUTES));
pub const LARGE_BLOCK_SIZE: Column = column("large_block_size", 71, 80, Integer);
pub const NAME_EXTENSION: Column = column("file_id_extension", 5, 67, Text);

const GENERATION: Column = column("generation", 36, 39, Integer);
const GENERATION_VERSION: Column = column("generation_version", 40, 41, Integer);

pub const FORMATS: &[(&str, &str)] = &[
    ("F", "fixed"),
    ("V", "variable, with binary descriptor words"),
    ("U", "undefined"),
    ("D", "variable, with decimal control words"),
    ("S", "spanned"),
];
const BLOCK_ATTRIBUTES: &[(&str, &str)] =
    &[("B", "blocked"), ("S", "spanned or standard"), ("R", "blocked, and spanned or standard")];
const DENSITIES: &[(&str, &str)] =
    &[("1", "556 bpi"), ("2", "800 bpi"), ("3", "1600 bpi"), ("4", "6250 bpi")];
const CONTROL: &[(&str, &str)] = &[("A", "ANSI control characters"), ("M", "machine control characters")];
const SECURITY: &[(&str, &str)] = &[("0", "none"), ("1", "password to read"), ("3", "password to write")];
const DEC_FORMATS: &[(&str, &str)] =
    &[("01", "fixed"), ("02", "variable"), ("04", "stream"), ("05", "stream with line feeds")];

pub const ANSI_VOLUME: &[Column] = &[
    VOLUME_ID,
    column("accessibility", 11, 11, Text),
    column("implementation", 25, 37, Text),
    column("owner", 38, 51, Text),
    VERSION,
];

/// IBM's owner starts at 42, but some writers start where ANSI's does.
pub const IBM_VOLUME: &[Column] =
    &[VOLUME_ID, column("security", 11, 11, Text), column("owner", 38, 51, Text)];

/// The first 53 columns of a label 1, on which the standards agree.
pub const FIRST: &[Column] =
    &[FILE_ID, FILE_SET, SECTION, SEQUENCE, GENERATION, GENERATION_VERSION, CREATED, EXPIRES];
pub const ANSI_FIRST_REST: &[Column] = &[column("accessibility", 54, 54, Text), BLOCK_COUNT, SYSTEM];
pub const IBM_FIRST_REST: &[Column] =
    &[column("security", 54, 54, Code(SECURITY)), BLOCK_COUNT, SYSTEM, BLOCK_COUNT_HIGH];

pub const ANSI_SECOND: &[Column] =
    &[FORMAT, BLOCK_SIZE, RECORD_LENGTH, column("system_use", 16, 50, Text), BUFFER_OFFSET];

pub const IBM_SECOND: &[Column] = &[
    FORMAT,
    BLOCK_SIZE,
    RECORD_LENGTH,
    column("density", 16, 16, Code(DENSITIES)),
    column("volume_switch", 17, 17, Integer),
    column("job", 18, 25, Text),
    column("step", 27, 34, Text),
    column("recording_technique", 35, 36, Text),
    column("control_character", 37, 37, Code(CONTROL)),
    BLOCK_ATTRIBUTE,
    column("drive_serial", 42, 47, Text),
    column("checkpoint", 48, 48, Text),
    BUFFER_OFFSET,
    LARGE_BLOCK_SIZE,
];

pub const DEC_THIRD: &[Column] = &[
    column("record_size", 5, 8, With(hexadecimal)),
    column("record_attributes", 9, 10, With(hexadecimal)),
    column("record_format", 11, 12, Code(DEC_FORMATS)),
    column("file_attributes", 13, 68, Text),
];

pub const DEC_FOURTH: &[Column] = &[NAME_EXTENSION, column("extension_length", 68, 69, Integer)];

/// User labels, and the further labels whose content is the writing system's own.
pub const FREE_FORM: &[Column] = &[column("content", 5, 80, Text)];

/// A `cyyddd` date. A blank century means 19yy, though some systems went on writing it after 1999.
fn date(field: &[u8]) -> Result<Value, Malformed> {
    let (century, digits) = match field {
        [b' ', digits @ ..] => (1900, digits),
        [century @ b'0'..=b'9', digits @ ..] => (2000 + 100 * i64::from(century - b'0'), digits),
        _ => return Err(Malformed),
    };
    let Some(number) = integer(digits)?.filter(|&number| number != 0) else { return Ok(Value::Null) };
    let day = Time::from_ordinal(century + number / 1000, number % 1000).ok_or(Malformed)?;
    Ok(day.to_string().split('T').next().into())
}

/// An expiration date, or one of the codes that stand in its place.
fn expiry(field: &[u8]) -> Result<Value, Malformed> {
    match field {
        b" 99365" | b" 99366" | b" 99999" | b"999999" => Ok("never".into()),
        b" 98000" => Ok("outside tape management".into()),
        b" 99000" => Ok("while cataloged".into()),
        _ => date(field),
    }
}

fn hexadecimal(field: &[u8]) -> Result<Value, Malformed> {
    let number = str::from_utf8(field).ok().and_then(|text| u32::from_str_radix(text, 16).ok());
    number.map(Value::from).ok_or(Malformed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_take_their_century_from_the_first_column() {
        // GNU date: date -d 1991-03-29 +%j gives 088.
        assert_eq!(date(b" 91088"), Ok("1991-03-29".into()));
        assert_eq!(date(b"000366"), Ok("2000-12-31".into()));
        assert_eq!(date(b"101001"), Ok("2101-01-01".into()));
    }

    #[test]
    fn special_values_are_not_days() {
        assert_eq!(date(b" 00000"), Ok(Value::Null));
        assert_eq!(date(b"000000"), Ok(Value::Null));
        assert_eq!(date(b" 91366"), Err(Malformed));
        assert_eq!(date(b" 99365"), Ok("1999-12-31".into()));
        assert_eq!(expiry(b" 99365"), Ok("never".into()));
        assert_eq!(expiry(b" 98000"), Ok("outside tape management".into()));
    }
}
