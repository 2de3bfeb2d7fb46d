//! Thins a stream of unknown length.

/// At most `MOST` things, spread evenly over any number of offers.
#[derive(Default)]
pub struct EvenSample<T, const MOST: usize> {
    pub kept: Vec<T>,
    /// How many offers are skipped after each thing that is kept, and how many of those are still to come.
    gap: u64,
    wait: u64,
    /// The offers since the last thing that was kept.
    since: u64,
}

impl<T, const MOST: usize> EvenSample<T, MOST> {
    pub fn is_due(&self) -> bool {
        self.wait == 0
    }

    #[inline]
    pub fn offer(&mut self, thing: impl FnOnce() -> Option<T>) {
        self.since += 1;
        if !self.is_due() {
            self.wait -= 1;
        } else if let Some(thing) = thing() {
            self.keep(thing);
        }
    }

    fn keep(&mut self, thing: T) {
        if self.kept.len() == MOST {
            self.kept = std::mem::take(&mut self.kept).into_iter().step_by(2).collect();
            // Not every offer has a thing, so it is the spacing just seen that is doubled, not `gap`.
            // That is capped, in case it came from a long stretch of empty offers.
            self.gap = 2 * self.since.min(self.gap + 4) - 1;
        }
        self.kept.push(thing);
        (self.wait, self.since) = (self.gap, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_is_bounded_and_even() {
        let mut sample = EvenSample::<u32, 4>::default();
        (0..1000).for_each(|n| sample.offer(|| Some(n)));
        assert_eq!(sample.kept, [0, 256, 512, 768]);
        let mut sample = EvenSample::<u32, 4>::default();
        (0..3000).for_each(|n| sample.offer(|| (n % 3 == 0).then_some(n / 3)));
        assert_eq!(sample.kept, [0, 256, 512, 768]);
    }
}
