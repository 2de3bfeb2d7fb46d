//! From a file's blocks to its records. Knows nothing of surveys.
//!
//! A [`Layout`] says how a file is to be read, and a
//! [`Deblocker`] hands each block to one of three cutters (`chain` for records with control
//! words, `fixed`, `lines`), each of which finds its place again after damage. Where records run
//! on across blocks, the blocks are joined first, and the same cutters read the joined bytes.

mod chain;
mod deblocker;
mod deck;
mod emitter;
mod fixed;
mod layout;
mod lines;
mod stream;
mod stretch;
#[cfg(test)]
mod tests;
mod transcode;

pub use chain::{Census, Words, digits};
pub use deblocker::Deblocker;
pub use fixed::{CardTest, Cards, FixedLayout, Pattern, WIDTHS, is_padding, period};
pub use layout::{Cutting, Layout};
use serde::{Deserialize, Serialize};
pub use stream::ByteStream;
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::charset::Encoding;
use crate::model::Finding;
use crate::volume::Declared;

/// The columns of a punched card.
pub const CARD: usize = 80;

/// How records are laid in blocks.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, EnumMessage, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "UPPERCASE")]
#[serde(rename_all = "UPPERCASE")]
pub enum RecordFormat {
    /// Fixed length, one to a block
    F,
    /// Fixed length, blocked
    Fb,
    /// One record to a block
    U,
    /// IBM variable length
    V,
    /// IBM variable length, blocked
    Vb,
    /// IBM spanned
    Vs,
    /// IBM spanned, blocked
    Vbs,
    /// ANSI variable length, with record control words
    D,
    /// ANSI spanned
    S,
    /// Text with line ends
    #[strum(to_string = "lines")]
    #[serde(rename = "lines")]
    Lines,
    /// Bytes with no records in them
    #[strum(to_string = "stream")]
    #[serde(rename = "stream")]
    Stream,
}

impl RecordFormat {
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn with_length(self, length: Option<usize>) -> String {
        length.map_or_else(|| self.name().into(), |length| format!("{} {length}", self.name()))
    }

    pub fn of_label(label: Declared) -> Option<Self> {
        Some(match (label.letter, label.blocked, label.spanned) {
            ('F', false, _) => Self::F,
            ('F', true, _) => Self::Fb,
            ('V', false, false) => Self::V,
            ('V', true, false) => Self::Vb,
            ('V', false, true) => Self::Vs,
            ('V', true, true) => Self::Vbs,
            ('U', ..) => Self::U,
            ('D', ..) => Self::D,
            ('S', ..) => Self::S,
            _ => return None,
        })
    }
}

/// How far a record's bytes can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integrity {
    Whole,
    /// It has its full length but cannot be vouched for: it is from a bad block, say.
    Suspect,
    /// Only its start is here. Never pad it, and never read its last field.
    Cut,
}

/// One record without its control words, or one piece of a stream.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    pub data: &'a [u8],
    /// Where `data` starts in the source, or where its block does if that is compressed.
    pub offset: u64,
    /// `data[n]` stands in the source at `offset + n`.
    pub verbatim: bool,
    /// Its place in the file, from 1.
    pub number: u64,
    pub integrity: Integrity,
    /// Something was lost between the record before and this one.
    pub after_gap: bool,
}

/// Takes what a [`Deblocker`] finds.
pub trait Receiver {
    fn record(&mut self, record: Record<'_>);
    fn finding(&mut self, finding: Finding);
}

/// What a reader of the content needs of its records.
#[derive(Clone, Copy)]
pub enum Shape {
    /// Bytes, cut anywhere.
    Bytes,
    /// Text records of any length.
    Lines,
    /// Text records `width` wide. `is_card` tells whether that many columns, in column form, look
    /// like one whole card in its right place; it finds the cards again after lost or gained bytes.
    Cards { width: usize, is_card: IsCard },
}

pub type IsCard = &'static (dyn Fn(&[u8]) -> bool + Sync);

/// A record in column form without the line end that it may carry.
#[inline(always)]
pub fn without_line_end(columns: &[u8]) -> &[u8] {
    Encoding::Windows1252.without_line_end(columns)
}
