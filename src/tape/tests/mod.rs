//! Images are built here from the published layouts, with none of the code under test.

mod choice;
mod damaged;
mod sound;
mod trial;

use std::io::{self, Cursor};
use std::ops::Range;

use super::{Block, Condition, Container, Item, Tape};
use crate::model::Basis;
use crate::testing::{Object, Random, read_all, seeded, zlib};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variant {
    Simh,
    BigEndian,
    E11,
    Aws,
    /// AWS in chunks of this size.
    Chunked(usize),
    Zlib,
    Bzip2,
    FakeTape,
    Tpc,
}

/// An image, and where each object and its stored data lie in it.
#[derive(Default)]
pub struct Image {
    pub bytes: Vec<u8>,
    frames: Vec<Range<usize>>,
    data: Vec<Range<usize>>,
}

impl Variant {
    fn container(self) -> Container {
        match self {
            Self::Simh | Self::BigEndian => Container::Tap,
            Self::E11 => Container::E11,
            Self::Aws | Self::Chunked(_) => Container::Aws,
            Self::Zlib | Self::Bzip2 => Container::Het,
            Self::FakeTape => Container::Faketape,
            Self::Tpc => Container::Tpc,
        }
    }

    pub fn image(self, tape: &[Object]) -> Image {
        let (mut image, mut previous) = (Image::default(), 0);
        for block in tape.iter().map(|object| object.as_deref().unwrap_or_default()) {
            let start = image.bytes.len();
            let (head, tail) = self.write(&mut image.bytes, block, &mut previous);
            image.frames.push(start..image.bytes.len());
            image.data.push(start + head..image.bytes.len() - tail);
        }
        image
    }

    /// Gives the bytes of framing before and after the data.
    fn write(self, out: &mut Vec<u8>, block: &[u8], previous: &mut usize) -> (usize, usize) {
        let length = block.len();
        let pad = &[0][..if self == Self::E11 { 0 } else { length % 2 }];
        let (head, tail) = match self {
            Self::Simh | Self::BigEndian | Self::E11 => {
                let word =
                    if self == Self::BigEndian { u32::to_be_bytes } else { u32::to_le_bytes }(length as u32);
                (word.to_vec(), if length > 0 { [pad, &word].concat() } else { Vec::new() })
            }
            Self::Tpc => ((length as u16).to_le_bytes().to_vec(), pad.to_vec()),
            Self::FakeTape => {
                (format!("{previous:04X}{length:04X}{:04X}", *previous ^ length).into(), Vec::new())
            }
            Self::Aws | Self::Chunked(_) | Self::Zlib | Self::Bzip2 => {
                let (stored, method) = self.pack(block);
                self.write_chunks(out, &stored, method, previous);
                return (6, 0);
            }
        };
        out.extend([&head, block, &tail].concat());
        *previous = length;
        (head.len(), tail.len())
    }

    fn pack(self, block: &[u8]) -> (Vec<u8>, u8) {
        let packed = match self {
            Self::Zlib => (zlib(block), 1),
            Self::Bzip2 => (read_all(bzip2::read::BzEncoder::new(block, bzip2::Compression::fast())), 2),
            _ => (block.to_vec(), 0),
        };
        if packed.0.len() < block.len() { packed } else { (block.to_vec(), 0) }
    }

    fn write_chunks(self, out: &mut Vec<u8>, stored: &[u8], method: u8, previous: &mut usize) {
        let size = if let Self::Chunked(size) = self { size } else { 65_535 };
        let count = stored.len().div_ceil(size);
        for index in 0..count.max(1) {
            let chunk = &stored[index * size..stored.len().min((index + 1) * size)];
            let flags = u8::from(index == 0) << 7 | u8::from(index + 1 == count) << 5 | method;
            out.extend((chunk.len() as u16).to_le_bytes());
            out.extend((*previous as u16).to_le_bytes());
            out.extend([if count == 0 { 0x40 } else { flags }, 0]);
            out.extend(chunk);
            *previous = chunk.len();
        }
    }
}

/// A P7B image of so many blocks of 81 characters, in BCD with even parity.
fn p7b_cards(count: usize) -> Vec<u8> {
    [&b"\x8A"[..], &b"\x41\x42\x03\x44\x05\x06\x47\x48\x09\x50".repeat(8)].concat().repeat(count)
}

/// All that was read from a source.
struct ReadBack {
    container: Container,
    basis: Basis,
    items: Vec<Item>,
}

fn read(source: &[u8]) -> ReadBack {
    read_as(source, None)
}

fn read_as(source: &[u8], container: Option<Container>) -> ReadBack {
    let (mut tape, basis) = open(Cursor::new(source.to_vec()), container);
    let items = std::iter::from_fn(|| tape.next_item().unwrap()).collect();
    ReadBack { container: tape.container(), basis, items }
}

impl Image {
    /// Reads it with some bytes overwritten.
    fn read_filled(&self, range: Range<usize>, byte: u8) -> ReadBack {
        let mut bytes = self.bytes.clone();
        bytes[range].fill(byte);
        read(&bytes)
    }
}

impl ReadBack {
    /// The good blocks and the tape marks.
    fn good(&self) -> Vec<Object> {
        let object = |item: &Item| match item {
            Item::Block(block) if block.condition == Condition::Good => Some(Some(block.data.to_vec())),
            Item::Mark(_) => Some(None),
            _ => None,
        };
        self.items.iter().filter_map(object).collect()
    }

    /// Checks the good blocks and tape marks, and all that is reported.
    #[track_caller]
    fn assert_is(&self, good: &[Object], findings: &[(&str, Range<usize>)]) {
        assert_eq!(self.findings(), findings, "{:?}", self.container);
        assert!(self.good() == good, "{:?}", self.container);
    }

    fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.items.iter().filter_map(|item| if let Item::Block(block) = item { Some(block) } else { None })
    }

    fn with(&self, condition: Condition) -> Vec<&[u8]> {
        self.blocks().filter(|block| block.condition == condition).map(|block| &block.data[..]).collect()
    }

    /// The kind and span of each finding.
    fn findings(&self) -> Vec<(&'static str, Range<usize>)> {
        let brief = |item: &Item| match item {
            Item::Finding(it) => Some((it.kind, it.offset as usize..(it.offset + it.length) as usize)),
            _ => None,
        };
        self.items.iter().filter_map(brief).collect()
    }

    /// Checks that each byte is in one block or tape mark, or else in a finding's span.
    fn assert_accounts_for(&self, source: &[u8]) {
        let mut reported = vec![false; source.len()];
        self.findings().into_iter().for_each(|(_, span)| reported[span].fill(true));
        let is_explained = |gap: Range<usize>| {
            let rest = gap.clone().filter(|&at| !reported[at]);
            // An end-of-medium marker is framing that makes no item.
            rest.clone().count() <= 4 && rest.clone().all(|at| source[at] == 0xFF)
        };
        let mut at = 0;
        for item in &self.items {
            let span = match item {
                Item::Block(block) => block.span,
                Item::Mark(span) => *span,
                Item::Finding(_) => continue,
            };
            let (start, end) = (span.offset as usize, span.end() as usize);
            assert!(at <= start && is_explained(at..start), "between {at} and {start}");
            if let Item::Block(block) = item {
                let is_reported = reported[start..end].iter().all(|&is| is);
                assert!(block.condition == Condition::Good || is_reported, "at {start}");
                let stored = block.data_offset.filter(|_| self.container != Container::P7b);
                assert!(stored.is_none_or(|offset| source[offset as usize..].starts_with(&block.data)));
            }
            at = end;
        }
        assert!(at <= source.len() && is_explained(at..source.len()), "after {at}");
    }
}

/// Opens a source as a scan does, so through any gzip layer.
fn open(reader: impl io::Read + 'static, container: Option<Container>) -> (Box<dyn Tape>, Basis) {
    let opened = crate::scan::open_stream(Box::new(reader), container, false, std::sync::Arc::new(|_| ()));
    opened.map(|opened| (opened.tape, opened.basis)).unwrap()
}
