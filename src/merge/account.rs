//! What came from where.

use std::path::PathBuf;

use serde::Serialize;

use super::read::Read;
use super::set::Set;
use super::vote::{Basis, Choice};
use crate::model::{FindingKind, Severity};
use crate::tape::Container;

/// The most stretches, and the most findings, that are listed. The rest are counted.
const MOST_LISTED: usize = 50_000;

#[derive(Debug, Default, Serialize)]
pub struct Account {
    /// What was written. The bad blocks are among the blocks.
    pub blocks: u64,
    pub bad_blocks: u64,
    pub marks: u64,
    pub reads: Vec<Share>,
    pub stretches: Vec<Stretch>,
    pub findings: Vec<Remark>,
    pub unlisted: u64,
    #[serde(skip)]
    pub has_damage: bool,
}

/// One read's part in the result.
#[derive(Debug, Serialize)]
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

/// Blocks in a row that came from the same reads for the same reason.
#[derive(Debug, Serialize)]
pub struct Stretch {
    /// Counted from 1 over the whole result, labels included.
    pub first_block: u64,
    pub blocks: u64,
    pub reads: Set,
    pub basis: Basis,
}

/// A finding on the result, which is placed by block, as it has no one source.
#[derive(Debug, Serialize)]
pub struct Remark {
    pub kind: &'static str,
    pub severity: Severity,
    /// The block of the result that it is on, or comes before.
    pub block: u64,
    pub message: String,
}

impl Account {
    pub fn new(reads: &[Read]) -> Self {
        let share = |read: &Read| Share {
            source: read.source.clone(),
            container: read.container,
            good_blocks: read.good_blocks,
            bad_blocks: read.bad_blocks,
            gaps: read.gaps,
            used: 0,
            alone: 0,
            outvoted: 0,
        };
        Self { reads: reads.iter().map(share).collect(), ..Self::default() }
    }

    pub(super) fn block(&mut self, Choice { basis, from, outvoted, .. }: Choice) {
        self.blocks += 1;
        self.bad_blocks += u64::from(!basis.is_sound());
        for read in from.into_iter().filter(|_| basis.is_sound()) {
            self.reads[read].used += 1;
            self.reads[read].alone += u64::from(from.len() == 1);
        }
        outvoted.into_iter().for_each(|read| self.reads[read].outvoted += 1);
        let has_room = self.stretches.len() < MOST_LISTED;
        match self.stretches.last_mut() {
            Some(last)
                if (last.reads, last.basis, last.first_block + last.blocks) == (from, basis, self.blocks) =>
            {
                last.blocks += 1;
            }
            _ if has_room => {
                self.stretches.push(Stretch { first_block: self.blocks, blocks: 1, reads: from, basis })
            }
            _ => self.unlisted += 1,
        }
    }

    /// A finding on the next block.
    pub(super) fn remark(&mut self, kind: FindingKind, severity: Severity, message: String) {
        self.has_damage |= severity > Severity::Note;
        if self.findings.len() < MOST_LISTED {
            self.findings.push(Remark { kind: kind.word(), severity, block: self.blocks + 1, message });
        } else {
            self.unlisted += 1;
        }
    }
}
