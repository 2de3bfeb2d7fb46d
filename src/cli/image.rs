//! `unspool image`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{SigId, flag};

use super::{Common, Outcome, show};
use crate::image::{Existing, Job, Progress, Report};
use crate::output;
use crate::tape::drive::{self, End, Event, Place, Record};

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
pub(super) struct Imaging {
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

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<Outcome> {
    if args.out.as_os_str() == "-" {
        return Err(super::usage("the image must be a file, so that it can be resumed"));
    }
    let existing = match (args.imaging.resume, common.force) {
        (true, _) => Existing::Resume,
        (false, true) => Existing::Overwrite,
        (false, false) => Existing::Refuse,
    };
    let report = args.imaging.read(&args.device, &args.out, existing, common)?;
    let mut out = io::stdout().lock();
    if common.json {
        output::json::write_line(&mut out, &as_json(&args, &report))?;
    } else if !common.quiet {
        summary(&args.out, &report).iter().try_for_each(|line| show::line(&mut out, line))?;
    }
    Ok(if report.is_damaged() { Outcome::Damaged } else { Outcome::Done })
}

impl Imaging {
    /// Images a reel, showing progress and errors. Ctrl-C ends the job cleanly, as an error.
    pub(super) fn read(
        &self,
        device: &Path,
        image: &Path,
        existing: Existing,
        common: &Common,
    ) -> anyhow::Result<Report> {
        let options = drive::Options { retries: self.retries, past_end: self.past_end };
        let signals = Signals::catch()?;
        let mut meter = Meter::new(common);
        let job = Job { device, image, options, existing, stop: &signals.stop };
        Ok(job.run(&mut |place, event, progress| meter.show(place, event, progress))?)
    }
}

/// What a person is told of a finished job.
pub(super) fn summary(image: &Path, report: &Report) -> Vec<String> {
    let Progress { counts, recovered, .. } = report.progress;
    let mut parts = vec![
        show::size(counts.size),
        show::counted(counts.blocks, "block"),
        show::counted(counts.marks, "tape mark"),
        show::counted(counts.bad_blocks, "bad block"),
    ];
    if recovered > 0 {
        parts.push(format!("{} saved by retrying", show::grouped(recovered)));
    }
    let advice = match report.end {
        End::Logical => "; --resume --past-end reads on behind them",
        end if end.is_given_up() => "; clean the heads, and --resume tries again",
        _ => "",
    };
    vec![
        format!("{}: {}", image.display(), parts.join(", ")),
        format!("  {}{advice}", report.end),
        format!("  SHA-256 {}, log in {}", report.sha256, report.log.display()),
    ]
}

fn as_json(args: &Args, report: &Report) -> serde_json::Value {
    let Progress { counts, read_errors, recovered, .. } = report.progress;
    json!({
        "source": args.device.to_string_lossy(),
        "image": args.out.to_string_lossy(),
        "log": report.log.to_string_lossy(),
        "end": report.end,
        "blocks": counts.blocks,
        "bad_blocks": counts.bad_blocks,
        "marks": counts.marks,
        "size": counts.size,
        "read_errors": read_errors,
        "recovered": recovered,
        "sha256": report.sha256,
    })
}

/// The signals that are caught while a reel is read.
struct Signals {
    stop: Arc<AtomicBool>,
    handlers: Vec<SigId>,
}

impl Signals {
    fn catch() -> io::Result<Self> {
        let mut signals = Self { stop: Arc::default(), handlers: Vec::new() };
        for signal in [SIGINT, SIGTERM] {
            // The first lets the block in hand be stored. The second ends the process at once.
            signals.handlers.push(flag::register_conditional_default(signal, signals.stop.clone())?);
            signals.handlers.push(flag::register(signal, signals.stop.clone())?);
        }
        // Uncaught, a file-size limit would kill the process in the middle of a record.
        #[cfg(unix)]
        signals.handlers.push(flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?);
        Ok(signals)
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        for handler in self.handlers.drain(..) {
            signal_hook::low_level::unregister(handler);
        }
    }
}

/// Progress: a line redrawn on a terminal, and one printed now and then elsewhere.
struct Meter<'a> {
    common: &'a Common,
    bar: ProgressBar,
    /// When the first event came, and at what offset: rewinding and resuming are not in the rate.
    first: Option<(Instant, u64)>,
    printed: Instant,
}

impl<'a> Meter<'a> {
    fn new(common: &'a Common) -> Self {
        let mut bar = ProgressBar::hidden();
        if !common.quiet && io::stderr().is_terminal() {
            let style = ProgressStyle::with_template("{spinner} {elapsed_precise} {wide_msg}");
            bar = ProgressBar::no_length().with_style(style.expect("the template is well formed"));
            bar.set_message("positioning the tape");
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self { common, bar, first: None, printed: Instant::now() }
    }

    fn show(&mut self, place: Place, event: &Event, progress: &Progress) {
        if let Some(news) = news(event) {
            self.bar.suspend(|| self.common.warn(format_args!("{place}: {news}")));
        }
        let (since, offset) = *self.first.get_or_insert((Instant::now(), progress.place.offset));
        let line = || {
            let rate = (progress.place.offset - offset) as f64 / since.elapsed().as_secs_f64().max(0.1);
            let (size, rate) = (show::size(progress.counts.size), show::size(rate as u64));
            let errors = show::counted(progress.read_errors, "read error");
            format!("{}, {size}, {rate}/s, {errors}, {} bad", progress.place, progress.counts.bad_blocks)
        };
        if !self.bar.is_hidden() {
            self.bar.set_message(line());
        } else if self.printed.elapsed() >= LINE_INTERVAL {
            self.common.warn(line());
            self.printed = Instant::now();
        }
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// What someone standing at the drive wants to hear of at once.
fn news(event: &Event) -> Option<String> {
    match event {
        Event::Record(Record::BadBlock(remains)) if remains.is_empty() => {
            Some("unreadable; a bad-block record keeps its place".into())
        }
        Event::Record(Record::BadBlock(remains)) => {
            Some(format!("unreadable; the {} bytes that the drive sent are kept, flagged bad", remains.len()))
        }
        Event::Incident(incident) if incident.is_notable() => Some(incident.to_string()),
        _ => None,
    }
}
