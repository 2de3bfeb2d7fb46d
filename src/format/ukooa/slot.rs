//! Tells a header card that damage took from one that was never written.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

/// The place in a header of the cards with certain codes. Writers mostly keep to the order of the
/// codes, and then damage elsewhere in the header cannot have taken these.
pub struct Slot {
    codes: RangeInclusive<i64>,
    /// Whether the furthest card so far belongs before the slot, in it, or after it.
    reached: Ordering,
    is_out_of_order: bool,
    has_hole_here: bool,
    has_hole_anywhere: bool,
    /// It is for one card, which has come and reads well.
    is_filled: bool,
}

impl Slot {
    pub fn new(codes: RangeInclusive<i64>) -> Self {
        Self {
            codes,
            reached: Ordering::Less,
            is_out_of_order: false,
            has_hole_here: false,
            has_hole_anywhere: false,
            is_filled: false,
        }
    }

    /// Takes the header's next card. Damage that shows in a card may run on past its end.
    pub fn card(&mut self, code: i64, is_faulty: bool) {
        let side = if self.codes.contains(&code) { Ordering::Equal } else { code.cmp(self.codes.start()) };
        self.is_out_of_order |= side < self.reached;
        self.reached = self.reached.max(side);
        self.has_hole_here &= side != Ordering::Less;
        self.is_filled |= self.codes == (code..=code) && !is_faulty;
        if is_faulty {
            self.hole();
        }
    }

    /// Takes note that cards may be missing before the header's next.
    pub fn hole(&mut self) {
        self.has_hole_here |= self.reached != Ordering::Greater;
        self.has_hole_anywhere = true;
    }

    /// Whether damage may have taken or spoilt one of its cards.
    #[inline]
    pub fn is_damaged(&self) -> bool {
        !self.is_filled && (self.has_hole_here || self.has_hole_anywhere && self.is_out_of_order)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A code of 0 stands for a hole.
    fn is_damaged(codes: RangeInclusive<i64>, header: &[i64]) -> bool {
        let mut slot = Slot::new(codes);
        for &code in header {
            if code == 0 { slot.hole() } else { slot.card(code, false) }
        }
        slot.is_damaged()
    }

    #[test]
    fn only_a_hole_where_the_card_belongs_can_have_taken_it() {
        for header in [&[1, 0, 9][..], &[0, 9], &[1, 0], &[1, 9, 0, 2]] {
            assert!(is_damaged(5..=5, header), "{header:?}");
        }
        for header in [&[1, 9][..], &[9, 1], &[1, 0, 2, 9], &[1, 8, 0, 9], &[1, 0, 5, 0, 9]] {
            assert!(!is_damaged(5..=5, header), "{header:?}");
        }
        assert!(is_damaged(4..=6, &[1, 5, 0, 9]));
    }
}
