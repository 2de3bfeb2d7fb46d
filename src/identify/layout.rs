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
    pub layout: Layout,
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
        let (framed, block_size) = (header.framed, declared.and_then(|label| label.block_size));
        let labelled = header.standard != Standard::None;
        let mut new = Self {
            layout: Layout {
                format: RecordFormat::U,
                record_length: None,
                block_size,
                basis: Basis::Labelled,
                encoding: Encoding::Binary,
                encoding_basis: Basis::Guessed,
                cutting: Cutting::Blocks,
                buffer_offset,
                framed,
                labelled,
                mark: 0,
                lenient: false,
            },
            head: Rc::new(Excerpt::new(blocks, framed, buffer_offset)),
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
            new.layout.basis = Basis::Stated;
            new.adopt(format, stated.record_length.or(labelled.and_then(|(_, length)| length)));
        } else if !labelled.is_some_and(|(format, length)| new.adopt(format, length)) {
            new.work_out(blocks);
            // A label cannot be contradicted if it says U of a flat copy, or F without a length.
            new.contradicted = labelled.filter(|&(format, length)| {
                Words::of(format).is_some() || (format != RecordFormat::U && length > Some(0))
            });
        }
        if header.framed && new.layout.block_size.is_none() {
            new.layout.block_size =
                new.head.blocks.iter().map(|block| block.len() + new.layout.buffer_offset).max();
        }
        new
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
        let mut copy = self.clone();
        if self.layout.is_inferred() {
            (copy.layout.buffer_offset, copy.layout.basis) = (0, Basis::Proved);
            copy.call_it_undefined();
        }
        copy.of_shape(Shape::Bytes)
    }

    /// The layout if the content is unknown, so that only a label or the user can vouch for it.
    pub fn of_unknown(&self) -> (Layout, Vec<Finding>) {
        let (mut copy, is_guess) = (self.clone(), self.layout.basis == Basis::Guessed);
        let is_unicode = self.layout.encoding == Encoding::Utf8 || self.layout.encoding.is_utf16();
        match self.layout.cutting {
            // To take off what only may be control words would cost bytes.
            Cutting::Chain(_) if is_guess => {
                copy.layout.buffer_offset = 0;
                copy.call_it_undefined();
            }
            // Fixed columns are counted in Windows-1252, which lacks most characters of Unicode.
            Cutting::Fixed(_) if is_guess && is_unicode && !self.head.framed => copy.call_it_lines(),
            Cutting::Fixed(ref grid) if is_guess && is_unicode && grid.straddles => copy.call_it_lines(),
            _ => {}
        }
        // A good block has passed the drive's check, so a word that is wrong in it was never one.
        copy.finish(is_guess || (self.layout.is_inferred() && self.head.framed))
    }

    fn finish(self, lenient: bool) -> (Layout, Vec<Finding>) {
        let (notes, mark) = (self.notes(), self.head.byte_order_mark(self.layout.encoding));
        let encoding_basis = match self.stated.encoding {
            Some(_) => Basis::Stated,
            None if mark > 0 => Basis::Proved,
            None => Basis::Guessed,
        };
        (Layout { encoding_basis, mark, lenient, ..self.layout }, notes)
    }

    /// Takes `format` as given, and tells whether the blocks bear it out.
    fn adopt(&mut self, format: RecordFormat, length: Option<usize>) -> bool {
        let (head, length) =
            (Rc::clone(&self.head), length.filter(|&length| (1..=LARGEST_BLOCK).contains(&length)));
        (self.layout.format, self.layout.record_length) = (format, length);
        if let Some(words) = Words::of(format) {
            // Some writers span records under a label that says V or VB, so segments are looked for anyway.
            let census = head.census(if words == Words::Rdw { Words::Sdw } else { words });
            let spanned = words == Words::Rdw && census.has_segments() && self.stated.format.is_none();
            self.cut_by_chain(&census, if spanned { Words::Sdw } else { words });
            return census.allows() || (!head.framed && self.layout.buffer_offset > 0);
        }
        self.detect_code(&head.sample);
        self.line_end = head.line_end(self.layout.encoding);
        match format {
            RecordFormat::F | RecordFormat::Fb => {
                let columns = head.columns(self.layout.encoding);
                let unblocked = || head.usual_size().filter(|_| head.framed && format == RecordFormat::F);
                let found = || unblocked().or_else(|| head.record_length(self.layout.encoding, &columns));
                let width = length.or_else(found).unwrap_or(CARD);
                self.cut_by_length(width, &columns);
                self.layout.record_length = if head.blocks.is_empty() { length } else { Some(width) };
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
        if !head.framed || head.divides_into(length, 50, self.layout.encoding) {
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
        let habit = head.is_uniform()
            && (shown.is_some() || size % length <= 4 || Some(size) == self.layout.block_size);
        (head.blocks.len() <= 2 || habit)
            && shown.is_none_or(|shown| length.is_multiple_of(shown) || !size.is_multiple_of(shown))
    }

    /// Finds the format from the blocks alone.
    fn work_out(&mut self, blocks: &[Block]) {
        (self.layout.basis, self.layout.record_length, self.layout.cutting) =
            (Basis::Guessed, None, Cutting::Blocks);
        if self.layout.buffer_offset > 0 {
            (self.layout.buffer_offset, self.head) = (0, Rc::new(Excerpt::new(blocks, self.head.framed, 0)));
        }
        let head = Rc::clone(&self.head);
        if head.has_length_prefixes() {
            let inner = Excerpt::new(blocks, true, 4);
            if [Words::Rcw, Words::Scw].into_iter().any(|words| self.try_chain(&inner, words)) {
                (self.layout.buffer_offset, self.head) = (4, Rc::new(inner));
                return;
            }
        }
        if [Words::Sdw, Words::Rcw, Words::Scw].into_iter().any(|words| self.try_chain(&head, words)) {
            return;
        }
        self.detect_code(&head.sample);
        self.line_end = head.line_end(self.layout.encoding);
        if self.line_end.is_some() {
            if head.is_archive() {
                return self.call_it_undefined();
            }
            return self.call_it_lines();
        }
        let is_text = self.layout.encoding != Encoding::Binary;
        let columns = if is_text { head.columns(self.layout.encoding) } else { Vec::new() };
        let length = match is_text {
            true => head.record_length(self.layout.encoding, &columns),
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
        self.layout.format = census.format();
        self.layout.basis = if census.proves(is_text) { Basis::Proved } else { Basis::Guessed };
        self.cut_by_chain(&census, Words::of(self.layout.format).unwrap_or(words));
        true
    }

    fn detect_code(&mut self, sample: &[u8]) {
        let detected = self.stated.encoding.map_or_else(|| charset::detect(sample), Into::into);
        (self.layout.encoding, self.page_assumed) = (detected.encoding, detected.assumed);
    }

    fn call_it_undefined(&mut self) {
        self.layout.format = if self.head.framed { RecordFormat::U } else { RecordFormat::Stream };
        (self.layout.record_length, self.layout.cutting) = (None, Cutting::Blocks);
    }

    fn call_it_lines(&mut self) {
        (self.layout.format, self.layout.record_length) = (RecordFormat::Lines, None);
        self.cut_by_lines(None);
    }

    fn call_it_fixed(&mut self, length: usize) {
        let unblocked = self.head.framed && self.head.blocks.iter().all(|block| block.len() < 2 * length);
        self.layout.format = if unblocked { RecordFormat::F } else { RecordFormat::Fb };
        self.layout.record_length = Some(length);
    }

    fn cut_by_chain(&mut self, census: &Census, words: Words) {
        let head = Rc::clone(&self.head);
        self.detect_code(if census.payload.is_empty() { &head.sample } else { &census.payload });
        self.layout.cutting = Cutting::Chain(Arc::new(census.habits(words)));
    }

    fn cut_by_lines(&mut self, cards: Option<Cards>) {
        let usual = if self.layout.encoding.is_ebcdic() { 0x25 } else { b'\n' };
        self.layout.cutting = Cutting::Lines { line_end: self.line_end.unwrap_or(usual), cards };
    }

    fn cut_by_length(&mut self, length: usize, columns: &[u8]) {
        let first =
            self.head.blocks.first().filter(|block| self.head.framed && !block.len().is_multiple_of(length));
        let in_step = &columns[..first.map_or(columns.len(), |block| block.len().min(columns.len()))];
        let pattern = Pattern::learn(in_step, length).filter(|_| self.layout.encoding != Encoding::Binary);
        self.cut_by_grid(length, pattern.map(CardTest::Learned));
    }

    fn cut_by_grid(&mut self, length: usize, test: Option<CardTest>) {
        let head = &self.head;
        let odd_size =
            head.usual_size().filter(|size| head.framed && !size.is_multiple_of(length) && head.is_uniform());
        let straddles = odd_size.is_some()
            && test.as_ref().is_some_and(|j| head.straddles(length, j, self.layout.encoding));
        // Two blocks are too few to show that the spare bytes are the writer's habit, unless the label
        // gives that size.
        let habit = |&size: &usize| {
            head.blocks.len() > 2 || (!self.layout.is_inferred() && Some(size) == self.layout.block_size)
        };
        let is_ascii = self.layout.encoding == Encoding::Ascii;
        self.layout.cutting = Cutting::Fixed(FixedLayout {
            length,
            straddles,
            oversize: odd_size.filter(|&size| size > length).filter(habit),
            circumflex: self.standard == Standard::Ansi
                || (self.standard == Standard::None && head.framed && is_ascii),
            tentative: self.layout.is_inferred() && test.is_none(),
            test,
        });
    }

    fn fit_bytes(&mut self) {
        (self.layout.encoding, self.page_assumed) = (self.stated.encoding.unwrap_or(Encoding::Binary), false);
        match &mut self.layout.cutting {
            Cutting::Chain(_) => {}
            _ if self.layout.basis < Basis::Labelled => self.call_it_undefined(),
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
        let (is_lines, length) = match &self.layout.cutting {
            Cutting::Chain(_) => return,
            Cutting::Lines { .. } => (self.line_end.is_some() || stated, None),
            Cutting::Fixed(grid) => (self.line_end.is_some() && wraps(Some(grid.length)), Some(grid.length)),
            Cutting::Blocks => (self.line_end.is_some() && wraps(None), None),
        };
        if is_lines {
            self.layout.format =
                if self.layout.is_inferred() { RecordFormat::Lines } else { self.layout.format };
            return self.cut_by_lines(cards);
        }
        let Some(Cards { width, is_card }) = cards else { return };
        let head = &self.head;
        if self.layout.is_inferred() && head.has_short_records(width) {
            return self.call_it_undefined();
        }
        let holds_cards = !head.framed
            || head.divides_into(width, 66, self.layout.encoding)
            || head.usual_size().is_some_and(|size| size >= 2 * width);
        if length == Some(width) || (holds_cards && (self.layout.is_inferred() || wraps(length))) {
            if self.layout.is_inferred() {
                self.call_it_fixed(width);
            }
            // Every format is tried on every file. To search all of a file for cards that are not there
            // is slow.
            let shown = self.head.has_a_card(Cards { width, is_card }, self.layout.encoding);
            self.cut_by_grid(width, shown.then_some(CardTest::Format(is_card)));
        }
    }

    /// What to tell the user of this layout: that it was inferred, or that the label is wrong.
    fn notes(&self) -> Vec<Finding> {
        let note = |kind: FindingKind, message: String| kind.at(Span::at(self.start), message);
        let read_as = self.layout.format.with_length(self.layout.record_length);
        // Lines and plain bytes are what a disk file is expected to hold.
        let plain =
            !self.head.framed && matches!(self.layout.format, RecordFormat::Lines | RecordFormat::Stream);
        let mut findings = Vec::new();
        if let Some((format, length)) = self.contradicted {
            let label = format.with_length(length);
            let message =
                format!("the label gives record format {label}, but the blocks do not; read as {read_as}");
            findings.push(note(FindingKind::LabelContradicted, message));
        } else if self.layout.is_inferred() && !plain && !self.head.blocks.is_empty() {
            let message = format!("no label gives the record format; {read_as} is inferred from the data");
            findings.push(note(FindingKind::FormatInferred, message));
        }
        if self.page_assumed {
            let page = self.layout.encoding.name();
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
