//! Writing results safely: files that appear whole or not at all, and text that stays text.

mod behind;
pub mod json;
mod number;
mod pending;
pub mod table;

use std::fmt::Write;
use std::io;
use std::path::Path;

#[cfg(unix)]
pub use pending::discard_pending;
pub use pending::{PendingFile, exists, folder_of, refuse_link, refuse_source};

pub fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().fold(String::new(), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    })
}

/// Puts the path in an error's message.
pub fn writing(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
