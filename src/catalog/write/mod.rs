//! Keeps a catalog in step with an archive.
//!
//! A [`Recorder`] is the sink of one scan. It keeps what it is told in temporary files and takes no lock,
//! so any number run at once. The [`CatalogWriter`] then stores what each holds within one transaction,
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

use recorder::Recorder;
pub use updater::Action;
use updater::SourceUpdater;

use super::{Catalog, CatalogError, Location, ReadSettings, SourceRow, in_a_set};
use crate::scan::{Overrides, Summary};

type Result<T> = std::result::Result<T, CatalogError>;

/// A source as it was named, and where it is.
pub type NamedSource = (PathBuf, Location);

/// A catalog that is open for writing, from any number of threads.
pub struct CatalogWriter {
    updater: Mutex<SourceUpdater>,
    /// The catalog's canonical path.
    file: PathBuf,
}

impl CatalogWriter {
    /// Opens a catalog, or creates it if there is no such file.
    pub fn open(path: &Path) -> Result<Self> {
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

    /// Stores scanned sources in one transaction: all of them, or none.
    pub fn store(&self, scans: impl IntoIterator<Item = (Recorder, Summary)>) -> Result<Vec<Action>> {
        let updater = self.updater();
        let store = |(recorder, summary)| updater.store(recorder, &summary);
        updater.catalog.transact(|| scans.into_iter().map(store).collect())
    }

    /// Adds the sources of another catalog.
    pub fn combine(&self, other: &Catalog) -> Result<Vec<(Location, Action)>> {
        combine::combine(&self.updater(), other)
    }

    /// Those of `sources` of which a reading with these overrides may tell something new.
    pub fn out_of_date(&self, sources: &[NamedSource], overrides: &Overrides) -> Result<Vec<NamedSource>> {
        let (known, overrides) = (self.sources_where("origin IS NULL", [])?, ReadSettings::json(overrides));
        let known: HashMap<_, _> = known.iter().map(|source| (&source.location, source)).collect();
        let is_up_to_date = |(path, location): &NamedSource| {
            known.get(location).is_some_and(|known| {
                location.stamp().is_some_and(|now| known.has_stamp(now))
                    && known.settings == ReadSettings::new(path, overrides.clone())
            })
        };
        Ok(sources.iter().filter(|source| !is_up_to_date(source)).cloned().collect())
    }

    /// The reels at hand that were read with these overrides and hold a section of a longer file.
    pub fn reels_of_sets(&self, overrides: &Overrides) -> Result<Vec<Location>> {
        let condition = format!("origin IS NULL AND overrides = ? AND {}", in_a_set());
        let reels = self.sources_where(&condition, [ReadSettings::json(overrides)])?.into_iter();
        Ok(reels.map(|reel| reel.location).filter(|reel| reel.stamp().is_some()).collect())
    }

    /// Drops the sources that have vanished. One that came with another catalog may be on another
    /// machine still, so it goes only if its place is under one of the `searched` paths.
    pub fn prune(&self, searched: &[PathBuf]) -> Result<Vec<Location>> {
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

    fn sources_where(&self, condition: &str, values: impl rusqlite::Params) -> Result<Vec<SourceRow>> {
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
