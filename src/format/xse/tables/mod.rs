//! Every frame and group of the specification, with its sizes corrected, and MB-System's additions.

mod seabeam;
mod seabeam_3000;
mod survey;
mod system;

pub use survey::SENSOR_TYPES;

use super::frame::{self, XseFrame, XseGroup};
use crate::field::binary::Endian;
use crate::field::table::FieldKind::{F64, Group, Text, U32};
use crate::field::table::{self, Count, Field, FieldKind, NumberStyle, field};
use crate::field::{Fields, Value};

const STYLE: NumberStyle = NumberStyle { endian: Endian::Big, extremes_are_absent: true };
/// The bytes of one frame that are made into values, which take up to a hundred times the room.
const MOST_DECODED: usize = 384 << 10;

/// The layout of a group. An id has several where recorders differ, and the size tells them apart.
struct GroupLayout {
    id: u32,
    name: &'static str,
    fields: &'static [Field],
}

const fn group(id: u32, name: &'static str) -> GroupLayout {
    GroupLayout { id, name, fields: &[] }
}

impl GroupLayout {
    const fn of(self, fields: &'static [Field]) -> Self {
        Self { fields, ..self }
    }

    /// A payload's fields, and the bytes that they leave over, unless the payload is too short.
    fn decode<'a>(&self, payload: &'a [u8]) -> (Fields, Option<&'a [u8]>) {
        let mut fields = Fields::new();
        let end = table::decode(self.fields, payload, STYLE, &mut fields);
        (fields, end.and_then(|end| payload.get(end..)))
    }
}

/// A count, and so many values.
const fn list(name: &'static str, kind: FieldKind) -> Field {
    field(name, kind).repeat(Count::Prefixed)
}

/// A count, and so many records.
const fn records(name: &'static str, record: &'static [Field]) -> Field {
    list(name, Group(record))
}

const fn string(name: &'static str) -> Field {
    field(name, Text(Count::Prefixed))
}

const fn angle(name: &'static str, kind: FieldKind) -> Field {
    field(name, kind).radians()
}

const fn coded(name: &'static str, kind: FieldKind, meanings: &'static [(i64, &'static str)]) -> Field {
    field(name, kind).code(meanings)
}

const OFF_ON: &[(i64, &str)] = &[(0, "off"), (1, "on")];
/// Radians and metres for WGS84; metres for any other description.
const POINT: &[Field] = &[string("description"), field("x", F64), field("y", F64), field("z_m", F64)];
const MESSAGE: &[Field] = &[field("id", U32), string("text")];

const FRAMES: &[(u32, &str, &[&[GroupLayout]])] = &[
    (frame::NAVIGATION, "navigation", &[survey::NAVIGATION]),
    (frame::SOUND_VELOCITY, "sound-velocity", &[survey::SOUND_VELOCITY]),
    (3, "tide", &[survey::TIDE]),
    (frame::SHIP, "ship", &[survey::SHIP]),
    (frame::SIDE_SCAN, "side-scan", &[survey::SIDE_SCAN]),
    (frame::MULTIBEAM, "multibeam", &[survey::MULTIBEAM]),
    (frame::SINGLE_BEAM, "single-beam", &[survey::SINGLE_BEAM]),
    (frame::CONTROL, "control", &[system::CONTROL]),
    (9, "bathymetry", &[system::BATHYMETRY]),
    (10, "product", &[system::PRODUCT]),
    (11, "native", &[system::NATIVE]),
    (12, "geodetic", &[system::GEODETIC]),
    (13, "seabeam", &[seabeam::SEABEAM, seabeam_3000::SEABEAM]),
    (14, "message", &[system::MESSAGES]),
    (17, "digital-io", &[system::DIGITAL_IO]),
    (frame::COMMENT, "comment", &[&[group(1, "comment").of(&[field("text", Text(Count::Rest))])]]),
];

const HEADER: &[Field] = &[field("frame", U32).at(8), field("source", U32)];
const CONTROL_HEADER: &[Field] = &[
    field("transaction", U32).at(frame::HEADER),
    field("address", U32).with(|address| std::net::Ipv4Addr::from(address as u32).to_string().into()),
];

pub fn frame_name(id: u32) -> &'static str {
    FRAMES.iter().find(|frame| frame.0 == id).map_or("unknown", |frame| frame.1)
}

fn layouts(frame: u32, group: u32) -> impl Iterator<Item = &'static GroupLayout> {
    let tables = FRAMES.iter().filter(move |known| known.0 == frame).flat_map(|known| known.2);
    tables.copied().flatten().filter(move |layout| layout.id == group)
}

/// Whether a group is exactly as long as its layout makes it, if that can be told.
pub fn fits(frame: u32, group: XseGroup<'_>) -> Option<bool> {
    let layouts = layouts(frame, group.id).filter(|_| group.payload.len() <= MOST_DECODED);
    layouts.map(|layout| layout.decode(group.payload).1.is_some_and(<[u8]>::is_empty)).max()
}

/// A frame for `dump`: its header, and its groups by name. No byte of a payload is left out.
pub fn fields(frame: XseFrame<'_>) -> Fields {
    let (mut fields, mut groups, mut room) = (Fields::new(), Fields::new(), MOST_DECODED);
    table::decode(HEADER, frame.0, STYLE, &mut fields);
    if frame.header_length() == frame::CONTROL_HEADER {
        table::decode(CONTROL_HEADER, frame.0, STYLE, &mut fields);
    }
    for (place, group) in frame.groups().enumerate() {
        let left = room.checked_sub(group.payload.len());
        room = left.unwrap_or(room);
        let name = layouts(frame.id(), group.id).next().map(|layout| layout.name);
        let mut name = name.map_or_else(|| format!("group_{}", group.id), String::from);
        if groups.contains_key(&name) {
            name = format!("{name}_{}", place + 1);
        }
        let layouts = layouts(frame.id(), group.id).filter(|_| left.is_some());
        groups.insert(name, group_fields(layouts, group.payload));
    }
    fields.insert("groups".into(), groups.into());
    fields
}

fn group_fields(layouts: impl Iterator<Item = &'static GroupLayout>, payload: &[u8]) -> Value {
    let readings = layouts.map(|layout| layout.decode(payload));
    let best = readings.min_by_key(|(_, left_over)| left_over.map_or(usize::MAX, <[u8]>::len));
    let (mut fields, left_over) = best.unwrap_or_default();
    match left_over {
        Some([]) => None,
        Some(extra) => fields.insert("extra_bytes".into(), table::hex(extra).into()),
        None => fields.insert("bytes".into(), table::hex(payload).into()),
    };
    fields.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The byte count of every group with empty strings and arrays, added up from the specification.
    const COUNTS: &[(u32, &[usize])] = &[
        (1, &[12, 32, 19, 20, 20, 60, 28, 12, 12, 12, 12, 12, 12]),
        (2, &[12, 8, 8, 8, 8, 8, 8, 21, 32]),
        (3, &[8, 32, 8, 8]),
        (4, &[56, 8, 8, 8, 4, 4, 4, 76, 92, 8, 8]),
        (5, &[28, 16, 16, 16, 16, 32, 44, 32, 16]),
        (6, &[32, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 48, 24, 8]),
        (7, &[44]),
        (8, &[4, 4, 4, 4, 8, 16, 12, 10, 12, 16, 8, 104, 9]),
        (9, &[4, 12, 88]),
        (10, &[24, 18, 9, 8]),
        (11, &[4, 12, 4, 4]),
        (12, &[4, 28, 72, 9, 4, 12]),
        (
            13,
            &[52, 28, 28, 24, 64, 24, 12, 16, 12, 8, 8, 8, 8, 8, 8, 40, 16, 16, 12, 12, 12, 12, 8, 16, 8, 12],
        ),
        (14, &[12; 6]),
        (17, &[24, 12, 8, 8, 8, 8]),
    ];
    const SEABEAM_FROM_27: &[usize] =
        &[16, 16, 12, 8, 12, 8, 16, 16, 44, 8, 8, 62, 13, 13, 16, 12, 8, 9, 5, 5, 28, 14, 38, 17, 6, 24];
    const SEABEAM_FROM_70: &[usize] = &[5, 18, 45, 45, 28, 8, 24, 12, 11, 24, 48, 5, 8, 14, 16];

    #[test]
    fn every_group_has_the_size_that_the_specification_gives() {
        let later = [(13, 27, SEABEAM_FROM_27), (13, 70, SEABEAM_FROM_70)];
        for (frame, first, counts) in COUNTS.iter().map(|&(frame, counts)| (frame, 1, counts)).chain(later) {
            for (id, count) in (first..).zip(counts) {
                let payload = &vec![0; count - 4];
                assert_eq!(fits(frame, XseGroup { id, payload }), Some(true), "{frame}.{id}");
            }
        }
    }

    #[test]
    fn repeated_records_have_the_sizes_that_the_specification_gives() {
        // Frame, group, offset of the count, byte count without records, and bytes in a record.
        for (frame, id, at, empty, record) in [
            (4, 4, 0, 8, 12),
            (4, 10, 0, 8, 90),
            (4, 11, 0, 8, 51),
            (5, 8, 24, 32, 4),
            (6, 14, 0, 8, 24),
            (6, 20, 0, 48, 10),
            (6, 21, 0, 24, 2),
            (13, 6, 16, 24, 40),
            (13, 7, 4, 12, 12),
            (13, 24, 8, 16, 24),
            (13, 40, 5, 13, 36),
            (13, 44, 1, 9, 6),
            (13, 74, 20, 28, 4),
            (13, 82, 0, 8, 5),
            (17, 5, 0, 8, 5),
        ] {
            let mut payload = vec![0; empty - 4 + 3 * record];
            payload[at + 3] = 3;
            assert_eq!(fits(frame, XseGroup { id, payload: &payload }), Some(true), "{frame}.{id}");
        }
    }
}
