//! Character codes: EBCDIC pages, seven-track BCD, and what disk copies are saved in.
//!
//! Decoders see text in *column form*: one byte a column, in Windows-1252, whatever the tape held.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

/// The character code of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Encoding {
    Ascii,
    /// Not text.
    Binary,
}

impl Encoding {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ascii => "ascii",
            Self::Binary => "binary",
        }
    }

    /// `bytes` in column form: themselves where they already are, or translated into `buffer`.
    pub fn columns<'a>(self, bytes: &'a [u8], _buffer: &'a mut Vec<u8>) -> &'a [u8] {
        bytes
    }

    /// Appends `bytes` to `out` as UTF-8.
    pub fn append_utf8(self, bytes: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(column_text(bytes).as_bytes());
    }
}

/// Text in column form, as a string.
pub fn column_text(columns: &[u8]) -> String {
    encoding_rs::WINDOWS_1252.decode_without_bom_handling(columns).0.into_owned()
}

/// `text` with every character that could steer a terminal or reorder a line made visible.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if steers(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    Cow::Owned(shown)
}
