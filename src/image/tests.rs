//! Whole jobs, on the in-process drive.

use std::fs;

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::Existing::*;
use super::*;
use crate::output::hexadecimal;
use crate::tape::drive::model::{Addressing, Beyond, Defect, FOREVER, Model, Quirks, load, sketch};
use crate::tape::tests::Variant;

const TAPE: &str = "VH|abcdefghij|E|H||E||";

/// The image of a sketch in which `?` is a bad block, from SIMH's description of its format.
fn image_of(tape: &str) -> Vec<u8> {
    let runs: Vec<_> = tape.split('?').map(|run| Variant::Simh.image(&sketch(run)).bytes).collect();
    runs.join(&[0, 0, 0, 0x80, 0, 0, 0, 0x80][..])
}

/// Whether to interrupt a job that has got so far.
type Stops<'a> = &'a dyn Fn(&ImageProgress) -> bool;

struct Bench(tempfile::TempDir);

impl Bench {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with_image(image: &[u8]) -> Self {
        Self::new().with("reel.tap", image)
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn image(&self) -> Vec<u8> {
        fs::read(self.path("reel.tap")).unwrap()
    }

    fn log(&self) -> Vec<Value> {
        let text = fs::read_to_string(self.path("reel.tap.log")).unwrap();
        text.lines().filter_map(|line| serde_json::from_str(line).ok()).collect()
    }

    fn run(&self, model: &Model, existing: Existing) -> Result<Report> {
        self.run_until(model, existing, &|_| false)
    }

    fn run_until(&self, model: &Model, existing: Existing, stops: Stops<'_>) -> Result<Report> {
        let (stop, image) = (AtomicBool::new(false), self.path("reel.tap"));
        let options = drive::Options::default();
        let job = Job { device: Path::new("/dev/nst0"), image: &image, options, existing, stop: &stop };
        let about = DriveInfo { density_bpi: Some(1600), ..DriveInfo::default() };
        job.run_on(model.drive(), &about, &mut |_, _, progress| {
            assert_eq!(image.metadata().unwrap().len(), progress.counts.size, "nothing is held back");
            stop.store(stops(progress), Ordering::Relaxed);
        })
    }

    /// The message with which a job is refused, having changed nothing.
    #[track_caller]
    fn refusal(&self, model: &Model, existing: Existing) -> String {
        let files = || ["reel.tap", "reel.tap.log"].map(|name| fs::read(self.path(name)).ok());
        let before = files();
        let message = format!("{:#}", self.run(model, existing).unwrap_err());
        assert_eq!(files(), before);
        message
    }
}

#[test]
fn the_log_tells_every_error_and_the_checksum_of_the_image() {
    let bench = Bench::new();
    let model = load("|abcd|e").fault(2, Defect::Bad, 1).fault(4, Defect::Stuck, FOREVER);
    let report = bench.run(&model, Refuse).unwrap();
    assert_eq!(bench.image(), image_of("|abc?|e"));
    assert_eq!(report.sha256, hexadecimal(&Sha256::digest(bench.image())));
    assert_eq!((report.progress.read_errors, report.progress.recovered), (4, 1));
    assert!(report.is_damaged());

    let log = bench.log();
    let brief = |line: &Value| format!("{} {}", line["event"].as_str().unwrap(), line["block"]);
    assert_eq!(
        log.iter().map(brief).collect::<Vec<_>>().join(", "),
        "start null, tape-mark 1, read-error 2, recovered 2, read-error 4, read-error 4, read-error 4, \
         bad-block 4, tape-mark 5, read-error 2, read-error 2, read-error 2, end null"
    );
    assert_eq!((&log[0]["log_version"], &log[0]["density_bpi"]), (&1.into(), &1600.into()));
    assert_eq!((&log[2]["tape"], &log[4]["tape"]), (&"passed".into(), &"stayed".into()));
    assert_eq!((&log[12]["reason"], &log[12]["sha256"]), (&"blank-tape".into(), &report.sha256.into()));
    assert!(log.iter().all(|line| line["time"].as_str().unwrap().parse::<jiff::Timestamp>().is_ok()));
}

#[test]
fn a_job_interrupted_anywhere_resumes_to_the_same_image() {
    let awkward = Quirks { addressing: Addressing::Refused, spacing_fails: true, ..Quirks::default() };
    let expected = TAPE.replace('e', "?");
    for quirks in [Quirks::default(), awkward] {
        for items in 1..TAPE.len() {
            let (bench, model) =
                (Bench::new(), Model::new(&sketch(TAPE), quirks).fault(7, Defect::Bad, FOREVER));
            let stops = |at: &ImageProgress| at.counts.blocks + at.counts.marks == items as u64;
            let error = bench.run_until(&model, Refuse, &stops).unwrap_err();
            assert!(error.to_string().contains("--resume"), "{error}");
            assert_eq!(bench.image(), image_of(&expected[..items]));
            assert_eq!(bench.log().last().unwrap()["reason"], "interrupted");

            let report = bench.run(&model, Resume).unwrap();
            assert_eq!(bench.image(), image_of(&expected), "after {items}");
            assert_eq!(report.sha256, hexadecimal(&Sha256::digest(bench.image())));
            assert_eq!((report.end, report.progress.counts.bad_blocks), (PassEnd::Logical, 1));
        }
    }
}

#[test]
fn a_torn_last_record_is_read_again() {
    let whole = image_of(TAPE);
    let start = image_of("VH|abc").len();
    for length in [1, 3, 4, 5, 60, 104, 107].map(|torn| start + torn) {
        let bench = Bench::with_image(&whole[..length]);
        bench.run(&load(TAPE), Resume).unwrap();
        assert_eq!(bench.image(), whole, "cut at {length}");
    }
}

#[test]
fn resuming_reads_only_the_ends_of_what_is_there() {
    let (bench, model) = (Bench::with_image(&image_of("abcdefghijkl")), load("abcdefghijklm||"));
    bench.run(&model, Resume).unwrap();
    assert_eq!(model.0.borrow().reads, [0, 1, 2, 3, 8, 9, 10, 11, 12, 13, 14]);
}

#[test]
fn resuming_tries_again_where_reading_was_given_up() {
    let bench = Bench::new();
    let report = bench.run(&load("ab|c").beyond(Beyond::Runaway), Refuse).unwrap();
    assert_eq!((report.end, bench.image()), (PassEnd::Stalled, image_of("ab|c?")));
    assert!(!bench.run(&load("ab|cd||"), Resume).unwrap().is_damaged());
    assert_eq!(bench.image(), image_of("ab|cd||"));
}

#[test]
fn resuming_reads_a_long_bad_run_again_and_gets_further() {
    let tape = format!("a|b{}c||", "x".repeat(120));
    // The first ten fail only until the heads are cleaned.
    let reads = |item| if item < 13 { 3 } else { FOREVER };
    let (bench, model) =
        (Bench::new(), (3..123).fold(load(&tape), |model, item| model.fault(item, Defect::Bad, reads(item))));
    assert_eq!(bench.run(&model, Refuse).unwrap().end, PassEnd::TooManyErrors);
    assert_eq!(bench.run(&model, Resume).unwrap().end, PassEnd::TooManyErrors);
    assert_eq!(bench.run(&model, Resume).unwrap().end, PassEnd::Logical);
    assert_eq!(bench.image(), image_of(&format!("a|b{}{}c||", "x".repeat(10), "?".repeat(110))));
}

#[test]
fn a_drive_that_vanishes_leaves_what_was_read() {
    let bench = Bench::new();
    let error = bench.run(&load(TAPE).fault(5, Defect::Unplugged, 1), Refuse).unwrap_err().to_string();
    assert!(error.starts_with("/dev/nst0: No such device; all before tape file 2, block 3 is in"), "{error}");
    assert_eq!(bench.image(), image_of("VH|ab"));
    assert_eq!(bench.log().last().unwrap()["reason"], "failed");
}

#[test]
fn another_reel_is_not_resumed() {
    let bench = Bench::with_image(&image_of("abcdefg|hijklm"));
    for other in ["xbcdefg|hijklmn||", "abcdefg|hijklxn||", "abcdef|ghijklmn||", "abcdefg|hij", ""] {
        assert!(bench.refusal(&load(other), Resume).contains("not the same reel"), "{other}");
    }
}

#[test]
fn what_is_in_the_way_is_left_alone() {
    assert!(Bench::with_image(b"").refusal(&load(TAPE), Refuse).contains("--force"));
    assert!(Bench::new().refusal(&load(TAPE), Resume).contains("no image to resume"));

    let mut broken = image_of("VH|abcdef");
    broken[88] ^= 1;
    for foreign in [&broken[..], b"some notes on the reel"] {
        assert!(Bench::with_image(foreign).refusal(&load(TAPE), Resume).contains("cannot be resumed"));
    }

    let bench = Bench::new().with("reel.tap.log", "some notes on the reel\n");
    assert!(bench.refusal(&load(TAPE), Refuse).contains("not an imaging log"));
    fs::create_dir(bench.path("reel.tap")).unwrap();
    assert!(bench.refusal(&load(TAPE), Overwrite).contains("not a regular file"));
}

#[test]
fn overwriting_starts_image_and_log_afresh() {
    let bench = Bench::new();
    bench.run(&load(TAPE), Refuse).unwrap();
    bench.run(&load("a||"), Overwrite).unwrap();
    assert_eq!((bench.image(), bench.log().len()), (image_of("a||"), 4));
}

/// Written by release 0.1.0, on the tape rig, for the image `VH|ab?d`. It must never be changed.
const LOG_OF_VERSION_1: &str = include_str!("../../tests/fixtures/imaging-log-v1.log");

fn bench_with_log(log: &str) -> Bench {
    Bench::with_image(&image_of("VH|ab?d")).with("reel.tap.log", log)
}

#[test]
fn a_log_of_version_1_resumes_even_with_its_last_line_torn() {
    for log in [LOG_OF_VERSION_1, &LOG_OF_VERSION_1[..LOG_OF_VERSION_1.len() - 30]] {
        let bench = bench_with_log(log);
        bench.run(&load(TAPE), Resume).unwrap();
        assert_eq!(bench.image(), image_of(&TAPE.replace('c', "?")));
        assert!(fs::read_to_string(bench.path("reel.tap.log")).unwrap().starts_with(log));
        assert_eq!(bench.log().iter().filter(|line| line["event"] == "start").count(), 2);
    }
}

#[test]
fn a_newer_log_and_an_image_that_has_changed_are_refused() {
    let newer = bench_with_log(&LOG_OF_VERSION_1.replace("\"log_version\":1", "\"log_version\":2"));
    assert!(newer.refusal(&load(TAPE), Resume).contains("newer unspool"));

    let mut image = image_of("VH|ab?d");
    image[200] ^= 1;
    let changed = Bench::with_image(&image).with("reel.tap.log", LOG_OF_VERSION_1);
    assert!(changed.refusal(&load(TAPE), Resume).contains("SHA-256"));
}
