//! Remembers the digit patterns of records that were sound.
//!
//! Whether a number is well formed depends on where its digits, blanks, sign and point stand, not
//! on which digits they are. So a record with the pattern of one that was sound needs no parsing.

use super::layouts::Purpose;

const CHUNK: usize = 32;
const SLOTS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
struct DigitPattern {
    /// They cover the record, and overlap where it is shorter than they are.
    chunks: [[u8; CHUNK]; 4],
    purpose: Purpose,
    length: usize,
}

impl DigitPattern {
    /// None for a record that is too short or too long to have one, as no event record is.
    #[inline(always)]
    fn of(purpose: Purpose, record: &[u8]) -> Option<Self> {
        let last = record.len().checked_sub(CHUNK).filter(|&last| last <= 3 * CHUNK)?;
        let mut chunks = [[0; CHUNK]; 4];
        for (number, chunk) in chunks.iter_mut().enumerate() {
            let bytes: &[u8; CHUNK] = record[last.min(number * CHUNK)..].first_chunk()?;
            for (class, &byte) in chunk.iter_mut().zip(bytes) {
                let signless = if byte == b'-' { b'+' } else { byte };
                *class = if byte.is_ascii_digit() { b'0' } else { signless };
            }
        }
        Some(Self { chunks, purpose, length: record.len() })
    }

    #[inline(always)]
    fn slot(&self) -> usize {
        let words = self.chunks.as_flattened().as_chunks().0.iter();
        let sum = words.fold(0u64, |sum, &word| sum.wrapping_add(u64::from_le_bytes(word)));
        (sum.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2())) as usize
    }
}

/// Two patterns may share a slot, in which the later takes the place of the earlier.
pub struct SoundPatterns(Box<[Option<DigitPattern>; SLOTS]>);

impl Default for SoundPatterns {
    fn default() -> Self {
        Self(Box::new([None; SLOTS]))
    }
}

impl SoundPatterns {
    #[inline(always)]
    pub fn has_that_of(&self, purpose: Purpose, record: &[u8]) -> bool {
        let Some(pattern) = DigitPattern::of(purpose, record) else { return false };
        self.0[pattern.slot()].as_ref() == Some(&pattern)
    }

    pub fn add_that_of(&mut self, purpose: Purpose, record: &[u8]) {
        if let Some(pattern) = DigitPattern::of(purpose, record) {
            self.0[pattern.slot()] = Some(pattern);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_other_digits_or_the_other_sign_leave_a_pattern_as_it_is() {
        for length in [40, 55, 90, 126] {
            let (mut patterns, sound) = (SoundPatterns::default(), &b" +1.5".repeat(30)[..length]);
            patterns.add_that_of(Purpose::StandBy, sound);
            assert!(!patterns.has_that_of(Purpose::Settings, sound));
            for (place, byte) in (0..length).flat_map(|place| b"7- .x".map(|byte| (place, byte))) {
                let mut record = sound.to_vec();
                record[place] = byte;
                let alike =
                    matches!((sound[place], byte), (b'1' | b'5', b'7') | (b'+', b'-')) || record == sound;
                assert_eq!(patterns.has_that_of(Purpose::StandBy, &record), alike, "{place} of {length}");
            }
        }
    }
}
