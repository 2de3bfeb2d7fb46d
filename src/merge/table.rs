//! A list on disk, so that memory does not grow with the number of blocks.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

/// The rows that are read at a time.
const PAGE: u64 = 1024;

/// Rows of `W` words. Its file has no name, and goes when it is closed.
pub struct Table<const W: usize> {
    file: BufWriter<File>,
    rows: u64,
    page: Vec<[[u8; 8]; W]>,
    /// The number of the page's first row.
    first: u64,
}

impl<const W: usize> Table<W> {
    pub fn new(folder: &Path) -> io::Result<Self> {
        let file = BufWriter::with_capacity(64 << 10, tempfile::tempfile_in(folder)?);
        Ok(Self { file, rows: 0, page: Vec::new(), first: 0 })
    }

    #[inline]
    pub fn push(&mut self, row: [u64; W]) -> io::Result<()> {
        self.rows += 1;
        self.file.write_all(row.map(u64::to_ne_bytes).as_flattened())
    }

    pub fn len(&self) -> u64 {
        self.rows
    }

    /// A row, or the last for any number beyond it. The table must not be empty.
    #[inline]
    pub fn get(&mut self, row: u64) -> io::Result<[u64; W]> {
        let row = row.min(self.rows - 1);
        if row.wrapping_sub(self.first) >= self.page.len() as u64 {
            self.load(row - row % PAGE)?;
        }
        Ok(self.page[(row - self.first) as usize].map(u64::from_ne_bytes))
    }

    #[cold]
    fn load(&mut self, first: u64) -> io::Result<()> {
        self.first = first;
        self.page.resize((self.rows - first).min(PAGE) as usize, [[0; 8]; W]);
        self.file.seek(SeekFrom::Start(first * 8 * W as u64))?;
        self.file.get_mut().read_exact(self.page.as_flattened_mut().as_flattened_mut())?;
        self.file.seek(SeekFrom::End(0)).map(drop)
    }
}
