//! Turns frames into entries, keeping what earlier frames say of the ship and the water.

use super::frame::{self, XseFrame, get, is_within};
use super::navigation;
use super::ping::{MultibeamPing, Reduction};

use super::tables;
use super::water::{self, VelocityCast};
use crate::field::table;
use crate::format::navigation::{DEEPEST, Interpreter, Released};
use crate::format::{Counted, Fault};
use crate::model::{Entry, FindingKind, Role, Sounding, Status};

/// The types of sensor whose depths include heave and draught: SeaBeam 2100 and 3000.
const SEABEAM: std::ops::RangeInclusive<u32> = 2000..=3000;

const TRACED: Counted = FindingKind::ComputedDepths.counted(
    "ping",
    "no depths are recorded; computed from travel time and angle through the recorded sound velocity profile",
);
const STRAIGHT: Counted = FindingKind::ComputedDepths.counted(
    "ping",
    "no depths and no sound velocity profile are recorded; computed along straight rays at 1500 m/s",
);
const REDUCED: Counted = FindingKind::DepthReference.counted(
    "ping",
    "this sonar measures from the transducer, so heave and the transducer's depth are added where \
     recorded, as MB-System does; dump has the depths as recorded",
);
const REVERSED: Counted = FindingKind::BeamOrder.counted(
    "ping",
    "the order of the beams and the sign of their lateral distances disagree on which side is \
     starboard; the sign is followed",
);

#[derive(Default)]
pub struct XseInterpreter {
    reduction: Reduction,
    /// The last profile was damaged, so that computed depths are not what they should be.
    profile_lost: bool,
    pings: u64,
    single_pings: u64,
    casts: u64,
}

impl Interpreter for XseInterpreter {
    fn interpret(&mut self, record: &mut Released<'_>) -> Result<(), Fault> {
        let frame = XseFrame(record.bytes);
        record.survey.description.is_survey = true;
        record.entry.kind = tables::frame_name(frame.id());
        record.entry.fields = record.wants.fields.then(|| tables::fields(frame));
        match frame.id() {
            frame::MULTIBEAM => return self.multibeam(record),
            frame::SINGLE_BEAM => return self.single_beam(record),
            frame::SOUND_VELOCITY => return self.sound_velocity(record),
            frame::SIDE_SCAN => {
                record.entry.number =
                    frame.group(1).and_then(|general| get::<u32>(general, 0)).map(u64::from);
                record.place();
            }
            frame::SHIP if record.held.is_trusted() => self.ship(frame, record),
            frame::COMMENT if record.held.is_trusted() => {
                if let Some(text) = frame.group(1).and_then(table::text) {
                    record.survey.add_attribute("comment", &text);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl XseInterpreter {
    fn multibeam(&mut self, record: &mut Released<'_>) -> Result<(), Fault> {
        let ping = MultibeamPing::of(XseFrame(record.bytes));
        self.pings += 1;
        record.entry.number = Some(ping.number.map_or(self.pings, u64::from));
        let swath = place_ping(&ping, record).and_then(|()| ping.check());
        if swath.is_err() || ping.is_computed() && self.profile_lost {
            record.entry.status = Status::Suspect;
        }
        record.join_track();
        let nadir = swath.as_ref().ok().and_then(|swath| swath.nadir);
        record.entry.depth = nadir.and_then(|beam| ping.sounding(beam, &self.reduction)?.depth);
        let notes = [
            (ping.is_computed(), if self.reduction.profile.is_empty() { &STRAIGHT } else { &TRACED }),
            (self.reduction.from_transducer, &REDUCED),
            (swath.as_ref().is_ok_and(|swath| swath.reversed), &REVERSED),
        ];
        for (_, note) in notes.into_iter().filter(|&(applies, _)| applies) {
            record.count(note);
        }
        if record.wants.soundings {
            record.place_soundings(ping.soundings(&self.reduction));
        }
        swath.map(|_| ())
    }

    fn single_beam(&mut self, record: &mut Released<'_>) -> Result<(), Fault> {
        self.single_pings += 1;
        record.entry.number = Some(self.single_pings);
        record.place();
        record.join_track();
        let Some(general) = XseFrame(record.bytes).group(1) else { return Ok(()) };
        let (quality, depth) =
            get::<u32>(general, 4).zip(get(general, 24)).ok_or("its group is too short")?;
        let valid = quality != 0;
        if !is_within(depth, f64::MIN_POSITIVE, DEEPEST) {
            return if valid { Err("its depth is that of no sea") } else { Ok(()) };
        }
        let depth = Some(depth).filter(|depth| !depth.is_nan());
        record.entry.depth = depth.filter(|_| valid);
        if record.wants.soundings && depth.is_some() {
            let status = record.entry.status.max(if valid { Status::Good } else { Status::Rejected });
            let Entry { position, grid, .. } = record.entry;
            let (across, along, quality) = (Some(0.0), Some(0.0), quality.try_into().ok());
            let below = Sounding { beam: 1, across, along, ..Sounding::default() };
            record.entry.soundings.push(Sounding { status, position, grid, depth, quality, ..below });
        }
        Ok(())
    }

    fn sound_velocity(&mut self, record: &mut Released<'_>) -> Result<(), Fault> {
        let (frame, trusted) = (XseFrame(record.bytes), record.held.is_trusted());
        if trusted {
            self.reduction.profile.at_transducer =
                water::surface_speed(frame).or(self.reduction.profile.at_transducer);
        }
        let Some(cast) = VelocityCast::of(frame) else { return Ok(()) };
        self.casts += 1;
        (record.entry.role, record.entry.number) = (Role::Station, Some(self.casts));
        if record.wants.levels {
            record.entry.levels.extend(cast.levels(record.entry.status));
        }
        let checked = cast.check();
        self.profile_lost = !trusted || checked.is_err();
        let points = || cast.levels(Status::Good).filter_map(|level| level.depth.zip(level.sound_speed));
        if !self.profile_lost && points().next().is_some() {
            self.reduction.profile.set(points());
        }
        // A profile is often taken long before it is logged, so the ship's place is not the cast's.
        match frame.group(water::POINT).map(navigation::point).transpose()? {
            Some((Some(position), _)) => record.entry.position = Some(position),
            Some((_, Some(grid))) => record.place_on_grid(grid),
            _ => {}
        }
        checked
    }

    fn ship(&mut self, frame: XseFrame<'_>, record: &mut Released<'_>) {
        if let Some(name) = frame.group(1).and_then(|general| table::text(frame::string(general)?.0)) {
            record.survey.add_attribute("vessel", &name);
        }
        if let Some(sensors) = frame.group(4) {
            // All the ids come first, then all the types.
            let count = sensors.len() / 12;
            let types = (0..count).filter_map(|sensor| get::<u32>(sensors, 4 + 4 * (count + sensor)));
            self.reduction.from_transducer =
                types.clone().next().is_some_and(|first| !SEABEAM.contains(&first));
            for name in types.filter_map(|kind| table::meaning(tables::SENSOR_TYPES, kind.into())) {
                record.survey.add_attribute("instrument", name);
            }
        }
        if let Some(parameters) = frame.group(8) {
            let depth =
                |offset| get::<f32>(parameters, offset).filter(|z| z.abs() < 100.0).map_or(0.0, f64::from);
            self.reduction.transducers = [24, 36].map(depth);
        }
    }
}

/// Places a ping by the navigation that MB-System has put into it, or else by interpolation.
fn place_ping(ping: &MultibeamPing<'_>, record: &mut Released<'_>) -> Result<(), Fault> {
    let processed = ping.navigation;
    record.entry.role = Role::Row;
    record.entry.position = navigation::position(processed.at(0), processed.at(1))?;
    record.entry.heading = navigation::heading(processed.at(2))?;
    let source = if record.entry.position.is_some() && record.entry.heading.is_some() {
        Some("processed navigation")
    } else {
        (record.entry.position, record.entry.heading) = (None, None);
        record.place_swath().map(<&str>::from)
    };
    if let Some(fields) = &mut record.entry.fields {
        fields.insert("heading_from".into(), source.into());
    }
    Ok(())
}
