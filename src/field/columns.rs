//! The engine for fixed-column text records: cards and lines.

use super::number::is_decimal;
use super::{Fields, Malformed, Value, decimal, implied, integer};
use crate::charset;

/// One row of a layout table.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub name: &'static str,
    /// First and last column, counted from 1 as specifications print them.
    pub first: usize,
    pub last: usize,
    pub kind: ColumnKind,
}

/// How a field's columns are read.
#[derive(Clone, Copy, Debug)]
pub enum ColumnKind {
    Text,
    Integer,
    /// A number whose point, if any, is written.
    Decimal,
    /// A number with this many implied decimals.
    Implied(u32),
    /// A code and its meanings. It gives the code as `name` and the words as `name_meaning`.
    Code(Codes),
    /// A form of the format's own, such as an angle. It is not called for blank columns.
    With(fn(&[u8]) -> Result<Value, Malformed>),
    /// Like [`ColumnKind::With`], for a form whose value is costly to build and need not be built to be checked.
    Shown {
        valid: fn(&[u8]) -> bool,
        show: fn(&[u8]) -> Value,
    },
    /// The columns hold repeats of a group `step` wide, whose own columns are those of the first
    /// repeat. It gives an array of objects, without the repeats that are wholly blank.
    Repeat {
        step: usize,
        group: &'static [Column],
    },
}

/// Each code of a field, with its meaning.
pub type Codes = &'static [(&'static str, &'static str)];

pub const fn column(name: &'static str, first: usize, last: usize, kind: ColumnKind) -> Column {
    Column { name, first, last, kind }
}

/// Defines a layout table. A row that code reads by itself is given a constant too, with `=> NAME`.
macro_rules! column_table {
    ($visibility:vis $table:ident: $($column:expr $(=> $name:ident)?,)*) => {
        $visibility const $table: &[Column] = &[$($column),*];
        $($(pub const $name: Column = $column;)?)*
    };
}
pub(crate) use column_table;

/// A field whose columns do not hold what the layout says.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("columns {first}-{last} ({name}) hold {text:?}")]
pub struct BadField {
    pub name: &'static str,
    pub first: usize,
    pub last: usize,
    pub text: String,
}

impl BadField {
    fn shifted(self, by: usize) -> Self {
        Self { first: self.first + by, last: self.last + by, ..self }
    }
}

/// Columns `first` to `last` of a record, or as many of them as a record with its trailing blanks
/// trimmed still has.
#[inline]
pub fn slice(record: &[u8], first: usize, last: usize) -> &[u8] {
    record.get(first - 1..last.min(record.len())).unwrap_or_default()
}

/// A text field without its blanks, or nothing if it is all blanks.
pub fn text(field: &[u8]) -> Option<String> {
    let trimmed = field.trim_ascii();
    (!trimmed.is_empty()).then(|| charset::column_text(trimmed))
}

/// Whether a record only fills up a block or a file: blanks, NULs, or the end-of-file mark of DOS.
pub fn is_padding(record: &[u8]) -> bool {
    record.iter().all(|byte| matches!(byte, b' ' | 0 | 0x1A))
}

impl Column {
    #[inline]
    pub fn of<'a>(&self, record: &'a [u8]) -> &'a [u8] {
        slice(record, self.first, self.last)
    }

    pub fn is_blank(&self, record: &[u8]) -> bool {
        self.of(record).trim_ascii().is_empty()
    }

    /// This field of `record` as a whole number, unless it is blank or malformed.
    #[inline]
    pub fn integer(&self, record: &[u8]) -> Option<i64> {
        integer(self.of(record)).ok()?
    }

    /// This field of `record` as a number with its implied decimals, unless it is blank or malformed.
    #[inline]
    pub fn number(&self, record: &[u8]) -> Option<f64> {
        match self.kind {
            ColumnKind::With(_) if self.is_blank(record) => None,
            ColumnKind::With(read) => read(self.of(record)).ok()?.as_f64(),
            ColumnKind::Implied(decimals) => implied(self.of(record), decimals).ok()?,
            _ => decimal(self.of(record)).ok()?,
        }
    }

    /// This field of `record`, as the one that could not be read.
    pub fn bad(&self, record: &[u8]) -> BadField {
        let Self { name, first, last, .. } = *self;
        BadField { name, first, last, text: charset::column_text(self.of(record)) }
    }
}

/// Decodes `record` by `layout` into `fields`. A malformed field becomes null, and is returned.
pub fn decode(layout: &[Column], record: &[u8], fields: &mut Fields) -> Vec<BadField> {
    let mut bad = Vec::new();
    for column in layout {
        let field = column.of(record);
        let value = match column.kind {
            ColumnKind::Text | ColumnKind::Code(_) => Ok(text(field).into()),
            ColumnKind::Integer => integer(field).map(Value::from),
            ColumnKind::Decimal => decimal(field).map(Value::from),
            ColumnKind::Implied(decimals) => implied(field, decimals).map(Value::from),
            ColumnKind::With(_) | ColumnKind::Shown { .. } if column.is_blank(record) => Ok(Value::Null),
            ColumnKind::With(read) => read(field),
            ColumnKind::Shown { valid, show } => valid(field).then(|| show(field)).ok_or(Malformed),
            ColumnKind::Repeat { step, group } => Ok(repeats(column, step, record)
                .map(|by| {
                    let mut repeat = Fields::new();
                    let faults = decode(group, &record[by..], &mut repeat);
                    bad.extend(faults.into_iter().map(|fault| fault.shifted(by)));
                    repeat
                })
                .collect()),
        };
        let value = value.unwrap_or_else(|Malformed| {
            bad.push(column.bad(record));
            Value::Null
        });
        fields.insert(column.name.into(), value);
        if let ColumnKind::Code(table) = column.kind {
            fields.insert(format!("{}_meaning", column.name), meaning(table, field).into());
        }
    }
    bad
}

/// As [`decode`], for a layout in several parts whose faults have been reported already.
pub fn decode_all(parts: &[&[Column]], record: &[u8], fields: &mut Fields) {
    for part in parts {
        decode(part, record, fields);
    }
}

/// As [`check`], for a layout in several parts.
#[inline]
pub fn check_all(parts: &[&[Column]], record: &[u8]) -> Option<BadField> {
    parts.iter().find_map(|part| check(part, record))
}

/// The first malformed field of `record`, found without building its fields.
pub fn check(layout: &[Column], record: &[u8]) -> Option<BadField> {
    layout.iter().find_map(|column| {
        let sound = match column.kind {
            ColumnKind::Text | ColumnKind::Code(_) => true,
            ColumnKind::Integer => integer(column.of(record)).is_ok(),
            ColumnKind::Decimal | ColumnKind::Implied(_) => is_decimal(column.of(record)),
            ColumnKind::With(read) => column.is_blank(record) || read(column.of(record)).is_ok(),
            ColumnKind::Shown { valid, .. } => column.is_blank(record) || valid(column.of(record)),
            ColumnKind::Repeat { step, group } => {
                let check_repeat = |by| Some(check(group, &record[by..])?.shifted(by));
                return repeats(column, step, record).find_map(check_repeat);
            }
        };
        (!sound).then(|| column.bad(record))
    })
}

/// How far from the first repeat each one that is not blank stands.
fn repeats<'a>(column: &Column, step: usize, record: &'a [u8]) -> impl Iterator<Item = usize> + use<'a> {
    let filled = |(_, repeat): &(usize, &[u8])| !repeat.trim_ascii().is_empty();
    column.of(record).chunks(step).enumerate().filter(filled).map(move |(number, _)| number * step)
}

/// Visits every field of `layout`, and those of a group once for each repeat.
pub fn each_field(layout: &[Column], visit: &mut dyn FnMut(Column)) {
    for &column in layout {
        let ColumnKind::Repeat { step, group } = column.kind else {
            visit(column);
            continue;
        };
        for by in (0..=column.last - column.first).step_by(step) {
            each_field(group, &mut |field| {
                visit(Column { first: field.first + by, last: field.last + by, ..field })
            });
        }
    }
}

/// How many columns of a cut record come before the field in which it ends.
pub fn whole_fields(layout: &[Column], record: &[u8]) -> usize {
    let mut whole = record.len();
    each_field(layout, &mut |field| {
        if (field.first..=field.last).contains(&record.len()) {
            whole = field.first - 1;
        }
    });
    whole
}

/// The words for the code in `field`, if the table has it. A number may have or lack leading zeros.
pub fn meaning(table: &[(&str, &'static str)], field: &[u8]) -> Option<&'static str> {
    let same_number =
        |code: &str| integer(field).is_ok_and(|number| number.is_some() && number == code.parse().ok());
    let exact = table.iter().find(|(code, _)| code.as_bytes() == field.trim_ascii());
    exact.or_else(|| table.iter().find(|(code, _)| same_number(code))).map(|&(_, words)| words)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    const PAIR: &[Column] =
        &[column("depth_m", 4, 5, ColumnKind::Integer), column("t_c", 6, 8, ColumnKind::Implied(1))];
    const LAYOUT: &[Column] = &[
        column("name", 1, 2, ColumnKind::Text),
        column("sky", 3, 3, ColumnKind::Code(&[("0", "clear")])),
        column("pairs", 4, 18, ColumnKind::Repeat { step: 5, group: PAIR }),
        column("spare", 19, 20, ColumnKind::Decimal),
    ];

    #[test]
    fn decodes_codes_and_repeats_from_a_trimmed_card() {
        let mut fields = Fields::new();
        assert_eq!(decode(LAYOUT, b"A 010141     20-11", &mut fields), []);
        let pairs = json!([{"depth_m": 10, "t_c": 14.1}, {"depth_m": 20, "t_c": -1.1}]);
        let expected =
            json!({"name": "A", "sky": "0", "sky_meaning": "clear", "pairs": pairs, "spare": null});
        assert_eq!(Value::from(fields), expected);
    }

    #[test]
    fn names_the_columns_of_a_malformed_repeat() {
        let card = b"A 010141201X1";
        let bad = decode(LAYOUT, card, &mut Fields::new());
        assert_eq!(bad[0].to_string(), r#"columns 11-13 (t_c) hold "1X1""#);
        assert_eq!(check(LAYOUT, card).as_ref(), bad.first());
    }
}
