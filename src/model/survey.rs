//! What is known of a survey as a whole.

use serde::Serialize;

/// A security marking.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Classification {
    pub code: String,
    pub meaning: String,
    /// It limits who may be given the data.
    pub limits_release: bool,
}

/// What a decoder has learned of its file as a whole.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Description {
    /// The file holds survey data, dated and placed or not. A tape header file does not.
    pub is_survey: bool,
    /// The cruise or line, as the file names it.
    pub name: Option<String>,
    /// Searchable facts, such as `("vessel", "METEOR")`. A key may repeat.
    pub attributes: Vec<(&'static str, String)>,
    /// The strictest marking in the file.
    pub classification: Option<Classification>,
}

impl Description {
    /// A data bank's tape may hold thousands of cruises. So many facts are kept for searching.
    const MOST_ATTRIBUTES: usize = 1000;

    /// Adds a searchable fact, unless it is there already or the file has given enough of them.
    pub fn add_attribute(&mut self, key: &'static str, value: &str) {
        let is_known = |(known_key, known): &(&str, String)| *known_key == key && known == value;
        if self.attributes.len() < Self::MOST_ATTRIBUTES && !self.attributes.iter().any(is_known) {
            self.attributes.push((key, value.into()));
        }
    }

    /// The first fact with this key.
    pub fn attribute(&self, key: &str) -> Option<String> {
        self.attributes.iter().find(|(known, _)| *known == key).map(|(_, value)| value.clone())
    }
}
