//! A multibeam frame: its arrays, whether they can be believed, and its soundings.

use super::frame::{Doubles, Frame, Group, get, is_within};
use super::ray::{Offsets, Profile};
use crate::format::sonar::{DEEPEST, Fault};
use crate::format::{Sounding, Status};

const GOOD: u8 = 1;
const NO_DETECTION: u8 = 8;
const MOST_BEAMS: u16 = 4096;
/// Metres to either side, ahead or astern.
const FARTHEST: f64 = 60_000.0;
/// Seconds, there and back.
const LONGEST_TRAVEL: f64 = 80.0;
/// Radians: a little above the horizontal.
const WIDEST_ANGLE: f64 = 1.8;
const GREATEST_HEAVE: f64 = 100.0;
/// Metres of range for a second of two-way travel at 1500 m/s.
const NOMINAL_RANGE: f64 = 750.0;
/// Metres by which draught, heave and the transducer's place may move a sounding.
const LEVER_ARMS: f64 = 15.0;

#[derive(Default)]
pub struct Ping<'a> {
    pub number: Option<u32>,
    /// MB-System's processed longitude, latitude, heading and speed.
    pub navigation: Doubles<'a>,
    count: usize,
    numbers: &'a [[u8; 2]],
    qualities: &'a [[u8; 1]],
    travel_times: Doubles<'a>,
    laterals: Doubles<'a>,
    alongs: Doubles<'a>,
    depths: Doubles<'a>,
    angles: Doubles<'a>,
    heaves: Doubles<'a>,
    forward_angles: Doubles<'a>,
    /// The first thing wrong with the lengths of its arrays.
    misfit: Option<Fault>,
}

/// What the good beams of a ping show as a whole.
#[derive(Default)]
pub struct Swath {
    /// The beam nearest the vertical, if depths are recorded.
    pub nadir: Option<usize>,
    /// Lateral distances fall along the array, though beams are stored starboard first.
    pub reversed: bool,
}

/// What is added to a depth that is recorded from the transducer.
#[derive(Clone, Copy, Default)]
pub struct Reference {
    pub adds_heave: bool,
    /// Metres below the waterline, port and starboard.
    pub transducers: [f64; 2],
}

impl<'a> Ping<'a> {
    pub fn of(frame: Frame<'a>) -> Self {
        let mut ping = Self::default();
        for group in frame.groups() {
            match group.id {
                1 => ping.number = get(group.payload, 0).filter(|&number| number != u32::MAX),
                2 => ping.numbers = ping.array(group),
                3 => ping.travel_times = ping.filled(group),
                4 => ping.qualities = ping.array(group),
                7 => ping.laterals = ping.filled(group),
                8 => ping.alongs = Doubles(ping.array(group)),
                9 => ping.depths = ping.filled(group),
                10 => ping.angles = ping.filled(group),
                11 => ping.heaves = Doubles(ping.array(group)),
                13 => ping.forward_angles = Doubles(ping.array(group)),
                5 => _ = ping.array::<2>(group),
                6 | 12 => _ = ping.array::<8>(group),
                99 => ping.navigation = Doubles(group.payload.as_chunks().0),
                _ => {}
            }
        }
        ping
    }

    /// An array with a value for each beam.
    fn array<const WIDTH: usize>(&mut self, group: Group<'a>) -> &'a [[u8; WIDTH]] {
        let elements = group.array().unwrap_or_else(|fault| {
            self.misfit.get_or_insert(fault);
            &[]
        });
        if self.count != 0 && !elements.is_empty() && elements.len() != self.count {
            self.misfit.get_or_insert("its arrays differ in length");
        }
        self.count = self.count.max(elements.len());
        elements
    }

    /// As `array`, where nothing but zeros means that the recorder did not fill it in.
    fn filled(&mut self, group: Group<'a>) -> Doubles<'a> {
        let values = self.array(group);
        let blank = values.len() > 2 && values.iter().all(|&value| value == [0; 8]);
        Doubles(if blank { &[] } else { values })
    }

    pub fn is_computed(&self) -> bool {
        self.depths.is_empty() && !self.travel_times.is_empty() && !self.angles.is_empty()
    }

    fn quality(&self, beam: usize) -> Option<u8> {
        self.qualities.get(beam).map(|&[quality]| quality)
    }

    /// Tests the good beams. The format has no checksum, but it gives each beam twice: as travel
    /// time and angle, and as offsets.
    pub fn check(&self) -> Result<Swath, Fault> {
        self.misfit.map_or(Ok(()), Err)?;
        if self.numbers.iter().any(|&number| (MOST_BEAMS..u16::MAX).contains(&u16::from_be_bytes(number))) {
            return Err("a beam number is out of range");
        }
        let mut good =
            (0..self.count).filter(|&beam| self.quality(beam).is_none_or(|quality| quality == GOOD));
        let ends = good.clone().next().zip(good.clone().next_back()).unwrap_or_default();
        let falls = |values: Doubles<'_>| values.at(ends.0) > values.at(ends.1);
        let reversed = falls(self.laterals);
        let sense = if reversed == falls(self.angles) { 1.0 } else { -1.0 };
        let (mut nadir, mut last, mut zeros) = ((None, f64::INFINITY), (f64::NAN, f64::NAN), (0, 0));
        good.try_for_each(|index| {
            let beam = self.beam(index);
            if beam.is_blank() {
                // With no offsets beside it, a travel time of 0 has only the quality to answer to.
                let denied = beam.travel == 0.0 && self.depths.is_empty() && !self.qualities.is_empty();
                return if denied { Err("a good beam has no travel time") } else { Ok(()) };
            }
            if !beam.is_possible() {
                return Err("a good beam has values that no sonar measures");
            }
            last = beam.compare(sense, last)?;
            zeros = (zeros.0 + u32::from(beam.lateral == 0.0), zeros.1 + u32::from(beam.angle == 0.0));
            if beam.lateral.abs() < nadir.1 && !beam.depth.is_nan() {
                nadir = (Some(index), beam.lateral.abs());
            }
            Ok(())
        })?;
        if zeros.0.max(zeros.1) > 2 {
            return Err("its angles or lateral distances hold a run of zeros");
        }
        Ok(Swath { nadir: nadir.0, reversed })
    }

    #[inline]
    fn beam(&self, index: usize) -> Beam {
        Beam {
            travel: self.travel_times.at(index),
            angle: self.angles.at(index),
            forward: self.forward_angles.at(index),
            lateral: self.laterals.at(index),
            along: self.alongs.at(index),
            depth: self.depths.at(index),
            heave: self.heaves.at(index),
        }
    }

    /// The soundings, without positions. Beams go by the sonar's numbers if those are in order.
    pub fn soundings(&self, reference: Reference, profile: &Profile) -> impl Iterator<Item = Sounding> {
        let numbers = || self.numbers.iter().map(|&number| u16::from_be_bytes(number));
        let numbered = numbers().is_sorted_by(|a, b| a < b) || numbers().is_sorted_by(|a, b| a > b);
        (0..self.count).filter_map(move |index| {
            let number = self.numbers.get(index).filter(|_| numbered);
            let beam = number.map_or(index as u32 + 1, |&number| u16::from_be_bytes(number).into());
            Some(Sounding { beam, ..self.sounding(index, reference, profile)? })
        })
    }

    pub fn sounding(&self, index: usize, reference: Reference, profile: &Profile) -> Option<Sounding> {
        let (beam, quality) = (self.beam(index), self.quality(index));
        if quality == Some(NO_DETECTION) || beam.is_blank() || !beam.is_possible() {
            return None;
        }
        let to_starboard = if beam.lateral.is_nan() { beam.angle < 0.0 } else { beam.lateral < 0.0 };
        let transducer = reference.transducers[usize::from(to_starboard)];
        let ray = (self.depths.is_empty() || self.laterals.is_empty())
            .then(|| profile.trace(transducer, beam.travel / 2.0, beam.angle, or_zero(beam.forward)))
            .flatten();
        let pick = |recorded: Doubles<'_>, traced: fn(Offsets) -> f64| match recorded.is_empty() {
            true => ray.map(traced),
            false => recorded.get(index),
        };
        let below_transducer = pick(self.depths, |ray| ray.down)?;
        let heave = if reference.adds_heave { or_zero(beam.heave) } else { 0.0 };
        Some(Sounding {
            status: if quality.is_none_or(|quality| quality == GOOD) {
                Status::Good
            } else {
                Status::Rejected
            },
            depth: Some(below_transducer + transducer + heave),
            across: pick(self.laterals, |ray| ray.lateral).map(|to_port| 0.0 - to_port),
            along: ray.filter(|_| self.laterals.is_empty()).map(|ray| ray.along).or(self.alongs.get(index)),
            angle: self.angles.get(index).map(|to_port| 0.0 - to_port.to_degrees()),
            quality: quality.filter(|&quality| quality != u8::MAX),
            computed: self.depths.is_empty(),
            ..Sounding::default()
        })
    }
}

/// One beam as recorded. What the frame lacks is NaN, with which no comparison holds.
struct Beam {
    travel: f64,
    angle: f64,
    forward: f64,
    lateral: f64,
    along: f64,
    depth: f64,
    heave: f64,
}

fn or_zero(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value }
}

impl Beam {
    #[inline]
    fn is_blank(&self) -> bool {
        [self.travel, self.lateral, self.depth].iter().all(|&value| is_within(value, 0.0, 0.0))
    }

    #[inline]
    fn is_possible(&self) -> bool {
        is_within(self.travel, 1e-6, LONGEST_TRAVEL)
            && is_within(self.angle, -WIDEST_ANGLE, WIDEST_ANGLE)
            && is_within(self.forward, -WIDEST_ANGLE, WIDEST_ANGLE)
            && is_within(self.lateral, -FARTHEST, FARTHEST)
            && is_within(self.along, -FARTHEST, FARTHEST)
            && is_within(self.depth, -GREATEST_HEAVE, DEEPEST)
            && is_within(self.heave, -GREATEST_HEAVE, GREATEST_HEAVE)
            && self.depth != 0.0
    }

    /// Compares the offsets with the travel time and angle. It takes the nominal range and the
    /// excess over it of the beam before, and gives its own.
    #[inline]
    fn compare(&self, sense: f64, before: (f64, f64)) -> Result<(f64, f64), Fault> {
        let along = or_zero(self.along);
        let range = (self.lateral * self.lateral + along * along + self.depth * self.depth).sqrt();
        let nominal = NOMINAL_RANGE * self.travel;
        let excess = range - nominal;
        // Sea water carries sound within 8% of 1500 m/s, and neighbours pass through the same water.
        let step = 0.08 * (nominal - before.0).abs() + 0.002 * range + 3.0;
        if excess.abs() > 0.08 * range + LEVER_ARMS || (excess - before.1).abs() > step {
            return Err("a beam's depth and offsets contradict its travel time");
        }
        // The series is within half a per cent, and refraction and roll bias allow far more.
        let squared = self.angle * self.angle;
        let sine = self.angle * (1.0 - squared * (1.0 / 6.0 - squared * (1.0 / 120.0)));
        if (self.lateral - sense * range * sine).abs() > 0.15 * range + LEVER_ARMS {
            return Err("a beam's lateral distance contradicts its angle");
        }
        Ok((nominal, excess))
    }
}
