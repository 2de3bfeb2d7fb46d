//! Standard output and standard error, the progress bar, and the exit status.

use std::cell::{Cell, RefCell};
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle, WeakProgressBar};

use super::flags::CommonFlags;
use super::show;
use crate::charset::printable;
use crate::jobs::{Observer, Runner};
use crate::model::Finding;
use crate::output::json;
use crate::scan::Progress;

/// All lines that pass through here are made printable, and kept clear of the progress bar.
pub struct Console {
    pub flags: CommonFlags,
    /// The job holds the bar, which is cleared when the job drops it.
    bar: RefCell<WeakProgressBar>,
    shows_bar: Cell<bool>,
    damaged: Cell<bool>,
    failed: Cell<bool>,
}

impl Console {
    pub fn new(flags: CommonFlags) -> Self {
        let (shows_bar, (bar, damaged, failed)) =
            (!flags.quiet && io::stderr().is_terminal(), Default::default());
        Self { flags, bar, shows_bar: shows_bar.into(), damaged, failed }
    }

    pub fn runner(&self) -> Runner<'_> {
        Runner::new(self, self.flags.force, self.flags.jobs)
    }

    pub fn note_damage(&self, damaged: bool) {
        self.damaged.update(|earlier| earlier || damaged);
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if self.failed.get() {
            1
        } else if self.damaged.get() {
            3
        } else {
            0
        })
    }

    /// Standard output, for a job that may write there as it reads. If it `will`, a bar on the same
    /// terminal would garble that.
    pub fn stream(&self, will: bool) -> StdoutLock<'static> {
        self.shows_bar.update(|shows| shows && !(will && io::stdout().is_terminal()));
        io::stdout().lock()
    }

    /// A bar that is drawn only on a terminal.
    pub fn bar(&self, length: Option<u64>, template: &str) -> ProgressBar {
        if !self.shows_bar.get() {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template(template).expect("the template is well formed");
        let bar = length.map_or_else(ProgressBar::no_length, ProgressBar::new).with_style(style);
        self.bar.replace(bar.downgrade());
        bar
    }

    fn without_bar<R>(&self, print: impl FnOnce() -> R) -> R {
        match self.bar.borrow().upgrade() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn write(
        &self,
        write: impl FnOnce(&mut BufWriter<StdoutLock<'_>>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        self.without_bar(|| write(&mut out).and_then(|()| out.flush()))
    }

    pub fn print(&self, lines: &[String]) -> io::Result<()> {
        self.write(|out| lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line))))
    }

    /// Prints `value` under `--json`, and otherwise the same in `words`, unless told to be quiet.
    pub fn report(
        &self,
        value: &impl serde::Serialize,
        words: impl FnOnce() -> Vec<String>,
    ) -> io::Result<()> {
        match self.flags {
            CommonFlags { json: true, .. } => self.write(|out| json::write_line(out, value)),
            CommonFlags { quiet: true, .. } => Ok(()),
            _ => self.print(&words()),
        }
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
        let bar = match self.shows_bar.get().then(|| sources.iter().map(size).sum()).flatten() {
            None => self.bar(None, "{spinner} {decimal_bytes} read, {decimal_bytes_per_sec}"),
            total => self.bar(total, "{bar:40} {decimal_bytes} of {decimal_total_bytes}, {eta} left"),
        };
        Arc::new(move |bytes| bar.inc(bytes))
    }

    fn failed(&self, error: anyhow::Error) {
        self.failed.set(true);
        self.complain(&format!("{error:#}"));
    }

    fn warn(&self, message: String) {
        if !self.flags.quiet {
            self.complain(&message);
        }
    }
}
