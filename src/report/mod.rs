//! The catalog as one HTML page.

use std::io::Write;
use std::path::Path;

use crate::catalog::Catalog;

/// Whether the file is a report that unspool wrote, and so may be brought up to date.
pub fn is_report(path: &Path) -> bool {
    std::fs::read_to_string(path)
        .is_ok_and(|page| page.contains(r#"<meta name="generator" content="unspool"#))
}

pub fn write(_catalog: &Catalog, out: &mut impl Write) -> anyhow::Result<()> {
    Ok(write!(out, r#"<!doctype html><meta name="generator" content="unspool">"#)?)
}
