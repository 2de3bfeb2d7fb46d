//! H1 cards: the vessels and their sensors.

use super::rows::*;
use super::{P2Layout, card};

const ALIGNMENTS: Codes =
    &[("0", "no"), ("1", "raw vertical reference"), ("2", "corrected vertical reference")];
const SALINITY_UNITS: Codes =
    &[("0", "salinity, parts per thousand"), ("1", "conductivity, mmho/cm"), ("2", "conductivity, S/m")];

pub const VESSEL: &[P2Layout] = &[
    card("H10@0", "reference point").of(&[num("height_m", 7, 10), text("description", 12, 80)]),
    card("H11@0", "steered point").of(&[text("description", 7, 80)]),
    card("H12@0", "navigation system").of(&[text("description", 7, 80)]),
    card("H12@1", "quality of field positions").of(&[int("sequence", 7, 8), text("definition", 10, 80)]),
    card("H13@0", "time system").of(&[num("to_gmt_h", 7, 12), num("to_master_s", 14, 21)]),
    card("H14@#", "echo sounder").defining(&["echo_sounder"]).of(&[
        int("echo_sounder", 5, 5),
        num("offset_a", 7, 13),
        num("offset_b", 15, 21),
        num("offset_z", 23, 28),
        num("velocity_used", 30, 36),
        num("velocity_calibrated", 38, 44),
        code("velocity_unit", 46, SPEED_UNITS),
        code("depth_reference", 47, &[("0", "transducer"), ("1", "sea level")]),
        code("heave_compensated", 48, NO_YES),
        text("description", 50, 80),
    ]),
    card("H1500", "sound speed profile").defining(&["profile"]).of(&[
        int("profile", 7, 8),
        date("date", 10),
        time("time_of_day", 19, 22),
        lat(24),
        lon(36),
        code("depth_unit", 48, LENGTH_UNITS),
        code("velocity_unit", 49, SPEED_UNITS),
        code("temperature_unit", 50, &[("0", "Celsius"), ("1", "Fahrenheit")]),
        code("salinity_unit", 51, SALINITY_UNITS),
        text("instrument", 53, 80),
    ]),
    card("H1501", "sound speed levels").of(&[
        int("profile", 7, 8),
        repeat("observations", 3, 23).of(&[
            num("depth", 10, 15),
            num("velocity", 16, 21),
            num("temperature", 22, 26),
            num("salinity_or_conductivity", 27, 31),
        ]),
    ]),
    card("H16@0", "USBL system").defining(&["usbl"]).of(&[
        int("usbl", 7, 7),
        code("quality_type", 9, QUALITY_TYPES),
        code("z_convention", 11, &[("0", "positive up"), ("1", "positive down")]),
        code("delay_corrected", 12, NO_YES),
        code("velocity_corrected", 13, &[("0", "assumed"), ("1", "calibrated")]),
        code("heading_corrected", 14, &[("0", "no"), ("1", "ship's axis"), ("2", "raw gyro")]),
        code("pitch_corrected", 15, ALIGNMENTS),
        code("roll_corrected", 16, ALIGNMENTS),
        code("reduced_to_reference_point", 17, NO_YES),
    ]),
    card("H16@1", "USBL system, continued").defining(&["node"]).of(&[
        int("usbl", 7, 7),
        int("node", 9, 12),
        num("offset_a", 14, 20),
        num("offset_b", 22, 28),
        num("offset_z", 30, 35),
        num("heading_correction_deg", 37, 41),
        num("pitch_correction_deg", 43, 47),
        num("roll_correction_deg", 49, 53),
        num("velocity_assumed", 55, 61),
        num("velocity_calibrated", 63, 69),
        code("velocity_unit", 71, SPEED_UNITS),
        num("turn_around_delay_ms", 73, 80),
    ]),
    card("H16@2", "quality of USBL data").of(&[int("usbl", 7, 7), text("definition", 9, 80)]),
    card("H17@0", "pitch, roll and heave sensor").defining(&["motion_sensor"]).of(&[
        int("motion_sensor", 7, 7),
        code("pitch_convention", 9, &[("0", "positive bow up"), ("1", "positive bow down")]),
        code("roll_convention", 10, &[("0", "positive to starboard"), ("1", "positive to port")]),
        code("angle_measured", 11, &[("0", "angle"), ("1", "sine of the angle")]),
        code("angle_unit", 12, &[("3", "degrees"), ("4", "grads"), ("9", "other")]),
        code("heave_unit", 13, &[("0", "metres"), ("1", "feet"), ("9", "other")]),
        num("angle_unit_deg", 15, 22),
        num("heave_unit_m", 24, 31),
        code("angle_quality_type", 33, QUALITY_TYPES),
        code("heave_quality_type", 34, QUALITY_TYPES),
        num("pitch_correction", 36, 42),
        num("roll_correction", 44, 50),
        num("heave_correction", 52, 58),
        text("description", 60, 80),
    ]),
    card("H17@1", "quality of pitch, roll and heave")
        .of(&[int("motion_sensor", 7, 7), text("definition", 9, 80)]),
];
