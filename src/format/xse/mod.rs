//! ELAC XSE: frames of groups, big-endian, from ELAC and SeaBeam multibeam sonars.

mod beam;
mod frame;
mod framing;
mod interpreter;
mod navigation;
mod ping;
mod ping_order;
mod ray;
mod tables;
mod water;

use frame::{XseFrame, XseGroup};
use framing::FrameFinder;
use interpreter::XseInterpreter;
use memchr::memmem;
use ping_order::{NumberedPing, PingOrder};

use super::frames::{self, Following, FrameInput, Framed, Framer, Front, Soundness};
use super::navigation::{HeldRecord, Navigator};
use super::{Context, Counted, Decoder, Format, Sample};
use crate::model::{Description, FindingKind, Output, Span, Status};
use crate::record::Shape;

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
            [length, length.saturating_add(4)].iter().any(|&length| XseGroup::within(rest, length).is_some())
        };
        let groups = memmem::find_iter(bytes, frame::GROUP_START).filter(|&at| is_group(&bytes[at..]));
        if groups.take(2).count() == 2 { 70 } else { 0 }
    }

    fn decoder(&self, context: &Context<'_>) -> Box<dyn Decoder> {
        let navigator = Navigator::new(XseInterpreter::default(), context);
        let (finder, ping_order) = Default::default();
        frames::decoder(XseFramer { finder, navigator, ping_order, usual_groups: 0 })
    }
}

const MISCOUNTED: Counted = FindingKind::WrongByteCount.counted(
    XseFramer::UNIT,
    "a byte count does not lead to its end marker; read by the markers, with every group whole",
);

struct XseFramer {
    finder: FrameFinder,
    navigator: Navigator<XseInterpreter>,
    ping_order: PingOrder,
    /// A bit for each group of the last whole multibeam frame.
    usual_groups: u32,
}

impl Framer for XseFramer {
    const UNIT: &'static str = "frame";

    fn measure(&mut self, input: &FrameInput) -> Front {
        self.finder.measure(input.bytes(), input.following != Following::More)
    }

    fn take(&mut self, framed: Framed<'_>, out: &mut dyn Output) {
        let Framed { bytes, span, mut soundness, mut status } = framed;
        let sound = soundness == Soundness::Sound;
        let frame = XseFrame(if sound { bytes } else { &self.finder.rebuilt });
        let kind = tables::frame_name(frame.id());
        if frame.id() == frame::MULTIBEAM && soundness <= Soundness::Miscounted {
            // Whole groups can be lost with every marker left in order. Only the ping before shows that.
            let groups = frame.groups().fold(0, |bits, group| bits | 1u32.checked_shl(group.id).unwrap_or(0));
            if std::mem::replace(&mut self.usual_groups, groups) & !groups != 0 && !sound {
                (soundness, status) = (Soundness::Broken, Status::Suspect);
            }
        }
        match soundness {
            Soundness::Sound | Soundness::Truncated => {}
            Soundness::Miscounted => self.navigator.count(&MISCOUNTED, span),
            Soundness::MarkerLost => {
                let message =
                    format!("a marker of a {kind} frame is gone; its byte count and its groups agree");
                out.finding(FindingKind::DamagedMarker.at(span, message));
            }
            Soundness::Broken | Soundness::Cut => {
                let message =
                    format!("a {kind} frame has lost some of its groups; the rest are marked suspect");
                out.finding(FindingKind::BrokenFrame.at(span, message));
            }
        }
        if frame.0.is_empty() {
            return;
        }
        let needs_placing = matches!(frame.id(), frame::MULTIBEAM | frame::SINGLE_BEAM | frame::SIDE_SCAN);
        let mut held =
            HeldRecord { span, time: frame.time(), status, needs_placing, ..HeldRecord::default() };
        if let Err(fault) = frame.check_time().and_then(|()| navigation::observe(frame, &mut held)) {
            held.doubt(kind, fault, out);
        }
        let is_trusted = held.is_trusted();
        let ping = NumberedPing::of(frame, self.navigator.push(held, frame.0)).filter(|_| is_trusted);
        if let Some(serial) = ping.and_then(|ping| self.ping_order.false_time(ping)) {
            self.navigator.mark_wild(serial);
        }
        self.navigator.release(out);
    }

    fn interrupt(&mut self) {
        self.navigator.interrupt();
    }

    fn finish(self, _: Span, out: &mut dyn Output) -> Description {
        self.navigator.finish(out)
    }
}
