//! Takes one file's blocks through the record layer and its decoder to its sink.

use std::io;

use super::input::FileInput;
use super::surveys::{Decoded, FileTotals, Surveys};
use super::{FileSink, FileStart, FileSummary};
use crate::charset::Encoding;
use crate::format::Decoder;
use crate::identify::Verdict;
use crate::model::{Finding, Span};
use crate::record::{Deblocker, Layout, Receiver, Record, RecordFormat, without_line_end};
use crate::tape::{Block, Condition};
use crate::volume::FileHeader;

/// A file whose layout and content are known.
pub struct FileReader<'a, F> {
    layout: Layout,
    deblocker: Deblocker<RecordRouter<'a, F>>,
}

/// Passes records to the sink and the decoder.
struct RecordRouter<'a, F> {
    /// None where the blocks are not the tape's own.
    blocks: Option<u64>,
    bytes: u64,
    count: u64,
    decoding: Option<Decoding>,
    out: Decoded<'a, F>,
}

struct Decoding {
    decoder: Box<dyn Decoder>,
    /// The code of the records, if the decoder takes text.
    text: Option<Encoding>,
    /// Every block so far has been ASCII, so that the records are in column form as they stand.
    only_ascii: bool,
    columns: Vec<u8>,
}

impl<'a, F: FileSink> FileReader<'a, F> {
    /// The decoder, which a survey format has, has been given the records of any header file.
    pub fn new(file: &FileStart<'_>, decoder: Option<Box<dyn Decoder>>, surveys: Surveys<'a, F>) -> Self {
        let FileStart { layout, content, .. } = *file;
        let text = content.format().and_then(|format| layout.text_for(format.shape()));
        let only_ascii = text.is_some() && layout.encoding == Encoding::Ascii;
        let decoding = decoder.map(|decoder| Decoding { decoder, text, only_ascii, columns: Vec::new() });
        let out = Decoded { outliers: Default::default(), surveys };
        let records = RecordRouter { blocks: layout.framed.then_some(0), bytes: 0, count: 0, decoding, out };
        Self { layout: layout.clone(), deblocker: Deblocker::new(layout, records) }
    }

    pub fn push(&mut self, block: &Block) -> io::Result<()> {
        let records = self.deblocker.receiver();
        if block.condition != Condition::Fragment {
            records.blocks = records.blocks.map(|blocks| blocks + 1);
            records.bytes += block.data.len() as u64;
        }
        if let Some(decoding) = &mut records.decoding {
            decoding.only_ascii = decoding.only_ascii && block.data.is_ascii();
        }
        records.out.surveys.sink.block(block)?;
        self.deblocker.push(block);
        self.deblocker.receiver().out.surveys.take_error()
    }

    pub fn finish(
        self,
        header: &FileHeader,
        FileInput { trailer, continued_on, .. }: FileInput<'_, '_>,
        candidates: Vec<Verdict>,
        members: Vec<FileSummary>,
    ) -> io::Result<FileSummary> {
        let RecordRouter { blocks, bytes, count, decoding, mut out } = self.deblocker.finish();
        if let Some(decoding) = decoding {
            let description = decoding.decoder.finish(&mut out);
            out.end(description);
        }
        out.surveys.take_error()?;
        let Surveys { sink, findings, totals, .. } = out.surveys;
        let FileTotals { kinds, description, surveys, .. } = totals;
        let kinds = kinds.by_name();
        let summary = FileSummary {
            path: findings.path.clone(),
            name: header.name.clone().or(trailer.name),
            span: Span::between(header.offset, trailer.end),
            labels: [&header.labels[..], &trailer.labels].concat(),
            candidates,
            blocks,
            bytes,
            // A stream's pieces are only the sizes in which it was read.
            records: if self.layout.format == RecordFormat::Stream { kinds.values().sum() } else { count },
            layout: self.layout,
            status: findings.status.get(),
            description,
            surveys,
            members,
            kinds,
            continued_on,
        };
        sink.end(&summary).map(|()| summary)
    }
}

impl<F: FileSink> Receiver for RecordRouter<'_, F> {
    #[inline]
    fn record(&mut self, mut record: Record<'_>) {
        self.count += 1;
        self.out.surveys.tell(|sink| sink.record(&record));
        let Some(Decoding { decoder, text, only_ascii, columns }) = &mut self.decoding else { return };
        match text {
            None => {}
            Some(_) if *only_ascii => record.data = without_line_end(record.data),
            Some(code) => {
                let data = without_line_end(code.columns(record.data, columns));
                return decoder.push(&Record { data, ..record }, &mut self.out);
            }
        }
        decoder.push(&record, &mut self.out);
    }

    fn finding(&mut self, finding: Finding) {
        let block = finding.block.or(self.blocks.filter(|&blocks| blocks > 0));
        self.out.surveys.findings.add(Finding { block, ..finding });
    }
}
