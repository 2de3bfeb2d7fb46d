//! Drives the layers over one source, in one pass, into a [`Sink`].
//!
//! `pass` pulls files from a volume, and calls itself on the archives that it finds among them.
//! `input` gives one file's blocks, from further reels too. `file` takes those through the record
//! layer and the decoder, and `surveys` takes the entries on to the file's sink.

mod file;
mod findings;
mod input;
mod kinds;
mod overrides;
mod pass;
mod selection;
mod sink;
mod source;
mod summary;
mod surveys;
mod volume_set;
mod walk;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use findings::Findings;
pub use overrides::Overrides;
use selection::Selection;
pub use selection::Wanted;
pub use sink::{FileSink, FileStart, Sink};
#[cfg(any(fuzzing, test))]
pub use source::open_stream;
pub use source::{Opened, Progress, is_standard_input, open, prj_beside};
pub use summary::{FileSummary, Summary};
use volume_set::VolumeSets;
pub use walk::sources;

use crate::format::Registry;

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
    registry: Registry,
    volume_sets: VolumeSets,
    progress: Progress,
    selection: Selection,
}

impl Scanner {
    /// `given_together` are the sources among which a file's further reels are sought.
    pub fn new(overrides: Overrides, given_together: &[PathBuf]) -> Self {
        let volume_sets = VolumeSets::new(given_together, overrides.container);
        let (registry, selection) = Default::default();
        Self { overrides, registry, volume_sets, progress: Arc::new(|_| ()), selection }
    }

    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Reads these parts alone, and stops after the last. Other files are left out of the summary,
    /// and the entries of other surveys do not reach the sink.
    pub fn only(self, wanted: Option<Vec<Wanted>>) -> Self {
        Self { selection: Selection::new(wanted), ..self }
    }

    pub fn scan(&self, path: &Path, sink: &impl Sink) -> Result<Summary, Error> {
        let opened = open(path, self.overrides.container, sink.wants_checksum(), self.progress.clone());
        self.scan_opened(path, opened.map_err(Error::reading(path))?, sink)
    }

    pub fn scan_opened(&self, path: &Path, opened: Opened, sink: &impl Sink) -> Result<Summary, Error> {
        pass::run(self, path, opened, sink)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::columns::{self, Column, column};
    use crate::format::{Context, Decoder, Format, Sample};
    use crate::model::{Description, Entry, Output, Role};
    use crate::record::{IsCard, Record, Shape};

    /// A format of which nothing is known at compile time, as one from a layout file is.
    struct Loaded {
        name: String,
        depth: Column,
        is_card: IsCard,
    }

    impl Format for Loaded {
        fn name(&self) -> &str {
            &self.name
        }
        fn extension(&self, _: &[u8]) -> &str {
            &self.name
        }
        fn shape(&'static self) -> Shape {
            Shape::Cards { width: self.depth.last, is_card: self.is_card }
        }
        fn probe(&self, sample: &Sample<'_>) -> u8 {
            if sample.records.iter().all(|card| (self.is_card)(card)) { 100 } else { 0 }
        }
        fn decoder(&'static self, _: &Context<'_>) -> Box<dyn Decoder> {
            Box::new(self)
        }
    }

    impl Decoder for &'static Loaded {
        fn push(&mut self, card: &Record<'_>, out: &mut dyn Output) {
            let role = if self.depth.number(card.data).is_some() { Role::Fix } else { Role::Detail };
            out.entry(&Entry { kind: &self.name, role, ..Entry::default() });
        }
        fn finish(self: Box<Self>, _: &mut dyn Output) -> Description {
            Description { is_survey: true, ..Description::default() }
        }
    }

    #[test]
    fn a_format_that_is_built_at_run_time_joins_the_registry() {
        let (name, mark) = ("lead-line".to_string(), String::from("LL"));
        let is_card = Box::leak(Box::new(move |card: &[u8]| card.starts_with(mark.as_bytes())));
        let format = Loaded { name, depth: column("depth_m", 3, 20, columns::ColumnKind::Integer), is_card };
        let scanner =
            Scanner { registry: Registry::default().with(format), ..Scanner::new(Overrides::default(), &[]) };
        let cards: String = (1..=30).map(|depth| format!("LL{depth:18}")).collect();
        let opened = open_stream(Box::new(io::Cursor::new(cards)), None, false, scanner.progress.clone());
        let summary = scanner.scan_opened("-".as_ref(), opened.unwrap(), &()).unwrap();
        let (file, survey) = summary.surveys().next().unwrap();
        assert_eq!((file.format().map(Format::name), survey.rows), (Some("lead-line"), 30));
    }
}
