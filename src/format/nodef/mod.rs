//! NATO NODEF-1 (STANAG 1317): profiles of temperature, salinity and sound speed on cards.
//!
//! An observation is a source card and the cards after it that repeat its identity. Each card is
//! given as it is read, for `dump`, and the whole as one station when the next begins.

mod card;
mod codes;
mod decoder;
mod layout;
mod squares;
mod station;
mod summary;

use std::fmt;

use card::{Card, Type};

use super::century::Century;
use super::{Format, Sample, Supplied};
use crate::field::columns::is_padding;
use crate::finding::Span;
use crate::record::Shape;

pub static FORMAT: Format = Format {
    name: "nodef-1",
    extension: "nodef",
    shape: Shape::Cards { width: layout::WIDTH, is_card },
    probe,
    decoder: |context| Box::new(decoder::Observations::new(context)),
};

/// The standard is of 1983, and the data banks that used it held much older stations.
const FIRST_YEAR: i64 = 1900;
/// How many cards a probe looks at: enough to reach a source card past a full observation.
const PROBED_CARDS: usize = 1100;

/// Where a card is in its file.
#[derive(Clone, Copy)]
struct Place {
    number: u64,
    span: Span,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "card {}", self.number)
    }
}

/// A card with nothing wrong that can be seen from it alone.
fn sound_card(columns: &[u8]) -> Option<Card> {
    let card = Card::read(columns).ok()?;
    let sound = match card.record_type {
        Type::Source => card.sequence == 1 && card.position().is_some(),
        Type::Meteorology => card.sequence == 1,
        Type::Comment => true,
        _ => card.columns[..5].iter().any(u8::is_ascii_digit),
    };
    let named = card.identity()[..2].iter().all(u8::is_ascii_alphanumeric);
    (sound && (named || card.record_type == Type::Source) && card.bad_field().is_none()).then_some(card)
}

fn is_card(columns: &[u8]) -> bool {
    sound_card(columns).is_some()
}

/// The format has no signature, and any deck with sequence numbers has digits in columns 77-80. So
/// the evidence is a source card with a date and a position, followed by a card that names it.
fn probe(sample: &Sample<'_>) -> u8 {
    let century = Century::new(&Supplied::default(), FIRST_YEAR);
    let (mut cards, mut sound, mut sources, mut openings, mut levels) = (0, 0, 0, 0, 0);
    let mut previous: Option<Card> = None;
    for record in sample.records.iter().filter(|record| !is_padding(record)).take(PROBED_CARDS) {
        cards += 1;
        let Some(card) = sound_card(record) else { continue };
        sound += 1;
        let before = previous.replace(card).filter(|before| before.identity() == card.identity());
        match before {
            _ if card.record_type == Type::Source => sources += usize::from(card.time(&century).is_some()),
            Some(source) if source.record_type == Type::Source => {
                openings += usize::from(source.time(&century).is_some())
            }
            Some(before) => levels += usize::from(goes_deeper(&before, &card)),
            None => {}
        }
    }
    match () {
        () if openings > 0 && sound * 2 >= cards => 90,
        () if openings > 2 => 70,
        () if sources > 0 && sound * 2 >= cards => 50,
        () if levels >= 3 && levels * 2 > cards => 40,
        () => 0,
    }
}

/// Whether `card` carries on the profile of `before` with values that sea water can have.
fn goes_deeper(before: &Card, card: &Card) -> bool {
    let (mut above, mut plausible) = (None, true);
    for card in [before, card] {
        card.levels(|level| {
            plausible &= level.depth > std::mem::replace(&mut above, level.depth)
                && level.temperature.or(level.sound_speed).is_some()
                && level.temperature.is_none_or(|celsius| (-3.0..40.0).contains(&celsius))
                && level.sound_speed.is_none_or(|speed| (1350.0..1700.0).contains(&speed));
        });
    }
    above.is_some()
        && plausible
        && card.record_type == before.record_type
        && card.sequence == before.sequence + 1
}
