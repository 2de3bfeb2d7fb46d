//! The navigation in a file: parsed blocks, and the sensors' own strings.

use super::blocks::{self, SENSOR_PORTS, SwathBlock};
use super::layouts::get;
use super::nmea::Port;
use crate::format::navigation::{Attitude, Observation};
use crate::format::{Fault, plausible};

#[derive(Default)]
pub struct Sensors {
    ports: [Port; SENSOR_PORTS.len()],
}

impl Sensors {
    pub fn interrupt(&mut self) {
        self.ports.iter_mut().for_each(Port::interrupt);
    }

    /// The navigation in a whole block, if it has any.
    pub fn observe(&mut self, block: SwathBlock<'_>) -> Result<Option<Observation>, Fault> {
        let mut seen =
            Observation { source: get::<u8>(block.payload, 8).unwrap_or(0).into(), ..Observation::default() };
        let double = |place: usize| get(block.payload, 9 + 8 * place).unwrap_or(f64::NAN);
        let single = |place: usize| get::<f32>(block.payload, 9 + 4 * place).map_or(f64::NAN, f64::from);
        match block.id {
            blocks::POSITION | blocks::POSITION_AND_ALTITUDE => {
                seen.position = plausible::position(double(1), double(0))?;
            }
            blocks::GRID_POSITION => seen.grid = plausible::grid(double(0), double(1))?,
            blocks::ATTITUDE => {
                let (roll, pitch, height) = (single(0), single(1), single(3));
                if !(roll.abs() <= 180.0 && pitch.abs() <= 90.0 && height.abs() <= 1e4) {
                    return Err("its roll, pitch or height is that of no vessel");
                }
                seen.attitude = Some(Attitude { roll, pitch, height });
                seen.headings[0] = Some(heading(single(2))?);
            }
            id => {
                let Some(port) = SENSOR_PORTS.iter().position(|&port| port == id) else { return Ok(None) };
                let readings = self.ports[port].read(block.payload.get(8..).unwrap_or_default());
                readings.fault.map_or(Ok(()), Err)?;
                (seen.source, seen.position, seen.headings[0]) = (id, readings.position, readings.heading);
            }
        }
        Ok(Some(seen)
            .filter(|seen| seen.position.is_some() || seen.grid.is_some() || seen.headings[0].is_some()))
    }
}

pub fn heading(degrees: f64) -> Result<f64, Fault> {
    (degrees.abs() <= 720.0).then(|| degrees.rem_euclid(360.0)).ok_or("its heading is not an angle")
}
