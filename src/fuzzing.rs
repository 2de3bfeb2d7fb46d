//! The way in for the targets in `fuzz/`, which cargo-fuzz alone compiles.

use std::io::{self, Cursor};
use std::path::Path;
use std::sync::{Arc, LazyLock};

use crate::catalog::CatalogWriter;
use crate::dump::RecordDump;
use crate::export::{Data, Exporter};
use crate::extract::{Concatenation, Form};
use crate::filter::Filter;
use crate::output::table::Style;
use crate::scan::{Overrides, Scanner, open_stream};

/// Reads sources from memory as a command with some flags would.
pub struct Reader(Overrides);

/// Only a catalog can make a recorder. Nothing is stored in this one.
static CATALOG: LazyLock<CatalogWriter> = LazyLock::new(|| {
    CatalogWriter::open(&std::env::temp_dir().join("unspool-fuzzing.gpkg"))
        .expect("the temporary folder can be written")
});

impl Reader {
    /// `flags` are those that overrule a guess, parted by blanks.
    pub fn new(flags: &str) -> Self {
        Self(crate::cli::parse_overrides(flags))
    }

    /// Takes `source` through every layer, into sinks that between them want everything.
    pub fn read(&self, source: &[u8]) -> Result<(), crate::Error> {
        let (filter, path) = (Filter::default(), Path::new("-"));
        let export = |data, style| Exporter::begin(io::sink(), data, style, true, &filter);
        let tables = (export(Data::Soundings, Style::Csv)?, export(Data::Profiles, Style::Csv)?);
        let texts = (RecordDump::new(io::sink()), Concatenation::new(io::sink(), Form::Text));
        let tracks = (export(Data::Track, Style::Geojson)?, CATALOG.recorder(path, &self.0));
        let opened =
            open_stream(Box::new(Cursor::new(source.to_vec())), self.0.container, false, Arc::new(|_| ()))?;
        Scanner::new(self.0.clone(), &[]).scan_opened(path, opened, &(tables, (texts, tracks))).map(drop)
    }
}
