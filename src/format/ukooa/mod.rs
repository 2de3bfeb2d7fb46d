//! What UKOOA's P1/90 and P2/94 share: their angles, their projection codes, and the handling of
//! damaged cards. It is not a format itself.

pub mod angle;
mod card;
mod georeference;
mod grid_header;
mod remarks;
mod slot;

pub use card::{Card, WIDTH, is_text};
pub use georeference::{Georeference, Placed, StatedDatum};
pub use grid_header::GridHeader;
pub use remarks::{Place, Remarks};
pub use slot::Slot;

use crate::field::columns::{Column, Kind, column};
use crate::model::Description;

pub const fn text(name: &'static str, first: usize, last: usize) -> Column {
    column(name, first, last, Kind::Text)
}

pub const fn int(name: &'static str, first: usize, last: usize) -> Column {
    column(name, first, last, Kind::Integer)
}

pub const fn num(name: &'static str, first: usize, last: usize) -> Column {
    column(name, first, last, Kind::Decimal)
}

/// Adds a searchable fact, unless it is there already or says nothing.
pub fn describe(description: &mut Description, key: &'static str, value: &str) {
    if !["", "N/A"].contains(&value) {
        description.add_attribute(key, value);
    }
}

/// Writers end a file with this card, which starts like a data card of either format.
pub fn is_end_card(card: &[u8]) -> bool {
    card.trim_ascii_end() == b"EOF"
}
