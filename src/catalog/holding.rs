//! Which sources to read, and how, to get the data of the surveys that a search has found.

use std::collections::HashMap;
use std::path::PathBuf;

use super::database::Catalog;
use super::error::{Cause, Error};
use super::location::{Location, Stamp};
use super::search::Survey;
use super::source::{Source, State};
use crate::scan::Overrides;

/// The wanted files of one source.
#[derive(Debug)]
pub struct Holding {
    /// Of several copies, an unchanged one.
    pub source: Location,
    pub state: State,
    /// What it was read with.
    pub overrides: Overrides,
    /// Their numbers.
    pub files: Vec<crate::scan::Wanted>,
    /// The reels that they run on to, which the scanner must be given too.
    pub further_reels: Vec<(PathBuf, State)>,
}

impl Catalog {
    /// In the order of each source's first survey.
    pub fn holdings(&self, surveys: &[Survey]) -> Result<Vec<Holding>, Error> {
        self.attempt(|| {
            let (mut holdings, mut places) = (Vec::new(), HashMap::new());
            for survey in surveys {
                let place = *places.entry(survey.volume_id).or_insert(holdings.len());
                if place == holdings.len() {
                    holdings.push(holding(self.sources_where("volume_id = ?", [survey.volume_id])?)?);
                }
                holdings[place].files.push(crate::scan::Wanted::file(survey.file));
                holdings[place].further_reels.extend(self.further_reels(survey)?);
            }
            Ok(holdings)
        })
    }

    fn further_reels(&self, survey: &Survey) -> rusqlite::Result<Vec<(PathBuf, State)>> {
        let mut select =
            self.db.prepare_cached("SELECT * FROM continuations WHERE file_id = ? ORDER BY number")?;
        let reel = |row: &rusqlite::Row<'_>| {
            let location = self.location(row)?;
            let then = Stamp { size: row.get("size")?, modified_ns: row.get("modified_ns")? };
            // A reel that is a source too has a checksum, which tells a change from a new time.
            let sources = self.sources_where("path = ?", [self.folder.columns(&location).0])?;
            let state = match location.stamp() {
                None => State::Gone,
                Some(now) if now == then => State::Unchanged,
                Some(_) => sources.iter().map(Source::state).min().unwrap_or(State::Changed),
            };
            Ok((location.path().into(), state))
        };
        select.query_map([survey.id], reel)?.collect()
    }
}

fn holding(copies: Vec<Source>) -> Result<Holding, Cause> {
    let mut best: Option<(State, Source)> = None;
    for copy in copies {
        let state = copy.state();
        best = best.filter(|(known, _)| *known <= state).or(Some((state, copy)));
        if state == State::Unchanged {
            break;
        }
    }
    let (state, source) = best.ok_or(Cause::Replaced)?;
    let overrides = serde_json::from_str(&source.method.overrides)?;
    Ok(Holding { source: source.location, state, overrides, files: Vec::new(), further_reels: Vec::new() })
}
