//! Copies a tape's blocks and marks into a well-formed image.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::slice;

use serde::Serialize;
use strum::{EnumMessage, VariantArray};

use super::Runner;
use crate::model::{FileStatus, Finding};
use crate::output::{PendingFile, json, refuse_source};
use crate::scan::{self, Findings};
use crate::tape::{Condition, Container, Item, Tape, Target, Writer};

pub struct ConvertJob<'a> {
    pub source: &'a PathBuf,
    pub container: Option<Container>,
    /// `-` stands for the stream.
    pub output: &'a Path,
    pub target: Target,
}

#[derive(Serialize)]
pub struct ConvertReport<'a> {
    #[serde(serialize_with = "json::path")]
    pub source: &'a Path,
    pub container: Container,
    #[serde(serialize_with = "json::path")]
    pub output: &'a Path,
    pub to: Container,
    pub good_blocks: u64,
    /// Those flagged bad, those cut short, and fragments.
    pub bad_blocks: u64,
    pub marks: u64,
    pub bytes: u64,
    pub findings: Vec<Finding>,
    #[serde(skip)]
    pub status: FileStatus,
}

impl<'a> ConvertJob<'a> {
    pub fn run(&self, runner: &Runner<'_>, stream: impl Write) -> anyhow::Result<ConvertReport<'a>> {
        refuse_source(self.output, &[self.source])?;
        let mut tape = self.open(runner)?;
        if self.output.as_os_str() == "-" {
            return self.copy(&mut *tape, stream);
        }
        let mut file = PendingFile::create(self.output, runner.force)?;
        let report = self.copy(&mut *tape, &mut file)?;
        file.commit()?;
        Ok(report)
    }

    fn open(&self, runner: &Runner<'_>) -> anyhow::Result<Box<dyn Tape>> {
        let (source, progress) = (self.source, runner.observer.reading(slice::from_ref(self.source)));
        let open = |container| {
            scan::open(source, container, false, progress.clone()).map_err(scan::Error::reading(source))
        };
        let tape = open(self.container)?.tape;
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
            named.is_some() && self.container.is_none() && source.is_file(),
            "{} shows no blocks or tape marks to convert; if it is a badly damaged image, name its container \
             with --container",
            source.display()
        );
        Ok(open(named)?.tape)
    }

    fn copy(&self, tape: &mut dyn Tape, out: impl Write) -> anyhow::Result<ConvertReport<'a>> {
        let Self { source, output, target, .. } = *self;
        let (mut writer, mut findings) = (Writer::new(out, target), Findings::default());
        let (mut good_blocks, mut bad_blocks, mut marks, mut bytes) = (0, 0, 0, 0);
        while let Some(item) = tape.next_item().map_err(scan::Error::reading(source))? {
            match item {
                Item::Block(block) => {
                    let bad = block.condition != Condition::Good;
                    writer.block(&block.data, bad)?;
                    *(if bad { &mut bad_blocks } else { &mut good_blocks }) += 1;
                    bytes += block.data.len() as u64;
                }
                Item::Mark(_) => {
                    writer.mark()?;
                    marks += 1;
                }
                Item::Finding(finding) => findings.add(finding),
            }
        }
        writer.finish()?.flush()?;
        let ((findings, status), container, to) = (findings.finish(), tape.container(), target.container());
        Ok(ConvertReport {
            source,
            container,
            output,
            to,
            good_blocks,
            bad_blocks,
            marks,
            bytes,
            findings,
            status,
        })
    }
}
