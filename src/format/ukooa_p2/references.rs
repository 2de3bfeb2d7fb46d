//! Finds the numbers on cards that stand for things the header never defines.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::layouts::{LAYOUTS, Layout};
use crate::field::columns::{Column, each_field};
use crate::format::cards::{Card, CardAt, CardFindings};
use crate::model::{FindingKind, Severity};

/// What a number can stand for. From `EchoSounder` on, each vessel numbers its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Vessel,
    Streamer,
    GunArray,
    Buoy,
    Node,
    Observation,
    Datum,
    SatelliteSystem,
    CorrectionSource,
    Profile,
    ObservationSet,
    EchoSounder,
    Usbl,
    MotionSensor,
    Channel,
}

/// Each kind in order, with its words and the names of the fields that hold its numbers.
const KINDS: [(Kind, &str, &[&str]); 15] = [
    (Kind::Vessel, "vessel", &["vessel", "vessel_number", "towed_by", "located_on"]),
    (Kind::Streamer, "streamer", &["streamer"]),
    (Kind::GunArray, "gun array", &["gun_array"]),
    (Kind::Buoy, "buoy", &["buoy"]),
    (Kind::Node, "node", &["node", "at_node", "to_node", "second_to_node"]),
    (Kind::Observation, "observation", &["observation", "first_observation", "second_observation"]),
    (Kind::Datum, "datum", &["datum", "from_datum", "to_datum"]),
    (Kind::SatelliteSystem, "satellite system", &["satellite_system"]),
    (Kind::CorrectionSource, "correction source", &["correction_source"]),
    (Kind::Profile, "profile", &["profile"]),
    (Kind::ObservationSet, "observation set", &["observation_set"]),
    (Kind::EchoSounder, "echo sounder", &["echo_sounder"]),
    (Kind::Usbl, "USBL system", &["usbl"]),
    (Kind::MotionSensor, "motion sensor", &["motion_sensor"]),
    (Kind::Channel, "auxiliary channel", &["channel"]),
];

/// A field that holds the number of a thing.
struct Link {
    kind: Kind,
    column: Column,
    defines: bool,
}

/// The links of each layout, in the order of [`LAYOUTS`].
static LINKS: LazyLock<Vec<Vec<Link>>> = LazyLock::new(|| {
    let links_of = |layout: &&Layout| {
        let mut links = Vec::new();
        for part in layout.shared_columns() {
            each_field(part, &mut |column| {
                let kind = KINDS.iter().find(|(.., names)| names.contains(&column.name));
                let defines = layout.defines.contains(&column.name);
                links.extend(kind.map(|&(kind, ..)| Link { kind, column, defines }));
            });
        }
        links
    };
    LAYOUTS.iter().map(links_of).collect()
});

/// A thing: its kind, its number, and its vessel's digit if each vessel numbers its own.
type Thing = (Kind, i32, u8);

impl Link {
    /// Zero is no thing: the ship's head, the midpoint, a fixed station, or a field with nothing to say.
    #[inline]
    fn thing(&self, card: &[u8]) -> Option<Thing> {
        let number = self.column.integer(card).filter(|&number| number > 0)? as i32;
        Some(match (self.kind, number) {
            // Whatever can tow or carry is numbered in one series.
            (Kind::Vessel, 200..300) => (Kind::Streamer, number, 0),
            (Kind::Vessel, 300..400) => (Kind::GunArray, number, 0),
            (Kind::Vessel, 400..500) => (Kind::Buoy, number, 0),
            (kind, _) if kind >= Kind::EchoSounder => (kind, number, card[3]),
            (kind, _) => (kind, number, 0),
        })
    }
}

#[derive(Default)]
pub struct References {
    /// Those defined, and those that have been reported as not.
    known: BTreeSet<Thing>,
    /// The kinds of which the header defines any.
    written: [bool; KINDS.len()],
    /// The first mention of each thing in the header, whose cards come in any order.
    mentioned: BTreeMap<Thing, (CardAt, Column)>,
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

    /// A writer may leave out a kind of definition altogether. One missing among its fellows is damage.
    #[inline]
    fn require(&mut self, thing: Thing, at: CardAt, column: Column, findings: &mut CardFindings) {
        if self.known.contains(&thing) {
            return;
        }
        self.known.insert(thing);
        let (kind, number, _) = thing;
        let words = KINDS[kind as usize].1;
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
