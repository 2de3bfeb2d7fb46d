//! The rules for a track, as the catalog and the export both show them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use crate::support::Scratch;

/// MGD77 data records, from 179° E 10° N, after steps of so many minutes and 0.00001° east and north.
fn survey(steps: &[(i64, i64, i64)]) -> String {
    let (mut time, mut lon, mut lat) = (jiff::civil::date(1982, 8, 13).at(0, 0, 0, 0), 17_900_000, 1_000_000);
    let mut text = String::new();
    for &(minutes, east, north) in steps {
        time += jiff::SignedDuration::from_mins(minutes);
        (lon, lat) = ((lon + east + 18_000_000).rem_euclid(36_000_000) - 18_000_000, lat + north);
        let start = format!("5TEST0001+00{}000{lat:+08}{lon:+09}", time.strftime("%Y%m%d%H%M"));
        text += &format!("{start:9<120}\n");
    }
    text
}

/// The first and last point of each line in GeoJSON, in ten-millionths of a degree. A point is a line too.
fn line_ends(geojson: &Value) -> Vec<[[i64; 2]; 2]> {
    let point = |point: &Value| [0, 1].map(|axis| (point[axis].as_f64().unwrap() * 1e7).round() as i64);
    let all = |list: &Value| list.as_array().unwrap().clone();
    let ends = |line: &Value| [point(&line[0]), point(all(line).last().unwrap())];
    let coordinates = &geojson["coordinates"];
    let mut found = match geojson["type"].as_str().unwrap() {
        "FeatureCollection" => all(&geojson["features"]).iter().flat_map(line_ends).collect(),
        "Feature" => line_ends(&geojson["geometry"]),
        "GeometryCollection" => all(&geojson["geometries"]).iter().flat_map(line_ends).collect(),
        "MultiLineString" => all(coordinates).iter().map(ends).collect(),
        "MultiPoint" => all(coordinates).iter().map(|lone| [point(lone); 2]).collect(),
        "LineString" => vec![ends(coordinates)],
        _ => vec![[point(coordinates); 2]],
    };
    found.sort_unstable();
    found
}

/// The ends of the lines in the catalog, and in the export.
fn both(steps: &[(i64, i64, i64)]) -> [Vec<[[i64; 2]; 2]>; 2] {
    let scratch = Scratch::with("survey", survey(steps));
    scratch.run("index survey");
    ["query --as geojson", "export track survey --as geojson"].map(|job| line_ends(&scratch.run(job).json()))
}

#[test]
fn a_track_breaks_at_a_pause_at_a_jump_and_at_the_antimeridian() {
    let sail = [(1, 100, 0); 5];
    // Seven hours adrift are no break. Thirteen are, and so are 107 km in an hour among steps of 110 m.
    let steps = [&sail[..], &[(420, 100, 0)], &sail, &[(780, 100, 0)], &sail, &[(60, 98_000, 0)], &sail];
    let lons = [(179_001, 179_011), (179_012, 179_017), (179_997, 180_000), (-180_000, -179_998)];
    let mut expected = lons.map(|(from, to)| [from, to].map(|lon| [lon * 10_000, 100_000_000]));
    expected.sort_unstable();
    assert_eq!(both(&steps.concat()), [expected, expected]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(180),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_catalog_and_the_export_break_a_track_at_the_same_places(
        steps in prop::collection::vec(
            prop_oneof![
                12 => (1..10i64, -300..300i64, -300..300i64),
                1 => (1..900i64, Just(0), Just(0)),
                1 => (600..900i64, -300..300i64, -300..300i64),
                2 => (1..900i64, -20_000..40_000i64, -9000..9000i64),
                1 => (1..900i64, -400_000..400_000i64, -9000..9000i64),
            ],
            20..120,
        )
    ) {
        let [catalog, export] = both(&steps);
        prop_assert_eq!(catalog, export);
    }
}
