//! The words that every layer shares: findings, the basis of a conclusion, the path of a file, and
//! what a survey is made of.

mod basis;
mod entry;
mod finding;
mod kind;
mod path;
mod survey;
mod time;

pub use basis::Basis;
pub use entry::{Entry, Level, Role, Sounding, Status, Wants};
pub(crate) use finding::Span;
pub use finding::{FileStatus, Finding};
pub use kind::{FindingKind, Severity};
pub use path::FilePath;
pub use survey::{Classification, Description, Extent, Output, Survey};
pub use time::Time;

/// The largest block, and the largest record, that is accepted.
pub const LARGEST_BLOCK: usize = 16 << 20;
