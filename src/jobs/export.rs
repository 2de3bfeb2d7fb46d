//! Writes survey data from the sources that are named, or from those that the catalog finds.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::{Runner, is_recognised, require};
use crate::catalog::{Catalog, FoundSurvey, SourceState, SourceToRead};
use crate::export::{Data, Exporter, RowCounts};
use crate::filter::Filter;
use crate::model::{Classification, Description, FilePath, FileStatus, FindingKind, Survey};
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
    /// All the surveys in the catalog, if it was searched and nothing matched.
    pub unmatched: Option<Vec<FoundSurvey>>,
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
    ) -> Result<Option<ExportReport>> {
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
                done(source, &summary, &self.restrictions(&summary, wanted.as_deref()));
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

    fn search(&self, runner: &Runner<'_>) -> Result<(Vec<Batch>, Option<Vec<FoundSurvey>>)> {
        let catalog = Catalog::open(self.catalog)?;
        let (found, mut batches) = (catalog.search(&self.filter)?, Vec::new());
        for SourceToRead { reels, overrides, files } in found.sources()? {
            let reels: Result<Vec<_>> = reels.into_iter().map(unchanged).collect();
            if let Some(mut sources) = runner.attempt(reels) {
                let (further_reels, overrides) = (sources.split_off(1), runner.overrides.over(&overrides)?);
                batches.push(Batch { sources, further_reels, overrides, wanted: Some(files) });
            }
        }
        Ok((batches, found.unmatched()?))
    }

    fn choose(&self, runner: &Runner<'_>) -> Result<Vec<Batch>> {
        let (sources, overrides, filter) = (runner.sources(self.sources), &runner.overrides, &self.filter);
        if filter.name.is_none() && !filter.damaged {
            return Ok(vec![Batch { sources, overrides: overrides.clone(), ..Batch::default() }]);
        }
        // A file's names and state are known only at its end, so it takes a first reading to choose.
        let is_stream = |path: &PathBuf| scan::is_standard_input(path) || path.exists() && !path.is_file();
        let twice = "--name and --damaged read a source twice, which a pipe or a drive cannot be";
        require(!sources.iter().any(is_stream), twice)?;
        let scanner = Scanner::new(overrides.clone(), &sources);
        let batch = |source: &PathBuf| {
            let summary = runner.attempt(scanner.scan(source, &()))?;
            let (files, mut wanted, mut further_reels) = (&summary.files, Vec::new(), Vec::new());
            for (file, survey) in summary.surveys() {
                let outermost = &files[files.partition_point(|outer| outer.path.file() < file.path.file())];
                let source_name = source.file_name().map(|name| name.to_string_lossy().into());
                let Description { name, attributes, .. } = &survey.description;
                let names = [name, &file.name, &outermost.name, &summary.volume.name, &source_name];
                let facts = attributes.iter().map(|(_, value)| value);
                if filter.admits_survey(file.format()?.name(), file.status == FileStatus::Intact)
                    && filter.admits_names(names.into_iter().flatten().chain(facts))
                {
                    wanted.push(Wanted { file: file.path.clone(), survey: Some(survey.number) });
                    further_reels.extend(outermost.continued_on.clone());
                }
            }
            let (sources, overrides) = (vec![source.clone()], overrides.clone());
            (!wanted.is_empty()).then_some(Batch { sources, further_reels, overrides, wanted: Some(wanted) })
        };
        Ok(sources.iter().filter_map(batch).collect())
    }

    /// Of the surveys whose rows are written. A marking that a file's surveys share is given once.
    fn restrictions<'s>(&self, summary: &'s Summary, wanted: Option<&[Wanted]>) -> Vec<Restriction<'s>> {
        let restriction = |(file, survey): (&'s FileSummary, &'s Survey)| {
            let marking = survey.description.classification.as_ref().filter(|it| it.limits_release)?;
            let is_wanted =
                wanted.is_none_or(|all| all.iter().any(|it| it.includes(&file.path, survey.number)));
            (is_wanted && self.filter.admits_format(file.format()?.name())).then_some((&file.path, marking))
        };
        let mut restrictions: Vec<_> = summary.surveys().filter_map(restriction).collect();
        restrictions.dedup();
        restrictions
    }
}

fn unchanged((reel, state): (PathBuf, SourceState)) -> Result<PathBuf> {
    let trouble = match state {
        SourceState::Unchanged => return Ok(reel),
        SourceState::Changed => "has changed since it was cataloged; index it again",
        SourceState::Gone => "is gone; index it where it is now",
    };
    Err(anyhow!("{} {trouble} (its data is left out)", reel.display()))
}
