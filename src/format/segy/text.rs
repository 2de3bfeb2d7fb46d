//! Text headers: 40 cards, with no flag to say whether they are EBCDIC or ASCII.

use crate::charset::Encoding;
use crate::field::{Fields, Value};
use crate::format::cards::WIDTH;

/// The code in which more of a card's bytes are letters, digits or blanks.
fn encoding(card: &[u8]) -> Encoding {
    let mut buffer = Vec::new();
    let plain =
        |text: &[u8]| text.iter().filter(|&&byte| byte.is_ascii_alphanumeric() || byte == b' ').count();
    // EBCDIC's dot, plus, slash and underscore are letters in ASCII, so a rule of them tells nothing.
    let marks = card.iter().filter(|&&byte| matches!(byte, 0x4B..=0x4E | 0x61 | 0x6D)).count();
    if plain(Encoding::Cp037.columns(card, &mut buffer)) + marks > plain(card) {
        Encoding::Cp037
    } else {
        Encoding::Ascii
    }
}

/// One card of a text header.
pub struct TextCard {
    /// With blanks for its control characters, and none at its end.
    pub text: String,
    encoding: Encoding,
    nuls: usize,
    /// How many of its bytes are neither NUL nor common in text.
    odd: usize,
}

impl TextCard {
    fn read(bytes: &[u8]) -> Self {
        let encoding = encoding(bytes);
        let text = encoding.decode(bytes);
        let odd =
            text.chars().filter(|c| !matches!(c, ' '..='~' | '\0' | '\t' | '\r' | '\n' | '\u{85}')).count();
        let nuls = bytes.iter().filter(|&&byte| byte == 0).count();
        Self { text: text.replace(char::is_control, " ").trim_end().into(), encoding, nuls, odd }
    }

    /// Whether it holds words, and not debris or nothing.
    pub fn is_text(&self) -> bool {
        self.odd <= 4 && self.text.chars().filter(char::is_ascii_alphanumeric).count() >= 2
    }

    /// Whether it holds nothing but blanks and NULs.
    pub fn is_blank(&self) -> bool {
        self.text.is_empty() && self.odd == 0
    }

    /// The number after the `C` that should start it, and what follows.
    pub fn split(&self) -> (Option<usize>, &str) {
        let numbered = || {
            let rest = self.text.strip_prefix(['C', 'c'])?.trim_start();
            let digits = rest.bytes().take(2).take_while(u8::is_ascii_digit).count();
            Some((rest[..digits].parse().ok()?, rest[digits..].trim_start()))
        };
        let unnumbered = self.text.strip_prefix("C ").unwrap_or(&self.text).trim_start();
        numbered().map_or((None, unnumbered), |(number, rest)| (Some(number), rest))
    }
}

pub fn cards(header: &[u8]) -> impl Iterator<Item = TextCard> {
    header.chunks(WIDTH).map(TextCard::read)
}

/// Whether the bytes are all characters. No trace header is: its small numbers have NULs in them.
pub fn is_solid(bytes: &[u8]) -> bool {
    cards(bytes).all(|card| card.nuls == 0 && card.odd <= 4)
}

/// Whether the bytes are characters and NULs.
pub fn is_sparse(bytes: &[u8]) -> bool {
    cards(bytes).all(|card| card.odd <= 4)
}

pub fn fields(cards: &[TextCard]) -> Fields {
    let texts: Value = cards.iter().map(|card| card.text.as_str()).collect();
    let encodings: Value = cards.iter().map(|card| card.is_text().then(|| card.encoding.name())).collect();
    Fields::from_iter([("cards".into(), texts), ("encodings".into(), encodings)])
}

/// The name of the line, where a card gives it as in `LINE: 44`, `LINE NAME = A-1` or `LINE 83-12`.
pub fn line_name(card: &str) -> Option<&str> {
    let upper = card.to_ascii_uppercase();
    let starts_field = |at: usize| at == 0 || upper[..at].ends_with("  ") || upper[..at].ends_with(", ");
    let (at, word) = upper.match_indices("LINE").find(|&(at, _)| starts_field(at))?;
    let rest =
        upper[at + word.len()..].strip_prefix([' ', '_', ':', '=']).map(|_| &upper[at + word.len()..])?;
    let rest = rest.trim_start_matches([' ', '_']);
    let rest = ["NAME", "NUMBER", "NO.", "NO", "ID"]
        .iter()
        .find_map(|word| rest.strip_prefix(word).filter(|rest| rest.starts_with([' ', ':', '='])))
        .unwrap_or(rest);
    let name =
        card[card.len() - rest.len()..].trim_start_matches([' ', ':', '=']).split([' ', ',']).next()?;
    // On a form that was left blank, the next word is the next label.
    (name.bytes().any(|byte| matches!(byte, b'1'..=b'9')) && !name.contains(':')).then_some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_line_only_where_a_card_names_one() {
        assert_eq!(line_name("CLIENT: NONE   AREA: SHELF '93  LINE:44"), Some("44"));
        assert_eq!(line_name("Line name = nw-12a, reel 3"), Some("nw-12a"));
        assert_eq!(line_name("LINE NO83-7        AREA"), Some("NO83-7"));
        for card in
            ["LINE            AREA", "INLINE 100", "FIRST LINE 7", "LINE_ID 0", "LINES 1-9", "LINE  DAY:3"]
        {
            assert_eq!(line_name(card), None, "{card}");
        }
    }
}
