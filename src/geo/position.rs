//! Longitude and latitude on WGS84, and distances between them.

use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};

const SEMI_MAJOR_AXIS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);

/// The length of a degree of latitude, near enough for judging a step of a track.
pub const METRES_A_DEGREE: f64 = 111_200.0;

static WGS84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// A place on the earth in decimal degrees, east and north positive.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Position {
    /// Longitude, in −180..=180.
    pub lon: f64,
    /// Latitude, in −90..=90.
    pub lat: f64,
}

impl Position {
    /// The position, if the numbers can be one. Longitudes up to 360 are brought into range.
    pub(crate) fn new(lon: f64, lat: f64) -> Option<Self> {
        (lon.abs() <= 360.0 && lat.abs() <= 90.0).then(|| Self { lon: wrap(lon), lat })
    }

    /// Where the short way to `next` crosses the antimeridian, if it does: on this side and on that.
    pub(crate) fn antimeridian_crossing(self, next: Self) -> Option<(Self, Self)> {
        let (lon, step) = (180f64.copysign(self.lon), 360.0 - (next.lon - self.lon).abs());
        let share = if step > 0.0 { (lon - self.lon).abs() / step } else { 0.0 };
        let lat = self.lat + share * (next.lat - self.lat);
        (step < 180.0).then_some((Self { lon, lat }, Self { lon: -lon, lat }))
    }

    /// Longitude and latitude in whole ten-millionths of a degree, which is how finely they are printed.
    #[inline]
    pub(crate) fn units(self) -> [i32; 2] {
        [self.lon, self.lat].map(|degrees| (degrees * 1e7 + 0.5f64.copysign(degrees)) as i32)
    }

    #[inline]
    pub(crate) fn from_units([lon, lat]: [i32; 2]) -> Self {
        Self { lon: f64::from(lon) / 1e7, lat: f64::from(lat) / 1e7 }
    }

    /// As it is printed. Filters judge it so, or a rounding error could put it off the edge of a box.
    #[inline]
    pub(crate) fn rounded(self) -> Self {
        Self::from_units(self.units())
    }

    /// The distance in metres on a flat earth. It is quick, and near enough between neighbouring fixes.
    #[inline]
    pub(crate) fn rough_distance(self, other: Self) -> f64 {
        let (east, north) = (wrap(other.lon - self.lon) * self.lat.to_radians().cos(), other.lat - self.lat);
        (east * east + north * north).sqrt() * METRES_A_DEGREE
    }

    /// The geodesic distance in metres.
    pub(crate) fn distance(self, other: Self) -> f64 {
        WGS84.inverse(self.lat, self.lon, other.lat, other.lon)
    }
}

/// An angle of at most one and a half turns, brought into −180..=180.
#[inline]
pub fn wrap(degrees: f64) -> f64 {
    if degrees.abs() > 180.0 { degrees - 360f64.copysign(degrees) } else { degrees }
}

/// A ship's axes at one position and heading, for placing the beams of a ping.
pub struct LocalFrame {
    origin: Position,
    sin_heading: f64,
    cos_heading: f64,
    tan_lat: f64,
    sec_lat: f64,
    /// The reciprocals of the radii of curvature, along the meridian and square to it.
    meridian_curvature: f64,
    normal_curvature: f64,
    /// The normal radius over the meridian's, and its reciprocal.
    ratios: (f64, f64),
}

impl LocalFrame {
    pub fn new(origin: Position, heading_degrees: f64) -> Self {
        let (sin_heading, cos_heading) = heading_degrees.to_radians().sin_cos();
        let (sin_lat, cos_lat) = origin.lat.to_radians().sin_cos();
        let w_squared = 1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat;
        let normal_radius = SEMI_MAJOR_AXIS / w_squared.sqrt();
        let meridian_radius = normal_radius * (1.0 - ECCENTRICITY_SQUARED) / w_squared;
        Self {
            origin,
            sin_heading,
            cos_heading,
            tan_lat: sin_lat / cos_lat,
            sec_lat: cos_lat.recip(),
            meridian_curvature: meridian_radius.recip(),
            normal_curvature: normal_radius.recip(),
            ratios: (normal_radius / meridian_radius, meridian_radius / normal_radius),
        }
    }

    /// The end of the geodesic that runs `across` metres to starboard and `along` metres ahead.
    #[inline(always)]
    pub fn place(&self, across: f64, along: f64) -> Option<Position> {
        let east = along * self.sin_heading + across * self.cos_heading;
        let north = along * self.cos_heading - across * self.sin_heading;
        let (x, y, t) = (east * self.normal_curvature, north * self.meridian_curvature, self.tan_lat);
        // The series is good to a centimetre or so while the offset is small beside the distance
        // to the pole, and some fifty times quicker than the full solution.
        if (x.abs() + y.abs()) * (1.0 + t.abs()) > 0.004 {
            return self.place_exactly(east, north);
        }
        let ((ratio, inverse), third) = (self.ratios, 1.0 / 3.0);
        let (curvature_change, cubic) = (1.5 * (1.0 - inverse) * t * y * y, third + t * t);
        let dlat = y - 0.5 * x * x * (t * ratio + y * cubic) - curvature_change;
        let dlon = x * (1.0 + t * y * inverse + y * y * cubic - x * x * t * t * third) * self.sec_lat;
        Position::new(self.origin.lon + dlon.to_degrees(), self.origin.lat + dlat.to_degrees())
    }

    #[cold]
    fn place_exactly(&self, east: f64, north: f64) -> Option<Position> {
        let Position { lon, lat } = self.origin;
        let (lat, lon) = WGS84.direct(lat, lon, east.atan2(north).to_degrees(), east.hypot(north));
        Position::new(lon, lat)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn beams_land_where_geographiclib_puts_them() {
        for lat in [-89.99, -78.0, -32.0, 0.0, 45.0, 60.0, 85.0, 90.0] {
            for heading in (0..360).step_by(25).map(f64::from) {
                for across in [-11_000.0, -4000.0, 50.0, 7000.0] {
                    let frame = LocalFrame::new(Position::new(179.99, lat).unwrap(), heading);
                    let (lat, lon) = WGS84.direct(lat, 179.99, heading + 90.0, across);
                    let miss = frame.place(across, 0.0).unwrap().distance(Position::new(lon, lat).unwrap());
                    assert!(miss < 0.02, "{miss} m at {lat}, heading {heading}, {across} m across");
                }
            }
        }
    }

    #[test]
    fn refuses_what_cannot_be_a_position() {
        assert_eq!(Position::new(0.0, 90.1), None);
        assert_eq!(Position::new(f64::NAN, 0.0), None);
        assert_eq!(Position::new(190.0, 0.0), Position::new(-170.0, 0.0));
    }
}
