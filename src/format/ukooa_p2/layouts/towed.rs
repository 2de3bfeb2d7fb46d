//! H2, H3 and H4 cards: streamers, gun arrays and buoys.

use super::rows::*;
use super::{P2Layout, card};
use crate::field::columns::Column;

const STREAMER: Column = int("streamer", 7, 9);
const GUN_ARRAY: Column = int("gun_array", 7, 9);
const MOUNTINGS: Codes = &[("0", "clipped on"), ("1", "inserted")];

pub const STREAMERS: &[P2Layout] = &[
    card("H21@0", "streamer geometry").defining(&["streamer"]).of(&[
        STREAMER,
        num("towpoint_offset_a", 11, 17),
        num("towpoint_offset_b", 19, 25),
        num("towpoint_offset_z", 27, 32),
        num("sea_towpoint_offset_a", 35, 41),
        num("sea_towpoint_offset_b", 43, 49),
        num("sea_towpoint_offset_z", 51, 56),
        num("local_offset_y", 58, 64),
        num("local_offset_z", 66, 71),
    ]),
    card("H21@1", "streamer geometry, continued").of(&[
        STREAMER,
        num("front_stretch_length", 11, 15),
        num("rear_stretch_length", 17, 21),
        int("active_section_count", 23, 25),
        num("first_section_length", 27, 31),
        num("later_section_length", 33, 37),
        int("compass_section_count", 39, 41),
        num("compass_section_length", 43, 47),
        int("acoustic_section_count", 49, 51),
        num("acoustic_section_length", 53, 57),
        int("depth_section_count", 59, 61),
        num("depth_section_length", 63, 67),
        code("compass_quality_type", 69, QUALITY_TYPES),
        code("depth_quality_type", 71, QUALITY_TYPES),
    ]),
    card("H21@2", "quality of streamer compasses").of(&[text("definition", 7, 80)]),
    card("H21@3", "quality of streamer depths").of(&[text("definition", 7, 80)]),
    card("H22@0", "compass locations").defining(&["node"]).of(&[
        STREAMER,
        repeat("compasses", 2, 25).of(&[
            int("node", 11, 14),
            text("serial", 16, 23),
            num("local_offset", 25, 32),
            code("mounting", 34, MOUNTINGS),
        ]),
    ]),
    card("H2300", "origin of static compass corrections").of(&[text("description", 7, 80)]),
    card("H23@0", "static compass corrections").of(&[
        text("serial", 7, 14),
        num("fixed_correction_deg", 15, 20),
        repeat("corrections", 8, 7).of(&[int("line_direction_deg", 21, 23), num("correction_deg", 24, 27)]),
    ]),
    card("H2301", "origin of dynamic compass corrections")
        .of(&[code("adds_to_static", 7, NO_YES), text("description", 9, 80)]),
    card("H23@1", "dynamic compass corrections").of(&[
        STREAMER,
        repeat("corrections", 4, 15).of(&[text("serial", 11, 18), num("correction_deg", 20, 24)]),
        int("line_direction_deg", 78, 80),
    ]),
    card("H24@0", "receiver groups").of(&[
        STREAMER,
        int("first_group", 11, 14),
        num("first_local_offset", 16, 23),
        int("last_group", 25, 28),
        num("last_local_offset", 30, 37),
        int("group_count", 39, 41),
        num("group_interval", 43, 48),
    ]),
    card("H24@1", "auxiliary channel").defining(&["channel"]).of(&[
        STREAMER,
        int("channel", 11, 14),
        code("channel_type", 16, &[("0", "timebreak"), ("1", "waterbreak")]),
        num("local_offset", 18, 25),
        text("description", 27, 80),
    ]),
    card("H25@0", "streamer depth sensors").of(&[
        STREAMER,
        repeat("sensors", 2, 26).of(&[
            text("serial", 11, 18),
            num("local_offset", 20, 27),
            num("correction", 29, 33),
            code("mounting", 35, MOUNTINGS),
        ]),
    ]),
];

pub const GUN_ARRAYS: &[P2Layout] = &[
    card("H31@0", "gun array geometry").defining(&["gun_array"]).of(&[
        GUN_ARRAY,
        num("towpoint_offset_a", 11, 17),
        num("towpoint_offset_b", 19, 25),
        num("towpoint_offset_z", 27, 32),
        num("sea_towpoint_offset_a", 34, 40),
        num("sea_towpoint_offset_b", 42, 48),
        num("sea_towpoint_offset_z", 50, 55),
        num("local_offset_a", 57, 63),
        num("local_offset_b", 64, 70),
        num("firing_pressure", 72, 77),
        code("pressure_unit", 78, &[("0", "kgf/cm2"), ("1", "lb/in2"), ("2", "bar")]),
        code("volume_unit", 79, &[("0", "cm3"), ("1", "in3")]),
        code("depth_unit", 80, LENGTH_UNITS),
    ]),
    card("H31@1", "guns").of(&[
        GUN_ARRAY,
        repeat("guns", 2, 34).of(&[
            int("gun", 11, 13),
            num("local_offset_a", 15, 21),
            num("local_offset_b", 23, 29),
            num("local_offset_z", 31, 36),
            int("volume", 38, 43),
        ]),
    ]),
    card("H32@0", "description of gun depth sensors").of(&[
        GUN_ARRAY,
        code("quality_type", 11, QUALITY_TYPES),
        text("description", 13, 80),
    ]),
    card("H32@1", "gun depth sensors").of(&[
        GUN_ARRAY,
        repeat("sensors", 2, 35).of(&[
            int("sensor", 11, 12),
            text("serial", 14, 21),
            num("local_offset_a", 23, 29),
            num("local_offset_b", 31, 37),
            num("correction", 39, 44),
        ]),
    ]),
    card("H32@2", "quality of gun depths").of(&[GUN_ARRAY, text("definition", 11, 80)]),
    card("H33@0", "guns meant to fire").of(&[
        GUN_ARRAY,
        int("first_gun", 11, 13),
        list::<1>("active", 15, 80),
    ]),
    card("H34@0", "gun pressure sensors").of(&[
        GUN_ARRAY,
        repeat("sensors", 3, 19).of(&[int("gun", 11, 13), text("serial", 15, 22), num("correction", 24, 28)]),
    ]),
    card("H34@1", "description of gun pressure sensors").of(&[GUN_ARRAY, text("description", 11, 80)]),
];

pub const BUOYS: &[P2Layout] = &[card("H41@0", "towed buoy geometry").defining(&["buoy"]).of(&[
    int("buoy", 7, 9),
    int("towed_by", 11, 13),
    num("towpoint_offset_a", 15, 21),
    num("towpoint_offset_b", 23, 29),
    num("towpoint_offset_z", 31, 36),
    num("sea_towpoint_offset_a", 39, 45),
    num("sea_towpoint_offset_b", 47, 53),
    num("sea_towpoint_offset_z", 55, 60),
    text("description", 62, 80),
])];
