//! Degrees, minutes, seconds and a hemisphere letter, in fixed columns.

use crate::field::{Malformed, implied, integer};

/// A latitude `width` columns wide: 10 with two decimals of a second, 12 with three.
pub fn latitude(field: &[u8], width: usize) -> Result<Option<f64>, Malformed> {
    read(field, width, *b"NS", false)
}

/// A longitude `width` columns wide: 11 with two decimals of a second, 12 with three.
pub fn longitude(field: &[u8], width: usize) -> Result<Option<f64>, Malformed> {
    read(field, width, *b"EW", false)
}

/// An angle in degrees, though it may be written `in_grads`. `letters` are its hemispheres, positive first.
#[inline]
pub fn read(field: &[u8], width: usize, letters: [u8; 2], in_grads: bool) -> Result<Option<f64>, Malformed> {
    let limit = if letters[0] == b'N' { 90.0 } else { 360.0 };
    let degrees =
        |digits| if in_grads { Some(implied(digits, 6).ok()?? * 0.9) } else { sexagesimal(digits, width) };
    match field.split_last() {
        Some((&letter, digits)) if field.len() == width && letters.contains(&letter) => {
            if digits.trim_ascii().is_empty() {
                return Ok(None);
            }
            let degrees =
                degrees(digits).filter(|degrees| (0.0..=limit).contains(degrees)).ok_or(Malformed)?;
            Ok(Some(if letter == letters[1] { 0.0 - degrees } else { degrees }))
        }
        _ if field.iter().all(|byte| b" 0.".contains(byte)) => Ok(None),
        _ => Err(Malformed),
    }
}

/// Blanks stand for zeros inside an angle, and rounding leaves some writers with 60 seconds.
#[inline]
fn sexagesimal(digits: &[u8], width: usize) -> Option<f64> {
    let decimals = if width >= 12 { 3 } else { 2 };
    let (degrees, rest) = digits.split_at_checked(digits.len().checked_sub(5 + decimals)?)?;
    let (minutes, seconds) = rest.split_at_checked(2)?;
    let (degrees, minutes) = (integer(degrees).ok()?.unwrap_or(0), integer(minutes).ok()?.unwrap_or(0));
    // Without its point, a number of seconds is whole if it stops short, and else has implied decimals.
    let implied_decimals = if seconds.ends_with(b" ") { 0 } else { decimals as u32 };
    let seconds = implied(seconds, implied_decimals).ok()?.unwrap_or(0.0);
    let valid = degrees >= 0 && (0..60).contains(&minutes) && (0.0..=60.0).contains(&seconds);
    // Whole microseconds of arc add up exactly, so that one division gives the nearest double.
    valid.then(|| ((degrees * 3600 + minutes * 60) as f64 * 1e6 + (seconds * 1e6).round()) / 3.6e9)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_angles_as_writers_pad_them() {
        assert_eq!(latitude(b" 573000.000N", 12), Ok(Some(57.5)));
        assert_eq!(longitude(b"087 636.00W", 11), Ok(Some(-87.11)));
        assert_eq!(latitude(b"105960.00S", 10), Ok(Some(-11.0)));
        assert_eq!(read(b"50.000000N", 10, *b"NS", true), Ok(Some(45.0)));
    }

    #[test]
    fn blanks_and_bare_zeros_are_absent() {
        for field in ["", "            ", "000000.00 ", "         N"] {
            assert_eq!(latitude(field.as_bytes(), 10), Ok(None), "{field:?}");
        }
    }

    #[test]
    fn refuses_what_is_out_of_range_or_out_of_its_columns() {
        for field in
            [" 910000.000N", " 576000.000N", " 570061.000N", " 573000.000E", " 57300.000N", " 573000.000"]
        {
            assert_eq!(latitude(field.as_bytes(), 12), Err(Malformed), "{field:?}");
        }
    }
}
