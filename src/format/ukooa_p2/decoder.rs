//! Decides which event each card belongs to.
//!
//! Data cards do not name their event: they follow its E1000. So after a gap, or a card that cannot be
//! read, an E1000 may be missing. The cards from there on are held until the next E1000 shows by its
//! shot number whether one is.

use super::classify::{P2CardKind, swallowed_card};
use super::reader::P2Reader;
use crate::format::Decoder;
use crate::format::cards::{WIDTH, is_text};
use crate::geo::Crs;
use crate::model::{Description, Output};
use crate::record::Record;

/// An event with more than this is given up on, and its held cards are credited to none.
const MOST_HELD_BYTES: usize = 1 << 20;

struct HeldCard {
    data: Vec<u8>,
    record: Record<'static>,
    class: P2CardKind,
}

pub struct P2Decoder {
    reader: P2Reader,
    held: Vec<HeldCard>,
    held_bytes: usize,
    /// Blank cards are passed over, but not a gap before one.
    gap: bool,
}

impl P2Decoder {
    pub fn new(crs: Option<Crs>) -> Self {
        Self { reader: P2Reader::new(crs), held: Vec::new(), held_bytes: 0, gap: false }
    }

    /// Whether an E1000 may be missing just before this card, or lie under its damage.
    #[inline]
    fn may_follow_lost_event(&self, record: &Record<'_>, class: P2CardKind) -> bool {
        record.after_gap
            || class == P2CardKind::Unreadable
            || !is_text(record.data)
            || self.reader.line.event.has_seen(record.data)
    }

    /// With no shot number to go by, a missing E1000 shows in a card that usually comes straight
    /// after one. After a gap the cards are never assumed to be of the same event.
    fn held_cards_stay_in_event(&self) -> bool {
        !self.held.iter().any(|held| held.record.after_gap || self.reader.line.event.starts_anew(&held.data))
    }

    fn release(&mut self, same_event: bool, out: &mut dyn Output) {
        self.held_bytes = 0;
        for HeldCard { data, record, class } in std::mem::take(&mut self.held) {
            self.read(&Record { data: &data, ..record }, class, same_event, out);
        }
    }

    #[inline]
    fn read(&mut self, record: &Record<'_>, class: P2CardKind, same_event: bool, out: &mut dyn Output) {
        if !same_event && self.may_follow_lost_event(record, class) {
            self.reader.break_event(out);
        }
        self.reader.read(record, class, out);
    }
}

impl Decoder for P2Decoder {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        self.gap |= record.after_gap;
        if record.data.trim_ascii_start().is_empty() {
            return;
        }
        let record = &Record { after_gap: self.gap, ..*record };
        self.gap = swallowed_card(record.data).is_some();
        let class = P2CardKind::of(record.data);
        let is_event = matches!(class, P2CardKind::Event | P2CardKind::GarbledEvent);
        if is_event || self.reader.starts_a_header(record.data) {
            if !self.held.is_empty() {
                let by_number = is_event.then(|| self.reader.is_next_shot(record.data)).flatten();
                self.release(by_number.unwrap_or_else(|| self.held_cards_stay_in_event()), out);
            }
        } else if !self.held.is_empty()
            || self.reader.line.event.is_headed && self.may_follow_lost_event(record, class)
        {
            self.held_bytes += record.data.len().max(WIDTH);
            if self.held_bytes <= MOST_HELD_BYTES {
                let (data, record) = (record.data.to_vec(), Record { data: &[], ..*record });
                return self.held.push(HeldCard { data, record, class });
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
