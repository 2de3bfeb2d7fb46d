//! Holds what grows with a source between its scan and its transaction.

use std::io::{self, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::SpooledTempFile;

const IN_MEMORY: usize = 256 << 10;

/// A nameless file of parcels: each a head, which may be any value, and a body of bytes.
pub struct Spool {
    file: SpooledTempFile,
    folder: PathBuf,
}

impl Spool {
    /// The folder is the catalog's, since the system's temporary one is often small, or in memory.
    pub fn in_folder(folder: &Path) -> Self {
        Self { file: tempfile::spooled_tempfile_in(IN_MEMORY, folder), folder: folder.into() }
    }

    pub fn write(&mut self, head: &impl Serialize, body: &[u8]) -> io::Result<()> {
        let head = serde_json::to_vec(head)?;
        let parcel = [&head.len().to_le_bytes(), &head[..], &body.len().to_le_bytes(), body].concat();
        self.file.write_all(&parcel).map_err(crate::output::writing(&self.folder))
    }

    pub fn replay(mut self) -> io::Result<Replay> {
        self.file.rewind()?;
        Ok(Replay(BufReader::with_capacity(64 << 10, self.file)))
    }
}

/// Reads a spool in the order that it was written.
pub struct Replay(BufReader<SpooledTempFile>);

impl Replay {
    pub fn read<Head: DeserializeOwned>(&mut self) -> io::Result<(Head, Vec<u8>)> {
        Ok((serde_json::from_slice(&self.part()?)?, self.part()?))
    }

    fn part(&mut self) -> io::Result<Vec<u8>> {
        let mut length = [0; size_of::<usize>()];
        self.0.read_exact(&mut length)?;
        let mut part = vec![0; usize::from_le_bytes(length)];
        self.0.read_exact(&mut part)?;
        Ok(part)
    }
}
