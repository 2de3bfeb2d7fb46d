//! Card streams in every shape, and cards that lost or gained bytes.

use super::*;
use crate::charset::Encoding;

/// Cards known by their start, as UKOOA's are.
const BY_START: Shape = Shape::Cards {
    width: 80,
    is_card: &|card| card[0] == b'E' && card[1..5].iter().all(u8::is_ascii_digit) && card[5] == b' ',
};
/// Cards known by their end, as NODEF-1's are.
const BY_END: Shape = Shape::Cards {
    width: 80,
    is_card: &|card| card[74] == b'#' && card[75..].iter().all(u8::is_ascii_digit),
};

fn numbered(count: usize) -> Vec<Vec<u8>> {
    let card = |n: usize| format!("E{:04} {:<68}#{n:05}", n % 7, format!("SHOT {n} DEPTH {}", n * 31 % 5000));
    (0..count).map(|n| card(n).into_bytes()).collect()
}

fn blocked(cards: &[Vec<u8>], factor: usize) -> Vec<Vec<u8>> {
    cards.chunks(factor).map(<[_]>::concat).collect()
}

proptest! {
    #![proptest_config(seeded(1600, 160))]

    #[test]
    fn a_slip_costs_the_cards_that_it_touches(
        shape in 0..3usize,
        framed: bool, gained: bool, at in 2000..3700usize, length in 1..200usize,
    ) {
        let shape = [Some(BY_START), Some(BY_END), None][shape];
        // Digits that slip within the columns that mark a card leave one that nothing tells from a true one.
        let in_mark = |at: usize| !(7..74).contains(&(at % 80));
        prop_assume!(length % 80 != 0 && !in_mark(at) && (gained || !in_mark(at + length)));
        let cards = numbered(150);
        let mut blocks = blocked(&cards, 50);
        if gained {
            blocks[0].splice(at..at, noise(length, at));
        } else {
            blocks[0].drain(at..at + length);
        }
        let file = if framed { File::on_tape(&blocks) } else { File::on_disk(&blocks.concat(), 1000) };
        let reading = File { shape, ..file.labelled(RecordFormat::Fb, 4000, 80) }.read();
        let whole = reading.whole();
        let strange: Vec<_> = whole.iter().filter(|card| !cards.contains(card)).map(|c| c.escape_ascii().to_string()).collect();
        prop_assert_eq!(strange, Vec::<String>::new());
        prop_assert!(whole.len() + length / 80 + 4 >= cards.len(), "{} are left", whole.len());
        prop_assert_eq!(reading.damage().len(), 1);
        prop_assert_eq!(reading.records.iter().filter(|found| found.after_gap).count(), 1);
    }
}

#[test]
fn every_disk_copy_gives_the_same_cards() {
    let text = |n: usize| format!("E{n:04} BØMLO 59°{n:02}' {}", "=".repeat(n * 3 % 60));
    let cards: Vec<String> = (0..30).map(|n| format!("{:<80}", text(n))).collect();
    let trimmed: Vec<&str> = cards.iter().map(|card| card.trim_end()).collect();
    let texts = [
        cards.concat(),
        cards.concat() + "\r\n",
        cards.concat() + "\x1A",
        cards.join("\n"),
        cards.join("\r\n") + "\r\n\x1A",
        cards.join("\r") + "\r",
        cards.join("   \n") + "\n",
        trimmed.join("\n"),
        trimmed.join("\r\r\n") + "\r\r\n",
        format!("\n{}\n\n", trimmed.join("\n\n  \n")),
    ];
    let latin_1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let expected: Vec<_> = cards.iter().map(|card| latin_1(card)).collect();
    for (shape, text) in texts.iter().enumerate() {
        let marked = format!("\u{FEFF}{text}");
        let copies = [
            (Encoding::Windows1252, latin_1(text)),
            (Encoding::Utf8, text.clone().into_bytes()),
            (Encoding::Utf8, marked.clone().into_bytes()),
            (Encoding::Utf16Le, utf16(&marked, u16::to_le_bytes)),
            (Encoding::Utf16Le, utf16(text, u16::to_le_bytes)),
            (Encoding::Utf16Be, utf16(&marked, u16::to_be_bytes)),
        ];
        for (encoding, bytes) in copies {
            let reading = File::on_disk(&bytes, 61).shaped(BY_START).read();
            assert_eq!((reading.layout.encoding, reading.damage()), (encoding, vec![]), "shape {shape}");
            let code = reading.layout.record_encoding();
            let columns: Vec<_> =
                reading.whole().iter().map(|card| code.columns(card, &mut vec![]).to_vec()).collect();
            assert!(columns == expected, "shape {shape} in {encoding:?}");
        }
    }
}

#[test]
fn offsets_in_utf16_are_those_of_the_source() {
    let bytes: Vec<u8> = "\u{FEFF}Tromsø\nBodø\nVardø\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let reading = File::on_disk(&bytes, 5).read();
    assert_eq!(reading.records.iter().map(|found| found.offset).collect::<Vec<_>>(), [2, 16, 26]);
    assert_eq!(reading.records[1].data, "Bodø\n".as_bytes());
}

#[test]
fn the_width_of_unknown_records_is_inferred() {
    for width in [80, 120, 133] {
        let widen = |card: Vec<u8>| [card, vec![b' '; width - 80]].concat();
        let records: Vec<_> = numbered(95).into_iter().map(widen).collect();
        let files = [1, 10].map(|factor| File::on_tape(&blocked(&records, factor)));
        for file in files.into_iter().chain([File::on_disk(&records.concat(), 4096)]) {
            file.read().is_exactly(&records);
        }
    }
}

#[test]
fn cards_may_run_on_across_blocks_or_leave_bytes_to_spare() {
    let cards = numbered(130);
    let running_on = File::on_tape(&cards.concat().chunks(2048).collect::<Vec<_>>());
    let spared = |filler: &[u8]| {
        let fill = |block: Vec<u8>| if block.len() == 2000 { [&block, filler].concat() } else { block };
        File::on_tape(&blocked(&cards, 25).into_iter().map(fill).collect::<Vec<_>>())
    };
    for file in [running_on, spared(&[b'^'; 48]), spared(&[b' '; 48]), spared(b"Z7")] {
        // Unless the content is known, nothing proves that the spare bytes are no data.
        let kept: Vec<u8> = file.read().records.into_iter().flat_map(|record| record.data).collect();
        assert!(kept.iter().eq(file.blocks.iter().flat_map(|block| &block.data)));
        file.clone().shaped(BY_START).read().is_exactly(&cards);
        file.labelled(RecordFormat::F, 2048, 80).shaped(BY_START).read().is_exactly(&cards);
    }
}

#[test]
fn records_of_circumflexes_are_padding_on_an_ansi_volume() {
    let cards = numbered(27);
    let mut blocks = blocked(&cards, 10);
    blocks.iter_mut().for_each(|block| block.resize(830, b'^'));
    for file in [File::on_tape(&blocks), File::on_disk(&blocks.concat(), 19)] {
        file.labelled(RecordFormat::F, 830, 80).read().is_exactly(&cards);
    }
}

#[test]
fn cards_with_one_number_in_the_same_columns_are_not_taken_for_counted_records() {
    for prefix in ["", "X "] {
        let cards: Vec<_> =
            (0..40).map(|n| format!("{:<80}", format!("{prefix}0160 {n}")).into_bytes()).collect();
        File::on_tape(&blocked(&cards, 10)).read().is_exactly(&cards);
        File::on_disk(&cards.concat(), 512).read().is_exactly(&cards);
    }
}

#[test]
fn lines_that_start_with_a_multiple_of_their_length_are_lines() {
    let lines: Vec<_> = (0..60).map(|n| format!("0162{n:<76}\n").into_bytes()).collect();
    File::on_disk(&lines.concat(), 512).read().is_exactly(&lines);
}

#[test]
fn a_card_that_is_odd_but_in_step_is_left_to_its_decoder() {
    let mut cards = numbered(40);
    cards[20] = format!("{:<80}", "A NOTE FROM THE BRIDGE").into_bytes();
    File::on_disk(&cards.concat(), 512).shaped(BY_START).read().is_exactly(&cards);
}

#[test]
fn a_last_card_that_is_cut_is_never_padded() {
    let cards = numbered(20);
    for copy in [cards.concat(), cards.join(&b'\n')] {
        let reading = File::on_disk(&copy[..copy.len() - 30], 512).shaped(BY_START).read();
        assert_eq!(reading.whole(), cards[..19]);
        assert_eq!(reading.of(Integrity::Cut), [&cards[19][..50]]);
        assert_eq!(reading.damage(), [("truncated", "lost")]);
    }
}

#[test]
fn a_trimmed_last_line_is_cut_if_it_is_shorter_than_any_with_its_code() {
    let start = "E1400 12\nE1200 6012.345 512.678\nE1400 13\n";
    for (last, integrity) in [("E1200 6012.346 51", Integrity::Cut), ("E1400 14", Integrity::Whole)] {
        let reading = File::on_disk(format!("{start}{last}").as_bytes(), 512).shaped(BY_START).read();
        assert_eq!(reading.records[3].integrity, integrity);
    }
}

#[test]
fn a_trimmed_last_line_is_held_against_the_lengths_that_its_code_keeps_to() {
    let start = "E1200 6012.345\r\nE1200 6012.345 512.678\r\n".repeat(2) + "E9000 A\r\nE9000 FINE DAY\r\n";
    for (last, integrity, said) in [
        ("E1200 6012.346 51", Integrity::Cut, &["truncated"][..]),
        ("E1200 6012.346 512.679", Integrity::Whole, &[]),
        ("E1200 6012.346 512.679\r", Integrity::Whole, &[]),
        ("E1200 6012.346", Integrity::Whole, &[]),
        ("E9000 CALM", Integrity::Whole, &["unended-line"]),
        ("T1400 12", Integrity::Whole, &["unended-line"]),
        ("T1400  ", Integrity::Cut, &["truncated"]),
    ] {
        let reading = File::on_disk(format!("{start}{last}").as_bytes(), 512).shaped(BY_START).read();
        let kinds: Vec<_> = reading.findings.iter().map(|finding| finding.kind).collect();
        assert_eq!((reading.records[6].integrity, &kinds[..]), (integrity, said), "{last:?}");
    }
}

#[test]
fn unblocked_records_of_two_widths_stay_as_they_are() {
    let blocks = [numbered(24), vec![vec![b'5'; 120]; 4]].concat();
    for shape in [Some(Shape::Cards { width: 120, is_card: &|_| true }), None] {
        let reading = File { shape, ..File::on_tape(&blocks) }.read();
        reading.is_exactly(&blocks);
        assert_eq!(reading.layout.format, RecordFormat::U);
    }
}

#[test]
fn a_line_that_lost_bytes_among_full_cards_is_suspect() {
    let mut cards: Vec<_> =
        (0..30).map(|n| format!("{:<80}\n", format!("E{n:04} 123456")).into_bytes()).collect();
    cards[20].drain(8..10);
    let reading = File::on_disk(&cards.concat(), 512).shaped(BY_START).read();
    assert_eq!((reading.whole().len(), reading.records[20].integrity), (29, Integrity::Suspect));
    assert_eq!(reading.damage(), [("card-slip", "lost")]);
}

#[test]
fn nothing_is_vouched_for_in_a_block_of_unknown_records_with_the_wrong_length() {
    let mut blocks: Vec<_> = (0..5).map(|seed| noise(400, seed)).collect();
    blocks[2].truncate(390);
    let reading = File::on_tape(&blocks).labelled(RecordFormat::Fb, 400, 100).read();
    let counts = [Integrity::Whole, Integrity::Suspect, Integrity::Cut].map(|kind| reading.of(kind).len());
    assert_eq!((counts, reading.damage()), ([16, 3, 1], vec![("partial-record", "lost")]));
}

#[test]
fn a_fragment_gives_the_cards_that_are_seen_to_be_in_step() {
    let cards = numbered(90);
    let mut blocks = blocked(&cards, 30);
    blocks[1] = [&blocks[1][37..1000], &noise(90, 2), &blocks[1][1111..]].concat();
    let reading = File::on_tape(&blocks).with(1, Condition::Fragment).shaped(BY_START).read();
    assert_eq!(reading.whole(), [&cards[..30], &cards[31..42], &cards[44..]].concat());
    assert_eq!(reading.damage(), []);
}
