//! What the user says of a source, which overrules every guess.

use serde::{Deserialize, Serialize};

use crate::charset::Encoding;
use crate::field::{Fields, Value};
use crate::format::Supplied;
use crate::identify::Stated;
use crate::record::RecordFormat;
use crate::tape::Container;

/// The catalog stores these with each source, so that it can be read alike again.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Overrides {
    pub container: Option<Container>,
    pub encoding: Option<Encoding>,
    pub record_format: Option<RecordFormat>,
    pub record_length: Option<u32>,
    pub read_as: Option<String>,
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
