//! xse
