//! Which parts of a source are wanted.

use crate::model::FilePath;

/// A file with all that is in it, or one of its surveys.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wanted {
    pub file: FilePath,
    /// Counted from 1.
    pub survey: Option<u32>,
}

impl Wanted {
    pub fn file(number: u32) -> Self {
        Self { file: FilePath::of_file(number), survey: None }
    }

    /// Whether that survey of `file` is this, or a part of it.
    pub fn includes(&self, file: &FilePath, survey: u32) -> bool {
        file.is_within(&self.file) && self.survey.is_none_or(|wanted| wanted == survey)
    }
}

/// What is wanted, in order of file; or everything.
#[derive(Default)]
pub(super) struct Selection(Option<Vec<Wanted>>);

impl Selection {
    pub fn new(mut wanted: Option<Vec<Wanted>>) -> Self {
        wanted.iter_mut().for_each(|wanted| wanted.sort_by_key(|part| part.file.file()));
        Self(wanted)
    }

    pub fn is_all(&self) -> bool {
        self.0.is_none()
    }

    /// Whether `test` holds for any of what is wanted in the source's file of that number.
    fn any_in(&self, file: u32, test: impl Fn(&Wanted) -> bool) -> bool {
        self.0.as_ref().is_none_or(|wanted| {
            let first = wanted.partition_point(|part| part.file.file() < file);
            wanted[first..].iter().take_while(|part| part.file.file() == file).any(test)
        })
    }

    /// Whether the file has to be read: it is wanted, or it holds or lies in one that is.
    pub fn needs(&self, file: &FilePath) -> bool {
        self.any_in(file.file(), |part| file.is_within(&part.file) || part.file.is_within(file))
    }

    pub fn takes_survey(&self, file: &FilePath, number: u32) -> bool {
        self.any_in(file.file(), |part| part.includes(file, number))
    }

    /// Whether nothing is wanted behind the source's file of that number.
    pub fn ends_with(&self, file: u32) -> bool {
        self.0.as_ref().is_some_and(|wanted| wanted.last().is_none_or(|last| last.file.file() <= file))
    }
}
