//! Two-digit years.

use super::Supplied;
use super::notes::Notes;
use crate::model::{FindingKind, Output, Span};

/// Gives two-digit years their century, and says that it was assumed.
pub struct Century {
    /// The first of the hundred years that two digits can stand for.
    first_year: i64,
    /// Absent if the user supplied the century, since nothing is then assumed.
    note: Option<Notes>,
}

impl Century {
    /// `first_year` is the format's convention, which `--century` overrules.
    pub fn new(supplied: &Supplied, first_year: i64) -> Self {
        let given = supplied.century.map(|century| i64::from(century) * 100);
        Self { first_year: given.unwrap_or(first_year), note: given.is_none().then(Notes::default) }
    }

    pub fn year(&self, two_digits: i64) -> i64 {
        self.first_year + (two_digits - self.first_year).rem_euclid(100)
    }

    /// To be called when a year from [`Self::year`] has been used for the record at `span`.
    pub fn disclose(&mut self, span: Span, out: &mut dyn Output) {
        let (first, last) = (self.first_year, self.first_year + 99);
        let Some(note) = &mut self.note else { return };
        note.once("century", out, || {
            let message = format!("two-digit years are taken as {first} to {last}; --century overrules that");
            FindingKind::AssumedCentury.at(span, message)
        });
    }
}
