//! Where groups of labels and files start and end.
//!
//! `lookahead` holds a tape's next items, with the labels of a `flat` copy found by their text. By them
//! `group` tells labels from data, and `next_file` tells where files part.

mod flat;
pub mod group;
mod lookahead;
pub mod next_file;

pub use lookahead::{Lookahead, Step};
pub use next_file::{Evidence, TrailerAhead};
