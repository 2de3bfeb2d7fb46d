//! From a drive, an image or a pipe to blocks and tape marks. Knows nothing of labels.
//!
//! A [`ContainerReader`] looks at the source through a [`Window`], and passes what it finds to the
//! `queue`, which makes the items. `container` has each container's framing. Those that state each
//! length twice share one reader, in `resync`, which finds its way again after damage. Which container
//! a source is in is not decided here: a reader only measures its [`Fit`].

mod container;
pub mod drive;
mod frame;
mod item;
mod queue;
mod reader;
mod resync;
#[cfg(test)]
pub mod tests;
mod window;

use std::io;

pub use container::{Target, Writer, readers, write_simh_block, write_simh_mark};
use frame::{ChunkFlags, Frame, FrameKind, Framing};
pub use item::{Block, Condition, Item, LARGEST_FRAGMENT};
use queue::{Certainty, ItemQueue};
use reader::MOST_AHEAD;
pub use reader::{ContainerReader, Fit, read};
use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};
use window::READ_SIZE;
pub use window::{Direct, Stream, Window};

pub use crate::model::LARGEST_BLOCK;

/// How a source holds its blocks and tape marks.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, EnumMessage, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "lowercase")]
#[serde(rename_all = "lowercase")]
pub enum Container {
    /// SIMH
    Tap,
    /// Ersatz-11: SIMH without padding
    E11,
    /// A 16-bit length before each block
    Tpc,
    /// Seven-track, a flag bit on each block's first character
    P7b,
    /// AWSTAPE
    Aws,
    /// Hercules: AWS with compressed blocks
    Het,
    /// FLEX-ES FakeTape
    Faketape,
    /// A whole reel copied without its framing
    Flat,
    /// A plain disk file
    File,
    /// A tape drive
    Device,
}

impl Container {
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether it shows the tape's own blocks and tape marks.
    pub fn is_framed(self) -> bool {
        !matches!(self, Self::File | Self::Flat)
    }
}

/// A source being read from start to end. `Flat` and `File` give pieces of any size as blocks.
pub trait Tape {
    /// The container as known so far: AWS turns out to be HET at its first compressed block.
    fn container(&self) -> Container;

    /// The next item. An error comes from the environment, never from what the tape holds.
    fn next_item(&mut self) -> io::Result<Option<Item>>;
}
