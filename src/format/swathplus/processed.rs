//! A processed ping (`.sxp`): corrected points on a grid whose projection the file does not name.

use std::ops::Range;

use super::layouts::get;
use crate::charset::is_printable_ascii;
use crate::format::Fault;
use crate::format::navigation::DEEPEST;
use crate::geo::Grid;
use crate::model::{Sounding, Status};

const PING: usize = 128;
const MOST_TRANSDUCERS: i32 = 4;
/// Metres: twice the longest range that the sonar can be set to.
const FARTHEST: f64 = 4000.0;
/// Metres: depths are from a datum, which may be the ellipsoid or lie far below a lake.
const HIGHEST: f64 = 6000.0;

/// The sizes of a transducer's part and of a point, with their padding.
pub struct Sizes {
    transducer: usize,
    point: usize,
}

pub const BEFORE_2010: Sizes = Sizes { transducer: 128, point: 40 };
pub const FROM_2010: Sizes = Sizes { transducer: 136, point: 48 };

impl Sizes {
    /// Where each transducer's points lie in the payload, by its counts.
    fn arrays<'a>(&'a self, payload: &'a [u8]) -> impl Iterator<Item = Range<usize>> + 'a {
        let mut at = PING;
        (0..get::<i32>(payload, 56).unwrap_or(0).clamp(1, MOST_TRANSDUCERS)).map_while(move |_| {
            let count = u16::try_from(get::<i32>(payload, at + 36)?).ok()?;
            let start = at + self.transducer;
            at = start + self.point * usize::from(count);
            Some(start..at)
        })
    }

    /// How many of a ping's first bytes hold no more than `most` points. They end with a transducer's
    /// last point, unless that transducer alone has too many.
    pub fn length_with(&self, most: usize, payload: &[u8]) -> usize {
        let (mut end, mut room) = (PING, most * self.point);
        for points in self.arrays(payload) {
            let shown = points.len().min(most * self.point);
            let Some(left) = room.checked_sub(shown) else { break };
            (end, room) = (points.start + shown, left);
            if shown < points.len() {
                break;
            }
        }
        end
    }

    /// The length that a ping's counts make.
    pub fn length(&self, payload: &[u8]) -> Option<usize> {
        self.arrays(payload).last().map(|points| points.end)
    }
}

pub struct ProcessedPing<'a> {
    sizes: &'static Sizes,
    payload: &'a [u8],
    pub number: Option<u32>,
    pub grid: Option<Grid>,
    pub heading: Option<f64>,
    pub frequency: Option<f64>,
}

struct ProcessedPoint {
    number: i32,
    grid: Grid,
    depth: f64,
    status: u8,
}

impl<'a> ProcessedPing<'a> {
    pub fn of(sizes: &'static Sizes, payload: &'a [u8]) -> Self {
        let grid =
            get(payload, 64).zip(get(payload, 72)).map(|(easting, northing)| Grid { easting, northing });
        let (number, heading, frequency) = (get(payload, 40), get(payload, 96), get(payload, 144));
        Self { sizes, payload, number, grid, heading, frequency }
    }

    /// The line's name, if it is text. Some recorders leave the field uninitialised.
    pub fn line(&self) -> Option<&str> {
        let name = self.payload.get(..40)?.split(|&byte| byte == 0).next()?.trim_ascii();
        str::from_utf8(name).ok().filter(|_| !name.is_empty() && is_printable_ascii(name))
    }

    fn points(&self) -> impl Iterator<Item = ProcessedPoint> {
        let within = |array: Range<usize>| self.payload.get(array.start..array.end.min(self.payload.len()));
        let arrays = self.sizes.arrays(self.payload).filter_map(within);
        arrays.flat_map(|array| array.chunks_exact(self.sizes.point)).filter_map(|point| {
            let grid = Grid { northing: get(point, 8)?, easting: get(point, 16)? };
            let depth = get::<f32>(point, 24)?.into();
            Some(ProcessedPoint { number: get(point, 0)?, grid, depth, status: get(point, 32)? })
        })
    }

    /// Tests the accepted points, and gives the depth of the one nearest the vessel.
    pub fn check(&self, origin: Grid) -> Result<Option<f64>, Fault> {
        let mut nearest = (f64::INFINITY, None);
        for (place, point) in self.points().enumerate() {
            if place > 0 && point.number == 0 && point.grid.easting == 0.0 && point.grid.northing == 0.0 {
                return Err("its points hold a run of zeros");
            }
            if point.status != 0 {
                let distance =
                    point.distance(origin).ok_or("an accepted point lies where the sonar cannot see")?;
                if distance < nearest.0 {
                    nearest = (distance, Some(point.depth));
                }
            }
        }
        Ok(nearest.1)
    }

    /// The points that can be soundings, without positions. The heading is taken from grid north.
    pub fn soundings(&self, origin: Grid, heading: Option<f64>) -> impl Iterator<Item = Sounding> {
        let axes = heading.map(|heading| heading.to_radians().sin_cos());
        self.points().filter(move |point| point.distance(origin).is_some()).map(move |point| {
            let (east, north) = (point.grid.easting - origin.easting, point.grid.northing - origin.northing);
            Sounding {
                beam: point.number.unsigned_abs(),
                status: if point.status == 0 { Status::Rejected } else { Status::Good },
                grid: Some(point.grid),
                depth: Some(point.depth),
                across: axes.map(|(sin, cos)| east * cos - north * sin),
                along: axes.map(|(sin, cos)| east * sin + north * cos),
                quality: Some(point.status),
                ..Sounding::default()
            }
        })
    }
}

impl ProcessedPoint {
    /// How far it lies from the vessel, unless it is out of the sonar's reach.
    fn distance(&self, origin: Grid) -> Option<f64> {
        let (east, north) = (self.grid.easting - origin.easting, self.grid.northing - origin.northing);
        let distance = (east * east + north * north).sqrt();
        (distance <= FARTHEST && (-HIGHEST..=DEEPEST).contains(&self.depth)).then_some(distance)
    }
}
