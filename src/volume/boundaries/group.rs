//! Tells a group of labels from data that looks like one, and finds where it ends.

use super::lookahead::Lookahead;
use crate::tape::Condition;
use crate::volume::file::CurrentFile;
use crate::volume::labels::{LARGEST_GROUP, LabelCard, Part};

/// The most blocks in a row that are taken for labels whose names are destroyed.
const MOST_GARBLED: usize = 4;

/// What has come before the next step on the volume.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub file: Option<&'a CurrentFile>,
    /// The volume has shown labels.
    pub labelled: bool,
    /// No block has gone before.
    pub at_start: bool,
}

impl Situation<'_> {
    fn header(&self) -> Option<&LabelCard> {
        self.file?.header.best(1)
    }

    fn in_labelled_file(&self) -> bool {
        self.file.is_some_and(CurrentFile::is_labelled)
    }
}

/// The next `length` steps are labels.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub part: Part,
    pub length: usize,
}

/// The group that starts at the next step, if one does.
pub fn recognise(ahead: &Lookahead, here: Situation<'_>) -> Option<Group> {
    volume(ahead, here).or_else(|| anchored(ahead, here)).or_else(|| by_position(ahead, here))
}

fn volume(ahead: &Lookahead, here: Situation<'_>) -> Option<Group> {
    let step = ahead.get(0);
    let follows =
        |index: &usize| ahead.get(*index).marks == 0 && ahead.get(*index).card_of(Part::Volume).is_some();
    let length = 1 + (1..LARGEST_GROUP).take_while(follows).count();
    let (next, second) = (ahead.get(length), ahead.get(length + 1));
    let header = next.label_of(Part::Header);
    let is_nameless = step.could_be_label() && step.card.is_none();
    let stands = match step.card_of(Part::Volume) {
        // A VOL1 whose name is destroyed shows by the HDR1 behind it.
        None => {
            here.at_start
                && is_nameless
                && next.marks == 0
                && header.is_some_and(|card| card.rank() == Some(1))
        }
        Some(card) if here.at_start => {
            let alone = next.is_set_off() || card.has_version() || next.card_of(Part::Header).is_some();
            header.is_some()
                || second.label_of(Part::Header).is_some() && next.could_be_label()
                || card.well_formed && step.could_be_label() && alone
                || step.condition() == Some(Condition::Cut) && step.could_be_label()
        }
        Some(_) => header.is_some() && (here.file.is_none() || step.is_set_off()),
    };
    stands.then_some(Group { part: Part::Volume, length })
}

/// A group with a well-formed label in its first or second place.
fn anchored(ahead: &Lookahead, here: Situation<'_>) -> Option<Group> {
    let (step, second) = (ahead.get(0), ahead.get(1));
    let before = step.is_set_off() || here.file.is_none();
    let anchor = if step.is_label() {
        step.card.as_deref()?
    } else {
        let damaged_first = (before || step.card.is_some()) && step.could_be_label() && second.marks == 0;
        second.card.as_deref().filter(|card| damaged_first && card.well_formed && card.rank() == Some(2))?
    };
    let part = anchor.part;
    let length = extent(ahead, part);
    let next = ahead.get(length);
    let after = next.is_set_off();
    let paired = (0..length).filter(|&index| ahead.get(index).is_label()).count() > 1;
    let twin_of_header =
        |card: &LabelCard| card.rank() == Some(1) && here.header().is_some_and(|own| own.is_twin_of(card));
    let twin = twin_of_header(anchor);
    // Label images that end a file's data are followed by the file's own trailer.
    if next.marks == 1 && next.label_of(Part::Trailer).is_some_and(twin_of_header) {
        return None;
    }
    let stands = match part {
        Part::Volume => return None,
        Part::Header => {
            let successor = here.header().is_some_and(|own| {
                own.is_of_same_set(anchor) && own.sequence().map(|own| own + 1) == anchor.sequence()
            });
            successor
                || here.file.is_none() && here.labelled
                || paired && before && (step.gap || !here.in_labelled_file())
        }
        Part::Trailer => {
            let header_follows = next.label_of(Part::Header).is_some();
            (twin || paired) && header_follows
                || twin && (after || step.marks > 0)
                || paired && before && !here.in_labelled_file()
        }
    };
    (stands || after && (before || paired)).then_some(Group { part, length })
}

/// How many steps the group that starts at the next one takes.
fn extent(ahead: &Lookahead, part: Part) -> usize {
    let mut rank = ahead.get(0).card.as_ref().and_then(|card| card.rank()).unwrap_or(1);
    let mut length = 1;
    for index in 1..LARGEST_GROUP {
        let step = ahead.get(index);
        let card = step.card_of(part).filter(|card| card.rank().is_none_or(|next| next > rank));
        // A surplus tape mark can part label 1 from label 2.
        let parted = index == 1 && step.marks == 1 && card.is_some_and(|card| card.well_formed);
        if step.marks > 0 && !parted || step.is_end {
            let is_data = part == Part::Header && step.marks == 1 && step.label_of(Part::Trailer).is_some();
            let is_cut = step.marks == 0 && ahead.get(index - 1).condition() == Some(Condition::Cut);
            let stops_short = is_data || step.marks == 0 && !(is_cut && index == length + 1);
            return if stops_short { length } else { index };
        }
        match card {
            Some(card) => (rank, length) = (card.rank().unwrap_or(rank), index + 1),
            None if (step.could_be_label() && !step.is_label() || step.is_debris())
                && index - length < MOST_GARBLED => {}
            None => break,
        }
    }
    length
}

/// A group without one well-formed label, which only its place on a labelled volume shows.
fn by_position(ahead: &Lookahead, here: Situation<'_>) -> Option<Group> {
    let step = ahead.get(0);
    let member = |index: &usize| {
        let step = ahead.get(*index);
        step.could_be_label() && !step.is_label() && (*index == 0 || step.marks == 0)
    };
    let length = (0..=MOST_GARBLED).take_while(member).count();
    let next = ahead.get(length);
    if !here.labelled || !(1..=MOST_GARBLED).contains(&length) || !(next.marks > 0 || next.is_end) {
        return None;
    }
    let part = if here.file.is_some() { Part::Trailer } else { Part::Header };
    let named = (0..length).any(|index| ahead.get(index).card_of(part).is_some());
    let unclean = (0..length).any(|index| ahead.get(index).condition() != Some(Condition::Good));
    let trailer_follows = next.marks == 1 && next.label_of(Part::Trailer).is_some();
    let stands = match here.file {
        Some(file) => {
            let expected =
                length <= file.header.len() && (next.is_end || next.card_of(Part::Header).is_some());
            file.is_labelled() && step.marks == 1 && (named || expected)
        }
        None => step.marks <= 1 && !next.is_label() && (named || unclean || length == 2 && !next.is_end),
    };
    (stands && !trailer_follows).then_some(Group { part, length })
}
