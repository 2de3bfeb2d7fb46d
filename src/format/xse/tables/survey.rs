//! The groups of frames 1 to 7, which hold the survey.

use super::{GroupLayout, POINT, angle, coded, group, list, records, string};
use crate::field::table::Count::{By, Of, Rest};
use crate::field::table::FieldKind::*;
use crate::field::table::{Field, field, skip};
use crate::field::{Fields, Value};
use crate::format::xse::frame;

fn time(seconds: f64) -> Value {
    frame::time(seconds as u32, 0).map(|time| time.to_string()).into()
}

const FIX_QUALITIES: &[(i64, &str)] = &[
    (0, "invalid"),
    (1, "SPS"),
    (2, "differential SPS"),
    (3, "PPS"),
    (4, "RTK"),
    (5, "float RTK"),
    (6, "estimated"),
    (7, "manual"),
    (8, "simulator"),
    (9, "USBL"),
    (10, "high quality"),
    (11, "low quality"),
];

const fn accuracy(quality: Field) -> [Field; 5] {
    [
        quality,
        field("satellites", U8),
        field("horizontal_dilution", F32),
        field("differential_age_s", F32),
        field("reference_station", U32),
    ]
}

pub const HEAVE_ROLL_PITCH: &[Field] =
    &[field("heave_m", F64), angle("roll_deg", F64), angle("pitch_deg", F64)];

pub const NAVIGATION: &[GroupLayout] = &[
    group(1, "general").of(&[field("quality", U32), field("status", U32)]),
    group(2, "point").of(POINT),
    group(3, "accuracy").of(&accuracy(coded("quality", I16, FIX_QUALITIES))),
    group(3, "accuracy").of(&accuracy(coded("quality", I32, FIX_QUALITIES))),
    group(4, "motion_ground_truth").of(&[field("speed_m_s", F64), angle("course_deg", F64)]),
    group(5, "motion_through_water").of(&[field("speed_m_s", F64), angle("heading_deg", F64)]),
    group(6, "track_steering").of(&[
        field("offset_track_m", F64),
        field("offset_start_m", F64),
        field("offset_end_m", F64),
        field("distance_start_m", F64),
        angle("azimuth_start_deg", F64),
        field("distance_end_m", F64),
        angle("azimuth_end_deg", F64),
    ]),
    group(7, "heave_roll_pitch").of(HEAVE_ROLL_PITCH),
    group(8, "heave").of(&[field("heave_m", F64)]),
    group(9, "roll").of(&[angle("roll_deg", F64)]),
    group(10, "pitch").of(&[angle("pitch_deg", F64)]),
    group(11, "heading").of(&[angle("heading_deg", F64)]),
    group(12, "speed").of(&[field("speed_m_s", F64)]),
    group(13, "gps_altitude").of(&[field("altitude_m", F32), field("geoidal_separation_m", F32)]),
];

pub const SOUND_VELOCITY: &[GroupLayout] = &[
    group(1, "general").of(&[
        string("description"),
        coded("state", U32, &[(1, "measured"), (2, "calculated"), (3, "mean")]),
    ]),
    group(2, "depth").of(&[list("depth_m", F64)]),
    group(3, "velocity").of(&[list("velocity_m_s", F64)]),
    group(4, "conductivity").of(&[list("conductivity_ms_cm", F64)]),
    group(5, "salinity").of(&[list("salinity_ppt", F64)]),
    group(6, "temperature").of(&[list("temperature_c", F64)]),
    group(7, "pressure").of(&[list("pressure_bar", F64)]),
    group(8, "surface").of(&[field("velocity_m_s", F64), field("depth_m", F64), field("depth_valid", I8)]),
    group(8, "surface").of(&[field("velocity_m_s", F64), field("depth_m", F64)]),
    group(8, "surface").of(&[field("velocity_m_s", F64)]),
    group(9, "point").of(POINT),
];

pub const TIDE: &[GroupLayout] = &[
    group(1, "general").of(&[string("description")]),
    group(2, "point").of(POINT),
    group(3, "time").of(&[list("time", U32).with(time)]),
    group(4, "tide").of(&[list("tide_m", F64)]),
];

pub const SENSOR_TYPES: &[(i64, &str)] = &[
    (1000, "SeaBeam 1000"),
    (2000, "SeaBeam 2100"),
    (2001, "SeaBeam 2100, V-shaped"),
    (3000, "SeaBeam 3000"),
    (3100, "SeaBeam 3100"),
    (4000, "single beam"),
    (8000, "EdgeTech side scan"),
];
pub const TRANSDUCER_KINDS: &[(i64, &str)] = &[(0, "hydrophone"), (1, "projector"), (2, "transducer")];
pub const SIDES: &[(i64, &str)] =
    &[(0, "undefined"), (1, "port"), (2, "starboard"), (3, "midship"), (4, "system defined")];
const MOUNTING_MODES: &[(i64, &str)] = &[(0, "auto"), (1, "manual"), (2, "fixed")];

/// In the specification's order. One other reader has the distance before `x_m`.
const TRANSDUCER: &[Field] = &[
    field("sensor", U32),
    field("frequency_hz", U32),
    coded("kind", U8, TRANSDUCER_KINDS),
    coded("side", U8, SIDES),
    angle("mounting_roll_deg", F64),
    angle("mounting_pitch_deg", F64),
    angle("mounting_azimuth_deg", F64),
    field("x_m", F64),
    field("y_m", F64),
    field("z_m", F64),
    angle("roll_bias_deg", F64),
    angle("pitch_bias_deg", F64),
    angle("azimuth_bias_deg", F64),
    field("distance_m", F64),
];
const TRANSDUCER_EXTENDED: &[Field] = &[
    coded("roll_mode", U8, MOUNTING_MODES),
    coded("pitch_mode", U8, MOUNTING_MODES),
    coded("azimuth_mode", U8, MOUNTING_MODES),
    skip(48),
];

pub const SHIP: &[GroupLayout] = &[
    group(1, "general").of(&[
        string("name"),
        field("length_m", F64),
        field("beam_m", F64),
        field("draft_m", F64),
        field("height_m", F64),
        field("displacement_m3", F64),
        field("weight_kg", F64),
    ]),
    group(2, "time").of(&[list("time", U32).with(time)]),
    group(3, "draft").of(&[list("draft_m", F64)]),
    group(4, "sensors").of(&[
        field("count", U32),
        field("id", U32).repeat(Of("count")),
        field("type", U32).repeat(Of("count")),
        field("frequency_hz", U32).repeat(Of("count")),
    ]),
    group(5, "motion"),
    group(6, "geometry"),
    group(7, "description"),
    group(8, "parameter").of(&[
        angle("roll_offset_deg", F32),
        angle("pitch_offset_deg", F32),
        angle("heading_offset_deg", F32),
        field("navigation_delay_s", F32),
        field("port_x_m", F32),
        field("port_y_m", F32),
        field("port_z_m", F32),
        field("starboard_x_m", F32),
        field("starboard_y_m", F32),
        field("starboard_z_m", F32),
        angle("port_rotation_deg", F32),
        angle("starboard_rotation_deg", F32),
        field("navigation_x_m", F32),
        field("navigation_y_m", F32),
        field("navigation_z_m", F32),
        field("motion_x_m", F32),
        field("motion_y_m", F32),
        field("motion_z_m", F32),
    ]),
    group(9, "navigation_and_motion").of(&[
        angle("roll_offset_deg", F64),
        angle("pitch_offset_deg", F64),
        field("heave_offset_m", F64),
        angle("gyro_offset_deg", F64),
        field("navigation_delay_s", F64),
        field("navigation_x_m", F64),
        field("navigation_y_m", F64),
        field("navigation_z_m", F64),
        field("motion_x_m", F64),
        field("motion_y_m", F64),
        field("motion_z_m", F64),
    ]),
    group(10, "transducer").of(&[records("transducers", TRANSDUCER)]),
    group(11, "transducer_extended").of(&[records("transducers", TRANSDUCER_EXTENDED)]),
];

const fn ping_type(name: Field) -> [Field; 7] {
    [
        coded("frequency_mode", U32, &[(0, "constant"), (1, "linear sweep")]),
        field("start_frequency_hz", F64),
        field("end_frequency_hz", F64),
        field("duration_ms", F64),
        coded("manufacturer", U32, &[(1, "EdgeTech"), (2, "ELAC")]),
        field("pulse_id", I32),
        name,
    ]
}

pub const SIDE_SCAN: &[GroupLayout] = &[
    group(1, "general").of(&[
        field("ping", U32),
        field("frequency_khz", F32),
        field("pulse_s", F32),
        field("power_db", F32),
        field("bandwidth_khz", F32),
        field("sample_interval_s", F32),
    ]),
    group(2, "amplitude_by_time").of(&[
        field("interval_us", U32),
        field("offset_us", U32),
        list("amplitude", I16),
    ]),
    group(3, "phase_by_time").of(&[field("interval_us", U32), field("offset_us", U32), list("phase", I16)]),
    group(4, "amplitude_by_lateral").of(&[
        field("bin_size_mm", U32),
        field("offset_mm", U32),
        list("amplitude_db", I16),
    ]),
    group(5, "phase_by_lateral").of(&[
        field("bin_size_mm", U32),
        field("offset_mm", U32),
        list("phase", I16),
    ]),
    group(6, "signal").of(&[
        field("ping", U32),
        field("channel", U32),
        field("offset", F64),
        field("interval", F64),
        list("amplitude", I16),
    ]),
    group(7, "ping_type").of(&ping_type(string("name"))),
    group(7, "ping_type").of(&ping_type(field("name", Text(Rest)))),
    group(8, "complex_signal").of(&[
        field("ping", U32),
        field("channel", U32),
        field("offset_us", F64),
        field("interval_us", F64),
        records("samples", &[field("real", I16), field("imaginary", I16)]),
    ]),
    group(9, "weighting").of(&[
        field("factor_left", I16),
        field("samples_left", U32),
        field("factor_right", I16),
        field("samples_right", U32),
    ]),
];

const PROPERTY_TYPES: &[(i64, &str)] = &[
    (0, "surface sound velocity"),
    (1, "azimuth of the swath"),
    (2, "beam width across"),
    (3, "beam width along"),
    (4, "user gain"),
    (5, "source level"),
];

fn frequencies(earlier: &Fields) -> Option<u64> {
    if earlier["flags"].as_u64()? & 1 == 1 { earlier["count"].as_u64() } else { Some(1) }
}

pub const NORMALIZED_AMPLITUDE: &[Field] = &[
    field("count", U32),
    field("flags", U32),
    angle("beam_width_along_deg", F32),
    angle("beam_width_across_deg", F32),
    field("amplitude_db", I16).per(10.0).repeat(Of("count")),
    field("frequency_hz", F32).repeat(By(frequencies)),
];

pub const MULTIBEAM: &[GroupLayout] = &[
    group(1, "general").of(&[
        field("ping", U32),
        field("frequency_hz", F32),
        field("pulse_s", F32),
        field("power_db", F32),
        field("bandwidth_hz", F32),
        field("sample_interval_s", F32),
        angle("swath_deg", F32),
    ]),
    group(2, "beam").of(&[list("number", U16)]),
    group(3, "travel_time").of(&[list("travel_time_s", F64)]),
    group(4, "quality").of(&[list("quality", U8)]),
    group(5, "amplitude").of(&[list("amplitude_db", U16).per(10.0)]),
    group(6, "delay").of(&[list("delay_s", F64)]),
    group(7, "lateral").of(&[list("lateral_m", F64)]),
    group(8, "along").of(&[list("along_m", F64)]),
    group(9, "depth").of(&[list("depth_m", F64)]),
    group(10, "angle").of(&[list("angle_deg", F64).radians()]),
    group(11, "heave").of(&[list("heave_m", F64)]),
    group(12, "roll").of(&[list("roll_deg", F64).radians()]),
    group(13, "forward_angle").of(&[list("angle_deg", F64).radians()]),
    group(14, "gates")
        .of(&[records("gates", &[angle("angle_deg", F64), field("start_s", F64), field("stop_s", F64)])]),
    group(15, "noise").of(&[list("signal_to_noise_db", F32)]),
    group(16, "echo_length").of(&[list("length_s", F32)]),
    group(17, "hits").of(&[list("hits", U32)]),
    group(18, "heave_receive").of(&[list("heave_m", F64)]),
    group(19, "azimuth").of(&[list("azimuth_deg", F64).radians()]),
    group(20, "properties")
        .of(&[records("properties", &[coded("type", U16, PROPERTY_TYPES), field("value", F64)]), skip(40)]),
    group(21, "normalized_amplitude").of(NORMALIZED_AMPLITUDE),
    group(22, "algorithm").of(&[list("flags", U32)]),
    group(99, "processed_navigation").of(&[
        angle("lon_deg", F64),
        angle("lat_deg", F64),
        angle("heading_deg", F64),
        field("speed_m_s", F64),
    ]),
];

pub const SINGLE_BEAM: &[GroupLayout] = &[group(1, "general").of(&[
    field("frequency_khz", U32),
    coded("quality", U32, &[(0, "invalid"), (1, "valid")]),
    field("travel_time_s", F64),
    field("sound_velocity_m_s", F64),
    field("depth_m", F64),
    field("amplitude_db", F64),
])];
