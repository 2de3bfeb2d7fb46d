//! Takes a decoder's entries to the file's sink, and sums up each survey.

use std::io;

use super::FileSink;
use super::findings::FileFindings;
use super::kinds::KindCounts;
use super::selection::Selection;
use crate::model::{
    Description, Entry, Extent, FilePath, Finding, FindingKind, Output, Role, Span, Survey, Wants,
};
use crate::track::Outliers;

/// The bytes that the surveys of one file may take. The last takes in all that would pass this.
const MOST_SUMMARISED: usize = 16 << 20;

/// What a decoder writes to. Its wild fixes are marked on the way.
pub struct Decoded<'a, F> {
    pub outliers: Outliers,
    pub surveys: Surveys<'a, F>,
}

impl<F: FileSink> Decoded<'_, F> {
    /// Ends the open survey, whether or not there is room for another.
    pub fn end(&mut self, description: Description) {
        std::mem::take(&mut self.outliers).finish(&mut self.surveys);
        self.surveys.end_survey(description);
    }
}

impl<F: FileSink> Output for Decoded<'_, F> {
    fn wants(&self) -> Wants {
        self.surveys.wants()
    }

    fn entry(&mut self, entry: &Entry) {
        self.outliers.push(entry, &mut self.surveys);
    }

    fn finding(&mut self, finding: Finding) {
        self.surveys.finding(Finding { from_decoder: true, ..finding });
    }

    fn end_survey(&mut self, description: Description) {
        if self.surveys.totals.summarised < MOST_SUMMARISED {
            self.end(description);
        } else if !std::mem::replace(&mut self.surveys.totals.is_full, true) {
            let message =
                "there are too many surveys to keep apart, so the last one that is listed holds the rest";
            self.finding(FindingKind::TooManyFiles.at(Span::default(), message));
        }
    }
}

pub struct Surveys<'a, F> {
    pub sink: F,
    pub findings: &'a FileFindings<'a>,
    selection: &'a Selection,
    /// The open survey's entries go to the sink.
    is_wanted: bool,
    /// The layers below cannot fail, so the sink's first error waits here for the block to end.
    error: Option<io::Error>,
    pub totals: FileTotals,
}

/// What has been decoded of one file.
#[derive(Default)]
pub struct FileTotals {
    pub kinds: KindCounts,
    /// What is no survey.
    pub description: Description,
    pub surveys: Vec<Survey>,
    summarised: usize,
    is_full: bool,
    /// These three are of the open survey.
    pub header_file: Option<FilePath>,
    extent: Extent,
    rows: u64,
}

impl<'a, F: FileSink> Surveys<'a, F> {
    pub fn new(sink: F, findings: &'a FileFindings<'a>, selection: &'a Selection) -> Self {
        let is_wanted = selection.takes_survey(&findings.path, 1);
        Self { sink, findings, selection, is_wanted, error: None, totals: FileTotals::default() }
    }

    #[inline]
    pub fn tell(&mut self, tell: impl FnOnce(&mut F) -> io::Result<()>) {
        if self.error.is_none()
            && let Err(error) = tell(&mut self.sink)
        {
            self.error = Some(error);
        }
    }

    pub fn take_error(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }
}

impl<F: FileSink> Output for Surveys<'_, F> {
    fn wants(&self) -> Wants {
        self.sink.wants()
    }

    fn entry(&mut self, entry: &Entry) {
        self.totals.kinds.count(entry.kind);
        if entry.role != Role::Detail {
            self.totals.rows += 1;
            self.totals.extent.include(entry);
        }
        if self.is_wanted {
            self.tell(|sink| sink.entry(entry));
        }
    }

    fn finding(&mut self, finding: Finding) {
        self.findings.add(finding);
    }

    fn end_survey(&mut self, description: Description) {
        self.totals.summarised += size_of::<Survey>() + description.footprint();
        if !description.is_survey {
            self.totals.description = description;
            return;
        }
        let (path, number) = (&self.findings.path, self.totals.surveys.len() as u32 + 1);
        let files = self.totals.header_file.take().into_iter().chain([path.clone()]).collect();
        let (extent, rows) = (std::mem::take(&mut self.totals.extent), std::mem::take(&mut self.totals.rows));
        self.totals.surveys.push(Survey { number, files, description, extent, rows });
        self.is_wanted = self.selection.takes_survey(path, number + 1);
        self.tell(FileSink::end_survey);
    }
}
