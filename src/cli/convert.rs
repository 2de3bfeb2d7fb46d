//! `unspool convert`

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::slice;

use anyhow::bail;
use clap::ValueEnum;
use serde::Serialize;

use super::progress::Bar;
use super::{Common, Outcome, show, usage};
use crate::model::Finding;
use crate::output::{PendingFile, json, refuse_source};
use crate::scan::{self, Findings};
use crate::tape::{Condition, Container, Item, Tape, Target, Writer};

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

#[derive(Serialize)]
struct Report<'a> {
    #[serde(serialize_with = "json::path")]
    source: &'a Path,
    container: Container,
    #[serde(serialize_with = "json::path")]
    output: &'a Path,
    to: Container,
    #[serde(flatten)]
    counts: Counts,
    findings: Vec<Finding>,
}

#[derive(Default, Serialize)]
struct Counts {
    good_blocks: u64,
    /// Those flagged bad, those cut short, and fragments.
    bad_blocks: u64,
    marks: u64,
    bytes: u64,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<Outcome> {
    let Some(target) = args.to.or_else(|| Target::from_path(&args.out)) else {
        let out = args.out.display();
        return Err(usage(format_args!(
            "{out} does not end in .tap, .aws or .het; name the container with --to"
        )));
    };
    let piped = args.out.as_os_str() == "-";
    if piped && common.json {
        return Err(usage("--json and the image cannot both go to standard output"));
    }
    refuse_source(&args.out, slice::from_ref(&args.source))?;
    let bar = Bar::over(slice::from_ref(&args.source), common);
    let mut tape = open(&args, &bar)?;
    let mut findings = Findings::default();
    let counts = if piped {
        copy(&args.source, &mut *tape, Writer::new(io::stdout().lock(), target), &mut findings)?
    } else {
        let mut file = PendingFile::create(&args.out, common.force)?;
        let counts = copy(&args.source, &mut *tape, Writer::new(&mut file, target), &mut findings)?;
        file.commit()?;
        counts
    };
    drop(bar);
    let (findings, status) = findings.finish();
    let (container, to) = (tape.container(), target.container());
    let report = Report { source: &args.source, container, output: &args.out, to, counts, findings };
    if common.json {
        json::write_line(&mut io::stdout().lock(), &report)?;
    } else {
        tell(&report, target, piped, common)?;
    }
    Ok(Outcome::of(status))
}

fn open(args: &Args, bar: &Bar) -> anyhow::Result<Box<dyn Tape>> {
    let open = |container| {
        let opened = scan::open(&args.source, container, false, bar.progress());
        opened.map(|opened| opened.tape).map_err(scan::Error::reading(&args.source))
    };
    let tape = open(args.container)?;
    if tape.container().is_framed() {
        return Ok(tape);
    }
    // Damage can leave too little to recognise. The user asks for an image, so its name is the last clue.
    let named =
        args.source.extension().and_then(|extension| Container::from_str(extension.to_str()?, true).ok());
    match named.filter(|named| named.is_framed() && args.container.is_none() && args.source.is_file()) {
        Some(named) => Ok(open(Some(named))?),
        None => bail!(
            "{} shows no blocks or tape marks to convert; if it is a badly damaged image, name its container \
             with --container",
            args.source.display()
        ),
    }
}

fn copy(
    source: &Path,
    tape: &mut dyn Tape,
    mut writer: Writer<impl Write>,
    findings: &mut Findings,
) -> anyhow::Result<Counts> {
    let mut counts = Counts::default();
    while let Some(item) = tape.next_item().map_err(scan::Error::reading(source))? {
        match item {
            Item::Block(block) => {
                let bad = block.condition != Condition::Good;
                writer.block(&block.data, bad)?;
                *(if bad { &mut counts.bad_blocks } else { &mut counts.good_blocks }) += 1;
                counts.bytes += block.data.len() as u64;
            }
            Item::Mark(_) => {
                writer.mark()?;
                counts.marks += 1;
            }
            Item::Finding(finding) => findings.add(finding),
        }
    }
    writer.finish()?.flush()?;
    Ok(counts)
}

fn tell(report: &Report<'_>, target: Target, piped: bool, common: &Common) -> io::Result<()> {
    let Counts { good_blocks, bad_blocks, marks, bytes } = report.counts;
    let [from, to] = [report.container, report.to].map(|container| container.name().to_uppercase());
    common.warn_of(report.source, &report.findings);
    if bad_blocks > 0 && !target.flags_bad_blocks() {
        common.warn(format_args!(
            "{to} has no flag for bad blocks, so {} will read as good; a .tap image keeps the flag",
            show::counted(bad_blocks, "bad block")
        ));
    }
    if common.quiet || piped {
        return Ok(());
    }
    let mut parts = vec![show::counted(good_blocks, "good block")];
    parts.extend((bad_blocks > 0).then(|| show::counted(bad_blocks, "bad block")));
    parts.extend([show::counted(marks, "tape mark"), format!("{} of data", show::size(bytes))]);
    let line = format_args!("{}: {from} to {to}, {}", report.output.display(), parts.join(", "));
    show::line(&mut io::stdout().lock(), line)
}
