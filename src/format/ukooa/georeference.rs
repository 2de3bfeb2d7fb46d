//! Takes a file's coordinates to WGS84, by its own header and, where that falls short, by `--crs`.

use super::grid_header::{GridHeader, GridProjection};
use crate::format::cards::CardFindings;
use crate::geo::{Crs, Datum, Ellipsoid, Grid, Helmert, Position, PositionAndGrid};
use crate::model::{FindingKind, Severity};

/// What a header says of the datum of some coordinates.
#[derive(Clone, Default)]
pub struct StatedDatum {
    pub name: Option<String>,
    pub ellipsoid: Option<Ellipsoid>,
    pub to_wgs84: Option<Helmert>,
    /// What it lacks may have been on a card that damage took.
    pub is_damaged: bool,
}

impl StatedDatum {
    /// Other datums have nearly the same ellipsoid, so the name must say WGS84 too.
    pub fn is_wgs84(&self) -> bool {
        let letters = self.name.iter().flat_map(|name| name.chars()).filter(char::is_ascii_alphanumeric);
        let name = letters.collect::<String>().to_ascii_uppercase();
        // "World Geodetic System" loses its year to the width of the field, so the ellipsoid decides.
        let named = name.contains("WGS84")
            || name.contains("WGS1984")
            || name.starts_with("WORLDGEOD") && self.ellipsoid.is_some();
        named && self.ellipsoid.is_none_or(|ellipsoid| ellipsoid.matches(Ellipsoid::WGS84))
    }

    fn datum(&self) -> Option<Datum> {
        if self.is_wgs84() { Some(Datum::WGS84) } else { Datum::new(self.ellipsoid?, self.to_wgs84?) }
    }

    fn caveat(&self) -> Caveat {
        if self.is_damaged {
            let message = "damage may have taken a card that gives the datum or its shift to WGS84, so \
                           positions may be some hundred metres off, and are suspect; --crs supplies the datum";
            return (FindingKind::NoDatumShift, Severity::Lost, message.into());
        }
        let cause = match &self.name {
            Some(name) => format!("the header gives no shift from {name:?} to WGS84"),
            None => "the header names no datum".into(),
        };
        let message = format!(
            "{cause}, so positions stay on the file's own datum and may be some hundred metres off; --crs \
             supplies the shift"
        );
        (FindingKind::NoDatumShift, Severity::Note, message)
    }
}

/// A position, on WGS84 unless a finding has said otherwise.
#[derive(Clone, Copy)]
pub struct Placed {
    pub position: Position,
    /// Its projection rests on an assumption, or on a damaged header card.
    pub grid_in_doubt: bool,
    /// Damage may have taken its way to WGS84.
    pub datum_in_doubt: bool,
}

impl Placed {
    pub fn is_doubtful(self) -> bool {
        self.grid_in_doubt || self.datum_in_doubt
    }
}

/// The way from a grid to the earth.
struct Route {
    reading: GridProjection,
    /// From the file's unit to the projection's.
    factor: f64,
    datum: Option<Datum>,
}

type Caveat = (FindingKind, Severity, String);

pub struct Georeference {
    datum: Option<Datum>,
    datum_is_damaged: bool,
    route: Option<Route>,
    /// Each is given when the first coordinates that it concerns are placed.
    geographic_caveats: Vec<Caveat>,
    grid_caveats: Vec<Caveat>,
}

impl Georeference {
    /// `supplied` stands in for a projection that the header lacks or leaves in doubt, and for a
    /// shift that it lacks.
    pub fn new(stated: &StatedDatum, grid: &GridHeader, supplied: Option<&Crs>) -> Self {
        let supplied_datum = supplied.and_then(|crs| crs.datum.as_ref());
        let fits = |datum: &&Datum| stated.ellipsoid.is_none_or(|own| own.matches(datum.ellipsoid));
        let datum = stated.datum().or_else(|| supplied_datum.filter(fits).cloned());
        let geographic_caveats = Vec::from_iter(datum.is_none().then(|| stated.caveat()));
        let ellipsoid = stated.ellipsoid.or(datum.as_ref().map(|datum| datum.ellipsoid));
        let own = grid.read(ellipsoid.unwrap_or(Ellipsoid::WGS84));
        let unit = grid.metres_per_unit();
        let supplied_grid = supplied.and_then(|crs| Some((&crs.projection, crs.projection.unit()?)));
        let is_wanting = own.as_ref().map_or(true, |own| own.assumed.is_some());

        let mut grid_caveats = Vec::new();
        let route = match (own, supplied_grid) {
            (_, Some((projection, its_unit))) if is_wanting => {
                // The header's shift is the one used in the field, but fits only its own ellipsoid.
                let agrees = supplied_datum.is_none_or(|datum| fits(&datum));
                let datum = datum.clone().filter(|_| agrees).or(supplied_datum.cloned());
                let factor = unit.map_or(1.0, |unit| unit / its_unit);
                Some(Route { reading: GridProjection::certain(projection.clone()), factor, datum })
            }
            (Ok(reading), _) => {
                grid_caveats.extend(Self::assumptions(&reading, unit));
                Some(Route { reading, factor: unit.unwrap_or(1.0), datum: datum.clone() })
            }
            (Err(cause), _) => {
                let message =
                    format!("{cause}, so grid coordinates are kept but not placed; --crs places them");
                grid_caveats.push((FindingKind::NotPlaced, Severity::Note, message));
                None
            }
        };
        if route.as_ref().is_some_and(|route| route.datum.is_none()) {
            grid_caveats.push(stated.caveat());
        }
        Self { datum, datum_is_damaged: stated.is_damaged, route, geographic_caveats, grid_caveats }
    }

    fn assumptions(reading: &GridProjection, unit: Option<f64>) -> impl Iterator<Item = Caveat> {
        let cost = if reading.doubtful { ", so positions from the grid are suspect" } else { "" };
        let of_projection = reading.assumed.map(|what| format!("{what}{cost}; --crs says otherwise"));
        let of_unit =
            unit.is_none().then(|| "the header gives the grid no unit, and metres are taken".into());
        let messages = of_projection.into_iter().chain(of_unit);
        messages.map(|message| (FindingKind::AssumedPosition, Severity::Note, message))
    }

    /// Places longitude and latitude on the file's datum, or else grid coordinates in the file's unit.
    #[inline]
    pub fn place(&mut self, (own, grid): PositionAndGrid, findings: &mut CardFindings) -> Option<Placed> {
        if own.is_none() && grid.is_none() {
            return None;
        }
        let caveats = if own.is_some() { &mut self.geographic_caveats } else { &mut self.grid_caveats };
        caveats.drain(..).for_each(|(kind, severity, message)| findings.once(kind, severity, &message));
        let (own, datum, grid_in_doubt) = match (own, &self.route) {
            (Some(own), _) => (own, &self.datum, false),
            (None, Some(route)) => (self.unproject(grid?)?, &route.datum, route.reading.doubtful),
            (None, None) => return None,
        };
        let position = datum.as_ref().map_or(Some(own), |datum| datum.to_wgs84(own))?;
        Some(Placed { position, grid_in_doubt, datum_in_doubt: self.datum_is_damaged && datum.is_none() })
    }

    /// Longitude and latitude on the file's own datum.
    pub fn unproject(&self, grid: Grid) -> Option<Position> {
        let route = self.route.as_ref()?;
        route.reading.inverse(grid.scaled(route.factor))
    }

    /// Whether there is a projection, so that grid coordinates that cannot be placed are themselves wrong.
    pub fn has_projection(&self) -> bool {
        self.route.is_some()
    }
}
