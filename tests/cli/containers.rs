//! `convert`, and the containers as the other commands meet them.

use std::io::Write;

use serde_json::json;

use crate::reel::Reel;
use crate::support::{Scratch, findings};

/// VOL1, HDR1, HDR2 and a tape mark take 268 bytes in SIMH, and each of the five blocks 808.
fn reel() -> Reel {
    let block = |number: usize| {
        (0..10).map(|card| format!("{:<80}", format!("CARD {number}.{card}"))).collect::<String>()
    };
    Reel::ansi("A00017").file(("CARDS", "F", 800, 80), (0..5).map(block)).mark()
}

#[test]
fn converts_between_containers_by_extension_or_by_flag() {
    let scratch = Scratch::with("reel", reel().tap());
    let run = scratch.run("convert reel reel.AWS").exits(0);
    assert_eq!(run.stdout, "reel.AWS: TAP to AWS, 10 good blocks, 4 tape marks, 4.40 kB of data\n");
    assert_eq!(scratch.read("reel.AWS"), reel().aws());
    scratch.run("convert reel.AWS packed.tap --to het").exits(0);
    assert!(scratch.read("packed.tap").len() < 1000);
    assert_eq!(scratch.run("list packed.tap --json").json()["container"], "het");
    scratch.run("convert packed.tap back.tap").exits(0);
    assert_eq!(scratch.read("back.tap"), reel().tap());
}

#[test]
fn converts_a_gzipped_pipe_to_standard_output() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&reel().aws()).unwrap();
    let run = Scratch::new().pipe("convert - - --to tap", gzip.finish().unwrap()).exits(0);
    assert_eq!(run.bytes, reel().tap());
}

#[test]
fn rebuilt_framing_gives_the_original_and_status_3() {
    let mut image = reel().tap();
    image[1076..1080].copy_from_slice(b"????");
    let scratch = Scratch::with("reel.tap", image);
    let report = scratch.run("convert reel.tap out.tap --json").exits(3).json();
    assert_eq!(scratch.read("out.tap"), reel().tap());
    let found = findings(&report, "framing-rebuilt")[0];
    assert_eq!(
        [&found["severity"], &found["offset"], &found["length"]],
        [&json!("repaired"), &json!(1076), &json!(4)]
    );
    let counts = ["container", "to", "good_blocks", "bad_blocks", "marks", "bytes"].map(|key| &report[key]);
    assert_eq!(json!(counts), json!(["tap", "tap", 10, 0, 4, 4400]));
}

#[test]
fn a_cut_block_is_flagged_bad() {
    let scratch = Scratch::with("reel.tap", &reel().tap()[..1076 + 4 + 100]);
    let run = scratch.run("convert reel.tap out.tap").exits(3);
    assert!(run.stderr.contains("bytes 1076-1179") && run.stderr.contains("[truncated]"), "{}", run.stderr);
    let mut expected = reel();
    expected.items.truncate(6);
    expected.items[5].as_mut().unwrap().truncate(100);
    assert_eq!(scratch.read("out.tap"), expected.tap_with_bad(&[5]));
}

#[test]
fn a_bad_block_keeps_its_flag_or_is_warned_of() {
    let scratch = Scratch::with("reel.tap", reel().tap_with_bad(&[6]));
    assert!(!scratch.run("convert reel.tap out.tap").exits(3).stderr.contains("no flag"));
    assert_eq!(scratch.read("out.tap"), scratch.read("reel.tap"));
    let run = scratch.run("convert reel.tap out.aws").exits(3);
    assert!(run.stderr.contains("1 bad block will read as good"), "{}", run.stderr);
    assert_eq!(scratch.read("out.aws"), reel().aws());
}

#[test]
fn damage_to_the_labels_is_not_the_containers() {
    let mut reel = reel();
    reel.items.truncate(7);
    let scratch = Scratch::with("reel.tap", reel.tap());
    scratch.run("verify reel.tap").exits(3);
    scratch.run("convert reel.tap out.aws").exits(0);
}

#[test]
fn nothing_is_overwritten_without_force_and_the_source_never() {
    let scratch = Scratch::with("reel.tap", reel().aws());
    scratch.write("out.tap", "precious");
    assert!(scratch.run("convert reel.tap out.tap").exits(1).stderr.contains("--force"));
    assert_eq!(scratch.read("out.tap"), b"precious");
    scratch.run("convert reel.tap out.tap --force").exits(0);
    assert!(scratch.run("convert reel.tap ./reel.tap --force").exits(1).stderr.contains("is a source"));
    assert_eq!(scratch.read("reel.tap"), reel().aws());
}

#[test]
fn what_cannot_be_converted_is_refused_and_leaves_no_output() {
    let scratch = Scratch::with("notes.txt", "no tape at all\n");
    assert!(scratch.run("convert notes.txt out.tap").exits(1).stderr.contains("--container"));
    assert!(scratch.run("convert absent.tap out.tap").exits(1).stderr.contains("absent.tap"));
    assert!(scratch.run("convert notes.txt out.img").exits(2).stderr.contains("--to"));
    scratch.run("convert notes.txt - --to tap --json").exits(2);
    assert!(!scratch.path("out.tap").exists());
}

#[test]
fn an_image_too_damaged_to_recognise_goes_by_its_name() {
    let scratch = Scratch::with("reel.tap", &reel().tap()[..3]);
    let report = scratch.run("convert reel.tap out.tap --json").exits(3).json();
    assert_eq!(findings(&report, "truncated").len(), 1);
}

#[test]
fn filler_that_reads_as_headers_is_no_image() {
    for filler in [[0x80, 0x80], [0xA0, 0x80], [0xA0, 0]] {
        let content = [b"a line\n".repeat(100), filler.repeat(400_000)].concat();
        assert_eq!(Scratch::with("file", content).run("list file --json").json()["container"], "file");
    }
}
