//! Writes survey data from the sources that are named, or from those that the catalog finds.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{anyhow, ensure};

use super::{Runner, UsageError, is_recognised};
use crate::catalog::{Catalog, Coverage, Holding, State};
use crate::export::{Data, Exporter, RowCounts};
use crate::filter::Filter;
use crate::model::{Classification, FilePath, FindingKind};
use crate::output::table::Style;
use crate::output::{PendingFile, refuse_source};
use crate::scan::{self, Overrides, Scanner, Summary, Wanted};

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
    pub overrides: Overrides,
}

pub struct ExportReport {
    pub rows: RowCounts,
    /// What the catalog holds, if it was searched and nothing matched.
    pub unmatched: Option<Coverage>,
}

/// Sources that share a scanner.
struct Batch {
    sources: Vec<PathBuf>,
    further_reels: Vec<PathBuf>,
    overrides: Overrides,
    /// None for everything.
    wanted: Option<Vec<Wanted>>,
}

impl ExportJob<'_> {
    /// `done` is also given the markings that limit the release of what was written. There is neither a
    /// report nor an output file if sources failed and no row was written.
    pub fn run(
        &self,
        runner: &Runner<'_>,
        stream: &mut dyn Write,
        mut done: impl FnMut(&Path, &Summary, &[(&FilePath, &Classification)]),
    ) -> anyhow::Result<Option<ExportReport>> {
        let (batches, unmatched) =
            if self.sources.is_empty() { self.search(runner)? } else { (self.choose(runner)?, None) };
        let sources: Vec<PathBuf> = batches.iter().flat_map(|batch| batch.sources.clone()).collect();
        let reels = batches.iter().flat_map(|batch| &batch.further_reels);
        let inputs: Vec<_> =
            sources.iter().chain(reels).map(PathBuf::as_path).chain([self.catalog]).collect();
        let create =
            |path| refuse_source(path, &inputs).and_then(|()| PendingFile::create(path, runner.force));
        let mut file = self.output.map(create).transpose()?;
        let out = file.as_mut().map_or(stream, |file| file);
        let progress = runner.observer.reading(&sources);
        let exporter = Exporter::begin(out, self.data, self.style, self.all, &self.filter)?;
        for Batch { sources, further_reels, overrides, wanted } in batches {
            let scanner = Scanner::new(overrides, &[&sources[..], &further_reels].concat());
            let scanner = scanner.with_progress(progress.clone()).only(wanted.clone());
            runner.in_turn(&sources, |source| {
                let summary = scanner.scan(source, &exporter)?;
                done(source, &summary, &self.restrictions(&summary, wanted.as_deref()));
                // A folder is expected to hold other things too, and a later reel may hold only a file's end.
                let continues = summary.findings.iter().any(|finding| finding.is(FindingKind::ContinuedFile));
                let is_known = is_recognised(&summary) || continues || !self.sources.contains(source);
                ensure!(is_known, "{} holds no known survey format; --read-as names one", source.display());
                Ok(())
            })?;
        }
        let rows = exporter.finish()?;
        if rows.written == 0 && runner.has_failures() {
            return Ok(None);
        }
        file.map(PendingFile::commit).transpose()?;
        Ok(Some(ExportReport { rows, unmatched }))
    }

    fn search(&self, runner: &Runner<'_>) -> anyhow::Result<(Vec<Batch>, Option<Coverage>)> {
        let catalog = Catalog::open(self.catalog)?;
        let (surveys, mut batches) = (catalog.search(&self.filter)?, Vec::new());
        for Holding { source, state, overrides, files, further_reels } in catalog.holdings(&surveys)? {
            let unchanged = check_unchanged(source.path(), state).and_then(|()| {
                further_reels.iter().try_for_each(|(reel, state)| check_unchanged(reel, *state))
            });
            if runner.attempt(unchanged).is_some() {
                let further_reels = further_reels.into_iter().map(|(reel, _)| reel).collect();
                let (sources, overrides) = (vec![source.path().into()], self.overrides.over(&overrides)?);
                batches.push(Batch { sources, further_reels, overrides, wanted: Some(files) });
            }
        }
        Ok((batches, surveys.is_empty().then(|| catalog.coverage()).transpose()?))
    }

    fn choose(&self, runner: &Runner<'_>) -> anyhow::Result<Vec<Batch>> {
        let (sources, overrides) = (runner.sources(self.sources), || self.overrides.clone());
        if !self.filter.asks_name() && !self.filter.asks_state() {
            return Ok(vec![Batch {
                sources,
                further_reels: Vec::new(),
                overrides: overrides(),
                wanted: None,
            }]);
        }
        // A file's names and state are known only at its end, so it takes a first reading to choose.
        let is_stream = |path: &PathBuf| scan::is_standard_input(path) || path.exists() && !path.is_file();
        let twice = "--name and --damaged read a source twice, which a pipe or a drive cannot be";
        ensure!(!sources.iter().any(is_stream), UsageError(twice.into()));
        let scanner = Scanner::new(overrides(), &sources);
        let batch = |source: &PathBuf| {
            let summary = runner.attempt(scanner.scan(source, &()))?;
            let file_name = source.file_name().unwrap_or_default().to_string_lossy();
            let names = [summary.volume.name.as_deref().unwrap_or_default(), &file_name];
            let admitted =
                summary.surveys().filter(|(file, survey)| self.filter.admits_survey(file, survey, &names));
            let wanted: Vec<_> = admitted
                .map(|(file, survey)| Wanted { file: file.path.clone(), survey: Some(survey.number) })
                .collect();
            let files =
                summary.files.iter().filter(|file| wanted.iter().any(|part| part.file.is_within(&file.path)));
            let further_reels = files.flat_map(|file| file.continued_on.clone()).collect();
            let (sources, wanted) = (vec![source.clone()], Some(wanted).filter(|wanted| !wanted.is_empty())?);
            Some(Batch { sources, further_reels, overrides: overrides(), wanted: Some(wanted) })
        };
        Ok(sources.iter().filter_map(batch).collect())
    }

    /// The markings that limit the release of the exported surveys. A file's surveys often share one.
    fn restrictions<'s>(
        &self,
        summary: &'s Summary,
        wanted: Option<&[Wanted]>,
    ) -> Vec<(&'s FilePath, &'s Classification)> {
        let marked = summary.surveys().filter_map(|(file, survey)| {
            let marking =
                survey.description.classification.as_ref().filter(|marking| marking.limits_release)?;
            let is_it = |part: &Wanted| {
                file.path.is_within(&part.file) && part.survey.is_none_or(|n| n == survey.number)
            };
            let is_wanted = wanted.is_none_or(|wanted| wanted.iter().any(is_it));
            (is_wanted && self.filter.admits_format(file.format()?.name())).then_some((&file.path, marking))
        });
        let mut marked: Vec<_> = marked.collect();
        marked.dedup();
        marked
    }
}

fn check_unchanged(source: &Path, state: State) -> anyhow::Result<()> {
    let trouble = match state {
        State::Unchanged => return Ok(()),
        State::Changed => "has changed since it was cataloged; index it again",
        State::Gone => "is gone; index it where it is now",
    };
    Err(anyhow!("{} {trouble} (its data is left out)", source.display()))
}
