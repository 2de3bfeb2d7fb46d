//! The bytes of a head's sound blocks, and what can be measured in them.

use bytes::Bytes;

use super::head::SAMPLE_BYTES;
use crate::charset::{Encoding, UTF8_MARK};
use crate::record::{CARD, CardTest, Cards, Census, WIDTHS, Words, digits, is_padding, period};
use crate::tape::Block;

/// Enough text to show its layout.
const TEXT_SAMPLE: usize = 32 << 10;
/// No printer or terminal of the time had longer lines.
const LONGEST_USUAL_LINE: usize = 512;

#[derive(Debug)]
pub(super) struct Excerpt {
    pub framed: bool,
    /// Its blocks, without their prefixes. Of a file that has none, all its bytes as one.
    pub blocks: Vec<Bytes>,
    /// The blocks joined.
    pub sample: Bytes,
}

impl Excerpt {
    pub fn new(blocks: &[Block], framed: bool, prefix: usize) -> Self {
        let prefix = if framed { prefix } else { 0 };
        let usable = blocks.iter().filter(|block| block.data.len() > prefix);
        let pieces: Vec<Bytes> = usable.map(|block| block.data.slice(prefix..)).collect();
        let sample = match &pieces[..] {
            [first, rest @ ..] if rest.is_empty() || first.len() >= SAMPLE_BYTES => {
                first.slice(..first.len().min(SAMPLE_BYTES))
            }
            _ => {
                let mut joined = Vec::new();
                for piece in &pieces {
                    joined.extend_from_slice(&piece[..piece.len().min(SAMPLE_BYTES - joined.len())]);
                }
                joined.into()
            }
        };
        let blocks = if framed || sample.is_empty() { pieces } else { vec![sample.clone()] };
        Self { framed, blocks: if sample.is_empty() { Vec::new() } else { blocks }, sample }
    }

    pub fn byte_order_mark(&self, encoding: Encoding) -> usize {
        let mark = match encoding {
            Encoding::Ascii | Encoding::Utf8 => UTF8_MARK,
            Encoding::Utf16Le => b"\xFF\xFE",
            Encoding::Utf16Be => b"\xFE\xFF",
            _ => b"",
        };
        if self.sample.starts_with(mark) { mark.len() } else { 0 }
    }

    /// Follows `words` through the blocks.
    pub fn census(&self, words: Words) -> Census {
        let mut blocks: Vec<&[u8]> = self.blocks.iter().map(|block| &block[..]).collect();
        if let ([all], false) = (&mut blocks[..], self.framed) {
            *all = &all[self.byte_order_mark(Encoding::Utf8)..];
        }
        Census::take(words, &blocks, if self.framed { 4 << 10 } else { 32 << 10 })
    }

    /// Whether each block starts with its own length in digits, as IBM writes ANSI volumes.
    pub fn has_length_prefixes(&self) -> bool {
        self.framed && self.blocks.iter().all(|block| digits(block) == Some(block.len()))
    }

    /// The start of the text, in column form.
    pub fn columns(&self, encoding: Encoding) -> Vec<u8> {
        let text = &self.sample[self.byte_order_mark(encoding)..self.sample.len().min(TEXT_SAMPLE)];
        // The sample may end inside a character.
        let whole = match str::from_utf8(text) {
            Err(error) if encoding == Encoding::Utf8 && error.error_len().is_none() => error.valid_up_to(),
            _ => text.len(),
        };
        encoding.columns(&text[..whole], &mut Vec::new()).to_vec()
    }

    /// The byte that ends lines, if most of the text is in lines.
    pub fn line_end(&self, encoding: Encoding) -> Option<u8> {
        let (text, candidates): (&[u8], &[u8]) = match encoding {
            Encoding::Bcd | Encoding::Bcd7090 | Encoding::Binary => return None,
            _ if encoding.is_ebcdic() => (&self.sample, &[0x25, 0x15, b'\r']),
            _ => (&self.sample, b"\n\r"),
        };
        let text = &text[..text.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
        let longest = LONGEST_USUAL_LINE * if encoding.is_utf16() { 2 } else { 1 };
        candidates.iter().copied().find(|&line_end| {
            let (mut start, mut lines, mut in_lines) = (0, 0, 0);
            for end in memchr::memchr_iter(line_end, text) {
                if end - start <= longest && end - start > 1 {
                    (lines, in_lines) = (lines + 1, in_lines + end + 1 - start);
                }
                start = end + 1;
            }
            // A few cards with a line end after the last are not one line.
            in_lines * 2 > text.len() && (lines > 1 || in_lines < 2 * CARD)
        })
    }

    /// Whether stretches of zeros part the text again and again, as they do in a tar file.
    pub fn is_archive(&self) -> bool {
        let stretches = |block: &Bytes| {
            let start = &block[..block.len().min(TEXT_SAMPLE)];
            let ends =
                memchr::memchr_iter(0, start).filter(|&at| start.get(at + 1).is_some_and(|&next| next != 0));
            ends.filter(|&at| start[..at].ends_with(&[0; 8])).count()
        };
        self.blocks.iter().map(stretches).sum::<usize>() >= 4
    }

    /// The commonest size of a block; the larger, of two as common.
    pub fn usual_size(&self) -> Option<usize> {
        let mut sizes: Vec<usize> = self.blocks.iter().map(Bytes::len).collect();
        sizes.sort_unstable();
        sizes.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| same[0])
    }

    /// Whether there are several blocks, and all but the last have one size.
    pub fn is_uniform(&self) -> bool {
        matches!(&self.blocks[..], [first, others @ .., last]
            if others.iter().all(|block| block.len() == first.len()) && last.len() <= first.len())
    }

    /// Whether each block is one record of up to `width`, and many are shorter: cards with their
    /// blanks trimmed, or true cards as the header of wider records.
    pub fn has_short_records(&self, width: usize) -> bool {
        let sizes = || self.blocks.iter().map(Bytes::len);
        let short = sizes().filter(|&size| size < width).count();
        self.framed
            && sizes().all(|size| size <= width)
            && (short * 10 > self.blocks.len() || (width > CARD && sizes().any(|size| size == CARD)))
    }

    /// Whether at least `percent` of the blocks are whole records of `length`, and padding.
    pub fn divides_into(&self, length: usize, percent: usize, encoding: Encoding) -> bool {
        let divides = |block: &&Bytes| {
            block.len() >= length && is_padding(&block[block.len() - block.len() % length..], encoding)
        };
        self.blocks.iter().filter(divides).count() * 100 >= self.blocks.len() * percent
    }

    /// Whether the last blocks are all of one size, and hold more than a record of `length` but not a
    /// whole number of them: data, under a header of narrower cards. Damage seldom gives a size twice.
    fn ends_in_wider_records(&self, length: usize, encoding: Encoding) -> bool {
        matches!(&self.blocks[..], [.., before, last]
            if before.len() == last.len() && last.len() > length
                && !is_padding(&last[last.len() - last.len() % length..], encoding))
    }

    /// The length of the records in text that has no line ends.
    pub fn record_length(&self, encoding: Encoding, columns: &[u8]) -> Option<usize> {
        if !self.framed {
            let cards = columns.len() >= TEXT_SAMPLE / 4 || columns.trim_ascii_end().len() > CARD;
            let whole = columns.len().is_multiple_of(CARD) || self.sample.len().is_multiple_of(CARD);
            return period(columns, WIDTHS).or((cards && whole).then_some(CARD));
        }
        let size = self.usual_size()?;
        let fits = |&length: &usize| self.divides_into(length, 66, encoding);
        if size < 2 * CARD {
            return Some(size)
                .filter(|_| self.blocks.len() > 1 || size == CARD)
                .filter(fits)
                .filter(|_| !self.ends_in_wider_records(size, encoding));
        }
        let first = &columns[..columns.len().min(self.blocks[0].len().max(size))];
        // Most such files are cards of 80, and to try only the divisors of the block size is much quicker.
        if fits(&CARD) && period(first, WIDTHS.filter(|&length| size.is_multiple_of(length))) == Some(CARD) {
            return Some(CARD);
        }
        let shown = period(first, WIDTHS);
        shown
            .filter(fits)
            .or(Some(CARD).filter(fits))
            .or(shown.filter(|_| self.is_uniform() || self.blocks.len() <= 2))
    }

    /// Whether one of `cards`, in any step, is at any of a few places spread over the sample.
    pub fn has_a_card(&self, cards: Cards, encoding: Encoding) -> bool {
        const PLACES: usize = 8;
        let (length, mut buffer) = (self.sample.len(), Vec::new());
        let reach = cards.width * if encoding.is_utf16() { 4 } else { 2 };
        (0..PLACES).map(|place| (length * place / PLACES) & !1).any(|at| {
            let columns = encoding.columns(&self.sample[at..length.min(at + reach + 8)], &mut buffer);
            columns.windows(cards.width).any(cards.is_card)
        })
    }

    /// Whether records of `length` run on from block to block, and do not start afresh in each.
    pub fn straddles(&self, length: usize, test: &CardTest, encoding: Encoding) -> bool {
        let (mut before, mut running_on, mut afresh, mut buffer) = (0, 0, 0, Vec::new());
        for block in self.blocks.iter().take(8) {
            let columns = encoding.bytewise_columns(&block[..block.len().min(8 * length)], &mut buffer);
            let passing = |from: usize| {
                columns
                    .get(from..)
                    .unwrap_or_default()
                    .chunks_exact(length)
                    .filter(|card| test.passes(card))
                    .count()
            };
            if before % length != 0 {
                running_on += passing(length - before % length);
                afresh += passing(0);
            }
            before += block.len();
        }
        running_on > afresh
    }
}
