//! Keeps a catalog in step with an archive.
//!
//! A [`Recorder`] is the sink of one scan. It keeps what it is told in temporary files and takes no lock,
//! so any number run at once. The [`CatalogWriter`] then stores each [`Recording`] within one transaction,
//! which is why a source is in the catalog whole or not at all. Whatever a transaction depends on is
//! looked up within it, so several processes may write to one catalog.

mod combine;
mod preview;
mod recorder;
mod sample;
mod spool;
mod store;
mod updater;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use recorder::{Recorder, Recording};
pub use updater::Change;
use updater::SourceUpdater;

use super::database::Catalog;
use super::error::CatalogError;
use super::location::Location;
use super::source::{ReadSettings, SourceRow, in_a_set};
use crate::scan::Overrides;

/// A catalog that is open for writing, from any number of threads.
pub struct CatalogWriter {
    updater: Mutex<SourceUpdater>,
    /// The catalog's canonical path.
    file: PathBuf,
}

impl CatalogWriter {
    /// Opens a catalog, or creates it if there is no such file.
    pub fn open(path: &Path) -> Result<Self, CatalogError> {
        let catalog = Catalog::open_or_create(path)?;
        let file = catalog.attempt(|| Ok(path.canonicalize()?))?;
        Ok(Self { updater: Mutex::new(SourceUpdater::open(catalog)?), file })
    }

    /// Whether a path is this catalog, under any name, or its journal. It must never be scanned:
    /// closing a file drops the locks that the process has on it.
    pub fn is_own(&self, path: &Path) -> bool {
        let (name, own) = (path.file_name().unwrap_or_default(), self.file.file_name().unwrap_or_default());
        let suffix = name.as_encoded_bytes().strip_prefix(own.as_encoded_bytes());
        if matches!(suffix, Some(b"-journal" | b"-wal" | b"-shm")) {
            return is_same_file(&path.with_file_name(own), &self.file);
        }
        is_same_file(path, &self.file)
    }

    /// The sink for one scan of a source. It is made before the scan.
    pub fn recorder(&self, source: &Path, overrides: &Overrides) -> Recorder {
        Recorder::new(source, overrides, self.file.parent().unwrap_or(&self.file))
    }

    /// Stores sources in one transaction: all of them, or none.
    pub fn store(
        &self,
        recordings: impl IntoIterator<Item = Recording>,
    ) -> Result<Vec<Change>, CatalogError> {
        let updater = self.updater();
        updater
            .catalog
            .transact(|| recordings.into_iter().map(|recording| updater.store(recording)).collect())
    }

    /// Adds the sources of another catalog.
    pub fn combine(&self, other: &Catalog) -> Result<Vec<(Location, Change)>, CatalogError> {
        combine::combine(&self.updater(), other)
    }

    /// For each source, whether reading it with these overrides would tell nothing new.
    pub fn up_to_date(
        &self,
        sources: &[(PathBuf, Location)],
        overrides: &Overrides,
    ) -> Result<Vec<bool>, CatalogError> {
        let known = self.sources_where("origin IS NULL", [])?;
        let known: HashMap<_, _> = known.iter().map(|source| (&source.location, source)).collect();
        let is_up_to_date = |(path, location): &(PathBuf, Location)| {
            known.get(location).is_some_and(|known| {
                location.stamp().is_some_and(|now| known.has_stamp(now))
                    && known.settings == ReadSettings::new(path, overrides)
            })
        };
        Ok(sources.iter().map(is_up_to_date).collect())
    }

    /// The reels at hand that were read with these overrides and hold a section of a longer file.
    pub fn reels_of_sets(&self, overrides: &Overrides) -> Result<Vec<Location>, CatalogError> {
        let condition = format!("origin IS NULL AND overrides = ? AND {}", in_a_set());
        let reels = self.sources_where(&condition, [ReadSettings::json(overrides)])?.into_iter();
        Ok(reels.map(|reel| reel.location).filter(|reel| reel.stamp().is_some()).collect())
    }

    /// Drops the sources that have vanished. One that came with another catalog may be on another
    /// machine still, so it goes only if its place is under one of the `searched` paths.
    pub fn prune(&self, searched: &[PathBuf]) -> Result<Vec<Location>, CatalogError> {
        let searched: Vec<_> = searched.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let was_sought = |source: &SourceRow| {
            let is_under = |path: &Path| searched.iter().any(|folder| path.starts_with(folder));
            source.origin.is_none() || source.location.file().is_some_and(is_under)
        };
        let updater = self.updater();
        updater.catalog.transact(|| {
            let mut vanished = updater.catalog.sources_where("TRUE", [])?;
            vanished.retain(|source| was_sought(source) && source.location.has_vanished());
            vanished.iter().try_for_each(|source| updater.delete(source, None))?;
            Ok(vanished.into_iter().map(|source| source.location).collect())
        })
    }

    fn sources_where(
        &self,
        condition: &str,
        values: impl rusqlite::Params,
    ) -> Result<Vec<SourceRow>, CatalogError> {
        let catalog = &self.updater().catalog;
        catalog.attempt(|| catalog.sources_where(condition, values))
    }

    fn updater(&self) -> MutexGuard<'_, SourceUpdater> {
        self.updater.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Neither file is opened.
fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    identity(one).is_some_and(|found| Some(found) == identity(other))
}
