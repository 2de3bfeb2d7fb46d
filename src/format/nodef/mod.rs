//! NATO NODEF-1 (STANAG 1317): profiles of temperature, salinity and sound speed on cards.
//!
//! An observation is a source card and the cards after it that repeat its identity. Each card is
//! given as it is read, for `dump`, and the whole as one station when the next begins.
//!
//! The format has no signature and is nearly all digits, so it is recognised by what they would mean.

mod card;
mod codes;
mod decoder;
mod layout;
mod squares;
mod station;
mod summary;

use card::{CardType, NodefCard};

use super::cards::WIDTH;
use super::{Century, Context, Decoder, Format, Sample, Supplied};
use crate::field::columns::is_padding;
use crate::field::is_zeros;
use crate::model::Level;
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

    /// Any deck with sequence numbers has digits in columns 77-80. The evidence is a source card with a
    /// date and a position, followed by a card that names it; or else a profile.
    fn probe(&self, sample: &Sample<'_>) -> u8 {
        let century = Century::new(&Supplied::default(), FIRST_YEAR);
        let is_dated =
            |card: &NodefCard| card.record_type == CardType::Source && card.time(&century).is_some();
        let (mut cards, mut sound, mut sources, mut openings, mut steps) = (0, 0, 0, 0, 0);
        let mut previous: Option<NodefCard> = None;
        for record in sample.records.iter().filter(|record| !is_padding(record)).take(PROBED_CARDS) {
            cards += 1;
            let Some(card) = sound_card(record) else { continue };
            sound += 1;
            sources += usize::from(is_dated(&card));
            if let Some(before) = previous.replace(card).filter(|before| before.identity() == card.identity())
            {
                openings += usize::from(is_dated(&before) && card.record_type != CardType::Source);
                steps += usize::from(carries_on(&before, &card));
            }
        }
        let mostly_sound = sound * 2 >= cards;
        if openings > 0 && mostly_sound {
            90
        } else if openings > 2 || sources > 0 && mostly_sound || steps >= 3 && steps * 2 > cards {
            50
        } else {
            0
        }
    }

    fn decoder(&self, context: &Context<'_>) -> Box<dyn Decoder> {
        Box::new(decoder::NodefDecoder::new(context))
    }
}

/// The standard is of 1983, and the data banks that used it held much older stations.
const FIRST_YEAR: i64 = 1900;
/// Enough to reach a source card past a full observation.
const PROBED_CARDS: usize = 1100;
/// A comment can hold anything, so only a low sequence number shows that it is in its right columns.
const MOST_LIKELY_COMMENTS: usize = 20;

/// A card with nothing wrong that can be seen from it alone.
fn sound_card(columns: &[u8]) -> Option<NodefCard> {
    let card = NodefCard::read(columns).ok()?;
    let sound = match card.record_type {
        CardType::Source => card.sequence == 1 && card.position().is_some(),
        CardType::Meteorology => card.sequence == 1,
        CardType::Comment => true,
        _ => card.columns[..5].iter().any(u8::is_ascii_digit),
    };
    (sound && card.bad_field().is_none()).then_some(card)
}

fn is_sea_water(level: &Level) -> bool {
    level.temperature.is_none_or(|celsius| (-3.0..40.0).contains(&celsius))
        && level.salinity.is_none_or(|salinity| (0.0..45.0).contains(&salinity))
        && level.sound_speed.is_none_or(|speed| speed == 0.0 || (1350.0..1700.0).contains(&speed))
}

/// Whether the levels of `cards` are of sea water, each deeper than the one before.
fn descend(cards: &[&NodefCard]) -> bool {
    let (mut above, mut plausible) = (None, true);
    for card in cards {
        card.levels(|level| {
            plausible &= level.depth > std::mem::replace(&mut above, level.depth) && is_sea_water(&level)
        });
    }
    plausible
}

/// Stricter than the decoder: a card that fails is still read, unless the cards read better from
/// another column.
fn is_card(columns: &[u8]) -> bool {
    sound_card(columns).is_some_and(|card| {
        layout::COUNTRY.of(&card.columns).iter().all(u8::is_ascii_digit)
            && card.spare().map_or(card.sequence <= MOST_LIKELY_COMMENTS, is_zeros)
            && descend(&[&card])
    })
}

/// Whether `card` is the continuation record of `before`, and goes on down the water column.
fn carries_on(before: &NodefCard, card: &NodefCard) -> bool {
    let mut measured = false;
    card.levels(|level| measured |= level.temperature.or(level.sound_speed).is_some());
    let follows = card.record_type == before.record_type && card.sequence == before.sequence + 1;
    measured && follows && descend(&[before, card])
}
