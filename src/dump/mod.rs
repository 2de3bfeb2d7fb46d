//! The sinks that show what a source holds: its decoded records, or its blocks.

mod blocks;
mod records;

pub use blocks::Blocks;
pub use records::Records;
