//! `unspool convert`

use std::path::PathBuf;

use super::Console;
use super::show::{self, counted};
use crate::jobs::convert::{self, ConvertReport};
use crate::jobs::{Observer, UsageError, require};
use crate::model::FileStatus;
use crate::scan::Overrides;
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

pub(super) fn run(Args { source, out, to, container }: Args, console: &Console) -> anyhow::Result<()> {
    let (name, piped) = (out.display(), out.as_os_str() == "-");
    let unnamed = format!("{name} does not end in .tap, .aws or .het; name the container with --to");
    let target = to.or_else(|| Target::from_path(&out)).ok_or(UsageError(unnamed))?;
    require(!(piped && console.flags.json), "--json and the image cannot both go to standard output")?;
    let runner = console.runner(Overrides { container, ..Overrides::default() });
    let (from, report) = convert::run(&runner, &source, &out, target, &mut console.stream(false))?;
    let ConvertReport { good_blocks, bad_blocks, marks, bytes, findings } = report;
    let (findings, status) = findings.finish();
    console.note_damage(status != FileStatus::Intact);
    if console.flags.json {
        return Ok(console.json(&serde_json::json!({
            "source": source.to_string_lossy(), "container": from,
            "output": out.to_string_lossy(), "to": target.container(),
            "good_blocks": good_blocks, "bad_blocks": bad_blocks, "marks": marks, "bytes": bytes,
            "findings": findings,
        }))?);
    }
    console.warn_of(&source, &findings);
    let [from, to] = [from, target.container()].map(|container| container.name().to_uppercase());
    let (good, bad) = (counted(good_blocks, "good block"), counted(bad_blocks, "bad block"));
    if bad_blocks > 0 && !target.flags_bad_blocks() {
        let advice = "a .tap image keeps the flag";
        console.warn(format!("{to} has no flag for bad blocks, so {bad} will read as good; {advice}"));
    }
    let blocks = if bad_blocks > 0 { format!("{good}, {bad}") } else { good };
    let (marks, size) = (counted(marks, "tape mark"), show::size(bytes));
    let line = format!("{name}: {from} to {to}, {blocks}, {marks}, {size} of data");
    Ok(console.tell(|| if piped { Vec::new() } else { vec![line] })?)
}
