//! The bytes that a file gives in each form.

use std::io::{self, Write};

use crate::charset::Encoding;
use crate::record::{CARD, Integrity, Record, RecordFormat, Shape};
use crate::scan::FileStart;
use crate::tape::{Block, Condition};

const FLUSH_AT: usize = 256 << 10;

/// What is written of a file.
#[derive(Clone, Copy, Default, PartialEq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Form {
    /// The blocks joined
    #[default]
    Raw,
    /// The same without control words and padding
    Records,
    /// UTF-8, a line a record
    Text,
}

/// Turns one file's blocks or records into the bytes of its form.
pub struct Rendering {
    /// The form that is written: a binary file has no text, and gives its records.
    pub form: Form,
    code: Encoding,
    /// It has records, each of which is a line.
    lines: bool,
    /// Its lines are cards, whose trailing blanks a disk copy may have lost.
    cards: bool,
    gathered: Vec<u8>,
}

impl Rendering {
    pub fn new(asked: Form, file: &FileStart<'_>) -> Self {
        let code = file.layout.record_encoding();
        let form = match asked {
            Form::Text if code == Encoding::Binary => Form::Records,
            // The code is only a guess here, and to translate by it could cost bytes.
            Form::Records if file.layout.lenient && file.layout.is_edited_text() => Form::Raw,
            _ => asked,
        };
        let shape = file.content.format().map(|format| format.shape());
        let cards = matches!(shape, Some(Shape::Cards { width: CARD, .. }));
        Self { form, code, lines: file.layout.format != RecordFormat::Stream, cards, gathered: Vec::new() }
    }

    pub fn block(&mut self, block: &Block, out: &mut impl Write) -> io::Result<()> {
        if self.form == Form::Raw && block.condition != Condition::Fragment {
            out.write_all(&block.data)?;
        }
        Ok(())
    }

    #[inline]
    pub fn record(&mut self, record: &Record<'_>, out: &mut impl Write) -> io::Result<()> {
        match self.form {
            Form::Raw => return Ok(()),
            _ if record.data.len() > FLUSH_AT && !self.code.is_utf16() => {
                self.long_record(record.data, out)?
            }
            Form::Records => self.gathered.extend_from_slice(record.data),
            Form::Text => self.line(record),
        }
        if self.gathered.len() >= FLUSH_AT { self.flush(out) } else { Ok(()) }
    }

    #[inline(always)]
    fn line(&mut self, record: &Record<'_>) {
        if !self.lines {
            return self.code.append_utf8(record.data, &mut self.gathered);
        }
        let start = self.gathered.len();
        self.code.append_line(record.data, &mut self.gathered);
        if self.cards && record.integrity != Integrity::Cut {
            self.gathered.pop();
            let columns = self.gathered[start..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
            self.gathered.extend(std::iter::repeat_n(b' ', CARD.saturating_sub(columns)).chain([b'\n']));
        }
    }

    /// Text can be three times the size of its record, so a long one is written in pieces.
    #[cold]
    fn long_record(&mut self, data: &[u8], out: &mut impl Write) -> io::Result<()> {
        self.flush(out)?;
        if self.form == Form::Records {
            return out.write_all(data);
        }
        let mut rest = if self.lines { self.code.without_line_end(data) } else { data };
        while !rest.is_empty() {
            let limit = rest.len().min(FLUSH_AT);
            let starts_character = |&at: &usize| rest.get(at).is_none_or(|byte| byte & 0xC0 != 0x80);
            let piece;
            (piece, rest) = rest.split_at((limit..limit + 4).find(starts_character).unwrap_or(limit));
            if self.lines {
                self.code.append_visible(piece, &mut self.gathered);
            } else {
                self.code.append_utf8(piece, &mut self.gathered);
            }
            self.flush(out)?;
        }
        self.gathered.extend(self.lines.then_some(b'\n'));
        Ok(())
    }

    pub fn flush(&mut self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.gathered)?;
        self.gathered.clear();
        Ok(())
    }
}
