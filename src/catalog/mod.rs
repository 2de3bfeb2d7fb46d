//! The catalog: one SQLite file, which is also a GeoPackage, for a whole archive.
//!
//! [`schema`] has the tables and the forms of their values. [`mod@write`] stores what a scan finds, and
//! [`read`] answers questions. Both work through a [`Catalog`], the open file.

mod database;
mod error;
mod location;
mod read;
mod schema;
mod source;
mod write;

pub use database::{Catalog, looks_like_catalog};
pub use location::Location;
pub use read::{coverage::Coverage, search::FoundSurvey, sources::SourceToRead, volumes::SurveyDetails};
pub use schema::{geometry, packing::RecordRow};
pub use source::SourceState;
pub use write::{CatalogWriter, Change};
