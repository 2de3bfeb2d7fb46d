//! Writing results safely: files that appear whole or not at all, and text that stays text.

mod behind;
pub mod json;
mod pending;
pub mod table;

use std::fmt::Write;
use std::io;
use std::path::Path;

#[cfg(unix)]
pub use pending::discard_pending;
pub use pending::{PendingFile, exists, refuse_source};

pub fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().fold(String::new(), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    })
}

/// Puts the place in an error's message.
pub fn writing(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
