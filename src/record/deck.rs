//! Cards that were copied to disk as lines.

use std::borrow::Cow;
use std::ops::Range;

use super::emitter::{Emitter, Loss};
use super::fixed::Cards;
use super::stretch::{End, Provenance, Stretch};
use super::{CARD, Integrity, Receiver, Record};
use crate::charset::{Encoding, UTF8_MARK};
use crate::model::FindingKind;

/// A longer line is many cards whose line ends are lost, or no text at all.
const LONGEST_TEXT: usize = 16 << 10;

impl Record<'_> {
    /// The columns of a card, to be given as text. Of an endless one, the start and an ellipsis.
    pub fn excerpt(&self) -> Cow<'_, [u8]> {
        const ELLIPSIS: u8 = 0x85;
        match self.data.trim_ascii_end() {
            text if text.len() > LONGEST_TEXT => [&text[..LONGEST_TEXT], &[ELLIPSIS]].concat().into(),
            text => text.into(),
        }
    }
}

/// Makes cards of lines: without line ends or blank lines, and with their trailing blanks back.
pub(super) struct CardLines {
    cards: Cards,
    encoding: Encoding,
    blank: u8,
    card: Vec<u8>,
    /// How many lines in a row had the full width, and whether any of them ended in a blank.
    full_run: (usize, bool),
    /// Some line has ended in a blank.
    keeps_blanks: bool,
    kinds: Box<LengthsByKind>,
}

impl CardLines {
    /// After this many full lines, a copy is taken not to have been trimmed.
    const UNTRIMMED: usize = 8;

    pub fn new(cards: Cards, encoding: Encoding) -> Self {
        let blank = if encoding.is_ebcdic() { 0x40 } else { b' ' };
        Self {
            cards,
            encoding,
            blank,
            card: Vec::new(),
            full_run: (0, false),
            keeps_blanks: false,
            kinds: Box::new(LengthsByKind::new()),
        }
    }

    /// Whether a last line without a line end was cut: no earlier line of its kind has such a length.
    pub fn is_short(&self, line: &[u8]) -> bool {
        self.may_be_cut(line)
            && (self.kinds.like(line).are_all_over(line.len())
                || self.kinds.with_code_of(line).is_some_and(|lengths| lengths.pass_over(line.len()))
                || line.ends_with(&[self.blank]) && !self.keeps_blanks)
    }

    /// Whether a line lacks both its last columns and every part of a line end.
    fn may_be_cut(&self, line: &[u8]) -> bool {
        line.len() < self.cards.width
            && self.encoding.without_line_end(line).len() == line.len()
            && !(line == b"EOF" || line.iter().all(|&byte| byte == self.blank))
    }

    pub fn emit(
        &mut self,
        stretch: &Stretch<'_>,
        mut line: Range<usize>,
        mut integrity: Integrity,
        out: &mut Emitter<impl Receiver>,
    ) {
        // Files that were joined keep their marks.
        for mark in [b"\x1A", UTF8_MARK] {
            line.start += if stretch.data[line.clone()].starts_with(mark) { mark.len() } else { 0 };
        }
        let text = self.encoding.without_line_end(&stretch.data[line.clone()]);
        if stretch.end == End::File
            && self.may_be_cut(&stretch.data[line.clone()])
            && !self.kinds.like(text).has(text.len())
        {
            let message = "the last line has no line end, and none before it shows how long it should be; it is taken as whole";
            out.finding(FindingKind::UnendedLine.at(stretch.span(line.clone()), message));
        }
        line.end = line.start + text.len();
        let width = self.cards.width;
        // To count the characters of an endless line takes several times its size, and tells nothing.
        let columns = match text.len() {
            ..=LONGEST_TEXT => self.encoding.columns(text, &mut self.card),
            _ => self.encoding.bytewise_columns(text, &mut self.card),
        };
        let (length, filled) = (columns.len(), columns.trim_ascii_end().len());
        if filled == 0 && length != width {
            return;
        }
        if length > width && length == text.len() && self.cards.fill(columns) {
            return line.step_by(width).for_each(|at| out.record(stretch, at..at + width, integrity));
        }
        self.kinds.note(text);
        self.keeps_blanks |= filled < length;
        if self.slipped(length, filled) && stretch.end != End::Fragment {
            let message =
                format!("a line has {length} columns among cards of {width}; it is kept, as suspect");
            out.finding(Loss::Slip.kind().at(stretch.span(line.clone()), message));
            integrity = Integrity::Suspect;
        }
        if length < CARD.min(width) {
            self.card.clear();
            self.card.extend_from_slice(text);
            self.card.resize(text.len() + CARD.min(width) - length, self.blank);
            out.assembled(&self.card, Provenance { verbatim: false, ..stretch.place(&line) }, integrity);
        } else {
            line.end -= length - filled.max(width).min(length);
            out.record(stretch, line, integrity);
        }
    }

    /// Takes note of a line, and tells whether it has lost or gained bytes: it ends in a blank, as
    /// the full lines before it did, and yet its width is not theirs.
    fn slipped(&mut self, length: usize, filled: usize) -> bool {
        let (width, (run, padded)) = (self.cards.width, self.full_run);
        self.full_run = if length == width { (run + 1, padded || filled < length) } else { (0, false) };
        run >= Self::UNTRIMMED && padded && filled < length && (length < width || filled > width)
    }
}

/// The lengths that the lines of one kind have had.
#[derive(Clone, Copy, Default)]
struct LineLengths {
    /// A bit for each, of which the last stands for all that are greater.
    met: u128,
    lines: u32,
}

impl LineLengths {
    fn bit(length: usize) -> u128 {
        1 << length.min(127)
    }

    fn add(&mut self, length: usize) {
        (self.met, self.lines) = (self.met | Self::bit(length), self.lines.saturating_add(1));
    }

    fn has(self, length: usize) -> bool {
        self.met & Self::bit(length) != 0
    }

    fn are_all_over(self, length: usize) -> bool {
        self.met != 0 && self.met.trailing_zeros() as usize > length
    }

    /// Whether they recur, as those of figures in columns do and those of free text do not, and
    /// `length` falls between two of them.
    fn pass_over(self, length: usize) -> bool {
        self.lines >= (self.met.count_ones() * 3).div_ceil(2)
            && !self.has(length)
            && self.met > Self::bit(length)
    }
}

/// The lengths of each kind of line so far. A kind is a line's first five bytes, or else its first.
struct LengthsByKind {
    by_letter: [LineLengths; 256],
    /// Two codes may share a slot, in which the later takes the place of the earlier.
    by_code: [([u8; 5], LineLengths); 256],
}

impl LengthsByKind {
    fn new() -> Self {
        Self { by_letter: [LineLengths::default(); 256], by_code: [Default::default(); 256] }
    }

    fn code_of(line: &[u8]) -> Option<([u8; 5], usize)> {
        let code = *line.first_chunk()?;
        Some((code, code.iter().fold(0, |slot, &byte| (slot * 11 + usize::from(byte)) % 256)))
    }

    fn note(&mut self, line: &[u8]) {
        self.by_letter[usize::from(line[0])].add(line.len());
        if let Some((code, slot)) = Self::code_of(line) {
            let (known, lengths) = &mut self.by_code[slot];
            if std::mem::replace(known, code) != code {
                *lengths = LineLengths::default();
            }
            lengths.add(line.len());
        }
    }

    fn with_code_of(&self, line: &[u8]) -> Option<LineLengths> {
        let (code, slot) = Self::code_of(line)?;
        Some(self.by_code[slot]).filter(|&(known, _)| known == code).map(|(_, lengths)| lengths)
    }

    /// Those of the lines like `line`, which is not empty.
    fn like(&self, line: &[u8]) -> LineLengths {
        self.with_code_of(line).unwrap_or(self.by_letter[usize::from(line[0])])
    }
}
