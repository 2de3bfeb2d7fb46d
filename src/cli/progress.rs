//! The progress bar, which shows only on a terminal.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};

use super::Common;
use crate::scan::{Overrides, Progress, Scanner};

/// Shows how much of some sources has been read, and is cleared when dropped.
pub struct Bar(ProgressBar);

impl Bar {
    pub(super) fn over(sources: &[PathBuf], common: &Common) -> Self {
        if common.quiet || !io::stderr().is_terminal() {
            return Self(ProgressBar::hidden());
        }
        let size = |source: &PathBuf| {
            source.metadata().ok().filter(|found| found.is_file()).map(|found| found.len())
        };
        let (bar, template) = match sources.iter().map(size).sum() {
            Some(total) => {
                (ProgressBar::new(total), "{bar:40} {decimal_bytes} of {decimal_total_bytes}, {eta} left")
            }
            None => (ProgressBar::no_length(), "{spinner} {decimal_bytes} read, {decimal_bytes_per_sec}"),
        };
        Self(bar.with_style(ProgressStyle::with_template(template).expect("the template is well formed")))
    }

    /// For a command that prints as it reads: a bar would garble that on the same terminal.
    pub(super) fn beside_output(sources: &[PathBuf], common: &Common) -> Self {
        if io::stdout().is_terminal() { Self(ProgressBar::hidden()) } else { Self::over(sources, common) }
    }

    pub fn progress(&self) -> Progress {
        let bar = self.0.clone();
        Arc::new(move |bytes| bar.inc(bytes))
    }

    /// A scanner that moves this bar.
    pub fn scanner(&self, overrides: Overrides, sources: &[PathBuf]) -> Scanner {
        Scanner::new(overrides, sources).with_progress(self.progress())
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn aside<R>(&self, print: impl FnOnce() -> R) -> R {
        self.0.suspend(print)
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
