//! What a scan has learned of a source when it ends.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::charset::Encoding;
use crate::format::Format;
use crate::geo::{Bounds, Grid};
use crate::model::{Description, Entry, Finding, Span, Status, Time};
use crate::record::{Layout, RecordFormat};
use crate::tape::Container;
use crate::volume::{Label, VolumeHeader};

/// The state of a file, or of a source, from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FileStatus {
    /// No damage was found.
    #[default]
    Intact,
    /// All damage was made good from redundancy.
    Repaired,
    /// It ends early, and is sound up to there.
    Truncated,
    /// Something in it is lost.
    Damaged,
}

impl FileStatus {
    /// The word used in every output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Intact => "intact",
            Self::Repaired => "repaired",
            Self::Truncated => "truncated",
            Self::Damaged => "damaged",
        }
    }
}

/// When and where a survey's trusted records lie.
#[derive(Clone, Debug, Default)]
pub struct Extent {
    pub start: Option<Time>,
    pub end: Option<Time>,
    pub bounds: Option<Bounds>,
    /// The least and the greatest of the file's own grid coordinates.
    pub grid: Option<(Grid, Grid)>,
}

impl Extent {
    pub(super) fn include(&mut self, entry: &Entry) {
        if entry.status == Status::Suspect {
            return;
        }
        if let Some(time) = entry.time {
            self.start = Some(self.start.map_or(time, |start| start.min(time)));
            self.end = self.end.max(Some(time));
        }
        if let Some(position) = entry.position {
            self.bounds.get_or_insert(Bounds::around(position)).include(position);
        }
        if let Some(grid @ Grid { easting, northing }) = entry.grid {
            let (least, greatest) = self.grid.get_or_insert((grid, grid));
            *least = Grid { easting: least.easting.min(easting), northing: least.northing.min(northing) };
            *greatest =
                Grid { easting: greatest.easting.max(easting), northing: greatest.northing.max(northing) };
        }
    }
}

/// What is told of a [`Layout`], which itself holds on to its file's first blocks.
#[derive(Clone, Copy, Debug)]
pub struct LayoutSummary {
    pub format: RecordFormat,
    pub record_length: Option<usize>,
    pub block_size: Option<usize>,
    pub encoding: Encoding,
    pub inferred: bool,
}

impl From<&Layout> for LayoutSummary {
    fn from(&Layout { format, record_length, block_size, encoding, inferred, .. }: &Layout) -> Self {
        Self { format, record_length, block_size, encoding, inferred }
    }
}

/// One file of a source.
#[derive(Clone, Debug)]
pub struct FileSummary {
    pub number: u32,
    pub name: Option<String>,
    /// Where it lies in the source, labels included.
    pub span: Span,
    pub labels: Vec<Label>,
    pub layout: LayoutSummary,
    pub format: Option<&'static dyn Format>,
    /// Data blocks; none in a disk file or a flat copy.
    pub blocks: Option<u64>,
    pub bytes: u64,
    pub records: u64,
    pub status: FileStatus,
    pub description: Description,
    pub extent: Extent,
    /// How many entries of each kind it holds, with a catalog row or not.
    pub kinds: BTreeMap<&'static str, u64>,
    /// How many of them have a catalog row.
    pub rows: u64,
    /// The further reels whose sections were read as part of it, in order.
    pub continued_on: Vec<PathBuf>,
}

impl FileSummary {
    /// Roughly the bytes of memory that it takes.
    pub(super) fn footprint(&self) -> usize {
        let facts = self.description.attributes.iter().map(|(_, value)| 64 + value.len());
        size_of::<Self>()
            + (size_of::<Label>() + 128) * self.labels.len()
            + 64 * self.kinds.len()
            + facts.sum::<usize>()
    }
}

/// One source.
#[derive(Clone, Debug)]
pub struct Summary {
    pub container: Container,
    pub volume: VolumeHeader,
    /// Its size as stored, gzipped or not.
    pub size: u64,
    /// Its size after any gzip layer is taken off: the scale of all offsets.
    pub length: u64,
    /// Of the source as stored, in hexadecimal, if the sink asked for it.
    pub sha256: Option<String>,
    pub files: Vec<FileSummary>,
    pub findings: Vec<Finding>,
    pub status: FileStatus,
}

impl Summary {
    /// The damage, and the decoders' notes: what someone who uses the data should know.
    pub fn bearing_on_data(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.is_damage() || finding.from_decoder)
    }

    pub fn damage(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.is_damage())
    }
}
