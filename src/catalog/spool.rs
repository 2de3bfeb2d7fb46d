//! Holds what grows with a source between its scan and its transaction.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::SpooledTempFile;

use crate::format::Status;
use crate::geo::Position;
use crate::time::Time;

const IN_MEMORY: usize = 256 << 10;
const BUFFER: usize = 32 << 10;

/// The statuses, by the numbers that `record_rows.status` gives them for ever.
const STATUSES: [Status; 4] = [Status::Good, Status::Calibration, Status::Rejected, Status::Suspect];

/// A row of `record_rows`.
#[derive(Clone, Copy, Debug)]
pub struct Row<Kind> {
    pub offset: u64,
    pub kind: Kind,
    pub status: Status,
    pub time: Option<Time>,
    pub position: Option<Position>,
}

pub fn status_number(status: Status) -> u8 {
    STATUSES.iter().position(|&known| known == status).unwrap_or(STATUSES.len() - 1) as u8
}

pub fn numbered_status(number: u8) -> Status {
    STATUSES.get(usize::from(number)).copied().unwrap_or(Status::Suspect)
}

/// A nameless file, written from start to end.
pub struct Spool {
    file: BufWriter<SpooledTempFile>,
    folder: PathBuf,
}

impl Spool {
    /// The folder is the catalog's, since the system's temporary one is often small, or in memory.
    pub fn in_folder(folder: &Path) -> Self {
        let file = BufWriter::with_capacity(BUFFER, tempfile::spooled_tempfile_in(IN_MEMORY, folder));
        Self { file, folder: folder.into() }
    }

    pub fn write_row(&mut self, row: &Row<u32>, is_station: bool) -> io::Result<()> {
        let [lon, lat] = row.position.map_or([f64::NAN; 2], |position| [position.lon, position.lat]);
        let [k0, k1, k2, k3] = row.kind.to_le_bytes();
        let words = [
            row.offset.to_le_bytes(),
            row.time.map_or(i64::MIN, Time::unix_micros).to_le_bytes(),
            lon.to_le_bytes(),
            lat.to_le_bytes(),
            [k0, k1, k2, k3, status_number(row.status), is_station.into(), 0, 0],
        ];
        self.write(words.as_flattened())
    }

    pub fn write_blob(&mut self, blob: &[u8]) -> io::Result<()> {
        self.write(&blob.len().to_le_bytes())?;
        self.write(blob)
    }

    pub fn replay(self) -> io::Result<Replay> {
        let mut file = self.file.into_inner().map_err(io::IntoInnerError::into_error)?;
        file.rewind()?;
        Ok(Replay(BufReader::with_capacity(BUFFER, file)))
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes).map_err(|cause| {
            io::Error::new(cause.kind(), format!("cannot write to {}: {cause}", self.folder.display()))
        })
    }
}

/// Reads a spool in the order that it was written.
pub struct Replay(BufReader<SpooledTempFile>);

impl Replay {
    /// A row, and whether it is a station.
    pub fn row(&mut self) -> io::Result<(Row<u32>, bool)> {
        let mut words = [[0; 8]; 5];
        self.0.read_exact(words.as_flattened_mut())?;
        let [offset, time, lon, lat, [k0, k1, k2, k3, status, is_station, ..]] = words;
        let row = Row {
            offset: u64::from_le_bytes(offset),
            kind: u32::from_le_bytes([k0, k1, k2, k3]),
            status: numbered_status(status),
            time: Time::from_unix_micros(i64::from_le_bytes(time)),
            position: Position::new(f64::from_le_bytes(lon), f64::from_le_bytes(lat)),
        };
        Ok((row, is_station != 0))
    }

    pub fn blob(&mut self) -> io::Result<Vec<u8>> {
        let mut length = [0; size_of::<usize>()];
        self.0.read_exact(&mut length)?;
        let mut blob = vec![0; usize::from_le_bytes(length)];
        self.0.read_exact(&mut blob)?;
        Ok(blob)
    }
}
