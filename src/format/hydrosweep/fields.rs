//! Every field of a combination, in units. Values for beams go in arrays from beam 1 to beam 59.

use serde_json::json;

use super::beams::{BEAMS, CENTRE, Fan, FanSide};
use super::combination::Combination;
use super::layouts::{
    CENTRE_ECHO, CENTRE_TIME, DATE, DataLayout, GAIN_STEP, LATITUDE, LONGITUDE, Purpose, TIME, TIME_SCALE,
};
use super::values::{levels, scaled, visit_beams};
use crate::field::{Fields, Value, columns, decimal, integer};

/// Volts in each step of an amplitude.
const AMPLITUDE_STEP: f64 = 2.0 / 256.0;
/// The beams at whose echoes the gyro is read.
const GYRO_BEAMS: [u32; 11] = [1, 6, 11, 16, 21, 30, 39, 44, 49, 54, 59];

pub fn of(combination: &Combination) -> Fields {
    let (mut fields, first) = (Fields::new(), combination.record(0));
    let (key, rest): (&[_], _) = match combination.kind.records[0] {
        DataLayout::Event(_, rest) => (&[LONGITUDE, LATITUDE, DATE, TIME], rest),
        DataLayout::Fixed(_, rest) => (&[DATE, TIME], rest),
        DataLayout::Free(_, rest) => (&[], rest),
        _ => (&[], &[][..]),
    };
    // A malformed field is null here, and has had its finding.
    columns::decode_all(&[key, rest], first, &mut fields);
    match combination.kind.purpose {
        Purpose::SurveyPing | Purpose::CalibrationPing => depths(combination, &mut fields),
        Purpose::TravelTimes => travel_times(combination, &mut fields),
        Purpose::Amplitudes => echoes(combination, &mut fields),
        Purpose::Profile => {
            let pairs = levels(combination)
                .map(|level| json!({ "depth_m": level.depth, "sound_speed_m_s": level.sound_speed }));
            fields.insert("profile".into(), pairs.collect());
        }
        _ => {}
    }
    fields
}

fn each_beam<T: Into<Value>>(value: impl Fn(u32) -> Option<T>) -> Value {
    (1..=BEAMS).map(value).collect()
}

fn selected(fan: Fan<'_>, fields: &mut Fields) {
    fields.insert("starboard_beams".into(), fan.starboard.map(FanSide::count).into());
    fields.insert("port_beams".into(), fan.port.map(FanSide::count).into());
}

fn depths(ping: &Combination, fields: &mut Fields) {
    let mut beams = [None; 1 + BEAMS as usize];
    visit_beams(ping, |beam| beams[beam.number as usize] = Some(beam));
    selected(ping.mantissas(2, 4), fields);
    fields.insert("lateral_distance_m".into(), each_beam(|beam| beams[beam as usize]?.distance));
    fields.insert("depth_m".into(), each_beam(|beam| beams[beam as usize]?.depth));
}

fn travel_times(combination: &Combination, fields: &mut Fields) {
    let (fan, scale) = (combination.mantissas(1, 2), combination.number(&TIME_SCALE));
    let time = |beam| match beam {
        CENTRE => combination.number(&CENTRE_TIME),
        _ => Some(scaled(fan.value(beam)?, scale?)),
    };
    selected(fan, fields);
    fields.insert("travel_time_s".into(), each_beam(|beam| time(beam).filter(|&time| time > 0.0)));
    let headings = combination.record(3).chunks(5).zip(GYRO_BEAMS);
    let headings =
        headings.map(|(heading, beam)| json!({ "beam": beam, "heading_deg": decimal(heading).ok() }));
    fields.insert("gyro_headings".into(), headings.collect());
}

fn echoes(combination: &Combination, fields: &mut Fields) {
    let (amplitudes, durations) = (combination.echoes(1, 2), combination.echoes(3, 4));
    let centre = |from: usize, to: usize| {
        let echo = combination.record(0).last_chunk::<CENTRE_ECHO>()?;
        u32::try_from(integer(&echo[from..to]).ok()??).ok()
    };
    let amplitude = |beam| if beam == CENTRE { centre(0, 3) } else { amplitudes.value(beam) };
    let duration = |beam| {
        let (mantissa, scale) = match beam {
            CENTRE => (centre(3, 6)?, centre(6, 7)?),
            _ => (durations.value(beam)?, durations.side(beam)?.group_digit(beam)?),
        };
        // Scale 0 is microseconds, and 6 is seconds.
        Some(f64::from(mantissa) / f64::from(10u32.pow(6u32.checked_sub(scale)?)))
    };
    let gain = |beam| Some(i64::from(amplitudes.side(beam)?.group_digit(beam)?) * GAIN_STEP);
    selected(amplitudes, fields);
    fields.insert("beamformer_gain_db".into(), each_beam(gain));
    fields.insert("amplitude_v".into(), each_beam(|beam| Some(f64::from(amplitude(beam)?) * AMPLITUDE_STEP)));
    fields.insert("echo_duration_s".into(), each_beam(duration));
}
