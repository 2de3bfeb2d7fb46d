//! Writes out what sources hold: their files, or a dump of their records or blocks.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::Runner;
use crate::dump::{BlockDump, RecordDump};
use crate::extract::{Concatenation, ExtractionFolder, Form, WrittenFile};
use crate::recovery::folder_names;
use crate::scan::{Summary, Wanted};

/// Extracts all files, or the one of a number, into `folder` or else to `stream`. With several
/// sources, each gets a folder of its own in `folder`.
pub fn files(
    runner: &Runner<'_>,
    sources: &[PathBuf],
    file: Option<u32>,
    form: Form,
    folder: Option<&Path>,
    stream: &mut dyn Write,
    mut done: impl FnMut(&Path, &Summary, &[WrittenFile]) -> io::Result<()>,
) -> Result<()> {
    let (sources, replace) = (&runner.sources(sources), runner.force);
    let scanner = runner.scanner(sources).only(file.map(|file| vec![Wanted::file(file)]));
    runner.in_turn(&Vec::from_iter(sources.iter().zip(folder_names(sources))), |(source, name)| {
        let (summary, written) = if let Some(folder) = folder {
            let path = if sources.len() > 1 { folder.join(name) } else { folder.into() };
            let sink = ExtractionFolder { path, form, replace, checksums: false, sources }.sink();
            (scanner.scan(source, &sink)?, sink.finish()?)
        } else {
            let sink = Concatenation::new(BufWriter::with_capacity(256 << 10, &mut *stream), form);
            (scanner.scan(source, &sink)?, Vec::new())
        };
        check_met(file, source, &summary)?;
        Ok(done(source, &summary, &written)?)
    })
}

pub enum DumpOf {
    Records,
    Blocks { json: bool },
}

/// Dumps all files, or the one of a number.
pub fn dump(runner: &Runner, path: &Path, file: Option<u32>, of: DumpOf, out: impl Write) -> Result<Summary> {
    let scanner = runner.scanner(&[path.into()]).only(file.map(|file| vec![Wanted::file(file)]));
    let mut out = BufWriter::with_capacity(64 << 10, out);
    let summary = match of {
        DumpOf::Records => scanner.scan(path, &RecordDump::new(&mut out))?,
        DumpOf::Blocks { json } => {
            let blocks = BlockDump::new(&mut out, json);
            let summary = scanner.scan(path, &blocks)?;
            blocks.finish().map(|()| summary)?
        }
    };
    out.flush()?;
    check_met(file, path, &summary).map(|()| summary)
}

/// Fails if one file was asked for, and the source does not have it.
fn check_met(file: Option<u32>, source: &Path, summary: &Summary) -> Result<()> {
    match file.filter(|_| summary.files.is_empty() && summary.findings.is_empty()) {
        Some(file) => bail!("{} has no file {file}; `unspool list` shows its files", source.display()),
        None => Ok(()),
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
        let (overrides, failed) = Default::default();
        let runner = Runner { observer: &heard, overrides, force: false, threads: None, failed };
        let done = |_: &Path, summary: &Summary, _: &[WrittenFile]| {
            sizes.push(summary.size as usize);
            Ok(())
        };
        files(&runner, &["absent".into(), "Cargo.toml".into()], None, Form::Raw, None, &mut out, done)
            .unwrap();
        assert_eq!(heard.take(), ["cannot read absent"]);
        assert_eq!((sizes, &out[..]), (vec![out.len()], &include_bytes!("../../Cargo.toml")[..]));
    }
}
