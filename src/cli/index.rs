//! `unspool index`

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use serde::Serialize;

use super::progress::Bar;
use super::{Common, Outcome, parallel, show};
use crate::catalog::{Catalog, Change, Location, Recording, Writer, looks_like_catalog};
use crate::model::FileStatus;
use crate::output::json;
use crate::scan::{self, Overrides};
use crate::tape::Container;

/// Sources that are finished within this time share a transaction, and so its waits for the disk.
const BATCH_TIME: Duration = Duration::from_millis(250);

/// Catalog sources without extracting them
///
/// A source is skipped if its size and time are as they were, and it was read with the same flags by
/// the same version; --force reads it all the same. Moved and duplicated sources are known by their
/// checksums. Another catalog that is named as a SOURCE is combined into this one.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unspool index archive
  unspool index archive --prune --catalog archive/catalog.gpkg
  unspool index north.gpkg south.gpkg --catalog all.gpkg")]
pub struct Args {
    /// Tape images, disk files, folders or other catalogs
    #[arg(required_unless_present = "prune", value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// Drop the sources that no longer exist
    #[arg(long)]
    prune: bool,
    #[command(flatten)]
    overrides: Overrides,
}

/// A source as it was named, and where it is.
type Given = (PathBuf, Location);

/// What became of a source.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Action {
    Stored(Change),
    Unchanged,
    Pruned,
    Failed,
}

impl Action {
    fn name(self) -> &'static str {
        match self {
            Self::Stored(Change::Added) => "added",
            Self::Stored(Change::Updated) => "updated",
            Self::Stored(Change::Moved) => "moved",
            Self::Stored(Change::Duplicate) => "duplicate",
            Self::Unchanged => "unchanged",
            Self::Pruned => "pruned",
            Self::Failed => "failed",
        }
    }
}

/// One run of the command.
struct Indexing<'a> {
    args: &'a Args,
    common: &'a Common,
    writer: &'a Writer,
    actions: BTreeMap<Location, Action>,
    read: Totals,
    outcome: Outcome,
}

/// Of the sources that were read in this run.
#[derive(Default, Serialize)]
struct Totals {
    surveys: u64,
    records: u64,
    /// Sources that are not intact.
    damaged: u64,
    /// Disk files in no known format.
    unrecognised: u64,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<Outcome> {
    let (found, outcome) = super::sources(&args.sources);
    let is_there = |path: &PathBuf| scan::is_standard_input(path) || path.exists();
    if !args.sources.iter().any(is_there) {
        // A mistyped name leaves no empty catalog behind.
        match args.sources.first() {
            Some(source) if !common.catalog().exists() => {
                source.metadata().map_err(scan::Error::reading(source))?;
            }
            Some(_) => {}
            None => drop(Catalog::open(&common.catalog())?),
        }
    }
    let writer = &Writer::open(&common.catalog())?;
    let mut indexing =
        Indexing { args: &args, common, writer, actions: BTreeMap::new(), read: Totals::default(), outcome };
    let named: HashSet<_> = args.sources.iter().collect();
    let (catalogs, sources): (Vec<_>, Vec<_>) = found
        .into_iter()
        .filter(|path| !writer.is_own(path))
        .partition(|path| named.contains(path) && looks_like_catalog(path));
    catalogs.iter().try_for_each(|catalog| indexing.combine(catalog))?;
    indexing.update(sources)?;
    indexing.report()?;
    Ok(indexing.outcome)
}

impl Indexing<'_> {
    fn combine(&mut self, path: &std::path::Path) -> anyhow::Result<()> {
        match Catalog::open(path) {
            Ok(other) => {
                let changes = self.writer.combine(&other)?.into_iter();
                self.actions.extend(changes.map(|(source, change)| (source, Action::Stored(change))));
            }
            Err(error) => self.outcome = Outcome::failed(error),
        }
        Ok(())
    }

    fn update(&mut self, paths: Vec<PathBuf>) -> anyhow::Result<()> {
        let given = distinct(paths.into_iter().map(|path| (path.clone(), Location::of(&path))));
        let due = if self.common.force { given.clone() } else { self.out_of_date(&given)? };
        for (_, source) in &given {
            self.actions.entry(source.clone()).or_insert(Action::Unchanged);
        }
        // A file's other reels may have been indexed on another day.
        let shelf = distinct(given.into_iter().chain(self.reels_of_sets()?));
        let shelf: Vec<PathBuf> = shelf.into_iter().map(|(path, _)| path).collect();
        self.read(&due, &shelf)?;
        if self.args.prune {
            let pruned = self.writer.prune(&self.args.sources)?;
            self.actions.extend(pruned.into_iter().map(|source| (source, Action::Pruned)));
        }
        let reels: HashSet<Location> = self.reels_of_sets()?.map(|(_, reel)| reel).collect();
        let is_left =
            |(_, reel): &Given| reels.contains(reel) && self.actions.get(reel) != Some(&Action::Failed);
        let left = shelf.iter().filter(|_| !reels.is_empty()).map(|path| (path.clone(), Location::of(path)));
        let due = self.out_of_date(&left.filter(is_left).collect::<Vec<_>>())?;
        self.read(&due, &shelf)
    }

    fn reels_of_sets(&self) -> anyhow::Result<impl Iterator<Item = Given> + use<>> {
        Ok(self
            .writer
            .reels_of_sets(&self.args.overrides)?
            .into_iter()
            .map(|reel| (reel.path().into(), reel)))
    }

    fn out_of_date(&self, sources: &[Given]) -> anyhow::Result<Vec<Given>> {
        let up_to_date = self.writer.up_to_date(sources, &self.args.overrides)?;
        Ok(sources.iter().zip(up_to_date).filter(|(_, is)| !is).map(|(source, _)| source.clone()).collect())
    }

    /// Scans on all cores, and stores on this thread in the order of finishing.
    fn read(&mut self, due: &[Given], shelf: &[PathBuf]) -> anyhow::Result<()> {
        let (writer, overrides) = (self.writer, &self.args.overrides);
        let bar = Bar::over(&due.iter().map(|(path, _)| path.clone()).collect::<Vec<_>>(), self.common);
        let scanner = bar.scanner(overrides.clone(), shelf);
        let record = |(path, _): &Given| {
            let recorder = writer.recorder(path, overrides);
            scanner.scan(path, &recorder).map(|summary| recorder.finish(summary))
        };
        parallel::as_finished(self.common.jobs(), due, record, |scanned| self.store(due, scanned, &bar))
    }

    fn store(
        &mut self,
        due: &[Given],
        scanned: Receiver<(usize, Result<Recording, scan::Error>)>,
        bar: &Bar,
    ) -> anyhow::Result<()> {
        while let Ok(first) = scanned.recv() {
            let deadline = Instant::now() + BATCH_TIME;
            let next = || (Instant::now() < deadline).then(|| scanned.recv_deadline(deadline).ok())?;
            let (writer, mut stored) = (self.writer, Vec::new());
            let batch = std::iter::once(first).chain(std::iter::from_fn(next));
            let batch = batch.map(|(place, result)| (due[place].clone(), result));
            let changes = writer.store(batch.filter_map(|((path, source), result)| match result {
                Ok(recording) => {
                    self.count(&path, recording.summary(), bar);
                    stored.push(source);
                    Some(recording)
                }
                Err(error) => {
                    self.outcome = bar.aside(|| Outcome::failed(error));
                    self.actions.insert(source, Action::Failed);
                    None
                }
            }))?;
            self.actions.extend(stored.into_iter().zip(changes.into_iter().map(Action::Stored)));
        }
        Ok(())
    }

    fn count(&mut self, path: &PathBuf, summary: &scan::Summary, bar: &Bar) {
        for (_, survey) in summary.surveys() {
            self.read.surveys += 1;
            self.read.records += survey.rows;
        }
        self.read.damaged += u64::from(summary.status != FileStatus::Intact);
        if summary.container == Container::File && summary.files.iter().all(|file| file.format().is_none()) {
            self.read.unrecognised += 1;
            // A folder is expected to hold other things too.
            if self.args.sources.contains(path) {
                bar.aside(|| {
                    self.common.warn(format_args!("{}: not a tape image or a known format", path.display()))
                });
            }
        }
    }

    fn report(&self) -> io::Result<()> {
        let mut out = io::BufWriter::new(io::stdout().lock());
        let catalog = self.common.catalog();
        if self.common.json {
            let entry = |(source, action): (&Location, &Action)| serde_json::json!({ "source": source, "action": action.name() });
            let sources: Vec<_> = self.actions.iter().map(entry).collect();
            let report = serde_json::json!({ "catalog": catalog.to_string_lossy(), "sources": sources, "read": self.read });
            json::write_line(&mut out, &report)?;
        } else if !self.common.quiet {
            show::line(&mut out, format_args!("{}: {}", catalog.display(), self.actions_in_words()))?;
            self.read.in_words().into_iter().try_for_each(|line| show::line(&mut out, line))?;
        }
        out.flush()
    }

    /// `12 added, 1 moved, 340 unchanged`
    fn actions_in_words(&self) -> String {
        let mut counts: BTreeMap<Action, u64> = BTreeMap::new();
        self.actions.values().for_each(|&action| *counts.entry(action).or_default() += 1);
        let words: Vec<_> = counts
            .iter()
            .map(|(action, &count)| format!("{} {}", show::grouped(count), action.name()))
            .collect();
        if words.is_empty() { "nothing to do".into() } else { words.join(", ") }
    }
}

impl Totals {
    fn in_words(&self) -> Vec<String> {
        let Self { surveys, records, damaged, unrecognised } = *self;
        let lines = [
            (
                surveys,
                format!(
                    "  read {} with {}",
                    show::counted(surveys, "survey"),
                    show::counted(records, "record")
                ),
            ),
            (
                damaged,
                format!(
                    "  damage in {}; `unspool query --damaged` lists the surveys it touched",
                    show::counted(damaged, "source")
                ),
            ),
            (unrecognised, format!("  {} in no known format", show::counted(unrecognised, "file"))),
        ];
        lines.into_iter().filter(|&(count, _)| count > 0).map(|(_, line)| line).collect()
    }
}

/// Each source once, under the first of its names.
fn distinct(sources: impl Iterator<Item = Given>) -> Vec<Given> {
    let mut seen = HashSet::new();
    sources.filter(|(_, location)| seen.insert(location.clone())).collect()
}
