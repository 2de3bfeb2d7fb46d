//! Rescues data from old magnetic tapes.

mod catalog;
mod charset;
mod cli;
mod dump;
mod export;
mod extract;
mod field;
mod filter;
mod finding;
mod format;
mod geo;
mod image;
mod merge;
mod output;
mod record;
mod report;
mod scan;
mod tape;
mod time;
mod volume;

#[doc(hidden)]
pub use cli::run_command_line;
