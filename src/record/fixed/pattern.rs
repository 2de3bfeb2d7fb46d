//! What the columns of unknown cards have in common, and how wide such cards are.

use std::ops::RangeInclusive;

use crate::record::CARD;

/// The record lengths that are looked for in text.
pub const WIDTHS: RangeInclusive<usize> = 16..=512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Class {
    Blank,
    Digit,
    Letter,
    Sign,
}

fn class(column: u8) -> Class {
    match column {
        b' ' => Class::Blank,
        b'0'..=b'9' => Class::Digit,
        _ if column.is_ascii_alphabetic() => Class::Letter,
        _ => Class::Sign,
    }
}

/// The columns that hold the same class of character in each of a file's first cards.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// Counted from 0.
    columns: Vec<(usize, Class)>,
    /// How many of them a card may break, as when a number grows: far fewer than a slip breaks.
    tolerance: usize,
}

impl Pattern {
    /// How many cards to learn from. The damage may lie among them, so fewer are tried in turn.
    const COUNTS: [usize; 4] = [64, 24, 12, 6];
    /// Codes and sequence numbers stand this near an edge, and are steadier than what lies between.
    const MARGIN: usize = 9;

    /// The pattern of the first cards in `columns`, if it would show a card to be out of step.
    pub fn learn(columns: &[u8], width: usize) -> Option<Self> {
        let samples = Self::COUNTS.iter().filter(|_| WIDTHS.contains(&width));
        samples
            .filter_map(|count| columns.get(..count * width))
            .find_map(|cards| Self::of(cards, width, Self::MARGIN).or_else(|| Self::of(cards, width, width)))
    }

    fn of(cards: &[u8], width: usize, margin: usize) -> Option<Self> {
        let is_constant = |&(column, first): &(usize, Class)| {
            (column < margin || column + margin >= width)
                && cards[column..].iter().step_by(width).all(|&other| class(other) == first)
        };
        let columns: Vec<_> =
            cards[..width].iter().map(|&c| class(c)).enumerate().filter(is_constant).collect();
        // A pattern must touch an edge of the card: text between blank margins may stand anywhere.
        let reaches_edge = columns
            .iter()
            .any(|&(column, class)| class != Class::Blank && (column == 0 || column == width - 1));
        if !reaches_edge || columns.windows(2).filter(|pair| pair[0].1 != pair[1].1).count() < 2 {
            return None;
        }
        let pattern = Self { columns, tolerance: 0 };
        // Count how many columns a card out of step would break. The last cards are tried too, in case the
        // sample itself has slipped.
        let slipped = [0, cards.len() - 2 * width].into_iter().flat_map(|card| card + 1..card + width);
        let fewest = slipped.map(|at| pattern.broken_by(&cards[at..at + width]).count()).min()?;
        (fewest >= 2).then(|| Self { tolerance: (fewest - 1) / 3, ..pattern })
    }

    fn broken_by(&self, card: &[u8]) -> impl Iterator {
        self.columns.iter().filter(|&&(column, expected)| class(card[column]) != expected)
    }

    pub fn fits(&self, card: &[u8]) -> bool {
        self.broken_by(card).nth(self.tolerance).is_none()
    }
}

/// The one of `widths` at which `columns` repeat, if any stands out.
pub fn period(columns: &[u8], widths: impl Iterator<Item = usize>) -> Option<usize> {
    /// In thousandths of the columns compared.
    const AS_GOOD: usize = 20;
    let classes: Vec<u8> = columns.iter().take(4096).map(|&column| class(column) as u8).collect();
    let agreement = |width: usize| {
        let same: u16 = classes.iter().zip(&classes[width..]).map(|(a, b)| u16::from(a == b)).sum();
        usize::from(same) * 1000 / (classes.len() - width)
    };
    let scores: Vec<_> =
        widths.filter(|width| 2 * width <= classes.len()).map(|w| (w, agreement(w))).collect();
    let best = scores.iter().map(|&(_, score)| score).max()?;
    let mut good = scores.iter().filter(|&&(_, score)| score + AS_GOOD >= best).map(|&(width, _)| width);
    let shortest = good.clone().next()?;
    // A true width must agree better than chance by a third of what is possible.
    let chance = (1..=8).map(|eighth| agreement(shortest * eighth / 9)).sum::<usize>() / 8;
    if best.saturating_sub(chance) * 3 <= 1000 - chance {
        return None;
    }
    // Cards repeat at a multiple of their width where several kinds take turns.
    Some(if shortest.is_multiple_of(CARD) || good.any(|width| width == CARD) { CARD } else { shortest })
}
