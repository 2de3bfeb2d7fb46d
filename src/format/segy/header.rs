//! The fields of the binary and trace headers that code reads. Bytes count from 1, as in the standard.

use super::layout::{self, BINARY_BYTES, TEXT_BYTES, TRACE_HEADER_BYTES};
use crate::field::Fields;
use crate::field::binary::{Endian, Scalar};
use crate::field::table::{self, Field, NumberStyle};
use crate::model::{Span, Status};

/// Where a trace header says, with a 1, that it is of seismic data.
pub const TRACE_KIND: usize = 29;

/// What the binary header says of the traces.
#[derive(Clone, Copy, Debug)]
pub struct ReelHeader {
    pub endian: Endian,
    pub sample_bytes: usize,
    pub samples: u16,
    pub interval: u16,
    pub revision: u8,
    /// How many extended text headers follow; negative for an unknown number.
    pub extended: i16,
    /// The unit of lengths in metres, if it is stated.
    pub unit: Option<f64>,
}

impl ReelHeader {
    /// The header at the start of `bytes`, in the byte order that gives it a known sample format.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let bytes = bytes.get(..BINARY_BYTES)?;
        [Endian::Big, Endian::Little].into_iter().find_map(|endian| {
            let word = |byte: usize| endian.get::<u16>(bytes, byte - TEXT_BYTES - 1);
            Some(Self {
                endian,
                sample_bytes: layout::sample_bytes(word(3225)?)?,
                samples: word(3221)?,
                interval: word(3217)?,
                // Writers disagree on whether this is two bytes or a number, and of which order.
                revision: match word(3501)?.to_be_bytes() {
                    [major @ (1 | 2), 0 | 1] | [0, major @ (1 | 2)] => major,
                    _ => 0,
                },
                extended: word(3505)?.cast_signed(),
                unit: match word(3255)? {
                    1 => Some(1.0),
                    2 => Some(0.3048),
                    _ => None,
                },
            })
        })
    }

    /// The length of a trace with so many samples, header included. A count of 0 is no count.
    pub fn trace_length(&self, samples: u16) -> Option<usize> {
        (samples > 0).then(|| TRACE_HEADER_BYTES + usize::from(samples) * self.sample_bytes)
    }

    pub fn decode(&self, layouts: &[&[Field]], bytes: &[u8]) -> Fields {
        let (style, mut fields) =
            (NumberStyle { endian: self.endian, extremes_are_absent: false }, Fields::new());
        for layout in layouts {
            table::decode(layout, bytes, style, &mut fields);
        }
        fields
    }
}

/// One trace, without its samples.
#[derive(Clone, Copy)]
pub struct Trace {
    pub header: [u8; TRACE_HEADER_BYTES],
    pub endian: Endian,
    /// Its number among the traces that were found, from 1.
    pub number: u64,
    pub offset: u64,
    /// How many bytes of it there are, header included.
    pub length: u64,
    /// The status of its header, which is all that is decoded.
    pub status: Status,
}

impl Trace {
    pub fn header(&self) -> TraceHeader<'_> {
        TraceHeader { bytes: &self.header, endian: self.endian }
    }

    pub fn span(&self) -> Span {
        Span::new(self.offset, self.length)
    }
}

/// 240 bytes that may be a trace header.
#[derive(Clone, Copy)]
pub struct TraceHeader<'a> {
    pub bytes: &'a [u8; TRACE_HEADER_BYTES],
    pub endian: Endian,
}

impl<'a> TraceHeader<'a> {
    #[inline]
    pub fn at(bytes: &'a [u8], offset: usize, endian: Endian) -> Option<Self> {
        Some(Self { bytes: bytes.get(offset..)?.first_chunk()?, endian })
    }

    #[inline]
    pub fn get<T: Scalar + Default>(self, byte: usize) -> T {
        self.endian.get(self.bytes, byte - 1).unwrap_or_default()
    }

    #[inline]
    pub fn samples(self) -> u16 {
        self.get(115)
    }

    #[inline]
    pub fn interval(self) -> u16 {
        self.get(117)
    }

    /// The sample count and interval: the nearest thing to a sync word that a trace has. Some writers
    /// leave both 0.
    #[inline]
    pub fn signature(self) -> Option<u32> {
        Some(self.get(115)).filter(|&both| both != 0)
    }

    fn words(self) -> impl Iterator<Item = bool> {
        self.bytes.as_chunks::<2>().0.iter().map(|word| *word != [0, 0])
    }

    /// Whether enough of it is zero. Most fields go unused, and the rest hold small numbers.
    pub fn is_plausible(self) -> bool {
        self.words().filter(|&filled| !filled).count() >= 16
    }

    /// Whether its standard fields have a run without a zero that is too long for small numbers.
    pub fn has_noise(self) -> bool {
        let runs = self.words().take(90).scan(0, |run, filled| {
            *run = if filled { *run + 1 } else { 0 };
            Some(*run)
        });
        runs.max() >= Some(32)
    }

    /// Whether `other` leaves the same fields empty, and has many the same, as the headers of one
    /// file do and samples do not.
    pub fn is_like(self, other: TraceHeader<'_>) -> bool {
        let (mut empty, mut still_empty, mut filled, mut same) = (0, 0, 0, 0);
        for (mine, theirs) in self.bytes.as_chunks::<2>().0.iter().zip(other.bytes.as_chunks::<2>().0) {
            let (all, kept) =
                if *mine == [0, 0] { (&mut empty, &mut still_empty) } else { (&mut filled, &mut same) };
            *all += 1;
            *kept += usize::from(mine == theirs);
        }
        let only_counters = self.signature().is_none() && filled < 12;
        still_empty * 4 >= empty * 3 && (only_counters || same * 3 >= filled)
    }

    /// Whether the two use all but a few of the same fields. A header that is partly samples, because
    /// bytes were lost in it, may pass [`Self::is_like`] but fails this.
    pub fn is_twin_of(self, other: TraceHeader<'_>) -> bool {
        let differing = self.words().zip(other.words()).filter(|(mine, theirs)| mine != theirs).count();
        differing <= 7 && self.is_like(other)
    }

    /// Whether `other`, standing where a trace should start, is the header of one.
    #[inline]
    pub fn is_followed_by(self, other: TraceHeader<'_>) -> bool {
        self.signature().is_some_and(|signature| other.signature() == Some(signature)) || self.is_like(other)
    }
}
