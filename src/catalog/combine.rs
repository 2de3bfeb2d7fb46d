//! Copies the sources of another catalog, with all that was read from them.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use rusqlite::types::ValueRef;
use rusqlite::{Connection, params_from_iter};

use super::database::Catalog;
use super::error::{Cause, Error};
use super::ledger::{Change, Ledger, Newcomer};
use super::location::{Location, StoredPath};
use super::source::{Source, State};
use super::tables::{self, OF_FILE, OF_VOLUME};

/// After this long, what has been copied is committed, and readers get their turn.
const LONGEST_TRANSACTION: Duration = Duration::from_millis(250);

pub fn combine(ledger: &Ledger, other: &Catalog) -> Result<Vec<(Location, Change)>, Error> {
    let _unchanging = other.attempt(|| Ok(other.snapshot()?))?;
    let arrivals = other.attempt(|| arrivals(other))?;
    let mut copier =
        Copier { from: other, to: &ledger.catalog, volumes: HashMap::new(), kinds: HashMap::new() };
    let mut changes = Vec::new();
    while changes.len() < arrivals.len() {
        ledger.catalog.transact(|| {
            let begun = Instant::now();
            for (id, name) in tables::kinds::<Vec<_>>(&other.db)? {
                copier.kinds.insert(id, tables::kind_id(&ledger.catalog.db, &name)?);
            }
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
    kinds: HashMap<i64, i64>,
}

/// The ids here of what the rows being copied belong to.
#[derive(Clone, Copy, Default)]
struct Owners {
    volume: i64,
    file: i64,
    /// What is added to the id of a row of `record_rows`.
    row_shift: i64,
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
        let (from, to): (&Connection, &Connection) = (&self.from.db, &self.to.db);
        let volume = self.copy("volumes", "id = ?1", theirs, Owners::default())?;
        let mut owners = Owners { volume, ..Owners::default() };
        for table in OF_VOLUME {
            self.copy(table, "volume_id = ?1", theirs, owners)?;
        }
        let mut first_row = from.prepare_cached("SELECT first_row FROM files WHERE id = ?")?;
        for file in tables::file_ids(from, theirs)? {
            owners.row_shift =
                tables::next_row(to)?.wrapping_sub(first_row.query_row([file], |row| row.get(0))?);
            owners.file = self.copy("files", "id = ?1", file, owners)?;
            for (table, condition) in OF_FILE {
                self.copy(table, condition, file, owners)?;
            }
        }
        Ok(volume)
    }

    /// Copies the rows that meet a condition on the id `theirs`, and gives the id of the last.
    fn copy(&self, table: &str, condition: &str, theirs: i64, owners: Owners) -> rusqlite::Result<i64> {
        let ours = self.to.db.prepare_cached(&format!("SELECT * FROM {table}"))?;
        let columns: Vec<&str> = ours.column_names().collect();
        let select = format!("SELECT {} FROM {table} WHERE {condition}", columns.join(", "));
        let mut select = self.from.db.prepare_cached(&select)?;
        let mut insert = self.to.db.prepare_cached(&tables::insert_sql(table, &columns))?;
        let mut rows = select.query([theirs])?;
        while let Some(row) = rows.next()? {
            let value =
                |(at, &column)| self.translate(table, column, row.get_ref_unwrap::<usize>(at), owners);
            insert.execute(params_from_iter(columns.iter().enumerate().map(value)))?;
        }
        Ok(self.to.db.last_insert_rowid())
    }

    fn translate<'v>(&self, table: &str, column: &str, value: ValueRef<'v>, owners: Owners) -> ValueRef<'v> {
        let ValueRef::Integer(id) = value else { return value };
        let ours = match (table, column) {
            ("record_rows", "id") | (_, "first_row") => Some(id.wrapping_add(owners.row_shift)),
            (_, "id") => None,
            (_, "volume_id") => Some(owners.volume),
            (_, "file_id") => Some(owners.file),
            (_, "kind_id") => self.kinds.get(&id).copied(),
            _ => Some(id),
        };
        ours.map_or(ValueRef::Null, ValueRef::Integer)
    }
}
