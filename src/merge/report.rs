//! The report of a merge: which blocks came from which reads, and what damage remains.

use serde::Serialize;

use super::read::Share;
use super::set::ReadSet;
use super::vote::{Choice, Reason};
use crate::model::{FindingKind, Severity};

/// The most stretches, and the most findings, that are listed. The rest are counted.
const MOST_LISTED: usize = 50_000;

#[derive(Debug, Default, Serialize)]
pub struct MergeReport {
    /// What was written. The bad blocks are among the blocks.
    pub blocks: u64,
    pub bad_blocks: u64,
    pub marks: u64,
    pub reads: Vec<Share>,
    pub stretches: Vec<BlockRun>,
    pub findings: Vec<Remark>,
    pub unlisted: u64,
    #[serde(skip)]
    pub has_damage: bool,
}

/// Blocks in a row that came from the same reads for the same reason.
#[derive(Debug, Serialize)]
pub struct BlockRun {
    /// Counted from 1 over the whole result, labels included.
    pub first_block: u64,
    pub blocks: u64,
    pub reads: ReadSet,
    pub basis: Reason,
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

impl MergeReport {
    pub(super) fn block(&mut self, Choice { basis, from, outvoted, .. }: Choice) {
        self.blocks += 1;
        self.bad_blocks += u64::from(!basis.is_sound());
        for read in from.filter(|_| basis.is_sound()) {
            self.reads[read].used += 1;
            self.reads[read].alone += u64::from(from.len() == 1);
        }
        outvoted.for_each(|read| self.reads[read].outvoted += 1);
        let has_room = self.stretches.len() < MOST_LISTED;
        let first_block = self.blocks;
        let runs_on = |last: &BlockRun| {
            (last.reads, last.basis, last.first_block + last.blocks) == (from, basis, first_block)
        };
        match self.stretches.last_mut() {
            Some(last) if runs_on(last) => last.blocks += 1,
            _ if has_room => self.stretches.push(BlockRun { first_block, blocks: 1, reads: from, basis }),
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
