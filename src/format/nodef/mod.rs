//! NATO NODEF-1 (STANAG 1317): profiles of temperature, salinity and sound speed on cards.
//!
//! An observation is a source card and the cards after it that repeat its identity. Each card is
//! given as it is read, for `dump`, and the whole as one station when the next begins.

mod card;
mod codes;
mod decoder;
mod layout;
mod recognise;
mod squares;
mod station;
mod summary;

use recognise::{is_card, probe};

use super::cards::WIDTH;
use super::{Context, Decoder, Format, Sample};
use crate::record::Shape;

pub struct Nodef1;

impl Format for Nodef1 {
    fn name(&self) -> &str {
        "nodef-1"
    }

    fn extension(&self, _: &[u8]) -> &str {
        "nodef"
    }

    fn shape(&self) -> Shape {
        Shape::Cards { width: WIDTH, is_card: &is_card }
    }

    fn probe(&self, sample: &Sample<'_>) -> u8 {
        probe(sample)
    }

    fn decoder(&self, context: &Context<'_>) -> Box<dyn Decoder> {
        Box::new(decoder::NodefDecoder::new(context))
    }
}

/// The standard is of 1983, and the data banks that used it held much older stations.
const FIRST_YEAR: i64 = 1900;
