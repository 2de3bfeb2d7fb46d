//! `unspool verify`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::list::Listing;
use super::progress::Bar;
use super::{Common, Outcome, parallel, show};
use crate::output::json;
use crate::scan::{Overrides, Summary};

/// Check every layer of each source; the exit status is 3 if any is damaged
///
/// With --json, each source gets one line, holding the object that `list --json` prints.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  unspool verify reel.tap\n  unspool verify archive --quiet || echo 'look closer'"
)]
pub struct Args {
    /// Tape images, disk files or folders
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<Outcome> {
    let (sources, mut outcome) = super::sources(&args.sources);
    let bar = Bar::over(&sources, common);
    let scanner = bar.scanner(args.overrides, &sources);
    let report = |source: &PathBuf, result: Result<Summary, _>| {
        bar.aside(|| {
            outcome = outcome.max(match result {
                Ok(summary) => print(source, &summary, common).map(|()| Outcome::of(summary.status))?,
                Err(error) => Outcome::failed(error),
            });
            Ok(())
        })
    };
    parallel::in_order(common.jobs(), &sources, |source| scanner.scan(source, &()), report)?;
    Ok(outcome)
}

fn print(source: &Path, summary: &Summary, common: &Common) -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    if common.json {
        json::write_line(&mut out, &Listing::of(source, summary))?;
    } else if !common.quiet {
        show::line(&mut out, format_args!("{}: {}", source.display(), show::source(summary)))?;
        for line in show::findings(&summary.findings) {
            show::line(&mut out, format_args!("  {line}"))?;
        }
    }
    out.flush()
}
