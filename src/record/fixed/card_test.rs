//! Tells cards that are in step from cards that are not, and finds the step again.

use std::ops::Range;

use super::pattern::Pattern;
use crate::record::IsCard;

/// The cards of a known format.
#[derive(Clone, Copy)]
pub struct Cards {
    pub width: usize,
    pub is_card: IsCard,
}

impl Cards {
    /// Whether `columns` are nothing but whole cards.
    pub fn fill(&self, columns: &[u8]) -> bool {
        columns.len().is_multiple_of(self.width) && columns.chunks(self.width).all(self.is_card)
    }
}

/// Tells whether some columns are one whole card: by a format's own rule, or by a pattern that was learned.
#[derive(Clone)]
pub enum CardTest {
    Format(IsCard),
    Learned(Pattern),
}

impl CardTest {
    /// The longest run of cards that is asked for.
    pub const LONGEST_RUN: usize = 16;

    pub fn passes(&self, card: &[u8]) -> bool {
        match self {
            Self::Format(is_card) => is_card(card),
            Self::Learned(pattern) => pattern.fits(card),
        }
    }

    /// A learned pattern lets a column or two be wrong, so it cannot vouch for a card's edge.
    fn is_exact(&self) -> bool {
        matches!(self, Self::Format(_))
    }

    /// How many cards in a row show where cards start. A learned pattern is only a habit of the
    /// file's first cards, so it takes more.
    fn convincing_run(&self) -> usize {
        match self {
            Self::Format(_) => 3,
            Self::Learned(_) => Self::LONGEST_RUN,
        }
    }
}

/// Cards in column form, with the test that tells whether one is in step.
pub(super) struct CardRun<'a> {
    pub test: &'a CardTest,
    pub columns: &'a [u8],
    pub width: usize,
    /// A card is due to end where the columns do.
    pub closed: bool,
}

impl CardRun<'_> {
    /// How many columns at either end of a card are tried, to see whether the test looks at them.
    const EDGE: usize = 8;

    fn card(&self, at: usize) -> Option<&[u8]> {
        self.columns.get(at..at + self.width)
    }

    pub fn passes(&self, at: usize) -> bool {
        self.card(at).is_some_and(|card| self.test.passes(card))
    }

    fn slots(&self, at: usize, count: usize) -> impl Iterator<Item = usize> + use<> {
        (at..).step_by(self.width).take(count)
    }

    fn run(&self, at: usize, most: usize) -> usize {
        self.slots(at, most).take_while(|&at| self.passes(at)).count()
    }

    fn convinces(&self, at: usize) -> bool {
        let (needed, run) = (self.test.convincing_run(), self.run(at, self.test.convincing_run()));
        run == needed || (run > 0 && self.closed && at + run * self.width == self.columns.len())
    }

    /// The first place in `range` from which cards follow one another. One out of step with `step`
    /// is believed only if it reads the same stretch clearly better.
    pub fn find(&self, mut range: Range<usize>, step: Option<usize>) -> Option<usize> {
        let to_step =
            |at: usize| step.map(|step| (step % self.width + self.width - at % self.width) % self.width);
        let first = range.find(|&at| match to_step(at) {
            Some(0) => self.run(at, 2) == 2 || self.convinces(at),
            Some(ahead) if self.convinces(at) => {
                let in_step = self.slots(at + ahead, CardTest::LONGEST_RUN / 2).filter(|&at| self.passes(at));
                in_step.count() * 2 < self.run(at, CardTest::LONGEST_RUN / 2)
            }
            Some(_) => false,
            None => self.convinces(at),
        })?;
        if to_step(first) == Some(0) {
            return Some(first);
        }
        // A lax test passes a few cards at a wrong step too, so take the step with the longest run of passes.
        (first..first + self.width).rev().max_by_key(|&at| self.run(at, CardTest::LONGEST_RUN))
    }

    /// Whether the card at `at` would pass with `columns` in place of its own from `column` on.
    fn passes_with(&self, at: usize, column: usize, columns: &[u8]) -> bool {
        let Some(mut card) = self.card(at).map(<[u8]>::to_vec) else { return false };
        card[column..column + columns.len()].copy_from_slice(columns);
        self.test.passes(&card)
    }

    fn edge(&self) -> usize {
        Self::EDGE.min(self.width / 2)
    }

    /// Whether the card at `at` would fail if its columns from `column` on were out of step.
    fn is_tried_at(&self, at: usize, column: usize) -> bool {
        let edge = self.edge();
        let slipped = |by: usize| if column == 0 { at + by } else { at + column - by };
        let fails = |by| !self.passes_with(at, column, &self.columns[slipped(by)..][..edge]);
        self.test.is_exact()
            && [1, 2, edge, self.width / 2].into_iter().all(|by| fails(by.min(self.width - edge)))
    }

    /// Whether the test proves where the card at `at` starts. It does not if any digit would pass in
    /// column 1, since that digit could be the last of the card before.
    pub fn vouches_for_start(&self, at: usize) -> bool {
        let any_digit =
            [b"1", b"2", b"8"].iter().filter(|digit| self.passes_with(at, 0, &digit[..])).count() > 1;
        self.is_tried_at(at, 0) && !any_digit
    }

    /// Whether the card at `at` is known to end as it should: the test looks at its end, or
    /// another card is seen to start after it.
    pub fn vouches_for_end(&self, at: usize) -> bool {
        let (edge, end) = (self.edge(), at + self.width);
        let next = &self.columns[end..self.columns.len().min(end + edge)];
        self.is_tried_at(at, self.width - edge)
            || (self.vouches_for_start(at) && self.passes_with(at, 0, next))
    }

    /// Whether another card is seen to end just before the one at `at`.
    pub fn follows_card_end(&self, at: usize) -> bool {
        let (edge, column) = (self.edge(), self.width - self.edge());
        at >= edge
            && self.is_tried_at(at, column)
            && self.passes_with(at, column, &self.columns[at - edge..at])
    }

    /// Of two cards that overlap and both pass, whether the end of the first is clearly less like
    /// its neighbours' than the start of the second is like theirs.
    pub fn ends_stranger_than_starts(&self, first: usize, second: usize) -> bool {
        let edge = self.edge();
        let likeness = |at: usize, other: Option<usize>| {
            let others = other.and_then(|other| self.columns.get(other..other + edge))?;
            Some(self.columns[at..].iter().zip(others).filter(|(a, b)| a == b).count())
        };
        let end = first + self.width - edge;
        let ends = (1..=4).filter_map(|cards| likeness(end, end.checked_sub(cards * self.width))).max();
        let starts = (1..=4).filter_map(|cards| likeness(second, Some(second + cards * self.width))).max();
        ends.zip(starts).is_some_and(|(ends, starts)| ends + edge / 4 <= starts)
    }
}
