//! One read of the reel, taken in once and kept on disk.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read as _, Seek, Write};
use std::path::{Path, PathBuf};

use super::Error;
use super::entry::{Entry, Kind};
use super::table::{Growing, Table};
use crate::model::{Severity, Span};
use crate::tape::{Block, Condition, Container, Item, Tape};
use crate::volume;

const BUFFER: usize = 256 << 10;
/// The blocks among which VOL1 and the first HDR1 stand.
const LEADING_LABELS: u64 = 4;
const RECENT: usize = 4096;

pub struct Read {
    pub source: PathBuf,
    pub container: Container,
    /// What VOL1 calls the reel, and what the first HDR1 calls its set.
    pub names: Vec<String>,
    pub good_blocks: u64,
    pub bad_blocks: u64,
    pub gaps: u64,
    entries: Table<{ Entry::WORDS }>,
    data: BufReader<File>,
    position: u64,
}

impl Read {
    /// Reads a tape to its end, into nameless files in `folder`.
    pub fn spool(source: &Path, tape: &mut dyn Tape, folder: &Path) -> Result<Self, Error> {
        if !tape.container().is_framed() {
            return Err(Error::Unframed(source.into()));
        }
        let mut spooler = Spooler::new(folder).map_err(Error::spooling(folder))?;
        while let Some(item) = tape.next_item().map_err(|cause| Error::Source(source.into(), cause))? {
            spooler.item(item).map_err(Error::spooling(folder))?;
        }
        spooler.finish(source, tape.container()).map_err(Error::spooling(folder))
    }

    /// How many blocks and tape marks it has.
    pub fn len(&self) -> u64 {
        self.entries.len() - 1
    }

    #[inline]
    pub fn entry(&mut self, index: u64) -> io::Result<Entry> {
        self.entries.get(index).map(Entry::from_row)
    }

    /// Fills `bytes` with `length` bytes from a place in the spool.
    pub fn load(&mut self, spooled: u64, length: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
        self.data.seek_relative(spooled as i64 - self.position as i64)?;
        self.position = spooled + length as u64;
        bytes.resize(length, 0);
        self.data.read_exact(bytes)
    }
}

struct Spooler {
    entries: Growing<{ Entry::WORDS }>,
    data: BufWriter<File>,
    /// The last entry and its place, held back until it is known whether damage follows it.
    last: Option<(Entry, Span)>,
    /// What is known so far of the next.
    next: Entry,
    /// The findings of loss since the last entry.
    losses: u32,
    /// The keys of recent blocks, each in the slot that its low bits give.
    recent: Vec<u64>,
    names: Vec<String>,
    good_blocks: u64,
    bad_blocks: u64,
}

impl Spooler {
    fn new(folder: &Path) -> io::Result<Self> {
        Ok(Self {
            entries: Growing::new(folder)?,
            data: BufWriter::with_capacity(BUFFER, tempfile::tempfile_in(folder)?),
            last: None,
            next: Entry::default(),
            losses: 0,
            recent: vec![0; RECENT],
            names: Vec::new(),
            good_blocks: 0,
            bad_blocks: 0,
        })
    }

    fn item(&mut self, item: Item) -> io::Result<()> {
        match item {
            Item::Finding(finding) => {
                self.next.doubtful |= finding.is_damage();
                self.losses += u32::from(finding.severity == Severity::Lost);
                Ok(())
            }
            Item::Mark(span) => self.push(Kind::Mark, span),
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
        // A block tells of any gap since the block before, though a tape mark may have followed the gap.
        self.next.gap |= block.after_gap && self.last.is_none_or(|(last, _)| last.is_block());
        self.next.describe(&block.data);
        if block.condition != Condition::Good {
            // One finding is on the block itself.
            self.losses = self.losses.saturating_sub(1);
            self.bad_blocks += 1;
            return self.push(Kind::Bad, block.span);
        }
        self.good_blocks += 1;
        let key = self.next.key;
        self.next.recurs = std::mem::replace(&mut self.recent[key as usize % RECENT], key) == key;
        self.next.is_label = volume::is_label(block);
        if self.good_blocks <= LEADING_LABELS && self.names.len() < 2 {
            self.names.extend(volume::reel_name(block));
        }
        self.push(Kind::Good, block.span)
    }

    fn push(&mut self, kind: Kind, span: Span) -> io::Result<()> {
        let mut entry = Entry { kind, offset: span.offset, ..self.next };
        entry.gap |= std::mem::take(&mut self.losses) > 0;
        entry.doubtful |= entry.gap;
        entry.gaps += u64::from(entry.gap);
        if let Some((mut last, before)) = self.last {
            last.doubtful |= entry.doubtful && (entry.gap || kind != Kind::Bad);
            self.entries.push(last.to_row())?;
            let between = span.offset.saturating_sub(before.end());
            if entry.gap && span.length == before.length && between.checked_rem(span.length) == Some(0) {
                entry.room = (between / span.length).try_into().unwrap_or(0);
            }
        }
        self.next =
            Entry { spooled: entry.spooled + u64::from(entry.length), gaps: entry.gaps, ..Entry::default() };
        self.last = Some((entry, span));
        Ok(())
    }

    fn finish(mut self, source: &Path, container: Container) -> io::Result<Read> {
        self.push(Kind::End, Span::at(self.last.map_or(0, |(_, span)| span.end())))?;
        self.last.iter().try_for_each(|(end, _)| self.entries.push(end.to_row()))?;
        let mut data = self.data.into_inner()?;
        data.rewind()?;
        Ok(Read {
            source: source.into(),
            container,
            names: self.names,
            good_blocks: self.good_blocks,
            bad_blocks: self.bad_blocks,
            gaps: self.next.gaps,
            entries: self.entries.finish()?,
            data: BufReader::with_capacity(BUFFER, data),
            position: 0,
        })
    }
}
