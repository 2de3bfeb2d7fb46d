//! Finds the place where sound framing starts again.
//!
//! Every search that can look at a byte more than once draws on a [`WorkBudget`] that grows with the
//! offset, so time stays linear on any input. A search that runs out of budget loses little: it ends at a
//! later frame, and the frames before that are then found by their second lengths.

use std::ops::Range;

use super::evidence::{self, *};
use crate::compression::block::Codec;
use crate::model::Span;
use crate::tape::{Frame, FrameKind, Framing, LARGEST_BLOCK, MOST_AHEAD, Window};

/// The most blocks of a chain that are weighed.
const LONGEST_CHAIN: u32 = 64;
const STRIDE: u64 = 64 << 10;

/// Work that may be done, in bytes looked at.
#[derive(Default)]
struct WorkBudget {
    spent: u64,
}

impl WorkBudget {
    fn left(&self, at: u64) -> u64 {
        (8 * at + (4 << 20)).saturating_sub(self.spent)
    }
}

/// The evidence, in bits, that a run of consecutive frames is real.
#[derive(Clone, Copy, Default)]
pub struct FrameChain {
    /// The evidence of the frames whose two lengths agree.
    pub bits: u32,
    /// The evidence of how it stops: at the end of the source, or at a header that looks right.
    pub ending: u32,
    at_end: bool,
    records: u32,
    markers: u64,
    work: u64,
}

impl FrameChain {
    pub fn total(self) -> u32 {
        self.bits + self.ending
    }

    /// Whether it holds a block or reaches the end. Tape marks and a header alone are not enough: in
    /// FakeTape those can look sound when they are read a byte early.
    fn is_solid(self) -> bool {
        self.records > 0 || self.at_end
    }
}

/// A framing, and what the tape has shown of itself so far.
pub struct Search<F> {
    pub framing: F,
    pub lengths: SeenLengths,
    weighing: WorkBudget,
    seeking: WorkBudget,
}

impl<F: Framing> Search<F> {
    pub fn new(framing: F) -> Self {
        let (lengths, weighing, seeking) = Default::default();
        Self { framing, lengths, weighing, seeking }
    }

    /// The longest block that is looked for after damage.
    pub fn reach(&self) -> u32 {
        self.lengths.usual().max(1 << 20)
    }

    #[inline]
    pub fn learn(&mut self, window: &mut Window, frame: &Frame) {
        self.framing.learn(window, frame);
        self.lengths.add(frame.length);
    }

    /// The frame at `at`, unless it has two lengths that disagree.
    #[inline]
    pub fn sound(&self, window: &mut Window, at: u64) -> Option<Frame> {
        self.framing.opening(window, at).filter(|frame| self.is_sound(window, frame))
    }

    #[inline]
    fn is_sound(&self, window: &mut Window, frame: &Frame) -> bool {
        (F::BARE_MARKS && !frame.is_record()) || self.framing.is_closed(window, frame)
    }

    /// The number in the place of the second length of a frame that ends at `end`.
    pub fn second_length(&self, window: &mut Window, end: u64) -> Option<u32> {
        Some(self.framing.second_length(window.array(end.checked_add_signed(F::SECOND_LENGTH)?)?))
    }

    /// How unlikely a frame's second length is to be mere data.
    pub fn surprise(&self, window: &mut Window, frame: &Frame) -> u32 {
        let word = window.array::<4>(frame.end.saturating_add_signed(F::SECOND_LENGTH));
        let bits = word.map_or(0, |word| evidence::surprise(window, frame, &word));
        if bits >= TELLING && self.lengths.contains(frame.length) { bits + FAMILIAR } else { bits }
    }

    /// Weighs the frames from `start` on, until they break off or come to `enough`.
    pub fn chain(&self, window: &mut Window, start: u64, enough: u32) -> FrameChain {
        let (mut chain, mut at) = (FrameChain::default(), start);
        // Looking for the second length of every long candidate would take too much memory.
        let longest = if start == 0 { LARGEST_BLOCK as u32 } else { self.reach() };
        while chain.bits < enough && chain.records < LONGEST_CHAIN && chain.markers <= MOST_MARKS {
            if at - start >= MOST_AHEAD && !window.ends_at(at) {
                // Two lengths hardly agree by chance so far apart, unless the data is full of that number.
                chain.bits = if chain.bits >= FAMILIAR { enough } else { chain.bits };
                break;
            }
            let Some(frame) = self.framing.opening(window, at).filter(|frame| frame.length <= longest) else {
                chain.at_end = window.ends_at(at);
                chain.ending = u32::from(chain.at_end) * AT_END;
                break;
            };
            if at == start && frame.kind.continues() && !self.lengths.contains(frame.length) {
                break;
            }
            chain.work += 8;
            if !self.is_sound(window, &frame) {
                chain.ending = self.header_bits(window, &frame);
                break;
            }
            if frame.is_record() {
                if frame.kind != FrameKind::Private {
                    // Filler can read as frames. It shows in that the length word recurs in the data.
                    let surprise = self.surprise(window, &frame);
                    let is_filler = surprise == 0 && u64::from(frame.length) >= SHORTEST_BLOCK;
                    chain.bits += if is_filler { 0 } else { F::HEADER_BITS + surprise };
                }
                chain.work += SAMPLE.min(frame.length.into()) + 32;
                chain.records += 1;
            } else if frame.kind == FrameKind::EndOfMedium {
                chain.at_end = window.ends_at(frame.end);
                chain.bits += u32::from(chain.at_end) * FAMILIAR;
                chain.ending = u32::from(chain.at_end) * LIKELY;
                break;
            } else {
                // A run of tape marks is as regular as filler, so only its start counts.
                chain.bits += u32::from(chain.markers < 2) * 2 * F::HEADER_BITS;
                chain.markers += 1;
            }
            at = frame.end;
        }
        chain
    }

    /// The evidence of a header that no second length bears out.
    fn header_bits(&self, window: &mut Window, frame: &Frame) -> u32 {
        let familiar = u32::from(self.lengths.contains(frame.length)) * FAMILIAR;
        if F::BARE_MARKS || frame.kind.continues() {
            return familiar;
        }
        let previous = self.second_length(window, frame.start).unwrap_or(u32::MAX);
        let in_range = frame.length.max(previous) <= self.lengths.longest;
        let packed = Codec::suggested_by(window.view(frame.data, frame.data + 4)) != Codec::Stored;
        F::HEADER_BITS + familiar + u32::from(in_range || packed) * FAMILIAR
    }

    /// The chain at the first byte, if the source starts with sound framing.
    pub fn sound_start(&self, window: &mut Window) -> Option<FrameChain> {
        let chain = self.chain(window, 0, 2 * SURE);
        let ends_well = chain.bits > 0 && chain.at_end;
        match chain.records {
            0 => (ends_well && chain.markers <= 4).then_some(chain),
            _ => (ends_well || chain.bits + LIKELY >= SURE).then_some(chain),
        }
    }

    /// Whether a chain starts at a place where one was expected, and not just a zeroed stretch.
    pub fn resumes_at(&mut self, window: &mut Window, at: u64) -> bool {
        let chain = self.weigh(window, at, LIKELY);
        chain.total() + LIKELY >= SURE && chain.is_solid() && !is_zeroed(window, at)
    }

    /// Weighs the chain at `at` until it and the `given` bits are sure. One that falls short is charged
    /// to the budget.
    fn weigh(&mut self, window: &mut Window, at: u64, given: u32) -> FrameChain {
        if self.weighing.left(at) == 0 {
            return FrameChain::default();
        }
        let chain = self.chain(window, at, SURE.saturating_sub(given).max(2 * F::HEADER_BITS + 1));
        if chain.total() + given < SURE {
            self.weighing.spent += chain.work;
        }
        chain
    }

    /// The evidence of the words on either side of a lone block, where its neighbours' lengths would be.
    fn neighbour_bits(&mut self, window: &mut Window, frame: &Frame) -> u32 {
        let neighbours = [frame.start, frame.end + 4].map(|end| self.second_length(window, end).unwrap_or(0));
        let plausible = 1..=2 * self.lengths.longest.max(frame.length);
        let (words, _) = window.view(frame.data, frame.data_end().min(frame.data + SAMPLE)).as_chunks();
        self.weighing.spent += 4 * words.len() as u64;
        let lengths = words.iter().map(|&word| self.framing.second_length(word));
        let mut alike: Vec<u32> = lengths.filter(|length| plausible.contains(length)).collect();
        alike.sort_unstable();
        alike.dedup();
        let telling =
            neighbours.iter().filter(|length| plausible.contains(length) && !alike.contains(length));
        telling.count() as u32 * (words.len() / (alike.len() + 1)).checked_ilog2().unwrap_or(0)
    }

    /// The frame that starts within `starts`, or at its end, according to its second length, if what follows agrees.
    /// It is at most `longest` bytes long.
    pub fn find_closing(&mut self, window: &mut Window, starts: Span, longest: u32) -> Option<Frame> {
        let (first, last) = (starts.offset, starts.end());
        let stated = self.framing.opening(window, last).map_or(0, |frame| frame.length);
        let mut ends = self.seeking_range(first + F::OVERHEAD, longest);
        // One more than the last start allows for a pad byte.
        let in_range = |start: u64, _| start.wrapping_sub(first) <= last - first + 1;
        while let Some(frame) = self.next_closing(window, first, &mut ends, in_range) {
            if !(first..=last).contains(&frame.start) {
                continue;
            }
            self.seeking.spent += SAMPLE;
            ends.end = ends.end.min(self.seeking_range(ends.start, longest).end);
            if self.is_borne_out(window, &frame, stated) {
                return Some(frame);
            }
        }
        None
    }

    /// The same at one place, but quicker among blocks of one size, since it may miss a far longer one.
    pub fn near_closing(&mut self, window: &mut Window, start: u64) -> Option<Frame> {
        let longest = if self.lengths.is_steady() { self.lengths.longest } else { self.lengths.usual() };
        self.find_closing(window, Span::at(start), longest)
    }

    /// Whether a frame is believed on its second length, where its header says `stated`.
    fn is_borne_out(&mut self, window: &mut Window, frame: &Frame, stated: u32) -> bool {
        let bits = F::HEADER_BITS + self.surprise(window, frame);
        let one_bit = frame.is_record() && stated > 0 && (stated ^ frame.length).count_ones() == 1;
        let expected = self.lengths.contains(frame.length) || one_bit;
        // An unexpected length could have matched by chance at any byte of the block, so it counts less.
        let given = FAMILIAR + if expected { bits } else { bits.saturating_sub(frame.length.max(1).ilog2()) };
        let following = self.weigh(window, frame.end, given);
        let is_header = |window| self.sound(window, frame.end - 4).is_some_and(|next| next.is_record());
        if F::BARE_MARKS && !following.is_solid() && is_header(window) {
            // What looked like this frame's second length is the header of the next block.
            return false;
        }
        let solid = following.is_solid() && !is_zeroed(window, frame.end);
        given + following.total() >= SURE && (expected || solid || following.at_end)
    }

    /// As far from `start` as the longest block would end, and as can be afforded.
    fn seeking_range(&self, start: u64, longest: u32) -> Range<u64> {
        start..start + (self.seeking.left(start) / 2).min(u64::from(longest) + 2)
    }

    /// The next frame that ends within `ends`, and whose start and length are `wanted`.
    fn next_closing(
        &mut self,
        window: &mut Window,
        in_step: u64,
        ends: &mut Range<u64>,
        wanted: impl Fn(u64, u32) -> bool,
    ) -> Option<Frame> {
        while ends.start < ends.end {
            let from = ends.start;
            let word_at = |end: u64| end.saturating_add_signed(F::SECOND_LENGTH);
            let words = window.view(word_at(from), word_at(ends.end + 3));
            let found = words.array_windows().zip(from..).position(|(&word, end)| {
                let length = self.framing.second_length(word);
                wanted(end.wrapping_sub(F::OVERHEAD + u64::from(length)), length)
                    && (length > 0 || !F::BARE_MARKS)
            });
            self.seeking.spent += found.unwrap_or(words.len()) as u64;
            let end = from + found? as u64;
            ends.start = end + 1;
            if let Some(frame) = self.framing.closing(window, in_step, end) {
                return Some(frame);
            }
        }
        None
    }

    /// The first place in `range` where a chain confirms a frame. `broken` is the frame at which
    /// the damage was met. Frames that are only likely are passed to `likely`.
    pub fn anchor(
        &mut self,
        window: &mut Window,
        range: Range<u64>,
        broken: Option<&Frame>,
        mut likely: impl FnMut(Frame),
    ) -> Option<u64> {
        let mut at = range.start;
        while let Some(frame) = self.next_candidate(window, at..range.end) {
            at = frame.start + 1;
            let before = self.second_length(window, frame.start).unwrap_or(0);
            let expected =
                self.lengths.contains(before) || broken.is_some_and(|broken| broken.length == before);
            let given = u32::from(expected) * FAMILIAR;
            let chain = self.weigh(window, frame.start, given);
            let mut bits = given + chain.total();
            if F::BARE_MARKS && chain.bits >= TELLING && bits < SURE {
                bits += self.neighbour_bits(window, &frame);
            }
            if bits >= SURE && chain.bits > 0 {
                match self.end_if_nested(window, frame.start, broken) {
                    Some(end) => at = end.max(at),
                    None => return Some(frame.start),
                }
            } else if frame.is_record() {
                let at_break =
                    chain.records > 0 && broken.is_none() && frame.start - range.start <= 4 * FEW_MARKS;
                if at_break || (bits >= LIKELY && chain.total() > FAMILIAR) {
                    likely(frame);
                }
            }
        }
        None
    }

    fn next_candidate(&self, window: &mut Window, range: Range<u64>) -> Option<Frame> {
        let (mut at, reach) = (range.start, self.reach());
        while at < range.end {
            let bytes = window.view(at, range.end.min(at + STRIDE) + F::HEAD - 1);
            let places = (bytes.len() as u64).checked_sub(F::HEAD)? + 1;
            let Some(index) = self.framing.find_header(bytes, reach) else {
                at += places;
                continue;
            };
            at += index as u64;
            let frame = if F::BARE_MARKS { self.sound(window, at) } else { self.framing.opening(window, at) };
            if frame.is_some() {
                return frame;
            }
            at += 1;
        }
        None
    }

    /// Where the chain at `start` stops, if it is an image stored in a block of this one: its lengths
    /// are new to the tape, and it stops inside a block whose length the tape has had.
    fn end_if_nested(&mut self, window: &mut Window, start: u64, broken: Option<&Frame>) -> Option<u64> {
        let limit = self.seeking_range(start, self.lengths.usual()).end;
        let (mut end, mut strange) = (start, false);
        while let Some(frame) = self.framing.opening(window, end).filter(|frame| frame.end < limit)
            && self.is_sound(window, &frame)
        {
            strange |= frame.is_record() && !self.lengths.contains(frame.length);
            end = frame.end;
            self.seeking.spent += 8;
        }
        let next = self.framing.opening(window, end);
        let runs_on = next.is_some_and(|frame| frame.length <= self.reach() && self.is_sound(window, &frame));
        if !strange || runs_on || window.ends_at(end) {
            return None;
        }
        if broken.is_some_and(|host| self.lengths.contains(host.length) && end <= host.end) {
            return Some(end);
        }
        let (mut ends, usual) = (end..limit, self.lengths.usual());
        let encloses = |from, length| (from as i64) < start as i64 && length <= usual;
        while let Some(host) = self.next_closing(window, start, &mut ends, encloses) {
            self.seeking.spent += 32;
            let repeated = self.sound(window, host.end).is_some_and(|next| next.length == host.length);
            if (repeated || self.lengths.contains(host.length)) && self.resumes_at(window, host.end) {
                return Some(end);
            }
        }
        None
    }
}

/// Whether more zeros stand at `at` than the few tape marks that are believed beside damage.
fn is_zeroed(window: &mut Window, at: u64) -> bool {
    window.array(at) == Some([0; 4 * (FEW_MARKS as usize + 1)])
}
