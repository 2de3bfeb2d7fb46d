//! Records that carry their lengths: IBM's V formats, and ANSI's D and S.
//!
//! A record is believed when what follows it is in place. `repair` takes over where it is not.

mod census;
mod repair;
mod segments;
mod words;

pub use census::Census;
use segments::Assembler;
use words::{BLOCK_WORD, Lengths, Word, block_length};
pub use words::{Words, digits};

use super::emitter::{Emitter, Loss};
use super::window::{End, Window, is_file_filler, run_of};
use super::{Integrity, Receiver};
use crate::charset::Encoding;
use crate::finding::Finding;

/// Blocks are filled out to a multiple of a disk sector, where they are filled with zeros at all.
const SECTOR: usize = 512;
/// A drive takes a shorter block for noise, so a writer fills it out.
const SHORTEST_BLOCK: usize = 18;

/// The habits of one file's control words.
#[derive(Clone, Debug)]
pub struct Dialect {
    words: Words,
    block_words: bool,
    /// Records end in a line feed, which confirms their length.
    terminated: bool,
    lengths: Lengths,
}

pub(super) struct Chain {
    dialect: Dialect,
    encoding: Encoding,
    /// The file's blocks come joined, so their descriptor words and padding lie among the records.
    joined: bool,
    block_size: Option<usize>,
    assembler: Assembler,
    /// What is left of the block whose descriptor word was last read among joined bytes.
    block_left: usize,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    InStep,
    /// The next byte is not known to start a record.
    Searching,
    /// Among lines that have no control words, as when two kinds of disk copy were joined.
    BareLines,
}

impl Chain {
    pub fn new(dialect: Dialect, encoding: Encoding, joined: bool, block_size: Option<usize>) -> Self {
        let assembler = Assembler::default();
        Self { dialect, encoding, joined, block_size, assembler, block_left: 0, state: State::InStep }
    }

    pub fn interrupt(&mut self, end: End, out: &mut Emitter<'_, impl Receiver>) {
        self.assembler.interrupt(end, out);
        (self.block_left, self.state) = (0, State::Searching);
    }

    pub fn cut(&mut self, window: &Window<'_>, out: &mut Emitter<'_, impl Receiver>) -> usize {
        if self.is_joined(window) {
            return self.walk(window, out);
        }
        self.state = State::InStep;
        let records = if self.dialect.block_words { self.open_block(window, out) } else { *window };
        self.walk(&records, out);
        window.data.len()
    }

    fn is_joined(&self, window: &Window<'_>) -> bool {
        self.joined || window.end == End::Fragment
    }

    /// The records of an IBM block: without its descriptor word, and without filler after them.
    fn open_block<'a>(&self, block: &Window<'a>, out: &mut Emitter<'_, impl Receiver>) -> Window<'a> {
        let length = block.data.len();
        let records = |end: usize| block.part(BLOCK_WORD.min(length)..end, block.end);
        let stated = block_length(block.data);
        if stated == Some(length) || block.end == End::Gap {
            return records(length);
        }
        let reach = self.reach(block.data, BLOCK_WORD);
        let word = block.span(0..BLOCK_WORD.min(length));
        match stated {
            Some(stated) if stated < length && reach == stated => {
                let filler = &block.data[stated + 1..];
                if filler.len() > 2 && run_of(filler[0], filler) < filler.len() {
                    let message = "bytes beyond the length in the block descriptor word are left out";
                    out.finding(Finding::note("surplus-bytes", block.span(stated..length), message));
                }
                return records(stated);
            }
            _ if length <= BLOCK_WORD => out.lose(Loss::ControlWord, block, 0..length),
            // One wrong word is likelier than whole records gone, but the block cannot show which.
            Some(stated)
                if reach == length && stated > length && self.dialect.lengths.contains(stated - length) =>
            {
                let message =
                    format!("a block of {length} bytes says it has {stated}: a record may be missing");
                out.finding(Finding::lost(Loss::ControlWord.kind(), word, message));
            }
            _ if reach == length => {
                let message = "a block descriptor word is wrong; the block's own length is used";
                out.finding(Finding::repaired(Loss::ControlWord.kind(), word, message));
            }
            _ => {}
        }
        records(length)
    }

    /// Where the chain that starts at `at` ends.
    fn reach(&self, data: &[u8], mut at: usize) -> usize {
        while let Some(word) = self.word_at(data, at) {
            at += word.length;
        }
        at
    }

    /// The control word at `at`, if all of its record is there.
    #[inline]
    fn word_at(&self, data: &[u8], at: usize) -> Option<Word> {
        let rest = data.get(at..)?;
        self.dialect.words.read(rest).filter(|word| word.length <= rest.len())
    }

    fn walk(&mut self, window: &Window<'_>, out: &mut Emitter<'_, impl Receiver>) -> usize {
        let horizon = window.horizon(repair::LINKS_WEIGHED * (self.dialect.words.longest() + BLOCK_WORD));
        let block_words = self.dialect.block_words && self.is_joined(window);
        let mut at = 0;
        while at < horizon {
            if self.state != State::InStep {
                at = self.resume(window, at, horizon, out);
            } else if block_words
                && self.block_left == 0
                && let Some(length) = self.dialect.words.opens_block(&window.data[at..])
            {
                self.block_left = length - BLOCK_WORD;
                at += BLOCK_WORD;
            } else if let Some(word) = self.word_at(window.data, at)
                && self.is_confirmed(window, at, word)
            {
                self.dialect.lengths.insert(word.length);
                at = self.emit(window, at, word, Integrity::Whole, out);
            } else if let Some(length) = self.padding(window, at) {
                at += length;
            } else {
                at = self.repair(window, at, horizon, out);
            }
        }
        at
    }

    /// Emits the record whose word is at `at`, and returns where it ends.
    #[inline]
    fn emit(
        &mut self,
        window: &Window<'_>,
        at: usize,
        word: Word,
        integrity: Integrity,
        out: &mut Emitter<'_, impl Receiver>,
    ) -> usize {
        let end = at + word.length;
        self.assembler.push(word.segment, window, at + self.dialect.words.size()..end, integrity, out);
        self.block_left = self.block_left.saturating_sub(word.length);
        end
    }

    /// Whether the record at `at` ends where its word says.
    #[inline]
    fn is_confirmed(&self, window: &Window<'_>, at: usize, word: Word) -> bool {
        let Dialect { words, terminated, ref lengths, .. } = self.dialect;
        let end = at + word.length;
        if terminated && window.data[end - 1] == b'\n' {
            return lengths.contains(word.length) || !self.holds_a_record(&window.data[at..end]);
        }
        // Four digits prove little in a file of numbers.
        let next = words.read(&window.data[end..]);
        next.is_some_and(|next| !terminated && (words.is_ibm() || lengths.contains(next.length)))
            || self.is_otherwise_confirmed(window, at, end)
    }

    /// Whether a line within `record` starts with a control word, as when a length grew.
    fn holds_a_record(&self, record: &[u8]) -> bool {
        memchr::memchr(b'\n', record).is_some_and(|line_end| {
            line_end + 1 < record.len() && self.reach(record, line_end + 1) == record.len()
        })
    }

    fn is_otherwise_confirmed(&self, window: &Window<'_>, start: usize, end: usize) -> bool {
        let (words, rest) = (self.dialect.words, &window.data[end..]);
        match window.end {
            End::Block if rest.is_empty() => return true,
            End::Gap | End::File if rest.len() < words.size() => return true,
            _ => {}
        }
        let ends_block = self.dialect.block_words && self.is_joined(window) && {
            let record = &window.data[start + words.size()..end];
            words.opens_block(rest).is_some()
                || (self.block_left == end - start && self.is_clean_text(record))
        };
        // Zeros that start inside a record are damage, and not padding.
        ends_block
            || (window.data[end - 1] != 0 || rest.starts_with(b"^")) && self.padding(window, end).is_some()
            || self.chain_holds(window, end)
    }

    fn is_clean_text(&self, record: &[u8]) -> bool {
        // The first byte may be a machine code for the printer.
        self.encoding != Encoding::Binary && self.encoding.is_text(record.get(1..).unwrap_or_default())
    }

    /// The length of the padding that starts at `at`.
    fn padding(&self, window: &Window<'_>, at: usize) -> Option<usize> {
        let (words, rest) = (self.dialect.words, &window.data[at..]);
        let (&filler, joined) = (rest.first()?, self.is_joined(window));
        if window.end == End::File && is_file_filler(rest) && rest.len() < words.size() && rest != [0] {
            return Some(rest.len());
        }
        if !matches!(filler, b'^' | 0 | b' ') {
            return None;
        }
        let run = run_of(filler, rest);
        let is_padding = match filler {
            b'^' => !words.is_ibm() && (run >= words.size() || run == rest.len() || joined),
            _ if joined => {
                let fills_sector = window.span(at..at + run).end().is_multiple_of(SECTOR as u64);
                filler == 0 && run >= words.size() && fills_sector && window.end != End::Open
                    || filler == 0 && fills_sector && self.chain_holds(window, at + run) && run > 1
            }
            // A block descriptor word has told where the records end.
            _ if self.dialect.block_words || run < rest.len() => false,
            _ => {
                let length = window.data.len();
                let filled_out = length.is_multiple_of(SECTOR) || Some(length) == self.block_size;
                run < words.size() || length <= SHORTEST_BLOCK || filled_out
            }
        };
        is_padding.then_some(run)
    }
}
