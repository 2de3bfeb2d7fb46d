//! The binary header and the trace header of revision 1. Each field follows the one before.

use crate::field::table::FieldKind::{I16, I32, U16};
use crate::field::table::{Count, Field, FieldKind, field};

pub const TEXT_BYTES: usize = 3200;
pub const BINARY_BYTES: usize = 400;
pub const TRACE_HEADER_BYTES: usize = 240;

/// The sample formats, with those that revision 2 adds.
const SAMPLE_FORMATS: &[(i64, &str)] = &[
    (1, "4-byte IBM floating point"),
    (2, "4-byte integer"),
    (3, "2-byte integer"),
    (4, "4-byte fixed point with gain"),
    (5, "4-byte IEEE floating point"),
    (6, "8-byte IEEE floating point"),
    (7, "3-byte integer"),
    (8, "1-byte integer"),
    (9, "8-byte integer"),
    (10, "4-byte unsigned integer"),
    (11, "2-byte unsigned integer"),
    (12, "8-byte unsigned integer"),
    (15, "3-byte unsigned integer"),
    (16, "1-byte unsigned integer"),
];

pub fn sample_bytes(format: u16) -> Option<usize> {
    match format {
        8 | 16 => Some(1),
        3 | 11 => Some(2),
        7 | 15 => Some(3),
        1 | 2 | 4 | 5 | 10 => Some(4),
        6 | 9 | 12 => Some(8),
        _ => None,
    }
}

const SORTING: &[(i64, &str)] = &[
    (1, "as recorded"),
    (2, "common depth point"),
    (3, "single fold"),
    (4, "horizontally stacked"),
    (5, "common source point"),
    (6, "common receiver point"),
    (7, "common offset"),
    (8, "common midpoint"),
    (9, "common conversion point"),
];
const TRACE_KINDS: &[(i64, &str)] = &[
    (1, "seismic data"),
    (2, "dead"),
    (3, "dummy"),
    (4, "time break"),
    (5, "uphole"),
    (6, "sweep"),
    (7, "timing"),
    (8, "water break"),
];
const COORDINATE_UNITS: &[(i64, &str)] =
    &[(1, "length"), (2, "seconds of arc"), (3, "degrees"), (4, "degrees, minutes and seconds")];
const TIME_BASES: &[(i64, &str)] = &[(1, "local"), (2, "GMT"), (3, "other"), (4, "UTC")];

pub const BINARY: &[Field] = &[
    field("job", I32),
    field("line", I32),
    field("reel", I32),
    field("traces_per_ensemble", I16),
    field("auxiliary_traces_per_ensemble", I16),
    field("sample_interval_us", U16),
    field("original_sample_interval_us", U16),
    field("samples", U16),
    field("original_samples", U16),
    field("sample_format", I16).code(SAMPLE_FORMATS),
    field("ensemble_fold", I16),
    field("sorting", I16).code(SORTING),
    field("vertical_sum", I16),
    field("sweep_start_hz", I16),
    field("sweep_end_hz", I16),
    field("sweep_length_ms", I16),
    field("sweep_type", I16),
    field("sweep_channel", I16),
    field("sweep_taper_start_ms", I16),
    field("sweep_taper_end_ms", I16),
    field("taper_type", I16),
    field("correlated", I16),
    field("gain_recovered", I16),
    field("amplitude_recovery", I16),
    field("measurement_system", I16).code(&[(1, "metres"), (2, "feet")]),
    field("impulse_polarity", I16),
    field("vibratory_polarity", I16),
    field("revision", FieldKind::Bytes(Count::Fixed(2))).at(300),
    field("fixed_length", I16),
    field("extended_text_headers", I16),
];

/// Bytes 1-180. Lengths and coordinates are as recorded, before their scalars.
pub const TRACE: &[Field] = &[
    field("trace_in_line", I32),
    field("trace_in_file", I32),
    field("field_record", I32),
    field("trace_in_record", I32),
    field("source_point", I32),
    field("ensemble", I32),
    field("trace_in_ensemble", I32),
    field("trace_kind", I16).code(TRACE_KINDS),
    field("vertical_sum", I16),
    field("horizontal_stack", I16),
    field("data_use", I16).code(&[(1, "production"), (2, "test")]),
    field("source_to_receiver", I32),
    field("receiver_elevation", I32),
    field("source_surface_elevation", I32),
    field("source_depth", I32),
    field("receiver_datum_elevation", I32),
    field("source_datum_elevation", I32),
    field("source_water_depth", I32),
    field("receiver_water_depth", I32),
    field("elevation_scalar", I16),
    field("coordinate_scalar", I16),
    field("source_x", I32),
    field("source_y", I32),
    field("receiver_x", I32),
    field("receiver_y", I32),
    field("coordinate_units", I16).code(COORDINATE_UNITS),
    field("weathering_velocity", I16),
    field("subweathering_velocity", I16),
    field("source_uphole_time_ms", I16),
    field("receiver_uphole_time_ms", I16),
    field("source_static_ms", I16),
    field("receiver_static_ms", I16),
    field("total_static_ms", I16),
    field("lag_a_ms", I16),
    field("lag_b_ms", I16),
    field("delay_ms", I16),
    field("mute_start_ms", I16),
    field("mute_end_ms", I16),
    field("samples", U16),
    field("sample_interval_us", U16),
    field("gain_type", I16),
    field("gain_constant_db", I16),
    field("initial_gain_db", I16),
    field("correlated", I16),
    field("sweep_start_hz", I16),
    field("sweep_end_hz", I16),
    field("sweep_length_ms", I16),
    field("sweep_type", I16),
    field("sweep_taper_start_ms", I16),
    field("sweep_taper_end_ms", I16),
    field("taper_type", I16),
    field("alias_filter_hz", I16),
    field("alias_slope_db_octave", I16),
    field("notch_filter_hz", I16),
    field("notch_slope_db_octave", I16),
    field("low_cut_hz", I16),
    field("high_cut_hz", I16),
    field("low_cut_slope_db_octave", I16),
    field("high_cut_slope_db_octave", I16),
    field("year", I16),
    field("day_of_year", I16),
    field("hour", I16),
    field("minute", I16),
    field("second", I16),
    field("time_basis", I16).code(TIME_BASES),
    field("weighting_factor", I16),
    field("roll_switch_group", I16),
    field("first_trace_group", I16),
    field("last_trace_group", I16),
    field("gap_size", I16),
    field("overtravel", I16),
];

/// Bytes 181-240, which revision 0 leaves to the writer.
pub const TRACE_END_0: &[Field] = &[field("unassigned", FieldKind::Bytes(Count::Fixed(60))).at(180)];

pub const TRACE_END_1: &[Field] = &[
    field("ensemble_x", I32).at(180),
    field("ensemble_y", I32),
    field("inline", I32),
    field("crossline", I32),
    field("shot_point", I32),
    field("shot_point_scalar", I16),
    field("trace_unit", I16),
    field("transduction_mantissa", I32),
    field("transduction_exponent", I16),
    field("transduction_unit", I16),
    field("device", I16),
    field("time_scalar", I16),
    field("source_type", I16),
    field("source_direction", I16).repeat(Count::Fixed(3)),
    field("source_measurement_mantissa", I32),
    field("source_measurement_exponent", I16),
    field("source_measurement_unit", I16),
    field("unassigned", FieldKind::Bytes(Count::Fixed(8))),
];
