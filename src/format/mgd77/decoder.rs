//! Tells header, data and comments apart, and makes a fix of each data record.

use super::data::{self, DataRecord};
use super::header::{self, Mgd77Header};
use super::layout::{self, CARD_WIDTH, RECORD_WIDTH};
use super::{COMMENT, FIRST_YEAR};
use crate::field::columns::{self, is_padding};
use crate::field::{Fields, table};
use crate::format::cards::{Card, CardAt, CardFindings};
use crate::format::{Century, Context, Decoder};
use crate::model::{Description, Entry, FindingKind, Output, Role, Span, Status};
use crate::record::{Integrity, Record};

#[derive(Default)]
pub struct Mgd77Decoder {
    century: Century,
    findings: CardFindings,
    /// Open until the next data record.
    header: Option<Mgd77Header>,
    has_header: bool,
    /// The survey named by the last data record.
    survey: Vec<u8>,
    /// Some record had all its columns, so the file's lines are not trimmed.
    has_full_records: bool,
    description: Description,
}

impl Mgd77Decoder {
    pub fn new(context: &Context<'_>) -> Self {
        let century = Century::new(context.supplied, FIRST_YEAR);
        Self { century, findings: CardFindings::new("record", RECORD_WIDTH), ..Self::default() }
    }

    fn record(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        self.findings.begin(record);
        let columns = record.data;
        if data::resembles(columns) && !self.is_card_despite_its_digits(columns) {
            self.data(record, out);
        } else if header::is_first_card(columns) {
            self.close_header(false, out);
            self.end_other_cruise(record, out);
            self.header_record(record, out);
        } else if self.is_of_header(columns) {
            self.header_record(record, out);
        } else if columns.starts_with(COMMENT) {
            let text = || table::text(&record.excerpt()[COMMENT.len()..]);
            let fields = out.wants().fields.then(|| Fields::from_iter([("text".into(), text().into())]));
            out.entry(&Card::unknown(record).entry_with("comment", fields));
        } else if !is_padding(columns) {
            if record.integrity != Integrity::Cut {
                let fault =
                    "columns 1-44 are not those of a data record, nor 79-80 the number of a header card";
                self.findings.bad_card(fault, "it is kept as text");
            }
            out.entry(&Card::plain_unreadable(record, out));
        }
        self.findings.flush(out);
    }

    /// Cruises are often joined into one file. A header that names another begins another survey.
    fn end_other_cruise(&mut self, first_card: &Record<'_>, out: &mut dyn Output) {
        let name = columns::text(layout::SURVEY.of(first_card.data));
        let is_other = self.description.is_survey && name != self.description.name;
        if is_other && first_card.integrity == Integrity::Whole {
            out.end_survey(std::mem::take(&mut self.description));
            (self.survey, self.has_full_records) = (Vec::new(), false);
        }
    }

    /// Header card 17 lists ten-degree squares, and may start with a 3 or a 5 as a data record does.
    fn is_card_despite_its_digits(&self, columns: &[u8]) -> bool {
        self.header.is_some() && columns.get(4) == Some(&b',') && header::is_numbered(columns)
    }

    fn is_of_header(&self, columns: &[u8]) -> bool {
        let may_open = !self.description.is_survey || columns.len() == CARD_WIDTH;
        match &self.header {
            Some(header) => header.takes_any_text() || header::is_numbered(columns),
            None => may_open && header::is_numbered(columns),
        }
    }

    fn header_record(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        self.has_header = true;
        let header = self.header.get_or_insert_with(|| Mgd77Header::new(record.data, record.offset));
        header.push(record.data, record.offset, Card::unknown(record).status, out);
    }

    fn close_header(&mut self, at_end_of_file: bool, out: &mut dyn Output) {
        let Some(header) = self.header.take() else { return };
        header.close(at_end_of_file, out);
        header.attributes.into_iter().for_each(|attribute| self.remember(attribute));
    }

    fn remember(&mut self, (key, value): (&'static str, String)) {
        self.description.add_attribute(key, &value);
        if key == layout::SURVEY.name {
            self.description.name.get_or_insert(value);
        }
    }

    fn data(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        self.close_header(false, out);
        if !std::mem::replace(&mut self.description.is_survey, true) && !self.has_header {
            let message =
                "the data records have no header before them; it may be kept apart, as an .h77 file";
            out.finding(FindingKind::NoHeader.at(Span::at(record.offset), message));
        }
        let data = DataRecord::new(record.data);
        let (time, position) = (data.time(&self.century), data.position());
        let layout = data.layout();
        let mut card = Card::new(record, &data.columns, &layout);
        if !self.has_right_length(record) {
            let fault = format!("it has {} columns, not {RECORD_WIDTH}", record.data.len());
            card.mark_bad(fault, &mut self.findings);
        } else if let Some(bad) =
            data.bad_field().as_ref().or(time.as_ref().err()).or(position.as_ref().err())
        {
            card.mark_bad(bad, &mut self.findings);
        }
        let (time, position) = (time.unwrap_or_default(), position.unwrap_or_default());
        if card.is_sound() {
            self.note_survey(&data);
        }
        if time.is_some() {
            self.disclose_assumptions(&data, out);
        }
        let status = if data.is_navigation_suspected() { Status::Suspect } else { card.status };
        let (role, depth) = (Role::Fix, data.depth());
        out.entry(&Entry { role, status, time, position, depth, ..card.plain_entry("data", out) });
    }

    /// A line that lost or gained a byte still reads as numbers, but as the wrong ones.
    fn has_right_length(&mut self, record: &Record<'_>) -> bool {
        self.has_full_records |= record.data.get(RECORD_WIDTH - 1).is_some_and(|&last| last != b' ');
        let is_trimmed = || !self.has_full_records && data::may_be_trimmed(record.data.len());
        match record.data.get(RECORD_WIDTH..) {
            Some(beyond) => is_padding(beyond),
            None => record.integrity == Integrity::Cut || is_trimmed(),
        }
    }

    fn note_survey(&mut self, data: &DataRecord) {
        if self.survey != data.survey() {
            self.survey = data.survey().into();
            if let Some(survey) = columns::text(data.survey()) {
                self.remember((layout::SURVEY.name, survey));
            }
        }
    }

    fn disclose_assumptions(&mut self, data: &DataRecord, out: &mut dyn Output) {
        if data.has_short_year() {
            self.century.disclose(self.findings.at.span, out);
        }
        if !data.has_zone() {
            self.findings.once_on("no zone", |CardAt { number, span }| {
                let message =
                    format!("record {number} has no time-zone correction; such times are taken as UTC");
                FindingKind::AssumedTime.at(span, message)
            });
        }
    }
}

impl Decoder for Mgd77Decoder {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        if record.data.len() <= RECORD_WIDTH || !record.data.len().is_multiple_of(RECORD_WIDTH) {
            return self.record(record, out);
        }
        // The header as one record, or lines that have lost their ends.
        for (place, data) in record.data.chunks(RECORD_WIDTH).enumerate() {
            let offset = record.offset + if record.verbatim { (place * RECORD_WIDTH) as u64 } else { 0 };
            self.record(&Record { data, offset, ..*record }, out);
        }
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Output) -> Description {
        self.close_header(true, out);
        self.description
    }
}
