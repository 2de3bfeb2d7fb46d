//! Finds surveys and records in a catalog, and writes them as tables.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use crate::catalog::geometry::Point;
use crate::catalog::{Catalog, Coverage, FoundSurvey, RecordRow};
use crate::filter::Filter;
use crate::output::json;
use crate::output::table::{Cell, Style, TableWriter, columns};

columns! { SURVEY, fn survey_cells(source: &'a str, survey: &'a FoundSurvey) {
    source: Cell::Text(Some(source)),
    file: Cell::count(survey.file),
    format: Cell::Text(Some(&survey.format)),
    name: Cell::Text(survey.name.as_deref()),
    start: Cell::Time(survey.extent.start),
    end: Cell::Time(survey.extent.end),
    west: Cell::degrees(survey.extent.bounds.map(|at| at.west)),
    south: Cell::degrees(survey.extent.bounds.map(|at| at.south)),
    east: Cell::degrees(survey.extent.bounds.map(|at| at.east)),
    north: Cell::degrees(survey.extent.bounds.map(|at| at.north)),
    records: Cell::count(survey.records),
    matched: Cell::count(survey.matched),
    status: Cell::Text(Some(&survey.status)),
    volume: Cell::Text(survey.volume.as_deref()),
    file_name: Cell::Text(survey.file_name.as_deref()),
    classification: Cell::Text(survey.classification.as_ref().map(|marking| &*marking.meaning)),
    member: Cell::Text(survey.member.as_deref()),
}}

columns! { RECORD, fn record_cells(source: &'a str, survey: &'a FoundSurvey, row: &RecordRow<'a>) {
    source: Cell::Text(Some(source)),
    file: Cell::count(survey.file),
    offset: Cell::count(row.offset),
    kind: Cell::Text(Some(row.kind)),
    time: Cell::Time(row.time),
    lon: Cell::lon(row.position),
    lat: Cell::lat(row.position),
    status: Cell::Word(row.status.name()),
    member: Cell::Text(survey.member.as_deref()),
}}

/// The surveys that pass a filter. Their records are read on demand, as memory may not hold them.
pub struct QueryReport {
    catalog: Catalog,
    filter: Filter,
    pub surveys: Vec<FoundSurvey>,
}

impl QueryReport {
    pub fn search(catalog: &Path, filter: Filter) -> Result<Self> {
        let catalog = Catalog::open(catalog)?;
        Ok(Self { surveys: catalog.search(&filter)?, catalog, filter })
    }

    /// What the catalog holds, if nothing matched.
    pub fn unmatched(&self) -> Result<Option<Coverage>> {
        Ok(self.surveys.is_empty().then(|| self.catalog.coverage()).transpose()?)
    }

    /// Gives `visit` each record that passes, with its source and its survey.
    pub fn records(
        &self,
        mut visit: impl FnMut(&str, &FoundSurvey, RecordRow<'_>) -> io::Result<()>,
    ) -> Result<()> {
        self.surveys.iter().try_for_each(|survey| {
            let source = survey.source().to_string();
            self.catalog.records(survey, &self.filter, |row| Ok(visit(&source, survey, row)?))
        })
    }

    pub fn write_records(&self, out: impl Write, style: Style) -> Result<()> {
        let mut table = TableWriter::begin(out, style, RECORD)?;
        self.records(|source, survey, row| table.row(row.position, &record_cells(source, survey, &row)))?;
        Ok(table.finish()?)
    }

    pub fn write_surveys(&self, mut out: impl Write, style: Style) -> Result<()> {
        if style == Style::Json {
            return Ok(json::write_line(&mut out, &Vec::from_iter(self.surveys.iter().map(SurveyObject)))?);
        }
        let mut table = TableWriter::begin(out, style, SURVEY)?;
        for survey in &self.surveys {
            let source = survey.source().to_string();
            let cells = survey_cells(&source, survey);
            if style == Style::Geojson {
                table.begin_feature(&geometry(self.catalog.shape(survey)?).to_string())?;
                table.end_feature(SURVEY, &cells)?;
            } else {
                table.row(None, &cells)?;
            }
        }
        Ok(table.finish()?)
    }
}

/// A survey's columns, and what is too nested for a cell: its whole marking, and its source's copies.
struct SurveyObject<'a>(&'a FoundSurvey);

impl Serialize for SurveyObject<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (survey, mut object) = (self.0, serializer.serialize_map(None)?);
        for (&column, cell) in SURVEY.iter().zip(survey_cells(&survey.source().to_string(), survey)) {
            if column == "classification" {
                object.serialize_entry(column, &survey.classification)?;
                object.serialize_entry("copies", &survey.copies().collect::<Vec<_>>())?;
            } else {
                object.serialize_entry(column, &cell)?;
            }
        }
        object.end()
    }
}

fn geometry((lines, points): (Vec<Vec<Point>>, Vec<Point>)) -> Value {
    let lines = (!lines.is_empty()).then(|| json!({ "type": "MultiLineString", "coordinates": lines }));
    let points = (!points.is_empty()).then(|| json!({ "type": "MultiPoint", "coordinates": points }));
    match (lines, points) {
        (Some(lines), Some(points)) => json!({ "type": "GeometryCollection", "geometries": [lines, points] }),
        (lines, points) => lines.or(points).unwrap_or_default(),
    }
}
