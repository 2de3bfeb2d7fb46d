//! The place of a file in the tree of its source.

use std::fmt;

/// A file's number, then its member's, and so on, each from 1. It prints as `3/1/2`.
///
/// The default is the source itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FilePath(Vec<u32>);

impl FilePath {
    /// A file of the source itself.
    pub fn of_file(number: u32) -> Self {
        Self(vec![number])
    }

    pub fn join(&self, member: u32) -> Self {
        Self([&self.0[..], &[member]].concat())
    }

    pub fn numbers(&self) -> &[u32] {
        &self.0
    }

    /// The number of the source's file that it is, or lies in.
    pub fn file(&self) -> u32 {
        self.0.first().copied().unwrap_or_default()
    }

    pub fn is_member(&self) -> bool {
        self.0.len() > 1
    }

    /// Whether it is `other`, or lies in it.
    pub fn is_within(&self, other: &Self) -> bool {
        self.0.starts_with(&other.0)
    }
}

impl fmt::Display for FilePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(u32::to_string).collect::<Vec<_>>().join("/"))
    }
}

impl serde::Serialize for FilePath {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
