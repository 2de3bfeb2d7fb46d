//! Findings that would repeat for record after record, and are given once for a file.

use std::collections::BTreeSet;

use crate::model::{Finding, FindingKind, Output, Span};

/// How many different messages are remembered, so that memory does not grow with the file.
const MOST_REMEMBERED: usize = 4096;

/// A finding that is given at the end of the file, with the number of records that it holds for.
#[derive(PartialEq)]
pub struct Counted {
    kind: FindingKind,
    /// What is counted, in the singular.
    unit: &'static str,
    message: &'static str,
}

impl FindingKind {
    pub const fn counted(self, unit: &'static str, message: &'static str) -> Counted {
        Counted { kind: self, unit, message }
    }
}

/// What a decoder has said already, and what it has yet to say with a count.
#[derive(Default)]
pub struct Notes {
    topics: Vec<&'static str>,
    messages: BTreeSet<Box<str>>,
    counts: Vec<(&'static Counted, Span, u64)>,
}

impl Notes {
    /// Gives a finding the first time that its `topic` comes up. The topic is only a key, and is not shown.
    #[inline]
    pub fn once(&mut self, topic: &'static str, out: &mut dyn Output, finding: impl FnOnce() -> Finding) {
        if self.is_new_topic(topic) {
            out.finding(finding());
        }
    }

    /// Whether `topic` comes up for the first time. It is quick enough to ask for every record.
    #[inline]
    pub fn is_new_topic(&mut self, topic: &'static str) -> bool {
        let is_new = !self.topics.contains(&topic);
        if is_new {
            self.topics.push(topic);
        }
        is_new
    }

    /// Whether a message that quotes the file comes up for the first time. When too many have been
    /// remembered, any other is always new.
    pub fn is_new_message(&mut self, message: &str) -> bool {
        let is_new = !self.messages.contains(message);
        if is_new && self.messages.len() < MOST_REMEMBERED {
            self.messages.insert(message.into());
        }
        is_new
    }

    /// Counts the record at `span` towards a finding that [`Self::finish`] gives.
    pub fn count(&mut self, counted: &'static Counted, span: Span) {
        match self.counts.iter_mut().find(|(known, ..)| *known == counted) {
            Some((_, all, count)) => (*all, *count) = (Span::between(all.offset, span.end()), *count + 1),
            None => self.counts.push((counted, span, 1)),
        }
    }

    /// Gives the counted findings. Each spans its records from the first to the last.
    pub fn finish(self, out: &mut dyn Output) {
        for (Counted { kind, unit, message }, span, count) in self.counts {
            let plural = if count == 1 { "" } else { "s" };
            out.finding(kind.at(span, format!("{count} {unit}{plural}: {message}")));
        }
    }
}
