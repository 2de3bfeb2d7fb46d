//! The image as it grows. It is written in place and unbuffered, a whole record at a time, so that
//! it is valid whenever the process ends.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::Existing;
use crate::output::hexadecimal;
use crate::tape::drive::ReelItem;

/// How much reading a power cut may lose. Waiting for the disk after every block would stop the tape each time.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct ImageCounts {
    /// The bad ones included.
    pub blocks: u64,
    pub bad_blocks: u64,
    pub marks: u64,
    /// The bytes of the image.
    pub size: u64,
}

/// The counts and the checksum of an image's records.
#[derive(Clone, Default)]
pub struct ImageSummary {
    pub counts: ImageCounts,
    hasher: Sha256,
}

impl ImageSummary {
    pub fn add(&mut self, record: &ReelItem, encoded: &[u8]) {
        self.hasher.update(encoded);
        self.counts.size += encoded.len() as u64;
        self.counts.marks += u64::from(matches!(record, ReelItem::Mark));
        self.counts.blocks += u64::from(!matches!(record, ReelItem::Mark));
        self.counts.bad_blocks += u64::from(matches!(record, ReelItem::BadBlock(_)));
    }

    pub fn sha256(&self) -> String {
        hexadecimal(&self.hasher.clone().finalize())
    }
}

pub struct ImageFile {
    file: File,
    pub summary: ImageSummary,
    encoded: Vec<u8>,
    synced: Instant,
}

impl ImageFile {
    /// Opens an image to go on behind `summary`, and drops whatever lies there.
    pub fn open(path: &Path, summary: ImageSummary, existing: Existing) -> io::Result<Self> {
        let is_new = existing == Existing::Refuse;
        let mut file =
            File::options().write(true).create(true).truncate(false).create_new(is_new).open(path)?;
        file.set_len(summary.counts.size)?;
        file.seek(SeekFrom::End(0))?;
        Ok(Self { file, summary, encoded: Vec::new(), synced: Instant::now() })
    }

    pub fn append(&mut self, record: &ReelItem) -> io::Result<()> {
        record.write_simh(&mut self.encoded)?;
        // A full disk takes part of a record. If that cannot be cut off now, resuming drops it.
        self.file
            .write_all(&self.encoded)
            .inspect_err(|_| _ = self.file.set_len(self.summary.counts.size))?;
        self.summary.add(record, &self.encoded);
        if self.synced.elapsed() >= SYNC_INTERVAL { self.sync() } else { Ok(()) }
    }

    pub fn sync(&mut self) -> io::Result<()> {
        self.file.sync_data()?;
        self.synced = Instant::now();
        Ok(())
    }
}
