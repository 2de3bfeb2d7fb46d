//! What `query` and `export` select: records by time and place, surveys by format, name and state.

mod area;
pub mod coordinate;
mod period;

use std::ops::RangeInclusive;

pub use area::{Circle, Overlap, union};
pub use period::Period;

use crate::geo::{Bounds, Position};
use crate::model::Time;

/// Conditions that must all hold. The default passes everything.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    /// In microseconds since 1970.
    pub period: Option<RangeInclusive<i64>>,
    pub bbox: Option<Bounds>,
    pub circle: Option<Circle>,
    pub formats: Vec<String>,
    pub name: Option<Caseless>,
    pub damaged: bool,
}

impl Filter {
    /// Whether a record at this time and place passes. One with no time fails a filter by time, and
    /// one with no position a filter by place.
    #[inline]
    pub fn admits(&self, time: Option<Time>, position: Option<Position>) -> bool {
        let (micros, at) = (|| time.map(Time::unix_micros), || position.map(Position::rounded));
        self.period.as_ref().is_none_or(|period| micros().is_some_and(|micros| period.contains(&micros)))
            && self.bbox.is_none_or(|bbox| at().is_some_and(|at| bbox.contains(at)))
            && self.circle.as_ref().is_none_or(|circle| at().is_some_and(|at| circle.contains(at)))
    }

    /// Whether a survey passes by format and state.
    pub fn admits_survey(&self, format: &str, is_intact: bool) -> bool {
        self.admits_format(format) && !(self.damaged && is_intact)
    }

    pub fn admits_format(&self, format: &str) -> bool {
        self.formats.is_empty() || self.formats.iter().any(|asked| asked.eq_ignore_ascii_case(format))
    }

    /// Whether any of a survey's names and attributes holds what `--name` asks for.
    pub fn admits_names<'a>(&self, mut names: impl Iterator<Item = &'a String>) -> bool {
        self.name.as_ref().is_none_or(|asked| names.any(|name| Caseless::from(&**name).0.contains(&asked.0)))
    }

    pub fn asks_place(&self) -> bool {
        self.bbox.is_some() || self.circle.is_some()
    }

    pub fn asks_time_or_place(&self) -> bool {
        self.period.is_some() || self.asks_place()
    }

    /// A box that holds every place asked for, and does not cross the antimeridian.
    pub fn envelope(&self) -> Bounds {
        area::envelope(self.bbox.or(self.circle.as_ref().map(Circle::bounds)))
    }

    /// Whether all, some or none of the records in `times` and `cell` can pass. The cell does not cross
    /// the antimeridian.
    pub fn overlap(&self, times: &RangeInclusive<i64>, cell: &Bounds) -> Overlap {
        let in_time = self.period.as_ref().map(|period| Overlap::of_ranges(period, times));
        let in_box = self.bbox.as_ref().map(|bbox| area::overlap(bbox, cell));
        let in_circle = self.circle.as_ref().map(|circle| circle.overlap(cell));
        [in_time, in_box, in_circle].into_iter().flatten().min().unwrap_or(Overlap::All)
    }
}

/// Text without its case.
#[derive(Clone, Debug)]
pub struct Caseless(String);

impl From<&str> for Caseless {
    /// Upper case first, so that ß meets SS.
    fn from(text: &str) -> Self {
        Self(text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect())
    }
}
