//! Makes sense of the driver's answers, and keeps track of where the tape stands.
//!
//! After an error the driver's own counts are useless, and drives differ: one is behind the bad
//! block, another in front of it, a third has been reset and is at the start of the reel. So the
//! place is never assumed. It is taken from the drive's address, where that has agreed with the
//! count of items so far, and otherwise from reading a known item again.

use std::io::{self, ErrorKind};

use bytes::Bytes;

use super::buffer::Buffer;
use super::calls::{Drive, DriverStatus, EIO};
use super::event::{Incident, PassEnd, ReelItem, Standing};
use super::map::{Fingerprint, ReelMap};

/// The count of a SCSI SPACE is a signed number of 24 bits.
const LONGEST_SPACE: u64 = 0x7F_FFFF;

/// What a read met.
pub enum ReadResult {
    /// A good block or a tape mark.
    Item(ReelItem),
    End(PassEnd),
    /// The block did not fit, and the buffer now has this size.
    Outgrown(usize),
    /// With any bytes that the drive sent.
    Failed(Bytes),
}

/// What spacing met.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Crossing {
    Blocks,
    Mark,
    End(PassEnd),
    /// The tape may have moved or not.
    Failed,
}

/// How a stretch of sound blocks is spaced over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stride {
    /// In one motion, which must succeed.
    Long,
    /// Block by block, which keeps the count when one of them has gone bad since it was read.
    Short,
}

pub struct Transport {
    drive: Box<dyn Drive>,
    buffer: Buffer,
    /// As it was after the latest read or motion.
    status: DriverStatus,
    /// The index of the item that a read would meet, if known.
    at: Option<u64>,
    /// The drive has an address, which has never differed from our count of items.
    addressed: bool,
    /// The address has been seen to count a block, and a tape mark. Some count only blocks.
    counts_blocks: bool,
    counts_marks: bool,
    /// The latest read made the driver lose count of the files, as newer ones do on a reset.
    lost_count: bool,
    /// What has happened in passing, and is still to be told.
    pub incidents: Vec<Incident>,
}

impl Transport {
    /// Takes a drive to the start of its reel.
    pub fn start(drive: Box<dyn Drive>) -> io::Result<Self> {
        let (status, at, incidents, [addressed, counts_blocks, counts_marks, lost_count]) =
            Default::default();
        let buffer = Buffer::new();
        let mut transport =
            Self { drive, buffer, status, at, addressed, counts_blocks, counts_marks, lost_count, incidents };
        transport.rewind()?;
        transport.addressed = transport.drive.address().is_ok_and(|address| address == 0);
        Ok(transport)
    }

    pub fn is_at(&self, index: u64) -> bool {
        self.at == Some(index)
    }

    pub fn read(&mut self) -> io::Result<ReadResult> {
        let result = self.read_at_accepted_size();
        let before = self.refresh_status();
        self.lost_count = self.status.file < 0 && before.file >= 0;
        let reading = self.interpret(result)?;
        match reading {
            ReadResult::Item(ReelItem::Block(_)) => self.advance(1, Crossing::Blocks),
            ReadResult::Item(ReelItem::Mark) => self.advance(1, Crossing::Mark),
            _ => self.at = None,
        }
        Ok(reading)
    }

    fn read_at_accepted_size(&mut self) -> io::Result<usize> {
        loop {
            let result = self.drive.read(self.buffer.space());
            match result.as_ref().map_err(io::Error::kind) {
                Err(ErrorKind::InvalidInput) if self.buffer.shrink_for_drive() => {}
                Err(ErrorKind::ResourceBusy) if self.buffer.shrink_for_adapter() => {}
                _ => return result,
            }
        }
    }

    fn interpret(&mut self, result: io::Result<usize>) -> io::Result<ReadResult> {
        let DriverStatus { block, end_of_data, end_of_tape, .. } = self.status;
        let (full, at_end) = (self.buffer.size(), end_of_tape || end_of_data);
        Ok(match result {
            // At the end some drives report no residual, which looks like a block of the buffer's size.
            Ok(length) if length == full && at_end => ReadResult::End(PassEnd::Physical),
            // With the driver's SILI option a block that is too long is cut short without a word.
            Ok(length) if length == full => {
                let block = ReadResult::Item(ReelItem::Block(self.buffer.take_block(length)));
                if self.buffer.grow() { ReadResult::Outgrown(self.buffer.size()) } else { block }
            }
            Ok(length @ 1..) => ReadResult::Item(ReelItem::Block(self.buffer.take_block(length))),
            // Straight after a tape mark the physical end shows as EOD too, but keeps the block count.
            Ok(0) if end_of_tape || end_of_data && block >= 0 => ReadResult::End(PassEnd::Physical),
            _ if end_of_data => ReadResult::End(PassEnd::BlankTape),
            Ok(0) if block == 0 => ReadResult::Item(ReelItem::Mark),
            Err(error) if error.kind() == ErrorKind::OutOfMemory => {
                if self.buffer.grow() {
                    return Ok(ReadResult::Outgrown(self.buffer.size()));
                }
                self.incidents.push(Incident::BlockOverLimit { limit: full });
                ReadResult::Failed(Bytes::new())
            }
            Err(error) if error.raw_os_error() != Some(EIO) => return Err(error),
            // A medium error that comes with a wrong length is 0 too, and passes for a tape mark.
            Ok(0) | Err(_) => ReadResult::Failed(self.buffer.take_remains()),
        })
    }

    /// Moves over so many blocks, backward if negative, or over a tape mark that comes first.
    pub fn space(&mut self, blocks: i32) -> io::Result<Crossing> {
        let result = self.drive.space(blocks);
        let (before, now) = (self.refresh_status(), self.status);
        let crossing = match result {
            Ok(()) => Crossing::Blocks,
            Err(error) if error.raw_os_error() != Some(EIO) => return Err(error),
            Err(_) if blocks < 0 && now.file == before.file - 1 => Crossing::Mark,
            Err(_) if blocks < 0 => Crossing::Failed,
            Err(_) if now.end_of_data => Crossing::End(PassEnd::BlankTape),
            // The driver no longer counts files once it has backed over a mark that it never counted.
            Err(_) if now.block == 0 && (now.file > before.file || before.block != 0) => Crossing::Mark,
            Err(_) => Crossing::Failed,
        };
        match crossing {
            Crossing::Blocks if blocks > 0 => self.advance(blocks as u64, crossing),
            Crossing::Mark if blocks == 1 => self.advance(1, crossing),
            _ => self.at = None,
        }
        Ok(crossing)
    }

    /// Finds out where a failure at the map's next item has left the tape. The search may move it.
    pub fn locate(&mut self, map: &ReelMap) -> io::Result<Standing> {
        let (index, counts_all) = (map.next_index(), self.counts_blocks && self.counts_marks);
        let (standing, at) = match self.address() {
            Some(address) if address == index + 1 => (Standing::Passed, Some(address)),
            // An address that is unchanged proves nothing if it might not count what was passed.
            Some(address) if address == index && counts_all => (Standing::Stayed, Some(address)),
            Some(0) if index > 0 && self.counts_blocks => (Standing::Rewound, None),
            _ if self.lost_count => (Standing::Rewound, None),
            _ => return self.locate_by_landmark(map),
        };
        self.at = at;
        Ok(standing)
    }

    /// Backs up far enough to meet the first of two known items if the tape had stayed, and the
    /// second if it had passed. One block alone would not do, as its neighbour may be identical.
    fn locate_by_landmark(&mut self, map: &ReelMap) -> io::Result<Standing> {
        let Some((first, pair)) = map.landmark() else { return Ok(Standing::Unknown) };
        let first_step = self.space(-1)?;
        let mut last_step = first_step;
        for _ in first + 1..map.next_index() {
            last_step = self.space(-1)?;
        }
        // That step was over a sound item, unless there was no tape left to back over.
        if last_step == Crossing::Failed {
            return Ok(Standing::Rewound);
        }
        let passed = if first_step == Crossing::Mark { Standing::PassedMark } else { Standing::Passed };
        let (standing, at) = match self.read_print()? {
            Some(print) if print == pair[0] => (Standing::Stayed, first + 1),
            Some(print) if print == pair[1] => (passed, first + 2),
            _ => return Ok(Standing::Unknown),
        };
        self.at = Some(at);
        Ok(standing)
    }

    /// Reads an item to recognise it. `None` at the end of the tape.
    fn read_print(&mut self) -> io::Result<Option<Fingerprint>> {
        Ok(match self.read()? {
            ReadResult::Item(record) => Some(Fingerprint::of(&record)),
            ReadResult::Failed(_) | ReadResult::Outgrown(_) => Some(Fingerprint::Doubtful),
            ReadResult::End(_) => None,
        })
    }

    /// Checks that the reel is the one in the map, by its first and last blocks and by
    /// where its tape marks lie.
    pub fn check_reel(&mut self, map: &ReelMap) -> io::Result<()> {
        let samples = map.samples();
        let mut confirmed = samples.is_empty();
        for (index, expected) in samples {
            self.go_to(index, map)?;
            match self.read_print()? {
                Some(print) if print == expected => confirmed = true,
                Some(Fingerprint::Doubtful) => self.at = self.address(),
                _ => return Err(another_reel("a block differs from the one read before")),
            }
        }
        if !confirmed {
            return Err(io::Error::other("none of the blocks that identify the reel can be read now"));
        }
        self.go_to(map.next_index(), map)
    }

    /// Puts the tape in front of an item of the map, or of the next, by the shortest sure way.
    pub fn go_to(&mut self, index: u64, map: &ReelMap) -> io::Result<()> {
        if self.addressed && self.is_at(index + 1) {
            self.space(-1)?;
            self.at = self.address().filter(|&address| address == index);
        }
        if self.travel(index, map, Stride::Long)? {
            return Ok(());
        }
        for stride in [Stride::Long, Stride::Short] {
            self.rewind()?;
            if self.travel(index, map, stride)? {
                return Ok(());
            }
        }
        Err(another_reel("its blocks and tape marks do not lie where they were read before"))
    }

    /// Spaces forward to an item. False if anything on the way is not as the map has it.
    fn travel(&mut self, index: u64, map: &ReelMap, stride: Stride) -> io::Result<bool> {
        while let Some(at) = self.at.filter(|&at| at < index) {
            let (stop, print) = map.next_stop(at);
            let run = if stride == Stride::Long { stop.min(index) - at } else { 1 };
            // `None` stands for sound blocks.
            match (print.filter(|_| stop == at), self.space(run.clamp(1, LONGEST_SPACE) as i32)?) {
                (None | Some(Fingerprint::Doubtful), Crossing::Blocks) | (Some(_), Crossing::Mark) => {}
                (Some(Fingerprint::Doubtful), Crossing::Failed) => self.assume_passed(at),
                (_, Crossing::Failed) if stride == Stride::Short => self.assume_passed(at),
                _ => self.at = None,
            }
        }
        Ok(self.is_at(index))
    }

    /// Some drives report a bad block when they space over it, and have passed it all the same.
    fn assume_passed(&mut self, index: u64) {
        let denied =
            self.addressed && self.counts_blocks && self.counts_marks && self.address() != Some(index + 1);
        self.at = (!denied).then_some(index + 1);
    }

    fn rewind(&mut self) -> io::Result<()> {
        // The first command after a reset may fail only to report that reset, so it is tried twice.
        let rewound = self.drive.rewind().or_else(|_| self.drive.rewind());
        rewound.map_err(|error| failed_to("rewind", error))?;
        self.drive.use_variable_blocks().map_err(|error| failed_to("take blocks of any size", error))?;
        self.refresh_status();
        self.at = Some(0);
        Ok(())
    }

    /// Counts items passed. An address need not count what we count, so it is put to the test after
    /// the first sound block and after every tape mark.
    fn advance(&mut self, items: u64, crossing: Crossing) {
        let Some(from) = self.at else { return };
        let (count, is_mark) = (from + items, crossing == Crossing::Mark);
        self.at = Some(count);
        if !self.addressed || self.counts_blocks && !is_mark {
            return;
        }
        let address = self.address();
        self.addressed = address == Some(count);
        self.counts_blocks |= !is_mark;
        self.counts_marks |= is_mark;
        if let Some(address) = address.filter(|_| !self.addressed) {
            self.incidents.push(Incident::AddressDiffers { address, count });
        }
        // A drive that has just been reset gives one of these answers, so the place is not known.
        if matches!(address, None | Some(0)) {
            self.at = None;
        }
    }

    fn address(&mut self) -> Option<u64> {
        self.addressed.then(|| self.drive.address().ok())?
    }

    /// Returns the status that it replaces.
    fn refresh_status(&mut self) -> DriverStatus {
        let unknown = DriverStatus { file: -1, block: -1, ..DriverStatus::default() };
        let status = self.drive.status().unwrap_or(unknown);
        if status.corrected > 0 {
            self.incidents.push(Incident::Corrected { errors: status.corrected });
        }
        std::mem::replace(&mut self.status, status)
    }
}

fn another_reel(evidence: &str) -> io::Error {
    io::Error::other(format!("this is not the same reel: {evidence}"))
}

fn failed_to(action: &str, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("the drive failed to {action}: {error}"))
}
