//! The groups of the frames that control and describe the recording system.

use super::{GroupLayout, MESSAGE, OFF_ON, POINT, angle, coded, group, list, records, string};
use crate::field::table::Count::{Prefixed, Rest};
use crate::field::table::FieldKind::*;
use crate::field::table::{Field, field, skip};

const ACTIONS: &[(i64, &str)] = &[
    (0x01, "start recording"),
    (0x02, "start playback"),
    (0x04, "start simulating"),
    (0x08, "online"),
    (0x11, "stop recording"),
    (0x12, "stop playback"),
    (0x14, "stop simulating"),
    (0x18, "standby"),
];
const REPLIES: &[(i64, &str)] = &[(1, "error"), (2, "accepted"), (3, "unavailable"), (4, "processing")];
const SERVERS: &[(i64, &str)] = &[
    (90, "HS Nav WCI"),
    (100, "SeaBeam 2100"),
    (101, "Isis2000"),
    (102, "Hysweep"),
    (103, "ISS2000"),
    (104, "SMS"),
    (105, "Helmsman1"),
    (106, "Helmsman2"),
    (107, "NaviBat"),
    (108, "NAVICOURSE"),
    (109, "HydroStar NDS"),
    (110, "QINSy"),
    (111, "PDS2000"),
    (112, "SeaBeam 3000"),
    (113, "SeaBeam RawData"),
    (114, "GeomarSidescan"),
    (116, "SeaBeam 3020"),
    (120, "FishPac"),
    (122, "SeaBeam 3012"),
    (123, "SeaBeam 3100"),
];

pub const CONTROL: &[GroupLayout] = &[
    group(1, "general"),
    group(2, "change"),
    group(3, "add"),
    group(4, "delete"),
    group(5, "action").of(&[coded("action", U32, ACTIONS)]),
    group(6, "continuous").of(&[
        field("frame", U32),
        coded("mode", U32, &[(1, "enable"), (2, "disable")]),
        list("groups", U32),
    ]),
    group(7, "request").of(&[field("frame", U32), list("groups", U32)]),
    group(8, "connection").of(&[field("port", U16), coded("command", U32, &[(1, "open"), (2, "close")])]),
    group(9, "reply").of(&[field("transaction", U32), coded("status", U32, REPLIES)]),
    group(10, "identity").of(&[coded("server", U32, SERVERS), field("version", U32), string("name")]),
    group(11, "record_file_name").of(&[string("name")]),
    group(12, "multibeam_settings").of(&[
        field("sensor", U32),
        field("frequency_khz", F32),
        field("power_mode", U8),
        field("power_db", I16),
        field("pulse_mode", U8),
        field("pulse_ms", F32),
        field("bandwidth_mode", U8),
        field("bandwidth_khz", F32),
        field("swath_mode", U8),
        angle("swath_deg", F32),
        field("gain_mode", U8),
        field("gain_db", F64),
        field("gates_mode", U8),
        field("gate_centre_m", F32),
        field("gate_width_m", F32),
        field("side_scan", U8),
        field("pixel_mode", U8),
        field("pixel_size", F32),
        skip(50),
    ]),
    group(13, "sb1000_power").of(&[field("sensor", U32), coded("remote_power", U8, OFF_ON)]),
];

const XYZ: &[Field] = &[field("x", F64), field("y", F64), field("z_m", F64)];

pub const BATHYMETRY: &[GroupLayout] = &[
    group(1, "general"),
    group(2, "points").of(&[string("description"), records("points", XYZ)]),
    group(3, "swath_boundaries").of(&[
        field("starboard", Group(POINT)),
        field("second", Group(POINT)),
        field("third", Group(POINT)),
    ]),
];

pub const PRODUCT: &[GroupLayout] = &[
    group(1, "general").of(&[
        string("product"),
        string("vendor"),
        string("copyright"),
        string("version"),
        string("system"),
    ]),
    group(2, "exchange_server").of(&[
        string("machine"),
        string("address"),
        field("port", U16),
        field("version", U32),
    ]),
    group(3, "project_properties").of(&[
        field("playback", U8),
        field("recording", U8),
        field("online", U8),
        field("simulation", U8),
        field("surveying", U8),
    ]),
    group(4, "sources").of(&[records("sources", &[field("id", U32), string("version"), string("name")])]),
];

pub const NATIVE: &[GroupLayout] = &[
    group(1, "collectable").of(&[field("data", Bytes(Rest))]),
    group(2, "raw").of(&[field("sensor", U32), field("data", Bytes(Prefixed))]),
    group(3, "elac").of(&[field("data", Bytes(Rest))]),
    group(4, "unb").of(&[field("data", Bytes(Rest))]),
];

pub const GEODETIC: &[GroupLayout] = &[
    group(1, "general"),
    group(2, "ellipsoid").of(&[
        string("code"),
        string("name"),
        field("semi_major_axis_m", F64),
        field("inverse_flattening", F64),
    ]),
    group(3, "datum").of(&[
        string("code"),
        string("name"),
        string("ellipsoid"),
        field("shift_x_m", F64),
        field("shift_y_m", F64),
        field("shift_z_m", F64),
        angle("rotation_x_deg", F64),
        angle("rotation_y_deg", F64),
        angle("rotation_z_deg", F64),
        field("scale_ppm", F64),
    ]),
    group(4, "projection").of(&[coded("type", U8, &[(1, "UTM")]), list("parameters", F64)]),
    group(5, "system"),
    group(6, "alias").of(&[string("name"), string("alias")]),
];

pub const MESSAGES: &[GroupLayout] = &[
    group(1, "error").of(MESSAGE),
    group(2, "warning").of(MESSAGE),
    group(3, "info").of(MESSAGE),
    group(4, "debug").of(MESSAGE),
    group(5, "exception").of(MESSAGE),
    group(6, "annotation").of(MESSAGE),
];

const COUNTERS: &[Field] = &[records("counters", &[field("port", U32), field("value", U32)])];
const PORTS: &[Field] = &[records("ports", &[field("port", U32), field("value", U8)])];

pub const DIGITAL_IO: &[GroupLayout] = &[
    group(1, "board").of(&[
        string("manufacturer"),
        string("model"),
        field("counters", U32),
        field("inputs", U32),
        field("outputs", U32),
    ]),
    group(2, "error").of(MESSAGE),
    group(3, "counters").of(COUNTERS),
    group(4, "clear_counters").of(COUNTERS),
    group(5, "inputs").of(PORTS),
    group(6, "outputs").of(PORTS),
];
