//! A source without framing, given in large pieces.

use super::ledger::Ledger;
use super::window::{READ_SIZE, Window};
use super::{Container, Reader};

pub struct Plain {
    container: Container,
    at: u64,
}

impl Plain {
    pub fn new(container: Container) -> Self {
        Self { container, at: 0 }
    }
}

impl Reader for Plain {
    fn container(&self) -> Container {
        self.container
    }

    fn advance(&mut self, window: &mut Window, ledger: &mut Ledger) -> Option<u64> {
        if !window.reaches(self.at + 1) {
            return None;
        }
        // Taking all that is loaded leaves the window nothing to carry over. A piece stops where the
        // stream lost something, so that the next one is known to follow a gap.
        let end = window.loaded().min(self.at + 4 * READ_SIZE as u64);
        let end = window.next_fault().map_or(end, |fault| fault.clamp(self.at, end));
        if end > self.at {
            ledger.piece(self.at, window.share(self.at, end));
        }
        self.at = end;
        Some(end)
    }
}
