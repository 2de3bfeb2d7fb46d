//! A synthetic ukooa_p2 survey.

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    Vec::new()
}
