//! Where a transducer sits and points, which parsed files do not record.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::format::navigation::Attitude;
use crate::model::Sounding;

/// One transducer, given as `CHANNEL:AZIMUTH,ELEVATION[,FORWARD,STARBOARD,DOWN]`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mounting {
    pub channel: u8,
    /// Degrees clockwise from the bow.
    azimuth: f64,
    /// Degrees above the horizontal.
    elevation: f64,
    /// Metres forward, to starboard and down from the point that the navigation describes.
    lever_arm: [f64; 3],
}

impl FromStr for Mounting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let form = "expected CHANNEL:AZIMUTH,ELEVATION[,FORWARD,STARBOARD,DOWN], such as 1:-90,-30";
        let (channel, numbers) = text.split_once(':').ok_or(form)?;
        let channel = channel.trim().parse().map_err(|_| form)?;
        let finite = |number: &str| number.trim().parse().ok().filter(|number: &f64| number.is_finite());
        let numbers: Vec<_> = numbers.split(',').map(finite).collect::<Option<_>>().ok_or(form)?;
        let (azimuth, elevation, lever_arm) = match numbers[..] {
            [azimuth, elevation] => (azimuth, elevation, [0.0; 3]),
            [azimuth, elevation, forward, starboard, down] => {
                (azimuth, elevation, [forward, starboard, down])
            }
            _ => return Err(form),
        };
        if azimuth.abs() > 360.0 || elevation.abs() > 90.0 {
            return Err(
                "the azimuth must be within 360 degrees of the bow, and the elevation within 90 of level",
            );
        }
        Ok(Self { channel, azimuth, elevation, lever_arm })
    }
}

impl Mounting {
    /// Adds the depth and the offsets to a range and angle, along a straight ray. A ping's own sound
    /// speed is often a default, so both are corrected by the `ratio` of the measured speed to that.
    pub fn reduce(&self, sounding: &mut Sounding, ratio: f64, attitude: Attitude) {
        let Some((range, angle)) = sounding.range.zip(sounding.angle) else { return };
        let corrected = (angle.to_radians().sin() * ratio).asin();
        // The transducer sees only what is in front of it.
        if angle.abs() <= 90.0 && corrected.is_finite() {
            let [along, across, down] = self.locate(range * ratio, corrected, attitude);
            (sounding.along, sounding.across) = (Some(along), Some(across));
            (sounding.depth, sounding.computed) = (Some(down + attitude.height), true);
        }
    }

    /// Metres ahead, to starboard and down, on level axes, of an echo `range` metres away and
    /// `angle` radians above where the transducer points.
    fn locate(&self, range: f64, angle: f64, attitude: Attitude) -> [f64; 3] {
        let (up, level) = (self.elevation.to_radians() + angle).sin_cos();
        let (to_starboard, ahead) = self.azimuth.to_radians().sin_cos();
        let [forward, starboard, down] = self.lever_arm;
        let (x, y, z) =
            (forward + range * level * ahead, starboard + range * level * to_starboard, down - range * up);
        // Euler angles: roll is about the vessel's own axis, so it is undone before pitch.
        let (sin_roll, cos_roll) = attitude.roll.to_radians().sin_cos();
        let (sin_pitch, cos_pitch) = attitude.pitch.to_radians().sin_cos();
        let (y, z) = (y * cos_roll - z * sin_roll, y * sin_roll + z * cos_roll);
        [x * cos_pitch + z * sin_pitch, y, z * cos_pitch - x * sin_pitch]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn centimetres(mounting: &str, roll: f64, pitch: f64) -> [f64; 3] {
        let mounting: Mounting = mounting.parse().unwrap();
        let attitude = Attitude { roll, pitch, height: 0.0 };
        mounting.locate(100.0, 0.0, attitude).map(|metres| (metres * 100.0).round())
    }

    #[test]
    fn roll_pitch_and_lever_arms_turn_the_right_way() {
        assert_eq!(centimetres("1:-90,-30,2,-1,0.5", 0.0, 0.0), [200.0, -8760.0, 5050.0]);
        // Starboard down by 15 degrees steepens a starboard beam from 30 to 45.
        assert_eq!(centimetres("2:90,-30", 15.0, 0.0), [0.0, 7071.0, 7071.0]);
        // Bow up by 30 degrees throws a downward beam ahead.
        assert_eq!(centimetres("3:0,-90", 0.0, 30.0), [5000.0, 0.0, 8660.0]);
    }

    #[test]
    fn refuses_what_is_not_a_mounting() {
        for text in ["", "1", "1:-90", "x:1,2", "1:1,2,3", "1:nan,0", "1:90,-130"] {
            assert!(text.parse::<Mounting>().is_err(), "{text}");
        }
    }
}
