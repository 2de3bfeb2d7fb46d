//! `unspool extract`

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::progress::Bar;
use super::selection::Selection;
use super::{Common, Outcome, show};
use crate::charset::{Encoding, printable};
use crate::extract::{Concatenation, Folder, Form, Written, folder_names};
use crate::model::{FileStatus, Finding};
use crate::output::json;
use crate::scan::{self, Overrides, Scanner, Summary};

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
    selection: Selection,
    /// What to write of each file
    #[arg(long = "as", value_enum, default_value_t)]
    form: Form,
    /// The folder to write into, or - for standard output
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<Outcome> {
    let (sources, mut outcome) = super::sources(&args.sources);
    let to_stream = args.output.as_os_str() == "-";
    let bar = if to_stream { Bar::beside_output(&sources, common) } else { Bar::over(&sources, common) };
    let scanner = args.selection.narrow(bar.scanner(args.overrides, &sources));
    for (source, name) in sources.iter().zip(folder_names(&sources)) {
        let path = if sources.len() > 1 { args.output.join(name) } else { args.output.clone() };
        let folder =
            Folder { path, form: args.form, replace: common.force, checksums: false, sources: &sources };
        let result =
            if to_stream { stream(&scanner, source, args.form) } else { write(&scanner, source, folder) };
        outcome = outcome.max(bar.aside(|| match result {
            Err(error @ scan::Error::Output(_)) => Err(anyhow::Error::from(error)),
            Err(error) => Ok(Outcome::failed(error)),
            Ok((summary, written)) => {
                if let Err(error) = args.selection.check(source, &summary) {
                    return Ok(Outcome::failed(error));
                }
                if !to_stream {
                    print(source, &summary, &written, common)?;
                }
                warn(source, &summary, args.form, common);
                Ok(Outcome::of(summary.status))
            }
        })?);
    }
    Ok(outcome)
}

type Extracted = Result<(Summary, Vec<Written>), scan::Error>;

fn write(scanner: &Scanner, source: &Path, folder: Folder<'_>) -> Extracted {
    let extraction = folder.extraction();
    Ok((scanner.scan(source, &extraction)?, extraction.finish()?))
}

fn stream(scanner: &Scanner, source: &Path, form: Form) -> Extracted {
    let out = io::stdout().lock();
    let out: Box<dyn Write> = if out.is_terminal() { Box::new(Inert(out)) } else { Box::new(out) };
    Ok((
        scanner.scan(source, &Concatenation::new(BufWriter::with_capacity(256 << 10, out), form))?,
        Vec::new(),
    ))
}

/// Keeps a tape's bytes from steering the terminal that shows them.
struct Inert<W>(W);

impl<W: Write> Write for Inert<W> {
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
struct Report<'a> {
    #[serde(serialize_with = "json::path")]
    source: &'a Path,
    status: FileStatus,
    written: &'a [Written],
    findings: &'a [Finding],
}

fn print(source: &Path, summary: &Summary, written: &[Written], common: &Common) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    if common.json {
        let (status, findings) = (summary.status, &summary.findings[..]);
        json::write_line(&mut out, &Report { source, status, written, findings })?;
    } else if !common.quiet {
        written.iter().try_for_each(|file| show::line(&mut out, file.path.display()))?;
    }
    out.flush()
}

fn warn(source: &Path, summary: &Summary, form: Form, common: &Common) {
    common.warn_of(source, summary.damage());
    let is_binary = |file: &&scan::FileSummary| file.layout.encoding == Encoding::Binary && file.bytes > 0;
    let binary: Vec<_> =
        summary.files.iter().filter(is_binary).map(|file| file.path.file().to_string()).collect();
    if form == Form::Text && !binary.is_empty() {
        common.warn(format_args!(
            "{}: not text, so written as records: file {}; --encoding overrules that",
            source.display(),
            binary.join(", ")
        ));
    }
}
