//! A drive behind the `st` driver, in process, for tests. It answers as the real driver was seen to.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::rc::Rc;

use super::calls::{Drive, DriverStatus, EIO};

/// What a read of one item does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defect {
    /// A medium error, with the tape behind the item.
    Bad,
    /// A medium error, with the tape in front of it.
    Stuck,
    /// A hardware error, without motion.
    Dead,
    /// Good data, after the drive's own correction.
    Soft,
    Reset,
    /// The drive vanishes from the bus.
    Unplugged,
}

/// What lies behind the last item.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Beyond {
    #[default]
    Blank,
    PhysicalEnd,
    /// The end is reported with no error and no residual.
    Phantom,
    /// Medium errors without end.
    Runaway,
}

/// What `MTIOCPOS` gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Addressing {
    #[default]
    Items,
    Refused,
    BlocksOnly,
    Bytes,
    AlwaysZero,
}

/// How one make of drive, adapter and driver differs from another.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quirks {
    pub addressing: Addressing,
    /// A medium error brings the block's bytes, and so reads as 0.
    pub sends_bad_data: bool,
    /// Spacing over a bad block fails too, although the tape moves.
    pub spacing_fails: bool,
    /// After a reset everything fails until a rewind, as in Linux 6.12.
    pub blocks_after_reset: bool,
    /// A block that is too long is cut short silently.
    pub sili: bool,
    /// The adapter overwrites the buffer beyond what it delivers.
    pub overruns: bool,
    pub fixed_blocks: bool,
    pub drive_limit: Option<usize>,
    pub adapter_limit: Option<usize>,
}

/// Into a larger buffer the driver copies only what it counts as read.
const LARGEST_DIRECT: usize = 126 * 4096;

pub const FOREVER: u32 = u32::MAX;

/// A reel in a drive. Clones share it, so that a test can look on.
#[derive(Clone)]
pub struct Model(pub Rc<RefCell<ModelState>>);

#[derive(Default)]
pub struct ModelState {
    /// Blocks, and `None` for tape marks.
    pub items: Vec<Option<Vec<u8>>>,
    pub beyond: Beyond,
    pub quirks: Quirks,
    /// By item, with the number of reads that it lasts.
    pub faults: HashMap<usize, (Defect, u32)>,
    /// The item met by each read that reached the tape.
    pub reads: Vec<usize>,
    /// The items passed backward.
    pub backed: usize,
    pub position: usize,
    status: DriverStatus,
    after_mark: bool,
    blocked: bool,
}

impl Model {
    pub fn new(items: &[Option<Vec<u8>>], quirks: Quirks) -> Self {
        Self(Rc::new(RefCell::new(ModelState { items: items.to_vec(), quirks, ..ModelState::default() })))
    }

    pub fn fault(self, item: usize, fault: Defect, reads: u32) -> Self {
        self.0.borrow_mut().faults.insert(item, (fault, reads));
        self
    }

    pub fn beyond(self, beyond: Beyond) -> Self {
        self.0.borrow_mut().beyond = beyond;
        self
    }

    pub fn drive(&self) -> Box<dyn Drive> {
        Box::new(self.clone())
    }
}

fn eio<T>() -> io::Result<T> {
    Err(io::Error::from_raw_os_error(EIO))
}

impl ModelState {
    fn count_block(&mut self, step: i32) {
        if self.status.block >= 0 {
            self.status.block += step;
        }
    }

    fn count_mark(&mut self) {
        self.status.file += i32::from(self.status.file >= 0);
        (self.status.block, self.after_mark) = (0, true);
    }

    fn read_error(&mut self) -> io::Result<usize> {
        self.status.block = -1;
        eio()
    }

    fn spend_fault(&mut self) -> Option<Defect> {
        let (fault, reads) = self.faults.get_mut(&self.position)?;
        *reads = reads.checked_sub(1)?;
        Some(*fault)
    }

    fn deliver(&self, block: &[u8], buffer: &mut [u8]) -> usize {
        let length = block.len().min(buffer.len());
        buffer[..length].copy_from_slice(&block[..length]);
        if self.quirks.overruns {
            buffer[length..].iter_mut().take(512).for_each(|byte| *byte = 0);
        }
        length
    }

    fn read_beyond(&mut self, size: usize) -> io::Result<usize> {
        match self.beyond {
            Beyond::Runaway => self.read_error(),
            Beyond::Blank if !self.after_mark => self.read_error(),
            Beyond::Blank => {
                (self.status.block, self.status.end_of_data) = (-1, true);
                Ok(0)
            }
            Beyond::PhysicalEnd | Beyond::Phantom => {
                (self.status.end_of_data, self.status.end_of_tape) = (self.after_mark, !self.after_mark);
                self.count_block(1);
                if self.beyond == Beyond::Phantom {
                    return Ok(size);
                }
                if self.after_mark {
                    self.count_mark();
                }
                Ok(0)
            }
        }
    }

    fn read_item(&mut self, item: Option<&[u8]>, buffer: &mut [u8]) -> io::Result<usize> {
        let fault = self.spend_fault();
        self.position += usize::from(matches!(fault, None | Some(Defect::Bad | Defect::Soft)));
        match (fault, item) {
            (Some(Defect::Unplugged), _) => Err(io::Error::other("No such device")),
            (Some(Defect::Reset), _) => {
                (self.position, self.blocked) = (0, self.quirks.blocks_after_reset);
                self.status.file = if self.blocked { -1 } else { self.status.file };
                self.read_error()
            }
            (Some(Defect::Bad | Defect::Stuck), Some(block)) if self.quirks.sends_bad_data => {
                if buffer.len() <= LARGEST_DIRECT {
                    self.deliver(block, buffer);
                }
                self.count_block(1);
                Ok(0)
            }
            (Some(Defect::Bad | Defect::Stuck | Defect::Dead), _) => self.read_error(),
            (_, None) => {
                self.count_mark();
                Ok(0)
            }
            (_, Some(block)) => {
                self.status.corrected += u16::from(fault.is_some());
                self.count_block(1);
                let length = self.deliver(block, buffer);
                if length < block.len() && !self.quirks.sili {
                    return Err(ErrorKind::OutOfMemory.into());
                }
                self.after_mark = false;
                Ok(length)
            }
        }
    }

    fn step(&mut self, forward: bool) -> io::Result<()> {
        if forward && self.position == self.items.len() {
            self.status.end_of_data = self.beyond == Beyond::Blank;
            return eio();
        }
        let Some(item) = self.position.checked_sub(usize::from(!forward)) else {
            self.status.block = 0;
            return eio();
        };
        self.position = item + usize::from(forward);
        self.backed += usize::from(!forward);
        let is_bad = matches!(self.faults.get(&item), Some((Defect::Bad | Defect::Stuck, 1..)));
        match self.items[item] {
            _ if is_bad && self.quirks.spacing_fails => {}
            None if forward => self.count_mark(),
            None => (self.status.file, self.status.block) = (self.status.file - 1, -1),
            Some(_) => {
                self.count_block(if forward { 1 } else { -1 });
                return Ok(());
            }
        }
        eio()
    }
}

impl Drive for Model {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let state = &mut *self.0.borrow_mut();
        if state.quirks.drive_limit.is_some_and(|limit| buffer.len() > limit) {
            return Err(ErrorKind::InvalidInput.into());
        }
        if state.quirks.adapter_limit.is_some_and(|limit| buffer.len() > limit) {
            state.count_block(1);
            return Err(ErrorKind::ResourceBusy.into());
        }
        if state.blocked || state.status.end_of_data || state.quirks.fixed_blocks {
            return eio();
        }
        state.reads.push(state.position);
        match state.items.get(state.position).cloned() {
            Some(item) => state.read_item(item.as_deref(), buffer),
            None => state.read_beyond(buffer.len()),
        }
    }

    fn status(&mut self) -> io::Result<DriverStatus> {
        let status = &mut self.0.borrow_mut().status;
        Ok(std::mem::replace(status, DriverStatus { corrected: 0, ..*status }))
    }

    fn address(&mut self) -> io::Result<u64> {
        let state = self.0.borrow();
        let blocks = state.items[..state.position].iter().flatten();
        match state.quirks.addressing {
            _ if state.blocked => eio(),
            Addressing::Refused => eio(),
            Addressing::Items => Ok(state.position as u64),
            Addressing::BlocksOnly => Ok(blocks.count() as u64),
            Addressing::Bytes => Ok(blocks.map(|block| block.len() as u64).sum()),
            Addressing::AlwaysZero => Ok(0),
        }
    }

    fn space(&mut self, blocks: i32) -> io::Result<()> {
        let state = &mut *self.0.borrow_mut();
        if state.blocked {
            return eio();
        }
        (state.after_mark, state.status.end_of_data, state.status.end_of_tape) = (false, false, false);
        (0..blocks.abs()).try_for_each(|_| state.step(blocks > 0))
    }

    fn rewind(&mut self) -> io::Result<()> {
        let state = &mut *self.0.borrow_mut();
        state.backed += std::mem::take(&mut state.position);
        (state.status, state.after_mark, state.blocked) = (DriverStatus::default(), false, false);
        Ok(())
    }

    fn use_variable_blocks(&mut self) -> io::Result<()> {
        self.0.borrow_mut().quirks.fixed_blocks = false;
        Ok(())
    }
}

/// A tape from a sketch: a letter is a block that is like every other of that letter, and `|` is a
/// tape mark. `V`, `H` and `E` are volume, header and trailer labels.
pub fn sketch(text: &str) -> Vec<Option<Vec<u8>>> {
    let item = |letter: u8| match letter {
        b'|' => None,
        b'V' => Some(format!("{:80}", "VOL1").into_bytes()),
        b'H' => Some(format!("{:80}", "HDR1").into_bytes()),
        b'E' => Some(format!("{:80}", "EOF1").into_bytes()),
        _ => Some(vec![letter; usize::from(letter)]),
    };
    text.bytes().map(item).collect()
}

/// A sketched tape in a drive without quirks.
pub fn load(tape: &str) -> Model {
    Model::new(&sketch(tape), Quirks::default())
}
