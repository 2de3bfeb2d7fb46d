//! Positions and headings from navigation frames.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::frame::{self, XseFrame, get, is_within};
use crate::format::navigation::{HeadingSource, HeldRecord, Observation};
use crate::format::{Fault, plausible};
use crate::geo::{Position, PositionAndGrid};
use crate::model::Status;

const POINT: u32 = 2;
const ACCURACY: u32 = 3;
const OVER_GROUND: u32 = 4;
const THROUGH_WATER: u32 = 5;
const HEADING: u32 = 11;
const TOO_SHORT: Fault = "a group is shorter than its layout";

/// Notes in `held` what a navigation frame says.
pub fn observe(frame: XseFrame<'_>, held: &mut HeldRecord) -> Result<(), Fault> {
    if frame.id() != frame::NAVIGATION {
        return Ok(());
    }
    let (mut seen, mut invalid) = (Observation { source: frame.source(), ..Observation::default() }, false);
    for group in frame.groups() {
        let (source, offset) = match group.id {
            POINT => {
                let (position, grid) = point(group.payload)?;
                (seen.position, seen.grid) = (position.or(seen.position), grid.or(seen.grid));
                continue;
            }
            ACCURACY => {
                // The quality is two bytes or four, and thirteen more follow it.
                let quality = &group.payload[..group.payload.len().saturating_sub(13)];
                invalid = matches!(quality, [0, 0] | [0, 0, 0, 0]);
                continue;
            }
            HEADING => (HeadingSource::Compass, 0),
            THROUGH_WATER => (HeadingSource::ThroughWater, 8),
            OVER_GROUND => (HeadingSource::CourseOverGround, 8),
            _ => continue,
        };
        seen.headings[source as usize] = heading(get(group.payload, offset).ok_or(TOO_SHORT)?)?;
    }
    if invalid && (seen.position.is_some() || seen.grid.is_some()) {
        held.status = held.status.max(Status::Rejected);
    }
    held.observation = Some(seen);
    Ok(())
}

/// Radians as degrees from 0 to 360.
pub fn heading(radians: f64) -> Result<Option<f64>, Fault> {
    if !is_within(radians, -TAU, 2.0 * TAU) {
        return Err("its heading is not an angle");
    }
    Ok((!radians.is_nan()).then(|| radians.to_degrees().rem_euclid(360.0)))
}

/// The position at these radians, unless they are "not available" or zero.
pub fn position(lon: f64, lat: f64) -> Result<Option<Position>, Fault> {
    if !is_within(lon, -TAU, TAU) || !is_within(lat, -FRAC_PI_2, FRAC_PI_2) {
        return Err("its position is not on the earth");
    }
    Ok(plausible::position(lon.to_degrees(), lat.to_degrees()).unwrap_or_default())
}

/// A geodetic point item: radians if it names WGS84, and otherwise metres on some grid.
pub fn point(payload: &[u8]) -> Result<PositionAndGrid, Fault> {
    let (description, rest) = frame::string(payload).ok_or(TOO_SHORT)?;
    let (x, y): (f64, f64) = get(rest, 0).zip(get(rest, 8)).ok_or(TOO_SHORT)?;
    let letters = description.iter().filter(|byte| byte.is_ascii_alphanumeric());
    if letters.map(u8::to_ascii_uppercase).eq(*b"WGS84") {
        return Ok((position(x, y)?, None));
    }
    if is_within(x, 0.0, 0.0) && is_within(y, 0.0, 0.0) {
        return Ok((None, None));
    }
    if x.abs() <= TAU && y.abs() <= FRAC_PI_2 {
        return Err("its position is in radians, but its datum is not named WGS84");
    }
    Ok((None, plausible::grid(x, y)?))
}
