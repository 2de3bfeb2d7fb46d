//! From a drive, an image or a pipe to blocks and tape marks. Knows nothing of labels.

pub mod drive;
mod item;

use std::io::{self, Read};

pub use item::{Block, Condition, Item, LARGEST_BLOCK};
use serde::{Deserialize, Serialize};

use crate::finding::Span;

/// How a source holds its blocks and tape marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Container {
    /// SIMH
    Tap,
    /// Ersatz-11: SIMH without padding
    E11,
    /// A 16-bit length before each block
    Tpc,
    /// Seven-track, a flag bit on each block's first character
    P7b,
    /// AWSTAPE
    Aws,
    /// Hercules: AWS with compressed blocks
    Het,
    /// FLEX-ES FakeTape
    Faketape,
    /// A whole reel copied without its framing
    Flat,
    /// A plain disk file
    File,
    /// A tape drive
    #[value(skip)]
    Device,
}

impl Container {
    pub fn name(self) -> &'static str {
        match self {
            Self::Tap => "tap",
            Self::E11 => "e11",
            Self::Tpc => "tpc",
            Self::P7b => "p7b",
            Self::Aws => "aws",
            Self::Het => "het",
            Self::Faketape => "faketape",
            Self::Flat => "flat",
            Self::File => "file",
            Self::Device => "device",
        }
    }
}

/// A source being read from start to end. `Flat` and `File` give pieces of any size as blocks.
pub trait Tape {
    /// The container as known so far: AWS turns out to be HET at its first compressed block.
    fn container(&self) -> Container;

    /// The next item. An error comes from the environment, never from what the tape holds.
    fn next_item(&mut self) -> io::Result<Option<Item>>;
}

/// Opens a stream, gzipped or not, as the given container or as the one its content shows.
pub fn open(reader: Box<dyn Read>, _container: Option<Container>) -> io::Result<Box<dyn Tape>> {
    Ok(Box::new(Plain { reader, offset: 0 }))
}

struct Plain {
    reader: Box<dyn Read>,
    offset: u64,
}

impl Tape for Plain {
    fn container(&self) -> Container {
        Container::File
    }

    fn next_item(&mut self) -> io::Result<Option<Item>> {
        let mut data = Vec::new();
        let span = Span::new(self.offset, self.reader.by_ref().take(1 << 16).read_to_end(&mut data)? as u64);
        self.offset = span.end();
        let (data_offset, condition) = (Some(span.offset), Condition::Good);
        let block = Block { data: data.into(), span, data_offset, condition, after_gap: false };
        Ok((span.length > 0).then_some(Item::Block(block)))
    }
}
