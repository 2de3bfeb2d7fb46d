//! Decides which sources and volumes a new source replaces, joins or puts out of date.

use std::cell::RefCell;
use std::collections::HashSet;

use rusqlite::{Row, params};

use super::recorder::Recorder;
use super::store;
use crate::catalog::schema::tables::{delete_owned, insert};
use crate::catalog::{
    Catalog, CatalogError, Location, ReadSettings, Result, SourceRow, Stamp, StoredPath, in_a_set,
};
use crate::scan::Summary;

/// How many cataloged copies of a new source are checked for one that has vanished, and so has moved.
const COPIES_SOUGHT: u32 = 16;

/// What became of a source that was to be indexed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Action {
    Added,
    /// It takes the place of what was read from the same path before.
    Updated,
    /// Its content was cataloged at a path where it no longer is.
    Moved,
    /// Its content is cataloged at another path too.
    Duplicate,
    Unchanged,
    Pruned,
    Failed,
}

/// Inserts and deletes sources, with their volumes.
pub struct SourceUpdater {
    pub catalog: Catalog,
    /// The volumes that this process has read.
    fresh: RefCell<HashSet<i64>>,
}

impl SourceUpdater {
    /// Makes the two stored forms of each path agree again, if the catalog has moved.
    pub fn open(catalog: Catalog) -> Result<Self, CatalogError> {
        let Catalog { db, folder, .. } = &catalog;
        for table in ["sources", "continuations", "first_checksums"] {
            let query = format!("SELECT path, absolute_path FROM {table} WHERE absolute_path NOTNULL");
            let paths = |row: &Row<'_>| Ok((row.try_into()?, folder.locate(row)?));
            let mut moves: Vec<(_, Location)> = catalog.attempt(|| catalog.select(&query, [], paths))?;
            moves.retain(|(stored, now)| *stored != folder.columns(now) && now.stamp().is_some());
            let sql = format!(
                "UPDATE {table} SET (path, absolute_path) = (?, ?) WHERE (path, absolute_path) = (?, ?)"
            );
            let update = |((path, absolute), now): &((StoredPath, Option<StoredPath>), Location)| {
                let (new_path, new_absolute) = folder.columns(now);
                db.prepare_cached(&sql)?.execute((new_path, new_absolute, path, absolute)).map(drop)
            };
            if !moves.is_empty() {
                catalog.transact(|| Ok(moves.iter().try_for_each(update)?))?;
            }
        }
        Ok(Self { catalog, fresh: RefCell::default() })
    }

    pub fn store(&self, recorder: Recorder, summary: &Summary) -> Result<Action> {
        let sha256 = summary.sha256.clone().expect("a scan takes the checksum that its sink wants");
        let mut new = SourceRow { sha256, ..recorder.source.clone() };
        if new.location.file().is_none() {
            new.stamp.size = summary.size;
        }
        let twin = self.twin(&new)?.map(|twin| twin.volume);
        let fresh_twin = twin.filter(|twin| self.fresh.borrow().contains(twin));
        let (action, volume) = self.enter(&new, twin, || {
            if let Some(volume) = fresh_twin {
                return Ok(volume);
            }
            // The newer reading replaces the older for every copy.
            twin.map(|volume| self.erase(volume, &new.settings)).transpose()?;
            store::volume(&self.catalog, twin, recorder, summary)
        })?;
        if self.fresh.borrow_mut().insert(volume) {
            self.outdate_set_of(volume, &new.settings)?;
        }
        Ok(action)
    }

    /// A source with the same content that was read alike, by whatever version.
    pub fn twin(&self, SourceRow { sha256, settings, .. }: &SourceRow) -> Result<Option<SourceRow>> {
        let condition = "sha256 = ? AND overrides = ? AND prj IS ? LIMIT 1";
        Ok(self.catalog.sources_where(condition, params![sha256, settings.overrides, settings.prj])?.pop())
    }

    /// Deletes what a source supersedes, though not the volume `spared`, and inserts it with the volume
    /// that `store_volume` then gives. Its checksum is noted, if it is the first at its path.
    pub fn enter(
        &self,
        new: &SourceRow,
        spared: Option<i64>,
        store_volume: impl FnOnce() -> Result<i64>,
    ) -> Result<(Action, i64)> {
        let (action, superseded) = self.superseded(new)?;
        superseded.iter().try_for_each(|source| self.delete(source, spared))?;
        let SourceRow { location, stamp: Stamp { size, modified_ns }, sha256, origin, .. } = new;
        let (db, volume_id) = (&self.catalog.db, store_volume()?);
        let (path, absolute_path) = self.catalog.folder.columns(location);
        insert!(db, "sources", { volume_id, path, absolute_path, size, modified_ns, sha256, origin })?;
        let first = "INSERT INTO first_checksums (path, absolute_path, origin, sha256) SELECT ?1, ?2, ?3, ?4
            WHERE ?2 NOTNULL AND NOT EXISTS (SELECT 1 FROM first_checksums WHERE path = ?1 AND origin IS ?3)";
        db.prepare_cached(first)?.execute((path, absolute_path, origin, sha256))?;
        Ok((action, volume_id))
    }

    fn superseded(&self, new: &SourceRow) -> Result<(Action, Vec<SourceRow>)> {
        let SourceRow { location, sha256, origin, .. } = new;
        // One path may be different files on different machines, and a drive holds reel after reel.
        let is_same = |source: &SourceRow| {
            source.sha256 == *sha256 || source.origin == *origin && location.file().is_some()
        };
        let catalog = &self.catalog;
        let mut at_path = catalog.sources_where("path = ?", [catalog.folder.columns(location).0])?;
        at_path.retain(is_same);
        if !at_path.is_empty() {
            return Ok((Action::Updated, at_path));
        }
        let copies =
            catalog.sources_where("sha256 = ? ORDER BY sources.id LIMIT ?", (sha256, COPIES_SOUGHT))?;
        let is_here = origin.is_none() && location.file().is_some();
        let has_moved = |copy: &&SourceRow| is_here && copy.origin.is_none() && copy.location.has_vanished();
        Ok(match copies.iter().find(has_moved) {
            Some(before) => (Action::Moved, vec![before.clone()]),
            None if copies.is_empty() => (Action::Added, Vec::new()),
            None => (Action::Duplicate, Vec::new()),
        })
    }

    /// Deletes a source, and its volume with its last source.
    pub fn delete(&self, source: &SourceRow, spared: Option<i64>) -> Result<()> {
        let db = &self.catalog.db;
        let mut copies = db.prepare_cached("SELECT 1 FROM sources WHERE volume_id = ? AND id <> ?")?;
        if spared != Some(source.volume) && !copies.exists([source.volume, source.id])? {
            self.erase(source.volume, &source.settings)?;
        }
        Ok(db.prepare_cached("DELETE FROM sources WHERE id = ?")?.execute([source.id]).map(drop)?)
    }

    fn erase(&self, volume: i64, settings: &ReadSettings) -> Result<()> {
        self.outdate_set_of(volume, settings)?;
        Ok(delete_owned(&self.catalog.db, "id", volume)?)
    }

    /// When a reel of a set comes or goes, the stored time of the other reels of sets is cleared, which
    /// makes `index` read them again.
    fn outdate_set_of(&self, volume: i64, settings: &ReadSettings) -> Result<()> {
        if !self.catalog.is_in_a_set(volume)? {
            return Ok(());
        }
        let condition =
            format!("origin IS NULL AND modified_ns IS NOT NULL AND overrides = ? AND {}", in_a_set());
        for reel in self.catalog.sources_where(&condition, [&settings.overrides])? {
            if !self.fresh.borrow().contains(&reel.volume) {
                self.catalog.db.execute("UPDATE sources SET modified_ns = NULL WHERE id = ?", [reel.id])?;
            }
        }
        Ok(())
    }
}
