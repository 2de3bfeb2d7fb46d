//! Checks each field of a combination against its layout.

use super::beams::{BEAMS, Side};
use super::combination::Combination;
use super::key::Key;
use super::layouts::{DEPTH_SCALE, KEY_LENGTH, Layout, PAIR, PAIRS_A_RECORD, Part};
use crate::field::columns::{self, BadField, Column, Kind, column};
use crate::field::decimal;

/// The first field that is not what its layout says, and the number of its record.
type Flaw = (usize, BadField);

/// Whether a number is well formed depends on where its digits, blanks, sign and point stand, not
/// on which digits they are. So a record with the shape of one that was sound needs no parsing.
#[derive(Default)]
pub struct Checker {
    /// The last sound shape of each table of columns, which is known by its address.
    shapes: Vec<(*const Column, Vec<u8>)>,
    shape: Vec<u8>,
}

impl Checker {
    /// Reads the key too. `known` is the combination before, whose key is often the same.
    pub fn check(&mut self, combination: &mut Combination, known: Option<&Combination>) -> Result<(), Flaw> {
        let first = combination.record(0);
        let known = known.filter(|known| !known.suspect && known.written_key() == combination.written_key());
        combination.key = match combination.layout(0) {
            _ if first.is_empty() => Ok(Key::default()),
            Layout::Event(..) => known.map_or_else(|| Key::of_event(first), |known| Ok(known.key)),
            Layout::Fixed(..) => Key::of_header(first),
            _ => Ok(Key::default()),
        }
        .map_err(|bad| (1, bad))?;
        let is_printable = is_printable(&combination.text);
        for place in 0..combination.progress().0 {
            if let Some(bad) = self.flaw(combination, place, is_printable) {
                return Err((place + 1, bad));
            }
        }
        Ok(())
    }

    #[inline]
    fn flaw(&mut self, combination: &Combination, place: usize, is_printable: bool) -> Option<BadField> {
        let record = combination.record(place);
        let field =
            |name, first: usize, width: usize| column(name, first + 1, first + width, Kind::Text).bad(record);
        let foreign = || {
            if is_printable {
                None
            } else {
                record.iter().position(is_foreign).map(|at| field("text", at, 1))
            }
        };
        match combination.layout(place) {
            Layout::Free(..) | Layout::Fixed(..) => None,
            Layout::Event(_, layout) => self
                .columns(layout, record, KEY_LENGTH)
                .or_else(foreign)
                .or_else(|| lacks_scale(combination).then(|| DEPTH_SCALE.bad(record))),
            layout @ (Layout::Mantissas | Layout::Distances) => {
                let Some(side) = Side::of_mantissas(record) else { return Some(field("beams", 0, 2)) };
                let is_bad_beam = |steps| {
                    let depths = Side::of_mantissas(combination.record(place + 1));
                    depths.and_then(|depths| depths.value(steps)).is_none_or(|depth| depth == 0)
                };
                let excused = |steps| matches!(layout, Layout::Distances) && is_bad_beam(steps);
                side.first_malformed(excused).map(|steps| field("beam", 4 * steps - 2, 4))
            }
            Layout::Echoes if Side::of_echoes(record).is_none() => Some(field("beams", 8, 2)),
            Layout::Echoes => foreign(),
            Layout::GyroHeadings => self.columns(&GYRO_HEADINGS, record, 0),
            Layout::Pairs => {
                let is_pair =
                    |pair: &[u8]| matches!((decimal(&pair[..5]), decimal(&pair[5..])), (Ok(_), Ok(Some(_))));
                let mut pairs = combination.pairs().skip((place - 1) * PAIRS_A_RECORD).take(PAIRS_A_RECORD);
                pairs.position(|pair| !is_pair(pair)).map(|at| field("pair", PAIR * at, PAIR))
            }
        }
    }

    /// `layout` has no column among the first `skipped`.
    fn columns(&mut self, layout: &'static [Column], record: &[u8], skipped: usize) -> Option<BadField> {
        self.shape.clear();
        self.shape.extend(record[skipped..].iter().map(|&byte| match byte {
            b'0'..=b'9' => b'0',
            b'-' => b'+',
            other => other,
        }));
        let known = self.shapes.iter().position(|(table, _)| *table == layout.as_ptr());
        if known.is_some_and(|known| self.shapes[known].1 == self.shape) {
            return None;
        }
        let flaw = columns::check(layout, record);
        match known {
            _ if flaw.is_some() => {}
            Some(known) => std::mem::swap(&mut self.shapes[known].1, &mut self.shape),
            None => self.shapes.push((layout.as_ptr(), self.shape.clone())),
        }
        flaw
    }
}

static GYRO_HEADINGS: [Column; 1] = {
    const HEADING: &[Column] = &[column("gyro_heading_deg", 1, 5, Kind::Decimal)];
    [column("gyro_headings", 1, 55, Kind::Repeat { step: 5, group: HEADING })]
};

/// Whether it is a ping with depths but nothing to multiply them by.
fn lacks_scale(ping: &Combination) -> bool {
    matches!(ping.kind.part, Part::SurveyPing | Part::CalibrationPing)
        && ping.number(&DEPTH_SCALE).is_none_or(|scale| scale <= 0.0)
        && (1..=BEAMS).any(|beam| ping.mantissas(2, 4).value(beam).is_some_and(|depth| depth > 0))
}

fn is_foreign(byte: &u8) -> bool {
    !(b' '..=b'~').contains(byte)
}

/// Without an early exit, the usual sound record is checked many bytes at a time.
pub fn is_printable(text: &[u8]) -> bool {
    text.iter().map(|byte| byte.wrapping_sub(b' ')).fold(0, u8::max) <= b'~' - b' '
}
