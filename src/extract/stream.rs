//! Files written one after another to one stream.

use std::io::{self, Write};

use super::content::{Content, Form};
use crate::record::Record;
use crate::scan::{FileStart, FileSummary, Sink};
use crate::tape::Block;

pub struct Stream<W> {
    out: W,
    form: Form,
    content: Option<Content>,
}

impl<W: Write> Stream<W> {
    pub fn new(out: W, form: Form) -> Self {
        Self { out, form, content: None }
    }
}

impl<W: Write> Sink for Stream<W> {
    fn begin_file(&mut self, file: &FileStart<'_>) -> io::Result<()> {
        self.content = Some(Content::new(self.form, file));
        Ok(())
    }

    fn block(&mut self, block: &Block) -> io::Result<()> {
        self.content.as_mut().map_or(Ok(()), |content| content.block(block, &mut self.out))
    }

    #[inline]
    fn record(&mut self, record: &Record<'_>) -> io::Result<()> {
        self.content.as_mut().map_or(Ok(()), |content| content.record(record, &mut self.out))
    }

    fn end_file(&mut self, _file: &FileSummary) -> io::Result<()> {
        self.content.take().map_or(Ok(()), |mut content| content.flush(&mut self.out))?;
        self.out.flush()
    }
}
