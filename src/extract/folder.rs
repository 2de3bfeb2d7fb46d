//! Files written into a folder, with the bytes that could not be placed beside them.

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::content::{Content, Form};
use super::names::file_name;
use crate::output::{PendingFile, hexadecimal, refuse_source, writing};
use crate::record::Record;
use crate::scan::{FileStart, FileSummary, Sink};
use crate::tape::{Block, Condition};

/// A file that has been written, or was found to be there already.
#[derive(Debug, serde::Serialize)]
pub struct Written {
    /// The number of the tape's file; none for bytes that could not be placed.
    pub file: Option<u32>,
    #[serde(serialize_with = "crate::output::json::path")]
    pub path: PathBuf,
    pub bytes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sha256: Option<String>,
}

pub struct Folder<'a> {
    pub path: PathBuf,
    pub form: Form,
    pub replace: bool,
    pub checksums: bool,
    /// These are not replaced, even with `replace`.
    pub sources: &'a [PathBuf],
}

pub struct Extraction<'a> {
    folder: Folder<'a>,
    file: Option<(Content, Target)>,
    /// A run of fragments, and where in the source it ends.
    unplaced: Option<(Target, u64)>,
    written: Vec<Written>,
}

impl<'a> Folder<'a> {
    pub fn extraction(self) -> Extraction<'a> {
        Extraction { folder: self, file: None, unplaced: None, written: Vec::new() }
    }

    fn target(&self, file: Option<u32>, name: &Path) -> io::Result<Target> {
        let path = self.path.join(name);
        let parent = path.parent().unwrap_or(&self.path);
        fs::create_dir_all(parent).map_err(writing(parent))?;
        let is_there = fs::symlink_metadata(&path).is_ok();
        if is_there {
            refuse_source(&path, self.sources)?;
        }
        let way = if is_there && !self.replace && path.is_file() {
            Way::Compare(BufReader::new(File::open(&path).map_err(writing(&path))?), Vec::new())
        } else {
            Way::Write(PendingFile::create(&path, self.replace)?)
        };
        let hasher = self.checksums.then(Sha256::new);
        Ok(Target { way, hasher, written: Written { file, path, bytes: 0, sha256: None } })
    }
}

impl Extraction<'_> {
    pub fn finish(mut self) -> io::Result<Vec<Written>> {
        self.close_unplaced()?;
        Ok(self.written)
    }

    fn keep_unplaced(&mut self, fragment: &Block) -> io::Result<()> {
        if self.unplaced.as_ref().is_some_and(|&(_, end)| end != fragment.span.offset) {
            self.close_unplaced()?;
        }
        let mut target = match self.unplaced.take() {
            Some((target, _)) => target,
            None => self
                .folder
                .target(None, format!("unplaced/byte-{:010}.bin", fragment.span.offset).as_ref())?,
        };
        target.write_all(&fragment.data)?;
        self.unplaced = Some((target, fragment.span.end()));
        Ok(())
    }

    fn close_unplaced(&mut self) -> io::Result<()> {
        self.written.extend(self.unplaced.take().map(|(target, _)| target.commit()).transpose()?);
        Ok(())
    }
}

impl Sink for Extraction<'_> {
    fn begin_file(&mut self, file: &FileStart<'_>) -> io::Result<()> {
        let content = Content::new(self.folder.form, file);
        let target =
            self.folder.target(Some(file.header.number), file_name(file, content.form()).as_ref())?;
        self.file = Some((content, target));
        Ok(())
    }

    fn block(&mut self, block: &Block) -> io::Result<()> {
        if block.condition == Condition::Fragment {
            return self.keep_unplaced(block);
        }
        self.file.as_mut().map_or(Ok(()), |(content, target)| content.block(block, target))
    }

    #[inline]
    fn record(&mut self, record: &Record<'_>) -> io::Result<()> {
        self.file.as_mut().map_or(Ok(()), |(content, target)| content.record(record, target))
    }

    fn end_file(&mut self, _file: &FileSummary) -> io::Result<()> {
        let Some((mut content, mut target)) = self.file.take() else { return Ok(()) };
        content.flush(&mut target)?;
        self.written.push(target.commit()?);
        Ok(())
    }
}

/// One output file.
struct Target {
    way: Way,
    hasher: Option<Sha256>,
    written: Written,
}

enum Way {
    Write(PendingFile),
    /// The name is taken. That is harmless if an earlier run left the same bytes there.
    Compare(BufReader<File>, Vec<u8>),
}

impl Target {
    fn commit(self) -> io::Result<Written> {
        match self.way {
            Way::Write(file) => file.commit()?,
            Way::Compare(mut there, _) => {
                if there.read(&mut [0])? > 0 {
                    return Err(differs(&self.written.path));
                }
            }
        }
        Ok(Written { sha256: self.hasher.map(|hasher| hexadecimal(&hasher.finalize())), ..self.written })
    }
}

fn differs(path: &Path) -> io::Error {
    let message = format!("{} exists and holds something else; --force replaces it", path.display());
    io::Error::new(io::ErrorKind::AlreadyExists, message)
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.way {
            Way::Write(file) => file.write_all(bytes)?,
            Way::Compare(there, buffer) => {
                buffer.clear();
                there.take(bytes.len() as u64).read_to_end(buffer)?;
                if buffer != bytes {
                    return Err(differs(&self.written.path));
                }
            }
        }
        self.hasher.iter_mut().for_each(|hasher| hasher.update(bytes));
        self.written.bytes += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
