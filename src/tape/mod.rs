//! From a drive, an image or a pipe to blocks and tape marks. Knows nothing of labels.
//!
//! A [`Reader`], chosen by `detect`, looks at the source through a [`Window`] and enters what it
//! finds in a [`Ledger`], which makes the items. The containers that state each length twice only
//! describe their framing, and share one reader: `walk` follows sound frames, `search` finds where
//! they resume after damage by the measure of `evidence`, and `mend` sorts out the bytes between.

mod aws;
mod detect;
pub mod drive;
mod evidence;
mod faketape;
mod frame;
mod item;
mod ledger;
mod mend;
mod p7b;
mod plain;
mod search;
mod sift;
mod simh;
#[cfg(test)]
mod tests;
mod tpc;
mod walk;
mod window;
mod write;

use std::io;

pub use item::{Block, Condition, Item, LARGEST_FRAGMENT};
use ledger::Ledger;
use serde::{Deserialize, Serialize};
pub use simh::{write_block as write_simh_block, write_mark as write_simh_mark};
use window::Window;
pub use window::{Direct, Stream};
pub use write::{Target, Writer};

use crate::model::Basis;
pub use crate::model::LARGEST_BLOCK;

/// How a source holds its blocks and tape marks.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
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

/// Opens a stream as the given container or as the one its content shows.
pub fn open<'a>(
    stream: impl Stream + 'a,
    container: Option<Container>,
) -> io::Result<(Box<dyn Tape + 'a>, Basis)> {
    let mut window = Window::new(stream);
    let reader = detect::reader(&mut window, container);
    // A source that cannot be read at all is an error at once, not an empty tape and then an error.
    if !window.reaches(1)
        && let Some(error) = window.take_error()
    {
        return Err(error);
    }
    let basis = match reader.container() {
        _ if container.is_some() => Basis::Stated,
        Container::File | Container::Tpc | Container::P7b => Basis::Guessed,
        _ => Basis::Proved,
    };
    Ok((Box::new(Image { window, reader, ledger: Ledger::default(), ended: false }), basis))
}

/// What reads one container.
trait Reader {
    fn container(&self) -> Container;

    /// Enters a little more of the source in the ledger. Gives the offset before which all is
    /// entered, or `None` at the end.
    fn advance(&mut self, window: &mut Window, ledger: &mut Ledger) -> Option<u64>;
}

struct Image<'a> {
    window: Window<'a>,
    reader: Box<dyn Reader>,
    ledger: Ledger,
    ended: bool,
}

impl Tape for Image<'_> {
    fn container(&self) -> Container {
        self.reader.container()
    }

    fn next_item(&mut self) -> io::Result<Option<Item>> {
        loop {
            if let Some(item) = self.ledger.pop() {
                return Ok(Some(item));
            }
            if self.ended {
                return self.window.take_error().map_or(Ok(None), Err);
            }
            let entered = self.reader.advance(&mut self.window, &mut self.ledger).unwrap_or_else(|| {
                self.ledger.close();
                self.ended = true;
                u64::MAX
            });
            self.window.release(entered);
            while self.window.next_fault().is_some_and(|end| end <= entered)
                && let Some(fault) = self.window.take_fault()
            {
                self.ledger.gap(fault);
            }
        }
    }
}
