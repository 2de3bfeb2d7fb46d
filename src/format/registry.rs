//! The formats that a scan can recognise.

use super::{Format, hydrosweep, mgd77, nodef, segy, swathplus, ukooa_p1, ukooa_p2, xse};

/// Formats, in the order in which they win a tie.
#[derive(Clone, Debug)]
pub struct Registry(Vec<&'static dyn Format>);

impl Default for Registry {
    /// The formats that are built in.
    fn default() -> Self {
        Self(Vec::new())
            .with(hydrosweep::HydrosweepDs)
            .with(ukooa_p2::UkooaP2)
            .with(nodef::Nodef1)
            .with(xse::ElacXse)
            .with(swathplus::SwathPlus)
            .with(ukooa_p1::UkooaP1)
            .with(mgd77::Mgd77)
            .with(segy::SegY)
    }
}

impl Registry {
    /// Adds a format, in place of any with the same name. It is never freed, since entries and
    /// summaries hold its names.
    pub fn with(mut self, format: impl Format + 'static) -> Self {
        self.0.retain(|known| known.name() != format.name());
        self.0.push(Box::leak(Box::new(format)));
        self
    }

    pub fn formats(&self) -> impl Iterator<Item = &'static dyn Format> {
        self.0.iter().copied()
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.formats().map(Format::name).collect()
    }

    pub fn named(&self, name: &str) -> Option<&'static dyn Format> {
        self.formats().find(|format| format.name() == name)
    }
}
