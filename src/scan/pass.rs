//! One pass over one source: its files in turn, and the members of each that is an archive.

use std::cell::RefCell;
use std::io;
use std::path::Path;

use super::file::FileReader;
use super::findings::FileFindings;
use super::input::{FileInput, Parent, Shared, missing_reel};
use super::surveys::Surveys;
use super::{Error, FileSink, FileStart, FileSummary, Opened, Scanner, Sink, Summary, prj_beside};
use crate::archive::{FileBytes, Gzip};
use crate::format::Context;
use crate::identify::{self, Candidate, Clues, Content, Head, Trial, identify};
use crate::model::{FilePath, FileStatus, Finding, FindingKind, Span};
use crate::tape::{Block, Stream};
use crate::volume::{Event, FileHeader, Files, Section, Volume};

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
    let (findings, summarised, expanded) = Default::default();
    let shared = Shared { scanner, path, stored, findings, summarised, expanded };
    let pass = Pass { shared, sink, prj: prj_beside(path) };
    let source = FileFindings::new(&pass.shared.findings, FilePath::default());
    let (findings, on_mark) = (&source, &|span| sink.mark(span));
    let mut parent = Parent { files: &mut volume, findings, may_hold_images: false, on_mark, length: 0 };
    let (files, length) = (pass.files(&mut parent)?, parent.length);
    let (size, sha256) = pass.shared.stored.finish().map_err(Error::reading(path))?;
    let (findings, status) = pass.shared.findings.take().finish();
    let (container, container_basis, volume) = (volume.container(), volume.basis(), volume.header().clone());
    Ok(Summary { container, container_basis, volume, size, length, sha256, files, findings, status })
}

impl<S: Sink> Pass<'_, S> {
    /// Reads the files that `parent` offers. What lies between them is a finding of its own.
    fn files(&self, parent: &mut Parent<'_>) -> Result<Vec<FileSummary>, Error> {
        let (selection, mut files, mut header_file) = (&self.shared.scanner.selection, Vec::new(), None);
        let is_source = parent.is_source();
        while let Some(event) = parent.next(self.shared.path)? {
            match event {
                Event::FileStart(header) => {
                    let is_last = is_source && selection.ends_with(header.number);
                    files.extend(self.file(parent, header, &mut header_file)?);
                    if is_last || (!is_source && self.shared.has_expanded_too_far()) {
                        break;
                    }
                }
                Event::Block(fragment) if is_source && selection.is_all() => self.sink.fragment(&fragment)?,
                Event::Finding(finding) if !is_source || selection.is_all() => parent.findings.add(finding),
                _ => {}
            }
        }
        Ok(files)
    }

    /// Reads one file to its end. It has a summary, unless it is not wanted or is read with another reel.
    fn file(
        &self,
        parent: &mut Parent<'_>,
        header: FileHeader,
        earlier: &mut HeaderFile,
    ) -> Result<Option<FileSummary>, Error> {
        let (path, start) = (&parent.findings.path.join(header.number), Span::at(header.offset));
        let (selection, clues) =
            (&self.shared.scanner.selection, self.clues(&header, parent.may_hold_images));
        let is_wanted = selection.needs(path) && self.note_if_read_elsewhere(&header, parent).is_none();
        // A file that is not wanted is identified all the same, as it may hold the header of one that is.
        let unreported = RefCell::default();
        let findings =
            FileFindings::new(if is_wanted { &self.shared.findings } else { &unreported }, path.clone());
        let section = header.section.clone().filter(|_| is_wanted);
        if let Some(section) = section.as_ref().filter(|section| section.number > 1) {
            findings.add(missing_reel(start, section, section.number - 1));
        }
        let (mut input, mut head) =
            (FileInput::new(&self.shared, parent, section, &findings), Head::default());
        while !head.is_full()
            && let Some(block) = input.next()?
        {
            head.push(block);
        }
        let (Candidate { verdict, layout, notes, trial }, verdicts) = identify(&head, &clues);
        let header_file = header_file_of(earlier, &head, trial, &findings);
        if !is_wanted {
            while input.next()?.is_some() {}
            return Ok(None);
        }

        for note in notes {
            findings.add(Finding { offset: note.offset.max(header.offset), ..note });
        }
        let (content, first) = (verdict.content, head.blocks.first().map(|block| block.data.clone()));
        let first = first.as_ref().map_or(&[][..], |data| &data[..data.len().min(identify::SAMPLE_BYTES)]);
        let extension = content.format().map(|format| format.extension(first));
        let file = FileStart { path, header: &header, layout: &layout, content, extension };
        let mut surveys = Surveys::new(self.sink.file(&file)?, &findings, selection);
        let mut decoder = content.format().map(|format| format.decoder(&clues.context));
        if let Some(((earlier, trial), decoder)) = header_file.zip(decoder.as_deref_mut()) {
            trial.replay(decoder);
            let message = format!("it has no header of its own, and is read with that in file {earlier}");
            findings.add(FindingKind::HeaderFile.at(start, message));
            surveys.totals.header_file = Some(earlier.clone());
        }
        let mut reader = FileReader::new(&file, decoder, surveys);
        let mut tee =
            Tee { held: head.blocks.into_iter(), input: &mut input, reader: &mut reader, failure: None };
        let members = self.members(&file, FileBytes::new(&mut tee), first, &findings);
        let members = tee.failure.take().map_or(members, Err)?;
        while tee.next()?.is_some() {}
        members.iter().for_each(|member| findings.worsen(member.status));
        let summary = reader.finish(&header, input, verdicts, members)?;
        self.shared.summarised.update(|bytes| bytes + summary.footprint().max(1 << 10));
        Ok(Some(summary))
    }

    /// Reads the files in a file, if it is an archive. `first` is the start of `bytes` again.
    fn members(
        &self,
        file: &FileStart<'_>,
        bytes: impl Stream,
        first: &[u8],
        findings: &FileFindings<'_>,
    ) -> Result<Vec<FileSummary>, Error> {
        let read = |files: &mut dyn Files, may_hold_images| {
            self.files(&mut Parent { files, findings, may_hold_images, on_mark: &|_| Ok(()), length: 0 })
        };
        match file.content {
            Content::Survey(_) | Content::Text | Content::Unknown => Ok(Vec::new()),
            _ if file.path.numbers().len() >= DEEPEST => {
                let message = format!("it is an archive within {} others, and is kept as it is", DEEPEST - 1);
                findings.add(FindingKind::TooDeep.at(Span::at(file.header.offset), message));
                Ok(Vec::new())
            }
            Content::Gzip => read(&mut Gzip::of_file(bytes, first), true),
            Content::Image(_) => {
                let volume = identify::open(bytes, None).and_then(|(tape, basis)| Volume::open(tape, basis));
                read(&mut volume.map_err(Error::reading(self.shared.path))?, false)
            }
        }
    }

    /// Gives a note if a file of the source is a later section, which is read with the reel before.
    fn note_if_read_elsewhere(&self, header: &FileHeader, parent: &Parent<'_>) -> Option<()> {
        let section = header.section.as_ref().filter(|section| section.number > 1 && parent.is_source())?;
        let reel = self.shared.scanner.volume_sets.before(self.shared.path, section)?.display();
        let (file, Section { number, file_name, .. }) = (header.number, section);
        let message = format!(
            "file {file} is section {number} of {file_name}, and is read with the section before it on {reel}"
        );
        parent.findings.add(FindingKind::ContinuedFile.at(Span::at(header.offset), message));
        Some(())
    }

    fn clues<'a>(&'a self, header: &'a FileHeader, may_be_image: bool) -> Clues<'a> {
        let Scanner { overrides, registry, .. } = self.shared.scanner;
        let read_as = overrides.read_as.as_deref().and_then(|name| registry.named(name));
        let context = Context { supplied: &overrides.supplied, prj: self.prj.as_deref() };
        Clues { header, stated: overrides.stated(), read_as, registry, context, may_be_image }
    }
}

/// The `earlier` file, if it holds the header that this one lacks. If not, this one takes its place.
fn header_file_of<'e>(
    earlier: &'e mut HeaderFile,
    head: &Head,
    trial: Option<Trial>,
    findings: &FileFindings<'_>,
) -> Option<&'e (FilePath, Trial)> {
    // A file that has lost its start may have lost a header of its own.
    if let (Some((_, header)), Some(trial)) = (&earlier, &trial)
        && head.starts_whole()
        && header.speaks_for(trial)
    {
        return earlier.as_ref();
    }
    let is_intact = findings.status.get() == FileStatus::Intact;
    *earlier = trial.filter(|_| is_intact).map(|trial| (findings.path.clone(), trial));
    None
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
        Ok(block.filter(identify::is_unbroken).map(Event::Block))
    }
}
