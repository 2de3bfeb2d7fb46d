//! Takes one file's blocks through the record layer and its decoder to the sink.

use std::io;
use std::path::PathBuf;

use super::findings::Findings;
use super::kinds::Kinds;
use super::summary::LayoutSummary;
use super::{Extent, FileSummary, Sink};
use crate::charset::Encoding;
use crate::format::{Decoder, Format};
use crate::model::{Description, Entry, Finding, Output, Role, Span, Wants};
use crate::record::{Deblocker, Layout, Receiver, Record, RecordFormat, Shape, without_line_end};
use crate::tape::{Block, Condition};
use crate::track::Outliers;
use crate::volume::{FileHeader, FileTrailer};

/// A file whose layout and format are known.
pub struct FileReader {
    layout: LayoutSummary,
    format: Option<&'static dyn Format>,
    deblocker: Deblocker,
    decoding: Option<Decoding>,
    counts: Counts,
}

struct Decoding {
    decoder: Box<dyn Decoder>,
    /// The code of the records, if the decoder takes text.
    text: Option<Encoding>,
    /// Every block so far has been ASCII, so that the records are in column form as they stand.
    only_ascii: bool,
    columns: Vec<u8>,
    outliers: Outliers,
}

#[derive(Default)]
struct Counts {
    file: u32,
    /// None where the blocks are not the tape's own.
    blocks: Option<u64>,
    bytes: u64,
    records: u64,
    rows: u64,
    kinds: Kinds,
    extent: Extent,
}

/// Where everything that a file gives goes.
pub struct Destination<'a, S> {
    pub sink: &'a mut S,
    pub findings: &'a mut Findings,
}

impl FileReader {
    pub fn new(
        header: &FileHeader,
        layout: Layout,
        format: Option<(&'static dyn Format, Box<dyn Decoder>)>,
    ) -> Self {
        let (format, decoder) = format.unzip();
        let text =
            format.filter(|format| !matches!(format.shape(), Shape::Bytes)).map(|_| layout.record_encoding());
        Self {
            deblocker: Deblocker::new(&layout),
            decoding: decoder.map(|decoder| Decoding {
                decoder,
                text,
                only_ascii: text.is_some() && layout.encoding == Encoding::Ascii,
                columns: Vec::new(),
                outliers: Outliers::default(),
            }),
            counts: Counts { file: header.number, blocks: header.framed.then_some(0), ..Counts::default() },
            layout: (&layout).into(),
            format,
        }
    }

    pub fn push<S: Sink>(&mut self, block: &Block, to: Destination<'_, S>) -> io::Result<()> {
        if block.condition != Condition::Fragment {
            self.counts.blocks = self.counts.blocks.map(|blocks| blocks + 1);
            self.counts.bytes += block.data.len() as u64;
        }
        if let Some(decoding) = &mut self.decoding {
            decoding.only_ascii = decoding.only_ascii && block.data.is_ascii();
        }
        to.sink.block(block)?;
        let mut records =
            Records { decoding: &mut self.decoding, entries: Entries::new(&mut self.counts, to) };
        self.deblocker.push(block, &mut records);
        records.entries.result
    }

    pub fn finish<S: Sink>(
        mut self,
        header: FileHeader,
        trailer: FileTrailer,
        continued_on: Vec<PathBuf>,
        to: Destination<'_, S>,
    ) -> io::Result<FileSummary> {
        let mut records =
            Records { decoding: &mut self.decoding, entries: Entries::new(&mut self.counts, to) };
        self.deblocker.finish(&mut records);
        let mut entries = records.entries;
        let description = self.decoding.map_or_else(Description::default, |mut decoding| {
            let out = &mut Screened { outliers: &mut decoding.outliers, entries: &mut entries };
            let description = decoding.decoder.finish(out);
            decoding.outliers.finish(&mut entries);
            description
        });
        entries.result?;
        let status = entries.to.findings.end_file();
        let Counts { blocks, bytes, records, rows, kinds, extent, .. } = self.counts;
        let kinds = kinds.by_name();
        // A stream's pieces are only the sizes in which it was read.
        let records = if self.layout.format == RecordFormat::Stream { kinds.values().sum() } else { records };
        Ok(FileSummary {
            number: header.number,
            name: header.name.or(trailer.name),
            span: Span::between(header.offset, trailer.end),
            labels: [header.labels, trailer.labels].concat(),
            layout: self.layout,
            format: self.format,
            blocks,
            bytes,
            records,
            status,
            description,
            extent,
            kinds,
            rows,
            continued_on,
        })
    }
}

/// Passes records to the sink and the decoder.
struct Records<'a, 'b, S> {
    decoding: &'b mut Option<Decoding>,
    entries: Entries<'a, S>,
}

impl<S: Sink> Receiver for Records<'_, '_, S> {
    #[inline]
    fn record(&mut self, mut record: Record<'_>) {
        self.entries.counts.records += 1;
        self.entries.tell(|sink| sink.record(&record));
        let Some(Decoding { decoder, text, only_ascii, columns, outliers }) = self.decoding else { return };
        let out = &mut Screened { outliers, entries: &mut self.entries };
        match text {
            None => {}
            Some(_) if *only_ascii => record.data = without_line_end(record.data),
            Some(code) => {
                let data = without_line_end(code.columns(record.data, columns));
                return decoder.push(&Record { data, ..record }, out);
            }
        }
        decoder.push(&record, out);
    }

    fn finding(&mut self, finding: Finding) {
        let block = finding.block.or(self.entries.counts.blocks.filter(|&blocks| blocks > 0));
        self.entries.finding(Finding { block, ..finding });
    }
}

/// Passes a decoder's entries through the outliers.
struct Screened<'a, 'b, S> {
    outliers: &'a mut Outliers,
    entries: &'a mut Entries<'b, S>,
}

impl<S: Sink> Output for Screened<'_, '_, S> {
    fn wants(&self) -> Wants {
        self.entries.wants()
    }

    fn entry(&mut self, entry: &Entry) {
        self.outliers.push(entry, self.entries);
    }

    fn finding(&mut self, finding: Finding) {
        self.entries.finding(Finding { from_decoder: true, ..finding });
    }
}

/// Counts entries and passes them to the sink.
struct Entries<'a, S> {
    counts: &'a mut Counts,
    to: Destination<'a, S>,
    /// The layers below cannot fail, so the sink's first error waits here for the block to end.
    result: io::Result<()>,
}

impl<'a, S: Sink> Entries<'a, S> {
    fn new(counts: &'a mut Counts, to: Destination<'a, S>) -> Self {
        Self { counts, to, result: Ok(()) }
    }

    #[inline]
    fn tell(&mut self, tell: impl FnOnce(&mut S) -> io::Result<()>) {
        if self.result.is_ok()
            && let Err(error) = tell(self.to.sink)
        {
            self.result = Err(error);
        }
    }
}

impl<S: Sink> Output for Entries<'_, S> {
    fn wants(&self) -> Wants {
        self.to.sink.wants()
    }

    fn entry(&mut self, entry: &Entry) {
        self.counts.kinds.count(entry.kind);
        if entry.role != Role::Detail {
            self.counts.rows += 1;
            self.counts.extent.include(entry);
        }
        self.tell(|sink| sink.entry(entry));
    }

    fn finding(&mut self, finding: Finding) {
        self.to.findings.add(Finding { file: Some(self.counts.file), ..finding });
    }
}
