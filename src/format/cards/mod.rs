//! What the formats on cards share: numbering cards, checking them, and reporting their damage.
//!
//! A decoder keeps one [`CardFindings`]. For each record it calls [`CardFindings::begin`], then
//! [`Card::read`] with the record's layout (or [`CardFindings::unreadable`] if none fits), gives out
//! [`Card::entry`], and calls [`CardFindings::flush`]. It ends with [`CardFindings::finish`].

mod card;
mod findings;
mod header_gaps;

pub use card::{Card, is_text};
pub use findings::{CardAt, CardFindings};
pub use header_gaps::HeaderGaps;

pub use crate::record::CARD as WIDTH;
