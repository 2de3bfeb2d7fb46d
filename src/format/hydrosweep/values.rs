//! A ping's soundings and a profile's levels.

use super::beams::{CENTRE, FanSide};
use super::combination::Combination;
use super::layouts::{CENTRE_DEPTH, DEPTH_SCALE, PAIRS_A_RECORD, Purpose};
use crate::field::decimal;
use crate::geo::LocalFrame;
use crate::model::{Entry, Level, Sounding, Status};

/// `mantissa × scale`, as the double nearest to it: no scale has more than four decimals.
#[inline]
pub fn scaled(mantissa: u32, scale: f64) -> f64 {
    f64::from(mantissa) * f64::from((scale * 1e4 + 0.5) as u32) / 1e4
}

/// One beam of a ping.
#[derive(Clone, Copy)]
pub struct BeamValues {
    pub number: u32,
    /// As recorded, which includes the draught. None for a bad beam, which has the depth 0.
    pub depth: Option<f64>,
    /// Positive to starboard, or ahead. A bad beam has none.
    pub distance: Option<f64>,
}

/// Visits the beams that were selected: the centre, and then each side from there outward.
#[inline(always)]
pub fn visit_beams(ping: &Combination, mut visit: impl FnMut(BeamValues)) {
    let (depths, distances, scale) = (ping.mantissas(2, 4), ping.mantissas(1, 3), ping.number(&DEPTH_SCALE));
    let centre = ping.number(&CENTRE_DEPTH).filter(|&depth| depth > 0.0);
    visit(BeamValues { number: CENTRE, depth: centre, distance: centre.and(Some(0.0)) });
    for (sign, depths, distances) in
        [(1, depths.starboard, distances.starboard), (-1, depths.port, distances.port)]
    {
        let Some(depths) = depths else { continue };
        let mut distances = distances.map(FanSide::mantissas);
        for (depth, steps) in depths.mantissas().zip(1..) {
            let metres = |mantissa: Option<u32>| Some(scaled(mantissa?, scale?));
            let depth = metres(depth).filter(|&depth| depth > 0.0);
            let distance = depth.and(metres(distances.as_mut().and_then(Iterator::next).flatten()));
            let distance = distance.map(|distance| f64::from(sign) * distance);
            visit(BeamValues { number: CENTRE.wrapping_add_signed(sign * steps), depth, distance });
        }
    }
}

/// Fills in the soundings of the beams that were selected.
pub fn soundings(ping: &Combination, entry: &mut Entry) {
    if ping.record(0).is_empty() {
        return;
    }
    let Entry { position, heading, status, .. } = *entry;
    let frame = position.zip(heading).map(|(origin, heading)| LocalFrame::new(origin, heading));
    let (fan, fore_and_aft) = (ping.mantissas(2, 4), ping.kind.purpose == Purpose::CalibrationPing);
    let [port, starboard] = [fan.port, fan.starboard].map(|side| side.map_or(0, FanSide::count));
    // They are filled in where they stand, since a sounding is large to move.
    let rejected = Sounding { status: status.max(Status::Rejected), ..Sounding::default() };
    entry.soundings.resize(port + 1 + starboard, rejected);
    visit_beams(
        ping,
        #[inline(always)]
        |BeamValues { number, depth, distance }| {
            let sounding = &mut entry.soundings[number as usize + port - CENTRE as usize];
            sounding.beam = number;
            if depth.is_some() {
                (sounding.status, sounding.depth) = (status, depth);
            }
            let Some(distance) = distance else { return };
            let (across, along) = if fore_and_aft { (0.0, distance) } else { (distance, 0.0) };
            (sounding.across, sounding.along) = (Some(across), Some(along));
            sounding.position = match &frame {
                _ if number == CENTRE => position,
                Some(frame) => frame.place(across, along),
                None => None,
            };
        },
    );
}

/// MB-System, rewriting a profile of more than ten pairs, repeats the first ten in each later record.
pub fn repeats_its_start(profile: &Combination) -> bool {
    profile.pairs().nth(PAIRS_A_RECORD).is_some_and(|eleventh| Some(eleventh) == profile.pairs().next())
}

pub fn levels(profile: &Combination) -> impl Iterator<Item = Level> {
    let sound = if repeats_its_start(profile) { PAIRS_A_RECORD } else { usize::MAX };
    profile.pairs().enumerate().map(move |(place, pair)| {
        let [depth, sound_speed] = [&pair[..5], &pair[5..]].map(|field| decimal(field).ok().flatten());
        let status = if place < sound && !profile.suspect { Status::Good } else { Status::Suspect };
        Level { status, depth, sound_speed, ..Level::default() }
    })
}
