//! `unspool merge`

use std::path::{Path, PathBuf};

use serde_json::json;

use super::Console;
use super::show::{self, counted, grouped, indented};
use crate::jobs::{self, Observer};
use crate::merge::{BlockRun, MergeReport, Reason, Remark, Share};
use crate::output::json::Combined;
use crate::scan::Overrides;
use crate::tape::{Container, Target};

const SHOWN_STRETCHES: usize = 20;

/// Make one best image from several reads of a reel
///
/// The reads may be in any containers, and each may have its own gaps. They are aligned block by
/// block. The good copy of each block is taken; where good copies differ, the majority; and where
/// there is none, the block is marked bad. Reads of different reels are refused.
///
/// Temporary files about as large as all the reads together are kept beside OUT. The reads are taken
/// in one at a time, unless --jobs says otherwise.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unspool merge first.tap second.tap third.aws -o best.tap
  unspool merge reads/ -o best.tap --json")]
pub struct Args {
    /// The reads of one reel: from 2 to 16 images
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// The image to write
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// The container to write [default: by OUT's extension, or else tap]
    #[arg(long, ignore_case = true, value_name = "CONTAINER")]
    to: Option<Target>,
    /// Read every source as this container, whatever it looks like
    #[arg(long, ignore_case = true)]
    container: Option<Container>,
}

pub(super) fn run(args: Args, console: &Console) -> anyhow::Result<()> {
    let Args { ref sources, ref output, to, container } = args;
    let target = to.or_else(|| Target::from_path(output)).unwrap_or(Target::Tap);
    let runner = console.runner(Overrides { container, ..Overrides::default() });
    let Some(report) = &jobs::merge::run(&runner, sources, output, target)? else { return Ok(()) };
    console.note_damage(report.has_damage);
    let status = if report.has_damage { "damaged" } else { "intact" };
    let first =
        json!({ "output": output.to_string_lossy(), "container": target.container(), "status": status });
    console.report(&Combined { first, then: report }, || words(output, status, report))?;
    if report.bad_blocks > 0 && !target.flags_bad_blocks() {
        let (bad, container) = (counted(report.bad_blocks, "bad block"), target.container().name());
        console.warn(format!("{container} cannot flag the {bad}, so only this report tells; tap can"));
    }
    Ok(())
}

fn words(output: &Path, status: &str, report: &MergeReport) -> Vec<String> {
    let bad = (report.bad_blocks > 0).then(|| format!(" ({} bad)", grouped(report.bad_blocks)));
    let (blocks, marks) = (counted(report.blocks, "block"), counted(report.marks, "tape mark"));
    let title = format!("{}: {blocks}{}, {marks}: {status}", output.display(), bad.unwrap_or_default());
    let headings = ">Read|Source|>Good|>Bad|>Gaps|>Used|>Alone|>Outvoted";
    let reads = show::table(headings, report.reads.iter().zip(1..).map(share_row));
    let (shown, rest) = report.stretches.split_at(report.stretches.len().min(SHOWN_STRETCHES));
    let mut stretches = show::table(">Blocks|From|Remark", shown.iter().map(stretch_row));
    let more = format!("and {} more; --json lists them", grouped(rest.len() as u64));
    stretches.extend(rest.first().map(|_| more));
    let mut sorted = Vec::from_iter(&report.findings);
    sorted.sort_by_key(|finding| finding.kind);
    let describe = |Remark { block, message, .. }: &Remark| format!("block {block}: {message}");
    let findings = show::folded(sorted, |it| (it.severity, it.kind), describe, |_| String::new());
    show::paragraphs([vec![title], indented(reads), indented(stretches), indented(findings)])
}

fn share_row((share, number): (&Share, u32)) -> Vec<String> {
    let counts = [share.good_blocks, share.bad_blocks, share.gaps, share.used, share.alone, share.outvoted];
    [number.to_string(), share.source.display().to_string()].into_iter().chain(counts.map(grouped)).collect()
}

fn stretch_row(&BlockRun { first_block, blocks, reads, basis }: &BlockRun) -> Vec<String> {
    let last = if blocks > 1 { format!("-{}", first_block + blocks - 1) } else { String::new() };
    let remark = match basis {
        Reason::Good => "",
        Reason::Majority => "by majority",
        Reason::Cleaner => "the cleaner copy",
        Reason::Disputed => "bad: the good copies differ",
        Reason::Bad => "bad: no copy is good",
        Reason::Gap => "bad: a gap in every read",
    };
    vec![format!("{first_block}{last}"), reads.to_string(), remark.into()]
}
