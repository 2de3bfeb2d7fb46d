//! Why a catalog could not be read or written.

use std::io;
use std::path::PathBuf;

use rusqlite::ErrorCode;

use super::schema::VERSION;
use crate::charset::printable;

/// A cause, with the catalog that it concerns.
#[derive(Debug, thiserror::Error)]
#[error("catalog {}: {cause}", printable(&path.to_string_lossy()))]
pub struct CatalogError {
    pub(super) path: PathBuf,
    pub(super) cause: Cause,
}

pub type Result<T, E = Cause> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("there is no such file; `unspool index` makes one, and --catalog names another")]
    Missing,
    #[error("it is not an unspool catalog, and was left as it is")]
    Foreign,
    #[error("it is from a newer unspool (schema {0}; this one knows {VERSION}), and was left as it is")]
    Newer(i64),
    #[error("it cannot be brought from schema 1 to {VERSION}, and was left as it is: {0}")]
    Migration(rusqlite::Error),
    #[error("another program keeps it locked; try again when that has finished")]
    Busy,
    #[error("it was changed while the answer was being given; ask again")]
    Replaced,
    #[error("it holds a value that this unspool cannot read: {0}")]
    Json(#[from] serde_json::Error),
    #[error("it is damaged; remove it and index the sources again")]
    Damaged,
    #[error(transparent)]
    Database(rusqlite::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<rusqlite::Error> for Cause {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy) => Self::Busy,
            Some(ErrorCode::NotADatabase) => Self::Foreign,
            Some(ErrorCode::DatabaseCorrupt) => Self::Damaged,
            _ => Self::Database(error),
        }
    }
}
