//! Gathers the records of one combination, each of which must have its length.

use super::beams::{Fan, FanSide};
use super::key::EventKey;
use super::layouts::{CombinationKind, DataLayout, KEY_LENGTH, PAIR, PAIR_COUNT, PAIRS_A_RECORD, Purpose};
use crate::field::columns::Column;
use crate::field::integer;
use crate::model::Span;

/// A combination, or as much of one as could be read.
pub struct Combination {
    pub kind: &'static CombinationKind,
    pub span: Span,
    /// Its records joined, each at its full length.
    pub text: Vec<u8>,
    /// How many records it has.
    pub records: usize,
    /// How many records make it whole.
    pub due: usize,
    pub key: EventKey,
    pub suspect: bool,
    /// Something was lost, or could not be read, just before it.
    pub after_break: bool,
}

impl Combination {
    pub fn new(kind: &'static CombinationKind, span: Span, mut text: Vec<u8>) -> Self {
        text.clear();
        let (due, key) = (kind.records.len(), EventKey::default());
        Self { kind, span, text, records: 0, due, key, suspect: false, after_break: false }
    }

    /// Whether it lacks a record. One that may be all blanks may be gone from a disk copy altogether.
    #[inline]
    pub fn is_unfinished(&self) -> bool {
        self.records < self.due && !matches!(self.layout(self.records), DataLayout::Free(..))
    }

    #[inline]
    pub fn is_ping(&self) -> bool {
        matches!(self.kind.purpose, Purpose::SurveyPing | Purpose::CalibrationPing)
    }

    #[inline]
    pub fn layout(&self, place: usize) -> &'static DataLayout {
        &self.kind.records[place.min(self.kind.records.len() - 1)]
    }

    /// Its record at `place`, from 0, or no bytes if that is missing.
    #[inline]
    pub fn record(&self, place: usize) -> &[u8] {
        if place >= self.records {
            return &[];
        }
        &self.text[self.kind.starts[place]..self.kind.starts[place + 1]]
    }

    /// The key as written, which the combinations of one ping repeat.
    pub fn written_key(&self) -> Option<&[u8; KEY_LENGTH]> {
        self.text.first_chunk()
    }

    pub fn number(&self, column: &Column) -> Option<f64> {
        column.number(self.record(0))
    }

    pub fn mantissas(&self, starboard: usize, port: usize) -> Fan<'_> {
        let side = |place| FanSide::of_mantissas(self.record(place));
        Fan { starboard: side(starboard), port: side(port) }
    }

    pub fn echoes(&self, starboard: usize, port: usize) -> Fan<'_> {
        let side = |place| FanSide::of_echoes(self.record(place));
        Fan { starboard: side(starboard), port: side(port) }
    }

    /// The pairs of a profile, as far as they are there.
    pub fn pairs(&self) -> impl Iterator<Item = &[u8]> {
        self.text.get(self.record(0).len()..).unwrap_or_default().chunks(PAIR).take(self.pair_count())
    }

    fn pair_count(&self) -> usize {
        PAIR_COUNT.integer(&self.text).and_then(|count| count.try_into().ok()).unwrap_or(0)
    }

    /// Adds `text`, which has no trailing blanks, if it has the length of the record that is due.
    #[inline(always)]
    pub fn take(&mut self, text: &[u8]) -> bool {
        if self.records >= self.due {
            return false;
        }
        let end = self.kind.starts[self.records + 1];
        if self.text.len() + text.len() != end && !self.is_trimmed(self.layout(self.records), text) {
            return false;
        }
        self.text.extend_from_slice(text);
        if self.text.len() < end {
            self.text.resize(end, b' ');
        }
        self.records += 1;
        if self.kind.purpose == Purpose::Profile {
            self.due = 1 + self.pair_count().div_ceil(PAIRS_A_RECORD);
        }
        true
    }

    /// A record may be short only by blanks that it can end with. One cut inside a number would
    /// still read as a number.
    fn is_trimmed(&self, layout: &DataLayout, text: &[u8]) -> bool {
        let Some(short) = layout.length().checked_sub(text.len()) else { return false };
        // An exact zero is written with blanks in place of its point and decimals.
        let bare_zero = || short <= 3 && (text.ends_with(b" 0") || text.ends_with(b"+0"));
        let unselected = |lead: usize, width: usize| {
            let count = text.get(lead - 2..lead).and_then(|count| integer(count).ok()?);
            count.is_some_and(|count| count >= 0 && text.len() == lead + count as usize * width)
        };
        match (layout, self.kind.purpose) {
            (DataLayout::Free(..), _) => true,
            (DataLayout::Event(..), Purpose::PositionJump) => short <= 8,
            (DataLayout::Event(..), Purpose::SurveyPing | Purpose::CalibrationPing) => short == 2,
            (DataLayout::Event(..) | DataLayout::GyroHeadings, _) => bare_zero(),
            (DataLayout::Distances | DataLayout::Mantissas, _) => unselected(2, 4),
            (DataLayout::Echoes, _) => unselected(10, 3),
            (DataLayout::Pairs, _) => {
                text.len() >= (self.pair_count() - (self.records - 1) * PAIRS_A_RECORD) * PAIR
            }
            (DataLayout::Fixed(..), _) => false,
        }
    }
}
