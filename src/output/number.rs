//! Decimal numbers as text, several times as fast as `format!` makes them.

/// Rounds to `decimals` places, at most eight, and leaves off trailing zeros.
#[inline(always)]
pub fn push_number(out: &mut Vec<u8>, value: f64, decimals: u32) {
    const POWERS: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    const UNIT: u64 = POWERS[8];
    let size = value.abs();
    if size >= 1e7 || size.is_nan() {
        return push_large_number(out, value, decimals);
    }
    // In hundred-millionths, so that each division is by a constant.
    let scaled =
        (size * POWERS[decimals as usize] as f64 + 0.5) as i64 as u64 * POWERS[8 - decimals as usize];
    if value < 0.0 && scaled > 0 {
        out.push(b'-');
    }
    let (whole, fraction) = (eight_digits((scaled / UNIT) as u32), eight_digits((scaled % UNIT) as u32));
    let whole_digits = 8 - (whole.trailing_zeros() / 8).min(7) as usize;
    let fraction_digits = 8 - fraction.leading_zeros() as usize / 8;
    // Appending a fixed 24 bytes and truncating is quicker than a copy of varying length.
    let (start, zeros) = (out.len(), u64::from_le_bytes([b'0'; 8]));
    out.extend_from_slice(&[0; 24]);
    let text = &mut out[start..start + 24];
    text[..8].copy_from_slice(&((whole | zeros) >> (64 - 8 * whole_digits)).to_le_bytes());
    text[whole_digits] = b'.';
    text[whole_digits + 1..][..8].copy_from_slice(&(fraction | zeros).to_le_bytes());
    out.truncate(start + whole_digits + usize::from(fraction != 0) + fraction_digits);
}

#[cold]
fn push_large_number(out: &mut Vec<u8>, value: f64, decimals: u32) {
    let unit = 10f64.powi(decimals as i32);
    let text = match value.abs() {
        ..1e15 => ((value * unit).round() / unit).to_string(),
        size if size.is_finite() => format!("{value:e}"),
        _ => String::new(),
    };
    out.extend_from_slice(text.as_bytes());
}

/// The four digits of each number, one to a byte, the first in the lowest.
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut n) = ([0; 10_000], 0);
    while n < 10_000 {
        table[n as usize] = (n / 1000) | ((n / 100 % 10) << 8) | ((n / 10 % 10) << 16) | ((n % 10) << 24);
        n += 1;
    }
    table
};

#[inline]
fn eight_digits(number: u32) -> u64 {
    let four = |number: u32| u64::from(FOUR_DIGITS[number as usize]);
    four(number / 10_000) | (four(number % 10_000) << 32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_and_lose_their_trailing_zeros() {
        let mut text = Vec::new();
        for number in
            [3640.0, -0.05, 0.9996, -0.0004, 12.3456, 1e30, f64::NAN, 9_999_999.999_9, -12_345_678.123_4]
        {
            push_number(&mut text, number, 3);
            text.push(b',');
        }
        assert_eq!(str::from_utf8(&text), Ok("3640,-0.05,1,0,12.346,1e30,,10000000,-12345678.123,"));
    }

    #[test]
    fn digits_agree_with_the_standard_library() {
        for number in (0..100_000_000).step_by(9973).chain([99_999_999]) {
            let digits = eight_digits(number).to_le_bytes().map(|digit| digit + b'0');
            assert_eq!(digits, format!("{number:08}").as_bytes());
        }
    }
}
