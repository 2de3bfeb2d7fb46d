//! The flags and values that several commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::CommandFactory;
use clap::builder::{PossibleValue, PossibleValuesParser};
use strum::{EnumMessage, VariantArray};

use crate::charset::Encoding;
use crate::export::Data;
use crate::extract::Form;
use crate::filter::{Caseless, Circle, Filter, Period, coordinate};
use crate::format::{Mounting, Registry, Supplied};
use crate::geo::{Bounds, Crs, Position};
use crate::output::table::Style;
use crate::record::RecordFormat;
use crate::scan::Overrides;
use crate::tape::{Container, LARGEST_BLOCK, Target};

/// Makes an enum of the library the value of a flag. Its doc comments are the help.
macro_rules! choices {
    ($($choice:ty $(where not $hidden:path)?),*) => {$(
        impl clap::ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                Self::VARIANTS$(.strip_suffix(&[$hidden]).unwrap_or(Self::VARIANTS))?
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                let value = PossibleValue::new(<&str>::from(self)).aliases(self.get_serializations());
                Some(value.help(self.get_documentation().unwrap_or_default()))
            }
        }
    )*};
}

choices!(Container where not Container::Device, Data, Encoding, Form, RecordFormat, Target);
choices!(Style where not Style::Json);

/// The options that every command takes.
#[derive(Default, clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Common options")]
pub struct CommonFlags {
    /// The catalog to search or add to [default: $UNSPOOL_CATALOG, or catalog.gpkg]
    #[arg(long, global = true, value_name = "FILE")]
    pub catalog: Option<PathBuf>,
    /// Report in JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Overwrite what is in the way
    #[arg(long, global = true)]
    pub force: bool,
    /// Show no progress, summaries or warnings
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// How many sources to read at once [default: one for each core]
    #[arg(long, short, global = true, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

impl CommonFlags {
    pub fn catalog(&self) -> PathBuf {
        let usual = || std::env::var_os("UNSPOOL_CATALOG").filter(|path| !path.is_empty()).map(PathBuf::from);
        self.catalog.clone().or_else(usual).unwrap_or_else(|| "catalog.gpkg".into())
    }
}

#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Overruling a guess")]
pub struct OverrideFlags {
    /// How the source holds its blocks and tape marks
    #[arg(long, ignore_case = true)]
    container: Option<Container>,
    /// The character code of the files
    #[arg(long, ignore_case = true)]
    encoding: Option<Encoding>,
    /// How records are laid in blocks
    #[arg(long, ignore_case = true, value_name = "RECFM")]
    record_format: Option<RecordFormat>,
    /// The length of a fixed record
    #[arg(long, value_name = "BYTES", value_parser = clap::value_parser!(u32).range(1..=LARGEST_BLOCK as i64))]
    record_length: Option<u32>,
    /// The survey format of the files
    #[arg(long, value_name = "FORMAT", value_parser = PossibleValuesParser::new(Registry::default().names()))]
    read_as: Option<String>,
    /// Coordinate system of files that do not state theirs: EPSG:32632, UTM32N or a PROJ string
    #[arg(long)]
    crs: Option<Crs>,
    /// Century of two-digit years, as its first two digits: 19 or 20
    #[arg(long, value_parser = clap::value_parser!(u8).range(18..=20))]
    century: Option<u8>,
    /// A SWATHplus transducer, for depths from parsed files: 1:-90,-30 is channel 1, pointing to
    /// port and 30 degrees down. Its place, in metres FORWARD,STARBOARD,DOWN, may follow
    #[arg(long, value_name = "CHANNEL:AZIMUTH,ELEVATION")]
    mounting: Vec<Mounting>,
}

impl From<OverrideFlags> for Overrides {
    fn from(flags: OverrideFlags) -> Self {
        let OverrideFlags { container, encoding, record_format, record_length, read_as, .. } = flags;
        let supplied = Supplied { crs: flags.crs, century: flags.century, mounting: flags.mounting };
        Self { container, encoding, record_format, record_length, read_as, supplied }
    }
}

/// The overrides that `flags`, parted by blanks, stand for.
#[cfg(fuzzing)]
pub fn parse_overrides(flags: &str) -> Overrides {
    use clap::{Args, FromArgMatches};
    let command = OverrideFlags::augment_args(clap::Command::new("unspool").no_binary_name(true));
    let matches = command.get_matches_from(flags.split_whitespace());
    OverrideFlags::from_arg_matches(&matches).expect("they were just parsed").into()
}

#[derive(clap::Args)]
pub struct FileFlag {
    /// Only this file, numbered from 1 as `list` shows
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub file: Option<u32>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Filters")]
pub struct FilterFlags {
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
    name: Option<Caseless>,
    /// Surveys that are not intact
    #[arg(long)]
    damaged: bool,
}

impl TryFrom<FilterFlags> for Filter {
    type Error = clap::Error;

    fn try_from(flags: FilterFlags) -> Result<Self, clap::Error> {
        let FilterFlags { from, to, bbox, near, radius, format: formats, name, damaged } = flags;
        if let Some((from, to)) = from.as_ref().zip(to.as_ref()).filter(|(from, to)| from.first > to.last) {
            let message = format!("the range is reversed: --from {} is after --to {}", from.text, to.text);
            return Err(super::Cli::command().error(clap::error::ErrorKind::ArgumentConflict, message));
        }
        let period = (from.is_some() || to.is_some())
            .then(|| from.map_or(i64::MIN, |from| from.first)..=to.map_or(i64::MAX, |to| to.last));
        let circle = near.zip(radius).map(|(centre, radius)| Circle { centre, radius });
        Ok(Self { period, bbox, circle, formats, name, damaged })
    }
}
