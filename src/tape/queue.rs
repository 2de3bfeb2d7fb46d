//! Queues what a reader finds as items, so that every byte is in a block, a tape mark or a finding.
//!
//! Chunks are joined and inflated here, and neighbouring bytes that could not be placed are
//! gathered under one finding, which goes before their fragments.

use std::collections::VecDeque;

use bytes::Bytes;

use self::Certainty::*;
use super::frame::{ChunkFlags, Frame, FrameKind};
use super::{Block, Condition, Item, LARGEST_BLOCK, LARGEST_FRAGMENT};
use crate::compression::block::StreamEnd::*;
use crate::compression::block::{Codec, Inflater};
use crate::model::FindingKind::*;
use crate::model::{Finding, Span};

/// The most bytes, and the most fragments, that wait for their finding.
const MOST_HELD: (usize, usize) = (4 << 20, 4096);
/// The most bytes of framing and damage that the blocks may keep alive in the read buffers they share.
const MOST_IDLE: u64 = 256 << 10;

/// How well the bounds of a frame are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    Confirmed,
    /// The source ends inside it.
    Cut,
    /// One length gives them, and nothing bears it out.
    Supposed,
}

/// A block whose last chunk is still to come.
struct Chunks {
    span: Span,
    data: Vec<u8>,
    flags: ChunkFlags,
    bounds: Certainty,
    too_large: bool,
}

/// Neighbouring bytes that could not be placed.
struct Unplaced {
    span: Span,
    fragments: Vec<Block>,
    held: usize,
    /// It follows two tape marks, where a recording usually ends.
    behind_end: bool,
}

#[derive(Default)]
pub struct ItemQueue {
    /// The items that are ready. A block that has a codec beside it is still compressed.
    items: VecDeque<(Item, Option<Codec>)>,
    chunks: Option<Chunks>,
    loss: Option<Unplaced>,
    inflater: Inflater,
    after_gap: bool,
    /// Tape marks since the last block.
    marks: usize,
    /// Some block was compressed, so a block without a header may be.
    compressed: bool,
    /// Some block came in several chunks.
    chunked: bool,
    /// Where the last block that was given ends.
    given: u64,
    /// By how much the recent bytes outside blocks exceed those in blocks.
    idle: u64,
}

impl ItemQueue {
    #[inline]
    pub fn pop(&mut self) -> Option<Item> {
        let (mut item, packed) = self.items.pop_front()?;
        if let Item::Block(block) = &mut item {
            if let Some(codec) = packed {
                block.data = self.inflater.inflate(codec, &block.data).0;
            }
            self.detach_if_sparse(block);
        }
        Some(item)
    }

    /// A block keeps its whole read buffer alive. Where the buffer is mostly not data, the block is
    /// copied out, so that a caller can judge the memory that it holds by the sizes of its blocks.
    #[inline]
    fn detach_if_sparse(&mut self, block: &mut Block) {
        let passed = block.span.end().saturating_sub(std::mem::replace(&mut self.given, block.span.end()));
        let shared = if block.data_offset.is_some() { block.span.length } else { 0 };
        self.idle = (self.idle + passed).saturating_sub(2 * shared);
        if self.idle > MOST_IDLE && shared > 0 {
            block.data = Bytes::copy_from_slice(&block.data);
        }
    }

    /// Whether the last thing added was a tape mark.
    pub fn follows_mark(&self) -> bool {
        self.marks > 0
    }

    /// Whether a block waits for more chunks.
    pub fn is_within_block(&self) -> bool {
        self.chunks.is_some()
    }

    pub fn finding(&mut self, finding: Finding) {
        self.close_loss();
        self.items.push_back((Item::Finding(finding), None));
    }

    /// A finding on something that is missing before the next block.
    pub fn gap(&mut self, finding: Finding) {
        self.finding(finding);
        self.after_gap = true;
    }

    pub fn mark(&mut self, span: Span) {
        self.break_off_chunks(true);
        self.close_loss();
        self.marks += 1;
        self.items.push_back((Item::Mark(span), None));
    }

    /// Notes that the tape marks about to be added, which are only zeros, could be zeroed blocks.
    pub fn long_run(&mut self, span: Span, marks: u64) {
        let message = format!(
            "these zeros were read as {marks} tape marks in a row, but could be blocks that were zeroed"
        );
        self.finding(LongMarkRun.at(span, message));
    }

    /// A block or a chunk, with as much of its data as the source has.
    #[inline]
    pub fn data(&mut self, frame: &Frame, data: Bytes, mut bounds: Certainty) {
        let FrameKind::Data(mut flags) = frame.kind else { return };
        let (span, block) = (frame.span(), Block::new(frame.span(), Some(frame.data), data));
        if flags == ChunkFlags::BLOCK && bounds == Confirmed && self.chunks.is_none() {
            return self.block(block, Condition::Good);
        }
        if flags.first == Some(true) {
            self.break_off_chunks(bounds == Confirmed);
        } else if flags.first == Some(false) && self.chunks.is_none() {
            if self.loss.is_some() || self.chunked || frame.start == 0 {
                (flags.codec, bounds) = (Some(Codec::Stored), Supposed);
            } else {
                self.report_flags(Span::between(frame.start, frame.data));
            }
        }
        if flags.last && self.chunks.is_none() {
            return self.unpack(block, flags, bounds);
        }
        self.chunked |= self.chunks.is_some();
        let first = Chunks { span, data: Vec::new(), flags, bounds, too_large: false };
        let chunks = self.chunks.get_or_insert(first);
        chunks.span = Span::between(chunks.span.offset, frame.end);
        chunks.bounds = chunks.bounds.max(bounds);
        chunks.too_large |= chunks.data.len() + block.data.len() > LARGEST_BLOCK;
        if !chunks.too_large {
            chunks.data.extend_from_slice(&block.data);
        }
        if flags.last || bounds == Cut {
            self.close_chunks(Confirmed);
        }
    }

    /// Bytes that belong to no frame.
    pub fn unplaced(&mut self, offset: u64, data: Bytes) {
        if data.is_empty() {
            return;
        }
        self.break_off_chunks(false);
        for start in (0..data.len()).step_by(LARGEST_FRAGMENT) {
            let piece = &data[start..data.len().min(start + LARGEST_FRAGMENT)];
            let span = Span::new(offset + start as u64, piece.len() as u64);
            let blank = piece.len() >= 16 && piece.iter().fold(0, |bits, byte| bits | byte) == 0;
            // A copy, since the read buffer is at its largest while damage is searched.
            let kept = if blank { Bytes::new() } else { Bytes::copy_from_slice(piece) };
            self.lose(Block::new(span, Some(span.offset), kept));
        }
    }

    /// The source ends at `end`, in the midst of framing that starts at `start`.
    pub fn cut_framing(&mut self, start: u64, end: u64) {
        self.close_chunks(Cut);
        let message = "the image ends in the middle of a header; all that comes before it was read";
        self.gap(Truncated.at(Span::between(start, end), message));
    }

    /// The framing at `at` is sound, but does not follow on from what comes before.
    pub fn missing(&mut self, at: u64) {
        let kind = if at == 0 { LostStart } else { FramingLost };
        let message =
            "the framing tells of a block before this place that is not there; blocks may be missing";
        self.gap(kind.at(Span::at(at), message));
    }

    /// The bytes from `start` to `end` lie behind an end-of-medium marker.
    pub fn behind_end(&mut self, start: u64, end: u64) {
        self.close();
        if end > start {
            let what = "behind the end-of-medium marker are no part of the tape, and were not read";
            let message = format!("{} bytes {what}", end - start);
            self.finding(BehindEnd.at(Span::between(start, end), message));
        }
    }

    /// Gives up all that waits, at the end of the source.
    pub fn close(&mut self) {
        self.close_chunks(Cut);
        self.close_loss();
    }

    #[inline]
    pub fn block(&mut self, block: Block, condition: Condition) {
        self.close_loss();
        self.marks = 0;
        let after_gap = std::mem::take(&mut self.after_gap);
        self.items.push_back((Item::Block(Block { condition, after_gap, ..block }), None));
    }

    /// A few bytes can inflate to the largest block, and one fault can hold thousands of blocks. So one
    /// that has to wait is kept compressed, and inflated again in its turn.
    fn inflated(&mut self, packed: Block, codec: Codec, data: Bytes, condition: Condition) {
        self.block(Block::new(packed.span, None, data), condition);
        if self.items.len() > 1
            && let Some((Item::Block(block), waiting)) = self.items.back_mut()
        {
            (block.data, *waiting) = (packed.data, Some(codec));
        }
    }

    fn report_flags(&mut self, span: Span) {
        let message = "the flags for the start and end of a block disagree; it was read as a whole block, \
                       as all before it are";
        self.finding(FramingRebuilt.at(span, message));
    }

    /// Ends a block that lacks its last chunk. `in_step` says that a sound frame follows at once.
    fn break_off_chunks(&mut self, in_step: bool) {
        let Some(chunks) = &self.chunks else { return };
        if in_step && !self.chunked && chunks.bounds == Confirmed {
            self.report_flags(chunks.span);
            self.close_chunks(Confirmed);
        } else {
            self.close_chunks(Supposed);
        }
    }

    fn close_chunks(&mut self, bounds: Certainty) {
        let Some(Chunks { span, data, flags, bounds: own, too_large }) = self.chunks.take() else { return };
        let block = Block::new(span, None, data.into());
        if too_large { self.too_large(span) } else { self.unpack(block, flags, bounds.max(own)) }
    }

    fn too_large(&mut self, span: Span) {
        let message = format!("a block is longer than the limit of {LARGEST_BLOCK} bytes, and was not read");
        self.finding(BlockTooLarge.at(span, message));
        self.block(Block::new(span, None, Bytes::new()), Condition::Bad);
        self.after_gap = true;
    }

    fn unpack(&mut self, block: Block, flags: ChunkFlags, bounds: Certainty) {
        let (span, suggested) = (block.span, Codec::suggested_by(&block.data));
        let codec = flags.codec.unwrap_or(suggested);
        if codec == Codec::Stored {
            // Without its header, a stored block cannot be told from a compressed one that is ruined.
            let bounds = if flags.codec.is_none() && self.compressed { Supposed } else { bounds };
            return self.stored(block, flags.bad, bounds);
        }
        let (inflated, outcome) = self.inflater.inflate(codec, &block.data);
        self.compressed |= outcome == Verified;
        match (outcome, bounds, suggested) {
            (Verified, Confirmed, _) => self.inflated(block, codec, inflated, Condition::Good),
            (Verified, ..) => {
                let message =
                    "only one of a compressed block's two lengths is left; its checksum confirms it";
                self.finding(FramingRebuilt.at(span, message));
                self.inflated(block, codec, inflated, Condition::Good);
            }
            _ if flags.codec.is_none() && !self.compressed => self.stored(block, false, bounds),
            (TooLarge, ..) => self.too_large(span),
            // On a tape with no other compressed block, it is more likely the flag that is wrong.
            (Corrupt, _, Codec::Stored) if !self.compressed => {
                let message =
                    "a block is flagged as compressed but is not; it is kept as it stands, as a bad block";
                self.finding(BlockCorrupt.at(span, message));
                self.block(block, Condition::Bad);
            }
            (Unfinished, Cut, _) => self.stored(Block::new(span, None, inflated), false, bounds),
            // Only a header speaks for this block, and its real data may lie further on, behind noise.
            (Corrupt, Supposed, Codec::Stored) => self.lose(block),
            (Unfinished | Corrupt, ..) => {
                let kept = format!("the {} bytes that inflated are kept as a bad block", inflated.len());
                let message = format!("a compressed block fails its checksum; {kept}");
                self.finding(BlockCorrupt.at(span, message));
                self.inflated(block, codec, inflated, Condition::Bad);
                self.after_gap = true;
            }
        }
    }

    fn stored(&mut self, block: Block, bad: bool, bounds: Certainty) {
        let (span, length) = (block.span, block.data.len());
        if bounds == Cut {
            let message =
                format!("the image ends in the middle of a block; its first {length} bytes are kept");
            self.finding(Truncated.at(span, message));
        }
        if bad {
            let message = format!(
                "the drive could not read this block cleanly; its {length} bytes are kept as suspect"
            );
            self.finding(BadBlock.at(span, message));
        }
        match bounds {
            _ if bad => self.block(block, Condition::Bad),
            Confirmed => self.block(block, Condition::Good),
            Cut if length == 0 => {}
            Cut => self.block(block, Condition::Cut),
            Supposed => self.lose(block),
        }
    }

    fn lose(&mut self, block: Block) {
        let (span, behind_end) = (block.span, std::mem::take(&mut self.marks) >= 2);
        let loss = self.loss.get_or_insert(Unplaced { span, fragments: Vec::new(), held: 0, behind_end });
        loss.span = Span::between(loss.span.offset, span.end());
        if block.data.is_empty() {
            return;
        }
        let end = loss.fragments.last().and_then(|last| Some(last.data_offset? + last.data.len() as u64));
        let after_gap = end.is_none() || end != block.data_offset;
        loss.held += block.data.len();
        loss.fragments.push(Block { condition: Condition::Fragment, after_gap, ..block });
        // A fragment keeps its whole read buffer alive, so the stretch counts as well as the bytes.
        if loss.held.max(loss.span.length as usize) >= MOST_HELD.0 || loss.fragments.len() >= MOST_HELD.1 {
            self.close_loss();
        }
    }

    #[inline]
    fn close_loss(&mut self) {
        if self.loss.is_some()
            && let Some(loss) = self.loss.take()
        {
            self.items.push_back((Item::Finding(loss.finding()), None));
            self.items.extend(loss.fragments.into_iter().map(|block| (Item::Block(block), None)));
            self.after_gap = true;
        }
    }
}

impl Unplaced {
    fn finding(&self) -> Finding {
        let (kind, what) = match self {
            Self { held: 0, .. } => {
                (Zeroed, "are zeros where blocks should be, and were not taken for tape marks")
            }
            _ if self.span.offset == 0 => {
                (LostStart, "at the start of the image form no whole block, and are kept as fragments")
            }
            Self { behind_end: true, .. } => (
                OldRecording,
                "behind two tape marks form no whole block, and are kept as fragments; they and what \
                 follows may be left from an older recording",
            ),
            _ => (FramingLost, "form no block that can be vouched for, and are kept as fragments"),
        };
        kind.at(self.span, format!("{} bytes {what}", self.span.length))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn compressed_blocks_do_not_wait_inflated() {
        let block = vec![7; 100_000];
        let packed = Bytes::from(crate::testing::zlib(&block));
        let kind = FrameKind::Data(ChunkFlags { codec: Some(Codec::Zlib), ..ChunkFlags::BLOCK });
        let mut out = ItemQueue::default();
        for frame in (0..20).map(|number| Frame::new(number * 1000, 6, packed.len() as u32, 0, kind)) {
            out.data(&frame, packed.clone(), Confirmed);
        }
        let data = |item: &Item| if let Item::Block(block) = item { block.data.to_vec() } else { Vec::new() };
        assert!(out.items.iter().map(|(item, _)| data(item).len()).sum::<usize>() < 2 * block.len());
        assert!(std::iter::from_fn(|| out.pop()).map(|item| data(&item)).eq(vec![block; 20]));
    }
}
