//! The name of the folder that each source's files go into.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::extract::safe_name;
use crate::scan::is_standard_input;

/// A folder name for each source, no two alike even where case is ignored.
pub fn folder_names(sources: &[PathBuf]) -> Vec<String> {
    let mut taken = HashSet::new();
    let unique = |source: &PathBuf| {
        let stem = stem(source);
        let mut names = std::iter::once(stem.clone()).chain((2u64..).map(|count| format!("{stem}-{count}")));
        names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    sources.iter().map(unique).collect()
}

/// The source's name with a dash before its extension, so that the folder of `reel.tap` can stand
/// beside it and differs from that of `reel.aws`.
fn stem(source: &Path) -> String {
    if is_standard_input(source) {
        return "standard-input".into();
    }
    let name = safe_name(&source.file_name().unwrap_or_default().to_string_lossy());
    if name.contains('.') {
        name.replace('.', "-")
    } else {
        format!("{name}-files").trim_start_matches('-').into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sources_of_one_name_get_a_folder_each() {
        let sources = ["a/reel.tap", "b/REEL.TAP", "reel.aws.gz", "reel", "-", "???"].map(PathBuf::from);
        let names = ["reel-tap", "REEL-TAP-2", "reel-aws-gz", "reel-files", "standard-input", "files"];
        assert_eq!(folder_names(&sources), names);
    }
}
