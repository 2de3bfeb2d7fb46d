//! The records that hold a value for each beam of one side.

use crate::charset::is_printable_ascii;
use crate::field::integer;

/// Beams are numbered from 1, the outermost to port, to 59.
pub const BEAMS: u32 = 59;
pub const CENTRE: u32 = 30;
const A_SIDE: usize = 29;
const GROUPS: usize = 8;

/// A record's values, from the centre outward. A record that is missing has none.
#[derive(Clone, Copy)]
pub struct FanSide<'a> {
    groups: &'a [u8],
    /// Those of the beams that the operator selected. The rest of the record may hold anything.
    selected: &'a [u8],
    width: usize,
}

impl<'a> FanSide<'a> {
    pub fn of_mantissas(record: &'a [u8]) -> Option<Self> {
        Self::new(&[], record, 4)
    }

    pub fn of_echoes(record: &'a [u8]) -> Option<Self> {
        record.split_at_checked(GROUPS).and_then(|(groups, rest)| Self::new(groups, rest, 3))
    }

    #[inline]
    fn new(groups: &'a [u8], record: &'a [u8], width: usize) -> Option<Self> {
        // Nearly every record has all its beams.
        if let Some(selected) = record.strip_prefix(b"29") {
            return Some(Self { groups, selected, width });
        }
        let (count, values) = record.split_at_checked(2)?;
        let count =
            usize::try_from(integer(count).ok()?.unwrap_or(0)).ok().filter(|&count| count <= A_SIDE)?;
        Some(Self { groups, selected: values.get(..count * width)?, width })
    }

    pub fn count(self) -> usize {
        self.selected.len() / self.width
    }

    /// The value `steps` beams from the centre, counted from 1, if it is a number.
    pub fn value(&self, steps: usize) -> Option<u32> {
        match *self.selected.get((steps - 1) * self.width..steps * self.width)? {
            [a, b, c, d] => number([a, b, c, d]),
            [b, c, d] => number([b' ', b, c, d]),
            _ => None,
        }
    }

    /// The selected values of a record of mantissas, from the centre outward.
    #[inline]
    pub fn mantissas(self) -> impl Iterator<Item = Option<u32>> {
        self.selected.as_chunks().0.iter().copied().map(number)
    }

    /// The first selected value that is neither a number nor blank, in steps from the centre.
    pub fn first_malformed(self, excused: impl Fn(usize) -> bool) -> Option<usize> {
        let mut fields = self.selected.chunks(self.width).zip(1..);
        let sound = |field: &[u8], steps| self.value(steps).is_some() || field.trim_ascii().is_empty();
        fields.find(|&(field, steps)| !sound(field, steps) && !excused(steps)).map(|(_, steps)| steps)
    }

    /// The digit of the group that `beam` is in. Groups go by rising beam number on both sides.
    pub fn group_digit(self, beam: u32) -> Option<u32> {
        let group = if beam > CENTRE { (beam - CENTRE - 1) / 4 } else { (beam + 1) / 4 };
        char::from(*self.groups.get(group as usize)?).to_digit(10)
    }
}

#[inline(always)]
fn number(field: [u8; 4]) -> Option<u32> {
    let digits = u32::from_le_bytes(field) & 0x0F0F_0F0F;
    let pairs = (digits * 10 + (digits >> 8)) & 0x00FF_00FF;
    (flaws(field) == 0 && field[3] != b' ').then(|| (pairs & 0xFF) * 100 + (pairs >> 16))
}

/// Zero if a field is four digits, or blanks and then digits.
#[inline(always)]
fn flaws(field: [u8; 4]) -> u32 {
    let word = u32::from_le_bytes(field);
    // Bit 4 tells the digits (0x30 to 0x39) from the blank (0x20).
    let digits = (word >> 4) & 0x0101_0101;
    let low = word & 0x0F0F_0F0F;
    let foreign = (word & 0xE0E0_E0E0) ^ 0x2020_2020 | (low + 0x0606_0606) & 0x1010_1010;
    let not_blank = low & !((digits << 4) - digits);
    foreign | not_blank | (digits << 8) & !digits
}

/// Whether a record of mantissas has all its beams, each a number or blank, as nearly all do. With
/// no early exit and two overlapping runs of whole vectors, the compiler checks eight fields at once.
#[inline(always)]
pub fn are_plain_mantissas(record: &[u8]) -> bool {
    let (fields, _) = record.strip_prefix(b"29").unwrap_or_default().as_chunks();
    let Ok(fields) = <&[[u8; 4]; A_SIDE]>::try_from(fields) else { return false };
    let any = |fields: &[[u8; 4]]| fields.iter().fold(0, |any, &field| any | flaws(field));
    any(&fields[..24]) | any(&fields[A_SIDE - 8..]) == 0
}

/// The same of a record of echoes, whose values may be any text.
#[inline(always)]
pub fn are_plain_echoes(record: &[u8]) -> bool {
    record.get(GROUPS..GROUPS + 2) == Some(b"29") && is_printable_ascii(record)
}

/// The two sides of a fan.
#[derive(Clone, Copy)]
pub struct Fan<'a> {
    pub starboard: Option<FanSide<'a>>,
    pub port: Option<FanSide<'a>>,
}

impl<'a> Fan<'a> {
    /// The side that `beam` is on, if it was selected. The centre counts as port.
    #[inline]
    pub fn side(self, beam: u32) -> Option<FanSide<'a>> {
        let side = if beam > CENTRE { self.starboard } else { self.port };
        side.filter(|side| side.selected.len() >= beam.abs_diff(CENTRE) as usize * side.width)
    }

    /// The value of any beam but the centre, which the event record holds.
    pub fn value(&self, beam: u32) -> Option<u32> {
        let side = if beam > CENTRE { &self.starboard } else { &self.port };
        side.as_ref().filter(|_| beam != CENTRE)?.value(beam.abs_diff(CENTRE) as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_check_passes_no_byte_that_is_not_a_digit_or_a_leading_blank() {
        for field in [*b"1234", *b"  34", *b"    "] {
            for (place, byte) in (0..4).flat_map(|place| (0..=255).map(move |byte| (place, byte))) {
                let mut field = field;
                field[place] = byte;
                let text = field.iter().skip_while(|&&byte| byte == b' ');
                let sound = text.clone().all(u8::is_ascii_digit);
                let number = text.map(|&byte| char::from(byte)).collect::<String>().parse().ok();
                for beam in [1, 24, 25, A_SIDE] {
                    let mut fields = [*b"   7"; A_SIDE];
                    fields[beam - 1] = field;
                    let record = [b"29", fields.as_flattened()].concat();
                    assert_eq!(are_plain_mantissas(&record), sound, "{field:?}");
                    assert_eq!(FanSide::of_mantissas(&record).unwrap().value(beam), number.filter(|_| sound));
                }
            }
        }
    }
}
