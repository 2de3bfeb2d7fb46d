//! A synthetic passage east from Fiji over the antimeridian in 1979, as an MGD77 file of the 1998 form.

const SURVEY: &str = "PTRL7904";
const RECORDS: i32 = 300;

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let cards = header().into_iter().chain(std::iter::repeat(String::new())).zip(1..=24);
    let cards = cards.map(|(text, number)| format!("{text:<78}{number:02}\n"));
    vec![("mgd77-1979.mgd77", cards.chain((0..RECORDS).map(record)).collect::<String>().into_bytes())]
}

fn header() -> Vec<String> {
    vec![
        format!("4{SURVEY}MGD7799990001    5511119980901SYNTHETIC DATA, NO INSTITUTION"),
        format!("{:<18}{:<21}1SHIP", "NONE", "STORM PETREL"),
        "LAU RIDGE CROSSING, LEG 4".into(),
        format!("19790611{:<32}19790613NUKU'ALOFA, TONGA", "SUVA, FIJI"),
        format!("{:<40}WGS72/SATELLITE, DEAD RECKONING", "TRANSIT SATELLITE"),
        "12 KHZ".into(),
        "PROTON PRECESSION".into(),
        String::new(),
        String::new(),
        "A(I1,A8,I3,I4,3I2,F5.3,F8.5,F9.5,I1,F6.4,F6.1,I2,I1,3F6.1,I1,F5.1,F6.0,F7.1,".into(),
        format!("{:<40}-18-21+178-177", "F6.1,F5.1,A5,A6,I1)"),
        "050ONE SECOND  1500000".into(),
        "050060200     000".into(),
        String::new(),
        String::new(),
        " 3 3117,5117,5217,9999".into(),
    ]
}

/// A wave of straight flanks between 0 and `height`.
fn zigzag(step: i32, period: i32, height: i32) -> i32 {
    (step % period - period / 2).abs() * 2 * height / period
}

/// A record every five minutes at ten knots, by the ship's clock, which is 12 hours ahead of GMT.
fn record(step: i32) -> String {
    let minutes = 14 * 60 + 5 * step;
    let time = format!("-12197906{:02}{:02}{:02}000", 11 + minutes / 1440, minutes / 60 % 24, minutes % 60);
    let lat = -1_845_000 - 600 * step;
    let lon = (17_860_000 + 1_320 * step + 18_000_000) % 36_000_000 - 18_000_000;
    let decimetres = 12_000 + zigzag(step, 210, 21_000) + zigzag(step, 22, 1_400);
    // The sounder is off for half an hour.
    let bathymetry = match step {
        140..146 => "999999999999999".into(),
        _ => format!("{:06}{decimetres:06}971", decimetres * 4 / 3),
    };
    let anomaly = zigzag(step, 34, 4_200) - 2_100;
    let magnetics = format!("{:06}999999{anomaly:+06}1+9999+99999", 432_000 + 25 * step + anomaly);
    let fix = if step % 18 == 0 { 1 } else { 3 };
    format!("5{SURVEY}{time}{lat:+08}{lon:+09}{fix}{bathymetry}{magnetics}9999999+99999+9999999999999999\n")
}
