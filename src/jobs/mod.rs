//! The jobs: options in, a report out.
//!
//! A job prints nothing and knows no exit status. Its [`Runner`] tells an [`Observer`] of progress and
//! of sources that fail. Each source that is done goes to a callback at once, so that output streams
//! and memory stays flat. A source that fails does not end the job; an `Err` does.
//!
//! Listing and verifying are plain scans, and imaging is [`crate::image::Job`].

pub mod convert;
pub mod export;
pub mod extract;
pub mod index;
pub mod merge;
mod parallel;
pub mod query;
pub mod recover;
pub mod report;
mod runner;

pub use runner::{Observer, Runner, UsageError, is_recognised, require};
