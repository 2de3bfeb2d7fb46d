//! P7B images of seven-track tapes: a byte for each character, with the top bit set on the first of
//! each block. The parity bit is checked, and stays in the data.

use std::collections::HashSet;

use bytes::Bytes;

use crate::model::{FindingKind, Span};
use crate::tape::{Block, Condition, Container, ContainerReader, Fit, ItemQueue, LARGEST_BLOCK, Window};

const START: u8 = 0x80;
const PARITY: u8 = 0x40;
const MARK: u8 = 0x0F;
/// Noise sets the top bit of every other byte, and a shorter block than this has good parity too
/// often by chance.
const SHORTEST_CONVINCING: u64 = 12;
/// How much of the source recognition looks at, and how much is searched at a time.
const STRIDE: u64 = 64 << 10;

pub struct P7b {
    at: u64,
    /// The image keeps the parity bit, which some leave out.
    has_parity: bool,
    /// The last bytes were unplaced.
    out_of_step: bool,
}

/// The number of characters whose parity differs from that of most.
fn parity_errors(characters: &[u8]) -> usize {
    let odd = characters.iter().filter(|&&byte| (byte & !START).count_ones() % 2 == 1).count();
    odd.min(characters.len() - odd)
}

/// Whether a stretch is zeroed. That has even parity, but a character with no bit set cannot be on a tape.
fn is_zeroed(characters: &[u8]) -> bool {
    memchr::memmem::find(characters, &[0; SHORTEST_CONVINCING as usize]).is_some()
}

fn blocks(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.chunk_by(|_, next| next & START == 0)
}

impl P7b {
    pub fn new(window: &mut Window) -> Self {
        let has_parity = window.view(0, STRIDE).iter().any(|byte| byte & PARITY != 0);
        Self { at: 0, has_parity, out_of_step: false }
    }

    /// Where the block at `start` ends, or a place beyond the largest block.
    fn end_of_block(window: &mut Window, start: u64) -> u64 {
        let mut end = start + 1;
        while end - start <= LARGEST_BLOCK as u64 && window.reaches(end + 1) {
            let bytes = window.view(end, end + STRIDE);
            match bytes.iter().position(|byte| byte & START != 0) {
                Some(length) => return end + length as u64,
                None => end += bytes.len() as u64,
            }
        }
        end
    }

    fn is_convincing(&self, window: &mut Window, start: u64) -> bool {
        let end = Self::end_of_block(window, start);
        end - start >= SHORTEST_CONVINCING
            && (!self.has_parity || parity_errors(window.view(start, end)) == 0)
    }

    /// Whether the tape mark at `at` leads to the end of the source or to a convincing block.
    fn is_convincing_mark(&self, window: &mut Window, at: u64) -> bool {
        let next =
            at + window.view(at, at + 4).iter().take_while(|&&byte| byte == START | MARK).count() as u64;
        window.ends_at(next) || self.is_convincing(window, next)
    }
}

impl ContainerReader for P7b {
    fn container(&self) -> Container {
        Container::P7b
    }

    /// A sample fits if most of it keeps one parity a block, in characters varied enough to tell, or if it
    /// has no parity bits at all and holds a tape mark.
    fn measure(&mut self, window: &mut Window, _: Option<Fit>) -> Option<Fit> {
        let sample = window.view(0, STRIDE);
        let changes = |bytes: &[u8]| bytes.array_windows().filter(|[a, b]| a != b).count();
        let convincing = |run: &&[u8]| run.len() as u64 >= SHORTEST_CONVINCING && parity_errors(run) == 0;
        let runs: Vec<_> = blocks(sample).flat_map(|block| block.chunks(256)).filter(convincing).collect();
        let evidence: usize = runs.iter().map(|run| changes(run)).sum();
        let varied = |runs: &[&[u8]]| runs.iter().copied().flatten().collect::<HashSet<_>>().len() >= 8;
        let starts = sample.iter().filter(|&&byte| byte & START != 0).count();
        let by_parity = starts > 0 && evidence >= 24 && 2 * evidence > changes(sample) && varied(&runs);
        let without_parity = || {
            sample.first().is_some_and(|byte| byte & START != 0)
                && sample.iter().all(|byte| byte & PARITY == 0)
                && blocks(sample).any(|block| block == [START | MARK])
                && starts * SHORTEST_CONVINCING as usize <= sample.len()
                && varied(&[sample])
        };
        (by_parity || without_parity()).then(|| {
            // Seven-track characters in another container keep their parity, but its headers hold zeros.
            let sound = blocks(sample).filter(|block| block[0] & START != 0 && !block.contains(&0));
            let covered = sound.filter(convincing).map(|block| block.len() as u64).sum();
            Fit { is_confirmed: by_parity, covered, ..Fit::default() }
        })
    }

    fn advance(&mut self, window: &mut Window, out: &mut ItemQueue) -> Option<u64> {
        let start = self.at;
        let [first] = window.array(start)?;
        self.at = Self::end_of_block(window, start);
        let span = Span::between(start, self.at);
        let stored = window.share(start, self.at);
        let is_mark = first & START != 0 && stored.iter().all(|byte| byte & !START == MARK);
        let errors = if self.has_parity { parity_errors(&stored) } else { 0 };
        let is_block = first & START != 0 && stored.len() <= LARGEST_BLOCK;
        let is_short = span.length < SHORTEST_CONVINCING;
        self.out_of_step = match is_mark {
            true => self.out_of_step && !self.is_convincing_mark(window, start),
            false => !is_block || (is_short && (self.out_of_step || errors > 0)),
        };
        if self.out_of_step {
            out.unplaced(start, stored);
        } else if is_mark {
            out.mark(span);
        } else {
            let data: Bytes = stored.iter().map(|byte| byte & !START).collect();
            let is_bad = errors > 0 || self.has_parity && is_zeroed(&stored);
            if is_bad && errors == 0 {
                let message = "a block holds zeros, which no tape character is, and may be the remains of \
                               several; it is kept as suspect";
                out.finding(FindingKind::Zeroed.at(span, message));
            } else if is_bad {
                let characters = format!("{errors} of a block's {} characters", data.len());
                let message = format!("{characters} have the wrong parity; it is kept as suspect");
                out.finding(FindingKind::ParityError.at(span, message));
                self.out_of_step = true;
            }
            let condition = if is_bad { Condition::Bad } else { Condition::Good };
            out.block(Block::new(span, Some(start), data), condition);
        }
        Some(self.at)
    }
}
