//! `unspool image`

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::json;

use super::interrupt::ImagingSignals;
use super::{Console, show};
use crate::image::{Existing, ImageProgress, Job, Report};
use crate::jobs::{Observer, require};
use crate::output::json::Combined;
use crate::tape::drive::{self, PassEnd, PassEvent, ReelItem};

/// How often progress is printed where it cannot be redrawn.
const LINE_INTERVAL: Duration = Duration::from_secs(10);

/// Read a reel from a tape drive into an image
///
/// The reel is rewound and read once, up to the two tape marks that close the recording. A block
/// that cannot be read is flagged in its place, and reading goes on, unless 100 in a row fail. The
/// image is valid at every moment. OUT.tap.log records the drive, every error and the SHA-256.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unspool image /dev/nst0 reel.tap
  unspool image /dev/nst0 reel.tap --retries 0    # a reel that sheds its oxide
  unspool image /dev/nst0 reel.tap --resume       # after Ctrl-C or a full disk")]
pub struct Args {
    /// A tape drive by its non-rewinding name, such as /dev/nst0
    device: PathBuf,
    /// The SIMH image to write
    #[arg(value_name = "OUT.tap")]
    out: PathBuf,
    #[command(flatten)]
    imaging: Imaging,
}

/// How a drive is read.
#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Reading a drive")]
pub struct Imaging {
    /// How often to read a bad block again; 0 for a reel that sheds its oxide
    #[arg(long, value_name = "N", default_value_t = drive::Options::default().retries)]
    retries: u8,
    /// Read on behind the tape marks that close the recording, up to blank tape
    #[arg(long)]
    past_end: bool,
    /// Go on with an unfinished image, after checking that the reel is the same
    #[arg(long)]
    pub resume: bool,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    require(args.out.as_os_str() != "-", "the image must be a file, so that it can be resumed")?;
    let existing = match (args.imaging.resume, console.flags.force) {
        (true, _) => Existing::Resume,
        (false, true) => Existing::Overwrite,
        (false, false) => Existing::Refuse,
    };
    let report = args.imaging.read(&args.device, &args.out, existing, console)?;
    console.note_damage(report.is_damaged());
    Ok(console.report(&as_json(&args, &report), || summary(&args.out, &report))?)
}

impl Imaging {
    /// Images a reel, showing progress and errors. Ctrl-C ends the job cleanly, as an error.
    pub fn read(&self, device: &Path, image: &Path, existing: Existing, console: &Console) -> Result<Report> {
        let options = drive::Options { retries: self.retries, past_end: self.past_end };
        let signals = ImagingSignals::catch()?;
        let bar = console.bar(None, "{spinner} {elapsed_precise} {wide_msg}");
        bar.set_message("positioning the tape");
        bar.enable_steady_tick(Duration::from_millis(200));
        let (mut first, mut printed) = (None, Instant::now());
        let job = Job { device, image, options, existing, stop: &signals.stop };
        job.run(&mut |place, event, progress| {
            news(event).into_iter().for_each(|news| console.warn(format!("{place}: {news}")));
            // The rate counts from the first event, so that rewinding and resuming do not lower it.
            let (since, offset) = *first.get_or_insert((Instant::now(), progress.place.offset));
            let line = || progress_line(progress, progress.place.offset - offset, since.elapsed());
            if !bar.is_hidden() {
                bar.set_message(line());
            } else if printed.elapsed() >= LINE_INTERVAL {
                console.warn(line());
                printed = Instant::now();
            }
        })
    }
}

/// What a person is told of a finished job.
pub(super) fn summary(image: &Path, report: &Report) -> Vec<String> {
    let ImageProgress { counts, recovered, .. } = report.progress;
    let counted = [(counts.blocks, "block"), (counts.marks, "tape mark"), (counts.bad_blocks, "bad block")];
    let mut parts = vec![show::size(counts.size)];
    parts.extend(counted.map(|(count, noun)| show::counted(count, noun)));
    if recovered > 0 {
        parts.push(format!("{} saved by retrying", show::grouped(recovered)));
    }
    let advice = match report.end {
        PassEnd::Logical => "; --resume --past-end reads on behind them",
        end if end.is_given_up() => "; clean the heads, and --resume tries again",
        _ => "",
    };
    vec![
        format!("{}: {}", image.display(), parts.join(", ")),
        format!("  {}{advice}", report.end),
        format!("  SHA-256 {}, log in {}", report.sha256, report.log.display()),
    ]
}

fn as_json(args: &Args, report: &Report) -> impl serde::Serialize {
    let [source, image, log] = [&args.device, &args.out, &report.log].map(|path| path.to_string_lossy());
    let first = json!({ "source": source, "image": image, "log": log, "end": report.end });
    Combined { first, then: Combined { first: report.progress, then: json!({ "sha256": report.sha256 }) } }
}

fn progress_line(progress: &ImageProgress, bytes: u64, time: Duration) -> String {
    let (size, rate) = (progress.counts.size, bytes as f64 / time.as_secs_f64().max(0.1));
    let (size, rate) = (show::size(size), show::size(rate as u64));
    let errors = show::counted(progress.read_errors, "read error");
    format!("{}, {size}, {rate}/s, {errors}, {} bad", progress.place, progress.counts.bad_blocks)
}

/// What someone standing at the drive wants to hear of at once.
fn news(event: &PassEvent) -> Option<String> {
    match event {
        PassEvent::Item(ReelItem::BadBlock(remains)) if remains.is_empty() => {
            Some("unreadable; a bad-block record keeps its place".into())
        }
        PassEvent::Item(ReelItem::BadBlock(remains)) => {
            Some(format!("unreadable; the {} bytes that the drive sent are kept, flagged bad", remains.len()))
        }
        PassEvent::Incident(incident) if incident.is_notable() => Some(incident.to_string()),
        _ => None,
    }
}
