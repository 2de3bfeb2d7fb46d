//! Counts the blocks of format V in a flat copy. Each starts with its length, so each leads to the next.

/// The least that a block holds: its own descriptor word and a record's.
const SHORTEST: u32 = 8;

#[derive(Clone, Copy, Debug, Default)]
pub struct BlockCounter {
    blocks: u64,
    /// The bytes of the current block that are still to come.
    rest: usize,
    /// The start of a descriptor word, and how many of its bytes there are.
    word: u32,
    held: u8,
}

impl BlockCounter {
    /// The chain after some more bytes, unless it breaks in them.
    pub fn through(mut self, mut bytes: &[u8]) -> Option<Self> {
        loop {
            let skipped = self.rest.min(bytes.len());
            self.rest -= skipped;
            let Some((&byte, after)) = bytes[skipped..].split_first() else { return Some(self) };
            (self.word, self.held, bytes) = (self.word << 8 | u32::from(byte), self.held + 1, after);
            if self.held == 4 {
                let rest = block_length(self.word)? as usize - 4;
                self = Self { blocks: self.blocks + 1, rest, ..Self::default() };
            }
        }
    }

    /// How many blocks there were, if the last is whole.
    pub fn blocks(self) -> Option<u64> {
        (self.rest == 0 && self.held == 0).then_some(self.blocks)
    }
}

/// With its top bit set, the whole word is the length. Otherwise its second half is zero.
fn block_length(word: u32) -> Option<u32> {
    let length =
        if word >> 31 == 1 { word & 0x7FFF_FFFF } else { (word & 0xFFFF == 0).then_some(word >> 16)? };
    (length >= SHORTEST).then_some(length)
}
