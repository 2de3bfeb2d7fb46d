//! Numbers the records that the cutters find, and words what they lose.

use std::ops::Range;

use super::stretch::{End, Provenance, Stretch};
use super::{Integrity, Receiver, Record};
use crate::model::{Finding, FindingKind, Severity, Span};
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

pub(super) struct Emitter<R> {
    pub receiver: R,
    pub records: u64,
    after_gap: bool,
    /// See [`Layout::lenient`](super::Layout::lenient).
    pub lenient: bool,
    has_misfit: bool,
    /// Held back so that one stretch of damage makes one finding.
    loss: Option<(Loss, Span, u64)>,
}

impl<R: Receiver> Emitter<R> {
    pub fn new(receiver: R, lenient: bool) -> Self {
        Self { receiver, records: 0, after_gap: false, lenient, has_misfit: false, loss: None }
    }

    /// Emits the bytes of `stretch` in `range` as a record.
    #[inline(always)]
    pub fn record(&mut self, stretch: &Stretch<'_>, range: Range<usize>, integrity: Integrity) {
        match stretch.simple_place(range.start) {
            Some(place) => self.assembled(&stretch.data[range], place, integrity),
            None => self.record_among_origins(stretch, range, integrity),
        }
    }

    /// Apart from [`Self::record`], so that the usual place need not pass through memory.
    #[inline(never)]
    fn record_among_origins(&mut self, stretch: &Stretch<'_>, range: Range<usize>, integrity: Integrity) {
        let place = stretch.place(&range);
        self.assembled(&stretch.data[range], place, integrity);
    }

    #[inline(always)]
    pub fn assembled(&mut self, data: &[u8], place: Provenance, integrity: Integrity) {
        let after_gap = self.after_gap;
        if after_gap {
            self.report_loss();
        }
        self.records += 1;
        let Provenance { offset, verbatim, suspect } = place;
        let integrity = if suspect && integrity == Integrity::Whole { Integrity::Suspect } else { integrity };
        self.receiver.record(Record { data, offset, verbatim, number: self.records, integrity, after_gap });
        self.after_gap = integrity == Integrity::Cut;
    }

    /// Marks the next record as coming after a loss.
    pub fn gap(&mut self) {
        self.after_gap = true;
    }

    /// Leaves out the bytes in `range`, or under a lenient layout gives them as a record of their own.
    /// A fragment is a finding already, so it gets no other.
    pub fn lose(&mut self, why: Loss, stretch: &Stretch<'_>, range: Range<usize>) {
        self.gap();
        if stretch.end == End::Fragment {
            return;
        }
        if self.lenient {
            self.misfit(stretch.span(range.clone()));
            return self.record(stretch, range, Integrity::Suspect);
        }
        let (bytes, span) = (range.len() as u64, stretch.span(range));
        match &mut self.loss {
            Some((cause, whole, total)) if *cause == why => {
                *whole = Span::between(whole.offset, span.end());
                *total += bytes;
            }
            _ => {
                self.report_loss();
                self.loss = Some((why, span, bytes));
            }
        }
    }

    #[cold]
    pub fn report_loss(&mut self) {
        if let Some((why, span, bytes)) = self.loss.take() {
            self.receiver.finding(why.finding(span, bytes));
        }
    }

    pub fn finding(&mut self, finding: Finding) {
        self.report_loss();
        match self.lenient && finding.severity == Severity::Lost {
            true => self.misfit(Span::new(finding.offset, finding.length)),
            false => self.receiver.finding(finding),
        }
    }

    /// Says, the first time, that the bytes in `span` do not fit a layout that was only inferred.
    #[cold]
    pub fn misfit(&mut self, span: Span) {
        if !std::mem::replace(&mut self.has_misfit, true) {
            let message = "this is the first place that does not fit the record format that was inferred; every \
                           byte is kept, in records of other lengths, and --record-format overrules the format";
            self.finding(FindingKind::LayoutMisfit.at(span, message));
        }
    }

    /// Says that the file ends inside the record that starts at `start`, unless that is known.
    pub fn ends_inside(&mut self, stretch: &Stretch<'_>, start: usize) {
        if stretch.end == End::File {
            let message = "the file ends inside a record; what there is of it is kept, marked as cut";
            self.finding(FindingKind::Truncated.at(stretch.span(start..stretch.data.len()), message));
        }
    }
}

impl Integrity {
    pub(super) fn whole_if(sure: bool) -> Self {
        if sure { Self::Whole } else { Self::Suspect }
    }
}
