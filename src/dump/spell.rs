//! Bytes as hexadecimal or as text, written a piece at a time so that no block is copied whole.

use std::fmt::{self, Display, Formatter};

use serde::{Serialize, Serializer};

use crate::charset::{Encoding, column_text};
use crate::output::hexadecimal;

const PIECE: usize = 4096;

pub enum Spelt<'a> {
    Hex(&'a [u8]),
    Text(&'a [u8], Encoding),
    /// A character for each byte, with a dot for one that cannot be printed.
    Glyphs(&'a [u8], Encoding),
}

impl Display for Spelt<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Hex(bytes) => bytes.chunks(PIECE).try_for_each(|piece| f.write_str(&hexadecimal(piece))),
            Self::Text(bytes, code) => match bytewise(code, bytes) {
                Some(code) => bytes.chunks(PIECE).try_for_each(|piece| f.write_str(&code.decode(piece))),
                None => f.write_str(&code.decode(bytes)),
            },
            Self::Glyphs(bytes, code) => {
                let unprintable =
                    |c: char| c.is_control() || c == '\u{ad}' || code == Encoding::Binary && !c.is_ascii();
                let glyphs = |piece| column_text(code.bytewise_columns(piece, &mut Vec::new()));
                bytes.chunks(PIECE).try_for_each(|it| f.write_str(&glyphs(it).replace(unprintable, ".")))
            }
        }
    }
}

impl Serialize for Spelt<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The code in which these bytes are read, if each is a character, so that they can be cut anywhere.
fn bytewise(code: Encoding, bytes: &[u8]) -> Option<Encoding> {
    match code {
        Encoding::Ascii | Encoding::Utf8 => str::from_utf8(bytes).is_err().then_some(Encoding::Windows1252),
        _ => (!code.is_utf16()).then_some(code),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_character_is_parted_between_pieces() {
        let text = "a".repeat(PIECE - 1) + "é";
        assert_eq!(Spelt::Text(text.as_bytes(), Encoding::Ascii).to_string(), text);
        // One byte that is not UTF-8 makes all of it Windows-1252, as it does in a short record.
        let mixed = ["é".as_bytes(), &[b'a'; PIECE], b"\xE9"].concat();
        assert_eq!(Spelt::Text(&mixed, Encoding::Ascii).to_string(), format!("Ã©{}é", "a".repeat(PIECE)));
    }
}
