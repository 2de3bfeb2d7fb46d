//! Keeps a catalog in step with an archive.
//!
//! The lock is held for one transaction at a time, and whatever a transaction depends on is looked
//! up within it, so several processes may write to one catalog.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::combine;
use super::database::Catalog;
use super::error::Error;
use super::ledger::{Change, Ledger};
use super::location::{Folder, Location};
use super::recorder::{Recorder, Recording};
use super::source::{Method, Source, in_a_set};
use super::spool::Spool;
use crate::scan::Overrides;

/// A catalog that is open for writing, from any number of threads.
pub struct Writer {
    ledger: Mutex<Ledger>,
    folder: Folder,
    /// With no link in it.
    file: PathBuf,
}

impl Writer {
    /// Opens a catalog, or creates it if there is no such file.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let catalog = Catalog::open_or_create(path)?;
        let (folder, file) = (catalog.folder.clone(), catalog.attempt(|| Ok(path.canonicalize()?))?);
        Ok(Self { ledger: Mutex::new(Ledger::open(catalog)?), folder, file })
    }

    /// Whether a path is this catalog, under any name, or its journal. It must never be scanned: to
    /// close it would be to drop the lock.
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
        Recorder::new(source, overrides, Spool::in_folder(self.folder.path()))
    }

    /// Stores sources in one transaction: all of them, or none.
    pub fn store(&self, recordings: impl IntoIterator<Item = Recording>) -> Result<Vec<Change>, Error> {
        let ledger = self.ledger();
        ledger.catalog.transact(|| recordings.into_iter().map(|recording| ledger.store(recording)).collect())
    }

    /// Adds the sources of another catalog.
    pub fn combine(&self, other: &Catalog) -> Result<Vec<(Location, Change)>, Error> {
        combine::combine(&self.ledger(), other)
    }

    /// For each source, whether reading it with these overrides would tell nothing new.
    pub fn up_to_date(
        &self,
        sources: &[(PathBuf, Location)],
        overrides: &Overrides,
    ) -> Result<Vec<bool>, Error> {
        let known = self.sources_where("origin IS NULL", [])?;
        let known: HashMap<_, _> = known.iter().map(|source| (&source.location, source)).collect();
        let is_up_to_date = |(path, location): &(PathBuf, Location)| {
            known.get(location).is_some_and(|known| {
                location.stamp().is_some_and(|now| known.has_stamp(now))
                    && known.method == Method::new(path, overrides)
            })
        };
        Ok(sources.iter().map(is_up_to_date).collect())
    }

    /// The reels at hand that were read with these overrides and hold a section of a longer file.
    pub fn reels_of_sets(&self, overrides: &Overrides) -> Result<Vec<Location>, Error> {
        let condition = format!("origin IS NULL AND overrides = ? AND {}", in_a_set());
        let reels = self.sources_where(&condition, [Method::json(overrides)])?.into_iter();
        Ok(reels.map(|reel| reel.location).filter(|reel| reel.stamp().is_some()).collect())
    }

    /// Drops the sources that have vanished. One that came with another catalog may be on another
    /// machine still, so it goes only if its place is under one of the `searched` paths.
    pub fn prune(&self, searched: &[PathBuf]) -> Result<Vec<Location>, Error> {
        let searched: Vec<_> = searched.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let was_sought = |source: &Source| {
            let is_under = |path: &Path| searched.iter().any(|folder| path.starts_with(folder));
            source.origin.is_none() || source.location.file().is_some_and(is_under)
        };
        let ledger = self.ledger();
        ledger.catalog.transact(|| {
            let mut vanished = ledger.catalog.sources_where("TRUE", [])?;
            vanished.retain(|source| was_sought(source) && source.location.has_vanished());
            vanished.iter().try_for_each(|source| ledger.strike_out(source, None))?;
            Ok(vanished.into_iter().map(|source| source.location).collect())
        })
    }

    fn sources_where(&self, condition: &str, values: impl rusqlite::Params) -> Result<Vec<Source>, Error> {
        let catalog = &self.ledger().catalog;
        catalog.attempt(|| Ok(catalog.sources_where(condition, values)?))
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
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
