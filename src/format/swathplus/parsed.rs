//! A parsed ping (`.sxi`): ranges and angles from one transducer, with nothing applied.

use super::layouts::{degrees, get};

use crate::format::Fault;
use crate::model::{Sounding, Status};

/// Metres a second.
pub const SOUND_SPEEDS: std::ops::RangeInclusive<f64> = 1300.0..=1800.0;

pub const PARSED_HEADER: usize = 35;
pub const PARSED_SAMPLE: usize = 7;

pub struct ParsedPing<'a> {
    pub channel: u8,
    pub number: u32,
    pub frequency: f64,
    period: f64,
    pub sound_speed: f64,
    options: u8,
    samples: &'a [[u8; PARSED_SAMPLE]],
}

impl<'a> ParsedPing<'a> {
    pub fn of(payload: &'a [u8]) -> Option<Self> {
        let (samples, count) = (payload.get(PARSED_HEADER..)?.as_chunks().0, get::<u16>(payload, 21)?);
        Some(Self {
            channel: get(payload, 8)?,
            number: get(payload, 9)?,
            frequency: get::<f32>(payload, 13)?.into(),
            period: get::<f32>(payload, 17)?.into(),
            sound_speed: get::<f32>(payload, 23)?.into(),
            options: get(payload, 29)?,
            samples: &samples[..samples.len().min(count.into())],
        })
    }

    /// The specification says that sample numbers rise. Nothing else in the samples can be tested.
    pub fn check(&self) -> Result<(), Fault> {
        if !(1e-8..1e-2).contains(&self.period) || !SOUND_SPEEDS.contains(&self.sound_speed) {
            return Err("its sample period or sound speed is that of no sonar");
        }
        let numbers = self.samples.iter().map(|&[low, high, ..]| u16::from_le_bytes([low, high]));
        numbers.is_sorted_by(|one, next| one < next).then_some(()).ok_or("its sample numbers do not rise")
    }

    /// A quality of 0 is the worst in the merged and phase measures, and the only good one among
    /// filter flags.
    fn status(&self, quality: u8) -> Status {
        match (self.options & 7, quality) {
            (0 | 1, 0) | (2, 1..) => Status::Rejected,
            (0..=2, _) => Status::Good,
            _ => Status::Suspect,
        }
    }

    /// Each sample's range and angle, as recorded.
    pub fn soundings(&self) -> impl Iterator<Item = Sounding> {
        self.samples.iter().map(|&[low, high, angle_low, angle_high, _, _, quality]| {
            let number = u16::from_le_bytes([low, high]);
            Sounding {
                beam: number.into(),
                status: self.status(quality),
                range: Some(f64::from(number) * self.period * self.sound_speed / 2.0)
                    .filter(|range| range.is_finite()),
                angle: Some(degrees(i16::from_le_bytes([angle_low, angle_high]).into())),
                quality: Some(quality),
                ..Sounding::default()
            }
        })
    }
}
