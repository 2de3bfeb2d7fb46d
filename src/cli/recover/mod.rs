//! `unspool recover`

mod account;
mod drives;

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use account::Account;
use anyhow::Context;

use super::image::Imaging;
use super::progress::Bar;
use super::{Common, Outcome, interrupt, parallel};
use crate::catalog::{Catalog, Recording, Writer};
use crate::extract::{Checksums, Folder, Form, Written, folder_names};
use crate::output::{self, PendingFile};
use crate::report;
use crate::scan::{self, Overrides, Scanner};

const CATALOG: &str = "catalog.gpkg";
const REPORT: &str = "report.html";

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
    overrides: Overrides,
    #[command(flatten)]
    imaging: Imaging,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<Outcome> {
    if args.output.as_os_str() == "-" {
        return Err(super::usage(
            "recover writes a folder; `unspool extract -o -` writes to standard output",
        ));
    }
    let (catalog, report) = (args.output.join(CATALOG), args.output.join(REPORT));
    let mut checksums = Checksums::of(&args.output, common.force)?;
    let (mut sources, mut outcome) = sources(&args, &checksums);
    if sources.is_empty() {
        anyhow::ensure!(
            outcome == Outcome::Failed,
            "there is no file to recover in {}",
            args.sources[0].display()
        );
        return Ok(outcome);
    }
    for own in [&catalog, &report, &checksums.path()] {
        output::refuse_source(own, &sources)?;
    }
    if report.exists() && !common.force && !report::is_report(&report) {
        return Err(output::exists(&report).into());
    }
    std::fs::create_dir_all(&args.output).map_err(output::writing(&args.output))?;
    // Imaging minds the signals itself, so it comes before they are taken over.
    drives::image_all(&mut sources, &args.output, &args.imaging, &mut checksums, common)?;
    interrupt::discard_pending_on_signal();

    let (writer, bar) = (Writer::open(&catalog)?, Bar::over(&sources, common));
    let scanner = bar.scanner(args.overrides.clone(), &sources);
    let jobs: Vec<_> = sources.iter().zip(folder_names(&sources)).collect();
    let mut account = Account::new(common);
    let work = |(source, name): &(&PathBuf, String)| {
        let path = args.output.join(name);
        let folder =
            Folder { path, form: args.form, replace: common.force, checksums: true, sources: &sources };
        recover(&scanner, source, folder, &writer, &args.overrides)
    };
    let read = parallel::in_order(common.jobs(), &jobs, work, |(source, _), result| {
        match result {
            Ok((recording, written)) => {
                written.iter().for_each(|file| {
                    checksums.insert(&file.path, file.sha256.as_deref().unwrap_or_default())
                });
                bar.aside(|| account.source(source, recording.summary(), &written));
                writer.store([recording])?;
            }
            Err(error) => outcome = bar.aside(|| Outcome::failed(error)),
        }
        Ok(())
    });
    drop((bar, writer));
    checksums.save()?;
    read?;
    publish(&catalog, &report, common)?;
    account.close(&args.output, &catalog, &report, outcome != Outcome::Failed)?;
    Ok(outcome)
}

/// The sources that exist, each once, without what an earlier run left in a folder that is walked.
fn sources(args: &Args, checksums: &Checksums) -> (Vec<PathBuf>, Outcome) {
    let (mut sources, mut outcome) = super::sources(&args.sources);
    let own = [args.output.join(CATALOG), args.output.join(REPORT), checksums.path()];
    let own: HashSet<_> = checksums.files().chain(own).filter_map(|path| path.canonicalize().ok()).collect();
    let mut seen = HashSet::new();
    sources.retain(|source| match source.metadata() {
        Err(_) if scan::is_standard_input(source) => seen.insert(source.clone()),
        Err(cause) => {
            outcome = Outcome::failed(scan::Error::reading(source)(cause));
            false
        }
        Ok(_) => {
            let real = source.canonicalize().unwrap_or_else(|_| source.clone());
            (!own.contains(&real) || args.sources.contains(source)) && seen.insert(real)
        }
    });
    (sources, outcome)
}

fn recover(
    scanner: &Scanner,
    source: &Path,
    folder: Folder<'_>,
    writer: &Writer,
    overrides: &Overrides,
) -> Result<(Recording, Vec<Written>), scan::Error> {
    if folder.path.is_symlink() {
        return Err(output::writing(&folder.path)(io::Error::other(
            "it is a link, which may lead out of the folder",
        ))
        .into());
    }
    let sinks = (folder.extraction(), writer.recorder(source, overrides));
    let summary = scanner.scan(source, &sinks)?;
    Ok((sinks.1.finish(summary), sinks.0.finish()?))
}

/// Writes the report, and adds to the archive's catalog if one was named.
fn publish(path: &Path, report: &Path, common: &Common) -> anyhow::Result<()> {
    let catalog = Catalog::open(path)?;
    let mut page = PendingFile::create(report, true)?;
    report::write(&catalog, &mut page).context("cannot make the report")?;
    page.commit()?;
    if let Some(other) =
        common.catalog.as_ref().filter(|other| other.canonicalize().ok() != path.canonicalize().ok())
    {
        Writer::open(other)?.combine(&catalog)?;
    }
    Ok(())
}
