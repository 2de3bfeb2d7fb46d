//! `unspool extract`

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::Console;
use super::flags::{FileFlag, OverrideFlags};
use crate::charset::{Encoding, printable};
use crate::extract::{Form, WrittenFile};
use crate::jobs::Observer;
use crate::jobs::extract::ExtractJob;
use crate::model::{FileStatus, Finding};
use crate::output::json;

/// Write a source's files out
///
/// Files are named by their number and label. With several sources, each gets a folder of its own,
/// and a file that runs over several reels is joined. Bytes that could not be placed in a block go
/// into the folder `unplaced`.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  unspool extract reel.tap -o files\n  \
    unspool extract reel.aws --file 3 --as text -o - | less")]
pub struct Args {
    /// A tape image, a disk file, a drive, or - for standard input
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    selection: FileFlag,
    /// What to write of each file
    #[arg(long = "as", value_enum, default_value_t)]
    form: Form,
    /// The folder to write into, or - for standard output
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    overrides: OverrideFlags,
}

pub(super) fn run(args: Args, console: &Console) -> anyhow::Result<()> {
    let Args { ref sources, selection: FileFlag { file }, form, output, overrides } = args;
    let folder = Some(output.as_path()).filter(|path| path.as_os_str() != "-");
    let out = console.stream(folder.is_none());
    let mut out: Box<dyn Write> =
        if out.is_terminal() { Box::new(PrintableWriter(out)) } else { Box::new(out) };
    let job = ExtractJob { sources, file, form, folder, overrides: overrides.into() };
    job.run(&console.runner(), &mut out, |source, summary, written| {
        console.note_damage(summary.status != FileStatus::Intact);
        if folder.is_some() {
            let value =
                ExtractedSource { source, status: summary.status, written, findings: &summary.findings };
            console
                .report(&value, || written.iter().map(|file| file.path.display().to_string()).collect())?;
        }
        console.warn_of(source, summary.damage());
        // Members are written only into a folder.
        let files =
            summary.tree().filter(|file| form == Form::Text && (folder.is_some() || !file.path.is_member()));
        let binary = files.filter(|file| file.layout.encoding == Encoding::Binary && file.bytes > 0);
        let (source, binary) =
            (source.display(), Vec::from_iter(binary.map(|file| file.path.to_string())).join(", "));
        if !binary.is_empty() {
            console.warn(format!(
                "{source}: not text, so written as records: file {binary}; --encoding overrules that"
            ));
        }
        Ok(())
    })
}

/// Keeps a tape's bytes from steering the terminal that shows them.
struct PrintableWriter<W>(W);

impl<W: Write> Write for PrintableWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for line in String::from_utf8_lossy(bytes).split_inclusive('\n') {
            let end = if line.ends_with('\n') { "\n" } else { "" };
            write!(self.0, "{}{end}", printable(line.trim_end_matches(['\r', '\n'])))?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// What `--json` says of a source.
#[derive(serde::Serialize)]
struct ExtractedSource<'a> {
    #[serde(serialize_with = "json::path")]
    source: &'a Path,
    status: FileStatus,
    written: &'a [WrittenFile],
    findings: &'a [Finding],
}
