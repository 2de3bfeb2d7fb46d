//! Files written one after another to one stream. An archive is given as it is, without its members.

use std::cell::{RefCell, RefMut};
use std::io::{self, Write};

use super::form::{Form, Rendering};
use crate::record::Record;
use crate::scan::{FileSink, FileStart, FileSummary, Sink};
use crate::tape::Block;

pub struct Concatenation<W> {
    out: RefCell<W>,
    form: Form,
}

/// None for a member.
struct ConcatenatedFile<'a, W>(Option<(Rendering, RefMut<'a, W>)>);

impl<W: Write> Concatenation<W> {
    pub fn new(out: W, form: Form) -> Self {
        Self { out: RefCell::new(out), form }
    }
}

impl<W: Write> Sink for Concatenation<W> {
    fn file(&self, file: &FileStart<'_>) -> io::Result<impl FileSink> {
        let begin = || (Rendering::new(self.form, file), self.out.borrow_mut());
        Ok(ConcatenatedFile((!file.path.is_member()).then(begin)))
    }
}

impl<W: Write> FileSink for ConcatenatedFile<'_, W> {
    fn block(&mut self, block: &Block) -> io::Result<()> {
        self.0.as_mut().map_or(Ok(()), |(rendering, out)| rendering.block(block, &mut **out))
    }

    #[inline]
    fn record(&mut self, record: &Record<'_>) -> io::Result<()> {
        self.0.as_mut().map_or(Ok(()), |(rendering, out)| rendering.record(record, &mut **out))
    }

    fn end(self, _file: &FileSummary) -> io::Result<()> {
        let Some((mut rendering, mut out)) = self.0 else { return Ok(()) };
        rendering.flush(&mut *out).and_then(|()| out.flush())
    }
}
