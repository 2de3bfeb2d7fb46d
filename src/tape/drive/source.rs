//! A reel in a drive as a source like any image.

use std::collections::VecDeque;
use std::io;
use std::path::Path;

use super::event::{End, Event, Place, Record};
use super::pass::{Options, Pass};
use crate::model::{Finding, FindingKind, Span};
use crate::tape::{Block, Condition, Container, Item, Tape};

/// Rewinds a drive, to read its reel up to the logical end. Offsets are those of its SIMH image.
pub fn open(path: &Path) -> io::Result<Box<dyn Tape>> {
    let (drive, _) = super::connect(path)?;
    Ok(Box::new(Reel::new(Pass::start(drive, Options::default())?)))
}

struct Reel {
    pass: Pass,
    items: VecDeque<Item>,
    ended: bool,
}

impl Reel {
    fn new(pass: Pass) -> Self {
        Self { pass, items: VecDeque::new(), ended: false }
    }

    fn push(&mut self, place: Place, record: Record) {
        let span = Span::between(place.offset, place.after(&record).offset);
        let (data, condition) = match record {
            Record::Mark => return self.items.push_back(Item::Mark(span)),
            Record::Block(data) => (data, Condition::Good),
            Record::BadBlock(remains) => {
                let kept = remains.len();
                let message =
                    format!("the drive could not read this block; {kept} bytes are kept as suspect");
                self.items.push_back(Item::Finding(FindingKind::BadBlock.at(span, message)));
                (remains, Condition::Bad)
            }
        };
        let data_offset = Some(place.offset + 4);
        self.items.push_back(Item::Block(Block { data, span, data_offset, condition, after_gap: false }));
    }
}

/// What is worth a finding, other than a bad block. The imaging log has the rest.
fn finding(span: Span, event: &Event) -> Option<Finding> {
    Some(match event {
        Event::Incident(incident) if incident.is_notable() => {
            FindingKind::DriveError.at(span, incident.to_string())
        }
        Event::End(end) if end.is_given_up() => FindingKind::ReadingGivenUp.at(span, end.to_string()),
        Event::End(End::Physical) => {
            FindingKind::PhysicalEnd.at(span, "the recording runs to the physical end of the tape")
        }
        _ => return None,
    })
}

impl Tape for Reel {
    fn container(&self) -> Container {
        Container::Device
    }

    fn next_item(&mut self) -> io::Result<Option<Item>> {
        while self.items.is_empty() && !self.ended {
            let (place, event) = self.pass.next_event().inspect_err(|_| self.ended = true)?;
            self.items.extend(finding(Span::at(place.offset), &event).map(Item::Finding));
            match event {
                Event::Record(record) => self.push(place, record),
                Event::Incident(_) => {}
                Event::End(_) => self.ended = true,
            }
        }
        Ok(self.items.pop_front())
    }
}

#[cfg(test)]
mod tests {
    use super::super::model::{Beyond, FOREVER, Fault, Model, Quirks, sketch};
    use super::*;

    #[test]
    fn gives_the_offsets_of_the_image_and_each_finding_before_its_block() {
        let model = Model::new(&sketch("ab|cd"), Quirks::default()).beyond(Beyond::Runaway);
        let model = model.fault(1, Fault::Bad, FOREVER).fault(3, Fault::Stuck, 1);
        let mut reel = Reel::new(Pass::start(model.drive(), Options::default()).unwrap());
        let items = std::iter::from_fn(|| reel.next_item().unwrap()).map(|item| match item {
            Item::Block(block) => {
                format!("{:?} {}+{}", block.condition, block.span.offset, block.span.length)
            }
            Item::Mark(span) => format!("mark {}", span.offset),
            Item::Finding(finding) => format!("{} {}", finding.kind, finding.offset),
        });
        // The blocks a, c and d hold 97, 99 and 100 bytes; a record adds 8, and pads an odd length.
        assert_eq!(
            items.collect::<Vec<_>>().join(", "),
            "Good 0+106, bad-block 106, Bad 106+8, mark 114, drive-error 118, Good 118+108, Good 226+108, \
             bad-block 334, Bad 334+8, reading-given-up 342"
        );
    }
}
