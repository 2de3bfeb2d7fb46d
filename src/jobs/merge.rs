//! Merges several reads of a reel into an image file.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::{Runner, parallel, require};
use crate::merge::{self, MOST_READS, MergeReport, Read};
use crate::output::{PendingFile, folder_of, refuse_source};
use crate::scan;
use crate::tape::{Target, Writer};

/// Nothing is merged if a folder of reads cannot be looked into.
pub fn run(runner: &Runner<'_>, paths: &[PathBuf], out: &Path, to: Target) -> Result<Option<MergeReport>> {
    let sources = runner.sources(paths);
    if runner.failed.get() {
        return Ok(None);
    }
    let miscount = format!("merge takes from 2 to {MOST_READS} different reads, not {}", sources.len());
    require((2..=MOST_READS).contains(&sources.len()), &miscount)?;
    let pipes = sources.iter().filter(|source| scan::is_standard_input(source)).count();
    require(pipes <= 1, "standard input can be only one of the reads")?;
    require(out.as_os_str() != "-", "OUT must be a file, as the report goes to standard output")?;
    refuse_source(out, &sources)?;
    let sources = each_once(sources, runner);
    let mut writer = Writer::new(PendingFile::create(out, runner.force)?, to);
    // The output's folder has room for an image. The system's temporary folder may be in memory.
    let folder = if out.exists() && !out.is_file() { std::env::temp_dir() } else { folder_of(out).into() };
    let report = merge::merge(spool(runner, &sources, &folder)?, &folder, &mut writer)?;
    writer.finish()?.commit()?;
    Ok(Some(report))
}

fn spool(runner: &Runner<'_>, sources: &[PathBuf], folder: &Path) -> Result<Vec<Read>> {
    let (progress, mut reads) = (runner.observer.reading(sources), Vec::new());
    let container = runner.overrides.container;
    let spool = |source: &PathBuf| match scan::open(source, container, false, progress.clone()) {
        Ok(mut opened) => Read::spool(source, &mut *opened.tape, folder),
        Err(cause) => Err(cause).context(format!("cannot read {}", source.display())),
    };
    // Each read that is under way takes its own memory, and they all wait for one disk.
    let threads = runner.threads.map_or(1, usize::from);
    parallel::in_order(threads, sources, spool, |_, read| read.map(|read| reads.push(read)))?;
    Ok(reads)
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
