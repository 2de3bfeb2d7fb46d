//! ANSI and IBM labels: their columns, what one of them says, and what those at one end of a file say.

mod card;
mod finder;
mod layouts;
mod set;

pub use card::{Label, LabelCard, Part, WIDTH, is_label, reel_name};
pub use finder::NameFinder;
pub use set::Labels;

/// The most labels in a group.
pub const LARGEST_GROUP: usize = 40;
/// Labels are padded to a few thousand bytes on some systems, but never to more than this.
pub const LARGEST_LABEL: usize = 8192;

/// The standard that a volume's labels follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Standard {
    Ansi,
    Ibm,
    #[default]
    None,
}

impl Standard {
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// What HDR2 says of a file's records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Declared {
    /// `F`, `V`, `U`, `D` or `S`.
    pub letter: char,
    pub blocked: bool,
    pub spanned: bool,
    pub block_size: Option<usize>,
    pub record_length: Option<usize>,
    /// Bytes before the records of each block.
    pub buffer_offset: usize,
}

/// Which part of which file a reel holds, for joining a file that runs over several.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Section {
    pub file_set: String,
    pub file_name: String,
    pub sequence: Option<u32>,
    /// Counted from 1.
    pub number: u32,
}
