//! One card, held against its layout.

use super::Remarks;
use crate::charset;
use crate::field::Fields;
use crate::field::columns::{self, Column};
use crate::model::{Entry, FindingKind, Severity, Status};
use crate::record::{Integrity, Record};

pub const WIDTH: usize = 80;

/// Whether there is no control character in it but the tab.
#[inline]
pub fn is_text(columns: &[u8]) -> bool {
    columns.iter().fold(true, |text, &byte| text & (byte >= b' ' || byte == b'\t'))
}

/// A card whose damage, if it has any, has been reported.
pub struct Card<'a> {
    pub record: &'a Record<'a>,
    /// The columns that may be read: all of them, less the field in which a cut card ends.
    pub columns: &'a [u8],
    pub status: Status,
    /// Its damage shows, and is not only feared for its block.
    pub is_faulty: bool,
    layout: &'a [&'a [Column]],
}

impl<'a> Card<'a> {
    #[inline]
    pub fn read(record: &'a Record<'a>, layout: &'a [&'a [Column]], remarks: &mut Remarks) -> Self {
        let status = if record.integrity == Integrity::Whole { Status::Good } else { Status::Suspect };
        let mut card = Self { record, columns: record.data, status, is_faulty: false, layout };
        if record.integrity == Integrity::Cut {
            card.columns = layout.iter().fold(record.data, |columns, part| {
                &columns[..columns.len().min(columns::whole_fields(part, record.data))]
            });
            card.is_faulty = true;
            remarks.cut(record.data.len());
        } else if let Some(bad) = layout.iter().find_map(|part| columns::check(part, record.data)) {
            card.condemn(&bad.to_string(), remarks);
        } else if !is_text(record.data) {
            let column = record.data.iter().take_while(|&&byte| is_text(&[byte])).count() + 1;
            card.condemn(&format!("column {column} holds a control character"), remarks);
        }
        card
    }

    /// Marks it suspect, and says why.
    pub fn condemn(&mut self, fault: &str, remarks: &mut Remarks) {
        (self.status, self.is_faulty) = (Status::Suspect, true);
        remarks.lost(FindingKind::BadCard, &format!("{fault}; it is kept as suspect"));
    }

    pub fn is_sound(&self) -> bool {
        self.status == Status::Good
    }

    /// Says so if a header card that all the data depends on cannot be vouched for.
    pub fn rely_on(&self, remarks: &mut Remarks) {
        if !self.is_sound() && !self.is_faulty {
            let message = "it is suspect but reads well, and the times or positions that follow rest on it";
            remarks.of_card(remarks.at, FindingKind::SuspectHeader, Severity::Note, message);
        }
    }

    /// Its number and its fields, and its text as well if it is damaged or has no layout.
    pub fn fields(&self) -> Fields {
        let mut fields = Fields::new();
        fields.insert("card".into(), self.record.number.into());
        for part in self.layout {
            columns::decode(part, self.columns, &mut fields);
        }
        if !self.is_sound() || self.layout.is_empty() {
            fields.insert("raw".into(), charset::column_text(&self.record.excerpt()).into());
        }
        fields
    }

    /// Its entry, as yet with no time or place.
    #[inline]
    pub fn entry(&self, kind: &'static str, fields: Option<Fields>) -> Entry {
        Entry { kind, offset: self.record.offset, status: self.status, fields, ..Entry::default() }
    }

    /// The entry of a card that is kept only as text.
    pub fn as_text(record: &Record<'_>, kind: &'static str, status: Status, with_fields: bool) -> Entry {
        let status = if record.integrity == Integrity::Whole { status } else { Status::Suspect };
        let card = Card { record, columns: record.data, status, is_faulty: false, layout: &[] };
        card.entry(kind, with_fields.then(|| card.fields()))
    }
}
