//! Records as JSON Lines.

use std::cell::RefCell;
use std::io::{self, Write};

use serde::Serialize;

use super::spell::Spelt;
use crate::charset::Encoding;
use crate::model::{Entry, FilePath, Status, Time, Wants};
use crate::output::json;
use crate::record::{Integrity, Record, RecordFormat};
use crate::scan::{FileSink, FileStart, Sink};

/// How much of a file without records goes on one line.
const STREAM_LINE: usize = 1024;

pub struct RecordDump<W>(RefCell<W>);

struct FileRecords<'a, W> {
    out: &'a RefCell<W>,
    path: FilePath,
    /// The code and the format of the records, if no decoder reads them.
    undecoded: Option<(Encoding, RecordFormat)>,
}

#[derive(Serialize)]
struct RecordLine<'a, F> {
    file: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<&'a FilePath>,
    offset: u64,
    kind: &'static str,
    status: Status,
    time: Option<Time>,
    lon: Option<f64>,
    lat: Option<f64>,
    fields: F,
}

/// The fields of a record that no decoder reads.
#[derive(Serialize)]
#[serde(untagged)]
enum Undecoded<'a> {
    Binary { length: usize, hex: Spelt<'a> },
    Text { length: usize, text: Spelt<'a> },
}

impl<W: Write> RecordDump<W> {
    pub fn new(out: W) -> Self {
        Self(RefCell::new(out))
    }
}

impl<W: Write> Sink for RecordDump<W> {
    fn file(&self, file: &FileStart<'_>) -> io::Result<impl FileSink> {
        let undecoded =
            file.content.format().is_none().then(|| (file.layout.record_encoding(), file.layout.format));
        Ok(FileRecords { out: &self.0, path: file.path.clone(), undecoded })
    }
}

impl<W: Write> FileRecords<'_, W> {
    fn print(&mut self, entry: &Entry, fields: impl Serialize) -> io::Result<()> {
        let Entry { offset, kind, status, time, position, .. } = *entry;
        let (lon, lat) = position.map(|at| (at.lon, at.lat)).unzip();
        let (file, path) = (self.path.file(), Some(&self.path).filter(|path| path.is_member()));
        let line = RecordLine { file, path, offset, kind, status, time, lon, lat, fields };
        json::write_line(&mut *self.out.borrow_mut(), &line)
    }

    fn print_undecoded(&mut self, kind: &'static str, record: &Record<'_>, code: Encoding) -> io::Result<()> {
        let length = record.data.len();
        let fields = if code == Encoding::Binary {
            Undecoded::Binary { length, hex: Spelt::Hex(record.data) }
        } else {
            let text = if kind == "record" { code.without_line_end(record.data) } else { record.data };
            Undecoded::Text { length, text: Spelt::Text(text, code) }
        };
        let status = if record.integrity == Integrity::Whole { Status::Good } else { Status::Suspect };
        self.print(&Entry { kind, offset: record.offset, status, ..Entry::default() }, fields)
    }
}

impl<W: Write> FileSink for FileRecords<'_, W> {
    fn wants(&self) -> Wants {
        Wants { fields: true, ..Wants::default() }
    }

    fn record(&mut self, record: &Record<'_>) -> io::Result<()> {
        let Some((code, format)) = self.undecoded else { return Ok(()) };
        if format != RecordFormat::Stream {
            return self.print_undecoded("record", record, code);
        }
        record.data.chunks(STREAM_LINE).enumerate().try_for_each(|(index, data)| {
            let offset = record.offset + if record.verbatim { (index * STREAM_LINE) as u64 } else { 0 };
            self.print_undecoded("bytes", &Record { data, offset, ..*record }, code)
        })
    }

    fn entry(&mut self, entry: &Entry) -> io::Result<()> {
        entry.fields.as_ref().map_or(Ok(()), |fields| self.print(entry, fields))
    }
}
