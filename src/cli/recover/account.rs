//! What `recover` tells the archivist: what was on each reel, what was lost, and what to run next.

use std::io::{self, Write};
use std::path::Path;

use serde_json::json;

use crate::charset::Encoding;
use crate::cli::list::Listing;
use crate::cli::{Common, show};
use crate::extract::Written;
use crate::model::{Description, Extent, FileStatus, Finding, FindingKind, Time};
use crate::output::json;
use crate::scan::{FileSummary, Summary};
use crate::tape::Container;

/// A reel with more files shows those that matter most.
const MOST_ROWS: usize = 12;

pub struct Account<'a> {
    common: &'a Common,
    sources: u64,
    with_losses: u64,
    /// Some source has tape marks that could be zeroed blocks.
    in_doubt: bool,
    files: u64,
    bytes: u64,
    first_survey: Option<Time>,
}

impl<'a> Account<'a> {
    pub(super) fn new(common: &'a Common) -> Self {
        Self { common, sources: 0, with_losses: 0, in_doubt: false, files: 0, bytes: 0, first_survey: None }
    }

    /// The recovery matters more than the account of it, so a closed pipe does not stop it.
    pub fn source(&mut self, source: &Path, summary: &Summary, written: &[Written]) {
        let mut out = io::BufWriter::new(io::stdout().lock());
        if self.common.json {
            let _ = out.write_all(if self.sources == 0 { b"{\"sources\":[\n" } else { b",\n" });
            let _ = json::write(&mut out, &Recovered { listing: Listing::of(source, summary), written });
        } else if !self.common.quiet {
            let _ = describe(&mut out, source, summary, written);
        }
        self.sources += 1;
        self.with_losses += u64::from(summary.status > FileStatus::Repaired);
        self.in_doubt |= long_runs(summary).next().is_some();
        for file in written.iter().filter(|file| file.file.is_some()) {
            self.files += 1;
            self.bytes += file.bytes;
        }
        self.first_survey =
            self.first_survey.or(summary.surveys().find_map(|(_, survey)| survey.extent.start));
    }

    /// `all_read` says that no source failed.
    pub fn close(self, folder: &Path, catalog: &Path, report: &Path, all_read: bool) -> io::Result<()> {
        let mut out = io::stdout().lock();
        if self.common.json {
            let [catalog, report] = [catalog, report].map(|path| json!(path.to_string_lossy()));
            let start = if self.sources == 0 { "{\"sources\":[" } else { "" };
            return writeln!(out, "{start}\n],\"catalog\":{catalog},\"report\":{report}}}");
        }
        if self.common.quiet || self.sources == 0 {
            return Ok(());
        }
        let losses = match (self.with_losses, self.sources) {
            (0, _) if self.in_doubt => {
                Some("no loss was seen, but a long run of tape marks may hide one".into())
            }
            (0, _) => all_read.then(|| "nothing was lost".into()),
            (_, 1) => Some("not all of it could be read".into()),
            (count, _) => Some(format!("{} could not be read in full", show::counted(count, "source"))),
        };
        let failures = (!all_read).then(|| "what the errors above name was not recovered".into());
        let losses = losses.into_iter().chain(failures).collect::<Vec<String>>().join("; ");
        let (files, sources) = (show::counted(self.files, "file"), show::counted(self.sources, "source"));
        let (size, catalog) = (show::size(self.bytes), quoted(catalog));
        let month = self.first_survey.map(|time| format!(" --from {0} --to {0}", &time.to_string()[..7]));
        let lines = [
            Some(format!("Recovered {files} ({size}) from {sources} into {}; {losses}.", folder.display())),
            Some(format!("  Look:    {}", report.display())),
            month.as_ref().map(|month| format!("  Search:  unspool query --catalog {catalog}{month}")),
            month.map(|_| format!("  Export:  unspool export track --catalog {catalog} -o track.csv")),
        ];
        lines.iter().flatten().try_for_each(|line| show::line(&mut out, line))
    }
}

#[derive(serde::Serialize)]
struct Recovered<'a> {
    #[serde(flatten)]
    listing: Listing<'a>,
    written: &'a [Written],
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

fn describe(out: &mut impl Write, source: &Path, summary: &Summary, written: &[Written]) -> io::Result<()> {
    show::line(out, format_args!("{}: {}", source.display(), show::source(summary)))?;
    let mut files: Vec<_> = summary.tree().collect();
    files.sort_by_key(|file| (file.status == FileStatus::Intact, file.surveys.is_empty()));
    let hidden = files.split_off(files.len().min(MOST_ROWS)).len();
    files.sort_by_key(|file| &file.path);
    if summary.container == Container::File && files.iter().all(|file| file.format().is_none()) {
        writeln!(out, "  not a tape image or a known survey format; copied and cataloged as it is")?;
    } else {
        let headings = [">File", "Holds", "Name", "When (UTC)", "Where", ">Size", "Status", "Classification"];
        show::table(
            out,
            "  ",
            &headings,
            &files.into_iter().flat_map(rows).take(2 * MOST_ROWS).collect::<Vec<_>>(),
        )?;
    }
    if hidden > 0 {
        show::line(
            out,
            format_args!("  and {} more: unspool list {}", show::grouped(hidden as u64), quoted(source)),
        )?;
    }
    show::findings(summary.bearing_on_data().chain(long_runs(summary)))
        .iter()
        .try_for_each(|line| show::line(out, format_args!("  {line}")))?;
    let unplaced: Vec<_> = written.iter().filter(|file| file.file.is_none()).collect();
    if let Some(folder) = unplaced.first().and_then(|file| file.path.parent()) {
        let bytes = show::counted(unplaced.iter().map(|file| file.bytes).sum(), "byte");
        show::line(
            out,
            format_args!("  {bytes} that could not be placed are saved in {}", folder.display()),
        )?;
    }
    writeln!(out)
}

/// A row for each of the file's surveys, or else one for the file.
fn rows(file: &FileSummary) -> impl Iterator<Item = Vec<String>> {
    let own = file.surveys.is_empty().then(|| row(file, &file.description, &Extent::default()));
    file.surveys.iter().map(|survey| row(file, &survey.description, &survey.extent)).chain(own)
}

fn row(file: &FileSummary, description: &Description, extent: &Extent) -> Vec<String> {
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
        show::period(extent.start, extent.end),
        show::place(extent),
        show::size(file.bytes),
        file.status.name().into(),
        description.classification.as_ref().map(|marking| marking.meaning.clone()).unwrap_or_default(),
    ]
}
