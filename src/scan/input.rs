//! The blocks of one file, pulled from its volume or archive and then from any further reels.

use std::cell::{Cell, RefCell};
use std::io;
use std::path::{Path, PathBuf};

use self::InputStage::*;
use super::findings::{FileFindings, Findings};
use super::source::Stored;
use super::{Error, Scanner};
use crate::model::{Finding, FindingKind, Severity, Span};
use crate::tape::Block;
use crate::volume::{Event, FileTrailer, Files, Section, Volume};

/// The bytes that the summaries of one source's files may take.
const MOST_SUMMARISED: usize = 32 << 20;
/// The bytes of all members, for each byte of the source. One gzip stream can reach 1,032.
const MOST_EXPANSION: u64 = 4096;

/// What the files of one source share while it is read.
pub struct Shared<'a> {
    pub scanner: &'a Scanner,
    pub path: &'a Path,
    pub stored: Stored,
    pub findings: RefCell<Findings>,
    /// The bytes that the summaries of its files take.
    pub summarised: Cell<usize>,
    /// The bytes that its members have given.
    pub expanded: Cell<u64>,
}

/// A volume or an archive, as far as it has been read.
pub struct Parent<'a> {
    pub files: &'a mut dyn Files,
    /// Those of the file that it is the content of, or of the source itself.
    pub findings: &'a FileFindings<'a>,
    /// Its files are taken for tape images if they are proved to be.
    pub may_hold_images: bool,
    pub on_mark: &'a dyn Fn(Span) -> io::Result<()>,
    /// The end of the last thing seen.
    pub length: u64,
}

impl Parent<'_> {
    pub fn is_source(&self) -> bool {
        self.findings.path.numbers().is_empty()
    }

    pub fn next(&mut self, source: &Path) -> Result<Option<Event>, Error> {
        let event = self.files.next_event().map_err(Error::reading(source))?;
        self.length = self.length.max(match &event {
            Some(Event::Block(block)) => block.span.end(),
            Some(Event::Mark(span)) => (self.on_mark)(*span).map(|()| span.end())?,
            Some(Event::FileEnd(trailer)) => trailer.end,
            Some(Event::Finding(finding)) => finding.offset + finding.length,
            Some(Event::FileStart(_)) | None => 0,
        });
        Ok(event)
    }
}

pub struct FileInput<'a, 'p> {
    shared: &'a Shared<'a>,
    parent: &'a mut Parent<'p>,
    findings: &'a FileFindings<'a>,
    /// The section that is being read, if the file may run over several reels.
    section: Option<Section>,
    stage: InputStage,
    /// Something is missing before the next block.
    after_gap: bool,
    pub trailer: FileTrailer,
    pub continued_on: Vec<PathBuf>,
}

enum InputStage {
    Own,
    /// There is no room for more summaries, so all further files are read as more of this one. It
    /// holds the number of the last so far.
    Joining(Option<u32>),
    /// On the last of `continued_on`, and whether its first file has started.
    FurtherReel(Box<Volume<'static>>, bool),
    Ended,
}

impl<'a, 'p> FileInput<'a, 'p> {
    pub fn new(
        shared: &'a Shared<'a>,
        parent: &'a mut Parent<'p>,
        section: Option<Section>,
        findings: &'a FileFindings<'a>,
    ) -> Self {
        let (stage, after_gap) = (Own, section.as_ref().is_some_and(|section| section.number > 1));
        let (trailer, continued_on) = Default::default();
        Self { shared, parent, findings, section, stage, after_gap, trailer, continued_on }
    }

    pub fn next(&mut self) -> Result<Option<Block>, Error> {
        loop {
            let block = match self.stage {
                Ended => return Ok(None),
                FurtherReel(..) => self.next_on_further_reel()?,
                Own | Joining(_) => self.next_in_parent()?,
            };
            if let Some(mut block) = block {
                block.after_gap |= std::mem::take(&mut self.after_gap);
                return Ok(Some(block));
            }
        }
    }

    fn next_in_parent(&mut self) -> Result<Option<Block>, Error> {
        let (shared, is_member) = (self.shared, !self.parent.is_source());
        if is_member && shared.has_expanded_too_far() {
            let message = format!(
                "the members pass {MOST_EXPANSION} times the size of the source, so this one is not read \
                 further; the archive itself is kept"
            );
            (self.trailer.end, self.stage) = (self.parent.length, Ended);
            self.findings.add(FindingKind::TooDeep.rated(
                Severity::Lost,
                Span::at(self.trailer.end),
                message,
            ));
            return Ok(None);
        }
        match (self.parent.next(shared.path)?, &self.stage) {
            (Some(Event::Block(block)), _) => {
                shared.expanded.update(|bytes| bytes + if is_member { block.data.len() as u64 } else { 0 });
                return Ok(Some(block));
            }
            (Some(Event::Finding(finding)), _) => self.findings.add(finding),
            (Some(Event::FileStart(header)), Joining(_)) => self.stage = Joining(Some(header.number)),
            (Some(Event::FileEnd(trailer)), Own) => {
                (self.trailer, self.stage) = (trailer, Joining(None));
                let may_join = is_member || shared.scanner.selection.is_all();
                if !may_join || shared.summarised.get() < MOST_SUMMARISED {
                    self.end_section(self.trailer.continues)?;
                }
            }
            (None, Joining(None)) => self.end_section(self.trailer.continues)?,
            (None, stage) => {
                let joined = Span::between(self.trailer.end, self.parent.length);
                if let Joining(Some(last)) = stage {
                    let message = format!(
                        "there are too many files to keep apart, so the blocks of those up to {last} are \
                         joined to this one; `--file` still reads any of them alone"
                    );
                    self.findings.add(FindingKind::TooManyFiles.at(joined, message));
                }
                (self.trailer.end, self.stage) = (self.parent.length, Ended);
            }
            (Some(_), _) => {}
        }
        Ok(None)
    }

    /// The first file of a further reel is more of this one.
    fn next_on_further_reel(&mut self) -> Result<Option<Block>, Error> {
        let (FurtherReel(volume, started), Some(reel)) = (&mut self.stage, self.continued_on.last()) else {
            return Ok(None);
        };
        match volume.next_event().map_err(Error::reading(reel))? {
            Some(Event::FileStart(_)) => *started = true,
            Some(Event::Block(block)) if *started => return Ok(Some(block)),
            Some(Event::Finding(finding)) if *started => {
                let Finding { offset, message, .. } = &finding;
                let (message, offset) =
                    (format!("on {}, at byte {offset}: {message}", reel.display()), self.trailer.end);
                self.findings.add(Finding { message, offset, length: 0, block: None, ..finding });
            }
            Some(Event::FileEnd(trailer)) => self.end_section(trailer.continues)?,
            None => self.stage = Ended,
            Some(_) => {}
        }
        Ok(None)
    }

    /// Goes on to the reel with the next section, if the file `continues`.
    fn end_section(&mut self, continues: bool) -> Result<(), Error> {
        self.stage = Ended;
        let Some(section) = self.section.take().filter(|_| continues) else { return Ok(()) };
        let reel = self.continued_on.last().map_or(self.shared.path, |reel| reel);
        let (sets, number) = (&self.shared.scanner.volume_sets, section.number.saturating_add(1));
        match sets.after(reel, &section).filter(|_| self.parent.is_source()) {
            Some(reel) => {
                self.stage = FurtherReel(Box::new(sets.open(reel).map_err(Error::reading(reel))?), false);
                self.continued_on.push(reel.into());
                self.section = Some(Section { number, ..section });
            }
            None => self.findings.add(missing_reel(Span::at(self.trailer.end), &section, number)),
        }
        Ok(())
    }
}

impl Shared<'_> {
    pub fn has_expanded_too_far(&self) -> bool {
        self.expanded.get() / MOST_EXPANSION > self.stored.size()
    }
}

pub fn missing_reel(span: Span, of: &Section, number: u32) -> Finding {
    let message = format!(
        "the reel with section {number} of {} was not given; name all the reels together to join the file",
        of.file_name
    );
    FindingKind::MissingReel.at(span, message)
}
