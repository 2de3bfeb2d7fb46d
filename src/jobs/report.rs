//! Writes a catalog's HTML page to a file.

use std::path::Path;

use crate::catalog::Catalog;
use crate::output::{PendingFile, refuse_source};
use crate::report;

/// Gives the numbers of volumes and surveys. An earlier report is replaced even without `force`.
pub fn write_page(catalog_path: &Path, path: &Path, force: bool) -> anyhow::Result<(usize, usize)> {
    let catalog = Catalog::open(catalog_path)?;
    refuse_source(path, &[catalog_path])?;
    let mut page = PendingFile::create(path, force || report::is_report(path))?;
    report::write(&catalog, &mut page)?;
    page.commit()?;
    Ok(catalog.size()?)
}
