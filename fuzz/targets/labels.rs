//! Labels and tape marks in any order, in a sound image.
#![no_main]

pub mod support;

use std::sync::LazyLock;

use unspool::fuzzing::Reader;

static READERS: LazyLock<Vec<Reader>> = LazyLock::new(|| support::readers(["--container tap"]));

libfuzzer_sys::fuzz_target!(|input: &[u8]| support::read(&READERS, input, support::image));
