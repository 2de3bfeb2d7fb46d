//! Boxes and circles, against a position or against a whole cell of positions at once.

use std::ops::RangeInclusive;

use crate::geo::{Bounds, Position};

/// The least and the greatest radius of curvature of WGS84, rounded outward. A geodesic's length lies
/// between these multiples of the angle between its ends, taken as points on a sphere.
const LEAST_RADIUS: f64 = 6_335_400.0;
const GREATEST_RADIUS: f64 = 6_399_600.0;

/// How much of something lies in what was asked for. `Part` is always a safe answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Overlap {
    None,
    Part,
    All,
}

impl Overlap {
    pub(super) fn of_ranges<T: PartialOrd>(asked: &RangeInclusive<T>, held: &RangeInclusive<T>) -> Self {
        if held.end() < asked.start() || held.start() > asked.end() {
            Self::None
        } else if asked.contains(held.start()) && asked.contains(held.end()) {
            Self::All
        } else {
            Self::Part
        }
    }
}

/// How much of `cell`, which does not cross the antimeridian, lies in `asked`, which may.
pub fn overlap(asked: &Bounds, cell: &Bounds) -> Overlap {
    let between = |west, east| Overlap::of_ranges(&(west..=east), &(cell.west..=cell.east));
    let mut across = if asked.west <= asked.east {
        between(asked.west, asked.east)
    } else {
        between(asked.west, 180.0).max(between(-180.0, asked.east))
    };
    // 180 and -180 are one meridian.
    if meets_antimeridian(asked) && meets_antimeridian(cell) {
        across = across.max(Overlap::Part);
    }
    across.min(Overlap::of_ranges(&(asked.south..=asked.north), &(cell.south..=cell.north)))
}

/// A box around `asked`, or around the earth, that does not cross the antimeridian.
pub fn envelope(asked: Option<Bounds>) -> Bounds {
    let earth = Bounds { west: -180.0, south: -90.0, east: 180.0, north: 90.0 };
    match asked {
        Some(asked) if meets_antimeridian(&asked) => {
            Bounds { south: asked.south, north: asked.north, ..earth }
        }
        asked => asked.unwrap_or(earth),
    }
}

/// The narrowest box around them all: it leaves out the widest gap in longitude.
pub fn union(boxes: &[Bounds]) -> Option<Bounds> {
    let halves = |&Bounds { west, east, .. }: &Bounds| {
        if west <= east { vec![(west, east)] } else { vec![(west, 180.0), (-180.0, east)] }
    };
    let mut spans: Vec<(f64, f64)> = boxes.iter().flat_map(halves).collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut west, mut reached) = *spans.first()?;
    let mut east = spans.iter().map(|span| span.1).fold(reached, f64::max);
    let mut widest_gap = 360.0 - (east - west);
    for (start, end) in spans {
        if start - reached > widest_gap {
            (widest_gap, west, east) = (start - reached, start, reached);
        }
        reached = reached.max(end);
    }
    let south = boxes.iter().map(|bounds| bounds.south).fold(90.0, f64::min);
    let north = boxes.iter().map(|bounds| bounds.north).fold(-90.0, f64::max);
    Some(Bounds { west, south, east, north })
}

fn meets_antimeridian(bounds: &Bounds) -> bool {
    bounds.west > bounds.east || bounds.west.abs() >= 180.0 || bounds.east.abs() >= 180.0
}

/// All within a geodesic distance of a place.
#[derive(Clone, Debug)]
pub struct Circle {
    pub centre: Position,
    /// In metres.
    pub radius: f64,
}

impl Circle {
    pub fn contains(&self, position: Position) -> bool {
        self.overlap_near(position, 0.0) == Overlap::All
    }

    pub fn overlap(&self, cell: &Bounds) -> Overlap {
        let middle = Position::new((cell.west + cell.east) / 2.0, (cell.south + cell.north) / 2.0);
        let Some(middle) = middle else { return Overlap::Part };
        let widest = 0f64.max(cell.south).min(cell.north).to_radians().cos();
        let diagonal = ((cell.east - cell.west) * widest).hypot(cell.north - cell.south);
        self.overlap_near(middle, diagonal.to_radians() / 2.0 * GREATEST_RADIUS)
    }

    /// For all within `reach` metres of a position. The slow geodesic is solved only near the rim.
    fn overlap_near(&self, position: Position, reach: f64) -> Overlap {
        let judge = |least: f64, greatest: f64| match () {
            () if least - reach > self.radius => Overlap::None,
            () if greatest + reach <= self.radius => Overlap::All,
            () => Overlap::Part,
        };
        let angle = angle_between(self.centre, position);
        match judge(angle * LEAST_RADIUS - 1.0, angle * GREATEST_RADIUS + 1.0) {
            Overlap::Part => {
                let distance = self.centre.distance(position);
                judge(distance, distance)
            }
            certain => certain,
        }
    }

    /// A box around it, which may run past 180°.
    pub fn bounds(&self) -> Bounds {
        let Position { lon, lat } = self.centre;
        let angle = (self.radius + 1.0) / LEAST_RADIUS;
        let height = angle.to_degrees();
        let holds_pole = lat.abs() + height >= 90.0;
        let width =
            if holds_pole { 360.0 } else { (angle.sin() / lat.to_radians().cos()).asin().to_degrees() };
        Bounds { west: lon - width, south: lat - height, east: lon + width, north: lat + height }
    }
}

/// In radians, by the haversine formula.
fn angle_between(a: Position, b: Position) -> f64 {
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let cosines = a.lat.to_radians().cos() * b.lat.to_radians().cos();
    2.0 * (haversine(b.lat - a.lat) + cosines * haversine(b.lon - a.lon)).clamp(0.0, 1.0).sqrt().asin()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_union_goes_the_short_way_round() {
        let between = |(west, east)| Bounds { west, south: 0.0, east, north: 1.0 };
        assert_eq!(union(&[(10.0, 20.0), (-30.0, -25.0)].map(between)), Some(between((-30.0, 20.0))));
        assert_eq!(union(&[(150.0, 160.0), (175.0, -170.0)].map(between)), Some(between((150.0, -170.0))));
        assert_eq!(union(&[(150.0, 160.0), (-160.0, -150.0)].map(between)), Some(between((150.0, -150.0))));
    }
}
