//! SEG-Y. The headers are written here byte by byte from the standard's tables.

use serde_json::{Value, json};

use crate::reel::{Reel, ebcdic};
use crate::support::{Scratch, findings};

/// A trace of 50 four-byte samples.
const TRACE: usize = 240 + 200;

/// A file as its blocks: text header, binary header, traces.
#[derive(Clone)]
struct Line {
    blocks: Vec<Vec<u8>>,
    little: bool,
}

impl Line {
    /// Six shots of two traces, 20 seconds and 2 seconds of arc apart, from 3° W 56° N at noon on
    /// 1 February 1988.
    fn new(little: bool) -> Self {
        let text: String = (1..=40)
            .map(|card| format!("C{card:2} {:<76}", if card == 2 { "LINE: T-7" } else { "" }))
            .collect();
        let mut line = Self { blocks: vec![ebcdic(&text), vec![0; 400]], little };
        line.binary(3217, 4000).binary(3221, 50).binary(3225, 1);
        for trace in 0..12 {
            let noise = (0..200).map(|byte: i32| (byte * byte * 31 + trace * 17 + 64) as u8);
            line.blocks.push([0; 240].into_iter().chain(noise).collect());
            let (block, shot) = (2 + trace as usize, trace / 2);
            for (byte, value) in [(1, trace + 1), (9, 101 + shot), (13, trace % 2 + 1), (37, 100), (61, 955)]
            {
                line.put(block, byte, 4, value);
            }
            line.put(block, 73, 4, -108_000 + 20 * shot).put(block, 77, 4, 2_016_000);
            let time = [(157, 1988), (159, 32), (161, 12), (163, shot / 3), (165, shot % 3 * 20), (167, 2)];
            for (byte, value) in
                [(29, 1), (69, -10), (71, -10), (89, 2), (115, 50), (117, 4000)].into_iter().chain(time)
            {
                line.put(block, byte, 2, value);
            }
        }
        line
    }

    fn put(&mut self, block: usize, byte: usize, width: usize, value: i32) -> &mut Self {
        let field = &mut self.blocks[block][byte - 1..][..width];
        field.copy_from_slice(&value.to_be_bytes()[4 - width..]);
        if self.little {
            field.reverse();
        }
        self
    }

    fn binary(&mut self, byte: usize, value: i32) -> &mut Self {
        self.put(1, byte - 3200, 2, value)
    }

    /// Sets a field of every trace header.
    fn all(&mut self, byte: usize, width: usize, value: i32) -> &mut Self {
        (2..self.blocks.len()).fold(self, |line, block| line.put(block, byte, width, value))
    }

    fn reel(&self) -> Reel {
        Reel::default().blocks(self.blocks.clone()).mark().mark()
    }

    fn disk(&self) -> Scratch {
        Scratch::with("line", self.blocks.concat())
    }

    fn tape(&self) -> Scratch {
        Scratch::with("line", self.reel().tap())
    }
}

fn line() -> Line {
    Line::new(false)
}

fn track(scratch: &Scratch, arguments: &str, columns: &str) -> Vec<String> {
    scratch.run(&format!("export track line {arguments}")).columns(columns)
}

fn listing(scratch: &Scratch) -> Value {
    scratch.run("list line --json").exits(0).json()
}

/// The numbers in their line of the traces that are good.
fn good_traces(scratch: &Scratch) -> Vec<u64> {
    let dump = scratch.run("dump line").json_lines();
    let good = dump.iter().filter(|record| record["kind"] == "trace" && record["status"] == "good");
    good.map(|record| record["fields"]["trace_in_line"].as_u64().unwrap()).collect()
}

fn all_but(lost: &[u64]) -> Vec<u64> {
    (1..=12).filter(|trace| !lost.contains(trace)).collect()
}

#[test]
fn a_shot_is_one_row_on_disk_and_tape_in_either_byte_order() {
    for line in [Line::new(false), Line::new(true)] {
        let bytes = line.blocks.concat();
        let reblocked = Scratch::with("line", Reel::default().blocks(bytes.chunks(512)).mark().mark().tap());
        let labelled = Scratch::with(
            "line",
            Reel::ibm("S1").file(("L7", "U", 3200, 0), line.blocks.clone()).mark().aws(),
        );
        for scratch in [line.disk(), line.tape(), reblocked, labelled] {
            scratch.run("verify line").exits(0);
            let shots = track(&scratch, "", "time,lon,lat,depth");
            assert_eq!((shots.len(), &*shots[0]), (6, "1988-02-01T12:00:00Z,-3,56,95.5"));
            assert!(shots[5].starts_with("1988-02-01T12:01:40Z,-2.997222"), "{shots:?}");
            assert_eq!(good_traces(&scratch), all_but(&[]));
            assert_eq!(scratch.run("extract line -o -").exits(0).bytes, bytes);
        }
    }
}

#[test]
fn auxiliary_traces_without_a_position_share_their_shots_row() {
    let mut line = line();
    for block in [2, 5, 6] {
        line.put(block, 73, 4, 0).put(block, 77, 4, 0).put(block, 29, 2, 4);
    }
    assert_eq!(track(&line.disk(), "", "lat"), ["56"; 6]);
}

#[test]
fn a_label_before_the_text_header_is_no_damage() {
    let mut line = line();
    line.blocks.insert(0, format!("{:<128}", "   1SY1.0RECORD").into_bytes());
    let scratch = line.tape();
    scratch.run("verify line").exits(0);
    assert_eq!(good_traces(&scratch), all_but(&[]));
}

#[test]
fn dump_gives_the_headers_with_each_card_in_its_own_code() {
    let mut line = line();
    line.blocks[0][160..240].copy_from_slice(format!("{:\0<80}", "C 3 ADDED LATER").as_bytes());
    line.binary(3501, 0x0100).binary(3255, 2).all(179, 2, 2).all(193, 4, 77).all(231, 2, 5);
    let dump = line.disk().run("dump line").json_lines();
    let [text, binary, trace] = [0, 1, 2].map(|place| &dump[place]["fields"]);
    assert_eq!(
        [&text["cards"][1], &text["cards"][2], &text["encodings"][2]],
        ["C 2 LINE: T-7", "C 3 ADDED LATER", "ascii"]
    );
    assert_eq!([&binary["measurement_system_meaning"], &binary["revision"]], ["feet", "0100"]);
    let names = [
        "field_record",
        "source_y",
        "samples",
        "day_of_year",
        "overtravel",
        "crossline",
        "source_measurement_unit",
    ];
    assert_eq!(names.map(|name| &trace[name]), [101, 2_016_000, 50, 32, 2, 77, 5]);
    assert!(track(&line.disk(), "", "depth")[0].starts_with("29.1"));
}

#[test]
fn neither_sample_count_is_trusted_alone() {
    // 160 samples reach exactly to the header after the next.
    for (binary, trace) in [(160, 50), (50, 160), (20, 50), (50, 20), (0, 50), (50, 0), (7, 9)] {
        let mut line = line();
        line.binary(3221, binary).all(115, 2, trace);
        for scratch in [line.disk(), line.tape()] {
            assert_eq!(good_traces(&scratch), all_but(&[]), "{binary} {trace}");
            let listing = listing(&scratch);
            assert_eq!(listing["files"][0]["status"], "intact");
            assert_eq!(findings(&listing, "sample-count").len(), usize::from(binary * trace != 0));
        }
    }
}

#[test]
fn traces_may_differ_in_length() {
    let mut line = line();
    for (block, samples) in [(4, 10), (5, 31), (13, 1)] {
        line.put(block, 115, 2, samples).blocks[block].truncate(240 + 4 * samples as usize);
    }
    for scratch in [line.disk(), line.tape()] {
        assert_eq!(good_traces(&scratch), all_but(&[]));
        scratch.run("verify line").exits(0);
    }
}

#[test]
fn extended_text_headers_go_by_what_is_there() {
    for (revision, declared, present) in
        [(0x0100, 2, 2), (0x0100, -1, 2), (0, 0, 1), (0, 9000, 0), (0x0100, 3, 0)]
    {
        let mut line = line();
        line.binary(3501, revision).binary(3505, declared);
        line.blocks.splice(2..2, vec![format!("{:<3200}", "((SEG: EndText))").into_bytes(); present]);
        let dump = line.disk().run("dump line").json_lines();
        let count = |kind: &str| dump.iter().filter(|record| record["kind"] == kind).count();
        assert_eq!((count("extended-text-header"), count("trace")), (present, 12), "{declared}");
    }
}

#[test]
fn coordinates_take_their_scalar_and_unit_or_are_no_position() {
    let cases = [
        (3, -1000, -3_500, 56_250, "-3.5,56.25"),
        (2, 10, -1_260, 20_250, "-3.5,56.25"),
        (2, 0, -12_600, 202_500, "-3.5,56.25"),
        (4, -100, -3_300_000, 56_150_000, "-3.5,56.25"),
        (4, 1, 37_000, 561_500, ","),
        (3, 1, 3_237, 3_312, ","),
        (2, 1, 0, 0, ","),
        (1, 1, 3, 56, ","),
    ];
    for (unit, scalar, x, y, expected) in cases {
        let scratch = line().all(89, 2, unit).all(71, 2, scalar).all(73, 4, x).all(77, 4, y).disk();
        assert_eq!(track(&scratch, "", "lon,lat")[0], expected, "unit {unit}");
        assert_eq!(findings(&listing(&scratch), "not-placed").len(), usize::from(expected == "," && x != 0));
    }
}

#[test]
fn a_grid_is_placed_only_with_crs() {
    // The origin of UTM zone 31: 500 km east, on the equator at 3° E. That is 1,640,419.95 feet.
    for (system, x) in [(1, 50_000_000), (2, 164_041_995)] {
        let scratch =
            line().binary(3255, system).all(89, 2, 1).all(71, 2, -100).all(73, 4, x).all(77, 4, 0).disk();
        assert_eq!(track(&scratch, "", "lon,lat")[0], ",");
        assert!(findings(&listing(&scratch), "not-placed")[0]["message"].as_str().unwrap().contains("--crs"));
        assert_eq!(track(&scratch, "--crs EPSG:32631", "lon,lat")[0], "3,0");
    }
}

#[test]
fn the_ensemble_stands_in_for_the_source_only_from_revision_1() {
    for (revision, expected) in [(0, ","), (0x0100, "1,2")] {
        let scratch = line()
            .binary(3501, revision)
            .all(73, 4, 0)
            .all(77, 4, 0)
            .all(181, 4, 36_000)
            .all(185, 4, 72_000)
            .disk();
        assert_eq!(track(&scratch, "", "lon,lat"), [expected; 6]);
    }
}

#[test]
fn a_date_that_cannot_be_is_left_out() {
    let cases = [
        (157, 99, "1999-02-01"),
        (157, 11, "2011-02-01"),
        (157, 0, ""),
        (157, 3000, ""),
        (159, 0, ""),
        (161, 25, ""),
    ];
    for (byte, value, day) in cases {
        let time = track(&line().all(byte, 2, value).disk(), "", "time").remove(0);
        assert_eq!(time.split('T').next(), Some(day), "{value} at {byte}");
    }
    assert_eq!(findings(&listing(&line().all(167, 2, 1).disk()), "assumed-time").len(), 1);
}

#[test]
fn a_date_or_a_place_that_is_zeroed_among_others_is_reported() {
    let said = |line: &Line, kind| -> Vec<String> {
        let listing = listing(&line.disk());
        findings(&listing, kind).iter().map(|finding| finding["message"].as_str().unwrap().into()).collect()
    };
    // Both traces of the first shot, and one of the third.
    let mut undated = line();
    undated.put(2, 157, 2, 0).put(3, 157, 2, 0).put(6, 157, 2, 0);
    let times = track(&undated.disk(), "", "time");
    assert_eq!((times.len(), &*times[0], &*times[2]), (6, "", "1988-02-01T12:00:40Z"));
    assert!(said(&undated, "not-dated")[0].contains("3 of 12 traces, the first being trace 1;"));
    assert_eq!(said(line().all(157, 2, 0), "not-dated").len(), 0);

    let mut unplaced = line();
    unplaced.put(9, 73, 4, 0).put(9, 77, 4, 0);
    assert!(said(&unplaced, "not-placed")[0].contains("1 of 12 traces, the first being trace 8;"));
    assert_eq!(said(unplaced.put(9, 29, 2, 4), "not-placed").len(), 0);
}

#[test]
fn damage_costs_only_the_traces_that_it_touches() {
    let trace = |number: usize| 3600 + (number - 1) * TRACE;
    let cases: [(_, Vec<u8>, &[u64]); 8] = [
        (trace(4) + 84..trace(4) + 85, vec![], &[4]),
        (trace(4) + 9..trace(4) + 109, vec![], &[3, 4]),
        (trace(4) + 300..trace(4) + 307, vec![], &[4]),
        (trace(4) + 300..trace(4) + 300, vec![7; 2], &[4]),
        (trace(4)..trace(6), vec![0; 2 * TRACE], &[4, 5]),
        (trace(4)..trace(4) + 100, vec![0xA5; 100], &[4]),
        (trace(1)..trace(1) + 240, vec![0xA5; 240], &[1]),
        (trace(12)..trace(13), vec![0xA5; TRACE], &[12]),
    ];
    for (place, with, lost) in cases {
        let mut bytes = line().blocks.concat();
        bytes.splice(place.clone(), with);
        let scratch = Scratch::with("line", bytes);
        assert_eq!(good_traces(&scratch), all_but(lost), "{place:?}");
        assert_eq!(findings(&listing(&scratch), "bad-trace").len(), 1, "{place:?}");
    }
}

#[test]
fn on_tape_a_short_or_bad_block_costs_its_trace() {
    let mut line = line();
    line.blocks[4].truncate(300);
    line.blocks[7].truncate(18);
    let scratch = Scratch::with("line", line.reel().tap_with_bad(&[10]));
    assert_eq!(good_traces(&scratch), all_but(&[3, 6, 9]));
    assert_eq!(track(&scratch, "", "status"), ["good"; 6]);
}

#[test]
fn a_file_whose_headers_are_lost_gives_its_traces() {
    let wrecks: [fn(&mut Vec<Vec<u8>>); 6] = [
        |blocks| drop(blocks.remove(0)),
        |blocks| drop(blocks.remove(1)),
        |blocks| drop(blocks.drain(..2)),
        |blocks| blocks[1].fill(0),
        |blocks| blocks[0].truncate(3100),
        |blocks| blocks[0].truncate(3199),
    ];
    for (case, wreck) in wrecks.into_iter().enumerate() {
        let mut line = line();
        wreck(&mut line.blocks);
        for scratch in [line.disk(), line.tape()] {
            assert_eq!(good_traces(&scratch), all_but(&[]), "case {case}");
            assert!(!findings(&listing(&scratch), "bad-header").is_empty(), "case {case}");
        }
    }
}

#[test]
fn a_cut_file_gives_what_is_there() {
    for (length, traces) in [
        (3300, 0),
        (3600, 0),
        (3600 + 100, 0),
        (3600 + 300, 1),
        (3600 + 3 * TRACE + 100, 3),
        (3600 + 3 * TRACE + 300, 4),
    ] {
        let scratch = Scratch::with("line", &line().blocks.concat()[..length]);
        let file = &listing(&scratch)["files"][0];
        assert_eq!((&file["format"], &file["status"]), (&json!("seg-y"), &json!("truncated")), "{length}");
        assert_eq!(good_traces(&scratch).len(), traces, "{length}");
    }
}

#[test]
fn a_table_of_numbers_is_no_survey_but_a_line_without_words_in_its_header_is() {
    let format = |bytes: Vec<u8>| listing(&Scratch::with("line", bytes))["files"][0]["format"].clone();
    let tables: [fn(u32) -> u32; 3] = [|_| 4, |n| 4 + n % 100, |n| u32::from(n % 44 < 22)];
    for table in tables {
        assert_eq!(format((0..9000).flat_map(|n| table(n).to_le_bytes()).collect()), Value::Null);
    }
    for filler in [0, 0x40, 0x07] {
        let mut bytes = line().blocks.concat();
        bytes[..3200].fill(filler);
        assert_eq!(format(bytes), "seg-y");
    }
}
