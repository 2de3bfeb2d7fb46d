//! The engine for binary records. A layout is a table of fields, each following the one before
//! unless it states its offset.

use super::binary::{Endian, Scalar};
use super::{Fields, Value, columns};

/// One row of a layout table.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub name: &'static str,
    offset: Option<usize>,
    kind: FieldKind,
    count: Option<Count>,
    shown: Shown,
}

/// What a field's bytes hold.
#[derive(Clone, Copy, Debug)]
pub enum FieldKind {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    F32,
    F64,
    /// Text, up to its first NUL if it has one.
    Text(Count),
    /// Bytes with no layout, given in hexadecimal.
    Bytes(Count),
    /// Padding or spare bytes, which are not given.
    Skip(usize),
    /// Fields of its own, with offsets from its start. It gives an object; repeated, it gives one
    /// object with an array for each field.
    Group(&'static [Field]),
}

/// How many elements or bytes there are.
#[derive(Clone, Copy, Debug)]
pub enum Count {
    Fixed(usize),
    /// An unsigned 32-bit count comes first.
    Prefixed,
    /// As many as the record has room for.
    Rest,
    /// The value of the earlier field with this name.
    Of(&'static str),
    /// Worked out from the earlier fields.
    By(fn(&Fields) -> Option<u64>),
}

#[derive(Clone, Copy, Debug)]
enum Shown {
    Plain,
    Per(f64),
    Code(&'static [(i64, &'static str)]),
    With(fn(f64) -> Value),
}

/// How a format writes its numbers.
#[derive(Clone, Copy, Debug)]
pub struct NumberStyle {
    pub endian: Endian,
    /// The greatest unsigned and the least signed integer of each width mean "not available".
    /// NaN always does.
    pub extremes_are_absent: bool,
}

pub const fn field(name: &'static str, kind: FieldKind) -> Field {
    Field { name, offset: None, kind, count: None, shown: Shown::Plain }
}

pub const fn skip(bytes: usize) -> Field {
    field("", FieldKind::Skip(bytes))
}

impl Field {
    /// Puts the field at `offset`, counted from 0.
    pub const fn at(self, offset: usize) -> Self {
        Self { offset: Some(offset), ..self }
    }

    pub const fn repeat(self, count: Count) -> Self {
        Self { count: Some(count), ..self }
    }

    /// The recorded number counts this many to the unit in the name: 10 for tenths.
    pub const fn per(self, steps: f64) -> Self {
        Self { shown: Shown::Per(steps), ..self }
    }

    /// The recorded number is in radians, and is given in degrees.
    pub const fn radians(self) -> Self {
        self.with(|radians| radians.to_degrees().into())
    }

    /// Gives the code as `name` and its words as `name_meaning`.
    pub const fn code(self, meanings: &'static [(i64, &'static str)]) -> Self {
        Self { shown: Shown::Code(meanings), ..self }
    }

    /// A conversion of the format's own. It is not called for an absent value.
    pub const fn with(self, convert: fn(f64) -> Value) -> Self {
        Self { shown: Shown::With(convert), ..self }
    }

    fn show(&self, recorded: Value) -> Value {
        match (self.shown, recorded.as_f64()) {
            (Shown::Per(steps), Some(number)) => (number / steps).into(),
            (Shown::With(convert), Some(number)) => convert(number),
            _ => recorded,
        }
    }
}

/// Decodes `record` by `layout` into `fields`, and tells where the layout ends. If the record is
/// too short it tells nothing, and the fields from the one that does not fit are null.
pub fn decode(layout: &[Field], record: &[u8], style: NumberStyle, fields: &mut Fields) -> Option<usize> {
    let mut cursor = Cursor { record, at: 0, style };
    let mut whole = true;
    for field in layout {
        cursor.at = field.offset.unwrap_or(cursor.at);
        let value = if whole { cursor.field(field, fields) } else { None };
        whole = value.is_some();
        if matches!(field.kind, FieldKind::Skip(_)) {
            continue;
        }
        let value = value.unwrap_or_default();
        let code = value.as_i64();
        fields.insert(field.name.into(), value);
        if let Shown::Code(table) = field.shown {
            let words = code.and_then(|code| meaning(table, code));
            fields.insert(format!("{}_meaning", field.name), words.into());
        }
    }
    whole.then_some(cursor.at)
}

/// The words for a code, if the table has it.
pub fn meaning(table: &[(i64, &'static str)], code: i64) -> Option<&'static str> {
    table.iter().find(|&&(known, _)| known == code).map(|&(_, words)| words)
}

/// Text up to its first NUL and without its blanks, or nothing if none is left.
pub fn text(bytes: &[u8]) -> Option<String> {
    columns::text(bytes.split(|&byte| byte == 0).next()?)
}

pub fn hex(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}

struct Cursor<'a> {
    record: &'a [u8],
    at: usize,
    style: NumberStyle,
}

impl<'a> Cursor<'a> {
    fn field(&mut self, field: &Field, earlier: &Fields) -> Option<Value> {
        let Some(count) = field.count else { return self.element(field, earlier) };
        let stated = self.count(count, earlier)?;
        let (mut values, mut columns) = (Vec::new(), Fields::new());
        // Every element takes a byte at least, so a false count ends with the record.
        for _ in 0..stated.unwrap_or(usize::MAX) {
            let before = self.at;
            match self.element(field, earlier).filter(|_| self.at > before) {
                Some(Value::Object(row)) => append(row, &mut columns),
                Some(value) => values.push(value),
                None if stated.is_none() => break,
                None => return None,
            }
        }
        Some(if matches!(field.kind, FieldKind::Group(_)) { columns.into() } else { values.into() })
    }

    /// The count, which is `None` for all that is left.
    fn count(&mut self, count: Count, earlier: &Fields) -> Option<Option<usize>> {
        let stated = match count {
            Count::Rest => return Some(None),
            Count::Fixed(count) => return Some(Some(count)),
            Count::Prefixed => self.scalar::<u32>()?.into(),
            Count::Of(name) => earlier.get(name)?.as_u64()?,
            Count::By(work_out) => work_out(earlier)?,
        };
        stated.try_into().ok().map(Some)
    }

    fn element(&mut self, field: &Field, earlier: &Fields) -> Option<Value> {
        let recorded = match field.kind {
            FieldKind::U8 => self.integer(u8::MAX)?,
            FieldKind::I8 => self.integer(i8::MIN)?,
            FieldKind::U16 => self.integer(u16::MAX)?,
            FieldKind::I16 => self.integer(i16::MIN)?,
            FieldKind::U32 => self.integer(u32::MAX)?,
            FieldKind::I32 => self.integer(i32::MIN)?,
            // By way of its shortest decimal form, so that 0.003 does not become 0.003000000026.
            FieldKind::F32 => self.scalar::<f32>()?.to_string().parse::<f64>().ok().into(),
            FieldKind::F64 => self.scalar::<f64>()?.into(),
            FieldKind::Text(count) => text(self.bytes(count, earlier)?).into(),
            FieldKind::Bytes(count) => hex(self.bytes(count, earlier)?).into(),
            FieldKind::Skip(count) => self.bytes(Count::Fixed(count), earlier).map(|_| Value::Null)?,
            FieldKind::Group(layout) => {
                let mut row = Fields::new();
                self.at += decode(layout, self.record.get(self.at..)?, self.style, &mut row)?;
                row.into()
            }
        };
        Some(field.show(recorded))
    }

    fn bytes(&mut self, count: Count, earlier: &Fields) -> Option<&'a [u8]> {
        let count = self.count(count, earlier)?;
        let rest = self.record.get(self.at..)?;
        let bytes = rest.get(..count.unwrap_or(rest.len()))?;
        self.at += bytes.len();
        Some(bytes)
    }

    fn scalar<T: Scalar>(&mut self) -> Option<T> {
        let number = self.style.endian.get(self.record, self.at)?;
        self.at += T::SIZE;
        Some(number)
    }

    fn integer<T: Scalar + PartialEq + Into<Value>>(&mut self, extreme: T) -> Option<Value> {
        let number = self.scalar::<T>()?;
        Some(if self.style.extremes_are_absent && number == extreme { Value::Null } else { number.into() })
    }
}

fn append(row: Fields, columns: &mut Fields) {
    for (name, value) in row {
        if let Value::Array(column) = columns.entry(name).or_insert(Value::Array(Vec::new())) {
            column.push(value);
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::FieldKind::*;
    use super::*;

    const BIG: NumberStyle = NumberStyle { endian: Endian::Big, extremes_are_absent: true };
    const LITTLE: NumberStyle = NumberStyle { endian: Endian::Little, extremes_are_absent: false };

    fn decoded(layout: &[Field], record: &[u8], style: NumberStyle) -> (Value, Option<usize>) {
        let mut fields = Fields::new();
        let end = decode(layout, record, style, &mut fields);
        (fields.into(), end)
    }

    #[test]
    fn reads_offsets_scales_and_codes_in_either_style() {
        let layout = [field("gain_db", I16).at(1).per(10.0), field("side", U8).code(&[(255, "both")])];
        let record = [9, 0x01, 0x02, 0xFF];
        let big = json!({"gain_db": 25.8, "side": null, "side_meaning": null});
        assert_eq!(decoded(&layout, &record, BIG), (big, Some(4)));
        let little = json!({"gain_db": 51.3, "side": 255, "side_meaning": "both"});
        assert_eq!(decoded(&layout, &record, LITTLE), (little, Some(4)));
    }

    #[test]
    fn repeated_groups_become_columns() {
        const PAIR: &[Field] = &[field("id", U8), skip(1), field("pulse_s", F32)];
        let layout = [field("name", Text(Count::Prefixed)), field("pairs", Group(PAIR)).repeat(Count::Rest)];
        let record = b"\0\0\0\x03ab\0\x01-\x3b\x44\x9b\xa6\x02-\xff\xff\xff\xff";
        let expected = json!({"name": "ab", "pairs": {"id": [1, 2], "pulse_s": [0.003, null]}});
        assert_eq!(decoded(&layout, record, BIG), (expected, Some(19)));
    }

    #[test]
    fn a_count_that_the_record_cannot_hold_gives_no_values() {
        let layout = [field("depth_m", U8).repeat(Count::Prefixed), field("last", U8)];
        let expected = json!({"depth_m": null, "last": null});
        assert_eq!(decoded(&layout, b"\xff\xff\xff\xfe\x01\x02", BIG), (expected, None));
    }
}
