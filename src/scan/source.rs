//! Opens a source, read-only, and takes its size and checksum as it is read.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender};
use sha2::{Digest, Sha256};

use super::drive::{Measure, Measured};
use crate::output::hexadecimal;
use crate::tape::{self, Container, Tape};

/// Is told the size of each piece of a source as it is read.
pub type Progress = Arc<dyn Fn(u64) + Send + Sync>;

const PIECE: usize = 256 << 10;
const PIECES_AHEAD: usize = 8;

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
        return Ok(Opened { tape: Box::new(tape), tally: Tally { reel: Some(measure), ..Tally::default() } });
    }
    let stored: Box<dyn Read + Send> =
        if is_standard_input(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    open_stream(stored, container, checksum, progress)
}

pub fn open_stream(
    stored: Box<dyn Read + Send>,
    container: Option<Container>,
    checksum: bool,
    progress: Progress,
) -> io::Result<Opened> {
    let size = Arc::<AtomicU64>::default();
    let counted = Counted { stored, size: size.clone(), progress };
    let (reader, hashing): (Box<dyn Read>, _) = if checksum {
        let hashing = Hashing::start(counted)?;
        (Box::new(hashing.reader()), Some(hashing))
    } else {
        (Box::new(counted), None)
    };
    Ok(Opened { tape: tape::open(reader, container)?, tally: Tally { size, hashing, reel: None } })
}

/// The size and checksum of the source as stored.
#[derive(Default)]
pub(super) struct Tally {
    size: Arc<AtomicU64>,
    hashing: Option<Hashing>,
    /// In place of those two, for a reel in a drive.
    reel: Option<Rc<RefCell<Measure>>>,
}

impl Tally {
    pub fn finish(self) -> io::Result<(u64, Option<String>)> {
        if let Some(Measure { size, hasher }) = self.reel.map(|measure| measure.take()) {
            return Ok((size, Some(hexadecimal(&hasher.finalize()))));
        }
        let sha256 = self.hashing.map(Hashing::finish).transpose()?;
        Ok((self.size.load(Ordering::Relaxed), sha256))
    }
}

struct Counted {
    stored: Box<dyn Read + Send>,
    size: Arc<AtomicU64>,
    progress: Progress,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stored.read(buffer)?;
        self.size.fetch_add(count as u64, Ordering::Relaxed);
        (self.progress)(count as u64);
        Ok(count)
    }
}

/// A thread that reads ahead and hashes, so that the checksum is of the very bytes decoded.
struct Hashing {
    pieces: Receiver<io::Result<Vec<u8>>>,
    /// Takes back the buffers that have been read, which spares clearing new ones.
    spent: Sender<Vec<u8>>,
    thread: JoinHandle<String>,
}

impl Hashing {
    fn start(mut source: Counted) -> io::Result<Self> {
        let (sender, pieces) = crossbeam_channel::bounded(PIECES_AHEAD);
        let (spent, buffers) = crossbeam_channel::unbounded::<Vec<u8>>();
        let thread = std::thread::Builder::new().spawn(move || {
            let mut hasher = Sha256::new();
            loop {
                let mut piece = buffers.try_recv().unwrap_or_else(|_| vec![0; PIECE]);
                piece.resize(PIECE, 0);
                let read = match source.read(&mut piece) {
                    Ok(0) => break,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    read => read,
                };
                piece.truncate(*read.as_ref().unwrap_or(&0));
                hasher.update(&piece);
                let failed = read.is_err();
                if sender.send(read.map(|_| piece)).is_err() || failed {
                    break;
                }
            }
            hexadecimal(&hasher.finalize())
        })?;
        Ok(Self { pieces, spent, thread })
    }

    fn reader(&self) -> Pieces {
        Pieces { pieces: self.pieces.clone(), spent: self.spent.clone(), piece: io::Cursor::default() }
    }

    /// Reads what the tape's reader left, such as the bytes behind a gzip stream.
    fn finish(self) -> io::Result<String> {
        self.pieces.iter().try_for_each(|piece| piece.map(drop))?;
        self.thread.join().map_err(|_| io::Error::other("the checksum could not be taken"))
    }
}

struct Pieces {
    pieces: Receiver<io::Result<Vec<u8>>>,
    spent: Sender<Vec<u8>>,
    piece: io::Cursor<Vec<u8>>,
}

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.position() == self.piece.get_ref().len() as u64 {
            let Ok(piece) = self.pieces.recv() else { return Ok(0) };
            let spent = std::mem::replace(&mut self.piece, io::Cursor::new(piece?));
            let _ = self.spent.send(spent.into_inner());
        }
        self.piece.read(buffer)
    }
}
