//! Translates one single-byte code into another.

use std::sync::OnceLock;

/// What each byte becomes.
pub(super) struct ByteMap {
    pub bytes: [u8; 256],
    /// The same for two bytes at a time, which is twice as quick. Text uses few of its entries, so they
    /// stay in the cache.
    pairs: OnceLock<Box<[u16; 1 << 16]>>,
}

impl ByteMap {
    pub const fn new(bytes: [u8; 256]) -> Self {
        Self { bytes, pairs: OnceLock::new() }
    }

    /// Appends the translation of `text`, and tells whether all of that is ASCII.
    #[inline(always)]
    pub fn translate(&self, text: &[u8], out: &mut Vec<u8>) -> bool {
        let (pairs, (eights, rest)) = (self.pairs.get_or_init(|| self.of_pairs()), text.as_chunks::<8>());
        let prepend =
            |word: u64, pair: &[u8; 2]| word << 16 | u64::from(pairs[usize::from(u16::from_le_bytes(*pair))]);
        let mut bits = 0;
        for eight in eights {
            let word = eight.as_chunks().0.iter().rfold(0, prepend);
            out.extend_from_slice(&word.to_le_bytes());
            bits |= word;
        }
        for &byte in rest {
            let byte = self.bytes[usize::from(byte)];
            out.push(byte);
            bits |= u64::from(byte);
        }
        bits & 0x8080_8080_8080_8080 == 0
    }

    #[cold]
    fn of_pairs(&self) -> Box<[u16; 1 << 16]> {
        let mut pairs = Box::new([0; 1 << 16]);
        for (row, high) in pairs.as_chunks_mut::<256>().0.iter_mut().zip(self.bytes) {
            *row = self.bytes.map(|low| u16::from_be_bytes([high, low]));
        }
        pairs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_translated_at_every_place() {
        let table = ByteMap::new(std::array::from_fn(|byte| (byte as u8).wrapping_add(100)));
        for (place, byte) in (0..35).flat_map(|place| (0..=u8::MAX).map(move |byte| (place, byte))) {
            let (mut text, mut expected, mut out) = ([1; 35], [101; 36], vec![101]);
            (text[place], expected[1 + place]) = (byte, byte.wrapping_add(100));
            assert_eq!(table.translate(&text, &mut out), !(28..156).contains(&byte));
            assert_eq!(out, expected);
        }
    }
}
