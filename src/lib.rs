//! Rescues marine survey data from old magnetic tapes and their images.
//!
//! A [`Source`] is a tape image, a disk copy of a survey file or a drive. It is recognised by its
//! content and read in one pass, in bounded memory. Damage is not an error: reading goes on past
//! it, and a [`Finding`] in the source's [`Contents`] says what was lost and where. An [`Error`]
//! means that the source could not be read at all.
//!
//! ```
//! use unspool::{FileStatus, Source, Status};
//!
//! let mut deepest = 0.0f64;
//! let contents = Source::new("samples/hydrosweep-1993-cut-short.aws").soundings(|sounding| {
//!     if let (Status::Good, Some(depth)) = (sounding.status, sounding.depth) {
//!         deepest = deepest.max(depth);
//!     }
//! })?;
//! assert!(deepest > 3000.0);
//! assert_eq!(contents.status, FileStatus::Truncated);
//! for finding in &contents.findings {
//!     println!("byte {}: {}", finding.offset, finding.message);
//! }
//! # Ok::<(), unspool::Error>(())
//! ```
//!
//! Catalogs, conversion and imaging are the `unspool` command's; a catalog is plain SQLite.

mod api;
mod archive;
mod catalog;
mod charset;
mod cli;
mod compression;
mod dump;
mod export;
mod extract;
mod field;
mod filter;
mod format;
#[cfg(fuzzing)]
pub mod fuzzing;
mod geo;
mod identify;
mod image;
mod jobs;
mod merge;
mod model;
mod output;
mod record;
mod recovery;
mod report;
mod scan;
mod tape;
#[cfg(test)]
mod testing;
mod track;
mod volume;

pub use api::{Contents, File, Fix, Sounding, Source};
#[doc(hidden)]
pub use cli::run_command_line;
pub use geo::Position;
pub use model::{FileStatus, Finding, Severity, Status, Time};
pub use scan::Error;
