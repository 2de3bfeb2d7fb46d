//! Finds the surveys and the records that pass a filter.

use super::database::Catalog;
use super::error::{Cause, Error};
use super::geometry::Point;
use super::location::Location;
use super::packing::Row;
use super::runs::{self, Run};
use crate::filter::Filter;
use crate::geo::{Bounds, Grid};
use crate::model::{Classification, Extent, FileStatus, Time};

/// A file of survey data that passes a filter.
#[derive(Debug)]
pub struct Survey {
    /// The volume identifier.
    pub volume: Option<String>,
    pub file: u32,
    pub file_name: Option<String>,
    pub format: String,
    /// The cruise or line, or else the file's name.
    pub name: Option<String>,
    pub extent: Extent,
    pub records: u64,
    /// How many of its records pass.
    pub matched: u64,
    pub status: String,
    pub classification: Option<Classification>,
    pub(super) id: i64,
    pub(super) volume_id: i64,
    /// Every copy of its volume, the handiest first. There is at least one.
    sources: Vec<Location>,
    runs: Vec<Run>,
}

impl Survey {
    pub fn source(&self) -> &Location {
        &self.sources[0]
    }

    /// The other sources with the same content.
    pub fn copies(&self) -> impl Iterator<Item = &Location> {
        self.sources[1..].iter()
    }
}

const COLUMNS: &str = "
    sources.path, absolute_path, file_id, files.volume_id, volumes.name, file, files.name, surveys.format,
    surveys.name, surveys.records, surveys.status, classification, classification_meaning, limits_release,
    start_us, end_us, west, south, east, north, min_easting, min_northing, max_easting, max_northing";

impl Catalog {
    /// The surveys that pass, in time order, with the undated last.
    pub fn search(&self, filter: &Filter) -> Result<Vec<Survey>, Error> {
        let mut surveys = self.attempt(|| {
            let _unchanging = self.snapshot()?;
            let mut runs = runs::within(&self.db, filter)?;
            let reached = filter.asks_time_or_place().then(|| runs.keys().copied().collect());
            let mut surveys = self.surveys(reached)?;
            let mut failure = None;
            surveys.retain_mut(|survey| {
                survey.runs = runs.remove(&survey.id).unwrap_or_default();
                self.judge(survey, filter).map_err(|cause| failure = Some(cause)).unwrap_or(false)
            });
            failure.map_or(Ok(surveys), Err)
        })?;
        let start = |survey: &Survey| survey.extent.start.map_or(i64::MAX, Time::unix_micros);
        surveys.sort_by_cached_key(start);
        for alike in surveys.chunk_by_mut(|one, other| start(one) == start(other)) {
            alike.sort_by(|one, other| (one.source(), one.file).cmp(&(other.source(), other.file)));
        }
        Ok(surveys)
    }

    /// Those with these ids, or all. One statement reads them, since thousands may be wanted.
    fn surveys(&self, ids: Option<Vec<i64>>) -> Result<Vec<Survey>, Cause> {
        let mut select = self.db.prepare(&format!(
            "SELECT {COLUMNS} FROM {} CROSS JOIN files ON files.id = file_id
             CROSS JOIN volumes ON volumes.id = files.volume_id CROSS JOIN sources ON sources.volume_id = volumes.id",
            if ids.is_some() { "json_each(?) CROSS JOIN surveys ON file_id = value" } else { "surveys" }
        ))?;
        let ids = ids.map(|ids| serde_json::to_string(&ids)).transpose()?;
        let mut rows = select.query(rusqlite::params_from_iter(ids))?;
        let mut surveys: Vec<Survey> = Vec::new();
        while let Some(row) = rows.next()? {
            let (source, id) = (self.location(row)?, row.get(2)?);
            match surveys.last_mut() {
                Some(survey) if survey.id == id => survey.sources.push(source),
                _ => surveys.push(survey(row, id, source)?),
            }
        }
        for survey in &mut surveys {
            survey.sources.sort_by_cached_key(|source| (source.stamp().is_none(), source.clone()));
        }
        Ok(surveys)
    }

    /// Counts a survey's matching records, and tells whether it passes.
    fn judge(&self, survey: &mut Survey, filter: &Filter) -> Result<bool, Cause> {
        let is_wanted = filter.admits_format(&survey.format)
            && filter.admits_state(survey.status == FileStatus::Intact.name())
            && (!filter.asks_name() || self.is_named(survey, filter)?);
        if !is_wanted {
            return Ok(false);
        }
        survey.matched = survey.runs.iter().map(|run| run.count(&self.db, filter)).sum::<Result<_, _>>()?;
        Ok(survey.matched > 0 || !filter.asks_time_or_place())
    }

    fn is_named(&self, survey: &Survey, filter: &Filter) -> rusqlite::Result<bool> {
        let mut select = self.db.prepare_cached("SELECT value FROM attributes WHERE file_id = ?")?;
        let facts: Vec<String> =
            select.query_map([survey.id], |row| row.get(0))?.collect::<Result<_, _>>()?;
        let mut names = [&survey.name, &survey.file_name, &survey.volume].into_iter().flatten().chain(&facts);
        Ok(names.any(|name| filter.is_named(name))
            || survey.sources.iter().any(|source| filter.is_named(&source.file_name())))
    }

    /// Gives `visit` the records of a survey that pass, in tape order. The catalog is not locked while
    /// `visit` runs, so a reader who pauses keeps no writer waiting.
    pub fn records<E: From<Error>>(
        &self,
        survey: &Survey,
        filter: &Filter,
        mut visit: impl FnMut(Row<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut visit_run =
            |run: &Run| run.with_rows(&self.db, filter, |mut rows| (&mut rows).try_for_each(&mut visit));
        survey.runs.iter().try_for_each(|run| self.attempt(|| visit_run(run))?)
    }

    /// A survey's simplified track, and its stations.
    pub fn shape(&self, survey: &Survey) -> Result<(Vec<Vec<Point>>, Vec<Point>), Error> {
        self.attempt(|| Ok(self.geometry(survey.id)?))
    }
}

/// From a row of [`COLUMNS`], before its records are counted.
fn survey(row: &rusqlite::Row<'_>, id: i64, source: Location) -> rusqlite::Result<Survey> {
    let file_name: Option<String> = row.get(6)?;
    let marking = |code| -> rusqlite::Result<_> {
        Ok(Classification { code, meaning: row.get(12)?, limits_release: row.get(13)? })
    };
    Ok(Survey {
        id,
        volume_id: row.get(3)?,
        volume: row.get(4)?,
        file: row.get(5)?,
        format: row.get(7)?,
        name: row.get::<_, Option<String>>(8)?.or_else(|| file_name.clone()),
        file_name,
        records: row.get(9)?,
        status: row.get(10)?,
        classification: row.get::<_, Option<String>>(11)?.map(marking).transpose()?,
        extent: extent(row, 14)?,
        matched: 0,
        sources: vec![source],
        runs: Vec::new(),
    })
}

fn extent(row: &rusqlite::Row<'_>, first: usize) -> rusqlite::Result<Extent> {
    let time = |at| row.get(at).map(|micros: Option<i64>| micros.and_then(Time::from_unix_micros));
    let four = |at: usize| -> rusqlite::Result<Option<[f64; 4]>> {
        let Some(value) = row.get(at)? else { return Ok(None) };
        Ok(Some([value, row.get(at + 1)?, row.get(at + 2)?, row.get(at + 3)?]))
    };
    let grid = |easting, northing| Grid { easting, northing };
    Ok(Extent {
        start: time(first)?,
        end: time(first + 1)?,
        bounds: four(first + 2)?.map(|[west, south, east, north]| Bounds { west, south, east, north }),
        grid: four(first + 6)?.map(|[west, south, east, north]| (grid(west, south), grid(east, north))),
    })
}
