//! One quantity through time: rid of false readings, and interpolated.
//!
//! A leg is the time between two readings in a row.

use std::collections::VecDeque;
use std::mem::take;

use super::backlog::MOST_RECORDS;
use super::readings::Interpolated;
use crate::model::Time;

/// Seconds: nothing is interpolated between readings further apart.
const LONGEST_LEG: f64 = 300.0;
/// Seconds: a reading further out of order has a false time, or the clock has started again.
const LONGEST_DISORDER: f64 = 60.0;
/// Seconds: a leg this short is always trusted. The first holds where damage may have taken readings.
const HARMLESS_LOSS: f64 = 3.0;
const HARMLESS_PAUSE: f64 = 60.0;
/// A reading is judged by the two after it, so a leg is settled by its end and two more.
const READINGS_AHEAD: usize = 3;
/// Enough to reach back past every record that can be waiting.
const MOST_READINGS: usize = MOST_RECORDS + 4096;

#[derive(Clone, Copy)]
struct Timed<T> {
    time: Time,
    value: T,
    /// The serial of the record that it came in.
    serial: u64,
    /// Damage came between it and the reading before.
    after_loss: bool,
}

/// An interpolated value.
pub struct Estimate<T> {
    pub value: T,
    /// The readings around it agree, and none that matters is missing.
    pub sure: bool,
}

pub struct TimeSeries<T> {
    /// In time order, since the clock last started again.
    run: VecDeque<Timed<T>>,
    /// The run before, for the records with serials below `restarted_at`.
    earlier: VecDeque<Timed<T>>,
    restarted_at: u64,
    /// A reading from long before the others. The next tells whether the clock started again.
    stray: Option<Timed<T>>,
    interrupted: bool,
    /// The sensor that is followed, and the one that gave the last reading.
    sources: Option<(u32, u32)>,
}

impl<T> Default for TimeSeries<T> {
    fn default() -> Self {
        let (run, earlier) = Default::default();
        Self { run, earlier, restarted_at: 0, stray: None, interrupted: false, sources: None }
    }
}

/// How a reading lies off the straight line between two others.
struct Bend {
    deviation: f64,
    /// The seconds to the reading before, and to the one after.
    legs: [f64; 2],
}

impl Bend {
    fn of<T: Interpolated>([before, middle, after]: [&Timed<T>; 3]) -> Option<Self> {
        let legs = [middle.time.seconds_since(before.time), after.time.seconds_since(middle.time)];
        let expected = || before.value.towards(after.value, legs[0] / (legs[0] + legs[1]));
        (legs[0].max(legs[1]) <= LONGEST_LEG)
            .then(|| Self { deviation: middle.value.apart(expected()), legs })
    }

    /// The deviation that noise and this share of the hardest manoeuvre explain.
    fn explained<T: Interpolated>(&self, share: f64) -> f64 {
        T::TOLERANCES.noise + 0.5 * share * T::TOLERANCES.acceleration * self.legs[0] * self.legs[1]
    }
}

impl<T: Interpolated> TimeSeries<T> {
    pub fn is_empty(&self) -> bool {
        self.run.is_empty()
    }

    /// Notes that a reading may have been lost here.
    pub fn interrupt(&mut self) {
        self.interrupted = true;
    }

    /// Adds a reading, if there is one, and to `wild` the serials of earlier ones that it shows to be false.
    #[inline]
    pub fn insert(&mut self, time: Time, value: Option<T>, serial: u64, source: u32, wild: &mut Vec<u64>) {
        let Some(value) = value.filter(|_| self.follows(source)) else { return };
        let sample = Timed { time, value, serial, after_loss: false };
        let precedes = |kept: &Timed<T>| kept.time.seconds_since(sample.time) > LONGEST_DISORDER;
        let backward = self.run.get(self.run.len().saturating_sub(2)).is_some_and(precedes);
        match self.stray.take() {
            Some(first) if backward && first.time.seconds_since(sample.time).abs() <= LONGEST_LEG => {
                (self.earlier, self.restarted_at) = (take(&mut self.run), first.serial);
                self.keep(first, wild);
                return self.keep(sample, wild);
            }
            Some(false_one) => self.reject(false_one, wild),
            None => {}
        }
        if backward {
            self.stray = Some(sample);
            return;
        }
        if let Some(from_the_future) = self.run.pop_back_if(|last| precedes(last)) {
            self.reject(from_the_future, wild);
        }
        self.keep(sample, wild);
    }

    /// Two antennas would make a zigzag, so another sensor takes over only with two readings in a row.
    fn follows(&mut self, source: u32) -> bool {
        let (followed, last) = self.sources.unwrap_or((source, source));
        self.sources = Some((if last == source { source } else { followed }, source));
        followed == source || last == source
    }

    fn reject(&mut self, sample: Timed<T>, wild: &mut Vec<u64>) {
        wild.push(sample.serial);
        self.interrupt();
    }

    fn keep(&mut self, sample: Timed<T>, wild: &mut Vec<u64>) {
        if self.run.len() == MOST_READINGS {
            self.run.pop_front();
        }
        let place = first_from(&self.run, sample.time);
        if self.run.get(place).is_some_and(|kept| kept.time == sample.time) {
            return;
        }
        self.run.insert(place, Timed { after_loss: take(&mut self.interrupted), ..sample });
        if place >= 3 && self.is_spike(place - 2) {
            wild.extend(self.run.remove(place - 2).map(|kept| kept.serial));
            self.run[place - 2].after_loss = true;
        }
    }

    /// Whether a reading lies far off a line on which its neighbours agree without it.
    fn is_spike(&self, place: usize) -> bool {
        let [before, this, next, last] = [place - 1, place, place + 1, place + 2].map(|at| &self.run[at]);
        Bend::of([before, this, next]).is_some_and(|bend| {
            bend.deviation > bend.explained::<T>(0.01) + before.value.apart(next.value) / 4.0
                && Bend::of([before, next, last]).is_some_and(|rest| rest.deviation < bend.deviation / 8.0)
        })
    }

    /// Whether further readings can no longer change what is said of this record's time.
    pub fn is_settled(&self, time: Time, serial: u64) -> bool {
        let ahead = self.run.len().checked_sub(READINGS_AHEAD).map(|place| self.run[place].time);
        serial < self.restarted_at
            || self.stray.is_none_or(|stray| serial < stray.serial) && ahead.is_some_and(|ahead| ahead > time)
    }

    fn run_for(&self, serial: u64) -> &VecDeque<Timed<T>> {
        if serial < self.restarted_at { &self.earlier } else { &self.run }
    }

    /// Whether the sensor was at work around this record's time.
    pub fn is_near(&self, time: Time, serial: u64) -> bool {
        let run = self.run_for(serial);
        let around = run.range(first_from(run, time).saturating_sub(1)..).take(2);
        around.into_iter().any(|kept| kept.time.seconds_since(time).abs() <= LONGEST_LEG)
    }

    /// The value at a record's time, if there are readings on both sides of it.
    pub fn at(&self, time: Time, serial: u64) -> Option<Estimate<T>> {
        let run = self.run_for(serial);
        let last = first_from(run, time);
        let end = run.get(last)?;
        let first = if end.time == time { last } else { last.checked_sub(1)? };
        let start = &run[first];
        let seconds = end.time.seconds_since(start.time);
        if seconds > LONGEST_LEG {
            return None;
        }
        let fraction = if first == last { 0.0 } else { time.seconds_since(start.time) / seconds };
        let bends = (last.saturating_sub(2)..=first)
            .filter_map(|at| Bend::of([run.get(at)?, run.get(at + 1)?, run.get(at + 2)?]));
        let sure = is_sure::<T>(seconds, end.after_loss, bends);
        Some(Estimate { value: start.value.towards(end.value, fraction), sure })
    }
}

/// Whether values interpolated on a leg can be trusted. A vessel must be able to make the bend at one of
/// its ends at least. If the leg is so long that readings are missing, the course must also be steady.
fn is_sure<T: Interpolated>(seconds: f64, after_loss: bool, bends: impl Iterator<Item = Bend>) -> bool {
    let (mut possible, mut steady, mut usual_leg) = (false, true, f64::INFINITY);
    for bend in bends {
        possible |= bend.deviation <= bend.explained::<T>(1.0);
        steady &= bend.deviation <= T::TOLERANCES.negligible;
        usual_leg = usual_leg.min(bend.legs[0]).min(bend.legs[1]);
    }
    if usual_leg.is_infinite() {
        return !after_loss || seconds <= HARMLESS_LOSS;
    }
    let (harmless, usual_legs) = if after_loss { (HARMLESS_LOSS, 1.5) } else { (HARMLESS_PAUSE, 3.0) };
    possible && (steady || seconds <= harmless.max(usual_legs * usual_leg))
}

/// The place of the first reading at or after `time`, which is nearly always among the last few.
fn first_from<T>(run: &VecDeque<Timed<T>>, time: Time) -> usize {
    let recent = run.iter().rev().take(2 * READINGS_AHEAD).position(|kept| kept.time < time);
    recent.map_or_else(|| run.partition_point(|kept| kept.time < time), |later| run.len() - later)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geo::Grid;

    fn time(seconds: f64) -> Time {
        Time::from_unix_seconds(1e9 + seconds).unwrap()
    }

    /// A series of (second, easting, source), and the places of the readings that it refused.
    fn series(readings: impl IntoIterator<Item = (f64, f64, u32)>) -> (TimeSeries<Grid>, Vec<u64>) {
        let (mut series, mut wild) = (TimeSeries::default(), Vec::new());
        for (serial, (second, easting, source)) in (0..).zip(readings) {
            series.insert(time(second), Some(Grid { easting, northing: 0.0 }), serial, source, &mut wild);
        }
        (series, wild)
    }

    /// Five metres a second, with a reading every ten.
    fn line(count: u32) -> Vec<(f64, f64, u32)> {
        (0..count).map(f64::from).map(|step| (10.0 * step, 50.0 * step, 1)).collect()
    }

    fn easting(series: &TimeSeries<Grid>, second: f64, serial: u64) -> Option<(f64, bool)> {
        series.at(time(second), serial).map(|estimate| (estimate.value.easting, estimate.sure))
    }

    #[test]
    fn no_false_reading_gives_a_false_value_that_is_sure() {
        for place in 0..12 {
            for (seconds, metres) in [(0.0, 400.0), (0.0, -1e6), (4096.0, 0.0), (-4096.0, 0.0)] {
                let mut readings = line(12);
                readings[place] = (readings[place].0 + seconds, readings[place].1 + metres, 1);
                let (series, wild) = series(readings);
                let sure = (0..=22).map(|step| 5.0 * f64::from(step)).filter_map(|second| {
                    easting(&series, second, 11).filter(|found| found.1).map(|found| found.0 - 5.0 * second)
                });
                let errors: Vec<f64> = sure.collect();
                let is_exact = errors.iter().all(|error| error.abs() < 1e-6);
                assert!(is_exact && errors.len() >= 18, "{place} {seconds} {metres}: {errors:?}");
                if (2..10).contains(&place) {
                    assert_eq!((wild, errors.len()), (vec![place as u64], 23));
                }
            }
        }
    }

    #[test]
    fn a_clock_that_starts_again_keeps_its_runs_apart() {
        let again = line(20).into_iter().map(|(second, easting, source)| (second, easting + 9000.0, source));
        let (series, wild) = series(line(20).into_iter().chain(again));
        assert_eq!(easting(&series, 15.0, 2), Some((75.0, true)));
        assert_eq!(easting(&series, 15.0, 22), Some((9075.0, true)));
        assert_eq!(wild, [0; 0]);
    }

    #[test]
    fn a_second_antenna_is_ignored() {
        let both = line(9).into_iter().flat_map(|one| [one, (one.0 + 5.0, one.1 + 70.0, 2)]);
        assert_eq!(easting(&series(both).0, 35.0, 0), Some((175.0, true)));
    }

    #[test]
    fn an_outage_is_bridged_only_on_a_steady_course() {
        let with_outage = |drift| {
            let shifted = line(30).into_iter().map(move |(second, easting, _)| {
                (second, easting + if second > 100.0 { drift } else { 0.0 }, 1)
            });
            series(shifted.filter(|reading| !(100.0..200.0).contains(&reading.0))).0
        };
        assert_eq!(easting(&with_outage(0.0), 145.0, 0), Some((725.0, true)));
        assert_eq!(easting(&with_outage(80.0), 145.0, 0), Some((765.0, false)));
        assert_eq!(easting(&with_outage(0.0), 291.0, 0), None);
    }
}
