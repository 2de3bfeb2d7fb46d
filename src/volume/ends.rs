//! How files start and end, and how the tape does.

use std::io;

use super::block_counter::BlockCounter;
use super::boundaries::{Evidence, Step, TrailerAhead};
use super::checks::{self, counted};
use super::file::CurrentFile;
use super::labels::Labels;
use super::{After, FileHeader, FileTrailer, Volume, is_cut};
use crate::model::{Finding, FindingKind, Span};
use crate::tape::Container;

/// What follows a file's data.
pub enum Ending {
    /// Its trailer, after some tape marks of which `mark` is the first.
    Trailer { labels: Labels, marks: u64, mark: Span },
    /// A tape mark, and no trailer.
    Mark,
    /// Neither: the next file.
    Abrupt,
    /// The end of the source.
    Stop,
}

impl Ending {
    pub fn without_trailer(next: &Step) -> Self {
        if next.marks > 0 { Self::Mark } else { Self::Abrupt }
    }
}

pub fn missing_mark(offset: u64, place: &str) -> Finding {
    let message = format!("the tape mark {place} is lost: the labels show where it was");
    FindingKind::MissingMark.at(Span::at(offset), message)
}

/// Says that a file's start was worked out, unless a tape mark shows it.
pub fn inferred_start(evidence: Evidence, offset: u64) -> Option<Finding> {
    let reason = match evidence {
        Evidence::Mark => return None,
        Evidence::NumbersRestart => "the block numbers start again",
        Evidence::NextTrailer => "the next trailer label is another file's",
        Evidence::BlocksChange => "the blocks change in length after a gap",
    };
    let message = format!("no tape mark or label starts this file: it is taken to start here, as {reason}");
    Some(FindingKind::InferredBoundary.at(Span::at(offset), message))
}

impl Volume<'_> {
    /// A header with what it lacks made good from the file's trailer, if that is within reach.
    pub(super) fn completed(&mut self, mut header: Labels) -> io::Result<Labels> {
        let is_whole =
            header.trusted(1).is_some_and(|card| card.has_plain_name()) && header.trusted(2).is_some();
        if !is_whole
            && self.container() != Container::File
            && let Some(trailer) = TrailerAhead::find(&mut self.ahead)?
            && trailer.ends(&header)
        {
            header.rebuild_from(&trailer.labels, b"HDR");
        }
        Ok(header)
    }

    pub(super) fn start_file(&mut self, header: Labels) {
        self.files = self.files.saturating_add(1);
        let declared = header.declared();
        let mut section = header.best(1).filter(|card| card.well_formed).map(|card| card.section());
        // IBM systems may put the reel's number in the section field. A file that follows a finished one
        // is a first section, whatever that says.
        let follows_file = self.after == After::Trailer { continues: false };
        section.iter_mut().filter(|_| follows_file).for_each(|section| section.number = 1);
        self.out.start_file(FileHeader {
            number: self.files,
            offset: header.span.offset,
            standard: header.standard(),
            name: header.file_name(),
            declared,
            section,
            framed: self.is_framed(),
            labels: header.decoded(0).collect(),
        });
        self.after = After::Data;
        let is_variable = declared.is_some_and(|declared| declared.letter == 'V');
        self.file = Some(CurrentFile {
            number: self.files,
            announced: header.cards.len(),
            declared,
            awaits_mark: header.span.length > 0,
            end: header.span.end(),
            header,
            counter: (is_variable && !self.is_framed()).then(BlockCounter::default),
            ..CurrentFile::default()
        });
    }

    /// Ends the open file, if there is one.
    pub(super) fn end_file(&mut self, ending: Ending) {
        let Some(mut file) = self.file.take() else { return };
        let mut trailer = Labels::missing_at(file.end);
        match ending {
            Ending::Trailer { labels, marks, mark } => {
                trailer = labels;
                self.marks_before_trailer(&file, marks, mark);
                self.reconcile(&mut file, &mut trailer);
                self.after = After::Trailer { continues: trailer.continues() };
            }
            Ending::Mark => trailer.rebuild_from(&file.header, b"EOF"),
            Ending::Abrupt if file.is_labelled() => {
                let message = "the file's closing tape mark and trailer labels are lost, \
                               and its last blocks may be lost with them";
                self.out.finding(FindingKind::MissingTrailer.at(trailer.span, message));
                trailer.rebuild_from(&file.header, b"EOF");
            }
            Ending::Abrupt | Ending::Stop => {}
        }
        self.out.findings(self.checks.sequence(&file, self.ahead.taken.gaps > 0));
        self.out.findings([&file.header, &trailer].into_iter().filter_map(checks::labels));
        self.out.end_file(FileTrailer {
            end: trailer.span.end(),
            name: trailer.file_name(),
            labels: file.header.decoded(file.announced).chain(trailer.decoded(0)).collect(),
            continues: trailer.continues(),
        });
    }

    fn marks_before_trailer(&mut self, file: &CurrentFile, marks: u64, first: Span) {
        if marks > 1 {
            self.surplus_marks(marks - 1, first);
        } else if marks == 0 && (file.bytes > 0 || file.header.span.length > 0) {
            self.out.finding(missing_mark(file.end, "before the trailer labels"));
        }
    }

    /// Rebuilds a file's header and trailer from each other, and checks the count.
    fn reconcile(&mut self, file: &mut CurrentFile, trailer: &mut Labels) {
        if trailer.are_foreign_to(&file.header)
            && let Some(finding) = checks::foreign_trailer(file, trailer)
        {
            let is_another_files = finding.is_damage();
            self.out.finding(finding);
            if is_another_files {
                return;
            }
        }
        if file.header.span.length == 0 {
            file.note_start_lost();
        }
        file.header.rebuild_from(trailer, b"HDR");
        trailer.rebuild_from(&file.header, if trailer.continues() { b"EOV" } else { b"EOF" });
        self.out.findings(match self.is_framed() {
            true => self.checks.block_count(file, trailer),
            false => checks::flat_count(file, trailer),
        });
    }

    /// Takes the end of the source.
    pub(super) fn finish(&mut self) -> io::Result<()> {
        self.is_finished = true;
        let mut step = self.ahead.take();
        if self.files == 0 && self.container() == Container::File {
            self.start_file(Labels::default());
        }
        self.close_prefix(&mut step);
        // Two or three tape marks close a file on systems that write no trailer. After one, the trailer
        // is cut off, and a longer run may be a trailer that was zeroed.
        let is_unfinished =
            self.file.as_ref().is_some_and(|file| file.is_labelled() && !matches!(step.marks, 2 | 3));
        if is_unfinished {
            self.out.pass_on(step.prefix.extract_if(.., |item| is_cut(item)), None);
        }
        self.out.outside(step.prefix);
        self.out.findings(self.stop(step.marks, is_unfinished).filter(|_| !self.out.is_cut));
        self.end_file(if is_unfinished || step.marks == 0 { Ending::Stop } else { Ending::Mark });
        Ok(())
    }

    /// What to say of a tape that stops after `marks` tape marks.
    fn stop(&self, marks: u64, is_unfinished: bool) -> Option<Finding> {
        let place = Span::at(self.ahead.taken.end);
        let cut = |message: &str| Some(FindingKind::Truncated.at(place, message));
        let open = |message: &str| Some(FindingKind::NoEndMarks.at(place, message));
        match (&self.file, self.after, marks) {
            (Some(file), ..) if is_unfinished => {
                let (count, unit) =
                    if self.is_framed() { (file.blocks, "block") } else { (file.bytes, "byte") };
                let read = counted(count, unit);
                cut(&format!("the tape stops after {read} of this file, before its trailer labels"))
            }
            (Some(_), _, 0) if self.is_framed() => {
                open("no tape mark ends this file: the reading may have stopped before the tape did")
            }
            (None, After::VolumeLabels, 0) => cut("the tape stops after its volume labels"),
            (None, After::Trailer { .. }, 0) => {
                cut("the tape stops in the trailer labels of its last file: any further files are lost")
            }
            (None, After::Trailer { continues: false }, 1) => {
                open("one tape mark ends the volume instead of two: further files may have followed")
            }
            _ => None,
        }
    }
}
