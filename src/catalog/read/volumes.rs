//! Everything that the catalog holds of each volume, one volume at a time, as JSON for the report.

use rusqlite::types::ValueRef;
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};

use crate::catalog::schema::geometry::Coordinates;
use crate::catalog::{Catalog, CatalogError, Result, SourceRow};
use crate::output::json;

/// A table's row, by the names of its columns.
type Columns = Map<String, Value>;

/// A volume, and what lies along it. Files and surveys may be thousands, so they are held as JSON text.
#[derive(serde::Serialize)]
pub struct VolumeDetails {
    #[serde(flatten)]
    volume: Columns,
    files: Vec<Box<RawValue>>,
    surveys: Vec<Box<RawValue>>,
}

/// A survey, with its track and its picture.
#[derive(serde::Serialize)]
pub struct SurveyDetails {
    #[serde(flatten)]
    survey: Columns,
    pub lines: Vec<Vec<Coordinates>>,
    pub stations: Vec<Coordinates>,
    pub preview: Value,
}

type Thin<'a> = &'a dyn Fn(&mut SurveyDetails);

const VOLUME: &str = "
    SELECT name, container, labels AS standard, length, status, marks AS mark_count,
           (SELECT count(*) FROM labels WHERE volume_id = ?1) AS label_count,
           (SELECT count(*) FROM findings WHERE volume_id = ?1) AS finding_count,
           (SELECT count(*) FROM files JOIN members ON file_id = files.id WHERE files.volume_id = ?1) AS member_count
    FROM volumes WHERE id = ?1";
const FILES: &str = "
    SELECT number, name, offset, length, record_format, encoding, format, blocks, bytes, status
    FROM files WHERE volume_id = ? ORDER BY number";
const MEMBERS: &str = "
    SELECT member_path, m.name, m.record_format, m.encoding, m.format, m.blocks, m.bytes, m.status
    FROM files JOIN members AS m ON file_id = files.id WHERE files.volume_id = ? ORDER BY files.number, m.id LIMIT ?";
const MARKS: &str = "SELECT offset FROM marks WHERE volume_id = ? ORDER BY number LIMIT ?";
const LABELS: &str =
    "SELECT file, member_path, text, rebuilt FROM labels WHERE volume_id = ? ORDER BY id LIMIT ?";
const FINDINGS: &str = "
    SELECT file, member_path, block, kind, severity, offset, length, message FROM findings WHERE volume_id = ?
    ORDER BY severity = 'note', severity = 'repaired', member_path, offset LIMIT ?";
const SURVEYS: &str = "
    SELECT survey_id, file, member_path, member_name, coalesce(surveys.name, member_name, files.name) AS name,
           surveys.format, surveys.status, surveys.records, start_us / 1000 AS start, end_us / 1000 AS end,
           west, south, east, north, min_easting IS NOT NULL AS has_grid, limits_release,
           classification || coalesce(' (' || classification_meaning || ')', '') AS classification
    FROM files CROSS JOIN surveys ON files.id = file_id WHERE volume_id = ? ORDER BY file, survey_id";
const ATTRIBUTES: &str = "SELECT key, value FROM attributes WHERE survey_id = ? ORDER BY number";

impl Catalog {
    /// How many volumes and how many surveys it holds.
    pub fn size(&self) -> Result<(usize, usize), CatalogError> {
        let query = "SELECT (SELECT count(*) FROM volumes), count(*) FROM surveys";
        self.attempt(|| Ok(self.db.query_row(query, [], |row| row.try_into())?))
    }

    /// In the order of their paths.
    pub fn volume_ids(&self) -> Result<Vec<i64>, CatalogError> {
        self.attempt(|| {
            self.column("SELECT volume_id FROM sources GROUP BY volume_id ORDER BY min(path)", [])
        })
    }

    /// A volume with at most `most` of its tape marks, labels, members and findings (the worst first),
    /// and its surveys as `thin` leaves them. None if a writer has removed it meanwhile.
    pub fn volume(&self, id: i64, most: i64, thin: Thin<'_>) -> Result<Option<VolumeDetails>, CatalogError> {
        self.attempt(|| {
            let _unchanging = self.snapshot()?;
            let Some(mut volume) = self.select(VOLUME, [id], columns)?.pop() else { return Ok(None) };
            let source =
                |at: &SourceRow| json!({ "path": at.location, "size": at.stamp.size, "sha256": at.sha256 });
            let sources = self.sources_where("volume_id = ?", [id])?;
            volume.insert("sources".into(), sources.iter().map(source).collect());
            volume.insert("marks".into(), self.column::<i64>(MARKS, [id, most])?.into());
            for (name, query) in [("members", MEMBERS), ("labels", LABELS), ("findings", FINDINGS)] {
                volume.insert(name.into(), self.select(query, [id, most], columns)?.into());
            }
            let files = self.select(FILES, [id], |file| Ok(json::raw(&columns(file)?)?))?;
            let surveys = self.select(SURVEYS, [id], |survey| {
                let mut details = self.survey_details(survey.get("survey_id")?, columns(survey)?)?;
                thin(&mut details);
                Ok(json::raw(&details)?)
            })?;
            Ok(Some(VolumeDetails { volume, files, surveys }))
        })
    }

    fn survey_details(&self, id: i64, mut survey: Columns) -> Result<SurveyDetails> {
        survey.shift_remove("survey_id");
        survey.insert("attributes".into(), self.select(ATTRIBUTES, [id], columns)?.into());
        let preview = self.column::<String>("SELECT preview FROM previews WHERE survey_id = ?", [id])?.pop();
        let preview = preview.and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default();
        let (lines, stations) = self.geometry(id)?;
        Ok(SurveyDetails { survey, lines, stations, preview })
    }
}

fn columns(row: &rusqlite::Row<'_>) -> Result<Columns> {
    let value = |at| match row.get_ref_unwrap(at) {
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) => number.into(),
        ValueRef::Text(text) => String::from_utf8_lossy(text).into(),
        ValueRef::Null | ValueRef::Blob(_) => Value::Null,
    };
    Ok(row.as_ref().column_names().enumerate().map(|(at, name)| (name.into(), value(at))).collect())
}
