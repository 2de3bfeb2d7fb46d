//! How far and how fast a vessel goes between fixes. docs/findings.md gives the same numbers.

/// Metres a second: about 60 knots.
pub const TOP_SPEED: f64 = 30.0;
/// Metres by which any fix may be off: antenna offsets, coarse clocks, early satellite navigation.
pub const SLACK: f64 = 5_000.0;
/// Metres from the vessel to what it tows, such as a tailbuoy at the end of a streamer.
pub const TOWED: f64 = 25_000.0;
/// Metres: the longest step that a line is drawn along, and the reach of a fix that has no time.
pub const LONGEST_STEP: f64 = 300_000.0;
/// A step longer than `SLACK` is a jump if it is this many times one of the two steps before it.
pub const JUMP_FACTOR: f64 = 20.0;
/// Seconds without a fix after which nobody knows where the vessel went.
pub const LONGEST_PAUSE: f64 = 12.0 * 3600.0;
/// Seconds: fixes further apart are of different cruises.
pub const SEASON: f64 = 90.0 * 86_400.0;
/// Metres: a vessel that has moved less lies still, and no line is drawn more finely.
pub const LEAST_STEP: f64 = 1.0;
