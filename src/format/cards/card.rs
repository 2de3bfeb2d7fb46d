//! One card, checked against its layout.

use std::fmt::Display;

use super::findings::CardFindings;
use crate::charset;
use crate::field::Fields;
use crate::field::columns::{self, Column};
use crate::model::{Entry, FindingKind, Output, Severity, Status};
use crate::record::{Integrity, Record};

/// Whether there is no control character in it but the tab.
#[inline]
pub fn is_text(columns: &[u8]) -> bool {
    columns.iter().fold(true, |text, &byte| text & (byte >= b' ' || byte == b'\t'))
}

/// A record with the layout by which it is read, and its status so far.
pub struct Card<'a> {
    pub record: &'a Record<'a>,
    /// The columns that may be read. A cut card is without the field in which it ends.
    pub columns: &'a [u8],
    pub status: Status,
    /// Damage was found in the card itself. A card from a bad block is suspect even without that.
    pub is_faulty: bool,
    pub layout: &'a [&'a [Column]],
}

impl<'a> Card<'a> {
    /// A card that has not been checked. `columns` are the record's, or a copy in which the format
    /// has blanked its marks for absent values.
    #[inline]
    pub fn new(record: &'a Record<'a>, columns: &'a [u8], layout: &'a [&'a [Column]]) -> Self {
        let status = if record.integrity == Integrity::Whole { Status::Good } else { Status::Suspect };
        Self { record, columns, status, is_faulty: false, layout }
    }

    /// A card that has no layout, and is kept as text.
    pub fn unknown(record: &'a Record<'a>) -> Self {
        Self::new(record, record.data, &[])
    }

    /// Checks a card, and reports it if it is cut or has a malformed field or a control character.
    #[inline]
    pub fn read(record: &'a Record<'a>, layout: &'a [&'a [Column]], findings: &mut CardFindings) -> Self {
        let mut card = Self::new(record, record.data, layout);
        if record.integrity == Integrity::Cut {
            let whole = layout.iter().map(|part| columns::whole_fields(part, record.data)).min();
            (card.columns, card.is_faulty) = (&record.data[..whole.unwrap_or(record.data.len())], true);
            findings.cut(record.data.len());
        } else if let Some(bad) = columns::check_all(layout, record.data) {
            card.mark_bad(bad, findings);
        } else if !is_text(record.data) {
            let column = record.data.iter().take_while(|&&byte| is_text(&[byte])).count() + 1;
            card.mark_bad(format_args!("column {column} holds a control character"), findings);
        }
        card
    }

    /// Makes it suspect, and reports the fault.
    pub fn mark_bad(&mut self, fault: impl Display, findings: &mut CardFindings) {
        (self.status, self.is_faulty) = (Status::Suspect, true);
        findings.bad_card(fault, "it is kept as suspect");
    }

    pub fn is_sound(&self) -> bool {
        self.status == Status::Good
    }

    /// To be called for a header card on which the data depends. It notes one from a bad block.
    pub fn rely_on(&self, findings: &mut CardFindings) {
        if !self.is_sound() && !self.is_faulty {
            let message = "it is suspect but reads well, and the times or positions that follow rest on it";
            findings.of_card(findings.at, FindingKind::SuspectHeader, Severity::Note, message);
        }
    }

    /// Its number and its fields, and its text as `raw` if it is suspect or has no layout.
    pub fn fields(&self) -> Fields {
        let mut fields = Fields::from_iter([("card".into(), self.record.number.into())]);
        columns::decode_all(self.layout, self.columns, &mut fields);
        if !self.is_sound() || self.layout.is_empty() {
            fields.insert("raw".into(), charset::column_text(&self.record.excerpt()).into());
        }
        fields
    }

    /// Its entry with [`Self::fields`] if they are wanted, and as yet no time or position.
    #[inline]
    pub fn entry(&self, kind: &'static str, out: &dyn Output) -> Entry {
        self.entry_with(kind, out.wants().fields.then(|| self.fields()))
    }

    /// Its entry with other fields than [`Self::fields`].
    #[inline]
    pub fn entry_with(&self, kind: &'static str, fields: Option<Fields>) -> Entry {
        Entry { kind, offset: self.record.offset, status: self.status, fields, ..Entry::default() }
    }

    /// Its entry without `card` and `raw`. MGD77's card numbers differ with how its header is blocked.
    #[inline]
    pub fn plain_entry(&self, kind: &'static str, out: &dyn Output) -> Entry {
        let mut fields = out.wants().fields.then(Fields::new);
        fields.iter_mut().for_each(|fields| columns::decode_all(self.layout, self.columns, fields));
        self.entry_with(kind, fields)
    }

    /// The entry of a record of which nothing can be read.
    pub fn unreadable(record: &Record<'_>, out: &dyn Output) -> Entry {
        Card { status: Status::Suspect, ..Card::unknown(record) }.entry("unreadable", out)
    }

    /// As [`Self::unreadable`], with the record as its one field, `text`.
    pub fn plain_unreadable(record: &Record<'_>, out: &dyn Output) -> Entry {
        let text = || Fields::from_iter([("text".into(), columns::text(&record.excerpt()).into())]);
        let entry = Card::unknown(record).entry_with("unreadable", out.wants().fields.then(text));
        Entry { status: Status::Suspect, ..entry }
    }
}
