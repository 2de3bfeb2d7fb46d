//! `unspool verify`

use std::path::PathBuf;

use super::flags::OverrideFlags;
use super::list::Listing;
use super::{Console, show};
use crate::model::FileStatus;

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
    overrides: OverrideFlags,
}

pub(super) fn run(args: Args, console: &Console) -> anyhow::Result<()> {
    let runner = console.runner(args.overrides.into());
    let sources = runner.sources(&args.sources);
    let scanner = runner.scanner(&sources);
    let scan = |source: &PathBuf| scanner.scan(source, &());
    runner.in_parallel(&sources, scan, |source, summary| {
        console.note_damage(summary.status != FileStatus::Intact);
        Ok(console.report(&Listing::of(source, &summary), || {
            let findings = show::indented(show::findings(&summary.findings));
            [show::source(source, &summary)].into_iter().chain(findings).collect()
        })?)
    })
}
