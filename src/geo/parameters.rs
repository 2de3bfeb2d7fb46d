//! Projections as survey headers state them: a method and its parameters.

use ProjectionMethod::*;

use super::{Ellipsoid, Grid, Position, Projection};

/// A kind of projection, with the parameters that are its alone. Angles are degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ProjectionMethod {
    TransverseMercator,
    /// Its coordinates grow westward and southward.
    SouthOrientedTransverseMercator,
    /// The scale holds at these standard parallels, which are equal if there is only one.
    Lambert([f64; 2]),
    /// The scale holds at this latitude.
    Mercator(f64),
    CassiniSoldner,
    /// The origin is the centre of the initial line. `skew` turns that line's grid to the map's.
    ObliqueMercator {
        line: InitialLine,
        skew: Option<f64>,
        anchor: Anchor,
    },
    /// Polar at a pole or with this standard parallel, else the double stereographic.
    Stereographic(Option<f64>),
}

/// What fixes the direction of an oblique Mercator's initial line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InitialLine {
    Bearing(f64),
    Through(Position),
}

/// The point of an oblique Mercator that has the false easting and northing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    Centre,
    /// Where the initial line crosses the equator, or very nearly.
    NaturalOrigin,
    At(Position),
}

/// All that defines a grid in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    pub method: ProjectionMethod,
    pub origin: Position,
    /// The grid coordinates of the origin.
    pub false_origin: Grid,
    pub scale: f64,
}

impl Parameters {
    pub fn utm(zone: i64, south: bool) -> Option<Self> {
        let zone = (1..=60).contains(&zone).then_some(zone as f64)?;
        Some(Self {
            method: TransverseMercator,
            origin: Position::new(zone * 6.0 - 183.0, 0.0)?,
            false_origin: Grid { easting: 5e5, northing: if south { 1e7 } else { 0.0 } },
            scale: 0.9996,
        })
    }

    /// The projection on `ellipsoid`, if the parameters make one.
    pub fn on(&self, ellipsoid: Ellipsoid) -> Option<Projection> {
        let terms = format!("{} {}", self.terms(ellipsoid)?, ellipsoid.terms());
        let (anchor, sign) = match self.method {
            ObliqueMercator { anchor: Anchor::NaturalOrigin, .. } => (None, 1.0),
            ObliqueMercator { anchor: Anchor::At(point), .. } => (Some(point), 1.0),
            // PROJ turns the axes before it takes off the false origin.
            SouthOrientedTransverseMercator => (None, -1.0),
            _ => (Some(self.origin), 1.0),
        };
        // PROJ counts Mercator's northings from the equator and a polar grid's from the pole,
        // wherever the origin is.
        let at = match anchor {
            Some(point) => Projection::new(&terms).ok()?.forward(point)?,
            None => Grid::default(),
        };
        let Grid { easting, northing } = self.false_origin.scaled(sign);
        Projection::new(&format!("{terms} +x_0={} +y_0={}", easting - at.easting, northing - at.northing))
            .ok()
    }

    fn terms(&self, ellipsoid: Ellipsoid) -> Option<String> {
        let (Position { lon, lat }, scale) = (self.origin, self.scale);
        let usual = format!("+lat_0={lat} +lon_0={lon} +k_0={scale}");
        (0.5..2.0).contains(&scale).then_some(match self.method {
            TransverseMercator => format!("+proj=tmerc {usual}"),
            SouthOrientedTransverseMercator => format!("+proj=tmerc +axis=wsu {usual}"),
            Lambert([first, second]) => {
                format!("+proj=lcc +lat_1={first} +lat_2={second} {usual}")
            }
            Mercator(scale_latitude) => {
                format!("+proj=merc +lon_0={lon} +k_0={}", scale * ellipsoid.parallel_radius(scale_latitude))
            }
            CassiniSoldner => format!("+proj=cass {usual}"),
            ObliqueMercator { line, skew, anchor } => {
                let bearing = line.bearing_at(self.origin, ellipsoid)?;
                let skew = skew.unwrap_or(bearing);
                let offset = if anchor == Anchor::NaturalOrigin { "+no_uoff" } else { "" };
                format!("+proj=omerc +lat_0={lat} +lonc={lon} +alpha={bearing} +gamma={skew} +k_0={scale} {offset}")
            }
            Stereographic(Some(parallel)) if parallel.abs() < 90.0 => {
                let (pole, parallel) = (90f64.copysign(lat), parallel.copysign(lat));
                format!("+proj=stere +lat_0={pole} +lat_ts={parallel} +lon_0={lon}")
            }
            Stereographic(..) if lat.abs() == 90.0 => format!("+proj=stere {usual}"),
            Stereographic(..) => format!("+proj=sterea {usual}"),
        })
    }
}

impl InitialLine {
    fn bearing_at(self, centre: Position, ellipsoid: Ellipsoid) -> Option<f64> {
        let other = match self {
            Self::Bearing(bearing) => return Some(bearing),
            Self::Through(other) => other,
        };
        // The grid of PROJ's two-point form has north up at the centre, and the line is straight on it.
        let (Position { lon, lat }, ellipsoid) = (centre, ellipsoid.terms());
        let points = format!("+lat_1={lat} +lon_1={lon} +lat_2={} +lon_2={}", other.lat, other.lon);
        let two_point = Projection::new(&format!("+proj=omerc +lat_0={lat} {points} {ellipsoid}")).ok()?;
        let (from, to) = (two_point.forward(other)?, two_point.forward(centre)?);
        Some(((to.easting - from.easting) / (to.northing - from.northing)).atan().to_degrees())
    }
}
