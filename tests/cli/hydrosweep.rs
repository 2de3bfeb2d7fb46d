//! hydrosweep
