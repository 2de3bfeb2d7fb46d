//! The way in for the targets in `fuzz/`, which cargo-fuzz alone compiles.

use std::io::{self, Cursor};
use std::path::Path;
use std::sync::Arc;

use clap::Parser;

use crate::dump::Records;
use crate::export::{Data, Exporter, Style};
use crate::extract::{Form, Stream};
use crate::filter::Filter;
use crate::scan::{Overrides, Scanner, open_stream};

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    overrides: Overrides,
}

/// Reads sources from memory as a command with some flags would.
pub struct Reader(Overrides);

impl Reader {
    /// `flags` are those that overrule a guess, parted by blanks.
    pub fn new(flags: &str) -> Self {
        Self(Flags::parse_from(["unspool"].into_iter().chain(flags.split_whitespace())).overrides)
    }

    /// Takes `source` through every layer, into sinks that between them want everything.
    pub fn read(&self, source: &[u8]) -> Result<(), crate::Error> {
        let filter = Filter::default();
        let export = |data| Exporter::begin(io::sink(), data, Style::Geojson, true, &filter);
        let exports = (export(Data::Soundings)?, (export(Data::Track)?, export(Data::Profiles)?));
        let mut sinks = (exports, (Records::new(io::sink()), Stream::new(io::sink(), Form::Text)));
        let opened =
            open_stream(Box::new(Cursor::new(source.to_vec())), self.0.container, false, Arc::new(|_| ()))?;
        Scanner::new(self.0.clone(), &[]).scan_opened(Path::new("-"), opened, &mut sinks).map(drop)
    }
}
