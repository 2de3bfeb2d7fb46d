//! Opens, creates and migrates the file, and refuses one that is not ours.
//!
//! The journal is SQLite's plain rollback journal, not its write-ahead log: that works on network
//! shares and read-only media, leaves nothing beside a closed catalog, and writes new rows only once.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER;
use rusqlite::types::FromSql;
use rusqlite::{Connection, OpenFlags, Params, Transaction, TransactionBehavior};

use super::error::{CatalogError, Cause, Result};
use super::location::CatalogFolder;
use super::schema;
use crate::output::first_bytes;

/// A lock is tried for half a minute, and often enough to get in between another writer's transactions.
const LOCK_INTERVAL: Duration = Duration::from_millis(2);
const LOCK_TRIES: i32 = 15_000;
/// Up to the end of the application id.
const HEADER_LENGTH: u64 = 72;

/// An open catalog.
pub struct Catalog {
    pub(super) db: Connection,
    pub(super) folder: CatalogFolder,
    /// As the user gave it.
    path: PathBuf,
    /// Whether it is read through views that show schema 1 as the present one.
    is_old: bool,
}

impl Catalog {
    /// Opens a catalog for reading. It is never created, nor migrated.
    pub fn open(path: &Path) -> Result<Self, CatalogError> {
        // Not read-only where the file allows more: only then can SQLite undo a killed writer's half-done work.
        let catalog = Self::connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        let is_old = catalog.attempt(|| {
            let is_old = catalog.version()? == 1;
            catalog.db.execute_batch(if is_old { schema::VIEW_1_AS_2 } else { "" })?;
            catalog.db.pragma_update(None, "query_only", true)?;
            Ok(is_old)
        })?;
        Ok(Self { is_old, ..catalog })
    }

    pub(super) fn open_or_create(path: &Path) -> Result<Self, CatalogError> {
        let catalog = Self::connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE)?;
        let version = catalog.attempt(|| {
            if catalog.is_empty()? {
                catalog.create()?;
            }
            // Readers are locked out only once a transaction outgrows the cache. Foreign keys are
            // kept by `tables::delete_owned`; checking them would cost a search for each deletion.
            let settings =
                "PRAGMA synchronous = NORMAL; PRAGMA cache_size = -4096; PRAGMA foreign_keys = OFF";
            catalog.db.execute_batch(settings)?;
            catalog.version()
        })?;
        if version == 1 {
            catalog.transact(|| catalog.migrate())?;
        }
        Ok(catalog)
    }

    /// A read transaction: until it is dropped, the catalog stays as it is and writers wait.
    pub(super) fn snapshot(&self) -> Result<Transaction<'_>> {
        let snapshot = self.db.unchecked_transaction()?;
        // The views over schema 1 would give wrong answers once a writer has migrated it.
        if self.is_old && self.version()? != 1 { Err(Cause::Replaced) } else { Ok(snapshot) }
    }

    /// Runs a query, and converts each row of the answer.
    pub(super) fn select<T>(
        &self,
        query: &str,
        values: impl Params,
        convert: impl FnMut(&rusqlite::Row<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.db.prepare_cached(query)?.query_and_then(values, convert)?.collect()
    }

    /// Runs a query that gives one column.
    pub(super) fn column<T: FromSql>(&self, query: &str, values: impl Params) -> Result<Vec<T>> {
        self.select(query, values, |row| Ok(row.get(0)?))
    }

    /// Does some work, and names this catalog if it fails.
    pub(super) fn attempt<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T, CatalogError> {
        work().map_err(|cause| CatalogError { path: self.path.clone(), cause })
    }

    /// Does some work whole or not at all.
    pub(super) fn transact<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T, CatalogError> {
        self.attempt(|| {
            let transaction = Transaction::new_unchecked(&self.db, TransactionBehavior::Immediate)?;
            let done = work()?;
            transaction.commit()?;
            Ok(done)
        })
    }

    fn connect(path: &Path, flags: OpenFlags) -> Result<Self, CatalogError> {
        let connect = || {
            // SQLite may write to a database just to open it, so another program's is recognised by its header.
            match first_bytes(path, HEADER_LENGTH) {
                Ok(header) if header.is_empty() || is_geopackage(&header) => {}
                Ok(_) => return Err(Cause::Foreign),
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
                Err(_) if flags.contains(OpenFlags::SQLITE_OPEN_CREATE) => {
                    path.parent().map(std::fs::create_dir_all).transpose()?;
                    // SQLite would not give the system's reason if the file cannot be made.
                    File::options().create(true).append(true).open(path)?;
                }
                Err(_) => return Err(Cause::Missing),
            }
            // An absolute path cannot be taken for `:memory:` or a URI.
            let flags = flags | OpenFlags::SQLITE_OPEN_NO_MUTEX;
            let mut db = Connection::open_with_flags(std::path::absolute(path)?, flags)?;
            db.busy_handler(Some(|tries| {
                std::thread::sleep(LOCK_INTERVAL);
                tries < LOCK_TRIES
            }))?;
            db.set_prepared_statement_cache_capacity(128);
            Ok(Self { db, folder: CatalogFolder::of(path)?, path: path.into(), is_old: false })
        };
        connect().map_err(|cause| CatalogError { path: path.into(), cause })
    }

    fn is_empty(&self) -> rusqlite::Result<bool> {
        self.db.query_row("SELECT count(*) = 0 FROM sqlite_schema", [], |row| row.get(0))
    }

    fn create(&self) -> rusqlite::Result<()> {
        // There is nothing yet that a power cut could lose.
        self.db.pragma_update(None, "synchronous", "OFF")?;
        // A run of rows fills five of the usual pages, and each page takes a system call.
        self.db.pragma_update(None, "page_size", 16 << 10)?;
        let transaction = Transaction::new_unchecked(&self.db, TransactionBehavior::Exclusive)?;
        // Another writer may have been first.
        if self.is_empty()? {
            transaction.execute_batch(schema::CREATE)?;
        }
        transaction.commit()
    }

    fn migrate(&self) -> Result<()> {
        // Another writer may have been first.
        if self.version()? == 1 {
            // Filling the new columns is no edit for a GIS's triggers, which call functions that only it has.
            self.db.set_db_config(SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
            self.db.execute_batch(schema::MIGRATE_FROM_1).map_err(Cause::Migration)?;
            self.db.set_db_config(SQLITE_DBCONFIG_ENABLE_TRIGGER, true)?;
        }
        Ok(())
    }

    /// Of the schema, if it is one that can be read.
    fn version(&self) -> Result<i64> {
        if !self.db.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'unspool'")?.exists([])? {
            return Err(Cause::Foreign);
        }
        match self.db.query_row("SELECT schema_version FROM unspool", [], |row| row.get(0))? {
            version @ 1..=schema::VERSION => Ok(version),
            version if version > schema::VERSION => Err(Cause::Newer(version)),
            _ => Err(Cause::Foreign),
        }
    }
}

/// Whether a file starts as a catalog does. Closing a file drops the process's locks on it, so this
/// is not for a catalog that is being written.
pub fn looks_like_catalog(path: &Path) -> bool {
    first_bytes(path, HEADER_LENGTH).is_ok_and(|header| is_geopackage(&header))
}

fn is_geopackage(header: &[u8]) -> bool {
    header.starts_with(b"SQLite format 3\0") && header.get(68..) == Some(b"GPKG")
}
