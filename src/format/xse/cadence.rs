//! Ping numbers as a check on ping times, by which pings are placed.

use super::frame::{Frame, MULTIBEAM, get};
use crate::model::Time;

/// Seconds: the pings of one multiple ping may be stamped in any order.
const JITTER: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Beat {
    source: u32,
    number: u32,
    time: Time,
    /// Of its frame.
    serial: u64,
}

impl Beat {
    pub fn of(frame: Frame<'_>, serial: u64) -> Option<Self> {
        let general = (frame.id() == MULTIBEAM).then(|| frame.group(1))??;
        Some(Self { source: frame.source(), number: get(general, 0)?, time: frame.time()?, serial })
    }
}

/// The last pings with consecutive numbers, oldest first.
#[derive(Default)]
pub struct Cadence([Option<Beat>; 3]);

impl Cadence {
    /// Takes the next ping. If it is earlier than the one numbered before it, this gives the serial
    /// of whichever of the two is further from the beat.
    pub fn false_time(&mut self, this: Beat) -> Option<u64> {
        let follows =
            |last: &Beat| last.source == this.source && last.number.checked_add(1) == Some(this.number);
        let [third, second, last] = if self.0[2].as_ref().is_some_and(follows) { self.0 } else { [None; 3] };
        self.0 = [second, last, Some(this)];
        let last = last.filter(|last| last.time.seconds_since(this.time) > JITTER)?;
        self.0 = [None; 3];
        let (third, second) = third.zip(second)?;
        let interval = second.time.seconds_since(third.time);
        let off_beat =
            |ping: Beat, beats: f64| (ping.time.seconds_since(second.time) - beats * interval).abs();
        Some(if off_beat(last, 1.0) > off_beat(this, 2.0) { last.serial } else { this.serial })
    }
}
