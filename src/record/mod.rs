//! From a file's blocks to its records. Knows nothing of surveys.

mod stream;

use serde::{Deserialize, Serialize};
pub use stream::ByteStream;

use crate::charset::Encoding;
use crate::finding::Finding;
use crate::tape::Block;
use crate::volume::FileHeader;

/// How records are laid in blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[value(rename_all = "UPPER")]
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
    #[value(name = "lines")]
    #[serde(rename = "lines")]
    Lines,
    /// Bytes with no records in them
    #[value(name = "stream")]
    #[serde(rename = "stream")]
    Stream,
}

impl RecordFormat {
    pub fn name(self) -> &'static str {
        match self {
            Self::F => "F",
            Self::Fb => "FB",
            Self::U => "U",
            Self::V => "V",
            Self::Vb => "VB",
            Self::Vs => "VS",
            Self::Vbs => "VBS",
            Self::D => "D",
            Self::S => "S",
            Self::Lines => "lines",
            Self::Stream => "stream",
        }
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
    fn record(&mut self, record: &Record<'_>);
    fn finding(&mut self, finding: Finding);
}

/// What the user has said of a file, which overrules both label and inference.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stated {
    pub encoding: Option<Encoding>,
    pub format: Option<RecordFormat>,
    pub record_length: Option<usize>,
}

/// What a reader of the content needs of its records.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Bytes, cut anywhere.
    Bytes,
    /// Text records of any length.
    Lines,
    /// Text records `width` wide. `is_card` tells whether that many columns, in column form, look
    /// like one whole card in its right place; it finds the cards again after lost or gained bytes.
    Cards { width: usize, is_card: fn(&[u8]) -> bool },
}

/// How one file's records are to be read.
#[derive(Clone, Debug)]
pub struct Layout {
    pub format: RecordFormat,
    pub record_length: Option<usize>,
    pub block_size: Option<usize>,
    pub encoding: Encoding,
    /// The format was worked out from the blocks, not read from a label or given by the user.
    pub inferred: bool,
}

impl Layout {
    /// The layout of a file, from its labels and `head`, its first blocks.
    pub fn infer(_header: &FileHeader, head: &[Block], _stated: Stated) -> Self {
        let text = head.iter().all(|block| block.data.is_ascii());
        let (format, encoding) = if text {
            (RecordFormat::Lines, Encoding::Ascii)
        } else {
            (RecordFormat::Stream, Encoding::Binary)
        };
        Self { format, record_length: None, block_size: None, encoding, inferred: true }
    }

    /// Corrects what was only inferred, once the content is recognised.
    pub fn fit(&mut self, shape: Shape) {
        if let Shape::Bytes = shape {
            self.format = RecordFormat::Stream;
        }
    }

    /// What to tell the user of this layout: that it was inferred, or that the label is wrong.
    pub fn findings(&self) -> Vec<Finding> {
        Vec::new()
    }

    /// The code that the `data` of this layout's records is in.
    pub fn record_encoding(&self) -> Encoding {
        self.encoding
    }
}

/// Cuts one file's blocks into records.
pub struct Deblocker {
    format: RecordFormat,
    pending: Vec<u8>,
    offset: u64,
    number: u64,
}

impl Deblocker {
    pub fn new(layout: &Layout) -> Self {
        Self { format: layout.format, pending: Vec::new(), offset: 0, number: 0 }
    }

    pub fn push(&mut self, block: &Block, out: &mut impl Receiver) {
        if self.format != RecordFormat::Lines {
            self.offset = block.offset_of(0);
            self.pending.extend_from_slice(&block.data);
            return self.finish(out);
        }
        for piece in block.data.split_inclusive(|&byte| byte == b'\n') {
            self.pending.extend_from_slice(piece);
            if piece.ends_with(b"\n") {
                self.finish(out);
            }
        }
    }

    pub fn finish(&mut self, out: &mut impl Receiver) {
        if !self.pending.is_empty() {
            self.number += 1;
            let Self { offset, number, .. } = *self;
            out.record(&Record {
                data: &self.pending,
                offset,
                verbatim: true,
                number,
                integrity: Integrity::Whole,
                after_gap: false,
            });
            self.offset += self.pending.len() as u64;
            self.pending.clear();
        }
    }
}

/// A text record without the line end that it may carry.
#[inline]
pub fn without_line_end(columns: &[u8]) -> &[u8] {
    let columns = columns.strip_suffix(b"\n").unwrap_or(columns);
    columns.strip_suffix(b"\r").unwrap_or(columns)
}
