//! H5 and H7 cards: the nodes and observations of the positioning network, and the user's own.

use super::rows::*;
use super::{Flag, P2Layout, card};
use crate::field::columns::{Column, ColumnKind, column};

pub const OBSERVATION_TYPE: Column = column("observation_type", 4, 5, ColumnKind::Code(OBSERVATION_TYPES));
const OBSERVATION_TYPES: Codes = &[
    ("01", "range"),
    ("02", "hyperbolic, formula 1"),
    ("03", "hyperbolic, formula 2"),
    ("04", "pseudo-range, common clock bias"),
    ("05", "pseudo-range, own clock bias"),
    ("06", "differential"),
    ("07", "composite range"),
    ("08", "angle"),
    ("09", "direction"),
    ("10", "magnetic bearing"),
    ("11", "true bearing"),
    ("12", "differential true bearing"),
    ("20", "GPS pseudo-range"),
    ("21", "GPS code phase"),
    ("22", "GPS carrier phase"),
    ("23", "GPS Doppler frequency"),
];

const UNITS: Codes = &[
    ("00", "metres"),
    ("01", "feet"),
    ("02", "lanes"),
    ("03", "degrees"),
    ("04", "grads"),
    ("05", "radians"),
    ("06", "minutes of arc"),
    ("07", "seconds of arc"),
    ("08", "seconds"),
    ("09", "milliseconds"),
    ("10", "cycles"),
    ("11", "hertz"),
];

const HEIGHT_DATUMS: Codes = &[
    ("0", "mean sea level"),
    ("1", "lowest astronomical tide"),
    ("2", "lower low water springs"),
    ("3", "sea level"),
    ("4", "spheroid"),
    ("5", "other"),
];

pub const NETWORK: &[P2Layout] = &[
    card("H5000", "fixed node")
        .of(&[
            int("node", 7, 10),
            text("name", 12, 27),
            grid_flag(29),
            num("height", 57, 63),
            code("height_unit", 65, LENGTH_UNITS),
            code("height_datum", 67, HEIGHT_DATUMS),
        ])
        .placed(Flag::At(29), &[lat(31), lon(44)], &[northing(31), easting(44)])
        .defining(&["node"]),
    card("H51@0", "moving node").defining(&["node"]).of(&[
        int("node", 7, 10),
        text("name", 12, 27),
        int("located_on", 29, 31),
        num("offset_a", 33, 39),
        num("offset_b", 41, 47),
        num("offset_z", 49, 55),
    ]),
    card("H52##", "observation").defining(&["observation"]).of(&[
        OBSERVATION_TYPE,
        int("observation", 7, 10),
        text("description", 12, 27),
        int("at_node", 29, 32),
        int("to_node", 34, 37),
        int("second_to_node", 39, 42),
        column("unit", 44, 45, ColumnKind::Code(UNITS)),
        int("positioning_system", 47, 49),
        text("system_description", 51, 80),
    ]),
    card("H5306", "differential observation").defining(&["observation"]).of(&[
        int("observation", 7, 10),
        int("first_observation", 12, 15),
        int("second_observation", 17, 20),
        text("description", 22, 80),
    ]),
    card("H5307", "composite range").of(&[
        int("observation", 7, 10),
        repeat("legs", 10, 7)
            .of(&[int("to_node", 12, 15), code("sign", 17, &[("0", "subtracted"), ("1", "added")])]),
    ]),
    card("H54##", "observation, continued").of(&[
        OBSERVATION_TYPE,
        int("observation", 7, 10),
        num("propagation_speed", 12, 23),
        num("lane_width_or_frequency", 25, 36),
        code("length_unit", 38, LENGTH_UNITS),
        code("lane_width_flag", 40, &[("0", "lane width"), ("1", "frequency")]),
        num("scale", 42, 53),
        num("fixed_correction", 55, 64),
        num("variable_correction", 66, 73),
        num("standard_deviation", 75, 78),
        code("quality_type", 80, QUALITY_TYPES),
    ]),
    card("H5500", "quality of a positioning system")
        .of(&[int("positioning_system", 7, 9), text("definition", 11, 80)]),
    card("H56@0", "instrument correction").of(&[
        int("node", 7, 10),
        int("positioning_system", 12, 14),
        num("correction", 16, 26),
        text("description", 28, 80),
    ]),
];

const SET: Column = int("observation_set", 7, 9);
const FIELD: Column = int("field", 11, 12);

pub const USER_DEFINED: &[P2Layout] = &[
    card("H7000", "user-defined observation set").defining(&["observation_set"]).of(&[
        SET,
        int("field_count", 11, 12),
        text("description", 14, 80),
    ]),
    card("H7010", "user-defined field").of(&[SET, FIELD, int("width", 14, 15), text("description", 17, 80)]),
    card("H7020", "user-defined parameters").of(&[
        SET,
        FIELD,
        code("quality_type", 14, QUALITY_TYPES),
        num("correction", 16, 80),
    ]),
    card("H7021", "quality of a user-defined field").of(&[SET, FIELD, text("definition", 14, 80)]),
];
