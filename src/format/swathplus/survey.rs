//! Turns blocks into entries.

use super::blocks::{self, Block, Form, RawPing};
use super::{Mounting, get, layouts, parsed, processed, sensors};
use crate::field::table;
use crate::format::sonar::{Fault, Interpreter, Released, Topic, add_attribute, stated_grid};
use crate::geo::{Crs, LocalFrame};
use crate::model::{Description, Entry, FindingKind, Output, Role, Sounding, Status, Wants};

const RAW: Topic = Topic::note(
    FindingKind::NoDepths,
    "ping",
    "raw samples are phase differences, and depths need the transducer's stave spacings, which neither the \
     file nor the specification gives; the sonar's own software makes an .sxp or .sxi file from it",
);
const UNMOUNTED: Topic = Topic::note(
    FindingKind::MountingNeeded,
    "ping",
    "the file does not record where its transducers point, so only range and angle are given; for depths \
     give each channel's --mounting, such as --mounting 1:-90,-30 --mounting 2:90,-30",
);
const NO_ATTITUDE: Topic =
    Topic::note(FindingKind::NoDepths, "ping", "no attitude on one side, so only range and angle are given");
const UNKNOWN: Topic =
    Topic::note(FindingKind::UnknownBlock, "block", "the type is not known; kept as bytes");

#[derive(Default)]
pub struct Survey {
    pub description: Description,
    mountings: Vec<Mounting>,
    /// The last that was measured.
    sound_speed: Option<f64>,
    /// Of the last ping, so that the attribute is not made again for each.
    frequency: f64,
    /// The projection that the file names is not to overrule the user's.
    crs_supplied: bool,
}

impl Interpreter for Survey {
    fn interpret(
        &mut self,
        mut record: Released<'_>,
        entry: &mut Entry,
        out: &mut dyn Output,
    ) -> Result<(), Fault> {
        let Some(block) = Block::at(record.bytes) else { return Ok(()) };
        let wants = out.wants();
        entry.kind = block.name();
        entry.fields = wants.fields.then(|| layouts::fields(block));
        self.description.is_survey |= entry.time.is_some() || block.id == blocks::COMMENT;
        match block.form() {
            Form::Processed(sizes) => {
                return self.processed(
                    &processed::Ping { sizes, payload: block.payload },
                    &mut record,
                    entry,
                    wants,
                );
            }
            Form::Parsed => return self.parsed(block, &mut record, entry, wants),
            Form::Raw(raw) => self.raw(raw, block.payload, &mut record, entry),
            _ if block.known.is_none() => record.track.tally.count(&UNKNOWN, record.held.span),
            _ if record.held.is_trusted() => self.setting(block, &mut record),
            _ => {}
        }
        Ok(())
    }
}

impl Survey {
    pub fn new(mountings: &[Mounting], crs_supplied: bool) -> Self {
        Self { mountings: mountings.into(), crs_supplied, ..Self::default() }
    }

    fn processed(
        &mut self,
        ping: &processed::Ping<'_>,
        record: &mut Released<'_>,
        entry: &mut Entry,
        wants: Wants,
    ) -> Result<(), Fault> {
        (entry.role, entry.number) = (Role::Fix, ping.number().map(u64::from));
        let Some(origin) = ping.grid() else { return Ok(()) };
        let grid = stated_grid(origin)?;
        if let Some(grid) = grid {
            record.track.place_on_grid(grid, record.held, entry);
        }
        let heading = ping.heading().map(sensors::heading).transpose();
        entry.heading = heading.unwrap_or_default();
        if wants.soundings {
            let crs = record.track.crs.as_ref();
            let placed = |sounding: Sounding| {
                let grid = sounding.grid.filter(|_| grid.is_some());
                let position = crs.zip(grid).and_then(|(crs, grid)| crs.to_wgs84(grid));
                Sounding { grid, position, status: sounding.status.max(entry.status), ..sounding }
            };
            entry.soundings = ping.soundings(origin, entry.heading).map(placed).collect();
        }
        entry.depth = heading.and(ping.check(origin))?;
        record.track.join(entry);
        if record.held.is_trusted() {
            self.note_frequency(ping.frequency());
            self.description.name = self.description.name.take().or_else(|| ping.line().map(String::from));
        }
        Ok(())
    }

    fn parsed(
        &mut self,
        block: Block<'_>,
        record: &mut Released<'_>,
        entry: &mut Entry,
        wants: Wants,
    ) -> Result<(), Fault> {
        entry.role = Role::Row;
        let Some(ping) = parsed::Ping::of(block.payload) else { return Ok(()) };
        entry.number = Some(ping.number.into());
        let Released { held, track, .. } = record;
        let reduction = match self.mountings.iter().rfind(|mounting| mounting.channel == ping.channel) {
            Some(mounting) => {
                track.place_swath(held, entry);
                track.attitude(held, entry).map(|attitude| (mounting, attitude)).ok_or(&NO_ATTITUDE)
            }
            None => {
                track.place(held, entry);
                Err(&UNMOUNTED)
            }
        };
        if let Err(topic) = reduction {
            track.tally.count(topic, held.span);
        }
        if wants.soundings {
            let axes =
                entry.position.zip(entry.heading).map(|(origin, heading)| LocalFrame::new(origin, heading));
            let completed = |mut sounding: Sounding| {
                if let Ok((mounting, attitude)) = reduction {
                    ping.reduce(&mut sounding, mounting, attitude, self.sound_speed);
                }
                let position = axes.as_ref().and_then(|axes| axes.place(sounding.across?, sounding.along?));
                Sounding { position, status: sounding.status.max(entry.status), ..sounding }
            };
            entry.soundings = ping.soundings().map(completed).collect();
        }
        ping.check()?;
        self.note_frequency(Some(ping.frequency).filter(|_| held.is_trusted()));
        Ok(())
    }

    fn raw(&mut self, raw: &RawPing, payload: &[u8], record: &mut Released<'_>, entry: &mut Entry) {
        entry.number = match raw.number {
            (at, 2) => get::<u16>(payload, at).map(u64::from),
            (at, _) => get::<u32>(payload, at).map(u64::from),
        };
        record.track.place(record.held, entry);
        record.track.tally.count(&RAW, record.held.span);
        if let Some((frequency, calibration)) = raw.settings.filter(|_| record.held.is_trusted()) {
            self.note_frequency(get::<f32>(payload, frequency).map(f64::from));
            if get::<u8>(payload, calibration) == Some(1) {
                entry.status = entry.status.max(Status::Calibration);
            }
        }
    }

    fn setting(&mut self, block: Block<'_>, record: &mut Released<'_>) {
        let text = || block.payload.get(12..).and_then(table::text);
        match (block.form(), block.id) {
            (Form::Header(extension), _) => {
                self.description.is_survey |= matches!(extension, "sxr" | "sxp" | "sxi");
                add_attribute(&mut self.description, "file type", extension);
            }
            (_, blocks::SOUND_SPEED) => {
                let speed = get::<f32>(block.payload, 9).map(f64::from);
                self.sound_speed =
                    speed.filter(|speed| parsed::SOUND_SPEEDS.contains(speed)).or(self.sound_speed);
            }
            (_, blocks::COMMENT) => {
                text().into_iter().for_each(|text| add_attribute(&mut self.description, "comment", text))
            }
            (_, blocks::PROJECTION) if !self.crs_supplied => {
                record.track.crs = text().and_then(|name| Crs::from_prj(&name));
            }
            _ => {}
        }
    }

    fn note_frequency(&mut self, hertz: Option<f64>) {
        if let Some(hertz) = hertz.filter(|&hertz| hertz != self.frequency && (1e3..1e7).contains(&hertz)) {
            self.frequency = hertz;
            add_attribute(
                &mut self.description,
                "instrument",
                format!("SWATHplus {} kHz", (hertz / 1e3).floor()),
            );
        }
    }
}
