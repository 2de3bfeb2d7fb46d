//! What the containers that state each length twice have in common.

use super::Container;
use super::window::Window;
use crate::compression::block::Codec;
use crate::model::Span;

/// One object of an image, as its framing describes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    pub start: u64,
    /// Where its data starts.
    pub data: u64,
    /// The length of its data.
    pub length: u32,
    /// Where the next frame starts.
    pub end: u64,
    pub kind: FrameKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind {
    /// A block, or a chunk of one.
    Data(ChunkFlags),
    /// A record that the imaging program wrote for itself.
    Private,
    Mark,
    /// A marker with nothing to read in it, such as erased tape.
    Blank,
    EndOfMedium,
}

impl FrameKind {
    /// Whether it is a later chunk of a block.
    #[inline]
    pub fn continues(self) -> bool {
        matches!(self, Self::Data(ChunkFlags { first: Some(false), .. }))
    }
}

/// What a frame says of its data. A field is `None` if the header that held it is lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChunkFlags {
    /// It starts a block.
    pub first: Option<bool>,
    /// It ends a block.
    pub last: bool,
    pub codec: Option<Codec>,
    /// The drive reported an error.
    pub bad: bool,
}

impl ChunkFlags {
    /// A whole, good block, stored as it is.
    pub const BLOCK: Self = Self { first: Some(true), last: true, codec: Some(Codec::Stored), bad: false };
}

impl Frame {
    /// A frame whose data lies between `head` and `tail` bytes of framing.
    #[inline]
    pub fn new(start: u64, head: u64, length: u32, tail: u64, kind: FrameKind) -> Self {
        Self { start, data: start + head, length, end: start + head + u64::from(length) + tail, kind }
    }

    /// The same, found from its end. The source may start within its header.
    pub fn ending_at(end: u64, head: u64, length: u32, tail: u64, kind: FrameKind) -> Option<Self> {
        let data = end.checked_sub(u64::from(length) + tail)?;
        Some(Self { start: data.saturating_sub(head), data, length, end, kind })
    }

    #[inline]
    pub fn span(&self) -> Span {
        Span::between(self.start, self.end)
    }

    #[inline]
    pub fn data_end(&self) -> u64 {
        self.data + u64::from(self.length)
    }

    /// Whether it has a length, as markers do not.
    #[inline]
    pub fn is_record(&self) -> bool {
        matches!(self.kind, FrameKind::Data(_) | FrameKind::Private)
    }
}

/// A container that gives each length before the data, and again after it.
pub trait Framing: Copy {
    /// The bytes of framing before a block's data.
    const HEAD: u64;
    /// Where the second length lies, counted from the end of the frame: inside it, or in the next.
    const SECOND_LENGTH: i64;
    /// How many bits of evidence a well-formed header is by itself.
    const HEADER_BITS: u32;
    /// The bytes of framing in a frame, without any pad.
    const OVERHEAD: u64 =
        if Self::SECOND_LENGTH < 0 { Self::HEAD + Self::SECOND_LENGTH.unsigned_abs() } else { Self::HEAD };
    /// True where each frame holds both its lengths, as in SIMH: a tape mark is then only zeros, which
    /// nothing confirms. False where each header gives the length of the frame before, as in AWS.
    const BARE_MARKS: bool = Self::SECOND_LENGTH < 0;

    fn container(&self) -> Container;

    /// The frame that starts at `start`, going by its header alone.
    fn opening(&self, window: &mut Window, start: u64) -> Option<Frame>;

    /// The frame that ends at `end`, going by its second length alone. `in_step` is an earlier place
    /// where a frame is known to start.
    fn closing(&self, window: &mut Window, in_step: u64, end: u64) -> Option<Frame>;

    /// Whether the second length agrees with the header.
    fn is_closed(&self, window: &mut Window, frame: &Frame) -> bool;

    /// The first place in `bytes` that could be the header of a tape mark or of a block of at most
    /// `longest` bytes. It may be wrong, as the place is then checked, but it must be fast.
    fn find_header(&self, bytes: &[u8], longest: u32) -> Option<usize>;

    /// The second length that four bytes give, if they stand at [`SECOND_LENGTH`](Self::SECOND_LENGTH).
    fn second_length(&self, word: [u8; 4]) -> u32;

    /// Learns from a sound frame how the image was written: its padding, chunk size and the like.
    fn learn(&mut self, _window: &mut Window, _frame: &Frame) {}
}
