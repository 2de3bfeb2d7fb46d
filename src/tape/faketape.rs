//! FLEX-ES FakeTape images: the previous length, this length and their XOR, in hexadecimal digits.

use super::Container;
use super::frame::{Flags, Frame, Framing, Kind};
use super::window::Window;

#[derive(Clone, Copy)]
pub struct FakeTape;

/// The value of each hexadecimal digit, and for any other byte more than four digits can hold.
const DIGITS: [u32; 256] = {
    let (mut digits, mut byte) = ([1 << 16; 256], 0);
    while byte < 128 {
        if let Some(digit) = (byte as u8 as char).to_digit(16) {
            digits[byte] = digit;
        }
        byte += 1;
    }
    digits
};

#[inline]
fn number(digits: [u8; 4]) -> Option<u32> {
    let value = digits.iter().fold(0, |value, &digit| value << 4 | DIGITS[usize::from(digit)]);
    (value <= 0xFFFF).then_some(value)
}

/// The previous length and this one.
#[inline]
fn lengths(header: &[u8; 12]) -> Option<(u32, u32)> {
    let (fields, _) = header.as_chunks();
    let (previous, length) = (number(fields[0])?, number(fields[1])?);
    (number(fields[2])? == previous ^ length).then_some((previous, length))
}

fn kind(length: u32) -> Kind {
    if length == 0 { Kind::Mark } else { Kind::Data(Flags::BLOCK) }
}

impl Framing for FakeTape {
    const HEAD: u64 = 12;
    const SEAL: i64 = 0;
    // Little, for all its twelve bytes: columns of figures are full of such headers.
    const HEADER_BITS: u32 = 8;

    fn container(&self) -> Container {
        Container::Faketape
    }

    #[inline]
    fn opening(&self, window: &mut Window, start: u64) -> Option<Frame> {
        lengths(&window.array(start)?)
            .map(|(_, length)| Frame::new(start, Self::HEAD, length, 0, kind(length)))
    }

    fn closing(&self, window: &mut Window, _: u64, end: u64) -> Option<Frame> {
        let (previous, _) = lengths(&window.array(end)?)?;
        Frame::ending_at(end, Self::HEAD, previous, 0, kind(previous))
    }

    #[inline]
    fn is_closed(&self, window: &mut Window, frame: &Frame) -> bool {
        match window.array(frame.end) {
            Some(next) => lengths(&next).is_some_and(|(previous, _)| previous == frame.length),
            None => window.ends_at(frame.end),
        }
    }

    fn sift(&self, bytes: &[u8], _: u32) -> Option<usize> {
        // The last twelve digits roll through one number, with no branch that figures could mislead.
        let (mut header, mut run) = (0u64, 0usize);
        let end = bytes.iter().position(|&byte| {
            let digit = DIGITS[usize::from(byte)];
            (header, run) = (header << 4 | u64::from(digit & 15), if digit < 16 { run + 1 } else { 0 });
            // Twelve zero digits are a second tape mark, but far more often a blank number.
            ((header >> 32 ^ header >> 16 ^ header) as u16 == 0) & (run >= 12) & (header << 16 != 0)
        });
        end.map(|last| last - 11)
    }

    #[inline]
    fn sealed_length(&self, seal: [u8; 4]) -> u32 {
        number(seal).unwrap_or(u32::MAX)
    }
}
