//! From the paths that a user gives to the sources that they stand for.

use std::io;
use std::path::PathBuf;

use walkdir::WalkDir;

use super::Error;

/// Each path, and for a folder all the files under it in order of name. Links are followed, but
/// not round a loop. Pipes and devices count only when they are named.
pub fn sources(paths: &[PathBuf]) -> Vec<Result<PathBuf, Error>> {
    let mut found = Vec::new();
    for path in paths {
        if super::is_standard_input(path) || !path.is_dir() {
            found.push(Ok(path.clone()));
            continue;
        }
        for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
            match entry {
                Ok(entry) if entry.file_type().is_file() => found.push(Ok(entry.into_path())),
                Err(error) if error.loop_ancestor().is_none() => {
                    let path = error.path().unwrap_or(path).into();
                    let cause = error.into_io_error().unwrap_or_else(|| io::Error::other("a loop of links"));
                    found.push(Err(Error::Source { path, cause }));
                }
                _ => {}
            }
        }
    }
    found
}
