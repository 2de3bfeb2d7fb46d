//! The findings of one source, in bounded memory.

use std::collections::HashMap;

use super::FileStatus;
use crate::model::{Finding, FindingKind, Severity};

/// Past this many, the findings of a kind are summed up in one.
const MOST_LISTED: usize = 50_000;

#[derive(Default)]
pub struct Findings {
    listed: Vec<Finding>,
    /// The first of each kind that is not listed, stretched over the rest, and their number.
    summed: HashMap<(&'static str, Severity), (Finding, u64)>,
    source_status: FileStatus,
    file_status: FileStatus,
}

impl Findings {
    pub fn add(&mut self, finding: Finding) {
        let status = match finding.severity {
            Severity::Note => FileStatus::Intact,
            Severity::Repaired => FileStatus::Repaired,
            Severity::Lost if finding.is(FindingKind::Truncated) || finding.is(FindingKind::MissingReel) => {
                FileStatus::Truncated
            }
            Severity::Lost => FileStatus::Damaged,
        };
        self.source_status = self.source_status.max(status);
        if finding.file.is_some() {
            self.file_status = self.file_status.max(status);
        }
        if self.listed.len() < MOST_LISTED {
            return self.listed.push(finding);
        }
        let (end, file) = (finding.offset.saturating_add(finding.length), finding.file);
        let (first, count) = self.summed.entry((finding.kind, finding.severity)).or_insert((finding, 0));
        first.length = first.length.max(end.saturating_sub(first.offset));
        first.file = first.file.filter(|_| first.file == file);
        *count += 1;
    }

    /// The status of the file that has just ended.
    pub fn end_file(&mut self) -> FileStatus {
        std::mem::take(&mut self.file_status)
    }

    /// The findings in the order of their places, and the status of the source.
    pub fn finish(mut self) -> (Vec<Finding>, FileStatus) {
        let mut summed: Vec<_> = self.summed.into_values().collect();
        summed.sort_by_key(|(finding, _)| (finding.kind, finding.severity));
        self.listed.extend(summed.into_iter().map(|(first, count)| Finding {
            message: format!("{count} more of this kind lie in this span; the first: {}", first.message),
            ..first
        }));
        self.listed.sort_by_key(|finding| finding.offset);
        (self.listed, self.source_status)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Span;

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
