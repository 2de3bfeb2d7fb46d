//! Writes the surveys or the records that a search has found as tables.

use std::io::Write;

use anyhow::Result;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use crate::catalog::{Coordinates, FoundSurvey, RecordRow, SearchResult};
use crate::output::json;
use crate::output::table::{Cell, Style, TableWriter, columns};

columns! { SURVEY, fn survey_cells(survey: &'a FoundSurvey) {
    source: Cell::Text(Some(&survey.source)),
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
    path: Cell::Text(Some(&survey.path)),
}}

columns! { RECORD, fn record_cells(survey: &'a FoundSurvey, row: &RecordRow<'a>) {
    source: Cell::Text(Some(&survey.source)),
    file: Cell::count(survey.file),
    offset: Cell::count(row.offset),
    kind: Cell::Text(Some(row.kind)),
    time: Cell::Time(row.time),
    lon: Cell::lon(row.position),
    lat: Cell::lat(row.position),
    status: Cell::Word(row.status.name()),
    member: Cell::Text(survey.member.as_deref()),
    path: Cell::Text(Some(&survey.path)),
}}

pub fn write_records(found: &SearchResult<'_>, out: impl Write, style: Style) -> Result<()> {
    let mut table = TableWriter::new(out, style, RECORD);
    found.records(|survey, row| table.row(row.position, &record_cells(survey, &row)))?;
    Ok(table.finish()?)
}

pub fn write_surveys(found: &SearchResult<'_>, mut out: impl Write, style: Style) -> Result<()> {
    if style == Style::Json {
        return Ok(json::write_line(&mut out, &Vec::from_iter(found.surveys.iter().map(SurveyObject)))?);
    }
    let mut table = TableWriter::new(out, style, SURVEY);
    for survey in &found.surveys {
        if style == Style::Geojson {
            table.begin_feature(&geometry(found.shape(survey)?).to_string())?;
            table.end_feature(SURVEY, &survey_cells(survey))?;
        } else {
            table.row(None, &survey_cells(survey))?;
        }
    }
    Ok(table.finish()?)
}

/// A survey's columns, and what is too nested for a cell: its whole marking, and its source's copies.
struct SurveyObject<'a>(&'a FoundSurvey);

impl Serialize for SurveyObject<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (survey, mut object) = (self.0, serializer.serialize_map(None)?);
        for (&column, cell) in SURVEY.iter().zip(survey_cells(survey)) {
            if column == "classification" {
                object.serialize_entry(column, &survey.classification)?;
                object.serialize_entry("copies", &survey.sources[1..])?;
            } else {
                object.serialize_entry(column, &cell)?;
            }
        }
        object.end()
    }
}

fn geometry((lines, points): (Vec<Vec<Coordinates>>, Vec<Coordinates>)) -> Value {
    let lines = (!lines.is_empty()).then(|| json!({ "type": "MultiLineString", "coordinates": lines }));
    let points = (!points.is_empty()).then(|| json!({ "type": "MultiPoint", "coordinates": points }));
    match (lines, points) {
        (Some(lines), Some(points)) => json!({ "type": "GeometryCollection", "geometries": [lines, points] }),
        (lines, points) => lines.or(points).unwrap_or_default(),
    }
}
