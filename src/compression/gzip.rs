//! gzip. It gives all that inflates, and reports the rest.

use std::collections::VecDeque;
use std::io::{self, Read};

use flate2::{Decompress, FlushDecompress, Status};
use memchr::memmem;

use crate::model::{Finding, FindingKind, Span};

/// The start of a member: the signature, and the only method that is defined.
pub const MAGIC: [u8; 3] = [0x1F, 0x8B, 8];

const INPUT_SIZE: u64 = 64 << 10;
/// Faults nearer together than this are reported as one, which bounds the number that wait.
const FAULT_SPACING: u64 = 4 << 10;

/// Inflates one member after another, as gzip calls the streams that are joined in a file. After a
/// corrupt one, it goes on at the next.
pub struct Gunzip<R> {
    reader: R,
    input: Vec<u8>,
    consumed: usize,
    member: Option<Decompress>,
    /// Bytes given so far.
    offset: u64,
    /// The last member was corrupt, so the bytes up to the next are already reported.
    after_corrupt: bool,
    /// The compressed file is kept as well, so bytes behind its last member are not lost.
    is_kept: bool,
    pub faults: VecDeque<Finding>,
}

/// Whether `start` inflates for so long, or to so good a checksum, that it cannot be anything else.
pub fn is_proved_by(start: &[u8]) -> bool {
    const CONVINCING: usize = 512;
    let mut stream = flate2::bufread::GzDecoder::new(&start[..start.len().min(CONVINCING)]);
    let error = io::copy(&mut stream, &mut io::sink()).err();
    let is_long = start.len() >= CONVINCING && stream.header().is_some();
    start.starts_with(&MAGIC)
        && error.is_none_or(|error| is_long && error.kind() == io::ErrorKind::UnexpectedEof)
}

impl<R: Read> Gunzip<R> {
    pub fn new(reader: R, is_kept: bool) -> Self {
        let (input, faults) = Default::default();
        Self { reader, input, consumed: 0, member: None, offset: 0, after_corrupt: false, is_kept, faults }
    }

    /// Fills `output` from `filled` on, unless the stream ends first.
    pub fn fill(&mut self, output: &mut [u8], filled: &mut usize) -> io::Result<()> {
        while *filled < output.len() {
            let Some(member) = &mut self.member else {
                if self.find_member()? {
                    continue;
                }
                break;
            };
            let (read, written) = (member.total_in(), member.total_out());
            let (input, room) = (&self.input[self.consumed..], &mut output[*filled..]);
            let status = member.decompress(input, room, FlushDecompress::None);
            let (read, written) = (member.total_in() - read, member.total_out() - written);
            self.consumed += read as usize;
            *filled += written as usize;
            self.offset += written;
            let span = Span::between(self.offset - member.total_out(), self.offset);
            match status {
                Ok(Status::StreamEnd) => (self.member, self.after_corrupt) = (None, false),
                Ok(_) if read > 0 || written > 0 || self.read_more()? => {}
                Ok(_) => {
                    let message = "the gzip stream is cut short; all that comes before the cut was read";
                    self.faults.push_back(FindingKind::Truncated.at(Span::at(self.offset), message));
                    (self.member, self.consumed) = (None, self.input.len());
                }
                Err(_) => self.give_up_member(span, read),
            }
        }
        Ok(())
    }

    fn give_up_member(&mut self, span: Span, read: u64) {
        // The search for the next member must not find this one again.
        self.consumed = self.input.len().min(self.consumed + usize::from(read == 0));
        (self.member, self.after_corrupt) = (None, true);
        self.report(FindingKind::GzipCorrupt.at(
            span,
            "the gzip stream is corrupt or fails its checksum; what inflated was read, but may be wrong \
             from some point on, and more may be missing after it",
        ));
    }

    fn report(&mut self, fault: Finding) {
        match self.faults.back_mut() {
            Some(last) if last.offset + last.length + FAULT_SPACING > self.offset => {
                last.length = self.offset - last.offset;
            }
            _ => self.faults.push_back(fault),
        }
    }

    /// Steps to the start of the next member, if there is one.
    fn find_member(&mut self) -> io::Result<bool> {
        let mut foreign = false;
        let found = loop {
            let rest = &self.input[self.consumed..];
            let start = memmem::find(rest, &MAGIC);
            let passed = start.unwrap_or(rest.len().saturating_sub(MAGIC.len() - 1));
            // Zeros after a member are the padding of a blocked copy.
            foreign |= rest[..passed].iter().any(|&byte| byte != 0);
            self.consumed += passed;
            if start.is_some() || !self.read_more()? {
                break start.is_some();
            }
        };
        // Too few bytes to show the magic may be all that a cut has left of a member.
        foreign |=
            !found && self.input.drain(..).skip(std::mem::take(&mut self.consumed)).any(|byte| byte != 0);
        if foreign && !self.after_corrupt {
            let message = "bytes that are not gzip follow a gzip member, and were passed over";
            let kind =
                if self.is_kept && !found { FindingKind::SurplusBytes } else { FindingKind::GzipCorrupt };
            self.report(kind.at(Span::at(self.offset), message));
        }
        self.member = found.then(|| Decompress::new_gzip(15));
        Ok(found)
    }

    fn read_more(&mut self) -> io::Result<bool> {
        self.input.drain(..self.consumed);
        self.consumed = 0;
        Ok(self.reader.by_ref().take(INPUT_SIZE).read_to_end(&mut self.input)? > 0)
    }
}
