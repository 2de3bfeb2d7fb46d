//! A sliding view of a stream, addressed by offset, from which blocks are shared without copying.

use std::collections::VecDeque;
use std::io::{self, Read};

use bytes::Bytes;

use crate::model::Finding;

/// The least that is read at a time: few system calls, yet small enough to stay in the cache.
pub const READ_SIZE: usize = 256 << 10;
const CACHE_LINE: usize = 64;

/// Bytes to be read as an image or a disk file.
pub trait Stream: Read {
    /// The next loss that the layer below, such as gzip, has met among the bytes read so far.
    fn take_fault(&mut self) -> Option<Finding> {
        None
    }
}

/// A stream with no layer below it.
pub struct Direct<R>(pub R);

impl<R: Read> Read for Direct<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R: Read> Stream for Direct<R> {}

/// The bytes from the last [`release`](Self::release) to the furthest asked for.
///
/// A read error acts as the end of the stream, so that all before it is still given. It is kept
/// for [`take_error`](Self::take_error).
pub struct Window<'a> {
    stream: Box<dyn Stream + 'a>,
    faults: VecDeque<Finding>,
    buffer: Bytes,
    /// Unused bytes at the buffer's start. They align its cache lines with those of the kernel's page
    /// cache, as a read into a buffer that is a few bytes out of alignment takes longer.
    padding: usize,
    /// The offset of `buffer[padding]`.
    base: u64,
    /// The buffer before, which is filled again if the blocks in it have been dropped by then.
    spare: Bytes,
    released: u64,
    ended: bool,
    error: Option<io::Error>,
}

impl<'a> Window<'a> {
    pub fn new(stream: impl Stream + 'a) -> Self {
        let (stream, (faults, buffer, spare)) = (Box::new(stream), Default::default());
        Self { stream, faults, buffer, padding: 0, base: 0, spare, released: 0, ended: false, error: None }
    }

    /// Whether the stream is at least `end` bytes long.
    #[inline]
    pub fn reaches(&mut self, end: u64) -> bool {
        end <= self.loaded() || self.load(end)
    }

    /// Whether the stream is exactly `end` bytes long.
    #[inline]
    pub fn ends_at(&mut self, end: u64) -> bool {
        !self.reaches(end + 1) && self.loaded() == end
    }

    /// How far the stream has been read: its length, once something beyond that was asked for.
    #[inline]
    pub fn loaded(&self) -> u64 {
        self.base + (self.buffer.len() - self.padding) as u64
    }

    /// The `N` bytes at `at`, if they are all there.
    #[inline]
    pub fn array<const N: usize>(&mut self, at: u64) -> Option<[u8; N]> {
        self.reaches(at + N as u64);
        self.buffer[self.padding..].get(at.checked_sub(self.base)? as usize..)?.first_chunk().copied()
    }

    /// As much of `start..end` as there is.
    #[inline]
    pub fn view(&mut self, start: u64, end: u64) -> &[u8] {
        let range = self.clip(start, end);
        &self.buffer[range]
    }

    /// As much of `start..end` as there is, to keep.
    #[inline]
    pub fn share(&mut self, start: u64, end: u64) -> Bytes {
        let range = self.clip(start, end);
        self.buffer.slice(range)
    }

    /// Promises that nothing before `offset` will be asked for again.
    #[inline]
    pub fn release(&mut self, offset: u64) {
        self.released = offset;
    }

    /// Passes over the rest of the stream, and gives its length.
    pub fn skip_to_end(&mut self) -> u64 {
        loop {
            self.released = self.loaded();
            if !self.reaches(self.released + 1) {
                return self.loaded();
            }
        }
    }

    /// Where the earliest of the stream's faults ends, of those not yet taken.
    #[inline]
    pub fn next_fault(&self) -> Option<u64> {
        self.faults.front().map(|fault| fault.offset + fault.length)
    }

    /// Takes the earliest of the stream's faults, if it ends by `end`.
    #[inline]
    pub fn take_fault(&mut self, end: u64) -> Option<Finding> {
        self.next_fault().filter(|&next| next <= end).and_then(|_| self.faults.pop_front())
    }

    pub fn take_error(&mut self) -> Option<io::Error> {
        self.error.take()
    }

    #[inline]
    fn clip(&mut self, start: u64, end: u64) -> std::ops::Range<usize> {
        self.reaches(end);
        let index =
            |offset: u64| self.padding + (offset.clamp(self.base, self.loaded()) - self.base) as usize;
        index(start.min(end))..index(end)
    }

    #[cold]
    fn load(&mut self, end: u64) -> bool {
        if self.ended {
            return false;
        }
        let base = self.released.clamp(self.base, self.loaded());
        let kept = (self.loaded() - base) as usize;
        // Reading in proportion to what is carried over keeps the copying linear.
        let wanted = ((end - self.loaded()) as usize).max(READ_SIZE).max(kept / 4);
        let mut buffer = self.carry_over(base, kept + wanted);
        let (mut filled, full) = (self.padding + kept, buffer.len());
        self.error = fill(&mut self.stream, &mut buffer, &mut filled).err();
        self.faults.extend(std::iter::from_fn(|| self.stream.take_fault()));
        buffer.truncate(filled);
        self.ended = filled < full || self.error.is_some();
        self.buffer = buffer.into();
        end <= self.loaded()
    }

    /// Moves on to `base`, and gives a buffer for `length` bytes from there, with those that are loaded.
    /// An old one is used if no block shares it: to zero a new one takes half as long as to read into it.
    fn carry_over(&mut self, base: u64, length: usize) -> Vec<u8> {
        let kept = self.padding + (base - self.base) as usize..self.buffer.len();
        let (old, spare) = (std::mem::take(&mut self.buffer), std::mem::take(&mut self.spare));
        let (mut buffer, shared) = match (old.is_unique(), spare.is_unique()) {
            (true, _) => (old.into(), None),
            (false, true) => (spare.into(), Some(old)),
            (false, false) => (vec![0; length + CACHE_LINE], Some(old)),
        };
        buffer.reserve_exact((length + CACHE_LINE).saturating_sub(buffer.len()));
        let padding = (base as usize).wrapping_sub(buffer.as_ptr().addr()) % CACHE_LINE;
        buffer.resize(buffer.len().max(padding + length), 0);
        match &shared {
            Some(old) => buffer[padding..][..kept.len()].copy_from_slice(&old[kept]),
            None => buffer.copy_within(kept, padding),
        }
        buffer.truncate(padding + length);
        buffer.shrink_to(2 * length);
        self.spare = shared.filter(|old| old.len() <= 2 * READ_SIZE).unwrap_or_default();
        (self.base, self.padding) = (base, padding);
        buffer
    }
}

/// Fills `buffer` from `filled` on, unless the stream ends first.
fn fill(reader: &mut impl Read, buffer: &mut [u8], filled: &mut usize) -> io::Result<()> {
    while *filled < buffer.len() {
        match reader.read(&mut buffer[*filled..]) {
            Ok(0) => break,
            Ok(count) => *filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
