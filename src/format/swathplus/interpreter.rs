//! Turns blocks into entries.

use super::blocks::{self, BlockForm, RawPing, SwathBlock};
use super::layouts::get;
use super::mounting::Mounting;
use super::parsed::{self, ParsedPing};
use super::processed::ProcessedPing;
use super::sensors;
use crate::field::table;
use crate::format::navigation::{Interpreter, Released};
use crate::format::{Context, Counted, Fault, plausible};
use crate::geo::Crs;
use crate::model::{FindingKind, Role, Sounding, Status};

const RAW: Counted = FindingKind::NoDepths.counted(
    "ping",
    "raw samples are phase differences, and depths need the transducer's stave spacings, which neither the \
     file nor the specification gives; the sonar's own software makes an .sxp or .sxi file from it",
);
const UNMOUNTED: Counted = FindingKind::MountingNeeded.counted(
    "ping",
    "the file does not record where its transducers point, so only range and angle are given; for depths \
     give each channel's --mounting, such as --mounting 1:-90,-30 --mounting 2:90,-30",
);
const NO_ATTITUDE: Counted =
    FindingKind::NoDepths.counted("ping", "no attitude on one side, so only range and angle are given");
const UNKNOWN: Counted = FindingKind::UnknownBlock.counted("block", "the type is not known; kept as bytes");

#[derive(Default)]
pub struct BlockInterpreter {
    mountings: Vec<Mounting>,
    /// The sound speed that was measured last.
    sound_speed: Option<f64>,
    /// The frequency of the last ping, kept so that the attribute is not made again for each.
    frequency: f64,
    /// The projection that the file names is not to overrule the user's.
    crs_supplied: bool,
}

impl Interpreter for BlockInterpreter {
    fn interpret(&mut self, record: &mut Released<'_>) -> Result<(), Fault> {
        let Some(block) = SwathBlock::at(record.bytes) else { return Ok(()) };
        record.entry.kind = block.name();
        record.entry.fields = record.wants.fields.then(|| block.fields());
        record.survey.description.is_survey |= record.entry.time.is_some() || block.id == blocks::COMMENT;
        match block.form() {
            BlockForm::Processed(sizes) => {
                return self.processed(&ProcessedPing::of(sizes, block.payload), record);
            }
            BlockForm::Parsed => return self.parsed(block, record),
            BlockForm::Raw(raw) => self.raw(raw, block.payload, record),
            _ if block.known.is_none() => record.count(&UNKNOWN),
            _ if record.held.is_trusted() => self.setting(block, record),
            _ => {}
        }
        Ok(())
    }
}

impl BlockInterpreter {
    pub fn new(context: &Context<'_>) -> Self {
        let crs_supplied = context.supplied.crs.is_some() || context.prj.and_then(Crs::from_prj).is_some();
        Self { mountings: context.supplied.mounting.clone(), crs_supplied, ..Self::default() }
    }

    fn processed(&mut self, ping: &ProcessedPing<'_>, record: &mut Released<'_>) -> Result<(), Fault> {
        (record.entry.role, record.entry.number) = (Role::Fix, ping.number.map(u64::from));
        let Some(origin) = ping.grid else { return Ok(()) };
        let grid = plausible::grid(origin.easting, origin.northing)?;
        if let Some(grid) = grid {
            record.place_on_grid(grid);
        }
        let heading = ping.heading.map(sensors::heading).transpose();
        record.entry.heading = heading.unwrap_or_default();
        if record.wants.soundings {
            let crs = record.survey.crs.as_ref();
            let placed = |sounding: Sounding| {
                let grid = sounding.grid.filter(|_| grid.is_some());
                let position = crs.zip(grid).and_then(|(crs, grid)| crs.to_wgs84(grid));
                Sounding { grid, position, status: sounding.status.max(record.entry.status), ..sounding }
            };
            record.entry.soundings = ping.soundings(origin, record.entry.heading).map(placed).collect();
        }
        record.entry.depth = heading.and(ping.check(origin))?;
        record.join_track();
        self.note_frequency(ping.frequency, record);
        if record.held.is_trusted() && record.survey.description.name.is_none() {
            record.survey.description.name = ping.line().map(String::from);
        }
        Ok(())
    }

    fn parsed(&mut self, block: SwathBlock<'_>, record: &mut Released<'_>) -> Result<(), Fault> {
        record.entry.role = Role::Row;
        let Some(ping) = ParsedPing::of(block.payload) else { return Ok(()) };
        record.entry.number = Some(ping.number.into());
        let reduction = match self.mountings.iter().rfind(|mounting| mounting.channel == ping.channel) {
            Some(mounting) => {
                record.place_swath();
                record.attitude().map(|attitude| (mounting, attitude)).ok_or(&NO_ATTITUDE)
            }
            None => {
                record.place();
                Err(&UNMOUNTED)
            }
        };
        if let Err(note) = reduction {
            record.count(note);
        }
        if record.wants.soundings {
            let ratio = self.sound_speed.map_or(1.0, |measured| measured / ping.sound_speed);
            record.place_soundings(ping.soundings().map(|mut sounding| {
                if let Ok((mounting, attitude)) = reduction {
                    mounting.reduce(&mut sounding, ratio, attitude);
                }
                sounding
            }));
        }
        ping.check()?;
        self.note_frequency(Some(ping.frequency), record);
        Ok(())
    }

    fn raw(&mut self, raw: &RawPing, payload: &[u8], record: &mut Released<'_>) {
        record.entry.number = match raw.number {
            (at, 2) => get::<u16>(payload, at).map(u64::from),
            (at, _) => get::<u32>(payload, at).map(u64::from),
        };
        record.place();
        record.count(&RAW);
        if let Some((frequency, calibration)) = raw.settings.filter(|_| record.held.is_trusted()) {
            self.note_frequency(get::<f32>(payload, frequency).map(f64::from), record);
            if get::<u8>(payload, calibration) == Some(1) {
                record.entry.status = record.entry.status.max(Status::Calibration);
            }
        }
    }

    fn setting(&mut self, block: SwathBlock<'_>, record: &mut Released<'_>) {
        let text = || block.payload.get(12..).and_then(table::text);
        match (block.form(), block.id) {
            (BlockForm::Header(extension), _) => {
                record.survey.description.is_survey |= matches!(extension, "sxr" | "sxp" | "sxi");
                record.survey.add_attribute("file type", extension);
            }
            (_, blocks::SOUND_SPEED) => {
                let speed = get::<f32>(block.payload, 9).map(f64::from);
                self.sound_speed =
                    speed.filter(|speed| parsed::SOUND_SPEEDS.contains(speed)).or(self.sound_speed);
            }
            (_, blocks::COMMENT) if let Some(text) = text() => record.survey.add_attribute("comment", &text),
            (_, blocks::PROJECTION) if !self.crs_supplied => {
                record.survey.crs = text().and_then(|name| Crs::from_prj(&name));
            }
            _ => {}
        }
    }

    fn note_frequency(&mut self, hertz: Option<f64>, record: &mut Released<'_>) {
        let is_new = |hertz: &f64| *hertz != self.frequency && (1e3..1e7).contains(hertz);
        if let Some(hertz) = hertz.filter(is_new).filter(|_| record.held.is_trusted()) {
            self.frequency = hertz;
            record.survey.add_attribute("instrument", &format!("SWATHplus {} kHz", (hertz / 1e3).floor()));
        }
    }
}
