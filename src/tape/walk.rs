//! Reads an image frame by frame.

use super::frame::{Framing, Kind};
use super::ledger::{Bounds, Ledger};
use super::window::{READ_SIZE, Window};
use super::{Container, Reader};

pub struct Walker<F> {
    framing: F,
    at: u64,
}

impl<F: Framing> Walker<F> {
    pub fn new(framing: F) -> Self {
        Self { framing, at: 0 }
    }
}

impl<F: Framing> Reader for Walker<F> {
    fn container(&self) -> Container {
        self.framing.container()
    }

    fn advance(&mut self, window: &mut Window, ledger: &mut Ledger) -> Option<u64> {
        if !window.reaches(self.at + 1) {
            return None;
        }
        match self.framing.opening(window, self.at) {
            Some(mut frame) if frame.is_record() && !window.reaches(frame.end) => {
                frame.end = window.loaded();
                ledger.data(&frame, window.share(frame.data, frame.data_end()), Bounds::Cut);
                self.at = frame.end;
            }
            Some(frame) if !frame.is_record() || self.framing.is_closed(window, &frame) => {
                self.framing.learn(window, &frame);
                match frame.kind {
                    Kind::Mark => ledger.mark(frame.span()),
                    Kind::EndOfMedium => return None,
                    _ => ledger.data(&frame, window.share(frame.data, frame.data_end()), Bounds::Confirmed),
                }
                self.at = frame.end;
            }
            _ => {
                let rest = window.share(self.at, self.at + READ_SIZE as u64);
                let start = self.at;
                self.at += rest.len() as u64;
                ledger.unplaced(start, rest);
            }
        }
        Some(self.at)
    }
}
