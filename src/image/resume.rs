//! Reads an unfinished image back, to go on with it.
//!
//! Nothing is repaired: an image is only added to if it is exactly as it was written.

use std::fs::File;
use std::io::{BufReader, ErrorKind};
use std::path::Path;

use anyhow::{Result, bail, ensure};
use bytes::Bytes;

use super::file::ImageSummary;
use super::log::LogState;
use crate::tape::drive::{ReelItem, ReelMap};

/// A bad block without bytes. Those at the very end of an image may be due to dirty
/// heads, so they are dropped and tried again.
const PLACEHOLDER: ReelItem = ReelItem::BadBlock(Bytes::new());

/// What is kept of an image.
#[derive(Default)]
pub struct Resumable {
    pub map: ReelMap,
    pub summary: ImageSummary,
    /// The placeholders that followed.
    pub dropped: u64,
}

impl Resumable {
    /// Fails unless the image is whole records, followed at most by the piece of one that a kill or
    /// a power cut leaves.
    pub fn read(image: &Path, log: &LogState) -> Result<Self> {
        let file = match File::open(image) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => bail!("there is no image to resume"),
            opened => opened?,
        };
        let size = file.metadata()?.len();
        let (mut kept, mut all, mut encoded) = (Self::default(), ImageSummary::default(), Vec::new());
        let mut file = BufReader::new(file);
        let well_formed = loop {
            let record = match ReelItem::read_simh(&mut file, &mut encoded) {
                Ok(record) => record,
                Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => break true,
                Err(cause) if cause.kind() == ErrorKind::InvalidData => break false,
                Err(cause) => return Err(cause.into()),
            };
            all.add(&record, &encoded);
            if record == PLACEHOLDER {
                kept.dropped += 1;
            } else {
                (0..std::mem::take(&mut kept.dropped)).for_each(|_| kept.map.push(&PLACEHOLDER));
                kept.map.push(&record);
                kept.summary = all.clone();
            }
        };
        let whole = all.counts.size;
        // Any short file passes for a piece of a first record, so that takes a log to vouch for it.
        let is_ours = well_formed && (whole > 0 || size == 0 || log.exists);
        ensure!(is_ours, "cannot be resumed: from byte {whole} it is not as `unspool image` writes it");
        let has_changed =
            log.last_end.as_ref().is_some_and(|end| end.size == size && end.sha256 != all.sha256());
        ensure!(!has_changed, "cannot be resumed: its SHA-256 is not the one in its log");
        Ok(kept)
    }
}
