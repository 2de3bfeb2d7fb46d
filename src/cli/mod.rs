//! Arguments, progress and printing. One file a command.

mod console;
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
mod query;
mod recover;
mod report;
mod show;
mod verify;

use std::io;
use std::process::ExitCode;

use clap::Parser;
use clap::error::ErrorKind::ValueValidation;
use console::Console;
use flags::CommonFlags;
#[cfg(fuzzing)]
pub use flags::parse_overrides;

use crate::jobs::{Observer, UsageError};
use crate::scan;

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
    common: CommonFlags,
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

/// Runs the command line of this process. It is the binary's whole job, and no part of the library's API.
pub fn run_command_line() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    // Imaging keeps what it has read when it is stopped, so it handles signals itself.
    if !matches!(command, Command::Image(_) | Command::Recover(_)) {
        interrupt::discard_pending_on_signal();
    }
    let console = &Console::new(common);
    let result = match command {
        Command::Recover(args) => recover::run(args, console),
        Command::Image(args) => image::run(args, console),
        Command::List(args) => list::run(args, console),
        Command::Verify(args) => verify::run(args, console),
        Command::Dump(args) => dump::run(args, console),
        Command::Extract(args) => extract::run(args, console),
        Command::Export(args) => export::run(args, console),
        Command::Convert(args) => convert::run(args, console),
        Command::Merge(args) => merge::run(args, console),
        Command::Index(args) => index::run(args, console),
        Command::Query(args) => query::run(args, console),
        Command::Report(args) => report::run(args, console),
        Command::Manual(args) => manual::run(args, console),
    };
    match result.map_err(anyhow::Error::downcast::<clap::Error>) {
        Ok(()) => {}
        Err(Ok(usage)) => usage.exit(),
        Err(Err(error)) if error.is::<UsageError>() => {
            clap::Error::raw(ValueValidation, format!("{error}\n")).exit()
        }
        Err(Err(error)) if is_closed_pipe(&error) => return ExitCode::SUCCESS,
        Err(Err(error)) => console.failed(error),
    }
    console.exit_status.get().into()
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(scan::Error::Output(cause)) => Some(cause),
        _ => error.chain().find_map(|cause| cause.downcast_ref::<io::Error>()),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
