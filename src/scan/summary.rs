//! What a scan has learned of a source when it ends.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::format::Format;
use crate::identify::Verdict;
use crate::model::{Basis, Description, FilePath, FileStatus, Finding, Span, Survey};
use crate::record::Layout;
use crate::tape::Container;
use crate::volume::{Label, VolumeHeader};

/// One file of a source, or one member of a file.
#[derive(Clone)]
pub struct FileSummary {
    pub path: FilePath,
    pub name: Option<String>,
    /// Where it lies in its stream, labels included.
    pub span: Span,
    pub labels: Vec<Label>,
    pub layout: Layout,
    /// What it may hold, best first. It was read as the first.
    pub candidates: Vec<Verdict>,
    /// Data blocks; none in a disk file or a flat copy.
    pub blocks: Option<u64>,
    pub bytes: u64,
    pub records: u64,
    /// The worst that was found in it or in its members.
    pub status: FileStatus,
    /// What was decoded in it and is no survey, as in a tape header file.
    pub description: Description,
    /// The surveys whose records it holds.
    pub surveys: Vec<Survey>,
    pub members: Vec<FileSummary>,
    /// How many entries of each kind it holds, with a catalog row or not.
    pub kinds: BTreeMap<&'static str, u64>,
    /// The further reels whose sections were read as part of it, in order.
    pub continued_on: Vec<PathBuf>,
}

impl FileSummary {
    /// What it was read as.
    pub fn verdict(&self) -> Verdict {
        self.candidates[0]
    }

    pub fn format(&self) -> Option<&'static dyn Format> {
        self.verdict().content.format()
    }

    /// Its own searchable facts, and those of its surveys.
    pub fn all_attributes(&self) -> impl Iterator<Item = &(&'static str, String)> {
        self.description
            .attributes
            .iter()
            .chain(self.surveys.iter().flat_map(|survey| &survey.description.attributes))
    }

    /// Roughly the bytes of memory that it takes, without its members.
    pub(super) fn footprint(&self) -> usize {
        size_of::<Self>()
            + (size_of::<Label>() + 128) * self.labels.len()
            + 64 * self.kinds.len()
            + self.description.footprint()
            + self
                .surveys
                .iter()
                .map(|survey| size_of::<Survey>() + survey.description.footprint())
                .sum::<usize>()
    }
}

/// One source.
#[derive(Clone)]
pub struct Summary {
    pub container: Container,
    pub container_basis: Basis,
    pub volume: VolumeHeader,
    /// Its size as stored, gzipped or not.
    pub size: u64,
    /// Its size after any gzip layer is taken off: the scale of its files' offsets.
    pub length: u64,
    /// Of the source as stored, in hexadecimal, if the sink asked for it.
    pub sha256: Option<String>,
    pub files: Vec<FileSummary>,
    pub findings: Vec<Finding>,
    pub status: FileStatus,
}

impl Summary {
    /// Its files and their members, each before its own members.
    pub fn tree(&self) -> impl Iterator<Item = &FileSummary> {
        let mut pending: Vec<_> = self.files.iter().rev().collect();
        std::iter::from_fn(move || pending.pop().inspect(|file| pending.extend(file.members.iter().rev())))
    }

    /// Every survey, with the file that holds its records.
    pub fn surveys(&self) -> impl Iterator<Item = (&FileSummary, &Survey)> {
        self.tree().flat_map(|file| file.surveys.iter().map(move |survey| (file, survey)))
    }

    /// The damage, and the decoders' notes: what someone who uses the data should know.
    pub fn bearing_on_data(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.is_damage() || finding.from_decoder)
    }

    pub fn damage(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.is_damage())
    }
}
