//! Measures how much of a source a framing explains.

use super::evidence::{self, SHORTEST_BLOCK, SURE};
use super::search::Search;
use crate::tape::{ChunkFlags, Fit, Frame, FrameKind, Framing, Window};

/// How far in sound framing is looked for, not counting filler at the start.
const MEASURED: u64 = 1 << 20;
const MOST_FILLER: u64 = 8 << 20;
/// The evidence needed of a chain that could have been anywhere in any file.
const CERTAIN: u32 = 2 * SURE;

impl<F: Framing> Search<F> {
    /// The chain at the first byte, followed until it is beyond doubt.
    pub fn measure_start(&self, window: &mut Window) -> Option<Fit> {
        let is_confirmed = self.sound_start(window)?.total() >= SURE;
        let mut fit = Fit { starts_soundly: true, is_confirmed, ..Fit::default() };
        while !fit.is_beyond_doubt()
            && let Some(frame) = self.sound(window, fit.longest_chain)
        {
            count(&mut fit, &frame, 0);
            fit.reaches_end = window.ends_at(frame.end);
        }
        Some(fit)
    }

    /// All the chains near the start, unless they are too few to tell. Their lengths are learnt.
    pub fn measure(&mut self, window: &mut Window, start: Option<Fit>) -> Option<Fit> {
        let from = end_of_filler(window);
        let (limit, mut fit) = (from + MEASURED, Fit { blocks: 0, covered: 0, ..start.unwrap_or_default() });
        let first = if start.is_some() { 0 } else { self.first_certain_chain(window, from, limit)? };
        let (mut next, mut long_blocks) = (Some(first), 0);
        while let Some(anchor) = next {
            let mut at = anchor;
            while at < limit
                && let Some(frame) = self.sound(window, at)
            {
                if frame.is_record() {
                    self.learn(window, &frame);
                    long_blocks += u64::from(!F::BARE_MARKS || u64::from(frame.length) >= SHORTEST_BLOCK);
                }
                count(&mut fit, &frame, anchor);
                at = frame.end;
            }
            next = self.anchor(window, at + 1..limit, None, drop);
        }
        let end = limit.min(window.loaded());
        let least = match long_blocks {
            // A table with one small number in two of its columns reads as tiny SIMH blocks.
            0 => (end - from) / 2,
            _ if start.is_some() => 0,
            // A few frames must fill much of what follows them. Many may be the remains of a ruined image.
            1..32 => end.saturating_sub(first) / 4,
            _ => end.saturating_sub(first) / 32,
        };
        fit.is_confirmed |= start.is_none() || fit.covered > fit.longest_chain;
        (fit.covered >= least).then_some(fit)
    }

    fn first_certain_chain(&mut self, window: &mut Window, mut from: u64, limit: u64) -> Option<u64> {
        loop {
            let anchor = self.anchor(window, from..limit, None, drop)?;
            let chain = self.chain(window, anchor, CERTAIN);
            if chain.total() >= CERTAIN && chain.bits >= SURE {
                return Some(anchor);
            }
            from = self.framing.opening(window, anchor).map_or(anchor, |frame| frame.data) + 1;
        }
    }

    /// Whether the source is the start of a first block and nothing more.
    pub fn is_cut_in_first_block(&self, window: &mut Window) -> bool {
        let Some(frame) = self.framing.opening(window, 0) else { return false };
        let whole = matches!(frame.kind, FrameKind::Data(ChunkFlags { first: Some(true), last: true, .. }));
        if !whole || frame.length > u16::MAX.into() || window.reaches(frame.end + F::HEAD) {
            return false;
        }
        let header = window.share(0, frame.data);
        evidence::surprise(window, &frame, &header) + F::HEADER_BITS >= SURE - 6
            && self.second_length(window, 0).is_none_or(|previous| previous == 0)
    }
}

/// Adds a sound frame of the chain that starts at `anchor`.
fn count(fit: &mut Fit, frame: &Frame, anchor: u64) {
    fit.blocks += u64::from(frame.is_record());
    fit.covered += if frame.is_record() { frame.span().length } else { 0 };
    fit.longest_chain = fit.longest_chain.max(frame.end - anchor);
}

/// A place a little before the end of the run of one byte that the source starts with.
fn end_of_filler(window: &mut Window) -> u64 {
    const STEP: usize = 4096;
    let Some(filler) = window.array::<STEP>(0).filter(|page| page.iter().all(|&byte| byte == page[0])) else {
        return 0;
    };
    let pages = (0..MOST_FILLER).step_by(STEP).take_while(|&at| window.array(at) == Some(filler));
    pages.last().unwrap_or(0)
}
