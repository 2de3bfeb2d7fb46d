//! Holds what grows with a source between its scan and its transaction.

use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::SpooledTempFile;

use crate::catalog::error::Result;

const IN_MEMORY: usize = 256 << 10;

/// A queue in a nameless file. Each item is a `Head`, as a line of JSON, and then a body of bytes.
pub struct Spool<Head> {
    file: SpooledTempFile,
    folder: PathBuf,
    head: PhantomData<Head>,
}

impl<Head: Serialize + DeserializeOwned> Spool<Head> {
    /// The folder is the catalog's, since the system's temporary one is often small, or in memory.
    pub fn in_folder(folder: &Path) -> Self {
        let file = tempfile::spooled_tempfile_in(IN_MEMORY, folder);
        Self { file, folder: folder.into(), head: PhantomData }
    }

    pub fn push(&mut self, head: &Head, body: &[u8]) -> io::Result<()> {
        let item = [&serde_json::to_vec(&(head, body.len()))?[..], b"\n", body].concat();
        self.file.write_all(&item).map_err(crate::output::writing(&self.folder))
    }

    /// Gives `visit` the items in the order that they were pushed.
    pub fn replay(mut self, mut visit: impl FnMut(Head, &[u8]) -> Result<()>) -> Result<()> {
        self.file.rewind()?;
        let (mut file, mut body) = (BufReader::with_capacity(64 << 10, self.file), Vec::new());
        while let Some(line) = file.by_ref().split(b'\n').next() {
            let (head, length) = serde_json::from_slice(&line?)?;
            body.resize(length, 0);
            file.read_exact(&mut body)?;
            visit(head, &body)?;
        }
        Ok(())
    }
}
