//! One block that is named like a label. Whether it is one depends on its neighbours too.

use super::layouts::*;
use super::{Declared, Section, Standard};
use crate::charset::{self, Encoding};
use crate::field::columns::{self, Column};
use crate::field::{Fields, integer};
use crate::tape::{Block, Condition};

/// The length of a label.
pub const WIDTH: usize = 80;

/// The labels that stand together: before the first file, before a file's data, or after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Volume,
    Header,
    Trailer,
}

/// Each name in ASCII and in EBCDIC.
pub const NAMES: [(&[u8; 3], &[u8; 3], Part); 7] = [
    (b"VOL", b"\xE5\xD6\xD3", Part::Volume),
    (b"UVL", b"\xE4\xE5\xD3", Part::Volume),
    (b"HDR", b"\xC8\xC4\xD9", Part::Header),
    (b"UHL", b"\xE4\xC8\xD3", Part::Header),
    (b"EOF", b"\xC5\xD6\xC6", Part::Trailer),
    (b"EOV", b"\xC5\xD6\xE5", Part::Trailer),
    (b"UTL", b"\xE4\xE3\xD3", Part::Trailer),
];

/// A label's 80 columns.
#[derive(Clone, Debug, PartialEq)]
pub struct LabelCard {
    columns: [u8; WIDTH],
    pub standard: Standard,
    pub part: Part,
    pub offset: u64,
    /// Its block was read whole and without an error.
    pub clean: bool,
    /// Its fields have the forms that the standard gives them. Only labels 1 and 2 can show this.
    pub well_formed: bool,
    pub rebuilt: bool,
}

impl LabelCard {
    /// The card at the start of unframed bytes, if all of it is there.
    pub fn at_start_of(data: &[u8], offset: u64) -> Option<Self> {
        Self::read(data.get(..WIDTH)?, offset, Condition::Good)
    }

    /// The card in a block, if the block starts with the name of a label.
    #[inline]
    pub fn read(data: &[u8], offset: u64, condition: Condition) -> Option<Self> {
        let [name @ .., _] = data.first_chunk::<4>()?;
        let &(ascii, _, part) = NAMES.iter().find(|&&(ascii, ebcdic, _)| name == ascii || name == ebcdic)?;
        let standard = if name == ascii { Standard::Ansi } else { Standard::Ibm };
        let (bytes, clean) = (&data[..data.len().min(WIDTH)], condition == Condition::Good);
        let encoding = if standard == Standard::Ibm { Encoding::Cp037 } else { Encoding::Ascii };
        let mut columns = [b' '; WIDTH];
        columns[..bytes.len()].copy_from_slice(encoding.bytewise_columns(bytes, &mut Vec::new()));
        let mut card = Self { columns, standard, part, offset, clean, well_formed: false, rebuilt: false };
        card.well_formed = (clean || bytes.len() == WIDTH) && card.has_standard_forms();
        (card.is_users() || card.rank().is_some()).then_some(card)
    }

    fn has_standard_forms(&self) -> bool {
        let digits = |column: &Column| self.field(column).trim_ascii_start().iter().all(u8::is_ascii_digit);
        let filled = |column: &Column| self.number(column).is_some();
        match (self.part, self.rank()) {
            (Part::Volume, Some(1)) => self.is_blank(12, 24) && self.is_blank(73, 79),
            (Part::Volume, _) => false,
            (_, Some(1)) => {
                [SECTION, CREATED, EXPIRES, BLOCK_COUNT].iter().all(digits)
                    && (digits(&SEQUENCE) || self.sequence().is_some())
                    && [SECTION, SEQUENCE, BLOCK_COUNT].iter().filter(|column| filled(column)).count() >= 2
            }
            (_, Some(2)) => {
                columns::meaning(FORMATS, self.field(&FORMAT)).is_some()
                    && self.field(&BLOCK_SIZE).iter().all(u8::is_ascii_digit)
                    && digits(&RECORD_LENGTH)
            }
            _ => false,
        }
    }

    pub(super) fn field(&self, column: &Column) -> &[u8] {
        column.of(&self.columns)
    }

    fn is_blank(&self, first: usize, last: usize) -> bool {
        columns::slice(&self.columns, first, last).iter().all(|&byte| byte == b' ' || byte == 0)
    }

    fn number(&self, column: &Column) -> Option<u64> {
        integer(self.field(column)).ok()??.try_into().ok()
    }

    /// A text field. Some writers fill with NULs where the standard has blanks.
    pub(super) fn text(&self, column: &Column) -> Option<String> {
        let field = self.field(column);
        columns::text(&field[..field.iter().rposition(|&byte| byte != 0 && byte != b' ')? + 1])
    }

    /// Its first four characters.
    pub fn name(&self) -> String {
        charset::column_text(&self.columns[..4])
    }

    fn is_users(&self) -> bool {
        self.columns[0] == b'U'
    }

    /// The 1 of HDR1. User labels have no rank.
    pub fn rank(&self) -> Option<u8> {
        (!self.is_users() && matches!(self.columns[3], b'1'..=b'9')).then(|| self.columns[3] - b'0')
    }

    pub fn is_trusted(&self) -> bool {
        self.clean && self.well_formed
    }

    /// Its file's name is printable ASCII. One that is not may have been overwritten unnoticed.
    pub fn has_plain_name(&self) -> bool {
        self.rank() != Some(1)
            || self.file_id().is_none_or(|name| name.bytes().all(|byte| matches!(byte, b' '..=b'~')))
    }

    /// The HDR1 of zeros that initialising a reel leaves, which heads no file.
    pub fn is_dummy(&self) -> bool {
        self.columns.starts_with(b"HDR1") && self.columns[4..60].iter().all(|&byte| byte == b'0')
    }

    /// A VOL1 that names the edition of the standard that it follows.
    pub fn has_version(&self) -> bool {
        matches!(self.field(&VERSION), [b'1'..=b'4']) && self.is_blank(52, 79)
    }

    pub fn volume_id(&self) -> Option<String> {
        self.text(&VOLUME_ID)
    }

    pub fn file_id(&self) -> Option<String> {
        self.text(&FILE_ID)
    }

    /// The file's place in its set. Above 9999, IBM writes `?` and three binary bytes.
    pub fn sequence(&self) -> Option<u32> {
        match self.field(&SEQUENCE) {
            &[b'?', a, b, c] if self.standard == Standard::Ibm => {
                Some(u32::from_be_bytes([0, ebcdic_byte(a)?, ebcdic_byte(b)?, ebcdic_byte(c)?]))
            }
            _ => self.number(&SEQUENCE)?.try_into().ok(),
        }
    }

    pub fn block_count(&self) -> Option<u64> {
        let millions = self.number(&BLOCK_COUNT_HIGH).filter(|_| self.standard == Standard::Ibm);
        Some(millions.unwrap_or(0) * 1_000_000 + self.number(&BLOCK_COUNT)?)
    }

    pub fn is_of_same_set(&self, other: &Self) -> bool {
        self.standard == other.standard && self.field(&FILE_SET) == other.field(&FILE_SET)
    }

    /// Whether two first labels name one file.
    pub fn is_twin_of(&self, other: &Self) -> bool {
        self.standard == other.standard
            && self.file_id() == other.file_id()
            && self.sequence() == other.sequence()
    }

    pub fn section(&self) -> Section {
        Section {
            file_set: self.text(&FILE_SET).unwrap_or_default(),
            file_name: self.file_id().unwrap_or_default(),
            sequence: self.sequence(),
            number: self.number(&SECTION).and_then(|number| number.try_into().ok()).unwrap_or(1).max(1),
        }
    }

    /// IBM keeps its own form of label 2 on the ASCII tapes that it writes, with `job/step` in it.
    fn has_ibm_attributes(&self) -> bool {
        self.columns[25] == b'/' || self.standard == Standard::Ibm
    }

    /// What a label 2 says of the records.
    pub fn declared(&self) -> Option<Declared> {
        let size = |column| self.number(column).filter(|&size| size > 0)?.try_into().ok();
        let ibm = self.has_ibm_attributes();
        let letter = char::from(self.columns[4]);
        let attribute = if ibm { self.field(&BLOCK_ATTRIBUTE) } else { b" " };
        self.well_formed.then(|| Declared {
            letter,
            blocked: matches!(attribute, b"B" | b"R"),
            spanned: letter == 'S' || letter == 'V' && matches!(attribute, b"S" | b"R"),
            block_size: size(&LARGE_BLOCK_SIZE).filter(|_| ibm).or(size(&BLOCK_SIZE)),
            record_length: size(&RECORD_LENGTH),
            buffer_offset: size(&BUFFER_OFFSET).unwrap_or(0),
        })
    }

    /// The same label at the other end of the file, as far as this one tells it.
    pub fn twin(&self, name: &[u8; 3], offset: u64) -> Self {
        let part = if name == b"HDR" { Part::Header } else { Part::Trailer };
        let mut twin = Self { part, offset, rebuilt: true, ..self.clone() };
        twin.columns[..3].copy_from_slice(name);
        if self.rank() == Some(1) {
            // A header counts no blocks, and a lost trailer's count is not known.
            let count = if part == Part::Header { b'0' } else { b' ' };
            twin.columns[BLOCK_COUNT.first - 1..BLOCK_COUNT.last].fill(count);
            twin.columns[BLOCK_COUNT_HIGH.first - 1..].fill(b' ');
        }
        twin
    }

    fn layout(&self, dec: bool) -> [&'static [Column]; 2] {
        let ibm = self.standard == Standard::Ibm;
        let columns = match (self.part, self.rank()) {
            (Part::Volume, Some(1)) if ibm && !self.has_version() => IBM_VOLUME,
            (Part::Volume, Some(1)) => ANSI_VOLUME,
            (Part::Volume, _) => FREE_FORM,
            _ if self.is_dummy() => FREE_FORM,
            (_, Some(1)) => return [FIRST, if ibm { IBM_FIRST_REST } else { ANSI_FIRST_REST }],
            (_, Some(2)) if self.has_ibm_attributes() => IBM_SECOND,
            (_, Some(2)) => ANSI_SECOND,
            (_, Some(3)) if dec => DEC_THIRD,
            (_, Some(4)) if dec => DEC_FOURTH,
            _ => FREE_FORM,
        };
        [columns, &[]]
    }

    /// The label with every field decoded. `dec` tells that a DEC system wrote its file.
    pub fn label(&self, dec: bool) -> Label {
        let (text, fields) = (charset::column_text(&self.columns), LabelFields { card: self.clone(), dec });
        Label { name: self.name(), offset: self.offset, text, fields, rebuilt: self.rebuilt }
    }
}

/// One label.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Label {
    /// Its first four characters, such as `HDR1`.
    pub name: String,
    pub offset: u64,
    /// Its 80 characters.
    pub text: String,
    pub fields: LabelFields,
    /// It was lost, and this is made from its twin at the other end of the file.
    pub rebuilt: bool,
}

/// A label's fields. They take twenty times the memory of its 80 columns, so they are decoded only when
/// they are written out.
#[derive(Clone, Debug, PartialEq)]
pub struct LabelFields {
    card: LabelCard,
    dec: bool,
}

impl serde::Serialize for LabelFields {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = Fields::new();
        for layout in self.card.layout(self.dec) {
            columns::decode(layout, &self.card.columns, &mut fields);
        }
        if let Some(sequence) = fields.get_mut(SEQUENCE.name) {
            *sequence = self.card.sequence().into();
        }
        fields.serialize(serializer)
    }
}

/// Whether a block, taken by itself, has the form of a label.
pub fn is_label(block: &Block) -> bool {
    LabelCard::read(&block.data, 0, block.condition).is_some_and(|card| card.well_formed)
}

/// What a block calls its reel: a VOL1 by its own name, any other label 1 by that of the set's first reel.
pub fn reel_name(block: &Block) -> Option<String> {
    let is_first = |card: &LabelCard| card.is_trusted() && card.rank() == Some(1);
    let card = LabelCard::read(&block.data, 0, block.condition).filter(is_first)?;
    Some(card.text(if card.part == Part::Volume { &VOLUME_ID } else { &FILE_SET }).unwrap_or_default())
}

/// The EBCDIC byte that a column was translated from.
fn ebcdic_byte(column: u8) -> Option<u8> {
    let mut buffer = Vec::new();
    (0..=u8::MAX).find(|&byte| Encoding::Cp037.columns(&[byte], &mut buffer) == [column])
}
