//! Settles how a file's records are read: by the user's word, the label, or the blocks themselves.

use std::sync::Arc;

use super::chain::{Census, Dialect, Words};
use super::fixed::{Cards, Grid, Judge, Pattern, WIDTHS, period};
use super::head::Head;
use super::{CARD, RecordFormat, Shape, Stated};
use crate::charset::{self, Encoding};
use crate::model::{Finding, FindingKind, Span};
use crate::tape::{Block, LARGEST_BLOCK};
use crate::volume::{FileHeader, Standard};

/// How one file's records are to be read.
#[derive(Clone)]
pub struct Layout {
    pub format: RecordFormat,
    pub record_length: Option<usize>,
    pub block_size: Option<usize>,
    pub encoding: Encoding,
    /// The format was worked out from the blocks, not read from a label or given by the user.
    pub inferred: bool,
    pub(super) cutting: Cutting,
    pub(super) buffer_offset: usize,
    head: Arc<Head>,
    /// The byte that ends lines, if the file is mostly lines.
    line_end: Option<u8>,
    stated: Stated,
    standard: Standard,
    start: u64,
    page_assumed: bool,
    /// What the label says, where the blocks contradict it.
    contradicted: Option<(RecordFormat, Option<usize>)>,
}

/// Which cutter reads the file, and what it has to know.
#[derive(Clone)]
pub(super) enum Cutting {
    /// Each block or piece as it comes.
    Blocks,
    Fixed(Grid),
    Chain(Arc<Dialect>),
    Lines {
        line_end: u8,
        cards: Option<Cards>,
    },
}

impl Layout {
    /// The layout of a file, from its labels and `head`, its first blocks.
    pub fn infer(header: &FileHeader, head: &[Block], mut stated: Stated) -> Self {
        stated.record_length =
            stated.record_length.filter(|&length| length > 0).map(|n| n.min(LARGEST_BLOCK));
        let declared = header.declared;
        let buffer_offset = declared.map_or(0, |label| label.buffer_offset);
        let mut layout = Self {
            format: RecordFormat::U,
            record_length: None,
            block_size: declared.and_then(|label| label.block_size),
            encoding: Encoding::Binary,
            inferred: false,
            cutting: Cutting::Blocks,
            buffer_offset,
            head: Arc::new(Head::new(head, header.framed, buffer_offset)),
            line_end: None,
            stated,
            standard: header.standard,
            start: head.first().map_or(header.offset, |block| block.span.offset),
            page_assumed: false,
            contradicted: None,
        };
        let labelled =
            declared.and_then(RecordFormat::of_label).zip(declared.map(|label| label.record_length));
        if let Some(format) = stated.format.or(stated.record_length.map(|_| RecordFormat::Fb)) {
            layout.adopt(format, stated.record_length.or(labelled.and_then(|(_, length)| length)));
        } else if !labelled.is_some_and(|(format, length)| layout.adopt(format, length)) {
            layout.work_out(head);
            // Without framing U says nothing that could be wrong, and nor does F without a length.
            layout.contradicted = labelled.filter(|&(format, length)| {
                Words::of(format).is_some() || (format != RecordFormat::U && length > Some(0))
            });
        }
        if header.framed && layout.block_size.is_none() {
            layout.block_size =
                layout.head.blocks.iter().map(|block| block.len() + layout.buffer_offset).max();
        }
        layout
    }

    /// Takes `format` as given, and tells whether the blocks bear it out.
    fn adopt(&mut self, format: RecordFormat, length: Option<usize>) -> bool {
        let (head, length) =
            (Arc::clone(&self.head), length.filter(|&length| (1..=LARGEST_BLOCK).contains(&length)));
        (self.format, self.record_length) = (format, length);
        if let Some(words) = Words::of(format) {
            // Segments in a file whose label does not allow for them are still segments.
            let census = head.census(if words == Words::Rdw { Words::Sdw } else { words });
            let spanned = words == Words::Rdw && census.has_segments() && self.stated.format.is_none();
            self.cut_by_chain(&census, if spanned { Words::Sdw } else { words });
            return census.allows() || (!head.framed && self.buffer_offset > 0);
        }
        self.detect_code(&head.sample);
        self.line_end = head.line_end(self.encoding);
        match format {
            RecordFormat::F | RecordFormat::Fb => {
                let columns = head.columns(self.encoding);
                let unblocked = || head.usual_size().filter(|_| head.framed && format == RecordFormat::F);
                let found = || unblocked().or_else(|| head.record_length(self.encoding, &columns));
                let width = length.or_else(found).unwrap_or(CARD);
                self.cut_by_length(width, &columns);
                self.record_length = if head.blocks.is_empty() { length } else { Some(width) };
                head.blocks.is_empty() || (length.is_some() && self.has_records_of(width, &columns))
            }
            RecordFormat::Lines => {
                self.cut_by_lines(None);
                true
            }
            _ => head.framed || format == RecordFormat::Stream,
        }
    }

    /// Whether the blocks allow for a label's record length.
    fn has_records_of(&self, length: usize, columns: &[u8]) -> bool {
        let head = &self.head;
        if !head.framed || head.divides_into(length, 50, self.encoding) {
            return true;
        }
        let size = head.usual_size().unwrap_or(0);
        if [Words::Sdw, Words::Rcw].into_iter().any(|words| head.census(words).shows(true)) {
            return false;
        }
        if size < length {
            return head.blocks.len() == 1 && self.line_end.is_none();
        }
        let shown = period(&columns[..columns.len().min(size)], WIDTHS);
        // A block or two of the wrong length is damage, and the same bytes to spare in all a habit.
        let habit =
            head.is_uniform() && (shown.is_some() || size % length <= 4 || Some(size) == self.block_size);
        (head.blocks.len() <= 2 || habit)
            && shown.is_none_or(|shown| length.is_multiple_of(shown) || !size.is_multiple_of(shown))
    }

    /// Finds the format from the blocks alone.
    fn work_out(&mut self, blocks: &[Block]) {
        (self.inferred, self.record_length, self.cutting) = (true, None, Cutting::Blocks);
        if self.buffer_offset > 0 {
            (self.buffer_offset, self.head) = (0, Arc::new(Head::new(blocks, self.head.framed, 0)));
        }
        let head = Arc::clone(&self.head);
        if head.has_length_prefixes() {
            let inner = Head::new(blocks, true, 4);
            if [Words::Rcw, Words::Scw].into_iter().any(|words| self.try_chain(&inner, words)) {
                (self.buffer_offset, self.head) = (4, Arc::new(inner));
                return;
            }
        }
        if [Words::Sdw, Words::Rcw, Words::Scw].into_iter().any(|words| self.try_chain(&head, words)) {
            return;
        }
        self.detect_code(&head.sample);
        self.line_end = head.line_end(self.encoding);
        if self.line_end.is_some() {
            if head.is_archive() {
                return self.call_it_undefined();
            }
            self.format = RecordFormat::Lines;
            return self.cut_by_lines(None);
        }
        let is_text = self.encoding != Encoding::Binary;
        let columns = if is_text { head.columns(self.encoding) } else { Vec::new() };
        let length = match is_text {
            true => head.record_length(self.encoding, &columns),
            false => head.usual_size().filter(|&size| head.is_uniform() && size == CARD),
        };
        match length {
            Some(length) => {
                self.call_it_fixed(length);
                self.cut_by_length(length, &columns);
            }
            None if is_text && !head.framed => {
                self.format = RecordFormat::Lines;
                self.cut_by_lines(None);
            }
            None => self.call_it_undefined(),
        }
    }

    /// Takes the records to carry `words`, if the blocks show that they do.
    fn try_chain(&mut self, head: &Head, words: Words) -> bool {
        let census = head.census(words);
        if !census.shows(true) || (head.framed && census.is_trivial(head.blocks.len())) {
            return false;
        }
        // Lines that an editor trimmed keep control words that no longer count them, and lines
        // may start with digits that never did.
        let counted = census.is_terminated() && (census.breaks <= 1 || census.padded);
        let mere_lines =
            !head.framed && !words.is_ibm() && !counted && head.line_end(Encoding::Ascii).is_some();
        if mere_lines || !census.shows(charset::detect(&census.payload).encoding != Encoding::Binary) {
            return false;
        }
        self.format = census.format();
        self.cut_by_chain(&census, Words::of(self.format).unwrap_or(words));
        true
    }

    fn detect_code(&mut self, sample: &[u8]) {
        let detected = self.stated.encoding.map_or_else(|| charset::detect(sample), Into::into);
        (self.encoding, self.page_assumed) = (detected.encoding, detected.assumed);
    }

    fn call_it_undefined(&mut self) {
        self.format = if self.head.framed { RecordFormat::U } else { RecordFormat::Stream };
        (self.record_length, self.cutting) = (None, Cutting::Blocks);
    }

    fn call_it_fixed(&mut self, length: usize) {
        let unblocked = self.head.framed && self.head.blocks.iter().all(|block| block.len() < 2 * length);
        self.format = if unblocked { RecordFormat::F } else { RecordFormat::Fb };
        self.record_length = Some(length);
    }

    fn cut_by_chain(&mut self, census: &Census, words: Words) {
        let head = Arc::clone(&self.head);
        self.detect_code(if census.payload.is_empty() { &head.sample } else { &census.payload });
        self.cutting = Cutting::Chain(Arc::new(census.dialect(words)));
    }

    fn cut_by_lines(&mut self, cards: Option<Cards>) {
        let usual = if self.encoding.is_ebcdic() { 0x25 } else { b'\n' };
        self.cutting = Cutting::Lines { line_end: self.line_end.unwrap_or(usual), cards };
    }

    fn cut_by_length(&mut self, length: usize, columns: &[u8]) {
        let first =
            self.head.blocks.first().filter(|block| self.head.framed && !block.len().is_multiple_of(length));
        let in_step = &columns[..first.map_or(columns.len(), |block| block.len().min(columns.len()))];
        let pattern = Pattern::learn(in_step, length).filter(|_| self.encoding != Encoding::Binary);
        self.cut_by_grid(length, pattern.map(Judge::Learned));
    }

    fn cut_by_grid(&mut self, length: usize, judge: Option<Judge>) {
        let head = &self.head;
        let odd_size =
            head.usual_size().filter(|size| head.framed && !size.is_multiple_of(length) && head.is_uniform());
        let straddles =
            odd_size.is_some() && judge.as_ref().is_some_and(|j| head.straddles(length, j, self.encoding));
        // Two blocks show no habit, but the label may give the size.
        let habit =
            |&size: &usize| head.blocks.len() > 2 || (!self.inferred && Some(size) == self.block_size);
        let is_ascii = self.encoding == Encoding::Ascii;
        self.cutting = Cutting::Fixed(Grid {
            length,
            straddles,
            oversize: odd_size.filter(|&size| size > length).filter(habit),
            circumflex: self.standard == Standard::Ansi
                || (self.standard == Standard::None && head.framed && is_ascii),
            tentative: self.inferred && judge.is_none(),
            judge,
        });
    }

    /// Corrects what was only inferred, once the content is recognised.
    pub fn fit(&mut self, shape: Shape) {
        match shape {
            Shape::Bytes => self.fit_bytes(),
            Shape::Lines => self.fit_text(None),
            Shape::Cards { width, is_card } => self.fit_text(Some(Cards { width, is_card })),
        }
    }

    fn fit_bytes(&mut self) {
        (self.encoding, self.page_assumed) = (self.stated.encoding.unwrap_or(Encoding::Binary), false);
        match &mut self.cutting {
            Cutting::Chain(_) => {}
            _ if self.inferred => self.call_it_undefined(),
            // Bytes that were cut anywhere seldom fill their last record.
            Cutting::Fixed(grid) => (grid.judge, grid.oversize, grid.tentative) = (None, None, true),
            Cutting::Blocks | Cutting::Lines { .. } => {}
        }
    }

    fn fit_text(&mut self, cards: Option<Cards>) {
        let stated = self.stated.format.is_some() || self.stated.record_length.is_some();
        // A label may describe only the wrapping of a file that was copied to tape from a disk.
        let wraps = |length: Option<usize>| {
            let size = length.unwrap_or(usize::MAX);
            !stated
                && (size > LONGEST_CARD
                    || cards.is_some_and(|cards| size > cards.width && size.is_multiple_of(cards.width)))
        };
        let (is_lines, length) = match &self.cutting {
            Cutting::Chain(_) => return,
            Cutting::Lines { .. } => (self.line_end.is_some() || stated, None),
            Cutting::Fixed(grid) => (self.line_end.is_some() && wraps(Some(grid.length)), Some(grid.length)),
            Cutting::Blocks => (self.line_end.is_some() && wraps(None), None),
        };
        if is_lines {
            self.format = if self.inferred { RecordFormat::Lines } else { self.format };
            return self.cut_by_lines(cards);
        }
        let Some(Cards { width, is_card }) = cards else { return };
        let head = &self.head;
        if self.inferred && head.has_short_records(width) {
            return self.call_it_undefined();
        }
        let holds_cards = !head.framed
            || head.divides_into(width, 66, self.encoding)
            || head.usual_size().is_some_and(|size| size >= 2 * width);
        if length == Some(width) || (holds_cards && (self.inferred || wraps(length))) {
            if self.inferred {
                self.call_it_fixed(width);
            }
            // Every format is tried on every file, and to search another's cards throughout is slow.
            let shown = self.head.has_a_card(Cards { width, is_card }, self.encoding);
            self.cut_by_grid(width, shown.then_some(Judge::Format(is_card)));
        }
    }

    /// What to tell the user of this layout: that it was inferred, or that the label is wrong.
    pub fn findings(&self) -> Vec<Finding> {
        let note = |kind: FindingKind, message: String| kind.at(Span::at(self.start), message);
        let read_as = self.format.with_length(self.record_length);
        // Lines and plain bytes are what a disk file is expected to hold.
        let plain = !self.head.framed && matches!(self.format, RecordFormat::Lines | RecordFormat::Stream);
        let mut findings = Vec::new();
        if let Some((format, length)) = self.contradicted {
            let label = format.with_length(length);
            let message =
                format!("the label gives record format {label}, but the blocks do not; read as {read_as}");
            findings.push(note(FindingKind::LabelContradicted, message));
        } else if self.inferred && !plain && !self.head.blocks.is_empty() {
            let message = format!("no label gives the record format; {read_as} is inferred from the data");
            findings.push(note(FindingKind::FormatInferred, message));
        }
        if self.page_assumed {
            let page = self.encoding.name();
            let message = format!(
                "the text does not show which EBCDIC page it is in, so {page} is assumed; \
                 this affects only signs such as $, ! and [, and --encoding overrules it"
            );
            findings.push(note(FindingKind::CodePageAssumed, message));
        }
        findings
    }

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

    /// Whether records run on from one block or piece to the next.
    pub(super) fn is_continuous(&self) -> bool {
        match &self.cutting {
            Cutting::Blocks => false,
            Cutting::Lines { .. } => true,
            Cutting::Fixed(grid) => grid.straddles || !self.head.framed,
            Cutting::Chain(_) => !self.head.framed,
        }
    }

    /// How many bytes at the start of the file only tell its code.
    pub(super) fn byte_order_mark(&self) -> usize {
        if self.is_disk_copy() { self.head.byte_order_mark(self.encoding) } else { 0 }
    }

    /// Whether an editor may have saved the file: no label counts its bytes, and no block its records.
    fn is_disk_copy(&self) -> bool {
        self.is_continuous()
            && (self.standard == Standard::None || matches!(self.cutting, Cutting::Lines { .. }))
    }
}

/// No format's records are longer, with a line end and a printer's control character.
const LONGEST_CARD: usize = 136;
