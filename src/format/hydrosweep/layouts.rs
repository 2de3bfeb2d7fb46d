//! The record combinations and their records. Columns count from 1, where the specification's
//! offsets count from 0.

use crate::field::columns::ColumnKind::{Code, Decimal, Implied, Integer, Text, With};
use crate::field::columns::{Codes, Column, column, column_table};
use crate::field::{Malformed, Value, integer};

/// A profile's event record, and 99 pairs.
const MOST_RECORDS: usize = 11;

/// A record combination: an identifier record, and the data records that it announces.
#[derive(Debug)]
pub struct CombinationKind {
    pub name: &'static str,
    pub purpose: Purpose,
    pub records: &'static [DataLayout],
    /// Where each record starts when they are joined, if the last layout repeats.
    pub starts: [usize; MOST_RECORDS + 1],
}

/// What a combination is to the survey.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    TapeHeader,
    SectionHeader,
    /// It has neither time nor place.
    Remark,
    Settings,
    StandBy,
    /// It describes an earlier fix, which may lie before the file's start.
    PositionJump,
    SurveyPing,
    /// Its fan runs fore and aft.
    CalibrationPing,
    TravelTimes,
    Amplitudes,
    Profile,
}

/// One data record.
#[derive(Clone, Copy, Debug)]
pub enum DataLayout {
    /// Fields that may all be blank, so that a disk copy may have trimmed the record to nothing.
    Free(usize, &'static [Column]),
    Fixed(usize, &'static [Column]),
    /// The key (position, date and time), and then these fields.
    Event(usize, &'static [Column]),
    /// A count, and 29 values of four digits from the centre outward. Where a beam is bad, its
    /// distance may be any letters or digits.
    Distances,
    Mantissas,
    GyroHeadings,
    /// Eight digits for the groups of beams, a count, and 29 values of three digits.
    Echoes,
    /// Ten pairs of depth and sound speed. It repeats until the profile's count is reached.
    Pairs,
}

pub const PAIR: usize = 11;
pub const PAIRS_A_RECORD: usize = 10;

impl DataLayout {
    #[inline]
    pub const fn length(&self) -> usize {
        match *self {
            Self::Free(length, _) | Self::Fixed(length, _) | Self::Event(length, _) => length,
            Self::Distances | Self::Mantissas => 118,
            Self::GyroHeadings => 55,
            Self::Echoes => 97,
            Self::Pairs => PAIR * PAIRS_A_RECORD,
        }
    }
}

use DataLayout::{Distances, Echoes, Event, Fixed, Free, GyroHeadings, Mantissas, Pairs};

const fn kind(name: &'static str, purpose: Purpose, records: &'static [DataLayout]) -> CombinationKind {
    let (mut starts, mut place) = ([0; MOST_RECORDS + 1], 0);
    while place < MOST_RECORDS {
        let layout = if place < records.len() { place } else { records.len() - 1 };
        starts[place + 1] = starts[place] + records[layout].length();
        place += 1;
    }
    CombinationKind { name, purpose, records, starts }
}

const PING: &[DataLayout] = &[Event(90, DEPTHS), Distances, Mantissas, Distances, Mantissas];

pub static KINDS: [CombinationKind; 14] = [
    kind("ERGNMESS", Purpose::SurveyPing, PING),
    kind("ERGNSLZT", Purpose::TravelTimes, &[Event(84, TRAVEL_TIMES), Mantissas, Mantissas, GyroHeadings]),
    kind("ERGNAMPL", Purpose::Amplitudes, &[Event(90, AMPLITUDES), Echoes, Echoes, Echoes, Echoes]),
    kind("ERGNAMP5", Purpose::Amplitudes, &[Event(126, AMPLITUDES_5), Echoes, Echoes, Echoes, Echoes]),
    kind("ERGNEICH", Purpose::CalibrationPing, PING),
    kind("ERGNHYDI", Purpose::Settings, &[Event(69, SETTINGS)]),
    kind("ERGNPARA", Purpose::StandBy, &[Event(84, DEPTHS.split_at(8).0)]),
    kind("ERGNPOSI", Purpose::PositionJump, &[Event(67, POSITION_JUMP)]),
    kind("ERGNCTDS", Purpose::Profile, &[Event(40, &[PAIR_COUNT]), Pairs]),
    kind("BANDHEAD", Purpose::TapeHeader, &[Free(120, &[TAPE, PREVIOUS_TAPE])]),
    kind("MEABPDAT", Purpose::SectionHeader, &[Fixed(38, &[CRUISE, STATION])]),
    kind("MEABHYDI", Purpose::Remark, &[Free(120, &[column("spare", 1, 120, Text)])]),
    kind("MEABCOMM", Purpose::Remark, &[Free(36, &[column("spare", 1, 36, Text)])]),
    // Not the instrument's: MB-System puts its comments so.
    kind("LDEOCMNT", Purpose::Remark, &[Free(1024, &[column("comment", 1, 1024, Text)])]),
];

pub const TAPE: Column = column("tape", 1, 60, Text);
pub const PREVIOUS_TAPE: Column = column("previous_tape", 61, 120, Text);
pub const CRUISE: Column = column("cruise", 1, 12, Text);
pub const STATION: Column = column("station", 13, 24, Text);

pub const KEY_LENGTH: usize = 38;
pub const LONGITUDE: Column = column("longitude_deg", 1, 12, Decimal);
pub const LATITUDE: Column = column("latitude_deg", 13, 24, Decimal);
pub const DATE: Column = column("date", 25, 32, Text);
pub const TIME: Column = column("time", 33, 38, Text);

const SECTION_TIME: Column = column("section_time_s", 39, 45, With(minutes_and_seconds));
pub const PAIR_COUNT: Column = column("pairs", 39, 40, Integer);

const SETTINGS: &[Column] = &[
    SECTION_TIME,
    column("draught_m", 46, 49, Decimal),
    column("mean_sound_speed_m_s", 50, 56, Decimal),
    column("keel_sound_speed_m_s", 57, 63, Decimal),
    column("tide_m", 64, 69, Decimal),
];

const POSITION_JUMP: &[Column] = &[
    SECTION_TIME,
    column("east_correction_m", 46, 52, Decimal),
    column("north_correction_m", 53, 59, Decimal),
    column("position_sensors", 60, 67, Text),
];

// ERGNPARA has the same record up to the centre depth.
column_table!(DEPTHS:
    SECTION_TIME,
    column("heading_deg", 46, 50, Decimal) => HEADING,
    column("transverse_speed_m_s", 51, 59, Decimal),
    column("longitudinal_speed_m_s", 60, 68, Decimal),
    column("speed_reference", 69, 69, Code(&[("B", "bottom track"), ("W", "water track")])),
    column("pitch_deg", 70, 73, Decimal),
    column("track_number", 74, 77, Integer),
    column("centre_depth_m", 78, 84, Decimal) => CENTRE_DEPTH,
    column("scale_m", 85, 88, Decimal) => DEPTH_SCALE,
    column("spare", 89, 90, Text),
);

column_table!(TRAVEL_TIMES:
    column("heading_deg", 39, 43, Decimal),
    column("course_deg", 44, 48, Decimal),
    column("speed_m_s", 49, 57, Decimal),
    column("heave_m", 58, 63, Decimal),
    column("pitch_deg", 64, 67, Decimal),
    column("roll_deg", 68, 72, Decimal),
    column("centre_travel_time_s", 73, 78, Implied(4)) => CENTRE_TIME,
    column("scale_s", 79, 84, Decimal) => TIME_SCALE,
);

const MODES: Codes = &[
    ("S", "shallow water survey"),
    ("M", "medium depth survey"),
    ("D", "deep sea survey"),
    ("s", "shallow water calibration"),
    ("m", "medium depth calibration"),
    ("d", "deep sea calibration"),
];
const MODE: Column = column("mode", 39, 39, Code(MODES));

/// Both amplitude records end with the centre beam's amplitude (3), duration (3) and its scale (1).
pub const CENTRE_ECHO: usize = 7;

const AMPLITUDES: &[Column] = &[
    MODE,
    column("level_starboard_db", 40, 42, Integer),
    column("level_vertical_db", 43, 45, Integer),
    column("level_port_db", 46, 48, Integer),
    column("pulse_starboard_s", 49, 50, Implied(3)),
    column("pulse_vertical_s", 51, 52, Implied(3)),
    column("pulse_port_s", 53, 54, Implied(3)),
    column("tvc_start_gain_db", 55, 56, Integer),
    column("absorption_compensation_db_km", 57, 58, Implied(1)),
    column("spreading_compensation_start_m", 59, 62, Integer),
    column("near_interval_start_m", 63, 67, Integer),
    column("tvc_near_increase_db", 68, 69, Integer),
    column("tvc_increase_db", 70, 71, Integer),
    column("near_interval_ratio", 72, 74, Implied(3)),
    column("interval_ratio", 75, 77, Implied(3)),
    column("centre_beamformer_gain_db", 78, 78, With(gain)),
    column("filter_gain_db", 79, 83, Decimal),
];

const AMPLITUDES_5: &[Column] = &[
    MODE,
    column("swath_mode", 40, 40, Code(&[("0", "90 degrees"), ("1", "120 degrees")])),
    column("beam_spacing_deg", 41, 45, Implied(4)),
    column("level_outer_starboard_db", 46, 48, Integer),
    column("level_starboard_db", 49, 51, Integer),
    column("level_vertical_db", 52, 54, Integer),
    column("level_port_db", 55, 57, Integer),
    column("level_outer_port_db", 58, 60, Integer),
    column("pulse_outer_starboard_s", 61, 62, Implied(3)),
    column("pulse_starboard_s", 63, 64, Implied(3)),
    column("pulse_vertical_s", 65, 66, Implied(3)),
    column("pulse_port_s", 67, 68, Implied(3)),
    column("pulse_outer_port_s", 69, 70, Implied(3)),
    column("angle_outer_starboard_deg", 71, 72, Integer),
    column("angle_starboard_deg", 73, 74, Integer),
    column("angle_vertical_deg", 75, 76, Integer),
    column("angle_port_deg", 77, 78, Integer),
    column("angle_outer_port_deg", 79, 80, Integer),
    column("width_outer_starboard_deg", 81, 82, Integer),
    column("width_starboard_deg", 83, 84, Integer),
    column("width_vertical_deg", 85, 86, Integer),
    column("width_port_deg", 87, 88, Integer),
    column("width_outer_port_deg", 89, 90, Integer),
    column("tvc_start_gain_db", 91, 92, Integer),
    column("absorption_compensation_db_km", 93, 94, Implied(1)),
    column("spreading_compensation_start_m", 95, 98, Integer),
    column("near_interval_start_m", 99, 103, Integer),
    column("tvc_near_increase_db", 104, 105, Integer),
    column("tvc_increase_db", 106, 107, Integer),
    column("near_interval_ratio", 108, 110, Implied(3)),
    column("interval_ratio", 111, 113, Implied(3)),
    column("centre_beamformer_gain_db", 114, 114, With(gain)),
    column("filter_gain_db", 115, 119, Decimal),
];

/// Decibels in each step of the beamformer's gain.
pub const GAIN_STEP: i64 = 6;

fn gain(field: &[u8]) -> Result<Value, Malformed> {
    Ok(integer(field)?.map(|steps| steps * GAIN_STEP).into())
}

/// Five columns of minutes and two of seconds, each filled with blanks on its own.
fn minutes_and_seconds(field: &[u8]) -> Result<Value, Malformed> {
    let (minutes, seconds) = field.split_at_checked(5).ok_or(Malformed)?;
    Ok((integer(minutes)?.unwrap_or(0) * 60 + integer(seconds)?.unwrap_or(0)).into())
}
