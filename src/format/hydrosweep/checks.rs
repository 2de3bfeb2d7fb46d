//! Checks each field of a combination against its layout.

use multiversion::multiversion;

use super::beams::{BEAMS, Side, are_plain_echoes, are_plain_mantissas};
use super::combination::Combination;
use super::key::Key;
use super::layouts::{DEPTH_SCALE, Layout, PAIR, PAIRS_A_RECORD, Part};
use super::shapes::SoundShapes;
use crate::charset::is_printable_ascii;
use crate::field::columns::{self, BadField, Column, Kind, column};
use crate::field::decimal;

/// The first field that is not what its layout says, and the number of its record.
type Flaw = (usize, BadField);

#[derive(Default)]
pub struct Checker {
    shapes: SoundShapes,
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
        let mut from = 0;
        while let Some(place) = next_unusual(combination, from, &self.shapes) {
            if let Some(bad) = flaw(combination, place) {
                return Err((place + 1, bad));
            }
            if matches!(combination.layout(place), Layout::Event(..) | Layout::GyroHeadings) {
                self.shapes.add_that_of(combination.kind.part, combination.record(place));
            }
            from = place + 1;
        }
        Ok(())
    }
}

/// The first record from `from` on that is not plainly sound. This sets the pace of a scan.
#[multiversion(targets("x86_64+avx2"))]
fn next_unusual(combination: &Combination, from: usize, shapes: &SoundShapes) -> Option<usize> {
    for place in from..combination.progress().0 {
        let record = combination.record(place);
        let is_plain = match combination.layout(place) {
            Layout::Free(..) | Layout::Fixed(..) => true,
            Layout::Event(..) if is_ping(combination) && !has_scale(record) => false,
            Layout::Event(..) | Layout::GyroHeadings => shapes.has_that_of(combination.kind.part, record),
            Layout::Mantissas | Layout::Distances => are_plain_mantissas(record),
            Layout::Echoes => are_plain_echoes(record),
            Layout::Pairs => false,
        };
        if !is_plain {
            return Some(place);
        }
    }
    None
}

fn flaw(combination: &Combination, place: usize) -> Option<BadField> {
    let record = combination.record(place);
    let field =
        |name, first: usize, width: usize| column(name, first + 1, first + width, Kind::Text).bad(record);
    let foreign =
        || record.iter().position(|&byte| !is_printable_ascii(&[byte])).map(|at| field("text", at, 1));
    match combination.layout(place) {
        Layout::Free(..) | Layout::Fixed(..) => None,
        Layout::Event(_, layout) => columns::check(layout, record)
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
        Layout::GyroHeadings => columns::check(&GYRO_HEADINGS, record),
        Layout::Pairs => {
            let is_pair =
                |pair: &[u8]| matches!((decimal(&pair[..5]), decimal(&pair[5..])), (Ok(_), Ok(Some(_))));
            let mut pairs = combination.pairs().skip((place - 1) * PAIRS_A_RECORD).take(PAIRS_A_RECORD);
            pairs.position(|pair| !is_pair(pair)).map(|at| field("pair", PAIR * at, PAIR))
        }
    }
}

static GYRO_HEADINGS: [Column; 1] = {
    const HEADING: &[Column] = &[column("gyro_heading_deg", 1, 5, Kind::Decimal)];
    [column("gyro_headings", 1, 55, Kind::Repeat { step: 5, group: HEADING })]
};

fn is_ping(combination: &Combination) -> bool {
    matches!(combination.kind.part, Part::SurveyPing | Part::CalibrationPing)
}

/// Whether a ping's scale, given that it is well formed, is above zero.
#[inline(always)]
fn has_scale(event: &[u8]) -> bool {
    let scale = DEPTH_SCALE.of(event);
    scale.iter().any(|byte| matches!(byte, b'1'..=b'9')) && scale.iter().all(|&byte| byte != b'-')
}

/// Whether it is a ping with depths but nothing to multiply them by.
fn lacks_scale(ping: &Combination) -> bool {
    is_ping(ping)
        && !has_scale(ping.record(0))
        && (1..=BEAMS).any(|beam| ping.mantissas(2, 4).value(beam).is_some_and(|depth| depth > 0))
}
