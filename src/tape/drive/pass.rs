//! One pass over a reel: what is retried, what is passed over, and when to stop.

use std::collections::VecDeque;
use std::io;

use bytes::Bytes;

use super::calls::Drive;
use super::event::{Incident, LONGEST_BAD_RUN, PassEnd, PassEvent, ReelItem, ReelPosition, Standing};
use super::map::ReelMap;
use super::transport::{Crossing, ReadResult, Transport};

/// The unreadable blocks in a row after which a pass is given up if spacing fails too, so that nothing
/// shows whether the tape moves at all.
const LONGEST_UNCONFIRMED_RUN: u64 = 10;
/// How often the drive is asked to space over what it cannot read.
const PUSHES: u32 = 3;
/// The resets at one place that are not held against the block there.
const FREE_RESETS: u32 = 2;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// How often a block that fails is read again.
    pub retries: u8,
    /// Whether to read on behind the tape marks that close the recording.
    pub past_end: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { retries: 2, past_end: false }
    }
}

/// What has gone wrong at the item being read.
#[derive(Default)]
struct Trouble {
    failures: u32,
    resets: u32,
    /// The most that any failed read brought.
    remains: Bytes,
}

pub struct ReelPass {
    transport: Transport,
    map: ReelMap,
    options: Options,
    trouble: Trouble,
    bad_run: u64,
    /// How many of the unreadable blocks in `bad_run` an earlier pass has met too.
    known_bad: u64,
    /// The reel has been identified since the last reset. A change of reels looks like a reset too.
    reel_checked: bool,
    /// An error waits here behind the events that led to it.
    pending: VecDeque<io::Result<(ReelPosition, PassEvent)>>,
}

impl ReelPass {
    /// Rewinds, to read the reel from its start.
    pub fn start(drive: Box<dyn Drive>, options: Options) -> io::Result<Self> {
        Self::resume(drive, options, ReelMap::default(), 0)
    }

    /// Goes to the end of an earlier pass, or fails if that was over another reel. The `known_bad`
    /// blocks that it met next do not count towards giving up, so that each run gets further.
    pub fn resume(drive: Box<dyn Drive>, options: Options, map: ReelMap, known_bad: u64) -> io::Result<Self> {
        let mut transport = Transport::start(drive)?;
        transport.check_reel(&map)?;
        let (trouble, pending, bad_run) = Default::default();
        Ok(Self { transport, map, options, trouble, bad_run, known_bad, reel_checked: true, pending })
    }

    /// Whether the next event is at hand without moving the tape.
    pub fn has_pending(&self) -> bool {
        !self.pending.is_empty()
    }

    /// The next event and where it was met. There is none after an `End` or an error.
    pub fn next_event(&mut self) -> io::Result<(ReelPosition, PassEvent)> {
        loop {
            if let Some(next) = self.pending.pop_front() {
                return next;
            }
            if let Err(error) = self.attempt() {
                self.pending.push_back(Err(error));
            }
        }
    }

    /// Tries once to read the next item.
    fn attempt(&mut self) -> io::Result<()> {
        if self.map.logical_end.is_closed() && !self.options.past_end {
            self.tell(PassEvent::End(PassEnd::Logical));
            return Ok(());
        }
        self.approach()?;
        match self.transport.read()? {
            ReadResult::Item(record) => self.succeed(record),
            ReadResult::End(end) => self.tell(PassEvent::End(end)),
            ReadResult::Outgrown(buffer) => {
                self.tell(PassEvent::Incident(Incident::LongBlock { buffer }));
                self.locate()?;
            }
            ReadResult::Failed(remains) => self.fail(remains)?,
        }
        Ok(())
    }

    fn approach(&mut self) -> io::Result<()> {
        if !std::mem::replace(&mut self.reel_checked, true) {
            self.transport.check_reel(&self.map)?;
        }
        self.transport.go_to(self.map.next_index(), &self.map)
    }

    fn locate(&mut self) -> io::Result<Standing> {
        let standing = self.transport.locate(&self.map)?;
        if standing == Standing::Rewound {
            self.trouble.resets += 1;
            self.reel_checked = false;
            self.tell(PassEvent::Incident(Incident::Reset));
        }
        Ok(standing)
    }

    fn succeed(&mut self, record: ReelItem) {
        if self.trouble.failures > 0 {
            self.tell(PassEvent::Incident(Incident::Recovered { attempt: self.trouble.failures + 1 }));
        }
        self.store(record);
    }

    fn fail(&mut self, remains: Bytes) -> io::Result<()> {
        let tape = self.locate()?;
        if tape == Standing::Rewound && self.trouble.resets <= FREE_RESETS {
            return Ok(());
        }
        self.map.doubt_next();
        self.trouble.failures += 1;
        if remains.len() >= self.trouble.remains.len() {
            self.trouble.remains = remains;
        }
        self.tell(PassEvent::Incident(Incident::ReadError { attempt: self.trouble.failures, tape }));
        if self.trouble.failures > self.options.retries.into() { self.leave_behind() } else { Ok(()) }
    }

    /// Gets past what cannot be read, and stores it as what it proves to be.
    fn leave_behind(&mut self) -> io::Result<()> {
        // Telling a block from a tape mark takes backing up, which a reel without retries is spared.
        // If the drive sent bytes, it was a block.
        let leave_alone = self.options.retries == 0 || !self.trouble.remains.is_empty();
        let passed = self.transport.is_at(self.map.next_index() + 1);
        let crossing = if passed && leave_alone { Crossing::Blocks } else { self.push_past()? };
        match crossing {
            Crossing::End(end) => self.tell(PassEvent::End(end)),
            Crossing::Mark => {
                self.tell(PassEvent::Incident(Incident::UnreadableMark));
                self.store(ReelItem::Mark);
            }
            Crossing::Blocks | Crossing::Failed => {
                self.store(ReelItem::BadBlock(self.trouble.remains.clone()));
                if crossing == Crossing::Failed {
                    self.tell(PassEvent::End(PassEnd::Stalled));
                } else if self.bad_run == self.known_bad + LONGEST_BAD_RUN {
                    self.tell(PassEvent::End(PassEnd::TooManyErrors));
                }
            }
        }
        Ok(())
    }

    /// Spacing tells a block from a tape mark, and both from blank tape, where reading cannot.
    fn push_past(&mut self) -> io::Result<Crossing> {
        let hopeful = self.bad_run < self.known_bad + LONGEST_UNCONFIRMED_RUN;
        for _ in 0..PUSHES {
            self.approach()?;
            let crossing = self.transport.space(1)?;
            if crossing != Crossing::Failed {
                return Ok(crossing);
            }
            match self.locate()? {
                Standing::Passed => return Ok(Crossing::Blocks),
                Standing::PassedMark => return Ok(Crossing::Mark),
                Standing::Unknown if hopeful => return Ok(Crossing::Blocks),
                Standing::Unknown | Standing::Stayed | Standing::Rewound => {}
            }
        }
        Ok(Crossing::Failed)
    }

    fn store(&mut self, record: ReelItem) {
        self.tell(PassEvent::Item(record.clone()));
        self.map.push(&record);
        match record {
            ReelItem::BadBlock(_) => self.bad_run += 1,
            ReelItem::Block(_) | ReelItem::Mark => (self.bad_run, self.known_bad) = (0, 0),
        }
        self.trouble = Trouble::default();
    }

    fn tell(&mut self, event: PassEvent) {
        let place = self.map.place;
        let incidents = self.transport.incidents.drain(..).map(PassEvent::Incident);
        self.pending.extend(incidents.chain([event]).map(|event| Ok((place, event))));
    }
}
