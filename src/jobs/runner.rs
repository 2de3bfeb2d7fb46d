//! What all jobs share: the walk over their sources, and what happens when one fails.

use std::cell::Cell;
use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;

use super::parallel;
use crate::scan::{self, Overrides, Progress, Scanner, Summary};

/// Is told how a job is going, on the thread that runs the job.
pub trait Observer {
    /// `sources` are about to be read. The result is told of their bytes, and dropped at their end.
    fn reading(&self, sources: &[PathBuf]) -> Progress;

    /// One source could not be done. The job goes on with the others.
    fn failed(&self, error: anyhow::Error);

    fn warn(&self, message: String);
}

/// Options that make no sense, together or for these sources.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UsageError(pub String);

/// Fails with a [`UsageError`] unless `condition` holds.
pub fn require(condition: bool, message: &str) -> Result<(), UsageError> {
    condition.then_some(()).ok_or_else(|| UsageError(message.into()))
}

/// The options that all jobs take, and the state of one run.
pub struct Runner<'a> {
    pub observer: &'a dyn Observer,
    pub overrides: Overrides,
    /// Overwrite what is in the way.
    pub force: bool,
    /// How many sources to read at once, if the user has said.
    pub threads: Option<NonZeroUsize>,
    /// Some source could not be done.
    pub failed: Cell<bool>,
}

impl Runner<'_> {
    pub(super) fn threads(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    /// The result for one source. Its failure goes to the observer.
    pub(super) fn attempt<T>(&self, result: Result<T, impl Into<anyhow::Error>>) -> Option<T> {
        self.failed.update(|failed| failed || result.is_err());
        result.map_err(|error| self.observer.failed(error.into())).ok()
    }

    /// The sources that `paths` stand for, apart from folders that cannot be looked into.
    pub fn sources(&self, paths: &[PathBuf]) -> Vec<PathBuf> {
        scan::sources(paths).into_iter().filter_map(|found| self.attempt(found)).collect()
    }

    /// A scanner for `sources`, which seeks a file's further reels among them.
    pub fn scanner(&self, sources: &[PathBuf]) -> Scanner {
        Scanner::new(self.overrides.clone(), sources).with_progress(self.observer.reading(sources))
    }

    /// Works on one source after another. Output that cannot be written ends the walk.
    pub(super) fn in_turn<T>(&self, sources: &[T], mut work: impl FnMut(&T) -> Result<()>) -> Result<()> {
        let is_output = |error: &anyhow::Error| {
            error.is::<io::Error>() || matches!(error.downcast_ref(), Some(scan::Error::Output(_)))
        };
        for source in sources {
            match work(source) {
                Err(error) if is_output(&error) => return Err(error),
                result => _ = self.attempt(result),
            }
        }
        Ok(())
    }

    /// Works on several sources at once, and gives the results to `done` in order, until that fails.
    pub fn in_parallel<T: Sync, R: Send>(
        &self,
        sources: &[T],
        work: impl Fn(&T) -> Result<R, scan::Error> + Sync,
        mut done: impl FnMut(&T, R) -> Result<()>,
    ) -> Result<()> {
        parallel::in_order(self.threads(), sources, work, |source, result| {
            self.attempt(result).map_or(Ok(()), |result| done(source, result))
        })
    }
}

/// Whether any file or member of a source is in a survey format.
pub fn is_recognised(summary: &Summary) -> bool {
    summary.tree().any(|file| file.format().is_some())
}
