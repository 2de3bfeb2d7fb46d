//! `unspool dump`

use std::path::PathBuf;

use super::Console;
use super::flags::{FileFlag, OverrideFlags};
use crate::jobs::extract::{DumpOf, dump};

/// Print every record with every field decoded, as JSON Lines
///
/// A file of no known survey format gives its records as text, or in hexadecimal.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  unspool dump reel.tap --file 2 | head\n  unspool dump reel.tap --blocks | less"
)]
pub struct Args {
    /// A tape image, a disk file, a drive, or - for standard input
    source: PathBuf,
    #[command(flatten)]
    selection: FileFlag,
    /// Print the blocks instead, in hexadecimal beside their text
    #[arg(long)]
    blocks: bool,
    #[command(flatten)]
    overrides: OverrideFlags,
}

pub(super) fn run(args: Args, console: &Console) -> anyhow::Result<()> {
    let what = if args.blocks { DumpOf::Blocks { json: console.flags.json } } else { DumpOf::Records };
    let runner = console.runner(args.overrides.into());
    let summary = dump(&runner, &args.source, args.selection.file, what, console.stream(true))?;
    console.warn_of(&args.source, summary.damage());
    Ok(())
}
