//! A multibeam frame: its arrays, whether they can be believed, and its soundings.

use multiversion::multiversion;

use super::beam::{GREATEST_HEAVE, WIDEST_ANGLE, XseBeam};
use super::frame::{Doubles, XseFrame, XseGroup, get, is_within};
use super::ray::{Offsets, SpeedProfile};
use crate::format::Fault;
use crate::model::{Sounding, Status};

const GOOD: u8 = 1;
const NO_DETECTION: u8 = 8;
const MOST_BEAMS: u16 = 4096;
/// Each of two heads may have a beam that points straight down. More are zeros left by damage.
const MOST_VERTICAL: u64 = 2;
const IMPOSSIBLE: Fault = "a good beam has values that no sonar measures";

#[derive(Default)]
pub struct MultibeamPing<'a> {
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

/// What earlier frames have said, by which beams become soundings.
#[derive(Default)]
pub struct Reduction {
    pub profile: SpeedProfile,
    /// The sonar measures from its transducers, so their depth and the heave are to be added.
    pub from_transducer: bool,
    /// Metres below the waterline, port and starboard.
    pub transducers: [f64; 2],
}

impl<'a> MultibeamPing<'a> {
    pub fn of(frame: XseFrame<'a>) -> Self {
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
    fn array<const WIDTH: usize>(&mut self, group: XseGroup<'a>) -> &'a [[u8; WIDTH]] {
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
    fn filled(&mut self, group: XseGroup<'a>) -> Doubles<'a> {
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

    #[inline]
    fn is_good(&self, beam: usize) -> bool {
        self.quality(beam).is_none_or(|quality| quality == GOOD)
    }

    fn good_beams(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.count).filter(|&beam| self.is_good(beam))
    }

    /// Tests the good beams. The format has no checksum, but it gives each beam twice: as travel
    /// time and angle, and as offsets.
    pub fn check(&self) -> Result<Swath, Fault> {
        self.misfit.map_or(Ok(()), Err)?;
        let wild_numbers =
            self.numbers.iter().map(|&number| (MOST_BEAMS..u16::MAX).contains(&u16::from_be_bytes(number)));
        if wild_numbers.fold(false, |any, wild| any | wild) {
            return Err("a beam number is out of range");
        }
        for (values, limit) in [(self.heaves, GREATEST_HEAVE), (self.forward_angles, WIDEST_ANGLE)] {
            let is_wild = |beam| !is_within(values.at(beam), -limit, limit) && self.is_good(beam);
            if (0..values.0.len()).any(is_wild) {
                return Err(IMPOSSIBLE);
            }
        }
        let first = self.good_beams().next().unwrap_or(0);
        let last = self.good_beams().next_back().unwrap_or(0);
        let [reversed, angles_fall] =
            [self.laterals, self.angles].map(|values| values.at(first) > values.at(last));
        let sense = if reversed == angles_fall { 1.0 } else { -1.0 };
        if !is_flawless(self, sense) {
            self.examine(sense)?;
        }
        Ok(Swath { nadir: self.nadir(), reversed })
    }

    /// Tests the good beams one by one. `sense` is -1 where angles and lateral distances count
    /// from opposite sides.
    fn examine(&self, sense: f64) -> Result<(), Fault> {
        let (mut vertical, mut before) = (0, None);
        for beam in self.good_beams().map(|index| self.beam(index)) {
            if beam.is_blank() {
                // Without depths, a travel time of 0 is a fault only if the quality calls the beam good.
                if beam.travel == 0.0 && self.depths.is_empty() && !self.qualities.is_empty() {
                    return Err("a good beam has no travel time");
                }
                continue;
            }
            if !beam.is_possible() {
                return Err(IMPOSSIBLE);
            }
            vertical += u64::from(beam.is_vertical());
            if !self.depths.is_empty() {
                beam.margins(sense, before.replace(beam.ranges()).unwrap_or(beam.ranges())).check()?;
            }
        }
        (vertical <= MOST_VERTICAL).then_some(()).ok_or("its angles or lateral distances hold a run of zeros")
    }

    fn nadir(&self) -> Option<usize> {
        let (mut nadir, mut least) = (None, f64::INFINITY);
        for (beam, &lateral) in self.laterals.0.iter().enumerate() {
            let distance = f64::from_be_bytes(lateral).abs();
            if distance < least && self.is_good(beam) && self.depths.at(beam) > 0.0 {
                (nadir, least) = (Some(beam), distance);
            }
        }
        nadir
    }

    #[inline]
    fn beam(&self, index: usize) -> XseBeam {
        XseBeam {
            travel: self.travel_times.at(index),
            angle: self.angles.at(index),
            lateral: self.laterals.at(index),
            along: if self.alongs.is_empty() { 0.0 } else { self.alongs.at(index) },
            depth: self.depths.at(index),
        }
    }

    /// The soundings, without positions. Beams go by the sonar's numbers if those are in order.
    pub fn soundings(&self, reduction: &Reduction) -> impl Iterator<Item = Sounding> {
        let numbers = || self.numbers.iter().map(|&number| u16::from_be_bytes(number));
        let numbered = numbers().is_sorted_by(|a, b| a < b) || numbers().is_sorted_by(|a, b| a > b);
        (0..self.count).filter_map(move |index| {
            let number = self.numbers.get(index).filter(|_| numbered);
            let beam = number.map_or(index as u32 + 1, |&number| u16::from_be_bytes(number).into());
            Some(Sounding { beam, ..self.sounding(index, reduction)? })
        })
    }

    pub fn sounding(&self, index: usize, reduction: &Reduction) -> Option<Sounding> {
        let (beam, quality) = (self.beam(index), self.quality(index));
        if quality == Some(NO_DETECTION) || beam.is_blank() || !beam.is_possible() {
            return None;
        }
        let to_starboard = if beam.lateral.is_nan() { beam.angle < 0.0 } else { beam.lateral < 0.0 };
        let &Reduction { ref profile, from_transducer, transducers } = reduction;
        let transducer = if from_transducer { transducers[usize::from(to_starboard)] } else { 0.0 };
        let forward = || self.forward_angles.get(index).unwrap_or(0.0);
        let is_traced = self.depths.is_empty() || self.laterals.is_empty();
        let ray =
            is_traced.then(|| profile.trace(transducer, beam.travel / 2.0, beam.angle, forward())).flatten();
        let pick = |recorded: Doubles<'_>, traced: fn(Offsets) -> f64| match recorded.is_empty() {
            true => ray.map(traced),
            false => recorded.get(index),
        };
        let below_transducer = pick(self.depths, |ray| ray.down)?;
        let heave = self.heaves.get(index).filter(|heave| from_transducer && heave.abs() <= GREATEST_HEAVE);
        Some(Sounding {
            status: if self.is_good(index) { Status::Good } else { Status::Rejected },
            depth: Some(below_transducer + transducer + heave.unwrap_or(0.0)),
            across: pick(self.laterals, |ray| ray.lateral).map(|to_port| 0.0 - to_port),
            along: ray.filter(|_| self.laterals.is_empty()).map(|ray| ray.along).or(self.alongs.get(index)),
            angle: self.angles.get(index).map(|to_port| 0.0 - to_port.to_degrees()),
            quality: quality.filter(|&quality| quality != u8::MAX),
            computed: self.depths.is_empty(),
            ..Sounding::default()
        })
    }
}

/// Whether every beam has all its values and passes every test, as nearly all do. With no branch
/// in it this runs several times as fast as [`MultibeamPing::examine`]. A scan spends most of
/// its time here.
#[multiversion(targets("x86_64+avx2"))]
fn is_flawless(ping: &MultibeamPing<'_>, sense: f64) -> bool {
    let arrays = [ping.travel_times, ping.angles, ping.laterals, ping.alongs, ping.depths];
    if arrays.iter().any(|values| values.0.len() < ping.count) {
        return false;
    }
    let count = ping.count;
    let (travel, angle) = (&ping.travel_times.0[..count], &ping.angles.0[..count]);
    let (lateral, along, depth) =
        (&ping.laterals.0[..count], &ping.alongs.0[..count], &ping.depths.0[..count]);
    let (mut flaws, mut vertical, mut before) = (0u64, 0u64, ping.beam(0).ranges());
    for index in 0..count {
        let value = |values: &[[u8; 8]]| f64::from_be_bytes(values[index]);
        let beam = XseBeam {
            travel: value(travel),
            angle: value(angle),
            lateral: value(lateral),
            along: value(along),
            depth: value(depth),
        };
        flaws += u64::from(!(beam.is_ordinary() & beam.margins(sense, before).are_kept()));
        vertical += u64::from(beam.is_vertical());
        before = beam.ranges();
    }
    flaws == 0 && vertical <= MOST_VERTICAL
}
