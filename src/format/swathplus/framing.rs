//! Finds the blocks in a stream that has no sync word.
//!
//! A block is believed when another follows where its length points. After damage, reading resumes
//! at a block of a known type whose length suits it, whose time is plausible, and which another
//! follows.

use super::blocks::{Block, GRID_POSITION, HEADER, LONGEST_PAYLOAD, POSITION};

/// The bytes that a decision may rest on.
pub const WINDOW: usize = LONGEST_PAYLOAD + (1 << 20);
/// The start of a block within which its time and its counts lie.
const LONGEST_COUNTS: usize = 176;
/// Blocks of known types in a row that vouch for one another, though none has a time.
const KNOWN_RUN: usize = 3;
/// Blocks of unknown types that are looked past for one that is known.
const MOST_HOPS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Sound,
    /// No block follows it, so the damage may begin inside it.
    Unconfirmed,
    /// Another block starts, or the stream ends, before its length is reached.
    Cut,
}

/// What the bytes at the front of the stream are.
#[derive(Debug, PartialEq, Eq)]
pub enum Step {
    Skip(usize),
    Block(usize, Condition),
}

/// The bytes at hand, which are `WINDOW` at least unless the stream has `ended`.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    pub bytes: &'a [u8],
    pub ended: bool,
    /// How many zeros end the file, as they do when they fill its last tape block.
    pub zeros: usize,
}

pub fn trailing_zeros(bytes: &[u8]) -> usize {
    bytes.iter().rev().take_while(|&&byte| byte == 0).count()
}

impl Window<'_> {
    /// `adrift` says that the front of the stream is not the end of a sound block.
    pub fn step(self, adrift: bool) -> Step {
        let length = self.bytes.len();
        let Some(block) = Block::at(self.bytes).filter(|_| !adrift || self.resumes_at(0)) else {
            let stump = !adrift && length < HEADER && length > self.zeros;
            return if stump { Step::Block(length, Condition::Cut) } else { self.skip() };
        };
        let end = HEADER + block.length;
        // A position's last byte is not zero, unless the zeros that end the file are damage.
        let wiped = matches!(block.id, POSITION | GRID_POSITION) && length - self.zeros.min(length) < end;
        let confirmed = block.opens_grid() || !wiped && self.leads_on(end);
        // Even a false length can lead to a block, over the heads of those between.
        let unproven = if confirmed { block.proven_length() } else { 1 };
        let cut_short =
            end > length && block.known.is_some() && (length < LONGEST_COUNTS || block.has_its_length());
        match (unproven..end.min(length)).find(|&at| self.resumes_at(at)) {
            Some(next) if block.is_evident() && next >= HEADER => Step::Block(next, Condition::Cut),
            Some(next) => Step::Skip(next),
            None if confirmed => Step::Block(end, Condition::Sound),
            None if cut_short => Step::Block(length, Condition::Cut),
            None if block.is_evident() && end <= length => Step::Block(end, Condition::Unconfirmed),
            None => Step::Skip(end.min(length)),
        }
    }

    fn skip(self) -> Step {
        let limit = self.bytes.len() - if self.ended { 0 } else { LONGEST_PAYLOAD + 2 * LONGEST_COUNTS };
        Step::Skip((1..limit).find(|&at| self.resumes_at(at)).unwrap_or(limit))
    }

    pub fn resumes_at(self, at: usize) -> bool {
        let block = self.bytes.get(at..).and_then(Block::at);
        block.is_some_and(|block| block.is_evident() && self.leads_on(at + HEADER + block.length))
    }

    /// Whether what starts at `at` is blocks, or the end of the stream.
    fn leads_on(self, mut at: usize) -> bool {
        let mut known = 0;
        for _ in 0..MOST_HOPS {
            let Some(rest) = self.bytes.get(at..) else { return false };
            let Some(block) = Block::at(rest) else {
                return self.ended && (rest.len() < HEADER || rest.len() <= self.zeros);
            };
            let last = self.ended && block.payload.len() < block.length.min(LONGEST_COUNTS);
            known = if block.known.is_some() && block.length > 0 { known + 1 } else { 0 };
            if block.is_evident() || known == KNOWN_RUN || known > 0 && last {
                return true;
            }
            at += HEADER + block.length;
        }
        false
    }
}
