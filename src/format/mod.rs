//! From records or bytes to decoded entries. One folder a format; knows nothing of tapes or SQL.

mod century;
mod entry;
mod once;
mod sonar;
mod ukooa;

pub use entry::{Classification, Description, Entry, Level, Role, Sounding, Status, Wants};
use serde::{Deserialize, Serialize};

use crate::finding::Finding;
use crate::geo::Crs;
use crate::record::{Record, Shape};

macro_rules! registry {
    ($($folder:ident,)*) => {
        $(mod $folder;)*
        /// Every format that can be recognised.
        pub static FORMATS: &[&Format] = &[$(&$folder::FORMAT),*];
    };
}

registry! {
    hydrosweep,
    ukooa_p2,
    nodef,
    xse,
    swathplus,
    ukooa_p1,
    mgd77,
    segy,
}

/// A survey format: how to know it, and how to read it.
#[derive(Debug)]
pub struct Format {
    /// The name in outputs and for `--read-as`.
    pub name: &'static str,
    /// The extension of a recovered file, without the dot, from the file's first bytes.
    pub extension: fn(&[u8]) -> &'static str,
    pub shape: Shape,
    /// How sure it is, after a trial decode, that a file is of this format: 0 (it is not) to 100.
    /// From 90, no other format is tried.
    /// The start of the file may be damaged or missing.
    pub probe: fn(&Sample<'_>) -> u8,
    pub decoder: fn(&Context<'_>) -> Box<dyn Decoder>,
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
#[derive(Clone, Debug, Default, Serialize, Deserialize, clap::Args)]
#[serde(default)]
pub struct Supplied {
    /// Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string
    #[arg(long)]
    pub crs: Option<Crs>,
    /// Century of two-digit years, as its first two digits: 19 or 20
    #[arg(long, value_parser = clap::value_parser!(u8).range(18..=20))]
    pub century: Option<u8>,
    /// A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to
    /// port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow
    #[arg(long, value_name = "CHANNEL:AZIMUTH,ELEVATION")]
    pub mounting: Vec<swathplus::Mounting>,
}

/// What a decoder is told before its first record.
pub struct Context<'a> {
    pub supplied: &'a Supplied,
    /// The text of a `.prj` file beside the source.
    pub prj: Option<&'a str>,
}

/// Takes what a [`Decoder`] finds.
pub trait Output {
    /// The costly parts to fill in the next entry. The answer may change from one entry to the next.
    fn wants(&self) -> Wants;
    fn entry(&mut self, entry: &Entry);
    fn finding(&mut self, finding: Finding);
}

/// Reads one file, a record at a time, in bounded memory.
pub trait Decoder {
    /// Takes the next record: in column form and without its line end, unless the shape is bytes.
    /// A card from a disk copy may lack its trailing blanks.
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output);

    fn finish(self: Box<Self>, out: &mut dyn Output) -> Description;
}

/// The format with this name.
pub fn named(name: &str) -> Option<&'static Format> {
    FORMATS.iter().copied().find(|format| format.name == name)
}
