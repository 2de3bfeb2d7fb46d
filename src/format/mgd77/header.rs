//! The 24 header cards, whether they come one to a record or three to two records.

use super::layout::{self, CARD_WIDTH, RECORD_WIDTH};
use crate::field::Fields;
use crate::field::columns::{self, Column};
use crate::model::{Entry, FindingKind, Output, Span, Status};

const CARDS: usize = 24;
/// What a record of 120 columns holds of the card that two records share.
const HALF: usize = RECORD_WIDTH - CARD_WIDTH;

/// The number of a header card that ends with column `last` of a record.
fn number_ending(record: &[u8], last: usize) -> Option<usize> {
    let digits = record.get(last - 2..last)?;
    let number = crate::field::integer(digits).ok()??.try_into().ok()?;
    (digits[1] != b' ' && (1..=CARDS).contains(&number)).then_some(number)
}

/// Whether the record is the end of one card and the whole of the next.
fn is_second_of_pair(record: &[u8]) -> bool {
    let numbers = number_ending(record, HALF).zip(number_ending(record, RECORD_WIDTH));
    numbers.is_some_and(|(first, second)| first % 3 == 2 && second == first + 1)
}

/// Whether a card's number stands where the record would have one.
pub fn is_numbered(record: &[u8]) -> bool {
    let whole = |number| number % 3 == 1 || columns::is_padding(&record[CARD_WIDTH..]);
    is_second_of_pair(record) || number_ending(record, CARD_WIDTH).is_some_and(whole)
}

pub fn is_first_card(record: &[u8]) -> bool {
    matches!(record.first(), Some(b'1' | b'4')) && layout::ACRONYM.of(record) == b"MGD77"
}

/// A header being read.
pub struct Mgd77Header {
    span: Span,
    /// It is of the 1977 form, of which only the start is known.
    old: bool,
    /// A bit for each card met.
    met: u32,
    /// The start of a card whose end is in the next record, and its place.
    half: Option<(Vec<u8>, u64)>,
    pub attributes: Vec<(&'static str, String)>,
}

impl Mgd77Header {
    pub fn new(record: &[u8], offset: u64) -> Self {
        let old = is_first_card(record) && record[0] == b'1';
        Self { span: Span::at(offset), old, met: 0, half: None, attributes: Vec::new() }
    }

    /// Whether a record that is neither data nor a numbered card may yet be part of the header. The
    /// 1977 form allows more documentation, in a layout that is not known.
    pub fn takes_any_text(&self) -> bool {
        self.old && self.missing().is_empty()
    }

    pub fn push(&mut self, record: &[u8], offset: u64, status: Status, out: &mut dyn Output) {
        self.span = Span::between(self.span.offset, offset + record.len() as u64);
        let half = self.half.take();
        if is_second_of_pair(record) {
            let (end, card) = record.split_at(HALF);
            if let Some((start, offset)) = half {
                self.card(&[&start, end].concat(), offset, status, out);
            }
            self.card(card, offset + HALF as u64, status, out);
        } else if is_numbered(record) && record.len() == RECORD_WIDTH {
            let (card, start) = record.split_at(CARD_WIDTH);
            self.card(card, offset, status, out);
            self.half = Some((start.into(), offset + CARD_WIDTH as u64));
        } else {
            self.card(record, offset, status, out);
        }
    }

    fn layout(&self, number: Option<usize>) -> &'static [Column] {
        match number {
            Some(1) if self.old => layout::FIRST_CARD_1977,
            Some(number) if !self.old => layout::CARDS_1998.get(number - 1).unwrap_or(&layout::TEXT_CARD),
            Some(_) => layout::TEXT_CARD,
            None => layout::TEXT_RECORD,
        }
    }

    fn card(&mut self, card: &[u8], offset: u64, status: Status, out: &mut dyn Output) {
        let number = if is_first_card(card) { Some(1) } else { number_ending(card, CARD_WIDTH) };
        let number = number.filter(|number| self.met & 1 << number == 0);
        self.met |= number.map_or(0, |number| 1 << number);
        let mut fields = Fields::from_iter([(layout::SEQUENCE.name.into(), number.into())]);
        // Headers were typed, and many hold words where numbers belong. No value is taken from them.
        for bad in columns::decode(self.layout(number), card, &mut fields) {
            fields.insert(bad.name.into(), bad.text.trim().into());
        }
        let text = |name| Some((name, fields.get(name)?.as_str()?.to_owned()));
        self.attributes.extend(layout::SEARCHABLE.into_iter().filter_map(text));
        if self.old && matches!(number, Some(2..=4)) {
            self.attributes.extend(text("text").map(|(_, text)| ("header", text)));
        }
        let fields = out.wants().fields.then_some(fields);
        out.entry(&Entry { kind: "header", offset, status, fields, ..Entry::default() });
    }

    fn missing(&self) -> Vec<usize> {
        (1..=CARDS).filter(|number| self.met & 1 << number == 0).collect()
    }

    pub fn close(&self, at_end_of_file: bool, out: &mut dyn Output) {
        let missing = self.missing();
        let Some(&first) = missing.first() else { return };
        let numbers: Vec<_> = missing.iter().map(|number| format!("{number:02}")).collect();
        out.finding(if at_end_of_file && missing.len() == CARDS + 1 - first {
            let message = format!("the file ends before card {first:02} of its header");
            FindingKind::Truncated.at(Span::at(self.span.end()), message)
        } else {
            let message = format!("the header lacks these of its 24 cards: {}", numbers.join(", "));
            FindingKind::BadHeader.at(self.span, message)
        });
    }
}
