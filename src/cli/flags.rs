//! The flags and values that several commands share.

use clap::builder::{PossibleValue, PossibleValuesParser};
use strum::{EnumMessage, VariantArray};

use crate::charset::Encoding;
use crate::export::{Data, Style};
use crate::extract::Form;
use crate::format::{Mounting, Registry, Supplied};
use crate::geo::Crs;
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

choices!(Container where not Container::Device, Data, Encoding, Form, RecordFormat, Style, Target);

#[derive(Clone, clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Overruling a guess")]
pub struct Overruling {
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

impl From<Overruling> for Overrides {
    fn from(flags: Overruling) -> Self {
        let Overruling { container, encoding, record_format, record_length, read_as, crs, century, mounting } =
            flags;
        let supplied = Supplied { crs, century, mounting };
        Self { container, encoding, record_format, record_length, read_as, supplied }
    }
}

impl clap::Args for Overrides {
    fn augment_args(command: clap::Command) -> clap::Command {
        Overruling::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Overruling::augment_args_for_update(command)
    }
}

impl clap::FromArgMatches for Overrides {
    fn from_arg_matches(matches: &clap::ArgMatches) -> Result<Self, clap::Error> {
        Overruling::from_arg_matches(matches).map(Self::from)
    }

    fn update_from_arg_matches(&mut self, matches: &clap::ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|overrides| *self = overrides)
    }
}
