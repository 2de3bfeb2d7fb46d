//! Tells what a stream or a file is, and keeps the evidence.
//!
//! [`open`] ranks the containers that a stream may be in. [`identify`] looks at a file's [`Head`] and
//! ranks what the file may hold, each [`Candidate`] with the record layout and the character code
//! that go with it. "Unknown" is always among them, and nothing changes a candidate afterwards.

mod container;
mod excerpt;
mod head;
mod layout;
mod trial;

pub use container::open;
pub use head::{Head, SAMPLE_BYTES, is_unbroken};
pub use layout::Stated;
pub use trial::Trial;
use trial::TrialResult;
#[cfg(test)]
pub use {head::sound, layout::Inference};

use std::cmp::Reverse;

use crate::charset::Encoding;
use crate::compression::gzip;
use crate::format::{Context, Format, Registry};
use crate::model::{Basis, Finding, FindingKind, Span};
use crate::record::{Layout, Shape};
use crate::tape::Container;
use crate::volume::FileHeader;

/// A probe that gives this much proves its format, and leaves no room for another.
const SURE: u8 = 90;
/// So many good records prove a format whose probe was less sure.
const CONVINCING: usize = 10;

/// What a file may hold.
#[derive(Clone, Copy, Debug)]
pub enum Content {
    Survey(&'static dyn Format),
    Gzip,
    /// A tape image, which only a member is taken for.
    Image(Container),
    /// Text in no known format.
    Text,
    Unknown,
}

impl Content {
    pub fn format(self) -> Option<&'static dyn Format> {
        if let Self::Survey(format) = self { Some(format) } else { None }
    }

    /// The word for its class, in every output.
    pub fn class(self) -> &'static str {
        match self {
            Self::Survey(_) => "survey",
            Self::Gzip | Self::Image(_) => "archive",
            Self::Text => "text",
            Self::Unknown => "unknown",
        }
    }

    /// The name of its format or its kind of archive.
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::Survey(format) => Some(format.name()),
            Self::Gzip => Some("gzip"),
            Self::Image(container) => Some(container.name()),
            Self::Text | Self::Unknown => None,
        }
    }
}

/// A content, and how much speaks for it.
#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    pub content: Content,
    pub basis: Basis,
    /// From 0, which "unknown" has, to 100.
    pub score: u8,
}

/// One way to read a file.
pub struct Candidate {
    pub verdict: Verdict,
    pub layout: Layout,
    /// What to tell the user, if the file is read this way.
    pub notes: Vec<Finding>,
    /// Of a survey format, the head as it reads it.
    pub trial: Option<Trial>,
}

/// All that is known of a file besides its bytes.
pub struct Clues<'a> {
    pub header: &'a FileHeader,
    pub stated: Stated,
    pub read_as: Option<&'static dyn Format>,
    pub registry: &'a Registry,
    pub context: Context<'a>,
    /// It comes out of an archive, so it may be a tape image.
    pub may_be_image: bool,
}

/// The best way to read a file, and the verdicts of all the ways, best first.
pub fn identify(head: &Head, clues: &Clues<'_>) -> (Candidate, Vec<Verdict>) {
    let all = head.sample(clues.header.framed);
    let sound = head::sound(&all);
    let inference = layout::Inference::new(clues.header, &sound, clues.stated);
    let survey = |format: &'static dyn Format| {
        let mut survey =
            Candidate::new(Content::Survey(format), Basis::Guessed, 0, inference.of_shape(format.shape()));
        // A damaged block has a say only where the sound ones leave a doubt.
        for blocks in [&sound, &all].into_iter().take(if sound.len() < all.len() { 2 } else { 1 }) {
            let trial = Trial::new(format, &survey.layout, blocks, !head.is_full());
            let score = trial.score();
            if score >= survey.verdict.score {
                (survey.verdict.score, survey.trial) = (score, Some(trial));
            }
            if score >= SURE {
                break;
            }
        }
        survey
    };

    let content =
        if inference.layout.encoding == Encoding::Binary { Content::Unknown } else { Content::Text };
    let mut candidates = vec![Candidate::new(content, Basis::Guessed, 0, inference.of_unknown())];
    if let Some(archive) = archive(head, clues) {
        candidates.push(Candidate::new(archive, Basis::Proved, 100, inference.of_archive()));
    } else if let Some(format) = clues.read_as {
        let mut stated = survey(format);
        stated.verdict.basis = Basis::Stated;
        candidates.push(stated);
    } else {
        // To seek cards in binary data, or frames in text, is slow, so the likely formats go first.
        let mut formats: Vec<_> = clues.registry.formats().collect();
        formats.sort_by_key(|format| {
            matches!(format.shape(), Shape::Bytes) != (inference.layout.encoding == Encoding::Binary)
        });
        for found in formats.into_iter().map(survey).filter(|found| found.verdict.score > 0) {
            let is_sure = found.verdict.score >= SURE;
            candidates.push(found.weighed(head, &clues.context));
            if is_sure {
                break;
            }
        }
    }
    // The sort is stable, so "unknown" wins over a format that has been found wrong.
    candidates
        .sort_by_key(|Candidate { verdict, .. }| Reverse((verdict.basis == Basis::Stated, verdict.score)));
    let verdicts = candidates.iter().map(|candidate| candidate.verdict).collect();
    let mut best = candidates.swap_remove(0);
    if let Some(name) = candidates
        .first()
        .filter(|_| best.verdict.content.name().is_none())
        .and_then(|other| other.verdict.content.name())
    {
        let message = format!(
            "it starts like {name}, but does not read as that; if it is damaged {name}, give --read-as"
        );
        best.notes.push(FindingKind::FormatRuledOut.at(Span::default(), message));
    }
    (best, verdicts)
}

fn archive(head: &Head, clues: &Clues<'_>) -> Option<Content> {
    if gzip::is_proved_by(&head.start(1 << 10)) {
        return Some(Content::Gzip);
    }
    clues.may_be_image.then(|| container::proved_by(&head.start(usize::MAX)).map(Content::Image))?
}

impl Candidate {
    fn new(content: Content, basis: Basis, score: u8, (layout, notes): (Layout, Vec<Finding>)) -> Self {
        Self { verdict: Verdict { content, basis, score }, layout, notes, trial: None }
    }

    /// Settles the basis of a survey format, by decoding the head if its probe was not sure. A format
    /// that finds only faults where no damage is known was a wrong guess, and scores 0.
    fn weighed(mut self, head: &Head, context: &Context<'_>) -> Self {
        let result =
            self.trial.as_ref().filter(|_| self.verdict.score < SURE).map(|trial| trial.decode(context));
        // Blocks have passed the drive's check, but a disk copy may be damaged without showing it.
        let has_nothing =
            |result: &TrialResult| !if self.layout.framed { result.has_data } else { result.has_entry };
        match result {
            Some(result) if result.misfits && has_nothing(&result) && !head.is_damaged() => {
                self.verdict.score = 0
            }
            Some(result) if result.good < CONVINCING => {}
            _ => {
                self.verdict.basis = Basis::Proved;
                self.layout.basis = self.layout.basis.max(Basis::Proved);
                // Records that decode prove the family of the code, but not which EBCDIC page it is.
                if !self.notes.iter().any(|note| note.is(FindingKind::CodePageAssumed)) {
                    self.layout.encoding_basis = self.layout.encoding_basis.max(Basis::Proved);
                }
            }
        }
        self
    }
}
