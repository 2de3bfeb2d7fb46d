//! `unspool extract`

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use serde_json::json;

use super::Console;
use super::flags::{FileFlag, OverrideFlags};
use crate::charset::{Encoding, printable};
use crate::extract::Form;
use crate::jobs::{Observer, extract};
use crate::model::FileStatus;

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
    let runner = console.runner(overrides.into());
    extract::files(&runner, sources, file, form, folder, &mut out, |source, summary, written| {
        console.note_damage(summary.status != FileStatus::Intact);
        if folder.is_some() && console.flags.json {
            let (source, status, findings) = (source.to_string_lossy(), summary.status, &summary.findings);
            console.json(
                &json!({ "source": source, "status": status, "written": written, "findings": findings }),
            )?;
        }
        console.tell(|| written.iter().map(|file| file.path.display().to_string()).collect())?;
        console.warn_of(source, summary.damage());
        // Members are written only into a folder.
        let files = summary.tree().filter(|file| folder.is_some() || !file.path.is_member());
        let binary = files.filter(|file| file.layout.encoding == Encoding::Binary && file.bytes > 0);
        let binary = Vec::from_iter(binary.map(|file| file.path.to_string())).join(", ");
        if form == Form::Text && !binary.is_empty() {
            let (source, advice) = (source.display(), "--encoding overrules that");
            console.warn(format!("{source}: not text, so written as records: file {binary}; {advice}"));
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
