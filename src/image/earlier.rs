//! Reads an unfinished image back, to go on with it.
//!
//! The tape layer's reader is no use here: it repairs what it can, whereas an image is only added
//! to if it is exactly as it was written.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};
use std::path::Path;

use bytes::Bytes;

use super::Error;
use super::file::{Contents, encode};
use super::log::Recalled;
use crate::tape::drive::{Record, Trail};

const BAD: u32 = 0x8000_0000;
const LENGTH: u32 = 0x00FF_FFFF;

/// A bad block of which nothing is known. Those at the very end of an image may be due to dirty
/// heads, so they are dropped and tried again.
const PLACEHOLDER: Record = Record::BadBlock(Bytes::new());

/// What is kept of an image.
#[derive(Default)]
pub struct Earlier {
    pub trail: Trail,
    pub contents: Contents,
    /// The placeholders that followed.
    pub dropped: u64,
}

impl Earlier {
    /// Fails unless the image is whole records, followed at most by the piece of one that a kill or
    /// a power cut leaves.
    pub fn read(image: &Path, log: &Recalled) -> Result<Self, Error> {
        let file = match File::open(image) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                return Err(Error::refusing(image, "there is no image to resume"));
            }
            opened => opened.map_err(Error::at(image))?,
        };
        let size = file.metadata().map_err(Error::at(image))?.len();
        let mut walk = Walk::default();
        let well_formed = walk.over(BufReader::new(file)).map_err(Error::at(image))?;
        let whole = walk.all.counts.size;
        // Any short file passes for a piece of a first record, so that takes a log to vouch for it.
        if !well_formed || whole == 0 && size > 0 && !log.exists {
            let reason =
                format!("cannot be resumed: from byte {whole} it is not as `unspool image` writes it");
            return Err(Error::refusing(image, reason));
        }
        if log.last_end.as_ref().is_some_and(|end| end.size == size && end.sha256 != walk.all.sha256()) {
            return Err(Error::refusing(image, "cannot be resumed: its SHA-256 is not the one in its log"));
        }
        Ok(walk.kept)
    }
}

#[derive(Default)]
struct Walk {
    all: Contents,
    /// The same, without the final placeholders.
    kept: Earlier,
}

impl Walk {
    /// Takes the whole records. False at one that is not what would have been written.
    fn over(&mut self, mut image: impl Read) -> io::Result<bool> {
        let (mut stored, mut encoded) = (Vec::new(), Vec::new());
        loop {
            stored.clear();
            image.by_ref().take(4).read_to_end(&mut stored)?;
            let Some(word) = stored.first_chunk().copied().map(u32::from_le_bytes) else { return Ok(true) };
            if word & !(BAD | LENGTH) != 0 {
                return Ok(false);
            }
            let length = (word & LENGTH) as usize;
            let rest = if word == 0 { 0 } else { length.next_multiple_of(2) + 4 };
            if image.by_ref().take(rest as u64).read_to_end(&mut stored)? < rest {
                return Ok(true);
            }
            let data = Bytes::copy_from_slice(&stored[4..4 + length]);
            let record = match word {
                0 => Record::Mark,
                BAD.. => Record::BadBlock(data),
                _ => Record::Block(data),
            };
            encode(&record, &mut encoded)?;
            if encoded != stored {
                return Ok(false);
            }
            self.take(&record, &encoded);
        }
    }

    fn take(&mut self, record: &Record, encoded: &[u8]) {
        self.all.add(record, encoded);
        if *record == PLACEHOLDER {
            self.kept.dropped += 1;
            return;
        }
        (0..std::mem::take(&mut self.kept.dropped)).for_each(|_| self.kept.trail.push(&PLACEHOLDER));
        self.kept.trail.push(record);
        self.kept.contents = self.all.clone();
    }
}
