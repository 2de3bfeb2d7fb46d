//! Synthetic Hydrosweep DS cruises: a ship running lines over a seamount. Tests and the benchmark
//! use them too.

use jiff::civil::{DateTime, date};

use crate::reel::Reel;

const METRES_A_DEGREE: f64 = 111_200.0;
const SPEED: f64 = 5.2;
const BEAM_SPACING: f64 = 1.5086;
const SOUND_SPEED: f64 = 1500.0;

/// A straight line of pings.
#[derive(Clone, Copy)]
pub struct Line {
    pub cruise: &'static str,
    pub start: DateTime,
    pub lon: f64,
    pub lat: f64,
    pub heading: f64,
    pub pings: u32,
    /// Longitude and latitude of the seamount.
    pub summit: (f64, f64),
}

/// Metres east and north, as degrees at this latitude.
fn degrees((east, north): (f64, f64), lat: f64) -> (f64, f64) {
    (east / METRES_A_DEGREE / lat.to_radians().cos(), north / METRES_A_DEGREE)
}

impl Line {
    /// The place `ahead` metres along the line and `across` metres to starboard.
    fn place(&self, ahead: f64, across: f64) -> (f64, f64) {
        let (sin, cos) = self.heading.to_radians().sin_cos();
        let (east, north) = degrees((ahead * sin + across * cos, ahead * cos - across * sin), self.lat);
        ((self.lon + east + 180.0).rem_euclid(360.0) - 180.0, self.lat + north)
    }

    fn depth(&self, (lon, lat): (f64, f64)) -> f64 {
        let (east, north) = degrees((1000.0, 1000.0), self.lat);
        let (x, y) = ((lon - self.summit.0) / east, (lat - self.summit.1) / north);
        let cone = |x: f64, y: f64, radius: f64| (-(x * x + y * y) / (radius * radius)).exp();
        3900.0 - 1500.0 * cone(x, y, 2.4) - 500.0 * cone(x - 2.5, y + 1.5, 0.9)
            + 45.0 * (1.9 * x + 0.7 * y).sin()
    }

    /// Position, date and time at a ping.
    fn key(&self, ping: u32) -> String {
        let (lon, lat) = self.place(f64::from(ping) * 15.0 * SPEED, 0.0);
        let time = self.start + jiff::SignedDuration::from_secs(i64::from(ping) * 15);
        format!("{lon:+12.7}{lat:+12.7}{}", time.strftime("%Y%m%d%H%M%S"))
    }

    /// The records of a survey section file, without line ends.
    pub fn records(self) -> impl Iterator<Item = String> {
        let (key, heading) = (self.key(0), self.heading);
        let profile = [(0, 1531.2), (50, 1529.8), (100, 1521.4), (250, 1508.9), (500, 1494.3), (800, 1484.6)];
        let deep =
            [(1100, 1483.1), (1500, 1486.7), (2000, 1492.5), (3000, 1507.4), (4000, 1524.2), (5000, 1542.0)];
        let pairs: String =
            profile.iter().chain(&deep).map(|(depth, speed)| format!("{depth:5}{speed:6.1}")).collect();
        let header = [
            "MEABPDAT".into(),
            format!("{:<12}{:<12}{}", self.cruise, "SEAMOUNT", &key[24..]),
            "MEABHYDI".into(),
            " ".repeat(120),
            "MEABCOMM".into(),
            " ".repeat(36),
            "ERGNPARA".into(),
            format!(
                "{key}    0 0{heading:5.1}      +.1     +5.2B +.40001{:7.1}",
                self.depth(self.place(0.0, 0.0))
            ),
            "ERGNHYDI".into(),
            format!("{key}    0 0 5.71500.001531.20+00.00"),
            "ERGNPOSI".into(),
            format!("{key}    0 0+00012.-00007.POSG    "),
            "ERGNCTDS".into(),
            format!("{key}12"),
            pairs[..110].into(),
            format!("{:110}", &pairs[110..]),
        ];
        header.into_iter().chain((0..self.pings).flat_map(move |ping| self.ping(ping)))
    }

    /// Every fortieth ping calibrates, with its fan turned fore and aft.
    fn ping(&self, ping: u32) -> Vec<String> {
        let (key, heading, calibrates) = (self.key(ping), self.heading, ping % 40 == 39);
        let ahead = f64::from(ping) * 15.0 * SPEED;
        let under = |offset| {
            self.depth(if calibrates { self.place(ahead + offset, 0.0) } else { self.place(ahead, offset) })
        };
        let centre = under(0.0);
        let side = |sign: f64| -> Vec<(f64, f64)> {
            let beam = |step: u32| {
                let slope = (f64::from(step) * BEAM_SPACING).to_radians().tan();
                let depth = under(sign * slope * under(sign * slope * centre));
                (depth * slope, if step == 29 && ping % 7 == 3 { 0.0 } else { depth })
            };
            (1..=29).map(beam).collect()
        };
        let sides = [side(1.0), side(-1.0)];
        let beams = |side: &[(f64, f64)], value: fn(f64, f64) -> f64| {
            side.iter().fold("29".to_string(), |text, &(distance, depth)| {
                text + &format!("{:4.0}", value(distance, depth))
            })
        };
        let (minutes, seconds) = (ping / 4 % 100_000, ping % 4 * 15);
        let mut records = vec![
            if calibrates { "ERGNEICH" } else { "ERGNMESS" }.into(),
            format!("{key}{minutes:5}{seconds:2}{heading:5.1}      +.1     +5.2B +.40001{centre:7.1}1.00 1"),
        ];
        records.extend(
            sides
                .iter()
                .flat_map(|side| [beams(side, |distance, _| distance), beams(side, |_, depth| depth)]),
        );
        let centre_time = 2e4 * centre / SOUND_SPEED;
        records.push("ERGNSLZT".into());
        records
            .push(format!("{key}{heading:5.1}{heading:5.1}     +5.2  +.10 +.4  -.9{centre_time:06.0}0.0010"));
        records.extend(
            sides.iter().map(|side| beams(side, |distance, depth| 2e3 * distance.hypot(depth) / SOUND_SPEED)),
        );
        records.push(format!("{heading:5.1}").repeat(11));
        records.push("ERGNAMPL".into());
        let mode = if calibrates { 'd' } else { 'D' };
        records.push(format!("{key}{mode}237235237221022642132000350002111340132 +2.51204803"));
        let echoes =
            |salt| (0..29).map(move |beam| format!("{:03}", (ping * 11 + beam * 17 + salt) % 180 + 30));
        records.extend(
            (0..4).map(|salt| echoes(salt).fold("2222333329".to_string(), |text, echo| text + &echo)),
        );
        records
    }
}

/// Records with their control words, in numbered blocks of at most 8192 bytes.
pub fn blocks(records: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Vec<u8>> {
    let mut blocks: Vec<Vec<u8>> = Vec::new();
    for record in records {
        let record = format!("{:04}{}\r\n", record.as_ref().len() + 6, record.as_ref());
        if blocks.last().is_none_or(|block| block.len() + record.len() > 8192) {
            blocks.push(format!("0012{:06}\r\n", blocks.len() + 1).into());
        }
        blocks.last_mut().expect("a block was begun").extend(record.as_bytes());
    }
    blocks
}

/// A volume as the instrument writes it: the tape header file, and a file for each line.
pub fn reel(name: &str, lines: &[Line]) -> Reel {
    let labels = ("", "D", 8192, 132);
    let header = Reel::ansi("").file(labels, blocks(["BANDHEAD".into(), format!("{name:<120}")]));
    lines.iter().fold(header, |reel, line| reel.file(labels, blocks(line.records())))
}

/// A line in the Philippine Sea, in 1991.
pub const PACIFIC: Line = Line {
    cruise: "SYNTH-91/2",
    start: date(1991, 3, 14).at(6, 0, 0, 0),
    lon: 135.14,
    lat: 30.40,
    heading: 80.0,
    pings: 130,
    summit: (135.19, 30.415),
};
