//! The sinks that write a source's files out.

mod checksums;
mod folder;
mod form;
mod names;
mod stream;

pub use checksums::Checksums;
pub use folder::{Folder, Written};
pub use form::Form;
pub use names::folder_names;
pub use stream::Concatenation;
