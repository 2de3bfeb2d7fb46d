//! SEG-Y revisions 0 and 1: seismic traces. Their headers are decoded, and their samples only carried.
//!
//! `start` finds the file's headers, `traces` cuts what follows into traces, and `shots` makes the
//! track from those.

mod decoder;
mod header;
mod layout;
mod shots;
mod start;
mod text;
mod traces;

use layout::{BINARY_BYTES, TEXT_BYTES};
use start::Start;

use super::{Context, Decoder, Format, Sample};
use crate::field::binary::Endian;
use crate::record::Shape;

pub struct SegY;

impl Format for SegY {
    fn name(&self) -> &str {
        "seg-y"
    }

    fn extension(&self, _: &[u8]) -> &str {
        "sgy"
    }

    fn shape(&self) -> Shape {
        Shape::Bytes
    }

    /// The text header may be anything, and the binary header has no mark but a small format code. So it
    /// takes two of the three parts to know a file, or a row of traces, or cards numbered as SEG-Y's are.
    fn probe(&self, sample: &Sample<'_>) -> u8 {
        let Sample { bytes, complete, .. } = *sample;
        let start = Start::find(bytes, complete);
        if start.is_none() && !matches!(bytes.first(), Some(b'C' | 0xC3)) {
            return 0;
        }
        let text = start.as_ref().map_or(0..TEXT_BYTES.min(bytes.len()), |start| start.text.clone());
        let cards: Vec<_> = text::cards(&bytes[text.clone()]).collect();
        let worded = cards.iter().filter(|card| card.is_text()).count();
        let numbered = cards.iter().zip(1..).filter(|(card, number)| card.split().0 == Some(*number)).count();
        let Some(Start { binary, reel, confirmed, .. }) = start else {
            let is_listing = bytes.get(TEXT_BYTES..TEXT_BYTES + BINARY_BYTES).is_some_and(text::is_solid);
            return if numbered >= 20 && !is_listing { 40 } else { 0 };
        };
        let is_filled_in = reel.samples > 0 && reel.interval > 0;
        // A table of small numbers has "headers" wherever one looks. A true binary header has 200 unassigned
        // bytes, which are far emptier than a text header that damage has overwritten.
        let filled = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte != 0).count();
        let stands_out = |place: usize| {
            cards.iter().all(|card| card.is_blank())
                || 64 * filled(&bytes[place..][100..300]) <= filled(&bytes[text.clone()])
        };
        match binary {
            Some(place) if confirmed && (worded > 0 || is_filled_in && stands_out(place)) => 100,
            Some(_) if numbered >= 3 => 70,
            Some(place) if worded >= 3 && is_filled_in && is_mostly_unassigned(&bytes[place..]) => 70,
            // Seismic Unix files are SEG-Y's traces alone, and nowadays little-endian.
            None if reel.endian == Endian::Big || worded > 0 => 60,
            _ => 0,
        }
    }

    fn decoder(&self, context: &Context<'_>) -> Box<dyn Decoder> {
        Box::new(decoder::SegYDecoder::new(context))
    }
}

/// Whether the bytes of a binary header that no revision gives a use are empty, as they nearly always are.
fn is_mostly_unassigned(binary: &[u8]) -> bool {
    binary.iter().take(BINARY_BYTES).skip(100).filter(|&&byte| byte != 0).count() < 30
}
