//! How a volume or an archive offers its files.

use std::io;

use super::labels::{Declared, Label, Section, Standard};
use crate::model::{Finding, Span};
use crate::tape::Block;

/// Offers files one after another, each as its start, its blocks and its end. Offsets count from the
/// start of the stream that the blocks lie in.
pub trait Files {
    /// An error comes from the environment. Damage is an [`Event::Finding`].
    fn next_event(&mut self) -> io::Result<Option<Event>>;
}

/// The next thing on a volume or in an archive.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    FileStart(FileHeader),
    /// A data block of the open file. Between files, only a fragment that belongs to none.
    Block(Block),
    FileEnd(FileTrailer),
    Mark(Span),
    /// With its file and block filled in where it lies in one. A finding on a file's labels or
    /// ending comes between its `FileStart` and its `FileEnd`.
    Finding(Finding),
}

/// What the volume labels say.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct VolumeHeader {
    pub standard: Standard,
    /// The volume identifier, unless it is blank.
    pub name: Option<String>,
    pub labels: Vec<Label>,
}

/// What is known of a file when its data starts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FileHeader {
    /// Its place on the tape, from 1.
    pub number: u32,
    /// Where it starts, labels included.
    pub offset: u64,
    /// The standard of this file's own labels.
    pub standard: Standard,
    pub name: Option<String>,
    pub declared: Option<Declared>,
    pub section: Option<Section>,
    /// Its blocks are the tape's own. In a disk file or a flat copy they are pieces of any size.
    pub framed: bool,
    pub labels: Vec<Label>,
}

/// What is known of a file when it ends.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FileTrailer {
    /// Where it ends, labels included.
    pub end: u64,
    /// The name in the trailer label, which stands in for a lost header's.
    pub name: Option<String>,
    /// The trailer labels, and header labels rebuilt from them.
    pub labels: Vec<Label>,
    /// It ends with EOV: the next section is on another reel.
    pub continues: bool,
}
