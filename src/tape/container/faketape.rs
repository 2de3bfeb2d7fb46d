//! FLEX-ES FakeTape images: the previous length, this length and their XOR, in hexadecimal digits.

use super::first_match::first_match;
use crate::tape::{ChunkFlags, Container, Frame, FrameKind, Framing, Window};

#[derive(Clone, Copy)]
pub struct FakeTape;

/// The value of a hexadecimal digit, and for any other byte 16.
#[inline]
fn digit(byte: u8) -> u8 {
    let (figure, letter) = (byte.wrapping_sub(b'0'), (byte | 0x20).wrapping_sub(b'a'));
    if figure < 10 { figure } else { letter.min(6) + 10 }
}

#[inline]
fn number(text: [u8; 4]) -> Option<u32> {
    let mut digits = text.map(digit).into_iter();
    digits.try_fold(0, |value, digit| (digit < 16).then(|| value << 4 | u32::from(digit)))
}

/// The previous length and this one.
#[inline]
fn lengths(header: &[u8; 12]) -> Option<(u32, u32)> {
    let (fields, _) = header.as_chunks();
    let (previous, length) = (number(fields[0])?, number(fields[1])?);
    (number(fields[2])? == previous ^ length).then_some((previous, length))
}

fn kind(length: u32) -> FrameKind {
    if length == 0 { FrameKind::Mark } else { FrameKind::Data(ChunkFlags::BLOCK) }
}

impl Framing for FakeTape {
    const HEAD: u64 = 12;
    const SECOND_LENGTH: i64 = 0;
    // Low for twelve bytes, because columns of figures often look like such headers.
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

    fn find_header(&self, bytes: &[u8], _: u32) -> Option<usize> {
        const PLACES: usize = 512;
        let is_header = |digits: [u8; 12]| {
            let unequal = (0..4).fold(0, |bits, at| bits | digits[at] ^ digits[4 + at] ^ digits[8 + at]);
            // Twelve zero digits are a second tape mark, but far more often a blank number.
            (unequal == 0) & (digits.iter().fold(0, |bits, digit| bits | digit).wrapping_sub(1) < 15)
        };
        let mut digits = [0; PLACES + 11];
        (0..bytes.len()).step_by(PLACES).find_map(|start| {
            let piece = &bytes[start..bytes.len().min(start + digits.len())];
            digits.iter_mut().zip(piece).for_each(|(slot, &byte)| *slot = digit(byte));
            first_match(&digits[..piece.len()], is_header).map(|at| start + at)
        })
    }

    #[inline]
    fn second_length(&self, word: [u8; 4]) -> u32 {
        number(word).unwrap_or(u32::MAX)
    }
}
