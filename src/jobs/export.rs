//! Writes survey data from the sources that are named, or from those that the catalog finds.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{anyhow, ensure};

use super::{Runner, is_recognised, require};
use crate::catalog::{Catalog, Coverage, SourceState, SourceToRead};
use crate::export::{Data, Exporter, RowCounts};
use crate::filter::Filter;
use crate::model::{Classification, FilePath, FindingKind, Survey};
use crate::output::table::Style;
use crate::output::{PendingFile, refuse_source};
use crate::scan::{self, FileSummary, Overrides, Scanner, Summary, Wanted};

pub struct ExportJob<'a> {
    pub data: Data,
    /// With none, the catalog says what to read.
    pub sources: &'a [PathBuf],
    pub catalog: &'a Path,
    pub style: Style,
    /// Without one, the rows go to the stream.
    pub output: Option<&'a Path>,
    /// Rows of every status are wanted.
    pub all: bool,
    pub filter: Filter,
}

pub struct ExportReport {
    pub rows: RowCounts,
    /// What the catalog holds, if it was searched and nothing matched.
    pub unmatched: Option<Coverage>,
}

/// A file, and a marking in it that limits who may be given its data.
pub type Restriction<'a> = (&'a FilePath, &'a Classification);

/// Sources that share a scanner.
#[derive(Default)]
struct Batch {
    sources: Vec<PathBuf>,
    further_reels: Vec<PathBuf>,
    overrides: Overrides,
    /// None for everything.
    wanted: Option<Vec<Wanted>>,
}

impl ExportJob<'_> {
    /// There is neither a report nor an output file if sources failed and no row was written.
    pub fn run(
        &self,
        runner: &Runner<'_>,
        stream: &mut dyn Write,
        mut done: impl FnMut(&Path, &Summary, &[Restriction<'_>]),
    ) -> anyhow::Result<Option<ExportReport>> {
        let (batches, unmatched) =
            if self.sources.is_empty() { self.search(runner)? } else { (self.choose(runner)?, None) };
        let sources: Vec<PathBuf> = batches.iter().flat_map(|batch| batch.sources.clone()).collect();
        let reels = batches.iter().flat_map(|batch| &batch.further_reels);
        let inputs = Vec::from_iter(sources.iter().chain(reels).map(PathBuf::as_path).chain([self.catalog]));
        self.output.map(|path| refuse_source(path, &inputs)).transpose()?;
        let mut file = self.output.map(|path| PendingFile::create(path, runner.force)).transpose()?;
        let out = file.as_mut().map_or(stream, |file| file);
        let progress = runner.observer.reading(&sources);
        let exporter = Exporter::begin(out, self.data, self.style, self.all, &self.filter)?;
        for Batch { sources, further_reels, overrides, wanted } in batches {
            let scanner = Scanner::new(overrides, &[&sources[..], &further_reels].concat());
            let scanner = scanner.with_progress(progress.clone()).only(wanted.clone());
            runner.in_turn(&sources, |source| {
                let summary = scanner.scan(source, &exporter)?;
                let taken =
                    summary.surveys().filter(|(file, it)| self.takes(wanted.as_deref(), file, it.number));
                done(source, &summary, &restrictions(taken));
                // A folder is expected to hold other things too, and a later reel may hold only a file's end.
                let continues = summary.findings.iter().any(|finding| finding.is(FindingKind::ContinuedFile));
                let is_known = is_recognised(&summary) || continues || !self.sources.contains(source);
                ensure!(is_known, "{} holds no known survey format; --read-as names one", source.display());
                Ok(())
            })?;
        }
        let rows = exporter.finish()?;
        if rows.written == 0 && runner.failed.get() {
            return Ok(None);
        }
        file.map(PendingFile::commit).transpose()?;
        Ok(Some(ExportReport { rows, unmatched }))
    }

    fn search(&self, runner: &Runner<'_>) -> anyhow::Result<(Vec<Batch>, Option<Coverage>)> {
        let catalog = Catalog::open(self.catalog)?;
        let (surveys, mut batches) = (catalog.search(&self.filter)?, Vec::new());
        for SourceToRead { source, state, overrides, files, further_reels } in catalog.holdings(&surveys)? {
            let unchanged = check_unchanged(source.path(), state).and_then(|()| {
                further_reels.iter().try_for_each(|(reel, state)| check_unchanged(reel, *state))
            });
            if runner.attempt(unchanged).is_some() {
                let further_reels = further_reels.into_iter().map(|(reel, _)| reel).collect();
                let (sources, overrides) = (vec![source.path().into()], runner.overrides.over(&overrides)?);
                batches.push(Batch { sources, further_reels, overrides, wanted: Some(files) });
            }
        }
        Ok((batches, surveys.is_empty().then(|| catalog.coverage()).transpose()?))
    }

    fn choose(&self, runner: &Runner<'_>) -> anyhow::Result<Vec<Batch>> {
        let (sources, overrides, filter) = (runner.sources(self.sources), &runner.overrides, &self.filter);
        if !filter.asks_name() && !filter.damaged {
            return Ok(vec![Batch { sources, overrides: overrides.clone(), ..Batch::default() }]);
        }
        // A file's names and state are known only at its end, so it takes a first reading to choose.
        let is_stream = |path: &PathBuf| scan::is_standard_input(path) || path.exists() && !path.is_file();
        let twice = "--name and --damaged read a source twice, which a pipe or a drive cannot be";
        require(!sources.iter().any(is_stream), twice)?;
        let scanner = Scanner::new(overrides.clone(), &sources);
        let batch = |source: &PathBuf| {
            let summary = runner.attempt(scanner.scan(source, &()))?;
            let file_name = source.file_name().unwrap_or_default().to_string_lossy();
            let names = [summary.volume.name.as_deref().unwrap_or_default(), &file_name];
            let mut batch =
                Batch { sources: vec![source.clone()], overrides: overrides.clone(), ..Batch::default() };
            for (file, survey) in summary.surveys().filter(|it| filter.admits_survey(it.0, it.1, &names)) {
                let wanted = Wanted { file: file.path.clone(), survey: Some(survey.number) };
                batch.wanted.get_or_insert_default().push(wanted);
                let outermost = summary.files.iter().filter(|outer| file.path.is_within(&outer.path));
                batch.further_reels.extend(outermost.flat_map(|file| file.continued_on.clone()));
            }
            batch.wanted.is_some().then_some(batch)
        };
        Ok(sources.iter().filter_map(batch).collect())
    }

    /// Whether a survey's rows are written.
    fn takes(&self, wanted: Option<&[Wanted]>, file: &FileSummary, number: u32) -> bool {
        let is_it =
            |part: &Wanted| file.path.is_within(&part.file) && part.survey.unwrap_or(number) == number;
        wanted.is_none_or(|wanted| wanted.iter().any(is_it))
            && file.format().is_some_and(|format| self.filter.admits_format(format.name()))
    }
}

/// A file's surveys often share a marking, which is then given once.
fn restrictions<'s>(surveys: impl Iterator<Item = (&'s FileSummary, &'s Survey)>) -> Vec<Restriction<'s>> {
    let marked = surveys.filter_map(|(file, it)| Some((&file.path, it.description.classification.as_ref()?)));
    let mut marked: Vec<_> = marked.filter(|(_, marking)| marking.limits_release).collect();
    marked.dedup();
    marked
}

fn check_unchanged(source: &Path, state: SourceState) -> anyhow::Result<()> {
    let trouble = match state {
        SourceState::Unchanged => return Ok(()),
        SourceState::Changed => "has changed since it was cataloged; index it again",
        SourceState::Gone => "is gone; index it where it is now",
    };
    Err(anyhow!("{} {trouble} (its data is left out)", source.display()))
}
