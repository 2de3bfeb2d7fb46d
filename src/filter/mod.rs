//! What `query` and `export` select: records by time and place, surveys by format, name and state.

mod area;
mod coordinate;
mod period;

use std::ops::RangeInclusive;

use area::Circle;
pub use area::Overlap;
use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use period::Period;

use crate::format::Registry;
use crate::geo::{Bounds, Position};
use crate::model::{FileStatus, Survey, Time};
use crate::scan::FileSummary;

#[derive(clap::Args)]
#[command(next_help_heading = "Filters")]
struct Flags {
    /// Records from the start of this year, month, day or time, in UTC: 1991, 1991-03, 1991-03-29T09:25
    #[arg(long, value_name = "TIME")]
    from: Option<Period>,
    /// Records up to the end of this year, month, day or time
    #[arg(long, value_name = "TIME")]
    to: Option<Period>,
    /// Records in this box; W greater than E crosses the antimeridian
    #[arg(long, value_name = "W,S,E,N")]
    #[arg(allow_hyphen_values = true, value_parser = coordinate::bounds)]
    bbox: Option<Bounds>,
    /// Records within --radius of this place: 134.5,32.25 or 134°30'E,32°15'N
    #[arg(long, value_name = "LON,LAT", requires = "radius")]
    #[arg(allow_hyphen_values = true, value_parser = coordinate::position)]
    near: Option<Position>,
    /// Geodesic distance from --near: 500m, 50km or 12nm
    #[arg(long, value_name = "DISTANCE", requires = "near")]
    #[arg(allow_hyphen_values = true, value_parser = coordinate::distance)]
    radius: Option<f64>,
    /// Surveys in any of these formats
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Registry::default().names()))]
    format: Vec<String>,
    /// Surveys with this text, in any case, in the name of the cruise, vessel, file or reel
    #[arg(long, value_name = "TEXT")]
    name: Option<String>,
    /// Surveys that are not intact
    #[arg(long)]
    damaged: bool,
}

/// The filters of a command line, all of which must hold. The default passes everything.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    /// In microseconds since 1970.
    period: Option<RangeInclusive<i64>>,
    bbox: Option<Bounds>,
    circle: Option<Circle>,
    formats: Vec<String>,
    /// In the form that [`fold`] gives.
    name: Option<String>,
    damaged: bool,
}

impl Filter {
    /// Whether a record at this time and place passes. What it lacks meets no filter.
    #[inline]
    pub fn admits(&self, time: Option<Time>, position: Option<Position>) -> bool {
        let in_period =
            |period: &RangeInclusive<i64>| time.is_some_and(|t| period.contains(&t.unix_micros()));
        self.period.as_ref().is_none_or(in_period)
            && self.bbox.is_none_or(|bbox| position.is_some_and(|position| bbox.contains(position.rounded())))
            && self
                .circle
                .as_ref()
                .is_none_or(|circle| position.is_some_and(|p| circle.contains(p.rounded())))
    }

    /// Whether a file passes by format, name and state. `reel_names` are the volume identifier and
    /// the source's file name.
    pub fn admits_survey(&self, file: &FileSummary, survey: &Survey, reel_names: &[&str]) -> bool {
        let facts = survey.description.attributes.iter().map(|(_, value)| value);
        let mut names = file.name.iter().chain(&survey.description.name).chain(facts).map(String::as_str);
        self.admits_format(file.format().map_or("", |format| format.name()))
            && self.admits_state(file.status == FileStatus::Intact)
            && (!self.asks_name()
                || names.any(|name| self.is_named(name))
                || reel_names.iter().any(|name| self.is_named(name)))
    }

    pub fn admits_format(&self, format: &str) -> bool {
        self.formats.is_empty() || self.formats.iter().any(|asked| asked.eq_ignore_ascii_case(format))
    }

    pub fn admits_state(&self, intact: bool) -> bool {
        !(self.damaged && intact)
    }

    /// Whether `text` holds what `--name` asks for.
    pub fn is_named(&self, text: &str) -> bool {
        self.name.as_ref().is_some_and(|name| fold(text).contains(name))
    }

    pub fn asks_name(&self) -> bool {
        self.name.is_some()
    }

    pub fn asks_state(&self) -> bool {
        self.damaged
    }

    pub fn asks_place(&self) -> bool {
        self.bbox.is_some() || self.circle.is_some()
    }

    pub fn asks_time_or_place(&self) -> bool {
        self.period.is_some() || self.asks_place()
    }

    /// The times asked for, in microseconds since 1970.
    pub fn period(&self) -> Option<&RangeInclusive<i64>> {
        self.period.as_ref()
    }

    /// A box that holds every place asked for, and does not cross the antimeridian.
    pub fn envelope(&self) -> Bounds {
        area::envelope(self.bbox.or(self.circle.as_ref().map(Circle::bounds)))
    }

    /// How much passes of all that could lie in a period and in a box that does not cross the antimeridian.
    pub fn overlap(&self, times: &RangeInclusive<i64>, cell: &Bounds) -> Overlap {
        let in_time = self.period.as_ref().map(|period| Overlap::of_ranges(period, times));
        let in_box = self.bbox.as_ref().map(|bbox| area::overlap(bbox, cell));
        let in_circle = self.circle.as_ref().map(|circle| circle.overlap(cell));
        [in_time, in_box, in_circle].into_iter().flatten().min().unwrap_or(Overlap::All)
    }
}

/// Text without its case. Upper case first, so that ß meets SS.
fn fold(text: &str) -> String {
    text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

impl TryFrom<Flags> for Filter {
    type Error = String;

    fn try_from(
        Flags { from, to, bbox, near, radius, format, name, damaged }: Flags,
    ) -> Result<Self, String> {
        if let (Some(from), Some(to)) = (&from, &to)
            && from.first > to.last
        {
            return Err(format!("the range is reversed: --from {} is after --to {}", from.text, to.text));
        }
        let period = (from.is_some() || to.is_some())
            .then(|| from.map_or(i64::MIN, |from| from.first)..=to.map_or(i64::MAX, |to| to.last));
        let circle = near.zip(radius).map(|(centre, radius)| Circle { centre, radius });
        Ok(Self { period, bbox, circle, formats: format, name: name.as_deref().map(fold), damaged })
    }
}

// By hand, so that flags which contradict each other are wrong usage in every command that has them.
impl clap::FromArgMatches for Filter {
    fn from_arg_matches(matches: &clap::ArgMatches) -> Result<Self, clap::Error> {
        Self::try_from(Flags::from_arg_matches(matches)?)
            .map_err(|cause| clap::Error::raw(ErrorKind::ArgumentConflict, cause))
    }

    fn update_from_arg_matches(&mut self, matches: &clap::ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|filter| *self = filter)
    }
}

impl clap::Args for Filter {
    fn augment_args(command: clap::Command) -> clap::Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Flags::augment_args_for_update(command)
    }
}
