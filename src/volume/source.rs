//! A tape's items, each block with the label that it may be.

use std::collections::VecDeque;
use std::io;

use super::card::{Card, WIDTH};
use super::flat::{self, Flat};
use super::sites::Sites;
use crate::model::{Basis, Span};
use crate::tape::{Block, Condition, Container, Item, Tape};

/// An item, and its card if it is a block that is named like a label.
pub type Carded = (Item, Option<Box<Card>>);

/// Labels are padded to a few thousand bytes on some systems, but never to more than this.
const LARGEST_LABEL: usize = 8192;

pub enum Source<'a> {
    /// A tape with its own blocks, and the parts of a fragment that was split at the labels in it.
    Framed(Box<dyn Tape + 'a>, VecDeque<Carded>),
    /// A stream that may be a copy of a whole reel.
    Flat(Box<Flat<'a>>),
    /// A stream that the user says is one file.
    Plain(Box<dyn Tape + 'a>),
}

impl<'a> Source<'a> {
    pub fn new(tape: Box<dyn Tape + 'a>, basis: Basis) -> Self {
        match (tape.container(), basis) {
            (Container::File, Basis::Stated) => Self::Plain(tape),
            (Container::File | Container::Flat, _) => {
                Self::Flat(Box::new(Flat::new(tape, basis == Basis::Stated)))
            }
            _ => Self::Framed(tape, VecDeque::new()),
        }
    }

    pub fn container(&self) -> Container {
        match self {
            Self::Framed(tape, _) | Self::Plain(tape) => tape.container(),
            Self::Flat(flat) => flat.container(),
        }
    }

    #[inline]
    pub fn next(&mut self) -> io::Result<Option<Carded>> {
        let (tape, parts) = match self {
            Self::Framed(tape, parts) => (tape, parts),
            Self::Flat(flat) => return flat.next(),
            Self::Plain(tape) => return Ok(tape.next_item()?.map(|item| (item, None))),
        };
        if let Some(part) = parts.pop_front() {
            return Ok(Some(part));
        }
        Ok(match tape.next_item()? {
            Some(Item::Block(block)) if block.condition == Condition::Fragment => {
                split_at_labels(block, parts);
                parts.pop_front()
            }
            Some(Item::Block(block)) if block.data.len() <= LARGEST_LABEL => {
                let card = Card::read(&block.data, block.offset_of(0), block.condition).map(Box::new);
                Some((Item::Block(block), card))
            }
            other => other.map(|item| (item, None)),
        })
    }
}

/// Damage can take the framing of a label and leave its text. Such a label is no more than doubtful.
fn split_at_labels(mut fragment: Block, parts: &mut VecDeque<Carded>) {
    if let Some(start) = fragment.data_offset {
        for site in Sites::of_file_labels(None).find(&fragment.data, start) {
            let Some(index) = site.checked_sub(fragment.offset_of(0)).map(|index| index as usize) else {
                continue;
            };
            let card = fragment.data.get(index..index + WIDTH).and_then(|text| flat::card_at(text, site));
            let Some(card) = card.filter(|card| card.well_formed) else { continue };
            if index > 0 {
                parts.push_back((Item::Block(split_off(&mut fragment, index)), None));
            }
            let label = split_off(&mut fragment, WIDTH);
            parts.push_back((Item::Block(label), Some(Box::new(card.doubted()))));
        }
    }
    if parts.is_empty() || !fragment.data.is_empty() {
        parts.push_back((Item::Block(fragment), None));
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
