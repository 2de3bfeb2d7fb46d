//! One pass over one source: its files in turn, and the further reels of a file that goes on.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::file::{Destination, FileReader};
use super::findings::Findings;
use super::recognise::Head;
use super::{Error, FileStart, FileSummary, Opened, Scanner, Sink, Summary};
use crate::format::Context;
use crate::model::{Finding, FindingKind, Span};
use crate::tape::Block;
use crate::volume::{Event, FileHeader, FileTrailer, Section, Volume};

const LONGEST_PRJ: u64 = 64 << 10;
/// The bytes that the summaries of one source's files may take. Each counts as a kilobyte at least.
const MOST_SUMMARISED: usize = 32 << 20;

struct Pass<'a, S> {
    scanner: &'a Scanner,
    path: &'a Path,
    sink: &'a mut S,
    findings: Findings,
    files: Vec<FileSummary>,
    /// The bytes that `files` take.
    summarised: usize,
    /// The end of the last thing seen.
    length: u64,
}

/// A file being read.
struct OpenFile {
    header: FileHeader,
    head: Head,
    /// None while the head is filling.
    reader: Option<FileReader>,
    /// Its earlier sections are missing, so its first block starts in the middle of things.
    starts_late: bool,
}

pub fn run<S: Sink>(scanner: &Scanner, path: &Path, opened: Opened, sink: &mut S) -> Result<Summary, Error> {
    let mut volume = Volume::open(opened.tape, scanner.overrides.container).map_err(Error::reading(path))?;
    let mut pass = Pass {
        scanner,
        path,
        sink,
        findings: Findings::default(),
        files: Vec::new(),
        summarised: 0,
        length: 0,
    };
    while let Some(event) = pass.next(&mut volume)? {
        match event {
            Event::FileStart(header) => {
                let number = header.number;
                pass.file(&mut volume, header)?;
                if scanner.only.as_ref().is_some_and(|files| files.iter().all(|&file| file <= number)) {
                    break;
                }
            }
            Event::Block(fragment) if scanner.only.is_none() => pass.sink.block(&fragment)?,
            Event::Finding(finding) if scanner.only.is_none() => pass.findings.add(finding),
            _ => {}
        }
    }
    let (size, sha256) = opened.tally.finish().map_err(Error::reading(path))?;
    let (findings, status) = pass.findings.finish();
    let Pass { files, length, .. } = pass;
    let (container, volume) = (volume.container(), volume.header().clone());
    // A drive has no size of its own.
    let size = if size == 0 { length } else { size };
    Ok(Summary { container, volume, size, length, sha256, files, findings, status })
}

impl<S: Sink> Pass<'_, S> {
    /// The source's next event. The sink hears of every tape mark, inside a file or not.
    fn next(&mut self, volume: &mut Volume) -> Result<Option<Event>, Error> {
        let event = volume.next_event().map_err(Error::reading(self.path))?;
        self.length = self.length.max(match &event {
            Some(Event::Block(block)) => block.span.end(),
            Some(Event::Mark(span)) => self.sink.mark(*span).map(|()| span.end())?,
            Some(Event::FileEnd(trailer)) => trailer.end,
            Some(Event::Finding(finding)) => finding.offset + finding.length,
            Some(Event::FileStart(_)) | None => 0,
        });
        Ok(event)
    }

    fn file(&mut self, volume: &mut Volume, header: FileHeader) -> Result<(), Error> {
        if self.scanner.only.as_ref().is_some_and(|files| !files.contains(&header.number)) {
            return self.skip(volume);
        }
        let start = Span::at(header.offset);
        let later_section = header.section.clone().filter(|section| section.number > 1);
        if let Some(section) = &later_section {
            let Section { number, file_name, .. } = section;
            if let Some(reel) = self.scanner.shelf.before(self.path, section) {
                let message = format!(
                    "file {} is section {number} of {file_name}, and is read with the section before it on {}",
                    header.number,
                    reel.display()
                );
                self.findings.add(FindingKind::ContinuedFile.at(start, message));
                return self.skip(volume);
            }
            self.report_missing(header.number, start, section, number - 1);
        }
        let mut file =
            OpenFile { header, head: Head::default(), reader: None, starts_late: later_section.is_some() };
        let mut trailer = loop {
            match self.next(volume)? {
                Some(Event::Block(block)) => self.block(&mut file, block)?,
                Some(Event::Finding(finding)) => self.findings.add(finding),
                Some(Event::FileEnd(trailer)) => break trailer,
                None => break FileTrailer { end: self.length, ..FileTrailer::default() },
                Some(Event::Mark(_) | Event::FileStart(_)) => {}
            }
        };
        if self.summarised >= MOST_SUMMARISED && self.scanner.only.is_none() {
            trailer.end = trailer.end.max(self.join_the_rest(volume, &mut file)?);
        }
        let continued_on = if trailer.continues { self.follow(&mut file, trailer.end)? } else { Vec::new() };
        let reader = file.reader.take().map_or_else(|| self.begin(&mut file), Ok)?;
        let summary = reader.finish(file.header, trailer, continued_on, self.destination())?;
        self.sink.end_file(&summary)?;
        self.summarised += summary.footprint().max(1 << 10);
        self.files.push(summary);
        Ok(())
    }

    /// Reads all further files as more of `file`, so that memory stays bounded. Gives where they end.
    fn join_the_rest(&mut self, volume: &mut Volume, file: &mut OpenFile) -> Result<u64, Error> {
        let (start, number, mut last) = (self.length, file.header.number, file.header.number);
        while let Some(event) = self.next(volume)? {
            match event {
                Event::FileStart(header) => last = header.number,
                Event::Block(block) => self.block(file, block)?,
                Event::Finding(finding) => self.findings.add(finding),
                Event::Mark(_) | Event::FileEnd(_) => {}
            }
        }
        if last == number {
            return Ok(start);
        }
        let message = format!(
            "there are too many files to keep apart, so the blocks of those up to {last} are joined to this \
             one; `--file` still reads any of them alone"
        );
        let finding = FindingKind::TooManyFiles.at(Span::between(start, self.length), message);
        self.findings.add(Finding { file: Some(number), ..finding });
        Ok(self.length)
    }

    fn skip(&mut self, volume: &mut Volume) -> Result<(), Error> {
        while !matches!(self.next(volume)?, None | Some(Event::FileEnd(_))) {}
        Ok(())
    }

    fn block(&mut self, file: &mut OpenFile, mut block: Block) -> io::Result<()> {
        if let Some(reader) = &mut file.reader {
            return reader.push(&block, self.destination());
        }
        block.after_gap |= std::mem::take(&mut file.starts_late);
        file.head.push(block);
        if file.head.is_full() {
            file.reader = Some(self.begin(file)?);
        }
        Ok(())
    }

    /// Recognises the file, and reads the blocks that were held for that.
    fn begin(&mut self, file: &mut OpenFile) -> io::Result<FileReader> {
        let (head, header, overrides) =
            (std::mem::take(&mut file.head), &file.header, &self.scanner.overrides);
        let (layout, format) = head.recognise(header, overrides);
        for finding in layout.findings() {
            let offset = finding.offset.max(header.offset);
            self.findings.add(Finding { file: Some(header.number), offset, ..finding });
        }
        let extension = format.map(|format| format.extension(head.start()));
        self.sink.begin_file(&FileStart { header, layout: &layout, format, extension })?;
        let decoder = format.map(|format| {
            let prj = prj_beside(self.path);
            format.decoder(&Context { supplied: &overrides.supplied, prj: prj.as_deref() })
        });
        let mut reader = FileReader::new(header, layout, format.zip(decoder));
        head.blocks.iter().try_for_each(|block| reader.push(block, self.destination()))?;
        Ok(reader)
    }

    /// Reads the file's further sections, and gives the reels that they were on.
    fn follow(&mut self, file: &mut OpenFile, end: u64) -> Result<Vec<PathBuf>, Error> {
        let mut reels: Vec<PathBuf> = Vec::new();
        let Some(mut section) = file.header.section.clone() else { return Ok(reels) };
        loop {
            let next = self.scanner.shelf.after(reels.last().map_or(self.path, |reel| reel), &section);
            section.number = section.number.saturating_add(1);
            let Some(reel) = next else {
                self.report_missing(file.header.number, Span::at(end), &section, section.number);
                return Ok(reels);
            };
            reels.push(reel.into());
            if !self.section(file, reel, end)? {
                return Ok(reels);
            }
        }
    }

    /// Reads the first file of `reel` as more of `file`, and tells whether it goes on again.
    fn section(&mut self, file: &mut OpenFile, reel: &Path, end: u64) -> Result<bool, Error> {
        let mut volume = self.scanner.shelf.open(reel).map_err(Error::reading(reel))?;
        let mut started = false;
        while let Some(event) = volume.next_event().map_err(Error::reading(reel))? {
            match event {
                Event::FileStart(_) => started = true,
                Event::Block(block) if started => self.block(file, block)?,
                Event::Finding(finding) if started => self.findings.add(Finding {
                    message: format!(
                        "on {}, at byte {}: {}",
                        reel.display(),
                        finding.offset,
                        finding.message
                    ),
                    offset: end,
                    length: 0,
                    file: Some(file.header.number),
                    block: None,
                    ..finding
                }),
                Event::FileEnd(trailer) => return Ok(trailer.continues),
                _ => {}
            }
        }
        Ok(false)
    }

    fn report_missing(&mut self, file: u32, span: Span, of: &Section, number: u32) {
        let message = format!(
            "the reel with section {number} of {} was not given; name all the reels together to join the file",
            of.file_name
        );
        self.findings.add(Finding { file: Some(file), ..FindingKind::MissingReel.at(span, message) });
    }

    fn destination(&mut self) -> Destination<'_, S> {
        Destination { sink: self.sink, findings: &mut self.findings }
    }
}

/// The text of `line.prj` or `line.sxp.prj` beside `line.sxp` or `line.sxp.gz`.
pub fn prj_beside(source: &Path) -> Option<String> {
    let unzipped = source.extension().filter(|extension| extension.eq_ignore_ascii_case("gz"));
    let source = unzipped.map_or_else(|| source.into(), |_| source.with_extension(""));
    let names = ["prj", "PRJ"].map(|prj| [source.with_extension(prj), source.with_added_extension(prj)]);
    let mut text = Vec::new();
    let prj = names.as_flattened().iter().find(|name| name.is_file())?;
    std::fs::File::open(prj).ok()?.take(LONGEST_PRJ).read_to_end(&mut text).ok()?;
    Some(String::from_utf8_lossy(&text).into_owned())
}
