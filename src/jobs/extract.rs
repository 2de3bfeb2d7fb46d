//! Writes out what sources hold: their files, or a dump of their records or blocks.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::Runner;
use crate::dump::{BlockDump, RecordDump};
use crate::extract::{Concatenation, ExtractionFolder, Form, WrittenFile};
use crate::recovery::folder_names;
use crate::scan::{Overrides, Scanner, Sink, Summary, Wanted};

pub struct ExtractJob<'a> {
    pub sources: &'a [PathBuf],
    /// Only the file of this number.
    pub file: Option<u32>,
    pub form: Form,
    /// Without one, the files go to the stream. With several sources, each gets a folder in it.
    pub folder: Option<&'a Path>,
    pub overrides: Overrides,
}

impl ExtractJob<'_> {
    pub fn run(
        self,
        runner: &Runner<'_>,
        stream: &mut dyn Write,
        mut done: impl FnMut(&Path, &Summary, &[WrittenFile]) -> io::Result<()>,
    ) -> anyhow::Result<()> {
        let (sources, form) = (&runner.sources(self.sources), self.form);
        let reader = FileChooser::new(runner, self.overrides, sources, self.file);
        runner.in_turn(sources.iter().zip(folder_names(sources)), |(source, name)| {
            let Some(folder) = self.folder else {
                let sink = Concatenation::new(BufWriter::with_capacity(256 << 10, &mut *stream), form);
                return Ok(done(source, &reader.scan(source, &sink)?, &[])?);
            };
            let path = if sources.len() > 1 { folder.join(name) } else { folder.into() };
            let sink =
                ExtractionFolder { path, form, replace: runner.force, checksums: false, sources }.sink();
            Ok(done(source, &reader.scan(source, &sink)?, &sink.finish()?)?)
        })
    }
}

pub struct DumpJob {
    pub source: PathBuf,
    /// Only the file of this number.
    pub file: Option<u32>,
    /// Blocks instead of records.
    pub blocks: bool,
    /// Blocks as JSON Lines, as records always are.
    pub json: bool,
    pub overrides: Overrides,
}

impl DumpJob {
    pub fn run(self, runner: &Runner<'_>, stream: impl Write) -> anyhow::Result<Summary> {
        let reader = FileChooser::new(runner, self.overrides, std::slice::from_ref(&self.source), self.file);
        let mut out = BufWriter::with_capacity(64 << 10, stream);
        let summary = if self.blocks {
            let blocks = BlockDump::new(&mut out, self.json);
            let summary = reader.scan(&self.source, &blocks);
            blocks.finish()?;
            summary
        } else {
            reader.scan(&self.source, &RecordDump::new(&mut out))
        };
        out.flush()?;
        summary
    }
}

/// Scans all files of a source, or the one of a number, which must then be there.
struct FileChooser(Scanner, Option<u32>);

impl FileChooser {
    fn new(runner: &Runner<'_>, overrides: Overrides, sources: &[PathBuf], file: Option<u32>) -> Self {
        Self(runner.scanner(overrides, sources).only(file.map(|file| vec![Wanted::file(file)])), file)
    }

    fn scan(&self, source: &Path, sink: &impl Sink) -> anyhow::Result<Summary> {
        let summary = self.0.scan(source, sink)?;
        match self.1.filter(|_| summary.files.is_empty() && summary.findings.is_empty()) {
            Some(file) => {
                anyhow::bail!("{} has no file {file}; `unspool list` shows its files", source.display())
            }
            None => Ok(summary),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    impl crate::jobs::Observer for RefCell<Vec<String>> {
        fn reading(&self, _: &[PathBuf]) -> crate::scan::Progress {
            std::sync::Arc::new(|_| ())
        }

        fn failed(&self, error: anyhow::Error) {
            self.warn(error.to_string());
        }

        fn warn(&self, message: String) {
            self.borrow_mut().push(message);
        }
    }

    #[test]
    fn a_source_that_fails_is_told_of_and_the_next_is_done() {
        let (heard, mut out, mut sizes) = (RefCell::new(Vec::new()), Vec::new(), Vec::new());
        let (runner, sources) =
            (Runner::new(&heard, false, None), &["absent", "Cargo.toml"].map(PathBuf::from));
        let job = ExtractJob {
            sources,
            file: None,
            form: Form::Raw,
            folder: None,
            overrides: Overrides::default(),
        };
        job.run(&runner, &mut out, |_, summary, _| {
            sizes.push(summary.size as usize);
            Ok(())
        })
        .unwrap();
        assert_eq!(heard.take(), ["cannot read absent"]);
        assert_eq!((sizes, &out[..]), (vec![out.len()], &include_bytes!("../../Cargo.toml")[..]));
    }
}
