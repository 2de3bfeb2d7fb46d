//! Groups 38 to 84 of the SeaBeam frame, added for the SeaBeam 3000 and 3100 and for FishPac.

use super::seabeam::{MODES, PROGRESS};
use super::survey::{NORMALIZED_AMPLITUDE, SIDES, TRANSDUCER_KINDS};
use super::{GroupLayout, OFF_ON, angle, coded, group, list, records, string};
use crate::field::Fields;
use crate::field::table::Count::{By, Fixed, Of};
use crate::field::table::FieldKind::*;
use crate::field::table::{Field, field, skip};

const SWEEPS: &[(i64, &str)] = &[(0, "none"), (1, "to port"), (2, "to starboard"), (3, "alternating")];
const SPACING: Field = coded("spacing", U8, &[(0, "equal angles"), (1, "equal distances")]);
const TEST_SCOPES: &[(i64, &str)] = &[(0, "comprehensive"), (1, "selected channels")];
const SATURATIONS: &[(i64, &str)] = &[(0, "not saturated"), (1, "saturated"), (2, "not monitored")];
const TRANSMITTER_TESTS: &[(i64, &str)] = &[
    (0, "VME bus acknowledge"),
    (1, "register read and write"),
    (2, "TCB memory"),
    (3, "interrupts"),
    (4, "timing crystal"),
    (5, "power amplifiers"),
    (6, "transmission voltage"),
    (7, "bridge circuit voltage"),
    (8, "transmission channel"),
];
const MESSAGE_TYPES: &[(i64, &str)] =
    &[(0, "error"), (1, "warning"), (2, "info"), (3, "debug"), (4, "exception"), (5, "annotation")];

const SEGMENT: &[Field] = &[
    field("end_s", U32),
    field("end_us", U32),
    angle("extrapolated_azimuth_deg", F32),
    angle("interpolated_azimuth_deg", F32),
    angle("extrapolated_pitch_deg", F32),
    angle("interpolated_pitch_deg", F32),
    angle("extrapolated_roll_deg", F32),
    angle("interpolated_roll_deg", F32),
    angle("stabilized_angle_deg", F32),
];
const FAILED_CHANNEL: &[Field] =
    &[field("id", U32), coded("failed", U8, &[(1, "analog"), (2, "digital"), (3, "analog and digital")])];

/// There are always eight digital samples to an analog one.
fn analog_samples(earlier: &Fields) -> Option<u64> {
    Some(earlier["digital_samples"].as_u64()? / 8)
}

fn samples(earlier: &Fields) -> Option<u64> {
    Some(earlier["hydrophones"].as_u64()? * earlier["slices"].as_u64()?)
}

fn beam_angles(earlier: &Fields) -> Option<u64> {
    if earlier["type"] == 1 { samples(earlier) } else { Some(0) }
}

const SELF_TEST: &[Field] =
    &[field("id", U32), coded("status", U8, &[(0, "failed"), (1, "passed"), (2, "not tested")])];

pub const SEABEAM: &[GroupLayout] = &[
    group(38, "transducer_advance").of(&[
        coded("kind", U8, TRANSDUCER_KINDS),
        field("frequency_hz", U32),
        coded("side", U8, SIDES),
        field("elements", U32),
        field("spacing_m", F32),
        angle("mounting_roll_deg", F32),
        angle("mounting_pitch_deg", F32),
        angle("mounting_azimuth_deg", F32),
        field("distance_m", F32),
        field("baffle_m", F32),
        field("x_m", F32),
        field("y_m", F32),
        field("z_m", F32),
        angle("roll_bias_deg", F32),
        angle("pitch_bias_deg", F32),
        angle("azimuth_bias_deg", F32),
    ]),
    group(39, "sb3000_ping").of(&[
        angle("beam_width_deg", F32),
        field("voltage_v", F32),
        coded("compensation", U8, OFF_ON),
    ]),
    group(40, "sweep_segments").of(&[
        coded("sweep", U8, SWEEPS),
        angle("azimuth_deg", F32),
        records("segments", SEGMENT),
    ]),
    group(41, "shut_down_amplifiers").of(&[
        list("amplifiers", U32),
        records("channels", FAILED_CHANNEL),
        list("temperature_c", F32),
    ]),
    group(42, "sb3000_settings").of(&[
        coded("sweep", U8, SWEEPS),
        coded("motion_compensation", U8, OFF_ON),
        field("yaw_limit_deg", U8),
        SPACING,
        field("distance_m", F32),
    ]),
    group(43, "enable_amplifiers").of(&[list("enabled", U8)]),
    group(44, "amplifier_monitoring").of(&[
        coded("state", U8, &[(0, "disabled"), (1, "round robin"), (2, "selected channels")]),
        records("channels", &[field("id", U32), field("phase", U8), field("shading", U8)]),
    ]),
    group(45, "transmitter_tests").of(&[coded("test", U8, TEST_SCOPES)]),
    group(46, "reset_transmitter").of(&[field("reset", U8)]),
    group(47, "amplifier_monitoring_data").of(&[
        field("ping", U32),
        field("first_sample", U32),
        field("digital_samples", U32),
        field("digital_to_analog", I32),
        field("channel_1", U32),
        field("side_a_1", U8).repeat(Of("digital_samples")),
        field("side_b_1", U8).repeat(Of("digital_samples")),
        field("current_1_a", U16).repeat(By(analog_samples)),
        field("channel_2", U32),
        field("side_a_2", U8).repeat(Of("digital_samples")),
        field("side_b_2", U8).repeat(Of("digital_samples")),
        field("current_2_a", U16).repeat(By(analog_samples)),
    ]),
    // Nothing says in which of the two packed orders the samples are.
    group(47, "amplifier_monitoring_data").of(&[
        field("ping", U32),
        field("first_sample", U32),
        field("digital_samples", U32),
        field("digital_to_analog", I32),
        field("channel_1", U32),
        field("channel_2", U32),
        field("packed_samples", Bytes(Of("digital_samples"))),
    ]),
    group(48, "transmitter_test_result").of(&[
        coded("test", U8, TRANSMITTER_TESTS),
        coded("result", U8, &[(0, "failed"), (1, "passed"), (2, "working")]),
        string("text"),
        PROGRESS,
    ]),
    group(49, "raw_data").of(&[
        field("ping", U32),
        coded("type", U8, &[(0, "staves"), (1, "beams")]),
        field("transducer", U8),
        angle("mounting_deg", F32),
        field("hydrophones", U32),
        field("first_slice", U32),
        field("slices", U32),
        field("all_slices", U32),
        field("samples", Group(&[field("i", I16), field("q", I16)])).repeat(By(samples)),
        field("gain_db", F32).repeat(Of("slices")),
        field("angles", Group(&[angle("bearing_deg", F32), angle("launch_deg", F32)]))
            .repeat(By(beam_angles)),
        field("offset_us", U32),
        field("slice_length_us", U32),
    ]),
    group(50, "spacing_mode").of(&[
        SPACING,
        field("distance_percent", F32),
        field("least_percent", F32),
        field("greatest_percent", F32),
    ]),
    group(51, "raw_data_collect").of(&[coded("staves", U8, OFF_ON), coded("beams", U8, OFF_ON)]),
    // An offset is in microseconds for staves, and is a slice's number for beams.
    group(52, "raw_data_motion").of(&[
        field("ping", U32),
        records("heave", &[field("offset", I32), field("heave_m", F32)]),
        records("roll", &[field("offset", I32), angle("roll_deg", F32)]),
        records("pitch", &[field("offset", I32), angle("pitch_deg", F32)]),
        records("azimuth", &[field("offset", I32), angle("azimuth_deg", F32)]),
    ]),
    group(70, "log_mode").of(&[coded("logging", U8, OFF_ON)]),
    group(71, "log_settings").of(&[
        field("mode", U8),
        coded("remote_host", U8, OFF_ON),
        string("address"),
        string("path"),
        string("prefix"),
    ]),
    // Velocities and distances are east, north, up and error.
    group(72, "dvl_pd4_pd5").of(&[
        field("configuration", U8),
        field("bottom_velocity_m_s", I16).per(1000.0).repeat(Fixed(4)),
        field("bottom_range_m", U16).per(100.0).repeat(Fixed(4)),
        field("bottom_status", U8),
        field("layer_velocity_m_s", I16).per(1000.0).repeat(Fixed(4)),
        field("layer_start_m", U16).per(10.0),
        field("layer_end_m", U16).per(10.0),
        field("layer_status", U8),
        field("hour", U8),
        field("minute", U8),
        field("second", U8),
        field("hundredths", U8),
        field("test_results", U16),
        field("sound_velocity_m_s", U16),
        field("temperature_c", I16).per(100.0),
    ]),
    group(73, "dvl_pd5").of(&[
        field("salinity_ppt", U8),
        field("depth_m", I16).per(10.0),
        field("pitch_deg", I16).per(100.0),
        field("roll_deg", I16).per(100.0),
        field("heading_deg", U16).per(100.0),
        field("bottom_distance_m", I32).per(10.0).repeat(Fixed(4)),
        field("layer_distance_m", I32).per(10.0).repeat(Fixed(4)),
    ]),
    group(74, "saturation_detection").of(&[
        // As bytes, since a mask of all channels would read as "not available".
        field("channel_masks", Bytes(Fixed(16))),
        field("headroom_threshold", U16),
        field("count_threshold", U16),
        records("channels", &[coded("status", U16, SATURATIONS), field("count", U16)]),
    ]),
    group(75, "alive").of(&[field("counter", U32)]),
    group(76, "backscatter").of(&[
        field("frequency_hz", F32),
        field("staves_across", I32),
        field("staves_along", I32),
        angle("bearing_deg", F32),
        angle("vertical_deg", F32),
    ]),
    group(77, "xml_configuration").of(&[coded("encryption", U32, &[(0, "plain text")]), string("xml")]),
    group(78, "sb3100_settings").of(&[
        coded("ping_mode", U8, &[(0, "multiple"), (1, "single")]),
        coded("ping_rate_mode", U8, MODES),
        field("ping_rate_hz", F32),
        coded("external_trigger", U8, OFF_ON),
    ]),
    group(79, "normalized_amplitude").of(NORMALIZED_AMPLITUDE),
    group(80, "extended_properties").of(&[
        records("properties", &[coded("type", U16, &[(0, "source level")]), field("value", F64)]),
        skip(40),
    ]),
    group(81, "boot_status").of(&[field("progress_percent", U8)]),
    group(82, "self_test_status").of(&[records("tests", SELF_TEST)]),
    group(83, "system_message").of(&[
        coded("type", U8, MESSAGE_TYPES),
        field("acknowledge", U8),
        field("id", U32),
        string("text"),
    ]),
    group(84, "side_scan_by_time").of(&[
        field("interval_s", F32),
        field("offset_s", F32),
        list("amplitude_db", F32),
    ]),
];
