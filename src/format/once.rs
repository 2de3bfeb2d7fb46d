//! Notes that hold for a whole file.

use crate::model::{Finding, Output};

/// Gives a finding the first time that there is cause for it, and not again.
#[derive(Default)]
pub struct Once {
    told: bool,
}

impl Once {
    #[inline]
    pub fn tell(&mut self, out: &mut dyn Output, finding: impl FnOnce() -> Finding) {
        if !std::mem::replace(&mut self.told, true) {
            out.finding(finding());
        }
    }
}
