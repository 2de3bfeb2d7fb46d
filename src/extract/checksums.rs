//! `SHA256SUMS`, in the form that `sha256sum -c` reads.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::output::{PendingFile, exists};

const NAME: &str = "SHA256SUMS";

/// The checksums of the files in one folder, from earlier runs and from this one.
pub struct Checksums {
    folder: PathBuf,
    /// By path within the folder, with `/` between its parts.
    sums: BTreeMap<String, String>,
}

impl Checksums {
    /// Reads the folder's list, if it has one. Anything else under that name needs `replace`.
    pub fn of(folder: &Path, replace: bool) -> io::Result<Self> {
        let path = folder.join(NAME);
        let entry = |line: &str| {
            let (sum, name) = line.split_once("  ")?;
            (sum.len() == 64 && sum.bytes().all(|digit| digit.is_ascii_hexdigit()))
                .then(|| (name.into(), sum.into()))
        };
        let sums = match std::fs::read_to_string(&path) {
            Ok(text) => text.lines().map(entry).collect(),
            Err(_) => (!path.exists()).then(BTreeMap::new),
        };
        let sums = sums.or(replace.then(BTreeMap::new)).ok_or_else(|| exists(&path))?;
        Ok(Self { folder: folder.into(), sums })
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(NAME)
    }

    /// The files that are listed.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.sums.keys().map(|name| self.folder.join(name))
    }

    /// `path` starts with the folder.
    pub fn insert(&mut self, path: &Path, sha256: &str) {
        let parts: Vec<_> = path
            .strip_prefix(&self.folder)
            .unwrap_or(path)
            .iter()
            .map(|part| part.to_string_lossy())
            .collect();
        self.sums.insert(parts.join("/"), sha256.into());
    }

    /// Writes the list, without the files that have been removed since an earlier run.
    pub fn save(&self) -> io::Result<()> {
        let mut file = PendingFile::create(&self.path(), true)?;
        let mut there = self.sums.iter().filter(|(name, _)| self.folder.join(name).exists());
        there.try_for_each(|(name, sum)| writeln!(file, "{sum}  {name}"))?;
        file.commit()
    }
}
