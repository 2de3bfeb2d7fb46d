//! `unspool report`

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use serde_json::json;

use super::{Common, Outcome, show};
use crate::catalog::Catalog;
use crate::output::{PendingFile, json, refuse_source};
use crate::report;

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

pub(super) fn run(Args { output }: Args, common: &Common) -> anyhow::Result<Outcome> {
    let (catalog, mut out) = (Catalog::open(&common.catalog())?, BufWriter::new(io::stdout().lock()));
    if output.as_os_str() == "-" {
        report::write(&catalog, &mut out)?;
    } else {
        refuse_source(&output, &[common.catalog()])?;
        let mut page = PendingFile::create(&output, common.force || report::is_report(&output))?;
        report::write(&catalog, &mut page)?;
        page.commit()?;
        let (volumes, surveys) = catalog.size()?;
        if common.json {
            json::write_line(
                &mut out,
                &json!({ "report": output.to_string_lossy(), "volumes": volumes, "surveys": surveys }),
            )?;
        } else if !common.quiet {
            let (surveys, volumes) =
                (show::counted(surveys as u64, "survey"), show::counted(volumes as u64, "source"));
            show::line(&mut out, format_args!("{}: {surveys} from {volumes}", output.display()))?;
        }
    }
    out.flush()?;
    Ok(Outcome::Done)
}
