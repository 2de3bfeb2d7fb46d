//! How much a piece of framing is worth believing.
//!
//! Evidence is counted in bits: a length that would stand where it does once in 2^n tries, were it
//! only data, is worth n. So a length word among text is nearly proof, while the same word among
//! small integers and zeros is worth next to nothing.

use memchr::memmem;

use crate::tape::{Frame, LARGEST_BLOCK, Window};

/// Enough evidence to resume reading at a frame.
pub const SURE: u32 = 30;
/// Enough to give a fragment a frame's bounds. Also the bonus for a frame just where one was expected.
pub const LIKELY: u32 = 16;
/// More than a length word can score if it is common in the data around it.
pub const TELLING: u32 = 12;
/// The bonus for a length that the tape has had before.
pub const FAMILIAR: u32 = 8;
/// The bonus for a chain that ends just where the source does.
pub const AT_END: u32 = 22;

/// The most tape marks in a row that are ever believed, where a tape mark is only zeros.
pub const MOST_MARKS: u64 = 1000;
/// The most tape marks that are believed beside damage.
pub const FEW_MARKS: u64 = 3;
/// The most tape marks that are believed before more blocks.
pub const MOST_MARKS_WITHIN: u64 = 100;
/// A 9-track drive takes a shorter block than this for noise.
pub const SHORTEST_BLOCK: u64 = 18;

/// How much of a block stands for the whole.
pub const SAMPLE: u64 = 1024;

/// The lengths that a tape has had.
pub struct SeenLengths {
    /// Each length and whether it has occurred twice, by hash. A collision replaces the older one.
    recent: [(u32, bool); 256],
    /// How many lengths have been new.
    variety: u32,
    pub longest: u32,
    pub last: u32,
    /// How many blocks in a row had the last length.
    pub streak: u32,
}

impl Default for SeenLengths {
    fn default() -> Self {
        Self { recent: [(0, false); 256], variety: 0, longest: 0, last: 0, streak: 0 }
    }
}

impl SeenLengths {
    #[inline]
    fn slot(length: u32) -> usize {
        (length.wrapping_mul(0x9E37_79B1) >> 24) as usize
    }

    #[inline]
    pub fn add(&mut self, length: u32) {
        let slot = &mut self.recent[Self::slot(length)];
        *slot = (length, slot.0 == length);
        self.variety = self.variety.saturating_add(u32::from(!slot.1));
        self.longest = self.longest.max(length);
        self.streak = if length == self.last { self.streak.saturating_add(1) } else { 1 };
        self.last = length;
    }

    /// Whether a length is familiar. Where nearly every block has its own, once is not enough.
    #[inline]
    pub fn contains(&self, length: u32) -> bool {
        let (known, repeated) = self.recent[Self::slot(length)];
        length > 0 && known == length && (repeated || self.variety <= 16)
    }

    /// Whether the last blocks, more than a group of labels, all had one length.
    pub fn is_steady(&self) -> bool {
        self.streak > 4
    }

    /// The longest block that would be no surprise.
    pub fn usual(&self) -> u32 {
        (2 * self.longest).clamp(64 << 10, LARGEST_BLOCK as u32)
    }

    /// Whether `stated` looks like the length of another block than the one of `length`, rather than
    /// like a damaged copy. Dropped bytes can join the head of one block to the tail of another.
    pub fn is_of_another(&self, stated: u32, length: u32) -> bool {
        let difference = stated ^ length;
        let bytes = difference.to_le_bytes().iter().filter(|&&byte| byte != 0).count();
        (1..=self.longest).contains(&stated)
            && (bytes > 1 || (self.contains(stated) && difference.count_ones() > 1))
    }
}

/// How unlikely `word` is as a piece of the data of `frame`.
pub fn surprise(window: &mut Window, frame: &Frame, word: &[u8]) -> u32 {
    let sample = window.view(frame.data, frame.data_end().min(frame.data + SAMPLE));
    let size = sample.len();
    let mut repeats =
        sample.windows(word.len()).enumerate().filter(|(_, bytes)| bytes[0] == word[0] && *bytes == word);
    let Some((first, _)) = repeats.next() else {
        let count = |wanted| sample.iter().filter(|&&byte| byte == wanted).count();
        let bits: f32 =
            word.iter().map(|&byte| ((size + 1) as f32 / (count(byte) as f32 + 0.5)).log2()).sum();
        // A few bytes say little about what is likely.
        return (bits as u32).max(1).min(size.div_ceil(2) as u32);
    };
    let count = 1 + repeats.count();
    // In a table whose rows divide the frame's size, any row would start as good a chain.
    let again = frame.data + first as u64 + (frame.end - frame.start);
    if count >= 3 && window.view(again, again + word.len() as u64) == word {
        return 0;
    }
    (size / word.len() / count).checked_ilog2().unwrap_or(0)
}

/// One end of a block's data.
#[derive(Clone, Copy)]
pub enum Side {
    Head,
    Tail,
}

/// Whether the damage to the framing at one side of a block seems to run on into its data: the
/// bytes there are noise or filler, and those at the other side are not.
pub fn damage_runs_in(window: &mut Window, frame: &Frame, side: Side) -> bool {
    const EDGE: usize = 32;
    let outside = match side {
        Side::Head => frame.data.saturating_sub(4),
        Side::Tail => frame.data_end(),
    };
    let seam = window.array::<4>(outside);
    let data = window.view(frame.data, frame.data_end());
    let (length, half) = (data.len(), (data.len() / 2).min(SAMPLE as usize));
    if half < EDGE {
        return false;
    }
    let (edge, far) = match side {
        Side::Head => (&data[..EDGE], &data[length - half..]),
        Side::Tail => (&data[length - EDGE..], &data[..half]),
    };
    let (near_values, far_values) = (values(edge), values(far));
    let variety = |values: &[bool; 256]| values.iter().filter(|&&present| present).count();
    let new_values = edge.iter().filter(|&&byte| !far_values[usize::from(byte)]).count();
    let filler =
        variety(&near_values) == 1 && seam == Some([edge[0]; 4]) && memmem::find(far, edge).is_none();
    let noise =
        variety(&near_values).min(new_values) >= EDGE * 3 / 4 && variety(&far_values) <= half.min(256) / 2;
    filler || noise
}

fn values(bytes: &[u8]) -> [bool; 256] {
    let mut present = [false; 256];
    for &byte in bytes {
        present[usize::from(byte)] = true;
    }
    present
}
