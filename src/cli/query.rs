//! `unspool query`

use std::io::{BufWriter, Write};

use super::flags::FilterFlags;
use super::{Console, show};
use crate::catalog::{Catalog, FoundSurvey, SearchResult};
use crate::jobs::{Observer, query, require};
use crate::output::table::Style;

/// Find surveys in the catalog by time, place, format, name or state
///
/// A survey matches when one and the same record meets the time and the place asked for. Suspect
/// records match nothing.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unspool query --from 1991-03 --to 1991-03 --bbox 134,30,136,33
  unspool query --near \"135°10'E,30.4N\" --radius 50km --records
  unspool query --format nodef-1 --damaged --as geojson")]
pub struct Args {
    /// List the matching records, not their surveys
    #[arg(long)]
    records: bool,
    /// How to print [default: table, or csv with --records]
    #[arg(long = "as", value_enum, ignore_case = true)]
    style: Option<QueryStyle>,
    #[command(flatten)]
    filter: FilterFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum QueryStyle {
    Table,
    Csv,
    Geojson,
    #[value(hide = true)]
    Json,
}

pub(super) fn run(args: Args, console: &Console) -> anyhow::Result<()> {
    let filter = args.filter.try_into()?;
    let is_text = matches!(args.style, Some(QueryStyle::Table | QueryStyle::Csv));
    require(!(is_text && console.flags.json), "--json and --as ask for different outputs")?;
    let style = match args.style {
        Some(QueryStyle::Table) => None,
        Some(QueryStyle::Csv) => Some(Style::Csv),
        Some(QueryStyle::Geojson) => Some(Style::Geojson),
        None if !console.flags.json => args.records.then_some(Style::Csv),
        Some(QueryStyle::Json) | None => Some(Style::Json),
    };
    let catalog = Catalog::open(&console.flags.catalog())?;
    let found = catalog.search(&filter)?;
    let mut out = BufWriter::with_capacity(64 << 10, console.stream(true));
    match (args.records, style) {
        (true, Some(style)) => query::write_records(&found, &mut out, style)?,
        (false, Some(style)) => query::write_surveys(&found, &mut out, style)?,
        (true, None) => record_table(&found, &mut out)?,
        (false, None) => {
            let headings = "WHEN|WHERE|FORMAT|NAME|>MATCHED|>OF|STATUS|CLASSIFICATION|VOLUME|>FILE|SOURCE";
            console.print(&show::table(headings, found.surveys.iter().map(survey_row)))?;
        }
    }
    out.flush()?;
    found.unmatched()?.into_iter().flat_map(show::no_match).for_each(|line| console.warn(line));
    Ok(())
}

/// The widths are fixed, since there may be more records than memory holds.
fn record_table(found: &SearchResult<'_>, out: &mut impl Write) -> anyhow::Result<()> {
    let (headings, widths) = ("TIME|>LON|>LAT|KIND|>FILE|>OFFSET|SOURCE", [27, 12, 11, 14, 4, 11, 1]);
    let mut line = |row: &[String]| writeln!(out, "{}", show::aligned(headings, &widths, row));
    if !found.surveys.is_empty() {
        line(&show::titles(headings))?;
    }
    found.records(|survey, row| {
        let time = row.time.map(|time| time.to_string()).unwrap_or_default();
        let angles = row.position.map(|at| [at.lon, at.lat].map(|angle| format!("{angle:.7}")));
        let [lon, lat] = angles.unwrap_or_default();
        let (file, source) = (survey.path.clone(), survey.source.clone());
        line(&[time, lon, lat, row.kind.into(), file, row.offset.to_string(), source])
    })
}

fn survey_row(survey: &FoundSurvey) -> Vec<String> {
    let copies = survey.sources.len() - 1;
    let copies = if copies > 0 { format!(" (and {copies} alike)") } else { String::new() };
    vec![
        show::period(&survey.extent),
        show::place(&survey.extent),
        survey.format.clone(),
        survey.name.clone().unwrap_or_default(),
        show::grouped(survey.matched),
        show::grouped(survey.records),
        survey.status.clone(),
        survey.classification.as_ref().map(|marking| marking.meaning.clone()).unwrap_or_default(),
        survey.volume.clone().unwrap_or_default(),
        survey.path.clone(),
        format!("{}{copies}", survey.source),
    ]
}
