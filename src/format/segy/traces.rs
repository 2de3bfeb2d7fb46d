//! Cuts the bytes after the headers into traces.
//!
//! Both sample counts are often wrong, so a length is believed only when a block of the tape has it,
//! another trace header follows it, or the file ends with it. Failing that, the next header is
//! searched for, and its distance shows what happened.

use super::header::{Reel, TraceHeader};
use super::layout::TRACE_HEADER_BYTES;
use crate::format::once::Once;
use crate::model::{Finding, FindingKind, Output, Span, Status};
use crate::record::ByteStream;

/// The longest trace that a sample count can describe, and the header after it.
pub const LOOKAHEAD: usize = 2 * TRACE_HEADER_BYTES + 8 * u16::MAX as usize;

/// One trace, without its samples.
#[derive(Clone, Copy)]
pub struct Trace {
    pub header: [u8; TRACE_HEADER_BYTES],
    /// Its place among the traces that were found, from 1.
    pub number: u64,
    pub offset: u64,
    /// How many bytes of it there are, header included.
    pub length: u64,
    /// That of its header, which is all that is decoded.
    pub status: Status,
}

/// A trace whose end is being searched for.
struct Search {
    trace: Trace,
    /// How many bytes from its start have been passed, and how many up to the last that is not 0.
    passed: u64,
    filled: u64,
}

pub struct Traces {
    reel: Reel,
    /// The file is on tape, with a block for each header and trace.
    blocked: bool,
    /// The last trace whose length was confirmed.
    last: Option<Trace>,
    search: Option<Search>,
    count: u64,
    wrong_count: Once,
}

impl Traces {
    pub fn new(reel: Reel, blocked: bool) -> Self {
        Self { reel, blocked, last: None, search: None, count: 0, wrong_count: Once::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    fn header<'a>(&self, trace: &'a Trace) -> TraceHeader<'a> {
        TraceHeader { bytes: &trace.header, endian: self.reel.endian }
    }

    /// The lengths that a trace may have, the likeliest first.
    fn lengths(&self, header: TraceHeader<'_>) -> impl Iterator<Item = usize> + Clone + use<> {
        let (own, stated) =
            (self.reel.trace_length(header.samples()), self.reel.trace_length(self.reel.samples));
        let last = self.last.as_ref().map(|last| (last.length as usize, self.header(last).samples()));
        let usual = last.map(|(length, _)| length);
        let unchanged = last.is_some_and(|(_, samples)| samples == header.samples());
        // The longer count may reach past one trace to the header of the next.
        [usual.filter(|_| unchanged), own.min(stated), own.max(stated), usual].into_iter().flatten()
    }

    /// The next trace, if `stream` holds enough to settle it. `at_end` says that no more will come.
    pub fn next(&mut self, stream: &mut ByteStream, at_end: bool, out: &mut dyn Output) -> Option<Trace> {
        loop {
            if self.search.is_some() {
                return self.search(stream, at_end, out);
            }
            let block = stream.record_length().filter(|_| self.blocked);
            if skip_scrap(stream, block, at_end, out) {
                continue;
            }
            let header = TraceHeader::at(stream.bytes(), 0, self.reel.endian)?;
            let longest = self.lengths(header).chain(block).max().unwrap_or(0).min(LOOKAHEAD);
            if !at_end && stream.bytes().len() < 2 * longest + TRACE_HEADER_BYTES {
                return None;
            }
            if let Some(trace) = self.open(stream, block, at_end, out) {
                return Some(trace);
            }
        }
    }

    /// Takes the trace that starts `stream`, or else starts the search for its end.
    fn open(
        &mut self,
        stream: &mut ByteStream,
        block: Option<usize>,
        at_end: bool,
        out: &mut dyn Output,
    ) -> Option<Trace> {
        let bytes = stream.bytes();
        let header = TraceHeader::at(bytes, 0, self.reel.endian)?;
        let touched =
            stream.suspect_within(TRACE_HEADER_BYTES) || stream.gap_within(TRACE_HEADER_BYTES).is_some();
        let status = if touched { Status::Suspect } else { Status::Good };
        self.count += 1;
        let trace = Trace {
            header: *header.bytes,
            number: self.count,
            offset: stream.offset_of(0),
            length: 0,
            status,
        };
        let length = match block {
            Some(block) => self.lengths(header).find(|&length| length == block).or_else(|| {
                self.lengths(header).find(|&length| {
                    block.is_multiple_of(length) && self.ends_well(header, bytes, length, at_end)
                })
            }),
            None => self.confirmed_length(header, bytes, at_end),
        };
        let (trace, length) = match (length, block) {
            (Some(length), _) => (self.accept(trace, length, out), length),
            (None, Some(block)) if block < bytes.len() => {
                (self.settle(trace, block as u64, &bytes[block..], at_end, out), block)
            }
            _ => {
                let passed = TRACE_HEADER_BYTES as u64;
                self.search = Some(Search { trace, passed, filled: passed });
                stream.consume(TRACE_HEADER_BYTES);
                return None;
            }
        };
        stream.consume(length);
        Some(trace)
    }

    fn ends_well(&self, header: TraceHeader<'_>, bytes: &[u8], length: usize, at_end: bool) -> bool {
        let usual = self.last.as_ref().is_some_and(|last| last.length == length as u64);
        match TraceHeader::at(bytes, length, self.reel.endian) {
            Some(next) => {
                header.is_followed_by(next)
                    || usual && next.samples() > 0 && next.samples() == header.samples()
            }
            None => at_end && length == bytes.len(),
        }
    }

    fn confirmed_length(&self, header: TraceHeader<'_>, bytes: &[u8], at_end: bool) -> Option<usize> {
        let last = self.last.as_ref().map_or(header, |last| self.header(last));
        let unsigned = last.signature().is_none();
        // After lost or gained bytes, what stands where the headers were is as regular as they are.
        let in_step = unsigned
            || header.signature() == last.signature()
            || header.interval() > 0 && header.interval() == last.interval()
            || header.signature().is_none() && last.is_like(header);
        let own = self.reel.trace_length(header.samples());
        let mut lengths = self.lengths(header).filter(|&length| in_step || Some(length) == own);
        lengths.find(|&length| self.ends_well(header, bytes, length, at_end)).or_else(|| {
            // Headers without a signature cannot be searched for, so the binary header has to do.
            self.reel.trace_length(self.reel.samples).filter(|&length| unsigned && length <= bytes.len())
        })
    }

    /// Takes a trace of a length that has been confirmed.
    fn accept(&mut self, mut trace: Trace, length: usize, out: &mut dyn Output) -> Trace {
        trace.length = length as u64;
        let (header, span) = (self.header(&trace), Span::new(trace.offset, trace.length));
        let counts = [self.reel.samples, header.samples()].map(|samples| self.reel.trace_length(samples));
        let overwritten = self.last.as_ref().map(|last| self.header(last)).is_some_and(|last| {
            header.has_noise() && !last.has_noise()
                || counts[1] != Some(length) && !last.is_followed_by(header)
        });
        if overwritten {
            let message = format!(
                "the header of trace {} is unlike those before it; the trace is suspect",
                trace.number
            );
            out.finding(FindingKind::BadTrace.at(span, message));
            return Trace { status: Status::Suspect, ..trace };
        }
        if counts.iter().flatten().any(|&counted| counted != length) {
            self.wrong_count.tell(out, || {
                let message = format!(
                    "trace {} has room for {} samples; the binary header counts {} and the trace header {}",
                    trace.number,
                    (length - TRACE_HEADER_BYTES) / self.reel.sample_bytes,
                    self.reel.samples,
                    header.samples()
                );
                FindingKind::SampleCount.at(span, message)
            });
        }
        if trace.status == Status::Good {
            self.last = Some(trace);
        }
        trace
    }

    fn search(&mut self, stream: &mut ByteStream, at_end: bool, out: &mut dyn Output) -> Option<Trace> {
        let bytes = stream.bytes();
        let searchable = if at_end { bytes.len() } else { bytes.len().checked_sub(LOOKAHEAD)? };
        let mut search = self.search.take()?;
        let known = self.header(self.last.as_ref().unwrap_or(&search.trace));
        let found = (0..searchable).find(|&place| self.starts_trace(known, &bytes[place..]));
        let passed = found.unwrap_or(searchable);
        if let Some(place) = bytes[..passed].iter().rposition(|&byte| byte != 0) {
            search.filled = search.passed + place as u64 + 1;
        }
        search.passed += passed as u64;
        stream.consume(passed);
        match found {
            Some(_) => Some(self.settle(search.trace, search.passed, stream.bytes(), at_end, out)),
            None if at_end => Some(self.settle_last(&search, out)),
            None => {
                self.search = Some(search);
                None
            }
        }
    }

    /// Whether a header starts `bytes`, with nothing but its looks and its follower's to say so.
    #[inline]
    fn starts_trace(&self, known: TraceHeader<'_>, bytes: &[u8]) -> bool {
        let Reel { endian, samples, interval, .. } = self.reel;
        let Some(header) = TraceHeader::at(bytes, 0, endian).filter(|header| header.samples() > 0) else {
            return false;
        };
        if header.signature() == known.signature() && known.is_twin_of(header) && known.is_plausible() {
            return true;
        }
        if header.interval() == 0 || ![interval, known.interval()].contains(&header.interval()) {
            return false;
        }
        // Traces may vary in length, and before the first sound one the usual count is not known.
        // A count that equals the interval would be taken for it, two bytes early.
        let stated = (self.last.is_none() && samples != interval).then_some(samples);
        let lengths = [header.samples()]
            .into_iter()
            .chain(stated)
            .filter_map(|samples| self.reel.trace_length(samples));
        let mut followers = lengths.filter_map(|length| TraceHeader::at(bytes, length, endian));
        followers.any(|next| next.interval() == header.interval() && header.is_twin_of(next))
            && header.is_plausible()
    }

    /// Judges a trace by the `distance` to the next, which starts `after`.
    fn settle(
        &mut self,
        trace: Trace,
        distance: u64,
        after: &[u8],
        at_end: bool,
        out: &mut dyn Output,
    ) -> Trace {
        let (header, number) = (self.header(&trace), trace.number);
        let next = TraceHeader::at(after, 0, self.reel.endian);
        let genuine = self
            .last
            .as_ref()
            .map(|last| self.header(last))
            .or(next)
            .is_some_and(|other| other.is_followed_by(header));
        let in_step = self.lengths(header).find(|&length| genuine && distance.is_multiple_of(length as u64));
        if let Some(length) = in_step {
            if let lost @ 1.. = distance / length as u64 - 1 {
                let span = Span::new(trace.offset + length as u64, distance - length as u64);
                let message = format!(
                    "{lost} of the traces after trace {number} have no readable header, and are skipped"
                );
                out.finding(FindingKind::BadTrace.at(span, message));
            }
            return self.accept(trace, length, out);
        }
        // Where neither count is right, a distance that repeats is the length.
        if let Ok(length @ ..LOOKAHEAD) = usize::try_from(distance)
            && self.last.is_none()
            && genuine
            && self.ends_well(header, after, length, at_end)
        {
            return self.accept(trace, length, out);
        }
        let due = self.lengths(header).next().map(|length| format!(", not {length}")).unwrap_or_default();
        let message = format!("trace {number} is {distance} bytes from the next{due}; it is suspect");
        out.finding(FindingKind::BadTrace.at(Span::new(trace.offset, distance), message));
        Trace { length: distance, status: Status::Suspect, ..trace }
    }

    /// Judges a trace after which there is no other.
    fn settle_last(&mut self, search: &Search, out: &mut dyn Output) -> Trace {
        let &Search { trace, passed, filled } = search;
        let (lengths, number) = (self.lengths(self.header(&trace)), trace.number);
        let length = if self.last.is_some() {
            lengths.clone().next()
        } else {
            lengths.filter(|&length| length as u64 <= passed).max()
        };
        let Some(length) = length.filter(|&length| length as u64 <= passed) else {
            let message = format!("the file ends {passed} bytes into trace {number}; its header is whole");
            out.finding(FindingKind::Truncated.at(Span::new(trace.offset, passed), message));
            return Trace { length: passed, ..trace };
        };
        let rest = Span::new(trace.offset + length as u64, passed - length as u64);
        if rest.length > 0 {
            let is_padding = filled <= length as u64 && rest.length < length as u64;
            out.finding(leftover(rest, is_padding));
        }
        self.accept(trace, length, out)
    }
}

/// Skips a block, or the end of the file, that is too short for a trace header.
fn skip_scrap(stream: &mut ByteStream, block: Option<usize>, at_end: bool, out: &mut dyn Output) -> bool {
    let held = stream.bytes().len();
    let length = block.filter(|&block| block > 0).unwrap_or(held);
    if length == 0 || length >= TRACE_HEADER_BYTES || length == held && !at_end {
        return false;
    }
    let span = Span::new(stream.offset_of(0), length as u64);
    out.finding(if length == held {
        leftover(span, false)
    } else {
        FindingKind::BadTrace
            .at(span, format!("a block of {length} bytes is too short for a trace, and is skipped"))
    });
    stream.consume(length);
    true
}

/// The finding for bytes after the last trace.
fn leftover(span: Span, is_padding: bool) -> Finding {
    let bytes = span.length;
    if is_padding {
        FindingKind::TracePadding.at(span, format!("{bytes} zero bytes follow the last trace"))
    } else if bytes < TRACE_HEADER_BYTES as u64 {
        FindingKind::Truncated.at(span, format!("the file ends {bytes} bytes into a trace header"))
    } else {
        FindingKind::BadTrace.at(span, format!("the last {bytes} bytes of the file hold no trace header"))
    }
}
