//! Checks each field of a combination against its layout.

use multiversion::multiversion;

use super::beams::{BEAMS, FanSide, are_plain_echoes, are_plain_mantissas};
use super::combination::Combination;
use super::key::EventKey;
use super::layouts::{DEPTH_SCALE, DataLayout, PAIR, PAIRS_A_RECORD};
use super::patterns::SoundPatterns;
use crate::charset::is_printable_ascii;
use crate::field::columns::{self, BadField, Column, ColumnKind, column};
use crate::field::decimal;

/// The number of a record, and its first field that is not what the layout says.
type Flaw = (usize, BadField);

#[derive(Default)]
pub struct Checker {
    patterns: SoundPatterns,
}

impl Checker {
    /// Reads the key too. `known` is the combination before, whose key is often the same.
    pub fn check(&mut self, combination: &mut Combination, known: Option<&Combination>) -> Result<(), Flaw> {
        let first = combination.record(0);
        let known = known.filter(|known| !known.suspect && known.written_key() == combination.written_key());
        combination.key = match combination.layout(0) {
            _ if first.is_empty() => Ok(EventKey::default()),
            DataLayout::Event(..) => known.map_or_else(|| EventKey::of_event(first), |known| Ok(known.key)),
            DataLayout::Fixed(..) => EventKey::of_header(first),
            _ => Ok(EventKey::default()),
        }
        .map_err(|bad| (1, bad))?;
        let mut from = 0;
        while let Some(place) = next_unusual(combination, from, &self.patterns) {
            if let Some(bad) = flaw(combination, place) {
                return Err((place + 1, bad));
            }
            if matches!(combination.layout(place), DataLayout::Event(..) | DataLayout::GyroHeadings) {
                self.patterns.add_that_of(combination.kind.purpose, combination.record(place));
            }
            from = place + 1;
        }
        Ok(())
    }
}

/// The first record from `from` on that is not plainly sound. A scan spends most of its time here.
#[multiversion(targets("x86_64+avx2"))]
fn next_unusual(combination: &Combination, from: usize, patterns: &SoundPatterns) -> Option<usize> {
    for place in from..combination.records {
        let record = combination.record(place);
        let is_plain = match combination.layout(place) {
            DataLayout::Free(..) | DataLayout::Fixed(..) => true,
            DataLayout::Event(..) if combination.is_ping() && !has_scale(record) => false,
            DataLayout::Event(..) | DataLayout::GyroHeadings => {
                patterns.has_that_of(combination.kind.purpose, record)
            }
            DataLayout::Mantissas | DataLayout::Distances => are_plain_mantissas(record),
            DataLayout::Echoes => are_plain_echoes(record),
            DataLayout::Pairs => false,
        };
        if !is_plain {
            return Some(place);
        }
    }
    None
}

fn flaw(combination: &Combination, place: usize) -> Option<BadField> {
    let record = combination.record(place);
    let field = |name, first: usize, width: usize| {
        column(name, first + 1, first + width, ColumnKind::Text).bad(record)
    };
    let foreign =
        || record.iter().position(|&byte| !is_printable_ascii(&[byte])).map(|at| field("text", at, 1));
    match combination.layout(place) {
        DataLayout::Free(..) | DataLayout::Fixed(..) => None,
        DataLayout::Event(_, layout) => columns::check(layout, record)
            .or_else(foreign)
            .or_else(|| lacks_scale(combination).then(|| DEPTH_SCALE.bad(record))),
        layout @ (DataLayout::Mantissas | DataLayout::Distances) => {
            let Some(side) = FanSide::of_mantissas(record) else { return Some(field("beams", 0, 2)) };
            let is_bad_beam = |steps| {
                let depths = FanSide::of_mantissas(combination.record(place + 1));
                depths.and_then(|depths| depths.value(steps)).is_none_or(|depth| depth == 0)
            };
            let excused = |steps| matches!(layout, DataLayout::Distances) && is_bad_beam(steps);
            side.first_malformed(excused).map(|steps| field("beam", 4 * steps - 2, 4))
        }
        DataLayout::Echoes if FanSide::of_echoes(record).is_none() => Some(field("beams", 8, 2)),
        DataLayout::Echoes => foreign(),
        DataLayout::GyroHeadings => columns::check(&[GYRO_HEADINGS], record),
        DataLayout::Pairs => {
            let is_pair =
                |pair: &[u8]| matches!((decimal(&pair[..5]), decimal(&pair[5..])), (Ok(_), Ok(Some(_))));
            let mut pairs = combination.pairs().skip((place - 1) * PAIRS_A_RECORD).take(PAIRS_A_RECORD);
            pairs.position(|pair| !is_pair(pair)).map(|at| field("pair", PAIR * at, PAIR))
        }
    }
}

const GYRO_HEADING: &[Column] = &[column("gyro_heading_deg", 1, 5, ColumnKind::Decimal)];
const GYRO_HEADINGS: Column =
    column("gyro_headings", 1, 55, ColumnKind::Repeat { step: 5, group: GYRO_HEADING });

/// Whether a ping's scale, given that it is well formed, is above zero.
#[inline(always)]
fn has_scale(event: &[u8]) -> bool {
    let scale = DEPTH_SCALE.of(event);
    scale.iter().any(|byte| matches!(byte, b'1'..=b'9')) && scale.iter().all(|&byte| byte != b'-')
}

/// Whether it is a ping with depths but nothing to multiply them by.
fn lacks_scale(ping: &Combination) -> bool {
    ping.is_ping()
        && !has_scale(ping.record(0))
        && (1..=BEAMS).any(|beam| ping.mantissas(2, 4).value(beam).is_some_and(|depth| depth > 0))
}
