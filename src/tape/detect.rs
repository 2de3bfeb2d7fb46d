//! Tells the container from the content.

use super::aws::Aws;
use super::faketape::FakeTape;
use super::frame::Framing;
use super::p7b::{self, P7b};
use super::plain::Plain;
use super::simh::Simh;
use super::tpc::{self, Tpc};
use super::walk::Walker;
use super::window::Window;
use super::{Container, Reader};

fn starts_soundly(framing: &impl Framing, window: &mut Window) -> bool {
    let (mut at, mut blocks) = (0, 0);
    while let Some(frame) = framing.opening(window, at).filter(|_| at < 1 << 20 && blocks < 2) {
        if frame.is_record() && !framing.is_closed(window, &frame) {
            return false;
        }
        (at, blocks) = (frame.end, blocks + u32::from(frame.is_record()));
    }
    blocks == 2 || (blocks == 1 && window.ends_at(at))
}

pub fn reader(window: &mut Window, container: Option<Container>) -> Box<dyn Reader> {
    let big_endian = starts_soundly(&Simh::new(true, None), window);
    let simh = |padded| Box::new(Walker::new(Simh::new(big_endian, padded)));
    match container {
        Some(Container::Tap) => simh(Some(true)),
        Some(Container::E11) => simh(Some(false)),
        Some(Container::Aws) => Box::new(Walker::new(Aws::new(false))),
        Some(Container::Het) => Box::new(Walker::new(Aws::new(true))),
        Some(Container::Faketape) => Box::new(Walker::new(FakeTape)),
        Some(Container::Tpc) => Box::new(Tpc::default()),
        Some(Container::P7b) => Box::new(P7b::new(window)),
        Some(container) => Box::new(Plain::new(container)),
        None if starts_soundly(&Simh::new(big_endian, None), window) => simh(None),
        None if starts_soundly(&Aws::new(false), window) => reader(window, Some(Container::Aws)),
        None if starts_soundly(&FakeTape, window) => reader(window, Some(Container::Faketape)),
        None if tpc::recognise(window) => reader(window, Some(Container::Tpc)),
        None if p7b::recognise(window) => reader(window, Some(Container::P7b)),
        None => reader(window, Some(Container::File)),
    }
}
