//! A synthetic hydrographic section across the Rockall Trough in March 1984, as NODEF-1 on an IBM
//! tape: a file of XBT drops, one of CTD stations and one of velocimeter casts.

use crate::reel::{Reel, ebcdic};

/// Depth in metres and temperature in 0.01 °C, under a deep winter mixed layer.
const WATER: [(i32, i32); 7] =
    [(0, 945), (400, 930), (700, 860), (1000, 640), (1300, 470), (1700, 370), (2200, 320)];
const SEABED: [i32; 12] = [410, 1130, 1790, 1810, 1240, 560, 1420, 2080, 2190, 2040, 1310, 240];

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let blocks = |stations: Vec<String>| -> Vec<_> {
        ebcdic(&stations.concat()).chunks(2000).map(Vec::from).collect()
    };
    let labels = |name| (name, "FB", 2000, 80);
    let reel = Reel::ibm("OC8403")
        .file(labels("NODEF.XBT"), blocks((0..12).map(xbt).collect()))
        .file(labels("NODEF.CTD"), blocks((1..12).step_by(2).map(ctd).collect()))
        .file(labels("NODEF.XSV"), blocks((2..12).step_by(4).map(velocimeter).collect()));
    vec![("nodef-1984.tap", reel.mark().tap())]
}

/// In 0.01 °C. The water is a little warmer to the east.
fn temperature(site: usize, depth: i32) -> i32 {
    let below = WATER.iter().position(|&(level, _)| level > depth).unwrap_or(WATER.len() - 1);
    let ((top, warm), (bottom, cold)) = (WATER[below - 1], WATER[below]);
    warm + (cold - warm) * (depth - top) / (bottom - top) + 3 * site as i32 * (2200 - depth) / 2200
}

/// In 0.1 m/s, by the first terms of Medwin's formula.
fn sound_speed(site: usize, depth: i32) -> i32 {
    let hundredths = temperature(site, depth);
    14_495 + 46 * hundredths / 100 - 55 * hundredths * hundredths / 1_000_000 + 16 * depth / 100
}

fn depths(site: usize, step: usize, most: i32) -> Vec<i32> {
    (0..=most.min(SEABED[site] - 10)).step_by(step).collect()
}

fn xbt(site: usize) -> String {
    let depths = depths(site, 40, 760);
    let pair = |&depth: &i32| format!("{depth:04}{:03}", temperature(site, depth) / 10);
    let cards =
        depths.chunks(8).map(|depths| format!("{:<56}11", depths.iter().map(pair).collect::<String>()));
    observation(site, 0, "2260", 3, &depths, 3, cards.collect())
}

fn ctd(site: usize) -> String {
    let depths = depths(site, 50, 2000);
    let card = |&depth: &i32| {
        let (temperature, speed) = (temperature(site, depth), sound_speed(site, depth));
        let (salinity, conductivity) =
            (34_720 + temperature * 7 / 10, 28_900 + temperature * 94 / 10 + depth * 4 / 10);
        format!("{:05}3{temperature:04}2{salinity:05}33{conductivity:05}2{speed:05}40", depth * 10)
    };
    observation(site, 1, "6060", 3, &depths, 5, depths.iter().map(card).collect())
}

fn velocimeter(site: usize) -> String {
    let depths = depths(site, 60, 850);
    let pair = |&depth: &i32| format!("{depth:04}{:05}", sound_speed(site, depth));
    let cards =
        depths.chunks(6).map(|depths| format!("{:<54}231", depths.iter().map(pair).collect::<String>()));
    observation(site, 2, "5260", 4, &depths, 4, cards.collect())
}

/// The `cast`th observation at a site. `method` is columns 41-44 of its source card.
fn observation(
    site: usize,
    cast: usize,
    method: &str,
    class: u8,
    depths: &[i32],
    data_type: u8,
    data: Vec<String>,
) -> String {
    let card = |text: &str, record_type: u8, sequence: usize| {
        format!("{text:<60}74FULMAR8403{:04}{record_type}{sequence:03}", 3 * site + cast + 1)
    };
    let minutes = 6 * 60 + 290 * site + 20 * cast;
    let time = format!("8403{:02}{:02}{:02}", 7 + minutes / 1440, minutes / 60 % 24, minutes % 60);
    // In tenths of a minute, north and west.
    let (lat, lon) = (57 * 600 + 325 - 24 * site, 13 * 600 + 10 - 214 * site);
    let position = format!("{:02}{:03}{:03}{:03}7", lat / 600, lat % 600, lon / 600, lon % 600);
    let squares = format!("M{}{}{}", 181 + lon / 6000, lat / 600 % 10, lon / 600 % 10);
    let (deepest, seabed) = (depths[depths.len() - 1], SEABED[site]);
    let counts = format!("{:04}{:03}", depths.len(), data.len() + 2);
    let source = format!("{time}{position}{squares}22{deepest:05}{seabed:05}{method}{counts}{class}       0");
    let surface = temperature(site, 0) / 10;
    let weather = format!(
        "276{:05}00720041{:02}{:02}1{surface:03}1006044112706",
        10_085 - 7 * site,
        24 + site / 3,
        16 + site
    );
    let comment = format!("SYNTHETIC DATA. TROUGH SECTION, SITE {}", site + 1);
    let data = data.iter().zip(1..).map(|(text, sequence)| card(text, data_type, sequence));
    [card(&source, 0, 1), card(&weather, 1, 1), card(&comment, 2, 1)].into_iter().chain(data).collect()
}
