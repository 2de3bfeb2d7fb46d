//! MGD77. The records are written here column by column from the format's description.

use serde_json::json;

use crate::reel::{Reel, ebcdic};
use crate::support::{Scratch, findings};

const NOTHING_ELSE: &str = concat!(
    "999999", "999999", "+99999", "9", "+9999", "+99999", "9999999", "+99999", "+9999", "99999", "999999",
    "9"
);

fn header(record_type: char) -> Vec<String> {
    let text = |number| match number {
        1 => format!("{record_type}TEST0001MGD7712345678    5111119990102AN INSTITUTE"),
        2 => format!("{:<18}{:<21}1SHIP", "NOWHERE", "SEA WREN"),
        11 => format!("{:40}-17-18+179-179", ""),
        17 => "3117,5117,5217,3217,1117,7117,7217,1217,9999,   0,   0,   0,   0,   0,   0,".into(),
        _ => String::new(),
    };
    (1..=24).map(|number| format!("{:<78}{number:02}", text(number))).collect()
}

/// `start` is columns 1-27, to the minutes.
fn record(start: &str, lat: &str, lon: &str, depth: &str) -> String {
    let record = format!("{start}{lat}{lon}1999999{depth}631{NOTHING_ELSE}");
    assert_eq!(record.len(), 120);
    record
}

/// Twenty records a minute apart, going east over the antimeridian and a metre deeper each.
fn track() -> Vec<String> {
    let fix = |step: i32| {
        let lon = if step < 10 { 17_999_000 + 100 * step } else { -18_000_999 + 100 * step };
        let start = format!("5TEST0001+001982081301{step:02}000");
        record(&start, "-1750000", &format!("{lon:+09}"), &format!("{:06}", 30_000 + 10 * step))
    };
    (0..20).map(fix).collect()
}

fn lines(records: &[String]) -> Scratch {
    Scratch::with("survey", records.join("\n") + "\n")
}

fn export(scratch: &Scratch, arguments: &str, columns: &str) -> Vec<String> {
    scratch.run(&format!("export track {arguments}")).columns(columns)
}

#[test]
fn dump_gives_every_field_and_nines_are_absent() {
    let data = concat!(
        "5",
        "TEST0001",
        "-10",
        "1982",
        " 9",
        " 9",
        " 9",
        " 9500",
        "+2098850",
        "-15830200",
        "3",
        "045250",
        " 99999",
        "63",
        "1",
        "351234",
        "999999",
        "  -179",
        "1",
        " 9999",
        "+00012",
        "9787654",
        "+99999",
        "-0121",
        "L0012",
        "999999",
        "9"
    );
    let dump = lines(&[header('4'), vec![data.into()]].concat()).run("dump survey").exits(0).json_lines();
    assert_eq!((dump.len(), &dump[1]["fields"]["vessel"]), (25, &json!("SEA WREN")));
    assert_eq!(dump[10]["fields"]["east_deg"], -179);
    assert_eq!(dump[24]["time"], "1982-09-08T23:09:30Z");
    let expected = json!({
        "month": 9, "latitude_deg": 20.9885, "longitude_deg": -158.302, "position_type_meaning": "interpolated",
        "two_way_time_s": 4.525, "depth_m": 9999.9, "depth_correction_meaning": "Carter's tables",
        "total_field_1_nt": 35123.4, "total_field_2_nt": null, "residual_field_nt": -17.9,
        "diurnal_correction_nt": null, "sensor_depth_m": 12, "gravity_mgal": 978765.4,
        "eotvos_correction_mgal": null, "free_air_anomaly_mgal": -12.1, "seismic_line": "L0012", "shot_point": null,
    });
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&dump[24]["fields"][name], value, "{name}");
    }
}

#[test]
fn every_shape_gives_the_same_header_and_track() {
    let all = [header('4'), track()].concat();
    let (joined, scratch) = (all.concat(), lines(&all));
    let blocks = || ebcdic(&joined).chunks(1920).map(Vec::from).collect::<Vec<_>>();
    scratch.write("crlf", all.join("\r\n") + "\r\n");
    scratch.write("joined", &joined);
    scratch.write("padded", all.iter().map(|record| format!("{record:<120}")).collect::<String>());
    scratch.write("refolded", joined.as_bytes().chunks(120).collect::<Vec<_>>().join(&b'\n'));
    scratch.write("unlabelled", Reel::default().blocks(blocks()).mark().mark().tap());
    scratch.write("labelled", Reel::ibm("M1").file(("MGD", "FB", 1920, 120), blocks()).mark().aws());
    let fields = |name: &str| -> Vec<_> {
        scratch.run(&format!("verify {name}")).exits(0);
        scratch
            .run(&format!("dump {name}"))
            .json_lines()
            .iter()
            .map(|record| record["fields"].clone())
            .collect()
    };
    let expected = fields("survey");
    assert_eq!(expected.len(), 44);
    for name in ["crlf", "joined", "padded", "refolded", "unlabelled", "labelled"] {
        assert_eq!(fields(name), expected, "{name}");
    }
    let track = export(&scratch, "labelled", "time,lon,lat,depth");
    assert_eq!(
        track[9..11],
        ["1982-08-13T01:09:00Z,179.999,-17.5,3009", "1982-08-13T01:10:00Z,-179.99999,-17.5,3010"]
    );
}

#[test]
fn a_short_tape_of_one_record_a_block_is_not_called_fixed() {
    for count in [1, 3, 20] {
        let records = [&header('4')[..], &track()[..count]].concat();
        let tape = Reel::default().blocks(records.iter().map(|record| ebcdic(record))).mark().mark().tap();
        let scratch = Scratch::with("tape", tape);
        let listing = scratch.run("list tape --json").json();
        assert!(findings(&listing, "format-inferred")[0]["message"].as_str().unwrap().contains("; U is"));
        assert_eq!(export(&scratch, "tape", "depth").len(), count);
    }
}

#[test]
fn the_1977_form_has_two_digit_years_and_zones_in_hundredths() {
    let start = concat!("3", "TEST0001", "-0550", "99", "12", "31", "23", "45000");
    let scratch = lines(&[header('1'), vec![record(start, "+1000000", "+07500000", "012340")]].concat());
    assert_eq!(export(&scratch, "survey", "time,depth"), ["1999-12-31T18:15:00Z,1234"]);
    assert_eq!(export(&scratch, "survey --century 18", "time"), ["1899-12-31T18:15:00Z"]);
    let listing = scratch.run("list survey --json").json();
    assert_eq!(
        (findings(&listing, "assumed-century").len(), &listing["files"][0]["status"]),
        (1, &json!("intact"))
    );
}

#[test]
fn what_is_absent_stays_absent_and_what_is_assumed_is_said() {
    let scratch = lines(&[
        record("5TEST0001+99198208130100000", "+1000000", "+07500000", "999999"),
        record("5TEST0001+00999999999999999", "+1000100", "+07500000", "000000"),
        record("5TEST0001+00198208130102000", "+9999999", "+99999999", "000125"),
    ]);
    let track = export(&scratch, "survey", "time,lon,lat,depth");
    assert_eq!(track, ["1982-08-13T01:00:00Z,75,10,", ",75,10.001,", "1982-08-13T01:02:00Z,,,12.5"]);
    let listing = scratch.run("list survey --json").json();
    assert_eq!([findings(&listing, "no-header").len(), findings(&listing, "assumed-time").len()], [1, 1]);
    scratch.run("verify survey").exits(0);
}

#[test]
fn comments_and_names_padded_with_nuls_are_read() {
    let comments = (0..17).map(|number| format!("{:\0<120}", format!("#COMMENT {number}")));
    let data = track().into_iter().take(2).map(|record| record.replace("TEST0001", &"\0".repeat(8)));
    let scratch = Scratch::with("survey", comments.chain(data).collect::<String>());
    assert_eq!(export(&scratch, "survey", "depth"), ["3000", "3001"]);
    assert_eq!(scratch.run("dump survey").json_lines()[3]["fields"]["text"], "COMMENT 3");
}

#[test]
fn a_damaged_record_costs_that_record_alone() {
    type Wreck = fn(&mut String);
    let wrecks: [(Wreck, &str); 5] = [
        (|record| record.replace_range(53..54, "X"), "record 30: columns 52-57"),
        (|record| record.replace_range(16..18, "13"), "record 30: columns 10-27"),
        (|record| record.replace_range(28..30, "95"), "record 30: columns 28-44"),
        (|record| record.replace_range(52..53, ""), "record 30: it has 119 columns"),
        (|record| record.replace_range(0..1, "?"), "record 30: columns 1-44"),
    ];
    for (wreck, said) in wrecks {
        let mut records = [header('4'), track()].concat();
        wreck(&mut records[29]);
        let scratch = lines(&records);
        let listing = scratch.run("list survey --json").json();
        let bad = findings(&listing, "bad-card");
        assert!(bad.len() == 1 && bad[0]["message"].as_str().unwrap().starts_with(said), "{listing}");
        let depths: Vec<_> =
            (3000..3020).filter(|&depth| depth != 3005).map(|depth| depth.to_string()).collect();
        assert_eq!(export(&scratch, "survey", "depth"), depths, "{said}");
    }
}

#[test]
fn suspected_navigation_is_suspect() {
    let mut records = track();
    records[2].replace_range(119.., "5");
    assert_eq!(export(&lines(&records), "survey --all", "status")[1..4], ["good", "suspect", "good"]);
}

#[test]
fn a_cut_file_gives_what_is_there_and_no_half_number() {
    let all = [header('4'), track()].concat();
    for (whole, width) in [(all.concat(), 120), (all.join("\n") + "\n", 121)] {
        let scratch = Scratch::with("survey", &whole[..whole.len() - width + 55]);
        assert_eq!(scratch.run("list survey --json").json()["files"][0]["status"], "truncated");
        let depths = export(&scratch, "survey --all", "depth,status");
        assert_eq!(depths[18..], ["3018,good", ",suspect"]);
    }
}

#[test]
fn a_header_that_lacks_cards_is_reported_and_the_data_read() {
    let scratch = lines(&[&header('4')[2..], &track()].concat());
    let listing = scratch.run("list survey --json").json();
    assert!(findings(&listing, "bad-header")[0]["message"].as_str().unwrap().ends_with("01, 02"));
    assert_eq!(export(&scratch, "survey", "depth").len(), 20);
    assert_eq!(lines(&header('4')[..9]).run("list survey --json").json()["files"][0]["status"], "truncated");
}
