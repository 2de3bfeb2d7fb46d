//! The types of block, and what each must look like.

use super::layouts::*;
use super::parsed::{PARSED_HEADER, PARSED_SAMPLE};
use super::processed;
use crate::field::Fields;
use crate::field::table::{self, Field};
use crate::format::plausible::PC_CLOCK;
use crate::model::Time;

/// The bytes of a block before its payload: the type and the length.
pub const HEADER: usize = 8;
/// A third more than the longest processed ping that the sonar can make.
pub const LONGEST_PAYLOAD: usize = 4 << 20;
/// The longest payload that holds a sensor's output or a command.
const LONGEST_MESSAGE: usize = 64 << 10;

const GRID_HEADER: u32 = 0xD1ED_EDE0;
pub const SENSOR_PORTS: [u32; 10] = [0x0A, 0x08, 0x09, 0x0C, 0x10, 0x61, 0x62, 0x63, 0x64, 0x65];
pub const ATTITUDE: u32 = 0x2B;
pub const POSITION: u32 = 0x2C;
pub const GRID_POSITION: u32 = 0x2D;
pub const SOUND_SPEED: u32 = 0x2E;
pub const POSITION_AND_ALTITUDE: u32 = 0x33;
pub const COMMENT: u32 = 0x100;
pub const PROJECTION: u32 = 0x105;

pub struct BlockType {
    pub id: u32,
    pub name: &'static str,
    pub form: BlockForm,
    pub layout: &'static [Field],
}

/// What fixes a block's length, and where its time is.
#[derive(Clone, Copy)]
pub enum BlockForm {
    /// It opens a file, with this extension.
    Header(&'static str),
    /// No time to go by, and any length.
    Untimed,
    /// Seconds and microseconds, and then the rest of so many bytes.
    Fixed(usize),
    /// Seconds and microseconds, and then a sensor's own bytes.
    Message,
    Raw(&'static RawPing),
    Parsed,
    Processed(&'static processed::Sizes),
}

/// The offsets in one version of a raw ping's header.
pub struct RawPing {
    pub header: usize,
    pub sample_sizes: &'static [usize],
    /// The offset of the sample count. The oldest version has none, and its length gives the count.
    pub count: Option<usize>,
    pub seconds: usize,
    pub has_micros: bool,
    /// The offset and size of the ping number.
    pub number: (usize, usize),
    /// The offsets of the frequency and of the calibration flag.
    pub settings: Option<(usize, usize)>,
}

const DATA: RawPing = RawPing {
    header: 160,
    sample_sizes: &[8],
    count: None,
    seconds: 16,
    has_micros: true,
    number: (4, 4),
    settings: None,
};
const DATA2: RawPing = RawPing {
    header: 41,
    count: Some(28),
    seconds: 32,
    has_micros: false,
    number: (0, 2),
    settings: Some((14, 24)),
    ..DATA
};
const DATA3: RawPing =
    RawPing { header: 49, count: Some(30), seconds: 34, number: (0, 4), settings: Some((16, 26)), ..DATA2 };
const DATA4: RawPing = RawPing {
    header: 71,
    sample_sizes: &[8, 12, 34],
    count: Some(25),
    seconds: 32,
    settings: Some((16, 21)),
    ..DATA3
};

const fn block(id: u32, name: &'static str, form: BlockForm, layout: &'static [Field]) -> BlockType {
    BlockType { id, name, form, layout }
}

/// A type that is named but has no published layout.
const fn opaque(id: u32, name: &'static str) -> BlockType {
    block(id, name, BlockForm::Untimed, &[])
}

/// In the order of their ids.
pub const TYPES: &[BlockType] = &[
    block(0x00, "SONAR_DATA", BlockForm::Raw(&DATA), SONAR_DATA),
    opaque(0x01, "COMPASS_DATA"),
    opaque(0x02, "MRU_DATA"),
    opaque(0x03, "GPS_DATA"),
    opaque(0x04, "HWARE_DATA"),
    opaque(0x05, "FILE_DATA"),
    opaque(0x06, "GUI_DATA"),
    opaque(0x07, "NET_DATA"),
    block(0x08, "COMPASST_DATA", BlockForm::Message, STAMP),
    block(0x09, "MRUT_DATA", BlockForm::Message, STAMP),
    block(0x0A, "GPST_DATA", BlockForm::Message, STAMP),
    opaque(0x0B, "AUX1_DATA"),
    block(0x0C, "AUX1T_DATA", BlockForm::Message, STAMP),
    block(0x0D, "PHCAL_DATA", BlockForm::Untimed, PHASE_CALIBRATION),
    opaque(0x0E, "COVRG_DATA"),
    opaque(0x0F, "AUX2_DATA"),
    block(0x10, "AUX2T_DATA", BlockForm::Message, STAMP),
    opaque(0x11, "TEXT_DATA"),
    block(0x12, "SYSTEM_COMMAND_DATA", BlockForm::Untimed, SYSTEM_COMMAND),
    block(0x13, "TIME_SYNCH_DATA", BlockForm::Untimed, SYSTEM_TIME),
    opaque(0x14, "SONAR_COMMAND"),
    opaque(0x15, "SONAR_DATA2_TEST"),
    block(0x16, "SONAR_DATA2", BlockForm::Raw(&DATA2), SONAR_DATA2),
    block(0x17, "SONAR_DATA3", BlockForm::Raw(&DATA3), SONAR_DATA3),
    opaque(0x18, "SONAR_DATA4A"),
    block(0x19, "SONAR_DATA4", BlockForm::Raw(&DATA4), SONAR_DATA4),
    opaque(0x1A, "SEAL_DETECTOR_1"),
    opaque(0x1B, "SEAL_DETECTOR_2"),
    opaque(0x1C, "SEAL_DETECTOR_3"),
    opaque(0x20, "CNF_SENSOR_CORR"),
    opaque(0x21, "CNF_SENSOR_FILT"),
    opaque(0x22, "CNF_SENSOR_INTERP"),
    opaque(0x23, "CNF_DERIVE_ATT"),
    opaque(0x24, "CNF_ENVIR"),
    opaque(0x25, "CNF_DERIVE_POSN"),
    opaque(0x26, "CNF_TOW_POSN"),
    opaque(0x27, "CNF_POSN_OFFSETS"),
    block(0x28, "SBP_XYZA_PING", BlockForm::Processed(&processed::BEFORE_2010), PROCESSED_PING),
    block(0x29, "PARSED_PING_DATA", BlockForm::Parsed, PARSED_PING),
    block(ATTITUDE, "PARSED_ATTITUDE", BlockForm::Fixed(25), PARSED_ATTITUDE),
    block(POSITION, "PARSED_POSITION_LL", BlockForm::Fixed(25), PARSED_POSITION),
    block(GRID_POSITION, "PARSED_POSITION_EN", BlockForm::Fixed(25), PARSED_GRID),
    block(SOUND_SPEED, "PARSED_SVP", BlockForm::Fixed(13), PARSED_SOUND_SPEED),
    block(0x2F, "PARSED_ECHOSOUNDER", BlockForm::Fixed(13), PARSED_ECHOSOUNDER),
    block(0x30, "PARSED_TIDE", BlockForm::Fixed(13), PARSED_TIDE),
    block(0x31, "PARSED_AGDS", BlockForm::Fixed(17), PARSED_GROUND),
    block(0x32, "PARSED_AUX_STRING", BlockForm::Message, &[CHANNEL]),
    block(POSITION_AND_ALTITUDE, "PARSED_POSITION_LL_ALTITUDE", BlockForm::Fixed(41), PARSED_POSITION),
    block(0x40, "CMS_CMD", BlockForm::Untimed, COMMAND),
    block(0x41, "CMS_STATUS", BlockForm::Untimed, STATUS),
    block(0x42, "AUX_ATTPOS", BlockForm::Untimed, ATTITUDE_AND_POSITION),
    opaque(0x43, "PARSED_FILTER_CMD"),
    opaque(0x50, "SBP_PROJECTION"),
    opaque(0x51, "SBP_PROCESS_INFO"),
    block(0x52, "SBP_XYZA_PING2", BlockForm::Processed(&processed::FROM_2010), PROCESSED_PING2),
    block(0x61, "AUX3T_DATA", BlockForm::Message, STAMP),
    block(0x62, "AUX4T_DATA", BlockForm::Message, STAMP),
    block(0x63, "AUX5T_DATA", BlockForm::Message, STAMP),
    block(0x64, "AUX6T_DATA", BlockForm::Message, STAMP),
    block(0x65, "AUX7T_DATA", BlockForm::Message, STAMP),
    opaque(0x66, "MULTIBEAM_DATA"),
    // MB-System adds these. Their times are those of its run, not of the survey.
    block(COMMENT, "COMMENT", BlockForm::Untimed, WRITTEN_TEXT),
    block(0x101, "POSITION_OFFSET", BlockForm::Untimed, SENSOR_OFFSET),
    block(0x102, "MOTION_OFFSET", BlockForm::Untimed, SENSOR_OFFSET),
    block(0x103, "TRANSDUCER_OFFSET", BlockForm::Untimed, TRANSDUCER_OFFSET),
    block(0x104, "WATERLINE", BlockForm::Untimed, WATERLINE),
    block(PROJECTION, "PROJECTION", BlockForm::Untimed, WRITTEN_TEXT),
    block(0x01DF_01DF, "SXP_HEADER_DATA", BlockForm::Header("sxp"), FILE_HEADER),
    block(0x521D_52D1, "SXI_HEADER_DATA", BlockForm::Header("sxi"), FILE_HEADER),
    block(0xBAD0_BAD0, "SXR_HEADER_DATA", BlockForm::Header("sxr"), FILE_HEADER),
    block(0xC311_C311, "SWC_HEADER_DATA", BlockForm::Header("swc"), FILE_HEADER),
    block(GRID_HEADER, "SXG_HEADER_DATA", BlockForm::Header("sxg"), FILE_HEADER),
    block(0xF1C0_F1C0, "SXC_HEADER_DATA", BlockForm::Header("sxc"), FILE_HEADER),
];

/// A block, or as much of it as there is.
#[derive(Clone, Copy)]
pub struct SwathBlock<'a> {
    pub id: u32,
    pub known: Option<&'static BlockType>,
    /// The length of the payload, as the block states it.
    pub length: usize,
    pub payload: &'a [u8],
}

impl<'a> SwathBlock<'a> {
    /// The block that starts `bytes`, if its length can be one. Type 0 is a raw ping, so it
    /// takes a least length to keep a run of zeros from being read as empty pings.
    #[inline]
    pub fn at(bytes: &'a [u8]) -> Option<Self> {
        let (id, length) = (get::<u32>(bytes, 0)?, get::<u32>(bytes, 4)? as usize);
        if length > LONGEST_PAYLOAD || id == 0 && length < DATA.header {
            return None;
        }
        let known = TYPES.binary_search_by_key(&id, |known| known.id).ok().map(|place| &TYPES[place]);
        Some(Self { id, known, length, payload: &bytes[HEADER..bytes.len().min(HEADER + length)] })
    }

    pub fn name(self) -> &'static str {
        self.known.map_or("unknown", |known| known.name)
    }

    pub fn form(self) -> BlockForm {
        self.known.map_or(BlockForm::Untimed, |known| known.form)
    }

    /// Its fields for `dump`. What its layout leaves over is given as text if it is text, and else as bytes.
    pub fn fields(self) -> Fields {
        let mut fields = Fields::from_iter([("type".into(), self.id.into())]);
        let layout = match self.form() {
            BlockForm::Untimed if self.id == 0x42 && self.length == 56 => WIDE_ATTITUDE_AND_POSITION,
            _ => self.known.map_or(&[][..], |known| known.layout),
        };
        let length = match self.form() {
            BlockForm::Processed(sizes) => sizes.length_with(MOST_DUMPED, self.payload),
            BlockForm::Parsed => self.payload.len(),
            _ => LONGEST_DECODED,
        };
        let end = table::decode(layout, &self.payload[..length.min(self.payload.len())], STYLE, &mut fields);
        let rest = self.payload.get(end.unwrap_or(0)..).unwrap_or_default();
        let text = rest.strip_suffix(b"\0").unwrap_or(rest);
        if !text.is_empty() && text.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()) {
            fields.insert("text".into(), table::text(text).into());
        } else if !rest.is_empty() {
            fields.insert("bytes".into(), table::hex(rest).into());
        }
        fields
    }

    /// Whether it is the header of a grid file, which is not made of blocks after that.
    pub fn opens_grid(self) -> bool {
        self.id == GRID_HEADER && self.has_its_length() && self.payload.len() == self.length
    }

    /// Its time, if it has one that is plausible.
    pub fn time(self) -> Option<Time> {
        let payload = self.payload;
        let seconds = match self.form() {
            BlockForm::Header(_) | BlockForm::Untimed => return None,
            BlockForm::Raw(&RawPing { seconds, has_micros: false, .. }) => {
                let millis = get::<u16>(payload, seconds + 4).filter(|&millis| millis <= 1000)?;
                f64::from(get::<u32>(payload, seconds)?) + f64::from(millis) / 1e3
            }
            BlockForm::Raw(raw) => stamp(payload, raw.seconds)?,
            BlockForm::Fixed(_) | BlockForm::Message | BlockForm::Parsed => stamp(payload, 0)?,
            BlockForm::Processed(_) => get(payload, 48)?,
        };
        Time::from_unix_seconds(seconds).filter(|_| PC_CLOCK.contains(&seconds))
    }

    /// Whether its length is the one that its type and its own counts make.
    pub fn has_its_length(self) -> bool {
        let Self { length, payload, .. } = self;
        match self.form() {
            BlockForm::Header(_) => length == 8,
            BlockForm::Untimed => true,
            BlockForm::Fixed(fixed) => length == fixed,
            BlockForm::Message => (8..=LONGEST_MESSAGE).contains(&length),
            BlockForm::Raw(raw) => raw.sample_sizes.iter().any(|size| match raw.count {
                Some(at) => get::<u16>(payload, at)
                    .is_some_and(|count| length == raw.header + size * usize::from(count)),
                None => (length - raw.header).is_multiple_of(*size),
            }),
            // Filters take samples out without always making the block shorter.
            BlockForm::Parsed => get(payload, 21)
                .is_some_and(|count| (parsed_length(count)..=parsed_length(u16::MAX)).contains(&length)),
            BlockForm::Processed(sizes) => sizes.length(payload) == Some(length),
        }
    }

    /// How much of it is borne out by its type and counts, and not by its stated length alone.
    pub fn proven_length(self) -> usize {
        match self.form() {
            BlockForm::Untimed | BlockForm::Message => HEADER,
            _ if !self.has_its_length() => HEADER,
            BlockForm::Parsed => HEADER + parsed_length(get(self.payload, 21).unwrap_or(0)),
            _ => HEADER + self.length,
        }
    }

    /// Whether there is more to show that it is a block than a type and a length.
    pub fn is_evident(self) -> bool {
        match self.form() {
            BlockForm::Header(_) => self.has_its_length(),
            BlockForm::Untimed if matches!(self.id, COMMENT | PROJECTION) => {
                let text = get::<u32>(self.payload, 8).filter(|&text| text > 0);
                text.is_some_and(|text| (12..16).contains(&self.length.wrapping_sub(text as usize)))
                    && stamp(self.payload, 0).is_some_and(|seconds| PC_CLOCK.contains(&seconds))
            }
            _ => self.time().is_some() && self.has_its_length(),
        }
    }
}

fn parsed_length(samples: u16) -> usize {
    PARSED_HEADER + PARSED_SAMPLE * usize::from(samples)
}

fn stamp(payload: &[u8], offset: usize) -> Option<f64> {
    let micros = get::<u32>(payload, offset + 4).filter(|&micros| micros <= 1_000_000)?;
    Some(f64::from(get::<u32>(payload, offset)?) + f64::from(micros) / 1e6)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn types_are_in_order_and_layouts_end_where_their_blocks_do() {
        assert!(TYPES.is_sorted_by(|one, next| one.id < next.id));
        for known in TYPES.iter().filter(|known| known.id != POSITION_AND_ALTITUDE) {
            let length = match known.form {
                BlockForm::Header(_) => 8,
                BlockForm::Fixed(length) => length,
                BlockForm::Raw(raw) => raw.header,
                BlockForm::Parsed => PARSED_HEADER,
                BlockForm::Processed(_) => 128,
                BlockForm::Message | BlockForm::Untimed => continue,
            };
            let end = table::decode(known.layout, &vec![0; length], STYLE, &mut Fields::new());
            assert_eq!(end, Some(length), "{}", known.name);
        }
    }
}
