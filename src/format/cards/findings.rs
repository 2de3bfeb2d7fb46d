//! A decoder's findings, each tied to the card that is being read.

use std::fmt::{self, Display};

use super::WIDTH;
use crate::charset;
use crate::field::columns::is_padding;
use crate::format::Notes;
use crate::model::{Finding, FindingKind, Output, Severity, Span};
use crate::record::{Integrity, Record};

/// A card's number in its file, and its bytes in the source.
#[derive(Clone, Copy, Default)]
pub struct CardAt {
    pub number: u64,
    pub span: Span,
}

impl Display for CardAt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "card {}", self.number)
    }
}

/// Cards in a row of which nothing could be read. They get one finding between them.
struct UnreadableRun {
    first: CardAt,
    last: CardAt,
    start: String,
    /// They hold nothing but what fills out a last block.
    filler: bool,
}

pub struct CardFindings {
    /// The card that is being read.
    pub at: CardAt,
    /// The format's word for a card, and a card's width.
    noun: &'static str,
    width: usize,
    due: Vec<Finding>,
    notes: Notes,
    /// A cut card and its length. It is `truncated` if the file ends there, and else a `bad-card`.
    cut: Option<(CardAt, usize)>,
    unreadable: Option<UnreadableRun>,
}

impl Default for CardFindings {
    fn default() -> Self {
        Self::new("card", WIDTH)
    }
}

impl CardFindings {
    pub fn new(noun: &'static str, width: usize) -> Self {
        let (at, due, notes) = Default::default();
        Self { at, noun, width, due, notes, cut: None, unreadable: None }
    }

    /// Turns to the next card.
    #[inline]
    pub fn begin(&mut self, record: &Record<'_>) {
        self.report_cut(FindingKind::BadCard);
        let length = if record.verbatim { record.data.len() as u64 } else { 0 };
        self.at = CardAt { number: record.number, span: Span::new(record.offset, length) };
    }

    /// Takes a finding that the format has worded and placed itself, if there is one.
    pub fn add(&mut self, finding: impl Into<Option<Finding>>) {
        self.due.extend(finding.into());
    }

    /// A note that holds for the whole file, and is given only the first time.
    pub fn note(&mut self, kind: FindingKind, message: &str) {
        self.once(kind, Severity::Note, message);
    }

    /// As [`Self::note`], of any severity.
    pub fn once(&mut self, kind: FindingKind, severity: Severity, message: &str) {
        if self.notes.is_new_message(message) {
            self.add(kind.rated(severity, self.at.span, message));
        }
    }

    /// As [`Self::once`], for a message that is costly to build. See [`Notes::once`] for `topic`.
    #[inline]
    pub fn once_on(&mut self, topic: &'static str, finding: impl FnOnce(CardAt) -> Finding) {
        if self.notes.is_new_topic(topic) {
            self.add(finding(self.at));
        }
    }

    /// Ties the findings that `report` makes to an earlier card.
    pub fn about<T>(&mut self, earlier: CardAt, report: impl FnOnce(&mut Self) -> T) -> T {
        let now = std::mem::replace(&mut self.at, earlier);
        let result = report(self);
        self.at = now;
        result
    }

    /// Reports a fault in this card, which should name its columns, and what was done about it.
    pub fn bad_card(&mut self, fault: impl Display, done: &str) {
        self.lost(FindingKind::BadCard, &format!("{fault}; {done}"));
    }

    pub fn lost(&mut self, kind: FindingKind, message: &str) {
        self.of_card(self.at, kind, Severity::Lost, message);
    }

    /// Says something of this card, in a clause that follows its name: "is out of order".
    pub fn remark(&mut self, kind: FindingKind, clause: impl Display) {
        self.add(kind.at(self.at.span, format!("{} {} {clause}", self.noun, self.at.number)));
    }

    /// A finding whose message is led by the card's number.
    pub fn of_card(&mut self, at: CardAt, kind: FindingKind, severity: Severity, message: &str) {
        self.add(kind.rated(severity, at.span, format!("{} {}: {message}", self.noun, at.number)));
    }

    pub(super) fn cut(&mut self, length: usize) {
        self.cut = Some((self.at, length));
    }

    /// Reports a card whose first columns are those of no kind that the format has.
    pub fn unreadable(&mut self, record: &Record<'_>) {
        let filler = is_padding(record.data);
        match &mut self.unreadable {
            _ if record.integrity == Integrity::Cut && !filler => self.cut(record.data.len()),
            Some(run) if run.last.number + 1 == record.number => {
                run.last = self.at;
                run.filler &= filler;
            }
            _ => {
                self.report_unreadable();
                let start = charset::column_text(&record.data[..record.data.len().min(5)]);
                self.unreadable = Some(UnreadableRun { first: self.at, last: self.at, start, filler });
            }
        }
    }

    /// Hands over the findings so far. A run of unreadable cards waits for its end.
    #[inline]
    pub fn flush(&mut self, out: &mut dyn Output) {
        if self.unreadable.as_ref().is_some_and(|run| run.last.number != self.at.number) {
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
            let (first, last) = ((length + 1).min(self.width), self.width);
            let message = format!("columns {first}-{last} are missing; it is kept as suspect");
            self.of_card(at, kind, Severity::Lost, &message);
        }
    }

    fn report_unreadable(&mut self) {
        let Some(UnreadableRun { first, last, start, .. }) = self.unreadable.take() else { return };
        let mut message = format!("columns 1-5 hold {start:?}, which starts no card; it is kept as text");
        if last.number > first.number {
            message += &format!(", as are those up to {} {}", self.noun, last.number);
        }
        let span = Span::between(first.span.offset, last.span.end());
        self.of_card(CardAt { span, ..first }, FindingKind::BadCard, Severity::Lost, &message);
    }
}
