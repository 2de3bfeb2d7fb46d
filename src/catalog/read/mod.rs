//! The questions that a catalog answers, each as methods of [`Catalog`](super::Catalog).

mod coverage;
mod runs;
mod search;
mod sources;
mod volumes;

pub use coverage::Coverage;
pub use search::FoundSurvey;
pub use sources::SourceToRead;
pub use volumes::SurveyDetails;
