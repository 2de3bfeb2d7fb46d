//! From blocks and tape marks to labelled or unlabelled files. Knows nothing of what is in a block.
//!
//! A sound volume reads `VOL1 HDR1 HDR2 * data * EOF1 EOF2 * ... *`, with `*` for a tape mark. Any of
//! these may be lost, damaged or surplus, and data may look like a label, so [`Volume`] judges each
//! block by its neighbours: `labels` reads one label, `boundaries` tells labels from data and where files
//! part, and `checks` compares each file with its labels.

mod block_counter;
mod boundaries;
mod checks;
mod ends;
mod event;
mod file;
mod labels;
mod queue;
#[cfg(test)]
mod tests;

use std::io;

pub use event::{Event, FileHeader, FileTrailer, Files, VolumeHeader};
pub use labels::{Declared, Label, Section, Standard, is_label, reel_name};

use self::boundaries::group::{self, Group, Situation};
use self::boundaries::{Lookahead, Step, next_file};
use self::checks::{Checks, counted};
use self::ends::Ending;
use self::file::CurrentFile;
use self::labels::{Labels, Part, WIDTH};
use self::queue::EventQueue;
use crate::model::{Basis, Finding, FindingKind, Span};
use crate::tape::{Container, Item, Tape};

/// The most volume labels that are kept, however many reels were copied into one image.
const MOST_VOLUME_LABELS: usize = 64;

/// A tape being read as files.
pub struct Volume<'a> {
    ahead: Lookahead<'a>,
    basis: Basis,
    out: EventQueue,
    header: VolumeHeader,
    checks: Checks,
    file: Option<CurrentFile>,
    files: u32,
    /// What the last block was, outside a file.
    after: After,
    /// Data has been met beyond two tape marks.
    is_past_end: bool,
    is_finished: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum After {
    Nothing,
    VolumeLabels,
    Trailer { continues: bool },
    Data,
}

impl Files for Volume<'_> {
    fn next_event(&mut self) -> io::Result<Option<Event>> {
        while self.out.ready.is_empty() && !self.is_finished {
            self.advance()?;
        }
        Ok(self.out.ready.pop_front())
    }
}

impl<'a> Volume<'a> {
    /// Starts on a tape. Unless its container is stated, a disk file may turn out to be a flat copy.
    pub fn open(tape: Box<dyn Tape + 'a>, basis: Basis) -> io::Result<Self> {
        let (ahead, after) = (Lookahead::new(tape, basis), After::Nothing);
        let (out, header, checks, file, files, is_past_end, is_finished) = Default::default();
        let mut volume =
            Self { ahead, basis, out, header, checks, file, files, after, is_past_end, is_finished };
        volume.advance()?;
        Ok(volume)
    }

    /// The container as known so far.
    pub fn container(&self) -> Container {
        self.ahead.container()
    }

    /// What the container rests on. Only its labels show a flat copy.
    pub fn basis(&self) -> Basis {
        if self.container() == Container::Flat { self.basis.max(Basis::Labelled) } else { self.basis }
    }

    /// The volume labels as known so far.
    pub fn header(&self) -> &VolumeHeader {
        &self.header
    }

    fn is_framed(&self) -> bool {
        self.container().is_framed()
    }

    fn situation(&self) -> Situation<'_> {
        let labelled = self.header.standard != Standard::None;
        Situation { file: self.file.as_ref(), labelled, at_start: self.after == After::Nothing }
    }

    /// Takes the next block, group of labels, or the end of the tape.
    fn advance(&mut self) -> io::Result<()> {
        let step = self.ahead.look()?;
        if step.block.is_none() && !step.is_end {
            self.out.pass_on(self.ahead.take().prefix, None);
            return Ok(());
        }
        if let Some(file) = self.file.as_mut().filter(|file| file.awaits_mark && step.marks > 0) {
            file.awaits_mark = false;
            step.marks -= 1;
            step.mark = step.prefix.iter().filter_map(mark_span).nth(1).unwrap_or(step.mark);
        }
        if step.is_end {
            return self.finish();
        }
        if step.card.is_some() || step.is_set_off() || self.file.as_ref().is_none_or(|file| file.awaits_mark)
        {
            if self.container() != Container::File {
                self.ahead.look_near()?;
            }
            if let Some(group) = group::recognise(&self.ahead, self.situation()) {
                return self.labels(group);
            }
            if self.is_framed() && self.out.can_defer() && next_file::is_stray(&self.ahead, self.situation())
            {
                return self.stray();
            }
        }
        self.data()
    }

    /// Passes on the findings before a step that concern the open file: all before the first tape mark.
    fn close_prefix(&mut self, step: &mut Step) {
        let Some(file) = &mut self.file else { return };
        let own = match step.prefix.iter().position(|item| mark_span(item).is_some()) {
            Some(mark) => mark,
            None if step.marks == 0 && (step.gap || step.is_end) => step.prefix.len(),
            None => 0,
        };
        let lost = |item: &Item| matches!(item, Item::Finding(finding) if finding.is_damage());
        if step.gap && step.marks == 0 || step.prefix[..own].iter().any(lost) {
            file.note_gap(file.end);
        }
        self.out.pass_on(step.prefix.drain(..own), Some(file.blocks + 1));
    }

    fn data(&mut self) -> io::Result<()> {
        let evidence = match &self.file {
            Some(file) if self.is_framed() && next_file::is_in_doubt(file, &self.ahead) => {
                next_file::before_next_block(file, &mut self.ahead)?
            }
            _ => None,
        };
        let is_first = evidence.is_some() || self.file.is_none();
        let offset = self.ahead.get(0).start();
        let header = if is_first { Some(self.completed(Labels::missing_at(offset))?) } else { None };
        let mut step = self.ahead.take();
        if let Some(header) = header {
            self.close_prefix(&mut step);
            self.end_file(Ending::without_trailer(&step));
            let marks =
                step.prefix.iter().rposition(|item| mark_span(item).is_some()).map_or(0, |last| last + 1);
            self.out.outside(step.prefix.drain(..marks));
            self.marks_between_files(&step, offset);
            self.start_file(header);
            self.out.findings(evidence.and_then(|evidence| ends::inferred_start(evidence, offset)));
        } else if step.marks > 0 {
            self.surplus_marks(step.marks, step.mark);
        }
        self.add_block(step);
        Ok(())
    }

    #[inline]
    fn add_block(&mut self, step: Step) {
        let (Some(file), Some(mut block)) = (&mut self.file, step.block) else { return };
        if std::mem::take(&mut file.awaits_mark) {
            self.out.finding(ends::missing_mark(file.end, "after the header labels"));
        }
        if !step.prefix.is_empty() {
            self.out.pass_on(step.prefix, Some(file.blocks + 1));
        }
        if step.gap {
            file.note_gap(block.span.offset);
            block.after_gap = true;
        }
        file.add(&block);
        self.out.ready.push_back(Event::Block(block));
    }

    /// Passes on a block that is of no file, and leaves the tape marks before it to the next step.
    fn stray(&mut self) -> io::Result<()> {
        let step = self.ahead.take();
        self.out.outside(step.prefix.into_iter().chain(step.block.map(Item::Block)));
        let next = self.ahead.look()?;
        if step.marks > 0 {
            (next.marks, next.mark) = (next.marks.max(step.marks), step.mark);
        }
        Ok(())
    }

    fn labels(&mut self, Group { part, length }: Group) -> io::Result<()> {
        let mut first = self.ahead.take();
        self.close_prefix(&mut first);
        let start = first.start();
        if part != Part::Trailer {
            self.end_file(Ending::without_trailer(&first));
            self.marks_between_files(&first, start);
        }
        let (marks, mark) = (first.marks, first.mark);
        let rest: Vec<Step> = (1..length).map(|_| self.ahead.take()).collect();
        let parted = rest.iter().find(|step| step.marks > 0).map(|step| step.mark);
        let span = Span::between(start, self.ahead.taken.end);
        let (labels, mut cut) = self.gather(std::iter::once(first).chain(rest), span);
        let is_first = self.header.standard == Standard::None;
        if is_first {
            self.header.standard = labels.standard();
        }
        match part {
            Part::Header if !labels.best(1).is_some_and(|card| card.is_dummy()) => {
                let header = self.completed(labels)?;
                self.start_file(header);
            }
            Part::Trailer if labels.cards.is_empty() && !cut.is_empty() => {
                self.out.pass_on(cut.drain(..), None);
                self.end_file(Ending::Stop);
            }
            Part::Trailer => {
                if self.file.is_none() {
                    let mut header = Labels::missing_at(start);
                    header.rebuild_from(&labels, b"HDR");
                    self.start_file(header);
                }
                self.end_file(Ending::Trailer { labels, marks, mark });
            }
            _ => self.volume_labels(&labels),
        }
        if is_first && part != Part::Volume && self.header.labels.is_empty() {
            let message = "the volume has file labels but no VOL1, so its name is not known";
            self.out.outside([Item::Finding(FindingKind::MissingVolumeLabel.at(Span::at(0), message))]);
        }
        parted.into_iter().for_each(|mark| self.surplus_marks(1, mark));
        self.out.pass_on(cut, None);
        Ok(())
    }

    /// The labels in some steps, and the tape's findings that it ends among them.
    fn gather(&mut self, steps: impl Iterator<Item = Step>, span: Span) -> (Labels, Vec<Item>) {
        let (mut labels, mut cut) = (Labels { span, ..Labels::default() }, Vec::new());
        for mut step in steps {
            cut.extend(step.prefix.extract_if(.., |item| is_cut(item)));
            self.out.outside(std::mem::take(&mut step.prefix));
            let is_garbled = step.could_be_label();
            let is_whole = step.block.as_ref().is_some_and(|block| block.data.len() >= WIDTH);
            match step.card.filter(|card| card.clean || is_whole) {
                Some(card) => labels.cards.push(*card),
                None => {
                    labels.garbled += usize::from(is_garbled && cut.is_empty());
                    self.out.outside(step.block.filter(|block| !block.data.is_empty()).map(Item::Block));
                }
            }
        }
        self.out.is_cut |= !cut.is_empty();
        (labels, cut)
    }

    fn volume_labels(&mut self, labels: &Labels) {
        let name = labels.best(1).filter(|card| card.part == Part::Volume).map(|card| card.volume_id());
        match name {
            Some(name) if self.after == After::Nothing => self.header.name = name,
            Some(name) => {
                let message = format!("another volume, {:?}, starts here", name.unwrap_or_default());
                self.out.finding(FindingKind::FurtherVolume.at(labels.span, message));
                self.checks = Checks::default();
            }
            None => {}
        }
        self.out.findings(checks::labels(labels).filter(Finding::is_damage));
        let room = MOST_VOLUME_LABELS - self.header.labels.len();
        self.header.labels.extend(labels.decoded(0).take(room));
        self.after = After::VolumeLabels;
    }

    /// Judges the tape marks before a file, or a further volume, that starts at `offset`.
    fn marks_between_files(&mut self, step: &Step, offset: u64) {
        if step.marks == 0 && matches!(self.after, After::Trailer { .. }) {
            self.out.finding(ends::missing_mark(offset, "after the trailer labels"));
        } else if step.marks > 1 && self.after != After::Nothing && !self.is_past_end {
            self.is_past_end = true;
            let message = "more follows the two tape marks that usually end a tape, and was read: \
                           it may be an older recording";
            self.out.finding(FindingKind::AfterEndMarks.at(Span::at(offset), message));
        }
    }

    fn surplus_marks(&mut self, count: u64, first: Span) {
        let message = format!("{} where the labels allow none: passed over", counted(count, "tape mark"));
        self.out.finding(FindingKind::SurplusMark.at(first, message));
    }
}

fn mark_span(item: &Item) -> Option<Span> {
    if let Item::Mark(span) = item { Some(*span) } else { None }
}

fn is_cut(item: &Item) -> bool {
    matches!(item, Item::Finding(finding) if finding.is(FindingKind::Truncated))
}
