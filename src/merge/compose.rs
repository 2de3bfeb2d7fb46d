//! Writes the merged image, a place at a time, and says what could not be made good.

use std::io::{self, Write};

use super::account::Account;
use super::entry::{Entry, Kind};
use super::set::Set;
use super::vote::{self, Basis, Choice};
use super::weave::{Head, Weave};
use crate::model::FindingKind;
use crate::model::Severity::{Lost, Note};
use crate::tape::{LARGEST_FRAGMENT, Writer};

/// The identical blocks in a row that were written last. Their number is sure only if some read has
/// them all, as well as what comes before and after.
#[derive(Default)]
struct Repeats {
    entry: Entry,
    count: u64,
    /// The reads that have them all so far.
    whole: Set,
    /// Those of them that have a gap of just the size of the blocks that they lack.
    measured: Set,
    has_gap: bool,
}

struct Composer<'a, W: Write> {
    weave: Weave,
    out: &'a mut Writer<W>,
    account: Account,
    repeats: Repeats,
    /// For each read, how many of its gaps have had their fragments written.
    salvaged: Vec<u64>,
    bytes: Vec<u8>,
}

pub fn compose(weave: Weave, out: &mut Writer<impl Write>) -> io::Result<Account> {
    let (account, salvaged) = (Account::new(&weave.reads), vec![0; weave.reads.len()]);
    let mut composer =
        Composer { weave, out, account, repeats: Repeats::default(), salvaged, bytes: Vec::new() };
    while composer.place()? {}
    composer.end()?;
    Ok(composer.account)
}

impl<W: Write> Composer<'_, W> {
    /// Takes the next place of the reel, if there is one.
    fn place(&mut self) -> io::Result<bool> {
        let copies = self.weave.next_copies(&self.repeats.entry)?;
        let Some(choice) = vote::choose(&self.weave, copies) else { return Ok(false) };
        let entry = self.weave.heads[choice.read].entry;
        let is_place = !self.is_surplus(choice.read, copies)?;
        if is_place {
            let in_step = copies & self.weave.those(Head::is_in_step);
            if in_step.is_empty() {
                self.gap(choice.basis.is_sound())?;
            }
            self.count_repeats(&entry, copies, in_step);
            self.write(&entry, copies, choice)?;
        } else if !self.weave.heads[choice.read].follows_surplus {
            let what = if entry.kind == Kind::Mark { "tape mark" } else { "block" };
            let message =
                format!("what other reads pass over is left out, from a {what} on: {}", self.places(copies));
            self.account.remark(FindingKind::SurplusCopy, Note, message);
        }
        self.weave.advance(copies, is_place)?;
        Ok(true)
    }

    /// Whether other reads show that the reel has nothing here. A good block with bytes of its own is
    /// never surplus: a drive is far likelier to skip one than to invent one.
    fn is_surplus(&mut self, chosen: usize, copies: Set) -> io::Result<bool> {
        let witnesses = self.weave.those(|head| head.is_in_step() && head.entry.kind != Kind::End) - copies;
        if witnesses.is_empty() {
            return Ok(false);
        }
        let (entry, following) = (self.weave.heads[chosen].entry, self.weave.following(chosen)?);
        let passing = witnesses & self.weave.those(|head| head.entry.is_same_as(&following));
        let outnumbered = passing.len() > copies.len();
        let all = |test: fn(&Head) -> bool| (copies - self.weave.those(test)).is_empty();
        let Repeats { count, whole, measured, .. } = self.repeats;
        let miscounted = !(witnesses & (whole - measured)).is_empty() && (copies - measured).is_empty();
        Ok(match entry.kind {
            Kind::Mark => {
                // Zeroed bytes can read as any number of tape marks.
                let in_long_run = following.kind == Kind::Mark || all(|head| head.follows_surplus);
                outnumbered
                    || in_long_run && witnesses.len() >= copies.len()
                    || !passing.is_empty() && all(|head| head.entry.doubtful || !head.is_in_step())
            }
            Kind::Bad => {
                // A header that noise has parted from its block reads as an empty bad block of its own.
                let is_parted = entry.length == 0 && following.gap && !passing.is_empty();
                outnumbered || is_parted || all(|head| !head.is_in_step())
            }
            _ => entry.is_same_as(&self.repeats.entry) && (outnumbered && count == 1 || miscounted),
        })
    }

    fn count_repeats(&mut self, entry: &Entry, copies: Set, in_step: Set) {
        if !entry.is_same_as(&self.repeats.entry) {
            self.close_repeats(in_step);
            self.repeats = Repeats { entry: *entry, whole: in_step, ..Repeats::default() };
        }
        let due = copies & self.weave.those(Head::is_due);
        let measuring = self.weave.those(|head| head.behind < head.entry.room.into()) - copies;
        let has_gap = !self.weave.those(|head| head.entry.gap).is_empty();
        let repeats = &mut self.repeats;
        repeats.count += 1;
        repeats.whole = repeats.whole & (in_step | due | measuring);
        repeats.measured = repeats.measured | due | measuring;
        repeats.has_gap |= has_gap;
    }

    fn close_repeats(&mut self, in_step: Set) {
        let Repeats { entry, count, whole, has_gap, .. } = self.repeats;
        if count > 1 && entry.is_block() && has_gap && (whole & in_step).is_empty() {
            let message = format!(
                "the {count} blocks before this are identical, and every read has a gap among them: \
                 the reel may hold another number"
            );
            self.account.remark(FindingKind::UncertainRepeats, Lost, message);
        }
    }

    fn write(&mut self, entry: &Entry, copies: Set, choice: Choice) -> io::Result<()> {
        if entry.kind == Kind::Mark {
            self.account.marks += 1;
            return self.out.mark();
        }
        let remark = match choice.basis {
            Basis::Majority => {
                Some((FindingKind::Outvoted, Note, "the majority is taken over", choice.outvoted))
            }
            Basis::Cleaner => {
                Some((FindingKind::Outvoted, Note, "the cleaner copy is taken over", choice.outvoted))
            }
            Basis::Disputed => {
                Some((FindingKind::NoMajority, Lost, "marked bad, as the good copies differ:", copies))
            }
            Basis::Bad => Some((FindingKind::NoGoodCopy, Lost, "marked bad, as no copy is good:", copies)),
            Basis::Good | Basis::Gap => None,
        };
        if let Some((kind, severity, what, reads)) = remark {
            self.account.remark(kind, severity, format!("{what} {}", self.places(reads)));
        }
        self.account.block(choice);
        vote::load(&mut self.weave, choice, &mut self.bytes)?;
        self.out.block(&self.bytes, !choice.basis.is_sound())
    }

    /// Marks a place that no read passes without a break, with the most fragments that any has of it.
    fn gap(&mut self, next_is_sound: bool) -> io::Result<()> {
        let broken = self.weave.those(|head| head.entry.gap);
        let message = if broken.is_empty() {
            "no read has both this and what comes before it: blocks may be missing, or out of order".into()
        } else {
            format!("no read spans a gap here, so blocks may be missing: it ends in {}", self.places(broken))
        };
        self.account.remark(FindingKind::UnspannedGap, Lost, message);
        let entry = |read: usize| self.weave.heads[read].entry;
        let fresh = broken.into_iter().filter(|&read| self.salvaged[read] < entry(read).gaps);
        let Some(read) = fresh.max_by_key(|&read| (entry(read).remains, std::cmp::Reverse(read))) else {
            return Ok(());
        };
        let Entry { spooled, remains, gaps, .. } = entry(read);
        self.salvaged[read] = gaps;
        // Without fragments, an empty bad block keeps the gap known, unless a bad block borders it.
        let least = u64::from(next_is_sound && self.repeats.entry.kind != Kind::Bad);
        for start in (0..remains.max(least)).step_by(LARGEST_FRAGMENT) {
            let length = (remains - start).min(LARGEST_FRAGMENT as u64) as usize;
            self.weave.reads[read].load(spooled - remains + start, length, &mut self.bytes)?;
            self.account.block(Choice {
                read,
                basis: Basis::Gap,
                from: Set::from_iter([read]),
                outvoted: Set::EMPTY,
            });
            self.out.block(&self.bytes, true)?;
        }
        Ok(())
    }

    /// A read that merely stops does not show that the reel ends there. A tape mark does.
    fn end(&mut self) -> io::Result<()> {
        let in_step = self.weave.those(Head::is_in_step);
        self.close_repeats(in_step);
        let goes_on = !self.weave.those(|head| head.behind == 0 && head.entry.gap).is_empty();
        if in_step.is_empty() || goes_on && self.repeats.entry.kind != Kind::Mark {
            self.gap(true)?;
        }
        Ok(())
    }

    /// `read 1 at byte 80, read 3 at byte 92`
    fn places(&self, reads: Set) -> String {
        let place =
            |read: usize| format!("read {} at byte {}", read + 1, self.weave.heads[read].entry.offset);
        reads.into_iter().map(place).collect::<Vec<_>>().join(", ")
    }
}
