//! Finds the blocks in a stream that has no sync word.
//!
//! A block is believed when another follows where its length points. After damage, reading resumes
//! at a block of a known type whose length suits it, whose time is plausible, and which another
//! follows.

use super::blocks::{GRID_POSITION, HEADER, LONGEST_PAYLOAD, POSITION, SwathBlock};
use crate::format::frames::{Front, Soundness};

/// The bytes that a decision may rest on.
pub const LOOKAHEAD: usize = LONGEST_PAYLOAD + (1 << 20);
/// The start of a block within which its time and its counts lie.
const LONGEST_COUNTS: usize = 176;
/// So many blocks of known types in a row are believed, though none has a time.
const KNOWN_RUN: usize = 3;
/// Blocks of unknown types that are looked past for one that is known.
const MOST_HOPS: usize = 32;

/// The bytes at hand, which are `LOOKAHEAD` at least unless the stream has `ended`.
#[derive(Clone, Copy)]
pub struct BlockFinder<'a> {
    pub bytes: &'a [u8],
    pub ended: bool,
    /// How many zeros end the file, as they do when they fill its last tape block.
    pub zeros: usize,
}

pub fn trailing_zeros(bytes: &[u8]) -> usize {
    bytes.iter().rev().take_while(|&&byte| byte == 0).count()
}

impl BlockFinder<'_> {
    /// `out_of_step` says that the last bytes were no sound block, so the next need not start one.
    pub fn measure(self, out_of_step: bool) -> Front {
        let length = self.bytes.len();
        let Some(block) = SwathBlock::at(self.bytes).filter(|_| !out_of_step || self.resumes_at(0)) else {
            let cut_header = !out_of_step && length < HEADER && length > self.zeros;
            return if cut_header { Front::Frame(length, Soundness::Cut) } else { self.skip() };
        };
        let end = HEADER + block.length;
        // No position ends in a zero byte. If the file's last zeros reach into one, they overwrote its end.
        let wiped = matches!(block.id, POSITION | GRID_POSITION) && length - self.zeros.min(length) < end;
        let confirmed = block.opens_grid() || !wiped && self.leads_on(end);
        // A false length can point at a later block, so the bytes that it covers are searched for others.
        let unproven = if confirmed { block.proven_length() } else { 1 };
        let cut_short =
            end > length && block.known.is_some() && (length < LONGEST_COUNTS || block.has_its_length());
        match (unproven..end.min(length)).find(|&at| self.resumes_at(at)) {
            Some(next) if block.is_evident() && next >= HEADER => Front::Frame(next, Soundness::Cut),
            Some(next) => Front::Skip(next),
            None if confirmed => Front::Frame(end, Soundness::Sound),
            None if cut_short => Front::Frame(length, Soundness::Cut),
            // No block follows it, so the damage may begin inside it.
            None if block.is_evident() && end <= length => Front::Frame(end, Soundness::Broken),
            None => Front::Skip(end.min(length)),
        }
    }

    fn skip(self) -> Front {
        let limit = self.bytes.len() - if self.ended { 0 } else { LONGEST_PAYLOAD + 2 * LONGEST_COUNTS };
        Front::Skip((1..limit).find(|&at| self.resumes_at(at)).unwrap_or(limit))
    }

    pub fn resumes_at(self, at: usize) -> bool {
        let block = self.bytes.get(at..).and_then(SwathBlock::at);
        block.is_some_and(|block| block.is_evident() && self.leads_on(at + HEADER + block.length))
    }

    /// Whether what starts at `at` is blocks, or the end of the stream.
    fn leads_on(self, mut at: usize) -> bool {
        let mut known = 0;
        for _ in 0..MOST_HOPS {
            let Some(rest) = self.bytes.get(at..) else { return false };
            let Some(block) = SwathBlock::at(rest) else {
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
