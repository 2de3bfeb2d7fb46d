//! The blocks of one file, pulled from its volume or archive and then from any further reels.

use std::cell::{Cell, RefCell};
use std::io;
use std::path::{Path, PathBuf};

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
    state: InputStage,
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
        let after_gap = section.as_ref().is_some_and(|section| section.number > 1);
        Self {
            shared,
            parent,
            findings,
            section,
            state: InputStage::Own,
            after_gap,
            trailer: FileTrailer::default(),
            continued_on: Vec::new(),
        }
    }

    pub fn next(&mut self) -> Result<Option<Block>, Error> {
        loop {
            let block = match self.state {
                InputStage::Ended => return Ok(None),
                InputStage::FurtherReel(..) => self.next_on_further_reel()?,
                InputStage::Own | InputStage::Joining(_) => self.next_in_parent()?,
            };
            if let Some(block) = block {
                return Ok(Some(Block {
                    after_gap: std::mem::take(&mut self.after_gap) || block.after_gap,
                    ..block
                }));
            }
        }
    }

    fn next_in_parent(&mut self) -> Result<Option<Block>, Error> {
        if !self.parent.is_source() && self.shared.has_expanded_too_far() {
            let message = format!(
                "the members pass {MOST_EXPANSION} times the size of the source, so this one is not read further; the archive itself is kept"
            );
            self.findings.add(FindingKind::TooDeep.rated(
                Severity::Lost,
                Span::at(self.parent.length),
                message,
            ));
            (self.trailer.end, self.state) = (self.parent.length, InputStage::Ended);
            return Ok(None);
        }
        match (self.parent.next(self.shared.path)?, &self.state) {
            (Some(Event::Block(block)), _) => {
                let expanded = &self.shared.expanded;
                expanded
                    .set(expanded.get() + if self.parent.is_source() { 0 } else { block.data.len() as u64 });
                return Ok(Some(block));
            }
            (Some(Event::Finding(finding)), _) => self.findings.add(finding),
            (Some(Event::FileStart(header)), InputStage::Joining(_)) => {
                self.state = InputStage::Joining(Some(header.number))
            }
            (Some(Event::FileEnd(trailer)), InputStage::Own) => {
                self.trailer = trailer;
                match self.shared.summarised.get() >= MOST_SUMMARISED
                    && self.shared.scanner.selection.is_all()
                {
                    true => self.state = InputStage::Joining(None),
                    false => self.end_section(self.trailer.continues)?,
                }
            }
            (None, InputStage::Joining(None)) => self.end_section(self.trailer.continues)?,
            (None, state) => {
                if let InputStage::Joining(Some(last)) = state {
                    let message = format!(
                        "there are too many files to keep apart, so the blocks of those up to {last} are joined to this \
                         one; `--file` still reads any of them alone"
                    );
                    self.findings.add(
                        FindingKind::TooManyFiles
                            .at(Span::between(self.trailer.end, self.parent.length), message),
                    );
                }
                (self.trailer.end, self.state) = (self.parent.length, InputStage::Ended);
            }
            (Some(_), _) => {}
        }
        Ok(None)
    }

    /// The first file of a further reel is more of this one.
    fn next_on_further_reel(&mut self) -> Result<Option<Block>, Error> {
        let (InputStage::FurtherReel(volume, started), Some(reel)) =
            (&mut self.state, self.continued_on.last())
        else {
            return Ok(None);
        };
        match volume.next_event().map_err(Error::reading(reel))? {
            Some(Event::FileStart(_)) => *started = true,
            Some(Event::Block(block)) if *started => return Ok(Some(block)),
            Some(Event::Finding(finding)) if *started => {
                let message =
                    format!("on {}, at byte {}: {}", reel.display(), finding.offset, finding.message);
                self.findings.add(Finding {
                    message,
                    offset: self.trailer.end,
                    length: 0,
                    block: None,
                    ..finding
                });
            }
            Some(Event::FileEnd(trailer)) => self.end_section(trailer.continues)?,
            None => self.state = InputStage::Ended,
            Some(_) => {}
        }
        Ok(None)
    }

    /// Goes on to the reel with the next section, if the file `continues`.
    fn end_section(&mut self, continues: bool) -> Result<(), Error> {
        self.state = InputStage::Ended;
        let Some(section) = self.section.take().filter(|_| continues) else { return Ok(()) };
        let (sets, reel) = (
            &self.shared.scanner.volume_sets,
            self.continued_on.last().map_or(self.shared.path, |reel| reel),
        );
        let number = section.number.saturating_add(1);
        match sets.after(reel, &section).filter(|_| self.parent.is_source()) {
            Some(reel) => {
                self.state =
                    InputStage::FurtherReel(Box::new(sets.open(reel).map_err(Error::reading(reel))?), false);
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
