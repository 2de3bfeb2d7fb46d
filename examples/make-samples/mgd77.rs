//! A synthetic mgd77 survey.

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    Vec::new()
}
