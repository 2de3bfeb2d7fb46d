//! Numbers the records that the cutters find, and words what they lose.

use std::ops::Range;

use super::window::{End, Place, Window};
use super::{Integrity, Receiver, Record};
use crate::model::{Finding, FindingKind, Span};
use crate::tape::LARGEST_BLOCK;

/// Why bytes were left out of the records.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Loss {
    ControlWord,
    Segment,
    Slip,
    TooLong,
}

impl Loss {
    pub fn kind(self) -> FindingKind {
        match self {
            Self::ControlWord => FindingKind::BrokenControlWord,
            Self::Segment => FindingKind::MissingSegment,
            Self::Slip => FindingKind::CardSlip,
            Self::TooLong => FindingKind::RecordTooLong,
        }
    }

    fn finding(self, span: Span, bytes: u64) -> Finding {
        let cause = match self {
            Self::ControlWord => "the chain of control words breaks".into(),
            Self::Segment => "the start of a spanned record is missing".into(),
            Self::Slip => "the cards are out of step, so bytes were lost or gained".into(),
            Self::TooLong => format!("a record is longer than the limit of {} MiB", LARGEST_BLOCK >> 20),
        };
        let bytes = if bytes == 1 { "1 byte is".into() } else { format!("{bytes} bytes are") };
        self.kind().at(span, format!("{cause}; {bytes} left out of the records"))
    }
}

/// What has been emitted of one file.
#[derive(Default)]
pub(super) struct Tally {
    pub records: u64,
    after_gap: bool,
    /// Held back so that one stretch of damage makes one finding.
    loss: Option<(Loss, Span, u64)>,
}

pub(super) struct Emitter<'a, R> {
    pub tally: &'a mut Tally,
    pub receiver: &'a mut R,
}

impl<R: Receiver> Emitter<'_, R> {
    /// Emits the bytes of `window` in `range` as a record.
    #[inline(always)]
    pub fn record(&mut self, window: &Window<'_>, range: Range<usize>, integrity: Integrity) {
        match window.simple_place(range.start) {
            Some(place) => self.assembled(&window.data[range], place, integrity),
            None => self.record_among_origins(window, range, integrity),
        }
    }

    /// Apart from [`Self::record`], so that the usual place need not pass through memory.
    #[inline(never)]
    fn record_among_origins(&mut self, window: &Window<'_>, range: Range<usize>, integrity: Integrity) {
        let place = window.place(&range);
        self.assembled(&window.data[range], place, integrity);
    }

    #[inline(always)]
    pub fn assembled(&mut self, data: &[u8], place: Place, integrity: Integrity) {
        let after_gap = self.tally.after_gap;
        if after_gap {
            self.report_loss();
        }
        self.tally.records += 1;
        let Place { offset, verbatim, suspect } = place;
        let integrity = if suspect && integrity == Integrity::Whole { Integrity::Suspect } else { integrity };
        self.receiver.record(Record {
            data,
            offset,
            verbatim,
            number: self.tally.records,
            integrity,
            after_gap,
        });
        self.tally.after_gap = integrity == Integrity::Cut;
    }

    /// Marks the next record as coming after a loss.
    pub fn gap(&mut self) {
        self.tally.after_gap = true;
    }

    /// Leaves out the bytes in `range`. A fragment is a finding already, so it gets no other.
    pub fn lose(&mut self, why: Loss, window: &Window<'_>, range: Range<usize>) {
        self.gap();
        if window.end == End::Fragment {
            return;
        }
        let (bytes, span) = (range.len() as u64, window.span(range));
        match &mut self.tally.loss {
            Some((cause, whole, total)) if *cause == why => {
                *whole = Span::between(whole.offset, span.end());
                *total += bytes;
            }
            _ => {
                self.report_loss();
                self.tally.loss = Some((why, span, bytes));
            }
        }
    }

    #[cold]
    pub fn report_loss(&mut self) {
        if let Some((why, span, bytes)) = self.tally.loss.take() {
            self.receiver.finding(why.finding(span, bytes));
        }
    }

    pub fn finding(&mut self, finding: Finding) {
        self.report_loss();
        self.receiver.finding(finding);
    }

    /// Says that the file ends inside the record that starts at `start`, unless that is known.
    pub fn ends_inside(&mut self, window: &Window<'_>, start: usize) {
        if window.end == End::File {
            let message = "the file ends inside a record; what there is of it is kept, marked as cut";
            self.finding(FindingKind::Truncated.at(window.span(start..window.data.len()), message));
        }
    }
}

impl Integrity {
    pub(super) fn whole_if(sure: bool) -> Self {
        if sure { Self::Whole } else { Self::Suspect }
    }
}
