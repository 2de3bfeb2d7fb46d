//! Which sources to read, and how, to get the data of the surveys that a search has found.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::search::SearchResult;
use crate::catalog::{Catalog, CatalogError, Cause, Result, SourceRow, SourceState, Stamp};
use crate::model::FilePath;
use crate::scan::{Overrides, Wanted};

/// One source, and what is wanted of it.
#[derive(Debug)]
pub struct SourceToRead {
    /// The source, of several copies an unchanged one, and then the reels that its wanted files run on to.
    pub reels: Vec<(PathBuf, SourceState)>,
    /// What it was read with.
    pub overrides: Overrides,
    pub files: Vec<Wanted>,
}

impl SearchResult<'_> {
    /// In the order of each source's first survey.
    pub fn sources(&self) -> Result<Vec<SourceToRead>, CatalogError> {
        self.catalog.attempt(|| {
            let (mut sources, mut places, mut files) = (Vec::new(), HashMap::new(), HashSet::new());
            for survey in &self.surveys {
                let place = *places.entry(survey.volume_id).or_insert(sources.len());
                if place == sources.len() {
                    sources.push(self.catalog.best_copy(survey.volume_id)?);
                }
                let numbers = survey.path.split('/').flat_map(str::parse);
                let file = numbers.fold(FilePath::default(), |path, number| path.join(number));
                sources[place].files.push(Wanted { file, survey: survey.number });
                if files.insert(survey.file_id) {
                    sources[place].reels.extend(self.catalog.further_reels(survey.file_id)?);
                }
            }
            Ok(sources)
        })
    }
}

impl Catalog {
    fn best_copy(&self, volume: i64) -> Result<SourceToRead> {
        let mut best: Option<(SourceState, SourceRow)> = None;
        for copy in self.sources_where("volume_id = ?", [volume])? {
            let state = copy.state();
            best = best.filter(|(known, _)| *known <= state).or(Some((state, copy)));
            if state == SourceState::Unchanged {
                break;
            }
        }
        let (state, SourceRow { location, settings, .. }) = best.ok_or(Cause::Replaced)?;
        let overrides = serde_json::from_str(&settings.overrides)?;
        Ok(SourceToRead { reels: vec![(location.path().into(), state)], overrides, files: Vec::new() })
    }

    fn further_reels(&self, file: i64) -> Result<Vec<(PathBuf, SourceState)>> {
        self.select("SELECT * FROM continuations WHERE file_id = ? ORDER BY number", [file], |row| {
            let location = self.folder.locate(row)?;
            let then = Stamp { size: row.get("size")?, modified_ns: row.get("modified_ns")? };
            // A reel that is a source too has a checksum, which tells changed content from a mere new time.
            let sources = self.sources_where("path = ?", [self.folder.columns(&location).0])?;
            let state = match location.stamp() {
                None => SourceState::Gone,
                Some(now) if now == then => SourceState::Unchanged,
                Some(_) => sources.iter().map(SourceRow::state).min().unwrap_or(SourceState::Changed),
            };
            Ok((location.path().into(), state))
        })
    }
}
