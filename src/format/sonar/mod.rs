//! What the binary sonar formats share: a byte stream without checksums, whose pings are placed
//! from navigation records that may come later in the file.
//!
//! A format cuts records from an [`Input`] and gives them to a [`Navigator`], which holds each
//! until the navigation around it has been read, and then has an [`Interpreter`] fill its entry.

mod backlog;
mod input;
mod readings;
mod series;
mod tally;
mod track;

use backlog::Backlog;
pub use backlog::Held;
pub use input::{Beyond, Input};
pub use readings::{Attitude, HeadingSource, Observation, stated_grid};
pub use tally::Topic;
pub use track::Track;

use super::Context;
use crate::model::{Description, Entry, FindingKind, Output};

/// Deeper than any sea, in metres.
pub const DEEPEST: f64 = 12_000.0;
const MOST_OF_A_KEY: usize = 64;
const LONGEST_ATTRIBUTE: usize = 1024;

/// Why a record's values cannot be what an instrument wrote.
pub type Fault = &'static str;

/// Fills the entries of one format, in the order of the file.
pub trait Interpreter {
    /// `entry` comes with its offset, time and status, and with the position of a navigation
    /// record. After a fault it is made suspect.
    fn interpret(
        &mut self,
        record: Released<'_>,
        entry: &mut Entry,
        out: &mut dyn Output,
    ) -> Result<(), Fault>;
}

/// A record whose turn has come.
pub struct Released<'a> {
    pub held: &'a Held,
    pub bytes: &'a [u8],
    pub track: &'a mut Track,
}

pub struct Navigator {
    backlog: Backlog,
    pub track: Track,
}

impl Navigator {
    pub fn new(context: &Context<'_>) -> Self {
        Self { backlog: Backlog::default(), track: Track::new(context) }
    }

    pub fn next_serial(&self) -> u64 {
        self.backlog.next_serial()
    }

    /// Takes the next record.
    pub fn push(&mut self, held: Held, bytes: &[u8]) {
        let held = self.backlog.push(held, bytes);
        for serial in self.track.observe(held) {
            self.mark_wild(serial);
        }
    }

    /// Makes a record suspect for contradicting its neighbours, if it is still held.
    pub fn mark_wild(&mut self, serial: u64) {
        self.backlog.mark_wild(serial);
    }

    /// Gives out the records that need wait no longer.
    pub fn release(&mut self, format: &mut impl Interpreter, out: &mut dyn Output) {
        self.give_out(false, format, out);
    }

    pub fn finish(mut self, format: &mut impl Interpreter, out: &mut dyn Output) {
        self.give_out(true, format, out);
        self.track.finish(out);
    }

    fn give_out(&mut self, all: bool, format: &mut impl Interpreter, out: &mut dyn Output) {
        while let Some((mut held, bytes)) = self.backlog.pop(|held| all || self.track.is_settled(held)) {
            let mut entry = self.track.begin_entry(&held);
            let record = Released { held: &held, bytes, track: &mut self.track };
            if let Err(fault) = format.interpret(record, &mut entry, out) {
                held.doubt(entry.kind, fault, out);
                entry.doubt();
            }
            if held.wild {
                let message = format!(
                    "{} record contradicts those around it; marked suspect, and not used",
                    entry.kind
                );
                out.finding(FindingKind::WildFix.at(held.span, message));
            }
            out.entry(&entry);
        }
    }
}

/// Adds a searchable fact, within limits that keep a file's comments from crowding out the others.
pub fn add_attribute(description: &mut Description, key: &'static str, value: impl AsRef<str>) {
    let value = value.as_ref();
    if description.attributes.iter().filter(|(known, _)| *known == key).count() < MOST_OF_A_KEY {
        description.add_attribute(key, &value[..value.floor_char_boundary(LONGEST_ATTRIBUTE)]);
    }
}
