//! Picks, of the position cards of each shot, the one that stands on the track.

use super::layout::{DAY, LINE, POINT, SUBJECTS, TIME};
use crate::field::columns::slice;
use crate::model::{Entry, Output, Role};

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
    /// The best subject of the line so far. The track keeps to it, and does not hop to another.
    best: Option<usize>,
}

impl Shot {
    pub fn start_line(&mut self, out: &mut dyn Output) {
        self.flush(out);
        self.best = None;
    }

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
        self.best = self.held.iter().map(|&(subject, _)| subject).chain(self.best).min();
        let wanted = self.best.filter(|&best| best != TAILBUOY && !self.has_fix);
        let fit = self.held.iter_mut().filter(|(subject, entry)| {
            Some(*subject) == wanted && (entry.position.is_some() || entry.grid.is_some())
        });
        if let Some((_, entry)) = fit.min_by_key(|(_, entry)| entry.status) {
            (entry.role, self.has_fix) = (Role::Fix, true);
        }

        self.held.drain(..).for_each(|(_, entry)| out.entry(&entry));
    }
}
