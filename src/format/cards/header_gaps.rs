//! Tells a header card that damage took from one that was never written.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

/// Follows a header whose cards have numeric codes, and where in it cards may be missing. Writers
/// mostly keep to the order of the codes, and then a gap can have taken only cards that belong there.
#[derive(Default)]
pub struct HeaderGaps {
    watched: Vec<WatchedCodes>,
    has_gap: bool,
    /// Data has followed the header, so later damage takes none of its cards.
    pub is_ended: bool,
}

struct WatchedCodes {
    codes: RangeInclusive<i64>,
    /// Whether the highest code so far is below these, among them, or above them.
    reached: Ordering,
    is_out_of_order: bool,
    has_gap: bool,
    /// It is a single code, whose card has come and reads well.
    is_filled: bool,
}

impl HeaderGaps {
    /// `watched` are the codes that [`Self::may_have_taken`] will be asked about.
    pub fn new(watched: &[RangeInclusive<i64>]) -> Self {
        let (reached, (is_out_of_order, has_gap, is_filled)) = (Ordering::Less, Default::default());
        let watch = |codes| WatchedCodes { codes, reached, is_out_of_order, has_gap, is_filled };
        Self { watched: watched.iter().cloned().map(watch).collect(), ..Self::default() }
    }

    /// Takes the header's next card. Damage that shows in a card may run on past its end.
    pub fn card(&mut self, code: i64, is_faulty: bool) {
        for watched in self.watched.iter_mut().filter(|_| !self.is_ended) {
            let codes = &watched.codes;
            let side = if codes.contains(&code) { Ordering::Equal } else { code.cmp(codes.start()) };
            watched.is_out_of_order |= side < watched.reached;
            watched.reached = watched.reached.max(side);
            watched.has_gap &= side != Ordering::Less;
            watched.is_filled |= *codes == (code..=code) && !is_faulty;
        }
        if is_faulty {
            self.gap();
        }
    }

    /// Takes note that cards may be missing before the header's next.
    pub fn gap(&mut self) {
        if !self.is_ended {
            self.has_gap = true;
            self.watched.iter_mut().for_each(|one| one.has_gap |= one.reached != Ordering::Greater);
        }
    }

    /// Whether damage may have taken or spoilt a card with one of these codes.
    #[inline]
    pub fn may_have_taken(&self, codes: RangeInclusive<i64>) -> bool {
        let is_hit = |one: &WatchedCodes| !one.is_filled && (one.has_gap || one.is_out_of_order);
        self.has_gap && self.watched.iter().find(|one| one.codes == codes).is_none_or(is_hit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A code of 0 stands for a gap.
    fn is_damaged(codes: RangeInclusive<i64>, header: &[i64]) -> bool {
        let mut gaps = HeaderGaps::new(std::slice::from_ref(&codes));
        for &code in header {
            if code == 0 { gaps.gap() } else { gaps.card(code, false) }
        }
        gaps.may_have_taken(codes)
    }

    #[test]
    fn only_a_gap_where_the_card_belongs_can_have_taken_it() {
        for header in [&[1, 0, 9][..], &[0, 9], &[1, 0], &[1, 9, 0, 2]] {
            assert!(is_damaged(5..=5, header), "{header:?}");
        }
        for header in [&[1, 9][..], &[9, 1], &[1, 0, 2, 9], &[1, 8, 0, 9], &[1, 0, 5, 0, 9]] {
            assert!(!is_damaged(5..=5, header), "{header:?}");
        }
        assert!(is_damaged(4..=6, &[1, 5, 0, 9]));
    }
}
