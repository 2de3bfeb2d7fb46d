//! Copies a tape's blocks and marks into a well-formed image.

use std::io::Write;
use std::path::Path;

use strum::{EnumMessage, VariantArray};

use super::Runner;
use crate::output::{PendingFile, refuse_source};
use crate::scan::{self, Findings};
use crate::tape::{Condition, Container, Item, Tape, Target, Writer};

#[derive(Default)]
pub struct ConvertReport {
    pub good_blocks: u64,
    /// Those flagged bad, those cut short, and fragments.
    pub bad_blocks: u64,
    pub marks: u64,
    pub bytes: u64,
    pub findings: Findings,
}

/// Also gives the source's container. An `output` of `-` stands for `stream`.
pub fn run(
    runner: &Runner<'_>,
    source: &Path,
    output: &Path,
    target: Target,
    stream: &mut dyn Write,
) -> anyhow::Result<(Container, ConvertReport)> {
    refuse_source(output, &[source])?;
    let (mut tape, mut report) = (open(runner, source)?, ConvertReport::default());
    let mut file =
        (output.as_os_str() != "-").then(|| PendingFile::create(output, runner.force)).transpose()?;
    let mut writer = Writer::new(file.as_mut().map_or(stream, |file| file), target);
    while let Some(item) = tape.next_item().map_err(scan::Error::reading(source))? {
        match item {
            Item::Block(block) => {
                let bad = block.condition != Condition::Good;
                writer.block(&block.data, bad)?;
                *(if bad { &mut report.bad_blocks } else { &mut report.good_blocks }) += 1;
                report.bytes += block.data.len() as u64;
            }
            Item::Mark(_) => writer.mark().map(|()| report.marks += 1)?,
            Item::Finding(finding) => report.findings.add(finding),
        }
    }
    writer.finish()?.flush()?;
    file.map(PendingFile::commit).transpose()?;
    Ok((tape.container(), report))
}

fn open(runner: &Runner<'_>, source: &Path) -> anyhow::Result<Box<dyn Tape>> {
    let (stated, progress) = (runner.overrides.container, runner.observer.reading(&[source.into()]));
    let open = |kind| scan::open(source, kind, false, progress.clone()).map_err(scan::Error::reading(source));
    let tape = open(stated)?.tape;
    if tape.container().is_framed() {
        return Ok(tape);
    }
    // Damage can leave too little to recognise. The user asks for an image, so its name is the last clue.
    let extension = source.extension().unwrap_or_default();
    let named = Container::VARIANTS.iter().copied().find(|container| {
        container.get_serializations().iter().any(|name| extension.eq_ignore_ascii_case(name))
    });
    let named = named.filter(|&named| named.is_framed() && named != Container::Device);
    anyhow::ensure!(
        named.is_some() && stated.is_none() && source.is_file(),
        "{} shows no blocks or tape marks to convert; if it is a badly damaged image, name its container \
             with --container",
        source.display()
    );
    Ok(open(named)?.tape)
}
