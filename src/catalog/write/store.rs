//! Turns what a scan has found into the rows of one volume.

use std::collections::HashMap;

use rusqlite::Connection;
use rusqlite::types::ValueRef;
use serde_json::json;

use super::recorder::{Overview, Recorder, RunHead};
use crate::catalog::schema::geometry;
use crate::catalog::schema::packing::{Base, DAY, Outline};
use crate::catalog::schema::tables::{Cells, insert};
use crate::catalog::{Catalog, Location, ReadSettings, Result, Stamp};
use crate::geo::Position;
use crate::model::{Description, Extent, FilePath, Finding, Time};
use crate::scan::{FileSummary, Summary};
use crate::volume::Label;

/// Stores all but the source's own row, under the given id or a new one, and gives the id.
pub fn volume(catalog: &Catalog, id: Option<i64>, recorder: Recorder, summary: &Summary) -> Result<i64> {
    let (db, ReadSettings { overrides, prj, version }) = (&catalog.db, recorder.source.settings);
    let volume_id = insert!(db, "volumes", {
        id,
        name: summary.volume.name,
        container: summary.container.name(),
        container_basis: <&str>::from(summary.container_basis),
        labels: summary.volume.standard.name(),
        length: summary.length,
        marks: recorder.mark_count.get(),
        status: summary.status.name(),
        overrides, prj, unspool_version: version,
    })?;
    for (offset, number) in recorder.marks.take().iter().zip(1u32..) {
        insert!(db, "marks", { volume_id, number, offset })?;
    }
    for Finding { file, path, block, kind, severity, offset, length, message, .. } in &summary.findings {
        let (member_path, severity) = (path.as_ref().and_then(member_path), severity.name());
        insert!(db, "findings", { volume_id, file, member_path, block, kind, severity, offset, length, message })?;
    }
    let source_name = recorder.source.location.file_name();
    let mut rows = VolumeRows { catalog, volume_id, source_name, file_ids: HashMap::new() };
    rows.labels(None, &summary.volume.labels)?;
    summary.tree().try_for_each(|file| rows.file(file))?;

    let files: HashMap<_, _> = summary.tree().map(|file| (file.path.numbers(), file)).collect();
    let mut survey_ids = HashMap::new();
    recorder.surveys.into_inner().replay(|((path, number), overview), track| {
        let id = rows.survey(files[&path[..]], number, overview, track)?;
        survey_ids.insert((path, number), id);
        Ok(())
    })?;
    recorder.runs.into_inner().replay(|(key, head), packed| {
        run(db, rows.file_ids[&key.0[0]], survey_ids.get(&key).copied(), head, packed)
    })?;
    Ok(volume_id)
}

/// The value of a column `member_path`.
fn member_path(path: &FilePath) -> Option<String> {
    path.is_member().then(|| path.to_string())
}

/// Stores the files, members and surveys of one volume.
struct VolumeRows<'a> {
    catalog: &'a Catalog,
    volume_id: i64,
    source_name: String,
    /// By the files' numbers. What lies in a member has the id of the file that the member is in.
    file_ids: HashMap<u32, i64>,
}

impl VolumeRows<'_> {
    fn labels(&self, file: Option<&FilePath>, labels: &[Label]) -> Result<()> {
        let (db, volume_id) = (&self.catalog.db, self.volume_id);
        let (file, member_path) = (file.map(FilePath::file), file.and_then(member_path));
        for Label { name, offset, text, fields, rebuilt, .. } in labels {
            let fields = json!(fields).to_string();
            insert!(db, "labels", { volume_id, file, member_path, name, offset, text, fields, rebuilt })?;
        }
        Ok(())
    }

    /// A file of the volume, or a member of one that has been stored.
    fn file(&mut self, file: &FileSummary) -> Result<()> {
        let (db, number, layout) = (&self.catalog.db, file.path.file(), &file.layout);
        let shared: Cells<'_> = &[
            ("name", &file.name),
            ("offset", &file.span.offset),
            ("length", &file.span.length),
            ("record_format", &layout.format.name()),
            ("block_size", &layout.block_size),
            ("record_length", &layout.record_length),
            ("layout_basis", &<&str>::from(layout.basis)),
            ("encoding", &layout.encoding.name()),
            ("encoding_basis", &<&str>::from(layout.encoding_basis)),
            ("format", &file.format().map(|format| format.name())),
            ("format_basis", &<&str>::from(file.verdict().basis)),
            ("blocks", &file.blocks),
            ("bytes", &file.bytes),
            ("records", &file.records),
            ("status", &file.status.name()),
        ];
        if let Some(member_path) = member_path(&file.path) {
            let counts = json!(file.kinds).to_string();
            insert!(db, "members", { file_id: self.file_ids[&number], member_path, counts, ..shared })?;
        } else {
            let (volume_id, layout_inferred) = (self.volume_id, layout.is_inferred());
            let id = insert!(db, "files", { volume_id, number, layout_inferred, ..shared })?;
            self.file_ids.insert(number, id);
        }
        let file_id = self.file_ids[&number];
        let count = "INSERT INTO counts (file_id, kind, count) VALUES (?, ?, ?)
                     ON CONFLICT DO UPDATE SET count = count + excluded.count";
        for (kind, entries) in &file.kinds {
            db.prepare_cached(count)?.execute((file_id, kind, entries))?;
        }
        for (reel, number) in file.continued_on.iter().zip(1u32..) {
            let location = Location::of(reel);
            let (path, absolute_path) = self.catalog.folder.columns(&location);
            let Stamp { size, modified_ns } = location.stamp().unwrap_or_default();
            insert!(db, "continuations", { file_id, number, path, absolute_path, size, modified_ns })?;
        }
        self.attributes(&file.path, None, &file.description)?;
        self.labels(Some(&file.path), &file.labels)
    }

    /// They are numbered through the whole of a file, with its members and surveys.
    fn attributes(&self, file: &FilePath, survey: Option<i64>, of: &Description) -> Result<()> {
        let mut insert = self.catalog.db.prepare_cached(
            "INSERT INTO attributes (file_id, number, member_path, survey_id, key, value)
             VALUES (?1, (SELECT ifnull(max(number), 0) + 1 FROM attributes WHERE file_id = ?1), ?, ?, ?, ?)",
        )?;
        let (id, member) = (self.file_ids[&file.file()], member_path(file));
        for (key, value) in &of.attributes {
            insert.execute((id, &member, survey, key, value))?;
        }
        Ok(())
    }

    fn survey(&self, file: &FileSummary, number: u32, overview: Overview, track: &[u8]) -> Result<i64> {
        let (db, file_id) = (&self.catalog.db, self.file_ids[&file.path.file()]);
        let (survey, (stations, preview)) = (&file.surveys[number as usize - 1], overview);
        let Extent { start, end, bounds, grid } = survey.extent;
        let corner = |lon, lat| Position::new(lon, lat).map(Position::rounded).map(|at| (at.lon, at.lat));
        let (west, south) = bounds.and_then(|at| corner(at.west, at.south)).unzip();
        let (east, north) = bounds.and_then(|at| corner(at.east, at.north)).unzip();
        let classification = survey.description.classification.as_ref();
        let survey_id = insert!(db, "surveys", {
            file_id,
            member_path: member_path(&file.path),
            member_name: file.name.as_ref().filter(|_| file.path.is_member()),
            survey_number: survey.number,
            name: survey.description.name,
            format: file.format().map_or("", |format| format.name()),
            source_name: self.source_name,
            file: file.path.file(),
            status: file.status.name(),
            records: survey.rows,
            start_time: start.map(datetime),
            end_time: end.map(datetime),
            start_us: start.map(Time::unix_micros),
            end_us: end.map(Time::unix_micros),
            west, south, east, north,
            min_easting: grid.map(|(least, _)| least.easting),
            min_northing: grid.map(|(least, _)| least.northing),
            max_easting: grid.map(|(_, greatest)| greatest.easting),
            max_northing: grid.map(|(_, greatest)| greatest.northing),
            classification: classification.map(|marking| &marking.code),
            classification_meaning: classification.map(|marking| &marking.meaning),
            limits_release: classification.is_some_and(|marking| marking.limits_release),
            geom: (!track.is_empty()).then_some(track),
        })?;
        for (path, number) in survey.files.iter().zip(1u32..) {
            let (file_id, member_path) = (self.file_ids[&path.file()], member_path(path));
            insert!(db, "survey_files", { survey_id, number, file_id, member_path })?;
        }
        for (micros, units) in stations {
            let Position { lon, lat } = Position::from_units(units);
            let (time, geom) = (micros.and_then(Time::from_unix_micros), geometry::point_blob([lon, lat]));
            insert!(db, "stations", { file_id, survey_id, time: time.map(datetime), geom })?;
        }
        if preview.is_some() {
            insert!(db, "previews", { file_id, survey_id, preview })?;
        }
        self.attributes(&file.path, Some(survey_id), &survey.description)?;
        Ok(survey_id)
    }
}

fn run(db: &Connection, file_id: i64, survey_id: Option<i64>, head: RunHead, packed: &[u8]) -> Result<()> {
    let Outline { trusted, dated, placed, dated_and_placed, times, corners } = head.0;
    let run_id = insert!(db, "runs", { file_id, survey_id, trusted, dated, placed, dated_and_placed })?;
    let corners = corners.unwrap_or_default().map(Position::from_units);
    let [(west, south), (east, north)] = corners.map(|at| (at.lon, at.lat));
    let [start_day, end_day] = times.unwrap_or_default().map(|micros| micros as f64 / DAY);
    insert!(db, "run_boxes", { run_id, west, east, south, north, start_day, end_day })?;
    let Base { kinds, offset: base_offset, time_us: base_time_us, place: [base_lon, base_lat] } = head.1;
    let (kinds, packed) = (serde_json::to_string(&kinds)?, ValueRef::Text(packed));
    insert!(db, "run_rows", { run_id, kinds, base_offset, base_time_us, base_lon, base_lat, packed })?;
    Ok(())
}

/// A GeoPackage's times have exactly three decimals.
fn datetime(time: Time) -> String {
    let text = time.to_string();
    let (whole, fraction) = text.trim_end_matches('Z').split_at("1991-03-29T09:25:09".len());
    format!("{whole}.{:0<3.3}Z", fraction.trim_start_matches('.'))
}
