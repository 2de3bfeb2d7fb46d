//! The fields of each block, for `dump`. Offsets count from the start of the payload.

use crate::field::binary::{Endian, Scalar};
use crate::field::table::Count::{By, Fixed, Of, Prefixed, Rest};
use crate::field::table::FieldKind::{self, *};
use crate::field::table::{Field, NumberStyle, field, skip};
use crate::field::{Fields, Value};
use crate::model::Time;

pub const STYLE: NumberStyle = NumberStyle { endian: Endian::Little, extremes_are_absent: false };

/// How many of a ping's points or raw samples are given as numbers, which take up to fifty times
/// their room in the file. A processed ping's count of the samples received cannot say more.
pub const MOST_DUMPED: usize = 32_768;
/// The length of a raw ping of the oldest form with `MOST_DUMPED` samples. That form has no count to limit.
pub const LONGEST_DECODED: usize = 160 + 8 * MOST_DUMPED;

#[inline]
pub fn get<T: Scalar>(bytes: &[u8], offset: usize) -> Option<T> {
    STYLE.endian.get(bytes, offset)
}

/// A parsed sample's angle in degrees, positive up from where the transducer points.
pub fn degrees(code: f64) -> f64 {
    code * 180.0 / 32768.0
}

fn dumped(fields: &Fields, count: &str) -> Option<u64> {
    Some(fields.get(count)?.as_u64()?.min(MOST_DUMPED as u64))
}

fn time(seconds: f64) -> Value {
    Time::from_unix_seconds(seconds).map(|time| time.to_string()).into()
}

pub const FILE_HEADER: &[Field] = &[field("software_version", I32), field("format_version", I32)];
/// A time stamp, which is dumped as the entry's time and not as a field.
pub const STAMP: &[Field] = &[skip(8)];

const TRANSDUCERS: &[(i64, &str)] = &[
    (5, "234 kHz"),
    (10, "117 kHz"),
    (13, "468 kHz"),
    (15, "not connected"),
    (16, "117 kHz"),
    (17, "234 kHz"),
    (18, "468 kHz"),
];
const BOARDS: &[(i64, &str)] = &[
    (1, "117 kHz Quicklogic, development"),
    (2, "117 kHz Quicklogic"),
    (3, "ISA"),
    (4, "234 kHz Quicklogic"),
    (5, "117 kHz Altera"),
    (6, "234 kHz Altera"),
    (7, "468 kHz Altera"),
    (8, "468 kHz Altera, USB"),
];

const fn phases(amplitude: FieldKind) -> [Field; 6] {
    [
        field("phase_ab", U8),
        field("phase_ac", U8),
        field("phase_ad", U8),
        field("transducer", U8),
        field("number", U16),
        field("amplitude", amplitude),
    ]
}

const REGISTERS: &[Field] = &[
    field("transducer_type", U8),
    field("control", U8),
    field("pulse_cycles", U16),
    field("sample_count", U16),
    field("sample_period_us", U8),
    field("analog_channel", U8),
];
pub const SONAR_DATA: &[Field] = &[
    field("version", I32),
    field("ping", I32),
    field("transmit_ok", I32),
    field("channel", I32),
    field("boards", Group(REGISTERS)).at(32).repeat(Fixed(16)),
    field("samples", Group(&phases(I16))).repeat(Rest),
];

const BOARD: &[Field] = &[
    field("fpga_version", U8),
    field("transducer_type", U8).code(TRANSDUCERS),
    field("type", U8).code(BOARDS),
    field("id", Bytes(Fixed(8))),
];
const SAMPLES: Field =
    field("samples", Group(&phases(U16))).repeat(By(|fields| dumped(fields, "sample_count")));

pub const SONAR_DATA2: &[Field] = &[
    field("ping", U16),
    field("channel", U8),
    field("board", Group(BOARD)),
    field("frequency_hz", F32),
    field("gain", F32),
    field("phase_full_scale", U8),
    field("error", U8),
    field("calibration", U8),
    field("power", U8),
    field("pulse_cycles", I16),
    field("sample_count", U16),
    field("sample_period_us", U8),
    field("adc_channels", U8),
    field("first_in_scan", U8).at(38),
    SAMPLES.at(41),
];
pub const SONAR_DATA3: &[Field] = &[
    field("ping", I32),
    field("channel", U8),
    field("board", Group(BOARD)),
    field("frequency_hz", F32),
    field("gain", F32),
    field("phase_full_scale", U8),
    field("error", U8),
    field("calibration", U8),
    field("power", U8),
    field("pulse_cycles", I16),
    field("sample_count", U16),
    field("sample_period_us", U8),
    field("adc_channels", U8),
    field("sonar_clock", U32).at(40).with(time),
    field("sonar_clock_ms", U16),
    field("first_in_scan", U8),
    SAMPLES.at(49),
];
/// Its samples have three forms, whose codes are not published; they are given as bytes.
pub const SONAR_DATA4: &[Field] = &[
    field("ping", U32),
    field("channel", U8),
    field("board", Group(BOARD)),
    field("frequency_hz", F32),
    field("error", U8),
    field("calibration", U8),
    field("power", U8),
    field("pulse_cycles", U16),
    field("sample_count", U16),
    field("sample_period_s", F32),
    field("adc_channels", U8),
    field("sonar_clock", U32).at(38).with(time),
    field("sonar_clock_ms", U16),
    field("first_in_scan", U8),
    field("pps", U8),
    field("ping_mode", U8),
    field("trigger_flags", U16),
    field("pga_gain", U16),
    field("lna_gain", U16),
    field("base_gain", U16),
    field("linear_gain", U16),
    field("square_gain", U16),
    field("software_gain", F32),
    field("decimation", U16),
    field("bandwidth_hz", F32),
    field("preamplifier", U8),
    field("sample_type", U8),
];

const PHASE_OFFSETS: &[Field] =
    &[field("applied", I32), field("ab", I8), field("ac", I8), field("ad", I8), skip(1)];
pub const PHASE_CALIBRATION: &[Field] = &[field("offsets", Group(PHASE_OFFSETS)).repeat(Rest)];

/// Northing comes before easting here, and after it everywhere else.
const POINT2: &[Field] = &[
    field("number", I32),
    field("northing_m", F64).at(8),
    field("easting_m", F64),
    field("depth_m", F32),
    field("amplitude", U16),
    field("processed_amplitude", U16),
    field("status", U8),
    skip(7),
    field("uncertainty_m", F64),
];
const POINT: &[Field] = POINT2.split_at(8).0;
const OFFSET2: &[Field] = &[
    field("height_m", F64),
    field("forward_m", F64),
    field("starboard_m", F64),
    field("azimuth_deg", F64),
    field("elevation_deg", F64),
    field("skew_deg", F64),
    field("time_s", F64),
    field("water_depth_m", F64),
    field("pitch_deg", F64),
];
const OFFSET: &[Field] = OFFSET2.split_at(8).0;

const fn transducer(offset: &'static [Field], point: &'static [Field]) -> [Field; 18] {
    [
        field("number", U8),
        field("status", U8),
        field("power", U8),
        field("gain", I16).at(4),
        field("staves", U8),
        field("board", Bytes(Fixed(4))),
        field("frequency_code", U8),
        field("frequency_hz", F64).at(16),
        field("pulse_cycles", I16),
        field("samples_received", I16),
        field("sample_period_us", U8),
        field("original_count", I32).at(32),
        field("point_count", I32),
        field("slots", I32),
        field("easting_m", F64).at(48),
        field("northing_m", F64),
        field("offset", Group(offset)),
        field("points", Group(point)).repeat(By(|fields| dumped(fields, "point_count"))),
    ]
}

const fn processed_ping(transducer: &'static [Field]) -> [Field; 12] {
    [
        field("line", Text(Fixed(40))),
        field("ping", U32),
        field("transducer_count", I32).at(56),
        field("easting_m", F64).at(64),
        field("northing_m", F64),
        field("roll_deg", F64),
        field("pitch_deg", F64),
        field("heading_deg", F64),
        field("height_m", F64),
        field("tide_m", F64),
        field("sound_speed_m_s", F64),
        field("transducers", Group(transducer)).repeat(Rest),
    ]
}

pub const PROCESSED_PING: &[Field] = &processed_ping(&transducer(OFFSET, POINT));
pub const PROCESSED_PING2: &[Field] = &processed_ping(&transducer(OFFSET2, POINT2));

pub const CHANNEL: Field = field("channel", U8).at(8);
const PARSED_SAMPLE_FIELDS: &[Field] = &[
    field("number", U16),
    field("angle_deg", I16).with(|code| degrees(code).into()),
    field("amplitude", U16),
    field("quality", U8),
];
pub const PARSED_PING: &[Field] = &[
    CHANNEL,
    field("ping", U32),
    field("frequency_hz", F32),
    field("sample_period_s", F32),
    field("sample_count", U16),
    field("sound_speed_m_s", F32),
    field("pulse_cycles", I16),
    field("options", U8),
    field("state", U8),
    field("unfiltered_count", U16),
    field("samples", Group(PARSED_SAMPLE_FIELDS)).at(35).repeat(Of("sample_count")),
];
pub const PARSED_ATTITUDE: &[Field] = &[
    CHANNEL,
    field("roll_deg", F32),
    field("pitch_deg", F32),
    field("heading_deg", F32),
    field("height_m", F32),
];
pub const PARSED_POSITION: &[Field] = &[CHANNEL, field("lat_deg", F64), field("lon_deg", F64)];
pub const PARSED_GRID: &[Field] = &[CHANNEL, field("easting_m", F64), field("northing_m", F64)];
pub const PARSED_SOUND_SPEED: &[Field] = &[CHANNEL, field("sound_speed_m_s", F32)];
pub const PARSED_ECHOSOUNDER: &[Field] = &[CHANNEL, field("altitude_m", F32)];
pub const PARSED_TIDE: &[Field] = &[CHANNEL, field("tide_m", F32)];
pub const PARSED_GROUND: &[Field] = &[CHANNEL, field("hardness", F32), field("roughness", F32)];

pub const SYSTEM_COMMAND: &[Field] =
    &[field("command", I32).code(&[(0, "shut down"), (1, "reset data"), (2, "end the program")])];
pub const SYSTEM_TIME: &[Field] = &[
    field("year", U16),
    field("month", U16),
    field("day_of_week", U16),
    field("day", U16),
    field("hour", U16),
    field("minute", U16),
    field("second", U16),
    field("millisecond", U16),
];
/// Older programs end it early.
pub const COMMAND: &[Field] = &[
    field("sonar_on", U8),
    field("transmit_on", U8),
    field("power", U8),
    field("range_m", U16),
    field("samples", U16),
    field("pulse_cycles", U16),
    field("ping_rate_hz", U16),
    field("transducer", U8),
    field("write_file", U8),
    field("close_file", U8),
    field("open_file", U8),
    field("file_name", Text(Fixed(50))),
    field("write_processed", U8),
    field("data_controls_valid", U8),
    field("send_data", U8),
    field("options", U8),
    field("remove_filtered", U8),
    field("downsample", U16),
    field("filters", U8),
    field("low_amplitude", U16),
    field("phase_confidence_percent", U8),
    field("angle_window", U16),
    field("angle_range", U8),
    field("angle_threshold", U16),
    field("boresight_deg", U16).per(10.0),
    field("least_range_m", U16),
    field("greatest_range_m", U16),
    field("greatest_horizontal_range_m", U16),
    field("least_depth_m", I16),
    field("greatest_depth_m", I16),
    field("water_column_percent", U8),
    field("soft_greatest_range_m", U16),
    field("greatest_horizontal_filter", U8),
    field("least_horizontal_filter", U8),
    field("least_horizontal_range_m", U16),
    field("second_angle_window", U16),
    field("second_angle_range", U8),
    field("second_angle_threshold", U16),
];
pub const STATUS: &[Field] = &[field("just_started", U8), field("error", U16), field("ping_rate_hz", U16)];

const fn attitude_and_position(kind: FieldKind) -> [Field; 7] {
    [
        field("lat_deg", kind),
        field("lon_deg", kind),
        field("depth_m", kind),
        field("altitude_m", kind),
        field("roll_deg", kind),
        field("pitch_deg", kind),
        field("heading_deg", kind),
    ]
}

/// The specification has "doubles" of four bytes, so the length of the block decides.
pub const ATTITUDE_AND_POSITION: &[Field] = &attitude_and_position(F32);
pub const WIDE_ATTITUDE_AND_POSITION: &[Field] = &attitude_and_position(F64);

const WRITTEN: Field = field("written", U32).with(time);
pub const WRITTEN_TEXT: &[Field] = &[WRITTEN, field("text", Text(Prefixed)).at(8)];
pub const SENSOR_OFFSET: &[Field] = &[
    WRITTEN,
    CHANNEL,
    field("height_m", F32),
    field("forward_m", F32),
    field("starboard_m", F32),
    field("time_s", F32),
];
pub const TRANSDUCER_OFFSET: &[Field] = &[
    WRITTEN,
    CHANNEL,
    field("height_m", F32),
    field("forward_m", F32),
    field("starboard_m", F32),
    field("azimuth_deg", F32),
    field("elevation_deg", F32),
    field("pitch_deg", F32),
    field("skew_deg", F32),
    field("time_s", F32),
];
pub const WATERLINE: &[Field] = &[WRITTEN, CHANNEL, field("height_m", F32)];
