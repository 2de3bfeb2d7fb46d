//! SEA SWATHplus: blocks of a type and a length, little-endian, from an interferometric sonar.

mod blocks;
mod framing;
mod interpreter;
mod layouts;
mod mounting;
mod nmea;
mod parsed;
mod processed;
mod sensors;

use blocks::{BlockForm, RawPing, SwathBlock};
use framing::{BlockFinder, LOOKAHEAD};
use interpreter::BlockInterpreter;
use layouts::get;
pub use mounting::Mounting;
use sensors::Sensors;

use super::frames::{self, Following, FrameInput, Framed, Framer, Front, Soundness};
use super::navigation::{HeldRecord, Navigator};
use super::{Context, Counted, Decoder, Fault, Format, Sample};
use crate::model::{Description, FindingKind, Output, Span};
use crate::record::Shape;

pub struct SwathPlus;

impl Format for SwathPlus {
    fn name(&self) -> &str {
        "swathplus"
    }

    fn extension(&self, start: &[u8]) -> &str {
        let told =
            evident(start, 0).into_iter().chain(convincing(start)).find_map(|block| match block.form() {
                BlockForm::Header(extension) => Some(extension),
                BlockForm::Raw(_) => Some("sxr"),
                BlockForm::Parsed => Some("sxi"),
                BlockForm::Processed(_) => Some("sxp"),
                BlockForm::Untimed | BlockForm::Fixed(_) | BlockForm::Message => None,
            });
        told.unwrap_or("swathplus")
    }

    fn shape(&self) -> Shape {
        Shape::Bytes
    }

    fn probe(&self, sample: &Sample<'_>) -> u8 {
        let bytes = sample.bytes;
        let finder = BlockFinder { bytes, ended: sample.complete, zeros: framing::trailing_zeros(bytes) };
        match evident(bytes, 0).map(SwathBlock::form) {
            Some(BlockForm::Header(_)) => 95,
            Some(_) if finder.resumes_at(0) => 80,
            _ if convincing(bytes).next().is_some() => 50,
            _ => 0,
        }
    }

    fn decoder(&self, context: &Context<'_>) -> Box<dyn Decoder> {
        let navigator = Navigator::new(BlockInterpreter::new(context), context);
        let (sensors, trailing_zeros) = Default::default();
        frames::decoder(BlockFramer {
            navigator,
            sensors,
            out_of_step: false,
            is_grid: false,
            trailing_zeros,
        })
    }
}

const GRID: Counted = FindingKind::NotDecoded
    .counted("file", "a grid has no published layout after its header; it is not decoded");

/// The block at `at`, if it is plainly one. Type 0 is too common in other data to count without its
/// version number.
fn evident(bytes: &[u8], at: usize) -> Option<SwathBlock<'_>> {
    let block = SwathBlock::at(bytes.get(at..)?)?;
    (block.is_evident() && (block.id != 0 || get(block.payload, 0) == Some(1))).then_some(block)
}

/// The blocks that can be believed wherever they stand. One ping can be longer than `bytes`, but
/// then its length agrees exactly with its count.
fn convincing(bytes: &[u8]) -> impl Iterator<Item = SwathBlock<'_>> {
    (0..bytes.len()).filter_map(|at| {
        evident(bytes, at).filter(|block| match block.form() {
            BlockForm::Processed(_) | BlockForm::Raw(RawPing { count: Some(_), .. }) => true,
            _ => evident(bytes, at + blocks::HEADER + block.length).is_some(),
        })
    })
}

struct BlockFramer {
    navigator: Navigator<BlockInterpreter>,
    sensors: Sensors,
    /// The last bytes were no sound block, so the next need not start one.
    out_of_step: bool,
    /// The rest of the file is a grid, and not blocks.
    is_grid: bool,
    /// How many zeros end the file. They are counted once, when its end has come.
    trailing_zeros: Option<usize>,
}

impl Framer for BlockFramer {
    const UNIT: &'static str = "block";

    fn measure(&mut self, input: &FrameInput) -> Front {
        let (bytes, ended) = (input.bytes(), input.following != Following::More);
        if self.is_grid {
            return Front::Frame(bytes.len(), Soundness::Sound);
        } else if !ended && bytes.len() < LOOKAHEAD {
            return Front::Wait;
        } else if input.is_at_end() {
            self.trailing_zeros.get_or_insert_with(|| framing::trailing_zeros(bytes));
        }
        BlockFinder { bytes, ended, zeros: self.trailing_zeros.unwrap_or(0) }.measure(self.out_of_step)
    }

    fn take(&mut self, Framed { bytes, span, soundness, status }: Framed<'_>, out: &mut dyn Output) {
        let block = SwathBlock::at(bytes).filter(|_| !self.is_grid);
        let broken = |what: &str| {
            let message =
                format!("a {} block {what}; marked suspect", block.map_or("unknown", SwathBlock::name));
            FindingKind::BrokenBlock.at(span, message)
        };
        match soundness {
            Soundness::Cut => out.finding(broken("ends before its length")),
            Soundness::Broken => out.finding(broken("runs into damage, which may begin inside it")),
            _ => {}
        }
        self.out_of_step = soundness == Soundness::Broken;
        let Some(block) = block else { return };
        if soundness == Soundness::Sound && block.opens_grid() {
            self.is_grid = true;
            self.navigator.count(&GRID, span);
        }
        let needs_placing = matches!(block.form(), BlockForm::Raw(_) | BlockForm::Parsed);
        let mut held =
            HeldRecord { span, time: block.time(), status, needs_placing, ..HeldRecord::default() };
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
        self.navigator.release(out);
    }

    fn interrupt(&mut self) {
        self.out_of_step = true;
        self.sensors.interrupt();
        self.navigator.interrupt();
    }

    fn finish(self, _: Span, out: &mut dyn Output) -> Description {
        self.navigator.finish(out)
    }
}

fn check(block: SwathBlock<'_>) -> Result<(), Fault> {
    match block.form() {
        _ if !block.has_its_length() => Err("its length is not the one that its type and counts make"),
        BlockForm::Header(_) | BlockForm::Untimed => Ok(()),
        _ => block.time().map(|_| ()).ok_or("its time is not between 1980 and 2060"),
    }
}
