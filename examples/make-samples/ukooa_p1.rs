//! A synthetic 2D survey in the Browse Basin over New Year 1994, as a P1/90 file on disk. Its
//! coordinates are on AGD84.

use proj4rs::Proj;

use crate::reel::{punch, sexagesimal};

const SHOTS: i32 = 120;
/// Metres and seconds between the shots that are given, which are every tenth.
const SHOT_INTERVAL: f64 = 250.0;
const SHOT_PERIOD: i32 = 105;

const HEADER: &[&str] = &[
    "H0100SURVEY AREA|33:BROWSE BASIN 2D",
    "H0102VESSEL DETAILS|33:MV SOUTHERN TERN|57:   1",
    "H0200DATE OF SURVEY|33:27 DECEMBER 1993",
    "H0202TAPE VERSION|33:UKOOA P1/90",
    "H0300CLIENT|33:EXAMPLE PETROLEUM",
    "H0400GEOPHYSICAL CONTRACTOR|33:SAMPLE GEOPHYSICAL",
    "H0500POSITIONING CONTRACTOR|33:SAMPLE POSITIONING",
    "H0800COORDINATE LOCATION|33:CENTRE OF SOURCE",
    "H1000CLOCK TIME|33:GMT + 8.00 HOURS",
    "H1400DATUM AS SURVEYED|33:AGD84|45:ANS|57: 6378160.000|69: 298.2500000",
    "H1401SHIFT TO WGS84|33:-134.0 -48.0 149.0 0.000 0.000 0.000 0.0000000",
    "H1500DATUM AS PLOTTED|33:AGD84|45:ANS|57: 6378160.000|69: 298.2500000",
    "H1501SHIFT TO WGS84|33:-134.0 -48.0 149.0 0.000 0.000 0.000 0.0000000",
    "H1700VERTICAL DATUM|33:SL : ECHO SOUNDER",
    "H1800PROJECTION|33:002 UTM SOUTH",
    "H1900ZONE|33:51 S",
    "H2000GRID UNIT|33:1METRES|58: 1.000000000000",
    "H2001HEIGHT UNIT|33:1METRES|58: 1.000000000000",
    "H2002ANGULAR UNIT|33:1DEGREES",
    "H2200CENTRAL MERIDIAN|33:1230000.000E",
    "H2600SYNTHETIC DATA: NO SUCH SURVEY TOOK PLACE",
];

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let projection = |text| Proj::from_proj_string(text).expect("a valid definition");
    let (grid, globe) =
        (projection("+proj=utm +zone=51 +south +ellps=aust_SA"), projection("+proj=longlat +ellps=aust_SA"));
    let mut cards: Vec<String> = HEADER.iter().map(|&card| card.into()).collect();
    // The name, where it starts, its course, and its first second after the start of 31 December.
    for (line, easting, northing, course, start) in [
        ("BB93-014", 431_000.0, 8_452_000.0, 130f64, 57_000),
        ("BB93-015", 457_000.0, 8_436_500.0, 310.0, 80_400),
    ] {
        for shot in 0..SHOTS {
            let second = start + shot * SHOT_PERIOD;
            let day = if second < 86_400 { 365 } else { 1 };
            let time = format!("{day:3}{:02}{:02}{:02}", second / 3600 % 24, second / 60 % 60, second % 60);
            for (subject, ids, astern) in [('V', "1  ", -110.0), ('S', "11 ", 0.0), ('T', "1 1", 4000.0)] {
                let (along, (sin, cos)) =
                    (f64::from(shot) * SHOT_INTERVAL - astern, course.to_radians().sin_cos());
                let (x, y) = (easting + along * sin, northing + along * cos);
                let mut point = (x, y, 0.0);
                proj4rs::transform::transform(&grid, &globe, &mut point).expect("a point in the zone");
                let latitude = sexagesimal(point.1.to_degrees(), 2, ['N', 'S']);
                let longitude = sexagesimal(point.0.to_degrees(), 2, ['E', 'W']);
                let depth = 430.0 - (x + astern * sin - 431_000.0) / 150.0;
                let (point, latitude) = (101 + shot * 10, &latitude[1..]);
                cards.push(format!(
                    "{subject}{line}|17:{ids}{point:6}{latitude}{longitude}{x:9.1}{y:9.1}{depth:6.1}{time}"
                ));
            }
        }
    }
    let text: String = cards.iter().map(|card| punch(card) + "\r\n").collect();
    vec![("ukooa-p1-1993.p190", text.into_bytes())]
}
