//! `export`: its styles, its filters, and finding the data through the catalog.

use serde_json::json;

use crate::cruise::{self, Line, PACIFIC};
use crate::support::Scratch;

/// Ten pings, 15 s apart, and the stand-by fix before them.
const SHORT: Line = Line { pings: 10, ..PACIFIC };

fn archive() -> Scratch {
    let later = Line { cruise: "LATER", start: jiff::civil::date(1995, 1, 1).at(0, 0, 0, 0), ..SHORT };
    let scratch = Scratch::with("archive/one.tap", cruise::reel("", &[SHORT, later]).mark().tap());
    scratch.write("archive/two.tap", cruise::reel("", &[Line { lon: -30.0, ..SHORT }]).mark().tap());
    scratch.run("index archive").exits(0);
    scratch
}

#[test]
fn the_three_styles_hold_the_same_soundings() {
    let scratch = Scratch::with("reel", cruise::reel("", &[SHORT]).mark().tap());
    let rows = scratch.run("export soundings reel").exits(0).rows();
    let xyz: Vec<_> =
        rows.iter().map(|row| format!("{} {} {}\n", row["lon"], row["lat"], row["depth"])).collect();
    assert_eq!(scratch.run("export soundings reel --as xyz").stdout, xyz.concat());
    let collection = scratch.run("export soundings reel --as geojson").json();
    assert_eq!((collection["features"].as_array().unwrap().len(), rows.len()), (588, 588));
    let centre = &collection["features"][29];
    assert_eq!(centre["geometry"], json!({"type": "Point", "coordinates": [135.14, 30.4]}));
    assert_eq!(centre["properties"]["beam"], 30);
}

#[test]
fn a_track_is_cut_at_the_antimeridian() {
    let scratch = Scratch::with(
        "reel",
        cruise::reel("", &[Line { lon: 179.996, heading: 90.0, ..SHORT }]).mark().tap(),
    );
    let collection = scratch.run("export track reel --as geojson").exits(0).json();
    let line = |place: usize| collection["features"][place]["geometry"]["coordinates"].as_array().unwrap();
    assert_eq!((line(0).last().unwrap(), &line(1)[0]), (&json!([180, 30.4]), &json!([-180, 30.4])));
    assert_eq!(line(0).len() + line(1).len(), 11 + 2);
}

#[test]
fn filters_choose_the_same_rows_with_or_without_the_catalog() {
    let scratch = archive();
    let cases = [
        ("--from 1995", 11),
        ("--name later", 11),
        ("--bbox -31,30,-29,31 --to 1991-03-14T06:00:30", 4),
        ("--damaged", 0),
        ("--format mgd77", 0),
    ];
    for (filter, count) in cases {
        let through_catalog = scratch.run(&format!("export track {filter}")).exits(0);
        assert_eq!(through_catalog.rows().len(), count, "{filter}");
        assert_eq!(
            through_catalog.stdout,
            scratch.run(&format!("export track archive {filter}")).exits(0).stdout
        );
    }
}

#[test]
fn a_source_that_has_changed_or_gone_is_named_and_the_rest_exported() {
    let scratch = archive();
    scratch.write("archive/two.tap", "something else");
    let run = scratch.run("export track").exits(1);
    assert!(run.stderr.contains("two.tap has changed") && run.rows().len() == 22, "{}", run.stderr);
    std::fs::remove_file(scratch.path("archive/two.tap")).unwrap();
    assert!(scratch.run("export track").exits(1).stderr.contains("two.tap is gone"));
    scratch.run("export track --from 1995").exits(0);
}

#[test]
fn an_output_never_replaces_a_source_and_a_failed_job_leaves_none() {
    let scratch = archive();
    for output in ["archive/one.tap", "catalog.gpkg"] {
        let before = scratch.read(output);
        scratch.run(&format!("export track --force -o {output}")).exits(1);
        assert_eq!(scratch.read(output), before);
    }
    scratch.write("notes", "no survey\n");
    assert!(
        scratch.run("export track notes -o track.csv").exits(1).stderr.contains("no known survey format")
    );
    assert!(!scratch.path("track.csv").exists());
    assert_eq!(scratch.run("export track -o track.csv --json").exits(0).json()["written"], 33);
    scratch.run("export track -o track.csv").exits(1);
}
