//! Where groups of labels and files start and end.
//!
//! `input` gives a tape's items, with the labels of a `flat` copy found by their text. `lookahead` holds
//! the next of them, by which `group` tells labels from data and `next_file` tells where files part.

mod flat;
pub mod group;
mod input;
mod lookahead;
pub mod next_file;

pub use input::ItemSource;
pub use lookahead::{Lookahead, Step};
pub use next_file::{Evidence, TrailerAhead};
