//! A tape drive, read in one careful pass.
