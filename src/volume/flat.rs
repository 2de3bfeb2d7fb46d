//! A reel copied without its framing: the labels are found by their text, and the tape marks are put
//! back around them. A stream without labels passes through as it is.

use std::collections::VecDeque;
use std::io;

use bytes::Bytes;

use super::card::{Card, Part, WIDTH};
use super::sites::Sites;
use super::source::Carded;
use crate::model::Span;
use crate::tape::{Block, Condition, Container, Item, Tape};

/// The most that a padded label takes.
const LARGEST_STRIDE: usize = 8192;
/// A stream with no label in its first bytes is searched only for trailers, which is quicker. A copy
/// that lost its start comes to one of those first.
const HEAD: u64 = 1 << 16;

/// The card at the start of `data`, if all of it is there.
pub fn card_at(data: &[u8], offset: u64) -> Option<Card> {
    Card::read(data.get(..WIDTH)?, offset, Condition::Good)
}

pub struct Flat<'a> {
    tape: Box<dyn Tape + 'a>,
    is_flat: bool,
    /// The bytes read and not yet given, and where they start.
    bytes: Bytes,
    offset: u64,
    /// What stops `bytes` from growing: an item that is not the next piece, or the end as `Some(None)`.
    barrier: Option<Option<Item>>,
    searched: Sites,
    /// The places in `bytes` that are still to be examined.
    sites: VecDeque<u64>,
    /// The HDR1 of the file being read.
    header: Option<Card>,
    /// That file has the labels of another tape among its data.
    holds_labels: bool,
    /// Where the last labels end.
    labels_end: u64,
    queue: VecDeque<Carded>,
}

impl<'a> Flat<'a> {
    pub fn new(tape: Box<dyn Tape + 'a>, is_flat: bool) -> Self {
        Self {
            tape,
            is_flat,
            bytes: Bytes::new(),
            offset: 0,
            barrier: None,
            searched: Sites::of_file_labels(None),
            sites: VecDeque::new(),
            header: None,
            holds_labels: false,
            labels_end: 0,
            queue: VecDeque::new(),
        }
    }

    pub fn container(&self) -> Container {
        if self.is_flat { Container::Flat } else { Container::File }
    }

    pub fn next(&mut self) -> io::Result<Option<Carded>> {
        while self.queue.is_empty() {
            self.fill(if self.offset == 0 { LARGEST_STRIDE + WIDTH } else { 4 })?;
            if self.bytes.is_empty() {
                return Ok(self.pass_barrier());
            }
            if self.offset > 0 || !self.volume_labels()? {
                self.advance()?;
            }
        }
        Ok(self.queue.pop_front())
    }

    fn pass_barrier(&mut self) -> Option<Carded> {
        let item = self.barrier.as_mut()?.take()?;
        self.barrier = None;
        if let Item::Block(block) = &item {
            self.offset = block.span.end();
        }
        Some((item, None))
    }

    fn search(&mut self) {
        self.sites = self.searched.find(&self.bytes, self.offset).into();
    }

    /// Takes the stream for a flat copy whose labels are like this one.
    fn settle(&mut self, label: &Card) {
        if !std::mem::replace(&mut self.is_flat, true) {
            self.searched = Sites::of_file_labels(Some(label.standard));
            self.search();
        }
    }

    /// Reads until `wanted` bytes are at hand, or no more can be.
    fn fill(&mut self, wanted: usize) -> io::Result<()> {
        if self.bytes.len() >= wanted || self.barrier.is_some() {
            return Ok(());
        }
        let (mut pieces, mut length) = (vec![self.bytes.clone()], self.bytes.len());
        // Twice as much, so that small pieces are not joined and searched over and over.
        while length < 2 * wanted && self.barrier.is_none() {
            match self.tape.next_item()? {
                Some(Item::Block(piece)) if piece.condition == Condition::Good && !piece.after_gap => {
                    length += piece.data.len();
                    pieces.push(piece.data);
                }
                other => self.barrier = Some(other),
            }
        }
        self.bytes = match &pieces[..] {
            [held, piece] if held.is_empty() => piece.clone(),
            _ => pieces.concat().into(),
        };
        if !self.is_flat && self.offset >= HEAD {
            self.searched = Sites::of_trailers();
        }
        self.search();
        Ok(())
    }

    /// Gives the data up to the next group of labels, and that group.
    fn advance(&mut self) -> io::Result<()> {
        while let Some(site) = self.sites.pop_front() {
            let Some(index) = site.checked_sub(self.offset).map(|index| index as usize) else { continue };
            if self.bytes.len() - index < LARGEST_STRIDE + WIDTH && self.barrier.is_none() {
                self.give(index, None);
                return self.fill(LARGEST_STRIDE + WIDTH);
            }
            if let Some(part) = self.group_at(index) {
                self.give(index, None);
                return self.file_labels(part);
            }
        }
        let held = if self.barrier.is_none() { self.searched.unfinished(&self.bytes) } else { 0 };
        self.give(self.bytes.len() - held, None);
        Ok(())
    }

    fn card(&self, index: usize) -> Option<Card> {
        card_at(self.bytes.get(index..)?, self.offset + index as u64)
    }

    /// The group that starts at `index`, if its text and its neighbours show that one does.
    fn group_at(&mut self, index: usize) -> Option<Part> {
        let first = self.card(index)?;
        let after = index + self.stride(index);
        let next = self.card(after).filter(|next| next.well_formed && next.standard == first.standard);
        let paired =
            next.as_ref().is_some_and(|next| first.well_formed || self.is_flat && next.part == first.part);
        let stands = match (&self.header, first.part, first.rank()) {
            (None, ..) if !self.is_flat => paired,
            // What comes just before it is a label 1 whose name is destroyed.
            (None, Part::Header, Some(2)) => {
                first.well_formed && self.offset + index as u64 <= self.labels_end + WIDTH as u64
            }
            (None, ..) => paired || first.well_formed && self.offset + index as u64 == self.labels_end,
            (Some(header), Part::Trailer, Some(1)) => {
                first.well_formed && first.is_twin_of(header) || paired && !self.holds_labels
            }
            (Some(_), Part::Trailer, _) => {
                first.well_formed && !self.holds_labels && (paired || after == self.bytes.len())
            }
            (Some(header), ..) => {
                self.holds_labels |= paired;
                paired && first.is_of_same_set(header) && first.sequence() >= header.sequence()
            }
        };
        stands.then_some(first.part)
    }

    /// How long the label at `index` is: 80, unless filler leads from there to another label.
    fn stride(&self, index: usize) -> usize {
        let rest = self.bytes.get(index + WIDTH..).unwrap_or_default();
        let filler = rest.iter().take(LARGEST_STRIDE - WIDTH).take_while(|&&byte| byte == rest[0]).count();
        let padded =
            matches!(rest, [0 | b' ' | b'@' | b'^', ..]) && self.card(index + WIDTH + filler).is_some();
        if padded { WIDTH + filler } else { WIDTH }
    }

    /// Gives the labels that open the copy. Whatever lies between VOL1 and the next label pads it.
    fn volume_labels(&mut self) -> io::Result<bool> {
        let Some(volume) = self.card(0).filter(|card| card.part == Part::Volume) else { return Ok(false) };
        let is_header = |card: Card| card.part == Part::Header && card.well_formed;
        let Some(header) = (WIDTH..=LARGEST_STRIDE).find(|&index| self.card(index).is_some_and(is_header))
        else {
            return Ok(false);
        };
        let is_second = self.card(header).is_some_and(|card| card.rank() == Some(2));
        let mut next = if is_second && header >= 2 * WIDTH { header - WIDTH } else { header };
        while next >= 2 * WIDTH && self.card(next - WIDTH).is_some_and(|card| card.part == Part::Volume) {
            next -= WIDTH;
        }
        // Labels with a few bytes between them are lines of text, or an image with its framing.
        if (WIDTH + 1..2 * WIDTH).contains(&next) || next > WIDTH && self.group_at(header).is_none() {
            return Ok(false);
        }
        self.settle(&volume);
        self.give(next, Some(volume));
        self.labels(Part::Volume)?;
        Ok(true)
    }

    fn file_labels(&mut self, part: Part) -> io::Result<()> {
        let first = self.card(0);
        first.iter().for_each(|card| self.settle(card));
        (self.header, self.holds_labels) = (first.filter(|_| part == Part::Header), false);
        if part == Part::Trailer {
            self.mark();
        }
        self.labels(part)?;
        self.mark();
        if part == Part::Trailer && self.bytes.is_empty() {
            self.mark();
        } else if part == Part::Trailer {
            // Reels that were copied one after another.
            self.labels(Part::Volume)?;
        }
        Ok(())
    }

    /// Gives the labels of `part` that come next, each with its padding.
    fn labels(&mut self, part: Part) -> io::Result<()> {
        let (mut stride, mut rank) = (WIDTH, 0);
        for _ in 0..super::group::LARGEST {
            self.fill(LARGEST_STRIDE + WIDTH)?;
            let follows = |card: &Card| card.part == part && card.rank().is_none_or(|next| next > rank);
            let Some(card) = self.card(0).filter(follows) else { break };
            // The last label of a header has data after it, so its padding goes by the one before.
            stride = self.stride(0).max(if rank > 0 { stride } else { WIDTH }).min(self.bytes.len());
            rank = card.rank().unwrap_or(rank);
            self.give(stride, Some(card));
        }
        self.labels_end = self.offset;
        Ok(())
    }

    fn mark(&mut self) {
        self.queue.push_back((Item::Mark(Span::at(self.offset)), None));
    }

    fn give(&mut self, length: usize, card: Option<Card>) {
        if length > 0 {
            let span = Span::new(self.offset, length as u64);
            let (data, data_offset) = (self.bytes.split_to(length), Some(span.offset));
            let block = Block { data, span, data_offset, condition: Condition::Good, after_gap: false };
            self.queue.push_back((Item::Block(block), card.map(Box::new)));
            self.offset = span.end();
        }
    }
}
