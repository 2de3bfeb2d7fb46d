//! mgd77
