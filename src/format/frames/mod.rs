//! The loop that cuts a binary file into frames, and finds its place again after damage.
//!
//! A frame is whatever the format is a row of: XSE's frames, SWATHplus's blocks, SEG-Y's traces. The
//! format's [`Framer`] says how to know and measure one. The loop waits for bytes, and accounts for those
//! that are in no frame: unreadable bytes, zeros at the end, and a frame that the file ends in.

mod input;

pub use input::{Following, FrameInput, Skipped};

use super::Decoder;
use crate::model::{Description, FindingKind, Output, Span, Status};
use crate::record::Record;

/// What the bytes at the front of the input are.
pub enum Front {
    /// It takes more of them to tell.
    Wait,
    /// No frame starts in so many. The search goes on after them.
    Skip(usize),
    /// As `Skip`, but the search is over, so [`Framer::skipped`] is called at once.
    Resume(usize),
    /// A frame of this length.
    Frame(usize, Soundness),
}

/// How well a frame is framed, from best to worst. From `Broken` on it is suspect.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Soundness {
    Sound,
    /// It is whole by its markers, but a byte count is wrong.
    Miscounted,
    /// It is whole by its byte count, but a marker is gone.
    MarkerLost,
    /// Damage has taken part of it, or may begin inside it.
    Broken,
    /// It ends before its stated length.
    Cut,
    /// It is cut by the end of the file. A framer says `Cut`; the loop makes this of it, and reports it.
    Truncated,
}

/// A frame as it lies in the file.
pub struct Framed<'a> {
    pub bytes: &'a [u8],
    pub span: Span,
    pub soundness: Soundness,
    /// Suspect if its framing or the tape gives cause.
    pub status: Status,
}

pub trait Framer {
    /// The format's own word for a frame.
    const UNIT: &'static str;

    /// Looks at the front of `input`, which is not empty. It may wait only while more bytes follow.
    fn measure(&mut self, input: &FrameInput) -> Front;

    /// Takes the frame that was just measured.
    fn take(&mut self, frame: Framed<'_>, out: &mut dyn Output);

    /// Hears that frames may have been lost here, in skipped bytes or in a gap of the tape.
    fn interrupt(&mut self) {}

    /// Accounts for a run of skipped bytes. `input` holds what comes after them.
    fn skipped(&mut self, run: Skipped, input: &FrameInput, out: &mut dyn Output) {
        let (Skipped { span, count, filled }, unit) = (run, Self::UNIT);
        out.finding(if filled == 0 && input.is_exhausted() {
            FindingKind::TrailingZeros.at(span, format!("{count} zero bytes follow the last {unit}"))
        } else {
            let what = if filled == 0 { "zero bytes" } else { "bytes" };
            let message = format!("{count} {what} are part of no readable {unit}; passed over");
            FindingKind::UnreadableBytes.at(span, message)
        });
    }

    /// Gives out what is still held. `end` is where the file ends.
    fn finish(self, end: Span, out: &mut dyn Output) -> Description;
}

/// Gives `framer` every frame that the bytes at hand are enough to measure.
pub fn read<F: Framer>(input: &mut FrameInput, framer: &mut F, out: &mut dyn Output) {
    while !input.bytes().is_empty() {
        match framer.measure(input) {
            Front::Wait => return,
            front @ (Front::Skip(length) | Front::Resume(length)) => {
                input.skip(length);
                framer.interrupt();
                if matches!(front, Front::Resume(_)) {
                    end_search(input, framer, out);
                }
            }
            Front::Frame(length, mut soundness) => {
                end_search(input, framer, out);
                let (bytes, span) = (&input.bytes()[..length], input.span(length));
                if soundness == Soundness::Cut && input.is_at_end() && length == input.bytes().len() {
                    soundness = Soundness::Truncated;
                    let cut = format!("the file ends {length} bytes into a {}", F::UNIT);
                    let message = cut + "; what can be read of it is marked suspect";
                    out.finding(FindingKind::Truncated.at(span, message));
                }
                let status =
                    if soundness < Soundness::Broken { input.status(length) } else { Status::Suspect };
                framer.take(Framed { bytes, span, soundness, status }, out);
                input.stream.consume(length);
            }
        }
    }
    if input.is_at_end() {
        end_search(input, framer, out);
    }
}

#[inline]
fn end_search(input: &mut FrameInput, framer: &mut impl Framer, out: &mut dyn Output) {
    if let Some(run) = input.skipped.take() {
        framer.skipped(run, input, out);
    }
}

/// The decoder of a format that is nothing but frames, none of which runs across a gap of the tape.
pub fn decoder(framer: impl Framer + 'static) -> Box<dyn Decoder> {
    Box::new(FrameDecoder { input: FrameInput::default(), framer })
}

struct FrameDecoder<F> {
    input: FrameInput,
    framer: F,
}

impl<F: Framer> FrameDecoder<F> {
    fn read(&mut self, following: Following, out: &mut dyn Output) {
        self.input.following = following;
        read(&mut self.input, &mut self.framer, out);
    }
}

impl<F: Framer> Decoder for FrameDecoder<F> {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        if record.after_gap {
            self.read(Following::Gap, out);
            self.framer.interrupt();
        }
        self.input.stream.push(record);
        self.read(Following::More, out);
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Output) -> Description {
        self.read(Following::End, out);
        self.framer.finish(self.input.span(0), out)
    }
}
