//! Images are built here from the published layouts, with none of the code under test.

mod damaged;
mod sound;
mod trial;

use std::io::{Cursor, Write};
use std::ops::Range;

use flate2::Compression;
use proptest::test_runner::{Config, RngSeed};

use super::{Condition, Container, Item};

/// A block, or `None` for a tape mark.
type Object = Option<Vec<u8>>;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1991), failure_persistence: None, ..Config::default() }
}

/// SplitMix64, to make much data from one seed.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn within(&mut self, range: Range<usize>) -> usize {
        range.start + self.next() as usize % range.len()
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.within(0..choices.len())]
    }

    fn noise(&mut self, length: usize) -> Vec<u8> {
        std::iter::repeat_with(|| self.next().to_le_bytes()).flatten().take(length).collect()
    }

    fn text(&mut self, length: usize) -> Vec<u8> {
        (0..length).map(|_| self.pick(b"      0123456789.-NSEW")).collect()
    }

    /// Small integers and runs of zeros, which resemble framing.
    fn sparse(&mut self, length: usize) -> Vec<u8> {
        let word = || {
            let any = self.next() as u32;
            self.pick(&[0, 0, 0, 1, 4, 80, any]).to_le_bytes()
        };
        std::iter::repeat_with(word).flatten().take(length).collect()
    }

    /// Blocks of text with these lengths, where 0 stands for a tape mark.
    fn tape(&mut self, lengths: &[usize]) -> Vec<Object> {
        lengths.iter().map(|&length| (length > 0).then(|| self.text(length))).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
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
struct Image {
    bytes: Vec<u8>,
    frames: Vec<Range<usize>>,
    data: Vec<Range<usize>>,
}

impl Layout {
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

    fn image(self, tape: &[Object]) -> Image {
        let mut image = Image { bytes: Vec::new(), frames: Vec::new(), data: Vec::new() };
        let mut previous = 0;
        for object in tape {
            let start = image.bytes.len();
            let (head, tail) =
                self.write(&mut image.bytes, object.as_deref().unwrap_or_default(), &mut previous);
            image.frames.push(start..image.bytes.len());
            image.data.push(start + head..image.bytes.len() - tail);
        }
        image
    }

    /// Gives the bytes of framing before and after the data.
    fn write(self, out: &mut Vec<u8>, block: &[u8], previous: &mut usize) -> (usize, usize) {
        let length = block.len();
        let pad = &[0][..if self == Self::E11 { 0 } else { length % 2 }];
        match self {
            Self::Simh | Self::BigEndian | Self::E11 => {
                let word = if self == Self::BigEndian { (length as u32).swap_bytes() } else { length as u32 };
                let word = word.to_le_bytes();
                let tail = if length > 0 { [pad, &word].concat() } else { Vec::new() };
                out.extend([&word, block, &tail].concat());
                (4, tail.len())
            }
            Self::Tpc => {
                out.extend([&(length as u16).to_le_bytes(), block, pad].concat());
                (2, pad.len())
            }
            Self::FakeTape => {
                write!(out, "{previous:04X}{length:04X}{:04X}", *previous ^ length).unwrap();
                out.extend(block);
                *previous = length;
                (12, 0)
            }
            Self::Aws | Self::Chunked(_) | Self::Zlib | Self::Bzip2 => {
                let (stored, method) = self.pack(block);
                self.write_chunks(out, &stored, method, previous);
                (6, 0)
            }
        }
    }

    fn pack(self, block: &[u8]) -> (Vec<u8>, u8) {
        let packed = match self {
            Self::Zlib => (zlib(block), 1),
            Self::Bzip2 => {
                let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
                encoder.write_all(block).unwrap();
                (encoder.finish().unwrap(), 2)
            }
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

fn zlib(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

/// All that was read from a source.
struct Read {
    container: Container,
    items: Vec<Item>,
}

fn read(source: &[u8]) -> Read {
    read_as(source, None)
}

fn read_as(source: &[u8], container: Option<Container>) -> Read {
    let mut tape = open(Box::new(Cursor::new(source.to_vec())), container).unwrap();
    let items = std::iter::from_fn(|| tape.next_item().unwrap()).collect();
    Read { container: tape.container(), items }
}

impl Read {
    /// The good blocks and the tape marks.
    fn good(&self) -> Vec<Object> {
        let object = |item: &Item| match item {
            Item::Block(block) if block.condition == Condition::Good => Some(Some(block.data.to_vec())),
            Item::Mark(_) => Some(None),
            _ => None,
        };
        self.items.iter().filter_map(object).collect()
    }

    fn blocks(&self) -> impl Iterator<Item = &super::Block> {
        self.items.iter().filter_map(|item| if let Item::Block(block) = item { Some(block) } else { None })
    }

    fn with(&self, condition: Condition) -> Vec<&[u8]> {
        self.blocks().filter(|block| block.condition == condition).map(|block| &block.data[..]).collect()
    }

    /// The kind and span of each finding.
    fn findings(&self) -> Vec<(&'static str, Range<usize>)> {
        let brief = |item: &Item| match item {
            Item::Finding(found) => {
                Some((found.kind, found.offset as usize..(found.offset + found.length) as usize))
            }
            _ => None,
        };
        self.items.iter().filter_map(brief).collect()
    }

    fn kinds(&self) -> Vec<&'static str> {
        self.findings().into_iter().map(|(kind, _)| kind).collect()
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
                assert!(
                    block.condition == Condition::Good || reported[start..end].iter().all(|&is| is),
                    "at {start}"
                );
                let stored = block.data_offset.filter(|_| self.container != Container::P7b);
                assert!(stored.is_none_or(|offset| source[offset as usize..].starts_with(&block.data)));
            }
            at = end;
        }
        assert!(at <= source.len() && is_explained(at..source.len()), "after {at}");
    }
}

/// Opens a source as a scan does, so through any gzip layer.
fn open(
    reader: Box<dyn std::io::Read>,
    container: Option<Container>,
) -> std::io::Result<Box<dyn super::Tape>> {
    Ok(crate::scan::open_stream(reader, container, false, std::sync::Arc::new(|_| ()))?.tape)
}
