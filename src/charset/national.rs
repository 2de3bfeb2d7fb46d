//! Tells the EBCDIC pages apart. They agree on letters, digits and common punctuation, so the few
//! other bytes of a text are read by each page, and the reading that makes most sense wins.

use std::sync::LazyLock;

use super::{Detected, Encoding};

/// In the order in which they win a tie.
const PAGES: [Encoding; 6] =
    [Encoding::Cp037, Encoding::Cp500, Encoding::Cp1047, Encoding::Cp273, Encoding::Cp285, Encoding::Cp1140];

const MOST_WEIGHED: usize = 512;
/// How much text must lie on either side of a byte for it to be weighed.
const CONTEXT: usize = 20;
/// How far ahead a page must be to count as shown. One well-placed character is enough.
const MARGIN: i32 = 2;
/// How far apart two brackets may stand and count as a pair.
const BRACKET_REACH: usize = 2000;

static VARIES: LazyLock<[bool; 256]> = LazyLock::new(|| {
    std::array::from_fn(|byte| PAGES.iter().any(|&page| read(page, byte as u8) != read(PAGES[0], byte as u8)))
});

fn read(page: Encoding, byte: u8) -> char {
    page.page().map_or(' ', |page| page.characters[usize::from(byte)])
}

/// The page of the EBCDIC text in `sample`.
pub(super) fn page_of(sample: &[u8]) -> Detected {
    let varies = &*VARIES;
    // A byte among control characters is noise, or part of a binary field.
    let in_text = |&at: &usize| {
        Encoding::Cp037.is_text(&sample[at.saturating_sub(CONTEXT)..sample.len().min(at + CONTEXT)])
    };
    let varying = (0..sample.len()).filter(|&at| varies[usize::from(sample[at])]);
    let places: Vec<usize> = varying.filter(in_text).take(MOST_WEIGHED).collect();
    let scores = PAGES.map(|page| (page, sense(page, sample, &places)));
    let best = scores.iter().map(|&(_, score)| score).max().unwrap_or(0);
    let mut close = scores.iter().filter(|&&(_, score)| score + MARGIN > best).map(|&(page, _)| page);
    let encoding = close.next().unwrap_or(PAGES[0]);
    let assumed =
        close.any(|rival| places.iter().any(|&at| read(rival, sample[at]) != read(encoding, sample[at])));
    Detected { encoding, assumed }
}

/// How much sense `page` makes of the bytes of `sample` at `places`.
fn sense(page: Encoding, sample: &[u8], places: &[usize]) -> i32 {
    let character = |at: usize| sample.get(at).map_or(' ', |&byte| read(page, byte));
    let (mut squares, mut braces) = (Vec::new(), Vec::new());
    let mut score = 0;
    for &at in places {
        let here = character(at);
        let open = if matches!(here, '[' | ']') { &mut squares } else { &mut braces };
        score += match here {
            '[' | '{' => {
                open.push(at);
                -1
            }
            ']' | '}' if open.pop().is_some_and(|opened| at - opened <= BRACKET_REACH) => 5,
            ']' | '}' => -1,
            _ => fitness(character(at.wrapping_sub(1)), here, character(at + 1)),
        };
    }
    score
}

/// How well a character sits between its neighbours.
fn fitness(before: char, here: char, after: char) -> i32 {
    let is_vowel = |letter: char| "aeiouyäöüAEIOUYÄÖÜ".contains(letter);
    let ends_sentence = before.is_alphabetic() && after.is_whitespace();
    let by_digit = before.is_ascii_digit() || after.is_ascii_digit();
    match here {
        'ä' | 'ö' | 'ü' | 'Ä' | 'Ö' | 'Ü' => {
            let sounds = after.is_alphabetic() && (!is_vowel(after) || matches!(after, 'u' | 'U'));
            let cased = if here.is_lowercase() { after.is_lowercase() } else { !before.is_lowercase() };
            if sounds && cased && !is_vowel(before) && !before.is_ascii_digit() { 3 } else { -1 }
        }
        'ß' if is_vowel(before) => 3,
        '$' | '£' | '€' if by_digit => 2,
        '€' => 1,
        '!' if ends_sentence => 2,
        '|' if !ends_sentence => 1,
        ' '..='~' | '£' | '§' | '¬' | '¦' => 0,
        _ => -1,
    }
}
