//! Copies the sources of another catalog, with all that was read from them.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use rusqlite::params_from_iter;
use rusqlite::types::ValueRef;

use super::database::Catalog;
use super::error::{Cause, Error};
use super::ledger::{Change, Ledger, Newcomer};
use super::location::{Location, StoredPath};
use super::source::{Source, State};
use super::tables::{self, OF_FILE, OF_RUN, OF_VOLUME};

/// After this long, what has been copied is committed, and readers get their turn.
const LONGEST_TRANSACTION: Duration = Duration::from_millis(250);

pub fn combine(ledger: &Ledger, other: &Catalog) -> Result<Vec<(Location, Change)>, Error> {
    let _unchanging = other.attempt(|| Ok(other.snapshot()?))?;
    let arrivals = other.attempt(|| arrivals(other))?;
    let mut copier = Copier { from: other, to: &ledger.catalog, volumes: HashMap::new() };
    let mut changes = Vec::new();
    while changes.len() < arrivals.len() {
        ledger.catalog.transact(|| {
            let begun = Instant::now();
            for (volume, newcomer) in &arrivals[changes.len()..] {
                changes.push((newcomer.location.clone(), copier.enter(ledger, *volume, newcomer)?));
                if begun.elapsed() > LONGEST_TRANSACTION {
                    break;
                }
            }
            Ok(())
        })?;
    }
    Ok(changes)
}

/// Each source with its volume. One that is to be found here becomes the catalog's own; any other
/// keeps the path that it has on its own machine.
fn arrivals(other: &Catalog) -> Result<Vec<(i64, Newcomer)>, Cause> {
    let catalog_id: String = other.db.query_row("SELECT catalog_id FROM unspool", [], |row| row.get(0))?;
    let mut absolute_path = other.db.prepare("SELECT absolute_path FROM sources WHERE id = ?")?;
    let arrival = |source: Source| {
        let here = source.location.stamp().filter(|_| source.state() == State::Unchanged);
        let Source { id, volume, mut location, stamp, sha256, origin, method } = source;
        if here.is_none()
            && let Some(StoredPath(path)) = absolute_path.query_row([id], |row| row.get(0))?
        {
            location = Location::File(path);
        }
        let origin = here.is_none().then(|| origin.unwrap_or_else(|| catalog_id.clone()));
        Ok((volume, Newcomer { location, stamp: here.unwrap_or(stamp), sha256, origin, method }))
    };
    other.sources_where("TRUE ORDER BY sources.id", [])?.into_iter().map(arrival).collect()
}

struct Copier<'a> {
    from: &'a Catalog,
    to: &'a Catalog,
    /// Ids here, by ids there.
    volumes: HashMap<i64, i64>,
}

impl Copier<'_> {
    fn enter(&mut self, ledger: &Ledger, volume: i64, newcomer: &Newcomer) -> Result<Change, Cause> {
        let mut known = self.volumes.get(&volume).copied();
        // What was read from a reel of a set depends on the other reels, so a checksum does not settle it.
        if known.is_none() && !self.from.is_in_a_set(volume)? {
            known = ledger.twin(newcomer)?.map(|twin| twin.volume);
        }
        let (change, id) = ledger.enter(newcomer, known, || known.map_or_else(|| self.volume(volume), Ok))?;
        self.volumes.insert(volume, id);
        Ok(change)
    }

    fn volume(&self, theirs: i64) -> Result<i64, Cause> {
        let volume = self.copy(&["volumes"], ("id", theirs), None)?;
        let in_volume = Some(("volume_id", volume));
        self.copy(&OF_VOLUME, ("volume_id", theirs), in_volume)?;
        for file in tables::ids(&self.from.db, "files", "volume_id", theirs)? {
            let in_file = Some(("file_id", self.copy(&["files"], ("id", file), in_volume)?));
            self.copy(&OF_FILE, ("file_id", file), in_file)?;
            for run in tables::ids(&self.from.db, "runs", "file_id", file)? {
                let in_run = Some(("run_id", self.copy(&["runs"], ("id", run), in_file)?));
                self.copy(&OF_RUN, ("run_id", run), in_run)?;
            }
        }
        Ok(volume)
    }

    /// Copies the rows that have an id in a column. They get new ids of their own, and the id here of
    /// their `owner`. Gives the id of the last.
    fn copy(
        &self,
        tables: &[&str],
        (key, id): (&str, i64),
        owner: Option<(&str, i64)>,
    ) -> rusqlite::Result<i64> {
        for table in tables {
            let ours = self.to.db.prepare_cached(&format!("SELECT * FROM {table}"))?;
            let columns: Vec<&str> = ours.column_names().filter(|&column| column != "id").collect();
            let select = format!("SELECT {} FROM {table} WHERE {key} = ?", columns.join(", "));
            let mut select = self.from.db.prepare_cached(&select)?;
            let mut insert = self.to.db.prepare_cached(&tables::insert_sql(table, &columns))?;
            let mut rows = select.query([id])?;
            while let Some(row) = rows.next()? {
                let value = |(at, &column): (usize, _)| match owner {
                    Some((owner, id)) if owner == column => ValueRef::Integer(id),
                    _ => row.get_ref_unwrap(at),
                };
                insert.execute(params_from_iter(columns.iter().enumerate().map(value)))?;
            }
        }
        Ok(self.to.db.last_insert_rowid())
    }
}
