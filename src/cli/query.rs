//! `unspool query`

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::{Common, Outcome, show};
use crate::catalog::geometry::Point;
use crate::catalog::{Catalog, Coverage, Location, Row, Survey};
use crate::filter::Filter;
use crate::geo::Bounds;
use crate::model::{Classification, Status, Time};
use crate::output::json;
use crate::output::table::{Cell, DEGREE_DECIMALS, Printer};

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
    style: Option<Style>,
    #[command(flatten)]
    filter: Filter,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Style {
    Table,
    Csv,
    Geojson,
    #[value(hide = true)]
    Json,
}

const SURVEY_COLUMNS: [&str; 16] = [
    "source",
    "file",
    "format",
    "name",
    "start",
    "end",
    "west",
    "south",
    "east",
    "north",
    "records",
    "matched",
    "status",
    "volume",
    "file_name",
    "classification",
];
const RECORD_COLUMNS: [&str; 8] = ["source", "file", "offset", "kind", "time", "lon", "lat", "status"];

/// What a query has found.
struct Answer {
    catalog: Catalog,
    filter: Filter,
    surveys: Vec<Survey>,
}

pub(super) fn run(Args { records, style, filter }: Args, common: &Common) -> anyhow::Result<Outcome> {
    let style = match (style, common.json) {
        (Some(Style::Table | Style::Csv), true) => {
            return Err(super::usage("--json and --as ask for different outputs"));
        }
        (Some(style), _) => style,
        (None, true) => Style::Json,
        (None, false) if records => Style::Csv,
        (None, false) => Style::Table,
    };
    let catalog = Catalog::open(&common.catalog())?;
    let answer = Answer { surveys: catalog.search(&filter)?, catalog, filter };
    let out = &mut io::BufWriter::with_capacity(64 << 10, io::stdout().lock());
    match (records, style) {
        (false, Style::Table) => survey_table(out, &answer.surveys)?,
        (false, Style::Json) => {
            json::write_line(out, &answer.surveys.iter().map(Listed::of).collect::<Vec<_>>())?
        }
        (true, Style::Table) => answer.record_table(out)?,
        (true, Style::Json) => answer.record_json(out)?,
        (_, Style::Csv | Style::Geojson) => {
            answer.print_cells(&mut *out, records, style == Style::Geojson)?
        }
    }
    out.flush()?;
    if answer.surveys.is_empty() {
        no_match(&answer.catalog.coverage()?).into_iter().for_each(|line| common.warn(line));
    }
    Ok(Outcome::Done)
}

impl Answer {
    /// Gives `visit` each record, with its source and its file's number.
    fn records(&self, mut visit: impl FnMut(&str, u32, Row<'_>) -> io::Result<()>) -> anyhow::Result<()> {
        self.surveys.iter().try_for_each(|survey| {
            let source = survey.source().to_string();
            self.catalog.records(survey, &self.filter, |row| Ok(visit(&source, survey.file, row)?))
        })
    }

    fn print_cells(&self, out: impl Write, records: bool, geojson: bool) -> anyhow::Result<()> {
        let mut printer = Printer::new(out);
        let columns: &[_] = if records { &RECORD_COLUMNS } else { &SURVEY_COLUMNS };
        if geojson { printer.begin_collection() } else { printer.csv_header(columns) }?;
        if records {
            self.records(|source, file, row| {
                let cells = record_cells(source, file, &row);
                if geojson { printer.point(row.position, columns, &cells) } else { printer.csv_row(&cells) }
            })?;
        }
        for survey in self.surveys.iter().filter(|_| !records) {
            let source = survey.source().to_string();
            let cells = survey_cells(&source, survey);
            if geojson {
                printer.begin_feature()?;
                printer.literal(&geometry(self.catalog.shape(survey)?).to_string())?;
                printer.end_feature(columns, &cells)?;
            } else {
                printer.csv_row(&cells)?;
            }
        }
        if geojson {
            printer.end_collection()?;
        }
        Ok(printer.finish().map(drop)?)
    }

    fn record_json(&self, out: &mut impl Write) -> anyhow::Result<()> {
        let mut separator = "";
        write!(out, "[")?;
        self.records(|source, file, Row { offset, kind, status, time, position }| {
            let (lon, lat) = position.map(|at| (at.lon, at.lat)).unzip();
            write!(out, "{}", std::mem::replace(&mut separator, ",\n"))?;
            json::write(out, &ListedRecord { source, file, offset, kind, time, lon, lat, status })
        })?;
        Ok(writeln!(out, "]")?)
    }

    /// The widths are fixed, since there may be more records than memory holds.
    fn record_table(&self, out: &mut impl Write) -> anyhow::Result<()> {
        let mut line = |[time, lon, lat, kind, file, offset, source]: [&str; 7]| {
            show::line(
                out,
                format_args!("{time:27}  {lon:>12}  {lat:>11}  {kind:14}  {file:>4}  {offset:>11}  {source}"),
            )
        };
        if !self.surveys.is_empty() {
            line(["TIME", "LON", "LAT", "KIND", "FILE", "OFFSET", "SOURCE"])?;
        }
        self.records(|source, file, row| {
            let time = row.time.map(|time| time.to_string()).unwrap_or_default();
            let [lon, lat] = row
                .position
                .map(|at| [at.lon, at.lat].map(|angle| format!("{angle:.7}")))
                .unwrap_or_default();
            line([&time, &lon, &lat, row.kind, &file.to_string(), &row.offset.to_string(), source])
        })
    }
}

#[derive(Serialize)]
struct ListedRecord<'a> {
    source: &'a str,
    file: u32,
    offset: u64,
    kind: &'a str,
    time: Option<Time>,
    lon: Option<f64>,
    lat: Option<f64>,
    status: Status,
}

/// A survey as `--json` gives it.
#[derive(Serialize)]
struct Listed<'a> {
    source: &'a Location,
    file: u32,
    format: &'a str,
    name: &'a Option<String>,
    start: Option<Time>,
    end: Option<Time>,
    west: Option<f64>,
    south: Option<f64>,
    east: Option<f64>,
    north: Option<f64>,
    records: u64,
    matched: u64,
    status: &'a str,
    volume: &'a Option<String>,
    file_name: &'a Option<String>,
    classification: &'a Option<Classification>,
    copies: Vec<&'a Location>,
}

impl<'a> Listed<'a> {
    fn of(survey: &'a Survey) -> Self {
        let [west, south, east, north] = sides(survey.extent.bounds);
        Self {
            source: survey.source(),
            file: survey.file,
            format: &survey.format,
            name: &survey.name,
            start: survey.extent.start,
            end: survey.extent.end,
            west,
            south,
            east,
            north,
            records: survey.records,
            matched: survey.matched,
            status: &survey.status,
            volume: &survey.volume,
            file_name: &survey.file_name,
            classification: &survey.classification,
            copies: survey.copies().collect(),
        }
    }
}

fn sides(bounds: Option<Bounds>) -> [Option<f64>; 4] {
    bounds.map(|at| [at.west, at.south, at.east, at.north].map(Some)).unwrap_or_default()
}

fn survey_cells<'a>(source: &'a str, survey: &'a Survey) -> [Cell<'a>; SURVEY_COLUMNS.len()] {
    let [west, south, east, north] =
        sides(survey.extent.bounds).map(|side| Cell::Number(side, DEGREE_DECIMALS));
    [
        Cell::Text(Some(source)),
        Cell::Count(Some(survey.file.into())),
        Cell::Text(Some(&survey.format)),
        Cell::Text(survey.name.as_deref()),
        Cell::Time(survey.extent.start),
        Cell::Time(survey.extent.end),
        west,
        south,
        east,
        north,
        Cell::Count(Some(survey.records)),
        Cell::Count(Some(survey.matched)),
        Cell::Text(Some(&survey.status)),
        Cell::Text(survey.volume.as_deref()),
        Cell::Text(survey.file_name.as_deref()),
        Cell::Text(survey.classification.as_ref().map(|marking| marking.meaning.as_str())),
    ]
}

fn record_cells<'a>(source: &'a str, file: u32, row: &Row<'a>) -> [Cell<'a>; RECORD_COLUMNS.len()] {
    let [lon, lat] = Cell::position(row.position);
    [
        Cell::Text(Some(source)),
        Cell::Count(Some(file.into())),
        Cell::Count(Some(row.offset)),
        Cell::Text(Some(row.kind)),
        Cell::Time(row.time),
        lon,
        lat,
        Cell::Word(row.status.name()),
    ]
}

fn geometry((lines, points): (Vec<Vec<Point>>, Vec<Point>)) -> Value {
    let lines = (!lines.is_empty()).then(|| json!({ "type": "MultiLineString", "coordinates": lines }));
    let points = (!points.is_empty()).then(|| json!({ "type": "MultiPoint", "coordinates": points }));
    match (lines, points) {
        (Some(lines), Some(points)) => json!({ "type": "GeometryCollection", "geometries": [lines, points] }),
        (lines, points) => lines.or(points).unwrap_or_default(),
    }
}

fn survey_table(out: &mut impl Write, surveys: &[Survey]) -> io::Result<()> {
    let row = |survey: &Survey| {
        let copies = match survey.copies().count() {
            0 => String::new(),
            more => format!(" (and {more} alike)"),
        };
        vec![
            show::period(survey.extent.start, survey.extent.end),
            show::place(&survey.extent),
            survey.format.clone(),
            survey.name.clone().unwrap_or_default(),
            show::grouped(survey.matched),
            show::grouped(survey.records),
            survey.status.clone(),
            survey.classification.as_ref().map(|marking| marking.meaning.clone()).unwrap_or_default(),
            survey.volume.clone().unwrap_or_default(),
            survey.file.to_string(),
            format!("{}{copies}", survey.source()),
        ]
    };
    let headings = [
        "WHEN",
        "WHERE",
        "FORMAT",
        "NAME",
        ">MATCHED",
        ">OF",
        "STATUS",
        "CLASSIFICATION",
        "VOLUME",
        ">FILE",
        "SOURCE",
    ];
    show::table(out, "", &headings, &surveys.iter().map(row).collect::<Vec<_>>())
}

pub(super) fn no_match(coverage: &Coverage) -> Vec<String> {
    let Coverage { surveys, undated, unplaced, start, end, bounds, ref formats } = *coverage;
    if surveys == 0 {
        return vec!["no survey matches: the catalog holds none".into()];
    }
    let formats: Vec<&str> = formats.iter().map(String::as_str).collect();
    let known = |text: String| if text.is_empty() { "unknown".into() } else { text };
    vec![
        format!(
            "no survey matches; the catalog holds {} in {}",
            show::counted(surveys, "survey"),
            formats.join(", ")
        ),
        format!("  when:  {} ({} with no date)", known(show::period(start, end)), show::grouped(undated)),
        format!("  where: {} ({} with no position)", known(show::area(bounds)), show::grouped(unplaced)),
    ]
}
