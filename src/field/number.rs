//! Numbers in fixed columns. A blank field is absent, never zero.

/// The columns hold something other than what their layout says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed;

/// The most digits that always fit an `i64`.
const MOST_DIGITS: u32 = 18;

/// A number as written: its digits, and how many of them follow the point if there is one.
struct Written {
    digits: i64,
    decimals: Option<u32>,
}

#[inline]
fn written(field: &[u8]) -> Result<Option<Written>, Malformed> {
    let (negative, text) = match field.trim_ascii() {
        [] => return Ok(None),
        [b'-', rest @ ..] => (true, rest.trim_ascii_start()),
        [b'+', rest @ ..] => (false, rest.trim_ascii_start()),
        text => (false, text),
    };
    let (mut digits, mut count, mut point) = (0i64, 0, None);
    for &byte in text {
        match byte {
            b'0'..=b'9' if count < MOST_DIGITS => {
                digits = digits * 10 + i64::from(byte - b'0');
                count += 1;
            }
            b'.' if point.is_none() => point = Some(count),
            _ => return Err(Malformed),
        }
    }
    if count == 0 {
        return Err(Malformed);
    }
    Ok(Some(Written {
        digits: if negative { -digits } else { digits },
        decimals: point.map(|at| count - at),
    }))
}

/// A whole number, with blanks on either side and perhaps a sign.
#[inline]
pub fn integer(field: &[u8]) -> Result<Option<i64>, Malformed> {
    match written(field)? {
        Some(Written { decimals: Some(_), .. }) => Err(Malformed),
        number => Ok(number.map(|number| number.digits)),
    }
}

/// A number whose point, if it has one, is written: `+.4`, `12.`, `0`.
#[inline]
pub fn decimal(field: &[u8]) -> Result<Option<f64>, Malformed> {
    implied(field, 0)
}

/// Whether [`decimal`] would read it, found without working out its value.
#[inline]
pub(super) fn is_decimal(field: &[u8]) -> bool {
    written(field).is_ok()
}

/// A number read as Fortran's `Fw.d` does: a written point holds, and without one the last
/// `decimals` digits are the fraction.
#[inline]
pub fn implied(field: &[u8], decimals: u32) -> Result<Option<f64>, Malformed> {
    // Dividing by an exact power of ten gives the double nearest to what was written.
    Ok(written(field)?.map(|n| n.digits as f64 / 10u64.pow(n.decimals.unwrap_or(decimals)) as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blank_is_absent_and_not_zero() {
        assert_eq!(integer(b"    "), Ok(None));
        assert_eq!(decimal(b""), Ok(None));
        assert_eq!(decimal(b"  +0   "), Ok(Some(0.0)));
    }

    #[test]
    fn reads_the_forms_that_old_writers_use() {
        assert_eq!(decimal(b" +.4"), Ok(Some(0.4)));
        assert_eq!(decimal(b"+00000."), Ok(Some(0.0)));
        assert_eq!(decimal(b" -32.3410644"), Ok(Some(-32.3410644)));
        assert_eq!(implied(b"-052", 1), Ok(Some(-5.2)));
        assert_eq!(implied(b"5.25", 1), Ok(Some(5.25)));
        assert_eq!(integer(b"- 12"), Ok(Some(-12)));
    }

    #[test]
    fn refuses_what_is_not_one_number() {
        for text in ["1 2", "+", ".", "1.2.3", "12x", "1-2", "\0\0", "1234567890123456789"] {
            assert_eq!(decimal(text.as_bytes()), Err(Malformed), "{text:?}");
        }
        assert_eq!(integer(b"1.0"), Err(Malformed));
    }
}
