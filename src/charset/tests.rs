use super::Encoding::{self, *};
use super::detect;

/// `text` in a code with a byte to a character. The tables themselves are tested first.
fn encode(encoding: Encoding, text: &str) -> Vec<u8> {
    let bytes = if encoding.is_ebcdic() { 0..=255 } else { 0..=63 };
    let byte_of = |c: char| bytes.clone().rfind(|&byte| encoding.decode(&[byte]).starts_with(c)).unwrap();
    text.chars().map(byte_of).collect()
}

#[test]
fn each_page_has_its_own_signs() {
    let bytes = b"\xC8\x85\xF1\x40\x4A\x4F\x5A\x5B\x5F\x9F\xA1\xAD\xBA";
    let readings = [
        (Cp037, "He1 ¢|!$¬¤~Ý["),
        (Cp273, "He1 Ä!Ü$^¤ßÝ¬"),
        (Cp285, "He1 $|!£¬¤‾Ý^"),
        (Cp500, "He1 [!]$^¤~Ý¬"),
        (Cp1047, "He1 ¢|!$^¤~[Ý"),
        (Cp1140, "He1 ¢|!$¬€~Ý["),
    ];
    for (page, text) in readings {
        assert_eq!(page.decode(bytes), text);
    }
}

#[test]
fn bcd_is_read_with_or_without_parity() {
    assert_eq!(Bcd.decode(&[0o22, 0o65, 0o61, 0o20, 0o40, 0o01, 0o12, 0o73, 0o60, 0]), "SEA -10.+ ");
    assert_eq!(Bcd.decode(&[0x12, 0x35, 0x71, 0x50, 0x60, 0x41, 0x0A]), "SEA -10");
    assert_eq!(Bcd7090.decode(&[0o62, 0o25, 0o21, 0o60, 0o40, 0o01, 0o00]), "SEA -10");
}

#[test]
fn a_character_takes_one_column() {
    let mut buffer = Vec::new();
    assert_eq!(Utf8.columns("5° €水".as_bytes(), &mut buffer), b"5\xB0 \x80\xBF");
    assert_eq!(Cp1140.columns(b"\xF5\x90\x40\x9F", &mut buffer), b"5\xB0 \x80");
    assert_eq!(Ascii.columns(b"5\xB0", &mut buffer), b"5\xB0");
}

#[test]
fn a_record_makes_exactly_one_line() {
    let line = |encoding: Encoding, record: &[u8]| {
        let mut out = Vec::new();
        encoding.append_line(record, &mut out);
        String::from_utf8(out).unwrap()
    };
    assert_eq!(line(Ascii, b"a\tb\r\n"), "a\tb\n");
    assert_eq!(line(Ascii, b"a\n\x1B[2J"), "a␊␛[2J\n");
    assert_eq!(line(Cp037, b"\xC1\x25\xC2\x15"), "A␊B\n");
    assert_eq!(line(Bcd, &[0o01, 0o12, 0o12]), "100\n");
}

#[test]
fn the_family_of_a_code_is_told_from_numbers_words_or_nearly_blank_cards() {
    let texts = ["1991088 0925 32.3410 134.5120 4644 ".repeat(20), "SURVEY OF THE SHELF, LEG 2. ".repeat(9)];
    for text in texts.into_iter().chain([format!("{:80}", "END 99").repeat(5)]) {
        assert_eq!(detect(text.as_bytes()).encoding, Ascii);
        for encoding in [Cp037, Bcd, Bcd7090] {
            assert_eq!(detect(&encode(encoding, &text)).encoding, encoding, "{text}");
        }
        let with_parity = |frame: u8| frame | (frame.count_ones() as u8 % 2) << 6;
        assert_eq!(
            detect(&encode(Bcd, &text).into_iter().map(with_parity).collect::<Vec<_>>()).encoding,
            Bcd
        );
    }
}

#[test]
fn noise_is_binary_and_a_little_of_it_changes_nothing() {
    let noise: Vec<u8> = (0..4000u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    let six_bit: Vec<u8> = noise.iter().map(|byte| byte & 0x3F).collect();
    for bytes in [&noise[..], &six_bit, &[0; 4000], &[]] {
        assert_eq!(detect(bytes).encoding, Binary);
    }
    let text = "DEPTH 4644 M\n".repeat(300);
    assert_eq!(detect(&[&noise[..600], text.as_bytes(), &[0; 2000]].concat()).encoding, Ascii);
}

#[test]
fn a_page_is_told_from_the_sense_of_its_signs() {
    let texts = [
        (Cp037, "DEPTH[I] = TIME[I] * 750"),
        (Cp500, "DEPTH[I] = TIME[I] * 750"),
        (Cp1047, "DEPTH[I] = TIME[I] * 750"),
        (Cp273, "MESSFAHRT IM MÄRZ ÜBER DER KÜSTE"),
        (Cp273, "Größte Tiefe südlich von Fehmarn"),
        (Cp285, "CHARTER £1200 OR $2100 A DAY"),
        (Cp1140, "CHARTER €1200 A DAY"),
    ];
    for (page, text) in texts {
        assert_eq!(detect(&encode(page, text)).encoding, page, "{text}");
    }
}

#[test]
fn a_page_counts_as_assumed_only_where_the_choice_shows() {
    assert_eq!(detect(&encode(Cp500, "LINE 12, 54.5 N")), Cp037.into());
    let money = detect(&encode(Cp285, "CHARTER £1200 A DAY"));
    assert_eq!((money.encoding, money.assumed), (Cp037, true));
}
