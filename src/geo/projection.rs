//! From a grid to longitude and latitude on the grid's own datum.

use std::sync::{Arc, LazyLock};

use proj4rs::Proj;
use proj4rs::transform::transform;
use serde::Serialize;

use super::Position;

/// Longitude and latitude with no datum, so that going to it shifts nothing.
static UNSHIFTED: LazyLock<Proj> =
    LazyLock::new(|| Proj::from_proj_string("+proj=longlat +ellps=WGS84").expect("a valid definition"));

/// Metres from a grid's origin beyond which an inverse projection only wraps round the earth.
const HALF_THE_EQUATOR: f64 = 20_040_000.0;

/// Coordinates on a projection's grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Grid {
    pub easting: f64,
    pub northing: f64,
}

impl Grid {
    pub fn scaled(self, factor: f64) -> Self {
        Self { easting: self.easting * factor, northing: self.northing * factor }
    }
}

/// A record may give a place in degrees, on a grid, in both ways or in neither.
pub type PositionAndGrid = (Option<Position>, Option<Grid>);

/// A map projection on its ellipsoid.
#[derive(Clone, Debug)]
pub struct Projection(Arc<Proj>);

impl Projection {
    /// The projection of a PROJ string, or why it cannot be used.
    pub(super) fn new(definition: &str) -> Result<Self, String> {
        let proj = Proj::from_proj_string(definition).map_err(|error| error.to_string())?;
        if proj.is_geocent() || !proj.has_inverse() {
            return Err("it does not lead from two coordinates to a place".into());
        }
        Ok(Self(Arc::new(proj)))
    }

    /// The length of its grid unit in metres; nothing if its coordinates are degrees.
    pub fn unit(&self) -> Option<f64> {
        (!self.0.is_latlong()).then(|| self.0.to_meter())
    }

    /// Longitude and latitude on the projection's own datum.
    pub fn inverse(&self, grid: Grid) -> Option<Position> {
        let Grid { easting, northing } = grid;
        let mut point = match self.unit() {
            Some(unit) => {
                let beyond = |value: f64, origin: f64| (value * unit - origin).abs() > HALF_THE_EQUATOR;
                if beyond(easting, self.0.false_easting()) || beyond(northing, self.0.false_northing()) {
                    return None;
                }
                (easting, northing, 0.0)
            }
            None => (easting.to_radians(), northing.to_radians(), 0.0),
        };
        transform(&self.0, &UNSHIFTED, &mut point).ok()?;
        Position::new(point.0.to_degrees(), point.1.to_degrees())
    }

    pub(super) fn forward(&self, own: Position) -> Option<Grid> {
        let mut point = (own.lon.to_radians(), own.lat.to_radians(), 0.0);
        transform(&UNSHIFTED, &self.0, &mut point).ok()?;
        Some(Grid { easting: point.0, northing: point.1 })
    }
}
