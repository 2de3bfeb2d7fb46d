//! Writes the synthetic tapes in `samples/`: `cargo run --example make-samples [FOLDER]`.

mod hydrosweep;
mod mgd77;
mod nodef;
mod reel;
mod segy;
mod swathplus;
mod ukooa_p1;
mod ukooa_p2;
mod xse;

fn samples() -> impl Iterator<Item = (&'static str, Vec<u8>)> {
    let makers = [
        hydrosweep::samples,
        ukooa_p2::samples,
        ukooa_p1::samples,
        nodef::samples,
        mgd77::samples,
        segy::samples,
        xse::samples,
        swathplus::samples,
    ];
    makers.into_iter().flat_map(|make| make())
}

fn main() -> std::io::Result<()> {
    let folder = std::path::PathBuf::from(std::env::args_os().nth(1).unwrap_or_else(|| "samples".into()));
    std::fs::create_dir_all(&folder)?;
    samples().try_for_each(|(name, content)| std::fs::write(folder.join(name), content))
}

#[test]
fn the_samples_are_what_this_writes() {
    for (name, content) in samples() {
        let stored = std::fs::read(format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR")));
        assert!(
            stored.is_ok_and(|stored| stored == content),
            "{name}: run `cargo run --example make-samples`"
        );
    }
}
