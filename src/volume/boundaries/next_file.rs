//! Where one file ends and the next starts, when tape marks or labels are lost or surplus.

use std::io;

use super::group::Situation;
use super::lookahead::{Lookahead, Step};
use crate::tape::Condition;
use crate::volume::file::{CurrentFile, leading_number};
use crate::volume::labels::{LARGEST_GROUP, LabelCard, Labels, Part};

/// The most fragments in a row that can lie between files. More are taken for a file's remains.
const MOST_STRAYS: usize = 8;
/// How many blocks of one length show that a file's blocks are all of that length.
const STEADY: u64 = 3;

/// What shows that the next block starts another file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    Mark,
    NumbersRestart,
    NextTrailer,
    BlocksChange,
}

/// The next trailer on the tape, and what lies between here and there.
pub struct TrailerAhead {
    pub labels: Labels,
    blocks: u64,
    /// The tape marks in between, without those just before the trailer.
    marks: u64,
    gaps: u64,
}

impl TrailerAhead {
    /// The next labels, if they are a trailer and are within reach.
    pub fn find(ahead: &mut Lookahead) -> io::Result<Option<Self>> {
        let Some(index) = ahead.look_far()? else { return Ok(None) };
        let trailer = |index| ahead.get(index).card_of(Part::Trailer);
        let cards: Vec<LabelCard> = (index..index + LARGEST_GROUP).map_while(trailer).cloned().collect();
        let (here, last) = (ahead.get(0), ahead.get(index.saturating_sub(1)));
        Ok((!cards.is_empty()).then(|| Self {
            labels: Labels { cards, ..Labels::default() },
            blocks: last.totals.blocks - here.totals.blocks + u64::from(index > 0 && !here.is_fragment()),
            marks: last.totals.marks - here.totals.marks,
            gaps: last.totals.gaps - here.totals.gaps,
        }))
    }

    fn count(&self) -> Option<u64> {
        self.labels.trusted(1)?.block_count()
    }

    /// Whether it ends the file that the next block is in, whatever file that is.
    fn ends_this_file(&self) -> bool {
        let has_room = self.count().is_some_and(|count| count >= self.blocks);
        self.count() == Some(self.blocks) || self.marks == 0 && (self.gaps == 0 || has_room)
    }

    /// Whether it is the trailer of another file than `file`, one that starts with the next block. If
    /// several gaps could hide the boundary, it is put at the last.
    fn is_of_file_after(&self, file: &CurrentFile, gap: bool) -> bool {
        let Some(count) = self.count() else { return false };
        let outgrown = !file.is_labelled() && gap && count < file.blocks + self.blocks;
        let last_gap = gap && self.marks == 0 && self.gaps == 0 && count >= self.blocks;
        (outgrown || self.labels.are_foreign_to(&file.header)) && (last_gap || count == self.blocks)
    }

    /// Whether it ends the file that has this header.
    pub fn ends(&self, header: &Labels) -> bool {
        match header.trusted(1).filter(|card| card.has_plain_name()).zip(self.labels.trusted(1)) {
            Some((header, trailer)) => header.is_twin_of(trailer),
            None => self.ends_this_file(),
        }
    }
}

/// Whether anything suggests that the next block is not simply the next of `file`.
#[inline]
pub fn is_in_doubt(file: &CurrentFile, ahead: &Lookahead) -> bool {
    let step = ahead.get(0);
    step.marks > 0
        || step.gap
        || file.seems_finished()
        || step.block.as_ref().is_some_and(|block| {
            let falls = |number| file.numbered.as_ref().is_some_and(|last| number <= last.number);
            !file.misfit && !file.fits(block.data.len()) || leading_number(block).is_some_and(falls)
        })
}

/// Why the next block starts another file than `file`, if it does.
pub fn before_next_block(file: &CurrentFile, ahead: &mut Lookahead) -> io::Result<Option<Evidence>> {
    let marked = ahead.get(0).marks > 0;
    if marked && !file.is_labelled() {
        return Ok(Some(Evidence::Mark));
    }
    let trailer = TrailerAhead::find(ahead)?;
    let own = trailer.as_ref().filter(|trailer| file.header.best(1).is_some() && trailer.ends(&file.header));
    // Some recorders give every file the same labels, so only the count makes a trailer this file's.
    let counted = own.is_some_and(|own| own.count().is_some_and(|count| count >= file.blocks + own.blocks));
    if !counted && numbers_restart(file, ahead) {
        return Ok(Some(if marked { Evidence::Mark } else { Evidence::NumbersRestart }));
    }
    if own.is_some() {
        return Ok(None);
    }
    if marked {
        let far_from_labels = ahead.look_far()?.is_none() && !ahead.sees_end();
        return Ok((!mark_is_surplus(file, ahead, far_from_labels)).then_some(Evidence::Mark));
    }
    let gap = ahead.get(0).gap;
    let starts_here = trailer.is_some_and(|trailer| trailer.is_of_file_after(file, gap));
    let by_trailer = (starts_here && file.bytes > 0).then_some(Evidence::NextTrailer);
    Ok(by_trailer.or_else(|| (gap && blocks_change(file, ahead)).then_some(Evidence::BlocksChange)))
}

fn number_at(ahead: &Lookahead, index: usize) -> Option<u64> {
    leading_number(ahead.get(index).block.as_ref()?)
}

/// A number that falls could be a flipped digit or a block read twice, so the next must bear it out.
fn numbers_restart(file: &CurrentFile, ahead: &Lookahead) -> bool {
    let (Some(last), Some(number)) = (&file.numbered, number_at(ahead, 0)) else { return false };
    let (step, next) = (ahead.get(0), ahead.get(1));
    let repeated = step.block.as_ref().is_some_and(|block| block.data == last.data);
    let borne_out = match number_at(ahead, 1) {
        Some(following) if !next.is_set_off() => following == number + 1,
        _ => number == 1 || step.is_set_off(),
    };
    number <= last.number && !repeated && (number == 1 || step.is_set_off()) && borne_out
}

/// Judges a tape mark in a labelled file when its trailer is not in sight.
fn mark_is_surplus(file: &CurrentFile, ahead: &Lookahead, far_from_labels: bool) -> bool {
    let step = ahead.get(0);
    if let (Some(last), Some(number)) = (&file.numbered, number_at(ahead, 0)) {
        return number == last.number + 1;
    }
    let fits = step.block.as_ref().is_some_and(|block| file.fits(block.data.len()));
    far_from_labels && step.marks == 1 && !step.gap && fits && !file.seems_finished()
}

/// Blocks of one length give way to blocks of another, or outgrow what HDR2 declares.
fn blocks_change(file: &CurrentFile, ahead: &Lookahead) -> bool {
    let length = |index: u64| {
        let step = ahead.get(index as usize);
        let block = step.block.as_ref().filter(|block| block.condition == Condition::Good)?;
        (index == 0 || !step.is_set_off()).then_some(block.data.len())
    };
    let Some(next) = length(0) else { return false };
    let was_steady = file.alike >= STEADY && file.alike + 1 >= file.blocks;
    let is_steady = (1..STEADY).all(|index| length(index) == Some(next));
    was_steady && is_steady && next != file.first_length
        || file.blocks > 0 && !file.misfit && !file.fits(next)
}

/// Whether the block that comes next lies between files, as the remains of labels or as noise.
pub fn is_stray(ahead: &Lookahead, here: Situation<'_>) -> bool {
    let header_near = || (1..=MOST_STRAYS).any(|index| ahead.get(index).label_of(Part::Header).is_some());
    let labelled = here.labelled || here.at_start && header_near();
    let is_remnant = |step: &Step| {
        step.is_fragment() || labelled && step.is_debris() && step.condition() != Some(Condition::Cut)
    };
    let Some(index @ 1..) = (0..=MOST_STRAYS).find(|&index| !is_remnant(ahead.get(index))) else {
        return false;
    };
    let (step, next) = (ahead.get(0), ahead.get(index));
    let marked_after = next.totals.marks > step.totals.marks;
    let trailer_follows = next.label_of(Part::Trailer).is_some();
    match here.file {
        Some(file) if step.marks == 0 => {
            file.awaits_mark && (marked_after || next.is_label()) && !trailer_follows
        }
        Some(_) if trailer_follows => !marked_after,
        None if trailer_follows => false,
        _ => next.is_end || next.is_label() || marked_after && here.labelled,
    }
}
