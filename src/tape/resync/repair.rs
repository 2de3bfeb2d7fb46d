//! Recovers what it can from the bytes between a break in the framing and the place where that resumes.
//!
//! Frames are followed backwards by their second lengths. If that leads exactly to the break, or to
//! the end of the block whose header stands there, only framing was lost and the blocks are rebuilt.
//! If not, bytes were lost or gained, and the blocks at the edges are kept as fragments that have
//! the bounds of their one remaining length.

use super::evidence::{FEW_MARKS, Side, TELLING, damage_runs_in};
use super::search::Search;
use crate::compression::block::Codec;
use crate::model::{FindingKind, Span};
use crate::tape::{Certainty, Frame, FrameKind, Framing, ItemQueue, Window};

/// The most frames that are followed backwards.
const MOST_FRAMES: usize = 1 << 16;

/// A stretch of broken framing.
pub struct BrokenSpan {
    pub start: u64,
    /// The block that the header at `start` describes, if that is a header.
    pub broken: Option<Frame>,
    /// Frames within the stretch that are likely but unconfirmed, in order and apart.
    pub likely: Vec<Frame>,
}

/// A frame found by its second length.
#[derive(Clone, Copy)]
struct Traced {
    frame: Frame,
    /// Its header agrees.
    sound: bool,
}

pub struct Repairer<'a, 'w, F> {
    pub search: &'a mut Search<F>,
    pub window: &'a mut Window<'w>,
    pub out: &'a mut ItemQueue,
}

impl<F: Framing> Repairer<'_, '_, F> {
    /// Passes on a frame that is believed.
    #[inline]
    pub fn accept(&mut self, frame: &Frame) {
        match frame.kind {
            FrameKind::Data(_) => {
                self.search.learn(self.window, frame);
                self.data(frame, Certainty::Confirmed);
            }
            FrameKind::Mark => self.out.mark(frame.span()),
            FrameKind::Private => {
                let message = "a record that the imaging program wrote for itself was passed over";
                self.out.finding(FindingKind::PrivateRecord.at(frame.span(), message));
            }
            FrameKind::Blank => {
                let message = "an erase gap or a private marker, which holds no data, was passed over";
                self.out.finding(FindingKind::EraseGap.at(frame.span(), message));
            }
            FrameKind::EndOfMedium => {}
        }
    }

    /// Passes on all from the start of a fault to `end`, where a chain starts or the source ends.
    pub fn repair(&mut self, fault: &BrokenSpan, end: u64) {
        let mut found = self.follow_back(fault, end);
        if found.last().is_some_and(|first| first.frame.start == fault.start && has_room::<F>(&first.frame)) {
            return self.rebuild(&found, None);
        }
        if let Some(broken) = fault.broken
            && let Some(count) = frames_after::<F>(&found, &broken, end)
        {
            return self.rebuild(&found[..count], Some(broken));
        }
        self.keep_credible(&mut found, fault, end);
        let headless = found.pop_if(|first| !first.sound).map(|first| first.frame);
        let limit = found.last().map_or(end, |first| first.frame.start);
        if limit == end && headless.is_none() && self.window.ends_at(end) && self.pass_on_as_cut(fault, end) {
            return;
        }
        self.give_up(fault, headless, limit);
        self.rebuild(&found, None);
    }

    /// Passes on all from the start of a fault to `end` as fragments. `headless` ends at `end`.
    pub fn give_up(&mut self, fault: &BrokenSpan, headless: Option<Frame>, end: u64) {
        let likely = fault.likely.iter().filter(|frame| frame.end <= end);
        let (broken, last_likely) = (fault.broken.as_ref(), likely.clone().next_back());
        let headless = headless.and_then(|last| self.unopposed(last, broken, last_likely));
        let limit = headless.map_or(end, |last| last.start);
        let likely = likely.filter(|frame| frame.end <= limit);
        // A frame with both its lengths has a better claim than one with a header alone.
        let first_closed = likely.clone().next().filter(|_| F::BARE_MARKS).map_or(limit, |frame| frame.start);
        let broken =
            fault.broken.filter(|first| first.data < first_closed).map(|first| clipped(first, first_closed));
        let mut at = fault.start;
        for frame in broken.iter().chain(likely).chain(&headless) {
            if frame.start >= at {
                self.out.unplaced(at, self.window.share(at, frame.start));
                match frame.kind {
                    FrameKind::Mark => self.rebuild_mark(frame),
                    _ => self.data(frame, Certainty::Supposed),
                }
                at = frame.end;
            }
        }
        self.out.unplaced(at, self.window.share(at, end));
    }

    #[inline]
    fn data(&mut self, frame: &Frame, bounds: Certainty) {
        self.out.data(frame, self.window.share(frame.data, frame.data_end().min(frame.end)), bounds);
    }

    /// The frames that end at `end`, last first, as far back as the start of the fault.
    fn follow_back(&mut self, fault: &BrokenSpan, end: u64) -> Vec<Traced> {
        let (mut found, mut at, mut marks) = (Vec::<Traced>::new(), end, 0);
        while at > fault.start && found.len() < MOST_FRAMES {
            // A lost header takes the second length of the frame before with it.
            let unclosed = !F::BARE_MARKS && found.last().is_some_and(|last| !last.sound);
            let unexplained = unclosed && fault.broken.is_none_or(|broken| broken.end != at);
            let by_header = if unexplained { self.by_header(fault.start, at) } else { None };
            let Some(before) = by_header.or_else(|| self.by_second_length(fault.start, at)) else {
                break;
            };
            marks = if F::BARE_MARKS && !before.frame.is_record() { marks + 1 } else { 0 };
            if marks > FEW_MARKS {
                found.truncate(found.len() - FEW_MARKS as usize);
                break;
            }
            // Among small numbers, one wrong step backwards often leads to another.
            let out_of_step = F::BARE_MARKS
                && !before.sound
                && found.iter().rfind(|last| last.frame.is_record()).is_some_and(|last| !last.sound);
            if out_of_step && self.search.surprise(self.window, &before.frame) < TELLING {
                break;
            }
            found.push(before);
            at = before.frame.start;
        }
        found
    }

    fn by_second_length(&mut self, floor: u64, end: u64) -> Option<Traced> {
        let framing = &self.search.framing;
        let closing = framing.closing(self.window, floor, end)?;
        // What is left of a block is of use without its header; a part of a tape mark is not.
        if (if closing.is_record() { closing.data } else { closing.start }) < floor {
            return None;
        }
        let start = closing.start.max(floor);
        let opening = framing.opening(self.window, start);
        let agrees = |frame: &Frame| {
            frame.end == end && (!F::BARE_MARKS || self.search.sound(self.window, start).is_some())
        };
        let sound = opening.filter(agrees);
        Some(Traced { frame: sound.unwrap_or(Frame { start, ..closing }), sound: sound.is_some() })
    }

    fn by_header(&mut self, floor: u64, end: u64) -> Option<Traced> {
        let starts = floor.max(end.saturating_sub(F::HEAD + u64::from(u16::MAX)))..end;
        let ends_there = |frame: &Frame| frame.end == end && !frame.kind.continues();
        let framing = &self.search.framing;
        let frame = starts.rev().find_map(|start| framing.opening(self.window, start).filter(ends_there))?;
        Some(Traced { frame, sound: true })
    }

    /// Passes on frames that fit the fault exactly, after the block that it starts with, if any.
    fn rebuild(&mut self, found: &[Traced], broken: Option<Frame>) {
        // Each frame waits for the next to be judged: damage to that one's header may extend back into it.
        let mut before = broken.map(|frame| (frame, self.judge_unclosed(&frame, found.last())));
        for &Traced { mut frame, sound } in found.iter().rev() {
            let mut diagnosis = Diagnosis::Sound;
            if !sound {
                diagnosis = self.judge_headless(&mut frame);
                if let Some((unclosed, earlier)) = &mut before {
                    if F::BARE_MARKS && *earlier != Diagnosis::Sound && broken == Some(*unclosed) {
                        // Two words in a row are gone: the damage is unlikely to stop just there.
                        (*earlier, diagnosis) = (Diagnosis::Doubtful, Diagnosis::Doubtful);
                    } else if !F::BARE_MARKS
                        && unclosed.is_record()
                        && damage_runs_in(self.window, unclosed, Side::Tail)
                    {
                        *earlier = Diagnosis::Doubtful;
                    }
                }
            }
            if let Some((frame, diagnosis)) = before.replace((frame, diagnosis)) {
                self.pass_on(&frame, diagnosis);
            }
        }
        if let Some((frame, diagnosis)) = before {
            self.pass_on(&frame, diagnosis);
        }
    }

    /// Judges a block whose header fits but whose second length does not.
    fn judge_unclosed(&mut self, frame: &Frame, next: Option<&Traced>) -> Diagnosis {
        if !F::BARE_MARKS && next.is_some_and(|next| !next.sound) {
            // Its second length was in the next header, and is reported with that.
            return Diagnosis::Sound;
        }
        let stated = self.search.second_length(self.window, frame.end).unwrap_or(0);
        if self.search.lengths.is_of_another(stated, frame.length) {
            Diagnosis::Spliced
        } else if damage_runs_in(self.window, frame, Side::Tail) {
            Diagnosis::Doubtful
        } else {
            Diagnosis::Rebuilt(Span::new(frame.end.saturating_add_signed(F::SECOND_LENGTH), 4))
        }
    }

    /// Judges a block whose header does not fit, and takes over the flags that are left of that.
    fn judge_headless(&mut self, frame: &mut Frame) -> Diagnosis {
        let header = self.search.framing.opening(self.window, frame.start);
        let stated = header.map_or(0, |header| header.length);
        let one_bit = stated > 0 && (stated ^ frame.length).count_ones() <= 1;
        if let (Some(Frame { kind: FrameKind::Data(left), .. }), FrameKind::Data(flags)) =
            (header, &mut frame.kind)
            && one_bit
        {
            flags.codec = left.codec;
            flags.bad |= left.bad;
        }
        if self.search.lengths.is_of_another(stated, frame.length) && frame.is_record() {
            Diagnosis::Spliced
        } else if !one_bit && damage_runs_in(self.window, frame, Side::Head) {
            Diagnosis::Doubtful
        } else {
            Diagnosis::Rebuilt(Span::between(frame.start, frame.data))
        }
    }

    fn pass_on(&mut self, frame: &Frame, diagnosis: Diagnosis) {
        match diagnosis {
            Diagnosis::Sound => self.accept(frame),
            _ if !frame.is_record() => self.rebuild_mark(frame),
            Diagnosis::Rebuilt(span) => {
                let mut message = format!(
                    "one of a block's two lengths is damaged; the other gives {} bytes, which fit exactly \
                     between its neighbours",
                    frame.length
                );
                let is_header = span.offset == frame.start;
                if F::BARE_MARKS && is_header && self.window.array(frame.start) == Some([0; 4]) {
                    message += " (the zeros there could also be a tape mark written over an older recording)";
                }
                self.out.finding(FindingKind::FramingRebuilt.at(span, message));
                self.accept(frame);
            }
            Diagnosis::Doubtful => self.data(frame, Certainty::Supposed),
            Diagnosis::Spliced => {
                self.data(frame, Certainty::Supposed);
                self.out.missing(frame.end);
            }
        }
    }

    fn rebuild_mark(&mut self, frame: &Frame) {
        let message = "a tape mark is damaged, and was rebuilt from the header after it";
        self.out.finding(FindingKind::FramingRebuilt.at(frame.span(), message));
        self.out.mark(frame.span());
    }

    /// Drops the frames that may be chance. Kept are those back to the earliest block that its own two
    /// lengths confirm, and before it any credible tape marks and one frame without a header.
    fn keep_credible(&mut self, found: &mut Vec<Traced>, fault: &BrokenSpan, end: u64) {
        // The end of the source is no anchor, since it may fall anywhere.
        let mut anchored = !self.window.ends_at(end);
        let (mut confirmed, mut unbroken) = (0, anchored);
        for (index, Traced { frame, sound }) in found.iter().enumerate() {
            unbroken &= sound;
            let tells =
                |this: &mut Self| !F::BARE_MARKS || this.search.surprise(this.window, frame) >= TELLING;
            if *sound && (frame.is_record() || !F::BARE_MARKS) && (unbroken || tells(self)) {
                (confirmed, unbroken, anchored) = (index + 1, true, true);
            }
        }
        let marks =
            found[confirmed..].iter().take_while(|found| found.sound && !found.frame.is_record()).count();
        found.truncate(confirmed + marks + 1);
        if let Some(first) = found.get_mut(confirmed + marks) {
            first.sound = false;
            if self.is_credible(&first.frame, fault, anchored, marks) {
                return;
            }
            found.pop();
        }
        if marks > 0 && !self.ends_block(fault, found[confirmed + marks - 1].frame.start, anchored) {
            found.truncate(confirmed);
        }
    }

    /// Whether a frame without a header, which so many bare tape marks follow, is really there.
    fn is_credible(&mut self, frame: &Frame, fault: &BrokenSpan, anchored: bool, marks: usize) -> bool {
        match frame.kind {
            // A previous length of 0 also stands in the very first header, and in one after a real mark.
            FrameKind::Mark => fault.broken.is_some() || !(fault.start == 0 || self.out.follows_mark()),
            _ if anchored && marks == 0 => true,
            _ => {
                (anchored || self.search.lengths.contains(frame.length))
                    && self.search.surprise(self.window, frame) >= TELLING
            }
        }
    }

    /// Whether the word before `end` is the second length of a block whose start is missing.
    fn ends_block(&mut self, fault: &BrokenSpan, end: u64, anchored: bool) -> bool {
        let Some(length) = self.search.second_length(self.window, end).filter(|_| end >= fault.start + 4)
        else {
            return false;
        };
        let expected = self.search.lengths.contains(length)
            || fault.broken.is_some_and(|broken| broken.length == length);
        let data = fault.broken.map_or(fault.start, |broken| broken.data).min(end - 4);
        let data = data.max((end - 4).saturating_sub(length.into()));
        let remains =
            Frame { start: data, data, length: (end - 4 - data) as u32, end, kind: FrameKind::Private };
        (expected || (anchored && (1..=self.search.lengths.usual()).contains(&length)))
            && self.search.surprise(self.window, &remains) >= TELLING
    }

    /// Passes on the fault as a source that merely stops early, if it looks like one.
    fn pass_on_as_cut(&mut self, fault: &BrokenSpan, end: u64) -> bool {
        let lengths = &self.search.lengths;
        match fault.broken {
            Some(frame) if frame.end > end && (frame.length <= lengths.usual() || lengths.longest == 0) => {
                self.data(&Frame { end, ..frame }, Certainty::Cut);
            }
            Some(frame) if !F::BARE_MARKS && frame.end <= end && end < frame.end + F::HEAD => {
                self.accept(&frame);
                self.out.cut_framing(frame.end, end);
            }
            None if end < fault.start + F::HEAD => self.out.cut_framing(fault.start, end),
            _ => return false,
        }
        true
    }

    /// The block that ends a fault, unless one that starts earlier has a better claim to its bytes.
    fn unopposed(&mut self, last: Frame, broken: Option<&Frame>, likely: Option<&Frame>) -> Option<Frame> {
        let packed = Codec::suggested_by(self.window.view(last.data, last.data + 4)) != Codec::Stored;
        let mut start = last.start;
        for earlier in broken.into_iter().chain(likely) {
            if earlier.data_end() <= last.data {
                start = start.max(earlier.end.min(last.data));
                continue;
            }
            // The two overlap, so at most one is whole. The last one's data is intact if the end of a
            // header stands before it, or if it starts like a compressed stream.
            let header_end = self.window.array::<2>(earlier.data - 2);
            let remnant = last.data >= earlier.data + 2 && self.window.array(last.data - 2) == header_end;
            let shows =
                last.is_record() && (packed || (remnant && !(F::BARE_MARKS && Some(earlier) == likely)));
            if last.data <= earlier.data || !(earlier.end > last.end || shows) {
                return None;
            }
        }
        (start < last.end).then_some(Frame { start, ..last })
    }
}

/// What became of a frame that fits a fault.
#[derive(Clone, Copy, PartialEq)]
enum Diagnosis {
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
fn frames_after<F: Framing>(found: &[Traced], broken: &Frame, end: u64) -> Option<usize> {
    let count = found.iter().take_while(|found| found.frame.start >= broken.end).count();
    let start = found[..count].last().map_or(end, |first| first.frame.start);
    let covered =
        found.get(count).is_some_and(|found| found.sound && (found.frame.is_record() || !F::BARE_MARKS));
    (start == broken.end && !covered).then_some(count)
}

fn clipped(frame: Frame, end: u64) -> Frame {
    // The block does not end where its header says, so the bytes of its second length are not framing.
    Frame { end: frame.data_end().min(end), ..frame }
}
