//! A synthetic ukooa_p1 survey.

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    Vec::new()
}
