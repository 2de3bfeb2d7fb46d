//! From a file's bytes to files again. Each archive offers its members as [`Files`], as a volume does.

mod gzip;

use std::collections::VecDeque;
use std::io::{self, Read};

use bytes::Bytes;
pub use gzip::Gzip;

use crate::model::Finding;
use crate::tape::Stream;
use crate::volume::{Event, Files};

/// The bytes of the file that some [`Files`] are offering, to be read as an archive or an image.
pub struct FileBytes<F> {
    files: F,
    piece: Bytes,
    faults: VecDeque<Finding>,
    ended: bool,
}

impl<F: Files> FileBytes<F> {
    pub fn new(files: F) -> Self {
        Self { files, piece: Bytes::new(), faults: VecDeque::new(), ended: false }
    }
}

impl<F: Files> Read for FileBytes<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.piece.is_empty() && !self.ended {
            match self.files.next_event()? {
                Some(Event::Block(block)) => self.piece = block.data,
                Some(Event::Finding(finding)) => self.faults.push_back(Finding { file: None, ..finding }),
                Some(Event::FileEnd(_)) | None => self.ended = true,
                Some(_) => {}
            }
        }
        (&self.piece.split_to(buffer.len().min(self.piece.len()))[..]).read(buffer)
    }
}

impl<F: Files> Stream for FileBytes<F> {
    fn take_fault(&mut self) -> Option<Finding> {
        self.faults.pop_front()
    }
}
