//! Standard output and standard error, the progress bar, and the exit status.

use std::cell::{Cell, RefCell};
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle, WeakProgressBar};
use serde::Serialize;

use super::flags::CommonFlags;
use super::show;
use crate::charset::printable;
use crate::jobs::{Observer, Runner};
use crate::model::Finding;
use crate::output::json;
use crate::scan::{Overrides, Progress};

/// All lines that pass through here are made printable, and kept clear of the progress bar.
#[derive(Default)]
pub struct Console {
    pub flags: CommonFlags,
    /// The job holds the bar, which is cleared when the job drops it.
    bar: RefCell<WeakProgressBar>,
    /// A job writes to the terminal as it reads, and a bar would garble that.
    is_streaming: Cell<bool>,
    /// 0, or 3 after damage, or 1 after a failure.
    pub exit_status: Cell<u8>,
}

impl Console {
    pub fn new(flags: CommonFlags) -> Self {
        Self { flags, ..Self::default() }
    }

    pub fn runner(&self, overrides: Overrides) -> Runner<'_> {
        let CommonFlags { force, jobs: threads, .. } = self.flags;
        Runner { observer: self, overrides, force, threads, failed: Cell::new(false) }
    }

    pub fn note_damage(&self, damaged: bool) {
        self.exit_status.update(|status| if damaged && status == 0 { 3 } else { status });
    }

    /// Standard output. `as_it_reads` says that the job will write there while it reads its sources.
    pub fn stream(&self, as_it_reads: bool) -> StdoutLock<'static> {
        self.is_streaming.set(as_it_reads && io::stdout().is_terminal());
        io::stdout().lock()
    }

    /// A bar that is drawn only on a terminal.
    pub fn bar(&self, length: Option<u64>, template: &str) -> ProgressBar {
        if self.flags.quiet || self.is_streaming.get() || !io::stderr().is_terminal() {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template(template).expect("the template is well formed");
        let bar = length.map_or_else(ProgressBar::no_length, ProgressBar::new).with_style(style);
        self.bar.replace(bar.downgrade());
        bar
    }

    fn without_bar<R>(&self, print: impl FnOnce() -> R) -> R {
        self.bar.borrow().upgrade().unwrap_or_else(ProgressBar::hidden).suspend(print)
    }

    pub fn write(&self, write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> io::Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        self.without_bar(|| write(&mut out).and_then(|()| out.flush()))
    }

    pub fn json(&self, value: &impl Serialize) -> io::Result<()> {
        self.write(|out| json::write_line(out, value))
    }

    pub fn print(&self, lines: &[String]) -> io::Result<()> {
        self.write(|out| lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line))))
    }

    /// Prints what was done, unless `--quiet` or `--json` is given.
    pub fn tell(&self, words: impl FnOnce() -> Vec<String>) -> io::Result<()> {
        if self.flags.quiet || self.flags.json { Ok(()) } else { self.print(&words()) }
    }

    /// Prints `value` under `--json`, and otherwise tells the same in `words`.
    pub fn report(&self, value: &impl Serialize, words: impl FnOnce() -> Vec<String>) -> io::Result<()> {
        if self.flags.json { self.json(value) } else { self.tell(words) }
    }

    /// One line on standard error, even under `--quiet`.
    pub fn complain(&self, message: &str) {
        let _ = self.without_bar(|| writeln!(io::stderr(), "unspool: {}", printable(message)));
    }

    pub fn warn_of<'a>(&self, source: &Path, findings: impl IntoIterator<Item = &'a Finding>) {
        show::findings(findings).iter().for_each(|line| self.warn(format!("{}: {line}", source.display())));
    }
}

impl Observer for Console {
    fn reading(&self, sources: &[PathBuf]) -> Progress {
        let size = |source: &PathBuf| Some(source.metadata().ok().filter(|found| found.is_file())?.len());
        let bar = match sources.iter().map(size).sum() {
            None => self.bar(None, "{spinner} {decimal_bytes} read, {decimal_bytes_per_sec}"),
            total => self.bar(total, "{bar:40} {decimal_bytes} of {decimal_total_bytes}, {eta} left"),
        };
        Arc::new(move |bytes| bar.inc(bytes))
    }

    fn failed(&self, error: anyhow::Error) {
        self.exit_status.set(1);
        self.complain(&format!("{error:#}"));
    }

    fn warn(&self, message: String) {
        if !self.flags.quiet {
            self.complain(&message);
        }
    }
}
