//! Turns a recording into the rows of one volume.

use rusqlite::Connection;

use super::database::Catalog;
use super::error::Cause;
use super::geometry::{self, Point};
use super::location::Location;
use super::recorder::{Notes, Recording, Tally};
use super::rows::{RUN_LENGTH, insert_run};
use super::spool::{Replay, Row};
use super::tables::{self, insert};
use crate::scan::{Extent, FileSummary, Summary};
use crate::time::Time;
use crate::volume::Label;

const MOST_STATIONS: u64 = 10_000;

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
    let mut files = Files {
        catalog,
        volume,
        source_name: notes.location.file_name(),
        kinds: notes.kinds.iter().map(|kind| tables::kind_id(db, kind)).collect::<Result<_, _>>()?,
        spool: notes.spool.replay()?,
    };
    for (file, tally) in summary.files.iter().zip(notes.tallies) {
        files.store(file, tally)?;
    }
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
            fields: serde_json::Value::Object(label.fields.clone()).to_string(),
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
    /// The ids of the kinds, by their numbers in the spool.
    kinds: Vec<i64>,
    spool: Replay,
}

impl Files<'_> {
    fn store(&mut self, file: &FileSummary, tally: Tally) -> Result<(), Cause> {
        let db = &self.catalog.db;
        let first_row = tables::next_row(db)?;
        let id = insert!(db, "files", {
            volume_id: self.volume,
            number: file.number,
            name: file.name,
            offset: file.span.offset,
            length: file.span.length,
            record_format: file.layout.format.name(),
            block_size: file.layout.block_size,
            record_length: file.layout.record_length,
            encoding: file.layout.encoding.name(),
            layout_inferred: file.layout.inferred,
            format: file.format.map(|format| format.name),
            blocks: file.blocks,
            bytes: file.bytes,
            records: file.records,
            status: file.status.name(),
            first_row: first_row,
            row_count: tally.rows,
        })?;
        labels(db, self.volume, Some(file.number), &file.labels)?;
        self.facts(id, file)?;
        self.rows(id, first_row, tally)?;
        let lines = geometry::lines(&self.spool.blob()?).unwrap_or_default();
        let preview = String::from_utf8(self.spool.blob()?).ok().filter(|preview| !preview.is_empty());
        if file.description.is_survey {
            self.survey(id, file, lines)?;
            preview.map(|preview| insert!(db, "previews", { file_id: id, preview: preview })).transpose()?;
        }
        Ok(())
    }

    fn facts(&self, id: i64, file: &FileSummary) -> rusqlite::Result<()> {
        let db = &self.catalog.db;
        for (kind, count) in &file.kinds {
            insert!(db, "counts", { file_id: id, kind: kind, count: count })?;
        }
        for ((key, value), number) in file.description.attributes.iter().zip(1u32..) {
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

    fn rows(&mut self, file: i64, first_row: i64, tally: Tally) -> Result<(), Cause> {
        let db = &self.catalog.db;
        let (stride, mut stations) = (tally.stations.div_ceil(MOST_STATIONS), 0u64);
        let mut run = Vec::new();
        for done in (0..tally.rows).step_by(RUN_LENGTH) {
            run.clear();
            for _ in (done..tally.rows).take(RUN_LENGTH) {
                let (Row { offset, kind, status, time, position }, is_station) = self.spool.row()?;
                run.push(Row { offset, kind: self.kinds[kind as usize], status, time, position });
                if let Some(position) = position.filter(|_| is_station) {
                    if stations.is_multiple_of(stride) {
                        station(db, file, time, [position.lon, position.lat])?;
                    }
                    stations += 1;
                }
            }
            insert_run(db, file, first_row + done as i64, &run)?;
        }
        Ok(())
    }

    fn survey(&self, id: i64, file: &FileSummary, lines: Vec<Vec<Point>>) -> rusqlite::Result<()> {
        let db = &self.catalog.db;
        let (track, lone): (Vec<_>, Vec<_>) = lines.into_iter().partition(|line| line.len() > 1);
        lone.concat().into_iter().try_for_each(|point| station(db, id, None, point))?;
        let Extent { start, end, bounds, grid } = file.extent;
        let classification = file.description.classification.as_ref();
        insert!(db, "surveys", {
            file_id: id,
            name: file.description.name,
            format: file.format.map_or("", |format| format.name),
            source_name: self.source_name,
            file: file.number,
            status: file.status.name(),
            records: file.rows,
            start_time: start.map(datetime),
            end_time: end.map(datetime),
            start_us: start.map(Time::unix_micros),
            end_us: end.map(Time::unix_micros),
            west: bounds.map(|bounds| bounds.west),
            south: bounds.map(|bounds| bounds.south),
            east: bounds.map(|bounds| bounds.east),
            north: bounds.map(|bounds| bounds.north),
            min_easting: grid.map(|(least, _)| least.easting),
            min_northing: grid.map(|(least, _)| least.northing),
            max_easting: grid.map(|(_, greatest)| greatest.easting),
            max_northing: grid.map(|(_, greatest)| greatest.northing),
            classification: classification.map(|marking| &marking.code),
            classification_meaning: classification.map(|marking| &marking.meaning),
            limits_release: classification.is_some_and(|marking| marking.limits_release),
            geom: (!track.is_empty()).then(|| geometry::lines_blob(&track)),
        })
        .map(drop)
    }
}

fn station(db: &Connection, file: i64, time: Option<Time>, point: Point) -> rusqlite::Result<()> {
    insert!(db, "stations", { file_id: file, time: time.map(datetime), geom: geometry::point_blob(point) })
        .map(drop)
}

/// A GeoPackage's times have exactly three decimals.
fn datetime(time: Time) -> String {
    let text = time.to_string();
    let (whole, fraction) = text.trim_end_matches('Z').split_at("1991-03-29T09:25:09".len());
    format!("{whole}.{:0<3.3}Z", fraction.trim_start_matches('.'))
}
