//! The bulk of a catalog: rows, stored in runs, and the R*Tree that finds the runs.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use rusqlite::{Connection, params};

use super::error::Cause;
use super::spool::{Row, numbered_status, status_number};
use super::tables::insert;
use crate::filter::{Filter, Overlap};
use crate::format::Status;
use crate::geo::{Bounds, Position};
use crate::time::Time;

pub const RUN_LENGTH: usize = 512;
const DAY: f64 = 86_400e6;

/// Starting a statement costs more than a row does, so one statement inserts this many.
const BATCH: usize = 64;
static INSERT_BATCH: LazyLock<String> = LazyLock::new(|| insert_sql(BATCH));
static INSERT_ONE: LazyLock<String> = LazyLock::new(|| insert_sql(1));

fn insert_sql(rows: usize) -> String {
    let values = vec!["(?1, ?, ?, ?, ?, ?, ?)"; rows].join(", ");
    format!("INSERT INTO record_rows (file_id, offset, kind_id, status, time_us, lon, lat) VALUES {values}")
}

/// Appends a run of rows. `first_row` is the id that the first will get.
pub fn insert_run(db: &Connection, file: i64, first_row: i64, rows: &[Row<i64>]) -> rusqlite::Result<()> {
    let (batches, rest) = rows.split_at(rows.len() / BATCH * BATCH);
    insert_rows(db, &INSERT_BATCH, file, batches.chunks(BATCH))?;
    insert_rows(db, &INSERT_ONE, file, rest.chunks(1))?;

    let trusted = rows.iter().filter(|row| row.status != Status::Suspect);
    let days = trusted.clone().filter_map(|row| Some(row.time?.unix_micros() as f64 / DAY));
    let positions = trusted.clone().filter_map(|row| row.position);
    insert!(db, "runs", {
        first_row: first_row,
        file_id: file,
        row_count: rows.len(),
        trusted: trusted.clone().count(),
        dated: days.clone().count(),
        placed: positions.clone().count(),
        dated_and_placed: trusted.filter(|row| row.time.is_some() && row.position.is_some()).count(),
    })?;
    let (west, east) = least_and_greatest(positions.clone().map(|position| position.lon));
    let (south, north) = least_and_greatest(positions.map(|position| position.lat));
    let (start, end) = least_and_greatest(days);
    insert!(db, "run_boxes", {
        first_row: first_row, west: west, east: east, south: south, north: north, start_day: start, end_day: end,
    })
    .map(drop)
}

fn insert_rows<'a>(
    db: &Connection,
    sql: &str,
    file: i64,
    batches: impl Iterator<Item = &'a [Row<i64>]>,
) -> rusqlite::Result<()> {
    let mut insert = db.prepare_cached(sql)?;
    insert.raw_bind_parameter(1, file)?;
    for batch in batches {
        for (row, at) in batch.iter().zip((2..).step_by(6)) {
            insert.raw_bind_parameter(at, row.offset)?;
            insert.raw_bind_parameter(at + 1, row.kind)?;
            insert.raw_bind_parameter(at + 2, status_number(row.status))?;
            insert.raw_bind_parameter(at + 3, row.time.map(Time::unix_micros))?;
            insert.raw_bind_parameter(at + 4, row.position.map(|position| position.lon))?;
            insert.raw_bind_parameter(at + 5, row.position.map(|position| position.lat))?;
        }
        insert.raw_execute()?;
    }
    Ok(())
}

fn least_and_greatest(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}

/// A run in which some rows may pass a filter.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    file: i64,
    first_row: i64,
    last_row: i64,
    /// How many pass, where that is known without reading them.
    passing: Option<u64>,
}

/// The runs that the filter's time and place may reach, by file and in order.
pub fn runs_within(db: &Connection, filter: &Filter) -> rusqlite::Result<HashMap<i64, Vec<Run>>> {
    let candidates = match (filter.period().is_some(), filter.asks_place()) {
        (false, false) => "trusted",
        (true, false) => "dated",
        (false, true) => "placed",
        (true, true) => "dated_and_placed",
    };
    let mut select = db.prepare(&format!(
        "SELECT file_id, first_row, row_count, {candidates}, west, south, east, north, start_day, end_day
         FROM run_boxes CROSS JOIN runs USING (first_row)
         WHERE east >= ? AND north >= ? AND west <= ? AND south <= ? AND end_day >= ? AND start_day <= ?
           AND {candidates} > 0"
    ))?;
    let Bounds { west, south, east, north } = filter.envelope();
    let (from, to) = filter.period().map_or((i64::MIN, i64::MAX), |period| period.clone().into_inner());
    let mut found = select.query(params![west, south, east, north, from as f64 / DAY, to as f64 / DAY])?;
    let mut runs: HashMap<i64, Vec<Run>> = HashMap::new();
    while let Some(row) = found.next()? {
        let cell = Bounds { west: row.get(4)?, south: row.get(5)?, east: row.get(6)?, north: row.get(7)? };
        let passing = match filter.overlap(&microseconds(row.get(8)?, row.get(9)?), &cell) {
            Overlap::None => continue,
            Overlap::Part => None,
            Overlap::All => Some(row.get(3)?),
        };
        let (file, first_row): (i64, i64) = (row.get(0)?, row.get(1)?);
        let last_row = first_row.saturating_add(i64::from(row.get::<_, u32>(2)?) - 1);
        runs.entry(file).or_default().push(Run { file, first_row, last_row, passing });
    }
    runs.values_mut().for_each(|runs| runs.sort_unstable_by_key(|run| run.first_row));
    Ok(runs)
}

/// Widened by more than a time can lose on its way to days and back.
fn microseconds(start_day: f64, end_day: f64) -> RangeInclusive<i64> {
    (start_day * DAY - 1000.0) as i64..=(end_day * DAY + 1000.0) as i64
}

impl Run {
    /// How many of its rows pass the filter.
    pub fn count(&self, db: &Connection, filter: &Filter) -> Result<u64, Cause> {
        self.passing.map_or_else(|| Ok(self.rows(db, filter)?.len() as u64), Ok)
    }

    /// Those of its rows that pass the filter, with the ids of their kinds.
    pub fn rows(&self, db: &Connection, filter: &Filter) -> Result<Vec<Row<i64>>, Cause> {
        let mut select = db.prepare_cached(
            "SELECT status, time_us, lon, lat, offset, kind_id FROM record_rows
             WHERE id BETWEEN ? AND ? AND file_id = ?",
        )?;
        let mut found = select.query([self.first_row, self.last_row, self.file])?;
        let (mut passing, mut is_there) = (Vec::new(), false);
        while let Some(row) = found.next()? {
            is_there = true;
            let status = numbered_status(row.get(0)?);
            let time = row.get::<_, Option<i64>>(1)?.and_then(Time::from_unix_micros);
            let position =
                Option::zip(row.get(2)?, row.get(3)?).and_then(|(lon, lat)| Position::new(lon, lat));
            if status != Status::Suspect && filter.admits(time, position) {
                passing.push(Row { offset: row.get(4)?, kind: row.get(5)?, status, time, position });
            }
        }
        if is_there { Ok(passing) } else { Err(Cause::Replaced) }
    }
}
