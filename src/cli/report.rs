//! `unspool report`

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use serde_json::json;

use super::Console;
use super::show::counted;
use crate::catalog::Catalog;
use crate::{jobs, report};

/// Write the catalog as one HTML page, with a map, that works offline
///
/// An earlier report of the same name is brought up to date. Any other file needs --force.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  unspool report\n  unspool report --catalog archive/catalog.gpkg -o holdings.html"
)]
pub struct Args {
    /// The page to write, or - for standard output
    #[arg(long, short, value_name = "FILE", default_value = "report.html")]
    output: PathBuf,
}

pub(super) fn run(Args { output }: Args, console: &Console) -> anyhow::Result<()> {
    let catalog = &console.flags.catalog();
    if output.as_os_str() == "-" {
        let mut out = BufWriter::new(console.stream(true));
        report::write(&Catalog::open(catalog)?, &mut out)?;
        return Ok(out.flush()?);
    }
    let (volumes, surveys) = jobs::report::write_page(catalog, &output, console.flags.force)?;
    let value = json!({ "report": output.to_string_lossy(), "volumes": volumes, "surveys": surveys });
    let (surveys, sources) = (counted(surveys as u64, "survey"), counted(volumes as u64, "source"));
    Ok(console.report(&value, || vec![format!("{}: {surveys} from {sources}", output.display())])?)
}
