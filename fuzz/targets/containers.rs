//! Every container, detected and named.
#![no_main]

pub mod support;

use std::sync::LazyLock;

use unspool::fuzzing::Reader;

static READERS: LazyLock<Vec<Reader>> = LazyLock::new(|| {
    let named = ["tap", "e11", "tpc", "p7b", "aws", "het", "faketape", "flat", "file"];
    support::readers([String::new()].into_iter().chain(named.map(|name| format!("--container {name}"))))
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| support::read(&READERS, input, <[u8]>::to_vec));
