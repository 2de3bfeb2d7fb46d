//! What the decoder keeps of a header.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::counts::HeaderCounts;
use super::fields::{coordinates, repeats};
use super::geodesy::{Geodesy, SURVEY_DATUM};
use super::layouts::{LAYOUTS, LINE_NAME, OnGrid};
use super::references::References;

use crate::field::{Fields, Value, integer};
use crate::format::cards::{Card, CardAt, CardFindings, HeaderGaps};
use crate::format::ukooa::note_missing_zone;
use crate::geo::{Crs, PositionAndGrid};
use crate::model::{Entry, FindingKind, Status, Time};

/// The number of the vessel whose clock and track are the line's.
pub const MASTER: i64 = 1;
/// What a node on the shore or the seabed is taken to be on.
const GROUND: i64 = 0;
/// The start of a line, and as many more as H00@8 can count.
const MOST_WAYPOINTS: usize = 100;

/// A point of the planned line.
pub struct Waypoint {
    at: CardAt,
    status: Status,
    place: PositionAndGrid,
}

/// The codes of the cards whose loss would put every time or position off.
const ZONE: RangeInclusive<i64> = 1310..=1310;
const DATUMS: RangeInclusive<i64> = 110..=120;
const SATELLITE_SYSTEMS: RangeInclusive<i64> = 6000..=6009;

#[derive(Default)]
pub struct P2Header {
    pub on_grid: OnGrid,
    pub geodesy: Geodesy,
    pub references: References,
    pub line_name: Vec<u8>,
    pub shot_increment: Option<u64>,
    pub has_cards: bool,
    /// Cards have come that [`Self::close`] has not yet checked.
    pub is_open: bool,

    /// Some of its cards may be missing.
    is_damaged: bool,
    gaps: HeaderGaps,
    /// It has its H0000, or has been found to lack it.
    is_started: bool,
    counts: HeaderCounts,
    /// Hours to add to the master vessel's clock.
    zone: Option<f64>,
    zone_is_impossible: bool,
    /// What each node is on.
    carriers: BTreeMap<i64, i64>,
    has_moving_nodes: bool,
    /// The datum of each satellite system.
    datums: BTreeMap<i64, i64>,
    /// The master's echo sounders that measure from their transducer.
    below_transducer: [bool; 10],
    /// The width of each user-defined field, by set and field.
    widths: BTreeMap<(i64, i64), usize>,
    /// Of the common midpoint, and of the master vessel.
    pub waypoints: [Vec<Waypoint>; 2],
}

impl P2Header {
    pub fn new(crs: Option<Crs>) -> Self {
        let gaps = HeaderGaps::new(&[ZONE, DATUMS, SATELLITE_SYSTEMS]);
        Self { geodesy: Geodesy::new(crs), gaps, is_open: true, ..Self::default() }
    }

    /// Takes what can be read of a header card, damaged or not.
    pub fn add(&mut self, card: &Card<'_>, layout: usize, fields: &Fields, findings: &mut CardFindings) {
        let code = LAYOUTS[layout].code;
        if !self.has_cards && code != "H0000" {
            self.gaps.gap();
        }
        if let Ok(Some(number)) = integer(&card.record.data[1..5]) {
            self.gaps.card(number, card.is_faulty);
        }
        (self.has_cards, self.is_open) = (true, true);
        self.is_damaged |= !card.is_sound();
        self.references.add(layout, card, findings.at);
        self.counts.add(code, fields, card.is_sound(), findings.at);
        self.geodesy.add(card, code, fields, findings);
        let integer = |name| fields.get(name).and_then(Value::as_i64);
        let of_master = integer("vessel") == Some(MASTER);
        match code {
            "H0000" => {
                (self.is_started, self.line_name) = (true, LINE_NAME.of(card.columns).trim_ascii().into())
            }
            "H00@8" | "H00@9" => self.plan(card, code, fields, findings.at),
            "H0100" => self.on_grid.variation = integer("grid_flag") == Some(1),
            "H13@0" if of_master && !(card.is_faulty && self.zone.is_some()) => {
                let hours = fields["to_gmt_h"].as_f64();
                self.zone = hours.filter(|hours| hours.abs() <= 24.0);
                self.zone_is_impossible = self.zone != hours;
                card.rely_on(findings);
            }
            "H14@#" if of_master => {
                let sounder =
                    integer("echo_sounder").and_then(|number| self.below_transducer.get_mut(number as usize));
                sounder.into_iter().for_each(|below| *below = fields["depth_reference"] == "0");
            }
            "H16@1" => self.carriers.extend(integer("node").zip(integer("vessel"))),
            "H22@0" => {
                let nodes = repeats(fields, "compasses").map(|compass| compass["node"].as_i64());
                self.carriers.extend(nodes.filter_map(|node| node.zip(integer("streamer"))));
            }
            "H5000" => self.carriers.extend(integer("node").zip(Some(GROUND))),
            "H51@0" | "H620#" => {
                self.has_moving_nodes |= code == "H51@0";
                self.carriers.extend(integer("node").zip(integer("located_on")));
            }
            "H600#" => self.datums.extend(integer("satellite_system").zip(integer("datum"))),
            "H7010" => {
                let width =
                    integer("width").and_then(|width| width.try_into().ok()).filter(|&width| width > 0);
                self.widths.extend(integer("observation_set").zip(integer("field")).zip(width));
            }
            _ => {}
        }
    }

    /// Takes note that cards may be missing here.
    pub fn lose_cards(&mut self) {
        self.is_damaged = true;
        self.gaps.gap();
    }

    fn plan(&mut self, card: &Card<'_>, code: &str, fields: &Fields, at: CardAt) {
        let starts = code == "H00@8";
        if starts {
            self.on_grid.line = fields["grid_flag"] == 1;
        }
        let vessel = fields["vessel"].as_u64().and_then(|vessel| self.waypoints.get_mut(vessel as usize));
        let Some(waypoints) = vessel else { return };
        if starts {
            waypoints.clear();
            self.shot_increment =
                fields["shot_increment"].as_i64().map(i64::unsigned_abs).filter(|&step| step > 0);
        }
        let points =
            starts.then_some(fields).into_iter().chain(repeats(fields, "waypoints")).map(coordinates);
        let points = points.filter(|(own, grid)| own.is_some() || grid.is_some());
        waypoints.extend(points.map(|place| Waypoint { at, status: card.status, place }));
        waypoints.truncate(MOST_WAYPOINTS);
    }

    /// Checks the cards against each other, now that all have come.
    pub fn close(&mut self, findings: &mut CardFindings) {
        self.is_open = false;
        if !std::mem::replace(&mut self.is_started, true) && !self.is_damaged {
            let lack = match self.has_cards {
                true => "the header before it has lost its start",
                false => "it has no header before it",
            };
            findings.lost(FindingKind::MissingHeader, &format!("{lack}; the data is read by what there is"));
        }
        if !self.has_cards {
            self.gaps.gap();
        }
        if !std::mem::replace(&mut self.gaps.is_ended, true) {
            self.geodesy.close(self.gaps.may_have_taken(DATUMS), self.gaps.may_have_taken(SATELLITE_SYSTEMS));
        }
        std::mem::take(&mut self.counts).check(findings);
        self.references.close(findings);
    }

    pub fn to_utc(&self, local: Time, findings: &mut CardFindings) -> Option<Time> {
        let is_lost = self.clock_status() == Status::Suspect;
        if is_lost || self.zone.is_none() {
            note_missing_zone("H1310", is_lost, findings);
        }
        local.plus_seconds(self.zone.unwrap_or(0.0) * 3600.0)
    }

    /// The status of every time from [`Self::to_utc`].
    #[inline]
    pub fn clock_status(&self) -> Status {
        if self.zone_is_impossible || self.gaps.may_have_taken(ZONE) { Status::Suspect } else { Status::Good }
    }

    pub fn carrier_of(&self, node: i64) -> Option<i64> {
        self.carriers.get(&node).copied()
    }

    /// Whether the header says what its nodes are on, or may have said so before it was damaged.
    pub fn places_nodes(&self) -> bool {
        self.has_moving_nodes || self.is_damaged
    }

    pub fn datum_of_system(&self, system: Option<f64>) -> Option<i64> {
        self.datums.get(&(system? as i64)).copied()
    }

    pub fn width_of(&self, set: i64, field: i64) -> Option<usize> {
        self.widths.get(&(set, field)).copied()
    }

    pub fn explain_depth(&self, sounder: i64, findings: &mut CardFindings) {
        if usize::try_from(sounder).is_ok_and(|sounder| self.below_transducer.get(sounder) == Some(&true)) {
            let message = "depths are as recorded, from the transducer and not from the sea surface";
            findings.note(FindingKind::DepthReference, message);
        }
    }

    /// Takes out the planned line, placed: the master vessel's, or else the midpoint's.
    pub fn take_waypoints(&mut self, findings: &mut CardFindings) -> Vec<Entry> {
        let [midpoint, master] = std::mem::take(&mut self.waypoints);
        let waypoints = if master.is_empty() { midpoint } else { master };
        let reference = self.geodesy.reference(Some(SURVEY_DATUM));
        let place = |Waypoint { at, status, place }| {
            findings.about(at, |findings| {
                let placed = reference.place(place, findings)?;
                let message = "a line with no computed position is placed by its planned waypoints";
                findings.note(FindingKind::AssumedPosition, message);
                let status = if placed.is_doubtful() { Status::Suspect } else { status };
                let (offset, position, grid) = (at.span.offset, Some(placed.position), place.1);
                Some(Entry { offset, status, position, grid, ..Entry::default() })
            })
        };
        waypoints.into_iter().filter_map(place).collect()
    }
}
