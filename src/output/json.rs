//! JSON that is safe to show on a terminal.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::Formatter;
use serde_json::value::RawValue;

use crate::charset::{is_printable_ascii, printable};

/// JSON itself escapes only the controls below 0x20.
struct ControlEscaper;

impl Formatter for ControlEscaper {
    #[inline]
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, text: &str) -> io::Result<()> {
        if is_printable_ascii(text.as_bytes()) {
            return out.write_all(text.as_bytes());
        }
        text.split_inclusive(|_| true).try_for_each(|character| {
            if printable(character) == character {
                return out.write_all(character.as_bytes());
            }
            character.encode_utf16().try_for_each(|unit| write!(out, "\\u{unit:04x}"))
        })
    }
}

pub fn write(out: &mut impl Write, value: &(impl Serialize + ?Sized)) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, ControlEscaper))?)
}

pub fn write_line(out: &mut impl Write, value: &(impl Serialize + ?Sized)) -> io::Result<()> {
    write(out, value)?;
    out.write_all(b"\n")
}

/// A value as JSON that is ready to be put within other JSON.
pub fn raw(value: &impl Serialize) -> io::Result<Box<RawValue>> {
    let mut text = Vec::new();
    write(&mut text, value)?;
    Ok(serde_json::from_slice(&text)?)
}

/// One object with the fields of two.
#[derive(Serialize)]
pub struct Combined<A, B> {
    #[serde(flatten)]
    pub first: A,
    #[serde(flatten)]
    pub then: B,
}

/// For `serialize_with`: a path as text, even if it is not Unicode.
pub fn path<S: serde::Serializer>(path: &std::path::Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_what_could_steer_a_terminal() {
        let mut out = Vec::new();
        super::write(&mut out, "é\u{1b}\u{9b}\u{202e}").unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), r#""é\u001b\u009b\u202e""#);
    }
}
