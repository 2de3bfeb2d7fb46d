//! Narrows UTF-16 and UTF-8 so that lines can be found and columns counted by the byte.

use super::stretch::{Joined, Origin};
use crate::charset::{Encoding, column_of};
use crate::model::Span;

pub(super) struct Transcoder {
    from: Encoding,
    /// To column form, and not to UTF-8.
    to_columns: bool,
    /// The start of a character that the last piece cut.
    pending: Vec<u8>,
    last: Option<Origin>,
    ascii: Vec<u8>,
}

impl Transcoder {
    pub fn new(from: Encoding, to: Encoding) -> Self {
        let to_columns = to == Encoding::Windows1252;
        Self { from, to_columns, pending: Vec::new(), last: None, ascii: Vec::new() }
    }

    /// Forgets half a character at a gap or at the end, or `shows` it as a replacement character.
    pub fn close(&mut self, shows: bool, joined: &mut Joined) {
        if let Some(origin) = self.last.filter(|_| shows && !self.pending.is_empty()) {
            joined.push("\u{FFFD}".as_bytes(), Origin { stride: 0, ..origin });
        }
        self.pending.clear();
    }

    /// Appends `piece` to `joined`, each run of ASCII and each other character with its own origin.
    pub fn push(&mut self, piece: &[u8], origin: Origin, joined: &mut Joined) {
        let mut bytes = std::mem::take(&mut self.pending);
        let start = origin.source.offset.saturating_sub(bytes.len() as u64);
        bytes.extend_from_slice(piece);
        let origin_of = |at: usize, length: usize, stride: u8| match origin.stride {
            0 => origin,
            _ => Origin { source: Span::new(start + at as u64, length as u64), stride, ..origin },
        };
        let unit = if self.from.is_utf16() { 2 } else { 1 };
        let mut at = 0;
        loop {
            self.take_ascii(&bytes[at..]);
            let length = self.ascii.len() * usize::from(unit);
            joined.push(&self.ascii, origin_of(at, length, unit));
            at += length;
            let Some((character, length)) = self.first_character(&bytes[at..]) else { break };
            if self.to_columns {
                joined.push(&[column_of(character)], origin_of(at, length, 0));
            } else {
                joined.push(character.encode_utf8(&mut [0; 4]).as_bytes(), origin_of(at, length, 0));
            }
            at += length;
        }
        bytes.drain(..at);
        (self.pending, self.last) = (bytes, Some(origin));
    }

    fn units<'a>(&self, bytes: &'a [u8]) -> impl Iterator<Item = u16> + use<'a> {
        let big_endian = self.from == Encoding::Utf16Be;
        let unit = move |&pair| if big_endian { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) };
        bytes.as_chunks().0.iter().map(unit)
    }

    fn take_ascii(&mut self, bytes: &[u8]) {
        self.ascii.clear();
        if self.from.is_utf16() {
            let units = self.units(bytes);
            self.ascii.extend(units.map_while(|unit| u8::try_from(unit).ok().filter(u8::is_ascii)));
        } else {
            self.ascii.extend_from_slice(&bytes[..encoding_rs::Encoding::ascii_valid_up_to(bytes)]);
        }
    }

    /// The first character of `bytes` and its length, unless more is needed to tell.
    fn first_character(&self, bytes: &[u8]) -> Option<(char, usize)> {
        let start = &bytes[..bytes.len().min(4)];
        if self.from.is_utf16() {
            return match char::decode_utf16(self.units(start)).next()? {
                Ok(character) => Some((character, 2 * character.len_utf16())),
                Err(_) => (start.len() == 4).then_some((char::REPLACEMENT_CHARACTER, 2)),
            };
        }
        match start.utf8_chunks().next()?.valid().chars().next() {
            Some(character) => Some((character, character.len_utf8())),
            // A stray byte keeps its column.
            None => (start.len() == 4).then_some((char::REPLACEMENT_CHARACTER, 1)),
        }
    }
}
