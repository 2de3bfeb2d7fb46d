//! A synthetic multibeam line over the Reykjanes Ridge. The tests build their frames with it too.

/// 2004-07-18T06:00:00Z, in seconds since 1901.
const START: u32 = 1_090_130_400 + 2_177_452_800;

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let ship = [string("NORDHAVET II"), doubles(&[72.0, 14.5, 5.2, 24.0, 2400.0, 2.46e6])].concat();
    let profile =
        [(2, [0.0, 60.0, 400.0, 1500.0]), (3, [1494.0, 1486.5, 1484.0, 1486.0]), (6, [11.2, 8.9, 6.8, 3.7])];
    let mut frames = vec![
        frame(4, 0.0, &[group(1, &ship), sensor(3000)]),
        frame(2, 0.0, &profile.map(|(id, values)| array(id, &values))),
    ];
    for step in 0..=24 {
        let along = f64::from(step);
        frames.push(fix(
            5.0 * along,
            -25.2 + 0.00028 * along,
            62.6 + 0.00018 * along,
            35.6 + 0.25 * f64::from(step % 5),
        ));
        if step < 24 {
            let seabed = |across: f64| 820.0 + 3.0 * along + 45.0 * (across / 14.0 + along / 9.0).sin();
            frames.push(frame(6, 5.0 * along + 1.25, &ping(step + 1, 61, 1485.5, seabed)));
        }
    }
    vec![("xse-2004.xse", frames.concat())]
}

fn marked(letter: u8, body: &[u8]) -> Vec<u8> {
    [b"$HS", &[letter][..], &(body.len() as u32).to_be_bytes(), body, b"#HS", &[letter]].concat()
}

pub fn frame(id: u32, seconds: f64, groups: &[Vec<u8>]) -> Vec<u8> {
    let header = [id, 1, START + seconds as u32, (seconds.fract() * 1e6) as u32];
    marked(b'F', &[words(&header), groups.concat()].concat())
}

pub fn group(id: u32, payload: &[u8]) -> Vec<u8> {
    marked(b'G', &[&id.to_be_bytes(), payload].concat())
}

pub fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

pub fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

pub fn string(text: &str) -> Vec<u8> {
    [words(&[text.len() as u32]), text.into()].concat()
}

pub fn array(id: u32, values: &[f64]) -> Vec<u8> {
    group(id, &[words(&[values.len() as u32]), doubles(values)].concat())
}

/// The sensors group of a ship with one sonar.
pub fn sensor(kind: u32) -> Vec<u8> {
    group(4, &words(&[1, 1, kind, 30_000]))
}

pub fn point(lon: f64, lat: f64) -> Vec<u8> {
    group(2, &[string("WGS84"), doubles(&[lon.to_radians(), lat.to_radians(), 0.0])].concat())
}

pub fn fix(seconds: f64, lon: f64, lat: f64, heading: f64) -> Vec<u8> {
    frame(1, seconds, &[point(lon, lat), group(11, &doubles(&[heading.to_radians()]))])
}

/// The groups of a ping from 60 degrees to starboard to 60 to port, over a `seabed` whose depth
/// goes by that angle. They are 1, 2, 3, 4, 7, 8, 9 and 10, in that order.
pub fn ping(number: u32, beams: u16, sound_speed: f64, seabed: impl Fn(f64) -> f64) -> Vec<Vec<u8>> {
    // Rounded, so that the last bits of one system's sines do not change the file.
    let each = |value: &dyn Fn(f64, f64) -> f64| -> Vec<f64> {
        let degrees = (0..beams).map(|beam| 120.0 * f64::from(beam) / f64::from(beams - 1) - 60.0);
        degrees.map(|degrees| (value(degrees.to_radians(), seabed(degrees)) * 1e8).round() / 1e8).collect()
    };
    let settings = [30e3, 0.003, 0.0, 1e3, 0.0002, 2.094].map(f32::to_bits);
    let count = words(&[beams.into()]);
    vec![
        group(1, &[words(&[number]), words(&settings)].concat()),
        group(2, &[count.clone(), (1..=beams).flat_map(u16::to_be_bytes).collect()].concat()),
        array(3, &each(&|angle, depth| 2.0 * depth / angle.cos() / sound_speed)),
        group(4, &[count, vec![1; beams.into()]].concat()),
        array(7, &each(&|angle, depth| depth * angle.tan())),
        array(8, &each(&|_, _| 0.0)),
        array(9, &each(&|_, depth| depth)),
        array(10, &each(&|angle, _| angle)),
    ]
}
