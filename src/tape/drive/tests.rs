//! Passes over the in-process drive. A tape is sketched as in `model::sketch`; in what is expected
//! of a pass, `?` is a bad block.

use proptest::prelude::*;

use super::model::Beyond::*;
use super::model::Defect::*;
use super::model::{Addressing, FOREVER, Model, Quirks, load, sketch};
use super::*;
use crate::testing::seeded;

const TAPE: &str = "abc|defg|hi||";

struct PassResult {
    /// The items as a sketch.
    image: String,
    blocks: Vec<Vec<u8>>,
    remains: Vec<Vec<u8>>,
    incidents: Vec<Incident>,
    end: PassEnd,
}

fn read_with(model: &Model, options: Options) -> PassResult {
    let mut pass = ReelPass::start(model.drive(), options).unwrap();
    let (mut image, mut blocks, mut remains, mut incidents) = (String::new(), vec![], vec![], vec![]);
    loop {
        match pass.next_event().unwrap().1 {
            PassEvent::Item(ReelItem::Block(data)) => {
                image.push(data[0].into());
                blocks.push(data.to_vec());
            }
            PassEvent::Item(ReelItem::BadBlock(data)) => {
                image.push('?');
                remains.push(data.to_vec());
            }
            PassEvent::Item(ReelItem::Mark) => image.push('|'),
            PassEvent::Incident(incident) => incidents.push(incident),
            PassEvent::End(end) => return PassResult { image, blocks, remains, incidents, end },
        }
    }
}

fn read(model: &Model) -> PassResult {
    read_with(model, Options::default())
}

fn retries(retries: u8) -> Options {
    Options { retries, past_end: false }
}

const PAST_END: Options = Options { retries: 2, past_end: true };

fn load_with(tape: &str, quirks: Quirks) -> Model {
    Model::new(&sketch(tape), quirks)
}

fn reads_of(model: &Model, item: usize) -> usize {
    model.0.borrow().reads.iter().filter(|&&read| read == item).count()
}

#[track_caller]
fn assert_one_pass(model: &Model) {
    let state = model.0.borrow();
    assert_eq!((&state.reads, state.backed), (&(0..state.items.len()).collect(), 0));
}

/// Every combination of the ways in which drives differ after an error.
fn drives() -> Vec<Quirks> {
    let addressings = [Addressing::Items, Addressing::Refused, Addressing::BlocksOnly, Addressing::Bytes];
    let quirks = |addressing, bits: u8| Quirks {
        addressing,
        sends_bad_data: bits & 1 != 0,
        spacing_fails: bits & 2 != 0,
        blocks_after_reset: bits & 4 != 0,
        ..Quirks::default()
    };
    addressings.into_iter().flat_map(|kind| (0..8).map(move |bits| quirks(kind, bits))).collect()
}

fn with_and_without_address() -> [Quirks; 2] {
    [Addressing::Items, Addressing::Refused].map(|addressing| Quirks { addressing, ..Quirks::default() })
}

#[test]
fn a_good_reel_is_read_once_and_never_backed_up() {
    let fixed = Quirks { fixed_blocks: true, ..Quirks::default() };
    for quirks in drives().into_iter().chain([fixed]) {
        let model = load_with(TAPE, quirks);
        let outcome = read(&model);
        assert_eq!((outcome.image.as_str(), outcome.end), (TAPE, PassEnd::Logical));
        assert_eq!(outcome.blocks, sketch(TAPE).into_iter().flatten().collect::<Vec<_>>());
        assert_one_pass(&model);
    }
}

#[test]
fn a_reel_left_in_the_middle_is_read_from_its_start() {
    let model = load(TAPE);
    model.0.borrow_mut().position = 5;
    assert_eq!(read(&model).image, TAPE);
}

#[test]
fn an_address_that_never_changes_is_dropped() {
    let model = load_with(TAPE, Quirks { addressing: Addressing::AlwaysZero, ..Quirks::default() });
    let outcome = read(&model.fault(5, Bad, FOREVER));
    assert_eq!(outcome.image, "abc|d?fg|hi||");
    assert_eq!(outcome.incidents[0], Incident::AddressDiffers { address: 0, count: 1 });
}

#[test]
fn stops_at_the_logical_end_unless_told_to_go_on() {
    for (tape, expected) in [
        ("ab||cd|", "ab||"),
        ("||ab||c", "||ab||"),
        ("VH||E|H|a|E||x|", "VH||E|H|a|E||"),
        ("VH|||x|", "VH|||"),
        ("V||x|", "V||"),
    ] {
        let outcome = read(&load(tape));
        assert_eq!((outcome.image.as_str(), outcome.end), (expected, PassEnd::Logical));
        assert_eq!(read_with(&load(tape), PAST_END).image, tape);
    }
}

#[test]
fn an_empty_file_is_passed_if_its_header_is_ebcdic_or_unreadable() {
    let mut items = sketch("H||E||");
    items[0] = Some([&b"\xC8\xC4\xD9\xF1"[..], &[0x40; 76]].concat());
    assert_eq!(read(&Model::new(&items, Quirks::default())).image, "\u{C8}||E||");
    let model = load("VH|a|E|H||E||x").fault(7, Bad, FOREVER);
    assert_eq!(read(&model).image, "VH|a|E|?||E||");
}

#[test]
fn each_kind_of_end_is_named_and_adds_nothing_to_the_image() {
    let ends = [(Blank, PassEnd::BlankTape), (PhysicalEnd, PassEnd::Physical), (Phantom, PassEnd::Physical)];
    for quirks in with_and_without_address() {
        for (beyond, end) in ends {
            for tape in ["", "a", "abc", "abc|", "ab|cd", "ab|c||"] {
                let outcome = read_with(&load_with(tape, quirks).beyond(beyond), PAST_END);
                assert_eq!((outcome.image.as_str(), outcome.end), (tape, end), "{beyond:?} {quirks:?}");
            }
        }
    }
}

#[test]
fn a_bad_block_is_replaced_in_place_on_every_drive() {
    for quirks in drives() {
        for fault in [Bad, Stuck, Dead] {
            for (item, allowed) in [(0, 2), (1, 0), (4, 2), (5, 0), (6, 1), (7, 2), (10, 0)] {
                let model = load_with(TAPE, quirks).fault(item, fault, FOREVER);
                let mut expected = TAPE.to_owned();
                expected.replace_range(item..=item, "?");
                assert_eq!(read_with(&model, retries(allowed)).image, expected, "{fault:?} {quirks:?}");
                assert_eq!(reads_of(&model, item), usize::from(allowed) + 1);
            }
        }
    }
}

#[test]
fn a_retry_recovers_the_block_and_not_an_identical_neighbour() {
    for quirks in drives() {
        for (fault, tape) in [(Bad, "a|bbbbc||"), (Stuck, "a|bbbbc||"), (Stuck, "bbbbbb||")] {
            let outcome = read(&load_with(tape, quirks).fault(4, fault, 2));
            assert_eq!(outcome.image, tape, "{fault:?} {quirks:?}");
            assert!(outcome.incidents.contains(&Incident::Recovered { attempt: 3 }));
        }
    }
}

#[test]
fn without_retries_a_drive_with_an_address_never_goes_back() {
    for fault in [Bad, Stuck] {
        let model = load(TAPE).fault(5, fault, 1);
        assert_eq!(read_with(&model, retries(0)).image, "abc|d?fg|hi||");
        assert_one_pass(&model);
    }
}

#[test]
fn without_an_address_a_retry_goes_back_two_blocks_and_not_to_the_mark() {
    let [_, unaddressed] = with_and_without_address();
    let model = load_with("abcdefghijklmnop||", unaddressed).fault(14, Bad, 1);
    assert_eq!(read(&model).image, "abcdefghijklmnop||");
    assert_eq!(model.0.borrow().backed, 2);
}

#[test]
fn a_landmark_that_has_gone_bad_leads_to_a_count_from_the_start() {
    let quirks = Quirks { addressing: Addressing::Refused, spacing_fails: true, ..Quirks::default() };
    let model = load_with("ab|cdefghij||", quirks).fault(9, Bad, 1);
    let mut pass = ReelPass::start(model.drive(), Options::default()).unwrap();
    let mut blocks = Vec::new();
    while let (_, event @ (PassEvent::Item(_) | PassEvent::Incident(_))) = pass.next_event().unwrap() {
        let PassEvent::Item(ReelItem::Block(data)) = event else { continue };
        if data[0] == b'h' {
            model.clone().fault(8, Bad, FOREVER);
        }
        blocks.push(data[0]);
    }
    assert_eq!(blocks, b"abcdefghij");
}

#[test]
fn an_unreadable_tape_mark_still_parts_its_files() {
    for quirks in with_and_without_address() {
        for fault in [Bad, Stuck] {
            for item in [3, 8, 11, 12] {
                let outcome = read(&load_with(TAPE, quirks).fault(item, fault, FOREVER));
                assert_eq!(outcome.image, TAPE, "{fault:?} at {item}, {quirks:?}");
                assert!(outcome.incidents.contains(&Incident::UnreadableMark));
            }
        }
    }
}

#[test]
fn the_bytes_sent_for_a_bad_block_are_kept_if_their_end_is_certain() {
    let mut items = sketch("abc||");
    // It ends in the byte that the buffer is filled with for one of the tries.
    items[1] = Some(b"salvage\xDB".to_vec());
    let quirks = Quirks { sends_bad_data: true, ..Quirks::default() };
    let remains = |quirks| read(&Model::new(&items, quirks).fault(1, Bad, FOREVER)).remains;
    assert_eq!(remains(quirks), [b"salvage\xDB"]);
    assert_eq!(remains(Quirks { overruns: true, ..quirks }), [b""]);
    assert_eq!(remains(Quirks::default()), [b""]);
}

#[test]
fn a_reset_costs_no_block_and_no_retry() {
    for quirks in drives() {
        for item in 2..TAPE.len() {
            let outcome = read_with(&load_with(TAPE, quirks).fault(item, Reset, 1), retries(0));
            assert_eq!(outcome.image, TAPE, "at {item}, {quirks:?}");
            assert!(outcome.incidents.contains(&Incident::Reset));
        }
    }
}

#[test]
fn a_block_that_always_resets_the_drive_is_passed_over() {
    for quirks in with_and_without_address() {
        assert_eq!(read(&load_with(TAPE, quirks).fault(5, Reset, FOREVER)).image, "abc|d?fg|hi||");
    }
}

#[test]
fn a_reel_changed_under_cover_of_a_reset_is_noticed() {
    let model = load(TAPE).fault(2, Reset, 1);
    let mut pass = ReelPass::start(model.drive(), Options::default()).unwrap();
    while pass.next_event().unwrap().1 != PassEvent::Incident(Incident::Reset) {}
    model.0.borrow_mut().items = sketch("axc|defg|hi||");
    assert!(pass.next_event().unwrap_err().to_string().contains("not the same reel"));
}

#[test]
fn errors_without_end_are_given_up() {
    for quirks in with_and_without_address() {
        let outcome = read(&load_with("ab|cd", quirks).beyond(Runaway));
        assert_eq!((outcome.image.as_str(), outcome.end), ("ab|cd?", PassEnd::Stalled));
        let outcome = read(&load_with("", quirks).beyond(Runaway));
        assert_eq!((outcome.image, outcome.end), ("?".repeat(11), PassEnd::Stalled));
    }
    let bad_run = |length: usize| {
        let model = load(&format!("ab{}c||", "x".repeat(length)));
        let model = (2..2 + length).fold(model, |model, item| model.fault(item, Bad, FOREVER));
        read_with(&model, retries(0))
    };
    assert_eq!(bad_run(99).image, format!("ab{}c||", "?".repeat(99)));
    let outcome = bad_run(150);
    assert_eq!((outcome.image, outcome.end), (format!("ab{}", "?".repeat(100)), PassEnd::TooManyErrors));
}

#[test]
fn a_correction_by_the_drive_is_told_and_costs_nothing() {
    let model = load(TAPE).fault(5, Soft, 1);
    let told: Vec<_> = read(&model).incidents.iter().map(Incident::to_string).collect();
    assert_eq!(told, ["errors corrected by the drive itself: 1"]);
    assert_one_pass(&model);
}

fn blocks_of(lengths: &[usize]) -> Vec<Option<Vec<u8>>> {
    let blocks = lengths.iter().zip(b'a'..).map(|(&length, letter)| Some(vec![letter; length]));
    blocks.chain([None, None]).collect()
}

#[test]
fn a_block_as_long_as_the_drive_allows_is_read_once() {
    for limit in [2048, 40_001, 65_535, 65_536, 131_072, 262_143] {
        let quirks = Quirks { drive_limit: Some(limit), ..Quirks::default() };
        let model = Model::new(&blocks_of(&[limit, 80, limit]), quirks);
        assert_eq!(read(&model).blocks.iter().map(Vec::len).collect::<Vec<_>>(), [limit, 80, limit]);
        assert_one_pass(&model);
    }
}

#[test]
fn the_buffer_grows_as_far_as_drive_and_adapter_let_it() {
    for base in with_and_without_address() {
        for (length, quirks) in [
            (2 << 20, base),
            (2 << 20, Quirks { sili: true, ..base }),
            (99_999, Quirks { drive_limit: Some(100_000), ..base }),
            (299_000, Quirks { adapter_limit: Some(300_000), ..base }),
        ] {
            let outcome = read(&Model::new(&blocks_of(&[80, 81, length, 82]), quirks));
            assert_eq!(outcome.blocks.iter().map(Vec::len).collect::<Vec<_>>(), [80, 81, length, 82]);
        }
    }
}

#[test]
fn a_block_over_the_limit_is_a_bad_block_with_its_reason() {
    let quirks = Quirks { drive_limit: Some(1000), ..Quirks::default() };
    let outcome = read(&Model::new(&blocks_of(&[80, 1001, 80]), quirks));
    assert_eq!(outcome.image, "a?c||");
    assert!(outcome.incidents.contains(&Incident::BlockOverLimit { limit: 1000 }));
}

proptest! {
    #![proptest_config(seeded(9, 400))]

    /// Few kinds of block, so that identical neighbours are common, and faults close together.
    #[test]
    fn no_block_is_stored_twice_or_skipped(
        tape in "[aab|]{1,24}",
        quirks in prop::sample::select(drives()),
        beyond in prop::sample::select(vec![Blank, PhysicalEnd, Phantom]),
        faults in prop::collection::hash_map(0..24usize, (0..4usize, any::<bool>()), 0..10),
    ) {
        let mut model = load_with(&tape, quirks).beyond(beyond);
        let mut expected = tape.clone();
        for (item, (kind, lasts)) in faults.into_iter().filter(|&(item, _)| item < tape.len()) {
            let fault = [Bad, Stuck, Dead, Reset][kind];
            let lasts = lasts && fault != Reset;
            model = model.fault(item, fault, if lasts { FOREVER } else { 2 });
            // A tape mark is found by spacing, unless that fails too.
            if lasts && (&tape[item..=item] != "|" || quirks.spacing_fails && fault != Dead) {
                expected.replace_range(item..=item, "?");
            }
        }
        prop_assert_eq!(read_with(&model, PAST_END).image, expected);
    }
}
