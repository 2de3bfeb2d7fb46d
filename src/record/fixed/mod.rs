//! Records of one length, and card streams that lost or gained bytes.

mod judge;
mod pattern;

use std::ops::Range;

use judge::Trial;
pub use judge::{Cards, Judge};
pub use pattern::{Pattern, WIDTHS, period};

use super::emitter::{Emitter, Loss};
use super::window::{End, Window, is_file_filler, run_of};
use super::{Integrity, Receiver};
use crate::charset::Encoding;
use crate::model::{FindingKind, Severity};

/// How many cards beyond a bad one the step is looked for at a time.
const REACH: usize = 256;

/// How records of one length lie in a file.
#[derive(Clone)]
pub struct Grid {
    pub length: usize,
    pub judge: Option<Judge>,
    /// Records run on from one tape block to the next.
    pub straddles: bool,
    /// The size of the file's blocks, where they all have the same bytes to spare.
    pub oversize: Option<usize>,
    /// `^` is padding, as it is on ANSI volumes.
    pub circumflex: bool,
    /// The length was only seen in the first blocks, so a block that breaks it need not be damaged.
    pub tentative: bool,
}

pub(super) struct Fixed {
    grid: Grid,
    encoding: Encoding,
    columns: Vec<u8>,
    told_of_surplus: bool,
}

impl Fixed {
    pub fn new(grid: Grid, encoding: Encoding) -> Self {
        Self { grid, encoding, columns: Vec::new(), told_of_surplus: false }
    }

    pub fn cut(&mut self, window: &Window<'_>, out: &mut Emitter<'_, impl Receiver>) -> usize {
        match window.end {
            End::Block => self.cut_block(window, out),
            End::Fragment => _ = self.cut_stream(window, out),
            End::Open | End::Gap | End::File => return self.cut_joined(window, out),
        }
        window.data.len()
    }

    fn cut_block(&mut self, block: &Window<'_>, out: &mut Emitter<'_, impl Receiver>) {
        let (length, size) = (self.grid.length, block.data.len());
        let mut end = size - size % length;
        if end < size && !is_padding(&block.data[end..], self.encoding) {
            if self.grid.oversize != Some(size) {
                self.cut_stream(block, out);
                return;
            }
            if !std::mem::replace(&mut self.told_of_surplus, true) {
                let spare = size - end;
                let message = format!(
                    "blocks of {size} bytes have {spare} to spare, which are left out of the records"
                );
                out.finding(FindingKind::SurplusBytes.at(block.span(end..size), message));
            }
        }
        while self.grid.circumflex && end > 0 && run_of(b'^', &block.data[end - length..end]) == length {
            end -= length;
        }
        emit_all(block, 0..end, length, Integrity::Whole, out);
    }

    /// Cuts blocks that were joined, among which their padding may lie.
    fn cut_joined(&mut self, window: &Window<'_>, out: &mut Emitter<'_, impl Receiver>) -> usize {
        let (data, mut start) = (window.data, 0);
        while self.grid.circumflex
            && let Some(at) =
                (start..data.len()).step_by(self.grid.length).find(|&at| data[at..].starts_with(b"^^"))
        {
            self.cut_stream(&window.part(start..at, End::Gap), out);
            start = at + run_of(b'^', &data[at..]);
            if start == data.len() && window.end == End::Open {
                return start - 2;
            }
        }
        let mut end = data.len();
        let spare = &data[end - (end - start) % self.grid.length..];
        if window.end == End::File && self.is_text() && is_file_filler(spare) && !self.is_bcd() {
            end -= spare.len();
        }
        start + self.cut_stream(&window.part(start..end, window.end), out)
    }

    fn is_text(&self) -> bool {
        self.encoding != Encoding::Binary
    }

    fn is_bcd(&self) -> bool {
        matches!(self.encoding, Encoding::Bcd | Encoding::Bcd7090)
    }

    /// Cuts bytes that may be out of step anywhere.
    fn cut_stream(&mut self, window: &Window<'_>, out: &mut Emitter<'_, impl Receiver>) -> usize {
        let width = self.grid.length;
        let (done, sure) = match &self.grid.judge {
            Some(judge) => {
                let columns = self.encoding.bytewise_columns(window.data, &mut self.columns);
                let trial = Trial { judge, columns, width, closed: window.end != End::Open };
                (follow(&trial, window, out), true)
            }
            None if window.end == End::Fragment => return window.data.len(),
            None => {
                // Nothing shows where in a block of the wrong length the records went out of step.
                let end = window.data.len() - window.data.len() % width;
                emit_all(window, 0..end, width, Integrity::whole_if(window.end != End::Block), out);
                (end, false)
            }
        };
        let rest = done..window.data.len();
        match window.end {
            End::Open => return done,
            _ if rest.is_empty() => {}
            End::Fragment => out.gap(),
            End::Block => self.emit_remainder(window, rest, sure, out),
            End::Gap | End::File => {
                out.ends_inside(window, rest.start);
                out.record(window, rest, Integrity::Cut);
            }
        }
        window.data.len()
    }

    fn emit_remainder(
        &self,
        block: &Window<'_>,
        rest: Range<usize>,
        judged: bool,
        out: &mut Emitter<'_, impl Receiver>,
    ) {
        let (size, length) = (block.data.len(), self.grid.length);
        let severity = if self.grid.tentative { Severity::Note } else { Severity::Lost };
        let others = if judged || rest.start == 0 { "" } else { ", and the others may be out of step" };
        let message = format!(
            "a block of {size} bytes does not divide into records of {length}; \
             the last {} are kept as a cut record{others}",
            rest.len()
        );
        let span = block.span(if judged { rest.clone() } else { 0..size });
        out.finding(FindingKind::PartialRecord.rated(severity, span, message));
        out.record(block, rest, Integrity::Cut);
    }
}

/// Whether the bytes after the last whole record of a block are filler.
pub(super) fn is_padding(spare: &[u8], encoding: Encoding) -> bool {
    // IBM i fills out a short block with one 0x80 and then zeros.
    let spare = spare.strip_prefix(b"\x80\0").unwrap_or(spare);
    let is_filler =
        |byte: u8| matches!(byte, 0 | b'^') || (spare.len() == 1 && encoding.column(byte) == b' ');
    spare.first().is_none_or(|&first| is_filler(first) && run_of(first, spare) == spare.len())
}

#[inline]
fn emit_all(
    window: &Window<'_>,
    range: Range<usize>,
    width: usize,
    integrity: Integrity,
    out: &mut Emitter<'_, impl Receiver>,
) {
    for at in range.step_by(width) {
        out.record(window, at..at + width, integrity);
    }
}

/// Emits the whole cards of `window`, keeping in step with them. Returns where they end.
fn follow(trial: &Trial<'_>, window: &Window<'_>, out: &mut Emitter<'_, impl Receiver>) -> usize {
    let (width, length) = (trial.width, window.data.len());
    let horizon = window.horizon((REACH + Judge::LONGEST_RUN + 2) * width);
    let in_fragment = window.end == End::Fragment;
    let mut at = 0;
    if in_fragment {
        let Some(first) = trial.find(0..length, None) else { return length };
        at = emit_first(trial, window, first, out);
    }
    loop {
        let mut fault = at;
        while fault < horizon && trial.passes(fault) {
            fault += width;
        }
        // Bytes may go missing in a card that still passes, so each waits for the one after it.
        let last = (fault > at).then(|| fault - width);
        emit_all(window, at..last.unwrap_or(at), width, Integrity::Whole, out);
        at = last.unwrap_or(at);
        if fault >= horizon && window.end == End::Open {
            return at;
        }
        if fault == length {
            emit_all(window, at..fault, width, Integrity::Whole, out);
            return length;
        }
        let limit = if in_fragment { length } else { length.min(fault + REACH * width) };
        at = match trial.find(at + 1..limit, Some(fault)) {
            Some(next) if in_fragment || !next.abs_diff(fault).is_multiple_of(width) => {
                slip(trial, window, last, fault, next, out)
            }
            found => {
                // A card that is odd but in step is for its decoder to judge.
                let end = found.unwrap_or(limit - (limit - fault) % width);
                let at_remainder = end == fault || in_fragment;
                let sure = !at_remainder
                    || window.end == End::Gap
                    || last.is_some_and(|at| trial.vouches_for_end(at));
                emit_all(window, at..fault, width, Integrity::whole_if(sure), out);
                if at_remainder {
                    return fault;
                }
                emit_all(window, fault..end, width, Integrity::Whole, out);
                end
            }
        };
    }
}

/// Crosses from the card at `last`, after which none passes at `fault`, to the card at `next`.
fn slip(
    trial: &Trial<'_>,
    window: &Window<'_>,
    last: Option<usize>,
    fault: usize,
    next: usize,
    out: &mut Emitter<'_, impl Receiver>,
) -> usize {
    let width = trial.width;
    let Some(last) = last.filter(|_| next < fault) else {
        if let Some(last) = last {
            out.record(window, last..fault, Integrity::whole_if(trial.vouches_for_end(last)));
        }
        out.lose(Loss::Slip, window, fault..next);
        return emit_first(trial, window, next, out);
    };
    // Two cards claim the same bytes, so one of them lost some.
    if trial.vouches_for_end(last) && !trial.ends_stranger_than_starts(last, next) {
        out.record(window, last..fault, Integrity::Whole);
        out.lose(Loss::Slip, window, fault..next + width);
        return next + width;
    }
    out.lose(Loss::Slip, window, last..next);
    emit_first(trial, window, next, out)
}

/// Emits the first card in a new step, if it is suspect. Returns where the sound cards start.
fn emit_first(
    trial: &Trial<'_>,
    window: &Window<'_>,
    at: usize,
    out: &mut Emitter<'_, impl Receiver>,
) -> usize {
    if trial.vouches_for_start(at) || trial.follows_card_end(at) {
        return at;
    }
    out.record(window, at..at + trial.width, Integrity::Suspect);
    at + trial.width
}
