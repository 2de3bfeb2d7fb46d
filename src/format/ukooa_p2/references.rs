//! Finds the numbers on cards that stand for things the header never defines.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::layouts::{LAYOUTS, P2Layout};
use crate::field::columns::{Column, each_field};
use crate::format::cards::{Card, CardAt, CardFindings};
use crate::model::{FindingKind, Severity};

/// What a number can stand for: its name in messages, and the fields that hold such numbers.
const REFERENTS: [(&str, &[&str]); 15] = [
    ("vessel", &["vessel", "vessel_number", "towed_by", "located_on"]),
    ("streamer", &["streamer"]),
    ("gun array", &["gun_array"]),
    ("buoy", &["buoy"]),
    ("node", &["node", "at_node", "to_node", "second_to_node"]),
    ("observation", &["observation", "first_observation", "second_observation"]),
    ("datum", &["datum", "from_datum", "to_datum"]),
    ("satellite system", &["satellite_system"]),
    ("correction source", &["correction_source"]),
    ("profile", &["profile"]),
    ("observation set", &["observation_set"]),
    ("echo sounder", &["echo_sounder"]),
    ("USBL system", &["usbl"]),
    ("motion sensor", &["motion_sensor"]),
    ("auxiliary channel", &["channel"]),
];
const VESSEL: u8 = 0;
/// From the echo sounders on, each vessel numbers its own.
const FIRST_ON_BOARD: u8 = 11;

/// A field that holds the number of a thing.
struct ReferenceField {
    /// Its place in [`REFERENTS`].
    kind: u8,
    column: Column,
    defines: bool,
}

/// The links of each layout, in the order of [`LAYOUTS`].
static LINKS: LazyLock<Vec<Vec<ReferenceField>>> = LazyLock::new(|| {
    let links_of = |layout: &&P2Layout| {
        let mut links = Vec::new();
        for part in layout.shared_columns() {
            each_field(part, &mut |column| {
                let kind = REFERENTS.iter().position(|(_, names)| names.contains(&column.name));
                let defines = layout.defines.contains(&column.name);
                links.extend(kind.map(|kind| ReferenceField { kind: kind as u8, column, defines }));
            });
        }
        links
    };
    LAYOUTS.iter().map(links_of).collect()
});

/// A thing: its kind, its number, and its vessel's digit if each vessel numbers its own.
type Referent = (u8, i32, u8);

impl ReferenceField {
    /// What the field refers to. Zero refers to nothing: it is the ship's head, the midpoint, a fixed
    /// station, or an unused field.
    #[inline]
    fn thing(&self, card: &[u8]) -> Option<Referent> {
        let number = self.column.integer(card).filter(|&number| number > 0)? as i32;
        Some(match (self.kind, number) {
            // Whatever can tow or carry is numbered in one series: streamers from 200, gun arrays from
            // 300 and buoys from 400. They follow the vessel in that order in `REFERENTS`.
            (VESSEL, 200..500) => ((number / 100 - 1) as u8, number, 0),
            (kind @ FIRST_ON_BOARD.., _) => (kind, number, card[3]),
            (kind, _) => (kind, number, 0),
        })
    }
}

#[derive(Default)]
pub struct References {
    /// Those defined, and those that have been reported as not.
    known: BTreeSet<Referent>,
    /// The kinds of which the header defines any.
    written: [bool; REFERENTS.len()],
    /// The first mention of each thing in the header, whose cards come in any order.
    mentioned: BTreeMap<Referent, (CardAt, Column)>,
}

impl References {
    pub fn add(&mut self, layout: usize, card: &Card<'_>, at: CardAt) {
        for link in &LINKS[layout] {
            match link.thing(card.columns) {
                Some(thing) if link.defines => {
                    self.known.insert(thing);
                    self.written[thing.0 as usize] = true;
                }
                Some(thing) if card.is_sound() => {
                    self.mentioned.entry(thing).or_insert((at, link.column));
                }
                _ => {}
            }
        }
    }

    pub fn close(&mut self, findings: &mut CardFindings) {
        for (thing, (at, column)) in std::mem::take(&mut self.mentioned) {
            self.require(thing, at, column, findings);
        }
    }

    /// Checks the numbers on a data card.
    #[inline]
    pub fn check(&mut self, layout: usize, card: &[u8], findings: &mut CardFindings) {
        for link in &LINKS[layout] {
            if let Some(thing) = link.thing(card) {
                self.require(thing, findings.at, link.column, findings);
            }
        }
    }

    /// A writer may leave out a kind of definition altogether. Only where the header defines others of
    /// the same kind is a missing one damage.
    #[inline]
    fn require(&mut self, thing: Referent, at: CardAt, column: Column, findings: &mut CardFindings) {
        if !self.known.insert(thing) {
            return;
        }
        let (kind, number, _) = thing;
        let words = REFERENTS[kind as usize].0;
        if self.written[kind as usize] {
            let Column { first, last, .. } = column;
            let message =
                format!("columns {first}-{last} refer to {words} {number}, which the header never defines");
            findings.of_card(at, FindingKind::UndefinedReference, Severity::Lost, &message);
        } else {
            let message = format!("cards refer to {words} numbers, but the header defines no {words}");
            findings.about(at, |findings| findings.note(FindingKind::UndefinedReference, &message));
        }
    }
}
