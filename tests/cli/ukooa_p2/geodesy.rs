//! From the file's coordinates to WGS84. Expected positions are by PROJ 9.5.1, or the specification's.

use super::*;

const ED50: &str = "H0111|7:ED50|25:INTERNATIONAL|44:   6378388.0|57:         1.0|70:      297.0";
const UTM_31: [&str; 2] = ["H0140|7:001|11:       1.0", "H0150|7:31"];

fn on_grid(geodesy: &[&str], easting: f64, northing: f64) -> Vec<String> {
    let position = format!("E1210|6: 1|8:   1|12:1|13:{northing:11.2}N|25:{easting:11.2}E");
    [header(geodesy), vec![e1000(1, "19960614", "120000.0"), position]].concat()
}

#[track_caller]
fn assert_placed(run: Run, status: &str, lon: f64, lat: f64) {
    let row = &run.exits(0).rows()[0];
    let off = |name: &str, expected: f64| (row[name].parse::<f64>().unwrap() - expected).abs();
    assert!(off("lon", lon) < 3e-7 && off("lat", lat) < 3e-7 && row["status"] == status, "{row:?}");
}

fn track(cards: &[String]) -> Run {
    run("export track --all", cards)
}

#[test]
fn each_projection_code_places_the_grid() {
    let (lat, lon, north, east, k) =
        (" 490000.000N", "  20000.000W", "   100000.0N", "   400000.0E", "      0.9996");
    let lambert = format!("H0170|7:{lat}|33:{lon}|45:{north}|57:{east}");
    for (code, parameters, northing, expected) in [
        (1, vec!["H0150|7:31".into()], 1.2e6, (2.542_534_76, 10.855_141_24)),
        (2, vec!["H0150|23:  30000.000E".into()], 1.2e6, (0.595_970_77, -79.259_792_66)),
        (
            3,
            vec![format!("H0150|10:{lat}|23:{lon}|36:{north}|48:{east}|61:{k}")],
            2e5,
            (-1.303_807_12, 49.897_401_41),
        ),
        (
            4,
            vec![format!("H0150|10:{lat}|23:{lon}|36:{north}|48:{east}|61:{k}")],
            2e5,
            (-2.671_561_46, 48.098_405_5),
        ),
        (5, vec![format!("{lambert}|69:{k}")], 2e5, (-1.303_886_05, 49.897_392_74)),
        (
            7,
            vec![format!("H0160|7:  00000.000N|20:{lon}|33:{north}|45:{east}|58:{k}")],
            2e5,
            (-1.550_662_62, 0.904_693_27),
        ),
        (8, vec![lambert.clone()], 2e5, (-1.304_083_63, 49.897_043_29)),
        (
            9,
            vec![
                format!("H0180|31:{lat}|43:{lon}|55:30.0|67:25.0"),
                format!("H0181|7:{k}|19:{north}|31:{east}"),
            ],
            2e5,
            (-1.185_847_15, 49.854_038_13),
        ),
        (
            10,
            vec![format!("H0190|7:{lat}|19:{lon}|32:{north}|44:{east}|56:{k}")],
            2e5,
            (-1.303_846_39, 49.897_397_03),
        ),
        (
            10,
            vec![format!("H0190|7: 900000.000S|19:{lon}|32:{north}|44:{east}|69: 710000.000S")],
            1.2e6,
            (0.602_562_2, -79.890_769_39),
        ),
    ] {
        let kind = format!("H0140|7:{code:03}|11:       1.0");
        let geodesy: Vec<&str> = parameters.iter().chain([&kind]).map(String::as_str).collect();
        assert_placed(track(&on_grid(&geodesy, 450_000.0, northing)), "good", expected.0, expected.1);
    }
}

#[test]
fn a_grid_in_feet_has_its_false_origin_in_feet() {
    let origin = "H0150|10: 490000.000N|23:  20000.000W|36: 328083.990N|48:1312335.958E|61:      0.9996";
    let cards = on_grid(&["H0140|7:003|11:    0.3048", origin], 450_000.0 / 0.3048, 200_000.0 / 0.3048);
    assert_placed(track(&cards), "good", -1.303_807_12, 49.897_401_41);
}

#[test]
fn the_worked_example_holds_in_either_convention_and_direction_and_through_a_chain() {
    let wgs84 = WGS84.replace("H0111", "H0113");
    let between = "H0112|7:ANOTHER|44:   6378388.0|57:         1.0|70:      297.0";
    let whole = "13:     82.98|24:     99.72|35:    110.71";
    for shifts in [
        vec![format!("H0120|7:3|9:1|11:0|{whole}|46:  0.1047|55: -0.0310|64: -0.0804|73:  0.3143")],
        vec![format!("H0120|7:3|9:1|11:1|{whole}|46: -0.1047|55:  0.0310|64:  0.0804|73:  0.3143")],
        vec![
            "H0120|7:1|9:3|11:0|13:-82.98|24:-99.72|35:-110.71|46:-0.1047|55:0.0310|64:0.0804|73:-0.3143"
                .into(),
        ],
        vec![
            "H0120|7:3|9:2|11:0|13:80.00|24:90.00|35:100.00|46:0.1047|55:-0.0310|64:-0.0804|73:0.3143".into(),
            "H0120|7:1|9:2|11:0|13:-2.98|24:-9.72|35:-10.71".into(),
        ],
    ] {
        let geodesy: Vec<&str> =
            [ED50, between, &wgs84].into_iter().chain(shifts.iter().map(String::as_str)).collect();
        let data = [
            e1000(1, "19960614", "120000.0"),
            "E1210|6: 1|8:   1|12:0|13: 570002.343N|25:  20005.493E".into(),
        ];
        assert_placed(track(&[&header(&geodesy)[..], &data].concat()), "good", 2.0, 57.0);
    }
}

#[test]
fn with_no_shift_the_position_stays_and_crs_supplies_one() {
    let cards = on_grid(&[ED50, UTM_31[0], UTM_31[1]], 450_000.0, 6_300_000.0);
    assert_placed(track(&cards), "good", 2.180_472_21, 56.839_857_53);
    assert!(said(&cards, "no-datum-shift")[0].contains("\"ED50\""));
    // Only the shift is missing, so the zone of --crs does not displace the file's own.
    assert_placed(run("export track --crs EPSG:23032", &cards), "good", 2.178_921_96, 56.839_192_34);
    assert_placed(run("export track --crs UTM32N", &cards), "good", 2.180_472_21, 56.839_857_53);
}

#[test]
fn a_grid_that_cannot_be_computed_is_kept_and_crs_places_it() {
    let cards = on_grid(&[ED50, "H0140|7:999|11:       0.5"], 900_000.0, 12_600_000.0);
    let row = &track(&cards).rows()[0];
    assert_eq!(["lon", "easting"].map(|name| row[name].as_str()), ["", "900000"]);
    assert!(said(&cards, "not-placed")[0].contains("--crs"));
    assert_placed(run("export track --crs EPSG:23031", &cards), "good", 2.178_921_96, 56.839_192_34);
}

#[test]
fn lambert_with_two_parallels_is_suspect_until_a_satellite_bears_it_out() {
    let geodesy = [
        "H0140|7:006|11:       1.0",
        "H0170|7: 490000.000N|20: 510000.000N|33:  20000.000W|45:   100000.0N|57:   400000.0E",
        "H6001|16:1",
        "H6201|7:   7|14:  1",
    ];
    let cards = on_grid(&geodesy, 450_000.0, 200_000.0);
    assert_placed(track(&cards), "suspect", -1.303_977_89, 49.897_125_19);
    let with_fix = |lon, lat| [cards.clone(), vec![format!("E6201|6:   7|11:{}", angles(lon, lat))]].concat();
    assert_placed(track(&with_fix(-1.304, 49.897)), "good", -1.303_977_89, 49.897_125_19);
    // The grid's true latitude of origin is 48°.
    assert_placed(track(&with_fix(-1.318, 48.897)), "good", -1.318, 48.897);
}

#[test]
fn positions_worked_out_from_a_damaged_header_are_suspect() {
    let cards = on_grid(&[UTM_31[0], "H0150|7:31|61:   0.99#6"], 450_000.0, 1_200_000.0);
    assert_eq!(track(&cards).exits(3).rows()[0]["status"], "suspect");
}
