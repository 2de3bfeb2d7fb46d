//! Turns a recording into the rows of one volume.

use rusqlite::Connection;

use super::database::Catalog;
use super::error::Cause;
use super::geometry::{self, Point};
use super::location::Location;
use super::recorder::{Notes, Parcel, Recording, Station};
use super::runs::insert_run;
use super::spool::Replay;
use super::tables::insert;
use crate::geo::Position;
use crate::model::{Extent, Time};
use crate::scan::{FileSummary, Summary};
use crate::volume::Label;

/// Stores all but the source's own row, under the given id or a new one, and gives the id.
pub fn volume(catalog: &Catalog, id: Option<i64>, recording: Recording) -> Result<i64, Cause> {
    let Recording { notes, summary } = recording;
    let db = &catalog.db;
    let volume = insert!(db, "volumes", {
        id: id,
        name: summary.volume.name,
        container: summary.container.name(),
        labels: summary.volume.standard.name(),
        length: summary.length,
        marks: notes.mark_count,
        status: summary.status.name(),
        overrides: notes.method.overrides,
        prj: notes.method.prj,
        unspool_version: super::source::UNSPOOL_VERSION,
    })?;
    labels(db, volume, None, &summary.volume.labels)?;
    marks_and_findings(db, volume, &notes, &summary)?;
    let mut files =
        Files { catalog, volume, source_name: notes.location.file_name(), spool: notes.spool.replay()? };
    summary.files.iter().try_for_each(|file| files.store(file))?;
    Ok(volume)
}

fn labels(db: &Connection, volume: i64, file: Option<u32>, labels: &[Label]) -> rusqlite::Result<()> {
    for label in labels {
        insert!(db, "labels", {
            volume_id: volume,
            file: file,
            name: label.name,
            offset: label.offset,
            text: label.text,
            fields: serde_json::json!(label.fields).to_string(),
            rebuilt: label.rebuilt,
        })?;
    }
    Ok(())
}

fn marks_and_findings(
    db: &Connection,
    volume: i64,
    notes: &Notes,
    summary: &Summary,
) -> rusqlite::Result<()> {
    for (offset, number) in notes.marks.iter().zip(1u32..) {
        insert!(db, "marks", { volume_id: volume, number: number, offset: offset })?;
    }
    for finding in &summary.findings {
        insert!(db, "findings", {
            volume_id: volume,
            file: finding.file,
            block: finding.block,
            kind: finding.kind,
            severity: finding.severity.name(),
            offset: finding.offset,
            length: finding.length,
            message: finding.message,
        })?;
    }
    Ok(())
}

/// Stores the files of one volume, in order.
struct Files<'a> {
    catalog: &'a Catalog,
    volume: i64,
    source_name: String,
    spool: Replay,
}

impl Files<'_> {
    fn store(&mut self, file: &FileSummary) -> Result<(), Cause> {
        let db = &self.catalog.db;
        let id = insert!(db, "files", {
            volume_id: self.volume,
            number: file.path.file(),
            name: file.name,
            offset: file.span.offset,
            length: file.span.length,
            record_format: file.layout.format.name(),
            block_size: file.layout.block_size,
            record_length: file.layout.record_length,
            encoding: file.layout.encoding.name(),
            layout_inferred: file.layout.is_inferred(),
            format: file.format().map(|format| format.name()),
            blocks: file.blocks,
            bytes: file.bytes,
            records: file.records,
            status: file.status.name(),
        })?;
        labels(db, self.volume, Some(file.path.file()), &file.labels)?;
        self.facts(id, file)?;
        let (stations, preview, track) = loop {
            match self.spool.read()? {
                (Parcel::Run(outline, base), packed) => insert_run(db, id, &outline, &base, &packed)?,
                (Parcel::FileEnd { stations, preview }, track) => break (stations, preview, track),
            }
        };
        if let Some(survey) = file.surveys.first() {
            let lines = geometry::lines(&track).unwrap_or_default();
            let (track, lone): (Vec<_>, Vec<_>) = lines.into_iter().partition(|line| line.len() > 1);
            self.survey(id, file, survey, &track)?;
            points(db, id, &stations, &lone.concat())?;
            preview.map(|preview| insert!(db, "previews", { file_id: id, preview: preview })).transpose()?;
        }
        Ok(())
    }

    fn facts(&self, id: i64, file: &FileSummary) -> rusqlite::Result<()> {
        let db = &self.catalog.db;
        for (kind, count) in &file.kinds {
            insert!(db, "counts", { file_id: id, kind: kind, count: count })?;
        }
        for ((key, value), number) in file.all_attributes().zip(1u32..) {
            insert!(db, "attributes", { file_id: id, number: number, key: key, value: value })?;
        }
        for (reel, number) in file.continued_on.iter().zip(1u32..) {
            let location = Location::of(reel);
            let (path, absolute_path) = self.catalog.folder.columns(&location);
            let stamp = location.stamp().unwrap_or_default();
            insert!(db, "continuations", {
                file_id: id,
                number: number,
                path: path,
                absolute_path: absolute_path,
                size: stamp.size,
                modified_ns: stamp.modified_ns,
            })?;
        }
        Ok(())
    }

    fn survey(
        &self,
        id: i64,
        file: &FileSummary,
        survey: &crate::model::Survey,
        track: &[Vec<Point>],
    ) -> rusqlite::Result<()> {
        let db = &self.catalog.db;
        let Extent { start, end, bounds, grid } = survey.extent;
        let south_west = bounds.and_then(|at| Position::new(at.west, at.south)).map(Position::rounded);
        let north_east = bounds.and_then(|at| Position::new(at.east, at.north)).map(Position::rounded);
        let classification = survey.description.classification.as_ref();
        insert!(db, "surveys", {
            file_id: id,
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
            west: south_west.map(|corner| corner.lon),
            south: south_west.map(|corner| corner.lat),
            east: north_east.map(|corner| corner.lon),
            north: north_east.map(|corner| corner.lat),
            min_easting: grid.map(|(least, _)| least.easting),
            min_northing: grid.map(|(least, _)| least.northing),
            max_easting: grid.map(|(_, greatest)| greatest.easting),
            max_northing: grid.map(|(_, greatest)| greatest.northing),
            classification: classification.map(|marking| &marking.code),
            classification_meaning: classification.map(|marking| &marking.meaning),
            limits_release: classification.is_some_and(|marking| marking.limits_release),
            geom: (!track.is_empty()).then(|| geometry::lines_blob(track)),
        })
        .map(drop)
    }
}

fn points(db: &Connection, file: i64, stations: &[Station], lone_fixes: &[Point]) -> rusqlite::Result<()> {
    let stations = stations.iter().map(|&(micros, units)| {
        let Position { lon, lat } = Position::from_units(units);
        (micros.and_then(Time::from_unix_micros), [lon, lat])
    });
    for (time, point) in stations.chain(lone_fixes.iter().map(|&point| (None, point))) {
        insert!(db, "stations", { file_id: file, time: time.map(datetime), geom: geometry::point_blob(point) })?;
    }
    Ok(())
}

/// A GeoPackage's times have exactly three decimals.
fn datetime(time: Time) -> String {
    let text = time.to_string();
    let (whole, fraction) = text.trim_end_matches('Z').split_at("1991-03-29T09:25:09".len());
    format!("{whole}.{:0<3.3}Z", fraction.trim_start_matches('.'))
}
