//! The seven record types of STANAG 1317, Annex A. The columns that code reads have names.

use super::codes;
use crate::field::columns::ColumnKind::{Code, Implied, Integer, Repeat, Text, With};
use crate::field::columns::{Column, column, column_table};
use crate::field::{Malformed, Value, integer};

pub const SPARE: &str = "spare";

// What every card ends with.
column_table!(pub TERMINATOR:
    column("country", 61, 62, Code(codes::COUNTRY)) => COUNTRY,
    column("platform", 63, 68, Text) => PLATFORM,
    column("cruise", 69, 72, Text) => CRUISE,
    column("serial", 73, 76, Text) => SERIAL,
    column("record_type", 77, 77, Integer) => RECORD_TYPE,
    column("sequence", 78, 80, Integer) => SEQUENCE,
);
/// The four fields that together name an observation.
pub const IDENTITY: Column = column("identity", 61, 76, Text);

column_table!(pub SOURCE:
    column("year", 1, 2, Integer) => YEAR,
    column("month", 3, 4, Integer) => MONTH,
    column("day", 5, 6, Integer) => DAY,
    column("hour", 7, 8, Integer) => HOUR,
    column("minute", 9, 10, Integer) => MINUTE,
    column("latitude_deg", 11, 12, Integer) => LATITUDE_DEGREES,
    column("latitude_min", 13, 15, Implied(1)) => LATITUDE_MINUTES,
    column("longitude_deg", 16, 18, Integer) => LONGITUDE_DEGREES,
    column("longitude_min", 19, 21, Implied(1)) => LONGITUDE_MINUTES,
    column("quadrant", 22, 22, Code(codes::QUADRANT)) => QUADRANT,
    column("ten_degree_square", 23, 26, Text) => TEN_DEGREE_SQUARE,
    column("one_degree_square", 27, 28, Text) => ONE_DEGREE_SQUARE,
    column("position_fixing", 29, 29, Code(codes::FIXING)),
    column("position_accuracy", 30, 30, Code(codes::POSITION_ACCURACY)),
    column("deepest_measurement_m", 31, 35, Integer),
    column("seabed_depth_m", 36, 40, Integer) => SEABED_DEPTH,
    column("instrument", 41, 42, Code(codes::INSTRUMENT)) => INSTRUMENT,
    column("digitisation", 43, 43, Code(codes::DIGITISATION)),
    column("interpolation", 44, 44, Code(codes::INTERPOLATION)),
    column("level_count", 45, 48, Integer) => LEVEL_COUNT,
    column("card_count", 49, 51, Integer) => CARD_COUNT,
    column("classification", 52, 52, Code(codes::CLASSIFICATION)) => CLASSIFICATION,
    column(SPARE, 53, 59, Text),
    column("continuation", 60, 60, Integer) => CONTINUATION,
);
pub const LATITUDE: [Column; 2] = [LATITUDE_DEGREES, LATITUDE_MINUTES];
pub const LONGITUDE: [Column; 2] = [LONGITUDE_DEGREES, LONGITUDE_MINUTES];
/// Runs of the source card's fields, for findings.
pub const DATE_AND_TIME: Column = column("date and time", 1, 10, Text);
pub const POSITION: Column = column("position", 11, 22, Text);

pub const METEOROLOGY: &[Column] = &[
    column("weather", 1, 1, Code(codes::WEATHER)),
    column("cloud_amount", 2, 2, Code(codes::CLOUD_AMOUNT)),
    column("cloud_type", 3, 3, Code(codes::CLOUD_TYPE)),
    column("pressure_mbar", 4, 8, Implied(1)),
    column("air_temperature_c", 9, 12, Implied(1)),
    column("dew_point_c", 13, 16, Implied(1)),
    column("wind_direction", 17, 18, Code(codes::DIRECTION)),
    column("wind_speed", 19, 20, Integer),
    column("wind_speed_unit", 21, 21, Code(codes::WIND_UNIT)),
    column("surface_temperature_c", 22, 24, Implied(1)),
    column("surface_instrument", 25, 25, Code(codes::SURFACE_INSTRUMENT)),
    column("ice", 26, 26, Code(codes::ICE)),
    column("wave_period_s", 27, 28, Integer),
    column("wave_height_m", 29, 30, With(half_metres)),
    column("sea_state", 31, 31, Code(codes::SEA_STATE)),
    column("swell_period_s", 32, 33, Integer),
    column("swell_direction", 34, 35, Code(codes::DIRECTION)),
    column("swell_height_m", 36, 37, With(half_metres)),
    column(SPARE, 38, 60, Text),
];

pub const COMMENT: &[Column] = &[column("text", 1, 60, Text)];

/// The depth of a pair. Its value follows at once.
pub const PAIR_DEPTH: Column = column("depth_m", 1, 4, Integer);
pub const PAIR_TEMPERATURE: Column = column("temperature_c", 5, 7, Implied(1));
pub const PAIR_SOUND_SPEED: Column = column("sound_speed_m_s", 5, 9, Implied(1));

column_table!(pub BATHYTHERMOGRAPH:
    column("levels", 1, 56, Repeat { step: 7, group: &[PAIR_DEPTH, PAIR_TEMPERATURE] }) => TEMPERATURE_PAIRS,
    column("profile_form", 57, 57, Code(codes::PROFILE_FORM)),
    column("profile_defects", 58, 58, Code(codes::PROFILE_DEFECTS)) => PROFILE_DEFECTS,
    column(SPARE, 59, 60, Text),
);

column_table!(pub VELOCIMETER:
    column("levels", 1, 54, Repeat { step: 9, group: &[PAIR_DEPTH, PAIR_SOUND_SPEED] }) => SOUND_SPEED_PAIRS,
    column("origin", 55, 55, Code(codes::ORIGIN)),
    column("movement", 56, 56, Code(codes::MOVEMENT)),
    column("profile_form", 57, 57, Code(codes::PROFILE_FORM)),
    column(SPARE, 58, 60, Text),
);

column_table!(pub SERIAL_LEVEL:
    // On types 5 and 6 each quantity has its quality code in the next column.
    column("depth_m", 1, 5, Implied(1)) => DEPTH,
    column("depth_quality", 6, 6, Code(codes::DEPTH_QUALITY)),
    column("temperature_c", 7, 10, Implied(2)) => TEMPERATURE,
    column("temperature_quality", 11, 11, Code(codes::TEMPERATURE_QUALITY)),
    column("salinity_ppt", 12, 16, Implied(3)) => SALINITY,
    column("salinity_quality", 17, 17, Code(codes::SALINITY_QUALITY)),
    column("salinity_method", 18, 18, Code(codes::SALINITY_METHOD)),
    column("conductivity_mmho_cm", 19, 23, Implied(3)) => CONDUCTIVITY,
    column("conductivity_quality", 24, 24, Code(codes::CONDUCTIVITY_QUALITY)),
    column("sound_speed_m_s", 25, 29, Implied(1)) => SOUND_SPEED,
    column("sound_speed_quality", 30, 30, Code(codes::SOUND_SPEED_QUALITY)),
    column("sound_speed_method", 31, 31, Code(codes::SOUND_SPEED_METHOD)),
    column(SPARE, 32, 60, Text),
);

fn half_metres(field: &[u8]) -> Result<Value, Malformed> {
    Ok(integer(field)?.map(|halves| halves as f64 / 2.0).into())
}
