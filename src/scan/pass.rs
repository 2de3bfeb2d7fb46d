//! One pass over one source: its files in turn, and the members of each that is an archive.

use std::cell::{Cell, RefCell};
use std::io;
use std::path::Path;

use super::file::FileReader;
use super::findings::FileFindings;
use super::input::{FileInput, Parent, Shared, missing_reel};
use super::{Error, FileSink, FileStart, FileSummary, Opened, Scanner, Sink, Summary, prj_beside};
use crate::archive::{FileBytes, Gzip};
use crate::format::Context;
use crate::identify::{self, Candidate, Clues, Content, Head, SIGNATURE_BYTES, Trial, Verdict, identify};
use crate::model::{FilePath, FileStatus, Finding, FindingKind, Span};
use crate::tape::{Block, Condition};
use crate::volume::{Event, FileHeader, Files, Volume};

/// The most numbers in the path of a member.
const DEEPEST: usize = 8;

struct Pass<'a, S> {
    shared: Shared<'a>,
    sink: &'a S,
    prj: Option<String>,
}

/// The last file that may hold the header of those behind it.
type HeaderFile = Option<(FilePath, Trial)>;

pub fn run<S: Sink>(scanner: &Scanner, path: &Path, opened: Opened, sink: &S) -> Result<Summary, Error> {
    let Opened { tape, basis, stored } = opened;
    let mut volume = Volume::open(tape, basis).map_err(Error::reading(path))?;
    let (findings, summarised, expanded) = <(RefCell<_>, Cell<_>, Cell<_>)>::default();
    let shared = Shared { scanner, path, stored, findings, summarised, expanded };
    let pass = Pass { shared, sink, prj: prj_beside(path) };
    let source = FileFindings::new(&pass.shared.findings, FilePath::default());
    let mut parent =
        Parent { files: &mut volume, path: &source.path, on_mark: &|span| sink.mark(span), length: 0 };
    let (files, length) = (pass.files(&mut parent, &source, false)?, parent.length);
    let (size, sha256) = pass.shared.stored.finish().map_err(Error::reading(path))?;
    let (findings, status) = pass.shared.findings.take().finish();
    let (container, container_basis, volume) = (volume.container(), volume.basis(), volume.header().clone());
    Ok(Summary { container, container_basis, volume, size, length, sha256, files, findings, status })
}

impl<S: Sink> Pass<'_, S> {
    /// Reads the files that `parent` offers. What lies between them is a finding of its own.
    fn files(
        &self,
        parent: &mut Parent<'_>,
        own: &FileFindings<'_>,
        may_be_images: bool,
    ) -> Result<Vec<FileSummary>, Error> {
        let (selection, mut files, mut header_file) = (&self.shared.scanner.selection, Vec::new(), None);
        let is_whole = selection.is_all() || !parent.is_source();
        while let Some(event) = parent.next(self.shared.path)? {
            match event {
                Event::FileStart(header) => {
                    let number = header.number;
                    files.extend(self.file(parent, own, header, may_be_images, &mut header_file)?);
                    let is_last = if parent.is_source() {
                        selection.ends_with(number)
                    } else {
                        self.shared.has_expanded_too_far()
                    };
                    if is_last {
                        break;
                    }
                }
                Event::Block(fragment) if is_whole && parent.is_source() => self.sink.fragment(&fragment)?,
                Event::Finding(finding) if is_whole => own.add(finding),
                _ => {}
            }
        }
        Ok(files)
    }

    /// Reads one file to its end. It has a summary, unless it is not wanted or is read with another reel.
    fn file(
        &self,
        parent: &mut Parent<'_>,
        of_parent: &FileFindings<'_>,
        header: FileHeader,
        may_be_image: bool,
        header_file: &mut HeaderFile,
    ) -> Result<Option<FileSummary>, Error> {
        let (path, start) = (parent.path.join(header.number), Span::at(header.offset));
        let is_wanted =
            self.shared.scanner.selection.needs(&path) && !self.is_read_elsewhere(&header, of_parent);
        // A file that is not wanted is identified all the same, as it may hold the header of one that is.
        let unreported = RefCell::default();
        let findings =
            FileFindings::new(if is_wanted { &self.shared.findings } else { &unreported }, path.clone());
        if let Some(section) = header.section.as_ref().filter(|section| section.number > 1) {
            findings.add(missing_reel(start, section, section.number - 1));
        }
        let mut input =
            FileInput::new(&self.shared, parent, header.section.clone().filter(|_| is_wanted), &findings);
        let mut head = Head::default();
        while !head.is_full()
            && let Some(block) = input.next()?
        {
            head.push(block);
        }
        let candidates = identify(&head, &self.clues(&header, may_be_image));
        let verdicts: Vec<Verdict> = candidates.iter().map(|candidate| candidate.verdict).collect();
        let Some(Candidate { verdict: Verdict { content, .. }, layout, notes, trial }) =
            candidates.into_iter().next()
        else {
            return Ok(None);
        };

        // A file that has lost its start may have lost a header of its own.
        let starts_whole =
            head.blocks.first().is_some_and(|block| !block.after_gap && block.condition == Condition::Good);
        let has_header_file = starts_whole
            && header_file
                .as_ref()
                .zip(trial.as_ref())
                .is_some_and(|((_, earlier), trial)| earlier.speaks_for(trial));
        if !has_header_file {
            *header_file = trial
                .filter(|_| findings.status.get() == FileStatus::Intact)
                .map(|trial| (path.clone(), trial));
        }
        if !is_wanted {
            while input.next()?.is_some() {}
            return Ok(None);
        }

        notes
            .into_iter()
            .for_each(|note| findings.add(Finding { offset: note.offset.max(header.offset), ..note }));
        let signature = head.start(SIGNATURE_BYTES);
        let extension = content.format().map(|format| format.extension(&signature));
        let sink = self.sink.file(&FileStart {
            path: &path,
            header: &header,
            layout: &layout,
            content,
            extension,
        })?;
        let mut reader = FileReader::new(&layout, sink, &findings, &self.shared.scanner.selection);
        if let Some(format) = content.format() {
            let (mut decoder, header_file) =
                (format.decoder(&self.context()), header_file.as_ref().filter(|_| has_header_file));
            if let Some((earlier, trial)) = header_file {
                trial.replay(&mut *decoder);
                findings.add(FindingKind::HeaderFile.at(
                    start,
                    format!("it has no header of its own, and is read with that in file {earlier}"),
                ));
            }
            reader.decode(decoder, format.shape(), &layout, header_file.map(|(earlier, _)| earlier));
        }
        let mut tee =
            Tee { held: head.blocks.into_iter(), input: &mut input, reader: &mut reader, failure: None };
        let members = self.members(content, &mut tee, &signature, &findings, start);
        let members = tee.failure.take().map_or(members, Err)?;
        while tee.next()?.is_some() {}
        members.iter().for_each(|member| findings.worsen(member.status));
        let summary = reader.finish(header, input.trailer, input.continued_on, verdicts, members)?;
        self.shared.summarised.update(|bytes| bytes + summary.footprint().max(1 << 10));
        Ok(Some(summary))
    }

    /// Reads the files in a file, if it is an archive.
    fn members(
        &self,
        content: Content,
        file: &mut Tee<'_, '_, '_, '_, impl FileSink>,
        signature: &[u8],
        findings: &FileFindings<'_>,
        start: Span,
    ) -> Result<Vec<FileSummary>, Error> {
        let (bytes, path) = (FileBytes::new(file), &findings.path);
        let read = |files: &mut dyn Files, may_be_images| {
            self.files(&mut Parent { files, path, on_mark: &|_| Ok(()), length: 0 }, findings, may_be_images)
        };
        match content {
            Content::Survey(_) | Content::Text | Content::Unknown => Ok(Vec::new()),
            _ if path.numbers().len() >= DEEPEST => {
                let message = format!("it is an archive within {} others, and is kept as it is", DEEPEST - 1);
                findings.add(FindingKind::TooDeep.at(start, message));
                Ok(Vec::new())
            }
            Content::Gzip => read(&mut Gzip::of_file(bytes, signature), true),
            Content::Image(_) => {
                let volume = identify::open(bytes, None).and_then(|(tape, basis)| Volume::open(tape, basis));
                read(&mut volume.map_err(Error::reading(self.shared.path))?, false)
            }
        }
    }

    /// Whether a file of the source is a later section, which is read with the reel before. A note says so.
    fn is_read_elsewhere(&self, header: &FileHeader, of_parent: &FileFindings<'_>) -> bool {
        let Some(section) = header
            .section
            .as_ref()
            .filter(|section| section.number > 1 && of_parent.path == FilePath::default())
        else {
            return false;
        };
        let Some(reel) = self.shared.scanner.volume_sets.before(self.shared.path, section) else {
            return false;
        };
        let message = format!(
            "file {} is section {} of {}, and is read with the section before it on {}",
            header.number,
            section.number,
            section.file_name,
            reel.display()
        );
        of_parent.add(FindingKind::ContinuedFile.at(Span::at(header.offset), message));
        true
    }

    fn context(&self) -> Context<'_> {
        Context { supplied: &self.shared.scanner.overrides.supplied, prj: self.prj.as_deref() }
    }

    fn clues<'a>(&'a self, header: &'a FileHeader, may_be_image: bool) -> Clues<'a> {
        let Scanner { overrides, registry, .. } = self.shared.scanner;
        let read_as = overrides.read_as.as_deref().and_then(|name| registry.named(name));
        Clues { header, stated: overrides.stated(), read_as, registry, context: self.context(), may_be_image }
    }
}

/// A file's blocks, each of which passes through the file's reader on its way to whoever pulls it.
struct Tee<'t, 'a, 'p, 'r, F> {
    held: std::vec::IntoIter<Block>,
    input: &'t mut FileInput<'a, 'p>,
    reader: &'t mut FileReader<'r, F>,
    /// The error that a member's reader knows only as a failure to read.
    failure: Option<Error>,
}

impl<F: FileSink> Tee<'_, '_, '_, '_, F> {
    fn next(&mut self) -> Result<Option<Block>, Error> {
        let block = self.held.next().map_or_else(|| self.input.next(), |block| Ok(Some(block)))?;
        block.iter().try_for_each(|block| self.reader.push(block))?;
        Ok(block)
    }
}

/// An archive is read up to its first damage, as what inflates from behind that cannot be trusted.
impl<F: FileSink> Files for &mut Tee<'_, '_, '_, '_, F> {
    fn next_event(&mut self) -> io::Result<Option<Event>> {
        let block = self.next().map_err(|error| {
            self.failure = Some(error);
            io::Error::other("the file that holds it could not be read")
        })?;
        let is_trusted =
            |block: &Block| !block.after_gap && matches!(block.condition, Condition::Good | Condition::Cut);
        Ok(block.filter(is_trusted).map(Event::Block))
    }
}
