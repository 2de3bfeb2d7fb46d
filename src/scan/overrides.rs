//! What the user says of a source, which overrules every guess.

use clap::builder::PossibleValuesParser;
use serde::{Deserialize, Serialize};

use crate::charset::Encoding;
use crate::field::{Fields, Value};
use crate::format::{FORMATS, Supplied};
use crate::record::{RecordFormat, Stated};
use crate::tape::{Container, LARGEST_BLOCK};

/// The catalog stores these with each source, so that it can be read alike again.
#[derive(Clone, Debug, Default, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None, next_help_heading = "Overruling a guess")]
pub struct Overrides {
    /// How the source holds its blocks and tape marks
    #[arg(long, ignore_case = true)]
    pub container: Option<Container>,
    /// The character code of the files
    #[arg(long, ignore_case = true)]
    pub encoding: Option<Encoding>,
    /// How records are laid in blocks
    #[arg(long, ignore_case = true, value_name = "RECFM")]
    pub record_format: Option<RecordFormat>,
    /// The length of a fixed record
    #[arg(long, value_name = "BYTES", value_parser = clap::value_parser!(u32).range(1..=LARGEST_BLOCK as i64))]
    pub record_length: Option<u32>,
    /// The survey format of the files
    #[arg(long, value_name = "FORMAT", value_parser = PossibleValuesParser::new(FORMATS.iter().map(|format| format.name)))]
    pub read_as: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    pub supplied: Supplied,
}

impl Overrides {
    /// The flags that were given, by name in order. A flag added to unspool changes nothing here.
    pub fn given(&self) -> Fields {
        let Value::Object(mut flags) = serde_json::json!(self) else { return Fields::new() };
        flags.retain(|_, value| !value.is_null() && !value.as_array().is_some_and(Vec::is_empty));
        flags.sort_keys();
        flags
    }

    /// These, with `earlier` filling in what they leave open.
    pub fn over(&self, earlier: &Self) -> serde_json::Result<Self> {
        serde_json::from_value(earlier.given().into_iter().chain(self.given()).collect())
    }

    pub(super) fn stated(&self) -> Stated {
        let record_length = self.record_length.map(|length| length as usize);
        Stated { encoding: self.encoding, format: self.record_format, record_length }
    }
}
