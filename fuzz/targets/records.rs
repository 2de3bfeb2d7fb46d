//! Every record format in every kind of code, on tape and on disk.
#![no_main]

pub mod support;

use std::sync::LazyLock;

use unspool::fuzzing::Reader;

static READERS: LazyLock<Vec<Reader>> = LazyLock::new(|| {
    let formats =
        ["F", "FB", "FB --record-length 80", "U", "V", "VB", "VS", "VBS", "D", "S", "lines", "stream"];
    let codes = ["", "--encoding ascii", "--encoding ebcdic", "--encoding bcd", "--encoding utf-16le"];
    support::readers(
        codes.iter().flat_map(|code| formats.map(|format| format!("--record-format {format} {code}"))),
    )
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| support::read(&READERS, input, |input| if input.len() % 2 == 0 {
    support::image(input)
} else {
    input.to_vec()
}));
