//! Turns frames into entries, keeping what earlier frames say of the ship and the water.

use super::frame::{self, Frame, get, is_within};
use super::navigation::{self, Point};
use super::ping::{Ping, Reference};
use super::ray::Profile;
use super::tables;
use super::water::{self, Cast};
use crate::field::table;
use crate::format::sonar::{DEEPEST, Fault, Interpreter, Released, Topic, add_attribute};
use crate::geo::LocalFrame;
use crate::model::{Description, Entry, FindingKind, Output, Role, Sounding, Status, Wants};

/// The types of sensor whose depths include heave and draught: SeaBeam 2100 and 3000.
const SEABEAM: std::ops::RangeInclusive<u32> = 2000..=3000;

const TRACED: Topic = Topic::note(
    FindingKind::ComputedDepths,
    "ping",
    "no depths are recorded; computed from travel time and angle through the recorded sound velocity profile",
);
const STRAIGHT: Topic = Topic::note(
    FindingKind::ComputedDepths,
    "ping",
    "no depths and no sound velocity profile are recorded; computed along straight rays at 1500 m/s",
);
const REDUCED: Topic = Topic::note(
    FindingKind::DepthReference,
    "ping",
    "this sonar measures from the transducer, so heave and the transducer's depth are added where \
     recorded, as MB-System does; dump has the depths as recorded",
);
const REVERSED: Topic = Topic::note(
    FindingKind::BeamOrder,
    "ping",
    "the order of the beams and the sign of their lateral distances disagree on which side is \
     starboard; the sign is followed",
);

#[derive(Default)]
pub struct Survey {
    pub description: Description,
    profile: Profile,
    /// The last profile was damaged, so that computed depths are not what they should be.
    profile_lost: bool,
    from_transducer: bool,
    transducers: [f64; 2],
    pings: u64,
    single_pings: u64,
    casts: u64,
}

impl Interpreter for Survey {
    fn interpret(
        &mut self,
        mut record: Released<'_>,
        entry: &mut Entry,
        out: &mut dyn Output,
    ) -> Result<(), Fault> {
        let (frame, wants) = (Frame(record.bytes), out.wants());
        self.description.is_survey = true;
        entry.kind = tables::frame_name(frame.id());
        entry.fields = wants.fields.then(|| tables::fields(frame));
        match frame.id() {
            frame::MULTIBEAM => return self.multibeam(&mut record, entry, wants),
            frame::SINGLE_BEAM => return self.single_beam(&mut record, entry, wants),
            frame::SOUND_VELOCITY => return self.sound_velocity(&mut record, entry, wants),
            frame::SIDE_SCAN => {
                entry.number = frame.group(1).and_then(|general| get::<u32>(general, 0)).map(u64::from);
                record.track.place(record.held, entry);
            }
            frame::SHIP if record.held.is_trusted() => self.ship(frame),
            frame::COMMENT if record.held.is_trusted() => {
                if let Some(text) = frame.group(1).and_then(table::text) {
                    add_attribute(&mut self.description, "comment", text);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl Survey {
    fn multibeam(&mut self, record: &mut Released<'_>, entry: &mut Entry, wants: Wants) -> Result<(), Fault> {
        let ping = Ping::of(Frame(record.bytes));
        self.pings += 1;
        entry.number = Some(ping.number.map_or(self.pings, u64::from));
        let swath = place_ping(&ping, record, entry).and_then(|()| ping.check());
        if swath.is_err() || ping.is_computed() && self.profile_lost {
            entry.status = Status::Suspect;
        }
        record.track.join(entry);
        let transducers = if self.from_transducer { self.transducers } else { [0.0; 2] };
        let reference = Reference { adds_heave: self.from_transducer, transducers };
        let nadir = swath.as_ref().ok().and_then(|swath| swath.nadir);
        entry.depth = nadir.and_then(|beam| ping.sounding(beam, reference, &self.profile)?.depth);
        let topics = [
            (ping.is_computed(), if self.profile.is_empty() { &STRAIGHT } else { &TRACED }),
            (self.from_transducer, &REDUCED),
            (swath.as_ref().is_ok_and(|swath| swath.reversed), &REVERSED),
        ];
        for (_, topic) in topics.into_iter().filter(|&(applies, _)| applies) {
            record.track.tally.count(topic, record.held.span);
        }
        if wants.soundings {
            let axes =
                entry.position.zip(entry.heading).map(|(origin, heading)| LocalFrame::new(origin, heading));
            let placed = |sounding: Sounding| Sounding {
                position: axes
                    .as_ref()
                    .and_then(|axes| axes.place(sounding.across?, sounding.along.unwrap_or(0.0))),
                status: sounding.status.max(entry.status),
                ..sounding
            };
            entry.soundings = ping.soundings(reference, &self.profile).map(placed).collect();
        }
        swath.map(|_| ())
    }

    fn single_beam(
        &mut self,
        record: &mut Released<'_>,
        entry: &mut Entry,
        wants: Wants,
    ) -> Result<(), Fault> {
        self.single_pings += 1;
        entry.number = Some(self.single_pings);
        record.track.place(record.held, entry);
        record.track.join(entry);
        let Some(general) = Frame(record.bytes).group(1) else { return Ok(()) };
        let (quality, depth) =
            get::<u32>(general, 4).zip(get(general, 24)).ok_or("its group is too short")?;
        let valid = quality != 0;
        if !is_within(depth, f64::MIN_POSITIVE, DEEPEST) {
            return if valid { Err("its depth is that of no sea") } else { Ok(()) };
        }
        let depth = Some(depth).filter(|depth| !depth.is_nan());
        entry.depth = depth.filter(|_| valid);
        if wants.soundings && depth.is_some() {
            let status = entry.status.max(if valid { Status::Good } else { Status::Rejected });
            let Entry { position, grid, .. } = *entry;
            let (across, along, quality) = (Some(0.0), Some(0.0), quality.try_into().ok());
            entry.soundings.push(Sounding {
                beam: 1,
                status,
                position,
                grid,
                depth,
                across,
                along,
                quality,
                ..Sounding::default()
            });
        }
        Ok(())
    }

    fn sound_velocity(
        &mut self,
        record: &mut Released<'_>,
        entry: &mut Entry,
        wants: Wants,
    ) -> Result<(), Fault> {
        let (frame, trusted) = (Frame(record.bytes), record.held.is_trusted());
        if trusted {
            self.profile.at_transducer = water::surface_speed(frame).or(self.profile.at_transducer);
        }
        let Some(cast) = Cast::of(frame) else { return Ok(()) };
        self.casts += 1;
        (entry.role, entry.number) = (Role::Station, Some(self.casts));
        if wants.levels {
            entry.levels.extend(cast.levels(entry.status));
        }
        let checked = cast.check();
        self.profile_lost = !trusted || checked.is_err();
        let points = || cast.levels(Status::Good).filter_map(|level| level.depth.zip(level.sound_speed));
        if !self.profile_lost && points().next().is_some() {
            self.profile.set(points());
        }
        // A profile is often taken long before it is logged, so the ship's place is not the cast's.
        match frame.group(water::POINT).map(navigation::point).transpose()? {
            Some(Point::Geographic(position)) => entry.position = Some(position),
            Some(Point::Projected(grid)) => record.track.place_on_grid(grid, record.held, entry),
            _ => {}
        }
        checked
    }

    fn ship(&mut self, frame: Frame<'_>) {
        if let Some(name) = frame.group(1).and_then(|general| table::text(frame::string(general)?.0)) {
            add_attribute(&mut self.description, "vessel", name);
        }
        if let Some(sensors) = frame.group(4) {
            // All the ids come first, then all the types.
            let count = sensors.len() / 12;
            let types = (0..count).filter_map(|sensor| get::<u32>(sensors, 4 + 4 * (count + sensor)));
            self.from_transducer = types.clone().next().is_some_and(|first| !SEABEAM.contains(&first));
            for name in types.filter_map(|kind| table::meaning(tables::SENSOR_TYPES, kind.into())) {
                add_attribute(&mut self.description, "instrument", name);
            }
        }
        if let Some(parameters) = frame.group(8) {
            let depth =
                |offset| get::<f32>(parameters, offset).filter(|z| z.abs() < 100.0).map_or(0.0, f64::from);
            self.transducers = [24, 36].map(depth);
        }
    }
}

/// Places a ping by the navigation that MB-System has put into it, or else by interpolation.
fn place_ping(ping: &Ping<'_>, record: &mut Released<'_>, entry: &mut Entry) -> Result<(), Fault> {
    let processed = ping.navigation;
    entry.role = Role::Row;
    entry.position = navigation::position(processed.at(0), processed.at(1))?;
    entry.heading = navigation::heading(processed.at(2))?;
    let source = if entry.position.is_some() && entry.heading.is_some() {
        Some("processed navigation")
    } else {
        (entry.position, entry.heading) = (None, None);
        record.track.place_swath(record.held, entry).map(|source| source.name())
    };
    if let Some(fields) = &mut entry.fields {
        fields.insert("heading_from".into(), source.into());
    }
    Ok(())
}
