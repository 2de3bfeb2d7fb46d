//! A reel copied without its framing: the labels are found by their text, and the tape marks are put
//! back around them. A stream without labels passes through as it is.

use std::collections::VecDeque;
use std::io;

use bytes::Bytes;

use crate::model::Span;
use crate::tape::{Block, Condition, Container, Item, Tape};
use crate::volume::labels::{LARGEST_GROUP, LARGEST_LABEL, LabelCard, NameFinder, Part, WIDTH};

/// A stream with no label in so many bytes is searched only for trailers from there on, which is
/// quicker. In a copy that lost its start, the first label is a trailer.
const HEAD: u64 = 1 << 16;

/// An item, and its card if it is a block that is named like a label.
pub type ItemAndCard = (Item, Option<Box<LabelCard>>);

#[derive(Default)]
pub struct Flat {
    is_flat: bool,
    /// The bytes read and not yet given, and where they start.
    bytes: Bytes,
    offset: u64,
    /// What stops `bytes` from growing: an item that is not the next piece, or the end as `Some(None)`.
    barrier: Option<Option<Item>>,
    finder: NameFinder,
    /// The offsets of the label names in `bytes` that are still to be examined.
    offsets: VecDeque<u64>,
    /// The HDR1 of the file being read.
    header: Option<LabelCard>,
    /// That file has the labels of another tape among its data.
    holds_labels: bool,
    /// Where the last labels end.
    labels_end: u64,
    queue: VecDeque<ItemAndCard>,
}

impl Flat {
    pub fn new(is_flat: bool) -> Self {
        Self { is_flat, finder: NameFinder::of_file_labels(None), ..Self::default() }
    }

    pub fn container(&self) -> Container {
        if self.is_flat { Container::Flat } else { Container::File }
    }

    pub fn next(&mut self, tape: &mut dyn Tape) -> io::Result<Option<ItemAndCard>> {
        while self.queue.is_empty() {
            self.fill(tape, if self.offset == 0 { LARGEST_LABEL + WIDTH } else { 4 })?;
            if self.bytes.is_empty() {
                return Ok(self.pass_barrier());
            }
            if self.offset > 0 || !self.volume_labels(tape)? {
                self.advance(tape)?;
            }
        }
        Ok(self.queue.pop_front())
    }

    fn pass_barrier(&mut self) -> Option<ItemAndCard> {
        let item = self.barrier.as_mut()?.take()?;
        self.barrier = None;
        if let Item::Block(block) = &item {
            self.offset = block.span.end();
        }
        Some((item, None))
    }

    fn search(&mut self) {
        self.offsets = self.finder.find(&self.bytes, self.offset).into();
    }

    /// Takes the stream for a flat copy whose labels are like this one.
    fn settle(&mut self, label: &LabelCard) {
        if !std::mem::replace(&mut self.is_flat, true) {
            self.finder = NameFinder::of_file_labels(Some(label.standard));
            self.search();
        }
    }

    /// Reads until `wanted` bytes are at hand, or no more can be.
    fn fill(&mut self, tape: &mut dyn Tape, wanted: usize) -> io::Result<()> {
        if self.bytes.len() >= wanted || self.barrier.is_some() {
            return Ok(());
        }
        let (mut pieces, mut length) = (vec![self.bytes.clone()], self.bytes.len());
        // Twice as much, so that small pieces are not joined and searched over and over.
        while length < 2 * wanted && self.barrier.is_none() {
            match tape.next_item()? {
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
            self.finder = NameFinder::of(&[b"EOF"], None);
        }
        self.search();
        Ok(())
    }

    /// Gives the data up to the next group of labels, and that group.
    fn advance(&mut self, tape: &mut dyn Tape) -> io::Result<()> {
        while let Some(found) = self.offsets.pop_front() {
            let Some(index) = found.checked_sub(self.offset).map(|index| index as usize) else { continue };
            if self.bytes.len() - index < LARGEST_LABEL + WIDTH && self.barrier.is_none() {
                self.give(index, None);
                return self.fill(tape, LARGEST_LABEL + WIDTH);
            }
            if let Some(part) = self.group_at(index) {
                self.give(index, None);
                return self.file_labels(tape, part);
            }
        }
        let held = if self.barrier.is_none() { self.finder.unfinished(&self.bytes) } else { 0 };
        self.give(self.bytes.len() - held, None);
        Ok(())
    }

    fn card(&self, index: usize) -> Option<LabelCard> {
        LabelCard::at_start_of(self.bytes.get(index..)?, self.offset + index as u64)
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
        let filler = rest.iter().take(LARGEST_LABEL - WIDTH).take_while(|&&byte| byte == rest[0]).count();
        let padded =
            matches!(rest, [0 | b' ' | b'@' | b'^', ..]) && self.card(index + WIDTH + filler).is_some();
        if padded { WIDTH + filler } else { WIDTH }
    }

    /// Gives the labels that open the copy. Whatever lies between VOL1 and the next label pads it.
    fn volume_labels(&mut self, tape: &mut dyn Tape) -> io::Result<bool> {
        let Some(volume) = self.card(0).filter(|card| card.part == Part::Volume) else { return Ok(false) };
        let is_header = |card: LabelCard| card.part == Part::Header && card.well_formed;
        let Some(header) = (WIDTH..=LARGEST_LABEL).find(|&index| self.card(index).is_some_and(is_header))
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
        self.labels(tape, Part::Volume)?;
        Ok(true)
    }

    fn file_labels(&mut self, tape: &mut dyn Tape, part: Part) -> io::Result<()> {
        let first = self.card(0);
        first.iter().for_each(|card| self.settle(card));
        (self.header, self.holds_labels) = (first.filter(|_| part == Part::Header), false);
        if part == Part::Trailer {
            self.mark();
        }
        self.labels(tape, part)?;
        self.mark();
        if part == Part::Trailer && self.bytes.is_empty() {
            self.mark();
        } else if part == Part::Trailer {
            // Reels that were copied one after another.
            self.labels(tape, Part::Volume)?;
        }
        Ok(())
    }

    /// Gives the labels of `part` that come next, each with its padding.
    fn labels(&mut self, tape: &mut dyn Tape, part: Part) -> io::Result<()> {
        let (mut stride, mut rank) = (WIDTH, 0);
        for _ in 0..LARGEST_GROUP {
            self.fill(tape, LARGEST_LABEL + WIDTH)?;
            let follows = |card: &LabelCard| card.part == part && card.rank().is_none_or(|next| next > rank);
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

    fn give(&mut self, length: usize, card: Option<LabelCard>) {
        if length > 0 {
            let block = Block::unframed(self.offset, self.bytes.split_to(length));
            self.offset = block.span.end();
            self.queue.push_back((Item::Block(block), card.map(Box::new)));
        }
    }
}
