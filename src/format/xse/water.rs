//! A sound velocity frame: a profile through the water, or the velocity at the transducer.

use super::frame::{Doubles, XseFrame, get, is_within};
use crate::format::Fault;
use crate::format::navigation::DEEPEST;
use crate::model::{Level, Status};

const SURFACE: u32 = 8;
pub const POINT: u32 = 9;
/// Metres a second, from fresh water at freezing to below the deepest trench.
const SPEEDS: std::ops::RangeInclusive<f64> = 1350.0..=1800.0;

/// The velocity at the transducer, if the frame has one that can be.
pub fn surface_speed(frame: XseFrame<'_>) -> Option<f64> {
    get(frame.group(SURFACE)?, 0).filter(|speed| SPEEDS.contains(speed))
}

#[derive(Default)]
pub struct VelocityCast<'a> {
    /// Groups 2 to 6: depth, velocity, conductivity, salinity and temperature.
    arrays: [Doubles<'a>; 5],
    misfit: Option<Fault>,
}

impl<'a> VelocityCast<'a> {
    /// The profile in a frame, if it has any part of one.
    pub fn of(frame: XseFrame<'a>) -> Option<Self> {
        let mut cast = Self::default();
        for group in frame.groups().filter(|group| (2..=6).contains(&group.id)) {
            match group.array() {
                Ok(values) => cast.arrays[group.id as usize - 2] = Doubles(values),
                Err(fault) => cast.misfit = Some(fault),
            }
        }
        (cast.count() > 0 || cast.misfit.is_some()).then_some(cast)
    }

    fn count(&self) -> usize {
        self.arrays.iter().map(|values| values.0.len()).max().unwrap_or(0)
    }

    /// The places that are in use: a table may be filled up with zeros.
    fn places(&self) -> impl Iterator<Item = usize> {
        (0..self.count())
            .filter(|&place| self.arrays.iter().any(|values| !is_within(values.at(place), 0.0, 0.0)))
    }

    pub fn check(&self) -> Result<(), Fault> {
        self.misfit.map_or(Ok(()), Err)?;
        if self.arrays.iter().any(|values| !values.is_empty() && values.0.len() != self.count()) {
            return Err("its arrays differ in length");
        }
        let limits =
            [(-100.0, 2.0 * DEEPEST), SPEEDS.into_inner(), (0.0, 500.0), (0.0, 400.0), (-10.0, 100.0)];
        let mut submerged = false;
        for place in self.places() {
            let depth = self.arrays[0].at(place);
            let mut values = self.arrays.iter().zip(limits);
            if !values.all(|(values, (least, greatest))| is_within(values.at(place), least, greatest)) {
                return Err("a level has values that no water has");
            }
            if submerged && depth == 0.0 && place + 1 < self.count() {
                return Err("its depths return to zero");
            }
            submerged |= depth > 0.0;
        }
        Ok(())
    }

    pub fn levels(&self, status: Status) -> impl Iterator<Item = Level> {
        self.places().map(move |place| {
            let [depth, sound_speed, conductivity, salinity, temperature] =
                self.arrays.map(|values| values.get(place));
            Level { status, depth, sound_speed, conductivity, salinity, temperature, interpolated: false }
        })
    }
}
