//! How one file's records are to be read.

use std::sync::Arc;

use super::chain::WordHabits;
use super::fixed::{Cards, FixedLayout};
use super::{RecordFormat, Shape};
use crate::charset::Encoding;
use crate::model::Basis;

#[derive(Clone)]
pub struct Layout {
    pub format: RecordFormat,
    pub record_length: Option<usize>,
    pub block_size: Option<usize>,
    /// What the three above rest on.
    pub basis: Basis,
    pub encoding: Encoding,
    pub encoding_basis: Basis,
    pub cutting: Cutting,
    /// The bytes before the records of each block.
    pub buffer_offset: usize,
    /// The blocks are the tape's own, and not pieces of any size.
    pub framed: bool,
    /// The file has labels, which count its bytes.
    pub labelled: bool,
    /// How many bytes at the start of the file are a byte-order mark.
    pub mark: usize,
    /// What does not fit counts against the layout and not against the file: no byte of a good
    /// block is left out, but for control words and their padding, and nothing is called damage.
    pub lenient: bool,
}

/// Which cutter reads the file, and what it has to know.
#[derive(Clone)]
pub enum Cutting {
    /// Each block or piece as it comes.
    Blocks,
    Fixed(FixedLayout),
    Chain(Arc<WordHabits>),
    Lines {
        line_end: u8,
        cards: Option<Cards>,
    },
}

impl Layout {
    /// The code that the `data` of this layout's records is in.
    pub fn record_encoding(&self) -> Encoding {
        let is_wide = self.encoding.is_utf16();
        match self.cutting {
            Cutting::Lines { .. } if is_wide => Encoding::Utf8,
            // Cards that were saved as Unicode have so many characters, and not so many bytes.
            Cutting::Fixed(_) if self.is_disk_copy() && (is_wide || self.encoding == Encoding::Utf8) => {
                Encoding::Windows1252
            }
            _ => self.encoding,
        }
    }

    /// That code, if content of this shape is text.
    pub fn text_for(&self, shape: Shape) -> Option<Encoding> {
        (!matches!(shape, Shape::Bytes)).then(|| self.record_encoding())
    }

    /// Whether the record format was worked out from the blocks.
    pub fn is_inferred(&self) -> bool {
        self.basis < Basis::Labelled
    }

    /// Whether records run on from one block or piece to the next.
    pub(super) fn is_continuous(&self) -> bool {
        match &self.cutting {
            Cutting::Blocks => false,
            Cutting::Lines { .. } => true,
            Cutting::Fixed(grid) => grid.straddles || !self.framed,
            Cutting::Chain(_) => !self.framed,
        }
    }

    /// Whether the records are read as a text that an editor saved: in another code, or without its marks.
    pub fn is_edited_text(&self) -> bool {
        self.record_encoding() != self.encoding
            || self.byte_order_mark() > 0
            || (!self.framed && self.format == RecordFormat::Lines)
    }

    /// How many bytes at the start of the file only tell its code.
    pub(super) fn byte_order_mark(&self) -> usize {
        if self.is_disk_copy() { self.mark } else { 0 }
    }

    /// Whether a text editor may have saved the file: its records run on across blocks, and no label
    /// fixes their length.
    fn is_disk_copy(&self) -> bool {
        self.is_continuous() && (!self.labelled || matches!(self.cutting, Cutting::Lines { .. }))
    }
}
