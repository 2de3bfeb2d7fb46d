//! Times whole processes.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, ensure};

const RUNS: usize = 15;

/// A command, in whose words `IN` stands for the input and `OUT` for a path that is cleared before each run.
pub struct Process {
    words: Vec<PathBuf>,
    out: PathBuf,
}

impl Process {
    pub fn new(line: &str, input: &Path, out: &Path) -> Self {
        let word = |word| match word {
            "unspool" => env!("CARGO_BIN_EXE_unspool").into(),
            "IN" => input.into(),
            "OUT" => out.into(),
            word => PathBuf::from(word),
        };
        Self { words: line.split(' ').map(word).collect(), out: out.into() }
    }

    fn command(&self, before: &[&str]) -> Command {
        let _ = std::fs::remove_file(&self.out).or_else(|_| std::fs::remove_dir_all(&self.out));
        let words: Vec<_> =
            before.iter().map(Path::new).chain(self.words.iter().map(PathBuf::as_path)).collect();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).stdout(Stdio::null());
        command
    }

    /// One run, in milliseconds.
    pub fn once(&self) -> anyhow::Result<f64> {
        let mut command = self.command(&[]);
        let start = Instant::now();
        let status =
            command.stderr(Stdio::null()).status().with_context(|| format!("cannot run {command:?}"))?;
        ensure!(matches!(status.code(), Some(0 | 3)), "{command:?} failed: {status}");
        Ok(start.elapsed().as_secs_f64() * 1e3)
    }

    /// Peak resident memory in MiB, as GNU time measures it.
    pub fn peak_memory(&self) -> anyhow::Result<f64> {
        let said = self.command(&["time", "-f", "%M"]).output().context("cannot run GNU time")?.stderr;
        Ok(String::from_utf8_lossy(&said).lines().last().unwrap_or_default().parse::<f64>()? / 1024.0)
    }
}

/// The median milliseconds of each. They take turns, after a run each to warm the cache.
pub fn medians<const N: usize>(processes: [&Process; N]) -> anyhow::Result<[f64; N]> {
    let mut times = [const { Vec::new() }; N];
    for _ in 0..=RUNS {
        for (process, times) in processes.iter().zip(&mut times) {
            times.push(process.once()?);
        }
    }
    Ok(times.map(|mut times| {
        times[1..].sort_by(f64::total_cmp);
        times[1 + RUNS / 2]
    }))
}
