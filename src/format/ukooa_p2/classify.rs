//! What kind of card a record is, before its fields are read.

use super::layouts::data::local_time;
use super::layouts::{Use, has_code, layout_of};
use crate::format::cards::WIDTH;
use crate::format::ukooa::is_end_card;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum P2CardKind {
    /// An E1000.
    Event,
    /// An E1000 in all but its code.
    GarbledEvent,
    /// It has a code, known or not.
    Coded,
    End,
    Unreadable,
}

impl P2CardKind {
    #[inline]
    pub fn of(card: &[u8]) -> Self {
        if card.starts_with(b"E1000") {
            Self::Event
        } else if is_garbled_event(card) {
            Self::GarbledEvent
        } else if has_code(card) {
            Self::Coded
        } else if is_end_card(card) {
            Self::End
        } else {
            Self::Unreadable
        }
    }
}

/// Whether a card has an E1000's date, time and blanks. Of the other layouts only free text can.
#[inline]
fn is_garbled_event(card: &[u8]) -> bool {
    let is_blank = |column: usize| card.get(column - 1).is_none_or(|&byte| byte == b' ');
    let is_free_text =
        || matches!(card[0], b'C' | b'H') && layout_of(card).is_some() && &card[1..5] != b"1000";
    [6, 23, 32, 49, 58, 67].into_iter().all(is_blank) && local_time(card).is_some() && !is_free_text()
}

/// Where a second card starts in a line that has lost its line end.
pub fn swallowed_card(card: &[u8]) -> Option<usize> {
    let surplus = card.len().checked_sub(WIDTH + 1).filter(|_| card[0] != b'C')?;
    // The first of the two may have lost its trailing blanks, or some of its columns.
    (5..card.len()).find(|&at| match layout_of(&card[at..]) {
        Some(layout) => at >= WIDTH || layout.used_as == Use::Event && surplus > 0,
        None => false,
    })
}
