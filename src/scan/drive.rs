//! Gives a reel in a drive the size and checksum that its SIMH image would have.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use sha2::{Digest, Sha256};

use super::source::Progress;
use crate::tape::{self, Condition, Container, Item, Tape};

#[derive(Default)]
pub struct Measure {
    pub size: u64,
    pub hasher: Sha256,
}

pub struct Measured {
    pub reel: Box<dyn Tape>,
    pub measure: Rc<RefCell<Measure>>,
    pub progress: Progress,
}

impl Tape for Measured {
    fn container(&self) -> Container {
        self.reel.container()
    }

    fn next_item(&mut self) -> io::Result<Option<Item>> {
        let item = self.reel.next_item()?;
        let mut record = Vec::new();
        match &item {
            Some(Item::Block(block)) => {
                tape::write_simh_block(&mut record, &block.data, block.condition != Condition::Good)?;
            }
            Some(Item::Mark(_)) => tape::write_simh_mark(&mut record)?,
            Some(Item::Finding(_)) | None => {}
        }
        let mut measure = self.measure.borrow_mut();
        measure.size += record.len() as u64;
        measure.hasher.update(&record);
        (self.progress)(record.len() as u64);
        Ok(item)
    }
}
