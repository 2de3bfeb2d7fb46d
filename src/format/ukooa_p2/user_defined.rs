//! E7010 and T7010, whose observations are as wide as the header says.

use super::header::P2Header;
use super::layouts::data::OBSERVATION_SET;
use super::layouts::rows::{int, num, tag, text};
use crate::field::columns::{self, slice};
use crate::field::{Fields, Value};
use crate::format::cards::{Card, CardFindings, WIDTH};
use crate::model::{FindingKind, Wants};
use crate::record::Integrity;

/// Checks the readings on a card, and gives them if fields are wanted.
pub fn read(card: &mut Card<'_>, header: &P2Header, wants: Wants, findings: &mut CardFindings) -> Vec<Value> {
    let (columns, is_cut) = (card.columns, card.record.integrity == Integrity::Cut);
    let set = OBSERVATION_SET.integer(columns);
    let (mut readings, mut first) = (Vec::new(), 9);
    while !slice(columns, first, WIDTH).trim_ascii().is_empty() {
        let (field, quality) = (int("field", first, first + 1), num("quality", first + 2, first + 5));
        let time = (columns[0] == b'T').then(|| tag(first + 6));
        let start = time.unwrap_or(quality).last + 1;
        let numbers = set.zip(field.integer(columns));
        let value = match numbers.and_then(|(set, field)| header.width_of(set, field)) {
            Some(width) => num("value", start, start + width - 1),
            None => text("rest", start, WIDTH),
        };
        if is_cut && value.last >= columns.len() {
            break;
        }
        let parts = [&[field, quality], time.as_slice(), &[value]];
        if let Some(bad) = columns::check_all(&parts, columns).filter(|_| card.is_sound()) {
            card.mark_bad(bad, findings);
        } else if let Some((set, field)) = numbers.filter(|_| value.name == "rest") {
            let message = format!(
                "no H7010 gives the width of field {field} of set {set}; the rest of its cards is kept as text"
            );
            findings.note(FindingKind::UndefinedReference, &message);
        }
        if wants.fields {
            let mut fields = Fields::new();
            columns::decode_all(&parts, columns, &mut fields);
            readings.push(fields.into());
        }
        first = value.last + 1;
    }
    readings
}
