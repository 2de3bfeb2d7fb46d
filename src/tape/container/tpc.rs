//! TPC images: a 16-bit length before each block, and nothing to confirm it.
//!
//! Almost any file reads as TPC for a while, so it is recognised by how much better its lengths are
//! explained as a tape's than as data. After a wrong length, reading can resume only at a run of
//! blocks of one size.

use crate::model::Span;
use crate::tape::resync::evidence::*;
use crate::tape::{
    Certainty, ChunkFlags, Container, ContainerReader, Fit, Frame, FrameKind, ItemQueue, Window,
};

/// How far ahead a strange length is followed to see whether it leads back to known ones.
const LOOKAHEAD: u64 = 1 << 20;
/// The blocks of one size that show where the framing is.
const RUN: u64 = 4;
/// The evidence at which a source is taken for TPC before its end is seen.
const CONVINCING: u32 = SURE + 10;

#[derive(Default)]
pub struct Tpc {
    at: u64,
    lengths: SeenLengths,
    /// The frames before this place have been judged, and are believed.
    believed: u64,
}

fn opening(window: &mut Window, start: u64) -> Option<Frame> {
    let length = u32::from(u16::from_le_bytes(window.array(start)?));
    Some(match length {
        0 => Frame::new(start, 2, 0, 0, FrameKind::Mark),
        0xFFFF => Frame::new(start, 2, 0, 0, FrameKind::EndOfMedium),
        _ => Frame::new(start, 2, length, u64::from(length % 2), FrameKind::Data(ChunkFlags::BLOCK)),
    })
}

/// How unlikely the length after `frame` is as more of its data.
fn surprise_after(window: &mut Window, frame: &Frame) -> u32 {
    window.array::<2>(frame.end).map_or(0, |word| surprise(window, frame, &word))
}

/// The number of tape marks from `start` on, up to more than are ever believed.
fn marks_at(window: &mut Window, start: u64) -> u64 {
    window.view(start, start + 2 * (MOST_MARKS + 1)).iter().take_while(|&&byte| byte == 0).count() as u64 / 2
}

/// Whether nothing but end-of-medium words follows.
fn is_end(window: &mut Window, at: u64) -> bool {
    let rest = window.view(at, at + 2 * MOST_MARKS);
    rest.iter().all(|&byte| byte == 0xFF) && !window.reaches(at + 2 * MOST_MARKS) && window.reaches(at)
}

/// How unlikely a length is on a tape, in bits.
fn cost(lengths: &SeenLengths, length: u32) -> u32 {
    match length {
        0 => 4,
        _ if length == lengths.last => 1,
        _ if lengths.contains(length) => 5,
        _ if length.abs_diff(lengths.last) < 128 => 11,
        _ if length <= lengths.longest => lengths.longest.ilog2() + 2,
        _ => length.ilog2() + 6,
    }
}

/// Whether the lengths, worth `score` so far, convince by leading to a last block and `run` tape marks.
fn ends_convincingly(window: &mut Window, last: &Frame, run: u64, score: i32, has_marks: bool) -> bool {
    // Any chain of lengths, real or not, ends in the zeros that pad a file, so that proves nothing.
    let padded = run > FEW_MARKS || (run > 0 && window.array(last.end.saturating_sub(4)) == Some([0; 4]));
    if padded {
        return score >= LIKELY as i32;
    }
    // The longer the last block, the less likely its length leads exactly to the end by chance.
    let landing = last.length.ilog2() + surprise_after(window, last) * run.min(2) as u32;
    let score = if run >= 2 { score.max(-(TELLING as i32)) } else { score };
    score + landing as i32 >= if has_marks { AT_END } else { CONVINCING } as i32
}

/// Whether blocks of one size start at `start`, with a length that their data does not explain.
fn is_run(window: &mut Window, start: u64) -> bool {
    let Some(frame) = opening(window, start).filter(|frame| u64::from(frame.length) >= SHORTEST_BLOCK) else {
        return false;
    };
    let (size, word) = (frame.end - start, window.array::<2>(start));
    let is_telling = |window: &mut Window, at| {
        opening(window, at).is_some_and(|frame| surprise_after(window, &frame) >= TELLING - 3)
    };
    (1..RUN).all(|index| window.array(start + index * size) == word)
        && (0..RUN - 1).all(|index| is_telling(window, start + index * size))
}

fn add_mark(window: &mut Window, out: &mut ItemQueue, mark: &Frame) {
    let run = if out.follows_mark() { 0 } else { marks_at(window, mark.start) };
    if 2 * run >= SHORTEST_BLOCK + 2 {
        out.long_run(Span::new(mark.start, 2 * run), run);
    }
    out.mark(mark.span());
}

impl Tpc {
    /// Follows the lengths from a strange one at `start`. Gives the place where they reach a familiar
    /// length, or else the start of a run of blocks that they step over.
    fn follow(&self, window: &mut Window, start: u64) -> Result<u64, u64> {
        let mut at = start;
        while at < start + LOOKAHEAD
            && let Some(frame) = opening(window, at)
        {
            if at > start && self.lengths.contains(frame.length) {
                break;
            }
            let marks = if frame.kind == FrameKind::Mark { marks_at(window, at) } else { 0 };
            if marks > MOST_MARKS_WITHIN {
                break;
            }
            let end = frame.end.max(at + 2 * marks);
            let known = opening(window, end).is_some_and(|next| self.lengths.contains(next.length));
            if !known && let Some(run) = self.run_within(window, at + 1, end) {
                return Err(run);
            }
            at = end;
        }
        Ok(at)
    }

    /// The start of a run of blocks of the last size that starts in `from..end` and steps over `end`.
    fn run_within(&self, window: &mut Window, from: u64, end: u64) -> Option<u64> {
        let (length, word) = (self.lengths.last, (self.lengths.last as u16).to_le_bytes());
        let size = 2 + u64::from(length.next_multiple_of(2));
        // One that steps over the end has a block in the last stretch before it.
        let near = from.max(end.saturating_sub(size - 1));
        let stretch = window.share(near, end + 1);
        let places = memchr::memmem::find_iter(&stretch, &word).take(8).map(|index| near + index as u64);
        let mut start = places.into_iter().find(|&at| is_run(window, at))?;
        while start >= self.at + size && window.array(start - size) == Some(word) {
            start -= size;
        }
        Some(start)
    }

    /// Gives up the bytes from here to `end`, cutting the first fragment to the length it states.
    fn give_up(&mut self, window: &mut Window, out: &mut ItemQueue, frame: &Frame, end: u64) {
        if frame.is_record() && frame.end <= end {
            out.data(frame, window.share(frame.data, frame.data_end()), Certainty::Supposed);
            self.at = frame.end;
        }
        out.unplaced(self.at, window.share(self.at, end));
        (self.at, self.believed) = (end, end);
    }

    /// Where the damage ends, if the length after `frame` shows that there is some.
    fn damage_after(&mut self, window: &mut Window, frame: &Frame) -> Option<u64> {
        let next = opening(window, frame.end)?;
        if frame.end < self.believed || next.length == self.lengths.last && next.is_record() {
            return None;
        }
        let marks = marks_at(window, frame.end);
        let zeros_end = frame.end + 2 * marks;
        if marks > MOST_MARKS || (marks > MOST_MARKS_WITHIN && !is_end(window, zeros_end)) {
            let run = self.run_within(window, zeros_end - 1, zeros_end + u64::from(self.lengths.last) + 2);
            return Some(run.filter(|&run| run >= frame.end).unwrap_or(zeros_end));
        }
        if self.lengths.contains(next.length) || self.lengths.streak < 2 {
            self.believed = zeros_end;
            return None;
        }
        self.follow(window, frame.end).map(|known| self.believed = known).err()
    }
}

impl ContainerReader for Tpc {
    fn container(&self) -> Container {
        Container::Tpc
    }

    /// The chain at the first byte, if the source is far better explained as TPC than as anything else.
    fn measure_start(&self, window: &mut Window) -> Option<Fit> {
        let (mut lengths, mut score, mut marks, mut blocks) = (SeenLengths::default(), 0, 0, 0);
        let start = Fit { starts_soundly: true, ..Fit::default() };
        let chain = |end, blocks| Fit { blocks, covered: end, longest_chain: end, ..start };
        // Any bytes can be followed as lengths, so the chain counts only as far as its score rises.
        let (mut fit, mut best, mut convinced) = (start, 0, false);
        let mut at = 2 * marks_at(window, 0).min(2);
        while (convinced || score > -2 * SURE as i32) && at < 4 * LOOKAHEAD {
            let Some(frame) = opening(window, at).filter(Frame::is_record) else {
                return convinced.then_some(fit);
            };
            lengths.add(frame.length);
            let run = marks_at(window, frame.end);
            (at, marks, blocks) = (frame.end + 2 * run, marks + run, blocks + 1);
            let reaches_end = is_end(window, at);
            if reaches_end && ends_convincingly(window, &frame, run, score, marks > 0) {
                return Some(Fit { reaches_end, ..chain(at, blocks) });
            }
            let next = opening(window, frame.end).filter(|_| !reaches_end && run <= MOST_MARKS_WITHIN);
            let Some(next) = next else { return convinced.then_some(fit) };
            score += surprise_after(window, &frame).min(16) as i32 - cost(&lengths, next.length) as i32;
            if score > best {
                (best, fit) = (score, chain(at, blocks));
            }
            // A disk file of counted records has the same framing, but no tape marks.
            convinced |=
                score >= if marks > 0 || lengths.longest > 512 { CONVINCING } else { 1000 * SURE } as i32;
            if convinced && fit.is_beyond_doubt() {
                break;
            }
        }
        (convinced || score >= SURE as i32).then_some(fit)
    }

    fn advance(&mut self, window: &mut Window, out: &mut ItemQueue) -> Option<u64> {
        let Some(frame) = opening(window, self.at) else {
            if window.reaches(self.at + 1) {
                out.cut_framing(self.at, self.at + 1);
            }
            return None;
        };
        if frame.is_record() && self.at >= self.believed {
            self.lengths.add(frame.length);
        }
        if frame.kind == FrameKind::EndOfMedium {
            if is_end(window, frame.end) || out.follows_mark() {
                out.behind_end(frame.end, window.skip_to_end());
                return None;
            }
            self.give_up(window, out, &frame, frame.end);
        } else if !window.reaches(frame.data_end()) {
            let end = window.loaded();
            out.data(&Frame { end, ..frame }, window.share(frame.data, end), Certainty::Cut);
            return None;
        } else if let Some(end) = self.damage_after(window, &frame) {
            self.give_up(window, out, &frame, end);
        } else {
            self.at = frame.end.min(window.loaded());
            let data = window.share(frame.data, frame.data_end());
            match frame.kind {
                FrameKind::Mark => add_mark(window, out, &frame),
                _ => out.data(&Frame { end: self.at, ..frame }, data, Certainty::Confirmed),
            }
        }
        Some(self.at)
    }
}
