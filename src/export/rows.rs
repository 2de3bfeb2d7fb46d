//! The columns of each kind of data.

use super::Data;
use crate::geo::Grid;
use crate::model::{Entry, Level, Role, Sounding};
use crate::output::table::{Cell, METRE_DECIMALS};

const SOUNDING: [&str; 15] = [
    "time", "lon", "lat", "depth", "ping", "beam", "across", "along", "status", "easting", "northing",
    "range", "angle", "quality", "basis",
];
const FIX: [&str; 11] =
    ["time", "lon", "lat", "heading", "depth", "status", "kind", "number", "easting", "northing", "basis"];
const LEVEL: [&str; 11] = [
    "time",
    "lon",
    "lat",
    "profile",
    "depth",
    "temperature",
    "salinity",
    "conductivity",
    "sound_speed",
    "status",
    "basis",
];

pub fn columns(data: Data) -> &'static [&'static str] {
    match data {
        Data::Soundings => &SOUNDING,
        Data::Track => &FIX,
        Data::Profiles => &LEVEL,
    }
}

fn metres(value: Option<f64>) -> Cell<'static> {
    Cell::Number(value, METRE_DECIMALS)
}

fn reading(value: Option<f64>) -> Cell<'static> {
    Cell::Number(value, 4)
}

fn grid(grid: Option<Grid>) -> [Cell<'static>; 2] {
    [metres(grid.map(|grid| grid.easting)), metres(grid.map(|grid| grid.northing))]
}

/// Where a value comes from: the file's own reading, unless it is `otherwise`.
pub fn basis(is_otherwise: bool, otherwise: &'static str) -> Cell<'static> {
    Cell::Word(if is_otherwise { otherwise } else { "recorded" })
}

pub fn sounding(ping: &Entry, sounding: &Sounding) -> [Cell<'static>; SOUNDING.len()] {
    let ([lon, lat], [easting, northing]) = (Cell::position(sounding.position), grid(sounding.grid));
    [
        Cell::Time(ping.time),
        lon,
        lat,
        metres(sounding.depth),
        Cell::Count(ping.number),
        Cell::Count(Some(sounding.beam.into())),
        metres(sounding.across),
        metres(sounding.along),
        Cell::Word(sounding.status.name()),
        easting,
        northing,
        metres(sounding.range),
        reading(sounding.angle),
        Cell::Count(sounding.quality.map(u64::from)),
        basis(sounding.computed, "computed"),
    ]
}

pub fn fix(fix: &Entry) -> [Cell<'static>; FIX.len()] {
    let ([lon, lat], [easting, northing]) = (Cell::position(fix.position), grid(fix.grid));
    [
        Cell::Time(fix.time),
        lon,
        lat,
        reading(fix.heading),
        metres(fix.depth),
        Cell::Word(fix.status.name()),
        Cell::Word(fix.kind),
        Cell::Count(fix.number),
        easting,
        northing,
        basis(fix.role == Role::Waypoint, "planned"),
    ]
}

pub fn level(profile: &Entry, level: &Level) -> [Cell<'static>; LEVEL.len()] {
    let [lon, lat] = Cell::position(profile.position);
    [
        Cell::Time(profile.time),
        lon,
        lat,
        Cell::Count(profile.number),
        metres(level.depth),
        reading(level.temperature),
        reading(level.salinity),
        reading(level.conductivity),
        reading(level.sound_speed),
        Cell::Word(level.status.name()),
        basis(level.interpolated, "interpolated"),
    ]
}
