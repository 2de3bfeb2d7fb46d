//! The report as a file. `.ci/checks/report` tries it in a browser.

use serde_json::Value;

use crate::cruise::{self, Line, PACIFIC};
use crate::support::Scratch;

pub fn catalog_in(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"id="catalog">"#).unwrap();
    serde_json::from_str(rest.split_once("</script").unwrap().0).unwrap()
}

#[test]
fn the_page_holds_each_reel_and_tape_text_cannot_close_its_element() {
    let line = Line { cruise: "</script><b>", pings: 10, ..PACIFIC };
    let scratch = Scratch::with("reel.tap", cruise::reel("", &[line]).mark().tap());
    scratch.run("index reel.tap").exits(0);
    let page = scratch.run("report -o -").exits(0).stdout;
    let reel = &catalog_in(&page)["reels"][0];
    assert_eq!(
        (&reel["surveys"][0]["name"], &reel["surveys"][0]["preview"]["kind"]),
        (&"</script><b>".into(), &"swath".into())
    );
    // VOL1, and four labels and three tape marks for each of two files, and the closing mark.
    assert_eq!((reel["labels"].as_array().unwrap().len(), reel["marks"].as_array().unwrap().len()), (9, 7));
    assert!(!page.contains("://"), "the page names something outside itself");
}

#[test]
fn it_replaces_only_an_earlier_report_and_needs_a_catalog() {
    let scratch = Scratch::with("notes.html", "mine");
    scratch.run("report").exits(1);
    assert!(!scratch.path("catalog.gpkg").exists() && !scratch.path("report.html").exists());
    scratch.run("index notes.html").exits(0);
    for (output, status) in
        [("report.html", 0), ("report.html", 0), ("notes.html", 1), ("catalog.gpkg --force", 1)]
    {
        scratch.run(&format!("report -o {output}")).exits(status);
    }
    assert_eq!(scratch.read("notes.html"), b"mine");
}
