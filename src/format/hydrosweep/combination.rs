//! Gathers the records of one combination, and checks each against its layout.

use super::beams::{Fan, Side};
use super::key::Key;
use super::layouts::{DEPTH_SCALE, KEY_LENGTH, Kind, Layout, PAIR, PAIR_COUNT, PAIRS_A_RECORD, Part};
use crate::field::columns::{self, BadField, Column, column};
use crate::field::{decimal, integer};
use crate::finding::Span;

/// A profile's event record, and 99 pairs.
const MOST_RECORDS: usize = 11;

/// A combination, or as much of one as could be read.
pub struct Combination {
    pub kind: &'static Kind,
    pub span: Span,
    /// Its records joined, each at its full length.
    text: Vec<u8>,
    records: usize,
    /// Where each starts in `text`, and where the last ends.
    starts: [u16; MOST_RECORDS + 1],
    /// How many records make it whole.
    due: usize,
    pub key: Key,
    pub suspect: bool,
    /// Something was lost, or could not be read, just before it.
    pub after_break: bool,
}

impl Combination {
    pub fn new(kind: &'static Kind, span: Span, mut text: Vec<u8>) -> Self {
        text.clear();
        let (due, key) = (kind.records.len(), Key::default());
        Self { kind, span, text, records: 0, starts: [0; _], due, key, suspect: false, after_break: false }
    }

    /// Gives up its buffer, for the next combination to use.
    pub fn into_buffer(self) -> Vec<u8> {
        self.text
    }

    /// The layout of the record that comes next, unless it is whole.
    pub fn awaits(&self) -> Option<Layout> {
        (self.records < self.due).then(|| self.layout(self.records))
    }

    /// How many of its records it has, and how many it should have.
    pub fn progress(&self) -> (usize, usize) {
        (self.records, self.due)
    }

    fn layout(&self, place: usize) -> Layout {
        self.kind.records[place.min(self.kind.records.len() - 1)]
    }

    /// Its record at `place`, from 0, or no bytes if that is missing.
    pub fn record(&self, place: usize) -> &[u8] {
        if place >= self.records {
            return &[];
        }
        &self.text[self.starts[place].into()..self.starts[place + 1].into()]
    }

    /// The key as written, which the combinations of one ping repeat.
    pub fn written_key(&self) -> Option<&[u8; KEY_LENGTH]> {
        self.text.first_chunk()
    }

    pub fn number(&self, column: &Column) -> Option<f64> {
        column.number(self.record(0))
    }

    pub fn mantissas(&self, starboard: usize, port: usize) -> Fan<'_> {
        let side = |place| Side::of_mantissas(self.record(place));
        Fan { starboard: side(starboard), port: side(port) }
    }

    pub fn echoes(&self, starboard: usize, port: usize) -> Fan<'_> {
        let side = |place| Side::of_echoes(self.record(place));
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
    pub fn take(&mut self, text: &[u8]) -> bool {
        let Some(layout) = self.awaits().filter(|&layout| self.fits(layout, text)) else { return false };
        let end = self.text.len() + layout.length();
        self.text.extend_from_slice(text);
        self.text.resize(end, b' ');
        self.records += 1;
        self.starts[self.records] = end as u16;
        if self.kind.part == Part::Profile {
            self.due = 1 + self.pair_count().div_ceil(PAIRS_A_RECORD);
        }
        true
    }

    /// A record may be short only by blanks that it can end with. One cut inside a number would
    /// still read as a number.
    fn fits(&self, layout: Layout, text: &[u8]) -> bool {
        let Some(short) = layout.length().checked_sub(text.len()) else { return false };
        // An exact zero is written with blanks in place of its point and decimals.
        let bare_zero = || short <= 3 && (text.ends_with(b" 0") || text.ends_with(b"+0"));
        let unselected = |lead: usize, width: usize| {
            let count = text.get(lead - 2..lead).and_then(|count| integer(count).ok()?);
            count.is_some_and(|count| count >= 0 && text.len() == lead + count as usize * width)
        };
        short == 0
            || match (layout, self.kind.part) {
                (Layout::Free(..), _) => true,
                (Layout::Event(..), Part::PositionJump) => short <= 8,
                (Layout::Event(..), Part::SurveyPing | Part::CalibrationPing) => short == 2,
                (Layout::Event(..) | Layout::GyroHeadings, _) => bare_zero(),
                (Layout::Distances | Layout::Mantissas, _) => unselected(2, 4),
                (Layout::Echoes, _) => unselected(10, 3),
                (Layout::Pairs, _) => text.len() >= (self.pair_count() - (self.records - 1) * PAIRS_A_RECORD) * PAIR,
                (Layout::Fixed(..), _) => false,
            }
    }

    /// Reads the key, and gives the first field that is not what its layout says, with the number
    /// of its record. `known` is the combination before, whose key is often the same.
    pub fn check(&mut self, known: Option<&Self>) -> Result<(), (usize, BadField)> {
        let first = self.record(0);
        self.key = match self.layout(0) {
            _ if first.is_empty() => Ok(Key::default()),
            Layout::Event(..) => match known.filter(|known| !known.suspect && known.written_key() == self.written_key()) {
                Some(known) => Ok(known.key),
                None => Key::of_event(first),
            },
            Layout::Fixed(..) => Key::of_header(first),
            _ => Ok(Key::default()),
        }
        .map_err(|bad| (1, bad))?;
        (0..self.records).try_for_each(|place| self.flaw(place).map_or(Ok(()), |bad| Err((place + 1, bad))))
    }

    fn flaw(&self, place: usize) -> Option<BadField> {
        let record = self.record(place);
        let field = |name, first: usize, width: usize| column(name, first + 1, first + width, columns::Kind::Text).bad(record);
        let beams = |excused: &dyn Fn(usize) -> bool| match Side::of_mantissas(record) {
            Some(side) => side.first_malformed(excused).map(|steps| field("beam", 4 * steps - 2, 4)),
            None => Some(field("beams", 0, 2)),
        };
        match self.layout(place) {
            Layout::Free(..) | Layout::Fixed(..) => None,
            Layout::Event(_, layout) => columns::check(layout, record)
                .or_else(|| first_foreign(record).map(|at| field("text", at, 1)))
                .or_else(|| self.lacks_scale().then(|| DEPTH_SCALE.bad(record))),
            Layout::Mantissas => beams(&|_| false),
            Layout::Distances => beams(&|steps| {
                let depths = Side::of_mantissas(self.record(place + 1));
                depths.and_then(|depths| depths.value(steps)).is_none_or(|depth| depth == 0)
            }),
            Layout::Echoes if Side::of_echoes(record).is_none() => Some(field("beams", 8, 2)),
            Layout::Echoes => first_foreign(record).map(|at| field("beam", at, 1)),
            Layout::GyroHeadings => {
                record.chunks(5).position(|heading| decimal(heading).is_err()).map(|at| field("gyro_heading_deg", 5 * at, 5))
            }
            Layout::Pairs => {
                let is_pair = |pair: &[u8]| matches!((decimal(&pair[..5]), decimal(&pair[5..])), (Ok(_), Ok(Some(_))));
                let mut pairs = self.pairs().skip((place - 1) * PAIRS_A_RECORD).take(PAIRS_A_RECORD);
                pairs.position(|pair| !is_pair(pair)).map(|at| field("pair", PAIR * at, PAIR))
            }
        }
    }

    /// Whether it is a ping with depths but nothing to multiply them by.
    fn lacks_scale(&self) -> bool {
        matches!(self.kind.part, Part::SurveyPing | Part::CalibrationPing)
            && self.number(&DEPTH_SCALE).is_none_or(|scale| scale <= 0.0)
            && (1..=super::beams::BEAMS).any(|beam| self.mantissas(2, 4).value(beam).is_some_and(|depth| depth > 0))
    }
}

/// The place of the first byte that is not printable ASCII.
pub fn first_foreign(record: &[u8]) -> Option<usize> {
    let foreign = |byte: &u8| !(b' '..=b'~').contains(byte);
    // Without an early exit, the usual sound record is checked many bytes at a time.
    record.iter().fold(false, |any, byte| any | foreign(byte)).then(|| record.iter().position(foreign))?
}
