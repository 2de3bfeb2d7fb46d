//! The quantities that navigation records give, and how each is interpolated.

use crate::geo::{Grid, Position, wrap};

/// What one navigation record says.
#[derive(Clone, Copy, Default)]
pub struct Observation {
    /// The sensor or port that it came from.
    pub source: u32,
    pub position: Option<Position>,
    pub grid: Option<Grid>,
    /// Degrees, in the order of [`HeadingSource`].
    pub headings: [Option<f64>; 3],
    pub attitude: Option<Attitude>,
}

/// Where a heading comes from, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
pub enum HeadingSource {
    #[strum(to_string = "heading")]
    Compass,
    #[strum(to_string = "motion through water")]
    ThroughWater,
    /// It differs from the heading by the vessel's drift.
    #[strum(to_string = "course over ground")]
    CourseOverGround,
}

#[derive(Clone, Copy, Debug)]
pub struct Heading(pub f64);

#[derive(Clone, Copy, Debug, Default)]
pub struct Attitude {
    /// Degrees, starboard down.
    pub roll: f64,
    /// Degrees, bow up.
    pub pitch: f64,
    /// Metres, positive down.
    pub height: f64,
}

/// How far a quantity may leave a steady rate of change, in metres or degrees.
pub struct Tolerances {
    /// The scatter from one reading to the next, with no manoeuvre.
    pub noise: f64,
    /// The acceleration in the hardest manoeuvre, per second squared.
    pub acceleration: f64,
    /// An error too small to move a sounding.
    pub negligible: f64,
}

/// A quantity that can be interpolated between two readings.
pub trait Interpolated: Copy {
    const TOLERANCES: Tolerances;

    /// The value `fraction` of the way to `other`.
    fn towards(self, other: Self, fraction: f64) -> Self;

    fn apart(self, other: Self) -> f64;
}

fn between(from: f64, to: f64, fraction: f64) -> f64 {
    from + (to - from) * fraction
}

impl Interpolated for Position {
    const TOLERANCES: Tolerances = Tolerances { noise: 20.0, acceleration: 1.0, negligible: 1.0 };

    fn towards(self, other: Self, fraction: f64) -> Self {
        let lon = self.lon + wrap(other.lon - self.lon) * fraction;
        Self::new(lon, between(self.lat, other.lat, fraction)).unwrap_or(self)
    }

    fn apart(self, other: Self) -> f64 {
        self.rough_distance(other)
    }
}

impl Interpolated for Grid {
    const TOLERANCES: Tolerances = Position::TOLERANCES;

    fn towards(self, other: Self, fraction: f64) -> Self {
        let easting = between(self.easting, other.easting, fraction);
        Self { easting, northing: between(self.northing, other.northing, fraction) }
    }

    fn apart(self, other: Self) -> f64 {
        (other.easting - self.easting).hypot(other.northing - self.northing)
    }
}

impl Interpolated for Heading {
    const TOLERANCES: Tolerances = Tolerances { noise: 10.0, acceleration: 20.0, negligible: 0.02 };

    fn towards(self, other: Self, fraction: f64) -> Self {
        Self((self.0 + wrap(other.0 - self.0) * fraction).rem_euclid(360.0))
    }

    fn apart(self, other: Self) -> f64 {
        wrap(other.0 - self.0).abs()
    }
}

impl Interpolated for Attitude {
    const TOLERANCES: Tolerances = Tolerances { noise: 20.0, acceleration: 60.0, negligible: 0.05 };

    fn towards(self, other: Self, fraction: f64) -> Self {
        Self {
            roll: between(self.roll, other.roll, fraction),
            pitch: between(self.pitch, other.pitch, fraction),
            height: between(self.height, other.height, fraction),
        }
    }

    fn apart(self, other: Self) -> f64 {
        let (roll, pitch) = (other.roll - self.roll, other.pitch - self.pitch);
        roll.abs().max(pitch.abs()).max((other.height - self.height).abs())
    }
}
