//! Decompression that gives all that a damaged or cut stream holds. Knows nothing of tapes or files.

pub mod block;
pub mod gzip;
