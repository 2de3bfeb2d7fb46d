//! Arguments, progress and printing. One file a command.

mod convert;
mod dump;
mod export;
mod extract;
mod flags;
mod image;
mod index;
mod interrupt;
mod list;
mod manual;
mod merge;
mod parallel;
mod progress;
mod query;
mod recover;
mod report;
mod selection;
mod show;
mod verify;

use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use crate::model::{FileStatus, Finding};
use crate::scan::{self};

/// Rescues marine survey data from old magnetic tapes and their images, and catalogs it
///
/// A SOURCE is a tape image, a disk copy of a survey file, either of them gzipped, - for standard
/// input, or a tape drive. Where a command takes several, a folder stands for all that is under it.
/// A source is recognised by its content, and is never written to.
#[derive(Parser)]
#[command(name = "unspool", version, max_term_width = 110, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

const AFTER_HELP: &str = "\
Examples:
  unspool recover reel.tap -o out
  unspool query --catalog out/catalog.gpkg --from 1991-03 --to 1991-03 --bbox 134,30,136,33

Exit status:
  0  Done
  1  The job could not be done, for one source or for all
  2  Wrong usage
  3  Done, but what was read is damaged (verify, extract, export, convert, image, merge)";

#[derive(clap::Subcommand)]
enum Command {
    Recover(recover::Args),
    Image(image::Args),
    List(list::Args),
    Verify(verify::Args),
    Dump(dump::Args),
    Extract(extract::Args),
    Export(export::Args),
    Convert(convert::Args),
    Merge(merge::Args),
    Index(index::Args),
    Query(query::Args),
    Report(report::Args),
    Manual(manual::Args),
}

/// The options that every command takes.
#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Common options")]
struct Common {
    /// The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]
    #[arg(long, global = true, value_name = "FILE")]
    catalog: Option<PathBuf>,
    /// Report in JSON
    #[arg(long, global = true)]
    json: bool,
    /// Overwrite what is in the way
    #[arg(long, global = true)]
    force: bool,
    /// Show no progress, summaries or warnings
    #[arg(long, short, global = true)]
    quiet: bool,
    /// How many sources to read at once [default: one for each core]
    #[arg(long, short, global = true, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Common {
    fn catalog(&self) -> PathBuf {
        let usual = || std::env::var_os("UNSPOOL_CATALOG").filter(|path| !path.is_empty()).map(PathBuf::from);
        self.catalog.clone().or_else(usual).unwrap_or_else(|| "catalog.gpkg".into())
    }

    fn jobs(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }

    /// Says something on standard error, unless told to be quiet.
    fn warn(&self, message: impl std::fmt::Display) {
        if !self.quiet {
            show::complain(message);
        }
    }

    /// Says what was found in a source, with like findings folded.
    fn warn_of<'a>(&self, source: &std::path::Path, findings: impl IntoIterator<Item = &'a Finding>) {
        for line in show::findings(findings) {
            self.warn(format_args!("{}: {line}", source.display()));
        }
    }
}

/// How a command ended, from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    #[default]
    Done,
    /// What was read is damaged.
    Damaged,
    /// The job could not be done for some source, and that has been said.
    Failed,
}

impl Outcome {
    fn of(status: FileStatus) -> Self {
        if status == FileStatus::Intact { Self::Done } else { Self::Damaged }
    }

    /// Says why one source failed, so that the others can still be done.
    fn failed(error: impl Into<anyhow::Error>) -> Self {
        show::complain(format_args!("{:#}", error.into()));
        Self::Failed
    }
}

/// The sources that `paths` stand for. What cannot be looked into is reported, and fails the job.
fn sources(paths: &[PathBuf]) -> (Vec<PathBuf>, Outcome) {
    let mut outcome = Outcome::Done;
    let readable = |found: Result<_, _>| found.map_err(|error| outcome = Outcome::failed(error)).ok();
    (scan::sources(paths).into_iter().filter_map(readable).collect(), outcome)
}

/// Runs the command line of this process. It is the binary's whole job, and no part of the library's API.
pub fn run_command_line() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    // Imaging keeps what it has read when it is stopped, so it minds the signals itself.
    if !matches!(command, Command::Image(_) | Command::Recover(_)) {
        interrupt::discard_pending_on_signal();
    }
    let result = match command {
        Command::Recover(args) => recover::run(args, &common),
        Command::Image(args) => image::run(args, &common),
        Command::List(args) => list::run(args, &common),
        Command::Verify(args) => verify::run(args, &common),
        Command::Dump(args) => dump::run(args, &common),
        Command::Extract(args) => extract::run(args, &common),
        Command::Export(args) => export::run(args, &common),
        Command::Convert(args) => convert::run(args, &common),
        Command::Merge(args) => merge::run(args, &common),
        Command::Index(args) => index::run(args, &common),
        Command::Query(args) => query::run(args, &common),
        Command::Report(args) => report::run(args, &common),
        Command::Manual(args) => manual::run(args, &common),
    };
    let outcome = match result {
        Ok(outcome) => outcome,
        Err(error) if is_closed_pipe(&error) => Outcome::Done,
        Err(error) => match error.downcast::<clap::Error>() {
            Ok(usage) => usage.exit(),
            Err(error) => Outcome::failed(error),
        },
    };
    ExitCode::from(match outcome {
        Outcome::Done => 0,
        Outcome::Failed => 1,
        Outcome::Damaged => 3,
    })
}

/// Wrong usage that the argument parser cannot see. It ends the process with status 2.
fn usage(message: impl std::fmt::Display) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::ValueValidation, format!("{message}\n")).into()
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let cause = match cause.downcast_ref() {
            Some(scan::Error::Output(cause)) => Some(cause),
            _ => cause.downcast_ref::<io::Error>(),
        };
        cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
    })
}
