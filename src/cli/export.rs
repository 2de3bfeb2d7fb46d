//! `unspool export`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::progress::Bar;
use super::{Common, Outcome, show};
use crate::catalog::{Catalog, Holding, State};
use crate::export::{Data, Exporter, Style, Tally};
use crate::filter::Filter;
use crate::model::FindingKind;
use crate::output::{PendingFile, json, refuse_source};
use crate::scan::{self, Overrides, Scanner, Summary, Wanted};

/// Write soundings, tracks or profiles as CSV, GeoJSON or XYZ
///
/// Without a SOURCE, the catalog says which files match, and only those are read. Each row is
/// tested against the filters by its own time and position.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unspool export soundings reel.tap --as xyz -o depths.xyz
  unspool export track --from 1991 --to 1993 --bbox 134,30,136,33 --as geojson
  unspool export profiles casts.txt --all")]
pub struct Args {
    /// What to write
    data: Data,
    /// Tape images, disk files or folders [default: those in the catalog]
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// How to write it
    #[arg(long = "as", value_enum, ignore_case = true, default_value_t)]
    style: Style,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Add the rows that are suspect, rejected or from calibration
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    filter: Filter,
    #[command(flatten)]
    overrides: Overrides,
}

/// What is to be read, and how.
struct Plan {
    batches: Vec<Batch>,
    outcome: Outcome,
}

/// Sources that share a scanner.
struct Batch {
    sources: Vec<PathBuf>,
    further_reels: Vec<PathBuf>,
    overrides: Overrides,
    files: Option<Vec<Wanted>>,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<Outcome> {
    let mut plan = if args.sources.is_empty() { from_catalog(&args, common)? } else { from_sources(&args)? };
    let (tally, file) = match args.output.as_deref().filter(|path| path.as_os_str() != "-") {
        Some(path) => {
            refuse_source(path, &[common.catalog()])?;
            for batch in &plan.batches {
                refuse_source(path, &batch.sources)
                    .and_then(|()| refuse_source(path, &batch.further_reels))?;
            }
            let (file, tally) = export(PendingFile::create(path, common.force)?, &mut plan, &args, common)?;
            (tally, Some(file))
        }
        None => (export(io::stdout().lock(), &mut plan, &args, common)?.1, None),
    };
    if tally.written == 0 && plan.outcome == Outcome::Failed {
        return Ok(Outcome::Failed);
    }
    let to_file = file.map(PendingFile::commit).transpose()?.is_some();
    if common.json && to_file {
        json::write_line(&mut io::stdout().lock(), &tally)?;
    }
    remarks(tally, &args).into_iter().for_each(|remark| common.warn(remark));
    Ok(plan.outcome)
}

fn from_catalog(args: &Args, common: &Common) -> anyhow::Result<Plan> {
    let catalog = Catalog::open(&common.catalog())?;
    let surveys = catalog.search(&args.filter)?;
    if surveys.is_empty() {
        super::query::no_match(&catalog.coverage()?).into_iter().for_each(|line| common.warn(line));
    }
    let mut plan = Plan { batches: Vec::new(), outcome: Outcome::Done };
    for Holding { source, state, overrides, files, further_reels } in catalog.holdings(&surveys)? {
        let reels = further_reels.iter().map(|(reel, state)| (reel.as_path(), *state));
        let trouble =
            std::iter::once((source.path(), state)).chain(reels).find_map(|(path, state)| match state {
                State::Unchanged => None,
                State::Changed => {
                    Some(format!("{} has changed since it was cataloged; index it again", path.display()))
                }
                State::Gone => Some(format!("{} is gone; index it where it is now", path.display())),
            });
        match trouble {
            Some(trouble) => {
                plan.outcome = Outcome::failed(anyhow::anyhow!("{trouble} (its data is left out)"))
            }
            None => plan.batches.push(Batch {
                sources: vec![source.path().into()],
                further_reels: further_reels.into_iter().map(|(reel, _)| reel).collect(),
                overrides: args.overrides.over(&overrides)?,
                files: Some(files),
            }),
        }
    }
    Ok(plan)
}

fn from_sources(args: &Args) -> anyhow::Result<Plan> {
    let (sources, outcome) = super::sources(&args.sources);
    let batch = |sources, further_reels, files| Batch {
        sources,
        further_reels,
        overrides: args.overrides.clone(),
        files,
    };
    if !args.filter.asks_name() && !args.filter.asks_state() {
        return Ok(Plan { batches: vec![batch(sources, Vec::new(), None)], outcome });
    }
    // A file's names and state are known only at its end, so it takes a first reading to choose.
    let (scanner, mut plan) =
        (Scanner::new(args.overrides.clone(), &sources), Plan { batches: Vec::new(), outcome });
    for source in &sources {
        if scan::is_standard_input(source) || source.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(super::usage(
                "--name and --damaged read a source twice, which a pipe or a drive cannot be",
            ));
        }
        match scanner.scan(source, &()) {
            Ok(summary) => {
                let file_name = source.file_name().unwrap_or_default().to_string_lossy();
                let names = [summary.volume.name.as_deref().unwrap_or_default(), &file_name];
                let wanted: Vec<_> = summary
                    .surveys()
                    .filter(|(file, survey)| args.filter.admits_survey(file, survey, &names))
                    .collect();
                let reels = wanted
                    .iter()
                    .flat_map(|(file, _)| summary.files.iter().filter(|own| file.path.is_within(&own.path)))
                    .flat_map(|file| file.continued_on.clone())
                    .collect();
                let files = wanted
                    .iter()
                    .map(|(file, survey)| Wanted { file: file.path.clone(), survey: Some(survey.number) })
                    .collect();
                plan.batches
                    .extend((!wanted.is_empty()).then(|| batch(vec![source.clone()], reels, Some(files))));
            }
            Err(error) => plan.outcome = Outcome::failed(error),
        }
    }
    Ok(plan)
}

fn export<W: Write>(out: W, plan: &mut Plan, args: &Args, common: &Common) -> anyhow::Result<(W, Tally)> {
    let all: Vec<PathBuf> = plan.batches.iter().flat_map(|batch| batch.sources.clone()).collect();
    let bar = if args.output.is_some() { Bar::over(&all, common) } else { Bar::beside_output(&all, common) };
    let exporter = Exporter::begin(out, args.data, args.style, args.all, &args.filter)?;
    for Batch { sources, further_reels, overrides, files } in &plan.batches {
        let scanner =
            bar.scanner(overrides.clone(), &[&sources[..], further_reels].concat()).only(files.clone());
        for source in sources {
            plan.outcome = plan.outcome.max(match scanner.scan(source, &exporter) {
                Ok(summary) => bar.aside(|| judge(source, &summary, args, common)),
                Err(error @ scan::Error::Output(_)) => return Err(error.into()),
                Err(error) => bar.aside(|| Outcome::failed(error)),
            });
        }
    }
    Ok(exporter.finish()?)
}

/// Says what someone who uses a source's data should know of it.
fn judge(source: &Path, summary: &Summary, args: &Args, common: &Common) -> Outcome {
    common.warn_of(source, summary.bearing_on_data());
    let exported = summary
        .surveys()
        .filter(|(file, _)| file.format().is_some_and(|format| args.filter.admits_format(format.name())));
    for (file, survey) in exported {
        if let Some(marking) =
            survey.description.classification.as_ref().filter(|marking| marking.limits_release)
        {
            let (source, number, code, meaning) =
                (source.display(), &file.path, &marking.code, &marking.meaning);
            show::complain(format_args!(
                "{source}: file {number} has classification {code} ({meaning}), which limits its release"
            ));
        }
    }
    // A folder is expected to hold other things too, and a later reel may hold only a file's end.
    let is_unknown = summary.tree().all(|file| file.format().is_none())
        && summary.findings.iter().all(|finding| !finding.is(FindingKind::ContinuedFile));
    if is_unknown && args.sources.iter().any(|named| named == source) {
        let source = source.display();
        return Outcome::failed(anyhow::anyhow!(
            "{source} holds no known survey format; --read-as names one"
        ));
    }
    Outcome::of(summary.status)
}

fn remarks(tally: Tally, args: &Args) -> Vec<String> {
    let Tally { written, suspect, rejected, calibration, incomplete } = tally;
    let kinds = [(suspect, "suspect"), (rejected, "rejected"), (calibration, "calibration")];
    let left_out =
        kinds.iter().filter(|(count, _)| *count > 0).map(|(count, status)| format!("{count} {status}"));
    let (left_out, rows) = (left_out.collect::<Vec<_>>().join(", "), suspect + rejected + calibration);
    let remarks = [
        (written == 0).then(|| "no rows to write".into()),
        (rows > 0).then(|| format!("left out {} ({left_out}); --all adds them", show::counted(rows, "row"))),
        (incomplete > 0).then(|| {
            let needs = if args.style == Style::Xyz { "a position or a depth" } else { "a position" };
            format!("left out {} without {needs}; --as csv gives them", show::counted(incomplete, "row"))
        }),
    ];
    remarks.into_iter().flatten().collect()
}
