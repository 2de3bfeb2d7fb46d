//! `index`, and what becomes of a catalog.

use std::fs;
use std::process::Stdio;

use rusqlite::Connection;
use serde_json::{Value, json};

use crate::query::{Fix, cruise, mgd77, names};
use crate::reel::Reel;
use crate::support::Scratch;

/// A disk file of 600 fixes, which is more than one run.
pub fn survey(name: &str) -> String {
    mgd77(name, &cruise(1991, 134.5, 32.25, 600))
}

fn archive(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    files.iter().for_each(|(path, name)| scratch.write(path, survey(name)));
    scratch
}

/// Runs `index`, and gives `action source` for each source.
#[track_caller]
pub fn index(scratch: &Scratch, arguments: &str) -> Vec<String> {
    let report = scratch.run(&format!("index --json {arguments}")).exits(0).json();
    let words = |source: &Value| ["action", "source"].map(|key| source[key].as_str().unwrap()).join(" ");
    report["sources"].as_array().unwrap().iter().map(words).collect()
}

pub fn ask<T: rusqlite::types::FromSql>(scratch: &Scratch, sql: &str) -> T {
    Connection::open(scratch.path("catalog.gpkg")).unwrap().query_row(sql, [], |row| row.get(0)).unwrap()
}

fn rename(scratch: &Scratch, from: &str, to: &str) {
    fs::create_dir_all(scratch.path(to).parent().unwrap()).unwrap();
    fs::rename(scratch.path(from), scratch.path(to)).unwrap();
}

/// Nothing is broken, nothing is left over, and every survey has all its rows.
#[track_caller]
pub fn assert_sound(scratch: &Scratch) {
    assert_eq!(ask::<String>(scratch, "PRAGMA integrity_check"), "ok");
    for faults in [
        "SELECT count(*) FROM pragma_foreign_key_check",
        "SELECT count(*) FROM volumes WHERE id NOT IN (SELECT volume_id FROM sources)",
        "SELECT (SELECT count(*) FROM runs) - count(*) FROM run_boxes",
        "SELECT (SELECT count(*) FROM runs) - count(*) FROM run_rows",
        "SELECT count(*) FROM surveys WHERE records <> (SELECT count(*) FROM records WHERE survey_id = surveys.survey_id)",
        "SELECT count(*) FROM surveys WHERE (survey_id, file_id) NOT IN (SELECT survey_id, file_id FROM survey_files)",
        "SELECT count(*) FROM runs JOIN surveys USING (survey_id) WHERE runs.file_id <> surveys.file_id",
    ] {
        assert_eq!(ask::<i64>(scratch, faults), 0, "{faults}");
    }
}

#[test]
fn holds_a_reels_labels_marks_findings_and_rows() {
    let cards = survey("ALPHA").replace('\n', "");
    let reel = Reel::ansi("R00042").file(("LEG1", "FB", 12_000, 120), cards.as_bytes().chunks(12_000)).mark();
    // The third block of data, after three labels and a mark.
    let scratch = Scratch::with("reel.tap", reel.tap_with_bad(&[6]));
    index(&scratch, "reel.tap");
    for (sql, expected) in [
        ("SELECT name || container || labels || status FROM volumes", "R00042tapansidamaged"),
        ("SELECT name || record_format || format || blocks FROM files", "LEG1Fmgd776"),
        ("SELECT group_concat(name) FROM labels", "VOL1,HDR1,HDR2,EOF1,EOF2"),
        ("SELECT min(offset) || ' ' || count(*) FROM marks", "264 4"),
        ("SELECT min(file || ' ' || block) FROM findings WHERE severity = 'lost'", "1 3"),
        ("SELECT offset || ' ' || time || ' ' || lon FROM records", "272 1991-03-01T00:00:00.000Z 134.5"),
        ("SELECT count(*) || '' FROM records WHERE status = 'suspect'", "100"),
        ("SELECT preview ->> 'kind' || (preview -> 'depths' ->> 0) FROM previews", "depths3000.0"),
    ] {
        assert_eq!(ask::<String>(&scratch, sql), expected, "{sql}");
    }
    let found = &scratch.run("query --json --damaged").json()[0];
    assert_eq!([&found["records"], &found["matched"]], [600, 500]);
    assert_eq!(scratch.run("query --json --from 1991-03-01T03:20 --to 1991-03-01T04:59").json(), json!([]));
    assert_eq!(fs::read_dir(scratch.path(".")).unwrap().count(), 2, "no journal is left");
}

#[test]
fn skips_the_unchanged_and_replaces_the_changed() {
    let scratch = archive(&[("a/1", "ALPHA"), ("a/2", "BRAVO")]);
    assert_eq!(index(&scratch, "a a/1"), ["added a/1", "added a/2"]);
    let before = scratch.read("catalog.gpkg");
    assert_eq!(index(&scratch, "./a/../a"), ["unchanged a/1", "unchanged a/2"]);
    assert!(scratch.read("catalog.gpkg") == before);
    scratch.write("a/1", mgd77("CHARLIE", &cruise(1999, 1.0, 2.0, 30)));
    assert_eq!(index(&scratch, "a"), ["updated a/1", "unchanged a/2"]);
    assert_eq!(names(&scratch, ""), ["BRAVO", "CHARLIE"]);
    assert_sound(&scratch);
}

#[test]
fn reads_again_for_other_flags_another_version_or_a_new_prj_file() {
    let scratch = archive(&[("line.dat", "ALPHA")]);
    index(&scratch, "line.dat");
    assert_eq!(index(&scratch, "line.dat --force"), ["updated line.dat"]);
    ask::<i64>(&scratch, "UPDATE volumes SET unspool_version = '0.0.1' RETURNING id");
    assert_eq!(index(&scratch, "line.dat"), ["updated line.dat"]);
    scratch.write("line.prj", "EPSG:32632");
    assert_eq!(index(&scratch, "line.dat"), ["updated line.dat"]);
    assert_eq!(index(&scratch, "line.dat --century 19"), ["updated line.dat"]);
    assert_eq!(index(&scratch, "line.dat --century 19"), ["unchanged line.dat"]);
    assert_eq!(ask::<String>(&scratch, "SELECT group_concat(overrides) FROM volumes"), r#"{"century":19}"#);
    assert_sound(&scratch);
}

#[test]
fn knows_a_move_and_a_copy_by_checksum() {
    let scratch = archive(&[("a/1", "ALPHA")]);
    index(&scratch, "a");
    rename(&scratch, "a/1", "a/2");
    assert_eq!(index(&scratch, "a"), ["moved a/2"]);
    scratch.write("a/3", survey("ALPHA"));
    assert_eq!(index(&scratch, "a"), ["unchanged a/2", "duplicate a/3"]);
    let found = scratch.run("query --json").json();
    assert_eq!(json!([found[0]["source"], found[0]["copies"], found[1]]), json!(["a/2", ["a/3"], null]));
    fs::remove_file(scratch.path("a/2")).unwrap();
    assert_eq!(scratch.run("query --json").json()[0]["source"], "a/3");
    assert_eq!(index(&scratch, "--prune"), ["pruned a/2"]);
    assert_eq!(names(&scratch, ""), ["ALPHA"]);
    assert_sound(&scratch);
}

#[test]
fn drops_the_vanished_only_when_told() {
    let scratch = archive(&[("a/1", "ALPHA"), ("a/2", "BRAVO")]);
    index(&scratch, "a");
    fs::remove_file(scratch.path("a/1")).unwrap();
    index(&scratch, "a");
    assert_eq!(names(&scratch, ""), ["ALPHA", "BRAVO"]);
    assert_eq!(index(&scratch, "a --prune"), ["pruned a/1", "unchanged a/2"]);
    assert_eq!(names(&scratch, ""), ["BRAVO"]);
    assert_sound(&scratch);
}

#[test]
fn paths_resolve_when_the_catalog_moves_with_its_archive_or_alone() {
    let scratch = archive(&[("old/tapes/1", "ALPHA")]);
    index(&scratch, "old --catalog old/index/c.gpkg");
    rename(&scratch, "old", "new");
    assert_eq!(scratch.run("query --json --catalog new/index/c.gpkg").json()[0]["source"], "new/tapes/1");
    assert_eq!(index(&scratch, "new --prune --catalog new/index/c.gpkg"), ["unchanged new/tapes/1"]);
    rename(&scratch, "new/index/c.gpkg", "catalog.gpkg");
    assert_eq!(scratch.run("query --json").json()[0]["source"], "new/tapes/1");
    assert_eq!(index(&scratch, "new --force"), ["updated new/tapes/1"]);
}

#[test]
fn each_pipe_is_a_source_of_its_own_that_is_never_pruned() {
    let scratch = Scratch::new();
    for name in ["ALPHA", "BRAVO", "ALPHA"] {
        scratch.pipe("index - --prune", survey(name)).exits(0);
    }
    assert_eq!(ask::<String>(&scratch, "SELECT group_concat(path) FROM sources"), "-,-");
}

#[test]
#[cfg(target_os = "linux")]
fn odd_names_loops_and_unreadable_files_do_not_stop_it() {
    use std::os::unix::{ffi::OsStrExt, fs::symlink};
    let scratch = archive(&[("a/new\nline \u{1b}[2J'", "ALPHA"), ("-", "CHARLIE")]);
    fs::write(scratch.path("a").join(std::ffi::OsStr::from_bytes(b"caf\xE9")), survey("BRAVO")).unwrap();
    symlink("..", scratch.path("a/loop")).unwrap();
    symlink("nowhere", scratch.path("a/broken")).unwrap();
    symlink("../catalog.gpkg", scratch.path("a/own")).unwrap();
    scratch.run("index a/loop/-").exits(0);
    for summary in ["2 added, 1 unchanged\n", ": 3 unchanged\n"] {
        let run = scratch.run("index . --prune").exits(1);
        assert!(
            run.stderr.contains("a/broken") && run.stdout.contains(summary),
            "{}{}",
            run.stdout,
            run.stderr
        );
    }
    assert_eq!(names(&scratch, ""), ["CHARLIE", "BRAVO", "ALPHA"]);
    assert!(!scratch.run("query").stdout.contains('\u{1b}'));
}

#[test]
fn a_missing_or_unknown_source_gets_a_line_and_the_others_are_done() {
    let scratch = archive(&[("good", "ALPHA")]);
    assert!(scratch.run("index absent").exits(1).stderr.contains("absent"));
    assert!(!scratch.path("catalog.gpkg").exists());
    scratch.write("letter", "Dear all,\n");
    let run = scratch.run("index absent letter good").exits(1);
    assert_eq!(run.stderr.lines().count(), 2, "{}", run.stderr);
    assert_eq!(names(&scratch, ""), ["ALPHA"]);
}

#[test]
fn the_reels_of_one_file_are_joined_in_whatever_order_they_come() {
    let cards = survey("ALPHA").replace('\n', "");
    let section = |number: usize, serial, trailer: &str| {
        let first =
            |group, count| format!("{group}1{:<17}SET001{number:04}0001000100 91088 00000 {count:06}", "LEG");
        let second = |group| format!("{group}2F1200000120{:35}00", "");
        let blocks = cards.as_bytes().chunks(12_000).skip(3 * (number - 1)).take(3);
        let reel =
            Reel::ansi(serial).label(&first("HDR", 0)).label(&second("HDR")).mark().blocks(blocks).mark();
        reel.label(&first(trailer, 3)).label(&second(trailer)).mark().mark().tap()
    };
    for order in [["1.tap", "2.tap"], ["2.tap", "1.tap"]] {
        let scratch = Scratch::with("1.tap", section(1, "SET001", "EOV"));
        scratch.write("2.tap", section(2, "SET002", "EOF"));
        let surveys = || ask::<String>(&scratch, "SELECT group_concat(records || status) FROM surveys");
        index(&scratch, order[0]);
        assert_eq!(surveys(), "300truncated");
        index(&scratch, order[1]);
        assert_eq!(surveys(), "600intact");
        assert_eq!(index(&scratch, "."), ["unchanged 1.tap", "unchanged 2.tap"]);
        fs::remove_file(scratch.path(order[0])).unwrap();
        index(&scratch, "--prune");
        assert_eq!(surveys(), "300truncated");
        assert_sound(&scratch);
    }
}

#[test]
fn catalogs_from_other_machines_combine() {
    let here = archive(&[("local", "ALPHA")]);
    index(&here, "local");
    // Both machines keep different reels at one path, and one has a copy of ours.
    let there = Scratch::new();
    for (catalog, name, year) in [("b.gpkg", "BRAVO", 1992), ("c.gpkg", "CHARLIE", 1993)] {
        there.write("a/reel", mgd77(name, &cruise(year, -20.0, 10.0, 700)));
        there.write("a/copy", survey("ALPHA"));
        index(&there, "a");
        fs::copy(there.path("catalog.gpkg"), here.path(catalog)).unwrap();
        fs::remove_file(there.path("catalog.gpkg")).unwrap();
    }
    drop(there);
    let theirs = here.read("b.gpkg");
    for _ in 0..2 {
        index(&here, "b.gpkg c.gpkg --prune");
        assert_eq!(names(&here, ""), ["ALPHA", "BRAVO", "CHARLIE"]);
        assert_sound(&here);
    }
    let records = "query --records --from 1992-03-01T08 --to 1992 --bbox -30,0,0,20";
    assert_eq!(here.run(records).rows().len(), 220);
    assert!(here.read("b.gpkg") == theirs);
}

#[test]
fn a_combined_source_that_is_at_hand_is_not_read_again() {
    let scratch = archive(&[("north/1", "ALPHA")]);
    index(&scratch, "north --catalog north/c.gpkg");
    assert_eq!(index(&scratch, "north/c.gpkg"), ["added north/1"]);
    assert_eq!(index(&scratch, "north/1"), ["unchanged north/1"]);
    assert_eq!(
        scratch.run("query --records").stdout,
        scratch.run("query --records --catalog north/c.gpkg").stdout
    );
}

#[test]
fn a_newer_catalog_or_another_file_is_refused_untouched() {
    let scratch = archive(&[("source", "ALPHA")]);
    index(&scratch, "source --catalog newer");
    for (name, sql) in [
        ("newer", "UPDATE unspool SET schema_version = 3"),
        ("database", "PRAGMA journal_mode = WAL; CREATE TABLE sources (path)"),
        ("geopackage", "PRAGMA application_id = 0x47504B47; CREATE TABLE gpkg_contents (table_name)"),
    ] {
        Connection::open(scratch.path(name)).unwrap().execute_batch(sql).unwrap();
    }
    let foreign = "not an unspool catalog";
    for (name, cause) in
        [("newer", "newer unspool"), ("database", foreign), ("geopackage", foreign), ("source", foreign)]
    {
        let before = scratch.read(name);
        for command in ["index source", "query"] {
            let run = scratch.run(&format!("{command} --catalog {name}")).exits(1);
            assert!(run.stderr.contains(cause), "{}", run.stderr);
        }
        assert!(scratch.read(name) == before, "{name}");
    }
    assert!(scratch.run("index newer").exits(1).stderr.contains("newer unspool"));
}

/// An archive of many surveys, of which the first is indexed.
fn half_indexed(surveys: usize) -> Scratch {
    let scratch = Scratch::new();
    (0..surveys).for_each(|n| scratch.write(&format!("a/{n}"), survey(&format!("LEG{n}"))));
    index(&scratch, "a/0");
    scratch
}

fn assert_next_run_finishes(scratch: &Scratch, surveys: usize) {
    let found = scratch.run("query --json").exits(0).json();
    assert!(found.as_array().unwrap().iter().all(|survey| survey["matched"] == 600));
    assert_sound(scratch);
    index(scratch, "a");
    assert_eq!(names(scratch, "").len(), surveys);
    assert_sound(scratch);
    assert!(!scratch.path("catalog.gpkg-journal").exists());
}

#[test]
fn a_kill_in_a_transaction_leaves_whole_sources_and_the_next_run_finishes() {
    let scratch = half_indexed(20);
    // The pipe that never ends keeps it running.
    let mut child = scratch.command("index a - --jobs 2").stdin(Stdio::piped()).spawn().unwrap();
    while !scratch.path("catalog.gpkg-journal").exists() && names(&scratch, "").len() < 20 {
        assert!(child.try_wait().unwrap().is_none());
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_next_run_finishes(&scratch, 20);
}

#[test]
#[cfg(unix)]
fn a_full_disk_leaves_whole_sources_and_the_next_run_finishes() {
    let scratch = half_indexed(20);
    let blocks = scratch.read("catalog.gpkg").len() / 1024 + 100;
    let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" index a --catalog catalog.gpkg");
    let mut shell = std::process::Command::new("bash");
    let run = shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_unspool")])
        .current_dir(scratch.path("."))
        .output()
        .unwrap();
    assert_eq!(run.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&run.stderr).contains("catalog.gpkg"));
    assert_next_run_finishes(&scratch, 20);
}

#[test]
fn queries_work_and_writers_wait_while_another_writes() {
    let scratch = half_indexed(6);
    let other = Connection::open(scratch.path("catalog.gpkg")).unwrap();
    other.execute_batch("BEGIN IMMEDIATE; DELETE FROM surveys").unwrap();
    let writers = [(); 2].map(|()| scratch.command("index a --quiet").spawn().unwrap());
    assert_eq!(names(&scratch, ""), ["LEG0"]);
    other.execute_batch("ROLLBACK").unwrap();
    assert!(writers.map(|mut writer| writer.wait().unwrap().success()) == [true; 2]);
    assert_eq!(ask::<i64>(&scratch, "SELECT count(*) FROM sources"), 6);
    assert_sound(&scratch);
}

#[test]
fn a_track_is_stored_as_geopackage_geometry() {
    let fix = |minute, lon| Fix { minute: Some((1991, minute)), place: Some((lon, 100_000)) };
    let scratch = Scratch::with("line", mgd77("ALPHA", &[fix(0, 200_000), fix(600, 300_000)]));
    index(&scratch, "line");
    // Header and system; a multi-line of one; a line of two; then 2.0 1.0 3.0 1.0.
    let expected = "47500001E6100000 010500000001000000 010200000002000000 \
                    0000000000000040 000000000000F03F 0000000000000840 000000000000F03F";
    assert_eq!(ask::<String>(&scratch, "SELECT hex(geom) FROM surveys"), expected.replace(' ', ""));
}

/// The fixture was written by the first release, and is never written again.
#[test]
fn a_catalog_of_schema_version_1_can_be_searched_added_to_and_combined() {
    let fixture = include_bytes!("../fixtures/catalog-1.gpkg");
    let scratch = Scratch::with("catalog.gpkg", fixture);
    // Its survey FIRST has a fix a minute from the start of 1991, each 0.00002° east and 0.00001° north of the last.
    let question = "query --records --name first --from 1991-01-01T09:00 --bbox 134.5,32.25,134.5108,33";
    let answer = "first.mgd77,1,65340,data,1991-01-01T09:00:00Z,134.5108,32.2554,good,,1\n";
    assert!(scratch.run(question).exits(0).stdout.ends_with(&format!("status,member,path\n{answer}")));
    scratch.run("report -o report.html").exits(0);
    scratch.write("new", survey("ALPHA"));
    assert_eq!(index(&scratch, "new"), ["added new"]);
    assert_sound(&scratch);
    scratch.write("old.gpkg", fixture);
    index(&scratch, "old.gpkg --catalog other.gpkg");
    assert!(scratch.run(&format!("{question} --catalog other.gpkg")).stdout.ends_with(answer));
}

#[cfg(unix)]
#[test]
fn a_catalog_that_cannot_be_made_fails_with_the_systems_reason() {
    let scratch = Scratch::with("notes.txt", "text\n");
    std::os::unix::fs::symlink("gone/catalog.gpkg", scratch.path("link.gpkg")).unwrap();
    let said = scratch.run("index notes.txt --catalog link.gpkg").exits(1).stderr;
    assert!(said.contains("link.gpkg: No such file or directory"), "{said}");
}
