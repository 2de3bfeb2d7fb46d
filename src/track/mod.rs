//! The rules for a track, one of each, for every user of a track.

mod outliers;

pub use outliers::Outliers;
