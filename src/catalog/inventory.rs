//! Everything that the catalog holds of each volume, one volume at a time.

use rusqlite::types::ValueRef;
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};

use super::database::Catalog;
use super::error::{Cause, Error};
use super::geometry::{self, Point};
use super::source::Source;
use crate::output::json;

/// A table's row, by the names of its columns.
pub type Columns = Map<String, Value>;

/// A volume, and what lies along it. Files and surveys may be thousands, so they are held as JSON text.
#[derive(serde::Serialize)]
pub struct Reel {
    #[serde(flatten)]
    pub volume: Columns,
    pub sources: Vec<Value>,
    pub files: Vec<Box<RawValue>>,
    pub marks: Vec<Value>,
    pub labels: Vec<Columns>,
    /// The worst first.
    pub findings: Vec<Columns>,
    pub surveys: Vec<Box<RawValue>>,
}

/// A survey, with its track and its picture.
#[derive(serde::Serialize)]
pub struct Portrait {
    #[serde(flatten)]
    pub survey: Columns,
    pub attributes: Vec<Columns>,
    pub lines: Vec<Vec<Point>>,
    pub stations: Vec<Point>,
    pub preview: Value,
}

const VOLUME: &str = "
    SELECT name, container, labels AS standard, length, status, marks AS mark_count,
           (SELECT count(*) FROM labels WHERE volume_id = ?1) AS label_count,
           (SELECT count(*) FROM findings WHERE volume_id = ?1) AS finding_count
    FROM volumes WHERE id = ?1";
const FILES: &str = "
    SELECT number, name, offset, length, record_format, encoding, format, blocks, bytes, status
    FROM files WHERE volume_id = ? ORDER BY number";
const MARKS: &str = "SELECT offset FROM marks WHERE volume_id = ? ORDER BY number LIMIT ?";
const LABELS: &str = "SELECT file, text, rebuilt FROM labels WHERE volume_id = ? ORDER BY id LIMIT ?";
const FINDINGS: &str = "
    SELECT file, block, kind, severity, offset, length, message FROM findings WHERE volume_id = ?
    ORDER BY severity = 'note', severity = 'repaired', offset LIMIT ?";
const SURVEYS: &str = "
    SELECT file_id, file, coalesce(surveys.name, files.name) AS name, surveys.format, surveys.status,
           surveys.records, start_us / 1000 AS start, end_us / 1000 AS end, west, south, east, north,
           min_easting IS NOT NULL AS has_grid, classification || coalesce(' (' || classification_meaning || ')', '') AS classification, limits_release
    FROM files CROSS JOIN surveys ON files.id = file_id WHERE volume_id = ? ORDER BY file";
const ATTRIBUTES: &str = "SELECT key, value FROM attributes WHERE file_id = ? ORDER BY number";

impl Catalog {
    /// How many volumes and how many surveys it holds.
    pub fn size(&self) -> Result<(usize, usize), Error> {
        let count = |table| {
            self.db.query_row(&format!("SELECT count(*) FROM {table}"), [], |row| row.get::<_, u32>(0))
        };
        self.attempt(|| Ok((count("volumes")? as usize, count("surveys")? as usize)))
    }

    /// Gives `visit` each volume, in the order of their paths, with at most `most` of its tape marks,
    /// of its labels and of its findings, and its surveys as `thin` leaves them. The catalog is not
    /// locked while `visit` runs.
    pub fn reels<E: From<Error>>(
        &self,
        most: u32,
        thin: impl Fn(&mut Portrait),
        mut visit: impl FnMut(Reel) -> Result<(), E>,
    ) -> Result<(), E> {
        let order = "SELECT volume_id FROM sources GROUP BY volume_id ORDER BY min(path)";
        let volumes: Vec<i64> = self.attempt(|| {
            Ok(self.db.prepare(order)?.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
        })?;
        for volume in volumes {
            self.attempt(|| self.reel(volume, most.into(), &thin))?.map_or(Ok(()), &mut visit)?;
        }
        Ok(())
    }

    /// None if a writer has removed it meanwhile.
    fn reel(&self, id: i64, most: i64, thin: impl Fn(&mut Portrait)) -> Result<Option<Reel>, Cause> {
        let _unchanging = self.snapshot()?;
        let Some(volume) = self.select(VOLUME, [id])?.pop() else { return Ok(None) };
        let source = |source: &Source| json!({ "path": source.location, "size": source.stamp.size, "sha256": source.sha256 });
        Ok(Some(Reel {
            volume,
            sources: self.sources_where("volume_id = ?", [id])?.iter().map(source).collect(),
            files: self.select_as(FILES, [id], |file| Ok(json::raw(&file)?))?,
            marks: self.select(MARKS, [id, most])?.into_iter().flat_map(Columns::into_values).collect(),
            labels: self.select(LABELS, [id, most])?,
            findings: self.select(FINDINGS, [id, most])?,
            surveys: self.select_as(SURVEYS, [id], |survey| {
                let mut portrait = self.portrait(survey)?;
                thin(&mut portrait);
                Ok(json::raw(&portrait)?)
            })?,
        }))
    }

    fn portrait(&self, mut survey: Columns) -> Result<Portrait, Cause> {
        let id = survey.shift_remove("file_id").and_then(|id| id.as_i64()).unwrap_or_default();
        let preview = self.select("SELECT preview FROM previews WHERE file_id = ?", [id])?.pop();
        let preview = preview.and_then(|row| serde_json::from_str(row["preview"].as_str()?).ok());
        let (lines, stations) = self.geometry(id)?;
        Ok(Portrait {
            survey,
            attributes: self.select(ATTRIBUTES, [id])?,
            lines,
            stations,
            preview: preview.unwrap_or_default(),
        })
    }

    /// A survey's simplified track, and its stations.
    pub(super) fn geometry(&self, file: i64) -> rusqlite::Result<(Vec<Vec<Point>>, Vec<Point>)> {
        let blobs = |table: &str| -> rusqlite::Result<Vec<Vec<u8>>> {
            let select = format!("SELECT geom FROM {table} WHERE file_id = ? AND geom NOTNULL");
            self.db.prepare_cached(&select)?.query_map([file], |row| row.get(0))?.collect()
        };
        let lines = blobs("surveys")?.iter().filter_map(|blob| geometry::lines(blob)).flatten().collect();
        Ok((lines, blobs("stations")?.iter().filter_map(|blob| geometry::point(blob)).collect()))
    }

    fn select(&self, query: &str, values: impl rusqlite::Params) -> Result<Vec<Columns>, Cause> {
        self.select_as(query, values, Ok)
    }

    fn select_as<T>(
        &self,
        query: &str,
        values: impl rusqlite::Params,
        convert: impl Fn(Columns) -> Result<T, Cause>,
    ) -> Result<Vec<T>, Cause> {
        let mut statement = self.db.prepare_cached(query)?;
        let names: Vec<String> = statement.column_names().map(String::from).collect();
        let value = |value: ValueRef<'_>| match value {
            ValueRef::Integer(number) => number.into(),
            ValueRef::Real(number) => number.into(),
            ValueRef::Text(text) => String::from_utf8_lossy(text).into(),
            ValueRef::Null | ValueRef::Blob(_) => Value::Null,
        };
        let columns = |row: &rusqlite::Row<'_>| {
            names
                .iter()
                .enumerate()
                .map(|(place, name)| Ok((name.clone(), value(row.get_ref(place)?))))
                .collect()
        };
        statement.query_map(values, columns)?.map(|row| convert(row?)).collect()
    }
}
