//! The vessel's position, heading and attitude through time, from all its sensors.

use strum::VariantArray;

use super::backlog::HeldRecord;
use super::readings::{Attitude, Heading, HeadingSource};
use super::series::{Estimate, TimeSeries};
use crate::geo::{Grid, Position};
use crate::model::Status;

#[derive(Default)]
pub struct VesselMotion {
    pub positions: TimeSeries<Position>,
    pub grids: TimeSeries<Grid>,
    headings: [TimeSeries<Heading>; 3],
    pub attitudes: TimeSeries<Attitude>,
}

impl VesselMotion {
    /// Notes that navigation may have been lost here.
    pub fn interrupt(&mut self) {
        self.positions.interrupt();
        self.grids.interrupt();
        self.headings.iter_mut().for_each(TimeSeries::interrupt);
        self.attitudes.interrupt();
    }

    /// Takes a record's navigation, and gives the serials of the records that it shows to be wild.
    pub fn observe(&mut self, held: &HeldRecord) -> Vec<u64> {
        let mut wild = Vec::new();
        match (held.status, &held.observation, held.time) {
            (Status::Suspect, ..) => self.interrupt(),
            (Status::Good, Some(seen), Some(time)) => {
                let (serial, source) = (held.serial, seen.source);
                self.positions.insert(time, seen.position, serial, source, &mut wild);
                self.grids.insert(time, seen.grid, serial, source, &mut wild);
                self.attitudes.insert(time, seen.attitude, serial, source, &mut wild);
                let [compass, water, ground] = seen.headings.map(|heading| heading.map(Heading));
                self.headings[0].insert(time, compass, serial, source, &mut wild);
                self.headings[1].insert(time, water, serial, source, &mut wild);
                // The course of a vessel that lies still is anything at all, and no sign of damage.
                self.headings[2].insert(time, ground, serial, source, &mut Vec::new());
            }
            _ => {}
        }
        wild
    }

    /// Whether all the navigation that bears on a record has been read.
    pub fn is_settled(&self, held: &HeldRecord) -> bool {
        let waits = held.needs_placing || held.observation.is_some();
        let Some(time) = held.time.filter(|_| waits) else { return true };
        let placed = match self.positions.is_empty() {
            true => self.grids.is_settled(time, held.serial),
            false => self.positions.is_settled(time, held.serial),
        };
        let heading = self.headings.iter().find(|series| !series.is_empty());
        placed
            && heading.is_none_or(|series| series.is_settled(time, held.serial))
            && (self.attitudes.is_empty() || self.attitudes.is_settled(time, held.serial))
    }

    /// The heading from the best source that was at work around a record's time. A worse source never
    /// fills a short gap in a better one, because the swath would swing.
    pub fn heading_at(&self, held: &HeldRecord) -> Option<(Estimate<Heading>, HeadingSource)> {
        let time = held.time?;
        let mut sources = self.headings.iter().zip(HeadingSource::VARIANTS);
        let (series, &source) = sources.find(|(series, _)| series.is_near(time, held.serial))?;
        Some((series.at(time, held.serial)?, source))
    }
}
