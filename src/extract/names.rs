//! Names for recovered files that are safe and unique, whatever the labels hold.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::Form;
use crate::charset::Encoding;
use crate::record::RecordFormat;
use crate::scan::{FileStart, is_standard_input};

const LONGEST: usize = 80;

/// Letters, digits and `._-` alone, starting and ending with a letter or digit.
fn safe(name: &str) -> String {
    let kept = |c: char| if c.is_alphanumeric() || "._-".contains(c) { c } else { '_' };
    let mut name: String = name.chars().map(kept).collect();
    name.truncate(name.floor_char_boundary(LONGEST));
    name.trim_matches(|c: char| !c.is_alphanumeric()).replace("..", "_")
}

/// `0002-LINE.17.p2`. The number makes it unique on its tape. The members of file 2 go into the
/// folder `0002-members`.
pub fn file_name(file: &FileStart<'_>, form: Form) -> String {
    let layout = file.layout;
    let extension = match (form, file.extension) {
        (Form::Text, _) => "txt",
        (_, Some(extension)) => extension,
        _ if layout.format == RecordFormat::Lines && layout.encoding == Encoding::Ascii => "txt",
        _ if layout.encoding == Encoding::Binary => "bin",
        _ => "dat",
    };
    let name = file.header.name.as_deref().map(safe).filter(|name| !name.is_empty());
    let numbers: Vec<_> = file.path.numbers().iter().map(|number| format!("{number:04}")).collect();
    format!(
        "{}{}.{extension}",
        numbers.join("-members/"),
        name.map(|name| format!("-{name}")).unwrap_or_default()
    )
}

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
    let name = safe(&source.file_name().unwrap_or_default().to_string_lossy());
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
    fn no_label_makes_a_path_an_option_or_a_hidden_file() {
        for (label, name) in
            [("../../x", "x"), ("/etc/passwd", "etc_passwd"), ("-rf \x1b[2J", "rf___2J"), ("..", "")]
        {
            assert_eq!(safe(label), name);
        }
    }

    #[test]
    fn sources_of_one_name_get_a_folder_each() {
        let sources = ["a/reel.tap", "b/REEL.TAP", "reel.aws.gz", "reel", "-", "???"].map(PathBuf::from);
        let names = ["reel-tap", "REEL-TAP-2", "reel-aws-gz", "reel-files", "standard-input", "files"];
        assert_eq!(folder_names(&sources), names);
    }
}
