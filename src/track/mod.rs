//! The rules for a track, one of each, for every user of a track.
//!
//! [`Outliers`] marks wild fixes during a scan. [`Breaks`] says where a line through the others ends,
//! for the catalog and the export alike, and [`simplify()`] bounds its size for the catalog and the report.

mod breaks;
mod limits;
mod outliers;
mod simplify;

pub use breaks::{Breaks, Leg};
pub use outliers::Outliers;
pub use simplify::{SimplifiedTrack, simplify};
