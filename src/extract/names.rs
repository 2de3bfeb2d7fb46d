//! Names for recovered files that are safe and unique, whatever the labels hold.

use super::Form;
use crate::charset::Encoding;
use crate::record::RecordFormat;
use crate::scan::FileStart;

const LONGEST: usize = 80;

/// Letters, digits and `._-` alone, starting and ending with a letter or digit.
pub fn safe_name(name: &str) -> String {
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
    let name = file.header.name.as_deref().map(safe_name).filter(|name| !name.is_empty());
    let name = name.map(|name| format!("-{name}")).unwrap_or_default();
    let numbers: Vec<_> = file.path.numbers().iter().map(|number| format!("{number:04}")).collect();
    format!("{}{name}.{extension}", numbers.join("-members/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_label_makes_a_path_an_option_or_a_hidden_file() {
        for (label, name) in
            [("../../x", "x"), ("/etc/passwd", "etc_passwd"), ("-rf \x1b[2J", "rf___2J"), ("..", "")]
        {
            assert_eq!(safe_name(label), name);
        }
    }
}
