//! Opens and creates the file, and refuses one that is not ours.
//!
//! The journal is SQLite's plain rollback journal, not its write-ahead log: that works on network
//! shares and read-only media, leaves nothing beside a closed catalog, and writes new rows only once.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags, Transaction, TransactionBehavior};

use super::error::{Cause, Error};
use super::location::{Folder, Location};

pub const SCHEMA_VERSION: i64 = 1;

/// A lock is tried often, so as to get in between another writer's transactions, and for half a minute.
const LOCK_INTERVAL: Duration = Duration::from_millis(2);
const LOCK_TRIES: i32 = 15_000;

/// An open catalog.
pub struct Catalog {
    pub(super) db: Connection,
    pub(super) folder: Folder,
    /// As the user gave it.
    path: PathBuf,
}

impl Catalog {
    /// Opens a catalog for reading. It is never created.
    pub fn open(path: &Path) -> Result<Self, Error> {
        // Not read-only where the file allows more: only then can SQLite undo a killed writer's half-done work.
        let catalog = Self::connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        catalog.attempt(|| {
            catalog.db.pragma_update(None, "query_only", true)?;
            catalog.check_version()
        })?;
        Ok(catalog)
    }

    pub(super) fn open_or_create(path: &Path) -> Result<Self, Error> {
        let catalog = Self::connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE)?;
        catalog.attempt(|| {
            if catalog.is_empty()? {
                catalog.create()?;
            }
            catalog.check_version()?;
            // Readers are locked out only once a transaction outgrows the cache. Foreign keys are
            // kept by `tables::delete_volume`; checking them would cost a search for each deletion.
            let settings =
                "PRAGMA synchronous = NORMAL; PRAGMA cache_size = -4096; PRAGMA foreign_keys = OFF";
            Ok(catalog.db.execute_batch(settings)?)
        })?;
        Ok(catalog)
    }

    /// A view that no writer changes, and that keeps writers waiting, until it is dropped.
    pub fn snapshot(&self) -> rusqlite::Result<Transaction<'_>> {
        self.db.unchecked_transaction()
    }

    /// Where the file is that a row names in its columns `path` and `absolute_path`.
    pub fn location(&self, row: &rusqlite::Row<'_>) -> rusqlite::Result<Location> {
        self.folder.locate(row)
    }

    /// Does some work, and names this catalog if it fails.
    pub(super) fn attempt<T>(&self, work: impl FnOnce() -> Result<T, Cause>) -> Result<T, Error> {
        work().map_err(|cause| Error { path: self.path.clone(), cause })
    }

    /// Does some work whole or not at all.
    pub(super) fn transact<T>(&self, work: impl FnOnce() -> Result<T, Cause>) -> Result<T, Error> {
        self.attempt(|| {
            let transaction = Transaction::new_unchecked(&self.db, TransactionBehavior::Immediate)?;
            let done = work()?;
            transaction.commit()?;
            Ok(done)
        })
    }

    fn connect(path: &Path, flags: OpenFlags) -> Result<Self, Error> {
        let connect = || {
            // SQLite may write to a database just to open it, so another program's is told without it.
            match header(path) {
                Ok(header) if header.is_empty() || is_geopackage(&header) => {}
                Ok(_) => return Err(Cause::Foreign),
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
                Err(_) if flags.contains(OpenFlags::SQLITE_OPEN_CREATE) => {
                    path.parent().map(std::fs::create_dir_all).transpose()?;
                    // SQLite would not say why it cannot.
                    File::options().create(true).append(true).open(path)?;
                }
                Err(_) => return Err(Cause::Missing),
            }
            // An absolute path cannot be taken for `:memory:` or a URI.
            let mut db = Connection::open_with_flags(
                std::path::absolute(path)?,
                flags | OpenFlags::SQLITE_OPEN_NO_MUTEX,
            )?;
            db.busy_handler(Some(|tries| {
                std::thread::sleep(LOCK_INTERVAL);
                tries < LOCK_TRIES
            }))?;
            db.set_prepared_statement_cache_capacity(64);
            Ok(Self { db, folder: Folder::holding(path)?, path: path.into() })
        };
        connect().map_err(|cause| Error { path: path.into(), cause })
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
            transaction.execute_batch(concat!(include_str!("geopackage.sql"), include_str!("schema.sql")))?;
        }
        transaction.commit()
    }

    fn check_version(&self) -> Result<(), Cause> {
        if !self.db.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'unspool'")?.exists([])? {
            return Err(Cause::Foreign);
        }
        match self.db.query_row("SELECT schema_version FROM unspool", [], |row| row.get(0))? {
            SCHEMA_VERSION => Ok(()),
            version if version > SCHEMA_VERSION => Err(Cause::Newer(version)),
            _ => Err(Cause::Foreign),
        }
    }
}

/// Whether a file starts as a catalog does. Closing a file drops the process's locks on it, so this
/// is not for a catalog that is being written.
pub fn looks_like_catalog(path: &Path) -> bool {
    header(path).is_ok_and(|header| is_geopackage(&header))
}

fn header(path: &Path) -> io::Result<Vec<u8>> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut header = Vec::new();
    File::open(path)?.take(72).read_to_end(&mut header)?;
    Ok(header)
}

fn is_geopackage(header: &[u8]) -> bool {
    header.starts_with(b"SQLite format 3\0") && header.get(68..) == Some(b"GPKG")
}
