//! What every decoder gives: entries, with their soundings and profile levels.

use serde::Serialize;

use super::Time;
use crate::field::Fields;
use crate::geo::{Grid, Position};

/// Whether a value can be used as it stands. The order is that of rising doubt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Nothing speaks against it.
    #[default]
    Good,
    /// Sound, but taken to calibrate the instrument and not to survey.
    Calibration,
    /// The instrument or an editor marked it bad.
    Rejected,
    /// It cannot be vouched for: damage touched it, or it contradicts its neighbours.
    Suspect,
}

impl Status {
    /// The word used in every output.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// What an entry is to the catalog and the track.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Counted by kind and dumped, but given no catalog row: a header card, a motion sample.
    #[default]
    Detail,
    /// A catalog row that is not a point of the track, such as a ping's travel times.
    Row,
    /// A catalog row and a point of the vessel's track: a fix, ping, event or shot.
    Fix,
    /// A catalog row and a point that no line joins to the next: a cast or station.
    Station,
    /// A catalog row and a point of a line as planned, standing in for a track that was not recorded.
    Waypoint,
}

/// One decoded record, record combination, frame, event or station.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    /// The format's own word for it: `ERGNMESS`, `E1000`, `multibeam`.
    pub kind: &'static str,
    /// Where it starts in its stream.
    pub offset: u64,
    pub role: Role,
    pub status: Status,
    pub time: Option<Time>,
    pub position: Option<Position>,
    /// The file's own grid coordinates, whether or not they could be placed.
    pub grid: Option<Grid>,
    /// Degrees from true north.
    pub heading: Option<f64>,
    /// Water depth in metres, positive down.
    pub depth: Option<f64>,
    /// The number of the ping, shot or profile: the file's own, or else counted from 1.
    pub number: Option<u64>,
    /// Filled only when [`Wants::soundings`] is set.
    pub soundings: Vec<Sounding>,
    /// Filled only when [`Wants::levels`] is set.
    pub levels: Vec<Level>,
    /// Filled only when [`Wants::fields`] is set. An entry that only sums up records that were
    /// given already has none, and is not dumped.
    pub fields: Option<Fields>,
}

impl Entry {
    /// Marks it suspect, with all that it holds.
    pub fn doubt(&mut self) {
        self.status = Status::Suspect;
        self.soundings.iter_mut().for_each(|sounding| sounding.status = Status::Suspect);
        self.levels.iter_mut().for_each(|level| level.status = Status::Suspect);
    }
}

/// One beam or sample of a ping. Its status is never better than its entry's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sounding {
    pub beam: u32,
    pub status: Status,
    pub position: Option<Position>,
    pub grid: Option<Grid>,
    /// Metres, positive down.
    pub depth: Option<f64>,
    /// Metres to starboard.
    pub across: Option<f64>,
    /// Metres ahead.
    pub along: Option<f64>,
    /// Slant range in metres, and angle in degrees, from a sonar that records those.
    pub range: Option<f64>,
    pub angle: Option<f64>,
    /// The sonar's own quality code.
    pub quality: Option<u8>,
    /// The depth was worked out here from travel time and angle, not recorded.
    pub computed: bool,
}

/// One level of a profile through the water. Its status is never better than its entry's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Level {
    pub status: Status,
    /// Metres, positive down.
    pub depth: Option<f64>,
    /// Degrees Celsius.
    pub temperature: Option<f64>,
    /// Parts per thousand.
    pub salinity: Option<f64>,
    /// mS/cm, which is mmho/cm.
    pub conductivity: Option<f64>,
    /// Metres a second.
    pub sound_speed: Option<f64>,
    /// The file gives it as interpolated, not observed.
    pub interpolated: bool,
}

/// The costly parts of an entry that someone will use. Statuses and findings never depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Wants {
    pub fields: bool,
    pub soundings: bool,
    pub levels: bool,
}
