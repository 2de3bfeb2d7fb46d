//! Brings a catalog up to date with its sources.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::{Runner, is_recognised, parallel};
use crate::catalog::{Action, Catalog, CatalogWriter, Location, NamedSource, looks_like_catalog};
use crate::model::FileStatus;
use crate::scan::{self, Scanner, Summary};
use crate::tape::Container;

/// Sources that are finished within this time share a transaction, so that they wait for the disk once.
const BATCH_TIME: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct IndexReport {
    pub actions: BTreeMap<Location, Action>,
    pub read: ReadTotals,
}

/// Of the sources that were read in this run.
#[derive(Clone, Copy, Default, serde::Serialize)]
pub struct ReadTotals {
    pub surveys: u64,
    pub records: u64,
    /// Sources that are not intact.
    pub damaged: u64,
    /// Disk files in no known format.
    pub unrecognised: u64,
}

struct Indexing<'a> {
    named: HashSet<&'a PathBuf>,
    runner: &'a Runner<'a>,
    writer: &'a CatalogWriter,
    report: IndexReport,
}

/// Another catalog among `paths` is combined into `catalog`. `prune` drops the sources that no longer exist.
pub fn run(runner: &Runner<'_>, paths: &[PathBuf], catalog: &Path, prune: bool) -> Result<IndexReport> {
    let found = runner.sources(paths);
    // A mistyped name leaves no empty catalog behind.
    match paths {
        [] => drop(Catalog::open(catalog)?),
        _ if catalog.exists() || paths.iter().any(|path| scan::is_standard_input(path) || path.exists()) => {}
        [first, ..] => first.metadata().map(drop).map_err(scan::Error::reading(first))?,
    }
    let (writer, named) = (&CatalogWriter::open(catalog)?, paths.iter().collect::<HashSet<_>>());
    let is_catalog = |path: &PathBuf| named.contains(path) && looks_like_catalog(path);
    let (catalogs, sources): (Vec<_>, _) =
        found.into_iter().filter(|path| !writer.is_own(path)).partition(is_catalog);
    let mut report = IndexReport::default();
    for other in catalogs.iter().filter_map(|path| runner.attempt(Catalog::open(path))) {
        report.actions.extend(writer.combine(&other)?);
    }
    Indexing { named, runner, writer, report }.update(&sources, prune.then_some(paths))
}

impl Indexing<'_> {
    fn update(mut self, paths: &[PathBuf], prune: Option<&[PathBuf]>) -> Result<IndexReport> {
        let locate = |path: &PathBuf| (path.clone(), Location::of(path));
        let (writer, overrides) = (self.writer, &self.runner.overrides);
        let given = distinct(paths.iter().map(locate));
        let due = if self.runner.force { given.clone() } else { writer.out_of_date(&given, overrides)? };
        for (_, source) in &given {
            self.report.actions.entry(source.clone()).or_insert(Action::Unchanged);
        }
        // A file's other reels may have been indexed on another day.
        let reels = writer.reels_of_sets(overrides)?.into_iter();
        let known = distinct(given.into_iter().chain(reels.map(|reel| (reel.path().into(), reel))));
        let known: Vec<PathBuf> = known.into_iter().map(|(path, _)| path).collect();
        self.read(&due, &known)?;
        if let Some(named) = prune {
            let pruned = writer.prune(named)?;
            self.report.actions.extend(pruned.into_iter().map(|source| (source, Action::Pruned)));
        }
        // A reel that has come or gone puts the other reels of its set out of date.
        let mut reels: HashSet<_> = writer.reels_of_sets(overrides)?.into_iter().collect();
        reels.retain(|reel| self.report.actions.get(reel) != Some(&Action::Failed));
        let located = known.iter().filter(|_| !reels.is_empty()).map(locate);
        let reels: Vec<_> = located.filter(|(_, reel)| reels.contains(reel)).collect();
        self.read(&writer.out_of_date(&reels, overrides)?, &known)?;
        Ok(self.report)
    }

    /// Scans on all cores, and stores on this thread in the order of finishing. A file's further reels
    /// are sought among `known`.
    fn read(&mut self, due: &[NamedSource], known: &[PathBuf]) -> Result<()> {
        let (writer, runner, overrides) = (self.writer, self.runner, &self.runner.overrides);
        let paths: Vec<_> = due.iter().map(|(path, _)| path.clone()).collect();
        let scanner = Scanner::new(overrides.clone(), known).with_progress(runner.observer.reading(&paths));
        let record = |path: &PathBuf| {
            let recorder = writer.recorder(path, overrides);
            scanner.scan(path, &recorder).map(|summary| (recorder, summary))
        };
        parallel::as_finished(runner.threads(), &paths, record, |scanned| {
            while let Ok(first) = scanned.recv() {
                let (deadline, mut stored) = (Instant::now() + BATCH_TIME, Vec::new());
                let next = || (Instant::now() < deadline).then(|| scanned.recv_deadline(deadline).ok())?;
                let batch = std::iter::once(first).chain(std::iter::from_fn(next));
                let actions = writer.store(batch.filter_map(|(index, result)| {
                    let (path, source) = due[index].clone();
                    let Some((recorder, summary)) = runner.attempt(result) else {
                        self.report.actions.insert(source, Action::Failed);
                        return None;
                    };
                    self.count(&path, &summary);
                    stored.push(source);
                    Some((recorder, summary))
                }))?;
                self.report.actions.extend(stored.into_iter().zip(actions));
            }
            Ok(())
        })
    }

    fn count(&mut self, path: &PathBuf, summary: &Summary) {
        let read = &mut self.report.read;
        read.surveys += summary.surveys().count() as u64;
        read.records += summary.surveys().map(|(_, survey)| survey.rows).sum::<u64>();
        read.damaged += u64::from(summary.status != FileStatus::Intact);
        if summary.container == Container::File && !is_recognised(summary) {
            read.unrecognised += 1;
            // A folder is expected to hold other things too.
            if self.named.contains(path) {
                self.runner.observer.warn(format!("{}: not a tape image or a known format", path.display()));
            }
        }
    }
}

/// Each source once, under the first of its names.
fn distinct(sources: impl Iterator<Item = NamedSource>) -> Vec<NamedSource> {
    let mut seen = HashSet::new();
    sources.filter(|(_, location)| seen.insert(location.clone())).collect()
}
