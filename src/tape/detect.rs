//! Tells the container from the content.
//!
//! No container has a signature, so each is tried on the first bytes. If none fits, those may be the
//! damaged ones, and each is looked for further in, against a stiffer test.

use super::aws::Aws;
use super::evidence::{self, SURE};
use super::faketape::FakeTape;
use super::frame::{Flags, Framing, Kind};
use super::p7b::{self, P7b};
use super::plain::Plain;
use super::search::Search;
use super::simh::Simh;
use super::tpc::{self, Tpc};
use super::walk::Walker;
use super::window::Window;
use super::{Container, Reader};

/// How far in sound framing is looked for, not counting filler at the start.
const SURVEYED: u64 = 1 << 20;
const MOST_FILLER: u64 = 8 << 20;
/// The evidence needed of a chain that could have been anywhere in any file.
const BEYOND_DOUBT: u32 = 2 * SURE;

/// A container that the source may be in.
trait Candidate {
    fn starts_soundly(&self, window: &mut Window) -> bool;
    /// Whether the source is the start of a first block and nothing more.
    fn is_cut_in_first_block(&self, window: &mut Window) -> bool;
    /// The bytes in sound blocks from `start` on, or none if they are too few to be sure.
    fn survey(&mut self, window: &mut Window, start: u64) -> u64;
    fn into_reader(self: Box<Self>) -> Box<dyn Reader>;
}

impl<F: Framing + 'static> Candidate for Search<F> {
    fn starts_soundly(&self, window: &mut Window) -> bool {
        Search::starts_soundly(self, window)
    }

    fn is_cut_in_first_block(&self, window: &mut Window) -> bool {
        let Some(frame) = self.framing.opening(window, 0) else {
            return false;
        };
        let whole = matches!(frame.kind, Kind::Data(Flags { first: Some(true), last: true, .. }));
        if !whole || frame.length > u16::MAX.into() || window.reaches(frame.end + F::HEAD) {
            return false;
        }
        let header = window.share(0, frame.data);
        evidence::surprise(window, &frame, &header) + F::HEADER_BITS >= SURE - 6
            && self.sealed_length(window, 0).is_none_or(|previous| previous == 0)
    }

    fn survey(&mut self, window: &mut Window, start: u64) -> u64 {
        let limit = start + SURVEYED;
        let (mut at, mut first, mut covered, mut blocks) = (start, None, 0, 0);
        while let Some(anchor) = self.anchor(window, at..limit, None, drop) {
            let chain = self.chain(window, anchor, BEYOND_DOUBT);
            if first.is_none() && (chain.total() < BEYOND_DOUBT || chain.bits < SURE) {
                at = self.framing.opening(window, anchor).map_or(anchor, |frame| frame.data) + 1;
                continue;
            }
            first.get_or_insert(anchor);
            at = anchor;
            while at < limit
                && let Some(frame) = self.sound(window, at)
            {
                if frame.is_record() {
                    self.learn(window, &frame);
                    covered += frame.end - frame.start;
                    blocks += 1;
                }
                at = frame.end;
            }
            at += 1;
        }
        let surveyed = first.map_or(0, |first| limit.min(window.loaded()).saturating_sub(first));
        // A few frames must fill much of what follows them. Many may be the remains of a ruined image.
        let least = if blocks < 32 { surveyed / 4 } else { surveyed / 32 };
        if covered >= least { covered } else { 0 }
    }

    fn into_reader(self: Box<Self>) -> Box<dyn Reader> {
        Box::new(Walker::new(*self))
    }
}

fn candidate(framing: impl Framing + 'static) -> Box<dyn Candidate> {
    Box::new(Search::new(framing))
}

fn simh(padded: Option<bool>) -> Vec<Box<dyn Candidate>> {
    vec![candidate(Simh::new(false, padded)), candidate(Simh::new(true, padded))]
}

/// The reader for the given container, or for the one that the content shows.
pub fn reader(window: &mut Window, container: Option<Container>) -> Box<dyn Reader> {
    let mut candidates = match container {
        None => return guess(window),
        Some(Container::Tap) => simh(Some(true)),
        Some(Container::E11) => simh(Some(false)),
        Some(Container::Aws) => vec![candidate(Aws::new(false))],
        Some(Container::Het) => vec![candidate(Aws::new(true))],
        Some(Container::Faketape) => vec![candidate(FakeTape)],
        Some(Container::Tpc) => return Box::new(Tpc::default()),
        Some(Container::P7b) => return Box::new(P7b::new(window)),
        Some(container @ (Container::Flat | Container::File | Container::Device)) => {
            return Box::new(Plain::new(container));
        }
    };
    let index = by_start(&candidates, window).or_else(|| by_survey(&mut candidates, window));
    candidates.swap_remove(index.unwrap_or(0)).into_reader()
}

fn guess(window: &mut Window) -> Box<dyn Reader> {
    let mut candidates = vec![candidate(Aws::new(false)), candidate(FakeTape)];
    candidates.extend(simh(None));
    let by_start = by_start(&candidates, window);
    if by_start.is_none() && tpc::recognise(window) {
        return Box::new(Tpc::default());
    }
    let index = by_start
        .or_else(|| by_survey(&mut candidates, window))
        .or_else(|| candidates.iter().position(|candidate| candidate.is_cut_in_first_block(window)));
    match index {
        Some(index) => candidates.swap_remove(index).into_reader(),
        None if p7b::recognise(window) => Box::new(P7b::new(window)),
        None => Box::new(Plain::new(Container::File)),
    }
}

fn by_start(candidates: &[Box<dyn Candidate>], window: &mut Window) -> Option<usize> {
    candidates.iter().position(|candidate| candidate.starts_soundly(window))
}

fn by_survey(candidates: &mut [Box<dyn Candidate>], window: &mut Window) -> Option<usize> {
    let start = end_of_filler(window);
    let scores = candidates.iter_mut().map(|candidate| candidate.survey(window, start)).enumerate();
    scores.filter(|&(_, covered)| covered > 0).max_by_key(|&(_, covered)| covered).map(|(index, _)| index)
}

/// A place a little before the end of the run of one byte that the source starts with.
fn end_of_filler(window: &mut Window) -> u64 {
    const STEP: usize = 4096;
    let Some(filler) = window.array::<STEP>(0).filter(|page| page.iter().all(|&byte| byte == page[0])) else {
        return 0;
    };
    let pages = (0..MOST_FILLER).step_by(STEP).take_while(|&at| window.array(at) == Some(filler));
    pages.last().unwrap_or(0)
}
