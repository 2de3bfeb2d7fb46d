//! Remembers the shapes of records that were sound.
//!
//! Whether a number is well formed depends on where its digits, blanks, sign and point stand, not
//! on which digits they are. So a record with the shape of one that was sound needs no parsing.

use super::layouts::Part;

const WINDOW: usize = 32;
const SLOTS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
struct Shape {
    /// They cover the record, and overlap where it is shorter than they are.
    windows: [[u8; WINDOW]; 4],
    part: Part,
    length: usize,
}

impl Shape {
    /// None for a record that is too short or too long to have one, as no event record is.
    #[inline(always)]
    fn of(part: Part, record: &[u8]) -> Option<Self> {
        let last = record.len().checked_sub(WINDOW).filter(|&last| last <= 3 * WINDOW)?;
        let mut windows = [[0; WINDOW]; 4];
        for (number, window) in windows.iter_mut().enumerate() {
            let bytes: &[u8; WINDOW] = record[last.min(number * WINDOW)..].first_chunk()?;
            for (class, &byte) in window.iter_mut().zip(bytes) {
                let signless = if byte == b'-' { b'+' } else { byte };
                *class = if byte.is_ascii_digit() { b'0' } else { signless };
            }
        }
        Some(Self { windows, part, length: record.len() })
    }

    #[inline(always)]
    fn slot(&self) -> usize {
        let words = self.windows.as_flattened().as_chunks().0.iter();
        let sum = words.fold(0u64, |sum, &word| sum.wrapping_add(u64::from_le_bytes(word)));
        (sum.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2())) as usize
    }
}

/// Two shapes may share a slot, in which the later takes the place of the earlier.
pub struct SoundShapes(Box<[Option<Shape>; SLOTS]>);

impl Default for SoundShapes {
    fn default() -> Self {
        Self(Box::new([None; SLOTS]))
    }
}

impl SoundShapes {
    #[inline(always)]
    pub fn has_that_of(&self, part: Part, record: &[u8]) -> bool {
        let Some(shape) = Shape::of(part, record) else { return false };
        self.0[shape.slot()].as_ref() == Some(&shape)
    }

    pub fn add_that_of(&mut self, part: Part, record: &[u8]) {
        if let Some(shape) = Shape::of(part, record) {
            self.0[shape.slot()] = Some(shape);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_other_digits_or_the_other_sign_leave_a_shape_as_it_is() {
        for length in [40, 55, 90, 126] {
            let (mut shapes, sound) = (SoundShapes::default(), &b" +1.5".repeat(30)[..length]);
            shapes.add_that_of(Part::StandBy, sound);
            assert!(!shapes.has_that_of(Part::Settings, sound));
            for (place, byte) in (0..length).flat_map(|place| b"7- .x".map(|byte| (place, byte))) {
                let mut record = sound.to_vec();
                record[place] = byte;
                let alike =
                    matches!((sound[place], byte), (b'1' | b'5', b'7') | (b'+', b'-')) || record == sound;
                assert_eq!(shapes.has_that_of(Part::StandBy, &record), alike, "{place} of {length}");
            }
        }
    }
}
