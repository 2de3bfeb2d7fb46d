//! Numbers in fixed columns. A blank field is absent, never zero.

/// The columns hold something other than what their layout says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed;

/// The most digits that always fit an `i64`.
const MOST_DIGITS: usize = 18;
/// Dividing by an exact power of ten gives the double nearest to what was written.
const POWERS: [f64; MOST_DIGITS + 1] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18];

/// A number as written: its digits, and how many of them follow the point if there is one.
struct WrittenNumber {
    digits: i64,
    decimals: Option<usize>,
}

#[inline]
fn written(field: &[u8]) -> Result<Option<WrittenNumber>, Malformed> {
    let (negative, mut text) = match field.trim_ascii() {
        [] => return Ok(None),
        [b'-', rest @ ..] => (true, rest.trim_ascii_start()),
        [b'+', rest @ ..] => (false, rest.trim_ascii_start()),
        text => (false, text),
    };
    let mut digits = 0i64;
    let mut take_digits = |text: &mut &[u8]| {
        let before = text.len();
        while let [digit @ b'0'..=b'9', rest @ ..] = *text {
            (digits, *text) = (digits.wrapping_mul(10).wrapping_add(i64::from(digit - b'0')), rest);
        }
        before - text.len()
    };
    let whole = take_digits(&mut text);
    let decimals = text.strip_prefix(b".").map(|fraction| {
        text = fraction;
        take_digits(&mut text)
    });
    if !text.is_empty() || !(1..=MOST_DIGITS).contains(&(whole + decimals.unwrap_or(0))) {
        return Err(Malformed);
    }
    Ok(Some(WrittenNumber { digits: if negative { -digits } else { digits }, decimals }))
}

/// A whole number, with blanks on either side and perhaps a sign.
#[inline]
pub fn integer(field: &[u8]) -> Result<Option<i64>, Malformed> {
    match written(field)? {
        Some(WrittenNumber { decimals: Some(_), .. }) => Err(Malformed),
        number => Ok(number.map(|number| number.digits)),
    }
}

/// The two columns from offset `at` of a date or a time of day, in which blanks stand for zeros.
#[inline(always)]
pub fn two_digits(field: &[u8], at: usize) -> Option<i64> {
    match field.get(at..at + 2)? {
        [tens @ b'0'..=b'9', units @ b'0'..=b'9'] => Some(i64::from((tens - b'0') * 10 + (units - b'0'))),
        part => integer(part).ok().map(Option::unwrap_or_default),
    }
}

/// Whether a field holds only zeros and blanks, which many writers put for a value that they lack.
#[inline]
pub fn is_zeros(field: &[u8]) -> bool {
    field.iter().all(|byte| matches!(byte, b'0' | b' '))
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
    Ok(written(field)?.map(|n| n.digits as f64 / POWERS[n.decimals.unwrap_or(decimals as usize)]))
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
