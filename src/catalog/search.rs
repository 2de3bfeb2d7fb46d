//! Finds the surveys and the records that pass a filter.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use super::database::Catalog;
use super::error::{Cause, Error};
use super::geometry::Point;
use super::location::Location;
use super::packing::Row;
use super::runs::{self, Run};
use super::source::Source;
use crate::filter::Filter;
use crate::format::Classification;
use crate::geo::{Bounds, Grid};
use crate::scan::{Extent, FileStatus};
use crate::time::Time;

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
    /// Every copy of its volume, the handiest first. There is at least one.
    pub(super) sources: Rc<[Source]>,
    runs: Vec<Run>,
}

impl Survey {
    pub fn source(&self) -> &Location {
        &self.sources[0].location
    }

    /// The other sources with the same content.
    pub fn copies(&self) -> impl Iterator<Item = &Location> {
        self.sources[1..].iter().map(|source| &source.location)
    }
}

const SELECT: &str = "
    SELECT start_us, end_us, west, south, east, north, min_easting, min_northing, max_easting, max_northing,
           file_id, volume_id, volumes.name, file, files.name, surveys.format, surveys.name, surveys.records,
           surveys.status, classification, classification_meaning, limits_release
    FROM surveys CROSS JOIN files ON files.id = file_id CROSS JOIN volumes ON volumes.id = volume_id";

impl Catalog {
    /// The surveys that pass, in time order, with the undated last.
    pub fn search(&self, filter: &Filter) -> Result<Vec<Survey>, Error> {
        let mut surveys = self.attempt(|| {
            let _unchanging = self.snapshot()?;
            let mut search = Search { catalog: self, filter, sources: HashMap::new(), found: Vec::new() };
            let mut runs = runs::within(&self.db, filter)?;
            if filter.asks_time_or_place() {
                let mut files: Vec<i64> = runs.keys().copied().collect();
                files.sort_unstable();
                let mut select = self.db.prepare(&format!("{SELECT} WHERE file_id = ?"))?;
                files.into_iter().try_for_each(|file| search.consider(select.query([file])?, &mut runs))?;
            } else {
                search.consider(self.db.prepare(SELECT)?.query([])?, &mut runs)?;
            }
            Ok(search.found)
        })?;
        let time = |survey: &Survey| (survey.extent.start.is_none(), survey.extent.start);
        surveys.sort_by(|a, b| {
            time(a).cmp(&time(b)).then_with(|| (a.source(), a.file, a.id).cmp(&(b.source(), b.file, b.id)))
        });
        Ok(surveys)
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
            |run: &Run| run.with_rows(&self.db, filter, |rows| rows.map(&mut visit).collect());
        survey.runs.iter().try_for_each(|run| self.attempt(|| visit_run(run))?)
    }

    /// A survey's simplified track, and its stations.
    pub fn shape(&self, survey: &Survey) -> Result<(Vec<Vec<Point>>, Vec<Point>), Error> {
        self.attempt(|| Ok(self.geometry(survey.id)?))
    }
}

struct Search<'a> {
    catalog: &'a Catalog,
    filter: &'a Filter,
    /// By volume.
    sources: HashMap<i64, Rc<[Source]>>,
    found: Vec<Survey>,
}

impl Search<'_> {
    fn consider(
        &mut self,
        mut rows: rusqlite::Rows<'_>,
        runs: &mut HashMap<i64, Vec<Run>>,
    ) -> Result<(), Cause> {
        let Self { catalog, filter, .. } = *self;
        while let Some(row) = rows.next()? {
            let mut survey = survey(row, self.sources(row.get(11)?)?)?;
            let is_wanted = !survey.sources.is_empty()
                && filter.admits_format(&survey.format)
                && filter.admits_state(survey.status == FileStatus::Intact.name())
                && (!filter.asks_name() || self.is_named(&survey)?);
            if !is_wanted {
                continue;
            }
            survey.runs = runs.remove(&survey.id).unwrap_or_default();
            survey.matched =
                survey.runs.iter().map(|run| run.count(&catalog.db, filter)).sum::<Result<_, _>>()?;
            if survey.matched > 0 || !filter.asks_time_or_place() {
                self.found.push(survey);
            }
        }
        Ok(())
    }

    fn sources(&mut self, volume: i64) -> rusqlite::Result<Rc<[Source]>> {
        let vacancy = match self.sources.entry(volume) {
            Entry::Occupied(known) => return Ok(known.get().clone()),
            Entry::Vacant(vacancy) => vacancy,
        };
        let mut sources = self.catalog.sources_where("volume_id = ?", [volume])?;
        if sources.len() > 1 {
            sources.sort_by_cached_key(|source| (source.location.stamp().is_none(), source.location.clone()));
        }
        Ok(vacancy.insert(sources.into()).clone())
    }

    fn is_named(&self, survey: &Survey) -> rusqlite::Result<bool> {
        let mut select = self.catalog.db.prepare_cached("SELECT value FROM attributes WHERE file_id = ?")?;
        let facts: Vec<String> =
            select.query_map([survey.id], |row| row.get(0))?.collect::<Result<_, _>>()?;
        let mut names = [&survey.name, &survey.file_name, &survey.volume].into_iter().flatten().chain(&facts);
        Ok(names.any(|name| self.filter.is_named(name))
            || survey.sources.iter().any(|source| self.filter.is_named(&source.location.file_name())))
    }
}

/// From a row of [`SELECT`], before its records are counted.
fn survey(row: &rusqlite::Row<'_>, sources: Rc<[Source]>) -> rusqlite::Result<Survey> {
    let file_name: Option<String> = row.get(14)?;
    let (code, meaning, limits_release) = (row.get(19)?, row.get(20)?, row.get(21)?);
    Ok(Survey {
        volume: row.get(12)?,
        file: row.get(13)?,
        format: row.get(15)?,
        name: row.get::<_, Option<String>>(16)?.or_else(|| file_name.clone()),
        file_name,
        extent: extent(row)?,
        records: row.get(17)?,
        matched: 0,
        status: row.get(18)?,
        classification: Option::zip(code, meaning).map(|(code, meaning)| Classification {
            code,
            meaning,
            limits_release,
        }),
        id: row.get(10)?,
        sources,
        runs: Vec::new(),
    })
}

fn extent(row: &rusqlite::Row<'_>) -> rusqlite::Result<Extent> {
    let time = |at| row.get(at).map(|micros: Option<i64>| micros.and_then(Time::from_unix_micros));
    let pair = |at: usize| -> rusqlite::Result<_> { Ok(Option::zip(row.get(at)?, row.get(at + 1)?)) };
    let grid = |at| pair(at).map(|pair| pair.map(|(easting, northing)| Grid { easting, northing }));
    Ok(Extent {
        start: time(0)?,
        end: time(1)?,
        bounds: pair(2)?.zip(pair(4)?).map(|((west, south), (east, north))| Bounds {
            west,
            south,
            east,
            north,
        }),
        grid: grid(6)?.zip(grid(8)?),
    })
}
