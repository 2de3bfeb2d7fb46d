//! UKOOA P1/90: the processed positions of a seismic survey.
//!
//! H cards of free text are followed by a position card for each source, vessel, antenna or buoy at
//! each shot, and by R cards for the receivers. Every position card is a catalog row, and one of each
//! shot's is a point of the track.

mod calendar;
mod decoder;
mod header;
mod layout;
mod shot;

use layout::P1CardKind;

use super::cards::{WIDTH, is_text};
use super::{Context, Decoder, Format, Sample};
use crate::field::columns;
use crate::record::Shape;

pub struct UkooaP1;

impl Format for UkooaP1 {
    fn name(&self) -> &str {
        "ukooa-p1"
    }

    fn extension(&self, _: &[u8]) -> &str {
        "p190"
    }

    fn shape(&self) -> Shape {
        Shape::Cards { width: WIDTH, is_card: &is_card }
    }

    fn probe(&self, sample: &Sample<'_>) -> u8 {
        let (mut cards, mut counts) = (0, [0; 4]);
        for card in sample.records.iter().filter(|card| !columns::is_padding(card)) {
            cards += 1;
            evidence(card).into_iter().for_each(|evidence| counts[evidence as usize] += 1);
        }
        let ([headers, geographic, grid, _], sound) = (counts, counts.iter().sum::<usize>());
        let most = sound * 2 > cards;
        if geographic >= 3 && sound * 20 >= cards || most && headers > 0 && geographic + grid > 0 {
            90
        } else if most && geographic > 0 || grid >= 5 && sound * 4 >= cards * 3 || headers >= 3 && grid >= 20
        {
            50
        } else if most && headers >= 5 && sample.records.iter().any(|card| card.starts_with(b"H0100")) {
            30
        } else {
            0
        }
    }

    /// A file with any header card of its own, other than a comment, stands alone.
    fn speaks_for(&self, header: &Sample<'_>, data: &Sample<'_>) -> bool {
        let is_position =
            |card: &&[u8]| matches!(evidence(card), Some(CardEvidence::Geographic | CardEvidence::Grid));
        let is_header =
            |card: &&[u8]| matches!(P1CardKind::of(card), Some(P1CardKind::Header(code)) if code != 2600);
        !header.records.iter().any(is_position)
            && !data.records.iter().any(is_header)
            && data.records.iter().any(is_position)
    }

    fn decoder(&self, context: &Context<'_>) -> Box<dyn Decoder> {
        Box::new(decoder::P1Decoder::new(context.supplied))
    }
}

/// How a card that keeps to its layout counts as evidence that the file is P1/90.
#[derive(Clone, Copy)]
enum CardEvidence {
    /// A code, and then a label where P2/94 would mostly have figures.
    Header,
    Geographic,
    /// Grid values alone are weak evidence: other formats have two numbers in much the same columns.
    Grid,
    Slight,
}

fn evidence(card: &[u8]) -> Option<CardEvidence> {
    let fits = |layout| columns::check(layout, card).is_none();
    match P1CardKind::of(card).filter(|_| is_text(card))? {
        P1CardKind::Header(_) if card[4..].iter().skip(1).take(2).any(u8::is_ascii_alphabetic) => {
            Some(CardEvidence::Header)
        }
        P1CardKind::Header(_) | P1CardKind::End => Some(CardEvidence::Slight),
        P1CardKind::Receivers => (fits(layout::RECEIVERS) && !layout::FIRST_RECEIVER.is_blank(card))
            .then_some(CardEvidence::Slight),
        P1CardKind::Position(_) => {
            let angles = [layout::DEGREES, layout::GRADS].into_iter().find(|angles| fits(angles))?;
            let has = |pair: &[columns::Column]| pair.iter().all(|column| column.number(card).is_some());
            (fits(layout::IDENTITY) && fits(layout::REST)).then_some(())?;
            has(angles)
                .then_some(CardEvidence::Geographic)
                .or(has(layout::GRID).then_some(CardEvidence::Grid))
        }
    }
}

/// A position card ends in a spare column, which is blank if the card is in step.
fn is_card(card: &[u8]) -> bool {
    evidence(card).is_some_and(|evidence| {
        matches!(evidence, CardEvidence::Header | CardEvidence::Slight)
            || card.get(WIDTH - 1).is_none_or(|&last| last == b' ')
    })
}
