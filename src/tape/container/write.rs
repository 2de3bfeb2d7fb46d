//! Writes well-formed images.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::{Compress, Compression, FlushCompress, Status};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use super::aws::Chunker;
use super::simh::{write_simh_block, write_simh_mark};
use crate::tape::{Container, LARGEST_BLOCK};

/// A container that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Target {
    /// SIMH, the only one that can flag a block as bad
    Tap,
    /// AWSTAPE
    Aws,
    /// Hercules, compressed with zlib
    Het,
}

impl Target {
    /// The container that a file name's extension stands for.
    pub fn from_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::VARIANTS.iter().copied().find(|&target| extension.eq_ignore_ascii_case(<&str>::from(target)))
    }

    pub fn container(self) -> Container {
        match self {
            Self::Tap => Container::Tap,
            Self::Aws => Container::Aws,
            Self::Het => Container::Het,
        }
    }

    /// Whether a bad block is still known to be bad once it is written.
    pub fn flags_bad_blocks(self) -> bool {
        self == Self::Tap
    }
}

/// An image being written, through a buffer of its own.
pub struct Writer<W: Write> {
    out: BufWriter<W>,
    target: Target,
    chunker: Chunker,
    /// Made at the first block of a HET image, with room for what it compresses.
    zlib: Option<(Compress, Vec<u8>)>,
}

impl<W: Write> Writer<W> {
    pub fn new(out: W, target: Target) -> Self {
        let out = BufWriter::with_capacity(128 << 10, out);
        Self { out, target, chunker: Chunker::default(), zlib: None }
    }

    /// Writes a block. AWS and HET drop the `bad` flag, and leave out a block with no bytes.
    pub fn block(&mut self, data: &[u8], bad: bool) -> io::Result<()> {
        if data.len() > LARGEST_BLOCK {
            let message =
                format!("a block of {} bytes is longer than the limit of {LARGEST_BLOCK}", data.len());
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
        }
        match self.target {
            Target::Tap => write_simh_block(&mut self.out, data, bad),
            Target::Aws => self.chunker.write_block(&mut self.out, data, false),
            Target::Het => {
                let (zlib, packed) =
                    self.zlib.get_or_insert_with(|| (Compress::new(Compression::new(4), true), Vec::new()));
                // Only a stream that is shorter than the block is kept, so no more room is needed.
                packed.resize(packed.len().max(data.len() + 64), 0);
                zlib.reset();
                let ended = zlib.compress(data, packed, FlushCompress::Finish)? == Status::StreamEnd;
                let packed = &packed[..zlib.total_out() as usize];
                let shrunk = ended && packed.len() < data.len();
                self.chunker.write_block(&mut self.out, if shrunk { packed } else { data }, shrunk)
            }
        }
    }

    pub fn mark(&mut self) -> io::Result<()> {
        match self.target {
            Target::Tap => write_simh_mark(&mut self.out),
            Target::Aws | Target::Het => self.chunker.write_mark(&mut self.out),
        }
    }

    /// Writes out what is buffered and gives the output back. No container needs an end marker.
    pub fn finish(self) -> io::Result<W> {
        self.out.into_inner().map_err(io::IntoInnerError::into_error)
    }
}
