//! The H cards. Writers keep to their codes, but not to their labels or always to their columns.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::layout::VALUE;
use crate::charset;
use crate::field::columns::{self, slice};
use crate::field::decimal;
use crate::format::cards::{Card, CardFindings, HeaderGaps, WIDTH};
use crate::format::ukooa::{Georeference, GridHeader, StatedDatum, angle};
use crate::geo::{Crs, Ellipsoid, Helmert, Position};
use crate::model::FindingKind;

/// The codes of the cards that say where coordinates lie.
const GEODESY: [std::ops::Range<i64>; 3] = [1400..1700, 1800..2600, 8000..8004];

/// The codes of the cards whose loss would put every time, position or depth off.
pub const DATE: RangeInclusive<i64> = 200..=200;
pub const ZONE: RangeInclusive<i64> = 1000..=1000;
const DATUMS: RangeInclusive<i64> = 1400..=1699;
const PLOTTED_DATUM: RangeInclusive<i64> = 1500..=1500;
const GRID_UNIT: RangeInclusive<i64> = 2000..=2000;
const HEIGHT_UNIT: RangeInclusive<i64> = 2001..=2001;

pub struct P1Header {
    pub gaps: HeaderGaps,
    /// The last card with each code.
    cards: BTreeMap<i64, Vec<u8>>,
    projection_is_suspect: bool,
}

/// The numbers in free text. A sign separates two that have no blank between them.
fn numbers(text: &[u8]) -> Vec<f64> {
    let is_figure = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    let runs = text.chunk_by(|before, byte| (is_figure(before) || b"+-".contains(before)) && is_figure(byte));
    runs.filter_map(|run| decimal(run).ok()?).collect()
}

impl Default for P1Header {
    fn default() -> Self {
        let gaps = HeaderGaps::new(&[DATE, ZONE, DATUMS, PLOTTED_DATUM, GRID_UNIT, HEIGHT_UNIT]);
        Self { gaps, cards: BTreeMap::new(), projection_is_suspect: false }
    }
}

impl P1Header {
    /// Tells whether the card bears on positions.
    pub fn add(&mut self, code: i64, card: &Card<'_>, findings: &mut CardFindings) -> bool {
        // What is left of a shift's figures would still read as a shift.
        let is_spoilt = card.is_faulty && GEODESY[0].contains(&code);
        let is_geodetic = GEODESY.iter().any(|codes| codes.contains(&code)) && !is_spoilt;
        if is_geodetic {
            card.rely_on(findings);
            // These cards are free text, where damage need not show, so a bad block is cause enough.
            self.projection_is_suspect |= code >= 1800 && !card.is_sound();
            self.cards.insert(code, card.columns[..card.columns.len().min(2 * WIDTH)].to_vec());
        }
        is_geodetic
    }

    fn card(&self, code: i64) -> &[u8] {
        self.cards.get(&code).map_or(&[], Vec::as_slice)
    }

    fn value(&self, code: i64) -> &[u8] {
        VALUE.of(self.card(code))
    }

    fn upper_case(&self, code: i64) -> String {
        charset::column_text(self.value(code)).to_ascii_uppercase()
    }

    pub fn is_in_grads(&self) -> bool {
        let unit = self.upper_case(2002);
        unit.starts_with('2') && !unit.contains("DEG")
    }

    /// The unit of depths in metres, unless damage may have taken it.
    pub fn height_unit(&self) -> Option<f64> {
        (!self.gaps.may_have_taken(HEIGHT_UNIT)).then(|| self.unit(2001).unwrap_or(1.0))
    }

    /// The factor that follows a unit's code and name, or else the one that the name implies.
    fn unit(&self, code: i64) -> Option<f64> {
        let name = self.upper_case(code);
        let factor = numbers(self.value(code).get(1..)?).pop().filter(|factor| (0.1..=25.0).contains(factor));
        let is_feet = name.contains("FEET") || name.contains("FOOT");
        let foot = if name.contains("US") || name.contains("U.S") { 1200.0 / 3937.0 } else { 0.3048 };
        factor.or(is_feet.then_some(foot)).or(name.contains("MET").then_some(1.0))
    }

    pub fn georeference(&self, supplied: Option<&Crs>, findings: &mut CardFindings) -> Georeference {
        // A later addition to the format names the grid by its EPSG code.
        let named = numbers(self.value(8003)).first().and_then(|code| code.to_string().parse::<Crs>().ok());
        let datum = StatedDatum {
            is_damaged: self.gaps.may_have_taken(DATUMS) || self.gaps.may_have_taken(PLOTTED_DATUM),
            ..self.plotted_datum(findings)
        };
        Georeference::new(&datum, &self.grid(), supplied.or(named.as_ref()))
    }

    /// The datum that the coordinates are on. Its way to WGS84 may lead through the datum as surveyed.
    fn plotted_datum(&self, findings: &mut CardFindings) -> StatedDatum {
        let (surveyed, plotted) = (self.datum(1400), self.datum(1500));
        if plotted.name.is_none() && plotted.ellipsoid.is_none() {
            if self.gaps.may_have_taken(PLOTTED_DATUM) {
                return StatedDatum::default();
            }
            return StatedDatum { to_wgs84: plotted.to_wgs84.or(surveyed.to_wgs84), ..surveyed };
        }
        if plotted.to_wgs84.is_some() || plotted.is_wgs84() {
            return plotted;
        }
        if plotted.name == surveyed.name {
            return StatedDatum { to_wgs84: surveyed.to_wgs84, ..plotted };
        }
        let onward = surveyed.is_wgs84().then(Helmert::default).or(surveyed.to_wgs84);
        let to_wgs84 = self.shift(1600, plotted.ellipsoid).zip(onward).map(|(to_plotted, onward)| {
            let message = "H1600 is taken to lead from the datum as surveyed to the datum as plotted";
            findings.note(FindingKind::AssumedPosition, message);
            to_plotted.inverse().then(onward)
        });
        StatedDatum { to_wgs84, ..plotted }
    }

    fn datum(&self, code: i64) -> StatedDatum {
        let card = self.card(code);
        let in_columns = |first, last| decimal(slice(card, first, last)).ok()?;
        let in_text =
            || numbers(self.value(code)).windows(2).find_map(|pair| Ellipsoid::new(pair[0], pair[1]));
        let figures = in_columns(57, 68).zip(in_columns(69, 80));
        let ellipsoid = figures.and_then(|(a, f)| Ellipsoid::new(a, f)).or_else(in_text);
        let name = [slice(card, 33, 44), slice(card, 45, 56)].into_iter().find_map(columns::text);
        let name = name.filter(|name| name != "N/A");
        StatedDatum { name, ellipsoid, to_wgs84: self.shift(code + 1, ellipsoid), is_damaged: false }
    }

    /// Zeros are a writer's way of giving no shift, unless the ellipsoid is that of WGS84.
    fn shift(&self, code: i64, ellipsoid: Option<Ellipsoid>) -> Option<Helmert> {
        const COLUMNS: [(usize, usize); 7] =
            [(33, 38), (39, 44), (45, 50), (51, 56), (57, 62), (63, 68), (69, 78)];
        let in_columns: Result<Vec<_>, _> =
            COLUMNS.iter().map(|&(first, last)| decimal(slice(self.card(code), first, last))).collect();
        let in_text = numbers(self.value(code));
        let figures = match in_columns {
            // Seven numbers that stand apart may have strayed from their columns and still seem to fit them.
            Ok(figures) if in_text.len() != 7 && figures[..3].iter().all(Option::is_some) => {
                figures.into_iter().map(Option::unwrap_or_default).collect()
            }
            _ => in_text,
        };
        let shift = match figures[..] {
            [x, y, z] => Helmert { translation: [x, y, z], ..Helmert::default() },
            [x, y, z, rx, ry, rz, scale] => Helmert { translation: [x, y, z], rotation: [rx, ry, rz], scale },
            _ => return None,
        };
        (shift != Helmert::default() || ellipsoid?.matches(Ellipsoid::WGS84)).then_some(shift)
    }

    /// The angle that stands `place`th on a card, with one of `letters`.
    fn angle(&self, code: i64, place: usize, letters: [u8; 2]) -> Option<f64> {
        let field = slice(self.card(code), 33 + 12 * place, 44 + 12 * place);
        angle::read(field, 12, letters, self.is_in_grads()).ok()?
    }

    fn point(&self, code: i64, place: usize) -> Option<Position> {
        Position::new(self.angle(code, place + 1, *b"EW")?, self.angle(code, place, *b"NS")?)
    }

    /// A bearing, which is written as a longitude without its letter.
    fn bearing(&self, code: i64) -> Option<f64> {
        let digits = slice(self.card(code), 33, 44).trim_ascii_end();
        let decimals = digits.iter().rev().position(|&byte| byte == b'.')?;
        let (whole, seconds) = digits.split_at_checked(digits.len().checked_sub(decimals + 3)?)?;
        let (degrees, minutes) = whole.split_at_checked(whole.len().checked_sub(2)?)?;
        let [degrees, minutes, seconds] =
            [degrees, minutes, seconds].map(|part| decimal(part).ok().map(Option::unwrap_or_default));
        Some(degrees? + minutes? / 60.0 + seconds? / 3600.0).filter(|_| !self.is_in_grads())
    }

    fn grid(&self) -> GridHeader {
        let (false_origin, zone) = (numbers(self.value(2302)), self.upper_case(1900));
        let false_northing = false_origin.get(1).copied();
        let (origin, centre) = (self.point(2301, 0), self.point(2402, 0));
        let parallels = [0, 1].map(|place| self.angle(2100, place, *b"NS"));
        let code = self.projection_code(&zone, false_northing);
        let origin = if code == Some(9) { centre.or(self.point(2506, 2)) } else { origin };
        let meridian = self.angle(2200, 0, *b"EW").filter(|_| code != Some(9));
        let of_scale = centre.map(|centre| centre.lat).filter(|_| code == Some(7));
        GridHeader {
            code,
            unit: self.unit(2000),
            zone: numbers(zone.as_bytes()).first().map(|zone| zone.abs() as i64),
            latitude: origin.map(|origin| origin.lat),
            longitude: meridian.or(origin.map(|origin| origin.lon)),
            parallels: [parallels[0].or(of_scale), parallels[1]],
            false_easting: false_origin.first().copied(),
            false_northing,
            scale: numbers(self.value(2401)).first().copied(),
            start: self.point(2506, 0),
            bearing: self.bearing(2507),
            skew: self.bearing(2509),
            is_damaged: self.projection_is_suspect || self.gaps.may_have_taken(GRID_UNIT),
        }
    }

    /// Writers give every UTM zone the northern code, or none, and say the hemisphere elsewhere.
    fn projection_code(&self, zone: &str, false_northing: Option<f64>) -> Option<i64> {
        let name = self.upper_case(1800).replace('.', "");
        let code = numbers(slice(self.card(1800), 33, 36)).first().map(|&code| code as i64);
        let code = code.or((name.contains("UTM") || name.contains("UNIVERSAL TRANS")).then_some(1))?;
        let says_south = zone.contains("SOUTH") || name.contains("SOUTH");
        let is_lettered_south = zone.trim_end().ends_with('S') && !name.contains("NORTH");
        let is_south = false_northing.map_or(says_south || is_lettered_south, |northing| northing == 1e7);
        Some(if code == 1 && is_south { 2 } else { code })
    }
}
