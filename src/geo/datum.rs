//! Geodetic datums, and the shifts that lead from them to WGS84.

use std::sync::{Arc, LazyLock};

use proj4rs::Proj;

use super::Position;

static WGS84: LazyLock<Proj> =
    LazyLock::new(|| Proj::from_proj_string("+proj=longlat +datum=WGS84").expect("a valid definition"));

/// In radians of a great circle.
const MILLIMETRE: f64 = 1.6e-10;

/// The figure of the earth that a datum uses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipsoid {
    semi_major_axis: f64,
    semi_minor_axis: f64,
}

impl Ellipsoid {
    pub const WGS84: Self = Self { semi_major_axis: 6_378_137.0, semi_minor_axis: 6_356_752.314_245_179 };

    /// The ellipsoid with this axis in metres, if the figures can be the earth's.
    pub fn new(semi_major_axis: f64, inverse_flattening: f64) -> Option<Self> {
        let earthly =
            (6.37e6..6.39e6).contains(&semi_major_axis) && (280.0..320.0).contains(&inverse_flattening);
        let semi_minor_axis = semi_major_axis * (1.0 - 1.0 / inverse_flattening);
        earthly.then_some(Self { semi_major_axis, semi_minor_axis })
    }

    /// Whether the two are the same but for the rounding of their figures.
    pub fn matches(self, other: Self) -> bool {
        (self.semi_major_axis - other.semi_major_axis).abs() < 1.0
            && (self.semi_minor_axis - other.semi_minor_axis).abs() < 1.0
    }

    /// The radius of the parallel at `latitude`, as a fraction of the equator's.
    pub(super) fn parallel_radius(self, latitude: f64) -> f64 {
        let (sin, cos) = latitude.to_radians().sin_cos();
        cos / cos.hypot(sin * self.semi_minor_axis / self.semi_major_axis)
    }

    /// Its terms in a PROJ string.
    pub(super) fn terms(self) -> String {
        format!("+a={} +b={}", self.semi_major_axis, self.semi_minor_axis)
    }
}

/// A seven-parameter shift between datums, in the position vector convention.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Helmert {
    /// Along X, Y and Z, in metres.
    pub translation: [f64; 3],
    /// About X, Y and Z, in seconds of arc.
    pub rotation: [f64; 3],
    /// Parts per million.
    pub scale: f64,
}

impl Helmert {
    /// The shift that these figures mean in the coordinate frame convention.
    pub fn as_coordinate_frame(self) -> Self {
        Self { rotation: self.rotation.map(|angle| -angle), ..self }
    }

    /// The shift in the other direction.
    pub fn inverse(self) -> Self {
        let back = Self { translation: [0.0; 3], scale: -self.scale, ..self.as_coordinate_frame() };
        Self { translation: back.apply(self.translation).map(|metres| -metres), ..back }
    }

    /// This shift followed by `next`. Rotations of seconds add to within a few millimetres.
    pub fn then(self, next: Self) -> Self {
        Self {
            translation: next.apply(self.translation),
            rotation: std::array::from_fn(|axis| self.rotation[axis] + next.rotation[axis]),
            scale: self.scale + next.scale,
        }
    }

    fn apply(self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let [rx, ry, rz] = self.rotation.map(|seconds| (seconds / 3600.0).to_radians());
        let turned = [x - rz * y + ry * z, rz * x + y - rx * z, rx * y - ry * x + z];
        std::array::from_fn(|axis| self.translation[axis] + (1.0 + self.scale * 1e-6) * turned[axis])
    }
}

/// A datum from which the way to WGS84 is known.
#[derive(Clone, Debug)]
pub struct Datum {
    pub ellipsoid: Ellipsoid,
    /// Absent where its coordinates are those of WGS84 already.
    shift: Option<Arc<Proj>>,
}

impl Datum {
    pub const WGS84: Self = Self { ellipsoid: Ellipsoid::WGS84, shift: None };

    pub fn new(ellipsoid: Ellipsoid, to_wgs84: Helmert) -> Option<Self> {
        let Helmert { translation: [x, y, z], rotation: [rx, ry, rz], scale } = to_wgs84;
        Self::from_terms(&format!("{} +towgs84={x},{y},{z},{rx},{ry},{rz},{scale}", ellipsoid.terms()))
    }

    /// The datum that these terms of a PROJ string give, if they tell the way to WGS84. The modern
    /// datums on its ellipsoid lie within a few metres of it, and need no shift.
    pub(super) fn from_terms(terms: &str) -> Option<Self> {
        let proj = Proj::from_proj_string(&format!("+proj=longlat {terms}")).ok()?;
        let (semi_major_axis, semi_minor_axis) = proj.ellipse_parameters();
        let ellipsoid = Ellipsoid { semi_major_axis, semi_minor_axis };
        let mut probe = (0.5, 0.5, 0.0);
        proj4rs::transform::transform(&proj, &WGS84, &mut probe).ok()?;
        // proj4rs does not tell whether a definition has a shift, so a point is sent through it.
        if (probe.0 - 0.5f64).hypot(probe.1 - 0.5) > MILLIMETRE {
            return Some(Self { ellipsoid, shift: Some(Arc::new(proj)) });
        }
        ellipsoid.matches(Ellipsoid::WGS84).then_some(Self::WGS84)
    }

    /// The place at sea level that has the coordinates `own` on this datum.
    pub fn to_wgs84(&self, own: Position) -> Option<Position> {
        let Some(shift) = &self.shift else { return Some(own) };
        let mut point = (own.lon.to_radians(), own.lat.to_radians(), 0.0);
        proj4rs::transform::transform(shift, &WGS84, &mut point).ok()?;
        Position::new(point.0.to_degrees(), point.1.to_degrees())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The worked example of the P2/94 specification.
    const WGS84_TO_ED87: Helmert =
        Helmert { translation: [82.98, 99.72, 110.71], rotation: [0.1047, -0.0310, -0.0804], scale: 0.3143 };
    const ON_WGS84: [f64; 3] = [3_479_923.02, 121_521.59, 5_325_983.97];
    const ON_ED87: [f64; 3] = [3_480_006.35, 121_617.29, 5_326_096.93];

    fn apart(a: [f64; 3], b: [f64; 3]) -> f64 {
        (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
    }

    #[test]
    fn follows_the_worked_example_both_ways() {
        assert!(apart(WGS84_TO_ED87.apply(ON_WGS84), ON_ED87) < 0.015);
        assert!(apart(WGS84_TO_ED87.inverse().apply(ON_ED87), ON_WGS84) < 0.015);

        let ed87 = Datum::new(Ellipsoid::new(6_378_388.0, 297.0).unwrap(), WGS84_TO_ED87.inverse()).unwrap();
        let placed = ed87.to_wgs84(Position::new(2.0 + 5.493 / 3600.0, 57.0 + 2.343 / 3600.0).unwrap());
        assert!(placed.unwrap().distance(Position::new(2.0, 57.0).unwrap()) < 0.03);
    }

    #[test]
    fn a_chain_is_its_steps_taken_in_turn() {
        let large =
            Helmert { translation: [598.1, 73.7, 418.2], rotation: [0.202, 0.045, -2.455], scale: 6.7 };
        let in_turn = large.apply(WGS84_TO_ED87.apply(ON_WGS84));
        assert!(apart(WGS84_TO_ED87.then(large).apply(ON_WGS84), in_turn) < 0.001);
    }

    #[test]
    fn refuses_figures_that_are_not_the_earths() {
        assert_eq!(Ellipsoid::new(20_925_832.0, 294.98), None);
        assert_eq!(Ellipsoid::new(6_378_137.0, 0.0), None);
    }
}
