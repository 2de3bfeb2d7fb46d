//! The folder that `recover` fills: its own files, the names in it, and `SHA256SUMS`.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::extract::safe_name;
use crate::image::{self, Existing};
use crate::output::{PendingFile, exists, refuse_source, writing};
use crate::report::is_report;
use crate::scan::is_standard_input;

const CATALOG: &str = "catalog.gpkg";
const REPORT: &str = "report.html";
/// In the form that `sha256sum -c` reads.
const CHECKSUMS: &str = "SHA256SUMS";

pub struct RecoveryFolder {
    pub path: PathBuf,
    pub catalog: PathBuf,
    pub report: PathBuf,
    /// From earlier runs and from this one, by path within the folder, with `/` between its parts.
    checksums: BTreeMap<String, String>,
}

impl RecoveryFolder {
    /// Reads the folder's checksums, if it has any. Anything else under their name needs `replace`.
    pub fn open(folder: &Path, replace: bool) -> io::Result<Self> {
        let path = folder.join(CHECKSUMS);
        let entry = |line: &str| {
            let (sum, name) = line.split_once("  ")?;
            let is_sum = sum.len() == 64 && sum.bytes().all(|digit| digit.is_ascii_hexdigit());
            is_sum.then(|| (name.into(), sum.into()))
        };
        let listed = match std::fs::read_to_string(&path) {
            Ok(text) => text.lines().map(entry).collect(),
            Err(_) => (!path.exists()).then(BTreeMap::new),
        };
        let checksums = listed.or(replace.then(BTreeMap::new)).ok_or_else(|| exists(&path))?;
        let (catalog, report) = (folder.join(CATALOG), folder.join(REPORT));
        Ok(Self { path: folder.into(), catalog, report, checksums })
    }

    /// Makes the folder, unless its own files would replace a source, or a page that is no report.
    pub fn create(&self, sources: &[PathBuf], replace: bool) -> io::Result<()> {
        let own = [&self.catalog, &self.report, &self.path.join(CHECKSUMS)];
        own.iter().try_for_each(|own| refuse_source(own, sources))?;
        if self.report.exists() && !replace && !is_report(&self.report) {
            return Err(exists(&self.report));
        }
        std::fs::create_dir_all(&self.path).map_err(writing(&self.path))
    }

    /// The canonical paths of all that earlier runs have left.
    pub fn own_files(&self) -> HashSet<PathBuf> {
        let names = self.checksums.keys().map(String::as_str).chain([CATALOG, REPORT, CHECKSUMS]);
        names.filter_map(|name| self.path.join(name).canonicalize().ok()).collect()
    }

    /// `path` starts with the folder.
    pub fn add_checksum(&mut self, path: &Path, sha256: &str) {
        let parts = path.strip_prefix(&self.path).unwrap_or(path).iter().map(|part| part.to_string_lossy());
        self.checksums.insert(parts.collect::<Vec<_>>().join("/"), sha256.into());
    }

    /// Writes the list, without the files that have been removed since an earlier run.
    pub fn save_checksums(&self) -> io::Result<()> {
        let mut file = PendingFile::create(&self.path.join(CHECKSUMS), true)?;
        let mut there = self.checksums.iter().filter(|(name, _)| self.path.join(name).exists());
        there.try_for_each(|(name, sum)| writeln!(file, "{sum}  {name}"))?;
        file.commit()
    }

    /// `reel.tap`, then `reel-2.tap` and so on. Not even `--force` replaces one: it may be of another reel.
    pub fn next_image(&self, resume: bool, force: bool) -> anyhow::Result<(PathBuf, Existing)> {
        let name = |number| {
            self.path.join(if number == 1 { "reel.tap".into() } else { format!("reel-{number}.tap") })
        };
        let taken = (1u64..).take_while(|&number| name(number).exists()).last().unwrap_or(0);
        let latest = name(taken.max(1));
        if resume {
            return Ok((latest, Existing::Resume));
        }
        anyhow::ensure!(
            force || taken == 0 || !image::is_unfinished(&latest),
            "{} is unfinished; --resume goes on with it, and --force starts another image beside it",
            latest.display()
        );
        Ok((name(taken + 1), Existing::Refuse))
    }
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
    fn each_reel_gets_its_own_image_and_an_unfinished_one_is_not_forgotten() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
        let chosen = |resume, force| {
            let (image, _) =
                RecoveryFolder::open(folder.path(), false).ok()?.next_image(resume, force).ok()?;
            Some(image.file_name()?.to_str()?.to_owned())
        };
        let log = include_str!("../../tests/fixtures/imaging-log-v1.log");
        assert_eq!(chosen(false, false).unwrap(), "reel.tap");
        write("reel.tap", "");
        write("reel.tap.log", log);
        assert_eq!(chosen(false, false).unwrap(), "reel-2.tap");

        write("reel-2.tap", "");
        for unfinished in [log.lines().next().unwrap(), &log.replace("physical-end", "interrupted")] {
            write("reel-2.tap.log", unfinished);
            assert_eq!(chosen(false, false), None);
        }
        assert_eq!(chosen(true, false).unwrap(), "reel-2.tap");
        assert_eq!(chosen(false, true).unwrap(), "reel-3.tap");
    }

    #[test]
    fn sources_of_one_name_get_a_folder_each() {
        let sources = ["a/reel.tap", "b/REEL.TAP", "reel.aws.gz", "reel", "-", "???"].map(PathBuf::from);
        let names = ["reel-tap", "REEL-TAP-2", "reel-aws-gz", "reel-files", "standard-input", "files"];
        assert_eq!(folder_names(&sources), names);
    }
}
