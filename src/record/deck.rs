//! Cards that were copied to disk as lines.

use std::ops::Range;

use super::emitter::{Emitter, Loss};
use super::fixed::Cards;
use super::window::{End, Place, Window};
use super::{CARD, Integrity, Receiver};
use crate::charset::{Encoding, UTF8_MARK};
use crate::finding::Finding;

/// Makes cards of lines: without line ends or blank lines, and with their trailing blanks back.
pub(super) struct Deck {
    cards: Cards,
    encoding: Encoding,
    blank: u8,
    card: Vec<u8>,
    /// How many lines in a row had the full width, and whether any of them ended in a blank.
    full_run: (usize, bool),
    shortest: Box<Shortest>,
}

impl Deck {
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
            shortest: Box::new(Shortest::new()),
        }
    }

    /// Whether a line with no line end is shorter than any of its kind was, and so was cut.
    pub fn is_short(&self, line: &[u8]) -> bool {
        line.len() < self.shortest.like(line).min(self.cards.width)
            && !(line == b"EOF" || line.iter().all(|&byte| byte == self.blank))
    }

    pub fn emit(
        &mut self,
        window: &Window<'_>,
        mut line: Range<usize>,
        mut integrity: Integrity,
        out: &mut Emitter<'_, impl Receiver>,
    ) {
        // Files that were joined keep their marks.
        for mark in [b"\x1A", UTF8_MARK] {
            line.start += if window.data[line.clone()].starts_with(mark) { mark.len() } else { 0 };
        }
        let text = self.encoding.without_line_end(&window.data[line.clone()]);
        line.end = line.start + text.len();
        let (width, columns) = (self.cards.width, self.encoding.columns(text, &mut self.card));
        let (length, filled) = (columns.len(), columns.trim_ascii_end().len());
        if filled == 0 && length != width {
            return;
        }
        if length > width && length == text.len() && self.cards.fill(columns) {
            return line.step_by(width).for_each(|at| out.record(window, at..at + width, integrity));
        }
        self.shortest.note(text);
        if self.slipped(length, filled) && window.end != End::Fragment {
            let message =
                format!("a line has {length} columns among cards of {width}; it is kept, as suspect");
            out.finding(Finding::lost(Loss::Slip.kind(), window.span(line.clone()), message));
            integrity = Integrity::Suspect;
        }
        if length < CARD.min(width) {
            self.card.clear();
            self.card.extend_from_slice(text);
            self.card.resize(text.len() + CARD.min(width) - length, self.blank);
            out.assembled(&self.card, Place { verbatim: false, ..window.place(&line) }, integrity);
        } else {
            line.end -= length - filled.max(width).min(length);
            out.record(window, line, integrity);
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

/// The shortest line of each kind so far. A kind is a line's first byte, or its first five.
struct Shortest {
    by_letter: [usize; 256],
    /// Two codes may share a slot, in which the later takes the place of the earlier.
    by_code: [([u8; 5], usize); 256],
}

impl Shortest {
    fn new() -> Self {
        Self { by_letter: [0; 256], by_code: [([0; 5], 0); 256] }
    }

    fn code_of(line: &[u8]) -> Option<([u8; 5], usize)> {
        let code = *line.first_chunk()?;
        Some((code, code.iter().fold(0, |slot, &byte| (slot * 11 + usize::from(byte)) % 256)))
    }

    fn note(&mut self, line: &[u8]) {
        let shorter = |known: usize| if known == 0 { line.len() } else { known.min(line.len()) };
        let letter = &mut self.by_letter[usize::from(line[0])];
        *letter = shorter(*letter);
        if let Some((code, slot)) = Self::code_of(line) {
            let (other, known) = self.by_code[slot];
            self.by_code[slot] = (code, if other == code { shorter(known) } else { line.len() });
        }
    }

    /// The length of the shortest line like `line`, which is not empty; 0 if there was none.
    fn like(&self, line: &[u8]) -> usize {
        let by_code = Self::code_of(line).filter(|&(code, slot)| self.by_code[slot].0 == code);
        by_code.map_or(self.by_letter[usize::from(line[0])], |(_, slot)| self.by_code[slot].1)
    }
}
