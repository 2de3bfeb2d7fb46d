//! Finds the places in unframed bytes where a label may start.

use memchr::memmem::Finder;

use super::Standard;
use super::card::NAMES;

#[derive(Default)]
pub struct NameFinder(Vec<Finder<'static>>);

impl NameFinder {
    pub fn of(names: &[&[u8; 3]], standard: Option<Standard>) -> Self {
        let wanted = NAMES.iter().filter(|(ascii, ..)| names.contains(ascii));
        let spelt = wanted.flat_map(|&(ascii, ebcdic, _)| [(ascii, Standard::Ansi), (ebcdic, Standard::Ibm)]);
        let in_code = spelt.filter(|&(_, code)| standard.is_none_or(|standard| standard == code));
        Self(in_code.map(|(name, _)| Finder::new(name)).collect())
    }

    /// Headers and trailers, of one standard or of both.
    pub fn of_file_labels(standard: Option<Standard>) -> Self {
        Self::of(&[b"HDR", b"EOF", b"EOV"], standard)
    }

    /// The offsets in the source, in order, of the label names in `data`, which starts at `offset`.
    pub fn find(&self, data: &[u8], offset: u64) -> Vec<u64> {
        let found = self.0.iter().flat_map(|name| name.find_iter(data));
        let is_first_or_second =
            |&index: &usize| matches!(data.get(index + 3), None | Some(b'1' | b'2' | 0xF1 | 0xF2));
        let mut offsets: Vec<u64> =
            found.filter(is_first_or_second).map(|index| offset + index as u64).collect();
        offsets.sort_unstable();
        offsets
    }

    /// How many bytes at the end of `data` may be the start of a name.
    pub fn unfinished(&self, data: &[u8]) -> usize {
        let starts_name =
            |&length: &usize| self.0.iter().any(|name| data.ends_with(&name.needle()[..length]));
        [2, 1].into_iter().find(starts_name).unwrap_or(0)
    }
}
