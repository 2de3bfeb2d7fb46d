//! Two synthetic seismic lines in the central North Sea in June 1996, as P2/94 on an IBM tape in
//! EBCDIC. Positions are on the UTM grid of ED50, the clock is on summer time, and the second line
//! runs past its midnight.

use crate::reel::{Reel, ebcdic, punch};

const SHOTS: i32 = 81;
const FIRST_SHOT: i32 = 1001;
/// Metres and seconds between shots.
const SHOT_INTERVAL: f64 = 50.0;
const SHOT_PERIOD: i32 = 20;

struct Line {
    name: &'static str,
    sequence: i32,
    /// Easting and northing.
    start: (f64, f64),
    course: f64,
    /// Seconds after the midnight that starts 14 June, by the ship's clock.
    first_second: i32,
}

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let lines = [
        Line {
            name: "NS96-101",
            sequence: 7,
            start: (452_300.0, 6_318_400.0),
            course: 45.0,
            first_second: 78_300,
        },
        Line {
            name: "NS96-102",
            sequence: 8,
            start: (455_900.0, 6_320_500.0),
            course: 225.0,
            first_second: 85_700,
        },
    ];
    let reel = lines.iter().fold(Reel::ibm("NS9607"), |reel, line| {
        let cards = line.header().into_iter().chain((0..SHOTS).flat_map(|shot| line.event(shot)));
        let text: String = cards.map(|fields| punch(&fields)).collect();
        reel.file((&format!("P294.{}", line.name), "FB", 8000, 80), ebcdic(&text).chunks(8000))
    });
    vec![("ukooa-p2-1996.tap", reel.mark().tap())]
}

const PROJECT: &[&str] = &[
    "H0001Project Name:|29:NS96|38:FISHER BANK 2D|64:19960611",
    "H0002Project Description:|29:2D SEISMIC, CENTRAL NORTH SEA",
    "H0003Media Specification:|29:19960702|38:NS9607|49:NAVIGATION|66:UKOOA P2/94|78:1.0",
    "H0004Client:|29:EXAMPLE PETROLEUM",
    "H0005Geophysical Contractor:|29:SAMPLE GEOPHYSICAL",
    "H0006Positioning Contractor:|29:SAMPLE POSITIONING",
    "H0007Processing Contractor:|29:SAMPLE POSITIONING",
];

const DEFINITIONS: &[&str] = &[
    "C0001SYNTHETIC DATA: NO SUCH SURVEY TOOK PLACE",
    "H0111|7:ED50|25:INTERNATIONAL 1924|44: 6378388.000|57: 1.000000000|70:297.0000000",
    "H0112|7:WGS84|25:WGS84|44: 6378137.000|57: 1.000000000|70:298.2572236",
    "H0120|7:2|9:1|11:0|13:     89.50|24:     93.80|35:    123.10|46:  0.0000|55:  0.0000|64:  0.1560|73: -1.2000",
    "H0140|7:001|11:1.00000000|22:UTM NORTH",
    "H0150|7:31|10:  00000.000N|23:  30000.000E|36:       0.00N|48:  500000.00E|61:0.9996000000",
    "H0200|7:1|9: 0|12: 0|15:2|17:1|19:0|21:0",
    "H0211MV GREY PETREL|43: 1|50: 1|53: 1|56: 0|59:1|61:0|63:0|65: 0|68:  1",
    "H0221STREAMER|42:201|46:  1|56: 1|68:  0|72: 2|75: 2|78:240",
    "H0231AIR GUNS|42:301|46:  1|56: 0|65: 0|68:  0|75: 0",
    "H0241TAILBUOY|42:401|46:201|56: 0|65: 0|68:  1",
    "H1010|7: 4.5|12:FOOT OF THE MAIN MAST",
    "H1210|7:INTEGRATED NAVIGATION, DIFFERENTIAL GPS",
    "H1310|7: -1.00|14:     0.0",
    "H1411|7:    0.0|15:   12.0|23:  -9.7|30: 1487.0|38: 1487.0|46:010|50:38 KHZ",
    "H1500|7: 1|10:19960614|19:1930|24: 565830.000N|36:  21100.000E|48:0000|53:CTD",
    "H1501|7: 1|10:   2.01496.9 12.235.05|33:  15.01495.1 11.635.06|56:  30.01482.9  8.135.08",
    "H1501|7: 1|10:  50.01477.8  6.735.10|33:  75.01477.4  6.535.11",
    "H2110|7:201|11:    0.0|19:  -38.0|27:  -2.5|35:    0.0|43: -120.0|51:  -4.5|58:   60.0|66:   8.0",
    "H2210|7:201|11: 211|16:C4410|25:   -25.0|34:0|36: 212|41:C4411|50: -2950.0|59:0",
    "H2410|7:201|11:   1|16:     0.0|25: 240|30: -2987.5|39:240|43:  12.5",
    "H2510|7:201|11:D17|20:   -25.0|29:  0.0|35:0|37:D18|46: -2950.0|55:  0.1|61:0",
    "H3110|7:301|11:    0.0|19:  -38.0|27:  -2.5|34:    0.0|42:  -80.0|50:  -4.5|72:  2000|78:110",
    "H4110|7:401|11:201|15:    0.0|23:-3070.0|31:   8.0|62:TAILBUOY",
    "H5110|7:   1|12:REFERENCE POINT|29:  1|33:    0.0|41:    0.0|49:    0.0",
    "H5110|7:  41|12:TAILBUOY GPS|29:401|33:    0.0|41:    0.0|49:    1.5",
    "H5211|7:   1|12:GYRO|29:   1|44:03|47:  1|51:GYROCOMPASS",
    "H5411|7:   1|42:         1.0|66:    -0.3|75: 0.5|80:0",
];

impl Line {
    /// The northing and easting of a point `along` the line and `across` it, each with its letter.
    fn grid(&self, along: f64, across: f64) -> [String; 2] {
        let (sin, cos) = self.course.to_radians().sin_cos();
        let (easting, northing) =
            (self.start.0 + along * sin + across * cos, self.start.1 + along * cos - across * sin);
        [format!("{northing:11.2}N"), format!("{easting:11.2}E")]
    }

    fn header(&self) -> Vec<String> {
        let Self { name, sequence, .. } = self;
        let ([north, east], [end_north, end_east]) =
            (self.grid(0.0, 0.0), self.grid(f64::from(SHOTS - 1) * SHOT_INTERVAL, 0.0));
        let mut cards = vec![format!("H0000Line Name:|29:{name}|46:{sequence:4}|50:STRAIGHT")];
        cards.extend(PROJECT.iter().map(|&card| card.into()));
        cards.push(format!(
            "H0018Line Parameters Vessel:|30:1|32:1|34:{north}{east}|59:{FIRST_SHOT:6}|66:  1|70:{SHOT_INTERVAL:6.2}|77:0|79: 1"
        ));
        cards.push(format!("H0019|7:1|9:  1|13:{end_north}|26:{end_east}"));
        cards.extend(DEFINITIONS.iter().map(|&card| card.into()));
        cards
    }

    fn event(&self, shot: i32) -> Vec<String> {
        let clock =
            |second: i32| format!("{:02}{:02}{:02}", second / 3600 % 24, second / 60 % 60, second % 60);
        let second = self.first_second + shot * SHOT_PERIOD;
        let (along, swell) = (f64::from(shot) * SHOT_INTERVAL, (f64::from(shot) * 0.3).sin());
        let (heading, depth) = (self.course + 3.0 + swell, 82.0 + along / 900.0 + 0.4 * swell);
        let (vessel, tailbuoy) =
            (self.grid(along, 4.0 * swell).concat(), self.grid(along - 3250.0, 90.0).concat());
        let (name, number, day) = (self.name, FIRST_SHOT + shot, 14 + second / 86_400);
        vec![
            format!(
                "E1000|7:{name}|24:{number:8}|33:FILE {:04}|50:199606{day}|59:{}.0|68:301",
                shot + 1,
                clock(second)
            ),
            format!("E1210 1   11{vessel}{heading:6.2}1 1.2 1.1|56:PRIMARY"),
            format!("E1210 2  411{tailbuoy}|44: 2.4 2.6|56:TAILBUOY"),
            format!("E14101{depth:6.1}"),
            format!("E2210201 211{:5.1}|22: 212{:5.1}", self.course + 2.1, self.course - 1.4),
            format!("E2510201D17|17:{:5.1}|26:D18|34:{:5.1}", 8.0 + 0.2 * swell, 8.1 - 0.3 * swell),
            format!("E5211   1{:10.2}", heading + 0.3),
            format!("T14101{:6.1}{}0", depth + 0.1, clock(second + SHOT_PERIOD / 2)),
        ]
    }
}
