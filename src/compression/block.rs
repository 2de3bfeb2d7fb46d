//! Blocks that are compressed one by one, as in HET images.

use bytes::Bytes;
use flate2::{Decompress, FlushDecompress};

use crate::model::LARGEST_BLOCK;

/// A longer block is given the inflater's buffer instead of a copy, so that the buffer stays small.
const LARGEST_COPIED: usize = 1 << 20;

/// How a block is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    Stored,
    Zlib,
    Bzip2,
}

impl Codec {
    /// The method that the first bytes of a stored block suggest.
    pub fn suggested_by(data: &[u8]) -> Self {
        match *data {
            [0x78, check, ..] if u16::from_be_bytes([0x78, check]).is_multiple_of(31) => Self::Zlib,
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::Bzip2,
            _ => Self::Stored,
        }
    }
}

/// How a stream ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StreamEnd {
    /// With the right checksum.
    Verified,
    /// The input ran out.
    Unfinished,
    Corrupt,
    /// It inflates beyond [`LARGEST_BLOCK`].
    TooLarge,
}

/// Inflates blocks, reusing its memory from one to the next.
#[derive(Default)]
pub struct Inflater {
    zlib: Option<Decompress>,
    output: Vec<u8>,
}

/// The bytes read and written so far, and whether the stream has ended (`None` if it is corrupt).
type StreamState = (u64, u64, Option<bool>);

impl Inflater {
    /// As much of the block as comes out, and why no more did.
    pub fn inflate(&mut self, codec: Codec, packed: &[u8]) -> (Bytes, StreamEnd) {
        if codec == Codec::Bzip2 {
            let mut stream = bzip2::Decompress::new(false);
            return drain(packed, &mut self.output, |input, output| {
                let ended = stream.decompress(input, output).map(|status| status == bzip2::Status::StreamEnd);
                (stream.total_in(), stream.total_out(), ended.ok())
            });
        }
        let stream = self.zlib.get_or_insert_with(|| Decompress::new(true));
        stream.reset(true);
        drain(packed, &mut self.output, |input, output| {
            let status = stream.decompress(input, output, FlushDecompress::None);
            let ended = status.map(|status| status == flate2::Status::StreamEnd);
            (stream.total_in(), stream.total_out(), ended.ok())
        })
    }
}

fn drain(
    packed: &[u8],
    output: &mut Vec<u8>,
    mut step: impl FnMut(&[u8], &mut [u8]) -> StreamState,
) -> (Bytes, StreamEnd) {
    let (mut read, mut written) = (0, 0);
    let outcome = loop {
        if written == output.len() {
            output.resize((2 * written).clamp(64 << 10, LARGEST_BLOCK + 1), 0);
        }
        let (now_read, now_written, ended) = step(&packed[read..], &mut output[written..]);
        let stalled = (read, written) == (now_read as usize, now_written as usize);
        (read, written) = (now_read as usize, now_written as usize);
        match ended {
            _ if written > LARGEST_BLOCK => return (Bytes::new(), StreamEnd::TooLarge),
            Some(true) => break StreamEnd::Verified,
            Some(false) if stalled => break StreamEnd::Unfinished,
            Some(false) => {}
            None => break StreamEnd::Corrupt,
        }
    };
    if written <= LARGEST_COPIED {
        return (Bytes::copy_from_slice(&output[..written]), outcome);
    }
    output.truncate(written);
    (std::mem::take(output).into_boxed_slice().into(), outcome)
}
