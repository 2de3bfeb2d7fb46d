//! Text with line ends.

use std::ops::Range;

use super::deck::CardLines;
use super::emitter::{Emitter, Loss};
use super::fixed::Cards;
use super::stretch::{End, Stretch, is_file_filler};
use super::{Integrity, Receiver};
use crate::charset::Encoding;
use crate::model::FindingKind;
use crate::tape::LARGEST_BLOCK;

pub(super) struct Lines {
    line_end: u8,
    encoding: Encoding,
    deck: Option<CardLines>,
    framed: bool,
    /// The start of the line at hand is gone, or was given already.
    headless: Option<Headless>,
}

#[derive(Clone, Copy)]
enum Headless {
    AfterGap,
    TooLong,
}

impl Lines {
    pub fn new(line_end: u8, cards: Option<Cards>, encoding: Encoding, framed: bool) -> Self {
        let deck = cards.map(|cards| CardLines::new(cards, encoding));
        Self { line_end, encoding, deck, framed, headless: None }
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

    pub fn cut(&mut self, stretch: &Stretch<'_>, out: &mut Emitter<impl Receiver>) -> usize {
        let mut start = 0;
        for line_end in memchr::memchr_iter(self.line_end, stretch.data) {
            let line = start..line_end + 1;
            start = line.end;
            if self.headless.is_none() && stretch.end != End::Fragment && line.len() <= LARGEST_BLOCK {
                self.emit(stretch, line, Integrity::Whole, out);
            } else {
                self.doubtful_line(stretch, line, out);
                self.headless = None;
            }
        }
        let rest = start..stretch.data.len();
        match (stretch.end, self.headless) {
            (End::Fragment, _) => {}
            (_, Some(Headless::TooLong)) => out.lose(Loss::TooLong, stretch, rest),
            _ if rest.len() > LARGEST_BLOCK => self.doubtful_line(stretch, rest, out),
            (End::Open, _) => return start,
            _ => self.last_line(stretch, rest, out),
        }
        stretch.data.len()
    }

    #[inline(always)]
    fn emit(
        &mut self,
        stretch: &Stretch<'_>,
        line: Range<usize>,
        integrity: Integrity,
        out: &mut Emitter<impl Receiver>,
    ) {
        match &mut self.deck {
            Some(deck) => deck.emit(stretch, line, integrity, out),
            None => out.record(stretch, line, integrity),
        }
    }

    #[cold]
    fn doubtful_line(&mut self, stretch: &Stretch<'_>, line: Range<usize>, out: &mut Emitter<impl Receiver>) {
        match self.headless {
            Some(Headless::TooLong) => out.lose(Loss::TooLong, stretch, line),
            // Nothing shows whether two lines were joined somewhere in a fragment.
            None if stretch.end == End::Fragment && self.encoding.is_text(&stretch.data[line.clone()]) => {
                self.emit(stretch, line, Integrity::Suspect, out);
            }
            _ if stretch.end == End::Fragment => out.gap(),
            _ if line.len() > LARGEST_BLOCK => {
                let limit = line.start + LARGEST_BLOCK;
                out.record(stretch, line.start..limit, Integrity::Cut);
                out.lose(Loss::TooLong, stretch, limit..line.end);
                self.headless = Some(Headless::TooLong);
            }
            // It may be a whole line, or only the end of one.
            _ => self.emit(stretch, line, Integrity::Suspect, out),
        }
    }

    /// What follows the last line end.
    fn last_line(&mut self, stretch: &Stretch<'_>, mut line: Range<usize>, out: &mut Emitter<impl Receiver>) {
        let bytes = &stretch.data[line.clone()];
        // A lone Ctrl-Z is how an editor ends a disk file.
        let keeps_filler = out.lenient && (self.framed || bytes != b"\x1A");
        let text = bytes
            .iter()
            .rposition(|&byte| keeps_filler || !is_file_filler(&[byte]))
            .map_or(0, |last| last + 1);
        let zeros = bytes[text..].iter().filter(|&&byte| byte == 0).count();
        if zeros > 1 {
            let message =
                format!("{zeros} zero bytes after the last line are taken for padding, and left out");
            out.finding(FindingKind::SurplusBytes.at(stretch.span(line.start + text..line.end), message));
        }
        line.end = line.start + text;
        if line.is_empty() {
            return;
        }
        let short = self.deck.as_ref().is_some_and(|deck| deck.is_short(&bytes[..text]));
        if stretch.end == End::Gap || short {
            out.ends_inside(stretch, line.start);
            out.record(stretch, line, Integrity::Cut);
        } else {
            self.emit(stretch, line, Integrity::whole_if(self.headless.is_none()), out);
        }
    }
}
