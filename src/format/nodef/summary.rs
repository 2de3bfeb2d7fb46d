//! What the source cards say of the file as a whole.

use super::card::NodefCard;
use super::{codes, layout};
use crate::field::columns::{self, Column, ColumnKind};
use crate::model::{Classification, Description};

const FIRST_CODE_THAT_LIMITS: u8 = b'4';
const SEARCHABLE: [Column; 4] = [layout::CRUISE, layout::PLATFORM, layout::COUNTRY, layout::INSTRUMENT];

#[derive(Default)]
pub struct SourceFacts {
    description: Description,
    previous: Option<NodefCard>,
    strictest: Option<u8>,
}

/// Orders classification codes. One that the standard lacks may mean anything, so it outranks
/// those known to be open.
fn strictness(code: u8) -> (bool, bool, u8) {
    let listed = columns::meaning(codes::CLASSIFICATION, &[code]).is_some();
    (!listed || code >= FIRST_CODE_THAT_LIMITS, listed, code)
}

impl SourceFacts {
    pub fn add(&mut self, source: &NodefCard) {
        let code = layout::CLASSIFICATION.of(&source.columns).first().filter(|code| !b" 0".contains(code));
        self.strictest = self.strictest.into_iter().chain(code.copied()).max_by_key(|&code| strictness(code));
        for column in SEARCHABLE {
            let field = column.of(&source.columns);
            if self.previous.is_none_or(|card| column.of(&card.columns) != field) {
                self.remember(column, field);
            }
        }
        self.previous = Some(*source);
    }

    fn remember(&mut self, column: Column, field: &[u8]) {
        let words =
            if let ColumnKind::Code(table) = column.kind { columns::meaning(table, field) } else { None };
        if let Some(text) = words.map(String::from).or_else(|| columns::text(field)) {
            self.description.add_attribute(column.name, &text);
        }
    }

    pub fn describe(self) -> Description {
        let name = self.description.attribute(layout::CRUISE.name);
        let classification = self.strictest.map(|code| Classification {
            code: crate::charset::column_text(&[code]),
            meaning: columns::meaning(codes::CLASSIFICATION, &[code])
                .unwrap_or("not a code of the standard")
                .into(),
            limits_release: strictness(code).0,
        });
        Description { is_survey: true, name, classification, ..self.description }
    }
}
