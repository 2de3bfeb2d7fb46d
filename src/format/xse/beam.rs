//! One beam as recorded, and how well its two descriptions agree.

use super::frame::is_within;
use crate::format::Fault;
use crate::format::navigation::DEEPEST;

/// Radians: a little above the horizontal.
pub const WIDEST_ANGLE: f64 = 1.8;
pub const GREATEST_HEAVE: f64 = 100.0;
/// Metres to either side, ahead or astern.
const FARTHEST: f64 = 70_000.0;
/// Seconds, there and back.
const SHORTEST_TRAVEL: f64 = 1e-6;
const LONGEST_TRAVEL: f64 = 80.0;
/// Metres of range for a second of two-way travel at 1500 m/s.
const NOMINAL_RANGE: f64 = 750.0;
/// Sea water carries sound within this share of 1500 m/s.
const SPEED_SPREAD: f64 = 0.08;
/// Metres by which draught, heave and the transducer's place may move a sounding.
const LEVER_ARMS: f64 = 15.0;

/// A value that the frame lacks is NaN, so that no test of it can fail.
pub struct XseBeam {
    pub travel: f64,
    pub angle: f64,
    pub lateral: f64,
    pub along: f64,
    pub depth: f64,
}

/// The range that a beam's travel time gives at 1500 m/s, and how far its offsets exceed that.
#[derive(Clone, Copy)]
pub struct Ranges {
    nominal: f64,
    excess: f64,
}

/// The metres that a beam has to spare in each test: negative if it fails, NaN if it lacks a value.
pub struct Margins {
    /// The length of its offsets, against its travel time.
    range: f64,
    /// The same, against the beam before, which passes through nearly the same water.
    step: f64,
    /// Its lateral distance, against its angle.
    angle: f64,
}

impl Margins {
    #[inline]
    pub fn are_kept(&self) -> bool {
        (self.range >= 0.0) & (self.step >= 0.0) & (self.angle >= 0.0)
    }

    pub fn check(&self) -> Result<(), Fault> {
        if self.range < 0.0 || self.step < 0.0 {
            Err("a beam's depth and offsets contradict its travel time")
        } else if self.angle < 0.0 {
            Err("a beam's lateral distance contradicts its angle")
        } else {
            Ok(())
        }
    }
}

impl XseBeam {
    pub fn is_blank(&self) -> bool {
        [self.travel, self.lateral, self.depth].iter().all(|&value| is_within(value, 0.0, 0.0))
    }

    pub fn is_possible(&self) -> bool {
        is_within(self.travel, SHORTEST_TRAVEL, LONGEST_TRAVEL)
            && is_within(self.angle, -WIDEST_ANGLE, WIDEST_ANGLE)
            && is_within(self.lateral, -FARTHEST, FARTHEST)
            && is_within(self.along, -FARTHEST, FARTHEST)
            && is_within(self.depth, -GREATEST_HEAVE, DEEPEST)
            && self.depth != 0.0
    }

    /// A quicker [`Self::is_possible`], without branches. It leaves the offsets to [`Self::margins`].
    #[inline]
    pub fn is_ordinary(&self) -> bool {
        let travels = (self.travel >= SHORTEST_TRAVEL) & (self.travel <= LONGEST_TRAVEL);
        travels & (self.depth > 0.0) & (self.depth <= DEEPEST) & (self.angle.abs() <= WIDEST_ANGLE)
    }

    #[inline]
    pub fn is_vertical(&self) -> bool {
        (self.angle == 0.0) | (self.lateral == 0.0)
    }

    #[inline]
    fn range(&self) -> f64 {
        (self.lateral * self.lateral + self.along * self.along + self.depth * self.depth).sqrt()
    }

    #[inline]
    pub fn ranges(&self) -> Ranges {
        let nominal = NOMINAL_RANGE * self.travel;
        Ranges { nominal, excess: self.range() - nominal }
    }

    #[inline]
    pub fn margins(&self, sense: f64, before: Ranges) -> Margins {
        let (range, ranges) = (self.range(), self.ranges());
        let step = SPEED_SPREAD * (ranges.nominal - before.nominal).abs() + 0.002 * range + 3.0;
        // The sine by its Taylor series, good to half a per cent. The margin for refraction is far wider.
        let squared = self.angle * self.angle;
        let sine = self.angle * (1.0 - squared * (1.0 / 6.0 - squared * (1.0 / 120.0)));
        Margins {
            range: SPEED_SPREAD * range + LEVER_ARMS - ranges.excess.abs(),
            step: step - (ranges.excess - before.excess).abs(),
            angle: 0.15 * range + LEVER_ARMS - (self.lateral - sense * range * sine).abs(),
        }
    }
}
