//! The header cards and the data record, as the National Geophysical Data Center defines them.

use crate::field::columns::ColumnKind::{Code, Implied, Integer, Text};
use crate::field::columns::{Codes, Column, column, column_table};

pub const CARD_WIDTH: usize = 80;
pub const RECORD_WIDTH: usize = 120;

pub const SURVEY: Column = column("survey", 2, 9, Text);
pub const ACRONYM: Column = column("format", 10, 14, Text);
pub const SEQUENCE: Column = column("sequence", 79, 80, Integer);

const RECORD_TYPE: Column = column("record_type", 1, 1, Integer);
const FILE_NUMBER: Column = column("data_centre_number", 15, 22, Text);
const SURVEYED: Codes =
    &[("0", "unspecified"), ("1", "not surveyed"), ("3", "surveyed, not in the file"), ("5", "in the file")];
const PLATFORMS: Codes = &[
    ("0", "unspecified"),
    ("1", "surface ship"),
    ("2", "submersible"),
    ("3", "aircraft"),
    ("4", "buoy"),
    ("5", "mobile on land"),
    ("6", "fixed on land"),
    ("7", "deep tow"),
    ("8", "anchored on the sea floor"),
    ("9", "other"),
];

/// All that is known of the first card of the 1977 form.
pub const FIRST_CARD_1977: &[Column] =
    &[RECORD_TYPE, SURVEY, ACRONYM, FILE_NUMBER, column("text", 23, 78, Text)];
pub const TEXT_CARD: &[Column] = &[column("text", 1, 78, Text)];
pub const TEXT_RECORD: &[Column] = &[column("text", 1, RECORD_WIDTH, Text)];

/// Cards 01 to 17 of the 1998 form. The other seven are text.
pub const CARDS_1998: [&[Column]; 17] = [
    &[
        RECORD_TYPE,
        SURVEY,
        ACRONYM,
        FILE_NUMBER,
        column("bathymetry", 27, 27, Code(SURVEYED)),
        column("magnetics", 28, 28, Code(SURVEYED)),
        column("gravity", 29, 29, Code(SURVEYED)),
        column("shallow_seismics", 30, 30, Code(SURVEYED)),
        column("deep_seismics", 31, 31, Code(SURVEYED)),
        column("file_date", 32, 39, Text),
        column("institution", 40, 78, Text),
    ],
    &[
        column("country", 1, 18, Text),
        column("vessel", 19, 39, Text),
        column("platform_code", 40, 40, Code(PLATFORMS)),
        column("platform_type", 41, 46, Text),
        column("chief_scientist", 47, 78, Text),
    ],
    &[column("project", 1, 58, Text), column("funding", 59, 78, Text)],
    &[
        column("departure_date", 1, 8, Text),
        column("departure_port", 9, 40, Text),
        column("arrival_date", 41, 48, Text),
        column("arrival_port", 49, 78, Text),
    ],
    &[column("navigation_instruments", 1, 40, Text), column("datum_or_method", 41, 78, Text)],
    &[column("bathymetry_instruments", 1, 40, Text), column("bathymetry_other_forms", 41, 78, Text)],
    &[column("magnetics_instruments", 1, 40, Text), column("magnetics_other_forms", 41, 78, Text)],
    &[column("gravity_instruments", 1, 40, Text), column("gravity_other_forms", 41, 78, Text)],
    &[column("seismic_instruments", 1, 40, Text), column("seismic_formats", 41, 78, Text)],
    &[column("format_type", 1, 1, Text), column("format_description", 2, 78, Text)],
    &[
        column("format_description", 1, 40, Text),
        column("north_deg", 41, 43, Integer),
        column("south_deg", 44, 46, Integer),
        column("west_deg", 47, 50, Integer),
        column("east_deg", 51, 54, Integer),
    ],
    &[
        column("bathymetry_interval_min", 1, 3, Implied(1)),
        column("bathymetry_sampling", 4, 15, Text),
        column("sound_speed_m_s", 16, 20, Implied(1)),
        column("depth_datum", 21, 22, Text),
        column("interpolation", 23, 78, Text),
    ],
    &[
        column("magnetics_interval_min", 1, 3, Implied(1)),
        column("magnetics_sampling_s", 4, 5, Integer),
        column("tow_distance_m", 6, 9, Integer),
        column("sensor_depth_m", 10, 14, Implied(1)),
        column("sensor_separation_m", 15, 17, Integer),
        column("reference_field_code", 18, 19, Text),
        column("reference_field", 20, 31, Text),
        column("residual_method", 32, 78, Text),
    ],
    &[
        column("gravity_interval_min", 1, 3, Implied(1)),
        column("gravity_sampling_s", 4, 5, Integer),
        column("gravity_formula_code", 6, 6, Text),
        column("gravity_formula", 7, 23, Text),
        column("reference_system_code", 24, 24, Text),
        column("reference_system", 25, 40, Text),
        column("corrections", 41, 78, Text),
    ],
    &[
        column("departure_gravity_mgal", 1, 7, Implied(1)),
        column("departure_station", 8, 40, Text),
        column("arrival_gravity_mgal", 41, 47, Implied(1)),
        column("arrival_station", 48, 78, Text),
    ],
    &[column("square_count", 1, 2, Integer), column("squares", 4, 78, Text)],
    &[column("squares", 1, 78, Text)],
];

/// The header's fields that the catalog keeps for searching.
pub const SEARCHABLE: [&str; 8] = [
    SURVEY.name,
    FILE_NUMBER.name,
    "institution",
    "country",
    "vessel",
    "project",
    "departure_port",
    "arrival_port",
];

/// The zone and the year are all that the two forms of the data record differ in.
pub const ZONE_AND_YEAR_1977: [Column; 2] =
    [column("zone_correction_h", 10, 14, Implied(2)), column("year", 15, 16, Integer)];
pub const ZONE_AND_YEAR_1998: [Column; 2] =
    [column("zone_correction_h", 10, 12, Integer), column("year", 13, 16, Integer)];

const FAULTS: Codes =
    &[("5", "suspected by the contributor"), ("6", "suspected by the data centre"), ("9", "no known fault")];
/// Runs of the data record's fields, for findings.
pub const DATE_AND_TIME: Column = column("date and time", 10, 27, Text);
pub const POSITION: Column = column("position", 28, 44, Text);

const OBTAINED: Codes = &[("1", "observed"), ("3", "interpolated"), ("9", "unspecified")];
/// Codes 01 to 55 are the numbers of Matthews' zones.
const DEPTH_CORRECTIONS: Codes = &[
    ("59", "Matthews' zones"),
    ("60", "Kuwahara's formula"),
    ("61", "Wilson's formula"),
    ("62", "Del Grosso's formula"),
    ("63", "Carter's tables"),
    ("88", "other"),
    ("97", "1500 m/s"),
    ("98", "unknown whether corrected"),
    ("99", "unspecified"),
];

pub const DATA_START: &[Column] = &[RECORD_TYPE, SURVEY];
// The data record after its year.
column_table!(pub DATA:
    column("month", 17, 18, Integer) => MONTH,
    column("day", 19, 20, Integer) => DAY,
    column("hour", 21, 22, Integer) => HOUR,
    column("minutes", 23, 27, Implied(3)) => MINUTES,
    column("latitude_deg", 28, 35, Implied(5)) => LATITUDE,
    column("longitude_deg", 36, 44, Implied(5)) => LONGITUDE,
    column("position_type", 45, 45, Code(OBTAINED)),
    column("two_way_time_s", 46, 51, Implied(4)),
    column("depth_m", 52, 57, Implied(1)) => DEPTH,
    column("depth_correction", 58, 59, Code(DEPTH_CORRECTIONS)),
    column("depth_type", 60, 60, Code(OBTAINED)),
    column("total_field_1_nt", 61, 66, Implied(1)),
    column("total_field_2_nt", 67, 72, Implied(1)),
    column("residual_field_nt", 73, 78, Implied(1)),
    column("residual_sensor", 79, 79, Code(&[("1", "leading"), ("2", "trailing"), ("9", "unspecified")])),
    column("diurnal_correction_nt", 80, 84, Implied(1)),
    column("sensor_depth_m", 85, 90, Integer),
    column("gravity_mgal", 91, 97, Implied(1)),
    column("eotvos_correction_mgal", 98, 103, Implied(1)),
    column("free_air_anomaly_mgal", 104, 108, Implied(1)),
    column("seismic_line", 109, 113, Text),
    column("shot_point", 114, 119, Text),
    column("navigation_quality", 120, 120, Code(FAULTS)) => NAVIGATION_QUALITY,
);

/// The first columns of the data record's fields that have a sign.
pub const SIGNED: [usize; 8] = [10, 28, 36, 73, 80, 85, 98, 104];
