//! UKOOA P2/94, and P2/91 which it extends: the raw positioning data of a seismic line.
//!
//! A header of H cards defines the geodesy and every vessel, sensor and node. Then each shot has an
//! E1000 card, the only one with a date, followed by E cards for that instant and T cards with times
//! of day. Every card gives an entry of its own, and every event one more that sums it up.
//!
//! [`decoder`] decides which cards belong to which event, and [`reader`] reads them.

mod classify;
mod counts;
mod decoder;
mod event;
mod fields;
mod geodesy;
mod header;
mod layouts;
mod line;
mod profiles;
mod reader;
mod references;
mod spare;
mod user_defined;

use layouts::{OnGrid, Use, layout_of};

use super::cards::{WIDTH, is_text};
use super::{Context, Decoder, Format, Sample};
use crate::field::columns;
use crate::record::Shape;

pub struct UkooaP2;

impl Format for UkooaP2 {
    fn name(&self) -> &str {
        "ukooa-p2"
    }

    fn extension(&self, _: &[u8]) -> &str {
        "p294"
    }

    fn shape(&self) -> Shape {
        Shape::Cards { width: WIDTH, is_card: &is_card }
    }

    /// P1/90 has some of the same header codes, so those count only together with a card that P1/90 lacks.
    fn probe(&self, sample: &Sample<'_>) -> u8 {
        let (mut cards, mut sound, mut events, mut data, mut opening) = (0, 0, 0, 0, 0);
        for card in sample.records.iter().filter(|card| !card.trim_ascii().is_empty()) {
            cards += 1;
            let Some(layout) = layout_of(card).filter(|_| keeps_to_layout(card)) else { continue };
            sound += 1;
            match card[0] {
                b'E' if layout.used_as == Use::Event => {
                    events += usize::from(layouts::data::local_time(card).is_some())
                }
                b'E' | b'T' => data += 1,
                _ => opening += weight_as_opening(layout.code, card),
            }
        }
        let most = sound * 2 >= cards;
        if events >= 3 && sound * 20 >= cards || most && (events > 0 || opening >= 3 && sound >= 2) {
            95
        } else if most && data >= 20 || opening >= 6 && sound >= 10 {
            60
        } else {
            0
        }
    }

    fn decoder(&self, context: &Context<'_>) -> Box<dyn Decoder> {
        Box::new(decoder::P2Decoder::new(context.supplied.crs.clone()))
    }
}

/// How strongly a header card suggests the start of a P2 header, and not that of a P1.
fn weight_as_opening(code: &str, card: &[u8]) -> usize {
    match code {
        "H0000" if card[5..].to_ascii_uppercase().starts_with(b"LINE NAME") => 3,
        _ => usize::from(code.starts_with("H00") || code.starts_with("H02") && code != "H0200"),
    }
}

/// Whether a card has a known layout and keeps to it.
fn keeps_to_layout(card: &[u8]) -> bool {
    let Some(layout) = layout_of(card) else { return false };
    let fits = |on_grid| {
        let columns = layout.columns_of(card, OnGrid { line: on_grid, variation: on_grid });
        columns::check_all(&columns, card).is_none()
    };
    is_text(card) && (fits(false) || fits(true))
}

fn is_card(card: &[u8]) -> bool {
    keeps_to_layout(card) || layouts::has_code(card) && layout_of(card).is_none() && is_text(card)
}
