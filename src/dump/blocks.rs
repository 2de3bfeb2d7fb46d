//! Blocks in hexadecimal beside their text, with the labels and tape marks between them.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;

use super::spell::Spelt;
use crate::charset::{Encoding, printable};
use crate::model::Span;
use crate::output::{hexadecimal, json};
use crate::scan::{FileSink, FileStart, FileSummary, Sink};
use crate::tape::{Block, Condition};
use crate::volume::{Label, Standard};

const BYTES_A_LINE: usize = 16;

/// The members of an archive have no blocks of the tape, and are not shown.
pub struct BlockDump<W>(RefCell<BlockPrinter<W>>);

struct BlockPrinter<W> {
    out: W,
    as_json: bool,
    file: Option<DumpedFile>,
    /// A file's first blocks are held back until it is identified, so a tape mark can arrive before
    /// the blocks in front of it. Its offset waits here.
    marks: VecDeque<u64>,
}

struct DumpedFile {
    number: u32,
    code: Encoding,
    framed: bool,
    blocks: u64,
    header_labels: usize,
}

#[derive(Serialize)]
struct BlockLine<'a> {
    kind: &'static str,
    offset: u64,
    file: Option<u32>,
    block: Option<u64>,
    length: usize,
    condition: &'static str,
    hex: Spelt<'a>,
    text: Spelt<'a>,
}

impl<W: Write> BlockDump<W> {
    pub fn new(out: W, as_json: bool) -> Self {
        Self(RefCell::new(BlockPrinter { out, as_json, file: None, marks: VecDeque::new() }))
    }

    pub fn finish(self) -> io::Result<()> {
        self.0.into_inner().marks_before(u64::MAX)
    }
}

impl<W: Write> Sink for BlockDump<W> {
    fn file(&self, file: &FileStart<'_>) -> io::Result<impl FileSink> {
        (!file.path.is_member()).then(|| self.0.borrow_mut().begin_file(file).map(|()| self)).transpose()
    }

    fn fragment(&self, fragment: &Block) -> io::Result<()> {
        self.0.borrow_mut().block(fragment)
    }

    fn mark(&self, span: Span) -> io::Result<()> {
        let printer = &mut *self.0.borrow_mut();
        printer.marks.push_back(span.offset);
        // Only a few marks can overtake blocks, so a long run of them need not be kept in memory.
        if printer.marks.len() > 1024 { printer.marks_before(u64::MAX) } else { Ok(()) }
    }
}

impl<W: Write> FileSink for Option<&BlockDump<W>> {
    fn block(&mut self, block: &Block) -> io::Result<()> {
        self.map_or(Ok(()), |dump| dump.0.borrow_mut().block(block))
    }

    fn end(self, file: &FileSummary) -> io::Result<()> {
        let Some(mut printer) = self.map(|dump| dump.0.borrow_mut()) else { return Ok(()) };
        let shown = printer.file.take().map_or(0, |file| file.header_labels);
        printer.labels(&file.labels[shown..])
    }
}

impl<W: Write> BlockPrinter<W> {
    fn marks_before(&mut self, end: u64) -> io::Result<()> {
        while let Some(offset) = self.marks.pop_front_if(|offset| *offset < end) {
            self.print(json!({ "kind": "mark", "offset": offset }), format!("tape mark at byte {offset}"))?;
        }
        Ok(())
    }

    fn labels(&mut self, labels: &[Label]) -> io::Result<()> {
        for Label { offset, text, .. } in labels.iter().filter(|label| !label.rebuilt) {
            self.marks_before(*offset)?;
            let words = format!("label at byte {offset}: {}", printable(text.trim_end()));
            self.print(json!({ "kind": "label", "offset": offset, "text": text }), words)?;
        }
        Ok(())
    }

    fn print(&mut self, value: serde_json::Value, words: String) -> io::Result<()> {
        if self.as_json { json::write_line(&mut self.out, &value) } else { writeln!(self.out, "{words}") }
    }

    fn lines(&mut self, block: &Block, code: Encoding, first: u64) -> io::Result<()> {
        for (place, bytes) in block.data.chunks(BYTES_A_LINE).enumerate() {
            let pairs: Vec<_> = bytes.chunks(1).map(hexadecimal).collect();
            let (at, width) = (first + (place * BYTES_A_LINE) as u64, 3 * BYTES_A_LINE - 1);
            writeln!(self.out, "  {at:06x}  {:width$}  |{}|", pairs.join(" "), Spelt::Glyphs(bytes, code))?;
        }
        Ok(())
    }

    fn begin_file(&mut self, file: &FileStart<'_>) -> io::Result<()> {
        let header = file.header;
        // Whatever text a binary file from an IBM machine holds is in EBCDIC.
        let code = match file.layout.record_encoding() {
            Encoding::Binary if header.standard == Standard::Ibm => Encoding::Cp037,
            code => code,
        };
        let (number, framed, header_labels) = (header.number, header.framed, header.labels.len());
        self.file = Some(DumpedFile { number, code, framed, blocks: 0, header_labels });
        self.labels(&header.labels)
    }

    fn block(&mut self, block: &Block) -> io::Result<()> {
        self.marks_before(block.span.offset)?;
        let condition = match block.condition {
            Condition::Good => "good",
            Condition::Bad => "bad",
            Condition::Cut => "cut",
            Condition::Fragment => "unplaced",
        };
        let (file, code) = self.file.as_ref().map(|file| (file.number, file.code)).unzip();
        let counted = self.file.as_mut().filter(|file| file.framed && block.condition != Condition::Fragment);
        let number = counted.map(|file| {
            file.blocks += 1;
            file.blocks
        });
        let (offset, length, code) = (block.span.offset, block.data.len(), code.unwrap_or(Encoding::Binary));
        if self.as_json {
            let (hex, text) = (Spelt::Hex(&block.data), Spelt::Glyphs(&block.data, code));
            let line = BlockLine { kind: "block", offset, file, block: number, length, condition, hex, text };
            return json::write_line(&mut self.out, &line);
        }
        let file = file.map_or("between files".into(), |file| format!("file {file}"));
        let name = number.map(|number| format!(", block {number}")).unwrap_or_default();
        writeln!(self.out, "{file}{name} at byte {offset}: {length} bytes, {condition}")?;
        self.lines(block, code, if number.is_some() { 0 } else { offset })
    }
}
