//! The sinks that show what a source holds: its decoded records, or its blocks.

mod blocks;
mod records;
mod spell;

pub use blocks::BlockDump;
pub use records::RecordDump;
