//! Runs the binary in a scratch folder.

use std::collections::HashMap;
use std::path::PathBuf;

use serde_json::Value;

/// A folder that is removed when the test ends, and is the binary's working directory.
pub struct Scratch(tempfile::TempDir);

/// A finished run.
pub struct Run {
    pub status: i32,
    pub bytes: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds one file.
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let scratch = Self::new();
        scratch.write(name, content);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The binary, with arguments that are split at blanks.
    pub fn command(&self, arguments: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_unspool"));
        command.current_dir(self.0.path()).env_remove("UNSPOOL_CATALOG").args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, [])
    }

    /// Runs with `input` on standard input.
    pub fn pipe(&self, arguments: &str, input: impl Into<Vec<u8>>) -> Run {
        let output =
            assert_cmd::Command::from_std(self.command(arguments)).write_stdin(input).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        Run { status: output.status.code().unwrap_or(-1), bytes: output.stdout, stdout, stderr }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "standard error: {}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}{}", self.stdout, self.stderr))
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// These columns of each CSV row, joined by commas as their names are.
    pub fn columns(&self, names: &str) -> Vec<String> {
        let pick =
            |row: &HashMap<_, String>| names.split(',').map(|name| &*row[name]).collect::<Vec<_>>().join(",");
        self.rows().iter().map(pick).collect()
    }

    /// The CSV rows, by column name.
    pub fn rows(&self) -> Vec<HashMap<String, String>> {
        csv::Reader::from_reader(&self.bytes[..]).deserialize().map(Result::unwrap).collect()
    }
}

/// The findings of one kind in what `list --json` printed.
pub fn findings<'a>(listing: &'a Value, kind: &str) -> Vec<&'a Value> {
    listing["findings"].as_array().unwrap().iter().filter(|finding| finding["kind"] == kind).collect()
}
