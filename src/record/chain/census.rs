//! Measures how well one kind of control word accounts for the start of a file.

use super::words::{BLOCK_WORD, Lengths, Segment, Word, Words, block_length};
use super::{SECTOR, WordHabits, is_one_line};
use crate::record::stretch::{is_file_filler, run_of};
use crate::record::{CARD, RecordFormat};

/// A chain of this many words is no accident.
const CONVINCING: usize = 4;
/// What one link of a chain counts. A link of mere digits counts 1, as a table of numbers has those by
/// chance.
const STRONG_LINK: usize = 3;
const LARGEST_PAYLOAD: usize = 64 << 10;

/// What following the chains of a file's first blocks showed.
#[derive(Default)]
pub struct Census {
    words: Words,
    block_words: bool,
    bytes: usize,
    /// The bytes in chains, and those in chains that start where their block does.
    chained: usize,
    anchored: usize,
    /// Places where a chain gave way to more text.
    pub breaks: usize,
    pub padded: bool,
    records: usize,
    terminated: usize,
    segments: usize,
    /// Block descriptor words, and those that their block bore out.
    blocks: usize,
    sound_blocks: usize,
    /// Those whose records end exactly where they do.
    exact_blocks: usize,
    /// The lengths met, and those met again: a false word seldom gives the same one twice.
    lengths: Lengths,
    repeated: Lengths,
    /// The longest of those met again.
    longest: usize,
    /// The first records without their words, for telling the character code.
    pub payload: Vec<u8>,
}

enum Link {
    Record(Word),
    Block(usize),
}

impl Census {
    /// Follows `words` through `blocks`, giving up after `patience` places at which no chain starts.
    pub fn take(words: Words, blocks: &[&[u8]], patience: usize) -> Self {
        let census = Self::take_as(words, words.is_ibm(), blocks, patience);
        let mistaken = census.blocks > 0 && census.sound_blocks * 2 < census.blocks;
        if mistaken { Self::take_as(words, false, blocks, patience) } else { census }
    }

    fn take_as(words: Words, block_words: bool, blocks: &[&[u8]], mut patience: usize) -> Self {
        let bytes = blocks.iter().map(|block| block.len()).sum();
        let mut census = Self { words, block_words, bytes, ..Self::default() };
        for block in blocks {
            let mut at = 0;
            while at < block.len() {
                if census.may_link(&block[at..]) && census.starts_chain(block, at) {
                    let end = census.follow(block, at);
                    census.chained += end - at;
                    census.anchored += if at == 0 { end } else { 0 };
                    at = end.max(at + 1);
                } else if patience == 0 {
                    break;
                } else {
                    (at, patience) = (at + 1, patience - 1);
                }
            }
        }
        census
    }

    /// Rules out nearly every place in a file that has no such words, at a tenth of the cost of
    /// [`Self::link`].
    #[inline(always)]
    fn may_link(&self, bytes: &[u8]) -> bool {
        match (self.words.is_ibm(), bytes) {
            (true, [first, _, _, fourth, ..]) => *fourth == 0 || *first == 0x80,
            _ => self.words.read(bytes).is_some(),
        }
    }

    fn link(&self, block: &[u8], at: usize, in_block: bool) -> Option<Link> {
        let bytes = &block[at..];
        if self.block_words && !in_block {
            let whole = || block_length(bytes).filter(|&length| length == block.len() && at == 0);
            if let Some(length) = self.words.opens_block(bytes).or_else(whole) {
                return Some(Link::Block(length));
            }
        }
        self.words.read(bytes).map(Link::Record)
    }

    /// The length of the padding at `at`.
    fn padding(&self, block: &[u8], at: usize) -> Option<usize> {
        let filler = *block.get(at).filter(|&&byte| byte == 0 || (byte == b'^' && !self.words.is_ibm()))?;
        let run = run_of(filler, &block[at..]);
        (filler == b'^' || (at + run).is_multiple_of(SECTOR)).then_some(run)
    }

    fn starts_chain(&self, block: &[u8], start: usize) -> bool {
        let (mut at, mut evidence) = (start, 0);
        while evidence < CONVINCING * STRONG_LINK {
            let rest = &block[at..];
            if start == 0 && at > 0 && (rest.starts_with(b"^") || is_filler(rest)) {
                return true;
            }
            at += match self.link(block, at, false) {
                Some(Link::Block(length)) if start == 0 && length == block.len() => return true,
                Some(Link::Block(_)) => BLOCK_WORD,
                Some(Link::Record(word))
                    if self.is_astray(&rest[..word.length.min(rest.len())]) && start > 0 =>
                {
                    return false;
                }
                Some(Link::Record(word)) if word.length <= rest.len() => word.length,
                Some(Link::Record(_)) => return start == 0 && evidence >= 2 * STRONG_LINK,
                None => return false,
            };
            evidence +=
                if start == 0 || self.words.is_ibm() || block[at - 1] == b'\n' { STRONG_LINK } else { 1 };
        }
        true
    }

    /// Whether `record` lacks the line end that those before it had.
    fn is_astray(&self, record: &[u8]) -> bool {
        self.records >= CONVINCING && self.is_terminated() && !is_one_line(record)
    }

    /// Counts the chain that starts at `at`, and returns where it ends.
    fn follow(&mut self, block: &[u8], mut at: usize) -> usize {
        let mut block_end = 0;
        loop {
            let Some(link) = self.link(block, at, at < block_end) else {
                let Some(length) = self.padding(block, at) else { break };
                (self.padded, at) = (true, at + length);
                continue;
            };
            match link {
                Link::Block(length) => {
                    block_end = at + length;
                    self.blocks += 1;
                    self.sound_blocks += usize::from(block_end >= block.len());
                    at += BLOCK_WORD;
                }

                Link::Record(word) if at + word.length <= block.len() => {
                    let record = &block[at + self.words.size()..at + word.length];
                    if self.is_astray(record) {
                        break;
                    }
                    self.count(word, record);
                    at += word.length;
                    self.sound_blocks += usize::from(at == block_end && at < block.len());
                    self.exact_blocks += usize::from(at == block_end);
                }
                // The sample may end inside a true record. A false word mostly gives a far greater length.
                Link::Record(word) if word.length <= 2 * self.longest || block_end > block.len() => {
                    return block.len();
                }
                Link::Record(_) => break,
            }
        }
        let rest = &block[at..];
        if is_filler(rest) || (self.block_words && block_length(block) == Some(at)) {
            return block.len();
        }
        self.breaks += usize::from(rest.iter().take(16).all(|&byte| byte.is_ascii() && byte != 0));
        at
    }

    fn count(&mut self, word: Word, record: &[u8]) {
        self.records += 1;
        self.terminated += usize::from(is_one_line(record));
        self.segments += usize::from(word.segment != Segment::Whole);
        if self.lengths.contains(word.length) {
            self.repeated.insert(word.length);
            self.longest = self.longest.max(word.length);
        }
        self.lengths.insert(word.length);
        let room = LARGEST_PAYLOAD - self.payload.len();
        self.payload.extend_from_slice(&record[..record.len().min(room)]);
    }

    /// Whether nearly every record ends in a line feed, as Hydrosweep's do.
    pub fn is_terminated(&self) -> bool {
        !self.words.is_ibm()
            && self.records > 0
            && self.segments == 0
            && self.terminated * 10 >= self.records * 9
    }

    pub fn has_segments(&self) -> bool {
        self.segments > 0
    }

    /// Whether there is enough to believe a label that names these words.
    pub fn allows(&self) -> bool {
        self.chained * 8 >= self.bytes
    }

    /// Whether there is enough to believe in these words with no label.
    pub fn shows(&self, is_text: bool) -> bool {
        // Cards that all start with the same number, such as 0080, look like a chain of control words.
        let like_cards =
            !self.words.is_ibm() && self.lengths.count() == 1 && self.longest.is_multiple_of(CARD);
        let unmistakable = self.is_terminated() || (self.words.is_ibm() && is_text);
        let borne_out = self.sound_blocks > 0 || self.records >= CONVINCING || self.lengths.count() > 1;
        if unmistakable {
            self.chained * 2 > self.bytes
        } else {
            self.anchored * 2 > self.bytes && borne_out && !like_cards
        }
    }

    /// Whether more words agree with one another than chance allows. In a table of numbers nearly any
    /// four bytes are a word, so only block descriptor words can prove them there.
    pub fn proves(&self, is_text: bool) -> bool {
        let words_stand_out =
            if self.words.is_ibm() { is_text } else { !self.payload.iter().all(u8::is_ascii_digit) };
        self.exact_blocks * 2 > self.blocks || (words_stand_out && self.records >= CONVINCING)
    }

    /// Whether records stand without block descriptor words where IBM's formats have them.
    pub fn lacks_block_words(&self) -> bool {
        self.words.is_ibm() && self.records > 0 && self.blocks == 0
    }

    /// Whether, in `count` blocks, each record was a block of its own with nothing to confirm it.
    pub fn is_trivial(&self, count: usize) -> bool {
        self.lacks_block_words() && self.records <= count
    }

    pub fn format(&self) -> RecordFormat {
        match (self.words, self.has_segments(), self.records > self.blocks) {
            (Words::Rcw, ..) => RecordFormat::D,
            (Words::Scw, ..) => RecordFormat::S,
            (_, false, false) => RecordFormat::V,
            (_, false, true) => RecordFormat::Vb,
            (_, true, false) => RecordFormat::Vs,
            (_, true, true) => RecordFormat::Vbs,
        }
    }

    /// How to read the file, as records of `words`.
    pub fn habits(&self, words: Words) -> WordHabits {
        let block_words = words.is_ibm() && !self.lacks_block_words();
        let (terminated, lengths) = (self.is_terminated(), self.repeated.clone());
        WordHabits { words, block_words, terminated, lengths, longest: self.longest }
    }
}

fn is_filler(rest: &[u8]) -> bool {
    is_file_filler(rest) || run_of(b' ', rest) == rest.len()
}
