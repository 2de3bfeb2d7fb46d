//! The catalog's schema: members and several surveys to a file, what outlives a re-reading, and migration.

use std::fs;
use std::io::Write;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rusqlite::Connection;
use serde_json::{Value, json};

use crate::catalog::{ask, assert_sound, index, survey};
use crate::query::{cruise, mgd77, names};
use crate::reel::Reel;
use crate::report::catalog_in;
use crate::support::Scratch;

/// Each fixture was written by the first release to have its schema, and is never written again.
const SCHEMA_1: &[u8] = include_bytes!("../fixtures/catalog-1.gpkg");
/// Of [`nested_reel`], with one annotation.
const SCHEMA_2: &[u8] = include_bytes!("../fixtures/catalog-2.gpkg");

fn sample(name: &str) -> Vec<u8> {
    fs::read(format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn gzip(name: &str, data: &[u8]) -> Vec<u8> {
    let mut stream = flate2::GzBuilder::new().filename(name).write(Vec::new(), flate2::Compression::fast());
    stream.write_all(data).unwrap();
    stream.finish().unwrap()
}

fn reel(files: &[&[u8]]) -> Reel {
    files.iter().fold(Reel::default(), |reel, file| reel.blocks(file.chunks(1210)).mark()).mark()
}

fn execute(scratch: &Scratch, sql: &str) {
    Connection::open(scratch.path("catalog.gpkg")).unwrap().execute_batch(sql).unwrap();
}

/// The rows of an answer, each as its values with a blank between them, and `-` for NULL.
#[track_caller]
fn rows(scratch: &Scratch, sql: &str) -> Vec<String> {
    let db = Connection::open(scratch.path("catalog.gpkg")).unwrap();
    let mut select = db.prepare(sql).unwrap();
    let columns = select.column_count();
    let word = |value| match value {
        rusqlite::types::Value::Null => "-".into(),
        rusqlite::types::Value::Text(text) => text,
        rusqlite::types::Value::Integer(number) => number.to_string(),
        other => format!("{other:?}"),
    };
    let line = |row: &rusqlite::Row<'_>| {
        Ok((0..columns).map(|at| word(row.get_unwrap(at))).collect::<Vec<_>>().join(" "))
    };
    select.query_map([], line).unwrap().map(Result::unwrap).collect()
}

/// File 1 has the cruises of 1991 and 1992, each with its header, joined.
/// File 2 is that of 1993, gzipped. File 3 is a gzipped image with that of 1994, of which a block is bad.
fn nested_reel() -> Vec<u8> {
    let data = |name, year, fixes| mgd77(name, &cruise(year, f64::from(year - 1990), 10.0, fixes));
    let whole = String::from_utf8(sample("mgd77-1979.mgd77")).unwrap();
    let header: String = whole.split_inclusive('\n').take(24).collect();
    let headed = |name: &str, year, fixes| {
        header.replacen(&whole[1..9], &format!("{name:8}"), 1) + &mgd77(name, &cruise(year, 1.0, 10.0, fixes))
    };
    let joined = headed("ALPHA", 1991, 600) + &headed("BRAVO", 1992, 30);
    let image = reel(&[data("DELTA", 1994, 50).as_bytes()]).tap_with_bad(&[2]);
    let packed = gzip("<b>.mgd77", data("CHARLIE", 1993, 40).as_bytes());
    reel(&[joined.as_bytes(), &packed, &gzip("inner.tap", &image)]).tap()
}

#[track_caller]
fn assert_holds_the_nested_reel(scratch: &Scratch) {
    for (sql, expected) in [
        ("SELECT number, format FROM files", &["1 mgd77", "2 -", "3 -"][..]),
        (
            "SELECT number, member_path, members.name, members.format, members.status
             FROM members JOIN files ON files.id = file_id",
            &["2 2/1 <b>.mgd77 mgd77 intact", "3 3/1 inner.tap - damaged", "3 3/1/1 - mgd77 damaged"],
        ),
        (
            "SELECT name, file, member_path, survey_number, records FROM surveys ORDER BY start_us",
            &["ALPHA 1 - 1 600", "BRAVO 1 - 2 30", "CHARLIE 2 2/1 1 40", "DELTA 3 3/1/1 1 50"],
        ),
        (
            "SELECT name, group_concat(DISTINCT substr(time, 1, 4)) FROM surveys JOIN records USING (survey_id)
             GROUP BY name",
            &["ALPHA 1991", "BRAVO 1992", "CHARLIE 1993", "DELTA 1994"],
        ),
        ("SELECT count FROM counts WHERE kind = 'data' ORDER BY file_id", &["630", "40", "50"]),
        ("SELECT count(DISTINCT survey_id) FROM previews", &["4"]),
        ("SELECT DISTINCT file, member_path FROM findings WHERE severity = 'lost'", &["3 3/1/1"]),
    ] {
        assert_eq!(rows(scratch, sql), expected, "{sql}");
    }
    assert_sound(scratch);
    for (filters, expected) in [
        ("", &["ALPHA", "BRAVO", "CHARLIE", "DELTA"][..]),
        ("--from 1992 --to 1993", &["BRAVO", "CHARLIE"]),
        ("--name bravo", &["BRAVO"]),
        ("--name b>.mgd", &["CHARLIE"]),
        ("--damaged", &["DELTA"]),
    ] {
        assert_eq!(names(scratch, filters), expected, "{filters}");
    }
    assert_eq!(scratch.run("query --records --name bravo").rows().len(), 30);
    // The last member has no name, so only its path tells it from its file.
    let places = scratch.run("query --as csv").columns("file,member,path");
    assert_eq!(places, ["1,,1", "1,,1", "2,<b>.mgd77,2/1", "3,,3/1/1"]);
    // Its first record follows the first length word of the inner image.
    assert_eq!(scratch.run("query --records --name delta").columns("offset,path")[0], "4,3/1/1");
    assert!(scratch.run("query --from 2000").stderr.contains("holds 4 surveys"));

    let page = scratch.run("report -o -").exits(0).stdout;
    let reel = &catalog_in(&page)["reels"][0];
    let all = |list: &str, key: &str| -> Value {
        reel[list].as_array().unwrap().iter().map(|it| it[key].clone()).collect()
    };
    assert_eq!(all("surveys", "member_path"), json!([null, null, "2/1", "3/1/1"]));
    assert_eq!(all("members", "name"), json!(["<b>.mgd77", "inner.tap", null]));
    assert_eq!(reel["findings"][0]["member_path"], "3/1/1");
    assert!(!page.contains("<b>.mgd77"));
}

#[test]
fn members_and_joined_surveys_are_stored_found_exported_and_combined() {
    let scratch = Scratch::with("reel.tap", nested_reel());
    for _ in 0..2 {
        index(&scratch, "reel.tap --force");
        assert_holds_the_nested_reel(&scratch);
    }
    for (name, year, good) in
        [("alpha", 1991, 600), ("bravo", 1992, 30), ("charlie", 1993, 40), ("delta", 1994, 40)]
    {
        let times = scratch.run(&format!("export track --name {name}")).columns("time");
        assert!(
            times.len() == good && times.iter().all(|time| time.starts_with(&year.to_string())),
            "{name}"
        );
    }
    fs::rename(scratch.path("catalog.gpkg"), scratch.path("first.gpkg")).unwrap();
    index(&scratch, "first.gpkg");
    assert_holds_the_nested_reel(&scratch);
}

#[test]
fn a_member_is_found_by_the_name_of_its_file_with_a_catalog_or_without() {
    let packed = gzip("inner", mgd77("ALPHA", &cruise(1991, 1.0, 1.0, 20)).as_bytes());
    let reel = Reel::ansi("R00042").file(("LEG1", "U", 1210, 0), packed.chunks(1210));
    let scratch = Scratch::with("reel.tap", reel.mark().tap());
    index(&scratch, "reel.tap");
    for source in ["", "reel.tap"] {
        assert_eq!(scratch.run(&format!("export track {source} --name leg1")).rows().len(), 20, "{source}");
    }
}

#[test]
fn a_catalog_of_schema_version_2_is_still_read() {
    let scratch = Scratch::with("catalog.gpkg", SCHEMA_2);
    assert_holds_the_nested_reel(&scratch);
    assert_eq!(rows(&scratch, "SELECT key, value FROM annotations JOIN sources USING (sha256)"), ["box 7"]);
}

#[test]
fn a_survey_names_its_header_file_and_each_conclusion_its_basis() {
    let whole = sample("mgd77-1979.mgd77");
    let (header, data) =
        whole.split_at(whole.split_inclusive(|&byte| byte == b'\n').take(24).map(<[u8]>::len).sum());
    let scratch = Scratch::with("reel.tap", reel(&[header, data]).tap());
    index(&scratch, "reel.tap");
    let drawn_on = "SELECT file, files.number FROM surveys JOIN survey_files USING (survey_id)
                    JOIN files ON files.id = survey_files.file_id ORDER BY survey_files.number";
    assert_eq!(rows(&scratch, drawn_on), ["2 1", "2 2"]);
    assert_eq!(
        scratch.run("export track").columns("time"),
        scratch.run("export track reel.tap").columns("time")
    );

    let cards = survey("ALPHA").replace('\n', "");
    let labelled = Reel::ansi("R00042").file(("LEG1", "FB", 12_000, 120), cards.as_bytes().chunks(12_000));
    scratch.write("reel.tap", labelled.mark().tap());
    index(&scratch, "reel.tap --container tap --encoding ascii");
    let bases = "SELECT container_basis, layout_basis, encoding_basis, format_basis FROM volumes, files";
    assert_eq!(rows(&scratch, bases), ["stated labelled stated proved"]);
}

#[test]
fn annotations_and_first_checksums_outlive_all_that_happens_to_a_source() {
    let scratch = Scratch::with("a/reel", "abc");
    index(&scratch, "a");
    execute(&scratch, "INSERT INTO annotations (sha256, key, value) SELECT sha256, 'box', '7' FROM sources");
    let kept = || {
        let sql = "SELECT path, sha256, key, value, seen_at, typed_at
                   FROM first_checksums LEFT JOIN annotations USING (sha256)";
        rows(&scratch, sql)
    };
    let first = kept();
    // The SHA-256 of "abc", from FIPS 180.
    let expected = "a/reel ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad box 7 2";
    assert!(first.len() == 1 && first[0].starts_with(expected), "{first:?}");
    assert_eq!(index(&scratch, "a --force"), ["updated a/reel"]);
    assert_eq!(kept(), first);
    scratch.write("a/reel", "rotten");
    assert_eq!(index(&scratch, "a"), ["updated a/reel"]);
    assert_eq!(kept(), first);

    fs::rename(scratch.path("catalog.gpkg"), scratch.path("first.gpkg")).unwrap();
    for _ in 0..2 {
        index(&scratch, "first.gpkg");
        assert_eq!(kept(), first);
    }
    fs::remove_file(scratch.path("a/reel")).unwrap();
    assert_eq!(index(&scratch, "a --prune"), ["pruned a/reel"]);
    assert_eq!(kept(), first);
}

#[test]
fn combining_keeps_both_sides_of_a_disagreement() {
    let scratch = Scratch::new();
    for (content, shelf) in [("abc", "7"), ("rotten", "8")] {
        scratch.write("reel", content);
        index(&scratch, "reel");
        execute(
            &scratch,
            &format!("INSERT INTO annotations (sha256, key, value) VALUES ('0', 'box', {shelf})"),
        );
        fs::rename(scratch.path("catalog.gpkg"), scratch.path(shelf)).unwrap();
    }
    index(&scratch, "8 7");
    assert_eq!(rows(&scratch, "SELECT value FROM annotations ORDER BY typed_at"), ["7", "8"]);
    let checksums = rows(&scratch, "SELECT sha256 FROM first_checksums ORDER BY seen_at");
    assert!(checksums.len() == 2 && checksums[0].starts_with("ba7816bf"), "{checksums:?}");
}

/// The sources of the fixture of schema 1, indexed anew.
fn fresh() -> Scratch {
    let record = |n: i32| {
        let (time, lat, lon) =
            (format!("19910101{:02}{:02}000", n / 60, n % 60), 3_225_000 + n, 13_450_000 + 2 * n);
        format!("5FIRST   +00{time}{lat:+08}{lon:+09}1999999030000{}\n", "9".repeat(63))
    };
    let scratch = Scratch::with("first.mgd77", (0..600).map(record).collect::<String>());
    for name in ["nodef-1984.tap", "hydrosweep-1993-cut-short.aws"] {
        scratch.write(name, sample(name));
    }
    index(&scratch, ".");
    scratch
}

#[test]
fn schema_1_answers_alike_unmigrated_migrated_combined_and_read_anew() {
    let [old, migrated] = [(); 2].map(|()| Scratch::with("catalog.gpkg", SCHEMA_1));
    // An empty catalog is combined into it, which is a write that adds nothing.
    let empty = Scratch::with("letter", "Dear all,\n");
    index(&empty, "letter");
    fs::remove_file(empty.path("letter")).unwrap();
    index(&empty, "--prune");
    migrated.write("empty.gpkg", empty.read("catalog.gpkg"));
    index(&migrated, "empty.gpkg");
    assert_eq!(ask::<i64>(&migrated, "SELECT schema_version FROM unspool"), 2);
    let (combined, fresh) = (Scratch::with("old.gpkg", SCHEMA_1), fresh());
    index(&combined, "old.gpkg");

    let filter = |choices: &'static [&'static str]| prop::sample::select(choices);
    let question = [
        filter(&["", "--from 1984-03-07T12", "--from 1991-01-01T09 --to 1993-08-02T21:15", "--to 1990"]),
        filter(&[
            "",
            "",
            "--bbox -30,30,-10,58",
            "--bbox 134.505,0,-29.6,40",
            "--near -12.66,57.5 --radius 90km",
        ]),
        filter(&["", "", "", "--name ctd", "--name first", "--damaged", "--format nodef-1"]),
        filter(&["--as csv", "--records", "--as geojson"]),
    ];
    let config =
        Config { cases: 24, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() };
    let check = |words: [&str; 4]| {
        // A combined source that is not at hand has the absolute path of its own machine.
        let answer = |scratch: &Scratch| {
            scratch.run(&format!("query {}", words.join(" "))).exits(0).stdout.replace("/archive/", "")
        };
        let expected = answer(&old);
        for scratch in [&migrated, &combined, &fresh] {
            prop_assert_eq!(&answer(scratch), &expected);
        }
        Ok(())
    };
    TestRunner::new(config).run(&question, check).unwrap();

    // As written for schema 1, with no more table names than it needed there.
    for sql in [
        "SELECT number, file, surveys.name, start_time FROM surveys JOIN files ON id = file_id ORDER BY start_us",
        "SELECT name, key, value FROM surveys JOIN attributes USING (file_id) ORDER BY start_us, number",
        "SELECT name, time, hex(stations.geom) FROM surveys JOIN stations USING (file_id) ORDER BY 1, 2, 3",
        "SELECT preview ->> 'kind' FROM surveys JOIN previews USING (file_id) ORDER BY start_us",
        "SELECT kind, count(*), max(time) FROM records JOIN surveys USING (file_id) GROUP BY kind",
        "SELECT path, kind, sum(count) FROM counts JOIN files ON files.id = file_id JOIN sources USING (volume_id)
         GROUP BY kind ORDER BY kind",
    ] {
        let answer = |scratch| rows(scratch, sql).join("\n").replace("../", "").replace("archive/", "");
        assert!(!answer(&old).is_empty());
        [&migrated, &combined, &fresh].into_iter().for_each(|it| assert_eq!(answer(it), answer(&old), "{sql}"));
    }
    let report = |scratch: &Scratch| {
        catalog_in(&scratch.run("report -o -").stdout)
            .to_string()
            .replace(scratch.path("").to_str().unwrap(), "")
    };
    assert_eq!(report(&old), report(&migrated));
    assert!(old.read("catalog.gpkg") == SCHEMA_1 && combined.read("old.gpkg") == SCHEMA_1);

    let shape = "SELECT s.type, s.name, c.name, c.type, c.pk, c.\"notnull\", sql LIKE '%AUTOINCREMENT%'
                 FROM sqlite_schema AS s LEFT JOIN pragma_table_info(s.name) AS c ORDER BY s.name, cid";
    assert_eq!(rows(&migrated, shape), rows(&fresh, shape));
    let first_seen = "SELECT count(*) FROM sources JOIN first_checksums USING (path, sha256)";
    assert_eq!([ask::<i64>(&migrated, first_seen), ask(&combined, first_seen)], [3, 3]);
    [migrated, combined].iter().for_each(assert_sound);
}

#[test]
fn migration_keeps_what_a_person_or_a_gis_added() {
    let scratch = Scratch::with("catalog.gpkg", SCHEMA_1);
    execute(
        &scratch,
        "ALTER TABLE surveys ADD COLUMN \"my remark\" TEXT CHECK (\"my remark\" <> '');
         UPDATE surveys SET \"my remark\" = 'leaky box' WHERE name = 'FIRST';
         CREATE INDEX by_remark ON surveys (\"my remark\");
         CREATE TABLE loans AS SELECT 1 AS file_id, 'Kiel' AS lent_to;
         CREATE VIEW lent AS SELECT surveys.file_id, name, lent_to FROM surveys JOIN loans USING (file_id);
         CREATE VIEW broken AS SELECT * FROM dropped_long_ago;
         CREATE TRIGGER rtree_surveys_geom_update AFTER UPDATE ON surveys BEGIN SELECT ST_MinX(NEW.geom), NEW.file_id; END;",
    );
    let added = "SELECT name, sql FROM sqlite_schema WHERE name IN ('by_remark', 'loans', 'lent', 'broken') ORDER BY name";
    let before = rows(&scratch, added);
    scratch.write("reel.tap", nested_reel());
    index(&scratch, "reel.tap");
    assert_eq!(rows(&scratch, added), before);
    assert_eq!(
        rows(&scratch, "SELECT lent.*, \"my remark\" FROM lent JOIN surveys USING (file_id)"),
        ["1 FIRST Kiel leaky box"]
    );
    // A spatial index goes by the layer's key.
    assert!(
        ask::<String>(&scratch, "SELECT sql FROM sqlite_schema WHERE name LIKE 'rtree_s%'")
            .contains("NEW.survey_id")
    );
    assert_eq!(names(&scratch, "").len(), 5 + 4);
    assert_sound(&scratch);
}

#[test]
fn a_migration_that_fails_or_is_killed_leaves_schema_1_whole() {
    let scratch = Scratch::with("catalog.gpkg", SCHEMA_1);
    scratch.write("new", survey("ALPHA"));
    // The migration makes this table last.
    execute(&scratch, "CREATE TABLE first_checksums (mine)");
    let before = scratch.read("catalog.gpkg");
    let said = scratch.run("index new").exits(1).stderr;
    assert!(said.contains("from schema 1") && said.contains("first_checksums already exists"), "{said}");
    assert!(scratch.read("catalog.gpkg") == before);

    scratch.write("catalog.gpkg", SCHEMA_1);
    // A reader keeps the migration from committing.
    let reader = Connection::open(scratch.path("catalog.gpkg")).unwrap();
    reader.execute_batch("BEGIN; CREATE TEMP TABLE seen AS SELECT * FROM unspool").unwrap();
    let mut child = scratch.command("index new").spawn().unwrap();
    while !scratch.path("catalog.gpkg-journal").exists() {
        assert!(child.try_wait().unwrap().is_none());
    }
    child.kill().unwrap();
    child.wait().unwrap();
    drop(reader);
    assert_eq!(names(&scratch, "").len(), 5);
    assert!(scratch.read("catalog.gpkg") == SCHEMA_1);
    assert_eq!(index(&scratch, "new"), ["added new"]);
    assert_sound(&scratch);
}

#[test]
fn a_survey_of_schema_1_stands_for_its_whole_file() {
    let scratch = Scratch::with("reel.tap", nested_reel());
    index(&scratch, "reel.tap");
    // As a migration leaves the two cruises of file 1, which release 0.1.1 took for one survey.
    execute(&scratch, "DELETE FROM surveys WHERE name = 'BRAVO'; UPDATE surveys SET survey_number = NULL");
    assert_eq!(scratch.run("export track --name alpha").rows().len(), 600 + 30);
}
