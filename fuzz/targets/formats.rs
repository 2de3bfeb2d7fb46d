//! Every survey format. `FORMAT=elac-xse` keeps to one, read as that whatever it looks like.
#![no_main]

pub mod support;

use std::sync::LazyLock;

use unspool::fuzzing::Reader;

static READERS: LazyLock<Vec<Reader>> = LazyLock::new(|| {
    let format = std::env::var("FORMAT").map(|name| format!("--read-as {name}")).unwrap_or_default();
    support::readers(
        ["", "--crs UTM32N --century 20 --mounting 1:-90,-30"].map(|supplied| format!("{format} {supplied}")),
    )
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| support::read(&READERS, input, |input| {
    if input.first() == Some(&0xFF) { support::image(input) } else { input.to_vec() }
}));
