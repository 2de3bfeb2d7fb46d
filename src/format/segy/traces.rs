//! Cuts the bytes after the headers into traces.
//!
//! Both sample counts are often wrong, so a length is believed only when a block of the tape has it,
//! another trace header follows it, or the file ends with it. Failing that, the next header is
//! searched for, and its distance shows what happened.

use super::header::{ReelHeader, Trace, TraceHeader};
use super::layout::TRACE_HEADER_BYTES;
use super::shots::Shots;
use crate::format::frames::{FrameInput, Framed, Framer, Front, Skipped, Soundness};
use crate::format::{Notes, Supplied};
use crate::model::{Description, Finding, FindingKind, Output, Span, Status};

/// The longest trace that a sample count can describe, and the header after it.
pub const LOOKAHEAD: usize = 2 * TRACE_HEADER_BYTES + 8 * u16::MAX as usize;

pub struct Traces {
    reel: ReelHeader,
    /// The file is on tape, with a block for each header and trace.
    blocked: bool,
    /// The last trace whose length was confirmed.
    last: Option<Trace>,
    /// The trace that is being measured. If its length is not confirmed, its bytes are skipped in the
    /// search for the next header.
    open: Option<Trace>,
    count: u64,
    notes: Notes,
    shots: Shots,
    /// What the headers before the traces say of the survey.
    description: Description,
}

impl Framer for Traces {
    const UNIT: &'static str = "trace";

    fn measure(&mut self, input: &FrameInput) -> Front {
        let (bytes, at_end) = (input.bytes(), input.is_at_end());
        if let Some(open) = &self.open {
            let known = self.last.as_ref().unwrap_or(open).header();
            let searchable = if at_end { bytes.len() } else { bytes.len().saturating_sub(LOOKAHEAD) };
            let found = (0..searchable).find(|&place| self.starts_trace(known, &bytes[place..]));
            return found
                .map_or(if searchable > 0 { Front::Skip(searchable) } else { Front::Wait }, Front::Resume);
        }
        let block = input.stream.record_length().filter(|_| self.blocked);
        let room = block.filter(|&block| block > 0).unwrap_or(bytes.len());
        if room < TRACE_HEADER_BYTES && (at_end || room < bytes.len()) {
            return Front::Resume(room);
        }
        let Some(header) = TraceHeader::at(bytes, 0, self.reel.endian) else { return Front::Wait };
        let longest = self.lengths(header).chain(block).max().unwrap_or(0).min(LOOKAHEAD);
        if !at_end && bytes.len() < 2 * longest + TRACE_HEADER_BYTES {
            return Front::Wait;
        }
        let has_gap = input.stream.gap_within(TRACE_HEADER_BYTES).is_some();
        let status = if has_gap { Status::Suspect } else { input.status(TRACE_HEADER_BYTES) };
        self.count += 1;
        let (number, offset, endian) = (self.count, input.stream.offset_of(0), header.endian);
        self.open = Some(Trace { header: *header.bytes, endian, number, offset, length: 0, status });
        let length = match block {
            Some(block) => self.lengths(header).find(|&length| length == block).or_else(|| {
                self.lengths(header).find(|&length| {
                    block.is_multiple_of(length) && self.ends_well(header, bytes, length, at_end)
                })
            }),
            None => self.confirmed_length(header, bytes, at_end),
        };
        match (length, block) {
            (Some(length), _) => Front::Frame(length, Soundness::Sound),
            (None, Some(block)) if block < bytes.len() => Front::Resume(block),
            _ => Front::Skip(TRACE_HEADER_BYTES),
        }
    }

    fn take(&mut self, frame: Framed<'_>, out: &mut dyn Output) {
        if let Some(trace) = self.open.take() {
            let trace = self.accept(trace, frame.bytes.len(), out);
            self.shots.add(&trace, out);
        }
    }

    fn skipped(&mut self, run: Skipped, input: &FrameInput, out: &mut dyn Output) {
        let span = Span::new(run.span.offset, run.count);
        let trace = match (self.open.take(), input.is_exhausted()) {
            (Some(trace), false) => self.settle(trace, run.count, input, out),
            (Some(trace), true) => self.settle_last(trace, &run, out),
            (None, true) => return out.finding(leftover(span, false)),
            (None, false) => {
                let message =
                    format!("a block of {} bytes is too short for a trace, and is skipped", run.count);
                return out.finding(FindingKind::BadTrace.at(span, message));
            }
        };
        self.shots.add(&trace, out);
    }

    fn finish(self, end: Span, out: &mut dyn Output) -> Description {
        if self.count == 0 {
            out.finding(FindingKind::Truncated.at(end, "the file ends before its first trace"));
        }
        self.shots.finish(out);
        self.description
    }
}

impl Traces {
    pub fn new(reel: ReelHeader, blocked: bool, description: Description, supplied: &Supplied) -> Self {
        let shots = Shots::new(reel, supplied);
        Self { reel, blocked, last: None, open: None, count: 0, notes: Notes::default(), shots, description }
    }

    /// The lengths that a trace may have, the likeliest first.
    fn lengths(&self, header: TraceHeader<'_>) -> impl Iterator<Item = usize> + use<> {
        let (own, stated) =
            (self.reel.trace_length(header.samples()), self.reel.trace_length(self.reel.samples));
        let last = self.last.as_ref().map(|last| (last.length as usize, last.header().samples()));
        let usual = last.map(|(length, _)| length);
        let unchanged = last.is_some_and(|(_, samples)| samples == header.samples());
        // The shorter count comes first, because the longer may happen to reach the header after the next.
        [usual.filter(|_| unchanged), own.min(stated), own.max(stated), usual].into_iter().flatten()
    }

    /// Whether a trace of this length is followed by another header, or by the end of the file.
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
        let last = self.last.as_ref().map_or(header, Trace::header);
        let unsigned = last.signature().is_none();
        // Once bytes are lost or gained, whatever lies one trace length apart is as alike as headers are.
        // So the usual length is tried only for a header that agrees with the last sound one.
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
        let (header, span, number) = (trace.header(), trace.span(), trace.number);
        let counts = [self.reel.samples, header.samples()].map(|samples| self.reel.trace_length(samples));
        let overwritten = self.last.as_ref().map(Trace::header).is_some_and(|last| {
            header.has_noise() && !last.has_noise()
                || counts[1] != Some(length) && !last.is_followed_by(header)
        });
        if overwritten {
            let message =
                format!("the header of trace {number} is unlike those before it; the trace is suspect");
            out.finding(FindingKind::BadTrace.at(span, message));
            return Trace { status: Status::Suspect, ..trace };
        }
        if counts.iter().flatten().any(|&counted| counted != length) {
            self.notes.once("sample count", out, || {
                let room = (length - TRACE_HEADER_BYTES) / self.reel.sample_bytes;
                let counts =
                    format!("counts {} and the trace header {}", self.reel.samples, header.samples());
                let message =
                    format!("trace {number} has room for {room} samples; the binary header {counts}");
                FindingKind::SampleCount.at(span, message)
            });
        }
        if trace.status == Status::Good {
            self.last = Some(trace);
        }
        trace
    }

    /// Whether a header starts `bytes`, judged by its likeness to a `known` one or to the one after it.
    #[inline]
    fn starts_trace(&self, known: TraceHeader<'_>, bytes: &[u8]) -> bool {
        let ReelHeader { endian, samples, interval, .. } = self.reel;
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
        // If the count equals the interval, a place two bytes early would pass for a header.
        let stated = (self.last.is_none() && samples != interval).then_some(samples);
        let lengths = [Some(header.samples()), stated].map(|samples| self.reel.trace_length(samples?));
        let mut followers = lengths.into_iter().filter_map(|length| TraceHeader::at(bytes, length?, endian));
        followers.any(|next| next.interval() == header.interval() && header.is_twin_of(next))
            && header.is_plausible()
    }

    /// Judges a trace by the `distance` to the next, which starts `after`.
    fn settle(&mut self, trace: Trace, distance: u64, after: &FrameInput, out: &mut dyn Output) -> Trace {
        let (header, number) = (trace.header(), trace.number);
        let next = TraceHeader::at(after.bytes(), 0, self.reel.endian);
        let neighbour = self.last.as_ref().map(Trace::header).or(next);
        let genuine = neighbour.is_some_and(|other| other.is_followed_by(header));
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
            && self.ends_well(header, after.bytes(), length, after.is_at_end())
        {
            return self.accept(trace, length, out);
        }
        let due = self.lengths(header).next().map(|length| format!(", not {length}")).unwrap_or_default();
        let message = format!("trace {number} is {distance} bytes from the next{due}; it is suspect");
        out.finding(FindingKind::BadTrace.at(Span::new(trace.offset, distance), message));
        Trace { length: distance, status: Status::Suspect, ..trace }
    }

    /// Judges a trace after which there is no other.
    fn settle_last(&mut self, trace: Trace, run: &Skipped, out: &mut dyn Output) -> Trace {
        let &Skipped { count: passed, filled, .. } = run;
        let (mut lengths, number) = (self.lengths(trace.header()), trace.number);
        let fits = |length: &usize| *length as u64 <= passed;
        let length = if self.last.is_some() { lengths.next() } else { lengths.filter(fits).max() };
        let Some(length) = length.filter(fits) else {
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
