//! The man pages, completions and docs keep up with the code.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::support::Scratch;

fn texts_under(folder: &Path) -> BTreeMap<PathBuf, String> {
    let files = walkdir::WalkDir::new(folder).into_iter().map(Result::unwrap);
    let text =
        |path: &Path| Some((path.strip_prefix(folder).ok()?.into(), std::fs::read_to_string(path).ok()?));
    files.filter_map(|file| text(file.path())).collect()
}

fn in_project(folder: &str) -> BTreeMap<PathBuf, String> {
    texts_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder))
}

#[test]
fn the_man_pages_and_completions_are_current_and_have_examples() {
    let scratch = Scratch::new();
    scratch.run("manual -o man").exits(0);
    let written = texts_under(&scratch.path("man"));
    assert!(written == in_project("man"), "run `cargo run -- manual -o man --force`");
    assert!(
        written[Path::new("unspool.1")].contains("\\fBtruncated\\fR (lost)\nThe source or the file ends")
    );
    for (name, page) in written.iter().filter(|(name, _)| !name.starts_with("completions")) {
        assert!(page.contains(".SH EXAMPLES"), "{}", name.display());
    }
}
