//! What the reader of every container does: it measures how well a source fits, and reads it.

use std::io;

use super::queue::ItemQueue;
use super::window::Window;
use super::{Container, Item, Tape};

/// Frames are followed no further ahead than this, since all up to there stays in memory.
pub const MOST_AHEAD: u64 = 4 << 20;
/// A chain of this many bytes cannot lie inside one block of an ordinary tape.
const CONVINCING_CHAIN: u64 = 128 << 10;

/// The evidence that a source is in some container.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fit {
    /// A chain of sound frames starts at the first byte.
    pub starts_soundly: bool,
    /// That chain runs to the last byte.
    pub reaches_end: bool,
    /// Lengths or parity agree too well for chance.
    pub is_confirmed: bool,
    /// The sound blocks that were seen, and their bytes with their framing.
    pub blocks: u64,
    pub covered: u64,
    /// The most bytes in frames that follow one another without a break.
    pub longest_chain: u64,
}

impl Fit {
    /// Whether a chain from the first byte is so long that no other container needs to be measured.
    pub fn is_beyond_doubt(&self) -> bool {
        self.reaches_end || self.longest_chain >= if self.blocks > 1 { CONVINCING_CHAIN } else { MOST_AHEAD }
    }
}

pub trait ContainerReader {
    fn container(&self) -> Container;

    /// Measures the chain of frames at the first byte, if there is one. This is quick.
    fn measure_start(&self, _: &mut Window) -> Option<Fit> {
        None
    }

    /// Measures the source further in, past any damage, given what its start showed.
    fn measure(&mut self, _: &mut Window, start: Option<Fit>) -> Option<Fit> {
        start
    }

    /// Passes a little more of the source to the queue. Gives the offset before which all has
    /// been passed, or `None` at the end.
    fn advance(&mut self, window: &mut Window, out: &mut ItemQueue) -> Option<u64>;
}

/// Reads the source behind `window` from its start.
pub fn read<'a>(mut window: Window<'a>, reader: Box<dyn ContainerReader>) -> io::Result<Box<dyn Tape + 'a>> {
    // A source that cannot be read at all is an error at once, not an empty tape and then an error.
    if !window.reaches(1) {
        window.take_error().map_or(Ok(()), Err)?;
    }
    Ok(Box::new(ImageTape { window, reader, out: ItemQueue::default(), ended: false }))
}

struct ImageTape<'a> {
    window: Window<'a>,
    reader: Box<dyn ContainerReader>,
    out: ItemQueue,
    ended: bool,
}

impl Tape for ImageTape<'_> {
    fn container(&self) -> Container {
        self.reader.container()
    }

    fn next_item(&mut self) -> io::Result<Option<Item>> {
        loop {
            if let Some(item) = self.out.pop() {
                return Ok(Some(item));
            }
            if self.ended {
                return self.window.take_error().map_or(Ok(None), Err);
            }
            let passed = self.reader.advance(&mut self.window, &mut self.out).unwrap_or_else(|| {
                self.out.close();
                self.ended = true;
                u64::MAX
            });
            self.window.release(passed);
            while let Some(fault) = self.window.take_fault(passed) {
                self.out.gap(fault);
            }
        }
    }
}
