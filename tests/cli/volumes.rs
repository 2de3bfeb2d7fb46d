//! Labels, and files found from them.

use serde_json::{Value, json};

use crate::reel::{Reel, ebcdic};
use crate::support::{Scratch, findings};

fn cards(file: u32) -> Vec<String> {
    (0..6).map(|block| format!("{:80}", format!("FILE {file} BLOCK {block}")).repeat(10)).collect()
}

/// Items 0 to 13 are VOL1 and the first file, and 14 to 26 the second.
fn two_files(reel: Reel, code: fn(&str) -> Vec<u8>) -> Reel {
    let blocks = |file| cards(file).into_iter().map(|block| code(&block));
    reel.file(("FIRST", "FB", 800, 80), blocks(1)).file(("SECOND", "FB", 800, 80), blocks(2)).mark()
}

fn ibm() -> Reel {
    two_files(Reel::ibm("VOL042"), ebcdic)
}

fn ansi() -> Reel {
    two_files(Reel::ansi("VOL042"), |text| text.into())
}

fn flat(reel: Reel) -> Vec<u8> {
    reel.items.into_iter().flatten().flatten().collect()
}

fn list(image: Vec<u8>) -> Value {
    Scratch::with("reel", image).run("list reel --json").exits(0).json()
}

fn of_files(listing: &Value, field: &str) -> Value {
    listing["files"].as_array().unwrap().iter().map(|file| file[field].clone()).collect()
}

/// The fields of the label with this name, in the first file.
fn fields(listing: &Value, name: &str) -> Value {
    let labels = listing["files"][0]["labels"].as_array().unwrap();
    labels.iter().find(|label| label["name"] == name).unwrap()["fields"].clone()
}

#[test]
fn labels_name_the_volume_and_its_files() {
    for (reel, standard) in [(ansi(), "ansi"), (ibm(), "ibm")] {
        let listing = list(reel.tap());
        assert_eq!((&listing["labels"], &listing["volume"]), (&json!(standard), &json!("VOL042")));
        assert_eq!(of_files(&listing, "name"), json!(["FIRST", "SECOND"]));
        assert_eq!(of_files(&listing, "records"), json!([60, 60]));
        assert_eq!(listing["findings"], json!([]));
    }
}

#[test]
fn every_field_of_an_ibm_label_is_decoded() {
    let first = "1SURVEY.LINE.ONE  VOL04200010001000203021348 993653000000IBM OS/VS 370       ";
    let second = "2V000003276041NAVJOB  /STEP2   P M R   00188                       0000100000";
    let group = |reel: Reel, name| reel.label(&format!("{name}{first}")).label(&format!("{name}{second}"));
    let listing = list(
        group(group(Reel::ibm("VOL042"), "HDR").label("UHL1LEG 2").mark().mark(), "EOF").mark().mark().tap(),
    );
    let expected = json!({
        "file_id": "SURVEY.LINE.ONE", "file_set_id": "VOL042", "section": 1, "sequence": 1, "generation": 2,
        "generation_version": 3, "created": "2021-12-14", "expires": "never", "security": "3",
        "security_meaning": "password to write", "block_count": 0, "system": "IBM OS/VS 370",
        "block_count_millions": null,
    });
    assert_eq!(fields(&listing, "HDR1"), expected);
    let second = fields(&listing, "EOF2");
    assert_eq!(
        [&second["job"], &second["density_meaning"], &second["control_character"]],
        ["NAVJOB", "6250 bpi", "M"]
    );
    assert_eq!(fields(&listing, "UHL1"), json!({"content": "LEG 2"}));
    let file = &listing["files"][0];
    assert_eq!((&file["record_format"], &file["block_size"]), (&json!("VBS"), &json!(100_000)));
}

#[test]
fn an_ibm_sequence_number_above_9999_is_binary() {
    let mut reel = ibm();
    reel.items[1].as_mut().unwrap()[31..35].copy_from_slice(&[0x6F, 0x00, 0x27, 0x10]);
    assert_eq!(fields(&list(reel.tap()), "HDR1")["sequence"], 10_000);
}

#[test]
fn dec_labels_continue_a_long_name() {
    let reel = Reel::ansi("VMS")
        .label("HDR1BATHYMETRY_LEG_TWVMS   00010001000100 89346 89346 000000DECFILE11A")
        .label("HDR2D0204800087                                   00")
        .label(&format!("HDR3{:0<64}", "00530202"))
        .label(&format!("HDR4 {:62}05", "O.DAT"));
    let listing = list(reel.mark().blocks(["0009HELLO"]).tap());
    assert_eq!(of_files(&listing, "name"), json!(["BATHYMETRY_LEG_TWO.DAT"]));
    assert_eq!(fields(&listing, "HDR3")["record_size"], 83);
}

#[test]
fn an_initialised_reel_has_a_name_and_no_files() {
    let listing = list(Reel::ibm("BLANK1").label(&format!("HDR1{:076}", 0)).mark().aws());
    assert_eq!(
        [&listing["volume"], &listing["files"], &listing["findings"]],
        [&json!("BLANK1"), &json!([]), &json!([])]
    );
}

#[test]
fn padded_labels_are_read_in_an_image_and_in_a_flat_copy() {
    let mut reel = ansi();
    reel.items
        .iter_mut()
        .flatten()
        .filter(|block| block.len() == 80)
        .for_each(|label| label.resize(2048, b' '));
    for image in [reel.tap(), flat(reel)] {
        let listing = list(image);
        assert_eq!(of_files(&listing, "name"), json!(["FIRST", "SECOND"]));
        assert_eq!(of_files(&listing, "bytes"), json!([4800, 4800]));
    }
}

#[test]
fn an_oversized_volume_label_may_hold_anything() {
    let mut reel = ansi();
    reel.items[0].as_mut().unwrap().extend(b"?VOL1?UTL1".repeat(500));
    for image in [reel.tap(), flat(reel)] {
        let listing = list(image);
        assert_eq!(
            (&listing["volume"], of_files(&listing, "bytes")),
            (&json!("VOL042"), json!([4800, 4800]))
        );
    }
}

#[test]
fn a_card_that_begins_like_a_label_is_data() {
    let deck = ["VOL1     DC    C'VOL1'", "HDR1     DC    C'HDR1'", "         END"];
    let listing =
        list(Reel::default().blocks(deck.map(|card| ebcdic(&format!("{card:80}")))).mark().mark().tap());
    assert_eq!((&listing["labels"], of_files(&listing, "blocks")), (&json!("none"), json!([3])));
}

#[test]
fn a_lost_header_is_rebuilt_from_the_trailer() {
    let mut reel = ibm();
    reel.items.drain(14..17);
    let listing = list(reel.tap());
    assert_eq!(of_files(&listing, "name"), json!(["FIRST", "SECOND"]));
    assert_eq!(of_files(&listing, "record_format"), json!(["FB", "FB"]));
    assert_eq!(of_files(&listing, "status"), json!(["intact", "repaired"]));
    let header = &listing["files"][1]["labels"][0];
    assert_eq!(
        [&header["name"], &header["rebuilt"], &header["fields"]["block_count"]],
        [&json!("HDR1"), &json!(true), &json!(0)]
    );
}

#[test]
fn a_label_that_is_flagged_or_holds_noise_is_made_good_from_its_twin() {
    for (byte, flagged) in [(b'#', &[1][..]), (0x9C, &[])] {
        let mut reel = ansi();
        reel.items[1].as_mut().unwrap()[5] = byte;
        let listing = list(reel.tap_with_bad(flagged));
        assert_eq!(of_files(&listing, "name"), json!(["FIRST", "SECOND"]));
        assert_eq!(of_files(&listing, "status"), json!(["repaired", "intact"]));
    }
}

#[test]
fn blocks_that_the_trailer_counts_and_the_tape_lacks_are_damage() {
    let mut reel = ansi();
    reel.items.drain(5..7);
    let scratch = Scratch::with("reel", reel.tap());
    scratch.run("verify reel").exits(3);
    let listing = scratch.run("list reel --json").json();
    let finding = findings(&listing, "missing-blocks")[0];
    assert!(finding["message"].as_str().unwrap().contains("2 blocks missing"), "{finding}");
    assert_eq!(of_files(&listing, "status"), json!(["damaged", "intact"]));
}

#[test]
fn a_cut_is_reported_once_wherever_it_falls() {
    let image = ansi().tap();
    // In HDR2, after it, after its tape mark, in a block, after a block, after the data's tape mark, in EOF1.
    for length in [220, 264, 268, 1500, 1884, 5120, 5150] {
        let listing = list(image[..length].to_vec());
        assert_eq!(findings(&listing, "truncated").len(), 1, "{length}: {listing}");
        assert_eq!(of_files(&listing, "name"), json!(["FIRST"]), "{length}");
        assert_eq!(of_files(&listing, "status"), json!(["truncated"]), "{length}: {listing}");
    }
}

#[test]
fn a_flat_copy_gives_the_files_of_the_reel() {
    for reel in [ansi(), ibm()] {
        let scratch = Scratch::with("reel", flat(reel));
        let listing = scratch.run("list reel --json").json();
        assert_eq!((&listing["container"], &listing["volume"]), (&json!("flat"), &json!("VOL042")));
        assert_eq!(of_files(&listing, "records"), json!([60, 60]));
        let text = scratch.run("extract reel --file 2 --as text -o -").exits(0).stdout;
        assert_eq!(text.lines().last().map(str::trim_end), Some("FILE 2 BLOCK 5"));
        let stated = scratch.run("list reel --container file --json").json();
        assert_eq!(
            (&stated["container"], of_files(&stated, "bytes")),
            (&json!("file"), json!([9600 + 9 * 80]))
        );
    }
}

#[test]
fn a_flat_copy_that_skipped_a_block_is_held_against_the_count() {
    let variable = vec![b"\0\x0A\0\0\0\x06\0\0\xC1\xC2".to_vec(); 5];
    let fixed = vec![ebcdic(&format!("{:80}", "CARD")); 5];
    for (labels, blocks) in [(("DATA", "VB", 800, 80), variable), (("DATA", "F", 80, 80), fixed)] {
        let mut reel = Reel::ibm("VOL042").file(labels, blocks).mark();
        assert_eq!(of_files(&list(flat(reel.clone())), "status"), json!(["intact"]));
        reel.items.remove(6);
        assert_eq!(findings(&list(flat(reel)), "missing-blocks").len(), 1);
    }
}

#[test]
fn only_the_first_file_of_a_reel_can_go_on_from_another() {
    let mut reel = ibm();
    for label in [1, 11, 14, 24] {
        reel.items[label].as_mut().unwrap()[27..31].copy_from_slice(&ebcdic("0002"));
    }
    let listing = list(reel.tap());
    let missing: Vec<&Value> =
        findings(&listing, "missing-reel").iter().map(|finding| &finding["file"]).collect();
    assert_eq!(missing, [1]);
}

#[test]
fn a_label_with_characters_of_several_bytes_keeps_its_columns() {
    let mut reel = crate::reel::Reel::ansi("A00001").file(("NAME", "F", 4, 4), ["text"]).mark();
    reel.items[1].as_mut().unwrap()[4..8].copy_from_slice("Åø".as_bytes());
    let listing = Scratch::with("reel", reel.tap()).run("list reel --json").exits(0).json();
    assert_eq!((&listing["labels"], &listing["files"][0]["records"]), (&"ansi".into(), &1.into()));
}

#[test]
fn files_past_the_limit_are_joined_to_the_last_and_can_still_be_read_alone() {
    let file = |reel: Reel, number: u32| reel.blocks([number.to_be_bytes()]).mark();
    let scratch = Scratch::with("reel.tap", (1..=33_000).fold(Reel::default(), file).mark().tap());
    let said = scratch.run("verify reel.tap --container tap --record-format U").exits(3).stdout;
    assert!(said.contains("32,769 files") && said.contains("up to 33000 are joined"), "{said}");
    let extract =
        |more| scratch.run(&format!("extract reel.tap --container tap --record-format U -o - {more}"));
    assert!(extract("").bytes == (1..=33_000u32).flat_map(u32::to_be_bytes).collect::<Vec<_>>());
    assert_eq!(extract("--file 32900").exits(0).bytes, 32_900u32.to_be_bytes());
}
