//! The findings of one source, in bounded memory.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use crate::model::{FilePath, FileStatus, Finding, Severity};

/// Past this many, the findings of a kind are summed up in one.
const MOST_LISTED: usize = 50_000;

#[derive(Default)]
pub struct Findings {
    listed: Vec<Finding>,
    /// The first of each kind that is not listed, stretched over the rest, and their number.
    summed: HashMap<(&'static str, Severity), (Finding, u64)>,
    status: FileStatus,
}

/// Takes the findings of one file, and keeps its status.
pub(super) struct FileFindings<'a> {
    all: &'a RefCell<Findings>,
    pub path: FilePath,
    pub status: Cell<FileStatus>,
}

impl<'a> FileFindings<'a> {
    pub fn new(all: &'a RefCell<Findings>, path: FilePath) -> Self {
        Self { all, path, status: Cell::default() }
    }

    pub fn add(&self, finding: Finding) {
        self.worsen(finding.status());
        let (file, path) =
            (self.path.numbers().first().copied(), self.path.is_member().then(|| self.path.clone()));
        self.all.borrow_mut().add(Finding { file, path, ..finding });
    }

    pub fn worsen(&self, status: FileStatus) {
        self.status.set(self.status.get().max(status));
    }
}

impl Findings {
    pub fn add(&mut self, finding: Finding) {
        self.status = self.status.max(finding.status());
        if self.listed.len() < MOST_LISTED {
            return self.listed.push(finding);
        }
        let key = (finding.kind, finding.severity);
        let (first, count) = self.summed.entry(key).or_insert_with(|| (finding.clone(), 0));
        if first.path == finding.path {
            first.length =
                first.length.max(finding.offset.saturating_add(finding.length).saturating_sub(first.offset));
        }
        first.file = first.file.filter(|_| first.file == finding.file || first.path.is_some());
        *count += 1;
    }

    /// The findings in the order of their places, those in members last, and the status of the source.
    pub fn finish(mut self) -> (Vec<Finding>, FileStatus) {
        let mut summed: Vec<_> = self.summed.into_values().collect();
        summed.sort_by_key(|(finding, _)| (finding.kind, finding.severity));
        self.listed.extend(summed.into_iter().map(|(first, count)| Finding {
            message: format!("{count} more of this kind lie in this span; the first: {}", first.message),
            ..first
        }));
        self.listed.sort_by(|one, other| (&one.path, one.offset).cmp(&(&other.path, other.offset)));
        (self.listed, self.status)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{FindingKind, Span};

    #[test]
    fn findings_past_the_limit_are_summed_up_and_still_count() {
        let mut findings = Findings::default();
        for offset in 0..MOST_LISTED as u64 {
            findings.add(FindingKind::OddLabel.at(Span::at(offset), ""));
        }
        for offset in [60_000, 70_000, 80_000] {
            findings.add(FindingKind::Zeroed.at(Span::new(offset, 5), "five bytes"));
        }
        let (listed, status) = findings.finish();
        let last = listed.last().unwrap();
        assert_eq!((listed.len(), status), (MOST_LISTED + 1, FileStatus::Damaged));
        assert_eq!((last.offset, last.length), (60_000, 20_005));
        assert!(last.message.starts_with("3 more"));
    }
}
