//! The bulk of a catalog: rows, stored in runs, and the R*Tree that finds the runs.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OptionalExtension, params};
use serde::{Deserialize, Serialize};

use super::error::Cause;
use super::packing::{self, Base, Row};
use super::tables::insert;
use crate::filter::{Filter, Overlap};
use crate::geo::{Bounds, Position};
use crate::model::Status;

pub const RUN_LENGTH: usize = 512;
const DAY: f64 = 86_400e6;

/// How many of a run's rows can match a query, and when and where those lie.
#[derive(Default, Serialize, Deserialize)]
pub struct Outline {
    trusted: u32,
    dated: u32,
    placed: u32,
    dated_and_placed: u32,
    /// The least and the greatest microsecond.
    times: Option<[i64; 2]>,
    /// South-west and north-east, in [`Position::units`]. Over the antimeridian that is nearly all
    /// the way round, which only makes the run a candidate more often.
    corners: Option<[[i32; 2]; 2]>,
}

impl Outline {
    pub fn of(rows: &[Row<'_>]) -> Self {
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

pub fn insert_run(
    db: &Connection,
    file: i64,
    outline: &Outline,
    base: &Base,
    packed: &[u8],
) -> Result<(), Cause> {
    let run = insert!(db, "runs", {
        file_id: file,
        trusted: outline.trusted,
        dated: outline.dated,
        placed: outline.placed,
        dated_and_placed: outline.dated_and_placed,
    })?;
    let [least, greatest] = outline.corners.unwrap_or_default().map(Position::from_units);
    let [start, end] = outline.times.unwrap_or_default().map(|micros| micros as f64 / DAY);
    insert!(db, "run_boxes", {
        run_id: run,
        west: least.lon,
        east: greatest.lon,
        south: least.lat,
        north: greatest.lat,
        start_day: start,
        end_day: end,
    })?;
    insert!(db, "run_rows", {
        run_id: run,
        kinds: serde_json::to_string(&base.kinds)?,
        base_offset: base.offset,
        base_time_us: base.time_us,
        base_lon: base.place[0],
        base_lat: base.place[1],
        packed: ValueRef::Text(packed),
    })?;
    Ok(())
}

/// A run in which some rows may pass a filter.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    id: i64,
    /// How many pass, where that is known without reading them.
    passing: Option<u32>,
}

/// The runs that the filter's time and place may reach, by file and in order.
pub fn within(db: &Connection, filter: &Filter) -> rusqlite::Result<BTreeMap<i64, Vec<Run>>> {
    let candidates = match (filter.period().is_some(), filter.asks_place()) {
        (false, false) => "trusted",
        (true, false) => "dated",
        (false, true) => "placed",
        (true, true) => "dated_and_placed",
    };
    let mut select =
        db.prepare(&format!("SELECT id, file_id, {candidates} FROM runs WHERE id BETWEEN ? AND ?"))?;
    let mut runs: BTreeMap<i64, Vec<Run>> = BTreeMap::new();
    // Neighbours in the catalog are mostly reached together, and a range is quicker to read than its rows singly.
    for neighbours in boxes_within(db, filter)?.chunk_by(|a, b| a.0 + 1 == b.0) {
        let first = neighbours[0].0;
        let mut found = select.query([first, neighbours[neighbours.len() - 1].0])?;
        while let Some(row) = found.next()? {
            let (id, file, candidates): (i64, i64, u32) = row.try_into()?;
            let passing = (neighbours[(id - first) as usize].1 == Overlap::All).then_some(candidates);
            if candidates > 0 {
                runs.entry(file).or_default().push(Run { id, passing });
            }
        }
    }
    Ok(runs)
}

/// In order of id.
fn boxes_within(db: &Connection, filter: &Filter) -> rusqlite::Result<Vec<(i64, Overlap)>> {
    let mut select = db.prepare(
        "SELECT run_id, west, south, east, north, start_day, end_day FROM run_boxes
         WHERE east >= ? AND north >= ? AND west <= ? AND south <= ? AND end_day >= ? AND start_day <= ?",
    )?;
    let Bounds { west, south, east, north } = filter.envelope();
    let (from, to) = filter.period().map_or((i64::MIN, i64::MAX), |period| period.clone().into_inner());
    let found =
        select.query_map(params![west, south, east, north, from as f64 / DAY, to as f64 / DAY], |row| {
            let (id, west, south, east, north, start_day, end_day) = row.try_into()?;
            Ok((id, filter.overlap(&microseconds(start_day, end_day), &Bounds { west, south, east, north })))
        })?;
    let mut boxes: Vec<_> = found.collect::<Result<_, _>>()?;
    boxes.retain(|&(_, overlap)| overlap != Overlap::None);
    boxes.sort_unstable_by_key(|&(id, _)| id);
    Ok(boxes)
}

/// Widened by more than a time can lose on its way to days and back.
fn microseconds(start_day: f64, end_day: f64) -> RangeInclusive<i64> {
    (start_day * DAY - 1000.0) as i64..=(end_day * DAY + 1000.0) as i64
}

impl Run {
    /// How many of its rows pass the filter.
    pub fn count(&self, db: &Connection, filter: &Filter) -> Result<u64, Cause> {
        match self.passing {
            Some(passing) => Ok(passing.into()),
            None => self.with_rows(db, filter, |rows| rows.count() as u64),
        }
    }

    /// Gives `take` those of its rows that pass the filter, once they have all been fetched.
    pub fn with_rows<T>(
        &self,
        db: &Connection,
        filter: &Filter,
        take: impl FnOnce(&mut dyn Iterator<Item = Row<'_>>) -> T,
    ) -> Result<T, Cause> {
        let select = "SELECT kinds, base_offset, base_time_us, base_lon, base_lat, packed FROM run_rows WHERE run_id = ?";
        let stored = db.prepare_cached(select)?.query_row([self.id], |row| row.try_into()).optional()?;
        let (kinds, offset, time_us, lon, lat, packed): (String, _, _, _, _, String) =
            stored.ok_or(Cause::Replaced)?;
        let base = Base { kinds: serde_json::from_str(&kinds)?, offset, time_us, place: [lon, lat] };
        let passes = |row: &Row<'_>| row.status != Status::Suspect && filter.admits(row.time, row.position);
        Ok(take(&mut packing::unpack(&base, packed.as_bytes())?.filter(passes)))
    }
}
