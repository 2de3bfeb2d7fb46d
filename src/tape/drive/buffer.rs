//! The buffer that blocks are read into.
//!
//! It starts large, because a block that does not fit has to be read again, whereas a size that is
//! refused costs no tape motion. Between reads it holds a filler: some drives send the bytes of a
//! bad block, the driver then gives no length, and only the filler shows how many came.

use bytes::Bytes;

/// A little over 1 MiB, so that no block of a round size fills it.
const FIRST_SIZE: usize = (1 << 20) + 1024;
/// A size with few enough pages for common adapters to transfer into directly. A larger buffer
/// is served through one of the driver's own, in which a bad block's bytes stay behind.
const DIRECT_SIZE: usize = (128 << 10) + 1024;
/// The length field of a SCSI READ, like that of a SIMH record, has 24 bits.
const LARGEST_SIZE: usize = 0xFF_FFFF;
/// A direct transfer needs an aligned buffer too.
const PAGE: usize = 4096;
/// The widest range in which every size is tried in search of the drive's limit.
const FINE_RANGE: usize = 1 << 16;
/// Bytes that are rare in ASCII, EBCDIC and small binary numbers. Successive tries at a block take
/// turns, so that a block ending in one of them still shows its length.
const FILLERS: [u8; 2] = [0xDB, 0x9E];

#[derive(Default)]
pub struct Buffer {
    storage: Vec<u8>,
    size: usize,
    /// The largest size that a block did not fit in.
    outgrown: usize,
    /// The smallest size that was refused.
    refused: usize,
    /// The longest block so far.
    longest: usize,
    fillers: [u8; 2],
    /// The adapter writes beyond the block, so the filler proves nothing.
    overruns: bool,
}

impl Buffer {
    pub fn new() -> Self {
        let storage = vec![FILLERS[0]; FIRST_SIZE + PAGE];
        Self { storage, size: FIRST_SIZE, refused: LARGEST_SIZE + 1, fillers: FILLERS, ..Self::default() }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn space(&mut self) -> &mut [u8] {
        let start = self.storage.as_ptr().addr().wrapping_neg() % PAGE;
        &mut self.storage[start..start + self.size]
    }

    /// Takes out the block that a read has just delivered.
    pub fn take_block(&mut self, length: usize) -> Bytes {
        let filler = self.fillers[0];
        let (block, rest) = self.space().split_at_mut(length);
        let data = Bytes::copy_from_slice(block);
        block.fill(filler);
        self.overruns |= rest.iter().take(8).any(|&byte| byte != filler);
        self.longest = self.longest.max(length);
        data
    }

    /// Takes out whatever a failed read has left, if its end can be told, and prepares to get
    /// more out of the next failure.
    pub fn take_remains(&mut self) -> Bytes {
        let (filler, overruns) = (self.fillers[0], self.overruns);
        let space = self.space();
        let untouched = [filler; 256];
        let clean = space.rchunks_exact(untouched.len()).take_while(|&chunk| chunk == untouched).count();
        let touched = &space[..space.len() - clean * untouched.len()];
        let length = touched.iter().rposition(|&byte| byte != filler).map_or(0, |last| last + 1);
        let bounded = length < space.len() && !overruns;
        let remains = if bounded { Bytes::copy_from_slice(&space[..length]) } else { Bytes::new() };
        if self.longest.max(self.outgrown) < DIRECT_SIZE {
            self.size = self.size.min(DIRECT_SIZE);
        }
        self.fillers.reverse();
        self.refill();
        remains
    }

    /// Makes room for a block that did not fit. False if no larger size is to be had.
    pub fn grow(&mut self) -> bool {
        self.outgrown = self.size;
        self.size = (self.size * 4).min(self.refused - 1);
        self.refill();
        self.size > self.outgrown
    }

    /// After the driver refused the size as over the drive's limit, which it does not disclose.
    /// Asking costs only a system call, so every likely limit is tried from above: in the fine
    /// range each size, and beyond it each whole number of pages and its two neighbours.
    pub fn shrink_for_drive(&mut self) -> bool {
        let fine = self.size - self.outgrown <= FINE_RANGE || self.size % PAGE <= 1;
        self.shrink_to(if fine { self.size - 1 } else { self.size - self.size % PAGE + 1 })
    }

    /// After the adapter refused the size.
    pub fn shrink_for_adapter(&mut self) -> bool {
        self.shrink_to(self.outgrown.midpoint(self.size))
    }

    fn shrink_to(&mut self, size: usize) -> bool {
        let possible = size > 0 && self.size > self.outgrown;
        if possible {
            (self.refused, self.size) = (self.size, size);
        }
        possible
    }

    fn refill(&mut self) {
        self.storage.clear();
        self.storage.resize(self.size + PAGE, self.fillers[0]);
    }
}
