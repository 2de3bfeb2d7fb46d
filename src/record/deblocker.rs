//! Takes a file's blocks in order, and hands them to the cutter that its layout calls for.

use super::chain::{Chain, digits};
use super::emitter::Emitter;
use super::fixed::Fixed;
use super::layout::Cutting;
use super::lines::Lines;
use super::stretch::{End, Joined, Origin, Stretch};
use super::transcode::Transcoder;
use super::{Integrity, Layout, Receiver};
use crate::model::{FindingKind, Span};
use crate::tape::{Block, Condition, LARGEST_BLOCK};

/// Large blocks are joined this much at a time, which keeps the joined bytes in the cache.
const JOINED_AT_ONCE: usize = 64 << 10;

/// Cuts one file's blocks into records. Some are held back until [`Self::finish`].
pub struct Deblocker<R> {
    cutter: Cutter,
    out: Emitter<R>,
    /// Records run on across blocks.
    continuous: bool,
    joined: Joined,
    /// How much must be joined before the cutter is asked again. It doubles while the cutter takes
    /// nothing, so that no byte is looked at more than a few times.
    wanted: usize,
    transcoder: Option<Transcoder>,
    /// What is still to be skipped of a byte-order mark.
    mark: usize,
    buffer_offset: usize,
    /// The size of the blocks to find again in joined bytes, because each starts with a prefix.
    hidden_blocks: Option<usize>,
}

enum Cutter {
    Blocks,
    Fixed(Fixed),
    Chain(Box<Chain>),
    Lines(Box<Lines>),
}

impl<R: Receiver> Deblocker<R> {
    pub fn new(layout: &Layout, receiver: R) -> Self {
        let (encoding, buffer_offset) = (layout.record_encoding(), layout.buffer_offset);
        let continuous = layout.is_continuous();
        let hidden_blocks =
            layout.block_size.filter(|&size| continuous && buffer_offset > 0 && size > buffer_offset);
        let cutter = match &layout.cutting {
            Cutting::Blocks => Cutter::Blocks,
            Cutting::Fixed(grid) => Cutter::Fixed(Fixed::new(grid.clone(), encoding)),
            Cutting::Chain(habits) => {
                let (habits, joined) = ((**habits).clone(), continuous && hidden_blocks.is_none());
                Cutter::Chain(Box::new(Chain::new(habits, encoding, joined, layout.block_size)))
            }
            Cutting::Lines { line_end, cards } => {
                Cutter::Lines(Box::new(Lines::new(*line_end, *cards, encoding, layout.framed)))
            }
        };
        Self {
            cutter,
            out: Emitter::new(receiver, layout.lenient),
            continuous,
            joined: Joined::default(),
            wanted: 0,
            transcoder: (encoding != layout.encoding).then(|| Transcoder::new(layout.encoding, encoding)),
            mark: layout.byte_order_mark(),
            buffer_offset,
            hidden_blocks: hidden_blocks.map(|size| size.min(LARGEST_BLOCK)),
        }
    }

    pub fn push(&mut self, block: &Block) {
        let unread = block.condition == Condition::Bad && block.data.is_empty();
        if block.after_gap || unread || block.condition == Condition::Fragment {
            self.close(End::Gap);
        }
        match block.condition {
            Condition::Fragment => self.salvage(block),
            _ if unread => {}
            _ if self.continuous => self.join(block),
            Condition::Cut => self.cut_alone(block, End::Gap),
            Condition::Good if self.out.lenient => self.cut_leniently(block),
            Condition::Good | Condition::Bad => self.cut_alone(block, End::Block),
        }
        if matches!(block.condition, Condition::Cut | Condition::Fragment) {
            self.close(End::Gap);
        }
    }

    pub fn receiver(&mut self) -> &mut R {
        &mut self.out.receiver
    }

    pub fn finish(mut self) -> R {
        self.close(End::File);
        self.out.receiver
    }

    fn cut_alone(&mut self, block: &Block, end: End) {
        let origins = [Origin::of(block)];
        let stretch = Stretch::new(&block.data, &origins, end);
        self.cutter.cut_block(&stretch, self.buffer_offset, &mut self.out);
    }

    /// Gives a block that does not fit the layout as one record.
    fn cut_leniently(&mut self, block: &Block) {
        let (origins, length, prefix) = ([Origin::of(block)], block.data.len(), self.buffer_offset);
        let (whole, out) = (Stretch::new(&block.data, &origins, End::Block), &mut self.out);
        let records = (prefix == 0 || digits(&block.data) == Some(length))
            .then(|| whole.part(prefix..length, End::Block));
        let is_cut = match &mut self.cutter {
            Cutter::Fixed(fixed) => fixed.cut_leniently(&whole, out),
            Cutter::Chain(chain) => chain.cut_leniently(records.as_ref(), out),
            Cutter::Blocks | Cutter::Lines(_) => return self.cutter.cut_block(&whole, prefix, out),
        };
        if !is_cut {
            out.misfit(whole.span(0..length));
            out.record(&whole, 0..length, Integrity::Whole);
        }
    }

    fn salvage(&mut self, block: &Block) {
        if self.transcoder.is_some() {
            return;
        }
        let (origins, before) = ([Origin::of(block)], self.out.records);
        let out = &mut self.out;
        self.cutter.cut(&Stretch::new(&block.data, &origins, End::Fragment), out);
        let message = match out.records - before {
            0 => return,
            1 => "1 record was salvaged from bytes that belong to no block".into(),
            count => format!("{count} records were salvaged from bytes that belong to no block"),
        };
        out.finding(FindingKind::RecordsSalvaged.at(Span::at(block.span.offset), message));
    }

    fn join(&mut self, block: &Block) {
        let data = match &self.cutter {
            Cutter::Lines(lines) if !self.out.lenient && block.span.length > block.data.len() as u64 => {
                lines.unpadded(&block.data)
            }
            _ => &block.data[..],
        };
        let mut at = self.mark.min(data.len());
        self.mark -= at;
        for piece in data[at..].chunks(JOINED_AT_ONCE) {
            let mut origin = Origin::of(block).skip(at);
            if origin.stride > 0 {
                origin.source.length = piece.len() as u64;
            }
            match &mut self.transcoder {
                Some(transcoder) => transcoder.push(piece, origin, &mut self.joined),
                None => self.joined.push(piece, origin),
            }
            at += piece.len();
            if self.joined.len() >= self.wanted {
                self.cut_joined(End::Open);
            }
        }
    }

    fn cut_joined(&mut self, end: End) {
        let Some(stretch) = self.joined.stretch(end) else { return };
        let out = &mut self.out;
        let used = match self.hidden_blocks {
            Some(size) => self.cutter.cut_hidden_blocks(&stretch, size, self.buffer_offset, out),
            None => self.cutter.cut(&stretch, out),
        };
        self.joined.consume(if end == End::Open { used } else { self.joined.len() });
        self.wanted = (2 * self.joined.len()).min(LARGEST_BLOCK + 1);
    }

    /// Gives up all that is held back, so that nothing is joined to what comes next.
    fn close(&mut self, end: End) {
        if let Some(transcoder) = &mut self.transcoder {
            transcoder.close(self.out.lenient && end == End::File, &mut self.joined);
        }
        self.cut_joined(end);
        let out = &mut self.out;
        match &mut self.cutter {
            Cutter::Chain(chain) => chain.interrupt(end, out),
            Cutter::Lines(lines) => lines.interrupt(),
            Cutter::Blocks | Cutter::Fixed(_) => {}
        }
        out.report_loss();
        out.gap();
    }
}

impl Cutter {
    /// Cuts what it can of `stretch`, and returns how many bytes it is done with.
    fn cut(&mut self, stretch: &Stretch<'_>, out: &mut Emitter<impl Receiver>) -> usize {
        match self {
            Self::Fixed(fixed) => fixed.cut(stretch, out),
            Self::Chain(chain) => chain.cut(stretch, out),
            Self::Lines(lines) => lines.cut(stretch, out),
            Self::Blocks => {
                let all = 0..stretch.data.len();
                match stretch.end {
                    End::Fragment => {}
                    End::Gap => out.record(stretch, all, Integrity::Cut),
                    End::Open | End::Block | End::File => out.record(stretch, all, Integrity::Whole),
                }
                stretch.data.len()
            }
        }
    }

    fn cut_block(&mut self, block: &Stretch<'_>, prefix: usize, out: &mut Emitter<impl Receiver>) {
        if block.data.len() > prefix {
            self.cut(&block.part(prefix..block.data.len(), block.end), out);
            out.report_loss();
        }
    }

    /// Cuts a flat copy whose blocks have a prefix: it holds their length, or they are all full.
    fn cut_hidden_blocks(
        &mut self,
        stretch: &Stretch<'_>,
        size: usize,
        prefix: usize,
        out: &mut Emitter<impl Receiver>,
    ) -> usize {
        let (mut at, horizon) = (0, stretch.horizon(size));
        while at < horizon {
            let stated =
                digits(&stretch.data[at..]).filter(|length| prefix == 4 && (5..=size).contains(length));
            let end = at + stated.unwrap_or(size);
            let block = match stretch.data.len() {
                length if end <= length => stretch.part(at..end, End::Block),
                length => stretch.part(at..length, stretch.end),
            };
            self.cut_block(&block, prefix, out);
            at += block.data.len();
        }
        at
    }
}
