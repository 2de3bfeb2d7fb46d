//! Counts a file's entries by kind.

use std::collections::BTreeMap;

/// A kind is looked up by the address of its name, which is far quicker than comparing the text.
#[derive(Default)]
pub struct KindCounts(Vec<(&'static str, u64)>);

impl KindCounts {
    #[inline]
    pub fn count(&mut self, kind: &'static str) {
        let Some(place) = self.0.iter().position(|&(known, _)| std::ptr::eq(known, kind)) else {
            return self.0.push((kind, 1));
        };
        self.0[place].1 += 1;
        // The common kinds rise to the front, past the scores of header cards.
        if place > 0 && self.0[place].1 > 2 * self.0[place - 1].1 {
            self.0.swap(place, place - 1);
        }
    }

    /// One name may stand at several addresses.
    pub fn by_name(self) -> BTreeMap<&'static str, u64> {
        let mut counts = BTreeMap::new();
        self.0.into_iter().for_each(|(kind, count)| *counts.entry(kind).or_default() += count);
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kind_is_its_name_wherever_that_is_stored() {
        let (mut kinds, text) = (KindCounts::default(), "ping ping");
        for kind in [&text[..3], &text[..4], &text[5..], &text[5..], &text[5..], &text[..4]] {
            kinds.count(kind);
        }
        assert_eq!(kinds.by_name(), [("pin", 1), ("ping", 5)].into());
    }
}
