//! TPC images: a 16-bit length before each block, and nothing to confirm it.

use super::frame::{Flags, Frame, Kind};
use super::ledger::{Bounds, Ledger};
use super::window::Window;
use super::{Container, Reader};

#[derive(Default)]
pub struct Tpc {
    at: u64,
}

fn opening(window: &mut Window, start: u64) -> Option<Frame> {
    let length = u32::from(u16::from_le_bytes(window.array(start)?));
    Some(match length {
        0 => Frame::new(start, 2, 0, 0, Kind::Mark),
        0xFFFF => Frame::new(start, 2, 0, 0, Kind::EndOfMedium),
        _ => Frame::new(start, 2, length, u64::from(length % 2), Kind::Data(Flags::BLOCK)),
    })
}

pub fn recognise(window: &mut Window) -> bool {
    let (mut at, mut marks, mut blocks) = (0, 0, 0);
    while let Some(frame) = opening(window, at).filter(|_| at < 1 << 20) {
        (at, marks, blocks) =
            (frame.end, marks + u32::from(frame.length == 0), blocks + u32::from(frame.length == 80));
    }
    window.ends_at(at) && marks > 0 && blocks > 1
}

impl Reader for Tpc {
    fn container(&self) -> Container {
        Container::Tpc
    }

    fn advance(&mut self, window: &mut Window, ledger: &mut Ledger) -> Option<u64> {
        let frame = opening(window, self.at)?;
        let bounds = if window.reaches(frame.end) { Bounds::Confirmed } else { Bounds::Cut };
        match frame.kind {
            Kind::Mark => ledger.mark(frame.span()),
            Kind::EndOfMedium => return None,
            _ => ledger.data(&frame, window.share(frame.data, frame.data_end()), bounds),
        }
        self.at = frame.end;
        Some(self.at)
    }
}
