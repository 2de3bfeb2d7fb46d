//! ELAC XSE: frames of groups, big-endian, from ELAC and SeaBeam multibeam sonars.

mod beam;
mod cadence;
mod frame;
mod framing;
mod navigation;
mod ping;
mod ray;
mod survey;
mod tables;
mod water;

use cadence::{Beat, Cadence};
use frame::{Frame, Group};
use framing::{Condition, Framer, Step};
use memchr::memmem;
use survey::Survey;

use super::sonar::{Beyond, Held, Input, Navigator, Topic};
use super::{Context, Decoder, Format, Sample};
use crate::model::{Description, Finding, FindingKind, Output, Severity, Span, Status};
use crate::record::{Record, Shape};

pub struct ElacXse;

impl Format for ElacXse {
    fn name(&self) -> &str {
        "elac-xse"
    }

    fn extension(&self, _: &[u8]) -> &str {
        "xse"
    }

    fn shape(&self) -> Shape {
        Shape::Bytes
    }

    fn probe(&self, sample: &Sample<'_>) -> u8 {
        let bytes = sample.bytes;
        if framing::opens_frame(bytes) {
            return 95;
        }
        let is_group = |rest: &[u8]| {
            let length = frame::stated_length(rest).unwrap_or_default();
            [length, length.saturating_add(4)].iter().any(|&length| Group::within(rest, length).is_some())
        };
        let groups = memmem::find_iter(bytes, frame::GROUP_START).filter(|&at| is_group(&bytes[at..]));
        if groups.take(2).count() == 2 { 70 } else { 0 }
    }

    fn decoder(&self, context: &Context<'_>) -> Box<dyn Decoder> {
        Box::new(Xse {
            input: Input::default(),
            framer: Framer::default(),
            navigator: Navigator::new(context),
            survey: Survey::default(),
            cadence: Cadence::default(),
            usual_groups: 0,
        })
    }
}

const UNIT: &str = "frame";
const MISCOUNTED: Topic = Topic {
    kind: FindingKind::WrongByteCount,
    severity: Severity::Repaired,
    unit: UNIT,
    message: "a byte count does not lead to its end marker; read by the markers, with every group whole",
};

struct Xse {
    input: Input,
    framer: Framer,
    navigator: Navigator,
    survey: Survey,
    cadence: Cadence,
    /// A bit for each group of the last whole multibeam frame.
    usual_groups: u32,
}

impl Decoder for Xse {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        if record.after_gap {
            self.read(Beyond::Gap, out);
            self.navigator.track.interrupt();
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

impl Xse {
    fn read(&mut self, beyond: Beyond, out: &mut dyn Output) {
        loop {
            match self.framer.step(self.input.stream.bytes(), beyond != Beyond::More) {
                Step::Wait => return,
                Step::Skip(length) => {
                    self.input.skip(length);
                    self.navigator.track.interrupt();
                }
                Step::Frame(length, condition) => {
                    let cut_by_gap = condition == Condition::Cut && beyond == Beyond::Gap;
                    self.input.report_skipped(UNIT, out);
                    self.take(length, if cut_by_gap { Condition::Broken } else { condition }, out);
                    self.input.stream.consume(length);
                }
            }
        }
    }

    fn take(&mut self, length: usize, mut condition: Condition, out: &mut dyn Output) {
        let sound = condition == Condition::Sound;
        let frame = Frame(if sound { &self.input.stream.bytes()[..length] } else { self.framer.rebuilt() });
        let (span, kind) = (self.input.span(length), tables::frame_name(frame.id()));
        if frame.id() == frame::MULTIBEAM && condition <= Condition::Miscounted {
            // Bytes lost from one group's end to another's leave the markers in order.
            let groups = frame.groups().fold(0, |bits, group| bits | 1u32.checked_shl(group.id).unwrap_or(0));
            if std::mem::replace(&mut self.usual_groups, groups) & !groups != 0 && !sound {
                condition = Condition::Broken;
            }
        }
        match condition {
            Condition::Sound => {}
            Condition::Miscounted => self.navigator.track.tally.count(&MISCOUNTED, span),
            Condition::MarkerLost => out.finding(marker_lost(kind, span)),
            Condition::Broken => out.finding(broken(kind, span)),
            Condition::Cut => out.finding(self.input.truncated(UNIT, length)),
        }
        if frame.0.is_empty() {
            return;
        }
        let status = if condition < Condition::Broken { self.input.status(length) } else { Status::Suspect };
        let held = first_look(frame, span, status, out);
        let beat = Beat::of(frame, self.navigator.next_serial()).filter(|_| held.is_trusted());
        self.navigator.push(held, frame.0);
        if let Some(serial) = beat.and_then(|beat| self.cadence.false_time(beat)) {
            self.navigator.mark_wild(serial);
        }
        self.navigator.release(&mut self.survey, out);
    }
}

/// What must be known of a frame before its turn: its time, and any navigation in it.
fn first_look(frame: Frame<'_>, span: Span, status: Status, out: &mut dyn Output) -> Held {
    let needs_placing = matches!(frame.id(), frame::MULTIBEAM | frame::SINGLE_BEAM | frame::SIDE_SCAN);
    let mut held = Held { span, time: frame.time(), status, needs_placing, ..Held::default() };
    if let Err(fault) = frame.check_time().and_then(|()| navigation::observe(frame, &mut held)) {
        held.doubt(tables::frame_name(frame.id()), fault, out);
    }
    held
}

fn marker_lost(kind: &str, span: Span) -> Finding {
    let message = format!("a marker of a {kind} frame is gone; its byte count and its groups agree");
    FindingKind::DamagedMarker.at(span, message)
}

fn broken(kind: &str, span: Span) -> Finding {
    let message = format!("a {kind} frame has lost some of its groups; the rest are marked suspect");
    FindingKind::BrokenFrame.at(span, message)
}
