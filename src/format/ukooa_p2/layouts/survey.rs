//! H0 and C cards: the survey's name, its geodesy and its summary.

use super::rows::*;
use super::{Flag, P2Layout, card};
use crate::field::columns::{Column, ColumnKind, column};
use crate::format::ukooa::angle;

const WAYPOINTS: &[Column] = &[repeat("waypoints", 2, 30).of(&[int("number", 9, 11), lat(13), lon(26)])];
const ON_GRID: &[Column] =
    &[repeat("waypoints", 2, 30).of(&[int("number", 9, 11), northing(13), easting(26)])];
pub const LINE_NAME: Column = text("line", 29, 44);
const COMMENT: &[Column] = &[text("text", 6, 80)];

/// The specification gives this latitude the letters E and W.
const STANDARD_PARALLEL: ColumnKind = ColumnKind::With(|field| {
    angle::latitude(field, 12).or_else(|_| angle::longitude(field, 12)).map(Into::into)
});

pub const GENERAL: &[P2Layout] = &[
    card("H0000", "line name").of(&[LINE_NAME, int("sequence", 46, 49), text("description", 50, 80)]),
    card("H0001", "project name").of(&[
        text("project_id", 29, 36),
        text("project", 38, 62),
        date("start_date", 64),
        date("end_date", 73),
    ]),
    card("H0002", "project description").of(&[text("description", 29, 80)]),
    card("H0003", "media and format").of(&[
        date("issue_date", 29),
        text("media_label", 38, 47),
        text("prepared_by", 49, 64),
        text("format_name", 66, 76),
        num("format_revision", 78, 80),
    ]),
    card("H0004", "client").of(&[text("client", 29, 80)]),
    card("H0005", "geophysical contractor").of(&[text("contractor", 29, 80)]),
    card("H0006", "positioning contractor").of(&[text("contractor", 29, 80)]),
    card("H0007", "processing contractor").of(&[text("contractor", 29, 80)]),
    card("H00@8", "line parameters")
        .of(&[
            int("line_vessel", 30, 30),
            grid_flag(32),
            int("first_shot", 59, 64),
            int("shot_increment", 66, 68),
            num("shot_interval", 70, 75),
            code("length_unit", 77, LENGTH_UNITS),
            int("waypoint_count", 79, 80),
        ])
        .placed(Flag::At(32), &[lat(34), lon(46)], &[northing(34), easting(46)]),
    card("H00@9", "waypoints").of(&[int("line_vessel", 7, 7)]).placed(Flag::OfLine, WAYPOINTS, ON_GRID),
    card("C0001", "project comment").of(COMMENT),
    card("C0002", "line comment").of(COMMENT),
    card("C0003", "event comment").of(COMMENT),
];

pub const GEODESY: &[P2Layout] = &[
    card("H0100", "magnetic variation").of(&[
        date("date", 7),
        int("point_count", 16, 19),
        grid_flag(21),
        text("source", 23, 80),
    ]),
    card("H0101", "magnetic variation at a point")
        .of(&[int("point", 7, 10), num("variation_deg", 38, 44), num("yearly_change_deg", 46, 51)])
        .placed(Flag::OfVariation, &[lat(12), lon(25)], &[northing(12), easting(25)]),
    card("H011#", "datum and spheroid").defining(&["datum"]).of(&[
        int("datum", 5, 5),
        text("datum_name", 7, 24),
        text("spheroid_name", 25, 43),
        num("semi_major_axis", 44, 55),
        num("unit_m", 57, 68),
        num("inverse_flattening", 70, 80),
    ]),
    card("H0120", "seven-parameter datum shift").of(&[
        int("from_datum", 7, 7),
        int("to_datum", 9, 9),
        code("convention", 11, &[("0", "position vector"), ("1", "coordinate frame")]),
        num("x_shift_m", 13, 22),
        num("y_shift_m", 24, 33),
        num("z_shift_m", 35, 44),
        num("x_rotation_arcsec", 46, 53),
        num("y_rotation_arcsec", 55, 62),
        num("z_rotation_arcsec", 64, 71),
        num("scale_ppm", 73, 80),
    ]),
    card("H0130", "other datum shift").of(&[
        int("from_datum", 7, 7),
        int("to_datum", 8, 8),
        int("part", 9, 10),
        int("parts", 12, 13),
        text("text", 15, 80),
    ]),
    card("H0140", "projection type").of(&[
        int("projection", 7, 9),
        num("unit_m", 11, 20),
        text("name", 22, 80),
    ]),
    card("H0150", "transverse Mercator projection").of(&[
        int("zone", 7, 8),
        lat(10),
        lon(23),
        northing(36),
        easting(48),
        num("scale", 61, 72),
    ]),
    card("H0160", "Mercator projection").of(&[
        lat(7),
        lon(20),
        northing(33),
        easting(45),
        num("scale", 58, 69),
    ]),
    card("H0170", "Lambert projection").of(&[
        latitude("parallel_deg", 7),
        latitude("second_parallel_deg", 20),
        lon(33),
        northing(45),
        easting(57),
        num("scale", 69, 80),
    ]),
    card("H0180", "oblique Mercator projection").of(&[
        latitude("start_latitude_deg", 7),
        longitude("start_longitude_deg", 19),
        lat(31),
        lon(43),
        num("bearing_deg", 55, 66),
        num("skew_deg", 67, 78),
    ]),
    card("H0181", "oblique Mercator projection, continued").of(&[
        num("scale", 7, 18),
        northing(19),
        easting(31),
    ]),
    card("H0190", "stereographic projection").of(&[
        lat(7),
        lon(19),
        northing(32),
        easting(44),
        num("scale", 56, 67),
        column("parallel_deg", 69, 80, STANDARD_PARALLEL),
    ]),
    card("H0199", "other projection").of(&[int("part", 7, 8), int("parts", 10, 11), text("text", 13, 80)]),
];

pub const SUMMARY: &[P2Layout] = &[
    card("H0200", "general summary").of(&[
        int("vessel_count", 7, 7),
        int("relay_count", 9, 10),
        int("external_node_count", 12, 13),
        int("datum_count", 15, 15),
        code("offset_mode", 17, &[("0", "polar"), ("1", "rectangular")]),
        code("offset_unit", 19, LENGTH_UNITS),
        code("offset_angle_unit", 21, &[("0", "degrees"), ("1", "grads")]),
    ]),
    card("H021@", "vessel summary").defining(&["vessel", "vessel_number"]).of(&[
        text("name", 6, 40),
        int("vessel_number", 43, 44),
        int("streamer_count", 50, 51),
        int("gun_array_count", 53, 54),
        int("buoy_count", 56, 57),
        int("echo_sounder_count", 59, 59),
        code("motion_sensors", 61, NO_YES),
        int("usbl_count", 63, 63),
        int("satellite_receiver_count", 65, 66),
        int("node_count", 68, 70),
    ]),
    card("H022@", "streamer summary").defining(&["streamer"]).of(&[
        text("description", 6, 40),
        int("streamer", 42, 44),
        int("towed_by", 46, 48),
        int("buoy_count", 56, 57),
        int("node_count", 68, 70),
        int("compass_count", 72, 73),
        int("depth_sensor_count", 75, 76),
        int("receiver_group_count", 78, 80),
    ]),
    card("H023@", "gun array summary").defining(&["gun_array"]).of(&[
        text("description", 6, 40),
        int("gun_array", 42, 44),
        int("towed_by", 46, 48),
        int("buoy_count", 56, 57),
        int("satellite_receiver_count", 65, 66),
        int("node_count", 68, 70),
        int("depth_sensor_count", 75, 76),
    ]),
    card("H024@", "towed buoy summary").defining(&["buoy"]).of(&[
        text("description", 6, 40),
        int("buoy", 42, 44),
        int("towed_by", 46, 48),
        int("buoy_count", 56, 57),
        int("satellite_receiver_count", 65, 66),
        int("node_count", 68, 70),
    ]),
];
