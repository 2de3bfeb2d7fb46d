//! A soundly framed file of unknown content is never called damaged, and loses no byte.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::reel::{Reel, ebcdic};
use crate::support::Scratch;

/// Some blocks, and the bytes of theirs that are no control words.
type Part = (Vec<Vec<u8>>, Vec<u8>);

fn plain(blocks: Vec<Vec<u8>>) -> Part {
    (blocks.clone(), blocks.concat())
}

/// Lines that invite a guess: numbered cards, a table of digits, or prose.
fn lines() -> impl Strategy<Value = Vec<String>> {
    let width = prop_oneof![Just(80), Just(120), 2..200usize];
    let cards = (width, 1..150usize).prop_map(|(width, count)| {
        let card = |n| format!("{:<width$}{n:04}", format!("S{n:05} DEPTH {}", n * 37))[4..].to_string();
        (0..count).map(card).collect()
    });
    let texts = ["[0-9]{24}", "[A-Z 0-9.^]{0,90}", "[a-zéø€ ]{1,60}"];
    prop_oneof![
        cards,
        prop::sample::select(texts.to_vec()).prop_flat_map(|text| prop::collection::vec(text, 1..60))
    ]
}

/// Lines in some code, with line ends or none, in blocks of any size that may have bytes to spare.
fn text() -> impl Strategy<Value = Part> {
    let ends = prop::sample::select(vec!["", "", "\n", "\r\n"]);
    let spare = prop::sample::select(vec![&b""[..], b"", b"", b"Z7", b"^^^^^^^^", &[0; 40], b"\x1A", b" "]);
    let size = prop_oneof![Just(0), Just(80), Just(800), Just(2048), 1..3000usize];
    (lines(), ends, 0..4u8, size, spare).prop_map(|(lines, end, code, size, spare)| {
        let encode = |line: String| match code {
            0 if line.is_ascii() && end.is_empty() && !line.contains('^') => ebcdic(&line.to_uppercase()),
            1 => (line + end).encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => (line + end).into_bytes(),
        };
        let lines: Vec<_> = lines.into_iter().map(encode).collect();
        let blocks = if size == 0 { lines } else { lines.concat().chunks(size).map(Vec::from).collect() };
        plain(blocks.into_iter().map(|block| [&block, spare].concat()).collect())
    })
}

/// Records behind IBM's or ANSI's control words, which may be flagged as any segment of a record.
fn chained() -> impl Strategy<Value = Part> {
    (lines(), any::<bool>(), 1..9usize, prop_oneof![Just(1), Just(4)]).prop_map(
        |(lines, ibm, factor, segments)| {
            let word = |length: usize, segment: usize| match ibm {
                true => vec![((length + 4) >> 8) as u8, (length + 4) as u8, segment as u8, 0],
                false => format!("{:04}", length + 4).into_bytes(),
            };
            let block = |lines: &[String]| {
                let record =
                    |line: &String| [word(line.len(), line.len() % segments), line.clone().into()].concat();
                let records: Vec<u8> = lines.iter().flat_map(record).collect();
                if ibm { [word(records.len(), 0), records].concat() } else { records }
            };
            (lines.chunks(factor).map(block).collect(), lines.concat().into())
        },
    )
}

/// Any bytes, alone or behind what starts a gzip stream, a label, a descriptor word or Unicode text.
fn bytes() -> impl Strategy<Value = Part> {
    let starts = vec![
        &b""[..],
        b"",
        b"",
        b"\x1F\x8B\x08\0",
        b"HDR1",
        b"\0\x10\0\0",
        b"0030",
        b"\xFF\xFE",
        b"\xEF\xBB\xBF",
    ];
    let byte = prop_oneof![Just(any::<u8>().boxed()), Just((0..4u8).boxed()), Just((0..64u8).boxed())];
    let block =
        (prop::sample::select(starts), byte, prop_oneof![Just(76), Just(80), 1..20usize, 1..5000usize])
            .prop_flat_map(|(start, byte, size)| {
                prop::collection::vec(byte, size).prop_map(move |rest| [start, &rest].concat())
            });
    prop::collection::vec(block, 1..6).prop_map(plain)
}

/// Small numbers in binary, or digits, nearly any four bytes of which could be a control word.
fn table() -> impl Strategy<Value = Part> {
    let size = prop::sample::select(vec![240, 400, 512, 3200, 4096]);
    (0..5u8, 0..5u32, 1..12u32, prop::collection::vec(any::<u32>(), 200..3000), size).prop_map(
        |(kind, least, range, draws, size)| {
            let number = |draw: &u32| match (kind, least + draw % range) {
                (0, value) => value.to_le_bytes().to_vec(),
                (1, value) => value.to_be_bytes().to_vec(),
                (2, value) => (value as u16).to_be_bytes().to_vec(),
                (3, value) => (value as f32).to_be_bytes().to_vec(),
                (_, value) => format!("{:04}", 10 * value).into_bytes(),
            };
            plain(draws.iter().flat_map(number).collect::<Vec<_>>().chunks(size).map(Vec::from).collect())
        },
    )
}

/// One kind of content, or several in turn, so that the start of a file misleads about the rest.
fn file() -> impl Strategy<Value = Part> {
    prop::collection::vec(prop_oneof![3 => text(), 2 => chained(), 2 => bytes(), 2 => table()], 1..4)
        .prop_map(|parts| {
            let (blocks, data): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
            let mut blocks = blocks.concat();
            blocks.retain(|block| !block.is_empty());
            (if blocks.is_empty() { vec![vec![0]] } else { blocks }, data.concat())
        })
}

/// Whether `text` has a character for each of `bytes`, line ends apart, in the code named.
fn spells(text: &str, bytes: &[u8], code: &str) -> bool {
    let is_kept = |character: &char| !"\n\r␊␍\u{FEFF}".contains(*character);
    let count = text.chars().filter(is_kept).count();
    let without = |ends: &[u8]| bytes.iter().filter(|byte| !ends.contains(byte)).count();
    match code {
        "bcd" | "bcd-7090" => count == bytes.len(),
        "utf-16le" | "utf-16be" => {
            count
                >= (bytes.len() / 2).saturating_sub(
                    bytes.iter().filter(|byte| matches!(byte, b'\n' | b'\r' | 0xD8..=0xDF | 0xFE)).count(),
                )
        }
        _ if code.starts_with("ebcdic") => (without(&[0x0D, 0x15, 0x25])..=bytes.len()).contains(&count),
        _ => {
            // A character is its bytes in UTF-8, or one byte: itself, its symbol, or its place in Windows-1252.
            let bytes: Vec<u8> = bytes.iter().copied().filter(|byte| !b"\n\r".contains(byte)).collect();
            let mut places =
                std::collections::BTreeSet::from([0, if bytes.starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 }]);
            for character in text.chars().filter(|character| !"\n␊␍".contains(*character)) {
                let steps = |at: &usize| {
                    let (rest, utf8) = (&bytes[*at..], character.to_string());
                    let single = rest.first().is_some_and(|&byte| match character {
                        '␀'..='␟' => u32::from(byte) + 0x2400 == u32::from(character),
                        _ => !character.is_ascii() && byte >= 0x7F,
                    });
                    let control = character == char::REPLACEMENT_CHARACTER && rest.starts_with(b"\xC2");
                    [
                        rest.starts_with(utf8.as_bytes()).then(|| at + utf8.len()),
                        single.then(|| at + 1),
                        control.then(|| at + 2),
                    ]
                };
                places = places.iter().flat_map(steps).flatten().filter(|&at| at <= bytes.len()).collect();
            }
            places.contains(&bytes.len())
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16, rng_seed: RngSeed::Fixed(6250), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default()
    })]

    #[test]
    fn it_is_intact_and_every_form_has_all_its_bytes(files in prop::collection::vec(file(), 12), aws: bool) {
        let reel = files.iter().fold(Reel::default(), |reel, (blocks, _)| reel.blocks(blocks.clone()).mark()).mark();
        let scratch = Scratch::with("reel", if aws { reel.aws() } else { reel.tap() });
        let listing = scratch.run("list reel --json").json();
        prop_assert_eq!(&listing["status"], "intact", "{}", listing["findings"]);
        let extract = |form| scratch.run(&format!("extract reel --as {form} -o {form} --json")).exits(0).json();
        let written = ["raw", "records", "text"].map(extract);
        for (place, (blocks, data)) in files.iter().enumerate() {
            let file = &listing["files"][place];
            let [raw, records, text] = written.each_ref().map(|json| scratch.read(json["written"][place]["path"].as_str().unwrap()));
            prop_assert!(raw == blocks.concat(), "{}", file);
            if file["record_format_basis"] == "proved" {
                // Only control words that prove one another, and the padding of their blocks, are left out.
                let mut kept = records.iter();
                prop_assert!(data.iter().all(|byte| kept.any(|kept| kept == byte)), "{}", file);
            } else {
                prop_assert!(records == raw, "{}", file);
            }
            match file["encoding"].as_str().unwrap() {
                "binary" => prop_assert!(text == records, "{}", file),
                code => prop_assert!(spells(str::from_utf8(&text)?, &records, code), "{}", file),
            }
        }
    }
}

#[test]
fn a_text_that_lacks_a_byte_is_noticed() {
    assert!(spells("A␀é\n", b"A\0\xE9\r\n", "ascii") && spells("AB\n", &ebcdic("AB"), "ebcdic-037"));
    assert!(!spells("Aé\n", b"A\0\xE9", "ascii") && !spells("A\n", &ebcdic("AB"), "ebcdic-037"));
}

#[test]
fn each_conclusion_is_listed_with_its_basis() {
    let cards = ebcdic(&format!("{:80}", "A CARD").repeat(10));
    let described = |data: &[u8]| [&[0, data.len() as u8 + 4, 0, 0], data].concat();
    let survey = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/samples/mgd77-1979.mgd77")).unwrap();
    let unlabelled = |blocks: Vec<Vec<u8>>| Reel::default().blocks(blocks).mark().mark().tap();
    for (source, flags, bases) in [
        (unlabelled(vec![cards.clone(); 3]), "", r#"["proved","guessed","guessed",null]"#),
        (
            unlabelled(vec![described(&described(b"A RECORD")); 5]),
            "",
            r#"["proved","proved","guessed",null]"#,
        ),
        (
            Reel::ibm("VOL001").file(("CARDS", "F", 800, 80), [cards.clone()]).mark().tap(),
            "",
            r#"["proved","labelled","guessed",null]"#,
        ),
        (survey.clone(), "", r#"["guessed","proved","proved","proved"]"#),
        (
            survey,
            "--container file --record-format lines --encoding ascii --read-as mgd77",
            r#"["stated","stated","stated","stated"]"#,
        ),
    ] {
        let listing = Scratch::with("source", source).run(&format!("list source --json {flags}")).json();
        let file = &listing["files"][0];
        let found = [
            &listing["container_basis"],
            &file["record_format_basis"],
            &file["encoding_basis"],
            &file["format_basis"],
        ];
        assert_eq!(serde_json::to_string(&found).unwrap(), bases);
        // "Unknown" is always a candidate, and the last unless nothing beats it.
        assert!(file["candidates"].as_array().unwrap().last().unwrap()["name"].is_null());
    }
}

#[test]
fn what_does_not_fit_a_guessed_format_counts_against_the_guess() {
    // Numbered headings, which start as the header cards of P1/90 do.
    let headings: Vec<_> = (1..9).map(|n| format!("H{n:02}00 CHAPTER {n}\n")).collect();
    let list = |last: &str| {
        let reel = Reel::default().blocks([headings.concat() + last]).mark().mark();
        Scratch::with("reel", reel.tap()).run("list reel --json").json()
    };
    let (fitting, other) = (list(""), list("THE END\n"));
    let (fits, misfits) = (&fitting["files"][0], &other["files"][0]);
    assert_eq!(crate::support::findings(&other, "format-ruled-out").len(), 1);
    assert_eq!([&fits["format"], &fits["format_basis"]], ["ukooa-p1", "guessed"]);
    assert_eq!(
        [&misfits["content"], &misfits["status"], &misfits["candidates"][1]["name"]],
        ["text", "intact", "ukooa-p1"]
    );
}
