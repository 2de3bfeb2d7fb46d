//! One read of the reel, taken in once and kept on disk.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read as _, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::entry::{EntryKind, IndexEntry};
use super::table::Table;
use crate::model::{Severity, Span};
use crate::tape::{Block, Condition, Container, Item, Tape};
use crate::volume;

const BUFFER: usize = 256 << 10;
/// The blocks among which VOL1 and the first HDR1 stand.
const LEADING_LABELS: u64 = 4;
const RECENT: usize = 4096;

/// What one read holds, and its part in the result.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Share {
    #[serde(serialize_with = "crate::output::json::path")]
    pub source: PathBuf,
    pub container: Container,
    pub good_blocks: u64,
    pub bad_blocks: u64,
    pub gaps: u64,
    /// The sound blocks of the result that it has, and those that it alone has.
    pub used: u64,
    pub alone: u64,
    /// Its good blocks that lost to other copies.
    pub outvoted: u64,
}

pub struct Read {
    pub share: Share,
    /// What VOL1 calls the reel, and what the first HDR1 calls its set.
    pub names: Vec<String>,
    entries: Table<{ IndexEntry::WORDS }>,
    data: BufReader<File>,
    position: u64,
}

impl Read {
    /// Reads a tape to its end, into nameless files in `folder`.
    pub fn spool(source: &Path, tape: &mut dyn Tape, folder: &Path) -> Result<Self> {
        let (name, is_image) = (source.display(), tape.container().is_framed());
        ensure!(
            is_image,
            "{name} is not a tape image, so it has no blocks to align; --container overrules this"
        );
        let mut spooler = Spooler::new(source, tape.container(), folder).with_context(spooling(folder))?;
        while let Some(item) = tape.next_item().with_context(|| format!("cannot read {name}"))? {
            spooler.item(item).with_context(spooling(folder))?;
        }
        spooler.finish(tape.container()).with_context(spooling(folder))
    }

    /// How many blocks and tape marks it has.
    pub fn len(&self) -> u64 {
        self.entries.len() - 1
    }

    #[inline]
    pub fn entry(&mut self, index: u64) -> io::Result<IndexEntry> {
        self.entries.get(index).map(IndexEntry::from_row)
    }

    /// Fills `bytes` with `length` bytes from a place in the spool.
    pub fn load(&mut self, spooled: u64, length: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
        self.data.seek_relative(spooled as i64 - self.position as i64)?;
        self.position = spooled + length as u64;
        bytes.resize(length, 0);
        self.data.read_exact(bytes)
    }
}

/// The context of an error in a temporary file.
pub fn spooling(folder: &Path) -> impl Fn() -> String {
    move || format!("cannot keep temporary files in {}", folder.display())
}

struct Spooler {
    entries: Table<{ IndexEntry::WORDS }>,
    data: BufWriter<File>,
    /// The last entry and its place, held back until it is known whether damage follows it.
    last: Option<(IndexEntry, Span)>,
    /// What is known so far of the next.
    next: IndexEntry,
    /// The findings of loss since the last entry.
    losses: u32,
    /// The keys of recent blocks, each in the slot that its low bits give.
    recent: Vec<u64>,
    names: Vec<String>,
    share: Share,
}

impl Spooler {
    fn new(source: &Path, container: Container, folder: &Path) -> io::Result<Self> {
        let (source, [good_blocks, bad_blocks, gaps, used, alone, outvoted]) = (source.into(), [0; 6]);
        let share = Share { source, container, good_blocks, bad_blocks, gaps, used, alone, outvoted };
        let data = BufWriter::with_capacity(BUFFER, tempfile::tempfile_in(folder)?);
        let (entries, (last, next, losses, names)) = (Table::new(folder)?, Default::default());
        Ok(Self { entries, data, last, next, losses, recent: vec![0; RECENT], names, share })
    }

    fn item(&mut self, item: Item) -> io::Result<()> {
        match item {
            Item::Finding(finding) => {
                self.next.doubtful |= finding.is_damage();
                self.losses += u32::from(finding.severity == Severity::Lost);
                Ok(())
            }
            Item::Mark(span) => self.push(EntryKind::Mark, span),
            Item::Block(block) => self.block(&block),
        }
    }

    fn block(&mut self, block: &Block) -> io::Result<()> {
        self.data.write_all(&block.data)?;
        if block.condition == Condition::Fragment {
            self.next.gap = true;
            self.next.remains += block.data.len() as u64;
            self.next.spooled += block.data.len() as u64;
            return Ok(());
        }
        // `after_gap` reaches back to the block before. If a tape mark lies between, the gap is that mark's.
        self.next.gap |= block.after_gap && self.last.is_none_or(|(last, _)| last.is_block());
        self.next.describe(&block.data);
        if block.condition != Condition::Good {
            // One finding is on the block itself.
            self.losses = self.losses.saturating_sub(1);
            self.share.bad_blocks += 1;
            return self.push(EntryKind::Bad, block.span);
        }
        self.share.good_blocks += 1;
        let key = self.next.key;
        self.next.recurs = std::mem::replace(&mut self.recent[key as usize % RECENT], key) == key;
        self.next.is_label = volume::is_label(block);
        if self.share.good_blocks <= LEADING_LABELS && self.names.len() < 2 {
            self.names.extend(volume::reel_name(block));
        }
        self.push(EntryKind::Good, block.span)
    }

    fn push(&mut self, kind: EntryKind, span: Span) -> io::Result<()> {
        let mut entry = IndexEntry { kind, offset: span.offset, ..self.next };
        entry.gap |= std::mem::take(&mut self.losses) > 0;
        entry.doubtful |= entry.gap;
        entry.gaps += u64::from(entry.gap);
        if let Some((mut last, before)) = self.last {
            last.doubtful |= entry.doubtful && (entry.gap || kind != EntryKind::Bad);
            self.entries.push(last.to_row())?;
            let between = span.offset.saturating_sub(before.end());
            if entry.gap && span.length == before.length && between.checked_rem(span.length) == Some(0) {
                entry.room = (between / span.length).try_into().unwrap_or(0);
            }
        }
        let spooled = entry.spooled + u64::from(entry.length);
        self.next = IndexEntry { spooled, gaps: entry.gaps, ..IndexEntry::default() };
        self.last = Some((entry, span));
        Ok(())
    }

    fn finish(mut self, container: Container) -> io::Result<Read> {
        self.push(EntryKind::End, Span::at(self.last.map_or(0, |(_, span)| span.end())))?;
        self.last.iter().try_for_each(|(end, _)| self.entries.push(end.to_row()))?;
        let mut data = self.data.into_inner()?;
        data.rewind()?;
        let (entries, data) = (self.entries, BufReader::with_capacity(BUFFER, data));
        let share = Share { container, gaps: self.next.gaps, ..self.share };
        Ok(Read { share, names: self.names, entries, data, position: 0 })
    }
}
