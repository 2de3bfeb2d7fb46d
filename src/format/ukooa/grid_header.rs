//! From a header's projection code and parameters to a projection.

use crate::geo::{Anchor, Ellipsoid, Grid, InitialLine, Parameters, Position, Projection, ProjectionMethod};

/// Nearer the equator than this, the two readings of a Mercator's false northing cannot be told apart.
const CLEARLY_OFF_THE_EQUATOR: f64 = 10.0;

/// What a header says of its grid. Angles are degrees, and lengths are in the grid's unit.
#[derive(Clone, Copy, Default)]
pub struct GridHeader {
    /// UKOOA's number for the kind of projection.
    pub code: Option<i64>,
    /// The grid's unit in metres.
    pub unit: Option<f64>,
    pub zone: Option<i64>,
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
    pub parallels: [Option<f64>; 2],
    pub false_easting: Option<f64>,
    pub false_northing: Option<f64>,
    pub scale: Option<f64>,
    /// Of an oblique Mercator's initial line, whose end is the origin.
    pub start: Option<Position>,
    pub bearing: Option<f64>,
    pub skew: Option<f64>,
    /// Damage may have taken or changed some of this.
    pub is_damaged: bool,
}

/// A header's projection, in metres.
pub struct GridProjection {
    projection: Projection,
    /// Another reading of the same header, and the latitude near which the right one puts a point.
    rival: Option<(Projection, f64)>,
    /// What had to be assumed.
    pub assumed: Option<&'static str>,
    /// The assumption may well put positions in the wrong place.
    pub doubtful: bool,
}

impl GridProjection {
    pub fn certain(projection: Projection) -> Self {
        Self { projection, rival: None, assumed: None, doubtful: false }
    }

    pub fn inverse(&self, grid: Grid) -> Option<Position> {
        let first = self.projection.inverse(grid);
        let Some((rival, latitude)) = &self.rival else { return first };
        let off = |place: &Position| (place.lat - latitude).abs();
        first.into_iter().chain(rival.inverse(grid)).min_by(|a, b| off(a).total_cmp(&off(b)))
    }
}

impl GridHeader {
    pub fn metres_per_unit(&self) -> Option<f64> {
        self.unit.filter(|&unit| unit > 0.0)
    }

    /// The projection, or else why there is none, as a clause.
    pub(super) fn read(&self, ellipsoid: Ellipsoid) -> Result<GridProjection, String> {
        let code = self.code.ok_or("the header states no projection")?;
        if !(1..=10).contains(&code) {
            return Err(format!("projection {code:03} cannot be computed"));
        }
        let unusable = || format!("the parameters of projection {code:03} are missing or impossible");
        let (parameters, assumed) = self.parameters(code).ok_or_else(unusable)?;
        let assumed = assumed.or(self.is_damaged.then_some("a card that defines the projection is damaged"));
        let projection = parameters.on(ellipsoid).ok_or_else(unusable)?;
        let latitude = parameters.origin.lat;
        if code != 7 || latitude == 0.0 {
            return Ok(GridProjection { projection, rival: None, assumed, doubtful: assumed.is_some() });
        }
        let from_equator = Position::new(parameters.origin.lon, 0.0)
            .and_then(|origin| Parameters { origin, ..parameters }.on(ellipsoid));
        Ok(GridProjection {
            projection,
            rival: from_equator.map(|rival| (rival, latitude)),
            assumed: assumed.or(Some(
                "a Mercator's false northing may hold at its latitude of origin or at the equator, and the \
                 reading that lies nearer that latitude is taken",
            )),
            doubtful: assumed.is_some() || latitude.abs() < CLEARLY_OFF_THE_EQUATOR,
        })
    }

    fn parameters(&self, code: i64) -> Option<(Parameters, Option<&'static str>)> {
        if code <= 2 {
            return self.utm(code == 2);
        }
        let [first, second] = self.parallels;
        let stated_origin = self.false_easting.zip(self.false_northing);
        let method = match code {
            3 => ProjectionMethod::TransverseMercator,
            4 => ProjectionMethod::SouthOrientedTransverseMercator,
            5 => ProjectionMethod::Lambert([first.or(self.latitude)?; 2]),
            6 => ProjectionMethod::Lambert([first?, second?]),
            7 => ProjectionMethod::Mercator(first.or(self.latitude)?),
            8 => ProjectionMethod::CassiniSoldner,
            9 => ProjectionMethod::ObliqueMercator {
                line: self.bearing.map(InitialLine::Bearing).or(self.start.map(InitialLine::Through))?,
                skew: self.skew,
                anchor: stated_origin
                    .map_or(self.start.map_or(Anchor::NaturalOrigin, Anchor::At), |_| Anchor::Centre),
            },
            _ => ProjectionMethod::Stereographic(first.filter(|&parallel| parallel != 0.0)),
        };
        let scale = self.scale.filter(|&scale| scale != 0.0);
        let needs_no_scale =
            matches!(code, 6 | 8) || matches!(method, ProjectionMethod::Stereographic(Some(_)));
        let assumed = if code == 6 && self.latitude.is_none() {
            Some(
                "the header gives the Lambert projection no latitude of origin, and the first parallel is taken",
            )
        } else if stated_origin.is_none() && code != 9 {
            Some("the header gives no false easting or northing, and zero is taken")
        } else if scale.is_none() && !needs_no_scale {
            Some("the header gives no scale factor, and 1 is taken")
        } else {
            None
        };
        let latitude =
            self.latitude.or(first.map(|first| if code == 10 { 90f64.copysign(first) } else { first }))?;
        let false_origin =
            Grid { easting: self.false_easting.unwrap_or(0.0), northing: self.false_northing.unwrap_or(0.0) };
        let parameters = Parameters {
            method,
            origin: Position::new(self.longitude?, latitude)?,
            false_origin: false_origin.scaled(self.metres_per_unit().unwrap_or(1.0)),
            scale: scale.unwrap_or(1.0),
        };
        Some((parameters, assumed))
    }

    /// The zone and the central meridian say the same, so that either serves.
    fn utm(&self, south: bool) -> Option<(Parameters, Option<&'static str>)> {
        let of_meridian = self.longitude.map(|longitude| (longitude + 183.0).rem_euclid(360.0) / 6.0);
        let of_meridian = of_meridian.filter(|zone| zone.fract() == 0.0).map(|zone| zone as i64);
        let zone = self.zone.filter(|&zone| zone != 0).or(of_meridian)?;
        let agree = self.longitude.is_none_or(|longitude| longitude == 0.0 || of_meridian == Some(zone));
        let assumed =
            (!agree).then_some("the UTM zone and the central meridian disagree, and the zone is taken");
        Some((Parameters::utm(zone, south)?, assumed))
    }
}
