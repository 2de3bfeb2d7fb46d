//! A synthetic line in Lyme Bay, as a raw, a parsed and a processed file. The tests build their
//! blocks with it too.

/// 2009-09-14T09:30:00Z.
const START: u32 = 1_252_920_600;
/// 3 W 50.5 N in UTM zone 30, and the metres of northing in a degree there.
const ORIGIN: (f64, f64) = (500_000.0, 5_594_225.39);
const METRES_A_DEGREE: f64 = 111_194.0;
const FREQUENCY: f32 = 234_375.0;
pub const RAW: u32 = 0xBAD0_BAD0;
pub const PARSED: u32 = 0x521D_52D1;
pub const PROCESSED: u32 = 0x01DF_01DF;

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let [mut raw, mut parsed, mut processed] = [RAW, PARSED, PROCESSED].map(header);
    for step in 0..=24u32 {
        let (seconds, north) = (f64::from(step) / 2.0, f64::from(step) * 1.25);
        let lat = 50.5 + north / METRES_A_DEGREE;
        if step % 2 == 0 {
            let gga = format!(
                "GPGGA,0930{seconds:05.2},50{:08.5},N,00300.00000,W,2,09,0.9,1.8,M,49.1,M,,",
                (lat - 50.0) * 60.0
            );
            raw.extend(stamped(0x0A, seconds, sentence(&gga).as_bytes()));
            raw.extend(stamped(0x08, seconds, sentence("HEHDT,0.0,T").as_bytes()));
            parsed.extend(position(seconds, -3.0, lat));
        }
        parsed.extend(attitude(seconds, [0.0; 4]));
        if step == 24 {
            break;
        }
        // Port and starboard take turns, each looking 30 degrees down.
        let (channel, side) = if step % 2 == 0 { (1, -1.0) } else { (2, 1.0) };
        let seabed = (1..=40)
            .map(|out| 3.0 * f64::from(out))
            .map(|out| (out, 24.0 + 0.02 * side * out + north / 50.0));
        let samples = seabed.clone().map(|(out, depth)| {
            let degrees = 30.0 - depth.atan2(out).to_degrees();
            (
                (out.hypot(depth) / 0.015).round() as u16,
                (degrees / 180.0 * 32768.0).round() as i16,
                u8::from(out > 114.0),
            )
        });
        let here = (ORIGIN.0, ORIGIN.1 + north + 0.625);
        let points =
            seabed.map(|(out, depth)| (here.0 + side * out, here.1, depth as f32, u8::from(out <= 114.0)));
        raw.extend(raw_ping(seconds + 0.25, step + 1, channel, 128));
        parsed.extend(parsed_ping(seconds + 0.25, step + 1, channel, 2, &samples.collect::<Vec<_>>()));
        processed.extend(processed_ping(0x52, seconds + 0.25, step + 1, here, &points.collect::<Vec<_>>()));
    }
    vec![
        ("swathplus-2009.sxr", raw),
        ("swathplus-2009.sxi", parsed),
        ("swathplus-2009.sxp", processed),
        ("swathplus-2009.sxp.prj", "UTM30N\n".into()),
    ]
}

pub fn block(kind: u32, payload: &[u8]) -> Vec<u8> {
    [&kind.to_le_bytes(), &(payload.len() as u32).to_le_bytes(), payload].concat()
}

pub fn header(magic: u32) -> Vec<u8> {
    block(magic, [3_065_601u32, 100].map(u32::to_le_bytes).as_flattened())
}

/// A block that starts with seconds and microseconds.
pub fn stamped(kind: u32, seconds: f64, rest: &[u8]) -> Vec<u8> {
    let stamp = [START + seconds as u32, (seconds.fract() * 1e6) as u32].map(u32::to_le_bytes);
    block(kind, &[stamp.as_flattened(), rest].concat())
}

/// So many zeros, with these bytes at these offsets.
pub fn laid_out(length: usize, fields: &[(usize, &[u8])]) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fields.iter().for_each(|&(at, field)| bytes[at..at + field.len()].copy_from_slice(field));
    bytes
}

pub fn sentence(body: &str) -> String {
    format!("${body}*{:02X}\r\n", body.bytes().fold(0, |sum, byte| sum ^ byte))
}

pub fn position(seconds: f64, lon: f64, lat: f64) -> Vec<u8> {
    stamped(0x2C, seconds, &[&[1][..], &lat.to_le_bytes(), &lon.to_le_bytes()].concat())
}

/// Roll, pitch, heading and height.
pub fn attitude(seconds: f64, values: [f32; 4]) -> Vec<u8> {
    stamped(0x2B, seconds, &[&[1], values.map(f32::to_le_bytes).as_flattened()].concat())
}

pub fn raw_ping(seconds: f64, number: u32, channel: u8, samples: u16) -> Vec<u8> {
    let time = [&(START + seconds as u32).to_le_bytes()[..], &((seconds.fract() * 1e3) as u16).to_le_bytes()]
        .concat();
    let mut payload = laid_out(
        49,
        &[
            (0, &number.to_le_bytes()),
            (4, &[channel, 3, 5, 6, 0x41, 0x07]),
            (16, &FREQUENCY.to_le_bytes()),
            (27, &[8, 20]),
            (30, &samples.to_le_bytes()),
            (32, &[20, 15]),
            (34, &time),
            (40, &time),
            (46, &[channel % 2]),
        ],
    );
    for sample in 0..samples {
        payload.extend([3, 7, 13].map(|stave| (sample * stave) as u8));
        payload.push(channel);
        payload.extend([sample, 9000 - 40 * (sample % 200)].map(u16::to_le_bytes).as_flattened());
    }
    block(0x17, &payload)
}

/// A sample is its number, its angle's code and its quality. Each number is 1.5 cm of range.
pub fn parsed_ping(
    seconds: f64,
    number: u32,
    channel: u8,
    options: u8,
    samples: &[(u16, i16, u8)],
) -> Vec<u8> {
    let count = (samples.len() as u16).to_le_bytes();
    let mut payload = laid_out(
        35,
        &[
            (8, &[channel]),
            (9, &number.to_le_bytes()),
            (13, &FREQUENCY.to_le_bytes()),
            (17, &20e-6f32.to_le_bytes()),
            (21, &count),
            (23, &1500f32.to_le_bytes()),
            (27, &[20]),
            (29, &[options]),
            (31, &count),
        ],
    );
    for &(number, angle, quality) in samples {
        payload.extend(
            [&number.to_le_bytes()[..], &angle.to_le_bytes(), &(60_000 - number).to_le_bytes(), &[quality]]
                .concat(),
        );
    }
    stamped(0x29, seconds, &payload[8..])
}

/// A ping of type 0x28 or 0x52, heading north. A point is its easting, northing, depth and status.
pub fn processed_ping(
    kind: u32,
    seconds: f64,
    number: u32,
    at: (f64, f64),
    points: &[(f64, f64, f32, u8)],
) -> Vec<u8> {
    let (start, point_size) = if kind == 0x52 { (264, 48) } else { (256, 40) };
    let (place, count) = ([at.0, at.1].map(f64::to_le_bytes).concat(), (points.len() as u32).to_le_bytes());
    let mut payload = laid_out(
        start,
        &[
            (0, b"LYME-07"),
            (40, &number.to_le_bytes()),
            (48, &(f64::from(START) + seconds).to_le_bytes()),
            (56, &[1]),
            (64, &place),
            (120, &1500f64.to_le_bytes()),
            (128, &[2 - number as u8 % 2]),
            (134, &[4]),
            (144, &f64::from(FREQUENCY).to_le_bytes()),
            (160, &count),
            (164, &count),
            (168, &count),
            (176, &place),
        ],
    );
    for (number, &(easting, northing, depth, status)) in (1u32..).zip(points) {
        payload.extend(laid_out(
            point_size,
            &[
                (0, &number.to_le_bytes()),
                (8, &northing.to_le_bytes()),
                (16, &easting.to_le_bytes()),
                (24, &depth.to_le_bytes()),
                (28, &[0, 40, 0, 52]),
                (32, &[status]),
            ],
        ));
    }
    block(kind, &payload)
}
