//! Files written into a folder, with the bytes that could not be placed beside them.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::form::{Form, Rendering};
use super::names::file_name;
use crate::model::FilePath;
use crate::output::{PendingFile, hexadecimal, refuse_link, refuse_source, writing};
use crate::record::Record;
use crate::scan::{FileSink, FileStart, FileSummary, Sink};
use crate::tape::{Block, Condition};

/// A file that has been written, or was found to be there already.
#[derive(Debug, serde::Serialize)]
pub struct WrittenFile {
    /// The number of the tape's file; none for bytes that could not be placed.
    pub file: Option<u32>,
    /// The whole path from that file on, if this is one of its members.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub member: Option<FilePath>,
    #[serde(serialize_with = "crate::output::json::path")]
    pub path: PathBuf,
    pub bytes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sha256: Option<String>,
}

pub struct ExtractionFolder<'a> {
    pub path: PathBuf,
    pub form: Form,
    pub replace: bool,
    pub checksums: bool,
    /// These are not replaced, even with `replace`.
    pub sources: &'a [PathBuf],
}

pub struct Extraction<'a> {
    folder: ExtractionFolder<'a>,
    /// A run of fragments, and where in the source it ends.
    unplaced: RefCell<Option<(OutputFile, u64)>>,
    written: RefCell<Vec<WrittenFile>>,
}

struct FileExtraction<'a> {
    extraction: &'a Extraction<'a>,
    rendering: Rendering,
    target: OutputFile,
}

impl<'a> ExtractionFolder<'a> {
    pub fn sink(self) -> Extraction<'a> {
        Extraction { folder: self, unplaced: RefCell::default(), written: RefCell::default() }
    }

    fn target(&self, file: Option<&FilePath>, name: &Path) -> io::Result<OutputFile> {
        let path = self.path.join(name);
        let parent = path.parent().unwrap_or(&self.path);
        // The folder that the user names may be a link. Those for members and fragments may not.
        parent.ancestors().take(name.iter().count() - 1).try_for_each(refuse_link)?;
        fs::create_dir_all(parent).map_err(writing(parent))?;
        let is_there = fs::symlink_metadata(&path).is_ok();
        if is_there {
            refuse_source(&path, self.sources)?;
        }
        let mode = if is_there && !self.replace && path.is_file() {
            OutputMode::Compare(BufReader::new(File::open(&path).map_err(writing(&path))?), Vec::new())
        } else {
            OutputMode::Write(PendingFile::create(&path, self.replace)?)
        };
        let (file, member) = (file.map(FilePath::file), file.filter(|file| file.is_member()).cloned());
        let hasher = self.checksums.then(Sha256::new);
        Ok(OutputFile { mode, hasher, written: WrittenFile { file, member, path, bytes: 0, sha256: None } })
    }
}

impl Extraction<'_> {
    pub fn finish(self) -> io::Result<Vec<WrittenFile>> {
        self.close_unplaced()?;
        Ok(self.written.take())
    }

    fn close_unplaced(&self) -> io::Result<()> {
        let closed = self.unplaced.take().map(|(target, _)| target.commit()).transpose()?;
        self.written.borrow_mut().extend(closed);
        Ok(())
    }
}

impl Sink for Extraction<'_> {
    fn file(&self, file: &FileStart<'_>) -> io::Result<impl FileSink> {
        let rendering = Rendering::new(self.folder.form, file);
        let target = self.folder.target(Some(file.path), file_name(file, rendering.form).as_ref())?;
        Ok(FileExtraction { extraction: self, rendering, target })
    }

    fn fragment(&self, fragment: &Block) -> io::Result<()> {
        if self.unplaced.borrow().as_ref().is_some_and(|&(_, end)| end != fragment.span.offset) {
            self.close_unplaced()?;
        }
        let name = || format!("unplaced/byte-{:010}.bin", fragment.span.offset);
        let open = self.unplaced.take().map(|(target, _)| Ok(target));
        let mut target = open.unwrap_or_else(|| self.folder.target(None, name().as_ref()))?;
        target.write_all(&fragment.data)?;
        self.unplaced.replace(Some((target, fragment.span.end())));
        Ok(())
    }
}

impl FileSink for FileExtraction<'_> {
    fn block(&mut self, block: &Block) -> io::Result<()> {
        match block.condition {
            // A member's fragments are kept in the file that holds it.
            Condition::Fragment if self.target.written.member.is_none() => self.extraction.fragment(block),
            _ => self.rendering.block(block, &mut self.target),
        }
    }

    #[inline]
    fn record(&mut self, record: &Record<'_>) -> io::Result<()> {
        self.rendering.record(record, &mut self.target)
    }

    fn end(mut self, _file: &FileSummary) -> io::Result<()> {
        self.rendering.flush(&mut self.target)?;
        self.extraction.written.borrow_mut().push(self.target.commit()?);
        Ok(())
    }
}

/// One output file.
struct OutputFile {
    mode: OutputMode,
    hasher: Option<Sha256>,
    written: WrittenFile,
}

enum OutputMode {
    Write(PendingFile),
    /// The name is taken. That is harmless if an earlier run left the same bytes there.
    Compare(BufReader<File>, Vec<u8>),
}

impl OutputFile {
    fn commit(self) -> io::Result<WrittenFile> {
        match self.mode {
            OutputMode::Write(file) => file.commit()?,
            OutputMode::Compare(mut there, _) => check_same(there.read(&mut [0])? == 0, &self.written.path)?,
        }
        Ok(WrittenFile { sha256: self.hasher.map(|hasher| hexadecimal(&hasher.finalize())), ..self.written })
    }
}

fn check_same(is_same: bool, path: &Path) -> io::Result<()> {
    let message = || format!("{} exists and holds something else; --force replaces it", path.display());
    if is_same { Ok(()) } else { Err(io::Error::new(io::ErrorKind::AlreadyExists, message())) }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.mode {
            OutputMode::Write(file) => file.write_all(bytes)?,
            OutputMode::Compare(there, buffer) => {
                buffer.clear();
                there.take(bytes.len() as u64).read_to_end(buffer)?;
                check_same(buffer == bytes, &self.written.path)?;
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
