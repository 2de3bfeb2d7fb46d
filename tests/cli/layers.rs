//! The code is laid out as docs/architecture.md says.

use std::path::Path;

fn project(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn architecture() -> String {
    std::fs::read_to_string(project("docs/architecture.md")).unwrap()
}

fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

#[test]
fn a_module_uses_only_those_before_it_and_only_cli_knows_clap() {
    let page = architecture();
    let table =
        page.lines().take_while(|line| !line.starts_with("## ")).filter(|line| line.starts_with("| `"));
    let order: Vec<_> = table.flat_map(|row| quoted(row.split('|').nth(1).unwrap())).collect();
    for file in walkdir::WalkDir::new(project("src")) {
        let path = file.unwrap().into_path();
        let name = path.strip_prefix(project("src")).unwrap().to_str().unwrap();
        let module = name.split(['/', '\\', '.']).next().unwrap();
        if !name.ends_with(".rs")
            || name.contains("tests")
            || ["lib", "main", "fuzzing", "testing"].contains(&module)
        {
            continue;
        }
        let place = order.iter().position(|known| *known == module).expect(name);
        let text = std::fs::read_to_string(&path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
            assert!(module == "cli" || !line.contains("clap"), "{name}: {line}");
            let is_later = |later: &&str| {
                line.contains(&format!("crate::{later}::")) || line.contains(&format!("crate::{later};"))
            };
            assert!(!order[place + 1..].iter().any(is_later), "{name}: {line}");
        }
    }
}

#[test]
fn the_files_on_the_way_of_a_ping_exist() {
    let page = architecture();
    let files: Vec<_> = quoted(&page).filter(|name| name.ends_with(".rs")).collect();
    assert!(files.len() >= 10);
    files.iter().for_each(|file| assert!(project("src").join(file).is_file(), "{file}"));
}
