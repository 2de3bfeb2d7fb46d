//! Works out a file's record layout and character code: from the user's word, the label, or the blocks.

use std::rc::Rc;
use std::sync::Arc;

use super::excerpt::Excerpt;
use crate::charset::{self, Encoding};
use crate::model::{Basis, Finding, FindingKind, Span};
use crate::record::{
    CARD, CardTest, Cards, Census, Cutting, FixedLayout, Layout, Pattern, RecordFormat, Shape, WIDTHS, Words,
    period,
};
use crate::tape::{Block, LARGEST_BLOCK};
use crate::volume::{FileHeader, Standard};

/// What the user has said of a file, which overrules both label and inference.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stated {
    pub encoding: Option<Encoding>,
    pub format: Option<RecordFormat>,
    pub record_length: Option<usize>,
}

/// A layout as far as it can be told without knowing the content. Each candidate finishes a copy.
#[derive(Clone)]
pub struct Inference {
    format: RecordFormat,
    record_length: Option<usize>,
    block_size: Option<usize>,
    basis: Basis,
    pub encoding: Encoding,
    cutting: Cutting,
    buffer_offset: usize,
    head: Rc<Excerpt>,
    /// The byte that ends lines, if the file is mostly lines.
    line_end: Option<u8>,
    stated: Stated,
    standard: Standard,
    start: u64,
    page_assumed: bool,
    /// What the label says, where the blocks contradict it.
    contradicted: Option<(RecordFormat, Option<usize>)>,
}

impl Inference {
    /// `blocks` are the sound ones of the file's head.
    pub fn new(header: &FileHeader, blocks: &[Block], mut stated: Stated) -> Self {
        stated.record_length =
            stated.record_length.filter(|&length| length > 0).map(|n| n.min(LARGEST_BLOCK));
        let declared = header.declared;
        let buffer_offset = declared.map_or(0, |label| label.buffer_offset);
        let mut layout = Self {
            format: RecordFormat::U,
            record_length: None,
            block_size: declared.and_then(|label| label.block_size),
            basis: Basis::Labelled,
            encoding: Encoding::Binary,
            cutting: Cutting::Blocks,
            buffer_offset,
            head: Rc::new(Excerpt::new(blocks, header.framed, buffer_offset)),
            line_end: None,
            stated,
            standard: header.standard,
            start: blocks.first().map_or(header.offset, |block| block.span.offset),
            page_assumed: false,
            contradicted: None,
        };
        let labelled =
            declared.and_then(RecordFormat::of_label).zip(declared.map(|label| label.record_length));
        if let Some(format) = stated.format.or(stated.record_length.map(|_| RecordFormat::Fb)) {
            layout.basis = Basis::Stated;
            layout.adopt(format, stated.record_length.or(labelled.and_then(|(_, length)| length)));
        } else if !labelled.is_some_and(|(format, length)| layout.adopt(format, length)) {
            layout.work_out(blocks);
            // A label cannot be contradicted if it says U of a flat copy, or F without a length.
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

    /// The layout if the content has this shape, and the notes that go with it.
    pub fn of_shape(&self, shape: Shape) -> (Layout, Vec<Finding>) {
        let mut fitted = self.clone();
        match shape {
            Shape::Bytes => fitted.fit_bytes(),
            Shape::Lines => fitted.fit_text(None),
            Shape::Cards { width, is_card } => fitted.fit_text(Some(Cards { width, is_card })),
        }
        fitted.finish(false)
    }

    /// The layout of an archive. What looks like records in it belongs to its members.
    pub fn of_archive(&self) -> (Layout, Vec<Finding>) {
        let mut layout = self.clone();
        if self.is_inferred() {
            (layout.buffer_offset, layout.basis) = (0, Basis::Proved);
            layout.call_it_undefined();
        }
        layout.of_shape(Shape::Bytes)
    }

    /// The layout if the content is unknown, so that only a label or the user can vouch for it.
    pub fn of_unknown(&self) -> (Layout, Vec<Finding>) {
        let (mut layout, is_guess) = (self.clone(), self.basis == Basis::Guessed);
        let is_unicode = self.encoding == Encoding::Utf8 || self.encoding.is_utf16();
        match self.cutting {
            // To take off what only may be control words would cost bytes.
            Cutting::Chain(_) if is_guess => {
                layout.buffer_offset = 0;
                layout.call_it_undefined();
            }
            // Fixed columns are counted in Windows-1252, which lacks most characters of Unicode.
            Cutting::Fixed(_) if is_guess && is_unicode && !self.head.framed => layout.call_it_lines(),
            Cutting::Fixed(ref grid) if is_guess && is_unicode && grid.straddles => layout.call_it_lines(),
            _ => {}
        }
        // A good block has passed the drive's check, so a word that is wrong in it was never one.
        layout.finish(is_guess || (self.is_inferred() && self.head.framed))
    }

    fn finish(self, lenient: bool) -> (Layout, Vec<Finding>) {
        let (notes, mark) = (self.notes(), self.head.byte_order_mark(self.encoding));
        let Self { format, record_length, block_size, basis, encoding, cutting, buffer_offset, .. } = self;
        let encoding_basis = match self.stated.encoding {
            Some(_) => Basis::Stated,
            None if mark > 0 => Basis::Proved,
            None => Basis::Guessed,
        };
        let (framed, labelled) = (self.head.framed, self.standard != Standard::None);
        (
            Layout {
                format,
                record_length,
                block_size,
                basis,
                encoding,
                encoding_basis,
                cutting,
                buffer_offset,
                framed,
                labelled,
                mark,
                lenient,
            },
            notes,
        )
    }

    fn is_inferred(&self) -> bool {
        self.basis < Basis::Labelled
    }

    /// Takes `format` as given, and tells whether the blocks bear it out.
    fn adopt(&mut self, format: RecordFormat, length: Option<usize>) -> bool {
        let (head, length) =
            (Rc::clone(&self.head), length.filter(|&length| (1..=LARGEST_BLOCK).contains(&length)));
        (self.format, self.record_length) = (format, length);
        if let Some(words) = Words::of(format) {
            // Some writers span records under a label that says V or VB, so segments are looked for anyway.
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
        // One or two blocks of the wrong length are damage. The same spare bytes in every block are the
        // writer's habit. Neither contradicts the label.
        let habit =
            head.is_uniform() && (shown.is_some() || size % length <= 4 || Some(size) == self.block_size);
        (head.blocks.len() <= 2 || habit)
            && shown.is_none_or(|shown| length.is_multiple_of(shown) || !size.is_multiple_of(shown))
    }

    /// Finds the format from the blocks alone.
    fn work_out(&mut self, blocks: &[Block]) {
        (self.basis, self.record_length, self.cutting) = (Basis::Guessed, None, Cutting::Blocks);
        if self.buffer_offset > 0 {
            (self.buffer_offset, self.head) = (0, Rc::new(Excerpt::new(blocks, self.head.framed, 0)));
        }
        let head = Rc::clone(&self.head);
        if head.has_length_prefixes() {
            let inner = Excerpt::new(blocks, true, 4);
            if [Words::Rcw, Words::Scw].into_iter().any(|words| self.try_chain(&inner, words)) {
                (self.buffer_offset, self.head) = (4, Rc::new(inner));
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
            return self.call_it_lines();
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
            None if is_text && !head.framed => self.call_it_lines(),
            None => self.call_it_undefined(),
        }
    }

    /// Takes the records to carry `words`, if the blocks show that they do.
    fn try_chain(&mut self, head: &Excerpt, words: Words) -> bool {
        let census = head.census(words);
        if !census.shows(true) || (head.framed && census.is_trivial(head.blocks.len())) {
            return false;
        }
        // A disk file of lines may start each with four digits that are not its length: they never were, or
        // an editor has trimmed the line. Such a file is read as lines.
        let counted = census.is_terminated() && (census.breaks <= 1 || census.padded);
        let mere_lines =
            !head.framed && !words.is_ibm() && !counted && head.line_end(Encoding::Ascii).is_some();
        let is_text = charset::detect(&census.payload).encoding != Encoding::Binary;
        if mere_lines || !census.shows(is_text) {
            return false;
        }
        self.format = census.format();
        self.basis = if census.proves(is_text) { Basis::Proved } else { Basis::Guessed };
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

    fn call_it_lines(&mut self) {
        (self.format, self.record_length) = (RecordFormat::Lines, None);
        self.cut_by_lines(None);
    }

    fn call_it_fixed(&mut self, length: usize) {
        let unblocked = self.head.framed && self.head.blocks.iter().all(|block| block.len() < 2 * length);
        self.format = if unblocked { RecordFormat::F } else { RecordFormat::Fb };
        self.record_length = Some(length);
    }

    fn cut_by_chain(&mut self, census: &Census, words: Words) {
        let head = Rc::clone(&self.head);
        self.detect_code(if census.payload.is_empty() { &head.sample } else { &census.payload });
        self.cutting = Cutting::Chain(Arc::new(census.habits(words)));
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
        self.cut_by_grid(length, pattern.map(CardTest::Learned));
    }

    fn cut_by_grid(&mut self, length: usize, test: Option<CardTest>) {
        let head = &self.head;
        let odd_size =
            head.usual_size().filter(|size| head.framed && !size.is_multiple_of(length) && head.is_uniform());
        let straddles =
            odd_size.is_some() && test.as_ref().is_some_and(|j| head.straddles(length, j, self.encoding));
        // Two blocks are too few to show that the spare bytes are the writer's habit, unless the label
        // gives that size.
        let habit =
            |&size: &usize| head.blocks.len() > 2 || (!self.is_inferred() && Some(size) == self.block_size);
        let is_ascii = self.encoding == Encoding::Ascii;
        self.cutting = Cutting::Fixed(FixedLayout {
            length,
            straddles,
            oversize: odd_size.filter(|&size| size > length).filter(habit),
            circumflex: self.standard == Standard::Ansi
                || (self.standard == Standard::None && head.framed && is_ascii),
            tentative: self.is_inferred() && test.is_none(),
            test,
        });
    }

    fn fit_bytes(&mut self) {
        (self.encoding, self.page_assumed) = (self.stated.encoding.unwrap_or(Encoding::Binary), false);
        match &mut self.cutting {
            Cutting::Chain(_) => {}
            _ if self.basis < Basis::Labelled => self.call_it_undefined(),
            // Binary content that was cut into fixed records seldom fills the last one, which is no damage.
            Cutting::Fixed(grid) => (grid.test, grid.oversize, grid.tentative) = (None, None, true),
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
            self.format = if self.is_inferred() { RecordFormat::Lines } else { self.format };
            return self.cut_by_lines(cards);
        }
        let Some(Cards { width, is_card }) = cards else { return };
        let head = &self.head;
        if self.is_inferred() && head.has_short_records(width) {
            return self.call_it_undefined();
        }
        let holds_cards = !head.framed
            || head.divides_into(width, 66, self.encoding)
            || head.usual_size().is_some_and(|size| size >= 2 * width);
        if length == Some(width) || (holds_cards && (self.is_inferred() || wraps(length))) {
            if self.is_inferred() {
                self.call_it_fixed(width);
            }
            // Every format is tried on every file. To search all of a file for cards that are not there
            // is slow.
            let shown = self.head.has_a_card(Cards { width, is_card }, self.encoding);
            self.cut_by_grid(width, shown.then_some(CardTest::Format(is_card)));
        }
    }

    /// What to tell the user of this layout: that it was inferred, or that the label is wrong.
    fn notes(&self) -> Vec<Finding> {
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
        } else if self.is_inferred() && !plain && !self.head.blocks.is_empty() {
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
}

/// No format's records are longer, with a line end and a printer's control character.
const LONGEST_CARD: usize = 136;
