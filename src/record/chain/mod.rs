//! Records that carry their lengths: IBM's V formats, and ANSI's D and S.
//!
//! A record is believed when what follows it is in place. `repair` takes over where it is not.

mod census;
mod repair;
mod segments;
mod words;

pub use census::Census;
use segments::SegmentAssembler;
use words::{BLOCK_WORD, Lengths, Word, block_length};
pub use words::{Words, digits};

use super::emitter::{Emitter, Loss};
use super::stretch::{End, Stretch, is_file_filler, run_of};
use super::{Integrity, Receiver, Record};
use crate::charset::Encoding;
use crate::model::{Finding, FindingKind, Severity};

/// Blocks are filled out to a multiple of a disk sector, where they are filled with zeros at all.
const SECTOR: usize = 512;
/// A drive takes a shorter block for noise, so a writer fills it out.
const SHORTEST_BLOCK: usize = 18;

/// How many records of unusual lengths must follow one another to confirm the one before them.
const LONGEST_LOOK: usize = 8;
/// No decision looks further than this: six of IBM's longest records, and more of ANSI's.
const LOOKAHEAD: usize = 6 << 16;

/// How one file uses its control words.
#[derive(Clone, Debug)]
pub struct WordHabits {
    words: Words,
    block_words: bool,
    /// Records end in a line feed, which confirms their length.
    terminated: bool,
    lengths: Lengths,
    /// The longest usual record at the start of the file; 0 if no length is usual.
    longest: usize,
}

pub(super) struct Chain {
    habits: WordHabits,
    encoding: Encoding,
    /// The file's blocks come joined, so their descriptor words and padding lie among the records.
    joined: bool,
    block_size: Option<usize>,
    assembler: SegmentAssembler,
    /// What is left of the block whose descriptor word was last read among joined bytes.
    block_left: usize,
    /// The block at hand has the length that its descriptor word gives, so it lost no bytes.
    block_is_whole: bool,
    state: ChainState,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ChainState {
    InStep,
    /// The next byte is not known to start a record.
    Searching,
    /// Among lines that have no control words, as when two kinds of disk copy were joined.
    BareLines,
}

impl Chain {
    pub fn new(habits: WordHabits, encoding: Encoding, joined: bool, block_size: Option<usize>) -> Self {
        let (assembler, state) = (SegmentAssembler::default(), ChainState::InStep);
        Self { habits, encoding, joined, block_size, assembler, block_left: 0, block_is_whole: false, state }
    }

    pub fn interrupt(&mut self, end: End, out: &mut Emitter<impl Receiver>) {
        self.assembler.interrupt(end, out);
        (self.block_left, self.state) = (0, ChainState::Searching);
    }

    pub fn cut(&mut self, stretch: &Stretch<'_>, out: &mut Emitter<impl Receiver>) -> usize {
        if self.is_joined(stretch) {
            return self.walk(stretch, out);
        }
        self.state = ChainState::InStep;
        let records = if self.habits.block_words { self.open_block(stretch, out) } else { *stretch };
        self.walk(&records, out);
        stretch.data.len()
    }

    /// Cuts a good block if its control words account for all of it, and otherwise gives nothing.
    pub fn cut_leniently(&mut self, block: Option<&Stretch<'_>>, out: &mut Emitter<impl Receiver>) -> bool {
        match block {
            Some(block) if self.accounts_for(block) => {
                let mut at = self.first_word();
                while let Some(word) = self.word_at(block.data, at) {
                    self.habits.lengths.insert(word.length);
                    at = self.emit(block, at, word, Integrity::Whole, out);
                }
            }
            Some(block) if self.can_repair(block) => _ = self.cut(block, out),
            _ => {
                self.assembler.interrupt(End::Block, out);
                return false;
            }
        }
        true
    }

    fn first_word(&self) -> usize {
        if self.habits.block_words { BLOCK_WORD } else { 0 }
    }

    /// Whether the other words of a block prove which are wrong, so that every record comes out whole.
    fn can_repair(&self, block: &Stretch<'_>) -> bool {
        struct DryRun {
            bytes: usize,
            is_sound: bool,
        }

        impl Receiver for DryRun {
            fn record(&mut self, record: Record<'_>) {
                self.bytes += record.data.len();
                self.is_sound &= record.integrity == Integrity::Whole;
            }

            fn finding(&mut self, finding: Finding) {
                self.is_sound &= finding.severity == Severity::Repaired;
            }
        }

        let mut out = Emitter::new(DryRun { bytes: 0, is_sound: true }, false);
        Self::new(self.habits.clone(), self.encoding, false, self.block_size).cut(block, &mut out);
        let (run, records) = (out.receiver, out.records as usize);
        let words = self.first_word() + records * self.habits.words.size();
        run.is_sound && records > 1 && words + run.bytes == block.data.len()
    }

    fn accounts_for(&self, block: &Stretch<'_>) -> bool {
        let start = self.first_word();
        let end = self.reach(block.data, start);
        let Some(rest) = block.data.get(end..).filter(|_| end > start) else { return false };
        match self.habits.block_words {
            true => block_length(block.data) == Some(end) && run_of(0, rest) == rest.len(),
            false => rest.is_empty() || self.padding(block, end) == Some(rest.len()),
        }
    }

    fn is_joined(&self, stretch: &Stretch<'_>) -> bool {
        self.joined || stretch.end == End::Fragment
    }

    /// The records of an IBM block: without its descriptor word, and without filler after them.
    fn open_block<'a>(&mut self, block: &Stretch<'a>, out: &mut Emitter<impl Receiver>) -> Stretch<'a> {
        let length = block.data.len();
        let records = |end: usize| block.part(BLOCK_WORD.min(length)..end, block.end);
        let stated = block_length(block.data);
        self.block_is_whole = stated == Some(length);
        if self.block_is_whole || block.end == End::Gap {
            return records(length);
        }
        let reach = self.reach(block.data, BLOCK_WORD);
        let word = block.span(0..BLOCK_WORD.min(length));
        match stated {
            Some(stated) if stated < length && reach == stated => {
                let filler = &block.data[stated + 1..];
                if filler.len() > 2 && run_of(filler[0], filler) < filler.len() {
                    let message = "bytes beyond the length in the block descriptor word are left out";
                    out.finding(FindingKind::SurplusBytes.at(block.span(stated..length), message));
                }
                return records(stated);
            }
            _ if length <= BLOCK_WORD => out.lose(Loss::ControlWord, block, 0..length),
            // The block is short by the length of a record, so either its word is wrong or a record is gone.
            Some(stated)
                if reach == length && stated > length && self.habits.lengths.contains(stated - length) =>
            {
                let message =
                    format!("a block of {length} bytes says it has {stated}: a record may be missing");
                out.finding(Loss::ControlWord.kind().at(word, message));
            }
            _ if reach == length => {
                let message = "a block descriptor word is wrong; the block's own length is used";
                out.finding(Loss::ControlWord.kind().rated(Severity::Repaired, word, message));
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
    #[inline(always)]
    fn word_at(&self, data: &[u8], at: usize) -> Option<Word> {
        let rest = data.get(at..)?;
        self.habits.words.read(rest).filter(|word| word.length <= rest.len())
    }

    fn walk(&mut self, stretch: &Stretch<'_>, out: &mut Emitter<impl Receiver>) -> usize {
        let horizon = stretch.horizon(LOOKAHEAD);
        let block_words = self.habits.block_words && self.is_joined(stretch);
        let mut at = 0;
        while at < horizon {
            if self.state != ChainState::InStep {
                at = self.resume(stretch, at, horizon, out);
            } else if block_words && self.enters_block(stretch, at) {
                at += BLOCK_WORD;
            } else if let Some(word) = self.word_at(stretch.data, at)
                && self.is_confirmed(stretch, at, word)
            {
                self.habits.lengths.insert(word.length);
                let lacks_line_end = self.habits.terminated && stretch.data[at + word.length - 1] != b'\n';
                at = self.emit(stretch, at, word, Integrity::whole_if(!lacks_line_end), out);
            } else if let Some(length) = self.padding(stretch, at) {
                at += length;
            } else {
                at = self.repair(stretch, at, horizon, out);
            }
        }
        at
    }

    /// Takes note of the block descriptor word at `at`, if there is one. It looks like the word of a
    /// record that starts with another, so one that just fills the open block is taken for that.
    fn enters_block(&mut self, stretch: &Stretch<'_>, at: usize) -> bool {
        let rest = &stretch.data[at..];
        let (left, is_text) = (self.block_left, self.encoding != Encoding::Binary);
        let may_start = |&length: &usize| left == 0 || (is_text && length != left);
        let Some(length) = self.habits.words.opens_block(rest).filter(may_start) else { return false };
        let borne_out = rest.get(..length).is_none_or(|block| self.reach(block, BLOCK_WORD) == length);
        self.block_left = if borne_out { length - BLOCK_WORD } else { 0 };
        true
    }

    /// Emits the record whose word is at `at`, and returns where it ends.
    #[inline(always)]
    fn emit(
        &mut self,
        stretch: &Stretch<'_>,
        at: usize,
        word: Word,
        integrity: Integrity,
        out: &mut Emitter<impl Receiver>,
    ) -> usize {
        let end = at + word.length;
        self.assembler.push(word.segment, stretch, at + self.habits.words.size()..end, integrity, out);
        self.block_left = self.block_left.saturating_sub(word.length);
        end
    }

    /// Whether the record at `at` ends where its word says.
    #[inline(always)]
    fn is_confirmed(&self, stretch: &Stretch<'_>, at: usize, word: Word) -> bool {
        let WordHabits { words, terminated, ref lengths, .. } = self.habits;
        let end = at + word.length;
        if !lengths.contains(word.length) && self.holds_records(&stretch.data[at..end]) {
            return false;
        }
        if terminated {
            let record = &stretch.data[at..end];
            return record.ends_with(b"\n") || (!record.contains(&b'\n') && self.leads_on(stretch, at, end));
        }
        // The next word confirms this one only if its length is likely. In a file of numbers any four digits
        // are a word, and a descriptor word that is read one byte late gives 256 times the length.
        let is_likely = |next: Word| {
            lengths.contains(next.length) || (words.is_ibm() && !next.length.is_multiple_of(256))
        };
        words.read(&stretch.data[end..]).is_some_and(is_likely) || self.leads_on(stretch, at, end)
    }

    /// Whether `record` is in truth several records of usual lengths, under a word with too great a length.
    #[cold]
    fn holds_records(&self, record: &[u8]) -> bool {
        let WordHabits { terminated, longest, ref lengths, .. } = self.habits;
        let leads_to_end = |at: usize| self.reach(record, at) == record.len();
        if terminated {
            let line_end = memchr::memchr(b'\n', record).filter(|&at| at + 1 < record.len());
            return line_end.is_some_and(|at| leads_to_end(at + 1));
        }
        // Binary records may well hold the control words of another file.
        if record.len() <= longest || self.encoding == Encoding::Binary {
            return false;
        }
        let past_usual = |at: usize| {
            Some(at + self.word_at(record, at).filter(|word| lengths.contains(word.length))?.length)
        };
        let mut usual = (1..record.len()).filter(|&at| past_usual(at).is_some());
        usual.clone().any(|at| (0..4).try_fold(at, |at, _| past_usual(at)).is_some())
            || usual.find(|&at| lengths.contains(at)).is_some_and(leads_to_end)
    }

    /// Whether the record in `start..end` leads to the end of its block or file, or into a chain.
    fn leads_on(&self, stretch: &Stretch<'_>, start: usize, end: usize) -> bool {
        let WordHabits { words, longest, ref lengths, .. } = self.habits;
        let block_words = self.habits.block_words && self.is_joined(stretch);
        // In a fragment, what is left of the container's framing follows the last record of a block.
        let ends_block = stretch.end == End::Fragment && self.block_left == end - start;
        if ends_block
            && self.encoding != Encoding::Binary
            && self.encoding.is_text(&stretch.data[start + words.size()..end])
        {
            return true;
        }
        let (mut at, mut evidence) = (end, 0);
        while evidence < LONGEST_LOOK {
            let rest = &stretch.data[at..];
            let is_cut = matches!(stretch.end, End::Gap | End::File);
            if rest.is_empty()
                || (is_cut && rest.len() < words.size())
                || (block_words && words.opens_block(rest).is_some())
            {
                return true;
            }
            let Some(word) = words.read(rest) else {
                // Zeros that start inside a record are damage, and not padding.
                return (rest[0] != 0 || stretch.data[at - 1] != 0) && self.padding(stretch, at).is_some();
            };
            match rest.get(..word.length) {
                Some(_) if lengths.contains(word.length) || words.is_ibm() => evidence += LONGEST_LOOK / 2,
                Some(record) if !self.holds_records(record) => evidence += 1,
                Some(_) => return false,
                None => return is_cut && (at > end || longest == 0 || word.length <= 2 * longest),
            }
            at += word.length;
        }
        true
    }

    /// The length of the padding that starts at `at`.
    fn padding(&self, stretch: &Stretch<'_>, at: usize) -> Option<usize> {
        let (words, rest) = (self.habits.words, &stretch.data[at..]);
        let (&filler, joined) = (rest.first()?, self.is_joined(stretch));
        if stretch.end == End::File && is_file_filler(rest) && rest.len() < words.size() && rest != [0] {
            return Some(rest.len());
        }
        if !matches!(filler, b'^' | 0 | b' ') {
            return None;
        }
        let run = run_of(filler, rest);
        let is_padding = match filler {
            b'^' => !words.is_ibm() && (run >= words.size() || run == rest.len() || joined),
            _ if joined => {
                let fills_sector = stretch.span(at..at + run).end().is_multiple_of(SECTOR as u64);
                let ends_file = stretch.end == End::File && run == rest.len();
                filler == 0 && fills_sector && (ends_file || self.chain_holds(stretch, at + run))
            }
            // A block descriptor word has told where the records end.
            _ if self.habits.block_words || run < rest.len() => false,
            _ => {
                let length = stretch.data.len();
                let filled_out = length.is_multiple_of(SECTOR) || Some(length) == self.block_size;
                run < words.size() || length <= SHORTEST_BLOCK || filled_out
            }
        };
        is_padding.then_some(run)
    }
}

fn is_one_line(record: &[u8]) -> bool {
    record.ends_with(b"\n") && memchr::memchr(b'\n', record) == Some(record.len() - 1)
}
