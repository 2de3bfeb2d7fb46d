//! Drives tape, volume, record and format over one source, in one pass, into a [`Sink`].

mod drive;
mod file;
mod findings;
mod kinds;
mod overrides;
mod pass;
mod recognise;
mod shelf;
mod sink;
mod source;
mod summary;
mod walk;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use findings::Findings;
pub use overrides::Overrides;
pub use pass::prj_beside;
pub use sink::{FileStart, Sink};
#[cfg(fuzzing)]
pub use source::open_stream;
pub use source::{Opened, Progress, is_standard_input, open};
pub use summary::{Extent, FileStatus, FileSummary, Summary};
pub use walk::sources;

use shelf::Shelf;

/// Why a scan could not be finished. Damage is never the reason: that is a finding.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The source could not be opened or read.
    #[error("cannot read {}", path.display())]
    Source {
        /// The source, as it was given.
        path: PathBuf,
        /// What the system said.
        #[source]
        cause: io::Error,
    },
    /// A coordinate system was named that cannot be used. It holds the reason.
    #[error("{0}")]
    Crs(String),
    /// What was read could not be passed on.
    #[error(transparent)]
    Output(#[from] io::Error),
}

impl Error {
    pub(crate) fn reading(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Source { path: path.into(), cause }
    }
}

/// Reads sources, on any number of threads.
pub struct Scanner {
    overrides: Overrides,
    shelf: Shelf,
    progress: Progress,
    /// The numbers of the files to read, if not all.
    only: Option<Vec<u32>>,
}

impl Scanner {
    /// `given_together` are the sources among which a file's further reels are sought.
    pub fn new(overrides: Overrides, given_together: &[PathBuf]) -> Self {
        let shelf = Shelf::new(given_together, overrides.container);
        Self { overrides, shelf, progress: Arc::new(|_| ()), only: None }
    }

    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Reads these files alone, and stops after the last. The others are left out of the summary.
    pub fn only(self, files: Option<Vec<u32>>) -> Self {
        Self { only: files, ..self }
    }

    pub fn scan(&self, path: &Path, sink: &mut impl Sink) -> Result<Summary, Error> {
        let opened = open(path, self.overrides.container, sink.wants_checksum(), self.progress.clone());
        self.scan_opened(path, opened.map_err(Error::reading(path))?, sink)
    }

    pub fn scan_opened(&self, path: &Path, opened: Opened, sink: &mut impl Sink) -> Result<Summary, Error> {
        pass::run(self, path, opened, sink)
    }
}
