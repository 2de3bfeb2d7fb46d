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
use error::{CatalogError, Cause, Result};
pub use location::Location;
use location::{Stamp, StoredPath};
pub use read::search::{FoundSurvey, SearchResult};
pub use read::{sources::SourceToRead, volumes::SurveyDetails};
pub use schema::geometry::Coordinates;
pub use schema::packing::RecordRow;
pub use source::SourceState;
use source::{ReadSettings, SourceRow, in_a_set};
pub use write::{Action, CatalogWriter, NamedSource};
