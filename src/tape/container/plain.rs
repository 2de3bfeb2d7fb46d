//! A source without framing, given in large pieces.

use crate::tape::{Block, Condition, Container, ContainerReader, ItemQueue, READ_SIZE, Window};

pub struct Plain {
    pub container: Container,
    pub at: u64,
}

impl ContainerReader for Plain {
    fn container(&self) -> Container {
        self.container
    }

    fn advance(&mut self, window: &mut Window, out: &mut ItemQueue) -> Option<u64> {
        if !window.reaches(self.at + 1) {
            return None;
        }
        // Taking all that is loaded leaves the window nothing to carry over. A piece stops where the
        // stream lost something, so that the next one is known to follow a gap.
        let end = window.loaded().min(self.at + 4 * READ_SIZE as u64);
        let end = window.next_fault().map_or(end, |fault| fault.clamp(self.at, end));
        if end > self.at {
            out.block(Block::unframed(self.at, window.share(self.at, end)), Condition::Good);
        }
        self.at = end;
        Some(end)
    }
}
