//! The events that are ready, and those that wait for the open file to end.

use std::collections::VecDeque;

use super::event::{Event, FileHeader, FileTrailer};
use crate::model::{Finding, FindingKind};
use crate::tape::{Block, Condition, Item};

/// The most that waits for the end of a file.
const MOST_DEFERRED: usize = 4 << 20;

#[derive(Debug, Default)]
pub struct EventQueue {
    pub ready: VecDeque<Event>,
    /// The number of the open file.
    file: Option<u32>,
    /// What was met while a file was open, but is not of that file.
    deferred: Vec<Event>,
    deferred_bytes: usize,
    /// The tape has said that it is cut short.
    pub is_cut: bool,
}

impl EventQueue {
    pub fn start_file(&mut self, header: FileHeader) {
        self.file = Some(header.number);
        self.ready.push_back(Event::FileStart(header));
    }

    pub fn end_file(&mut self, trailer: FileTrailer) {
        self.ready.push_back(Event::FileEnd(trailer));
        self.ready.extend(self.deferred.drain(..));
        (self.file, self.deferred_bytes) = (None, 0);
    }

    /// A finding on the open file, or on the volume if none is open.
    pub fn finding(&mut self, finding: Finding) {
        self.is_cut |= finding.is(FindingKind::Truncated);
        self.ready.push_back(Event::Finding(Finding { file: self.file, ..finding }));
    }

    pub fn findings(&mut self, findings: impl IntoIterator<Item = Finding>) {
        findings.into_iter().for_each(|finding| self.finding(finding));
    }

    /// Passes on tape marks, and findings that were met at the given block of the open file.
    pub fn pass_on(&mut self, items: impl IntoIterator<Item = Item>, block: Option<u64>) {
        for item in items {
            match item {
                Item::Finding(finding) => self.finding(Finding { block, ..finding }),
                // The marks of a flat copy are inferred, and have no bytes.
                Item::Mark(span) if span.length == 0 => {}
                Item::Mark(span) => self.ready.push_back(Event::Mark(span)),
                Item::Block(block) => self.ready.push_back(Event::Block(block)),
            }
        }
    }

    pub fn can_defer(&self) -> bool {
        self.deferred_bytes < MOST_DEFERRED
    }

    /// Passes on items that belong to no file. While a file is open, all but tape marks wait for its end.
    pub fn outside(&mut self, items: impl IntoIterator<Item = Item>) {
        for item in items {
            let (bytes, event) = match item {
                Item::Mark(_) => {
                    self.pass_on([item], None);
                    continue;
                }
                Item::Block(block) => {
                    (block.data.len(), Event::Block(Block { condition: Condition::Fragment, ..block }))
                }
                Item::Finding(finding) => {
                    self.is_cut |= finding.is(FindingKind::Truncated);
                    (finding.message.len(), Event::Finding(finding))
                }
            };
            if self.file.is_some() {
                self.deferred_bytes += bytes + size_of::<Event>();
                self.deferred.push(event);
            } else {
                self.ready.push_back(event);
            }
        }
    }
}
