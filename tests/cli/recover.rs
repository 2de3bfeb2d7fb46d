//! The main job.

use std::io::Write;

use sha2::{Digest, Sha256};

use crate::cruise::{self, Line, PACIFIC};
use crate::reel::Reel;
use crate::support::Scratch;

fn tape() -> Vec<u8> {
    cruise::reel("REEL 1", &[Line { pings: 10, ..PACIFIC }]).mark().tap()
}

/// The names in SHA256SUMS, each checked against its file.
fn listed(scratch: &Scratch) -> Vec<String> {
    let checked = |line: &str| {
        let (sum, name) = line.split_once("  ").unwrap();
        let digest = Sha256::digest(scratch.read(&format!("out/{name}")));
        assert_eq!(sum, digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>(), "{name}");
        name.to_string()
    };
    String::from_utf8(scratch.read("out/SHA256SUMS")).unwrap().lines().map(checked).collect()
}

#[test]
fn one_pass_gives_files_checksums_a_catalog_a_report_and_what_to_run_next() {
    let scratch = Scratch::with("reel.tap", tape());
    let summary = scratch.run("recover reel.tap -o out").exits(0).stdout;
    assert_eq!(listed(&scratch), ["reel-tap/0001.hs", "reel-tap/0002.hs"]);
    assert_eq!(
        scratch.read("out/reel-tap/0002.hs"),
        cruise::blocks(Line { pings: 10, ..PACIFIC }.records()).concat()
    );
    assert!(scratch.path("out/report.html").is_file());
    for words in ["SYNTH-91/2", "1991-03-14 06:00 to 06:02", "30.40N 135.14E", "nothing was lost"] {
        assert!(summary.contains(words), "{words}: {summary}");
    }
    for next in summary.lines().filter_map(|line| line.split_once("  unspool ")) {
        scratch.run(next.1).exits(0);
    }
    assert_eq!(scratch.run("query --catalog out/catalog.gpkg --json").json()[0]["name"], "SYNTH-91/2");
    assert!(scratch.path("track.csv").is_file());
}

#[test]
fn the_summary_does_not_say_that_nothing_was_lost_unless_that_is_known() {
    let scratch = Scratch::with("reel.tap", tape());
    let summary = scratch.run("recover reel.tap absent.tap -o out").exits(1).stdout;
    assert!(summary.contains("was not recovered") && !summary.contains("nothing was lost"), "{summary}");
    scratch.write("zeros.tap", [tape(), vec![0; 400]].concat());
    let summary = scratch.run("recover zeros.tap -o out").exits(0).stdout;
    assert!(summary.contains("[long-mark-run]") && !summary.contains("nothing was lost"), "{summary}");
}

#[test]
fn the_samples_are_recovered_and_the_one_cut_short_says_where() {
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/samples");
    let scratch = Scratch::new();
    let output = scratch.command("recover --json -o out").arg(samples).output().unwrap();
    let account: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(output.status.success());
    for source in account["sources"].as_array().unwrap() {
        let is_cut = source["source"].as_str().unwrap().contains("cut-short");
        assert_eq!(source["status"], if is_cut { "truncated" } else { "intact" }, "{}", source["source"]);
    }
    let surveys = scratch.run("query --catalog out/catalog.gpkg --as csv").rows();
    assert_eq!(
        surveys.iter().map(|survey| &survey["format"]).collect::<std::collections::HashSet<_>>().len(),
        8
    );
}

#[test]
fn running_it_again_is_harmless_and_more_sources_are_added() {
    let scratch = Scratch::with("reel.tap", tape());
    for _ in 0..2 {
        scratch.run("recover . -o out").exits(0);
    }
    assert_eq!(listed(&scratch).len(), 2);
    scratch.pipe("recover - -o out", "a note\n").exits(0);
    assert_eq!(listed(&scratch).len(), 3);
    assert_eq!(scratch.run("query --catalog out/catalog.gpkg --as csv").rows().len(), 1);
}

#[test]
fn nothing_is_overwritten_without_force() {
    for name in ["out/reel-tap/0002.hs", "out/report.html", "out/SHA256SUMS"] {
        let scratch = Scratch::with("reel.tap", tape());
        scratch.write(name, "mine");
        assert!(scratch.run("recover reel.tap -o out").exits(1).stderr.contains("--force"));
        assert_eq!(scratch.read(name), b"mine");
        scratch.run("recover reel.tap -o out --force").exits(0);
        assert_eq!(listed(&scratch).len(), 2);
    }
}

#[test]
fn labels_cannot_choose_where_a_file_lands() {
    let names = ["../../x", "/etc/x", "SAME", "SAME", "", "\x1b[2J\x07", ".."];
    let reel = names.iter().fold(Reel::ansi("A00001"), |reel, name| reel.file((name, "F", 4, 4), ["text"]));
    let scratch = Scratch::with("reel", reel.mark().tap());
    assert!(!scratch.run("recover reel -o out").exits(0).stdout.contains('\x1b'));
    let names = listed(&scratch);
    assert_eq!(names.len(), 7);
    assert!(
        names.iter().all(|name| name.starts_with("reel-files/000") && name.matches('/').count() == 1),
        "{names:?}"
    );
}

#[test]
fn a_missing_source_gets_one_line_and_the_others_are_done() {
    let scratch = Scratch::with("reel.tap", tape());
    let run = scratch.run("recover gone.tap reel.tap -o out").exits(1);
    assert!(run.stderr.lines().count() == 1 && run.stderr.contains("gone.tap"), "{}", run.stderr);
    assert_eq!(listed(&scratch).len(), 2);
    scratch.run("recover gone.tap -o other").exits(1);
    assert!(!scratch.path("other").exists());
}

#[test]
fn bytes_that_cannot_be_placed_are_saved_beside_the_files() {
    let mut image = Reel::default().blocks(vec![[b'A'; 100]; 20]).mark().mark().tap();
    image.splice(10 * 108..10 * 108, *b"bytes that belong to no block at all");
    let scratch = Scratch::with("reel.tap", image);
    assert!(scratch.run("recover reel.tap -o out").exits(0).stdout.contains("could not be placed"));
    assert_eq!(
        scratch.read("out/reel-tap/unplaced/byte-0000001080.bin"),
        b"bytes that belong to no block at all"
    );
}

#[test]
fn a_named_catalog_gets_the_sources_too() {
    let scratch = Scratch::with("reel.tap", tape());
    scratch.run("recover reel.tap -o out --catalog archive.gpkg").exits(0);
    assert_eq!(scratch.run("export track --catalog archive.gpkg").exits(0).rows().len(), 11);
}

/// A reel whose one file is `data`, gzipped under a name that tries to leave the folder.
fn gzipped_on_tape(data: &[u8]) -> Scratch {
    let mut gzip = flate2::GzBuilder::new().filename("../../up").write(Vec::new(), Default::default());
    gzip.write_all(data).unwrap();
    Scratch::with("reel.tap", Reel::default().blocks(gzip.finish().unwrap().chunks(512)).mark().mark().tap())
}

#[test]
fn members_are_counted_apart_from_their_files_and_named_by_a_query() {
    let scratch = gzipped_on_tape(include_bytes!("../../samples/mgd77-1979.mgd77"));
    let said = scratch.run("recover reel.tap -o out").exits(0).stdout;
    assert!(said.contains("Recovered 1 file (") && said.contains(") with 1 member ("), "{said}");
    assert_eq!(listed(&scratch), ["reel-tap/0001-members/0001-up.mgd77", "reel-tap/0001.bin"]);
    let query = |flags| scratch.run(&format!("query --catalog out/catalog.gpkg {flags}")).exits(0);
    assert_eq!(query("--json").json()[0]["member"], "../../up");
    assert_eq!(query("--as geojson").json()["features"][0]["properties"]["member"], "../../up");
    assert_eq!(query("--records").columns("member")[0], "../../up");
    assert!(query("").stdout.contains(" 1/1 "));
}

#[test]
fn folded_findings_name_the_member_that_their_offsets_count_in() {
    let inner = Reel::default().blocks(vec![[b'A'; 100]; 20]).mark().mark();
    let scratch = gzipped_on_tape(&inner.tap_with_bad(&[1, 3, 5, 7, 9]));
    // Each block takes 108 bytes of the image, so those that are folded lie from 7 * 108 to 10 * 108.
    let said = scratch.run("verify reel.tap").exits(3).stdout;
    assert!(said.contains("2 more in file 1/1/1 from byte 756 to 1080"), "{said}");
}

#[cfg(unix)]
#[test]
fn a_link_in_the_place_of_a_folder_for_members_or_fragments_is_refused() {
    let mut image = Reel::default().blocks(vec![[b'A'; 100]; 20]).mark().mark().tap();
    image.splice(10 * 108..10 * 108, *b"bytes that belong to no block at all");
    for (scratch, name) in
        [(gzipped_on_tape(b"text"), "0001-members"), (Scratch::with("reel.tap", image), "unplaced")]
    {
        ["elsewhere", "out/reel-tap"]
            .iter()
            .for_each(|it| std::fs::create_dir_all(scratch.path(it)).unwrap());
        std::os::unix::fs::symlink(scratch.path("elsewhere"), scratch.path("out/reel-tap").join(name))
            .unwrap();
        for command in ["recover reel.tap -o out --force", "extract reel.tap -o out/reel-tap --force"] {
            assert!(scratch.run(command).exits(1).stderr.contains("it is a link"), "{name}: {command}");
        }
        assert_eq!(std::fs::read_dir(scratch.path("elsewhere")).unwrap().count(), 0);
    }
}
