//! Finds the surveys and the records that pass a filter.

use std::io;

use super::runs::{self, CandidateRun, Rows};
use crate::catalog::schema::geometry::{self, Coordinates};
use crate::catalog::schema::packing::RecordRow;
use crate::catalog::{Catalog, CatalogError, Location, Result};
use crate::filter::Filter;
use crate::geo::{Bounds, Grid};
use crate::model::{Classification, Extent, FileStatus, Time};

/// The surveys that pass a filter. Their records are read on demand, as memory may not hold them.
pub struct SearchResult<'a> {
    pub(super) catalog: &'a Catalog,
    filter: &'a Filter,
    /// In time order, with the undated last.
    pub surveys: Vec<FoundSurvey>,
}

/// A survey that passes a filter.
#[derive(Debug)]
pub struct FoundSurvey {
    /// The volume identifier.
    pub volume: Option<String>,
    /// The first of `sources`, as it is shown.
    pub source: String,
    pub file: u32,
    pub file_name: Option<String>,
    /// Of the file or member that holds its records, such as `2/1`.
    pub path: String,
    /// The name of that member.
    pub member: Option<String>,
    /// Its place in that file or member, from 1. None for a survey from schema 1, which is its whole file.
    pub number: Option<u32>,
    pub format: String,
    /// The cruise or line, or else the member's or the file's name.
    pub name: Option<String>,
    pub extent: Extent,
    pub records: u64,
    /// How many of its records pass.
    pub matched: u64,
    pub status: String,
    pub classification: Option<Classification>,
    pub(super) id: i64,
    pub(super) file_id: i64,
    pub(super) volume_id: i64,
    /// Every copy of its volume, those that exist here first. There is at least one.
    pub sources: Vec<Location>,
    runs: Vec<CandidateRun>,
}

/// A survey's simplified track, and its stations.
type TrackAndStations = (Vec<Vec<Coordinates>>, Vec<Coordinates>);

const COLUMNS: &str = "
    sources.path, absolute_path, survey_id, files.volume_id, volumes.name, file, files.name, surveys.format,
    surveys.name, surveys.records, surveys.status, classification, classification_meaning, limits_release,
    start_us, end_us, west, south, east, north, min_easting, min_northing, max_easting, max_northing,
    file_id, ifnull(member_path, file || ''), member_name, survey_number";

impl Catalog {
    pub fn search<'a>(&'a self, filter: &'a Filter) -> Result<SearchResult<'a>, CatalogError> {
        let mut surveys = self.attempt(|| {
            let _unchanging = self.snapshot()?;
            let mut runs = runs::within(&self.db, filter)?;
            let reached = filter.asks_time_or_place().then(|| runs.keys().copied().collect());
            let (mut surveys, mut passing) = (self.surveys(reached)?, Vec::new());
            for survey in &mut surveys {
                let is_admitted = filter
                    .admits_survey(&survey.format, survey.status == FileStatus::Intact.name())
                    && (filter.name.is_none() || self.is_named(survey, filter)?);
                survey.runs = runs.remove(&survey.id).filter(|_| is_admitted).unwrap_or_default();
                survey.matched =
                    survey.runs.iter().map(|run| run.count(&self.db, filter)).sum::<Result<_>>()?;
                passing.push(is_admitted && (survey.matched > 0 || !filter.asks_time_or_place()));
            }
            // In place, as a second list of thousands of surveys costs a tenth of the query's time.
            let mut passing = passing.into_iter();
            surveys.retain(|_| passing.next() == Some(true));
            Ok(surveys)
        })?;
        let start = |survey: &FoundSurvey| survey.extent.start.map_or(i64::MAX, Time::unix_micros);
        surveys.sort_by_cached_key(start);
        // A volume's surveys have their ids in tape order.
        for alike in surveys.chunk_by_mut(|one, other| start(one) == start(other)) {
            alike.sort_by(|a, b| (&a.sources[0], a.id).cmp(&(&b.sources[0], b.id)));
        }
        Ok(SearchResult { catalog: self, filter, surveys })
    }

    /// Those with these ids, or all. One statement reads them, since thousands may be wanted.
    fn surveys(&self, ids: Option<Vec<i64>>) -> Result<Vec<FoundSurvey>> {
        let mut select = self.db.prepare(&format!(
            "SELECT {COLUMNS} FROM {} CROSS JOIN files ON files.id = file_id
             CROSS JOIN volumes ON volumes.id = files.volume_id CROSS JOIN sources ON sources.volume_id = volumes.id",
            if ids.is_some() { "json_each(?) CROSS JOIN surveys ON survey_id = value" } else { "surveys" }
        ))?;
        let ids = ids.map(|ids| serde_json::to_string(&ids)).transpose()?;
        let mut rows = select.query(rusqlite::params_from_iter(ids))?;
        let mut surveys: Vec<FoundSurvey> = Vec::new();
        while let Some(row) = rows.next()? {
            let (source, id) = (self.folder.locate(row)?, row.get(2)?);
            match surveys.last_mut() {
                Some(survey) if survey.id == id => survey.sources.push(source),
                _ => surveys.push(survey(row, id, source)?),
            }
        }
        for survey in &mut surveys {
            survey.sources.sort_by_cached_key(|source| (source.stamp().is_none(), source.clone()));
            survey.source = survey.sources[0].to_string();
        }
        Ok(surveys)
    }

    fn is_named(&self, survey: &FoundSurvey, filter: &Filter) -> Result<bool> {
        let mut others = self.column("SELECT value FROM attributes WHERE survey_id = ?", [survey.id])?;
        others.extend(survey.sources.iter().map(Location::file_name));
        let names = [&survey.name, &survey.member, &survey.file_name, &survey.volume];
        Ok(filter.admits_names(names.into_iter().flatten().chain(&others)))
    }

    pub(super) fn geometry(&self, survey: i64) -> Result<TrackAndStations> {
        let query = |table| format!("SELECT geom FROM {table} WHERE survey_id = ? AND geom NOTNULL");
        let blobs = |table| self.column::<Vec<u8>>(&query(table), [survey]);
        let lines = blobs("surveys")?.iter().filter_map(|blob| geometry::lines(blob)).flatten().collect();
        Ok((lines, blobs("stations")?.iter().filter_map(|blob| geometry::point(blob)).collect()))
    }
}

impl SearchResult<'_> {
    /// Gives `visit` the records that pass, with their survey, in tape order. The catalog is
    /// not locked while `visit` runs, so a reader who pauses keeps no writer waiting.
    pub fn records(
        &self,
        mut visit: impl FnMut(&FoundSurvey, RecordRow) -> io::Result<()>,
    ) -> anyhow::Result<()> {
        let Self { catalog, filter, surveys } = self;
        for (survey, run) in surveys.iter().flat_map(|it| it.runs.iter().map(move |run| (it, run))) {
            let visit_all = |mut rows: Rows| (&mut rows).try_for_each(|row| visit(survey, row));
            catalog.attempt(|| run.read(&catalog.db, filter, visit_all))??;
        }
        Ok(())
    }

    /// If nothing matched, all the surveys that there are, so that the user can be told what to ask for.
    pub fn unmatched(&self) -> Result<Option<Vec<FoundSurvey>>, CatalogError> {
        self.surveys.is_empty().then(|| Ok(self.catalog.search(&Filter::default())?.surveys)).transpose()
    }

    pub fn shape(&self, survey: &FoundSurvey) -> Result<TrackAndStations, CatalogError> {
        self.catalog.attempt(|| self.catalog.geometry(survey.id))
    }
}

/// From a row of [`COLUMNS`], before its records are counted.
fn survey(row: &rusqlite::Row<'_>, id: i64, source: Location) -> rusqlite::Result<FoundSurvey> {
    let (file_name, member): (Option<String>, Option<String>) = (row.get(6)?, row.get(26)?);
    let marking = |code| -> rusqlite::Result<_> {
        Ok(Classification { code, meaning: row.get(12)?, limits_release: row.get(13)? })
    };
    Ok(FoundSurvey {
        id,
        volume_id: row.get(3)?,
        volume: row.get(4)?,
        source: String::new(),
        file: row.get(5)?,
        path: row.get(25)?,
        format: row.get(7)?,
        name: row.get::<_, Option<String>>(8)?.or_else(|| member.clone().or(file_name.clone())),
        member,
        number: row.get(27)?,
        file_id: row.get(24)?,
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
