//! Remembers the shapes of records that were sound.
//!
//! Whether a number is well formed depends on where its digits, blanks, sign and point stand, not
//! on which digits they are. So a record with the shape of one that was sound needs no parsing.

use super::layouts::Part;

/// Room for the longest event record, and for what it is a record of.
const WIDTH: usize = 128;
const SLOTS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub struct Shape([u8; WIDTH]);

impl Shape {
    #[inline(always)]
    pub fn of(part: Part, record: &[u8]) -> Self {
        let mut shape = [0; WIDTH];
        shape[..record.len()].copy_from_slice(record);
        for byte in &mut shape {
            let signless = if *byte == b'-' { b'+' } else { *byte };
            *byte = if byte.is_ascii_digit() { b'0' } else { signless };
        }
        shape[WIDTH - 1] = 1 + part as u8;
        Self(shape)
    }

    #[inline(always)]
    fn slot(&self) -> usize {
        let sum =
            self.0.as_chunks().0.iter().fold(0u64, |sum, &word| sum.wrapping_add(u64::from_le_bytes(word)));
        (sum.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2())) as usize
    }
}

/// Two shapes may share a slot, in which the later takes the place of the earlier.
pub struct SoundShapes(Box<[Shape; SLOTS]>);

impl Default for SoundShapes {
    fn default() -> Self {
        Self(Box::new([Shape([0; WIDTH]); SLOTS]))
    }
}

impl SoundShapes {
    #[inline(always)]
    pub fn contains(&self, shape: &Shape) -> bool {
        self.0[shape.slot()] == *shape
    }

    pub fn insert(&mut self, shape: Shape) {
        self.0[shape.slot()] = shape;
    }
}
