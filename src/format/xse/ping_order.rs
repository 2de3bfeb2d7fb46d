//! Ping numbers as a check on ping times, by which pings are placed.

use super::frame::{MULTIBEAM, XseFrame, get};
use crate::model::Time;

/// Seconds: the pings of one multiple ping may be stamped in any order.
const JITTER: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct NumberedPing {
    source: u32,
    number: u32,
    time: Time,
    /// The serial of its frame in the navigator.
    serial: u64,
}

impl NumberedPing {
    pub fn of(frame: XseFrame<'_>, serial: u64) -> Option<Self> {
        let general = (frame.id() == MULTIBEAM).then(|| frame.group(1))??;
        Some(Self { source: frame.source(), number: get(general, 0)?, time: frame.time()?, serial })
    }
}

/// The last pings with consecutive numbers, oldest first.
#[derive(Default)]
pub struct PingOrder([Option<NumberedPing>; 3]);

impl PingOrder {
    /// Takes the next ping. If it is earlier than the one numbered before it, this gives the serial
    /// of whichever of the two fits worse with the interval between the pings before them.
    pub fn false_time(&mut self, this: NumberedPing) -> Option<u64> {
        let follows = |last: &NumberedPing| {
            last.source == this.source && last.number.checked_add(1) == Some(this.number)
        };
        let [third, second, last] = if self.0[2].as_ref().is_some_and(follows) { self.0 } else { [None; 3] };
        self.0 = [second, last, Some(this)];
        let last = last.filter(|last| last.time.seconds_since(this.time) > JITTER)?;
        self.0 = [None; 3];
        let (third, second) = third.zip(second)?;
        let interval = second.time.seconds_since(third.time);
        let error =
            |ping: NumberedPing, pings: f64| (ping.time.seconds_since(second.time) - pings * interval).abs();
        Some(if error(last, 1.0) > error(this, 2.0) { last.serial } else { this.serial })
    }
}
