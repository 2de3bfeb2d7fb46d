//! The sinks that write a source's files out.

mod folder;
mod form;
mod names;
mod stream;

pub use folder::{ExtractionFolder, WrittenFile};
pub use form::Form;
pub use names::safe_name;
pub use stream::Concatenation;
