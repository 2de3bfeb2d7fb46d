//! A synthetic seismic line in the northern North Sea in 1986, as SEG-Y on an unlabelled tape: a
//! block for each header and each trace.

use crate::reel::{Reel, ebcdic};

const SHOTS: i32 = 30;
const CHANNELS: i32 = 6;
const SAMPLES: i16 = 200;
const INTERVAL_US: i16 = 4000;
const TEXT: [&str; 6] = [
    "CLIENT NONE, SYNTHETIC DATA    VESSEL GUILLEMOT",
    "LINE GM86-104    AREA VIKING GRABEN",
    "REEL NO 1    DAY-START OF REEL 196    YEAR 1986",
    "DATA TRACES/RECORD 6    SAMPLE INTERVAL 4 MS    SAMPLES/TRACE 200",
    "SOURCE AIRGUN    SHOT INTERVAL 50 M",
    "COORDINATES IN HUNDREDTHS OF A SECOND OF ARC",
];

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let card = |number: usize| format!("C{number:2} {:<76}", TEXT.get(number - 1).unwrap_or(&""));
    let text = ebcdic(&(1..=40).map(card).collect::<String>());
    let traces = (0..SHOTS).flat_map(|shot| (0..CHANNELS).map(move |channel| trace(shot, channel)));
    vec![(
        "segy-1986.tap",
        Reel::default().blocks([text, binary_header()]).blocks(traces).mark().mark().tap(),
    )]
}

/// `length` bytes with these numbers at these bytes, counted from `first` as the standard does.
fn header(first: usize, length: usize, longs: &[(usize, i32)], shorts: &[(usize, i16)]) -> Vec<u8> {
    let mut bytes = vec![0; length];
    for &(byte, number) in longs {
        bytes[byte - first..][..4].copy_from_slice(&number.to_be_bytes());
    }
    for &(byte, number) in shorts {
        bytes[byte - first..][..2].copy_from_slice(&number.to_be_bytes());
    }
    bytes
}

fn binary_header() -> Vec<u8> {
    let shorts =
        [(3213, CHANNELS as i16), (3217, INTERVAL_US), (3221, SAMPLES), (3225, 3), (3229, 1), (3255, 1)];
    header(3201, 400, &[(3201, 8607), (3205, 104), (3209, 1)], &shorts)
}

fn trace(shot: i32, channel: i32) -> Vec<u8> {
    let (number, behind, depth) = (shot * CHANNELS + channel + 1, 100 + 50 * channel, 118 + shot / 3);
    // Due east along 60°30' N, where a metre is 0.0655 seconds of longitude.
    let (lon, lat) = (|metres: i32| 2 * 360_000 + 240_000 + metres * 655 / 100, 60 * 360_000 + 180_000);
    let longs = [
        (1, number),
        (5, number),
        (9, 101 + shot),
        (13, channel + 1),
        (17, 1001 + shot),
        (37, behind),
        (61, depth),
        (73, lon(50 * shot)),
        (77, lat),
        (81, lon(50 * shot - behind)),
        (85, lat),
    ];
    let seconds = (12 * 60 + 20 * shot) as i16;
    let time = [(157, 1986), (159, 196), (161, 9), (163, seconds / 60), (165, seconds % 60), (167, 2)];
    let shorts = [(29, 1), (35, 1), (69, 1), (71, -100), (89, 2), (115, SAMPLES), (117, INTERVAL_US)];
    let mut block = header(1, 240, &longs, &[&shorts[..], &time].concat());
    // The sea floor and two reflectors, each a short wavelet. Sound goes 6 m in a sample.
    let arrivals = [depth, 310, 470 - shot].map(|depth| (4 * depth * depth + behind * behind).isqrt() / 6);
    let wavelet =
        |from_peak: i32| [9000, -4000, 600].get(from_peak.unsigned_abs() as usize).copied().unwrap_or(0);
    for sample in 0..i32::from(SAMPLES) {
        let amplitude: i16 =
            arrivals.iter().zip(1..).map(|(arrival, weaker)| wavelet(sample - arrival) / weaker).sum();
        block.extend(amplitude.to_be_bytes());
    }
    block
}
