//! `--file N`, for the commands that can read one file of a source.

use std::path::Path;

use crate::scan::{Scanner, Summary, Wanted};

#[derive(Clone, Copy, clap::Args)]
pub struct Selection {
    /// Only this file, numbered from 1 as `list` shows
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    file: Option<u32>,
}

impl Selection {
    pub fn narrow(self, scanner: Scanner) -> Scanner {
        scanner.only(self.file.map(|file| vec![Wanted::file(file)]))
    }

    /// Fails if the file that was asked for was not met.
    pub fn check(self, source: &Path, summary: &Summary) -> anyhow::Result<()> {
        match self.file {
            Some(number) if summary.files.is_empty() && summary.findings.is_empty() => {
                anyhow::bail!("{} has no file {number}; `unspool list` shows its files", source.display())
            }
            _ => Ok(()),
        }
    }
}
