//! The labels at one end of a file, and their rebuilding from their twins: the same labels at the other end.

use super::card::{Label, LabelCard};
use super::layouts::{NAME_EXTENSION, SYSTEM};
use super::{Declared, Standard};
use crate::model::Span;

#[derive(Clone, Debug, Default)]
pub struct Labels {
    pub cards: Vec<LabelCard>,
    /// Blocks among them whose names are destroyed.
    pub garbled: usize,
    /// Where they lie, or would.
    pub span: Span,
}

impl Labels {
    pub fn missing_at(offset: u64) -> Self {
        Self { span: Span::at(offset), ..Self::default() }
    }

    /// How many blocks they take on the tape, or did.
    pub fn len(&self) -> usize {
        self.cards.len() + self.garbled
    }

    /// The most credible label of a rank.
    pub fn best(&self, rank: u8) -> Option<&LabelCard> {
        self.cards.iter().filter(|card| card.rank() == Some(rank)).max_by_key(|card| credibility(card))
    }

    pub fn trusted(&self, rank: u8) -> Option<&LabelCard> {
        self.best(rank).filter(|card| card.is_trusted())
    }

    pub fn standard(&self) -> Standard {
        self.cards.first().map_or(Standard::None, |card| card.standard)
    }

    fn are_from_dec(&self) -> bool {
        self.best(1).is_some_and(|card| card.field(&SYSTEM).starts_with(b"DEC"))
    }

    /// DEC's HDR4 has the rest of a name of more than 17 characters.
    pub fn file_name(&self) -> Option<String> {
        let name = self.best(1).filter(|card| card.clean || card.well_formed)?.file_id()?;
        let extension =
            self.best(4).filter(|_| self.are_from_dec()).and_then(|card| card.text(&NAME_EXTENSION));
        Some(name + &extension.unwrap_or_default())
    }

    pub fn declared(&self) -> Option<Declared> {
        self.best(2)?.declared()
    }

    /// They are EOV: the file goes on on another reel.
    pub fn continues(&self) -> bool {
        self.best(1).or(self.best(2)).is_some_and(|card| card.name().starts_with("EOV"))
    }

    /// Whether these and `other` are surely of two different files.
    pub fn are_foreign_to(&self, other: &Self) -> bool {
        self.trusted(1).zip(other.trusted(1)).is_some_and(|(own, other)| !own.is_twin_of(other))
    }

    /// Adds, under `name`, each of labels 1 and 2 that `twins` has in a better state.
    pub fn rebuild_from(&mut self, twins: &Self, name: &[u8; 3]) {
        for twin in [1, 2].into_iter().filter_map(|rank| twins.best(rank)) {
            let own = twin.rank().and_then(|rank| self.best(rank));
            if twin.well_formed && !twin.rebuilt && own.is_none_or(|own| credibility(own) < credibility(twin))
            {
                self.cards.push(twin.twin(name, own.map_or(self.span.offset, |own| own.offset)));
            }
        }
    }

    /// The labels from the `first` on, decoded.
    pub fn decoded(&self, first: usize) -> impl Iterator<Item = Label> {
        self.cards.iter().skip(first).map(|card| card.label(self.are_from_dec()))
    }

    /// The names of those that pass a test, for a message.
    pub fn names(&self, test: impl Fn(&LabelCard) -> bool) -> Vec<String> {
        self.cards.iter().filter(|card| test(card)).map(LabelCard::name).collect()
    }

    /// The names of those that were read with an error and have no better twin.
    pub fn unrecovered(&self) -> Vec<String> {
        self.names(|card| {
            !card.clean && !card.rebuilt && card.rank().and_then(|rank| self.trusted(rank)).is_none()
        })
    }
}

fn credibility(card: &LabelCard) -> (bool, bool, bool) {
    (card.well_formed, card.clean, card.has_plain_name())
}
