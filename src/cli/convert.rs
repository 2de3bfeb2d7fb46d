//! `unspool convert`

use std::path::PathBuf;

use anyhow::ensure;

use super::{Console, show};
use crate::jobs::convert::ConvertJob;
use crate::jobs::{Observer, UsageError};
use crate::model::FileStatus;
use crate::tape::{Container, Target};

/// Write a well-formed image of a tape; the exit status is 3 if its container is damaged
///
/// Every block and tape mark is copied, and broken framing is rebuilt where it can be. What cannot be
/// vouched for is kept too: a SIMH image flags it as bad, while AWS and HET have no such flag, so that
/// only the findings tell. Labels and records are not looked at.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unspool convert reel.aws reel.tap
  unspool convert damaged.tap.gz mended.tap --json
  unspool convert reel.tap - --to het | sha256sum")]
pub struct Args {
    /// A tape image, a tape drive, or - for standard input
    source: PathBuf,
    /// The image to write, or - for standard output
    out: PathBuf,
    /// The container to write [default: by OUT's extension]
    #[arg(long, ignore_case = true, value_name = "CONTAINER")]
    to: Option<Target>,
    /// How the source holds its blocks and tape marks
    #[arg(long, ignore_case = true, help_heading = "Overruling a guess")]
    container: Option<Container>,
}

pub(super) fn run(args: Args, console: &Console) -> anyhow::Result<()> {
    let (out, piped) = (args.out.display(), args.out.as_os_str() == "-");
    let unnamed =
        || UsageError(format!("{out} does not end in .tap, .aws or .het; name the container with --to"));
    let target = args.to.or_else(|| Target::from_path(&args.out)).ok_or_else(unnamed)?;
    let both = "--json and the image cannot both go to standard output";
    ensure!(!(piped && console.flags.json), UsageError(both.into()));
    let job = ConvertJob { source: &args.source, container: args.container, output: &args.out, target };
    let report = job.run(&console.runner(), console.stream(false))?;
    console.note_damage(report.status != FileStatus::Intact);

    let [from, to] = [report.container, report.to].map(|container| container.name().to_uppercase());
    let bad = (report.bad_blocks > 0).then(|| show::counted(report.bad_blocks, "bad block"));
    if !console.flags.json {
        console.warn_of(report.source, &report.findings);
        if let Some(bad) = bad.as_ref().filter(|_| !target.flags_bad_blocks()) {
            console.warn(format!(
                "{to} has no flag for bad blocks, so {bad} will read as good; a .tap image keeps the flag"
            ));
        }
    }
    let (good, bad) =
        (show::counted(report.good_blocks, "good block"), bad.map(|bad| bad + ", ").unwrap_or_default());
    let (marks, size) = (show::counted(report.marks, "tape mark"), show::size(report.bytes));
    let line = (!piped).then(|| format!("{out}: {from} to {to}, {good}, {bad}{marks}, {size} of data"));
    Ok(console.report(&report, || Vec::from_iter(line))?)
}
