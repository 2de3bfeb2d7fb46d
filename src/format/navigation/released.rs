//! A record whose navigation has been read, and the ways to give its entry a place.

use super::backlog::HeldRecord;
use super::readings::{Attitude, HeadingSource};
use super::series::Estimate;
use super::vessel::VesselMotion;
use crate::format::{Context, Counted, Notes};
use crate::geo::{Crs, Grid, LocalFrame};
use crate::model::{Description, Entry, FindingKind, Output, Role, Sounding, Span, Status, Time, Wants};

const MOST_OF_A_KEY: usize = 64;
const LONGEST_ATTRIBUTE: usize = 1024;
/// Seconds after a ping for which fixes are left out of the track. Pings are logged late, so a
/// track through both would double back.
const PINGING: f64 = 60.0;

const UNPLACED: Counted = FindingKind::NotPlaced.counted(
    "ping",
    "no fix on one side, or the fixes are more than five minutes apart; given without a position",
);
const UNCERTAIN: Counted = FindingKind::UncertainNavigation
    .counted("ping", "the navigation jumps, or some is missing during a manoeuvre; marked suspect");
const NO_HEADING: Counted = FindingKind::HeadingMissing
    .counted("ping", "no heading on one side; the soundings are given without positions");
const COURSE_USED: Counted = FindingKind::HeadingMissing
    .counted("ping", "no heading is recorded; the course over ground stands in for it");
const NO_CRS: Counted = FindingKind::NotPlaced.counted(
    "record",
    "the file does not name the projection of its eastings and northings; \
     give it with --crs (such as EPSG:32632 or UTM32N) or in a .prj file beside the source",
);
const BAD_PRJ: Counted = FindingKind::NotPlaced.counted(
    "record",
    "the .prj file beside the source names no projection that can be used; \
     give it with --crs (such as EPSG:32632 or UTM32N)",
);
const OFF_THE_GRID: Counted = FindingKind::NotPlaced
    .counted("record", "the easting and northing lie outside the projection; check --crs");

/// What the records that have been released leave behind for the later ones, and for the file's end.
#[derive(Default)]
pub struct SurveyState {
    pub description: Description,
    pub crs: Option<Crs>,
    pub(super) notes: Notes,
    has_prj: bool,
    /// The first record that was placed through `crs`.
    first_projected: Option<Span>,
    last_ping: Option<Time>,
}

impl SurveyState {
    pub(super) fn new(context: &Context<'_>) -> Self {
        let crs = context.supplied.crs.clone().or_else(|| Crs::from_prj(context.prj?));
        Self { crs, has_prj: context.prj.is_some(), ..Self::default() }
    }

    /// Adds a searchable fact, within limits that keep a file's comments from crowding out the others.
    pub fn add_attribute(&mut self, key: &'static str, value: &str) {
        if self.description.attributes.iter().filter(|(known, _)| *known == key).count() < MOST_OF_A_KEY {
            self.description.add_attribute(key, &value[..value.floor_char_boundary(LONGEST_ATTRIBUTE)]);
        }
    }

    pub(super) fn finish(self, out: &mut dyn Output) -> Description {
        if let Some((span, caveat)) = self.first_projected.zip(self.crs.as_ref().and_then(Crs::caveat)) {
            out.finding(FindingKind::NoDatumShift.at(span, caveat));
        }
        self.notes.finish(out);
        self.description
    }
}

pub struct Released<'a> {
    pub held: &'a HeldRecord,
    pub bytes: &'a [u8],
    pub wants: Wants,
    /// It comes with its offset, time and status, and with what the record's own navigation says.
    pub entry: Entry,
    pub survey: &'a mut SurveyState,
    pub(super) motion: &'a VesselMotion,
}

impl<'a> Released<'a> {
    /// Gives a navigation record its own position, and makes it a fix unless pings make the track.
    pub(super) fn place_by_observation(&mut self) {
        let &HeldRecord { time, serial, observation: Some(ref seen), .. } = self.held else { return };
        (self.entry.position, self.entry.heading) = (seen.position, seen.headings[0].or(seen.headings[1]));
        // A position on the grid is often a second copy of one in degrees.
        let is_copy = || time.is_some_and(|time| self.motion.positions.is_near(time, serial));
        if let Some(grid) = seen.grid.filter(|_| !is_copy()) {
            self.place_on_grid(grid);
        }
        let since_ping = time.zip(self.survey.last_ping).map(|(now, ping)| now.seconds_since(ping).abs());
        if self.is_placed() && since_ping.is_none_or(|seconds| seconds >= PINGING) {
            self.entry.role = Role::Fix;
            self.entry.heading = self.entry.heading.or_else(|| self.heading());
        }
    }

    /// Counts this record towards a finding that is given once for the file.
    pub fn count(&mut self, counted: &'static Counted) {
        self.survey.notes.count(counted, self.held.span);
    }

    /// Gives the entry its grid coordinates, and its position if the projection is known.
    pub fn place_on_grid(&mut self, grid: Grid) {
        self.entry.grid = Some(grid);
        let Some(crs) = &self.survey.crs else {
            return self.count(if self.survey.has_prj { &BAD_PRJ } else { &NO_CRS });
        };
        self.entry.position = crs.to_wgs84(grid);
        self.survey.first_projected.get_or_insert(self.held.span);
        if self.entry.position.is_none() {
            self.count(&OFF_THE_GRID);
        }
    }

    /// Makes a ping a point of the track, instead of the fixes around it.
    pub fn join_track(&mut self) {
        if self.is_placed() {
            self.entry.role = Role::Fix;
            let time = self.entry.time.filter(|_| self.entry.status == Status::Good);
            self.survey.last_ping = time.or(self.survey.last_ping);
        }
    }

    /// Gives a ping its interpolated position and heading.
    pub fn place(&mut self) {
        self.interpolate_position();
        self.entry.heading = self.heading();
    }

    /// As `place`, for a ping whose soundings depend on the heading. It tells where the heading is from.
    pub fn place_swath(&mut self) -> Option<HeadingSource> {
        self.interpolate_position();
        let Some((heading, source)) = self.motion.heading_at(self.held) else {
            if self.entry.position.is_some() {
                self.count(&NO_HEADING);
            }
            return None;
        };
        if source == HeadingSource::CourseOverGround {
            self.count(&COURSE_USED);
        }
        self.entry.heading = Some(self.accept(heading).0);
        Some(source)
    }

    pub fn attitude(&mut self) -> Option<Attitude> {
        let attitude = self.motion.attitudes.at(self.held.time?, self.held.serial)?;
        Some(self.accept(attitude))
    }

    /// Gives a placed ping its soundings, each at the position that its offsets from the vessel make.
    pub fn place_soundings(&mut self, soundings: impl Iterator<Item = Sounding>) {
        let Entry { position, heading, status, .. } = self.entry;
        let axes = position.zip(heading).map(|(origin, heading)| LocalFrame::new(origin, heading));
        let placed = |sounding: Sounding| {
            let along = sounding.along.unwrap_or(0.0);
            let position = axes.as_ref().and_then(|axes| axes.place(sounding.across?, along));
            Sounding { position, status: sounding.status.max(status), ..sounding }
        };
        self.entry.soundings = soundings.map(placed).collect();
    }

    fn is_placed(&self) -> bool {
        self.entry.position.is_some() || self.entry.grid.is_some()
    }

    fn heading(&self) -> Option<f64> {
        self.motion.heading_at(self.held).map(|(heading, _)| heading.value.0)
    }

    fn interpolate_position(&mut self) {
        let (&HeldRecord { time, serial, .. }, VesselMotion { positions, grids, .. }) =
            (self.held, self.motion);
        self.entry.role = Role::Row;
        if let Some(position) = time.and_then(|time| positions.at(time, serial)) {
            self.entry.position = Some(self.accept(position));
        } else if let Some(grid) = time.and_then(|time| grids.at(time, serial)) {
            let grid = self.accept(grid);
            self.place_on_grid(grid);
        } else {
            self.count(&UNPLACED);
            // With no fix near, the ping counts as one, so that its time is tested for being an outlier.
            if !time.is_some_and(|time| positions.is_near(time, serial) || grids.is_near(time, serial)) {
                self.entry.role = Role::Fix;
            }
        }
    }

    /// The estimate's value. If it is not sure, the entry becomes suspect.
    fn accept<T>(&mut self, estimate: Estimate<T>) -> T {
        if !estimate.sure && self.entry.status != Status::Suspect {
            self.entry.status = Status::Suspect;
            self.count(&UNCERTAIN);
        }
        estimate.value
    }
}
