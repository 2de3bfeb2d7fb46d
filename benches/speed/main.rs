//! Times unspool beside its yardsticks: `cargo bench`, or `cargo bench -- jobs|growth|catalog` for
//! one table. It needs `md5sum`, Hercules' `hetget`, GNU `time`, and 6 GB under `target/`.

#[path = "../../examples/make-samples/hydrosweep/cruise.rs"]
mod cruise;
mod inputs;
#[path = "../../examples/make-samples/reel.rs"]
#[expect(dead_code, reason = "the builder is shared with the samples and tests, which use the rest")]
mod reel;
mod timing;
#[path = "../../examples/make-samples/xse.rs"]
#[expect(dead_code, reason = "the builder is shared with the samples and tests, which use the rest")]
mod xse;

use std::path::Path;

use inputs::{MB, Writer};
use timing::{Process, medians};

/// A kind of input, and its size.
type Input = (&'static str, usize, Writer);

const LINES: Input = ("hydrosweep-lines", 100 * MB, inputs::hydrosweep_lines);
const TAPE: Input = ("hydrosweep-tape", 100 * MB, inputs::hydrosweep_tape);
const XSE: Input = ("xse", 100 * MB, inputs::xse);
const CARDS: Input = ("ebcdic-cards-aws", 200 * MB, inputs::cards);
const FAULTY: Input = ("faulty-tape", 200 * MB, inputs::faulty_tape);

const INDEX: &str = "unspool index IN --catalog OUT";
const EXPORT: &str = "unspool export soundings IN --as xyz -o OUT";
const TEXT: &str = "unspool extract IN --as text -o OUT";
const VERIFY: &str = "unspool verify IN";
const MD5SUM: &str = "md5sum IN";

/// Each job with its input, its yardstick, and the most that it may take of the yardstick's time.
const JOBS: [(&str, Input, &str, f64); 10] = [
    (INDEX, LINES, MD5SUM, 1.5),
    (INDEX, TAPE, MD5SUM, 1.5),
    (INDEX, XSE, MD5SUM, 0.75),
    (EXPORT, LINES, MD5SUM, 5.0),
    (EXPORT, TAPE, MD5SUM, 5.0),
    (TEXT, CARDS, "hetget -a IN OUT 1", 0.2),
    ("unspool extract IN --as raw -o OUT", CARDS, "hetget IN OUT 1", 0.67),
    (VERIFY, ("noise", 200 * MB, inputs::noise), MD5SUM, 3.0),
    (VERIFY, ("zeros", 200 * MB, inputs::zeros), MD5SUM, 3.0),
    (VERIFY, FAULTY, MD5SUM, 3.0),
];

fn main() -> anyhow::Result<()> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("speed");
    std::fs::create_dir_all(&folder)?;
    let asked: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let tables = [("jobs", jobs as fn(&Path) -> _), ("growth", growth), ("catalog", catalog)];
    let mut tables =
        tables.iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|word| word == name));
    tables.try_for_each(|(_, table)| table(&folder))
}

/// A command without the words that only name its files.
fn short(command: &str) -> String {
    let naming = ["unspool", "IN", "OUT", "-o", "--catalog", "1"];
    command.split(' ').filter(|word| !naming.contains(word)).collect::<Vec<_>>().join(" ")
}

fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "MISSED" }
}

fn jobs(folder: &Path) -> anyhow::Result<()> {
    println!(
        "\n| Job | Input | ms | Yardstick | ms | Ratio | Target | Peak MiB |\n|---|---|--:|---|--:|--:|---|--:|"
    );
    for (command, (name, size, write), yardstick, target) in JOBS {
        let input = inputs::made(folder, name, size, write)?;
        let [ours, theirs] = [command, yardstick].map(|line| Process::new(line, &input, &folder.join("out")));
        let ([time, their_time], memory) = (medians([&ours, &theirs])?, ours.peak_memory()?);
        let (job, yardstick, size, ratio) = (short(command), short(yardstick), size / MB, time / their_time);
        let target = format!("{target}, {}", verdict(ratio <= target));
        println!(
            "| `{job}` | {name}, {size} MB | {time:.0} | `{yardstick}` | {their_time:.0} | {ratio:.2} | {target} | {memory:.0} |"
        );
    }
    Ok(())
}

/// Time and memory at ten times the size.
fn growth(folder: &Path) -> anyhow::Result<()> {
    println!("\n| Job | Input | ms | at 10 × | Peak MiB | at 10 × |\n|---|---|--:|--:|--:|--:|");
    let recover = "unspool recover IN -o OUT";
    for (command, (name, size, write)) in
        [(INDEX, LINES), (INDEX, XSE), (recover, TAPE), (EXPORT, LINES), (TEXT, CARDS), (VERIFY, FAULTY)]
    {
        let process = |size| {
            anyhow::Ok(Process::new(command, &inputs::made(folder, name, size, write)?, &folder.join("out")))
        };
        let size = size / 4;
        let (small, large) = (process(size)?, process(10 * size)?);
        let ([time, long], memory, much) =
            (medians([&small, &large])?, small.peak_memory()?, large.peak_memory()?);
        println!(
            "| `{}` | {name}, {} MB | {time:.0} | {long:.0} | {memory:.0} | {much:.0} |",
            short(command),
            size / MB
        );
    }
    Ok(())
}

fn catalog(folder: &Path) -> anyhow::Result<()> {
    const FILES: u32 = 10_000;
    const RECORDS_A_FILE: u32 = 1000;
    let archive = inputs::archive(folder, FILES, RECORDS_A_FILE)?;
    std::env::set_current_dir(folder)?;
    let process = |line| Process::new(line, &archive, &folder.join("out"));
    let index = process("unspool index IN");
    let _ = std::fs::remove_file("catalog.gpkg");
    let first = index.once()?;
    let narrow = process("unspool query --from 1991 --to 1993 --bbox 100,0,160,40 --json");
    let wide = process("unspool query --from 1986 --to 2003 --bbox -160,-55,160,55 --json");
    let [again, narrow, wide] = medians([&index, &narrow, &wide])?;
    let bytes = std::fs::metadata("catalog.gpkg")?.len() as f64 / f64::from(FILES * RECORDS_A_FILE);
    println!("\n| 10,000 files, 10 million records | Measured | Target |\n|---|--:|---|");
    println!("| First `index`, one run | {:.1} s | |", first / 1e3);
    let rows = [
        ("`index` again, unchanged", again, "ms", 1000.0),
        ("`query`, three years of one sea", narrow, "ms", 50.0),
        ("`query` that matches most surveys", wide, "ms", 50.0),
        ("Catalog size for each record", bytes, "bytes", 80.0),
    ];
    for (what, value, unit, target) in rows {
        println!("| {what} | {value:.0} {unit} | {target}, {} |", verdict(value < target));
    }
    Ok(())
}
