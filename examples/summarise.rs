//! Says what a source holds, through the library:
//! `cargo run --example summarise samples/hydrosweep-1991.tap`.

use unspool::{Source, Status};

fn main() -> Result<(), unspool::Error> {
    let path = std::env::args_os().nth(1).unwrap_or_else(|| "samples/hydrosweep-1991.tap".into());
    let mut good = 0u64;
    let contents =
        Source::new(path).soundings(|sounding| good += u64::from(sounding.status == Status::Good))?;
    for file in &contents.files {
        let from = file.start.map(|start| format!(" from {start}")).unwrap_or_default();
        println!(
            "file {}: {}{from}, {}",
            file.number,
            file.format.unwrap_or("no survey"),
            file.status.name()
        );
    }
    println!("{good} good soundings, {} findings", contents.findings.len());
    Ok(())
}
