//! H6 cards, and the T6 cards that update them: satellite systems and GPS parameters.

use super::rows::*;
use super::{P2Layout, TimeTag, card};
use crate::field::columns::{Column, ColumnKind, column, slice};
use crate::format::ukooa::angle;

pub const SYSTEM: Column = int("satellite_system", 5, 5);
pub const SOURCE: Column = int("correction_source", 4, 5);
const LOGGING: Codes = &[("0", "not logged"), ("H", "in the header"), ("T", "in the header, and updated")];

/// An angle of twelve columns that may stand at either end of thirteen.
const LOOSE_LONGITUDE: ColumnKind = ColumnKind::With(|field| {
    let field = field.trim_ascii_end();
    angle::longitude(&field[field.len().saturating_sub(12)..], 12).map(Into::into)
});

/// The body of the specification describes each type; its appendix packs bare numbers.
fn correction_types(card: &[u8]) -> &'static [Column] {
    const DESCRIBED: &[Column] =
        &[repeat("types", 4, 18).of(&[int("type", 7, 10), text("description", 11, 24)])];
    const BARE: &[Column] = &[repeat("types", 18, 4).of(&[int("type", 7, 10)])];
    let description = slice(card, 11, 24).trim_ascii();
    let is_bare =
        !description.is_empty() && description.iter().all(|&byte| byte == b' ' || byte.is_ascii_digit());
    if is_bare { BARE } else { DESCRIBED }
}

pub const SYSTEMS: &[P2Layout] = &[
    card("H600#", "satellite system").defining(&["satellite_system"]).of(&[
        SYSTEM,
        text("name", 7, 14),
        int("datum", 16, 16),
        text("differential_operator", 18, 35),
        text("differential_name", 37, 46),
        text("software", 48, 80),
    ]),
    card("H610#", "differential reference station").of(&[
        SYSTEM,
        int("station", 6, 7),
        text("name", 9, 20),
        lat(22),
        lon(35),
        num("height_m", 48, 54),
        num("geoid_separation_m", 56, 62),
        text("geoid_model", 64, 80),
    ]),
    card("H620#", "satellite receiver").defining(&["node"]).of(&[
        SYSTEM,
        int("node", 7, 10),
        int("receiver", 12, 12),
        int("located_on", 14, 16),
        num("offset_a", 18, 24),
        num("offset_b", 26, 32),
        num("offset_z", 34, 39),
        text("description", 41, 80),
    ]),
    card("H6300", "GPS parameters logged").of(&[
        code("weather", 7, LOGGING),
        code("ionosphere", 8, LOGGING),
        code("ephemerides", 9, LOGGING),
        code("height_aiding", 10, LOGGING),
    ]),
    card("H6301", "correction types logged").varying(correction_types),
    card("H65##", "correction source").defining(&["correction_source"]).of(&[
        SOURCE,
        text("name", 7, 14),
        int("datum", 16, 16),
        lat(17),
        column("longitude_deg", 29, 41, LOOSE_LONGITUDE),
        num("height_m", 42, 48),
        num("geoid_separation_m", 49, 55),
        text("geoid_model", 56, 72),
    ]),
    card("H66##", "description of a correction source").of(&[
        SOURCE,
        text("operator", 7, 24),
        text("component", 25, 43),
        text("description", 44, 80),
    ]),
];

const CONSTELLATION: Column = text("constellation", 6, 6);
const SATELLITE: Column = int("satellite", 7, 8);

/// A satellite and four of its parameters.
const fn ephemeris([first, second, third, fourth]: [&'static str; 4]) -> [Column; 6] {
    [
        CONSTELLATION,
        SATELLITE,
        exp(first, 9, 26),
        exp(second, 27, 44),
        exp(third, 45, 62),
        exp(fourth, 63, 80),
    ]
}

const TRANSMISSION: &[Column] = &[CONSTELLATION, SATELLITE, exp("transmission_time_s", 9, 26)];
const CLOCK: &[Column] = &ephemeris(["af2_per_s", "af1", "af0_s", "toc_s"]);
const EPHEMERIS_1: &[Column] = &ephemeris(["iode", "crs_m", "delta_n_rad_s", "m0_rad"]);
const EPHEMERIS_2: &[Column] = &ephemeris(["cuc_rad", "eccentricity", "cus_rad", "sqrt_a"]);
const EPHEMERIS_3: &[Column] = &ephemeris(["toe_s", "cic_rad", "omega0_rad", "cis_rad"]);
const EPHEMERIS_4: &[Column] = &ephemeris(["i0_rad", "crc_m", "omega_rad", "omega_dot_rad_s"]);
const EPHEMERIS_5: &[Column] = &ephemeris(["i_dot_rad_s", "l2_codes", "gps_week", "l2_p_flag"]);
const EPHEMERIS_6: &[Column] = &ephemeris(["accuracy", "health", "tgd_s", "iodc"]);
const UTC: &[Column] = &[
    exp("a0_s", 6, 23),
    exp("a1", 24, 41),
    int("reference_time_s", 42, 50),
    int("reference_week", 51, 59),
    int("leap_seconds", 60, 65),
];
const ALPHA: &[Column] =
    &[exp("alpha0", 6, 17), exp("alpha1", 18, 29), exp("alpha2", 30, 41), exp("alpha3", 42, 53)];
const BETA: &[Column] =
    &[exp("beta0", 6, 17), exp("beta1", 18, 29), exp("beta2", 30, 41), exp("beta3", 42, 53)];
const WEATHER: &[Column] = &[
    num("pressure_mbar", 6, 12),
    num("dry_temperature_c", 13, 19),
    num("wet_temperature_c", 20, 26),
    num("humidity_percent", 27, 33),
];
const HEIGHT: &[Column] = &[
    int("node", 6, 9),
    int("positioning_system", 10, 12),
    num("height_m", 13, 23),
    text("description", 24, 80),
];

pub const PARAMETERS: &[P2Layout] = &[
    card("H6310", "GPS ephemeris").of(TRANSMISSION),
    card("H6311", "GPS clock").of(CLOCK),
    card("H6312", "GPS ephemeris 1").of(EPHEMERIS_1),
    card("H6313", "GPS ephemeris 2").of(EPHEMERIS_2),
    card("H6314", "GPS ephemeris 3").of(EPHEMERIS_3),
    card("H6315", "GPS ephemeris 4").of(EPHEMERIS_4),
    card("H6316", "GPS ephemeris 5").of(EPHEMERIS_5),
    card("H6317", "GPS ephemeris 6").of(EPHEMERIS_6),
    card("H6320", "GPS UTC parameters").of(UTC),
    card("H6321", "GPS ionosphere 1").of(ALPHA),
    card("H6322", "GPS ionosphere 2").of(BETA),
    card("H6330", "weather").of(WEATHER),
    card("H67@0", "height aiding").of(HEIGHT),
    card("T6310", "GPS ephemeris").timed(TimeTag::At(27)).of(TRANSMISSION),
    card("T6311", "GPS clock").timed(TimeTag::Of("T6310")).of(CLOCK),
    card("T6312", "GPS ephemeris 1").timed(TimeTag::Of("T6310")).of(EPHEMERIS_1),
    card("T6313", "GPS ephemeris 2").timed(TimeTag::Of("T6310")).of(EPHEMERIS_2),
    card("T6314", "GPS ephemeris 3").timed(TimeTag::Of("T6310")).of(EPHEMERIS_3),
    card("T6315", "GPS ephemeris 4").timed(TimeTag::Of("T6310")).of(EPHEMERIS_4),
    card("T6316", "GPS ephemeris 5").timed(TimeTag::Of("T6310")).of(EPHEMERIS_5),
    card("T6317", "GPS ephemeris 6").timed(TimeTag::Of("T6310")).of(EPHEMERIS_6),
    card("T6320", "GPS UTC parameters").timed(TimeTag::At(66)).of(UTC),
    card("T6321", "GPS ionosphere 1").timed(TimeTag::Of("T6320")).of(ALPHA),
    card("T6322", "GPS ionosphere 2").timed(TimeTag::Of("T6320")).of(BETA),
    card("T6330", "weather").timed(TimeTag::At(34)).of(WEATHER),
    // The columns printed for this tag look copied from T6330; 24 is where it would follow on.
    card("T67@0", "height aiding").timed(TimeTag::AtEither(34, 24)).of(HEIGHT.split_at(3).0),
];
