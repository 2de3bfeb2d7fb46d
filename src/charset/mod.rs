//! Character codes: EBCDIC pages, seven-track BCD, and what disk copies are saved in.
//!
//! Decoders see text in *column form*: one byte a column, in Windows-1252, whatever the tape held.

mod detect;
mod national;
mod pages;
mod table;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

pub use detect::detect;
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use pages::Page;
use serde::{Deserialize, Serialize};

/// The byte-order mark, as UTF-8.
pub const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Declares [`Encoding`] from each variant's name in outputs and its other names for `--encoding`.
macro_rules! encodings {
    ($(#[doc = $doc:tt] $variant:ident = $name:tt $(| $alias:tt)*,)*) => {
        /// The character code of a file.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[derive(strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray)]
        pub enum Encoding {$(
            #[doc = $doc]
            #[strum(to_string = $name $(, serialize = $alias)*)]
            #[serde(rename = $name)]
            $variant,
        )*}
    };
}

encodings! {
    /// ASCII
    Ascii = "ascii" | "us-ascii",
    /// EBCDIC, United States and Canada
    Cp037 = "ebcdic-037" | "ebcdic" | "037" | "37" | "cp037" | "ibm037" | "ibm-037",
    /// EBCDIC, Germany and Austria
    Cp273 = "ebcdic-273" | "273" | "cp273" | "ibm273" | "ibm-273",
    /// EBCDIC, United Kingdom
    Cp285 = "ebcdic-285" | "285" | "cp285" | "ibm285" | "ibm-285",
    /// EBCDIC, international
    Cp500 = "ebcdic-500" | "500" | "cp500" | "ibm500" | "ibm-500",
    /// EBCDIC, Unix on IBM mainframes
    Cp1047 = "ebcdic-1047" | "1047" | "cp1047" | "ibm1047" | "ibm-1047",
    /// EBCDIC, as 037 with the euro sign
    Cp1140 = "ebcdic-1140" | "1140" | "cp1140" | "ibm1140" | "ibm-1140",
    /// Seven-track BCD
    Bcd = "bcd",
    /// Seven-track BCD in the order of the IBM 7090's memory
    Bcd7090 = "bcd-7090",
    /// UTF-8
    Utf8 = "utf-8" | "utf8",
    /// UTF-16, low byte first
    Utf16Le = "utf-16le" | "utf-16" | "utf16" | "utf16le",
    /// UTF-16, high byte first
    Utf16Be = "utf-16be" | "utf16be",
    /// Windows-1252, which includes Latin-1
    Windows1252 = "windows-1252" | "1252" | "cp1252" | "latin1" | "latin-1" | "iso-8859-1",
    /// Not text
    Binary = "binary",
}

/// A character code, and whether the sample bears it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detected {
    pub encoding: Encoding,
    /// Another EBCDIC page, which reads the sample differently, fits it as well.
    pub assumed: bool,
}

impl From<Encoding> for Detected {
    fn from(encoding: Encoding) -> Self {
        Self { encoding, assumed: false }
    }
}

impl Encoding {
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn is_utf16(self) -> bool {
        matches!(self, Self::Utf16Le | Self::Utf16Be)
    }

    pub fn is_ebcdic(self) -> bool {
        matches!(self, Self::Cp037 | Self::Cp273 | Self::Cp285 | Self::Cp500 | Self::Cp1047 | Self::Cp1140)
    }

    #[inline]
    fn page(self) -> Option<&'static Page> {
        match self {
            Self::Cp037 => Some(&pages::CP037),
            Self::Cp273 => Some(&pages::CP273),
            Self::Cp285 => Some(&pages::CP285),
            Self::Cp500 => Some(&pages::CP500),
            Self::Cp1047 => Some(&pages::CP1047),
            Self::Cp1140 => Some(&pages::CP1140),
            Self::Bcd => Some(&pages::BCD),
            Self::Bcd7090 => Some(&pages::BCD_7090),
            Self::Ascii | Self::Utf8 | Self::Utf16Le | Self::Utf16Be | Self::Windows1252 | Self::Binary => {
                None
            }
        }
    }

    /// `bytes` in column form: themselves where they already are, or translated into `buffer`.
    #[inline]
    pub fn columns<'a>(self, bytes: &'a [u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
        match self {
            Self::Windows1252 | Self::Binary => bytes,
            // What is not UTF-8 is taken for Windows-1252.
            Self::Ascii | Self::Utf8 if is_ascii(bytes) || str::from_utf8(bytes).is_err() => bytes,
            _ => self.translated_columns(bytes, buffer),
        }
    }

    fn translated_columns<'a>(self, bytes: &[u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
        buffer.clear();
        match self.page() {
            Some(page) => _ = page.columns.translate(bytes, buffer),
            None => buffer.extend(self.decode(bytes).chars().map(column_of)),
        }
        buffer
    }

    /// `bytes` in column form, with a column for each byte even where a character takes several.
    pub fn bytewise_columns<'a>(self, bytes: &'a [u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
        if self.page().is_some() { self.columns(bytes, buffer) } else { bytes }
    }

    /// `bytes` as text. A code is judged from a file's start, so one taken for ASCII may yet turn
    /// out to be UTF-8 or Windows-1252.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        if let Some(page) = self.page() {
            return bytes.iter().map(|&byte| page.characters[usize::from(byte)]).collect();
        }
        let code = match self {
            Self::Ascii | Self::Utf8 if let Ok(text) = str::from_utf8(bytes) => return Cow::Borrowed(text),
            Self::Utf16Le => UTF_16LE,
            Self::Utf16Be => UTF_16BE,
            _ => WINDOWS_1252,
        };
        code.decode_without_bom_handling(bytes).0
    }

    /// Appends `bytes` to `out` as UTF-8.
    #[inline]
    pub fn append_utf8(self, bytes: &[u8], out: &mut Vec<u8>) {
        if !self.append_plain(bytes, out) {
            out.extend_from_slice(self.decode(bytes).as_bytes());
        }
    }

    /// Appends a record to `out` as exactly one line of UTF-8, ended by LF in place of its own line end.
    #[inline(always)]
    pub fn append_line(self, record: &[u8], out: &mut Vec<u8>) {
        self.append_visible(self.without_line_end(record), out);
        out.push(b'\n');
    }

    /// Appends `text` as UTF-8, with a symbol (`␛`) for each control character but tab and form feed.
    #[inline(always)]
    pub fn append_visible(self, text: &[u8], out: &mut Vec<u8>) {
        if !self.append_plain(text, out) {
            self.append_with_symbols(text, out);
        }
    }

    fn append_with_symbols(self, text: &[u8], out: &mut Vec<u8>) {
        for character in self.decode(text).chars() {
            out.extend_from_slice(symbol_for(character).encode_utf8(&mut [0; 4]).as_bytes());
        }
    }

    /// A record in this code, without the line end that it may carry. BCD has none: its zero is
    /// the byte of ASCII's line feed.
    #[inline(always)]
    pub fn without_line_end(self, record: &[u8]) -> &[u8] {
        let mut text = match record {
            [before @ .., last] if self.column(*last) == b'\n' => before,
            _ => record,
        };
        while let [before @ .., last] = text
            && self.column(*last) == b'\r'
        {
            text = before;
        }
        text
    }

    /// Whether `bytes` are free of control characters other than tab, line ends and form feed.
    pub fn is_text(self, bytes: &[u8]) -> bool {
        bytes.iter().all(|&byte| !is_stray(self.column(byte)))
    }

    /// One byte in column form. Right for the codes that have a byte to a character.
    #[inline]
    pub fn column(self, byte: u8) -> u8 {
        self.page().map_or(byte, |page| page.columns.bytes[usize::from(byte)])
    }

    /// Appends `bytes` if all of them stand for printable ASCII, as nearly every record's do.
    #[inline(always)]
    fn append_plain(self, bytes: &[u8], out: &mut Vec<u8>) -> bool {
        let start = out.len();
        if let Some(page) = self.page() {
            let plain = page.plain.translate(bytes, out);
            if !plain {
                out.truncate(start);
            }
            return plain;
        }
        let plain = !self.is_utf16() && is_printable_ascii(bytes);
        if plain {
            out.extend_from_slice(bytes);
        }
        plain
    }
}

/// Whether a column holds a control character that has no part in laying out text.
const fn is_stray(column: u8) -> bool {
    column < b' ' && !matches!(column, b'\t' | b'\n' | b'\r' | 0x0C)
}

/// On records of a hundred bytes this is several times as quick as the standard library's, which
/// takes the tail a byte at a time.
#[inline]
fn is_ascii(bytes: &[u8]) -> bool {
    let Some(last) = bytes.last_chunk() else { return bytes.is_ascii() };
    let all = bytes
        .as_chunks()
        .0
        .iter()
        .fold(u64::from_ne_bytes(*last), |all, word| all | u64::from_ne_bytes(*word));
    all & 0x8080_8080_8080_8080 == 0
}

/// Whether all are blanks or graphic characters. With no early exit, it takes many bytes at once.
#[inline(always)]
pub fn is_printable_ascii(bytes: &[u8]) -> bool {
    let Some(&last) = bytes.last_chunk::<16>() else {
        return bytes.iter().all(|byte| matches!(byte, b' '..=b'~'));
    };
    let mut greatest = last.map(|byte| byte.wrapping_sub(b' '));
    for chunk in bytes.as_chunks::<16>().0 {
        for (greatest, byte) in greatest.iter_mut().zip(chunk) {
            *greatest = byte.wrapping_sub(b' ').max(*greatest);
        }
    }
    greatest.into_iter().fold(0, u8::max) <= b'~' - b' '
}

/// The column that stands for `character`: `¿` if Windows-1252 lacks it.
pub fn column_of(character: char) -> u8 {
    if matches!(character, '\0'..='\u{7F}' | '\u{A0}'..='\u{FF}') {
        return character as u8;
    }
    // A letter of another script is sound text, so it must not look like damage to a decoder.
    const FOREIGN: u8 = 0xBF;
    let is_damage = character.is_control() || character == char::REPLACEMENT_CHARACTER;
    let mut column = [if is_damage { pages::SUBSTITUTE } else { FOREIGN }];
    let _ = WINDOWS_1252.new_encoder().encode_from_utf8_without_replacement(
        character.encode_utf8(&mut [0; 4]),
        &mut column,
        true,
    );
    column[0]
}

fn symbol_for(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\t' | '\u{C}' => character,
        '\0'..='\u{1F}' => {
            char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER)
        }
        '\u{7F}'..='\u{9F}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// Text in column form, as a string.
pub fn column_text(columns: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(columns).0.into_owned()
}

/// `text` with every character that could steer a terminal or reorder a line made visible.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if is_printable_ascii(text.as_bytes()) || !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if steers(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    Cow::Owned(shown)
}
