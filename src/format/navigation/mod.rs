//! Places a sonar's pings from its navigation records, which may come later in the file.
//!
//! A format gives each record to a [`Navigator`]. That holds it in a backlog until the navigation
//! around its time has been read, and then has the format's [`Interpreter`] fill its entry.

mod backlog;
mod readings;
mod released;
mod series;
mod vessel;

use backlog::Backlog;
pub use backlog::HeldRecord;
pub use readings::{Attitude, HeadingSource, Observation};
pub use released::{Released, SurveyState};
use vessel::VesselMotion;

use super::{Context, Counted, Fault};
use crate::model::{Description, Entry, FindingKind, Output, Span};

/// Deeper than any sea, in metres.
pub const DEEPEST: f64 = 12_000.0;

/// Fills the entries of one format, in the order of the file.
pub trait Interpreter {
    /// After a fault the entry is made suspect.
    fn interpret(&mut self, record: &mut Released<'_>) -> Result<(), Fault>;
}

pub struct Navigator<I> {
    interpreter: I,
    backlog: Backlog,
    motion: VesselMotion,
    survey: SurveyState,
    is_ended: bool,
}

impl<I: Interpreter> Navigator<I> {
    pub fn new(interpreter: I, context: &Context<'_>) -> Self {
        let (backlog, motion) = Default::default();
        Self { interpreter, backlog, motion, survey: SurveyState::new(context), is_ended: false }
    }

    /// Takes the next record, and gives its serial.
    pub fn push(&mut self, held: HeldRecord, bytes: &[u8]) -> u64 {
        let held = self.backlog.push(held, bytes);
        let serial = held.serial;
        for wild in self.motion.observe(held) {
            self.mark_wild(wild);
        }
        serial
    }

    /// Makes a record suspect for contradicting its neighbours, if it is still held.
    pub fn mark_wild(&mut self, serial: u64) {
        self.backlog.mark_wild(serial);
    }

    /// Notes that navigation may have been lost here.
    pub fn interrupt(&mut self) {
        self.motion.interrupt();
    }

    pub fn count(&mut self, counted: &'static Counted, span: Span) {
        self.survey.notes.count(counted, span);
    }

    pub fn finish(mut self, out: &mut dyn Output) -> Description {
        self.is_ended = true;
        self.release(out);
        self.survey.finish(out)
    }

    /// Gives out the records that need wait no longer.
    pub fn release(&mut self, out: &mut dyn Output) {
        while let Some((held, bytes)) = self.backlog.pop(|held| self.is_ended || self.motion.is_settled(held))
        {
            let HeldRecord { span, time, status, .. } = held;
            let entry = Entry { offset: span.offset, time, status, ..Entry::default() };
            let (motion, survey) = (&self.motion, &mut self.survey);
            let mut record = Released { held: &held, bytes, wants: out.wants(), entry, survey, motion };
            record.place_by_observation();
            let outcome = self.interpreter.interpret(&mut record);
            let (kind, entry) = (record.entry.kind, &mut record.entry);
            if let Err(fault) = outcome {
                held.report(kind, fault, out);
                entry.doubt();
            }
            if held.wild {
                let message =
                    format!("{kind} record contradicts those around it; marked suspect, and not used");
                out.finding(FindingKind::WildFix.at(span, message));
            }
            out.entry(entry);
        }
    }
}
