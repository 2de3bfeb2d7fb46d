//! A synthetic xse survey.

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    Vec::new()
}
