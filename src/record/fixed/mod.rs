//! Records of one length, and card streams that lost or gained bytes.

mod card_test;
mod pattern;

use std::ops::Range;

use card_test::CardRun;
pub use card_test::{CardTest, Cards};
pub use pattern::{Pattern, WIDTHS, period};

use super::emitter::{Emitter, Loss};
use super::stretch::{End, Stretch, is_file_filler, run_of};
use super::{Integrity, Receiver};
use crate::charset::Encoding;
use crate::model::{FindingKind, Severity};

/// How many cards beyond a bad one the step is looked for at a time.
const REACH: usize = 256;

/// How records of one length lie in a file.
#[derive(Clone)]
pub struct FixedLayout {
    pub length: usize,
    pub test: Option<CardTest>,
    /// Records run on from one tape block to the next.
    pub straddles: bool,
    /// The size of the file's blocks, where they all have the same bytes to spare.
    pub oversize: Option<usize>,
    /// `^` is padding, as it is on ANSI volumes.
    pub circumflex: bool,
    /// The content was cut into records anywhere, so a block that ends inside one need not be damaged.
    pub tentative: bool,
}

pub(super) struct Fixed {
    grid: FixedLayout,
    encoding: Encoding,
    columns: Vec<u8>,
    told_of_surplus: bool,
}

impl Fixed {
    pub fn new(grid: FixedLayout, encoding: Encoding) -> Self {
        Self { grid, encoding, columns: Vec::new(), told_of_surplus: false }
    }

    pub fn cut(&mut self, stretch: &Stretch<'_>, out: &mut Emitter<impl Receiver>) -> usize {
        match stretch.end {
            End::Open | End::Gap | End::File if out.lenient => return self.cut_stream(stretch, out),
            End::Block => self.cut_block(stretch, out),
            End::Fragment => _ = self.cut_stream(stretch, out),
            End::Open | End::Gap | End::File => return self.cut_joined(stretch, out),
        }
        stretch.data.len()
    }

    /// Cuts a good block, unless it is likelier one record of another length.
    pub fn cut_leniently(&mut self, block: &Stretch<'_>, out: &mut Emitter<impl Receiver>) -> bool {
        let (size, length) = (block.data.len(), self.grid.length);
        match size % length {
            0 => emit_all(block, 0..size, length, Integrity::Whole, out),
            _ if size < 2 * length => return false,
            _ => _ = self.cut_stream(block, out),
        }
        true
    }

    fn cut_block(&mut self, block: &Stretch<'_>, out: &mut Emitter<impl Receiver>) {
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
    fn cut_joined(&mut self, stretch: &Stretch<'_>, out: &mut Emitter<impl Receiver>) -> usize {
        let (data, mut start) = (stretch.data, 0);
        while self.grid.circumflex
            && let Some(at) =
                (start..data.len()).step_by(self.grid.length).find(|&at| data[at..].starts_with(b"^^"))
        {
            self.cut_stream(&stretch.part(start..at, End::Gap), out);
            start = at + run_of(b'^', &data[at..]);
            if start == data.len() && stretch.end == End::Open {
                return start - 2;
            }
        }
        let mut end = data.len();
        let spare = &data[end - (end - start) % self.grid.length..];
        if stretch.end == End::File && self.is_text() && is_file_filler(spare) && !self.is_bcd() {
            end -= spare.len();
        }
        start + self.cut_stream(&stretch.part(start..end, stretch.end), out)
    }

    fn is_text(&self) -> bool {
        self.encoding != Encoding::Binary
    }

    fn is_bcd(&self) -> bool {
        matches!(self.encoding, Encoding::Bcd | Encoding::Bcd7090)
    }

    /// Cuts bytes that may be out of step anywhere.
    fn cut_stream(&mut self, stretch: &Stretch<'_>, out: &mut Emitter<impl Receiver>) -> usize {
        let width = self.grid.length;
        let (done, sure) = match &self.grid.test {
            Some(test) => {
                let columns = self.encoding.bytewise_columns(stretch.data, &mut self.columns);
                let trial = CardRun { test, columns, width, closed: stretch.end != End::Open };
                (follow(&trial, stretch, out), true)
            }
            None if stretch.end == End::Fragment => return stretch.data.len(),
            None => {
                // Without a test, nothing shows where in a block of the wrong length the records went
                // out of step.
                let end = stretch.data.len() - stretch.data.len() % width;
                let integrity = Integrity::whole_if(stretch.end != End::Block || out.lenient);
                emit_all(stretch, 0..end, width, integrity, out);
                (end, false)
            }
        };
        let rest = done..stretch.data.len();
        match stretch.end {
            End::Open => return done,
            _ if rest.is_empty() => {}
            End::Fragment => out.gap(),
            End::Block | End::File if out.lenient => {
                out.misfit(stretch.span(rest.clone()));
                out.record(stretch, rest, Integrity::Whole);
            }
            End::Block => self.emit_remainder(stretch, rest, sure, out),
            End::Gap | End::File => {
                out.ends_inside(stretch, rest.start);
                out.record(stretch, rest, Integrity::Cut);
            }
        }
        stretch.data.len()
    }

    fn emit_remainder(
        &self,
        block: &Stretch<'_>,
        rest: Range<usize>,
        judged: bool,
        out: &mut Emitter<impl Receiver>,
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
pub fn is_padding(spare: &[u8], encoding: Encoding) -> bool {
    // IBM i fills out a short block with one 0x80 and then zeros.
    let spare = spare.strip_prefix(b"\x80\0").unwrap_or(spare);
    let is_filler =
        |byte: u8| matches!(byte, 0 | b'^') || (spare.len() == 1 && encoding.column(byte) == b' ');
    spare.first().is_none_or(|&first| is_filler(first) && run_of(first, spare) == spare.len())
}

#[inline]
fn emit_all(
    stretch: &Stretch<'_>,
    range: Range<usize>,
    width: usize,
    integrity: Integrity,
    out: &mut Emitter<impl Receiver>,
) {
    for at in range.step_by(width) {
        out.record(stretch, at..at + width, integrity);
    }
}

/// Emits the whole cards of `stretch`, keeping in step with them. Returns where they end.
fn follow(trial: &CardRun<'_>, stretch: &Stretch<'_>, out: &mut Emitter<impl Receiver>) -> usize {
    let (width, length) = (trial.width, stretch.data.len());
    let horizon = stretch.horizon((REACH + CardTest::LONGEST_RUN + 2) * width);
    let in_fragment = stretch.end == End::Fragment;
    let mut at = 0;
    if in_fragment {
        let Some(first) = trial.find(0..length, None) else { return length };
        at = emit_first(trial, stretch, first, out);
    }
    loop {
        let mut fault = at;
        while fault < horizon && trial.passes(fault) {
            fault += width;
        }
        // A card that has lost bytes may still pass the test, so it is emitted only when the next has
        // passed too.
        let last = (fault > at).then(|| fault - width);
        emit_all(stretch, at..last.unwrap_or(at), width, Integrity::Whole, out);
        at = last.unwrap_or(at);
        if fault >= horizon && stretch.end == End::Open {
            return at;
        }
        if fault == length {
            emit_all(stretch, at..fault, width, Integrity::Whole, out);
            return length;
        }
        let limit = if in_fragment { length } else { length.min(fault + REACH * width) };
        at = match trial.find(at + 1..limit, Some(fault)) {
            Some(next) if in_fragment || !next.abs_diff(fault).is_multiple_of(width) => {
                slip(trial, stretch, last, fault, next, out)
            }
            found => {
                // A card that is odd but in step is for its decoder to judge.
                let end = found.unwrap_or(limit - (limit - fault) % width);
                let at_remainder = end == fault || in_fragment;
                let sure = !at_remainder
                    || stretch.end == End::Gap
                    || last.is_some_and(|at| trial.vouches_for_end(at));
                emit_all(stretch, at..fault, width, Integrity::whole_if(sure), out);
                if at_remainder {
                    return fault;
                }
                emit_all(stretch, fault..end, width, Integrity::Whole, out);
                end
            }
        };
    }
}

/// Crosses from the card at `last`, after which none passes at `fault`, to the card at `next`.
fn slip(
    trial: &CardRun<'_>,
    stretch: &Stretch<'_>,
    last: Option<usize>,
    fault: usize,
    next: usize,
    out: &mut Emitter<impl Receiver>,
) -> usize {
    let width = trial.width;
    let Some(last) = last.filter(|_| next < fault) else {
        if let Some(last) = last {
            out.record(stretch, last..fault, Integrity::whole_if(trial.vouches_for_end(last)));
        }
        out.lose(Loss::Slip, stretch, fault..next);
        return emit_first(trial, stretch, next, out);
    };
    // The two cards overlap, so one of them has lost bytes.
    if trial.vouches_for_end(last) && !trial.ends_stranger_than_starts(last, next) {
        out.record(stretch, last..fault, Integrity::Whole);
        out.lose(Loss::Slip, stretch, fault..next + width);
        return next + width;
    }
    out.lose(Loss::Slip, stretch, last..next);
    emit_first(trial, stretch, next, out)
}

/// Emits the first card in a new step, if it is suspect. Returns where the sound cards start.
fn emit_first(
    trial: &CardRun<'_>,
    stretch: &Stretch<'_>,
    at: usize,
    out: &mut Emitter<impl Receiver>,
) -> usize {
    if trial.vouches_for_start(at) || trial.follows_card_end(at) {
        return at;
    }
    out.record(stretch, at..at + trial.width, Integrity::Suspect);
    at + trial.width
}
