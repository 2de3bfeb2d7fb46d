//! Files within files, several surveys in one file, and a survey that draws on several.

use std::io::Write;

use serde_json::{Value, json};

use crate::reel::Reel;
use crate::support::{Scratch, findings};

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn gzip(name: &str, data: &[u8]) -> Vec<u8> {
    let mut stream = flate2::GzBuilder::new().filename(name).write(Vec::new(), flate2::Compression::best());
    stream.write_all(data).unwrap();
    stream.finish().unwrap()
}

/// An unlabelled reel of these files, in blocks of 512 bytes.
fn reel(files: &[&[u8]]) -> Reel {
    files.iter().fold(Reel::default(), |reel, file| reel.blocks(file.chunks(512)).mark()).mark()
}

fn track(source: &[u8], flags: &str) -> Vec<String> {
    Scratch::with("source", source).run(&format!("export track source {flags}")).columns("time,lon,lat,depth")
}

fn list(source: &[u8]) -> Value {
    Scratch::with("source", source).run("list source --json").json()
}

#[test]
fn a_gzipped_file_on_tape_has_a_member_that_is_read_like_any_file() {
    let survey = sample("mgd77-1979.mgd77");
    // The last block is filled out with whatever the writer's buffer held.
    let packed = [&gzip("../cruise.mgd77", &survey)[..], b"left over"].concat();
    let tape = reel(&[b"NOTES", &packed]).tap();
    let (listing, scratch) = (list(&tape), Scratch::with("reel", &tape));
    let (file, member) = (&listing["files"][1], &listing["files"][1]["members"][0]);
    assert_eq!([&file["content"], &file["identified"], &file["status"]], ["archive", "gzip", "intact"]);
    assert_eq!([&member["path"], &member["name"], &member["format"]], ["2/1", "../cruise.mgd77", "mgd77"]);
    assert_eq!(track(&tape, ""), track(&survey, ""));
    assert!(scratch.run("extract reel --file 2 -o -").exits(0).bytes == packed);
    scratch.run("extract reel -o out").exits(0);
    assert!(scratch.read("out/0002.bin") == packed);
    assert!(scratch.read("out/0002-members/0001-cruise.mgd77.mgd77") == survey);
}

#[test]
fn a_member_may_be_an_image_whose_findings_count_from_its_own_start() {
    let image = sample("hydrosweep-1993-cut-short.aws");
    let (alone, tape) = (list(&image), reel(&[&gzip("reel.aws", &image)]).tap());
    let (listing, cut) = (list(&tape), findings(&alone, "truncated")[0]);
    let (member, inner) = (&listing["files"][0]["members"][0], findings(&listing, "truncated")[0]);
    assert_eq!([&member["identified"], &member["members"][1]["path"]], ["aws", "1/1/2"]);
    assert_eq!(
        [&inner["file"], &inner["path"], &inner["offset"]],
        [&json!(1), &json!("1/1/2"), &cut["offset"]]
    );
    assert_eq!([&member["members"][0]["status"], &listing["files"][0]["status"]], ["intact", "truncated"]);
    assert_eq!(track(&tape, ""), track(&image, ""));
}

#[test]
fn nothing_that_inflates_from_behind_a_bad_block_is_given() {
    let survey = sample("mgd77-1979.mgd77");
    let mut packed = gzip("cruise", &survey);
    packed[3 * 512 + 7] ^= 0x10;
    let (rows, all) = (track(&reel(&[&packed]).tap_with_bad(&[3]), ""), track(&survey, ""));
    assert!(!rows.is_empty() && rows.len() < all.len() && all.starts_with(&rows), "{} rows", rows.len());
}

#[test]
fn an_archive_whose_first_block_is_bad_is_given_no_empty_member() {
    let file = &list(&reel(&[&gzip("cruise", &sample("mgd77-1979.mgd77"))]).tap_with_bad(&[0]))["files"][0];
    assert_eq!([&file["status"], &file["members"]], [&json!("damaged"), &json!([])]);
}

#[test]
fn nesting_and_expansion_have_limits() {
    let nested = |depth, core: Vec<u8>| list(&(0..depth).fold(core, |inner, _| gzip("inner", &inner)));
    // The source's own layer is no member.
    assert!(findings(&nested(8, b"core".into()), "too-deep").is_empty());
    let deep = nested(40, b"core".into());
    assert_eq!([&findings(&deep, "too-deep")[0]["path"], &deep["status"]], ["1/1/1/1/1/1/1/1", "intact"]);
    let swollen = nested(2, gzip("zeros", &[0; 1 << 20]).repeat(2000));
    assert_eq!(findings(&swollen, "too-deep")[0]["severity"], "lost");
}

#[test]
fn cruises_that_were_joined_are_a_survey_each() {
    let first = String::from_utf8(sample("mgd77-1979.mgd77")).unwrap();
    let second = first.replace(&first[1..9], "SECOND02");
    let names = |text: String| {
        let surveys = list(text.as_bytes())["files"][0]["surveys"].as_array().unwrap().clone();
        surveys
            .iter()
            .map(|survey| format!("{} {}", survey["name"].as_str().unwrap(), survey["records"]))
            .collect::<Vec<_>>()
    };
    let (name, records) = (&first[1..9], first.lines().count() - 24);
    assert_eq!(names(first.clone() + &second), [format!("{name} {records}"), format!("SECOND02 {records}")]);
    assert_eq!(names(first.repeat(2)), [format!("{name} {}", 2 * records)]);
    assert_eq!(track((first.clone() + &second).as_bytes(), "--name second02"), track(first.as_bytes(), ""));
}

#[test]
fn a_header_file_speaks_for_the_files_behind_it() {
    let whole = String::from_utf8(sample("ukooa-p1-1993.p190")).unwrap();
    let (header, data): (Vec<_>, Vec<_>) =
        whole.split_inclusive('\n').partition(|card| card.starts_with('H'));
    let [header, first, second] =
        [&header, &data[..360], &data[360..]].map(|cards| cards.concat().into_bytes());
    let (tape, all) = (reel(&[&header, &first, &second]).tap(), track(whole.as_bytes(), ""));
    assert_eq!(track(&tape, ""), all);
    let (listing, scratch) = (list(&tape), Scratch::with("reel", &tape));
    assert_eq!(
        [&listing["files"][0]["survey"], &listing["files"][2]["survey"]["files"]],
        [&json!(null), &json!(["1", "3"])]
    );
    assert_eq!(findings(&listing, "header-file").len(), 2);
    let last_time = |flags| {
        scratch
            .run(&format!("dump reel {flags}"))
            .json_lines()
            .iter()
            .rev()
            .find_map(|line| line["time"].as_str().map(String::from))
    };
    assert!(last_time("--file 3").is_some() && last_time("--file 3") == last_time(""));

    // Not across a file of another kind, for a file that may have lost its own, nor if it is damaged itself.
    let marks_and_header = header.len().div_ceil(512) + 1;
    for tape in [
        reel(&[&header, b"NOTES", &first]).tap(),
        reel(&[&header, &first]).tap_with_bad(&[marks_and_header]),
        reel(&[&header, &first]).tap_with_bad(&[1]),
    ] {
        assert!(findings(&list(&tape), "header-file").is_empty());
    }
}

#[test]
fn an_mgd77_header_speaks_only_for_its_own_cruise() {
    let whole = String::from_utf8(sample("mgd77-1979.mgd77")).unwrap();
    let (header, data) = whole.split_at(whole.split_inclusive('\n').take(24).map(str::len).sum());
    let attributes = |data: &str| {
        list(&reel(&[header.as_bytes(), data.as_bytes()]).tap())["files"][1]["attributes"].clone()
    };
    assert_eq!(attributes(data), list(whole.as_bytes())["files"][0]["attributes"]);
    assert_eq!(
        attributes(&data.replace(&whole[1..9], "SECOND02")),
        json!([{ "key": "survey", "value": "SECOND02" }])
    );
}
