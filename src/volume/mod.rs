//! From blocks and tape marks to labelled or unlabelled files. Knows nothing of what is in a block.

mod event;

use std::collections::VecDeque;
use std::io;

pub use event::{Declared, Event, FileHeader, FileTrailer, Label, Section, Standard, VolumeHeader};

use crate::tape::{Container, Item, Tape};

/// A tape being read as files.
pub struct Volume {
    tape: Box<dyn Tape>,
    header: VolumeHeader,
    queue: VecDeque<Event>,
    files: u32,
    open_until: Option<u64>,
}

impl Volume {
    /// Starts on a tape. `container` is the user's word, which settles `flat` against `file`.
    pub fn open(tape: Box<dyn Tape>, _container: Option<Container>) -> io::Result<Self> {
        Ok(Self { tape, header: VolumeHeader::default(), queue: VecDeque::new(), files: 0, open_until: None })
    }

    /// The container as known so far.
    pub fn container(&self) -> Container {
        self.tape.container()
    }

    /// The volume labels as known so far.
    pub fn header(&self) -> &VolumeHeader {
        &self.header
    }

    pub fn next_event(&mut self) -> io::Result<Option<Event>> {
        if let Some(event) = self.queue.pop_front() {
            return Ok(Some(event));
        }
        let item = self.tape.next_item()?;
        if matches!(item, None | Some(Item::Mark(_)))
            && let Some(end) = self.open_until.take()
        {
            self.queue.push_back(Event::FileEnd(FileTrailer { end, ..FileTrailer::default() }));
        }
        match item {
            Some(Item::Block(block)) => {
                if self.open_until.replace(block.span.end()).is_none() {
                    self.files += 1;
                    let (number, offset) = (self.files, block.span.offset);
                    let framed = self.container() != Container::File;
                    self.queue.push_back(Event::FileStart(FileHeader {
                        number,
                        offset,
                        framed,
                        ..FileHeader::default()
                    }));
                }
                self.queue.push_back(Event::Block(block));
            }
            Some(Item::Mark(span)) => self.queue.push_back(Event::Mark(span)),
            Some(Item::Finding(finding)) => self.queue.push_back(Event::Finding(finding)),
            None => {}
        }
        Ok(self.queue.pop_front())
    }
}
