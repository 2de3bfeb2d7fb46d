//! The forms that fields take. `.ci/checks/ukooa` holds every layout against the specification's text.

use super::*;

/// The fields of the last of these cards, which follow a header and an event.
fn fields_of(more: &[&str]) -> Value {
    let mut last = run("dump", &[line(1), cards(more)].concat()).json_lines().pop().unwrap();
    assert_eq!(last["status"], "good", "{last}");
    last["fields"].take()
}

#[test]
fn the_digits_of_a_code_are_fields_and_a_blank_is_absent() {
    let fields = fields_of(&["H1423|7:   -1.5|30:      0|46:1|50:AFT"]);
    let values =
        ["code", "vessel", "echo_sounder", "offset_a", "offset_b", "velocity_used", "velocity_unit_meaning"];
    assert_eq!(
        json!(values.map(|name| &fields[name])),
        json!(["H1423", 2, 3, -1.5, null, 0.0, "feet a second"])
    );
}

#[test]
fn repeats_leave_out_the_blank_ones() {
    let fields =
        fields_of(&["T5201|6:  12|10:   8123.45|20: 0.5|24:1201005|56:  14|60:    -17.25|74:1201100"]);
    let readings = json!([
        {"observation": 12, "value": 8123.45, "quality": 0.5, "time_of_day": "12:01:00.5"},
        {"observation": 14, "value": -17.25, "quality": null, "time_of_day": "12:01:10"},
    ]);
    assert_eq!((&fields["readings"], &fields["observation_type_meaning"]), (&readings, &json!("range")));
    assert_eq!(fields_of(&["E3310|6:301|9:  5|15:10 1"])["fired"], json!([1, 0, null, 1]));
}

#[test]
fn reads_exponents() {
    let fields = fields_of(&["H6313|6:G17|9:-.123456789012E-05|27:0.500000000000D-02|63:5.153650000000E+03"]);
    let values = ["satellite", "cuc_rad", "eccentricity", "cus_rad", "sqrt_a"].map(|name| &fields[name]);
    assert_eq!(json!(values), json!([17, -0.123456789012e-5, 0.005, null, 5153.65]));
}

#[test]
fn a_layout_can_hang_on_the_card_or_on_one_before() {
    assert_eq!(fields_of(&["E6503|6:0001|28:        -12.34"])["range_correction_m"], -12.34);
    assert_eq!(fields_of(&["T6503|6:0016|28:STATION DOWN|70:1201300"])["text"], "STATION DOWN");
    assert_eq!(fields_of(&["H6301|7:   1   2  16"])["types"][2], json!({"type": 16}));
    assert_eq!(
        fields_of(&["H6301|7:   1RANGE|25:  16TEXT"])["types"][1],
        json!({"type": 16, "description": "TEXT"})
    );
    assert_eq!(fields_of(&["H0100|21:1", "H0101|12: 6300000.00N|25:  450000.00E"])["easting"], 450_000.0);
    for first in [29, 30] {
        assert_eq!(fields_of(&[&format!("H6501|{first}:  23000.000W")])["longitude_deg"], -2.5);
    }
}

#[test]
fn user_defined_fields_are_as_wide_as_the_header_says() {
    let widths = ["H7000|7:  1|11: 2", "H7010|7:  1|11: 1|14: 6", "H7010|7:  1|11: 2|14: 3"];
    let readings = |card| fields_of(&[&widths[..], &[card]].concat())["readings"].take();
    assert_eq!(
        readings("E7010|6:  1|9: 1|11: 0.1|15:9812.5|21: 2|27:-40"),
        json!([{"field": 1, "quality": 0.1, "value": 9812.5}, {"field": 2, "quality": null, "value": -40.0}])
    );
    assert_eq!(
        readings("T7010|6:  1|9: 2|15:1201075|22: 17"),
        json!([{"field": 2, "quality": null, "time_of_day": "12:01:07.5", "value": 17.0}])
    );
}

#[test]
fn an_unknown_card_is_kept_as_text_and_is_no_damage() {
    assert_eq!(fields_of(&["E9910 SOMETHING NEW"])["raw"], "E9910 SOMETHING NEW");
    let cards = [line(1), cards(&["E9910 A", "E9910 B", "EOF"])].concat();
    run("verify", &cards).exits(0);
    assert_eq!(said(&cards, "unknown-card").len(), 1);
}
