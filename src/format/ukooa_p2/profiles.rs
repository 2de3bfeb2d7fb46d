//! Sound speed profiles: an H1500 each, with their levels on H1501 cards anywhere in the header.

use std::collections::BTreeMap;

use super::fields::{coordinates, repeats};
use super::geodesy::SURVEY_DATUM;
use super::header::P2Header;
use super::layouts::rows;
use crate::field::Fields;
use crate::field::columns::slice;
use crate::format::cards::{Card, CardFindings};
use crate::format::ukooa::Placed;
use crate::geo::Position;
use crate::model::{Entry, Level, Output, Status, Time};

const FOOT: f64 = 0.3048;
/// With more levels than this in hand, they are given out before the header has ended.
const MOST_HELD: usize = 50_000;

/// What an H1500 says.
#[derive(Clone, Copy, PartialEq)]
struct CastHeader {
    status: Status,
    local_time: Option<Time>,
    own: Option<Position>,
    /// The codes for depth, velocity, temperature, and salinity or conductivity.
    units: [u8; 4],
}

impl Default for CastHeader {
    /// Levels without their H1500 are in unknown units.
    fn default() -> Self {
        Self { status: Status::Suspect, local_time: None, own: None, units: *b"0000" }
    }
}

#[derive(Clone, Default, PartialEq)]
struct CastLevels {
    cast: CastHeader,
    /// The status of each level and its four values, as written.
    levels: Vec<(Status, [Option<f64>; 4])>,
}

#[derive(Default)]
pub struct Profiles {
    /// By number, with the offset of their first card.
    gathered: BTreeMap<i64, (u64, CastLevels)>,
    held: usize,
    /// The last that were given out. A repeated header repeats them, and they are not given twice.
    given: BTreeMap<i64, CastLevels>,
}

impl Profiles {
    pub fn add(&mut self, card: &Card<'_>, code: &str, fields: &Fields) {
        let Some(number) = fields.get("profile").and_then(|number| number.as_i64()) else { return };
        let (_, profile) = self.gathered.entry(number).or_insert((card.record.offset, CastLevels::default()));
        if code == "H1500" {
            let day = rows::midnight(slice(card.columns, 10, 17));
            let seconds = rows::seconds_of_day(slice(card.columns, 19, 22));
            profile.cast = CastHeader {
                status: card.status,
                local_time: day.zip(seconds).and_then(|(day, seconds)| day.plus_seconds(seconds)),
                own: coordinates(fields).0,
                units: std::array::from_fn(|place| card.columns.get(47 + place).copied().unwrap_or(b' ')),
            };
        }
        for level in repeats(fields, "observations") {
            let values = ["depth", "velocity", "temperature", "salinity_or_conductivity"];
            profile.levels.push((card.status, values.map(|name| level[name].as_f64())));
            self.held += 1;
        }
    }

    pub fn is_full(&self) -> bool {
        self.held > MOST_HELD
    }

    /// A new header may use the same numbers for other casts.
    pub fn forget(&mut self) {
        self.gathered.clear();
    }

    /// Gives out the levels in hand. A cast is no catalog row: it may be days older than the line.
    pub fn give(&mut self, header: &mut P2Header, findings: &mut CardFindings, out: &mut dyn Output) {
        if std::mem::take(&mut self.held) == 0 {
            return;
        }
        let before = std::mem::take(&mut self.given);
        let filled = self.gathered.iter_mut().filter(|(_, (_, profile))| !profile.levels.is_empty());
        for (&number, (offset, profile)) in filled {
            let profile = CastLevels { cast: profile.cast, levels: std::mem::take(&mut profile.levels) };
            if before.get(&number) != Some(&profile) {
                let entry = profile.entry(header, findings, out.wants().levels);
                out.entry(&Entry { offset: *offset, number: number.try_into().ok(), ..entry });
            }
            self.given.insert(number, profile);
        }
    }
}

impl CastLevels {
    fn entry(&self, header: &mut P2Header, findings: &mut CardFindings, with_levels: bool) -> Entry {
        let CastHeader { status, local_time, own, .. } = self.cast;
        let placed = header.geodesy.reference(Some(SURVEY_DATUM)).place((own, None), findings);
        let levels = self.levels.iter().map(|&(status, values)| self.cast.level(status, values));
        let mut entry = Entry {
            kind: "profile",
            status,
            time: local_time.and_then(|local| header.to_utc(local, findings)),
            position: placed.map(|placed| placed.position),
            levels: if with_levels { levels.collect() } else { Vec::new() },
            ..Entry::default()
        };
        let is_time_in_doubt = entry.time.is_some() && header.clock_status() == Status::Suspect;
        if is_time_in_doubt || placed.is_some_and(Placed::is_doubtful) {
            entry.doubt();
        }
        entry
    }
}

impl CastHeader {
    /// A level in metric units. One with a value whose unit is not stated is suspect.
    fn level(&self, status: Status, values: [Option<f64>; 4]) -> Level {
        let [depth, speed, temperature, last] = values;
        let [depth_unit, speed_unit, temperature_unit, last_unit] = self.units;
        let greatest_codes = b"1112";
        let known =
            (0..4).all(|at| values[at].is_none() || (b'0'..=greatest_codes[at]).contains(&self.units[at]));
        let metres =
            |value: Option<f64>, unit| value.map(|value| if unit == b'1' { value * FOOT } else { value });
        Level {
            status: if known { status.max(self.status) } else { Status::Suspect },
            depth: metres(depth, depth_unit),
            sound_speed: metres(speed, speed_unit),
            temperature: temperature
                .map(|degrees| if temperature_unit == b'1' { (degrees - 32.0) / 1.8 } else { degrees }),
            salinity: last.filter(|_| !matches!(last_unit, b'1' | b'2')),
            conductivity: match last_unit {
                b'1' => last,
                b'2' => last.map(|siemens_per_metre| siemens_per_metre * 10.0),
                _ => None,
            },
            interpolated: false,
        }
    }
}
