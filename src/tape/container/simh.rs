//! SIMH and E11 images: a 32-bit word before and after each block.

use std::io::{self, Write};

use super::first_match::first_match;
use crate::tape::{ChunkFlags, Container, Frame, FrameKind, Framing, LARGEST_BLOCK, Window};

const LENGTH: u32 = 0x0FFF_FFFF;
pub const BAD: u32 = 0x8000_0000;
const END_OF_MEDIUM: u32 = 0xFFFF_FFFF;
/// What is left of an erase gap when a record is written over half of one of its words.
const HALF_GAP: u32 = 0xFFFE_FFFF;

#[derive(Clone, Copy)]
pub struct Simh {
    big_endian: bool,
    /// Odd lengths are padded, as SIMH does and E11 does not.
    padded: bool,
    /// Only an odd block tells the two apart. Until it is settled, either is read.
    settled: bool,
}

impl Simh {
    pub fn new(big_endian: bool, padded: Option<bool>) -> Self {
        Self { big_endian, padded: padded.unwrap_or(true), settled: padded.is_some() }
    }

    #[inline]
    fn decode(&self, bytes: [u8; 4]) -> u32 {
        if self.big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) }
    }

    #[inline]
    fn word(&self, window: &mut Window, at: u64) -> Option<u32> {
        window.array(at).map(|bytes| self.decode(bytes))
    }

    /// The size of the pad after a record. `fits` tells whether a size puts its words in step.
    #[inline]
    fn pad(&self, length: u32, mut fits: impl FnMut(u64) -> bool) -> u64 {
        let usual = u64::from(self.padded);
        match length % 2 {
            0 => 0,
            _ if !self.settled && fits(1 - usual) => 1 - usual,
            _ => usual,
        }
    }
}

#[inline]
fn kind(word: u32) -> Option<FrameKind> {
    match (word, word >> 28) {
        (0, _) => Some(FrameKind::Mark),
        (END_OF_MEDIUM, _) => Some(FrameKind::EndOfMedium),
        (_, 0x7 | 0xF) => Some(FrameKind::Blank),
        _ if (word & LENGTH) as usize > LARGEST_BLOCK => None,
        (_, 0x0 | 0x8) => Some(FrameKind::Data(ChunkFlags { bad: word & BAD != 0, ..ChunkFlags::BLOCK })),
        _ => Some(FrameKind::Private),
    }
}

impl Framing for Simh {
    const HEAD: u64 = 4;
    const SECOND_LENGTH: i64 = -4;
    const HEADER_BITS: u32 = 0;

    fn container(&self) -> Container {
        if self.padded { Container::Tap } else { Container::E11 }
    }

    #[inline]
    fn opening(&self, window: &mut Window, start: u64) -> Option<Frame> {
        let word = self.word(window, start)?;
        Some(match kind(word)? {
            kind @ (FrameKind::Data(_) | FrameKind::Private) => {
                let length = word & LENGTH;
                let data_end = start + 4 + u64::from(length);
                let pad = self.pad(length, |pad| self.word(window, data_end + pad) == Some(word));
                Frame::new(start, 4, length, pad + 4, kind)
            }
            kind => Frame::new(start, if word == HALF_GAP { 2 } else { 4 }, 0, 0, kind),
        })
    }

    fn closing(&self, window: &mut Window, in_step: u64, end: u64) -> Option<Frame> {
        let word = self.word(window, end.checked_sub(4)?)?;
        match kind(word)? {
            kind @ FrameKind::Data(_) => {
                let length = word & LENGTH;
                let start = |pad| end.checked_sub(8 + u64::from(length) + pad);
                let mut has_header = |pad| start(pad).and_then(|at| self.word(window, at)) == Some(word);
                // If the header is gone, take the pad that starts the block at an even distance from the
                // last known frame: until the first odd block, all frames have even sizes.
                let is_even = |pad| start(pad).is_some_and(|at| at % 2 == in_step % 2);
                let pad = self.pad(length, |pad| has_header(pad) || (!has_header(1 - pad) && is_even(pad)));
                Frame::ending_at(end, 4, length, pad + 4, kind)
            }
            kind @ (FrameKind::Mark | FrameKind::EndOfMedium) => Some(Frame::new(end - 4, 4, 0, 0, kind)),
            FrameKind::Private | FrameKind::Blank => None,
        }
    }

    #[inline]
    fn is_closed(&self, window: &mut Window, frame: &Frame) -> bool {
        window.array::<4>(frame.end - 4).is_some_and(|word| window.array(frame.start) == Some(word))
    }

    fn find_header(&self, bytes: &[u8], longest: u32) -> Option<usize> {
        let [top, high, ..] = longest.to_be_bytes();
        let high = if top > 0 { u8::MAX } else { high };
        let is_small = |[a, b, c, d]: [u8; 4]| (a & 0x7F <= top) & (b <= high) & (a & 0x7F | b | c | d != 0);
        let mut at = 0;
        loop {
            at += match self.big_endian {
                true => first_match(&bytes[at..], is_small),
                false => first_match(&bytes[at..], |[d, c, b, a]| is_small([a, b, c, d])),
            }?;
            if self.second_length(*bytes[at..].first_chunk()?) <= longest {
                return Some(at);
            }
            at += 1;
        }
    }

    #[inline]
    fn second_length(&self, word: [u8; 4]) -> u32 {
        self.decode(word) & !BAD
    }

    #[inline]
    fn learn(&mut self, _: &mut Window, frame: &Frame) {
        if !self.settled && frame.length % 2 == 1 {
            // One unpadded block may be a padded one that lost a byte, so it takes two to settle.
            let padded = frame.end - frame.data_end() > 4;
            (self.settled, self.padded) = (padded == self.padded, padded);
        }
    }
}

pub fn write_simh_block(out: &mut impl Write, data: &[u8], bad: bool) -> io::Result<()> {
    // A good block of no length would read as two tape marks.
    let class = if bad || data.is_empty() { BAD } else { 0 };
    let word = (data.len() as u32 | class).to_le_bytes();
    [&word, data, &[0][..data.len() % 2], &word].iter().try_for_each(|part| out.write_all(part))
}

pub fn write_simh_mark(out: &mut impl Write) -> io::Result<()> {
    out.write_all(&[0; 4])
}
