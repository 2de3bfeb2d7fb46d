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

fn main() -> std::io::Result<()> {
    let folder = std::path::PathBuf::from(std::env::args_os().nth(1).unwrap_or_else(|| "samples".into()));
    std::fs::create_dir_all(&folder)?;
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
    makers
        .iter()
        .flat_map(|make| make())
        .try_for_each(|(name, content)| std::fs::write(folder.join(name), content))
}
