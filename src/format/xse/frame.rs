//! A frame whose framing is sound or has been made so, and the groups in it.

use crate::field::binary::{Endian, Scalar};
use crate::format::Fault;
use crate::model::Time;

pub const FRAME_START: &[u8; 4] = b"$HSF";
pub const FRAME_END: &[u8; 4] = b"#HSF";
pub const GROUP_START: &[u8; 4] = b"$HSG";
pub const GROUP_END: &[u8; 4] = b"#HSG";
pub const HEADER: usize = 24;
/// A control frame adds a transaction number and an address.
pub const CONTROL_HEADER: usize = 32;
/// A byte count leaves out itself and both markers.
pub const UNCOUNTED: usize = 12;
/// The seconds to 1970 from XSE's epoch, which is the start of 1901 and not of 1900.
const EPOCH: i64 = 2_177_452_800;

pub const NAVIGATION: u32 = 1;
pub const SOUND_VELOCITY: u32 = 2;
pub const SHIP: u32 = 4;
pub const SIDE_SCAN: u32 = 5;
pub const MULTIBEAM: u32 = 6;
pub const SINGLE_BEAM: u32 = 7;
pub const CONTROL: u32 = 8;
/// MB-System adds this frame; the specification lacks it.
pub const COMMENT: u32 = 99;

#[inline]
pub fn get<T: Scalar>(bytes: &[u8], offset: usize) -> Option<T> {
    Endian::Big.get(bytes, offset)
}

/// The length in all of the frame or group that starts `bytes`, by its byte count.
pub fn stated_length(bytes: &[u8]) -> Option<usize> {
    (get::<u32>(bytes, 4)? as usize).checked_add(UNCOUNTED)
}

pub fn time(seconds: u32, micros: u32) -> Option<Time> {
    let micros = if micros == u32::MAX { 0 } else { micros.into() };
    let stated = seconds != 0 && seconds != u32::MAX;
    stated.then(|| Time::from_unix_micros((i64::from(seconds) - EPOCH) * 1_000_000 + micros))?
}

/// The text that starts `bytes` after its length, and what follows it.
pub fn string(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    bytes.get(4..)?.split_at_checked(get::<u32>(bytes, 0)? as usize)
}

#[derive(Clone, Copy)]
pub struct XseFrame<'a>(pub &'a [u8]);

#[derive(Clone, Copy)]
pub struct XseGroup<'a> {
    pub id: u32,
    pub payload: &'a [u8],
}

impl<'a> XseFrame<'a> {
    fn word(self, offset: usize) -> u32 {
        get(self.0, offset).unwrap_or_default()
    }

    pub fn id(self) -> u32 {
        self.word(8)
    }

    pub fn source(self) -> u32 {
        self.word(12)
    }

    pub fn time(self) -> Option<Time> {
        time(self.word(16), self.word(20))
    }

    pub fn check_time(self) -> Result<(), Fault> {
        let sound = self.word(20) <= 1_000_000 || self.word(20) == u32::MAX;
        if sound { Ok(()) } else { Err("its time has more than a million microseconds") }
    }

    pub fn header_length(self) -> usize {
        let short =
            self.id() != CONTROL || matches!(self.0.get(HEADER..), Some([b'$' | b'#', b'H', b'S', ..]));
        if short { HEADER } else { CONTROL_HEADER }
    }

    /// The groups, as far as their counts and markers agree.
    pub fn groups(self) -> impl Iterator<Item = XseGroup<'a>> {
        let mut rest = self.0.get(self.header_length()..).unwrap_or_default();
        std::iter::from_fn(move || {
            let group = XseGroup::within(rest, stated_length(rest)?)?;
            rest = &rest[group.length()..];
            Some(group)
        })
    }

    pub fn group(self, id: u32) -> Option<&'a [u8]> {
        self.groups().find(|group| group.id == id).map(|group| group.payload)
    }
}

impl<'a> XseGroup<'a> {
    /// The group that fills the first `length` of `bytes`, if its markers are there.
    #[inline]
    pub fn within(bytes: &'a [u8], length: usize) -> Option<Self> {
        let inner = bytes.get(..length)?.strip_prefix(GROUP_START)?.strip_suffix(GROUP_END)?;
        Some(Self { id: get(inner, 4)?, payload: inner.get(8..)? })
    }

    pub fn length(self) -> usize {
        self.payload.len() + 4 + UNCOUNTED
    }

    /// The elements of an array group, if they are as many as it says.
    pub fn array<const WIDTH: usize>(self) -> Result<&'a [[u8; WIDTH]], Fault> {
        let (elements, rest) = self.payload.get(4..).unwrap_or_default().as_chunks();
        let whole = rest.is_empty()
            && get::<u32>(self.payload, 0).is_some_and(|count| count as usize == elements.len());
        if whole { Ok(elements) } else { Err("an array is not as long as it says") }
    }
}

/// An array of doubles, which is empty if the frame lacks it.
#[derive(Clone, Copy, Default)]
pub struct Doubles<'a>(pub &'a [[u8; 8]]);

impl Doubles<'_> {
    /// The value, or NaN where there is none.
    #[inline]
    pub fn at(self, index: usize) -> f64 {
        self.0.get(index).map_or(f64::NAN, |&bytes| f64::from_be_bytes(bytes))
    }

    pub fn get(self, index: usize) -> Option<f64> {
        Some(self.at(index)).filter(|value| value.is_finite())
    }

    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }
}

/// Whether a value is in range or "not available". Of the NaNs, only the specification's and the
/// processor's own mean that; any other is a number that damage has cut into.
#[inline]
pub fn is_within(value: f64, least: f64, greatest: f64) -> bool {
    (least..=greatest).contains(&value) || value.to_bits() == u64::MAX || value.to_bits() << 1 == 0x7FF8 << 49
}
