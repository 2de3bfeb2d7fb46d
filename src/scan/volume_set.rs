//! The sources that were given together, among which a file's other reels are sought.
//!
//! Nothing is read until a file is met that runs over several reels.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::source;
use crate::tape::Container;
use crate::volume::{Event, Files, Section, Volume};

pub struct VolumeSets {
    reels: Vec<Reel>,
    container: Option<Container>,
}

struct Reel {
    path: PathBuf,
    /// The section that it starts with.
    first: OnceLock<Option<Section>>,
    /// The section that it ends with, if that goes on elsewhere.
    unfinished: OnceLock<Option<Section>>,
}

impl VolumeSets {
    pub fn new(paths: &[PathBuf], container: Option<Container>) -> Self {
        let reel =
            |path: &PathBuf| Reel { path: path.clone(), first: OnceLock::new(), unfinished: OnceLock::new() };
        Self { reels: paths.iter().map(reel).collect(), container }
    }

    /// The reel that starts with the section after `section` of `reel`. Of several, one in the same
    /// folder is taken.
    pub fn after(&self, reel: &Path, section: &Section) -> Option<&Path> {
        let next = Section { number: section.number.checked_add(1)?, ..section.clone() };
        let holders = self.reels.iter().filter(|other| self.first(other) == Some(&next));
        holders.map(|other| other.path.as_path()).min_by_key(|path| path.parent() != reel.parent())
    }

    /// The reel whose last file goes on as `section` of `reel`.
    pub fn before(&self, reel: &Path, section: &Section) -> Option<&Path> {
        let previous = Section { number: section.number.checked_sub(1)?, ..section.clone() };
        self.reels
            .iter()
            .filter(|other| self.first(other).is_some_and(|first| first.file_set == section.file_set))
            .filter(|other| self.unfinished(other) == Some(&previous))
            .map(|other| other.path.as_path())
            .find(|other| self.after(other, &previous) == Some(reel))
    }

    pub fn open(&self, path: &Path) -> io::Result<Volume<'static>> {
        let opened = source::open(path, self.container, false, Arc::new(|_| ()))?;
        Volume::open(opened.tape, opened.basis)
    }

    fn first<'a>(&self, reel: &'a Reel) -> Option<&'a Section> {
        let first = || {
            self.events(reel).find_map(|event| match event {
                Event::FileStart(header) => Some(header.section),
                _ => None,
            })?
        };
        reel.first.get_or_init(first).as_ref()
    }

    fn unfinished<'a>(&self, reel: &'a Reel) -> Option<&'a Section> {
        let unfinished = || {
            let mut open = None;
            self.events(reel).find_map(|event| {
                match event {
                    Event::FileStart(header) => open = header.section,
                    Event::FileEnd(trailer) if trailer.continues => return open.take(),
                    _ => {}
                }
                None
            })
        };
        reel.unfinished.get_or_init(unfinished).as_ref()
    }

    /// A pipe or a drive cannot be looked at beforehand. A reel that cannot be read is reported
    /// when its own turn comes.
    fn events(&self, reel: &Reel) -> impl Iterator<Item = Event> {
        let can_be_reread = !source::is_standard_input(&reel.path) && reel.path.is_file();
        let mut volume = can_be_reread.then(|| self.open(&reel.path).ok()).flatten();
        std::iter::from_fn(move || volume.as_mut()?.next_event().ok()?)
    }
}
