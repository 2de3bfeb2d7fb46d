//! A run of rows as one JSON array of small integers.
//!
//! SQLite takes nearly as long to insert a row as a decoder takes to read the record. Packed, rows
//! cost a tenth of that, and the view `records` still unpacks them for any SQLite.

use serde::{Deserialize, Serialize};

use crate::geo::Position;
use crate::model::{Status, Time};

pub const RUN_LENGTH: usize = 512;
/// In microseconds. `run_boxes` holds times in days.
pub const DAY: f64 = 86_400e6;

/// A status is stored as its index here, so the order must never change.
const STATUSES: [Status; 4] = [Status::Good, Status::Calibration, Status::Rejected, Status::Suspect];

/// What the catalog holds of one record.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RecordRow<'a> {
    pub offset: u64,
    pub kind: &'a str,
    pub status: Status,
    pub time: Option<Time>,
    pub position: Option<Position>,
}

/// Offset, kind, status, time, longitude and latitude.
type Packed = (i64, usize, usize, Option<i64>, Option<i64>, Option<i64>);

/// What the numbers in a run's rows are counted from.
#[derive(Debug, Serialize, Deserialize)]
pub struct Base {
    pub kinds: Vec<String>,
    pub offset: u64,
    pub time_us: i64,
    /// In [`Position::units`].
    pub place: [i32; 2],
}

/// How many of a run's rows can match a query, and when and where those lie.
#[derive(Default, Serialize, Deserialize)]
pub struct Outline {
    pub trusted: u32,
    pub dated: u32,
    pub placed: u32,
    pub dated_and_placed: u32,
    /// The least and the greatest microsecond.
    pub times: Option<[i64; 2]>,
    /// South-west and north-east, in [`Position::units`]. Over the antimeridian that is nearly all
    /// the way round, which only makes the run a candidate more often.
    pub corners: Option<[[i32; 2]; 2]>,
}

impl Outline {
    pub fn of(rows: &[RecordRow<'_>]) -> Self {
        let mut outline = Self::default();
        for row in rows.iter().filter(|row| row.status != Status::Suspect) {
            outline.trusted += 1;
            if let Some(time) = row.time.map(|time| time.unix_micros()) {
                let [start, end] = outline.times.unwrap_or([time; 2]);
                outline.times = Some([start.min(time), end.max(time)]);
                outline.dated += 1;
            }
            if let Some([lon, lat]) = row.position.map(Position::units) {
                let [[west, south], [east, north]] = outline.corners.unwrap_or([[lon, lat]; 2]);
                outline.corners = Some([[west.min(lon), south.min(lat)], [east.max(lon), north.max(lat)]]);
                outline.placed += 1;
                outline.dated_and_placed += u32::from(row.time.is_some());
            }
        }
        outline
    }
}

/// Puts the rows' JSON in `text`.
pub fn pack(rows: &[RecordRow<'_>], text: &mut Vec<u8>) -> Base {
    let offset = rows.first().map_or(0, |row| row.offset);
    let time_us = rows.iter().find_map(|row| row.time).map_or(0, Time::unix_micros);
    let place = rows.iter().find_map(|row| row.position).map_or([0; 2], Position::units);
    let mut kinds: Vec<&str> = Vec::new();
    let (mut rest, mut rest_of) = (Vec::new(), None);
    text.clear();
    text.push(b'[');
    for row in rows {
        let same_name = || kinds.iter().position(|&known| known == row.kind);
        let kind = kinds.iter().position(|&known| std::ptr::eq(known, row.kind)).or_else(same_name);
        let kind = kind.unwrap_or_else(|| {
            kinds.push(row.kind);
            kinds.len() - 1
        });
        let status = STATUSES.iter().position(|&known| known == row.status).unwrap_or(STATUSES.len());
        // The records of one ping share their time and place, so that text is formatted once for them all.
        if rest_of.replace((row.time, row.position)) != Some((row.time, row.position)) {
            rest.clear();
            push_number(&mut rest, row.time.map(|time| time.unix_micros() - time_us));
            for axis in [0, 1] {
                let units = row.position.map(|position| position.units()[axis]);
                push_number(&mut rest, units.map(|units| i64::from(units) - i64::from(place[axis])));
            }
            rest.pop();
            rest.extend_from_slice(b"],");
        }
        text.push(b'[');
        for number in [row.offset.wrapping_sub(offset) as i64, kind as i64, status as i64] {
            push_number(text, Some(number));
        }
        text.extend_from_slice(&rest);
    }
    text.pop_if(|last| *last == b',');
    text.push(b']');
    Base { kinds: kinds.into_iter().map(String::from).collect(), offset, time_us, place }
}

/// A number, and a comma after it.
#[inline]
fn push_number(text: &mut Vec<u8>, number: Option<i64>) {
    match number {
        None => text.extend_from_slice(b"null"),
        Some(digit @ 0..=9) => text.push(b'0' + digit as u8),
        Some(number) => text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
    }
    text.push(b',');
}

pub fn unpack<'a>(base: &'a Base, text: &[u8]) -> serde_json::Result<impl Iterator<Item = RecordRow<'a>>> {
    let units =
        |axis: usize, step: Option<i64>| i32::try_from(step?.checked_add(base.place[axis].into())?).ok();
    let row = move |(offset, kind, status, time, lon, lat): Packed| RecordRow {
        offset: base.offset.wrapping_add_signed(offset),
        kind: base.kinds.get(kind).map_or("", String::as_str),
        status: STATUSES.get(status).copied().unwrap_or(Status::Suspect),
        time: time.and_then(|time| Time::from_unix_micros(base.time_us.checked_add(time)?)),
        position: units(0, lon).zip(units(1, lat)).map(|units| Position::from_units(units.into())),
    };
    Ok(serde_json::from_slice::<Vec<Packed>>(text)?.into_iter().map(row))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_counted_from_the_first_value_of_each_column() {
        let row = |offset, kind, status, micros: Option<i64>, place: Option<(f64, f64)>| {
            let position = place.and_then(|(lon, lat)| Position::new(lon, lat));
            RecordRow { offset, kind, status, time: micros.and_then(Time::from_unix_micros), position }
        };
        let rows = [
            row(500, "ping", Status::Good, None, Some((180.0, -0.5))),
            row(620, "fix", Status::Suspect, Some(-7), None),
            row(80, "ping", Status::Calibration, Some(3), Some((-180.0, -0.5000001))),
        ];
        let mut text = Vec::new();
        let base = pack(&rows, &mut text);
        assert_eq!(text, b"[[0,0,0,null,0,0],[120,1,3,0,null,null],[-420,0,1,10,-3600000000,-1]]");
        assert_eq!(unpack(&base, &text).unwrap().collect::<Vec<_>>(), rows);
    }
}
