//! The questions that a catalog answers, each as methods of [`Catalog`](super::Catalog).

mod runs;
pub mod search;
pub mod sources;
pub mod volumes;
