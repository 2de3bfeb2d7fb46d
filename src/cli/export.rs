//! `unspool export`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::progress::Bar;
use super::{Common, Outcome, show};
use crate::export::{Data, Exporter, Style, Tally};
use crate::output::{PendingFile, json, refuse_source};
use crate::scan::{self, Overrides, Summary};

/// Write soundings, tracks or profiles as CSV, GeoJSON or XYZ
#[derive(clap::Args)]
pub struct Args {
    /// What to write
    data: Data,
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// How to write it
    #[arg(long = "as", value_enum, default_value_t)]
    style: Style,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Add the rows that are suspect, rejected or from calibration
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    overrides: Overrides,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<Outcome> {
    let (sources, mut outcome) = super::sources(&args.sources);
    let bar = Bar::beside_output(&sources, common);
    let scanner = bar.scanner(args.overrides, &sources);
    let mut exporter = Exporter::begin(io::stdout().lock(), args.data, args.style, args.all, |_, _| true)?;
    for source in &sources {
        let summary = scanner.scan(source, &mut exporter)?;
        common.warn_of(source, &summary.findings);
        outcome = outcome.max(Outcome::of(summary.status));
    }
    let (_, tally) = exporter.finish()?;
    common.warn(format_args!("{tally:?}"));
    Ok(outcome)
}
