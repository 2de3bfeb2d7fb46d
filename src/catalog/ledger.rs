//! Which sources and volumes a new source replaces, joins or puts out of date.

use std::cell::RefCell;
use std::collections::HashSet;
use std::io;

use rusqlite::params;

use super::database::Catalog;
use super::error::{Cause, Error};
use super::location::{Location, Stamp, StoredPath};
use super::recorder::Recording;
use super::source::{Method, Source, in_a_set};
use super::store;
use super::tables::{delete_volume, insert};

/// So many older copies of a new source are looked for, to tell a move from one more copy.
const COPIES_SOUGHT: u32 = 16;

/// What storing a source did to the catalog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Added,
    /// It takes the place of what was read from the same path before.
    Updated,
    /// Its content was cataloged at a path where it no longer is.
    Moved,
    /// Its content is cataloged at another path too.
    Duplicate,
}

/// Enters and strikes out sources.
pub struct Ledger {
    pub catalog: Catalog,
    /// The volumes that this process has read.
    fresh: RefCell<HashSet<i64>>,
}

/// A source as it is to be entered.
pub struct Newcomer {
    pub location: Location,
    pub stamp: Stamp,
    pub sha256: String,
    pub origin: Option<String>,
    pub method: Method,
}

impl Ledger {
    pub fn open(catalog: Catalog) -> Result<Self, Error> {
        let ledger = Self { catalog, fresh: RefCell::default() };
        ledger.follow_moves("sources")?;
        ledger.follow_moves("continuations")?;
        Ok(ledger)
    }

    /// Makes the two stored forms of each path agree again, after the catalog has moved.
    fn follow_moves(&self, table: &str) -> Result<(), Error> {
        let Catalog { db, folder, .. } = &self.catalog;
        let moves: Vec<_> = self.catalog.attempt(|| {
            let mut select =
                db.prepare(&format!("SELECT path, absolute_path FROM {table} WHERE absolute_path NOTNULL"))?;
            let paths = select.query_map([], |row| Ok((row.try_into()?, folder.locate(row)?)))?;
            let mut paths: Vec<((StoredPath, _), Location)> = paths.collect::<Result<_, _>>()?;
            paths.retain(|(stored, location)| {
                *stored != folder.columns(location) && location.stamp().is_some()
            });
            Ok(paths)
        })?;
        if moves.is_empty() {
            return Ok(());
        }
        self.catalog.transact(|| {
            let sql = format!(
                "UPDATE {table} SET path = ?, absolute_path = ? WHERE path = ? AND absolute_path = ?"
            );
            let mut update = db.prepare(&sql)?;
            for ((path, absolute), location) in &moves {
                let (new_path, new_absolute) = folder.columns(location);
                update.execute(params![new_path, new_absolute, path, absolute])?;
            }
            Ok(())
        })
    }

    pub fn store(&self, recording: Recording) -> Result<Change, Cause> {
        let Recording { notes, summary } = &recording;
        let newcomer = Newcomer {
            location: notes.location.clone(),
            stamp: notes.stamp.unwrap_or(Stamp { size: summary.size, modified_ns: None }),
            sha256: summary.sha256.clone().ok_or_else(|| io::Error::other("a source has no checksum"))?,
            origin: None,
            method: notes.method.clone(),
        };
        let twin = self.twin(&newcomer)?.map(|twin| twin.volume);
        let fresh_twin = twin.filter(|twin| self.fresh.borrow().contains(twin));
        let (change, volume) = self.enter(&newcomer, twin, || {
            if let Some(volume) = fresh_twin {
                return Ok(volume);
            }
            // The newer reading replaces the older for every copy.
            twin.map(|volume| self.erase(volume, &newcomer.method)).transpose()?;
            store::volume(&self.catalog, twin, recording)
        })?;
        if self.fresh.borrow_mut().insert(volume) {
            self.outdate_set_of(volume, &newcomer.method)?;
        }
        Ok(change)
    }

    /// A source with the same content that was read alike, by whatever version.
    pub fn twin(&self, Newcomer { sha256, method, .. }: &Newcomer) -> rusqlite::Result<Option<Source>> {
        let condition = "sha256 = ? AND overrides = ? AND prj IS ? LIMIT 1";
        Ok(self.catalog.sources_where(condition, params![sha256, method.overrides, method.prj])?.pop())
    }

    /// Strikes out what a source supersedes, though not the volume `spared`, and enters it with the
    /// volume that `store_volume` then gives.
    pub fn enter(
        &self,
        newcomer: &Newcomer,
        spared: Option<i64>,
        store_volume: impl FnOnce() -> Result<i64, Cause>,
    ) -> Result<(Change, i64), Cause> {
        let (change, superseded) = self.superseded(newcomer)?;
        superseded.iter().try_for_each(|source| self.strike_out(source, spared))?;
        let volume = store_volume()?;
        let (path, absolute_path) = self.catalog.folder.columns(&newcomer.location);
        insert!(&self.catalog.db, "sources", {
            volume_id: volume,
            path: path,
            absolute_path: absolute_path,
            size: newcomer.stamp.size,
            modified_ns: newcomer.stamp.modified_ns,
            sha256: newcomer.sha256,
            origin: newcomer.origin,
        })?;
        Ok((change, volume))
    }

    fn superseded(&self, newcomer: &Newcomer) -> rusqlite::Result<(Change, Vec<Source>)> {
        let Newcomer { location, sha256, origin, .. } = newcomer;
        // One path may be different files on different machines, and a drive holds reel after reel.
        let is_same = |source: &Source| {
            source.sha256 == *sha256 || source.origin == *origin && location.file().is_some()
        };
        let mut at_path =
            self.catalog.sources_where("path = ?", [self.catalog.folder.columns(location).0])?;
        at_path.retain(is_same);
        if !at_path.is_empty() {
            return Ok((Change::Updated, at_path));
        }
        let copies = self
            .catalog
            .sources_where("sha256 = ? ORDER BY sources.id LIMIT ?", params![sha256, COPIES_SOUGHT])?;
        let is_here = origin.is_none() && location.file().is_some();
        Ok(
            match copies.iter().find(|copy| is_here && copy.origin.is_none() && copy.location.has_vanished())
            {
                Some(before) => (Change::Moved, vec![before.clone()]),
                None if copies.is_empty() => (Change::Added, Vec::new()),
                None => (Change::Duplicate, Vec::new()),
            },
        )
    }

    /// Deletes a source, and its volume with its last source.
    pub fn strike_out(&self, source: &Source, spared: Option<i64>) -> rusqlite::Result<()> {
        let db = &self.catalog.db;
        let mut copies = db.prepare_cached("SELECT 1 FROM sources WHERE volume_id = ? AND id <> ?")?;
        if spared != Some(source.volume) && !copies.exists([source.volume, source.id])? {
            self.erase(source.volume, &source.method)?;
        }
        db.prepare_cached("DELETE FROM sources WHERE id = ?")?.execute([source.id]).map(drop)
    }

    fn erase(&self, volume: i64, method: &Method) -> rusqlite::Result<()> {
        self.outdate_set_of(volume, method)?;
        delete_volume(&self.catalog.db, volume)
    }

    /// When a reel of a set comes or goes, the other reels of sets lose their time, and so are read again.
    fn outdate_set_of(&self, volume: i64, method: &Method) -> rusqlite::Result<()> {
        let db = &self.catalog.db;
        if !self.catalog.is_in_a_set(volume)? {
            return Ok(());
        }
        let condition =
            format!("origin IS NULL AND modified_ns IS NOT NULL AND overrides = ? AND {}", in_a_set());
        for reel in self.catalog.sources_where(&condition, [&method.overrides])? {
            if !self.fresh.borrow().contains(&reel.volume) {
                db.execute("UPDATE sources SET modified_ns = NULL WHERE id = ?", [reel.id])?;
            }
        }
        Ok(())
    }
}
