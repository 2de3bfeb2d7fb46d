//! Tells a file's character code from a sample of it.

use super::{Detected, Encoding, UTF8_MARK, is_stray, national, pages};

/// The sample is judged in pieces, which vote, so that a stretch of noise cannot sway the verdict.
const PIECE: usize = 256;
const MOST_PIECES: usize = 48;

/// The families of codes, each by one member, in the order in which they win a tie.
const FAMILIES: [Encoding; 6] = [
    Encoding::Ascii,
    Encoding::Cp037,
    Encoding::Bcd,
    Encoding::Bcd7090,
    Encoding::Utf16Le,
    Encoding::Utf16Be,
];

/// The code of the text that starts with `sample`, or `Binary`.
pub fn detect(sample: &[u8]) -> Detected {
    match sample {
        _ if sample.starts_with(UTF8_MARK) => Encoding::Utf8.into(),
        [0xFF, 0xFE, text @ ..] if is_marked_utf16(Encoding::Utf16Le, text) => Encoding::Utf16Le.into(),
        [0xFE, 0xFF, text @ ..] if is_marked_utf16(Encoding::Utf16Be, text) => Encoding::Utf16Be.into(),
        _ => match elect(sample) {
            Encoding::Ascii => superset_of_ascii(sample).into(),
            Encoding::Cp037 => national::page_of(sample),
            other => other.into(),
        },
    }
}

/// Binary data may start with the two bytes of a byte-order mark as well.
fn is_marked_utf16(encoding: Encoding, text: &[u8]) -> bool {
    let start = encoding.decode(&text[..text.len().min(PIECE)]);
    let plain = start.chars().filter(|c| c.is_ascii_graphic() || c.is_ascii_whitespace()).count();
    plain * 8 >= start.chars().count() && !start.contains('\0')
}

/// The family that most pieces of `sample` belong to.
fn elect(sample: &[u8]) -> Encoding {
    let step = sample.len().div_ceil(PIECE * MOST_PIECES).max(1);
    let (mut votes, mut all, mut zeroed) = ([0; FAMILIES.len()], 0, 0);
    for piece in sample.chunks(PIECE).step_by(step) {
        // Zeros at the end of a piece are padding or damage, and say nothing of the code.
        let filled = piece.iter().rposition(|&byte| byte != 0).map_or(0, |last| (last | 1) + 1);
        let text = &piece[..filled.min(piece.len())];
        zeroed += piece.len() - text.len();
        // One byte repeated says little either: EBCDIC's blank is also a seven-track zero with its
        // parity bit.
        let weight = if text.iter().all(|&byte| byte == piece[0]) { text.len().min(1) } else { text.len() };
        all += weight;
        if let Some(family) = family_of(text) {
            votes[family] += weight;
        }
    }
    let (family, most) = FAMILIES.into_iter().zip(votes).rev().max_by_key(|&(_, votes)| votes).unzip();
    family.filter(|_| most > Some(all / 2) && most > Some(zeroed / 8)).unwrap_or(Encoding::Binary)
}

/// What a byte would be in each single-byte family: a counter of 16 bits for each.
type Counters = u128;
const ASCII: u32 = 0;
const EBCDIC: u32 = 1;
const BCD: u32 = 2;
const BCD_7090: u32 = 3;
const ASCII_STRAY: u32 = 4;
const ABOVE_SIX_BITS: u32 = 5;
const ODD_PARITY: u32 = 6;
const BLANK_7090: u32 = 7;

const fn is_plain(column: u8) -> bool {
    column < 0x7F && !is_stray(column)
}

static COUNTERS: [Counters; 256] = {
    const fn is_common_bcd(column: u8) -> bool {
        column.is_ascii_alphanumeric()
            || matches!(column, b' ' | b'.' | b',' | b'-' | b'*' | b'/' | b'(' | b')')
    }

    const fn one(counter: u32, counted: bool) -> Counters {
        (counted as Counters) << (16 * counter)
    }
    let mut table = [0; 256];
    let mut at = 0;
    while at < 256 {
        let byte = at as u8;
        // `@` is EBCDIC's blank, and so the commonest byte of its cards.
        table[at] = one(ASCII, is_plain(byte) && byte != b'@')
            | one(
                EBCDIC,
                is_plain(pages::CP037.columns.bytes[at])
                    | is_plain(pages::CP500.columns.bytes[at])
                    | is_plain(pages::CP1047.columns.bytes[at]),
            )
            | one(BCD, byte < 0x80 && byte & 0x3F != 0 && is_common_bcd(pages::BCD.columns.bytes[at]))
            | one(BCD_7090, byte < 0x80 && is_common_bcd(pages::BCD_7090.columns.bytes[at]))
            | one(ASCII_STRAY, is_stray(byte) && byte != pages::SUBSTITUTE)
            | one(ABOVE_SIX_BITS, byte > 0x3F)
            | one(ODD_PARITY, byte.count_ones() % 2 == 1)
            | one(BLANK_7090, byte & 0xBF == 0x30);
        at += 1;
    }
    table
};

/// The place in `FAMILIES` of the code that reads most of `piece` as ordinary text.
fn family_of(piece: &[u8]) -> Option<usize> {
    let counters: Counters = piece.iter().map(|&byte| COUNTERS[usize::from(byte)]).sum();
    let count = |counter: u32| usize::from((counters >> (16 * counter)) as u16);
    let length = piece.len();
    let at_least = |percent: usize, score: usize| if score * 100 >= length * percent { score } else { 0 };
    let only_if = |holds: bool, score: usize| if holds { score } else { 0 };

    // Seven-track frames have no parity bit, or one that is right nearly throughout.
    let odd = count(ODD_PARITY);
    let frames = count(ABOVE_SIX_BITS) == 0 || odd.min(length - odd) * 50 <= length;
    let strays = count(ASCII_STRAY);
    let ascii = match strays {
        0 if !piece.is_ascii() && is_utf8(piece) => length,
        _ => only_if(strays <= 1 + length / 32, at_least(70, count(ASCII))),
    };
    let wide = |low: usize| {
        let is_letter = |unit: &&[u8; 2]| unit[1 - low] == 0 && is_plain(unit[low]);
        let has_words = piece.contains(&b' ') || piece.contains(&b'\n');
        only_if(
            strays * 3 >= length && has_words,
            at_least(90, 2 * piece.as_chunks().0.iter().filter(is_letter).count()),
        )
    };
    let scores = [
        ascii,
        // EBCDIC's letters and digits all have the top bit set.
        only_if(
            !piece.is_ascii() || count(EBCDIC) == length && count(ASCII) * 2 < length,
            at_least(85, count(EBCDIC)),
        ),
        // Blank cards with their parity bits read as ASCII too, but ASCII's parity is not all even.
        only_if(
            frames && length >= 12,
            at_least(85, count(BCD) + usize::from(odd == 0 && piece.contains(&0x50))),
        ),
        only_if(frames && length >= 12 && count(BLANK_7090) * 8 >= length, at_least(90, count(BCD_7090))),
        wide(0),
        wide(1),
    ];
    (0..scores.len()).rev().max_by_key(|&family| scores[family]).filter(|&family| scores[family] > 0)
}

/// Whether `piece` is UTF-8, but for a character cut at either end.
fn is_utf8(piece: &[u8]) -> bool {
    let cut = piece.iter().take(3).take_while(|&&byte| byte & 0xC0 == 0x80).count();
    let valid = piece[cut..].utf8_chunks().next().map_or("", |chunk| chunk.valid());
    !valid.is_ascii() && cut + valid.len() + 3 >= piece.len()
}

/// Which of ASCII, UTF-8 and Windows-1252 `sample` is in, leaving out the pieces that hold noise.
fn superset_of_ascii(sample: &[u8]) -> Encoding {
    if sample.is_ascii() {
        return Encoding::Ascii;
    }
    let is_clean = |piece: &&[u8]| !piece.iter().any(|&byte| is_stray(byte) && byte != pages::SUBSTITUTE);
    let text = sample.chunks(PIECE).filter(is_clean).collect::<Vec<_>>().concat();
    let (mut sequences, mut others) = (0, 0);
    for chunk in text.utf8_chunks() {
        sequences += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        others += usize::from(!chunk.invalid().is_empty());
    }
    match (sequences, others) {
        (0, 0) => Encoding::Ascii,
        _ if sequences >= others => Encoding::Utf8,
        _ => Encoding::Windows1252,
    }
}
