//! The sinks that write a source's files out.

mod checksums;
mod content;
mod folder;
mod names;
mod stream;

pub use checksums::Checksums;
pub use content::Form;
pub use folder::{Folder, Written};
pub use names::folder_names;
pub use stream::Stream;
