//! `unspool recover`, and what it tells the archivist: what was on each reel, what was lost, and what
//! to run next.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::flags::OverrideFlags;
use super::image::{self, Imaging};
use super::list::Listing;
use super::show::{self, counted};
use super::{Console, interrupt};
use crate::charset::Encoding;
use crate::extract::{Form, WrittenFile};
use crate::jobs::recover::RecoverJob;
use crate::jobs::{Observer, is_recognised, require};
use crate::model::{Extent, FileStatus, Finding, FindingKind, Survey, Time};
use crate::output::json::{self, Combined};
use crate::recovery::RecoveryFolder;
use crate::scan::{FileSummary, Summary};
use crate::tape::Container;

/// A reel with more files and surveys shows those that matter most.
const MOST_ROWS: usize = 12;

/// The main job: extract every file, catalog it and write a report, in one pass
///
/// DIR gets a folder of files for each source, catalog.gpkg, report.html and SHA256SUMS. Running it
/// again, with the same sources or with more, adds to what is there. With --catalog, the sources go
/// into that catalog as well. A reel in a drive is first read into DIR/reel.tap, the next into
/// DIR/reel-2.tap, and so on.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  unspool recover reel.tap -o out\n  unspool recover shelf -o out --as text"
)]
pub struct Args {
    /// Tape images, disk files, folders, a drive, or - for standard input
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// The folder to write into
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// What to write of each file
    #[arg(long = "as", value_enum, default_value_t)]
    form: Form,
    #[command(flatten)]
    overrides: OverrideFlags,
    #[command(flatten)]
    imaging: Imaging,
}

pub(super) fn run(args: Args, console: &Console) -> anyhow::Result<()> {
    let piped = "recover writes a folder; `unspool extract -o -` writes to standard output";
    require(args.output.as_os_str() != "-", piped)?;
    let (runner, mut totals) = (console.runner(args.overrides.into()), RecoveredTotals::default());
    let Some(mut job) = RecoverJob::prepare(&runner, &args.sources, &args.output)? else { return Ok(()) };
    job.image_drives(args.imaging.resume, |drive, path, existing| {
        let report = args.imaging.read(drive, path, existing, console)?;
        image::summary(path, &report).into_iter().for_each(|line| console.warn(line));
        Ok(report)
    })?;
    // Until here, imaging has handled the signals.
    interrupt::discard_pending_on_signal();
    let folder = job.run(args.form, console.flags.catalog.as_deref(), |source, summary, written| {
        // The recovery matters more than what is printed of it, so a closed pipe does not stop it.
        let _ = console.tell(|| describe(source, summary, written));
        if console.flags.json {
            let (first, then) = (Listing::of(source, summary), serde_json::json!({ "written": written }));
            let listing = Combined { first, then };
            let before = if totals.sources == 0 { "{\"sources\":[" } else { "," };
            let _ = console.write(|out| writeln!(out, "{before}").and_then(|()| json::write(out, &listing)));
        }
        totals.add(summary, written);
    })?;
    if console.flags.json {
        let [catalog, report] =
            [&folder.catalog, &folder.report].map(|path| serde_json::json!(path.to_string_lossy()));
        let start = if totals.sources == 0 { "{\"sources\":[" } else { "" };
        console.write(|out| writeln!(out, "{start}\n],\"catalog\":{catalog},\"report\":{report}}}"))?;
    } else if totals.sources > 0 {
        console.tell(|| totals.in_words(&folder, runner.failed.get()))?;
    }
    Ok(())
}

#[derive(Default)]
struct RecoveredTotals {
    sources: u64,
    with_losses: u64,
    /// Some source has tape marks that could be zeroed blocks.
    in_doubt: bool,
    /// The number and the bytes of the sources' own files.
    files: (u64, u64),
    /// The same of their members, whose data is in those files too.
    members: (u64, u64),
    first_survey: Option<Time>,
}

impl RecoveredTotals {
    fn add(&mut self, summary: &Summary, written: &[WrittenFile]) {
        self.sources += 1;
        self.with_losses += u64::from(summary.status > FileStatus::Repaired);
        self.in_doubt |= long_runs(summary).next().is_some();
        for file in written.iter().filter(|file| file.file.is_some()) {
            let total = if file.member.is_some() { &mut self.members } else { &mut self.files };
            *total = (total.0 + 1, total.1 + file.bytes);
        }
        self.first_survey =
            self.first_survey.or(summary.surveys().find_map(|(_, survey)| survey.extent.start));
    }

    fn in_words(&self, folder: &RecoveryFolder, failed: bool) -> Vec<String> {
        let losses = match (self.with_losses, self.sources) {
            (0, _) if self.in_doubt => {
                Some("no loss was seen, but a long run of tape marks may hide one".into())
            }
            (0, _) => (!failed).then(|| "nothing was lost".into()),
            (_, 1) => Some("not all of it could be read".into()),
            (count, _) => Some(format!("{} could not be read in full", counted(count, "source"))),
        };
        let failures = failed.then(|| "what the errors above name was not recovered".into());
        let losses = losses.into_iter().chain(failures).collect::<Vec<String>>().join("; ");
        let amount = |(count, bytes), noun| format!("{} ({})", counted(count, noun), show::size(bytes));
        let members = (self.members.0 > 0).then(|| format!(" with {}", amount(self.members, "member")));
        let files = amount(self.files, "file") + &members.unwrap_or_default();
        let (sources, catalog) = (counted(self.sources, "source"), quoted(&folder.catalog));
        let mut lines = vec![
            format!("Recovered {files} from {sources} into {}; {losses}.", folder.path.display()),
            format!("  Look:    {}", folder.report.display()),
        ];
        if let Some(month) = self.first_survey.map(|time| time.to_string()[..7].to_owned()) {
            lines.push(format!("  Search:  unspool query --catalog {catalog} --from {month} --to {month}"));
            lines.push(format!("  Export:  unspool export track --catalog {catalog} -o track.csv"));
        }
        lines
    }
}

fn long_runs(summary: &Summary) -> impl Iterator<Item = &Finding> {
    summary.findings.iter().filter(|finding| finding.is(FindingKind::LongMarkRun))
}

/// A path as it would be typed to a shell.
fn quoted(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "/\\:._-".contains(c));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

fn describe(source: &Path, summary: &Summary, written: &[WrittenFile]) -> Vec<String> {
    let without_survey = summary.tree().filter(|file| file.surveys.is_empty()).map(|file| (file, None));
    let mut rows: Vec<_> =
        summary.surveys().map(|(file, survey)| (file, Some(survey))).chain(without_survey).collect();
    // Every file gets a row before any gets a second: first the damaged ones, and then those with surveys.
    let number = |survey: Option<&Survey>| survey.map_or(1, |survey| survey.number);
    rows.sort_by_key(|&(file, survey)| (number(survey), file.status == FileStatus::Intact, survey.is_none()));
    let hidden = rows.split_off(rows.len().min(MOST_ROWS)).len() as u64;
    rows.sort_by_key(|(file, _)| &file.path);
    let mut lines = if summary.container == Container::File && !is_recognised(summary) {
        vec!["not a tape image or a known survey format; copied and cataloged as it is".into()]
    } else {
        let headings = ">File|Holds|Name|When (UTC)|Where|>Size|Status|Classification";
        show::table(headings, rows.into_iter().map(row))
    };
    if hidden > 0 {
        lines.push(format!("and {} more: unspool list {}", show::grouped(hidden), quoted(source)));
    }
    lines.extend(show::findings(summary.bearing_on_data().chain(long_runs(summary))));
    let unplaced = || written.iter().filter(|file| file.file.is_none());
    if let Some(folder) = unplaced().next().and_then(|file| file.path.parent()) {
        let bytes = counted(unplaced().map(|file| file.bytes).sum(), "byte");
        lines.push(format!("{bytes} that could not be placed are saved in {}", folder.display()));
    }
    [show::source(source, summary)].into_iter().chain(show::indented(lines)).chain([String::new()]).collect()
}

fn row((file, survey): (&FileSummary, Option<&Survey>)) -> Vec<String> {
    let description = survey.map_or(&file.description, |survey| &survey.description);
    let extent = &survey.map_or_else(Extent::default, |survey| survey.extent.clone());
    let holds = match file.format() {
        Some(format) if description.is_survey => format.name().into(),
        Some(format) => format!("{} header", format.name()),
        None if let Some(archive) = file.verdict().content.name() => archive.into(),
        None if file.bytes == 0 => "nothing".into(),
        None if file.layout.encoding == Encoding::Binary => "binary data".into(),
        None => format!("{} text", file.layout.encoding.name()),
    };
    vec![
        file.path.to_string(),
        holds,
        description.name.clone().or(file.name.clone()).unwrap_or_default(),
        show::period(extent),
        show::place(extent),
        show::size(file.bytes),
        file.status.name().into(),
        description.classification.as_ref().map(|marking| marking.meaning.clone()).unwrap_or_default(),
    ]
}
