//! `query`, against surveys whose every record the test knows.

use geographiclib_rs::{Geodesic, InverseGeodesic};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Value, json};

use crate::reel::Reel;
use crate::support::Scratch;

#[derive(Clone, Copy, Debug)]
pub struct Fix {
    /// A year, and minutes into its March.
    pub minute: Option<(i32, i32)>,
    /// Longitude and latitude in units of 0.00001°.
    pub place: Option<(i32, i32)>,
}

/// A fix a minute, on a course to the north-east.
pub fn cruise(year: i32, lon: f64, lat: f64, fixes: i32) -> Vec<Fix> {
    let place = |n| (wrapped((lon * 1e5) as i32 + 200 * n), (lat * 1e5) as i32 + 100 * n);
    (0..fixes).map(|n| Fix { minute: Some((year, n)), place: Some(place(n)) }).collect()
}

fn wrapped(lon: i32) -> i32 {
    (lon + 18_000_000).rem_euclid(36_000_000) - 18_000_000
}

fn day_hour_minute(minute: i32) -> [i32; 3] {
    [minute / 1440 + 1, minute / 60 % 24, minute % 60]
}

/// MGD77 data records, a line each: the shortest format that has a time and a position.
pub fn mgd77(name: &str, fixes: &[Fix]) -> String {
    let record = |fix: &Fix| {
        let time = fix.minute.map_or("9".repeat(15), |(year, minute)| {
            let [day, hour, minute] = day_hour_minute(minute);
            format!("{year}03{day:02}{hour:02}{minute:02}000")
        });
        let (lon, lat) = fix.place.unwrap_or((99_999_999, 9_999_999));
        format!("5{name:<8}+00{time}{lat:+08}{lon:+09}1999999030000{}\n", "9".repeat(63))
    };
    fixes.iter().map(record).collect()
}

/// The names of the surveys that some filters find.
#[track_caller]
pub fn names(scratch: &Scratch, filters: &str) -> Vec<String> {
    let found = scratch.run(&format!("query --json {filters}")).exits(0).json();
    found.as_array().unwrap().iter().map(|survey| survey["name"].as_str().unwrap().into()).collect()
}

fn indexed(surveys: &[(&str, Vec<Fix>)]) -> Scratch {
    let scratch = Scratch::new();
    for (number, (name, fixes)) in surveys.iter().enumerate() {
        scratch.write(&format!("a/{number}"), mgd77(name, fixes));
    }
    scratch.run("index a").exits(0);
    scratch
}

/// Where the surveys of the property test lie: in open water, over the antimeridian and round each pole.
const SEAS: [(i32, i32); 4] =
    [(13_450_000, 3_225_000), (17_960_000, -1_700_000), (0, 8_995_000), (0, -8_995_000)];

/// A curving track, with times and positions missing here and there and for one long stretch each.
fn wandering(year: i32, (lon, lat): (i32, i32)) -> Vec<Fix> {
    let fix = |n: i32| {
        let swing = |period: f64, size: f64| ((f64::from(n) / period).sin() * size) as i32;
        let place = match lon {
            0 => (wrapped(n * 20_000), lat + swing(70.0, 5000.0)),
            _ => (wrapped(lon + n * 40 + swing(90.0, 20_000.0)), lat + n * 30 + swing(130.0, 20_000.0)),
        };
        let dated = n % 17 != 5 && !(year == 1965 && (500..1100).contains(&n));
        let placed = n % 23 != 7 && !(year == 1965 && n >= 1500);
        Fix { minute: dated.then_some((year, n * 2)), place: placed.then_some(place) }
    };
    (0..2100).map(fix).filter(|fix| fix.minute.is_some() || fix.place.is_some()).collect()
}

#[derive(Clone, Debug)]
struct Question {
    from: Option<(i32, i32)>,
    to: Option<(i32, i32)>,
    bbox: Option<[i32; 4]>,
    /// A place, and metres.
    near: Option<((i32, i32), u32)>,
}

fn degrees(units: i32) -> f64 {
    f64::from(units) / 1e5
}

impl Question {
    /// Half of the edges pass exactly through a record.
    fn any(places: Vec<(i32, i32)>) -> impl Strategy<Value = Self> {
        let time = || (prop::sample::select(vec![1965, 1991]), 0..4300);
        let margin = || prop_oneof![3 => Just(0), 2 => 0..50_000, 1 => 0..17_000_000];
        let bbox = (prop::sample::select(places.clone()), [margin(), margin(), margin(), margin()]);
        let bbox = bbox.prop_map(|((lon, lat), [west, south, east, north])| {
            [
                wrapped(lon - west),
                (lat - south).max(-9_000_000),
                wrapped(lon + east),
                (lat + north).min(9_000_000),
            ]
        });
        let centre = prop_oneof![4 => prop::sample::select(places), 1 => Just((0, 9_000_000))];
        let near = (centre, prop_oneof![4 => 0..90_000u32, 1 => 0..20_000_000u32]);
        let sometimes = 0.45;
        use prop::option::weighted;
        (
            weighted(sometimes, time()),
            weighted(sometimes, time()),
            weighted(sometimes, bbox),
            weighted(sometimes, near),
        )
            .prop_map(|(from, to, bbox, near)| Self {
                from,
                to: to.map(|to| to.max(from.unwrap_or(to))),
                bbox,
                near,
            })
    }

    fn flags(&self) -> String {
        let time = |flag, (year, minute)| {
            let [day, hour, minute] = day_hour_minute(minute);
            format!("--{flag} {year}-03-{day:02}T{hour:02}:{minute:02}")
        };
        let list =
            |units: &[i32]| units.iter().map(|&n| degrees(n).to_string()).collect::<Vec<_>>().join(",");
        let flags = [
            self.from.map(|from| time("from", from)),
            self.to.map(|to| time("to", to)),
            self.bbox.map(|bbox| format!("--bbox {}", list(&bbox))),
            self.near.map(|((lon, lat), metres)| format!("--near {} --radius {metres}m", list(&[lon, lat]))),
        ];
        flags.map(Option::unwrap_or_default).join(" ")
    }

    fn is_met_by(&self, fix: &Fix, earth: &Geodesic) -> bool {
        let eastward = |from: i32, to: i32| (to - from).rem_euclid(36_000_000);
        let in_box = |[west, south, east, north]: [i32; 4], (lon, lat)| {
            eastward(west, lon) <= eastward(west, east) && (south..=north).contains(&lat)
        };
        let in_circle = |((x, y), metres): ((i32, i32), u32), (lon, lat)| {
            let distance: f64 = earth.inverse(degrees(y), degrees(x), degrees(lat), degrees(lon));
            distance <= f64::from(metres)
        };
        self.from.is_none_or(|from| fix.minute.is_some_and(|minute| minute >= from))
            && self.to.is_none_or(|to| fix.minute.is_some_and(|minute| minute <= to))
            && self.bbox.is_none_or(|bbox| fix.place.is_some_and(|place| in_box(bbox, place)))
            && self.near.is_none_or(|near| fix.place.is_some_and(|place| in_circle(near, place)))
    }
}

#[test]
fn every_answer_is_what_brute_force_gives() {
    let years = [1965, 1991].into_iter();
    let surveys: Vec<_> = years.flat_map(|year| SEAS.map(|sea| ("TRIAL", wandering(year, sea)))).collect();
    let (scratch, earth) = (indexed(&surveys), Geodesic::wgs84());
    let places = surveys.iter().flat_map(|(_, fixes)| fixes.iter().filter_map(|fix| fix.place)).collect();
    let config =
        Config { cases: 60, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() };
    let check = |question: Question| {
        let (mut records, mut counts) = (Vec::new(), Vec::new());
        for (number, (_, fixes)) in surveys.iter().enumerate() {
            let met = (0..fixes.len()).filter(|&n| question.is_met_by(&fixes[n], &earth));
            let met: Vec<_> = met.map(|n| format!("a/{number},1,{}", n * 121)).collect();
            counts.extend((!met.is_empty()).then(|| format!("\"a/{number}\" {}", met.len())));
            records.extend(met);
        }
        let found = scratch.run(&format!("query --json {}", question.flags())).exits(0).json();
        let count = |survey: &Value| format!("{} {}", survey["source"], survey["matched"]);
        let mut found: Vec<_> = found.as_array().unwrap().iter().map(count).collect();
        found.sort();
        prop_assert_eq!(found, counts);
        let listed = scratch.run(&format!("query --records {}", question.flags())).exits(0).stdout;
        let mut listed: Vec<_> =
            listed.lines().skip(1).map(|row| row.rsplitn(8, ',').last().unwrap()).collect();
        listed.sort_by_key(|row| &row[..3]);
        prop_assert!(listed == records);
        Ok(())
    };
    TestRunner::new(config).run(&Question::any(places), check).unwrap();
}

#[test]
fn one_record_must_meet_both_the_time_and_the_place() {
    let scratch = indexed(&[("ALPHA", cruise(1991, 134.5, 32.25, 100))]);
    assert_eq!(names(&scratch, "--to 1991-03-01T00:09 --near 134°30'E,32.25N --radius 1nm"), ["ALPHA"]);
    assert!(names(&scratch, "--from 1991-03-01T01 --near 134°30'E,32.25N --radius 1nm").is_empty());
    // A corner of its bounding box that the track does not pass.
    assert!(names(&scratch, "--bbox 134.5,32.32,134.55,32.35").is_empty());
}

#[test]
fn lists_surveys_in_time_order_with_the_undated_last() {
    let undated = cruise(1991, 5.0, 5.0, 20).iter().map(|&fix| Fix { minute: None, ..fix }).collect();
    let scratch = indexed(&[
        ("NODATE", undated),
        ("LATE", cruise(2001, -10.5, -20.25, 11)),
        ("EARLY", cruise(1965, 1.0, 1.0, 20)),
    ]);
    assert_eq!(names(&scratch, ""), ["EARLY", "LATE", "NODATE"]);
    let expected = json!([{
        "source": "a/1", "file": 1, "format": "mgd77", "name": "LATE",
        "start": "2001-03-01T00:00:00Z", "end": "2001-03-01T00:10:00Z",
        "west": -10.5, "south": -20.25, "east": -10.48, "north": -20.24, "records": 11, "matched": 6,
        "status": "intact", "volume": null, "file_name": null, "classification": null, "copies": [],
        "member": null, "path": "1",
    }]);
    assert_eq!(scratch.run("query --json --bbox -10.49,-90,0,0").json(), expected);
    let table = "\
WHEN                       WHERE                           FORMAT  NAME  MATCHED  OF  STATUS  FILE  SOURCE
2001-03-01 00:00 to 00:10  20.25S 10.50W to 20.24S 10.48W  mgd77   LATE       11  11  intact     1  a/1
";
    assert_eq!(scratch.run("query --from 2001").stdout, table);

    let run = scratch.run("query --from 2010").exits(0);
    for fact in
        ["3 surveys", "1965-03-01 to 2001-03-01", "1 with no date", "20.25S 10.50W", "0 with no position"]
    {
        assert!(run.stderr.contains(fact), "{fact}: {}", run.stderr);
    }
}

#[test]
fn finds_by_name_format_and_state() {
    let cards = mgd77("ALPHA", &cruise(1991, 1.0, 1.0, 20)).replace('\n', "");
    let scratch = Scratch::with(
        "Größe.tap",
        Reel::ansi("R00042").file(("LEG_1", "FB", 2400, 120), [cards]).mark().tap(),
    );
    scratch.write("cut", &mgd77("BRAVO", &cruise(1992, 1.0, 1.0, 20))[..2000]);
    scratch.run("index .").exits(0);
    for name in ["lph", "r00042", "leg_1", "GRÖSSE"] {
        assert_eq!(names(&scratch, &format!("--name {name}")), ["ALPHA"], "{name}");
    }
    assert!(names(&scratch, "--name a%a").is_empty());
    assert_eq!(names(&scratch, "--damaged"), ["BRAVO"]);
    assert_eq!(names(&scratch, "--format seg-y,MGD77"), ["ALPHA", "BRAVO"]);
    assert!(names(&scratch, "--format seg-y").is_empty());
}

#[test]
fn geojson_is_cut_at_the_antimeridian_and_csv_holds_no_formula() {
    let scratch = indexed(&[("=1+1", cruise(1991, 179.75, 10.0, 251))]);
    let feature = &scratch.run("query --as geojson").json()["features"][0];
    let lines = json!([[[179.75, 10.0], [180.0, 10.125]], [[-180.0, 10.125], [-179.75, 10.25]]]);
    assert_eq!(feature["geometry"], json!({ "type": "MultiLineString", "coordinates": lines }));
    assert_eq!([&feature["properties"]["west"], &feature["properties"]["east"]], [179.75, -179.75]);
    assert_eq!(scratch.run("query --as csv").rows()[0]["name"], "'=1+1");
}

#[test]
fn records_come_in_every_style() {
    let scratch = indexed(&[("ALPHA", cruise(1991, 134.5, 32.25, 20))]);
    let run = |style| scratch.run(&format!("query --records --from 1991-03-01T00:18 {style}")).exits(0);
    let (csv, json) = (run("").rows(), run("--json").json());
    let values = ["offset", "time", "lon", "lat"].map(|column| csv[1][column].as_str());
    assert_eq!(values, ["2299", "1991-03-01T00:19:00Z", "134.538", "32.269"]);
    assert_eq!(
        [&json[1]["offset"], &json[1]["lon"], &json[2]],
        [&json!(2299), &json!(134.538), &Value::Null]
    );
    assert_eq!(
        run("--as geojson").json()["features"][1]["geometry"]["coordinates"],
        json!([134.538, 32.269])
    );
    assert!(run("--as table").stdout.lines().nth(2).unwrap().contains(" 134.5380000 "));
}

#[test]
fn a_wrong_filter_is_wrong_usage_and_no_query_creates_a_catalog() {
    let scratch = Scratch::new();
    for (filters, status, cause) in [
        ("--from 03/04/91", 2, "ambiguous"),
        ("--from 1992 --to 1991-12", 2, "reversed"),
        ("--bbox 0,95,1,96", 2, "latitude 95"),
        ("--near -1,-2", 2, "--radius"),
        ("--near 1,2 --radius -5km", 2, "negative"),
        ("--format hydro", 2, "hydrosweep-ds"),
        ("--from 1991-06 --to 1991", 1, "no such file"),
    ] {
        let run = scratch.run(&format!("query {filters}")).exits(status);
        assert!(run.stderr.contains(cause), "{filters}: {}", run.stderr);
    }
    assert_eq!(std::fs::read_dir(scratch.path(".")).unwrap().count(), 0);
}
