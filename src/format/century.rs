//! Two-digit years.

use super::Supplied;

use crate::model::{FindingKind, Output, Span};

/// Gives two-digit years their century, and says that it was assumed. The default leaves them as written.
#[derive(Default)]
pub struct Century {
    /// The first of the hundred years that two digits can stand for.
    first_year: i64,
    /// The user did not supply the century, and no finding has said so yet.
    is_undisclosed: bool,
}

impl Century {
    /// `first_year` is the format's convention, which `--century` overrules.
    pub fn new(supplied: &Supplied, first_year: i64) -> Self {
        let given = supplied.century.map(|century| i64::from(century) * 100);
        Self { first_year: given.unwrap_or(first_year), is_undisclosed: given.is_none() }
    }

    pub fn year(&self, two_digits: i64) -> i64 {
        self.first_year + (two_digits - self.first_year).rem_euclid(100)
    }

    /// To be called when a year from [`Self::year`] has been used for the record at `span`.
    pub fn disclose(&mut self, span: Span, out: &mut dyn Output) {
        if std::mem::take(&mut self.is_undisclosed) {
            let (first, last) = (self.first_year, self.first_year + 99);
            let message = format!("two-digit years are taken as {first} to {last}; --century overrules that");
            out.finding(FindingKind::AssumedCentury.at(span, message));
        }
    }
}
