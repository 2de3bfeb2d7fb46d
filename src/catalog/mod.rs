//! The catalog: one SQLite file, which is also a GeoPackage, for a whole archive.
//!
//! A [`Recorder`](recorder::Recorder) is the sink of one scan. It keeps what it is told in a temporary file and takes no
//! lock, so any number run at once. The [`Writer`] then stores each [`Recording`] within one
//! transaction, which is why a source is in the catalog whole or not at all. A [`Catalog`] reads.

mod combine;
mod coverage;
mod database;
mod error;
pub mod geometry;
mod holding;
mod inventory;
mod ledger;
mod location;
mod packing;
mod preview;
mod recorder;
mod runs;
mod sample;
mod search;
mod source;
mod spool;
mod store;
mod tables;
mod writer;

pub use coverage::Coverage;
pub use database::{Catalog, looks_like_catalog};
pub use holding::Holding;
pub use inventory::Portrait;
pub use ledger::Change;
pub use location::Location;
pub use packing::Row;
pub use recorder::Recording;
pub use search::Survey;
pub use source::State;
pub use writer::Writer;
