//! AWS and HET images: each chunk's header gives its own length and that of the chunk before.

use std::io::{self, Write};

use super::first_match::first_match;
use crate::compression::block::Codec;
use crate::tape::{ChunkFlags, Container, Frame, FrameKind, Framing, Window};

const FIRST: u8 = 0x80;
const MARK: u8 = 0x40;
const LAST: u8 = 0x20;
const ZLIB: u8 = 0x01;
const BZIP2: u8 = 0x02;
/// In the second flag byte: Bus-Tech's way to say zlib.
const BUS_TECH: u8 = 0x80;

#[derive(Clone, Copy, Default)]
pub struct Aws {
    compressed: bool,
    /// The writer fills in the previous length, which some leave at zero.
    linked: bool,
    /// The length of the first chunk of the last block that had several.
    chunk_size: Option<u32>,
}

struct Header {
    length: u16,
    previous: u16,
    kind: FrameKind,
}

impl Header {
    #[inline]
    fn read(window: &mut Window, at: u64) -> Option<Self> {
        let [a, b, c, d, flags, more] = window.array(at)?;
        let (length, previous) = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
        let codec = match (flags & !(FIRST | MARK | LAST), more) {
            (0, 0) => Codec::Stored,
            (ZLIB, 0) | (0, BUS_TECH) => Codec::Zlib,
            (BZIP2, 0) => Codec::Bzip2,
            _ => return None,
        };
        let (first, last) = (flags & FIRST != 0, flags & LAST != 0);
        let kind = match (flags & MARK != 0, length) {
            (true, 0) => FrameKind::Mark,
            (true, _) => return None,
            (false, 0) if !last => return None,
            (false, _) => {
                FrameKind::Data(ChunkFlags { first: Some(first), last, codec: Some(codec), bad: false })
            }
        };
        Some(Self { length, previous, kind })
    }
}

impl Aws {
    pub fn new(compressed: bool) -> Self {
        Self { compressed, ..Self::default() }
    }
}

impl Framing for Aws {
    const HEAD: u64 = 6;
    const SECOND_LENGTH: i64 = 2;
    const HEADER_BITS: u32 = 8;

    fn container(&self) -> Container {
        if self.compressed { Container::Het } else { Container::Aws }
    }

    #[inline]
    fn opening(&self, window: &mut Window, start: u64) -> Option<Frame> {
        Header::read(window, start).map(|header| Frame::new(start, 6, header.length.into(), 0, header.kind))
    }

    fn closing(&self, window: &mut Window, _: u64, end: u64) -> Option<Frame> {
        let next = Header::read(window, end)?;
        // Any small number before zeros looks like the header of a later chunk.
        let telling = !next.kind.continues() || self.chunk_size == Some(next.previous.into());
        if !telling || (next.previous == 0 && !self.linked) {
            return None;
        }
        // The codec is not known: HET mixes them, and what seems AWS may turn out to be HET.
        let flags = ChunkFlags { first: None, last: !next.kind.continues(), codec: None, bad: false };
        let kind = if next.previous == 0 { FrameKind::Mark } else { FrameKind::Data(flags) };
        Frame::ending_at(end, 6, next.previous.into(), 0, kind)
    }

    #[inline]
    fn is_closed(&self, window: &mut Window, frame: &Frame) -> bool {
        let Some(next) = Header::read(window, frame.end) else {
            return window.ends_at(frame.end);
        };
        let ends_block = !matches!(frame.kind, FrameKind::Data(ChunkFlags { last: false, .. }));
        let in_order = ends_block != next.kind.continues();
        if u32::from(next.previous) != frame.length {
            return !self.linked && next.previous == 0 && in_order && !next.kind.continues();
        }
        // Flags that are out of order are believed only if the header after them is sound.
        in_order
            || Header::read(window, frame.end + 6 + u64::from(next.length)).is_some_and(|after| {
                after.previous == next.length
                    && (!after.kind.continues() || self.chunk_size == Some(next.length.into()))
            })
    }

    fn find_header(&self, bytes: &[u8], _: u32) -> Option<usize> {
        let starts = |flags: u8| flags & !(LAST | ZLIB | BZIP2) == FIRST;
        first_match(bytes, |[low, high, _, _, flags, more]| {
            (more & !BUS_TECH == 0) & (starts(flags) | (low | high | flags ^ MARK == 0))
        })
    }

    #[inline]
    fn second_length(&self, [low, high, ..]: [u8; 4]) -> u32 {
        u16::from_le_bytes([low, high]).into()
    }

    #[inline]
    fn learn(&mut self, window: &mut Window, frame: &Frame) {
        if let FrameKind::Data(flags) = frame.kind {
            self.compressed |= matches!(flags.codec, Some(Codec::Zlib | Codec::Bzip2));
            if flags.first == Some(true) && !flags.last {
                self.chunk_size = Some(frame.length);
            }
        }
        self.linked = self.linked || Header::read(window, frame.end).is_some_and(|next| next.previous > 0);
    }
}

/// Writes chunks, each with the length of the one before.
#[derive(Default)]
pub struct Chunker {
    previous: u16,
}

impl Chunker {
    pub fn write_block(&mut self, out: &mut impl Write, data: &[u8], zlib: bool) -> io::Result<()> {
        let chunks = data.chunks(u16::MAX.into());
        let count = chunks.len();
        for (index, chunk) in chunks.enumerate() {
            let flag = |flag, set| if set { flag } else { 0 };
            let flags = flag(FIRST, index == 0) | flag(LAST, index + 1 == count) | flag(ZLIB, zlib);
            self.write(out, chunk, flags)?;
        }
        Ok(())
    }

    pub fn write_mark(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.write(out, &[], MARK)
    }

    fn write(&mut self, out: &mut impl Write, chunk: &[u8], flags: u8) -> io::Result<()> {
        let length = chunk.len() as u16;
        let ([a, b], [c, d]) = (length.to_le_bytes(), self.previous.to_le_bytes());
        self.previous = length;
        out.write_all(&[a, b, c, d, flags, 0])?;
        out.write_all(chunk)
    }
}
