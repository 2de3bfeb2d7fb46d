//! The H01 cards: datums, the shifts between them, and the projection.

use std::collections::BTreeMap;

use crate::field::{Fields, Value};
use crate::format::cards::{Card, CardFindings};
use crate::format::ukooa::{Georeference, GridHeader, StatedDatum};
use crate::geo::{Crs, Ellipsoid, Helmert, Position};
use crate::model::FindingKind;

/// The datum of the grid, and of all coordinates that name no other.
pub const SURVEY_DATUM: i64 = 1;

#[derive(Default)]
pub struct Geodesy {
    crs: Option<Crs>,
    datums: BTreeMap<i64, StatedDatum>,
    /// By the numbers of the datums that they lead from and to.
    shifts: BTreeMap<(i64, i64), Helmert>,
    grid: GridHeader,
    /// The parameters on each projection card, since a header may hold more than its code calls for.
    parameters: BTreeMap<&'static str, Fields>,
    /// How many datums H0200 counts.
    counted: usize,
    /// Damage may have taken a datum or a shift.
    lost_datum: bool,
    /// Damage may have taken the card that names a satellite system's datum.
    lost_system: bool,

    references: BTreeMap<Option<i64>, Georeference>,
}

impl Geodesy {
    pub fn new(crs: Option<Crs>) -> Self {
        Self { crs, ..Self::default() }
    }

    pub fn add(&mut self, card: &Card<'_>, code: &'static str, fields: &Fields, findings: &mut CardFindings) {
        let number = |name: &str| fields[name].as_f64();
        match code {
            "H011#" => {
                let axis = number("semi_major_axis").map(|axis| axis * number("unit_m").unwrap_or(1.0));
                let name =
                    fields["datum_name"].as_str().or(fields["spheroid_name"].as_str()).map(String::from);
                let ellipsoid =
                    axis.zip(number("inverse_flattening")).and_then(|(axis, f)| Ellipsoid::new(axis, f));
                let datum = StatedDatum { name, ellipsoid, ..StatedDatum::default() };
                self.datums.extend(fields["datum"].as_i64().zip(Some(datum)));
            }
            "H0120" if !card.is_faulty => {
                let between = fields["from_datum"].as_i64().zip(fields["to_datum"].as_i64());
                self.shifts.extend(between.zip(shift(fields, findings)));
            }
            "H0140" => {
                (self.grid.code, self.grid.unit) = (fields["projection"].as_i64(), number("unit_m"));
                self.grid.is_damaged |= card.is_faulty;
            }
            "H0150" | "H0160" | "H0170" | "H0180" | "H0181" | "H0190" => {
                self.parameters.insert(code, fields.clone());
                self.grid.is_damaged |= card.is_faulty;
            }
            "H0200" if card.is_sound() => {
                self.counted = fields["datum_count"].as_u64().unwrap_or(0) as usize;
                return;
            }
            _ => return,
        }
        card.rely_on(findings);
        self.references.clear();
    }

    /// Takes what the whole header has shown of damage. A card can also vanish and leave no gap; that
    /// shows where H0200 counts, or a shift names, a datum that is not there.
    pub fn close(&mut self, lost_datum: bool, lost_system: bool) {
        let mut shifted = self.shifts.keys().flat_map(|&(from, to)| [from, to]);
        let is_short =
            self.datums.len() < self.counted || shifted.any(|number| !self.datums.contains_key(&number));
        (self.lost_datum, self.lost_system) =
            (lost_datum || is_short && !self.datums.is_empty(), lost_system);
        self.references.clear();
    }

    /// The way to WGS84 from the datum with this number, or from one that is not stated.
    #[inline]
    pub fn reference(&mut self, datum: Option<i64>) -> &mut Georeference {
        if !self.references.contains_key(&datum) {
            let stated = StatedDatum {
                is_damaged: if datum.is_some() { self.lost_datum } else { self.lost_system },
                ..datum.and_then(|number| self.stated(number)).unwrap_or_default()
            };
            // What the user supplies is the survey's system, not a satellite receiver's.
            let crs = self.crs.as_ref().filter(|_| datum == Some(SURVEY_DATUM));
            self.references.insert(datum, Georeference::new(&stated, &self.grid_header(), crs));
        }
        self.references.get_mut(&datum).expect("it has just been made")
    }

    /// A datum, with the shortest chain of shifts that leads from it to WGS84.
    fn stated(&self, number: i64) -> Option<StatedDatum> {
        let mut reached = vec![(number, Helmert::default())];
        let mut next = 0;
        let to_wgs84 = loop {
            let Some(&(here, so_far)) = reached.get(next) else { break None };
            if self.datums.get(&here).is_some_and(StatedDatum::is_wgs84) {
                break Some(so_far);
            }
            let forward = self.shifts.iter().map(|(&(from, to), &shift)| (from, to, shift));
            let back = forward.clone().map(|(from, to, shift)| (to, from, shift.inverse()));
            for (_, there, shift) in forward.chain(back).filter(|&(from, ..)| from == here) {
                if reached.iter().all(|&(known, _)| known != there) {
                    reached.push((there, so_far.then(shift)));
                }
            }
            next += 1;
        };
        Some(StatedDatum { to_wgs84, ..self.datums.get(&number)?.clone() })
    }

    fn grid_header(&self) -> GridHeader {
        let cards: &[&str] = match self.grid.code {
            Some(1..=4) => &["H0150"],
            Some(5 | 6 | 8) => &["H0170"],
            Some(7) => &["H0160"],
            Some(9) => &["H0180", "H0181"],
            _ => &["H0190"],
        };
        let field = |name: &str| cards.iter().find_map(|code| self.parameters.get(code)?.get(name));
        let number = |name| field(name).and_then(Value::as_f64);
        let start = number("start_longitude_deg").zip(number("start_latitude_deg"));
        GridHeader {
            zone: field("zone").and_then(Value::as_i64),
            latitude: number("latitude_deg"),
            longitude: number("longitude_deg"),
            parallels: [number("parallel_deg"), number("second_parallel_deg")],
            false_easting: number("easting"),
            false_northing: number("northing"),
            scale: number("scale"),
            start: start.and_then(|(lon, lat)| Position::new(lon, lat)),
            bearing: number("bearing_deg"),
            skew: number("skew_deg"),
            ..self.grid
        }
    }
}

/// The shift on an H0120. One of three parameters leaves the other four blank.
fn shift(fields: &Fields, findings: &mut CardFindings) -> Option<Helmert> {
    let [x, y, z] = ["x_shift_m", "y_shift_m", "z_shift_m"].map(|name| fields[name].as_f64());
    let or_none = |name: &str| fields[name].as_f64().unwrap_or(0.0);
    let rotation = ["x_rotation_arcsec", "y_rotation_arcsec", "z_rotation_arcsec"].map(or_none);
    let shift = Helmert { translation: [x?, y?, z?], rotation, scale: or_none("scale_ppm") };
    if fields["convention_meaning"].is_null() && rotation != [0.0; 3] {
        let message = "an H0120 names no rotation convention, and position vector is taken";
        findings.note(FindingKind::AssumedPosition, message);
    }
    Some(if fields["convention"] == "1" { shift.as_coordinate_frame() } else { shift })
}
