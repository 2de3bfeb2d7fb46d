//! The image as it grows. It is written in place and unbuffered, a whole record at a time, so that
//! it is valid whenever the process ends.

use std::fs::{File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::Error;
use crate::output::hexadecimal;
use crate::tape::drive::Record;
use crate::tape::{write_simh_block, write_simh_mark};

/// What a power cut may cost. Waiting for the disk after every block would stop the tape each time.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Counts {
    /// The bad ones included.
    pub blocks: u64,
    pub bad_blocks: u64,
    pub marks: u64,
    /// The bytes of the image.
    pub size: u64,
}

/// The sum of the records of an image.
#[derive(Clone, Default)]
pub struct Contents {
    pub counts: Counts,
    hasher: Sha256,
}

impl Contents {
    pub fn add(&mut self, record: &Record, encoded: &[u8]) {
        self.hasher.update(encoded);
        self.counts.size += encoded.len() as u64;
        self.counts.marks += u64::from(matches!(record, Record::Mark));
        self.counts.blocks += u64::from(!matches!(record, Record::Mark));
        self.counts.bad_blocks += u64::from(matches!(record, Record::BadBlock(_)));
    }

    pub fn sha256(&self) -> String {
        hexadecimal(&self.hasher.clone().finalize())
    }
}

/// Replaces `encoded` with a record in the SIMH format.
pub fn encode(record: &Record, encoded: &mut Vec<u8>) -> io::Result<()> {
    encoded.clear();
    match record {
        Record::Block(data) => write_simh_block(encoded, data, false),
        Record::BadBlock(remains) => write_simh_block(encoded, remains, true),
        Record::Mark => write_simh_mark(encoded),
    }
}

pub struct ImageFile {
    path: PathBuf,
    file: File,
    contents: Contents,
    encoded: Vec<u8>,
    synced: Instant,
}

impl ImageFile {
    /// Opens an image to go on behind `contents`, and drops whatever lies there.
    pub fn open(path: &Path, contents: Contents, must_be_new: bool) -> Result<Self, Error> {
        let open = || {
            let mut options = OpenOptions::new();
            let mut file =
                options.write(true).create(true).truncate(false).create_new(must_be_new).open(path)?;
            file.set_len(contents.counts.size)?;
            file.seek(SeekFrom::End(0))?;
            Ok(file)
        };
        let file = open().map_err(Error::at(path))?;
        Ok(Self { path: path.into(), file, contents, encoded: Vec::new(), synced: Instant::now() })
    }

    pub fn contents(&self) -> &Contents {
        &self.contents
    }

    pub fn append(&mut self, record: &Record) -> Result<(), Error> {
        if let Err(cause) =
            encode(record, &mut self.encoded).and_then(|()| self.file.write_all(&self.encoded))
        {
            // A full disk takes part of a record. Should it not come off now, it does on resuming.
            let _ = self.file.set_len(self.contents.counts.size);
            return Err(Error::at(&self.path)(cause));
        }
        self.contents.add(record, &self.encoded);
        if self.synced.elapsed() >= SYNC_INTERVAL { self.sync() } else { Ok(()) }
    }

    pub fn sync(&mut self) -> Result<(), Error> {
        self.file.sync_data().map_err(Error::at(&self.path))?;
        self.synced = Instant::now();
        Ok(())
    }
}
