//! The columns of each kind of data.

use crate::model::{Entry, Level, Role, Sounding};
use crate::output::table::{Cell, columns};

columns! { pub SOUNDING, fn sounding(ping: &Entry, beam: &'a Sounding) {
    time: Cell::Time(ping.time),
    lon: Cell::lon(beam.position),
    lat: Cell::lat(beam.position),
    depth: Cell::metres(beam.depth),
    ping: Cell::Count(ping.number),
    beam: Cell::count(beam.beam),
    across: Cell::metres(beam.across),
    along: Cell::metres(beam.along),
    status: Cell::Word(beam.status.name()),
    easting: Cell::metres(beam.grid.map(|grid| grid.easting)),
    northing: Cell::metres(beam.grid.map(|grid| grid.northing)),
    range: Cell::metres(beam.range),
    angle: reading(beam.angle),
    quality: Cell::Count(beam.quality.map(u64::from)),
    basis: basis(beam.computed, "computed"),
}}

columns! { pub FIX, fn fix(fix: &'a Entry) {
    time: Cell::Time(fix.time),
    lon: Cell::lon(fix.position),
    lat: Cell::lat(fix.position),
    heading: reading(fix.heading),
    depth: Cell::metres(fix.depth),
    status: Cell::Word(fix.status.name()),
    kind: Cell::Word(fix.kind),
    number: Cell::Count(fix.number),
    easting: Cell::metres(fix.grid.map(|grid| grid.easting)),
    northing: Cell::metres(fix.grid.map(|grid| grid.northing)),
    basis: basis(fix.role == Role::Waypoint, "planned"),
}}

columns! { pub LEVEL, fn level(profile: &Entry, level: &'a Level) {
    time: Cell::Time(profile.time),
    lon: Cell::lon(profile.position),
    lat: Cell::lat(profile.position),
    profile: Cell::Count(profile.number),
    depth: Cell::metres(level.depth),
    temperature: reading(level.temperature),
    salinity: reading(level.salinity),
    conductivity: reading(level.conductivity),
    sound_speed: reading(level.sound_speed),
    status: Cell::Word(level.status.name()),
    basis: basis(level.interpolated, "interpolated"),
}}

fn reading(value: Option<f64>) -> Cell<'static> {
    Cell::Number(value, 4)
}

/// Where a value comes from: the file's own reading, unless it is `otherwise`.
pub fn basis(is_otherwise: bool, otherwise: &'static str) -> Cell<'static> {
    Cell::Word(if is_otherwise { otherwise } else { "recorded" })
}
