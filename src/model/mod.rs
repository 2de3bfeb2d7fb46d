//! The words that every layer shares: findings, the basis of a conclusion, the path of a file, and
//! what a survey is made of.

mod entry;
mod finding;
mod kind;
mod survey;
mod time;

pub use entry::{Entry, Level, Output, Role, Sounding, Status, Wants};
pub(crate) use finding::Span;
pub use finding::{Finding, Severity};
pub use kind::FindingKind;
pub use survey::{Classification, Description};
pub use time::Time;
