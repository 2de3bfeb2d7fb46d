//! Finds the headers and the first trace, wherever damage has left them.

use std::ops::Range;

use memchr::memmem;

use super::header::{ReelHeader, TRACE_KIND, TraceHeader};
use super::layout::{BINARY_BYTES, TEXT_BYTES};
use crate::field::binary::Endian;

/// The bytes of a trace header that count up: the trace's number in its line, file, field record and
/// ensemble, and the numbers of the field record and the ensemble.
const COUNTERS: [usize; 6] = [1, 5, 13, 25, 9, 21];

/// How a file starts.
pub struct Start {
    /// What there is of the text header.
    pub text: Range<usize>,
    /// Where the binary header is. Without one, `reel` is worked out from the traces.
    pub binary: Option<usize>,
    /// Where the extended text headers start, or else the traces.
    pub body: usize,
    pub reel: ReelHeader,
    /// A trace was seen to end where another starts, or with the file.
    pub confirmed: bool,
}

impl Start {
    /// `complete` says that the file ends with `bytes`.
    pub fn find(bytes: &[u8], complete: bool) -> Option<Self> {
        let binary_at = |offset: usize| ReelHeader::read(bytes.get(offset..)?);
        let regular = binary_at(TEXT_BYTES).map(|reel| {
            let confirmed = opens_trace(&bytes[TEXT_BYTES + BINARY_BYTES..], reel, complete);
            Self::with_binary(TEXT_BYTES, reel, confirmed)
        });
        // Small numbers read the same one byte out of step in the other byte order, so a file that
        // lost a byte can seem regular. Its two sample counts then disagree.
        let counts_agree = |start: &Self| {
            TraceHeader::at(bytes, start.body, start.reel.endian)
                .is_some_and(|first| first.samples() == start.reel.samples)
        };
        if regular.as_ref().is_some_and(|start| start.confirmed && counts_agree(start)) {
            return regular;
        }
        let Some((first, found)) = first_trace(bytes, complete) else { return regular };
        let agrees = |reel: &ReelHeader| {
            (reel.endian, reel.sample_bytes) == (found.endian, found.sample_bytes)
                && (reel.samples == found.samples || reel.interval == found.interval)
        };
        let places = [TEXT_BYTES, first.saturating_sub(BINARY_BYTES), 0];
        let binary = places
            .into_iter()
            .filter(|place| place + BINARY_BYTES <= first)
            .find_map(|place| Some(Self::with_binary(place, binary_at(place).filter(agrees)?, true)));
        binary.or(regular.filter(|start| start.confirmed)).or_else(|| {
            // The first traces may be of another kind than the one that was looked for.
            let length = found.trace_length(found.samples)?;
            let signature = |place| TraceHeader::at(bytes, place, found.endian).map(TraceHeader::signature);
            let earlier =
                (0..=first).rev().step_by(length).take_while(|&place| signature(place) == signature(first));
            let body = earlier.last()?;
            Some(Self { text: 0..body.min(TEXT_BYTES), binary: None, body, reel: found, confirmed: true })
        })
    }

    fn with_binary(place: usize, reel: ReelHeader, confirmed: bool) -> Self {
        let text = place.saturating_sub(TEXT_BYTES)..place;
        Self { text, binary: Some(place), body: place + BINARY_BYTES, reel, confirmed }
    }
}

/// Whether a trace starts `bytes`, by either sample count, and is followed by another or the end.
pub fn opens_trace(bytes: &[u8], reel: ReelHeader, complete: bool) -> bool {
    let Some(header) = TraceHeader::at(bytes, 0, reel.endian).filter(|header| header.is_plausible()) else {
        return false;
    };
    let ends_well = |length| match TraceHeader::at(bytes, length, reel.endian) {
        Some(next) => header.is_followed_by(next) && header.bytes.iter().any(|&byte| byte != 0),
        None => complete && length == bytes.len(),
    };
    let lengths = [header.samples(), reel.samples].map(|samples| reel.trace_length(samples));
    lengths.into_iter().flatten().any(ends_well)
}

/// The first of a row of seismic traces that shows itself with no help from a binary header.
fn first_trace(bytes: &[u8], complete: bool) -> Option<(usize, ReelHeader)> {
    let search = |endian, one: [u8; 2]| {
        let mut places = memmem::find_iter(bytes, &one).filter_map(|place| place.checked_sub(TRACE_KIND - 1));
        places.find_map(|place| Some((place, row_of_traces(&bytes[place..], endian, complete)?)))
    };
    search(Endian::Big, 1u16.to_be_bytes()).or_else(|| search(Endian::Little, 1u16.to_le_bytes()))
}

/// What the binary header must have said, if three numbered traces start `bytes`, or the last two.
fn row_of_traces(bytes: &[u8], endian: Endian, complete: bool) -> Option<ReelHeader> {
    let first = TraceHeader::at(bytes, 0, endian).filter(|header| header.interval() > 0)?;
    let follows = |before: TraceHeader<'_>, after: TraceHeader<'_>| {
        let counts = |&byte: &usize| before.get::<i32>(byte).checked_add(1) == Some(after.get(byte));
        before.signature() == after.signature() && COUNTERS.iter().any(counts) && before.is_like(after)
    };
    [4, 2, 1].into_iter().find_map(|sample_bytes| {
        let (samples, interval) = (first.samples(), first.interval());
        let reel =
            ReelHeader { endian, sample_bytes, samples, interval, revision: 0, extended: 0, unit: None };
        let length = reel.trace_length(samples)?;
        let second = TraceHeader::at(bytes, length, endian).filter(|&second| follows(first, second))?;
        let third = TraceHeader::at(bytes, 2 * length, endian);
        let goes_on = third.map_or(complete && bytes.len() == 2 * length, |third| follows(second, third));
        (goes_on && first.is_plausible()).then_some(reel)
    })
}
