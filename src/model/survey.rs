//! A survey as a whole, and the way in which a decoder hands one over.

use serde::Serialize;

use super::{Entry, FilePath, Finding, Status, Time, Wants};
use crate::geo::{Bounds, Grid};

/// The data of one cruise or line. A file may hold several, and one may draw on several files.
#[derive(Clone, Debug)]
pub struct Survey {
    /// Its place among the surveys of the file that holds its records, from 1.
    pub number: u32,
    /// The files that it was read from, in order: any header file, and then that of its records.
    pub files: Vec<FilePath>,
    pub description: Description,
    pub extent: Extent,
    /// How many of its entries have a catalog row.
    pub rows: u64,
}

/// When and where a survey's trusted records lie.
#[derive(Clone, Debug, Default)]
pub struct Extent {
    pub start: Option<Time>,
    pub end: Option<Time>,
    pub bounds: Option<Bounds>,
    /// The least and the greatest of the file's own grid coordinates.
    pub grid: Option<(Grid, Grid)>,
}

impl Extent {
    #[inline]
    pub fn include(&mut self, entry: &Entry) {
        if entry.status == Status::Suspect {
            return;
        }
        if let Some(time) = entry.time {
            self.start = Some(self.start.map_or(time, |start| start.min(time)));
            self.end = self.end.max(Some(time));
        }
        if let Some(position) = entry.position {
            self.bounds.get_or_insert(Bounds::around(position)).include(position);
        }
        if let Some(grid @ Grid { easting, northing }) = entry.grid {
            let (least, greatest) = self.grid.get_or_insert((grid, grid));
            *least = Grid { easting: least.easting.min(easting), northing: least.northing.min(northing) };
            *greatest =
                Grid { easting: greatest.easting.max(easting), northing: greatest.northing.max(northing) };
        }
    }
}

/// A security marking.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Classification {
    pub code: String,
    pub meaning: String,
    /// It limits who may be given the data.
    pub limits_release: bool,
}

/// What a decoder has learned of a survey, or of a file that holds none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Description {
    /// The file holds survey data, dated and placed or not. A tape header file does not.
    pub is_survey: bool,
    /// The cruise or line, as the file names it.
    pub name: Option<String>,
    /// Searchable facts, such as `("vessel", "METEOR")`. A key may repeat.
    pub attributes: Vec<(&'static str, String)>,
    /// The strictest marking in the file.
    pub classification: Option<Classification>,
}

impl Description {
    /// A data bank's tape may hold thousands of cruises. So many facts are kept for searching.
    const MOST_ATTRIBUTES: usize = 1000;

    /// Adds a searchable fact, unless it is there already or the file has given enough of them.
    pub fn add_attribute(&mut self, key: &'static str, value: &str) {
        let is_known = |(known_key, known): &(&str, String)| *known_key == key && known == value;
        if self.attributes.len() < Self::MOST_ATTRIBUTES && !self.attributes.iter().any(is_known) {
            self.attributes.push((key, value.into()));
        }
    }

    /// Roughly the bytes of memory that its facts take.
    pub fn footprint(&self) -> usize {
        self.attributes.iter().map(|(_, value)| 64 + value.len()).sum()
    }

    /// The first fact with this key.
    pub fn attribute(&self, key: &str) -> Option<String> {
        self.attributes.iter().find(|(known, _)| *known == key).map(|(_, value)| value.clone())
    }
}

/// Takes what a decoder finds.
pub trait Output {
    /// The costly parts to fill in the next entry. The answer may change from one entry to the next.
    fn wants(&self) -> Wants;
    fn entry(&mut self, entry: &Entry);
    fn finding(&mut self, finding: Finding);
    /// Ends a survey in the middle of a file. The entries that follow are another's.
    fn end_survey(&mut self, description: Description);
}
