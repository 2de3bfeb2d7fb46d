//! The questions that a catalog answers, each as methods of [`Catalog`](super::Catalog).

pub mod coverage;
mod runs;
pub mod search;
pub mod sources;
pub mod volumes;
