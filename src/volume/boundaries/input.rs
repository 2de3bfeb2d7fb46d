//! A tape's items, each block with the label that it may be.

use std::collections::VecDeque;
use std::io;

use super::flat::{Flat, ItemAndCard};
use crate::model::{Basis, Span};
use crate::tape::{Block, Condition, Container, Item, Tape};
use crate::volume::labels::{LARGEST_LABEL, LabelCard, NameFinder, WIDTH};

pub struct ItemSource<'a> {
    tape: Box<dyn Tape + 'a>,
    /// Searches an unframed stream for labels, unless the user says that it is one file.
    flat: Option<Box<Flat>>,
    /// The pieces of a fragment that was split at the labels in it.
    pieces: VecDeque<ItemAndCard>,
    is_framed: bool,
}

impl<'a> ItemSource<'a> {
    pub fn new(tape: Box<dyn Tape + 'a>, basis: Basis) -> Self {
        let (container, is_stated) = (tape.container(), basis == Basis::Stated);
        let may_be_flat = container == Container::Flat || container == Container::File && !is_stated;
        let flat = may_be_flat.then(|| Box::new(Flat::new(is_stated)));
        Self { tape, flat, pieces: VecDeque::new(), is_framed: container.is_framed() }
    }

    pub fn container(&self) -> Container {
        self.flat.as_ref().map_or_else(|| self.tape.container(), |flat| flat.container())
    }

    #[inline]
    pub fn next(&mut self) -> io::Result<Option<ItemAndCard>> {
        if let Some(flat) = &mut self.flat {
            return flat.next(&mut *self.tape);
        }
        if let Some(piece) = self.pieces.pop_front() {
            return Ok(Some(piece));
        }
        Ok(match self.tape.next_item()? {
            Some(Item::Block(block)) if block.condition == Condition::Fragment => {
                split_at_labels(block, &mut self.pieces);
                self.pieces.pop_front()
            }
            Some(Item::Block(block)) if self.is_framed && block.data.len() <= LARGEST_LABEL => {
                let card = LabelCard::read(&block.data, block.offset_of(0), block.condition).map(Box::new);
                Some((Item::Block(block), card))
            }
            other => other.map(|item| (item, None)),
        })
    }
}

/// Damage can take the framing of a label and leave its text. Such a label is split off, as not clean.
fn split_at_labels(mut fragment: Block, pieces: &mut VecDeque<ItemAndCard>) {
    let find = |start| NameFinder::of_file_labels(None).find(&fragment.data, start);
    for found in fragment.data_offset.map(find).unwrap_or_default() {
        let Some(index) = found.checked_sub(fragment.offset_of(0)) else { continue };
        let card = LabelCard::at_start_of(&fragment.data[index as usize..], found);
        let Some(mut card) = card.filter(|card| card.well_formed) else { continue };
        if index > 0 {
            pieces.push_back((Item::Block(split_off(&mut fragment, index as usize)), None));
        }
        card.clean = false;
        pieces.push_back((Item::Block(split_off(&mut fragment, WIDTH)), Some(Box::new(card))));
    }
    if pieces.is_empty() || !fragment.data.is_empty() {
        pieces.push_back((Item::Block(fragment), None));
    }
}

/// The first `length` bytes of a block whose bytes stand in the source as they are.
fn split_off(block: &mut Block, length: usize) -> Block {
    let end = block.offset_of(length);
    let data = block.data.split_to(length);
    let front = Block { data, span: Span::between(block.span.offset, end), ..block.clone() };
    (block.span, block.data_offset) = (Span::between(end, block.span.end()), Some(end));
    front
}
