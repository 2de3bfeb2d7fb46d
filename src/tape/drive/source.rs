//! A reel in a drive as a source like any image.

use std::collections::VecDeque;
use std::io;
use std::path::Path;

use super::event::{PassEnd, PassEvent, ReelItem, ReelPosition};
use super::pass::{Options, ReelPass};
use crate::model::{Finding, FindingKind, Span};
use crate::tape::{Block, Condition, Container, Item, Tape};

/// Rewinds a drive, to read its reel up to the logical end. Offsets are those of its SIMH image.
pub fn open(path: &Path) -> io::Result<Box<dyn Tape>> {
    let pass = Some(ReelPass::start(super::connect(path)?.0, Options::default())?);
    Ok(Box::new(DriveTape { pass, items: VecDeque::new() }))
}

struct DriveTape {
    /// None once it has ended or failed.
    pass: Option<ReelPass>,
    items: VecDeque<Item>,
}

impl DriveTape {
    fn push(&mut self, place: ReelPosition, record: ReelItem) {
        let span = Span::between(place.offset, place.after(&record).offset);
        let (data, condition) = match record {
            ReelItem::Mark => return self.items.push_back(Item::Mark(span)),
            ReelItem::Block(data) => (data, Condition::Good),
            ReelItem::BadBlock(remains) => {
                let kept = remains.len();
                let message =
                    format!("the drive could not read this block; {kept} bytes are kept as suspect");
                self.items.push_back(Item::Finding(FindingKind::BadBlock.at(span, message)));
                (remains, Condition::Bad)
            }
        };
        self.items
            .push_back(Item::Block(Block { condition, ..Block::new(span, Some(place.offset + 4), data) }));
    }
}

/// What is worth a finding, other than a bad block. The imaging log has the rest.
fn finding(span: Span, event: &PassEvent) -> Option<Finding> {
    Some(match event {
        PassEvent::Incident(incident) if incident.is_notable() => {
            FindingKind::DriveError.at(span, incident.to_string())
        }
        PassEvent::End(end) if end.is_given_up() => FindingKind::ReadingGivenUp.at(span, end.to_string()),
        PassEvent::End(PassEnd::Physical) => {
            FindingKind::PhysicalEnd.at(span, "the recording runs to the physical end of the tape")
        }
        _ => return None,
    })
}

impl Tape for DriveTape {
    fn container(&self) -> Container {
        Container::Device
    }

    fn next_item(&mut self) -> io::Result<Option<Item>> {
        while let Some(mut pass) = self.pass.take_if(|_| self.items.is_empty()) {
            let (place, event) = pass.next_event()?;
            self.items.extend(finding(Span::at(place.offset), &event).map(Item::Finding));
            self.pass = (!matches!(event, PassEvent::End(_))).then_some(pass);
            if let PassEvent::Item(record) = event {
                self.push(place, record);
            }
        }
        Ok(self.items.pop_front())
    }
}

#[cfg(test)]
mod tests {
    use super::super::model::{Beyond, Defect, FOREVER, load};
    use super::*;

    #[test]
    fn gives_the_offsets_of_the_image_and_each_finding_before_its_block() {
        let model = load("ab|cd").beyond(Beyond::Runaway);
        let model = model.fault(1, Defect::Bad, FOREVER).fault(3, Defect::Stuck, 1);
        let mut reel =
            DriveTape { pass: ReelPass::start(model.drive(), Options::default()).ok(), items: [].into() };
        let items = std::iter::from_fn(|| reel.next_item().unwrap()).map(|item| match item {
            Item::Block(Block { condition, span, .. }) => {
                format!("{condition:?} {}+{}", span.offset, span.length)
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
