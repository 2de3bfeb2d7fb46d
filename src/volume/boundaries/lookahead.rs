//! The next stretch of the tape. Labels and file boundaries are told by what follows them.

use std::collections::VecDeque;
use std::io;

use super::flat::{Flat, ItemAndCard};
use crate::model::{Basis, Span};
use crate::tape::{Block, Condition, Container, Item, Tape};
use crate::volume::labels::{LARGEST_LABEL, LabelCard, NameFinder, Part, WIDTH};

/// Enough steps to see across the longest group of labels and what follows it.
const NEAR: usize = 48;
/// The most that is held, in bytes, while looking for a file's trailer.
const FAR: usize = 16 << 20;
/// What holding an item costs besides its data.
const OVERHEAD: usize = 256;
/// The most tape marks and findings in one step.
const LONGEST_PREFIX: usize = 1024;
/// A few labels with their framing.
const LARGEST_DEBRIS: usize = 512;

/// One block, with all that lies between it and the block before.
#[derive(Debug, Default)]
pub struct Step {
    /// The tape marks and findings before the block.
    pub prefix: Vec<Item>,
    /// How many tape marks there are since the block before, and where the first is.
    pub marks: u64,
    pub mark: Span,
    /// Something was lost since the block before.
    pub gap: bool,
    /// None at the end of the tape, and where a long run of tape marks takes several steps.
    pub block: Option<Block>,
    pub card: Option<Box<LabelCard>>,
    pub is_end: bool,
    /// Running totals from the start of the tape, this step included.
    pub totals: Totals,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    steps: u64,
    pub marks: u64,
    pub gaps: u64,
    /// Without fragments.
    pub blocks: u64,
    /// Where the last block or tape mark ends.
    pub end: u64,
}

impl Step {
    /// Where its block starts.
    pub fn start(&self) -> u64 {
        self.block.as_ref().map_or(self.totals.end, |block| block.span.offset)
    }

    /// Its card, if that is named like a label of `part`.
    pub fn card_of(&self, part: Part) -> Option<&LabelCard> {
        self.card.as_deref().filter(|card| card.part == part)
    }

    /// The same, if it is well formed too.
    pub fn label_of(&self, part: Part) -> Option<&LabelCard> {
        self.card_of(part).filter(|card| card.well_formed)
    }

    pub fn is_label(&self) -> bool {
        self.card.as_ref().is_some_and(|card| card.well_formed)
    }

    pub fn is_fragment(&self) -> bool {
        self.card.is_none() && self.condition() == Some(Condition::Fragment)
    }

    pub fn condition(&self) -> Option<Condition> {
        self.block.as_ref().map(|block| block.condition)
    }

    /// It has a label's size, or is a bad block of which too little was read to tell.
    pub fn could_be_label(&self) -> bool {
        self.block.as_ref().is_some_and(|block| match block.condition {
            Condition::Good => block.data.len() == WIDTH,
            Condition::Bad | Condition::Cut => block.data.len() <= 2 * WIDTH,
            Condition::Fragment => false,
        })
    }

    /// It is small and was met with damage, as what is left of a label is.
    pub fn is_debris(&self) -> bool {
        let is_damaged = self.gap
            || self.condition() != Some(Condition::Good)
            || self.prefix.iter().any(|item| matches!(item, Item::Finding(finding) if finding.is_damage()));
        is_damaged
            && !self.is_label()
            && self.block.as_ref().is_some_and(|block| block.data.len() <= LARGEST_DEBRIS)
    }

    /// A tape mark, a gap or the end of the tape parts it from the block before.
    pub fn is_set_off(&self) -> bool {
        self.marks > 0 || self.gap || self.is_end
    }

    fn memory(&self) -> usize {
        (1 + self.prefix.len()) * OVERHEAD + self.block.as_ref().map_or(0, |block| block.data.len())
    }
}

/// The steps that have been read but not yet taken.
pub struct Lookahead<'a> {
    tape: Box<dyn Tape + 'a>,
    /// Searches an unframed stream for labels, unless the user says that it is one file.
    flat: Option<Box<Flat>>,
    /// The pieces of a fragment that was split at the labels in it.
    pieces: VecDeque<ItemAndCard>,
    is_framed: bool,
    steps: VecDeque<Step>,
    /// The numbers of the steps that hold well-formed labels.
    labels: VecDeque<u64>,
    memory: usize,
    /// The totals of the steps that have been taken.
    pub taken: Totals,
    /// The step being gathered.
    next: Step,
    /// An empty step, which `get` gives for one that has not been read.
    unknown: Step,
}

impl<'a> Lookahead<'a> {
    pub fn new(tape: Box<dyn Tape + 'a>, basis: Basis) -> Self {
        let (container, is_stated) = (tape.container(), basis == Basis::Stated);
        let may_be_flat = container == Container::Flat || container == Container::File && !is_stated;
        let (flat, is_framed) = (may_be_flat.then(|| Box::new(Flat::new(is_stated))), container.is_framed());
        let (pieces, steps, labels, taken, next, unknown) = Default::default();
        Self { tape, flat, pieces, is_framed, steps, labels, memory: 0, taken, next, unknown }
    }

    pub fn container(&self) -> Container {
        self.flat.as_ref().map_or_else(|| self.tape.container(), |flat| flat.container())
    }

    /// The step `index` places on, as far as it has been read.
    pub fn get(&self, index: usize) -> &Step {
        self.steps.get(index).unwrap_or(&self.unknown)
    }

    /// Reads the next step, if it is not yet there.
    #[inline]
    pub fn look(&mut self) -> io::Result<&mut Step> {
        if self.steps.is_empty() {
            self.read()?;
        }
        Ok(&mut self.steps[0])
    }

    #[inline]
    pub fn take(&mut self) -> Step {
        let Some(step) = self.steps.pop_front() else { return Step::default() };
        self.taken = step.totals;
        self.memory = if self.steps.is_empty() { 0 } else { self.memory - step.memory() };
        if step.is_label() {
            self.labels.pop_front();
        }
        step
    }

    pub fn look_near(&mut self) -> io::Result<()> {
        while self.steps.len() < NEAR && self.has_room() {
            self.read()?;
        }
        Ok(())
    }

    /// Reads on to the next well-formed label, and gives its place, if it is within reach.
    pub fn look_far(&mut self) -> io::Result<Option<usize>> {
        while self.next_label().is_none_or(|index| self.steps.len() < index + NEAR) && self.has_room() {
            self.read()?;
        }
        Ok(self.next_label())
    }

    fn next_label(&self) -> Option<usize> {
        Some((self.labels.front()? - self.steps.front()?.totals.steps) as usize)
    }

    pub fn sees_end(&self) -> bool {
        self.steps.back().is_some_and(|step| step.is_end)
    }

    /// Whether another step like the last would fit.
    fn has_room(&self) -> bool {
        !self.sees_end() && self.memory + self.steps.back().map_or(0, Step::memory) < FAR
    }

    #[inline]
    fn read(&mut self) -> io::Result<()> {
        while self.next.block.is_none() && !self.next.is_end && self.next.prefix.len() < LONGEST_PREFIX {
            let (item, next) = (self.next_item()?, &mut self.next);
            match item {
                None => next.is_end = true,
                Some((Item::Block(block), card)) => {
                    next.gap |= block.after_gap || block.condition == Condition::Fragment;
                    (next.totals.end, next.block, next.card) = (block.span.end(), Some(block), card);
                }
                Some((Item::Mark(span), _)) => {
                    next.mark = if next.marks == 0 { span } else { next.mark };
                    next.marks += 1;
                    next.totals.marks += 1;
                    next.totals.end = span.end();
                    next.prefix.push(Item::Mark(span));
                }
                Some((finding, _)) => next.prefix.push(finding),
            }
        }
        let mut step = std::mem::take(&mut self.next);
        step.totals.steps += 1;
        step.totals.gaps += u64::from(step.gap);
        step.totals.blocks += u64::from(step.block.is_some() && !step.is_fragment());
        self.next.totals = step.totals;
        self.next.gap = step.condition() == Some(Condition::Fragment);
        if step.block.is_none() && !step.is_end {
            (self.next.marks, self.next.mark, self.next.gap) = (step.marks, step.mark, step.gap);
        }
        if step.is_label() {
            self.labels.push_back(step.totals.steps);
        }
        self.memory += step.memory();
        self.steps.push_back(step);
        Ok(())
    }

    /// The next item of the tape, with the label that it may be.
    #[inline]
    fn next_item(&mut self) -> io::Result<Option<ItemAndCard>> {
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
