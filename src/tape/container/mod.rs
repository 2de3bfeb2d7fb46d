//! The framing of each container, for reading and for writing.

mod aws;
mod faketape;
mod first_match;
mod p7b;
pub mod simh;
mod tpc;
mod write;

pub use simh::{write_simh_block, write_simh_mark};
pub use write::{Target, Writer};

use self::aws::Aws;
use super::resync::FrameReader;
use super::{Block, Condition, Container, ContainerReader, ItemQueue, READ_SIZE, Window};

/// A reader for each form of a container, the usual form first. Unless it `is_stated`, SIMH stands
/// for E11 as well, which shows only at its first block of odd length.
pub fn readers(container: Container, is_stated: bool, window: &mut Window) -> Vec<Box<dyn ContainerReader>> {
    let padded = is_stated.then_some(container == Container::Tap);
    let simh = |big_endian| Box::new(FrameReader::new(simh::Simh::new(big_endian, padded)));
    vec![match container {
        Container::Tap | Container::E11 => return vec![simh(false), simh(true)],
        Container::Aws | Container::Het => Box::new(FrameReader::new(Aws::new(container == Container::Het))),
        Container::Faketape => Box::new(FrameReader::new(faketape::FakeTape)),
        Container::Tpc => Box::new(tpc::Tpc::default()),
        Container::P7b => Box::new(p7b::P7b::new(window)),
        Container::Flat | Container::File | Container::Device => Box::new(Plain { container, at: 0 }),
    }]
}

/// A source without framing, given in large pieces.
struct Plain {
    container: Container,
    at: u64,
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
