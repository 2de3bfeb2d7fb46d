//! A synthetic segy survey.

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    Vec::new()
}
