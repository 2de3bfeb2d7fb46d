//! Reads an image frame by frame, and turns to [`Search`] and [`Repairer`] where the framing breaks.

use super::evidence::{self, *};
use super::repair::{BrokenSpan, Repairer};
use super::search::Search;
use crate::model::Span;
use crate::tape::{
    Container, ContainerReader, Fit, Frame, FrameKind, Framing, ItemQueue, MOST_AHEAD, Window,
};

/// This many sound blocks after a marker show that it is not the zeroed header of a block.
const CONFIRMING: u32 = 6;
/// The most bytes of erase gap that are looked at in one step.
const LONGEST_GAP: u64 = 1 << 20;
/// The commonest length of a short block.
const CARD: u32 = 80;

pub struct FrameReader<F> {
    search: Search<F>,
    at: u64,
    /// The markers before this place have been judged, and are believed.
    believed: u64,
    /// Where the search for sound framing goes on, in damage that is too long for one step.
    searched: Option<u64>,
}

/// A run of frames that have no data.
struct Markers {
    start: u64,
    end: u64,
    marks: u64,
}

impl Markers {
    fn is_few_marks(&self) -> bool {
        self.marks <= FEW_MARKS && self.end - self.start == 4 * self.marks
    }

    fn has_room_for_a_block(&self) -> bool {
        4 * self.marks >= SHORTEST_BLOCK + 8
    }
}

impl<F: Framing> ContainerReader for FrameReader<F> {
    fn container(&self) -> Container {
        self.search.framing.container()
    }

    fn measure_start(&self, window: &mut Window) -> Option<Fit> {
        self.search.measure_start(window)
    }

    fn measure(&mut self, window: &mut Window, start: Option<Fit>) -> Option<Fit> {
        // The lengths learnt further in help with a damaged start. A sound one is read without them.
        let mut apart = Search::new(self.search.framing);
        let search = if start.is_some() { &mut apart } else { &mut self.search };
        search.measure(window, start).or_else(|| search.is_cut_in_first_block(window).then(Fit::default))
    }

    fn advance(&mut self, window: &mut Window, out: &mut ItemQueue) -> Option<u64> {
        if !window.reaches(self.at + 1) {
            return None;
        }
        if let Some(searched) = self.searched.take() {
            self.cross(window, out, None, searched);
            return Some(self.at);
        }
        match self.search.framing.opening(window, self.at) {
            Some(frame) if frame.is_record() => self.record(window, out, &frame),
            Some(frame) if frame.kind == FrameKind::EndOfMedium && self.is_the_end(window, out, &frame) => {
                out.behind_end(frame.end, window.skip_to_end());
                return None;
            }
            Some(frame) if frame.kind != FrameKind::EndOfMedium && self.believes(window, out, &frame) => {
                self.marker(window, out, frame);
            }
            _ => self.recover(window, out, None),
        }
        Some(self.at)
    }
}

impl<F: Framing> FrameReader<F> {
    pub fn new(framing: F) -> Self {
        Self { search: Search::new(framing), at: 0, believed: 0, searched: None }
    }

    #[inline]
    fn record(&mut self, window: &mut Window, out: &mut ItemQueue, frame: &Frame) {
        if !self.search.framing.is_closed(window, frame) {
            let in_place =
                frame.kind != FrameKind::Private && (out.is_within_block() || !frame.kind.continues());
            return self.recover(window, out, in_place.then_some(*frame));
        }
        if F::BARE_MARKS && self.is_closed_by_a_header(window, frame) {
            let fault = BrokenSpan { start: self.at, broken: Some(*frame), likely: Vec::new() };
            return self.repair(window, out, &fault, frame.end - 4);
        }
        if frame.start == 0 {
            // If the start of the image is lost, this may be data in mid-block that looks like a frame.
            if self.search.sound_start(window).is_none() && !self.is_followed(window, 0, CONFIRMING / 2) {
                return self.cross(window, out, Some(*frame), 1);
            }
            self.check_link(window, out, 0);
        }
        Repairer { search: &mut self.search, window, out }.accept(frame);
        self.at = frame.end;
    }

    /// Among blocks of one length, a loss of bytes can put the next header in the place of a trailer.
    #[inline]
    fn is_closed_by_a_header(&mut self, window: &mut Window, frame: &Frame) -> bool {
        window.array::<4>(frame.end - 4) != window.array(frame.end)
            // To follow the framing behind a very long block would hold a second one in memory.
            && (u64::from(frame.length) < MOST_AHEAD || self.search.framing.opening(window, frame.end).is_none())
            && self.search.sound(window, frame.end - 4).is_some()
            && !self.is_followed(window, frame.end, 1)
            && self.search.chain(window, frame.end - 4, SURE).total() >= SURE
    }

    fn marker(&mut self, window: &mut Window, out: &mut ItemQueue, mut frame: Frame) {
        while frame.kind == FrameKind::Blank
            && let Some(next) = self.search.framing.opening(window, frame.end)
            && next.kind == FrameKind::Blank
            && next.end <= self.believed
        {
            frame.end = next.end;
        }
        Repairer { search: &mut self.search, window, out }.accept(&frame);
        self.at = frame.end;
        if self.search.sound(window, self.at).is_some() {
            self.check_link(window, out, self.at);
        }
    }

    /// Reports a header, at the start or after a tape mark, that names a block before it.
    fn check_link(&self, window: &mut Window, out: &mut ItemQueue, at: u64) {
        // After a tape mark, some programs still give the length of the last block.
        let is_news = |length| length != 0 && (at == 0 || length != self.search.lengths.last);
        if !F::BARE_MARKS && self.search.second_length(window, at).is_some_and(is_news) {
            out.missing(at);
        }
    }

    /// Whether a marker is one, and not zeros or noise in the place of something else.
    fn believes(&mut self, window: &mut Window, out: &mut ItemQueue, frame: &Frame) -> bool {
        if F::BARE_MARKS && frame.start >= self.believed {
            let run = self.markers(window, frame.start);
            self.believed = self.judge(window, &run);
            if self.believed == run.end && run.has_room_for_a_block() {
                out.long_run(Span::between(run.start, run.end), run.marks);
            }
        }
        !F::BARE_MARKS || frame.start < self.believed
    }

    fn markers(&self, window: &mut Window, start: u64) -> Markers {
        let mut run = Markers { start, end: start, marks: 0 };
        while run.marks <= MOST_MARKS
            && run.end - start < LONGEST_GAP
            && let Some(frame) = self.search.framing.opening(window, run.end)
            && matches!(frame.kind, FrameKind::Mark | FrameKind::Blank)
        {
            run.end = frame.end;
            run.marks += u64::from(frame.kind == FrameKind::Mark);
        }
        run
    }

    /// How far a run of markers is believed.
    fn judge(&mut self, window: &mut Window, run: &Markers) -> u64 {
        let erased = self.is_erased(window, run);
        if !erased && (run.end - run.start >= LONGEST_GAP || self.is_followed(window, run.end, CONFIRMING)) {
            return run.end;
        }
        let (starts, longest) = (Span::between(run.start, run.end), self.search.lengths.usual());
        if let Some(frame) = self.search.find_closing(window, starts, longest) {
            if self.is_written_over(window, run, &frame) {
                return run.end;
            }
            let few = frame.start - run.start <= 4 * FEW_MARKS;
            let in_step = (frame.start - run.start).is_multiple_of(4);
            let are_marks = (few && in_step) || (frame.start == run.end && !erased);
            return if are_marks { frame.start } else { run.start };
        }
        if !erased && self.stands_before_damage(window, run) { run.end } else { run.start }
    }

    /// Whether markers that no sound chain follows are still more than zeros in the remains of a block.
    fn stands_before_damage(&self, window: &mut Window, run: &Markers) -> bool {
        let lengths = &self.search.lengths;
        let next = self.search.framing.opening(window, run.end);
        let next = next.filter(|next| next.is_record() && next.length <= lengths.usual());
        let is_sound = self.search.sound(window, run.end).is_some();
        let header_follows = next.is_some_and(|next| {
            let word = window.array::<4>(next.start).unwrap_or_default();
            (is_sound && lengths.contains(next.length)) || evidence::surprise(window, &next, &word) >= TELLING
        });
        // At the very start, no earlier block shows that these zeros lie on a frame boundary.
        if run.start == 0 {
            return is_sound && header_follows;
        }
        header_follows || (run.is_few_marks() && !has_zero_word(window.view(run.end, run.end + 12)))
    }

    /// Whether the zeros in the place of a block's header are the closing tape marks of a later
    /// recording. They are if they run on into the block's data, and neither the rest of that data nor
    /// the start of the next block has a zero word.
    fn is_written_over(&self, window: &mut Window, run: &Markers, block: &Frame) -> bool {
        let sample_end = block.data_end().min(run.end + evidence::SAMPLE);
        run.marks >= 2
            && run.is_few_marks()
            && (block.data + 4..block.data_end().saturating_sub(32)).contains(&run.end)
            && !has_zero_word(window.view(run.end - 3, sample_end))
            && self.search.sound(window, block.end).is_some_and(|next| {
                next.is_record()
                    && !has_zero_word(window.view(next.data, next.data_end().min(next.data + 12)))
            })
    }

    /// Whether so many tape marks are more likely blocks that were overwritten with zeros.
    fn is_erased(&self, window: &mut Window, run: &Markers) -> bool {
        let next = self.search.framing.opening(window, run.end);
        let closing = window.ends_at(run.end) || next.is_some_and(|next| next.kind == FrameKind::EndOfMedium);
        let lengths = &self.search.lengths;
        // What is left over if the zeros stand for whole blocks of some length.
        let rest = |length: u32| {
            let size = u64::from(length.next_multiple_of(2)) + F::OVERHEAD;
            (run.marks >= 16 && 4 * run.marks >= size && length > 0).then(|| 4 * run.marks % size / 4)
        };
        if closing {
            // Labels come in small groups, and it is after those that long runs of marks are written.
            return run.marks > MOST_MARKS
                || (lengths.is_steady() && matches!(rest(lengths.last), Some(1 | 2)));
        }
        // Zeros that end the source out of step with its words were not written as tape marks.
        if run.has_room_for_a_block() && matches!(window.view(run.end, run.end + 4), [0] | [0, 0] | [0, 0, 0])
        {
            return true;
        }
        let mut likely_lengths = [lengths.last, next.map_or(0, |next| next.length), CARD].into_iter();
        run.marks > MOST_MARKS_WITHIN
            || likely_lengths.any(|length| rest(length).is_some_and(|marks| marks <= FEW_MARKS))
    }

    /// Whether sound frames run from `at` for so many blocks, to the horizon, or to the end of the source.
    fn is_followed(&self, window: &mut Window, mut at: u64, blocks: u32) -> bool {
        let (mut records, mut markers, limit) = (0, 0, at + MOST_AHEAD);
        while records < blocks && markers <= MOST_MARKS {
            if at >= limit {
                return true;
            }
            let Some(frame) = self.search.sound(window, at) else {
                return !window.reaches(at + F::HEAD);
            };
            records += u32::from(frame.is_record());
            markers += u64::from(!frame.is_record());
            at = frame.end;
        }
        records == blocks
    }

    /// Whether an end-of-medium word is one, and not a header overwritten with ones.
    fn is_the_end(&mut self, window: &mut Window, out: &ItemQueue, frame: &Frame) -> bool {
        if window.ends_at(frame.end) {
            return true;
        }
        let filler = window.array(frame.start) == Some([0xFF; 16]);
        let range = frame.end..frame.end + u64::from(self.search.reach());
        let mut resumes_later =
            || self.search.anchor(window, range.clone(), None, drop).is_some_and(|at| at > frame.end);
        let damage = match (out.follows_mark(), filler) {
            (true, false) => false,
            (false, true) => true,
            _ => resumes_later(),
        };
        let longest = self.search.lengths.usual();
        !damage && self.search.find_closing(window, Span::at(frame.start), longest).is_none()
    }

    /// Deals with a fault that starts here, trying the smallest damage that explains it first.
    #[cold]
    fn recover(&mut self, window: &mut Window, out: &mut ItemQueue, broken: Option<Frame>) {
        let (search, start) = (&mut self.search, self.at);
        let resumes = search.near_closing(window, start).map(|frame| frame.end).or_else(|| {
            // A wild length may lead to a sound frame by chance, over many others.
            let lengths = &search.lengths;
            let is_plausible = |length| lengths.contains(length) || length <= 2 * lengths.last;
            let end = broken.filter(|frame| is_plausible(frame.length))?.end;
            match search.resumes_at(window, end) {
                true => Some(end),
                false => search.near_closing(window, end).map(|frame| frame.end),
            }
        });
        match resumes {
            Some(end) => self.repair(window, out, &BrokenSpan { start, broken, likely: Vec::new() }, end),
            None => self.cross(window, out, broken, start + 1),
        }
    }

    /// Searches on from `from`. If no chain comes soon, gives up the bytes that are too far back to
    /// be part of a block that ends later.
    fn cross(&mut self, window: &mut Window, out: &mut ItemQueue, broken: Option<Frame>, from: u64) {
        let reach = u64::from(self.search.reach());
        let limit = from + reach.min(4 << 20);
        let mut likely: Vec<Frame> = Vec::new();
        let anchor = self.search.anchor(window, from..limit, broken.as_ref(), |frame| {
            if likely.len() < 1024 && likely.last().is_none_or(|last| last.end <= frame.start) {
                likely.push(frame);
            }
        });
        let fault = BrokenSpan { start: self.at, broken, likely };
        if let Some(end) = anchor.or_else(|| (!window.reaches(limit + 1)).then(|| window.loaded())) {
            return self.repair(window, out, &fault, end);
        }
        self.at = limit.saturating_sub(reach.min(self.search.lengths.usual().into())).max(self.at);
        self.searched = Some(limit);
        Repairer { search: &mut self.search, window, out }.give_up(&fault, None, self.at);
    }

    fn repair(&mut self, window: &mut Window, out: &mut ItemQueue, fault: &BrokenSpan, end: u64) {
        Repairer { search: &mut self.search, window, out }.repair(fault, end);
        self.at = end;
    }
}

fn has_zero_word(bytes: &[u8]) -> bool {
    bytes.array_windows().any(|word| word == &[0; 4])
}
