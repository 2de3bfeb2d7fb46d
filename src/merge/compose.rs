//! Writes the merged image, a place at a time, and says what could not be made good.

use std::io::{self, Write};

use super::entry::{EntryKind, IndexEntry};
use super::lockstep::{Lockstep, ReadHead};
use super::report::MergeReport;
use super::set::{MOST_READS, ReadSet};
use super::vote::{self, Choice, Reason};
use crate::model::FindingKind::*;
use crate::model::Severity::{Lost, Note};
use crate::tape::{LARGEST_FRAGMENT, Writer};

/// The identical blocks in a row that were written last. Their number is sure only if some read has
/// them all, as well as what comes before and after.
#[derive(Default)]
struct Repeats {
    entry: IndexEntry,
    count: u64,
    /// The reads that have them all so far.
    whole: ReadSet,
    /// Those of them that have a gap of just the size of the blocks that they lack.
    measured: ReadSet,
    has_gap: bool,
}

struct Composer<'a, W: Write> {
    walk: Lockstep,
    out: &'a mut Writer<W>,
    report: MergeReport,
    repeats: Repeats,
    /// For each read, how many of its gaps have had their fragments written.
    salvaged: [u64; MOST_READS],
    bytes: Vec<u8>,
}

pub fn compose(walk: Lockstep, out: &mut Writer<impl Write>) -> io::Result<MergeReport> {
    let reads = walk.reads.iter().map(|read| read.share.clone()).collect();
    let report = MergeReport { reads, ..MergeReport::default() };
    let (repeats, salvaged, bytes) = Default::default();
    let mut composer = Composer { walk, out, report, repeats, salvaged, bytes };
    while composer.place()? {}
    composer.end()?;
    Ok(composer.report)
}

impl<W: Write> Composer<'_, W> {
    /// Takes the next place of the reel, if there is one.
    fn place(&mut self) -> io::Result<bool> {
        let copies = self.walk.next_copies(&self.repeats.entry)?;
        let Some(choice) = vote::choose(&self.walk, copies) else { return Ok(false) };
        let entry = self.walk.heads[choice.read].entry;
        let is_place = !self.is_surplus(choice.read, copies)?;
        if is_place {
            let in_step = copies & self.walk.those(ReadHead::is_in_step);
            if in_step.is_empty() {
                self.gap(choice.basis.is_sound())?;
            }
            self.count_repeats(&entry, copies, in_step);
            self.write(&entry, copies, choice)?;
        } else if !self.walk.heads[choice.read].follows_surplus {
            let what = if entry.kind == EntryKind::Mark { "tape mark" } else { "block" };
            let message =
                format!("what other reads pass over is left out, from a {what} on: {}", self.places(copies));
            self.report.remark(SurplusCopy, Note, message);
        }
        self.walk.advance(copies, is_place)?;
        Ok(true)
    }

    /// Whether other reads show that the reel has nothing here. A good block with bytes of its own is
    /// never surplus: a drive is far likelier to skip one than to invent one.
    fn is_surplus(&mut self, chosen: usize, copies: ReadSet) -> io::Result<bool> {
        let others = self.walk.those(|head| head.is_in_step() && head.entry.kind != EntryKind::End) - copies;
        if others.is_empty() {
            return Ok(false);
        }
        let (entry, following) = (self.walk.heads[chosen].entry, self.walk.following(chosen)?);
        let passing = others & self.walk.those(|head| head.entry.is_same_as(&following));
        let outnumbered = passing.len() > copies.len();
        let all = |test: fn(&ReadHead) -> bool| (copies - self.walk.those(test)).is_empty();
        let Repeats { count, whole, measured, .. } = self.repeats;
        let miscounted = !(others & (whole - measured)).is_empty() && (copies - measured).is_empty();
        Ok(match entry.kind {
            EntryKind::Mark => {
                // Zeroed bytes can read as any number of tape marks.
                let in_long_run = following.kind == EntryKind::Mark || all(|head| head.follows_surplus);
                outnumbered
                    || in_long_run && others.len() >= copies.len()
                    || !passing.is_empty() && all(|head| head.entry.doubtful || !head.is_in_step())
            }
            EntryKind::Bad => {
                // A header that noise has parted from its block reads as an empty bad block of its own.
                let is_parted = entry.length == 0 && following.gap && !passing.is_empty();
                outnumbered || is_parted || all(|head| !head.is_in_step())
            }
            _ => entry.is_same_as(&self.repeats.entry) && (outnumbered && count == 1 || miscounted),
        })
    }

    fn count_repeats(&mut self, entry: &IndexEntry, copies: ReadSet, in_step: ReadSet) {
        if !entry.is_same_as(&self.repeats.entry) {
            self.close_repeats(in_step);
            self.repeats = Repeats { entry: *entry, whole: in_step, ..Repeats::default() };
        }
        let due = copies & self.walk.those(ReadHead::is_due);
        let measuring = self.walk.those(|head| head.behind < head.entry.room.into()) - copies;
        let has_gap = !self.walk.those(|head| head.entry.gap).is_empty();
        let repeats = &mut self.repeats;
        repeats.count += 1;
        repeats.whole = repeats.whole & (in_step | due | measuring);
        repeats.measured = repeats.measured | due | measuring;
        repeats.has_gap |= has_gap;
    }

    fn close_repeats(&mut self, in_step: ReadSet) {
        let Repeats { entry, count, whole, has_gap, .. } = self.repeats;
        if count > 1 && entry.is_block() && has_gap && (whole & in_step).is_empty() {
            let message = format!(
                "the {count} blocks before this are identical, and every read has a gap among them: \
                 the reel may hold another number"
            );
            self.report.remark(UncertainRepeats, Lost, message);
        }
    }

    fn write(&mut self, entry: &IndexEntry, copies: ReadSet, choice: Choice) -> io::Result<()> {
        if entry.kind == EntryKind::Mark {
            self.report.marks += 1;
            return self.out.mark();
        }
        let outvoted = choice.outvoted;
        let remark = match choice.basis {
            Reason::Majority => Some((Outvoted, Note, "the majority is taken over", outvoted)),
            Reason::Cleaner => Some((Outvoted, Note, "the cleaner copy is taken over", outvoted)),
            Reason::Disputed => Some((NoMajority, Lost, "marked bad, as the good copies differ:", copies)),
            Reason::Bad => Some((NoGoodCopy, Lost, "marked bad, as no copy is good:", copies)),
            Reason::Good | Reason::Gap => None,
        };
        if let Some((kind, severity, what, reads)) = remark {
            self.report.remark(kind, severity, format!("{what} {}", self.places(reads)));
        }
        self.report.block(choice);
        vote::load(&mut self.walk, choice, &mut self.bytes)?;
        self.out.block(&self.bytes, !choice.basis.is_sound())
    }

    /// Marks a place that no read passes without a break, with the most fragments that any has of it.
    fn gap(&mut self, next_is_sound: bool) -> io::Result<()> {
        let broken = self.walk.those(|head| head.entry.gap);
        let message = if broken.is_empty() {
            "no read has both this and what comes before it: blocks may be missing, or out of order".into()
        } else {
            format!("no read spans a gap here, so blocks may be missing: it ends in {}", self.places(broken))
        };
        self.report.remark(UnspannedGap, Lost, message);
        let entry = |read: usize| self.walk.heads[read].entry;
        let fresh = broken.filter(|&read| self.salvaged[read] < entry(read).gaps);
        let Some(read) = fresh.max_by_key(|&read| (entry(read).remains, std::cmp::Reverse(read))) else {
            return Ok(());
        };
        let IndexEntry { spooled, remains, gaps, .. } = entry(read);
        self.salvaged[read] = gaps;
        // Without fragments, an empty bad block keeps the gap known, unless a bad block borders it.
        let least = u64::from(next_is_sound && self.repeats.entry.kind != EntryKind::Bad);
        for start in (0..remains.max(least)).step_by(LARGEST_FRAGMENT) {
            let length = (remains - start).min(LARGEST_FRAGMENT as u64) as usize;
            self.walk.reads[read].load(spooled - remains + start, length, &mut self.bytes)?;
            let (from, outvoted) = (ReadSet::of(read), ReadSet::EMPTY);
            self.report.block(Choice { read, basis: Reason::Gap, from, outvoted });
            self.out.block(&self.bytes, true)?;
        }
        Ok(())
    }

    /// A read that merely stops does not show that the reel ends there. A tape mark does.
    fn end(&mut self) -> io::Result<()> {
        let in_step = self.walk.those(ReadHead::is_in_step);
        self.close_repeats(in_step);
        let goes_on = !self.walk.those(|head| head.behind == 0 && head.entry.gap).is_empty();
        if in_step.is_empty() || goes_on && self.repeats.entry.kind != EntryKind::Mark {
            self.gap(true)?;
        }
        Ok(())
    }

    /// `read 1 at byte 80, read 3 at byte 92`
    fn places(&self, reads: ReadSet) -> String {
        let place = |read: usize| format!("read {} at byte {}", read + 1, self.walk.heads[read].entry.offset);
        reads.map(place).collect::<Vec<_>>().join(", ")
    }
}
