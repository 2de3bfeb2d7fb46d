//! Makes the most of the bytes between the place where the framing broke and the place where it
//! resumes.
//!
//! Frames are followed backwards by their second lengths. If that leads exactly to the break, or to
//! the end of the block whose header stands there, only framing was lost and the blocks are rebuilt.
//! If not, bytes were lost or gained, and the blocks at the edges are kept as fragments that have
//! the bounds of their one remaining length.

use super::evidence::{Side, TELLING, damage_runs_in};
use super::frame::{Frame, Framing, Kind};
use super::inflate::Method;
use super::ledger::{Bounds, Ledger};
use super::search::Search;
use super::window::Window;
use crate::finding::{Finding, Span};

/// The most tape marks in a row that are believed beside damage, where a tape mark is only zeros.
pub const FEW_MARKS: u64 = 3;
/// The most frames that are followed backwards.
const MOST_FRAMES: usize = 1 << 16;

/// A stretch of broken framing.
pub struct Fault {
    pub start: u64,
    /// The block that the header at `start` describes, if that is a header.
    pub broken: Option<Frame>,
    /// Frames within the stretch that are likely but unconfirmed, in order and apart.
    pub likely: Vec<Frame>,
}

/// A frame found by its second length.
#[derive(Clone, Copy)]
struct Found {
    frame: Frame,
    /// Its header agrees.
    sound: bool,
}

pub struct Mender<'a, F> {
    pub search: &'a mut Search<F>,
    pub window: &'a mut Window,
    pub ledger: &'a mut Ledger,
}

impl<F: Framing> Mender<'_, F> {
    /// Enters a frame that is believed.
    #[inline]
    pub fn accept(&mut self, frame: &Frame) {
        match frame.kind {
            Kind::Data(_) => {
                self.search.learn(self.window, frame);
                self.data(frame, Bounds::Confirmed);
            }
            Kind::Mark => self.ledger.mark(frame.span()),
            Kind::Private => {
                let message = "a record that the imaging program wrote for itself was passed over";
                self.ledger.finding(Finding::note("private-record", frame.span(), message));
            }
            Kind::Blank => {
                let message = "an erase gap or a private marker, which holds no data, was passed over";
                self.ledger.finding(Finding::note("erase-gap", frame.span(), message));
            }
            Kind::EndOfMedium => {}
        }
    }

    /// Enters all from the start of a fault to `end`, where a chain starts or the source ends.
    pub fn mend(&mut self, fault: &Fault, end: u64) {
        let mut found = self.follow_back(fault.start, end);
        if found.last().is_some_and(|first| first.frame.start == fault.start && has_room::<F>(&first.frame)) {
            return self.rebuild(&found, None);
        }
        if let Some(broken) = fault.broken
            && let Some(count) = frames_after(&found, &broken, end)
        {
            return self.rebuild(&found[..count], Some(broken));
        }
        self.keep_credible(&mut found, fault, end);
        let headless = found.pop_if(|first| !first.sound).map(|first| first.frame);
        let limit = found.last().map_or(end, |first| first.frame.start);
        if limit == end && headless.is_none() && self.window.ends_at(end) && self.enter_cut(fault, end) {
            return;
        }
        self.give_up(fault, headless, limit);
        found.iter().rev().for_each(|found| self.accept(&found.frame));
    }

    /// Enters all from the start of a fault to `end` as fragments. `headless` ends at `end`.
    pub fn give_up(&mut self, fault: &Fault, headless: Option<Frame>, end: u64) {
        let headless = headless.filter(|last| fault.broken.is_none_or(|first| self.prevails(last, &first)));
        let limit = headless.map_or(end, |last| last.start);
        let broken = fault.broken.filter(|first| first.data < limit).map(|first| clipped(first, limit));
        let mut at = fault.start;
        for frame in
            broken.iter().chain(fault.likely.iter().filter(|frame| frame.end <= limit)).chain(&headless)
        {
            if frame.start >= at {
                self.ledger.unplaced(at, self.window.share(at, frame.start));
                match frame.kind {
                    Kind::Mark => self.rebuild_mark(frame),
                    _ => self.data(frame, Bounds::Supposed),
                }
                at = frame.end;
            }
        }
        self.ledger.unplaced(at, self.window.share(at, end));
    }

    #[inline]
    fn data(&mut self, frame: &Frame, bounds: Bounds) {
        self.ledger.data(frame, self.window.share(frame.data, frame.data_end().min(frame.end)), bounds);
    }

    /// The frames that end at `end`, last first, as far back as `floor`.
    fn follow_back(&mut self, floor: u64, end: u64) -> Vec<Found> {
        let (mut found, mut at, mut marks) = (Vec::new(), end, 0);
        while at > floor
            && found.len() < MOST_FRAMES
            && let Some(closing) = self.search.framing.closing(self.window, at)
            && closing.data >= floor + u64::from(!closing.is_record())
        {
            let bare = F::BARE_MARKS && !closing.is_record();
            marks = if bare { marks + 1 } else { 0 };
            if marks > FEW_MARKS || (bare && closing.start < floor) {
                found.truncate(found.len() + 1 - marks as usize);
                break;
            }
            let start = closing.start.max(floor);
            let opening = self.search.framing.opening(self.window, start).filter(|frame| frame.end == at);
            let sound = opening.filter(|frame| bare || self.search.framing.is_closed(self.window, frame));
            found.push(Found { frame: sound.unwrap_or(Frame { start, ..closing }), sound: sound.is_some() });
            at = start;
        }
        found
    }

    /// Enters frames that fit the fault exactly, after the block that it starts with, if any.
    fn rebuild(&mut self, found: &[Found], broken: Option<Frame>) {
        // The frames are entered one step late, since damage to a header may reach back.
        let mut before = broken.map(|frame| (frame, self.judge_unsealed(&frame, found.last())));
        for &Found { mut frame, sound } in found.iter().rev() {
            let mut verdict = Verdict::Sound;
            if !sound {
                verdict = self.judge_headless(&mut frame);
                if let Some((unsealed, earlier)) = &mut before {
                    if F::BARE_MARKS && *earlier != Verdict::Sound && broken == Some(*unsealed) {
                        // Two words in a row are gone: the damage is unlikely to stop just there.
                        (*earlier, verdict) = (Verdict::Doubtful, Verdict::Doubtful);
                    } else if !F::BARE_MARKS
                        && unsealed.is_record()
                        && damage_runs_in(self.window, unsealed, Side::Tail)
                    {
                        *earlier = Verdict::Doubtful;
                    }
                }
            }
            if let Some((frame, verdict)) = before.replace((frame, verdict)) {
                self.enter(&frame, verdict);
            }
        }
        if let Some((frame, verdict)) = before {
            self.enter(&frame, verdict);
        }
    }

    /// Judges a block whose header fits but whose second length does not.
    fn judge_unsealed(&mut self, frame: &Frame, next: Option<&Found>) -> Verdict {
        if !F::BARE_MARKS && next.is_some_and(|next| !next.sound) {
            // Its second length was in the next header, and is reported with that.
            return Verdict::Sound;
        }
        let stated = self.search.sealed_length(self.window, frame.end).unwrap_or(0);
        if self.search.lengths.is_of_another(stated, frame.length) {
            Verdict::Spliced
        } else if damage_runs_in(self.window, frame, Side::Tail) {
            Verdict::Doubtful
        } else {
            Verdict::Rebuilt(Span::new(frame.end.saturating_add_signed(F::SEAL), 4))
        }
    }

    /// Judges a block whose header does not fit, and takes over the flags that are left of that.
    fn judge_headless(&mut self, frame: &mut Frame) -> Verdict {
        let header = self.search.framing.opening(self.window, frame.start);
        let stated = header.map_or(0, |header| header.length);
        let one_bit = stated > 0 && (stated ^ frame.length).count_ones() <= 1;
        if let (Some(Frame { kind: Kind::Data(left), .. }), Kind::Data(flags)) = (header, &mut frame.kind)
            && one_bit
        {
            flags.method = left.method;
            flags.bad |= left.bad;
        }
        if self.search.lengths.is_of_another(stated, frame.length) && frame.is_record() {
            Verdict::Spliced
        } else if !one_bit && damage_runs_in(self.window, frame, Side::Head) {
            Verdict::Doubtful
        } else {
            Verdict::Rebuilt(Span::between(frame.start, frame.data))
        }
    }

    fn enter(&mut self, frame: &Frame, verdict: Verdict) {
        match verdict {
            Verdict::Sound => self.accept(frame),
            _ if !frame.is_record() => self.rebuild_mark(frame),
            Verdict::Rebuilt(span) => {
                let mut message = format!(
                    "one of a block's two lengths is damaged; the other gives {} bytes, which fit exactly \
                     between its neighbours",
                    frame.length
                );
                if F::BARE_MARKS
                    && span.offset == frame.start
                    && self.window.array(frame.start) == Some([0; 4])
                {
                    message += " (the zeros there could also be a tape mark written over an older recording)";
                }
                self.ledger.finding(Finding::repaired("framing-rebuilt", span, message));
                self.accept(frame);
            }
            Verdict::Doubtful => self.data(frame, Bounds::Supposed),
            Verdict::Spliced => {
                self.data(frame, Bounds::Supposed);
                self.ledger.missing(frame.end);
            }
        }
    }

    fn rebuild_mark(&mut self, frame: &Frame) {
        let message = "a tape mark is damaged, and was rebuilt from the header after it";
        self.ledger.finding(Finding::repaired("framing-rebuilt", frame.span(), message));
        self.ledger.mark(frame.span());
    }

    /// Drops the frames that nothing vouches for: all before the first without a header, and tape
    /// marks that may be zeros in the remains of a block.
    fn keep_credible(&mut self, found: &mut Vec<Found>, fault: &Fault, end: u64) {
        // The end of the source is no anchor, since it may fall anywhere.
        let anchored = !self.window.ends_at(end);
        let headless = found.iter().position(|found| !found.sound || (!anchored && found.frame.is_record()));
        found.truncate(headless.map_or(found.len(), |index| index + 1));
        let after_marks = found.len() >= 2 && !found[found.len() - 2].frame.is_record();
        if let Some(first) = found.last_mut().filter(|_| headless.is_some()) {
            first.sound = false;
            let frame = first.frame;
            let expected = self.search.lengths.contains(frame.length);
            let credible = match frame.kind {
                // The first header of all, and that after a tape mark, would say the same.
                Kind::Mark => fault.broken.is_some() || !(fault.start == 0 || self.ledger.follows_mark()),
                _ if anchored && !(F::BARE_MARKS && after_marks) => true,
                _ => (anchored || expected) && self.search.surprise(self.window, &frame) >= TELLING,
            };
            if credible {
                return;
            }
            found.pop();
        }
        while F::BARE_MARKS && found.last().is_some_and(|first| !first.frame.is_record()) {
            let start = found[found.len() - 1].frame.start;
            if self.ends_block(fault, start, anchored) {
                break;
            }
            found.pop();
        }
    }

    /// Whether the word before `end` is the second length of a block whose start is missing.
    fn ends_block(&mut self, fault: &Fault, end: u64, anchored: bool) -> bool {
        let Some(length) = self.search.sealed_length(self.window, end).filter(|_| end >= fault.start + 4)
        else {
            return false;
        };
        let expected = self.search.lengths.contains(length)
            || fault.broken.is_some_and(|broken| broken.length == length);
        let data = fault.broken.map_or(fault.start, |broken| broken.data).min(end - 4);
        let data = data.max((end - 4).saturating_sub(length.into()));
        let remains = Frame { start: data, data, length: (end - 4 - data) as u32, end, kind: Kind::Private };
        (expected || (anchored && (1..=self.search.lengths.usual()).contains(&length)))
            && self.search.surprise(self.window, &remains) >= TELLING
    }

    /// Enters the fault as a source that merely stops early, if it looks like one.
    fn enter_cut(&mut self, fault: &Fault, end: u64) -> bool {
        let lengths = &self.search.lengths;
        match fault.broken {
            Some(frame) if frame.end > end && (frame.length <= lengths.usual() || lengths.longest == 0) => {
                self.data(&Frame { end, ..frame }, Bounds::Cut);
            }
            Some(frame) if !F::BARE_MARKS && frame.end <= end && end < frame.end + F::HEAD => {
                self.accept(&frame);
                self.ledger.cut_framing(frame.end, end);
            }
            None if end < fault.start + F::HEAD => self.ledger.cut_framing(fault.start, end),
            _ => return false,
        }
        true
    }

    /// Whether the block that ends the fault keeps its bounds against the block that starts it.
    fn prevails(&mut self, last: &Frame, first: &Frame) -> bool {
        if first.end <= last.start {
            return true;
        }
        // Where they overlap, one at most is whole. The end of a header, or the start of a
        // compressed stream, shows that the loss stopped short of the last one's data.
        let header_end = self.window.array::<2>(first.data - 2);
        let remnant = last.data >= first.data + 2 && self.window.array(last.data - 2) == header_end;
        let packed = Method::suggested_by(self.window.view(last.data, last.data + 4)) != Method::Stored;
        last.data > first.data && (first.end > last.end || (last.is_record() && (remnant || packed)))
    }
}

/// What became of a frame that fits a fault.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Sound,
    /// Only the framing in this span is damaged.
    Rebuilt(Span),
    /// Its data seems damaged too.
    Doubtful,
    /// Its two lengths seem to be those of two blocks.
    Spliced,
}

/// Whether there is room for a whole header before a frame's data.
fn has_room<F: Framing>(frame: &Frame) -> bool {
    frame.data - frame.start == F::HEAD
}

/// How many of the frames lie after `broken`, if it ends where one starts and covers no sound one.
fn frames_after(found: &[Found], broken: &Frame, end: u64) -> Option<usize> {
    let count = found.iter().take_while(|found| found.frame.start >= broken.end).count();
    let start = found[..count].last().map_or(end, |first| first.frame.start);
    let covered = found.get(count).is_some_and(|found| found.sound && found.frame.is_record());
    (start == broken.end && !covered).then_some(count)
}

fn clipped(frame: Frame, end: u64) -> Frame {
    // What would be the second length is data, or noise, in a block that does not end there.
    Frame { end: frame.data_end().min(end), ..frame }
}
