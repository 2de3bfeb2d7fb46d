//! Checks the counts on summary cards against the cards that define the things counted.

use std::collections::BTreeMap;

use super::fields::repeats;
use crate::field::{Fields, Value};
use crate::format::cards::{CardAt, CardFindings};
use crate::model::{FindingKind, Severity};

/// Whose things a card defines.
#[derive(Clone, Copy)]
enum Owner {
    /// The survey's, if this field lies in this range.
    Survey(&'static str, i64, i64),
    /// That of the vessel, streamer, gun array, buoy or set with the number in this field.
    In(&'static str),
}

/// How many things a card defines.
#[derive(Clone, Copy)]
enum Amount {
    One,
    Repeats(&'static str),
    Field(&'static str),
    /// One, if this field is filled; a card without it continues the one before.
    OneWith(&'static str),
}

/// The cards that have a count, each with the field that says whose it is.
type Summaries = &'static [(&'static str, &'static str)];
/// The cards that between them define the things counted.
type Definitions = &'static [(&'static str, Owner)];

struct CountRule {
    /// The field that holds the count.
    field: &'static str,
    summaries: Summaries,
    definitions: Definitions,
    amount: Amount,
    /// The specification leaves no doubt of what is to be counted.
    firm: bool,
}

const fn count(field: &'static str, summaries: Summaries, defined: Definitions, amount: Amount) -> CountRule {
    CountRule { field, summaries, definitions: defined, amount, firm: true }
}

impl CountRule {
    const fn loosely(self) -> Self {
        Self { firm: false, ..self }
    }
}

const GENERAL: (&str, &str) = ("H0200", "");
const VESSEL: (&str, &str) = ("H021@", "vessel_number");
const STREAMER: (&str, &str) = ("H022@", "streamer");
const GUN_ARRAY: (&str, &str) = ("H023@", "gun_array");
const BUOY: (&str, &str) = ("H024@", "buoy");
const OF_VESSEL: Owner = Owner::In("vessel");

#[rustfmt::skip]
const COUNTS: &[CountRule] = {
    use {Amount::*, Owner::*};
    &[
        count("waypoint_count", &[("H00@8", "vessel")], &[("H00@9", OF_VESSEL)], Repeats("waypoints")),
        count("point_count", &[("H0100", "")], &[("H0101", Survey("point", 0, 9999))], One),
        count("vessel_count", &[GENERAL], &[("H021@", Survey("vessel", 1, 9))], One),
        count("relay_count", &[GENERAL], &[("H021@", Survey("vessel", 0, 0))], One),
        count("datum_count", &[GENERAL], &[("H011#", Survey("datum", 1, 9))], One),
        count("external_node_count", &[GENERAL], &[("H5000", Survey("node", 0, 9999)), ("H51@0", Survey("vessel", 0, 0))], One),
        count("streamer_count", &[VESSEL], &[("H022@", OF_VESSEL)], One),
        count("streamer_count", &[VESSEL], &[("H21@0", OF_VESSEL)], One),
        count("gun_array_count", &[VESSEL], &[("H023@", OF_VESSEL)], One),
        count("gun_array_count", &[VESSEL], &[("H31@0", OF_VESSEL)], One),
        count("buoy_count", &[VESSEL, STREAMER, GUN_ARRAY, BUOY], &[("H024@", In("towed_by"))], One),
        count("buoy_count", &[VESSEL, STREAMER, GUN_ARRAY, BUOY], &[("H41@0", In("towed_by"))], One),
        count("echo_sounder_count", &[VESSEL], &[("H14@#", OF_VESSEL)], One),
        count("usbl_count", &[VESSEL], &[("H16@0", OF_VESSEL)], One),
        count("compass_count", &[STREAMER], &[("H22@0", In("streamer"))], Repeats("compasses")),
        count("depth_sensor_count", &[STREAMER], &[("H25@0", In("streamer"))], Repeats("sensors")),
        count("depth_sensor_count", &[GUN_ARRAY], &[("H32@1", In("gun_array"))], Repeats("sensors")),
        count("receiver_group_count", &[STREAMER], &[("H24@0", In("streamer"))], Field("group_count")),
        count("node_count", &[VESSEL, STREAMER, GUN_ARRAY, BUOY], &[("H51@0", In("located_on"))], One).loosely(),
        count("satellite_receiver_count", &[VESSEL, GUN_ARRAY, BUOY], &[("H620#", In("located_on"))], One).loosely(),
        count("field_count", &[("H7000", "observation_set")], &[("H7010", In("observation_set"))], OneWith("width")).loosely(),
    ]
};

#[derive(Default)]
struct CountPair {
    declared: Option<(i64, &'static str, CardAt)>,
    defined: i64,
}

/// The counts of one header, by row of [`COUNTS`] and owner.
#[derive(Default)]
pub struct HeaderCounts(BTreeMap<(usize, Option<i64>), CountPair>);

impl HeaderCounts {
    pub fn add(&mut self, code: &'static str, fields: &Fields, is_sound: bool, at: CardAt) {
        let integer = |name: &str| fields.get(name).and_then(Value::as_i64);
        for (row, count) in COUNTS.iter().enumerate() {
            if let Some((_, owner)) = count.summaries.iter().find(|(summary, _)| *summary == code && is_sound)
                && let Some(declared) = integer(count.field)
                && (owner.is_empty() || integer(owner).is_some())
            {
                self.0.entry((row, integer(owner))).or_default().declared = Some((declared, code, at));
            }
            let Some(&(_, owner)) = count.definitions.iter().find(|(known, _)| *known == code) else {
                continue;
            };
            let owner = match owner {
                Owner::In(field) if integer(field).is_some() => integer(field),
                Owner::Survey(field, least, most)
                    if integer(field).is_some_and(|n| least <= n && n <= most) =>
                {
                    None
                }
                _ => continue,
            };
            self.0.entry((row, owner)).or_default().defined += match count.amount {
                Amount::One => 1,
                Amount::Repeats(name) => repeats(fields, name).count() as i64,
                Amount::Field(name) => integer(name).unwrap_or(0),
                Amount::OneWith(name) => integer(name).is_some().into(),
            };
        }
    }

    /// A writer may leave out a kind of card altogether, and a surplus loses nothing. Only a
    /// shortfall among cards of a kind that the header has is damage.
    pub fn check(self, findings: &mut CardFindings) {
        let mut is_written = [false; COUNTS.len()];
        self.0.iter().for_each(|(&(row, _), pair)| is_written[row] |= pair.defined > 0);
        for ((row, _), CountPair { declared, defined }) in self.0 {
            let Some((declared, code, at)) = declared.filter(|&(declared, ..)| declared != defined) else {
                continue;
            };
            let CountRule { field, definitions, firm, .. } = COUNTS[row];
            let cards = definitions.iter().map(|&(code, _)| code).collect::<Vec<_>>().join(" and ");
            let what = field.replace('_', " ");
            let message =
                format!("{code} gives a {what} of {declared}, but the {cards} cards define {defined}");
            let severity =
                if firm && is_written[row] && declared > defined { Severity::Lost } else { Severity::Note };
            findings.of_card(at, FindingKind::CountMismatch, severity, &message);
        }
    }
}
