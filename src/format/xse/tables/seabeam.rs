//! Groups 1 to 37 of the SeaBeam frame, which passes between the sonar and its operator's station.

use super::survey::HEAVE_ROLL_PITCH;
use super::{GroupLayout, MESSAGE, OFF_ON, angle, coded, group, list, records, string};
use crate::field::table::Count::Prefixed;
use crate::field::table::FieldKind::*;
use crate::field::table::{Field, field};

pub const MODES: &[(i64, &str)] = &[(2, "auto"), (3, "manual")];
const RESULTS: &[(i64, &str)] = &[(0, "fail"), (1, "pass"), (2, "working"), (3, "working")];
const ACKNOWLEDGEMENTS: &[(i64, &str)] = &[
    (0x1, "accepted"),
    (0x2, "accepted and processed"),
    (0x4, "accepted but pending"),
    (0x1000_0001, "rejected"),
    (0x1000_0002, "rejected: unknown group"),
    (0x1000_0004, "rejected: incorrect values"),
];
const SWITCH: &[Field] = &[coded("state", U32, OFF_ON)];
const TRIGGER: &[Field] = &[field("trigger", U32)];
const RESULT: Field = coded("result", U32, RESULTS);
pub const PROGRESS: Field = field("progress_percent", F32);

const BEAM: &[Field] = &[
    field("number", U32),
    field("flags", U32),
    field("travel_time_us", U32),
    angle("launch_angle_deg", F32),
    angle("forward_angle_deg", F32),
    field("heave_m", F32),
    field("amplitude_db", F32),
    field("signal_to_noise_db", F32),
    field("echo_samples", U32),
    field("phase_confidence_percent", F32),
];
const GATE: &[Field] = &[angle("angle_deg", F32), field("start_us", U32), field("stop_us", U32)];
const AMPLIFIER: &[Field] = &[
    field("voltage_v", F32),
    field("current_a", F32),
    angle("phase_deg", F32),
    field("impedance_ohm", F32),
    field("power_w", F32),
    RESULT,
];

pub const SEABEAM: &[GroupLayout] = &[
    group(1, "properties").of(&[
        field("ping", U32),
        field("gain_db", F32),
        field("pulse_s", F32),
        field("power_db", F32),
        field("pixel_size_m", F32),
        angle("swath_deg", F32),
        field("slice_interval_s", F32),
        coded("depth_mode", U32, &[(1, "shallow"), (2, "intermediate"), (3, "deep")]),
        coded("beam_mode", U32, &[(0, "normal"), (1, "focused")]),
        field("sound_velocity_m_s", F32),
        field("frequency_khz", F32),
        field("bandwidth_khz", F32),
    ]),
    group(2, "heave_roll_pitch").of(HEAVE_ROLL_PITCH),
    group(3, "setup").of(&[
        field("frequency_khz", F32),
        field("shallow_to_intermediate_us", U32),
        field("intermediate_to_shallow_us", U32),
        field("intermediate_to_deep_us", U32),
        field("deep_to_intermediate_us", U32),
        field("synchronizer", U32),
    ]),
    group(4, "motion_reference_unit").of(&[
        coded("source", U32, &[(0, "none"), (1, "TSS1")]),
        field("x_m", F32),
        field("y_m", F32),
        field("z_m", F32),
        field("latency_s", F32),
    ]),
    group(5, "settings").of(&[
        coded("gain_mode", U32, MODES),
        field("gain_db", F32),
        coded("pulse_mode", U32, MODES),
        field("pulse_s", F32),
        coded("power_mode", U32, &[(1, "no transmission"), (2, "auto"), (3, "manual")]),
        field("power_db", F32),
        coded("side_scan_mode", U32, MODES),
        field("pixel_size_m", F32),
        coded("swath_mode", U32, MODES),
        angle("swath_deg", F32),
        coded("gates_mode", U32, MODES),
        field("gate_centre_us", U32),
        field("gate_width_us", U32),
        angle("gate_slope_deg", F32),
        coded("focused_beam", U32, &[(0, "off"), (1, "on"), (2, "auto")]),
    ]),
    group(6, "beams").of(&[
        angle("width_across_deg", F64),
        angle("width_along_deg", F64),
        records("beams", BEAM),
    ]),
    group(7, "gates").of(&[field("mode", U32), records("gates", GATE)]),
    group(8, "slice").of(&[field("slice", U32), field("roll", F32), list("samples", U32)]),
    group(9, "signal").of(&[field("beam", U32), list("amplitude_db", F32)]),
    group(10, "side_scan").of(&[records("pixels", &[field("amplitude_db", F32), field("lateral_m", F32)])]),
    group(11, "shutdown").of(TRIGGER),
    group(12, "ping").of(SWITCH),
    group(13, "calibrate").of(TRIGGER),
    group(14, "collect").of(SWITCH),
    group(15, "surface").of(&[field("velocity_m_s", F32)]),
    group(16, "hydrophone").of(&[
        field("count", U32),
        field("spacing_m", F32),
        angle("mounting_deg", F32),
        field("distance_m", F32),
        field("sound_velocity_m_s", F32),
        field("baffle_m", F32),
        field("x_m", F32),
        field("y_m", F32),
        field("z_m", F32),
    ]),
    group(17, "projector").of(&[field("x_m", F32), field("y_m", F32), field("z_m", F32)]),
    group(18, "bias").of(&[angle("roll_deg", F32), angle("pitch_deg", F32), angle("azimuth_deg", F32)]),
    group(19, "acknowledge").of(&[field("group", U32), coded("state", U32, ACKNOWLEDGEMENTS)]),
    group(20, "warning").of(MESSAGE),
    group(21, "message").of(MESSAGE),
    group(22, "error").of(MESSAGE),
    group(23, "transmit").of(SWITCH),
    group(24, "transmitter").of(&[RESULT, PROGRESS, records("amplifiers", AMPLIFIER)]),
    group(25, "amplifier").of(&[list("switch", U32)]),
    group(26, "update").of(&[string("file_name"), field("data", Bytes(Prefixed))]),
    group(27, "firmware").of(&[
        coded("status", U32, &[(1, "dead"), (2, "alive"), (3, "working")]),
        string("version"),
        PROGRESS,
    ]),
    group(28, "generate").of(&[
        coded("generator", U32, &[(0, "off"), (1, "internal"), (2, "external")]),
        field("travel_time_us", U32),
        field("hydrophone", U32),
    ]),
    group(29, "time_varying_gain")
        .of(&[coded("mode", U32, &[(1, "varying"), (2, "flat")]), field("gain_db", F32)]),
    group(30, "process").of(TRIGGER),
    group(31, "processor").of(&[RESULT, PROGRESS]),
    group(32, "receive").of(TRIGGER),
    group(33, "receiver").of(&[RESULT, field("noise_db", F32), PROGRESS]),
    group(34, "calibration").of(&[RESULT, PROGRESS, list("shading", F32)]),
    group(35, "echo").of(&[
        field("package", U32),
        field("created_s", F64),
        field("sent_s", F64),
        field("received_s", F64),
        field("processed_s", F64),
        field("data", Bytes(Prefixed)),
    ]),
    group(36, "protocol").of(TRIGGER),
    group(37, "select_signal").of(&[coded("mode", U32, &[(1001, "off"), (1002, "centre"), (1003, "all")])]),
];
