//! Where the vessel was, and how it lay, at the time of a ping.

use super::readings::{Heading, Reading};
use super::series::{Estimate, Sample, Series};
use super::tally::Tally;
use super::{Attitude, HeadingSource, Held, Topic};
use crate::format::Context;
use crate::geo::{Crs, Grid, Position};
use crate::model::{Entry, FindingKind, Output, Role, Span, Status, Time};

/// Seconds after a ping for which fixes are left out of the track. Pings are logged late, so a
/// track through both would double back.
const PINGING: f64 = 60.0;

const UNPLACED: Topic = Topic::note(
    FindingKind::NotPlaced,
    "ping",
    "no fix on one side, or the fixes are more than five minutes apart; given without a position",
);
const UNCERTAIN: Topic = Topic::note(
    FindingKind::UncertainNavigation,
    "ping",
    "the navigation jumps, or some is missing during a manoeuvre; marked suspect",
);
const NO_HEADING: Topic = Topic::note(
    FindingKind::HeadingMissing,
    "ping",
    "no heading on one side; the soundings are given without positions",
);
const COURSE_USED: Topic = Topic::note(
    FindingKind::HeadingMissing,
    "ping",
    "no heading is recorded; the course over ground stands in for it",
);
const NO_CRS: Topic = Topic::note(
    FindingKind::NotPlaced,
    "record",
    "the file does not name the projection of its eastings and northings; \
     give it with --crs (such as EPSG:32632 or UTM32N) or in a .prj file beside the source",
);
const BAD_PRJ: Topic = Topic::note(
    FindingKind::NotPlaced,
    "record",
    "the .prj file beside the source names no projection that can be used; \
     give it with --crs (such as EPSG:32632 or UTM32N)",
);

const OFF_THE_GRID: Topic = Topic::note(
    FindingKind::NotPlaced,
    "record",
    "the easting and northing lie outside the projection; check --crs",
);

pub struct Track {
    positions: Series<Position>,
    grids: Series<Grid>,
    headings: [Series<Heading>; 3],
    attitudes: Series<Attitude>,
    pub crs: Option<Crs>,
    has_prj: bool,
    /// The first record that was placed through `crs`.
    first_projected: Option<Span>,
    last_ping: Option<Time>,
    pub tally: Tally,
}

impl Track {
    pub(super) fn new(context: &Context<'_>) -> Self {
        Self {
            positions: Series::default(),
            grids: Series::default(),
            headings: Default::default(),
            attitudes: Series::default(),
            crs: context.supplied.crs.clone().or_else(|| Crs::from_prj(context.prj?)),
            has_prj: context.prj.is_some(),
            first_projected: None,
            last_ping: None,
            tally: Tally::default(),
        }
    }

    pub(super) fn finish(self, out: &mut dyn Output) {
        if let Some(caveat) = self
            .crs
            .zip(self.first_projected)
            .and_then(|(crs, span)| Some(FindingKind::NoDatumShift.at(span, crs.caveat()?)))
        {
            out.finding(caveat);
        }
        self.tally.report(out);
    }

    /// Notes that navigation may have been lost here.
    pub fn interrupt(&mut self) {
        self.positions.interrupt();
        self.grids.interrupt();
        self.headings.iter_mut().for_each(Series::interrupt);
        self.attitudes.interrupt();
    }

    /// Takes a record's navigation, and gives the serials of the records that it shows to be wild.
    pub(super) fn observe(&mut self, held: &Held) -> Vec<u64> {
        fn add<T: Reading>(series: &mut Series<T>, value: Option<T>, held: &Held, wild: &mut Vec<u64>) {
            if let (Some(value), Some(time), Some(seen)) = (value, held.time, &held.observation) {
                series.insert(Sample { time, value, serial: held.serial }, seen.source, wild);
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
    pub(super) fn is_settled(&self, held: &Held) -> bool {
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

    /// The entry of any record, with what its own navigation says.
    pub(super) fn begin_entry(&mut self, held: &Held) -> Entry {
        let mut entry =
            Entry { offset: held.span.offset, time: held.time, status: held.status, ..Entry::default() };
        let Some(seen) = &held.observation else { return entry };
        entry.heading = seen.headings[0].or(seen.headings[1]);
        entry.position = seen.position;
        // A position on the grid is often a second copy of one in degrees.
        let copy = || held.time.is_some_and(|time| self.positions.is_near(time, held.serial));
        if let Some(grid) = seen.grid.filter(|_| !copy()) {
            self.place_on_grid(grid, held, &mut entry);
        }
        let pinging =
            held.time.zip(self.last_ping).is_some_and(|(now, ping)| now.seconds_since(ping).abs() < PINGING);
        if !pinging && (entry.position.is_some() || entry.grid.is_some()) {
            entry.role = Role::Fix;
            entry.heading = entry.heading.or_else(|| Some(self.heading_at(held)?.0.value.0));
        }
        entry
    }

    /// Gives an entry its grid coordinates, and its position if the projection is known.
    pub fn place_on_grid(&mut self, grid: Grid, held: &Held, entry: &mut Entry) {
        entry.grid = Some(grid);
        match &self.crs {
            Some(crs) => {
                entry.position = crs.to_wgs84(grid);
                self.first_projected.get_or_insert(held.span);
                if entry.position.is_none() {
                    self.tally.count(&OFF_THE_GRID, held.span);
                }
            }
            None => self.tally.count(if self.has_prj { &BAD_PRJ } else { &NO_CRS }, held.span),
        }
    }

    /// Makes a ping a point of the track, in the place of the fixes around it.
    pub fn join(&mut self, entry: &mut Entry) {
        if entry.position.is_some() || entry.grid.is_some() {
            entry.role = Role::Fix;
            self.last_ping = entry.time.filter(|_| entry.status == Status::Good).or(self.last_ping);
        }
    }

    /// Gives a ping its interpolated position and heading.
    pub fn place(&mut self, held: &Held, entry: &mut Entry) {
        self.locate(held, entry);
        entry.heading = self.heading_at(held).map(|(heading, _)| heading.value.0);
    }

    /// As `place`, for a ping whose soundings depend on the heading. It tells where that is from.
    pub fn place_swath(&mut self, held: &Held, entry: &mut Entry) -> Option<HeadingSource> {
        self.locate(held, entry);
        let Some((heading, source)) = self.heading_at(held) else {
            if entry.position.is_some() {
                self.tally.count(&NO_HEADING, held.span);
            }
            return None;
        };
        if source == HeadingSource::CourseOverGround {
            self.tally.count(&COURSE_USED, held.span);
        }
        entry.heading = Some(self.accept(heading, held, entry).0);
        Some(source)
    }

    fn locate(&mut self, held: &Held, entry: &mut Entry) {
        entry.role = Role::Row;
        if let Some(position) = held.time.and_then(|time| self.positions.at(time, held.serial)) {
            entry.position = Some(self.accept(position, held, entry));
        } else if let Some(grid) = held.time.and_then(|time| self.grids.at(time, held.serial)) {
            let grid = self.accept(grid, held, entry);
            self.place_on_grid(grid, held, entry);
        } else {
            self.tally.count(&UNPLACED, held.span);
            // Far from any fix, the pings' times are all the track there is, and are screened as such.
            let near =
                |time| self.positions.is_near(time, held.serial) || self.grids.is_near(time, held.serial);
            if !held.time.is_some_and(near) {
                entry.role = Role::Fix;
            }
        }
    }

    pub fn attitude(&mut self, held: &Held, entry: &mut Entry) -> Option<Attitude> {
        let attitude = self.attitudes.at(held.time?, held.serial)?;
        Some(self.accept(attitude, held, entry))
    }

    /// A worse source never fills a short gap in a better one: the swath would swing.
    fn heading_at(&self, held: &Held) -> Option<(Estimate<Heading>, HeadingSource)> {
        let time = held.time?;
        let mut sources = self.headings.iter().zip(HeadingSource::ALL);
        let (series, source) = sources.find(|(series, _)| series.is_near(time, held.serial))?;
        Some((series.at(time, held.serial)?, source))
    }

    fn accept<T>(&mut self, estimate: Estimate<T>, held: &Held, entry: &mut Entry) -> T {
        if !estimate.sure && entry.status != Status::Suspect {
            entry.status = Status::Suspect;
            self.tally.count(&UNCERTAIN, held.span);
        }
        estimate.value
    }
}
