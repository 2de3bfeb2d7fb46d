//! Text with line ends.

use std::ops::Range;

use super::deck::Deck;
use super::emitter::{Emitter, Loss};
use super::fixed::Cards;
use super::window::{End, Window, is_file_filler};
use super::{Integrity, Receiver};
use crate::charset::Encoding;
use crate::model::FindingKind;
use crate::tape::LARGEST_BLOCK;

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

    #[inline(always)]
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
            out.finding(FindingKind::SurplusBytes.at(window.span(line.start + text..line.end), message));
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
