//! A ping's soundings and a profile's levels.

use super::beams::{BEAMS, CENTRE, Fan};
use super::combination::Combination;
use super::layouts::{CENTRE_DEPTH, DEPTH_SCALE, PAIRS_A_RECORD, Part};
use crate::field::decimal;
use crate::format::{Entry, Level, Sounding, Status};
use crate::geo::LocalFrame;

/// `mantissa × scale`, as the double nearest to it: no scale has more than four decimals.
#[inline]
pub fn scaled(mantissa: u32, scale: f64) -> f64 {
    f64::from(mantissa) * f64::from((scale * 1e4 + 0.5) as u32) / 1e4
}

/// The depths and lateral distances of a ping. The depths include the draught as they stand.
pub struct Swath<'a> {
    pub depths: Fan<'a>,
    distances: Fan<'a>,
    scale: Option<f64>,
    centre: Option<f64>,
}

impl<'a> Swath<'a> {
    pub fn of(ping: &'a Combination) -> Self {
        let (scale, centre) = (ping.number(&DEPTH_SCALE), ping.number(&CENTRE_DEPTH));
        Self { depths: ping.mantissas(2, 4), distances: ping.mantissas(1, 3), scale, centre }
    }

    /// None for a bad beam, which has the depth 0.
    #[inline]
    pub fn depth(&self, beam: u32) -> Option<f64> {
        let depth = if beam == CENTRE { self.centre? } else { scaled(self.depths.value(beam)?, self.scale?) };
        (depth > 0.0).then_some(depth)
    }

    /// Positive to starboard, or ahead.
    #[inline]
    pub fn distance(&self, beam: u32) -> Option<f64> {
        if beam == CENTRE {
            return Some(0.0);
        }
        let distance = scaled(self.distances.value(beam)?, self.scale?);
        Some(if beam < CENTRE { -distance } else { distance })
    }
}

/// Fills in the soundings of the beams that were selected.
pub fn soundings(ping: &Combination, entry: &mut Entry) {
    let swath = Swath::of(ping);
    let frame = entry.position.zip(entry.heading).map(|(origin, heading)| LocalFrame::new(origin, heading));
    let is_there =
        |&beam: &u32| swath.depths.side(beam).is_some() || beam == CENTRE && !ping.record(0).is_empty();
    let fore_and_aft = ping.kind.part == Part::CalibrationPing;
    let beams = (1..=BEAMS).filter(is_there);
    // They are filled in where they stand, since a sounding is large to move.
    let rejected = Sounding { status: entry.status.max(Status::Rejected), ..Sounding::default() };
    entry.soundings.resize(beams.clone().count(), rejected);
    for (sounding, beam) in entry.soundings.iter_mut().zip(beams) {
        sounding.beam = beam;
        let Some(depth) = swath.depth(beam) else { continue };
        (sounding.status, sounding.depth) = (entry.status, Some(depth));
        let Some(distance) = swath.distance(beam) else { continue };
        let (across, along) = if fore_and_aft { (0.0, distance) } else { (distance, 0.0) };
        (sounding.across, sounding.along) = (Some(across), Some(along));
        sounding.position = match &frame {
            _ if beam == CENTRE => entry.position,
            Some(frame) => frame.place(across, along),
            None => None,
        };
    }
}

/// MB-System, rewriting a profile of more than ten pairs, repeats the first ten in each later record.
pub fn repeats_its_start(profile: &Combination) -> bool {
    profile.pairs().nth(PAIRS_A_RECORD).is_some_and(|eleventh| Some(eleventh) == profile.pairs().next())
}

pub fn levels(profile: &Combination) -> impl Iterator<Item = Level> {
    let sound = if profile.suspect {
        0
    } else if repeats_its_start(profile) {
        PAIRS_A_RECORD
    } else {
        usize::MAX
    };
    profile.pairs().enumerate().map(move |(place, pair)| {
        let [depth, sound_speed] = [&pair[..5], &pair[5..]].map(|field| decimal(field).ok().flatten());
        let status = if place < sound { Status::Good } else { Status::Suspect };
        Level { status, depth, sound_speed, ..Level::default() }
    })
}
