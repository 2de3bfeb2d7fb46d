//! Opens a source, read-only, and takes its size and checksum as it is read.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::thread::JoinHandle;

use sha2::{Digest, Sha256};

use crate::archive::{FileBytes, Gzip};
use crate::compression::gzip;
use crate::identify;
use crate::model::Basis;
use crate::output::hexadecimal;
use crate::tape::{self, Condition, Container, Direct, Item, Tape};

/// Is told the size of each piece of a source as it is read.
pub type Progress = Arc<dyn Fn(u64) + Send + Sync>;

/// A file of this size is worth a thread for its checksum.
const HASHED_APART: u64 = 2 << 20;
const LONGEST_PRJ: u64 = 64 << 10;

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The text of `line.prj` or `line.sxp.prj` beside `line.sxp` or `line.sxp.gz`.
pub fn prj_beside(source: &Path) -> Option<String> {
    let unzipped = source.extension().filter(|extension| extension.eq_ignore_ascii_case("gz"));
    let source = unzipped.map_or_else(|| source.into(), |_| source.with_extension(""));
    let names = ["prj", "PRJ"].map(|prj| [source.with_extension(prj), source.with_added_extension(prj)]);
    let mut text = Vec::new();
    let prj = names.as_flattened().iter().find(|name| name.is_file())?;
    File::open(prj).ok()?.take(LONGEST_PRJ).read_to_end(&mut text).ok()?;
    Some(String::from_utf8_lossy(&text).into_owned())
}

/// A source that is ready to be read.
pub struct Opened {
    pub tape: Box<dyn Tape>,
    /// What its container rests on.
    pub basis: Basis,
    pub(super) stored: Stored,
}

pub fn open(
    path: &Path,
    container: Option<Container>,
    checksum: bool,
    progress: Progress,
) -> io::Result<Opened> {
    if tape::drive::is_device(path) {
        let stored = Stored::new(Box::new(io::empty()), true, progress);
        let tape = Box::new(AsImage { reel: tape::drive::open(path)?, image: stored.clone() });
        return Ok(Opened { tape, basis: Basis::Proved, stored });
    }
    if is_standard_input(path) {
        return open_stream(Box::new(io::stdin()), container, checksum, progress);
    }
    let file = File::open(path)?;
    if !checksum || !file.metadata().is_ok_and(|found| found.is_file() && found.len() >= HASHED_APART) {
        return open_stream(Box::new(file), container, checksum, progress);
    }
    let again = File::open(path)?;
    let hash = move || Stored::new(Box::new(again), true, Arc::new(|_| ())).finish();
    let apart = std::thread::Builder::new().spawn(hash)?;
    let opened = open_stream(Box::new(file), container, false, progress)?;
    opened.stored.0.borrow_mut().apart = Some(apart);
    Ok(opened)
}

/// A gzipped source stands for the one file in it, so that its files keep their numbers.
pub fn open_stream(
    reader: Box<dyn Read>,
    container: Option<Container>,
    checksum: bool,
    progress: Progress,
) -> io::Result<Opened> {
    let (stored, mut magic) = (Stored::new(reader, checksum, progress), Vec::new());
    stored.clone().take(gzip::MAGIC.len() as u64).read_to_end(&mut magic)?;
    let (is_gzip, whole) = (magic == gzip::MAGIC, io::Cursor::new(magic).chain(stored.clone()));
    let (tape, basis) = match is_gzip {
        true => identify::open(FileBytes::new(Gzip::of_source(whole)), container)?,
        false => identify::open(Direct(whole), container)?,
    };
    Ok(Opened { tape, basis, stored })
}

/// The size of a source as stored, and its SHA-256 if that was asked for.
type Fixity = (u64, Option<String>);

/// The bytes of a source as stored, counted and hashed as they are read. Its clones share one reader.
#[derive(Clone)]
pub(super) struct Stored(Rc<RefCell<StoredState>>);

struct StoredState {
    reader: Box<dyn Read>,
    size: u64,
    hasher: Option<Sha256>,
    /// A thread that reads the file a second time for its checksum. Both readings share the system's
    /// cache, and that is quicker than handing the bytes from one core to another.
    apart: Option<JoinHandle<io::Result<Fixity>>>,
    progress: Progress,
}

impl Stored {
    fn new(reader: Box<dyn Read>, checksum: bool, progress: Progress) -> Self {
        let hasher = checksum.then(Sha256::new);
        Self(Rc::new(RefCell::new(StoredState { reader, size: 0, hasher, apart: None, progress })))
    }

    /// How much has been read so far.
    pub fn size(&self) -> u64 {
        self.0.borrow().size
    }

    /// A checksum takes in what the tape's reader left, such as the bytes behind a gzip stream.
    pub fn finish(mut self) -> io::Result<Fixity> {
        if self.0.borrow().hasher.is_some() {
            io::copy(&mut BufReader::with_capacity(64 << 10, &mut self), &mut io::sink())?;
        }
        let StoredState { size, hasher, apart, .. } = &mut *self.0.borrow_mut();
        match apart.take() {
            Some(thread) => thread.join().map_err(|_| io::Error::other("the checksum could not be taken"))?,
            None => Ok((*size, hasher.take().map(|hasher| hexadecimal(&hasher.finalize())))),
        }
    }
}

impl Read for Stored {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.borrow_mut().reader.read(buffer)?;
        self.write(&buffer[..count])
    }
}

/// To write is to count and hash.
impl Write for Stored {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let StoredState { size, hasher, progress, .. } = &mut *self.0.borrow_mut();
        hasher.iter_mut().for_each(|hasher| hasher.update(bytes));
        *size += bytes.len() as u64;
        progress(bytes.len() as u64);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Gives a reel in a drive the size and checksum that its SIMH image would have.
struct AsImage {
    reel: Box<dyn Tape>,
    image: Stored,
}

impl Tape for AsImage {
    fn container(&self) -> Container {
        self.reel.container()
    }

    fn next_item(&mut self) -> io::Result<Option<Item>> {
        let item = self.reel.next_item()?;
        match &item {
            Some(Item::Block(block)) => {
                tape::write_simh_block(&mut self.image, &block.data, block.condition != Condition::Good)?;
            }
            Some(Item::Mark(_)) => tape::write_simh_mark(&mut self.image)?,
            Some(Item::Finding(_)) | None => {}
        }
        Ok(item)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_is_of_all_the_bytes_however_it_is_taken() {
        for size in [3, HASHED_APART] {
            let (file, content) = (tempfile::NamedTempFile::new().unwrap(), vec![b'a'; size as usize]);
            std::fs::write(&file, &content).unwrap();
            let opened = open(file.path(), Some(Container::File), true, Arc::new(|_| ())).unwrap();
            assert_eq!(opened.stored.finish().unwrap(), (size, Some(hexadecimal(&Sha256::digest(content)))));
        }
    }
}
