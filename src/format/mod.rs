//! From records or bytes to decoded entries. One folder a format; knows nothing of tapes or SQL.

mod cards;
mod century;
mod frames;
mod hydrosweep;
mod mgd77;
mod navigation;
mod nodef;
mod notes;
mod plausible;
mod registry;
mod segy;
mod swathplus;
mod ukooa;
mod ukooa_p1;
mod ukooa_p2;
mod xse;

use century::Century;
use notes::{Counted, Notes};
use plausible::Fault;
pub use registry::Registry;
use serde::{Deserialize, Serialize};
pub use swathplus::Mounting;

use crate::geo::Crs;
use crate::model::{Description, Output};
use crate::record::{Record, Shape};

/// A survey format: how to know it, and how to read it.
///
/// A [`Registry`] keeps its formats to the end of the process. So one that was built at run time can
/// lend its own names and tables to its [`Shape`] and its decoders.
pub trait Format: Sync {
    /// The name in outputs and for `--read-as`.
    fn name(&self) -> &str;

    /// The extension of a recovered file, without the dot, from the file's first bytes.
    fn extension(&self, start: &[u8]) -> &str;

    fn shape(&'static self) -> Shape;

    /// How sure it is, after a trial decode, that a file is of this format: 0 (it is not) to 100.
    /// From 90 the format is proved. The start of the file may be damaged or missing.
    fn probe(&self, sample: &Sample<'_>) -> u8;

    /// Whether `header`, a whole file, holds nothing but the header that the file of `data` lacks.
    /// Its records then go to that file's decoder first.
    fn speaks_for(&self, _header: &Sample<'_>, _data: &Sample<'_>) -> bool {
        false
    }

    fn decoder(&'static self, context: &Context<'_>) -> Box<dyn Decoder>;
}

impl std::fmt::Debug for dyn Format {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

/// The start of a file, for recognising it.
pub struct Sample<'a> {
    /// Its bytes, without control words.
    pub bytes: &'a [u8],
    /// Its records, cut as the probing format's [`Shape`] asks, in column form and without line
    /// ends. Empty for [`Shape::Bytes`].
    pub records: &'a [&'a [u8]],
    /// The file ends within the sample.
    pub complete: bool,
}

/// What the user supplies that files do not record.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Supplied {
    pub crs: Option<Crs>,
    /// The first two digits of two-digit years.
    pub century: Option<u8>,
    pub mounting: Vec<Mounting>,
}

/// What a decoder is told before its first record.
pub struct Context<'a> {
    pub supplied: &'a Supplied,
    /// The text of a `.prj` file beside the source.
    pub prj: Option<&'a str>,
}

/// Reads one file, a record at a time, in bounded memory.
pub trait Decoder {
    /// Takes the next record: in column form and without its line end, unless the shape is bytes.
    /// A card from a disk copy may lack its trailing blanks.
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output);

    fn finish(self: Box<Self>, out: &mut dyn Output) -> Description;
}
