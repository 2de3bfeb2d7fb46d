//! A synthetic nodef survey.

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    Vec::new()
}
