//! Writes records in each format from the published layouts, and reads them back.

mod cards;
mod damage;
mod sound;

use proptest::prelude::*;

use super::{Deblocker, Integrity, Layout, Receiver, Record, RecordFormat, Shape};
use crate::identify::{Inference, Stated, sound};
use crate::model::{Finding, Span};
use crate::tape::{Block, Condition};
use crate::testing::{Random, seeded};
use crate::volume::{Declared, FileHeader, Standard};

const CHAINED: [RecordFormat; 6] = {
    use RecordFormat::*;
    [V, Vb, Vs, Vbs, D, S]
};

fn chained() -> impl Strategy<Value = RecordFormat> {
    prop::sample::select(&CHAINED[..])
}

/// `records` in blocks of at most `size` bytes.
fn write(format: RecordFormat, records: &[Vec<u8>], size: usize) -> Vec<Vec<u8>> {
    use RecordFormat::*;
    let (spanned, blocked) = (matches!(format, Vs | Vbs | S), matches!(format, Vb | Vbs | D | S));
    let (word, opening) = match format {
        D => (4, 0),
        S => (5, 0),
        _ => (4, 4),
    };
    let mut blocks: Vec<Vec<u8>> = Vec::new();
    for record in records {
        let (mut rest, mut first) = (&record[..], true);
        while first || !rest.is_empty() {
            let needed = word + if spanned { rest.len().min(1) } else { rest.len() };
            if !blocked || blocks.last().is_none_or(|block| block.len() + needed > size) {
                blocks.push(vec![0; opening]);
            }
            let block = blocks.last_mut().unwrap();
            let (segment, later) = rest.split_at(rest.len().min(size - block.len() - word));
            let (ibm, ansi) = match (first, later.is_empty()) {
                (true, true) => (0, 0),
                (true, false) => (1, 1),
                (false, false) => (3, 2),
                (false, true) => (2, 3),
            };
            let length = segment.len() + word;
            match format {
                D => block.extend(format!("{length:04}").bytes()),
                S => block.extend(format!("{ansi}{length:04}").bytes()),
                _ => block.extend([(length >> 8) as u8, length as u8, ibm, 0]),
            }
            block.extend(segment);
            (rest, first) = (later, false);
        }
    }
    for block in blocks.iter_mut().filter(|_| opening > 0) {
        let length = block.len() as u32;
        let word = if length > 32760 { length | 1 << 31 } else { length << 16 };
        block[..4].copy_from_slice(&word.to_be_bytes());
    }
    blocks
}

/// A file as the volume layer hands it over.
#[derive(Clone)]
struct File {
    header: FileHeader,
    blocks: Vec<Block>,
    stated: Stated,
    shape: Option<Shape>,
}

impl File {
    /// An unlabelled file, with 4 bytes of framing on either side of each block.
    fn on_tape(blocks: &[impl AsRef<[u8]>]) -> Self {
        Self::new(blocks.iter().map(AsRef::as_ref), 4)
    }

    fn on_disk(bytes: &[u8], piece: usize) -> Self {
        Self::new(bytes.chunks(piece), 0)
    }

    fn new<'a>(blocks: impl Iterator<Item = &'a [u8]>, frame: u64) -> Self {
        let mut offset = 0;
        let block = |data: &[u8]| {
            let span = Span::new(offset, data.len() as u64 + 2 * frame);
            offset = span.end();
            let (data, data_offset) = (data.to_vec().into(), Some(span.offset + frame));
            Block { data, span, data_offset, condition: Condition::Good, after_gap: false }
        };
        let header = FileHeader { framed: frame > 0, ..FileHeader::default() };
        Self { header, blocks: blocks.map(block).collect(), stated: Stated::default(), shape: None }
    }

    fn labelled(mut self, format: RecordFormat, block_size: usize, record_length: usize) -> Self {
        let name = format.name();
        self.header.standard =
            if name.starts_with('V') || name == "FB" { Standard::Ibm } else { Standard::Ansi };
        self.header.declared = Some(Declared {
            letter: name.chars().next().unwrap(),
            blocked: name.contains('B'),
            spanned: name[1..].contains('S'),
            block_size: Some(block_size),
            record_length: Some(record_length),
            buffer_offset: 0,
        });
        self
    }

    fn with(mut self, block: usize, condition: Condition) -> Self {
        self.blocks[block].condition = condition;
        self
    }

    fn shaped(self, shape: Shape) -> Self {
        Self { shape: Some(shape), ..self }
    }

    fn read(&self) -> Reading {
        let inference = Inference::new(&self.header, &sound(&self.blocks), self.stated);
        let (layout, findings) =
            self.shape.map_or_else(|| inference.of_unknown(), |shape| inference.of_shape(shape));
        let mut deblocker =
            Deblocker::new(&layout.clone(), Reading { findings, layout, records: Vec::new() });
        self.blocks.iter().for_each(|block| deblocker.push(block));
        deblocker.finish()
    }
}

#[derive(Debug)]
struct Found {
    data: Vec<u8>,
    offset: u64,
    verbatim: bool,
    integrity: Integrity,
    after_gap: bool,
}

struct Reading {
    layout: Layout,
    records: Vec<Found>,
    findings: Vec<Finding>,
}

impl Receiver for Reading {
    fn record(&mut self, record: Record<'_>) {
        let Record { data, offset, verbatim, integrity, after_gap, number } = record;
        self.records.push(Found { data: data.to_vec(), offset, verbatim, integrity, after_gap });
        assert_eq!(number, self.records.len() as u64);
    }

    fn finding(&mut self, finding: Finding) {
        self.findings.push(finding);
    }
}

impl Reading {
    fn of(&self, integrity: Integrity) -> Vec<Vec<u8>> {
        self.records
            .iter()
            .filter(|found| found.integrity == integrity)
            .map(|found| found.data.clone())
            .collect()
    }

    fn whole(&self) -> Vec<Vec<u8>> {
        self.of(Integrity::Whole)
    }

    /// The kind and severity of each finding that is damage.
    fn damage(&self) -> Vec<(&'static str, &'static str)> {
        self.findings.iter().filter(|f| f.is_damage()).map(|f| (f.kind, f.severity.name())).collect()
    }

    fn has(&self, kind: &str) -> bool {
        self.findings.iter().any(|finding| finding.kind == kind)
    }

    #[track_caller]
    fn is_exactly(&self, records: &[Vec<u8>]) {
        assert_eq!(self.damage(), [], "{:?}", self.findings);
        let whole = self.whole();
        let differs = whole.iter().zip(records).position(|(found, written)| found != written);
        assert_eq!((differs, whole.len(), self.records.len()), (None, records.len(), records.len()));
        assert!(self.records.iter().all(|found| !found.after_gap));
    }
}

/// Lines of a log, all different, of a few lengths, with zero-filled numbers like control words.
fn log(count: usize, line_end: &str) -> Vec<Vec<u8>> {
    // Where no line end tells them apart, a table of nothing but record lengths would be ambiguous.
    let limit = if line_end.is_empty() { 9973 } else { 160 };
    let line = |n: usize| {
        let numbers: String =
            (0..[5, 14, 23][n % 3]).map(|k| format!("{:04}", (n * 37 + k * 1171) % limit)).collect();
        format!("FIX {n:05} {numbers} /{n:05}{line_end}").into_bytes()
    };
    (0..count).map(line).collect()
}

/// Bytes with no pattern, the same for the same `seed`.
fn noise(length: usize, seed: usize) -> Vec<u8> {
    Random(seed as u64).noise(length)
}
