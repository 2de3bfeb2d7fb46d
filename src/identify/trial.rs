//! A head read as one format would read it.

use std::ops::Range;

use super::head::SAMPLE_BYTES;
use crate::charset::Encoding;
use crate::format::{Context, Decoder, Format, Sample};
use crate::model::{Description, Entry, FileStatus, Finding, Output, Role, Status, Wants};
use crate::record::{Deblocker, Integrity, Layout, Receiver, Record, without_line_end};
use crate::tape::{Block, Condition};

const MOST_RECORDS: usize = 16_384;

pub struct Trial {
    format: &'static dyn Format,
    /// The code of the records, if the format takes text.
    text: Option<Encoding>,
    /// The file ends within the blocks. Otherwise it is the head that cuts the last record.
    complete: bool,
    bytes: Vec<u8>,
    columns: Vec<u8>,
    /// Each with the place of its data: in `columns` if it is text, and else in `bytes`.
    records: Vec<(Record<'static>, Range<usize>)>,
    buffer: Vec<u8>,
}

/// What a decoder made of a trial.
#[derive(Default)]
pub struct TrialResult {
    /// The records that are dated or placed, and that nothing speaks against.
    pub good: usize,
    /// Some entry is not suspect, and some that is data and not just a header card.
    pub has_entry: bool,
    pub has_data: bool,
    /// Something does not fit the format. A cut does not count, as the head makes one itself.
    pub misfits: bool,
}

impl Trial {
    pub fn new(format: &'static dyn Format, layout: &Layout, blocks: &[Block], complete: bool) -> Self {
        let (text, (bytes, columns, records, buffer)) = (layout.text_for(format.shape()), Default::default());
        let mut deblocker =
            Deblocker::new(layout, Self { format, text, complete, bytes, columns, records, buffer });
        for block in blocks {
            // A trial needs only the start of a very long block.
            let data = block.data.slice(..block.data.len().min(2 * SAMPLE_BYTES));
            let condition = if data.len() < block.data.len() { Condition::Cut } else { block.condition };
            deblocker.push(&Block { data, condition, ..block.clone() });
        }
        deblocker.finish()
    }

    fn with_sample<T>(&self, look: impl FnOnce(&Sample<'_>) -> T) -> T {
        let records = self.records.iter().filter(|_| self.text.is_some());
        let records: Vec<_> = records.map(|(_, at)| &self.columns[at.clone()]).collect();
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
    pub fn replay(&self, decoder: &mut dyn Decoder) -> TrialResult {
        let (mut result, data) =
            (TrialResult::default(), if self.text.is_some() { &self.columns } else { &self.bytes });
        for (record, at) in &self.records {
            decoder.push(&Record { data: &data[at.clone()], ..*record }, &mut result);
        }
        result
    }

    pub fn decode(&self, context: &Context<'_>) -> TrialResult {
        let mut decoder = self.format.decoder(context);
        let mut result = self.replay(&mut *decoder);
        decoder.finish(&mut result);
        result
    }
}

impl Receiver for Trial {
    fn record(&mut self, record: Record<'_>) {
        let mut at = self.bytes.len()..self.bytes.len() + record.data.len();
        self.bytes.extend_from_slice(record.data);
        if self.records.len() == MOST_RECORDS || (!self.complete && record.integrity == Integrity::Cut) {
            return;
        }
        if let Some(code) = self.text {
            at.start = self.columns.len();
            self.columns.extend_from_slice(without_line_end(code.columns(record.data, &mut self.buffer)));
            at.end = self.columns.len();
        }
        let Record { offset, verbatim, number, integrity, after_gap, .. } = record;
        self.records.push((Record { data: &[], offset, verbatim, number, integrity, after_gap }, at));
    }

    fn finding(&mut self, _: Finding) {}
}

impl Output for TrialResult {
    fn wants(&self) -> Wants {
        Wants::default()
    }

    fn entry(&mut self, entry: &Entry) {
        self.has_entry |= entry.status != Status::Suspect;
        if entry.role != Role::Detail && entry.status != Status::Suspect {
            self.has_data = true;
            self.good +=
                usize::from(entry.time.is_some() || entry.position.is_some() || entry.grid.is_some());
        }
    }

    fn finding(&mut self, finding: Finding) {
        self.misfits |= finding.status() == FileStatus::Damaged;
    }

    fn end_survey(&mut self, _: Description) {}
}
