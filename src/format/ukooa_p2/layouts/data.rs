//! E cards, which hold at the time of their event, and the T cards that give the same with a time tag.

use super::TimeTag::{At, InGroup, Of};
use super::Use::{Depth, Event, FieldPosition, SatellitePosition, UserDefined};
use super::network::OBSERVATION_TYPE;
use super::rows::*;
use super::satellite::{SOURCE, SYSTEM};
use super::{Flag, P2Layout, card};
use crate::field::columns::{Column, ColumnKind, column, column_table, slice};
use crate::field::integer;
use crate::model::Time;

column_table!(EVENT:
    text("line", 7, 22) => EVENT_LINE,
    int("shot", 24, 31) => EVENT_SHOT,
    text("seismic_record", 33, 48),
    date("date", 50) => EVENT_DATE,
    time("time_of_day", 59, 66) => EVENT_TIME,
    int("gun_array", 68, 70),
);

column_table!(FIELD_POSITION:
    int("sequence", 6, 7) => FIX_SEQUENCE,
    int("node", 8, 11) => FIX_NODE,
    grid_flag(12),
    num("direction_deg", 37, 42) => FIX_DIRECTION,
    code("direction_type", 43, &[("0", "course made good"), ("1", "heading")]) => FIX_DIRECTION_TYPE,
    num("quality_1", 44, 47),
    num("quality_2", 48, 51),
    num("quality_3", 52, 55),
    text("processing", 56, 80),
);

pub const SATELLITE_NODE: Column = int("node", 6, 9);
pub const SOUNDER: Column = int("echo_sounder", 6, 6);
pub const SOUNDING: Column = num("depth_m", 7, 12);
pub const SOUNDING_STEP: usize = 15;

/// The time on an E1000, by the master vessel's clock.
#[inline]
pub fn local_time(card: &[u8]) -> Option<Time> {
    midnight(EVENT_DATE.of(card))?.plus_seconds(seconds_of_day(EVENT_TIME.of(card))?)
}

const TAGGED_SOUNDINGS: Column = repeat("readings", 5, SOUNDING_STEP).of(&[SOUNDER, SOUNDING, tag(13)]);
const TARGET: [Column; 6] = [
    int("usbl", 6, 6),
    int("to_node", 7, 10),
    num("x_m", 11, 17),
    num("y_m", 18, 24),
    num("z_m", 25, 31),
    num("quality", 32, 35),
];
const MOTION: &[Column] = &[
    int("motion_sensor", 6, 6),
    num("pitch", 7, 16),
    num("roll", 17, 26),
    num("heave", 27, 36),
    num("pitch_quality", 37, 40),
    num("roll_quality", 41, 44),
    num("heave_quality", 45, 48),
];

/// A repeat group of an E card, with the time tag that follows it on a T card.
const fn tagged<const N: usize, const ONE_MORE: usize>(group: [Column; N]) -> [Column; ONE_MORE] {
    let mut columns = [tag(group[N - 1].last + 1); ONE_MORE];
    columns.split_at_mut(N).0.copy_from_slice(&group);
    columns
}

pub const VESSEL: &[P2Layout] = &[
    card("E1000", "event").used_as(Event).of(EVENT),
    card("E12@0", "field position")
        .of(FIELD_POSITION)
        .placed(Flag::At(12), &[lat(13), lon(25)], &[northing(13), easting(25)])
        .used_as(FieldPosition),
    card("E14@0", "echo soundings")
        .used_as(Depth)
        .of(&[repeat("readings", 5, SOUNDING_STEP).of(&[SOUNDER, SOUNDING])]),
    card("T14@0", "echo soundings").timed(InGroup(13)).used_as(Depth).of(&[TAGGED_SOUNDINGS]),
    card("E16@0", "USBL data").of(&[repeat("targets", 2, 38).of(&TARGET)]),
    card("T16@0", "USBL data").timed(InGroup(36)).of(&[repeat("targets", 2, 38).of(&tagged::<6, 7>(TARGET))]),
    card("E17@0", "pitch, roll and heave").of(MOTION),
    card("T17@0", "pitch, roll and heave").timed(At(49)).of(MOTION),
];

pub const TOWED: &[P2Layout] = &[
    card("E22@0", "streamer compasses").of(&[
        int("streamer", 6, 8),
        repeat("readings", 5, 13).of(&[
            int("node", 9, 12),
            num("bearing_deg", 13, 17),
            num("quality", 18, 21),
        ]),
    ]),
    card("E24@1", "auxiliary channels")
        .of(&[repeat("readings", 6, 12).of(&[int("channel", 6, 9), num("time_ms", 10, 17)])]),
    card("E25@0", "streamer depths").of(&[
        int("streamer", 6, 8),
        repeat("readings", 4, 17).of(&[text("serial", 9, 16), num("depth", 17, 21), num("quality", 22, 25)]),
    ]),
    card("E32@0", "gun depths").of(&[
        int("gun_array", 6, 8),
        repeat("readings", 6, 11).of(&[int("sensor", 9, 10), num("depth", 11, 15), num("quality", 16, 19)]),
    ]),
    card("E33@0", "guns fired").of(&[
        int("gun_array", 6, 8),
        int("first_gun", 9, 11),
        list::<1>("fired", 15, 80),
    ]),
    card("E34@0", "gun pressures").of(&[
        int("gun_array", 6, 8),
        repeat("readings", 8, 9).of(&[int("gun", 9, 11), num("pressure", 12, 17)]),
    ]),
];

pub const OBSERVATION_SET: Column = int("observation_set", 6, 8);
const OBSERVATION: Column = int("observation", 6, 9);
const READING: [Column; 3] = [OBSERVATION, num("value", 10, 19), num("quality", 20, 23)];
const CHANGE: [Column; 4] = [
    OBSERVATION,
    num("variable_correction", 10, 17),
    num("scale_or_speed", 18, 29),
    code("scale_flag", 30, &[("0", "scale"), ("1", "propagation speed")]),
];

/// What a receiver has of one satellite.
const fn gps_reading(first: usize) -> [Column; 5] {
    [
        int("satellite", first, first + 1),
        num("value", first + 2, first + 15),
        num("quality", first + 16, first + 19),
        int("health", first + 20, first + 21),
        int("lost_lock", first + 22, first + 22),
    ]
}

const GPS: &[Column] = &[
    OBSERVATION_TYPE,
    OBSERVATION,
    time("receiver_time", 10, 23),
    text("constellation", 24, 24),
    repeat("readings", 2, 23).of(&gps_reading(25)),
];
const MORE_GPS: &[Column] = &[OBSERVATION_TYPE, OBSERVATION, repeat("readings", 3, 23).of(&gps_reading(10))];

pub const NETWORK: &[P2Layout] = &[
    card("E52##", "observations").of(&[OBSERVATION_TYPE, repeat("readings", 3, 25).of(&READING)]),
    card("T52##", "observations")
        .timed(InGroup(24))
        .of(&[OBSERVATION_TYPE, repeat("readings", 3, 25).of(&tagged::<3, 4>(READING))]),
    card("E54##", "observation parameters").of(&[OBSERVATION_TYPE, repeat("changes", 2, 32).of(&CHANGE)]),
    card("T54##", "observation parameters")
        .timed(InGroup(31))
        .of(&[OBSERVATION_TYPE, repeat("changes", 2, 32).of(&tagged::<4, 5>(CHANGE))]),
    card("E55##", "GPS observations").of(GPS),
    card("T55##", "GPS observations").timed(At(71)).of(GPS),
    card("E56##", "GPS observations, continued").of(MORE_GPS),
    card("T56##", "GPS observations, continued").timed(Of("T55##")).of(MORE_GPS),
    card("E7010", "user-defined data").used_as(UserDefined).of(&[OBSERVATION_SET]),
    card("T7010", "user-defined data").timed(InGroup(15)).used_as(UserDefined).of(&[OBSERVATION_SET]),
];

const HEIGHT_DATUMS: Codes = &[("0", "ellipsoid"), ("1", "geoid")];
const MODES: Codes = &[
    ("1", "3D, 4 or more satellites"),
    ("2", "3D, height fixed"),
    ("3", "3D, height aided"),
    ("4", "3D, clock aided"),
    ("5", "3D, height and clock aided"),
    ("6", "3D, height fixed, clock aided"),
    ("7", "2D, 3 or more satellites"),
    ("8", "2D, height fixed"),
    ("9", "2D, height aided"),
    ("10", "2D, clock aided"),
    ("11", "2D, height and clock aided"),
    ("12", "2D, height fixed, clock aided"),
];
const DOP_TYPES: Codes = &[("0", "GDOP"), ("1", "PDOP"), ("2", "HDOP"), ("3", "TDOP"), ("4", "VDOP")];

const GPS_FIX: &[Column] = &[
    SYSTEM,
    SATELLITE_NODE,
    int("receiver", 10, 10),
    lat(11),
    lon(23),
    num("height_m", 35, 40),
    code("height_datum", 41, HEIGHT_DATUMS),
    list::<2>("satellites", 42, 61),
    list::<1>("stations", 62, 70),
    column("mode", 71, 72, ColumnKind::Code(MODES)),
];
const GPS_QUALITY: &[Column] = &[
    SYSTEM,
    SATELLITE_NODE,
    int("receiver", 10, 10),
    num("latitude_sd_m", 11, 15),
    num("longitude_sd_m", 16, 20),
    num("height_sd_m", 21, 25),
    repeat("dops", 6, 5).of(&[code("type", 26, DOP_TYPES), num("value", 27, 30)]),
];
const TRANSIT_FIX: &[Column] = &[
    SYSTEM,
    SATELLITE_NODE,
    lat(10),
    lon(22),
    code("dead_reckoning", 34, NO_YES),
    num("latitude_sd_m", 35, 39),
    num("longitude_sd_m", 40, 44),
];
const OTHER_FIX: &[Column] = &[
    SYSTEM,
    SATELLITE_NODE,
    lat(10),
    lon(22),
    num("height_m", 34, 39),
    code("height_datum", 40, HEIGHT_DATUMS),
    num("latitude_sd_m", 41, 45),
    num("longitude_sd_m", 46, 50),
    num("height_sd_m", 51, 55),
];
const CORRECTION: &[Column] = &[
    SOURCE,
    int("correction_type", 6, 9),
    int("sequence", 10, 11),
    time("gps_time", 12, 19),
    int("health", 20, 21),
    int("issue_of_data", 22, 24),
    text("constellation", 25, 25),
    int("satellite", 26, 27),
];

fn correction_values(card: &[u8]) -> &'static [Column] {
    const fn values([first, second, third]: [&'static str; 3]) -> [Column; 3] {
        [num(first, 28, 41), num(second, 42, 55), num(third, 56, 69)]
    }
    match integer(slice(card, 6, 9)) {
        Ok(Some(1)) => const { &values(["range_correction_m", "rate_correction_m_s", "correction_sd_m"]) },
        Ok(Some(2)) => const { &values(["range_change_m", "rate_change_m_s", "correction_sd_m"]) },
        Ok(Some(4)) => const { &values(["range_correction_m", "phase_cycles", "lost_lock_count"]) },
        // On a T card the time tag takes the last columns of the message.
        Ok(Some(16)) if card.starts_with(b"T") => const { &[text("text", 28, 69)] },
        Ok(Some(16)) => const { &[text("text", 28, 72)] },
        _ => const { &[text("value_1", 28, 41), text("value_2", 42, 55), text("value_3", 56, 69)] },
    }
}

pub const SATELLITE: &[P2Layout] = &[
    card("E620#", "GPS position").used_as(SatellitePosition).of(GPS_FIX),
    card("T620#", "GPS position").timed(At(73)).used_as(SatellitePosition).of(GPS_FIX),
    card("E621#", "quality of a GPS position").of(GPS_QUALITY),
    card("T621#", "quality of a GPS position").timed(At(74)).of(GPS_QUALITY),
    card("E6303", "TRANSIT position").used_as(SatellitePosition).of(TRANSIT_FIX),
    card("T6303", "TRANSIT position").timed(At(45)).used_as(SatellitePosition).of(TRANSIT_FIX),
    card("E640#", "other satellite position").used_as(SatellitePosition).of(OTHER_FIX),
    card("T640#", "other satellite position").timed(At(56)).used_as(SatellitePosition).of(OTHER_FIX),
    card("E65##", "differential correction").varying(correction_values).of(CORRECTION),
    card("T65##", "differential correction").varying(correction_values).timed(At(70)).of(CORRECTION),
];
