//! Findings that would repeat for every ping, given once for a file.

use crate::model::{FindingKind, Output, Severity, Span};

/// Something to say of many records.
#[derive(PartialEq)]
pub struct Topic {
    pub kind: FindingKind,
    pub severity: Severity,
    /// What is counted, in the singular.
    pub unit: &'static str,
    pub message: &'static str,
}

impl Topic {
    pub const fn note(kind: FindingKind, unit: &'static str, message: &'static str) -> Self {
        Self { kind, severity: Severity::Note, unit, message }
    }
}

#[derive(Default)]
pub struct Tally(Vec<(&'static Topic, Span, u64)>);

impl Tally {
    pub fn count(&mut self, topic: &'static Topic, span: Span) {
        match self.0.iter_mut().find(|(known, ..)| *known == topic) {
            Some((_, whole, count)) => {
                (*whole, *count) = (Span::between(whole.offset, span.end()), *count + 1)
            }
            None => self.0.push((topic, span, 1)),
        }
    }

    /// One finding for each topic, which spans its records from the first to the last.
    pub fn report(self, out: &mut dyn Output) {
        for (Topic { kind, severity, unit, message }, span, count) in self.0 {
            let plural = if count == 1 { "" } else { "s" };
            out.finding(kind.rated(*severity, span, format!("{count} {unit}{plural}: {message}")));
        }
    }
}
