//! `unspool merge`

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::progress::Bar;
use super::show::{self, counted, grouped};
use super::{Common, Outcome, parallel, usage};
use crate::merge::{self, Account, Basis, MOST_READS, Read, Remark, Share, Stretch};
use crate::output::{PendingFile, json, refuse_source};
use crate::scan;
use crate::tape::{Container, Target, Writer};

/// So many stretches are shown, and so many findings of each kind.
const SHOWN_STRETCHES: usize = 20;
const SHOWN_OF_A_KIND: usize = 3;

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

#[derive(Serialize)]
struct Report<'a> {
    #[serde(serialize_with = "json::path")]
    output: &'a Path,
    container: Container,
    status: &'static str,
    #[serde(flatten)]
    account: &'a Account,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<Outcome> {
    let (sources, listed) = super::sources(&args.sources);
    if listed == Outcome::Failed {
        return Ok(listed);
    }
    check_usage(&sources, &args.output)?;
    refuse_source(&args.output, &sources)?;
    let sources = each_once(sources, common);
    let target = args.to.or_else(|| Target::from_path(&args.output)).unwrap_or(Target::Tap);
    let mut out = Writer::new(PendingFile::create(&args.output, common.force)?, target);
    let folder = spool_folder(&args.output);
    let account = merge::merge(spool(&sources, &folder, args.container, common)?, &folder, &mut out)?;
    out.finish()?.commit()?;

    let status = if account.has_damage { "damaged" } else { "intact" };
    let report = Report { output: &args.output, container: target.container(), status, account: &account };
    if common.json {
        json::write_line(&mut io::stdout().lock(), &report)?;
    } else if !common.quiet {
        print(&mut io::stdout().lock(), &report)?;
    }
    if account.bad_blocks > 0 && !target.flags_bad_blocks() {
        let (bad, container) = (counted(account.bad_blocks, "bad block"), target.container().name());
        common.warn(format_args!("{container} cannot flag the {bad}, so only this report tells; tap can"));
    }
    Ok(if account.has_damage { Outcome::Damaged } else { Outcome::Done })
}

fn check_usage(sources: &[PathBuf], output: &Path) -> anyhow::Result<()> {
    if !(2..=MOST_READS).contains(&sources.len()) {
        let given = sources.len();
        return Err(usage(format_args!("merge takes from 2 to {MOST_READS} different reads, not {given}")));
    }
    if sources.iter().filter(|source| scan::is_standard_input(source)).count() > 1 {
        return Err(usage("standard input can be only one of the reads"));
    }
    if output.as_os_str() == "-" {
        return Err(usage("OUT must be a file, as the report goes to standard output"));
    }
    Ok(())
}

/// A read that is named twice must not outvote another.
fn each_once(sources: Vec<PathBuf>, common: &Common) -> Vec<PathBuf> {
    let mut seen = HashSet::new();
    let is_new = |source: &&PathBuf| seen.insert(source.canonicalize().unwrap_or_else(|_| source.into()));
    let (different, again): (Vec<_>, Vec<_>) = sources.iter().partition(is_new);
    if different.len() == 1 {
        return sources;
    }
    again
        .iter()
        .for_each(|source| common.warn(format_args!("{} is named twice, and counts once", source.display())));
    different.into_iter().cloned().collect()
}

/// Beside the output there is room for an image, which the system's folder, often in memory, may lack.
fn spool_folder(output: &Path) -> PathBuf {
    match output.parent() {
        _ if output.exists() && !output.is_file() => std::env::temp_dir(),
        Some(folder) if !folder.as_os_str().is_empty() => folder.into(),
        _ => ".".into(),
    }
}

fn spool(
    sources: &[PathBuf],
    folder: &Path,
    container: Option<Container>,
    common: &Common,
) -> anyhow::Result<Vec<Read>> {
    let bar = Bar::over(sources, common);
    let spool = |source: &PathBuf| match scan::open(source, container, false, bar.progress()) {
        Ok(mut opened) => Read::spool(source, &mut *opened.tape, folder),
        Err(cause) => Err(merge::Error::Source(source.clone(), cause)),
    };
    let mut reads = Vec::new();
    // Each read that is under way takes its own memory, and they all wait for one disk.
    let jobs = common.jobs.map_or(1, usize::from);
    parallel::in_order(jobs, sources, spool, |_, read| Ok(read.map(|read| reads.push(read))?))?;
    Ok(reads)
}

fn print(out: &mut impl Write, Report { output, status, account, .. }: &Report<'_>) -> io::Result<()> {
    let bad = (account.bad_blocks > 0).then(|| format!(" ({} bad)", grouped(account.bad_blocks)));
    let (blocks, marks) = (counted(account.blocks, "block"), counted(account.marks, "tape mark"));
    show::line(
        out,
        format_args!("{}: {blocks}{}, {marks}: {status}", output.display(), bad.unwrap_or_default()),
    )?;

    writeln!(out)?;

    let headings = [">Read", "Source", ">Good", ">Bad", ">Gaps", ">Used", ">Alone", ">Outvoted"];
    show::table(out, "  ", &headings, &account.reads.iter().zip(1..).map(share_row).collect::<Vec<_>>())?;
    writeln!(out)?;

    let (shown, rest) = account.stretches.split_at(account.stretches.len().min(SHOWN_STRETCHES));
    show::table(
        out,
        "  ",
        &[">Blocks", "From", "Remark"],
        &shown.iter().map(stretch_row).collect::<Vec<_>>(),
    )?;
    if !rest.is_empty() {
        writeln!(out, "  and {} more; --json lists them", grouped(rest.len() as u64))?;
    }
    if !account.findings.is_empty() {
        writeln!(out)?;
    }
    folded(&account.findings).iter().try_for_each(|line| show::line(out, format_args!("  {line}")))
}

fn share_row((share, number): (&Share, u32)) -> Vec<String> {
    let counts = [share.good_blocks, share.bad_blocks, share.gaps, share.used, share.alone, share.outvoted];
    [number.to_string(), share.source.display().to_string()].into_iter().chain(counts.map(grouped)).collect()
}

fn stretch_row(&Stretch { first_block, blocks, reads, basis }: &Stretch) -> Vec<String> {
    let last = if blocks > 1 { format!("-{}", first_block + blocks - 1) } else { String::new() };
    let remark = match basis {
        Basis::Good => "",
        Basis::Majority => "by majority",
        Basis::Cleaner => "the cleaner copy",
        Basis::Disputed => "bad: the good copies differ",
        Basis::Bad => "bad: no copy is good",
        Basis::Gap => "bad: a gap in every read",
    };
    vec![format!("{first_block}{last}"), reads.to_string(), remark.into()]
}

/// A line for each finding, the worst first, with all but the first few of a kind folded into one.
fn folded(remarks: &[Remark]) -> Vec<String> {
    let mut sorted: Vec<&Remark> = remarks.iter().collect();
    sorted.sort_by_key(|remark| (std::cmp::Reverse(remark.severity), remark.kind));
    let mut lines = Vec::new();
    for like in sorted.chunk_by(|one, other| one.kind == other.kind) {
        let (severity, kind) = (like[0].severity.name(), like[0].kind);
        let (shown, rest) = like.split_at(like.len().min(SHOWN_OF_A_KIND));
        lines.extend(
            shown.iter().map(|Remark { block, message, .. }| {
                format!("{severity}: block {block}: {message} [{kind}]")
            }),
        );
        if !rest.is_empty() {
            lines
                .push(format!("{severity}: {} more; --json lists them [{kind}]", grouped(rest.len() as u64)));
        }
    }
    lines
}
