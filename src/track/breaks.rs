//! Where a line through a track's fixes ends: at a pause, at a jump, and at the antimeridian.
//!
//! A jump is judged by the steps before it and not by a top speed. So an aircraft's track holds together,
//! and survey lines without times are still kept apart.

use super::limits::{JUMP_FACTOR, LEAST_STEP, LONGEST_PAUSE, LONGEST_STEP, SLACK};
use crate::geo::Position;
use crate::model::Time;

/// How a line gets from the fix before to the next.
pub enum Leg {
    /// It does not. A new line starts at this fix.
    Break,
    /// The vessel has not moved.
    Still,
    Straight,
    /// The line ends on the antimeridian at the first position, and a new one starts at the second.
    Antimeridian(Position, Position),
}

pub struct Breaks {
    /// The last position that the vessel moved to, and the last time that a fix gave.
    position: Option<Position>,
    time: Option<Time>,
    /// The last two steps, in metres.
    steps: [f64; 2],
}

impl Default for Breaks {
    fn default() -> Self {
        Self { position: None, time: None, steps: [f64::INFINITY; 2] }
    }
}

impl Breaks {
    /// Takes the next fix.
    #[inline]
    pub fn leg_to(&mut self, time: Option<Time>, position: Position) -> Leg {
        let pause = time.zip(self.time).map_or(0.0, |(now, then)| now.seconds_since(then).abs());
        self.time = time.or(self.time);
        let Some(last) = self.position.replace(position) else { return Leg::Break };
        let step = last.rough_distance(position);
        let longest = (JUMP_FACTOR * self.steps[0].min(self.steps[1])).clamp(SLACK, LONGEST_STEP);
        if step >= LEAST_STEP {
            self.steps = [self.steps[1], step];
        }
        if pause > LONGEST_PAUSE || step > longest {
            Leg::Break
        } else if let Some((near_side, far_side)) = last.antimeridian_crossing(position) {
            Leg::Antimeridian(near_side, far_side)
        } else if step < LEAST_STEP {
            // The next step is measured from the old position, so that a slow drift adds up.
            self.position = Some(last);
            Leg::Still
        } else {
            Leg::Straight
        }
    }
}
