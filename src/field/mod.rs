//! Fixed-column and binary fields. A layout is a table, and one engine for each kind decodes it.

pub mod binary;
pub mod columns;
mod number;
pub mod table;

pub use number::{Malformed, decimal, implied, integer, is_zeros, two_digits};
pub use serde_json::Value;

/// A record's decoded fields in layout order, as `dump` prints them. A name ends in its unit
/// (`depth_m`, `heading_deg`), and an absent value is null.
pub type Fields = serde_json::Map<String, Value>;
