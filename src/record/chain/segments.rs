//! Joins the segments of spanned records.

use std::ops::Range;

use super::words::Segment;
use crate::model::{FindingKind, Span};
use crate::record::emitter::{Emitter, Loss};
use crate::record::stretch::{End, Provenance, Stretch};
use crate::record::{Integrity, Receiver};
use crate::tape::LARGEST_BLOCK;

#[derive(Default)]
pub(super) struct SegmentAssembler {
    record: Vec<u8>,
    /// Where the record whose last segment has not come yet starts, and where it has got to.
    open: Option<(Provenance, u64)>,
    /// The segments that come are the rest of a record that passed the limit.
    overlong: bool,
}

impl SegmentAssembler {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    #[inline(always)]
    pub fn push(
        &mut self,
        segment: Segment,
        stretch: &Stretch<'_>,
        range: Range<usize>,
        integrity: Integrity,
        out: &mut Emitter<impl Receiver>,
    ) {
        if segment == Segment::Whole && self.open.is_none() {
            self.overlong = false;
            out.record(stretch, range, integrity);
        } else {
            self.join(segment, stretch, range, integrity, out);
        }
    }

    fn join(
        &mut self,
        segment: Segment,
        stretch: &Stretch<'_>,
        range: Range<usize>,
        integrity: Integrity,
        out: &mut Emitter<impl Receiver>,
    ) {
        let here = stretch.place(&range);
        if matches!(segment, Segment::Whole | Segment::First) {
            self.interrupt(stretch.end, out);
            self.open = Some((Provenance { verbatim: false, ..here }, here.offset));
        }
        let Some((place, reached)) = &mut self.open else {
            return out.lose(if self.overlong { Loss::TooLong } else { Loss::Segment }, stretch, range);
        };
        place.suspect |= here.suspect || integrity == Integrity::Suspect;
        *reached = stretch.span(range.clone()).end();
        let taken = range.len().min(LARGEST_BLOCK - self.record.len());
        self.record.extend_from_slice(&stretch.data[range.start..range.start + taken]);
        if taken < range.len() {
            self.close(Integrity::Cut, out);
            out.lose(Loss::TooLong, stretch, range.start + taken..range.end);
            self.overlong = true;
        } else if integrity == Integrity::Cut || matches!(segment, Segment::Whole | Segment::Last) {
            self.close(integrity, out);
        }
    }

    /// Gives up the open record, as cut. Unless `end` is a loss that has its finding, says so.
    pub fn interrupt(&mut self, end: End, out: &mut Emitter<impl Receiver>) {
        self.overlong = false;
        let Some((place, reached)) = self.open else { return };
        let kind = match end {
            End::Gap | End::Fragment => None,
            End::File => Some(FindingKind::Truncated),
            End::Open | End::Block => Some(Loss::Segment.kind()),
        };
        if let Some(kind) = kind {
            let message = "the end of a spanned record is missing; its start is kept, marked as cut";
            out.finding(kind.at(Span::between(place.offset, reached), message));
        }
        self.close(Integrity::Cut, out);
    }

    fn close(&mut self, integrity: Integrity, out: &mut Emitter<impl Receiver>) {
        if let Some((place, _)) = self.open.take() {
            out.assembled(&self.record, place, integrity);
            self.record.clear();
        }
    }
}
