//! `unspool export`

use std::path::PathBuf;

use super::flags::{FilterFlags, OverrideFlags};
use super::{Console, show};
use crate::export::{Data, RowCounts};
use crate::jobs::Observer;
use crate::jobs::export::ExportJob;
use crate::model::{Classification, FileStatus};
use crate::output::table::Style;

/// Write soundings, tracks or profiles as CSV, GeoJSON or XYZ
///
/// Without a SOURCE, the catalog says which files match, and only those are read. Each row is
/// tested against the filters by its own time and position.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unspool export soundings reel.tap --as xyz -o depths.xyz
  unspool export track --from 1991 --to 1993 --bbox 134,30,136,33 --as geojson
  unspool export profiles casts.txt --all")]
pub struct Args {
    /// What to write
    data: Data,
    /// Tape images, disk files or folders [default: those in the catalog]
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// How to write it
    #[arg(long = "as", value_enum, ignore_case = true, default_value_t)]
    style: Style,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Add the rows that are suspect, rejected or from calibration
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    filter: FilterFlags,
    #[command(flatten)]
    overrides: OverrideFlags,
}

pub(super) fn run(args: Args, console: &Console) -> anyhow::Result<()> {
    let Args { data, ref sources, style, output, all, filter, overrides } = args;
    let (runner, catalog) = (console.runner(overrides.into()), &console.flags.catalog());
    let output = output.as_deref().filter(|path| path.as_os_str() != "-");
    let job = ExportJob { data, sources, catalog, style, output, all, filter: filter.try_into()? };
    let report =
        job.run(&runner, &mut console.stream(output.is_none()), |source, summary, restrictions| {
            console.note_damage(summary.status != FileStatus::Intact);
            console.warn_of(source, summary.bearing_on_data());
            for (file, Classification { code, meaning, .. }) in restrictions {
                let marked =
                    format!("{}: file {file} has classification {code} ({meaning})", source.display());
                console.complain(&format!("{marked}, which limits its release"));
            }
        })?;
    let Some(report) = report else { return Ok(()) };
    if output.is_some() {
        console.report(&report.rows, Vec::new)?;
    }
    let no_match = report.unmatched.into_iter().flat_map(show::no_match);
    no_match.chain(remarks(report.rows, style)).for_each(|line| console.warn(line));
    Ok(())
}

fn remarks(counts: RowCounts, style: Style) -> impl Iterator<Item = String> {
    let RowCounts { written, suspect, rejected, calibration, incomplete } = counts;
    let kinds = [(suspect, "suspect"), (rejected, "rejected"), (calibration, "calibration")];
    let left_out =
        kinds.iter().filter(|(count, _)| *count > 0).map(|(count, status)| format!("{count} {status}"));
    let (left_out, rows) = (left_out.collect::<Vec<_>>().join(", "), suspect + rejected + calibration);
    let remarks = [
        (written == 0).then(|| "no rows to write".into()),
        (rows > 0).then(|| format!("left out {} ({left_out}); --all adds them", show::counted(rows, "row"))),
        (incomplete > 0).then(|| {
            let needs = if style == Style::Xyz { "a position or a depth" } else { "a position" };
            format!("left out {} without {needs}; --as csv gives them", show::counted(incomplete, "row"))
        }),
    ];
    remarks.into_iter().flatten()
}
