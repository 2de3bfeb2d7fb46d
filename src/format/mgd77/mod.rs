//! MGD77: underway bathymetry, magnetics and gravity, in the forms of 1977 and 1998.
//!
//! A header of 24 cards, which may be kept apart, is followed by data records of 120 columns.

mod data;
mod decoder;
mod header;
mod layout;

use data::DataRecord;

use super::{Century, Context, Decoder, Format, Sample, Supplied};
use crate::record::Shape;

pub struct Mgd77;

impl Format for Mgd77 {
    fn name(&self) -> &str {
        "mgd77"
    }

    fn extension(&self, _: &[u8]) -> &str {
        "mgd77"
    }

    fn shape(&self) -> Shape {
        // The header is made to be read as 16 records of the data's width.
        Shape::Cards { width: layout::RECORD_WIDTH, is_card: &is_card }
    }

    fn probe(&self, sample: &Sample<'_>) -> u8 {
        let records =
            || sample.records.iter().filter(|record| !record.starts_with(COMMENT)).take(PROBED_RECORDS);
        let fits = |record: &[u8]| record.len() == layout::RECORD_WIDTH || data::may_be_trimmed(record.len());
        let sound = records().filter(|record| fits(record) && is_sound_data(record)).count();
        let numbered = records().filter(|record| is_card(record) && header::is_numbered(record)).count();
        let mut surveys =
            records().filter(|record| is_sound_data(record)).map(|record| layout::SURVEY.of(record));
        let one_survey = surveys
            .next()
            .is_some_and(|first| surveys.filter(|&other| other == first).count() * 2 + 2 > sound);
        match records().take(3).any(|record| header::is_first_card(record)) {
            true if sound + numbered > 0 => 100,
            _ if one_survey && (sound + numbered) * 2 > records().count() => 80,
            _ if one_survey && sound >= 10 => 60,
            _ => 0,
        }
    }

    /// Header and data records both name their cruise.
    fn speaks_for(&self, header: &Sample<'_>, data: &Sample<'_>) -> bool {
        let mut data = data.records.iter().filter(|record| !record.starts_with(COMMENT));
        let (Some(first_card), Some(first_data)) = (header.records.first(), data.next()) else {
            return false;
        };
        header::is_first_card(first_card)
            && !header.records.iter().any(|record| is_sound_data(record))
            && is_sound_data(first_data)
            && layout::SURVEY.of(first_card) == layout::SURVEY.of(first_data)
    }

    fn decoder(&self, context: &Context<'_>) -> Box<dyn Decoder> {
        Box::new(decoder::Mgd77Decoder::new(context))
    }
}

/// Two-digit years start here, as they do in GMT.
const FIRST_YEAR: i64 = 1939;
const PROBED_RECORDS: usize = 200;
const COMMENT: &[u8] = b"#";

/// Whether the record is a data record with nothing wrong in it, and a time or a position.
fn is_sound_data(record: &[u8]) -> bool {
    if !data::resembles(record) {
        return false;
    }
    let (data, century) = (DataRecord::new(record), Century::new(&Supplied::default(), FIRST_YEAR));
    let (Ok(time), Ok(position)) = (data.time(&century), data.position()) else { return false };
    (time.is_some() || position.is_some()) && data.bad_field().is_none()
}

fn is_card(record: &[u8]) -> bool {
    if data::resembles(record) {
        return is_sound_data(record);
    }
    // A data record that has slipped often has a card's number in columns 79-80, so header cards
    // must also have fewer digits than data has.
    let digits = record.iter().filter(|byte| byte.is_ascii_digit()).count();
    digits < record.len() * 2 / 3 && (header::is_numbered(record) || record.starts_with(COMMENT))
}
