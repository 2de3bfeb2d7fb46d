//! A decoder's findings, each tied to the card that is being read.

use std::collections::HashSet;

use super::WIDTH;
use crate::charset;
use crate::field::columns::is_padding;
use crate::model::{Finding, FindingKind, Output, Severity, Span};
use crate::record::{Integrity, Record};

/// How many different notes are remembered so as not to give them twice.
const MOST_REMEMBERED: usize = 4096;

/// A card's number and place.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub card: u64,
    pub span: Span,
}

/// Cards in a row of which nothing could be read.
struct Unreadable {
    first: Place,
    last: Place,
    start: String,
    /// They hold nothing but what fills out a last block.
    filler: bool,
}

#[derive(Default)]
pub struct Remarks {
    pub at: Place,
    due: Vec<Finding>,
    said: HashSet<String>,
    /// That a header has no time zone, and that one has lost it.
    told_of_zone: [bool; 2],
    /// A cut card and its length. It is the end of the file, unless another card follows.
    cut: Option<(Place, usize)>,
    unreadable: Option<Unreadable>,
}

impl Remarks {
    /// Turns to the next card.
    #[inline]
    pub fn begin(&mut self, record: &Record<'_>) {
        self.report_cut(FindingKind::BadCard);
        let length = if record.verbatim { record.data.len() as u64 } else { 0 };
        self.at = Place { card: record.number, span: Span::new(record.offset, length) };
    }

    /// A note that holds for the whole file, and is given only the first time.
    pub fn note(&mut self, kind: FindingKind, message: &str) {
        self.once(kind, Severity::Note, message);
    }

    /// As [`Self::note`], of any severity.
    pub fn once(&mut self, kind: FindingKind, severity: Severity, message: &str) {
        if !self.said.contains(message) {
            if self.said.len() < MOST_REMEMBERED {
                self.said.insert(message.into());
            }
            self.due.push(kind.rated(severity, self.at.span, message));
        }
    }

    /// Says that the card with this code, which gives the time zone, was not written or `is_lost`.
    pub fn no_zone(&mut self, code: &str, is_lost: bool) {
        if std::mem::replace(&mut self.told_of_zone[usize::from(is_lost)], true) {
            return;
        }
        self.due.push(if is_lost {
            let message = format!(
                "damage may have taken or changed the time zone on {code}, so times may be hours off, and \
                 their records are suspect"
            );
            FindingKind::AssumedTime.rated(Severity::Lost, self.at.span, message)
        } else {
            let message = format!("no {code} card gives the time zone, and the clock is taken to be on UTC");
            FindingKind::AssumedTime.at(self.at.span, message)
        });
    }

    /// Turns back to an earlier card for the time of `remark`.
    pub fn about<T>(&mut self, earlier: Place, remark: impl FnOnce(&mut Self) -> T) -> T {
        let now = std::mem::replace(&mut self.at, earlier);
        let result = remark(self);
        self.at = now;
        result
    }

    pub fn lost(&mut self, kind: FindingKind, message: &str) {
        self.of_card(self.at, kind, Severity::Lost, message);
    }

    pub fn of_card(&mut self, at: Place, kind: FindingKind, severity: Severity, message: &str) {
        self.due.push(kind.rated(severity, at.span, format!("card {}: {message}", at.card)));
    }

    pub(super) fn cut(&mut self, length: usize) {
        self.cut = Some((self.at, length));
    }

    /// The card is of no kind that the format has.
    pub fn unreadable(&mut self, record: &Record<'_>) {
        let filler = is_padding(record.data);
        match &mut self.unreadable {
            _ if record.integrity == Integrity::Cut && !filler => self.cut(record.data.len()),
            Some(run) if run.last.card + 1 == record.number => {
                run.last = self.at;
                run.filler &= filler;
            }
            _ => {
                self.report_unreadable();
                let start = charset::column_text(&record.data[..record.data.len().min(5)]);
                self.unreadable = Some(Unreadable { first: self.at, last: self.at, start, filler });
            }
        }
    }

    /// Hands over what is due.
    #[inline]
    pub fn flush(&mut self, out: &mut dyn Output) {
        if self.unreadable.as_ref().is_some_and(|run| run.last.card != self.at.card) {
            self.report_unreadable();
        }
        self.due.drain(..).for_each(|finding| out.finding(finding));
    }

    pub fn finish(mut self, out: &mut dyn Output) {
        self.unreadable.take_if(|run| run.filler);
        self.report_unreadable();
        self.report_cut(FindingKind::Truncated);
        self.flush(out);
    }

    #[inline]
    fn report_cut(&mut self, kind: FindingKind) {
        if let Some((at, length)) = self.cut.take() {
            let message =
                format!("columns {}-{WIDTH} are missing; it is kept as suspect", (length + 1).min(WIDTH));
            self.of_card(at, kind, Severity::Lost, &message);
        }
    }

    fn report_unreadable(&mut self) {
        let Some(Unreadable { first, last, start, .. }) = self.unreadable.take() else { return };
        let more = if last.card > first.card {
            format!(", as are those up to card {}", last.card)
        } else {
            "".into()
        };
        let message = format!("columns 1-5 hold {start:?}, which starts no card; it is kept as text{more}");
        let span = Span::between(first.span.offset, last.span.end());
        self.of_card(Place { span, ..first }, FindingKind::BadCard, Severity::Lost, &message);
    }
}
