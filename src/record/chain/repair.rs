//! Finds the chain of control words again after a break, and saves what lies in the break.

use std::ops::Range;

use super::words::{BLOCK_WORD, Segment, Word};
use super::{Chain, ChainState, WordHabits, is_one_line};
use crate::charset::Encoding;
use crate::model::Severity;
use crate::record::emitter::{Emitter, Loss};
use crate::record::stretch::{End, Stretch, run_of};
use crate::record::{Integrity, Receiver};

/// What each sign counts towards believing a chain.
mod evidence {
    pub const CONVINCING: usize = 8;
    /// Four digits, which are common in text.
    pub const DIGITS: usize = 1;
    /// A descriptor word in binary data, where small numbers are common.
    pub const WORD_IN_BINARY: usize = 2;
    /// A descriptor word in text, or digits that lead to a line end.
    pub const RARE_WORD: usize = 4;
    pub const USUAL_LENGTH: usize = 3;
    pub const AFTER_LINE_END: usize = 2;
    /// The chain ends exactly where its block does.
    pub const EXACT_END: usize = 6;
}

/// This many lines in a row without control words are a change of shape, and not damage.
const BARE_LINES: usize = 3;
const LONGEST_LINE: usize = 512;

/// The records that the words lead through before they fail.
struct Run {
    /// Where the last of them starts, and the first whose length is unusual.
    last: usize,
    unusual: Option<usize>,
    /// Where the word that fails is.
    broken: usize,
}

impl Chain {
    /// Whether enough control words follow one another from `at` to rule out chance.
    pub(super) fn chain_holds(&self, stretch: &Stretch<'_>, mut at: usize) -> bool {
        use evidence::*;
        let WordHabits { words, terminated, longest, ref lengths, .. } = self.habits;
        let start = at;
        let block_words = self.habits.block_words && self.is_joined(stretch);
        let link = match (words.is_ibm(), self.encoding) {
            (true, Encoding::Binary) => WORD_IN_BINARY,
            (false, _) if !terminated => DIGITS,
            _ => RARE_WORD,
        };
        let mut sum = if self.follows_line_end(stretch, at) { AFTER_LINE_END } else { 0 };
        while sum < CONVINCING {
            let rest = &stretch.data[at..];
            if rest.iter().take(words.size()).all(|&byte| byte == b'^' && !words.is_ibm()) {
                return at > start && sum + EXACT_END >= CONVINCING;
            }
            if block_words && words.opens_block(rest).is_some() {
                (at, sum) = (at + BLOCK_WORD, sum + link);
                continue;
            }
            let Some(word) = words.read(rest) else { return false };
            let usual = lengths.contains(word.length);
            sum += link + if usual { USUAL_LENGTH } else { 0 };
            let Some(record) = rest.get(..word.length) else {
                return at > start && stretch.end != End::Block && sum >= CONVINCING;
            };
            // Any four digits read as a word, mostly of a long record, whose end may fall on a true
            // word by chance.
            let far_too_long = !usual && !words.is_ibm() && (1..word.length / 2).contains(&longest);
            if far_too_long || (terminated && !is_one_line(record)) {
                return false;
            }
            at += word.length;
        }
        true
    }

    fn follows_line_end(&self, stretch: &Stretch<'_>, at: usize) -> bool {
        self.habits.terminated && at > 0 && stretch.data[at - 1] == b'\n'
    }

    /// Whether the would-be record at `at` is only the end of a line of a usual length.
    fn ends_usual_line(&self, stretch: &Stretch<'_>, at: usize, word: Word) -> bool {
        let before = &stretch.data[at.saturating_sub(LONGEST_LINE)..at];
        let start = &before[memchr::memrchr(b'\n', before).map_or(0, |line_end| line_end + 1)..];
        let text = start.get(self.habits.words.size()..).is_some_and(|text| self.encoding.is_text(text));
        text && self.habits.lengths.contains(start.len() + word.length)
    }

    /// The first place in `range` at which a chain starts.
    fn search(&self, stretch: &Stretch<'_>, mut range: Range<usize>) -> Option<usize> {
        let words = self.habits.words;
        let block_words = self.habits.block_words && self.is_joined(stretch);
        range.find(|&at| {
            let rest = &stretch.data[at..];
            // Digits in a record can look like a word that leads into the true chain.
            let may_start = match words.read(rest) {
                Some(word) if self.habits.terminated => {
                    self.follows_line_end(stretch, at)
                        || (self.habits.lengths.contains(word.length)
                            && !self.ends_usual_line(stretch, at, word))
                }
                Some(_) => true,
                None => block_words && rest[0] == 0x80,
            };
            may_start && self.chain_holds(stretch, at)
        })
    }

    /// Goes on at `at`, which is not known to start a record. Returns where it got to.
    pub(super) fn resume(
        &mut self,
        stretch: &Stretch<'_>,
        at: usize,
        horizon: usize,
        out: &mut Emitter<impl Receiver>,
    ) -> usize {
        if self.state == ChainState::BareLines {
            if let Some(end) = self.bare_line(stretch, at) {
                out.record(stretch, at..end, Integrity::Whole);
                return end;
            }
            self.state = ChainState::InStep;
            return at;
        }
        let found = self.search(stretch, at..horizon);
        self.skip(stretch, at..found.unwrap_or(horizon), found.is_some(), out)
    }

    /// Leaves out `gap`, which a chain follows if `found`. Returns where to go on.
    fn skip(
        &mut self,
        stretch: &Stretch<'_>,
        gap: Range<usize>,
        found: bool,
        out: &mut Emitter<impl Receiver>,
    ) -> usize {
        if !gap.is_empty() {
            self.assembler.interrupt(End::Gap, out);
            out.lose(Loss::ControlWord, stretch, gap.clone());
        }
        self.block_left = 0;
        self.state = if found { ChainState::InStep } else { ChainState::Searching };
        // Digits may lead into the true chain by accident, so the first record needs a known length.
        let doubtful = found && !gap.is_empty() && !self.habits.words.is_ibm() && !self.habits.terminated;
        match self.word_at(stretch.data, gap.end) {
            Some(word) if doubtful && !self.habits.lengths.contains(word.length) => {
                if stretch.end == End::Fragment {
                    return gap.end + word.length;
                }
                self.emit(stretch, gap.end, word, Integrity::Suspect, out)
            }
            _ => gap.end,
        }
    }

    /// Deals with the break at or just after the record at `at`. Returns where to go on.
    #[cold]
    pub(super) fn repair(
        &mut self,
        stretch: &Stretch<'_>,
        at: usize,
        horizon: usize,
        out: &mut Emitter<impl Receiver>,
    ) -> usize {
        if (0..BARE_LINES).try_fold(at, |line, _| self.bare_line(stretch, line)).is_some() {
            self.state = ChainState::BareLines;
            return at;
        }
        let found = self.search(stretch, at + 1..horizon);
        let until = found.unwrap_or(horizon);
        if stretch.end == End::Fragment {
            return self.skip(stretch, at..until, found.is_some(), out);
        }
        let padding = stretch.data[at..until].iter().rev().take_while(|&&byte| byte == b'^').count();
        let gap = at..until - if self.habits.words.is_ibm() || padding == until - at { 0 } else { padding };
        let bounded = found.is_some() || matches!(stretch.end, End::Block | End::File);

        let Run { last, unusual, broken } = self.run(&stretch.data[..gap.end], at);
        if found.is_none() && self.is_cut_short(stretch, broken) {
            self.emit_run(stretch, at..broken, Integrity::whole_if(unusual.is_none()), out);
            return self.emit_cut(stretch, broken, out);
        }
        // Either the word that cannot be read is the broken one, or an earlier word has a wrong length.
        for start in [broken, last].into_iter().chain(unusual).filter(|_| bounded) {
            let led_well = unusual.is_none_or(|unusual| unusual >= start);
            let integrity = self.one_record(stretch, start..gap.end, found.is_some());
            if let Some(integrity) = integrity.filter(|&integrity| led_well || integrity == Integrity::Whole)
            {
                self.emit_run(stretch, at..start, Integrity::Whole, out);
                self.rebuild(stretch, start..gap.end, integrity, out);
                return until;
            }
        }
        let between_blocks = self.joined && self.habits.block_words && self.block_left == broken - at;
        let block_word = between_blocks && found == Some(broken + BLOCK_WORD);
        self.emit_run(stretch, at..broken, Integrity::whole_if(broken == gap.end || block_word), out);
        if block_word {
            let message = "a block descriptor word is broken; the records on both sides of it are sound";
            let span = stretch.span(broken..until);
            out.finding(Loss::ControlWord.kind().rated(Severity::Repaired, span, message));
            return until;
        }
        self.skip(stretch, if broken == gap.end { until..until } else { broken..until }, found.is_some(), out)
    }

    fn run(&self, data: &[u8], at: usize) -> Run {
        let mut run = Run { last: at, unusual: None, broken: at };
        while let Some(word) = self.word_at(data, run.broken)
            && self.may_be_record(&data[run.broken..run.broken + word.length])
        {
            run.unusual = run.unusual.or((!self.habits.lengths.contains(word.length)).then_some(run.broken));
            (run.last, run.broken) = (run.broken, run.broken + word.length);
        }
        run
    }

    /// Where the line at `at` ends, if it is text without a control word in a disk copy of lines.
    fn bare_line(&self, stretch: &Stretch<'_>, at: usize) -> Option<usize> {
        if !(self.joined && self.habits.terminated) {
            return None;
        }
        let rest = &stretch.data[at..stretch.data.len().min(at + LONGEST_LINE)];
        let line = &rest[..=memchr::memchr(b'\n', rest)?];
        let counted = self.habits.words.read(line).is_some_and(|word| word.length == line.len());
        (self.encoding.is_text(line) && !counted && run_of(b'^', line) == 0).then_some(at + line.len())
    }

    /// Whether nothing in `record`, which starts with its word, speaks against it.
    fn may_be_record(&self, record: &[u8]) -> bool {
        // The first byte may be a machine code for the printer.
        let data = record.get(self.habits.words.size() + 1..).unwrap_or_default();
        let text = self.encoding == Encoding::Binary || self.encoding.is_text(data);
        text && (!self.habits.terminated || is_one_line(record))
    }

    /// Whether the source ends inside a sound record that starts at `at`.
    fn is_cut_short(&self, stretch: &Stretch<'_>, at: usize) -> bool {
        let (words, rest) = (self.habits.words, &stretch.data[at..]);
        let overruns = words.read(rest).is_some_and(|word| word.length > rest.len());
        let line_ends = self.habits.terminated && rest.contains(&b'\n');
        let in_word = rest.len() < words.size() + if self.habits.block_words { BLOCK_WORD } else { 0 };
        matches!(stretch.end, End::Gap | End::File) && !rest.is_empty() && (in_word || overruns) && !line_ends
    }

    fn emit_cut(&mut self, stretch: &Stretch<'_>, at: usize, out: &mut Emitter<impl Receiver>) -> usize {
        let (words, rest) = (self.habits.words, &stretch.data[at..]);
        let is_block_word = self.joined && self.habits.block_words && self.block_left == 0;
        out.ends_inside(stretch, at);
        if let Some(word) = words.read(rest).filter(|_| rest.len() > words.size() && !is_block_word) {
            self.emit(stretch, at, Word { length: rest.len(), ..word }, Integrity::Cut, out);
        }
        self.assembler.interrupt(End::Gap, out);
        stretch.data.len()
    }

    fn emit_run(
        &mut self,
        stretch: &Stretch<'_>,
        run: Range<usize>,
        integrity: Integrity,
        out: &mut Emitter<impl Receiver>,
    ) {
        let mut at = run.start;
        while let Some(word) = self.word_at(&stretch.data[..run.end], at) {
            at = self.emit(stretch, at, word, integrity, out);
        }
    }

    /// If `range` can be one record with a broken control word, how far that record can be trusted.
    fn one_record(&self, stretch: &Stretch<'_>, range: Range<usize>, followed: bool) -> Option<Integrity> {
        let (words, record) = (self.habits.words, &stretch.data[range]);
        // A segment is known to be whole only if it neither continues a record nor ends a block.
        let may_span = words.spans() && (self.assembler.is_open() || !followed || self.joined);
        if may_span || !(words.size() + 1..=words.longest()).contains(&record.len()) {
            return None;
        }
        let (word, data) = record.split_at(words.size());
        let due = words.write(record.len());
        let wrong = word.iter().zip(&due).filter(|(found, due)| found != due).count();
        let (known, reads) = (self.habits.lengths.contains(record.len()), words.read(word).is_some());
        let zeroed = run_of(0, record) > words.size();
        let is_text = self.encoding != Encoding::Binary;
        // A word that is still well-formed may be right, and its record may have lost bytes instead.
        let fits = if reads {
            (known || self.block_is_whole) && wrong <= 2
        } else {
            (known && is_text) || wrong <= 2
        };
        if !fits || zeroed || !self.may_be_record(record) || (is_text && !self.encoding.is_text(data)) {
            return None;
        }
        // Damage that spared the last byte of the word did not run on into the record.
        let contained = wrong == 1 || word.last() == due.last();
        Some(Integrity::whole_if(contained && !(reads && self.joined)))
    }

    fn rebuild(
        &mut self,
        stretch: &Stretch<'_>,
        range: Range<usize>,
        integrity: Integrity,
        out: &mut Emitter<impl Receiver>,
    ) {
        let (kind, span) =
            (Loss::ControlWord.kind(), stretch.span(range.start..range.start + self.habits.words.size()));
        let message = "a control word is broken; its record is taken to end where the next one starts";
        out.finding(match integrity {
            Integrity::Whole => kind.rated(Severity::Repaired, span, message),
            _ => kind.at(span, format!("{message}, and is suspect")),
        });
        let word = Word { length: range.len(), segment: Segment::Whole };
        self.emit(stretch, range.start, word, integrity, out);
    }
}
