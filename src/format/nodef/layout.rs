//! The seven record types of STANAG 1317, Annex A. The columns that code reads have names.

use super::codes;
use crate::field::columns::ColumnKind::{Code, Implied, Integer, Repeat, Text, With};
use crate::field::columns::{Column, column};
use crate::field::{Malformed, Value, integer};

pub const SPARE: &str = "spare";

pub const COUNTRY: Column = column("country", 61, 62, Code(codes::COUNTRY));
pub const PLATFORM: Column = column("platform", 63, 68, Text);
pub const CRUISE: Column = column("cruise", 69, 72, Text);
pub const SERIAL: Column = column("serial", 73, 76, Text);
pub const RECORD_TYPE: Column = column("record_type", 77, 77, Integer);
pub const SEQUENCE: Column = column("sequence", 78, 80, Integer);
/// The four fields that together name an observation.
pub const IDENTITY: Column = column("identity", 61, 76, Text);

/// What every card ends with.
pub const TERMINATOR: &[Column] = &[COUNTRY, PLATFORM, CRUISE, SERIAL, RECORD_TYPE, SEQUENCE];

pub const YEAR: Column = column("year", 1, 2, Integer);
pub const MONTH: Column = column("month", 3, 4, Integer);
pub const DAY: Column = column("day", 5, 6, Integer);
pub const HOUR: Column = column("hour", 7, 8, Integer);
pub const MINUTE: Column = column("minute", 9, 10, Integer);
pub const LATITUDE: [Column; 2] =
    [column("latitude_deg", 11, 12, Integer), column("latitude_min", 13, 15, Implied(1))];
pub const LONGITUDE: [Column; 2] =
    [column("longitude_deg", 16, 18, Integer), column("longitude_min", 19, 21, Implied(1))];
pub const QUADRANT: Column = column("quadrant", 22, 22, Code(codes::QUADRANT));
pub const TEN_DEGREE_SQUARE: Column = column("ten_degree_square", 23, 26, Text);
pub const ONE_DEGREE_SQUARE: Column = column("one_degree_square", 27, 28, Text);
pub const SEABED_DEPTH: Column = column("seabed_depth_m", 36, 40, Integer);
pub const INSTRUMENT: Column = column("instrument", 41, 42, Code(codes::INSTRUMENT));
pub const LEVEL_COUNT: Column = column("level_count", 45, 48, Integer);
pub const CARD_COUNT: Column = column("card_count", 49, 51, Integer);
pub const CLASSIFICATION: Column = column("classification", 52, 52, Code(codes::CLASSIFICATION));
pub const CONTINUATION: Column = column("continuation", 60, 60, Integer);
/// Runs of the fields above, for findings.
pub const DATE_AND_TIME: Column = column("date and time", 1, 10, Text);
pub const POSITION: Column = column("position", 11, 22, Text);

pub const SOURCE: &[Column] = &[
    YEAR,
    MONTH,
    DAY,
    HOUR,
    MINUTE,
    LATITUDE[0],
    LATITUDE[1],
    LONGITUDE[0],
    LONGITUDE[1],
    QUADRANT,
    TEN_DEGREE_SQUARE,
    ONE_DEGREE_SQUARE,
    column("position_fixing", 29, 29, Code(codes::FIXING)),
    column("position_accuracy", 30, 30, Code(codes::POSITION_ACCURACY)),
    column("deepest_measurement_m", 31, 35, Integer),
    SEABED_DEPTH,
    INSTRUMENT,
    column("digitisation", 43, 43, Code(codes::DIGITISATION)),
    column("interpolation", 44, 44, Code(codes::INTERPOLATION)),
    LEVEL_COUNT,
    CARD_COUNT,
    CLASSIFICATION,
    column(SPARE, 53, 59, Text),
    CONTINUATION,
];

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
pub const TEMPERATURE_PAIRS: Column =
    column("levels", 1, 56, Repeat { step: 7, group: &[PAIR_DEPTH, PAIR_TEMPERATURE] });
pub const SOUND_SPEED_PAIRS: Column =
    column("levels", 1, 54, Repeat { step: 9, group: &[PAIR_DEPTH, PAIR_SOUND_SPEED] });
pub const PROFILE_DEFECTS: Column = column("profile_defects", 58, 58, Code(codes::PROFILE_DEFECTS));

pub const BATHYTHERMOGRAPH: &[Column] = &[
    TEMPERATURE_PAIRS,
    column("profile_form", 57, 57, Code(codes::PROFILE_FORM)),
    PROFILE_DEFECTS,
    column(SPARE, 59, 60, Text),
];

pub const VELOCIMETER: &[Column] = &[
    SOUND_SPEED_PAIRS,
    column("origin", 55, 55, Code(codes::ORIGIN)),
    column("movement", 56, 56, Code(codes::MOVEMENT)),
    column("profile_form", 57, 57, Code(codes::PROFILE_FORM)),
    column(SPARE, 58, 60, Text),
];

/// On types 5 and 6 each quantity has its quality code in the next column.
pub const DEPTH: Column = column("depth_m", 1, 5, Implied(1));
pub const TEMPERATURE: Column = column("temperature_c", 7, 10, Implied(2));
pub const SALINITY: Column = column("salinity_ppt", 12, 16, Implied(3));
pub const CONDUCTIVITY: Column = column("conductivity_mmho_cm", 19, 23, Implied(3));
pub const SOUND_SPEED: Column = column("sound_speed_m_s", 25, 29, Implied(1));

pub const SERIAL_LEVEL: &[Column] = &[
    DEPTH,
    column("depth_quality", 6, 6, Code(codes::DEPTH_QUALITY)),
    TEMPERATURE,
    column("temperature_quality", 11, 11, Code(codes::TEMPERATURE_QUALITY)),
    SALINITY,
    column("salinity_quality", 17, 17, Code(codes::SALINITY_QUALITY)),
    column("salinity_method", 18, 18, Code(codes::SALINITY_METHOD)),
    CONDUCTIVITY,
    column("conductivity_quality", 24, 24, Code(codes::CONDUCTIVITY_QUALITY)),
    SOUND_SPEED,
    column("sound_speed_quality", 30, 30, Code(codes::SOUND_SPEED_QUALITY)),
    column("sound_speed_method", 31, 31, Code(codes::SOUND_SPEED_METHOD)),
    column(SPARE, 32, 60, Text),
];

fn half_metres(field: &[u8]) -> Result<Value, Malformed> {
    Ok(integer(field)?.map(|halves| halves as f64 / 2.0).into())
}
