//! A head read as one format would read it.

use std::ops::Range;

use super::head;
use crate::format::{Context, Decoder, Format, Sample};
use crate::model::{Description, Entry, FileStatus, Finding, Output, Role, Status, Wants};
use crate::record::{Integrity, Layout, Record, Shape};
use crate::tape::Block;

const MOST_RECORDS: usize = 16_384;

pub struct Trial {
    format: &'static dyn Format,
    layout: Layout,
    blocks: Vec<Block>,
    /// The file ends within the blocks. Otherwise it is the head that cuts the last record.
    complete: bool,
    bytes: Vec<u8>,
    columns: Vec<u8>,
    records: Vec<Range<usize>>,
}

/// What a decoder made of a trial.
#[derive(Default)]
pub struct Outcome {
    /// The records that are dated or placed, and that nothing speaks against.
    pub good: usize,
    /// Some entry, of any kind, is not suspect.
    pub any_sound: bool,
    /// Something does not fit the format. A cut does not count, as the head makes one itself.
    pub misfits: bool,
}

impl Trial {
    pub fn new(format: &'static dyn Format, layout: &Layout, blocks: &[Block], complete: bool) -> Self {
        let (shape, (mut bytes, mut columns, mut records)) =
            (format.shape(), <(Vec<u8>, Vec<u8>, Vec<_>)>::default());
        head::read(blocks, layout, shape, |raw, record| {
            bytes.extend_from_slice(raw);
            if !matches!(shape, Shape::Bytes)
                && records.len() < MOST_RECORDS
                && (complete || record.integrity != Integrity::Cut)
            {
                records.push(columns.len()..columns.len() + record.data.len());
                columns.extend_from_slice(record.data);
            }
        });
        Self { format, layout: layout.clone(), blocks: blocks.to_vec(), complete, bytes, columns, records }
    }

    fn with_sample<T>(&self, look: impl FnOnce(&Sample<'_>) -> T) -> T {
        let records: Vec<_> = self.records.iter().map(|at| &self.columns[at.clone()]).collect();
        look(&Sample { bytes: &self.bytes, records: &records, complete: self.complete })
    }

    pub fn score(&self) -> u8 {
        self.with_sample(|sample| self.format.probe(sample))
    }

    /// Whether this is a whole file that holds nothing but the header that `data` lacks.
    pub fn speaks_for(&self, data: &Self) -> bool {
        self.complete
            && self.format.name() == data.format.name()
            && self.with_sample(|header| data.with_sample(|data| self.format.speaks_for(header, data)))
    }

    /// Gives the records to `decoder`. What it makes of them is only counted.
    pub fn replay(&self, decoder: &mut dyn Decoder) -> Outcome {
        let mut outcome = Outcome::default();
        let push = |_: &[u8], record: Record<'_>| decoder.push(&record, &mut outcome);
        head::read(&self.blocks, &self.layout, self.format.shape(), push);
        outcome
    }

    pub fn decode(&self, context: &Context<'_>) -> Outcome {
        let mut decoder = self.format.decoder(context);
        let mut outcome = self.replay(&mut *decoder);
        decoder.finish(&mut outcome);
        outcome
    }
}

impl Output for Outcome {
    fn wants(&self) -> Wants {
        Wants::default()
    }

    fn entry(&mut self, entry: &Entry) {
        self.any_sound |= entry.status != Status::Suspect;
        let says_something = entry.time.is_some() || entry.position.is_some() || entry.grid.is_some();
        self.good +=
            usize::from(entry.role != Role::Detail && entry.status != Status::Suspect && says_something);
    }

    fn finding(&mut self, finding: Finding) {
        self.misfits |= finding.status() == FileStatus::Damaged;
    }

    fn end_survey(&mut self, _: Description) {}
}
