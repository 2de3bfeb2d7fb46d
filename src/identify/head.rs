//! The first blocks of a file, which are held back until it is known how to read them.

use crate::tape::{Block, Condition};

/// How much of a file is looked at.
pub const SAMPLE_BYTES: usize = 128 << 10;
/// Damage at a file's start is looked past, as far as this.
const MOST_BYTES: usize = 4 << 20;
const MOST_BLOCKS: usize = 2048;
/// A whole number of cards of 80 columns, and of 120.
const WHOLE_CARDS: usize = 240;

#[derive(Default)]
pub struct Head {
    pub blocks: Vec<Block>,
    bytes: usize,
    sound_bytes: usize,
    /// How many zeros it starts with, as a copy does whose first sectors could not be read.
    zeros: usize,
}

fn is_sound(block: &Block) -> bool {
    block.condition == Condition::Good
}

/// Whether a block goes on, unchanged, from where the one before it ended.
pub fn is_unbroken(block: &Block) -> bool {
    !block.after_gap && matches!(block.condition, Condition::Good | Condition::Cut)
}

impl Head {
    pub fn push(&mut self, block: Block) {
        let leading = block.data.iter().take_while(|&&byte| byte == 0 && self.zeros == self.bytes).count();
        self.zeros += leading;
        self.bytes += block.data.len();
        self.sound_bytes += if is_sound(&block) { block.data.len() - leading } else { 0 };
        self.blocks.push(block);
    }

    /// A head that is not full holds all of its file.
    pub fn is_full(&self) -> bool {
        self.sound_bytes >= SAMPLE_BYTES || self.bytes >= MOST_BYTES || self.blocks.len() >= MOST_BLOCKS
    }

    pub fn is_damaged(&self) -> bool {
        self.blocks.iter().any(|block| block.after_gap || !is_sound(block))
    }

    /// Whether nothing is known to be missing or wrong at the very start of the file.
    pub fn starts_whole(&self) -> bool {
        self.blocks.first().is_some_and(|block| is_sound(block) && !block.after_gap)
    }

    /// The file's first bytes, as far as nothing is wrong with them.
    pub fn start(&self, most: usize) -> Vec<u8> {
        self.blocks
            .iter()
            .take_while(|block| is_unbroken(block))
            .flat_map(|block| &block.data)
            .take(most)
            .copied()
            .collect()
    }

    /// The blocks to judge the file by. Of pieces, which may have any size, it is always the same bytes.
    pub(super) fn sample(&self, framed: bool) -> Vec<Block> {
        let mut blocks = self.blocks.clone();
        if let Some(last) = blocks.last_mut().filter(|_| !framed) {
            last.data.truncate(last.data.len().saturating_sub(self.sound_bytes.saturating_sub(SAMPLE_BYTES)));
        }
        if !framed && self.zeros >= SAMPLE_BYTES / 2 && self.zeros < self.bytes {
            let mut skipped = self.zeros - self.zeros % WHOLE_CARDS;
            for block in &mut blocks {
                skipped -= block.data.split_to(skipped.min(block.data.len())).len();
            }
            blocks.retain(|block| !block.data.is_empty());
        }
        blocks
    }
}

/// The sound ones of `blocks`, or all if there are none.
pub fn sound(blocks: &[Block]) -> Vec<Block> {
    let mut after_gap = false;
    let sound = blocks.iter().filter_map(|block| {
        let after_gap = std::mem::replace(&mut after_gap, !is_sound(block)) || block.after_gap;
        is_sound(block).then(|| Block { after_gap, ..block.clone() })
    });
    let sound: Vec<_> = sound.collect();
    if sound.iter().any(|block| !block.data.is_empty()) { sound } else { blocks.to_vec() }
}
