//! Which sources to read, and how, to get the data of the surveys that a search has found.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::search::FoundSurvey;
use crate::catalog::database::Catalog;
use crate::catalog::error::{CatalogError, Cause, Result};
use crate::catalog::location::{Location, Stamp};
use crate::catalog::source::{SourceRow, SourceState};
use crate::model::FilePath;
use crate::scan::{Overrides, Wanted};

/// One source, and what is wanted of it.
#[derive(Debug)]
pub struct SourceToRead {
    /// Of several copies, an unchanged one.
    pub source: Location,
    pub state: SourceState,
    /// What it was read with.
    pub overrides: Overrides,
    pub files: Vec<Wanted>,
    /// The reels that those run on to, which the scanner must be given too.
    pub further_reels: Vec<(PathBuf, SourceState)>,
}

impl Catalog {
    /// In the order of each source's first survey.
    pub fn holdings(&self, surveys: &[FoundSurvey]) -> Result<Vec<SourceToRead>, CatalogError> {
        self.attempt(|| {
            let (mut sources, mut places, mut files) = (Vec::new(), HashMap::new(), HashSet::new());
            for survey in surveys {
                let place = *places.entry(survey.volume_id).or_insert(sources.len());
                if place == sources.len() {
                    sources.push(self.best_copy(survey.volume_id)?);
                }
                let file = survey.member_path.clone().unwrap_or_else(|| FilePath::of_file(survey.file));
                sources[place].files.push(Wanted { file, survey: survey.number });
                if files.insert(survey.file_id) {
                    sources[place].further_reels.extend(self.further_reels(survey.file_id)?);
                }
            }
            Ok(sources)
        })
    }

    fn best_copy(&self, volume: i64) -> Result<SourceToRead> {
        let mut best: Option<(SourceState, SourceRow)> = None;
        for copy in self.sources_where("volume_id = ?", [volume])? {
            let state = copy.state();
            best = best.filter(|(known, _)| *known <= state).or(Some((state, copy)));
            if state == SourceState::Unchanged {
                break;
            }
        }
        let (state, SourceRow { location: source, settings, .. }) = best.ok_or(Cause::Replaced)?;
        let overrides = serde_json::from_str(&settings.overrides)?;
        Ok(SourceToRead { source, state, overrides, files: Vec::new(), further_reels: Vec::new() })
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
