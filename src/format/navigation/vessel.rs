//! The vessel's position, heading and attitude through time, from all its sensors.

use super::backlog::HeldRecord;
use super::readings::{Attitude, Heading, HeadingSource, Interpolated};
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
        fn add<T: Interpolated>(
            series: &mut TimeSeries<T>,
            value: Option<T>,
            held: &HeldRecord,
            wild: &mut Vec<u64>,
        ) {
            if let (Some(value), Some(time), Some(seen)) = (value, held.time, &held.observation) {
                series.insert(time, value, held.serial, seen.source, wild);
            }
        }
        let mut wild = Vec::new();
        match (held.status, &held.observation) {
            (Status::Suspect, _) => self.interrupt(),
            (Status::Good, Some(seen)) => {
                add(&mut self.positions, seen.position, held, &mut wild);
                add(&mut self.grids, seen.grid, held, &mut wild);
                add(&mut self.attitudes, seen.attitude, held, &mut wild);
                let [compass, water, ground] = seen.headings.map(|heading| heading.map(Heading));
                add(&mut self.headings[0], compass, held, &mut wild);
                add(&mut self.headings[1], water, held, &mut wild);
                // The course of a vessel that lies still is anything at all, and no sign of damage.
                add(&mut self.headings[2], ground, held, &mut Vec::new());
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
        let mut sources = self.headings.iter().zip(HeadingSource::ALL);
        let (series, source) = sources.find(|(series, _)| series.is_near(time, held.serial))?;
        Some((series.at(time, held.serial)?, source))
    }
}
