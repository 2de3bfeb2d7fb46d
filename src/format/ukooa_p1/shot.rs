//! Picks, of the position cards of each shot, the one that stands on the track.

use super::layout::{DAY, LINE, POINT, SUBJECTS, TIME};
use crate::field::columns::slice;
use crate::format::{Entry, Output, Role};

/// The first three subjects are on the vessel or close behind it, and can stand in for each other.
const NEAR_THE_VESSEL: usize = 2;
const TAILBUOY: usize = SUBJECTS.len() - 1;
/// More than any spread has sources, antennas and buoys.
const MOST_HELD: usize = 256;

#[derive(Default)]
pub struct Shot {
    /// The line, the point and the time that its cards share.
    key: Vec<u8>,
    /// Its cards so far, each with its place in [`SUBJECTS`].
    held: Vec<(usize, Entry)>,
    has_fix: bool,
    /// The best subject in the file so far.
    best: Option<usize>,
}

impl Shot {
    pub fn add(&mut self, card: &[u8], subject: usize, entry: Entry, out: &mut dyn Output) {
        let key = [LINE.of(card), POINT.of(card), slice(card, DAY.first, TIME.last)];
        if POINT.is_blank(card) || !key.iter().copied().flatten().eq(&self.key) {
            self.flush(out);
            self.key.clear();
            key.iter().for_each(|part| self.key.extend_from_slice(part));
            self.has_fix = false;
        } else if self.held.len() >= MOST_HELD {
            self.flush(out);
        }
        self.held.push((subject, entry));
    }

    /// Gives out the cards in hand, before a card of another kind.
    #[inline]
    pub fn flush(&mut self, out: &mut dyn Output) {
        let best = self.held.iter().map(|&(subject, _)| subject).chain(self.best).min();
        let worst_fit = best.unwrap_or(0).clamp(NEAR_THE_VESSEL, TAILBUOY - 1);
        let fit = self.held.iter_mut().filter(|(subject, entry)| {
            !self.has_fix && *subject <= worst_fit && (entry.position.is_some() || entry.grid.is_some())
        });
        if let Some((_, entry)) = fit.min_by_key(|(subject, entry)| (entry.status, *subject)) {
            (entry.role, self.has_fix) = (Role::Fix, true);
        }
        self.best = best.filter(|_| self.held.iter().any(|(_, entry)| entry.role == Role::Fix)).or(self.best);
        self.held.drain(..).for_each(|(_, entry)| out.entry(&entry));
    }
}
