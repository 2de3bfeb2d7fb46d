//! Opens a source, read-only, and takes its size and checksum as it is read.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::thread::JoinHandle;

use sha2::{Digest, Sha256};

use super::drive::{Measure, Measured};
use crate::output::hexadecimal;
use crate::tape::{self, Container, Tape};

/// Is told the size of each piece of a source as it is read.
pub type Progress = Arc<dyn Fn(u64) + Send + Sync>;

/// A file of this size is worth a thread for its checksum.
const HASHED_APART: u64 = 2 << 20;

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A source that is ready to be read.
pub struct Opened {
    pub tape: Box<dyn Tape>,
    pub(super) tally: Tally,
}

pub fn open(
    path: &Path,
    container: Option<Container>,
    checksum: bool,
    progress: Progress,
) -> io::Result<Opened> {
    if tape::drive::is_device(path) {
        let measure = Rc::<RefCell<Measure>>::default();
        let tape = Measured { reel: tape::drive::open(path)?, measure: measure.clone(), progress };
        return Ok(Opened { tape: Box::new(tape), tally: Tally::Reel(measure) });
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
    let tally = Tally::Apart(std::thread::Builder::new().spawn(hash)?);
    Ok(Opened { tally, ..open_stream(Box::new(file), container, false, progress)? })
}

pub fn open_stream(
    reader: Box<dyn Read>,
    container: Option<Container>,
    checksum: bool,
    progress: Progress,
) -> io::Result<Opened> {
    let stored = Stored::new(reader, checksum, progress);
    Ok(Opened { tape: tape::open(Box::new(stored.clone()), container)?, tally: Tally::Stream(stored) })
}

/// Takes the size and the checksum of the source as stored.
pub(super) enum Tally {
    Stream(Stored),
    /// A second reading, which shares the first's trip to the disk through the system's cache. That
    /// is quicker than handing the bytes from one core to another.
    Apart(JoinHandle<io::Result<(u64, Option<String>)>>),
    Reel(Rc<RefCell<Measure>>),
}

impl Tally {
    pub fn finish(self) -> io::Result<(u64, Option<String>)> {
        match self {
            Self::Stream(stored) => stored.finish(),
            Self::Apart(thread) => {
                thread.join().map_err(|_| io::Error::other("the checksum could not be taken"))?
            }
            Self::Reel(measure) => {
                let Measure { size, hasher } = measure.take();
                Ok((size, Some(hexadecimal(&hasher.finalize()))))
            }
        }
    }
}

/// The bytes as stored, which the tape's reader shares with the tally.
#[derive(Clone)]
pub(super) struct Stored(Rc<RefCell<Reading>>);

struct Reading {
    reader: Box<dyn Read>,
    size: u64,
    hasher: Option<Sha256>,
    progress: Progress,
}

impl Stored {
    fn new(reader: Box<dyn Read>, checksum: bool, progress: Progress) -> Self {
        Self(Rc::new(RefCell::new(Reading { reader, size: 0, hasher: checksum.then(Sha256::new), progress })))
    }

    /// A checksum takes in what the tape's reader left, such as the bytes behind a gzip stream.
    fn finish(mut self) -> io::Result<(u64, Option<String>)> {
        if self.0.borrow().hasher.is_some() {
            io::copy(&mut BufReader::with_capacity(64 << 10, &mut self), &mut io::sink())?;
        }
        let Reading { size, hasher, .. } = &mut *self.0.borrow_mut();
        Ok((*size, hasher.take().map(|hasher| hexadecimal(&hasher.finalize()))))
    }
}

impl Read for Stored {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Reading { reader, size, hasher, progress } = &mut *self.0.borrow_mut();
        let count = reader.read(buffer)?;
        hasher.iter_mut().for_each(|hasher| hasher.update(&buffer[..count]));
        *size += count as u64;
        progress(count as u64);
        Ok(count)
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
            assert_eq!(opened.tally.finish().unwrap(), (size, Some(hexadecimal(&Sha256::digest(content)))));
        }
    }
}
