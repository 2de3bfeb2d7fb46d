//! SEA SWATHplus: blocks of a type and a length, little-endian, from an interferometric sonar.

mod blocks;
mod framing;
mod layouts;
mod mounting;
mod nmea;
mod parsed;
mod processed;
mod sensors;
mod survey;

use blocks::{Block, Form, RawPing};
use framing::{Condition, Step, WINDOW, Window};
pub use mounting::Mounting;
use sensors::Sensors;
use survey::Survey;

use super::sonar::{Beyond, Fault, Held, Input, Navigator, Topic};
use super::{Context, Decoder, Format, Sample};
use crate::field::binary::{Endian, Scalar};
use crate::model::{Description, FindingKind, Output, Status};
use crate::record::{Record, Shape};

pub struct SwathPlus;

impl Format for SwathPlus {
    fn name(&self) -> &str {
        "swathplus"
    }

    fn extension(&self, start: &[u8]) -> &str {
        let told =
            evident(start, 0).into_iter().chain(convincing(start)).find_map(|block| match block.form() {
                Form::Header(extension) => Some(extension),
                Form::Raw(_) => Some("sxr"),
                Form::Parsed => Some("sxi"),
                Form::Processed(_) => Some("sxp"),
                Form::Untimed | Form::Fixed(_) | Form::Message => None,
            });
        told.unwrap_or("swathplus")
    }

    fn shape(&self) -> Shape {
        Shape::Bytes
    }

    fn probe(&self, sample: &Sample<'_>) -> u8 {
        let bytes = sample.bytes;
        let window = Window { bytes, ended: sample.complete, zeros: framing::trailing_zeros(bytes) };
        match evident(bytes, 0).map(Block::form) {
            Some(Form::Header(_)) => 95,
            Some(_) if window.resumes_at(0) => 80,
            _ if convincing(bytes).next().is_some() => 50,
            _ => 0,
        }
    }

    fn decoder(&self, context: &Context<'_>) -> Box<dyn Decoder> {
        let navigator = Navigator::new(context);
        Box::new(Swathplus {
            input: Input::default(),
            survey: Survey::new(&context.supplied.mounting, navigator.track.crs.is_some()),
            navigator,
            sensors: Sensors::default(),
            adrift: false,
            is_grid: false,
        })
    }
}

const UNIT: &str = "block";
const GRID: Topic = Topic::note(
    FindingKind::NotDecoded,
    "file",
    "a grid has no published layout after its header; it is not decoded",
);

#[inline]
fn get<T: Scalar>(bytes: &[u8], offset: usize) -> Option<T> {
    Endian::Little.get(bytes, offset)
}

/// The block at `at`, if it is plainly one. Type 0 is too common in other data to count without its
/// version number.
fn evident(bytes: &[u8], at: usize) -> Option<Block<'_>> {
    let block = Block::at(bytes.get(at..)?)?;
    (block.is_evident() && (block.id != 0 || get(block.payload, 0) == Some(1))).then_some(block)
}

/// The blocks that can be believed wherever they stand. One ping can be longer than `bytes`, but
/// then its length agrees exactly with its count.
fn convincing(bytes: &[u8]) -> impl Iterator<Item = Block<'_>> {
    (0..bytes.len()).filter_map(|at| {
        evident(bytes, at).filter(|block| match block.form() {
            Form::Processed(_) | Form::Raw(RawPing { count: Some(_), .. }) => true,
            _ => evident(bytes, at + blocks::HEADER + block.length).is_some(),
        })
    })
}

struct Swathplus {
    input: Input,
    navigator: Navigator,
    sensors: Sensors,
    survey: Survey,
    /// The front of the stream is not the end of a sound block.
    adrift: bool,
    /// The rest of the file is a grid.
    is_grid: bool,
}

impl Decoder for Swathplus {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        if record.after_gap {
            self.read(Beyond::Gap, out);
            self.lose_place();
        }
        self.input.stream.push(record);
        self.read(Beyond::More, out);
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Output) -> Description {
        self.read(Beyond::End, out);
        self.input.finish(UNIT, out);
        self.navigator.finish(&mut self.survey, out);
        self.survey.description
    }
}

impl Swathplus {
    fn read(&mut self, beyond: Beyond, out: &mut dyn Output) {
        let least = if beyond == Beyond::More { WINDOW } else { 1 };
        let zeros =
            if beyond == Beyond::End { framing::trailing_zeros(self.input.stream.bytes()) } else { 0 };
        while self.input.stream.bytes().len() >= least {
            let bytes = self.input.stream.bytes();
            if self.is_grid {
                return self.input.stream.consume(bytes.len());
            }
            match (Window { bytes, ended: beyond != Beyond::More, zeros }).step(self.adrift) {
                Step::Skip(length) => {
                    self.input.skip(length);
                    self.lose_place();
                }
                Step::Block(length, condition) => {
                    self.input.report_skipped(UNIT, out);
                    self.take(length, condition, beyond == Beyond::End, out);
                    self.input.stream.consume(length);
                }
            }
        }
    }

    fn lose_place(&mut self) {
        self.adrift = true;
        self.sensors.interrupt();
        self.navigator.track.interrupt();
    }

    fn take(&mut self, length: usize, condition: Condition, at_end: bool, out: &mut dyn Output) {
        let (bytes, span) = (&self.input.stream.bytes()[..length], self.input.span(length));
        let block = Block::at(bytes);
        let broken = |what: &str| {
            let message = format!("a {} block {what}; marked suspect", block.map_or("unknown", Block::name));
            FindingKind::BrokenBlock.at(span, message)
        };
        match condition {
            Condition::Sound => {}
            Condition::Cut if at_end && length == self.input.stream.bytes().len() => {
                out.finding(self.input.truncated(UNIT, length))
            }
            Condition::Cut => out.finding(broken("ends before its length")),
            Condition::Unconfirmed => out.finding(broken("runs into damage, which may begin inside it")),
        }
        self.adrift = condition == Condition::Unconfirmed;
        let Some(block) = block else { return };
        if condition == Condition::Sound && block.opens_grid() {
            self.is_grid = true;
            self.navigator.track.tally.count(&GRID, span);
        }
        let status = if condition == Condition::Sound { self.input.status(length) } else { Status::Suspect };
        let needs_placing = matches!(block.form(), Form::Raw(_) | Form::Parsed);
        let mut held = Held { span, time: block.time(), status, needs_placing, ..Held::default() };
        if held.is_trusted() {
            match check(block).and_then(|()| self.sensors.observe(block)) {
                Ok(observation) => held.observation = observation,
                Err(fault) => held.doubt(block.name(), fault, out),
            }
        }
        if !held.is_trusted() {
            self.sensors.interrupt();
        }
        self.navigator.push(held, bytes);
        self.navigator.release(&mut self.survey, out);
    }
}

fn check(block: Block<'_>) -> Result<(), Fault> {
    match block.form() {
        _ if !block.has_its_length() => Err("its length is not the one that its type and counts make"),
        Form::Header(_) | Form::Untimed => Ok(()),
        _ => block.time().map(|_| ()).ok_or("its time is not between 1980 and 2060"),
    }
}
