//! `unspool manual`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Command, CommandFactory};
use clap_complete::{Generator, Shell};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use strum::VariantArray;

use super::{Cli, Console};
use crate::model::FindingKind;
use crate::output::{PendingFile, folder_of, writing};

/// Write the man pages and shell completions
///
/// DIR gets unspool.1, a page for each command, and the folder `completions`.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unspool manual -o ~/.local/share/man/man1
  mkdir -p ~/.local/share/bash-completion/completions
  unspool manual --completions bash > ~/.local/share/bash-completion/completions/unspool")]
#[group(required = true, multiple = false)]
pub struct Args {
    /// The folder to write into
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print the completions for one shell instead
    #[arg(long, value_name = "SHELL")]
    completions: Option<Shell>,
}

pub(super) fn run(args: Args, console: &Console) -> anyhow::Result<()> {
    let Some(folder) = args.output else {
        io::stdout().write_all(&args.completions.map(completions).unwrap_or_default())?;
        return Ok(());
    };
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    for command in std::iter::once(&root).chain(root.get_subcommands()) {
        let name = format!("{}.1", command.get_display_name().unwrap_or(command.get_name()));
        write(&folder.join(name), &page(command)?, console)?;
    }
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell] {
        write(&folder.join("completions").join(shell.file_name("unspool")), &completions(shell), console)?;
    }
    Ok(())
}

fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "unspool", &mut script);
    script
}

fn page(command: &Command) -> io::Result<Vec<u8>> {
    let man = Man::new(command.clone()).source(concat!("unspool ", env!("CARGO_PKG_VERSION")));
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    if command.has_subcommands() {
        man.render_subcommands_section(&mut page)?;
    }
    // Each paragraph after the options is a heading, and lines that must not be re-wrapped.
    let tail = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut roff = Roff::new();
    for (heading, lines) in tail.split("\n\n").filter_map(|paragraph| paragraph.split_once(":\n")) {
        roff.control("SH", [heading.to_uppercase().as_str()]).control("nf", []);
        for line in lines.lines() {
            roff.text([roman(line.trim_start())]);
        }
        roff.control("fi", []);
    }
    if command.has_subcommands() {
        let note = "A finding names its kind in brackets. The usual severity of each kind comes first.";
        roff.control("SH", ["FINDINGS"]).text([roman(note)]);
        for kind in FindingKind::VARIANTS {
            let severities: Vec<_> = kind.severities().iter().map(|severity| severity.name()).collect();
            roff.control("TP", []).text([bold(kind.word()), roman(format!(" ({})", severities.join(", ")))]);
            roff.text([roman(kind.explanation().replace('`', "") + ".")]);
        }
    }
    roff.to_writer(&mut page)?;
    Ok(page)
}

fn write(path: &Path, content: &[u8], console: &Console) -> io::Result<()> {
    if std::fs::read(path).is_ok_and(|there| there == content) {
        return Ok(());
    }
    std::fs::create_dir_all(folder_of(path)).map_err(writing(folder_of(path)))?;
    let mut file = PendingFile::create(path, console.flags.force)?;
    file.write_all(content)?;
    file.commit()?;
    if console.flags.quiet { Ok(()) } else { console.print(&[path.display().to_string()]) }
}
