//! Text with line ends, and cards that were copied to disk as lines.

use std::ops::Range;

use super::emitter::{Emitter, Loss};
use super::fixed::Cards;
use super::window::{End, Place, Window, is_file_filler};
use super::{CARD, Integrity, Receiver};
use crate::charset::Encoding;
use crate::finding::Finding;
use crate::tape::LARGEST_BLOCK;

pub(super) const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

pub(super) struct Lines {
    line_end: u8,
    encoding: Encoding,
    deck: Option<Deck>,
    /// The start of the line at hand is gone, or was given already.
    headless: Option<Headless>,
}

#[derive(Clone, Copy)]
enum Headless {
    AfterGap,
    TooLong,
}

impl Lines {
    pub fn new(line_end: u8, cards: Option<Cards>, encoding: Encoding) -> Self {
        Self { line_end, encoding, deck: cards.map(|cards| Deck::new(cards, encoding)), headless: None }
    }

    /// A tape block without the filler that follows its last line.
    pub fn unpadded<'a>(&self, block: &'a [u8]) -> &'a [u8] {
        let Some(&filler @ (0 | b'^')) = block.last() else { return block };
        match block.iter().rposition(|&byte| byte != filler) {
            // One zero after a line feed is the rest of it, in UTF-16.
            Some(last) if block[last] == self.line_end && block.len() - last > 2 => &block[..=last],
            _ => block,
        }
    }

    pub fn interrupt(&mut self) {
        self.headless = Some(Headless::AfterGap);
    }

    pub fn cut(&mut self, window: &Window<'_>, out: &mut Emitter<'_, impl Receiver>) -> usize {
        let mut start = 0;
        for line_end in memchr::memchr_iter(self.line_end, window.data) {
            let line = start..line_end + 1;
            start = line.end;
            if self.headless.is_none() && window.end != End::Fragment && line.len() <= LARGEST_BLOCK {
                self.emit(window, line, Integrity::Whole, out);
            } else {
                self.doubtful_line(window, line, out);
                self.headless = None;
            }
        }
        let rest = start..window.data.len();
        match (window.end, self.headless) {
            (End::Fragment, _) => {}
            (_, Some(Headless::TooLong)) => out.lose(Loss::TooLong, window, rest),
            _ if rest.len() > LARGEST_BLOCK => self.doubtful_line(window, rest, out),
            (End::Open, _) => return start,
            _ => self.last_line(window, rest, out),
        }
        window.data.len()
    }

    #[inline]
    fn emit(
        &mut self,
        window: &Window<'_>,
        line: Range<usize>,
        integrity: Integrity,
        out: &mut Emitter<'_, impl Receiver>,
    ) {
        match &mut self.deck {
            Some(deck) => deck.emit(window, line, integrity, out),
            None => out.record(window, line, integrity),
        }
    }

    #[cold]
    fn doubtful_line(
        &mut self,
        window: &Window<'_>,
        line: Range<usize>,
        out: &mut Emitter<'_, impl Receiver>,
    ) {
        match self.headless {
            Some(Headless::TooLong) => out.lose(Loss::TooLong, window, line),
            // Nothing shows whether two lines were joined somewhere in a fragment.
            None if window.end == End::Fragment && self.encoding.is_text(&window.data[line.clone()]) => {
                self.emit(window, line, Integrity::Suspect, out);
            }
            _ if window.end == End::Fragment => out.gap(),
            _ if line.len() > LARGEST_BLOCK => {
                let limit = line.start + LARGEST_BLOCK;
                out.record(window, line.start..limit, Integrity::Cut);
                out.lose(Loss::TooLong, window, limit..line.end);
                self.headless = Some(Headless::TooLong);
            }
            // It may be a whole line, or only the end of one.
            _ => self.emit(window, line, Integrity::Suspect, out),
        }
    }

    /// What follows the last line end.
    fn last_line(
        &mut self,
        window: &Window<'_>,
        mut line: Range<usize>,
        out: &mut Emitter<'_, impl Receiver>,
    ) {
        let bytes = &window.data[line.clone()];
        let text = bytes.iter().rposition(|&byte| !is_file_filler(&[byte])).map_or(0, |last| last + 1);
        let zeros = bytes[text..].iter().filter(|&&byte| byte == 0).count();
        if zeros > 1 {
            let message =
                format!("{zeros} zero bytes after the last line are taken for padding, and left out");
            out.finding(Finding::note("surplus-bytes", window.span(line.start + text..line.end), message));
        }
        line.end = line.start + text;
        if line.is_empty() {
            return;
        }
        let short = self.deck.as_ref().is_some_and(|deck| deck.is_short(&bytes[..text]));
        if window.end == End::Gap || short {
            out.ends_inside(window, line.start);
            out.record(window, line, Integrity::Cut);
        } else {
            self.emit(window, line, Integrity::whole_if(self.headless.is_none()), out);
        }
    }
}

/// Makes cards of lines: without line ends or blank lines, and with their trailing blanks back.
struct Deck {
    cards: Cards,
    encoding: Encoding,
    blank: u8,
    card: Vec<u8>,
    /// How many lines in a row had the full width, and whether any of them ended in a blank.
    full_run: (usize, bool),
    /// The length of the shortest line that began with each byte; 0 for none.
    shortest: [u16; 256],
}

impl Deck {
    /// After this many full lines, a copy is taken not to have been trimmed.
    const UNTRIMMED: usize = 8;

    fn new(cards: Cards, encoding: Encoding) -> Self {
        let blank = if encoding.is_ebcdic() { 0x40 } else { b' ' };
        Self { cards, encoding, blank, card: Vec::new(), full_run: (0, false), shortest: [0; 256] }
    }

    /// Whether a line with no line end is shorter than any of its kind was, and so was cut.
    fn is_short(&self, line: &[u8]) -> bool {
        line.len() < usize::from(self.shortest[usize::from(line[0])]).min(self.cards.width)
            && !(line == b"EOF" || line.iter().all(|&byte| byte == self.blank))
    }

    fn emit(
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
        if self.slipped(text[0], length, filled) && window.end != End::Fragment {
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
    fn slipped(&mut self, first: u8, length: usize, filled: usize) -> bool {
        let shortest = &mut self.shortest[usize::from(first)];
        let columns = u16::try_from(length).unwrap_or(u16::MAX);
        *shortest = if *shortest == 0 { columns } else { columns.min(*shortest) };

        let (width, (run, padded)) = (self.cards.width, self.full_run);
        self.full_run = if length == width { (run + 1, padded || filled < length) } else { (0, false) };
        run >= Self::UNTRIMMED && padded && filled < length && (length < width || filled > width)
    }
}
