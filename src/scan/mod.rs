//! Drives tape, volume, record and format over one source, in one pass, into a [`Sink`].

mod sink;
mod summary;

pub use sink::{FileStart, Sink};
pub use summary::{Extent, FileStatus, FileSummary, Summary};
