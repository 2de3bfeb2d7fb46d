//! A coarse picture of a survey's data, from a thinning sample of its entries.

use serde_json::{Value, json};

use super::sample::EvenSample;
use crate::model::{Entry, Level, Role, Status, Wants};

const PINGS: usize = 64;
const CELLS: usize = 32;
const PROFILES: usize = 12;
const LEVELS: usize = 48;
const DEPTHS: usize = 256;

type Quantity = (&'static str, fn(&Level) -> Option<f64>);

/// A picture shows the first of these that any profile has.
const QUANTITIES: [Quantity; 4] = [
    ("temperature", |level| level.temperature),
    ("sound_speed", |level| level.sound_speed),
    ("salinity", |level| level.salinity),
    ("conductivity", |level| level.conductivity),
];

#[derive(Default)]
pub struct Preview {
    pings: EvenSample<[Option<f64>; CELLS], PINGS>,
    /// The offsets to starboard and the depths of the ping being taken.
    swath: Vec<(f64, f64)>,
    profiles: EvenSample<Vec<Level>, PROFILES>,
    depths: EvenSample<f64, DEPTHS>,
    has_stations: bool,
}

impl Preview {
    pub fn wants(&self) -> Wants {
        Wants { soundings: self.pings.is_due(), levels: self.profiles.is_due(), ..Wants::default() }
    }

    pub fn push(&mut self, entry: &Entry) {
        if entry.status != Status::Good {
            return;
        }
        self.has_stations |= entry.role == Role::Station;
        self.depths.offer(|| entry.depth.map(rounded));
        self.profiles.offer(|| profile(entry));
        self.pings.offer(|| ping(entry, &mut self.swath));
    }

    /// As JSON.
    pub fn finish(self) -> Option<String> {
        let (pings, depths) = (self.pings.kept, self.depths.kept);
        let swath = (!pings.is_empty()).then(|| json!({ "kind": "swath", "pings": pings }));
        let depths = (!depths.is_empty()).then(|| json!({ "kind": "depths", "depths": depths }));
        let profiles = || QUANTITIES.into_iter().find_map(|quantity| profiles(&self.profiles.kept, quantity));
        let plainer = if self.has_stations { profiles().or(depths) } else { depths.or_else(profiles) };
        swath.or(plainer).map(|picture| picture.to_string())
    }
}

/// Mean depths in equal cells from port to starboard.
fn ping(entry: &Entry, swath: &mut Vec<(f64, f64)>) -> Option<[Option<f64>; CELLS]> {
    let before = swath.len();
    let good = entry.soundings.iter().filter(|sounding| sounding.status == Status::Good);
    swath.extend(good.filter_map(|sounding| sounding.across.zip(sounding.depth)));
    // A sonar that pings to each side in turn gets a second ping to fill the swath.
    let has_side = |side: f64| swath.iter().any(|(across, _)| across * side > 0.0);
    if swath.len() == before || before == 0 && !(has_side(-1.0) && has_side(1.0)) {
        return None;
    }
    let half_width = swath.iter().fold(f64::MIN_POSITIVE, |widest, (across, _)| widest.max(across.abs()));
    let mut cells = [(0.0, 0.0); CELLS];
    for (across, depth) in swath.drain(..) {
        let cell = ((across / half_width + 1.0) / 2.0 * CELLS as f64) as usize;
        let (sum, count) = &mut cells[cell.min(CELLS - 1)];
        *sum += depth;
        *count += 1.0;
    }
    Some(cells.map(|(sum, count)| (count > 0.0).then(|| rounded(sum / count))))
}

fn profile(entry: &Entry) -> Option<Vec<Level>> {
    let good = entry.levels.iter().filter(|level| level.status == Status::Good && level.depth.is_some());
    let stride = good.clone().count().div_ceil(LEVELS);
    (stride > 0).then(|| good.step_by(stride).copied().collect())
}

fn profiles(kept: &[Vec<Level>], (quantity, value): Quantity) -> Option<Value> {
    let pair = |level: &Level| Some([level.depth?, value(level)?].map(rounded));
    let curves = kept.iter().map(|levels| levels.iter().filter_map(pair).collect::<Vec<_>>());
    let curves: Vec<_> = curves.filter(|curve| !curve.is_empty()).collect();
    (!curves.is_empty()).then(|| json!({ "kind": "profiles", "quantity": quantity, "profiles": curves }))
}

/// To no more digits than a picture shows.
fn rounded(value: f64) -> f64 {
    let scale = if value.abs() < 100.0 { 100.0 } else { 10.0 };
    (value * scale).round() / scale
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Sounding;

    #[test]
    fn pings_to_either_side_make_one_swath_of_their_good_soundings() {
        let mut preview = Preview::default();
        for (across, depth, status) in
            [(-50.0, 11.0, Status::Good), (25.0, 99.0, Status::Rejected), (50.0, 12.0, Status::Good)]
        {
            let sounding =
                Sounding { across: Some(across), depth: Some(depth), status, ..Sounding::default() };
            preview.push(&Entry { soundings: vec![sounding], ..Entry::default() });
        }
        let mut cells = [None; CELLS];
        (cells[0], cells[CELLS - 1]) = (Some(11.0), Some(12.0));
        assert_eq!(preview.finish(), Some(json!({ "kind": "swath", "pings": [cells] }).to_string()));
    }
}
