//! What the unit tests of several modules share.

use std::io::{self, Read};
use std::ops::Range;

use proptest::test_runner::{Config, RngSeed};

use crate::tape::{Container, Item, Tape};

/// A block, or `None` for a tape mark.
pub type Object = Option<Vec<u8>>;

/// So many cases of a property test, the same in every run.
pub fn seeded(seed: u64, cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() }
}

pub fn read_all(reader: impl Read) -> Vec<u8> {
    io::BufReader::new(reader).bytes().map(Result::unwrap).collect()
}

pub fn zlib(data: &[u8]) -> Vec<u8> {
    read_all(flate2::read::ZlibEncoder::new(data, flate2::Compression::default()))
}

/// A tape that gives the items of a list.
pub struct ListedTape(pub Container, pub std::vec::IntoIter<Item>);

impl Tape for ListedTape {
    fn container(&self) -> Container {
        self.0
    }

    fn next_item(&mut self) -> io::Result<Option<Item>> {
        Ok(self.1.next())
    }
}

/// SplitMix64, to make much data from one seed.
pub struct Random(pub u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn within(&mut self, range: Range<usize>) -> usize {
        range.start + self.next() as usize % range.len()
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.within(0..choices.len())]
    }

    pub fn noise(&mut self, length: usize) -> Vec<u8> {
        std::iter::repeat_with(|| self.next().to_le_bytes()).flatten().take(length).collect()
    }

    pub fn text(&mut self, length: usize) -> Vec<u8> {
        (0..length).map(|_| self.pick(b"      0123456789.-NSEW")).collect()
    }

    /// Small integers and runs of zeros, which resemble framing.
    pub fn sparse(&mut self, length: usize) -> Vec<u8> {
        let word = || {
            let any = self.next() as u32;
            self.pick(&[0, 0, 0, 1, 4, 80, any]).to_le_bytes()
        };
        std::iter::repeat_with(word).flatten().take(length).collect()
    }

    /// Blocks of text with these lengths, where 0 stands for a tape mark.
    pub fn tape(&mut self, lengths: &[usize]) -> Vec<Object> {
        lengths.iter().map(|&length| (length > 0).then(|| self.text(length))).collect()
    }
}
