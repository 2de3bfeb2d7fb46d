//! Decides which event each card belongs to.
//!
//! Data cards do not name their event: they follow its E1000. So after a gap, or a card that cannot be
//! read, an E1000 may be missing. The cards from there on are held until the next E1000 shows by its
//! shot number whether one is.

use super::layouts::{Use, has_code, layout_of};
use super::line::local_time;
use super::reader::Reader;
use crate::format::ukooa::{WIDTH, is_end_card, is_text};
use crate::format::{self};
use crate::geo::Crs;
use crate::model::{Description, Output};
use crate::record::Record;

/// An event with more than this is given up on, and its held cards are credited to none.
const MOST_HELD_BYTES: usize = 1 << 20;

/// What a card is, as far as can be told before its fields are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// An E1000.
    Event,
    /// An E1000 in all but its code.
    GarbledEvent,
    /// It has a code, known or not.
    Coded,
    End,
    Unreadable,
}

impl Class {
    #[inline]
    fn of(card: &[u8]) -> Self {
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

/// No other layout has a date and a time, with blanks about them, in these columns. Free text may.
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

struct Held {
    data: Vec<u8>,
    record: Record<'static>,
    class: Class,
}

pub struct Decoder {
    reader: Reader,
    held: Vec<Held>,
    held_bytes: usize,
    /// Blank cards are passed over, but not a gap before one.
    gap: bool,
}

impl Decoder {
    pub fn new(crs: Option<Crs>) -> Self {
        Self { reader: Reader::new(crs), held: Vec::new(), held_bytes: 0, gap: false }
    }

    /// Whether an E1000 may be missing just before this card, or lie under its damage.
    #[inline]
    fn may_follow_lost_event(&self, record: &Record<'_>, class: Class) -> bool {
        record.after_gap
            || class == Class::Unreadable
            || !is_text(record.data)
            || self.reader.event().has_seen(record.data)
    }

    /// With no shot number to go by, a missing E1000 shows in a card that usually comes straight
    /// after one. Over a gap, nothing shows.
    fn held_cards_stay_in_event(&self) -> bool {
        !self.held.iter().any(|held| held.record.after_gap || self.reader.event().starts_anew(&held.data))
    }

    fn release(&mut self, same_event: bool, out: &mut dyn Output) {
        self.held_bytes = 0;
        for Held { data, record, class } in std::mem::take(&mut self.held) {
            self.read(&Record { data: &data, ..record }, class, same_event, out);
        }
    }

    #[inline]
    fn read(&mut self, record: &Record<'_>, class: Class, same_event: bool, out: &mut dyn Output) {
        if !same_event && self.may_follow_lost_event(record, class) {
            self.reader.break_event(out);
        }
        self.reader.read(record, class, out);
    }
}

impl format::Decoder for Decoder {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        self.gap |= record.after_gap;
        if record.data.trim_ascii_start().is_empty() {
            return;
        }
        let record = &Record { after_gap: self.gap, ..*record };
        self.gap = swallowed_card(record.data).is_some();
        let class = Class::of(record.data);
        let is_event = matches!(class, Class::Event | Class::GarbledEvent);
        if is_event || self.reader.starts_a_header(record.data) {
            if !self.held.is_empty() {
                let by_number = is_event.then(|| self.reader.is_next_shot(record.data)).flatten();
                self.release(by_number.unwrap_or_else(|| self.held_cards_stay_in_event()), out);
            }
        } else if !self.held.is_empty()
            || self.reader.event().is_headed() && self.may_follow_lost_event(record, class)
        {
            self.held_bytes += record.data.len().max(WIDTH);
            if self.held_bytes <= MOST_HELD_BYTES {
                let (data, record) = (record.data.to_vec(), Record { data: &[], ..*record });
                return self.held.push(Held { data, record, class });
            }
            self.release(false, out);
        }
        self.read(record, class, false, out);
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Output) -> Description {
        self.release(self.held_cards_stay_in_event(), out);
        self.reader.finish(out)
    }
}
