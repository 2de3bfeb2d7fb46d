//! Finds a file's layout and survey format from its first blocks.

use std::ops::Range;

use super::Overrides;
use crate::charset::Encoding;
use crate::format::{Format, Registry, Sample};
use crate::model::Finding;
use crate::record::{Deblocker, Integrity, Layout, Receiver, Record, Shape, without_line_end};
use crate::tape::{Block, Condition};
use crate::volume::FileHeader;

/// How much of a file is looked at.
const SAMPLE_BYTES: usize = 128 << 10;
/// Damage at a file's start is looked past, as far as this.
const MOST_BYTES: usize = 4 << 20;
/// A probe that gives this much leaves no room for another format.
const SURE: u8 = 90;
/// A whole number of cards of 80 columns, and of 120.
const WHOLE_CARDS: usize = 240;
const MOST_BLOCKS: usize = 2048;
const MOST_RECORDS: usize = 16_384;

/// The first blocks of a file, held until it is known how to read them.
#[derive(Default)]
pub struct Head {
    pub blocks: Vec<Block>,
    bytes: usize,
    sound_bytes: usize,
    /// How many zeros it starts with, as a copy does whose first sectors could not be read.
    zeros: usize,
}

impl Head {
    pub fn push(&mut self, block: Block) {
        let zeros = if self.zeros == self.bytes {
            block.data.iter().take_while(|&&byte| byte == 0).count()
        } else {
            0
        };
        self.zeros += zeros;
        self.bytes += block.data.len();
        if block.condition != Condition::Fragment {
            self.sound_bytes += block.data.len() - zeros;
        }
        self.blocks.push(block);
    }

    pub fn is_full(&self) -> bool {
        self.sound_bytes >= SAMPLE_BYTES || self.bytes >= MOST_BYTES || self.blocks.len() >= MOST_BLOCKS
    }

    /// The file's first bytes.
    pub fn start(&self) -> &[u8] {
        self.blocks.first().map_or(&[], |block| &block.data[..block.data.len().min(SAMPLE_BYTES)])
    }

    pub fn recognise(
        &self,
        header: &FileHeader,
        overrides: &Overrides,
    ) -> (Layout, Option<&'static dyn Format>) {
        let mut blocks = self.blocks.clone();
        if !header.framed
            && let Some(last) = blocks.last_mut()
        {
            last.data.truncate(last.data.len().saturating_sub(self.sound_bytes.saturating_sub(SAMPLE_BYTES)));
        }
        if !header.framed && self.zeros >= SAMPLE_BYTES / 2 && self.zeros < self.bytes {
            let mut skipped = self.zeros - self.zeros % WHOLE_CARDS;
            for block in &mut blocks {
                skipped -= block.data.split_to(skipped.min(block.data.len())).len();
            }
            blocks.retain(|block| !block.data.is_empty());
        }
        let layout = Layout::infer(header, &blocks, overrides.stated());
        // The layout needs the size of the last block, but a probe only its start.
        if let Some(last) = blocks.last_mut().filter(|last| last.data.len() > 2 * SAMPLE_BYTES) {
            last.data.truncate(2 * SAMPLE_BYTES);
            last.condition = Condition::Cut;
        }
        let fitted = |format: &'static dyn Format| {
            let mut layout = layout.clone();
            layout.fit(format.shape());
            layout
        };
        let format =
            overrides.read_as.as_deref().and_then(|name| Registry::default().named(name)).or_else(|| {
                // To seek cards in binary data, or frames in text, is slow, so the likely formats go first.
                let mut formats = Registry::default().formats().collect::<Vec<_>>();
                formats.sort_by_key(|format| {
                    matches!(format.shape(), Shape::Bytes) != (layout.encoding == Encoding::Binary)
                });
                let mut best = (0, None);
                for format in formats {
                    match score(format, &fitted(format), &blocks, !self.is_full()) {
                        SURE.. => return Some(format),
                        score if score > best.0 => best = (score, Some(format)),
                        _ => {}
                    }
                }
                best.1
            });
        (format.map_or_else(|| layout.clone(), fitted), format)
    }
}

fn score(format: &'static dyn Format, layout: &Layout, blocks: &[Block], complete: bool) -> u8 {
    let text = (!matches!(format.shape(), Shape::Bytes)).then(|| layout.record_encoding());
    let (mut deblocker, mut trial) = (Deblocker::new(layout), Trial { text, complete, ..Trial::default() });
    blocks.iter().for_each(|block| deblocker.push(block, &mut trial));
    deblocker.finish(&mut trial);
    let records: Vec<_> = trial.records.into_iter().map(|at| &trial.columns[at]).collect();
    format.probe(&Sample { bytes: &trial.bytes, records: &records, complete })
}

/// The records of a trial reading. Its findings are of no interest.
#[derive(Default)]
struct Trial {
    /// The code of the records, if they are wanted as text.
    text: Option<Encoding>,
    /// The file ends within the sample. Otherwise it is the sample that cuts the last record.
    complete: bool,
    bytes: Vec<u8>,
    columns: Vec<u8>,
    records: Vec<Range<usize>>,
    buffer: Vec<u8>,
}

impl Receiver for Trial {
    fn record(&mut self, record: Record<'_>) {
        if self.bytes.len() >= MOST_BYTES {
            return;
        }
        self.bytes.extend_from_slice(record.data);
        if let Some(encoding) = self.text
            && self.records.len() < MOST_RECORDS
            && (self.complete || record.integrity != Integrity::Cut)
        {
            let start = self.columns.len();
            self.columns.extend_from_slice(without_line_end(encoding.columns(record.data, &mut self.buffer)));
            self.records.push(start..self.columns.len());
        }
    }

    fn finding(&mut self, _finding: Finding) {}
}
