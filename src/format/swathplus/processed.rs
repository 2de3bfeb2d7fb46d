//! A processed ping (`.sxp`): corrected points on a grid whose projection the file does not name.

use super::layouts::get;
use crate::format::navigation::DEEPEST;
use crate::format::plausible::Fault;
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
    fn arrays<'a>(&'a self, payload: &'a [u8]) -> impl Iterator<Item = std::ops::Range<usize>> + 'a {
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
    pub sizes: &'static Sizes,
    pub payload: &'a [u8],
}

struct ProcessedPoint {
    number: i32,
    grid: Grid,
    depth: f64,
    status: u8,
}

impl ProcessedPing<'_> {
    pub fn number(&self) -> Option<u32> {
        get(self.payload, 40)
    }

    /// The line's name, if it is text. Some recorders leave the field uninitialised.
    pub fn line(&self) -> Option<&str> {
        let name = self.payload.get(..40)?.split(|&byte| byte == 0).next()?.trim_ascii();
        str::from_utf8(name)
            .ok()
            .filter(|name| !name.is_empty() && name.bytes().all(|byte| matches!(byte, b' '..=b'~')))
    }

    pub fn frequency(&self) -> Option<f64> {
        get(self.payload, 144)
    }

    pub fn grid(&self) -> Option<Grid> {
        Some(Grid { easting: get(self.payload, 64)?, northing: get(self.payload, 72)? })
    }

    pub fn heading(&self) -> Option<f64> {
        get(self.payload, 96)
    }

    fn points(&self) -> impl Iterator<Item = ProcessedPoint> {
        let within =
            |array: std::ops::Range<usize>| self.payload.get(array.start..array.end.min(self.payload.len()));
        let arrays = self.sizes.arrays(self.payload).filter_map(within);
        arrays.flat_map(|array| array.chunks_exact(self.sizes.point)).filter_map(|point| {
            let grid = Grid { northing: get(point, 8)?, easting: get(point, 16)? };
            Some(ProcessedPoint {
                number: get(point, 0)?,
                grid,
                depth: get::<f32>(point, 24)?.into(),
                status: get(point, 32)?,
            })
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
