//! `unspool dump`

use std::io::{self, BufWriter};
use std::path::PathBuf;

use super::progress::Bar;
use super::selection::Selection;
use super::{Common, Outcome};
use crate::dump::{BlockDump, RecordDump};
use crate::scan::Overrides;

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
    selection: Selection,
    /// Print the blocks instead, in hexadecimal beside their text
    #[arg(long)]
    blocks: bool,
    #[command(flatten)]
    overrides: Overrides,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<Outcome> {
    let bar = Bar::beside_output(std::slice::from_ref(&args.source), common);
    let scanner = args.selection.narrow(bar.scanner(args.overrides, &[]));
    let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
    let summary = if args.blocks {
        let blocks = BlockDump::new(&mut out, common.json);
        let summary = scanner.scan(&args.source, &blocks)?;
        blocks.finish()?;
        summary
    } else {
        scanner.scan(&args.source, &RecordDump::new(&mut out))?
    };
    io::Write::flush(&mut out)?;
    drop(bar);
    args.selection.check(&args.source, &summary)?;
    common.warn_of(&args.source, summary.damage());
    Ok(Outcome::Done)
}
