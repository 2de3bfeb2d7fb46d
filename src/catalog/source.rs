//! What the catalog knows of a source: where it is, what it was, and how it was read.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use rusqlite::Params;
use sha2::{Digest, Sha256};

use super::database::Catalog;
use super::error::Result;
use super::location::{Location, Stamp};
use crate::model::FindingKind;
use crate::output::hexadecimal;
use crate::scan::{self, Overrides};

/// All that a reading depends on, besides the source's bytes and other reels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ReadSettings {
    /// As JSON.
    pub overrides: String,
    pub prj: Option<String>,
    pub version: String,
}

impl ReadSettings {
    /// `overrides` are from [`Self::json`].
    pub fn new(source: &Path, overrides: String) -> Self {
        Self { overrides, prj: scan::prj_beside(source), version: env!("CARGO_PKG_VERSION").into() }
    }

    pub fn json(overrides: &Overrides) -> String {
        serde_json::Value::from(overrides.given()).to_string()
    }
}

/// A row of `sources`, with its volume's settings. The ids are 0 in one that is yet to be inserted.
#[derive(Clone, Debug)]
pub struct SourceRow {
    pub location: Location,
    pub(super) id: i64,
    pub(super) volume: i64,
    pub(super) stamp: Stamp,
    pub(super) sha256: String,
    pub(super) origin: Option<String>,
    pub(super) settings: ReadSettings,
}

/// How a source compares with what was cataloged, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SourceState {
    Unchanged,
    Changed,
    /// Also one that was read from a pipe or a drive.
    Gone,
}

impl SourceRow {
    /// The file is read only if its size is the same and its time is not.
    pub fn state(&self) -> SourceState {
        let Some((path, now)) = self.location.file().zip(self.location.stamp()) else {
            // One that cannot be looked at is left for its reader to report.
            let is_gone = self.location.file().is_none() || self.location.has_vanished();
            return if is_gone { SourceState::Gone } else { SourceState::Unchanged };
        };
        let same_content = || sha256(path).map_or(true, |sha256| sha256 == self.sha256);
        let unchanged = self.has_stamp(now) || now.size == self.stamp.size && same_content();
        if unchanged { SourceState::Unchanged } else { SourceState::Changed }
    }

    pub(super) fn has_stamp(&self, stamp: Stamp) -> bool {
        stamp == self.stamp && stamp.modified_ns.is_some()
    }
}

fn sha256(path: &Path) -> io::Result<String> {
    let (mut file, mut hasher, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 256 << 10]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hexadecimal(&hasher.finalize())),
            count => hasher.update(&buffer[..count]),
        }
    }
}

/// The condition that a source holds a section of a file that runs over several reels, so that
/// what is read from it depends on other sources.
pub fn in_a_set() -> String {
    format!(
        "(EXISTS (SELECT 1 FROM findings WHERE findings.volume_id = sources.volume_id
                  AND member_path ISNULL AND kind IN ('{}', '{}'))
          OR EXISTS (SELECT 1 FROM files JOIN continuations ON file_id = files.id
                     WHERE files.volume_id = sources.volume_id))",
        FindingKind::MissingReel.word(),
        FindingKind::ContinuedFile.word()
    )
}

impl Catalog {
    pub(super) fn is_in_a_set(&self, volume: i64) -> rusqlite::Result<bool> {
        let select = format!("SELECT 1 FROM (SELECT ? AS volume_id) AS sources WHERE {}", in_a_set());
        self.db.prepare_cached(&select)?.exists([volume])
    }

    /// The sources that meet an SQL condition on `sources` and `volumes`.
    pub(super) fn sources_where(&self, condition: &str, values: impl Params) -> Result<Vec<SourceRow>> {
        let query = format!(
            "SELECT sources.id, volume_id, size, modified_ns, sha256, origin, overrides, prj, unspool_version,
                    path, absolute_path
             FROM sources CROSS JOIN volumes ON volumes.id = volume_id WHERE {condition}"
        );
        self.select(&query, values, |row| {
            let (id, volume, size, modified_ns, sha256, origin, overrides, prj, version) = row.try_into()?;
            let (stamp, settings) = (Stamp { size, modified_ns }, ReadSettings { overrides, prj, version });
            Ok(SourceRow { location: self.folder.locate(row)?, id, volume, stamp, sha256, origin, settings })
        })
    }
}
