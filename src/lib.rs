//! Rescues data from old magnetic tapes.

mod catalog;
mod charset;
mod field;
mod finding;
mod format;
mod geo;
mod merge;
mod record;
mod report;
mod scan;
mod tape;
mod time;
mod volume;
