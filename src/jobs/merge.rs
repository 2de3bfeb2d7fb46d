//! Merges several reads of a reel into an image file.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::{Runner, UsageError, parallel};
use crate::merge::{self, Account, MOST_READS, Read};
use crate::output::{PendingFile, folder_of, refuse_source};
use crate::scan;
use crate::tape::{Container, Target, Writer};

pub struct MergeJob<'a> {
    pub sources: &'a [PathBuf],
    pub container: Option<Container>,
    pub output: &'a Path,
    pub target: Target,
}

impl MergeJob<'_> {
    /// Nothing is merged if a folder of reads cannot be looked into.
    pub fn run(&self, runner: &Runner<'_>) -> anyhow::Result<Option<Account>> {
        let (sources, output) = (runner.sources(self.sources), self.output);
        if runner.has_failures() {
            return Ok(None);
        }
        let (given, pipes) = (sources.len(), sources.iter().filter(|source| scan::is_standard_input(source)));
        ensure!(
            (2..=MOST_READS).contains(&given),
            UsageError(format!("merge takes from 2 to {MOST_READS} different reads, not {given}"))
        );
        ensure!(pipes.count() <= 1, UsageError("standard input can be only one of the reads".into()));
        ensure!(
            output.as_os_str() != "-",
            UsageError("OUT must be a file, as the report goes to standard output".into())
        );
        refuse_source(output, &sources)?;
        let sources = each_once(sources, runner);
        let mut out = Writer::new(PendingFile::create(output, runner.force)?, self.target);
        // The output's folder has room for an image. The system's temporary folder may be in memory.
        let is_stream = output.exists() && !output.is_file();
        let folder = if is_stream { std::env::temp_dir() } else { folder_of(output).into() };
        let report = merge::merge(self.spool(&sources, &folder, runner)?, &folder, &mut out)?;
        out.finish()?.commit()?;
        Ok(Some(report))
    }

    fn spool(&self, sources: &[PathBuf], folder: &Path, runner: &Runner<'_>) -> anyhow::Result<Vec<Read>> {
        let (progress, mut reads) = (runner.observer.reading(sources), Vec::new());
        let spool = |source: &PathBuf| match scan::open(source, self.container, false, progress.clone()) {
            Ok(mut opened) => Read::spool(source, &mut *opened.tape, folder),
            Err(cause) => Err(merge::Error::Source(source.clone(), cause)),
        };
        // Each read that is under way takes its own memory, and they all wait for one disk.
        let threads = runner.asked_threads.map_or(1, usize::from);
        parallel::in_order(threads, sources, spool, |_, read| Ok(read.map(|read| reads.push(read))?))?;
        Ok(reads)
    }
}

/// A read that is named twice must not outvote another.
fn each_once(sources: Vec<PathBuf>, runner: &Runner<'_>) -> Vec<PathBuf> {
    let mut seen = HashSet::new();
    let is_new = |source: &&PathBuf| seen.insert(source.canonicalize().unwrap_or_else(|_| source.into()));
    let (different, again): (Vec<_>, Vec<_>) = sources.iter().partition(is_new);
    if different.len() == 1 {
        return sources;
    }
    for source in again {
        runner.observer.warn(format!("{} is named twice, and counts once", source.display()));
    }
    different.into_iter().cloned().collect()
}
