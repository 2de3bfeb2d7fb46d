//! Tells identifier records and block numbers from data records, whether or not the copy kept its
//! control words and padding.

use super::layouts::{CombinationKind, KINDS};
use crate::field::integer;

const NAME: usize = 8;

pub enum LineKind<'a> {
    Identifier {
        kind: &'static CombinationKind,
        /// How many bytes stand before it, of a record whose line end was destroyed.
        debris: usize,
        /// This copy kept the control words, so the combination's other records have them too.
        control_words: bool,
    },
    BlockNumber(u32),
    /// A blank line, or a block's padding.
    Filler,
    Data(&'a [u8]),
}

impl<'a> LineKind<'a> {
    #[inline(always)]
    pub fn of(record: &'a [u8]) -> Self {
        let text = without_trailing_blanks(record);
        if let Some((before, name)) = text.split_last_chunk::<NAME>()
            && name[0].is_ascii_uppercase()
            && let Some(kind) = KINDS.iter().find(|kind| kind.name.as_bytes() == name)
        {
            let debris = before.strip_suffix(b"0014");
            let (control_words, debris) = (debris.is_some(), unpadded(debris.unwrap_or(before)).len());
            return Self::Identifier { kind, debris, control_words };
        }
        // A file has at most 32,006 records, so a block number starts with a zero.
        match unpadded(text) {
            [] => Self::Filler,
            [b'0', b'0', b'1', b'2', number @ ..] | number
                if number.len() == 6 && number[0] == b'0' && number.iter().all(u8::is_ascii_digit) =>
            {
                Self::BlockNumber(integer(number).ok().flatten().unwrap_or(0) as u32)
            }
            _ => Self::Data(text),
        }
    }
}

#[inline]
fn without_trailing_blanks(record: &[u8]) -> &[u8] {
    &record[..record.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)]
}

#[inline]
fn unpadded(text: &[u8]) -> &[u8] {
    &text[text.iter().position(|&byte| byte != b'^').unwrap_or(text.len())..]
}

/// A data record of a copy that kept the control words, without its own.
pub fn without_control_word(text: &[u8]) -> &[u8] {
    match text {
        [b'0', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', rest @ ..] => rest,
        _ => text,
    }
}
