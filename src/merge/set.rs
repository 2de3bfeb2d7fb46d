//! A set of reads, by their places on the command line.

use std::ops::{BitAnd, BitOr, Sub};

/// The most reads in one merge. Every pair of them is aligned.
pub const MOST_READS: usize = u16::BITS as usize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ReadSet(u16);

impl ReadSet {
    pub const EMPTY: Self = Self(0);

    pub fn of(read: usize) -> Self {
        Self(1 << read)
    }

    pub fn contains(self, read: usize) -> bool {
        self.0 >> read & 1 == 1
    }

    pub fn len(self) -> u32 {
        self.0.count_ones()
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn first(self) -> Option<usize> {
        (self.0 != 0).then(|| self.0.trailing_zeros() as usize)
    }
}

/// Takes out the reads in order.
impl Iterator for ReadSet {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        self.first().inspect(|read| self.0 ^= 1 << read)
    }
}

impl FromIterator<usize> for ReadSet {
    fn from_iter<I: IntoIterator<Item = usize>>(reads: I) -> Self {
        Self(reads.into_iter().fold(0, |bits, read| bits | 1 << read))
    }
}

impl BitAnd for ReadSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for ReadSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Sub for ReadSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// As a list of numbers, counted from 1.
impl serde::Serialize for ReadSet {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.map(|read| read + 1))
    }
}

/// `read 2`, `reads 1, 3`
impl std::fmt::Display for ReadSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let numbers: Vec<String> = self.map(|read| (read + 1).to_string()).collect();
        write!(f, "{} {}", if self.len() == 1 { "read" } else { "reads" }, numbers.join(", "))
    }
}
