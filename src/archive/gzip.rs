//! A gzip stream, as an archive of one file.

use std::collections::VecDeque;
use std::io::{self, Read};

use bytes::Bytes;

use crate::charset::Encoding;
use crate::compression::gzip::Gunzip;
use crate::model::{Finding, Span};
use crate::tape::{Block, Condition};
use crate::volume::{Event, FileHeader, FileTrailer, Files};

const PIECE: usize = 256 << 10;

pub struct Gzip<R> {
    /// None once it has ended.
    stream: Option<Gunzip<R>>,
    ready: VecDeque<Event>,
    /// How many bytes have been offered.
    offset: u64,
    after_gap: bool,
    /// It waits until all that was inflated before it has been offered.
    error: Option<io::Error>,
}

impl<R: Read> Gzip<R> {
    /// A gzipped source.
    pub fn of_source(reader: R) -> Self {
        Self::new(Gunzip::new(reader, false), None)
    }

    /// A gzipped file. `start` is its first bytes again, which may hold its member's name.
    pub fn of_file(reader: R, start: &[u8]) -> Self {
        let stream = flate2::bufread::GzDecoder::new(start);
        let name = stream.header().and_then(|header| header.filename());
        Self::new(Gunzip::new(reader, true), name.map(|name| Encoding::Ascii.decode(name).into_owned()))
    }

    fn new(stream: Gunzip<R>, name: Option<String>) -> Self {
        let ready = [Event::FileStart(FileHeader { number: 1, name, ..FileHeader::default() })].into();
        Self { stream: Some(stream), ready, offset: 0, after_gap: false, error: None }
    }

    fn inflate(&mut self, mut stream: Gunzip<R>) {
        let (mut piece, mut filled) = (vec![0; PIECE], 0);
        self.error = stream.fill(&mut piece, &mut filled).err();
        let mut piece = Bytes::from(piece).slice(..filled);
        // A piece stops where something is lost, so that the next is known to follow a gap.
        for fault in std::mem::take(&mut stream.faults) {
            self.offer(piece.split_to((fault.offset + fault.length - self.offset) as usize));
            self.after_gap = true;
            self.ready.push_back(Event::Finding(Finding { file: Some(1), ..fault }));
        }
        self.offer(piece);
        match self.error {
            Some(_) => {}
            None if filled == PIECE => self.stream = Some(stream),
            None => self
                .ready
                .push_back(Event::FileEnd(FileTrailer { end: self.offset, ..FileTrailer::default() })),
        }
    }

    fn offer(&mut self, data: Bytes) {
        if !data.is_empty() {
            let (span, after_gap) =
                (Span::new(self.offset, data.len() as u64), std::mem::take(&mut self.after_gap));
            let (data_offset, condition) = (Some(span.offset), Condition::Good);
            self.ready.push_back(Event::Block(Block { data, span, data_offset, condition, after_gap }));
            self.offset = span.end();
        }
    }
}

impl<R: Read> Files for Gzip<R> {
    fn next_event(&mut self) -> io::Result<Option<Event>> {
        if let Some(stream) = self.stream.take_if(|_| self.ready.is_empty()) {
            self.inflate(stream);
        }
        match self.ready.pop_front() {
            None => self.error.take().map_or(Ok(None), Err),
            event => Ok(event),
        }
    }
}
