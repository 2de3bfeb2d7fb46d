//! Writes a large file on a thread of its own, since the system takes as long to store bytes as a
//! reader takes to make them.

use std::fs::File;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

const BUFFER: usize = 1 << 20;
const SPARE_BUFFERS: usize = 2;
/// Linux caches a larger write in larger runs of pages, which a virtual machine is slow to supply.
const PIECE: usize = 64 << 10;

/// Errors come late, at the latest from `flush`. What is not flushed may be lost.
pub struct WriteBehind {
    file: Arc<File>,
    buffer: Vec<u8>,
    /// None until a buffer has filled, so that a small file costs no thread.
    writer: Option<WritingThread>,
}

/// It gives back each buffer that it has written, or an error, after which it stops.
struct WritingThread {
    full: Sender<Vec<u8>>,
    emptied: Receiver<io::Result<Vec<u8>>>,
}

impl WritingThread {
    fn start(file: Arc<File>) -> io::Result<Self> {
        let ((full, to_write), (written, emptied)) = (channel::<Vec<u8>>(), channel());
        (0..SPARE_BUFFERS).for_each(|_| drop(written.send(Ok(Vec::with_capacity(BUFFER)))));
        std::thread::Builder::new().spawn(move || {
            to_write.into_iter().all(|mut buffer| {
                let result = buffer.chunks(PIECE).try_for_each(|piece| (&*file).write_all(piece));
                let is_written = result.is_ok();
                buffer.clear();
                written.send(result.map(|()| buffer)).is_ok() && is_written
            })
        })?;
        Ok(Self { full, emptied })
    }

    /// Gives an empty buffer for a full one.
    fn exchange(&self, buffer: Vec<u8>) -> io::Result<Vec<u8>> {
        // If the thread has stopped, its error is waiting.
        let _ = self.full.send(buffer);
        self.emptied.recv().map_err(|_| io::Error::other("an earlier write failed"))?
    }

    /// Sends empty buffers after the full ones, until all of those have come back.
    fn wait(&self) -> io::Result<()> {
        (0..SPARE_BUFFERS).try_for_each(|_| self.exchange(Vec::new()).map(drop))
    }
}

impl WriteBehind {
    pub fn new(file: File) -> Self {
        Self { file: Arc::new(file), buffer: Vec::new(), writer: None }
    }
}

impl Write for WriteBehind {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() == BUFFER {
            let writer = self.writer.take().map_or_else(|| WritingThread::start(self.file.clone()), Ok)?;
            self.buffer = self.writer.insert(writer).exchange(std::mem::take(&mut self.buffer))?;
        }
        let count = bytes.len().min(BUFFER - self.buffer.len());
        self.buffer.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.as_ref().map_or(Ok(()), WritingThread::wait)?;
        (&*self.file).write_all(&std::mem::take(&mut self.buffer))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_buffers_arrive_whole_and_in_order() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let content: Vec<u8> = (0..5 * BUFFER + 7).map(|place| (place % 251) as u8).collect();
        let mut out = WriteBehind::new(file.reopen().unwrap());
        content.chunks(99_991).try_for_each(|piece| out.write_all(piece)).unwrap();
        out.flush().unwrap();
        assert!(std::fs::read(&file).unwrap() == content);
    }

    #[test]
    fn a_failed_write_is_never_followed_by_a_successful_flush() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for buffers in [1, 2, 6] {
            let mut read_only = WriteBehind::new(File::open(&file).unwrap());
            let _ = read_only.write_all(&vec![0; buffers * BUFFER + 1]);
            assert!(read_only.flush().is_err() && read_only.writer.unwrap().wait().is_err());
        }
    }
}
