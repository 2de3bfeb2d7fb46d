//! Record formats and character codes, through the commands.

use crate::reel::{Reel, ebcdic};
use crate::support::{Scratch, findings};

fn cards(count: usize) -> Vec<String> {
    (1..=count)
        .map(|n| format!("{:<72}{:08}", format!("STATION {n} DEPTH {} M", 3000 + n * 7), n * 10))
        .collect()
}

fn text_of(lines: &[String]) -> String {
    lines.iter().map(|line| format!("{line}\n")).collect()
}

/// `data` behind a block or record descriptor word.
fn described(data: &[u8]) -> Vec<u8> {
    [&(data.len() as u16 + 4).to_be_bytes()[..], &[0, 0], data].concat()
}

fn variable_blocks(lines: &[String], factor: usize) -> Vec<Vec<u8>> {
    let records =
        |lines: &[String]| lines.iter().flat_map(|line| described(&ebcdic(line))).collect::<Vec<_>>();
    lines.chunks(factor).map(|lines| described(&records(lines))).collect()
}

#[test]
fn an_unlabelled_tape_of_ebcdic_cards_is_read_and_said_to_be_inferred() {
    let deck = cards(95);
    let reel = Reel::default().blocks(deck.chunks(10).map(|cards| ebcdic(&cards.concat()))).mark().mark();
    let scratch = Scratch::with("reel", reel.aws());
    let listing = scratch.run("list reel --json").exits(0).json();
    let file = &listing["files"][0];
    assert_eq!([&file["record_format"], &file["encoding"], &file["status"]], ["FB", "ebcdic-037", "intact"]);
    assert_eq!([&file["record_length"], &file["block_size"], &file["records"]], [80, 800, 95]);
    assert_eq!(findings(&listing, "format-inferred")[0]["severity"], "note");
    assert_eq!(scratch.run("extract reel --as text -o -").exits(0).stdout, text_of(&deck));
}

#[test]
fn seven_track_cards_are_not_split_at_their_zeros() {
    let frame = |character: char| match character {
        ' ' => 0o20,
        '0' => 0o12,
        '1'..='9' => character as u8 - b'0',
        'A'..='I' => character as u8 - b'A' + 0o61,
        'J'..='R' => character as u8 - b'J' + 0o41,
        _ => character as u8 - b'S' + 0o22,
    };
    let deck = cards(30);
    let blocks = deck.chunks(5).map(|cards| cards.concat().chars().map(frame).collect::<Vec<u8>>());
    let scratch = Scratch::with("reel", Reel::default().blocks(blocks).mark().mark().tap());
    assert_eq!(scratch.run("list reel --json").json()["files"][0]["encoding"], "bcd");
    assert_eq!(scratch.run("extract reel --as text -o -").exits(0).stdout, text_of(&deck));
}

#[test]
fn a_code_page_that_is_only_assumed_says_so_and_can_be_overruled() {
    let reel = Reel::ibm("PAGE01").file(("FEES", "F", 80, 80), [ebcdic(&format!("{:<80}", "HIRE $900"))]);
    let scratch = Scratch::with("reel", reel.mark().tap());
    assert_eq!(findings(&scratch.run("list reel --json").json(), "code-page-assumed").len(), 1);
    for (name, text) in [("ebcdic", "HIRE $900"), ("285", "HIRE £900"), ("ibm285", "HIRE £900")] {
        let run = scratch.run(&format!("extract reel --as text --encoding {name} -o -")).exits(0);
        assert_eq!(run.stdout.trim_end(), text);
    }
}

#[test]
fn a_large_variable_file_reads_alike_from_tape_and_from_a_disk_copy() {
    let deck = cards(7000);
    let blocks = variable_blocks(&deck, 90);
    let scratch = Scratch::with("copy", blocks.concat());
    scratch.write("reel", Reel::ibm("VAR001").file(("LOG", "VB", 8000, 84), blocks).mark().tap());
    for source in ["copy", "reel"] {
        assert!(scratch.run(&format!("extract {source} --as text -o -")).exits(0).stdout == text_of(&deck));
    }
}

#[test]
fn a_broken_descriptor_word_is_located_and_costs_nothing() {
    let deck = cards(40);
    let mut blocks = variable_blocks(&deck, 10);
    blocks[1][4 + 3 * 84] = 0x77;
    let image = Reel::ibm("VAR002").file(("LOG", "VB", 844, 84), blocks).mark().tap();
    let scratch = Scratch::with("reel", &image);
    let listing = scratch.run("list reel --json").exits(0).json();
    let finding = findings(&listing, "broken-control-word")[0];
    assert_eq!([&finding["file"], &finding["block"], &finding["length"]], [1, 2, 4]);
    assert_eq!(image[finding["offset"].as_u64().unwrap() as usize..][..4], [0x77, 84, 0, 0]);
    assert_eq!(listing["files"][0]["status"], "repaired");
    assert_eq!(scratch.run("extract reel --as text -o -").exits(3).stdout, text_of(&deck));
}

#[test]
fn unknown_cards_are_found_again_after_lost_bytes() {
    let deck = cards(200);
    let mut copy = ebcdic(&deck.concat());
    copy.drain(100 * 80 + 30..100 * 80 + 37);
    let scratch = Scratch::with("copy", copy);
    // The width is a guess, so the short card is kept and nothing is blamed.
    let short = deck[100][..30].to_string() + &deck[100][37..];
    let guessed = scratch.run("extract copy --as text -o -").exits(0);
    assert_eq!(guessed.stdout, text_of(&[&deck[..100], &[short], &deck[101..]].concat()));
    let read = scratch.run("extract copy --record-length 80 --as text -o -").exits(3);
    assert_eq!(read.stdout, text_of(&[&deck[..100], &deck[101..]].concat()));
    assert!(read.stderr.contains("card-slip"), "{}", read.stderr);
}

#[test]
fn text_is_the_same_however_an_editor_saved_it() {
    let text = "Tromsø 69°39'N\nBodø 67°17'N\nÅlesund 62°28'N\n";
    let windows = text.replace('\n', "\r\n");
    let copies: [Vec<u8>; 4] = [
        format!("\u{FEFF}{windows}\x1A").into(),
        text.replace('\n', "\r").into(),
        windows.chars().map(|latin_1| latin_1 as u8).collect(),
        format!("\u{FEFF}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for copy in copies {
        assert_eq!(Scratch::with("copy", copy).run("extract copy --as text -o -").exits(0).stdout, text);
    }
}

#[test]
fn the_record_length_can_be_stated() {
    let scratch = Scratch::with("copy", "ONE  TWO  THREE");
    assert_eq!(
        scratch.run("extract copy --as text --record-length 5 -o -").exits(0).stdout,
        "ONE  \nTWO  \nTHREE\n"
    );
}

#[test]
fn a_record_that_starts_like_a_descriptor_word_stays_whole_in_a_flat_copy() {
    let word = |length: usize| [(length >> 8) as u8, length as u8, 0, 0];
    let block = |record: &[u8]| [&word(record.len() + 8), &word(record.len() + 4), record].concat();
    let text = crate::reel::ebcdic(&"A LINE OF TEXT ".repeat(40));
    let records = [text.clone(), [&word(256)[..], &[0; 272]].concat(), text];
    let reel = crate::reel::Reel::ibm("A00001")
        .file(("UNLOAD", "VS", 8000, 7996), records.iter().map(|record| block(record)));
    let scratch = Scratch::with("flat", reel.items.into_iter().flatten().flatten().collect::<Vec<_>>());
    assert_eq!(scratch.run("extract flat --as records -o -").exits(0).bytes, records.concat());
}
