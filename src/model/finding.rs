//! Damage reports. A reader that meets damage says what, where and how much, and goes on.

use serde::Serialize;

use super::{FilePath, FindingKind, Severity};

/// The state of a file, or of a source, from best to worst.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, strum::IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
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
        self.into()
    }
}

/// A run of bytes, counted from the start of its own stream: the source, after any gzip layer is taken
/// off, or the member that it lies in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub offset: u64,
    pub length: u64,
}

impl Span {
    pub fn new(offset: u64, length: u64) -> Self {
        Self { offset, length }
    }

    /// A place with no extent, such as where something is missing.
    pub fn at(offset: u64) -> Self {
        Self { offset, length: 0 }
    }

    pub fn between(start: u64, end: u64) -> Self {
        Self { offset: start, length: end.saturating_sub(start) }
    }

    pub fn end(self) -> u64 {
        self.offset + self.length
    }
}

/// Something odd or damaged in a source: what, where, and what was done about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// A stable kebab-case word; the manual lists them.
    pub kind: &'static str,
    /// How much it cost.
    pub severity: Severity,
    /// The first byte concerned, counted in the source after any gzip layer is taken off, or else in
    /// its [member](Self::member).
    pub offset: u64,
    /// The number of bytes concerned; 0 where something is missing.
    pub length: u64,
    /// The file it lies in, numbered from 1.
    pub file: Option<u32>,
    /// The data block of that file at which it was met, numbered from 1.
    pub block: Option<u64>,
    /// What happened and what was done, in a sentence.
    pub message: String,
    /// The member of that file that it lies in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) path: Option<FilePath>,
    /// It comes from a survey format's decoder, and so bears on what the data means.
    #[serde(skip)]
    pub(crate) from_decoder: bool,
}

impl Finding {
    pub(crate) fn is(&self, kind: FindingKind) -> bool {
        self.kind == kind.word()
    }

    /// The status that it gives its file.
    pub(crate) fn status(&self) -> FileStatus {
        match self.severity {
            Severity::Note => FileStatus::Intact,
            Severity::Repaired => FileStatus::Repaired,
            Severity::Lost if self.is(FindingKind::Truncated) || self.is(FindingKind::MissingReel) => {
                FileStatus::Truncated
            }
            Severity::Lost => FileStatus::Damaged,
        }
    }

    /// The numbers that lead from its file to the member that it lies in: `[1, 2]` is the second
    /// member of the first. Empty unless the file is an archive.
    pub fn member(&self) -> &[u32] {
        self.path.as_ref().map_or(&[], |path| &path.numbers()[1..])
    }

    /// Whether this is damage rather than a note.
    pub fn is_damage(&self) -> bool {
        self.severity > Severity::Note
    }
}

impl FindingKind {
    /// A finding of this kind, with its usual severity.
    pub(crate) fn at(self, span: Span, message: impl Into<String>) -> Finding {
        self.rated(self.severities()[0], span, message)
    }

    /// A finding with one of this kind's other severities.
    pub(crate) fn rated(self, severity: Severity, span: Span, message: impl Into<String>) -> Finding {
        debug_assert!(self.severities().contains(&severity), "{self:?} is never {severity:?}");
        let (kind, message, Span { offset, length }) = (self.word(), message.into(), span);
        let (file, block, path) = Default::default();
        Finding { kind, severity, offset, length, file, block, message, path, from_decoder: false }
    }
}
