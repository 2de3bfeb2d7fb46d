//! Finds the runs of rows that a filter may reach, by the R*Tree, and reads them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rusqlite::{Connection, OptionalExtension, params};

use crate::catalog::error::{Cause, Result};
use crate::catalog::schema::packing::{self, Base, DAY, RecordRow};
use crate::filter::{Filter, Overlap};
use crate::geo::Bounds;
use crate::model::Status;

pub type Rows<'a, 'run> = &'a mut dyn Iterator<Item = RecordRow<'run>>;

/// A run in which some rows may pass a filter.
#[derive(Clone, Copy, Debug)]
pub struct CandidateRun {
    id: i64,
    /// How many pass, where that is known without reading them.
    passing: Option<u32>,
}

/// The runs that the filter's time and place may reach, by survey and in order.
pub fn within(db: &Connection, filter: &Filter) -> rusqlite::Result<BTreeMap<i64, Vec<CandidateRun>>> {
    let candidates = match (filter.period.is_some(), filter.asks_place()) {
        (false, false) => "trusted",
        (true, false) => "dated",
        (false, true) => "placed",
        (true, true) => "dated_and_placed",
    };
    let mut select =
        db.prepare(&format!("SELECT id, survey_id, {candidates} FROM runs WHERE id BETWEEN ? AND ?"))?;
    let mut runs: BTreeMap<i64, Vec<CandidateRun>> = BTreeMap::new();
    // Runs with consecutive ids mostly match together, and a range is quicker to read than its rows singly.
    for neighbours in boxes_within(db, filter)?.chunk_by(|a, b| a.0 + 1 == b.0) {
        let first = neighbours[0].0;
        let mut found = select.query([first, neighbours[neighbours.len() - 1].0])?;
        while let Some(row) = found.next()? {
            let (id, survey, candidates): (i64, Option<i64>, u32) = row.try_into()?;
            let passing = (neighbours[(id - first) as usize].1 == Overlap::All).then_some(candidates);
            if let Some(survey) = survey.filter(|_| candidates > 0) {
                runs.entry(survey).or_default().push(CandidateRun { id, passing });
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
    let (from, to) = filter.period.clone().map_or((i64::MIN, i64::MAX), RangeInclusive::into_inner);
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

/// Widened by a millisecond, which is more than a time is rounded by when it is turned into days and back.
fn microseconds(start_day: f64, end_day: f64) -> RangeInclusive<i64> {
    (start_day * DAY - 1000.0) as i64..=(end_day * DAY + 1000.0) as i64
}

impl CandidateRun {
    /// How many of its rows pass the filter.
    pub fn count(&self, db: &Connection, filter: &Filter) -> Result<u64> {
        match self.passing {
            Some(passing) => Ok(passing.into()),
            None => self.read(db, filter, |rows| rows.count() as u64),
        }
    }

    /// Gives `take` those of its rows that pass the filter, once they have all been fetched.
    pub fn read<T>(&self, db: &Connection, filter: &Filter, take: impl FnOnce(Rows) -> T) -> Result<T> {
        let select = "SELECT kinds, base_offset, base_time_us, base_lon, base_lat, packed FROM run_rows WHERE run_id = ?";
        let stored = db.prepare_cached(select)?.query_row([self.id], |row| row.try_into()).optional()?;
        let (kinds, offset, time_us, lon, lat, packed): (String, _, _, _, _, String) =
            stored.ok_or(Cause::Replaced)?;
        let base = Base { kinds: serde_json::from_str(&kinds)?, offset, time_us, place: [lon, lat] };
        let passes =
            |row: &RecordRow<'_>| row.status != Status::Suspect && filter.admits(row.time, row.position);
        Ok(take(&mut packing::unpack(&base, packed.as_bytes())?.filter(passes)))
    }
}
