//! Writing results safely: files that appear whole or not at all, and text that stays text.

mod behind;
pub mod json;
mod number;
mod pending;
pub mod table;

use std::io::{self, Read};
use std::path::Path;

#[cfg(unix)]
pub use pending::discard_pending;
pub use pending::{PendingFile, exists, folder_of, refuse_link, refuse_source};

pub fn hexadecimal(bytes: &[u8]) -> String {
    let digit = |value: u8| char::from(b"0123456789abcdef"[usize::from(value)]);
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}

/// The start of a file, which tells whether unspool wrote it. A pipe or a device is not opened.
pub fn first_bytes(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(most).read_to_end(&mut bytes).map(|_| bytes)
}

/// Puts the path in an error's message.
pub fn writing(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
