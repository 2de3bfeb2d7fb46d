//! Records that wait for navigation, in bounded memory.

use std::collections::VecDeque;

use super::readings::Observation;
use crate::format::Fault;
use crate::model::{FindingKind, Output, Span, Status, Time};

const MOST_BYTES: usize = 6 << 20;
pub const MOST_RECORDS: usize = 16_384;

/// What is known of a record before it is interpreted.
#[derive(Default)]
pub struct HeldRecord {
    pub span: Span,
    pub time: Option<Time>,
    pub status: Status,
    /// It is a ping that has no position of its own.
    pub needs_placing: bool,
    /// The navigation that it carries.
    pub observation: Option<Observation>,
    /// Its number among the file's records, from 0. The backlog sets it.
    pub serial: u64,
    /// The records around it have shown its time or its navigation to be false.
    pub wild: bool,
}

impl HeldRecord {
    pub fn is_trusted(&self) -> bool {
        self.status != Status::Suspect
    }

    /// Says that its values are impossible, unless it is suspect and so has a finding already.
    pub fn report(&self, kind: &str, fault: Fault, out: &mut dyn Output) {
        if self.is_trusted() {
            let message = format!("{kind} record: {fault}; marked suspect as a whole");
            out.finding(FindingKind::ImplausibleValues.at(self.span, message));
        }
    }

    /// Reports a fault, and makes it suspect.
    pub fn doubt(&mut self, kind: &str, fault: Fault, out: &mut dyn Output) {
        self.report(kind, fault, out);
        self.status = Status::Suspect;
    }
}

#[derive(Default)]
pub struct Backlog {
    /// Each with the number of its bytes.
    records: VecDeque<(HeldRecord, usize)>,
    bytes: Vec<u8>,
    used: usize,
    released: u64,
}

impl Backlog {
    pub fn push(&mut self, held: HeldRecord, bytes: &[u8]) -> &HeldRecord {
        if self.used >= (self.bytes.len() - self.used).saturating_mul(4).min(MOST_BYTES) {
            self.bytes.drain(..self.used);
            self.used = 0;
        }
        self.bytes.extend_from_slice(bytes);
        let place = self.records.len();
        self.records.push_back((HeldRecord { serial: self.released + place as u64, ..held }, bytes.len()));
        &self.records[place].0
    }

    pub fn mark_wild(&mut self, serial: u64) {
        let place = serial.checked_sub(self.released);
        if let Some((held, _)) = place.and_then(|place| self.records.get_mut(place as usize)) {
            (held.wild, held.status) = (true, Status::Suspect);
        }
    }

    /// The oldest record, if it is ready or there is no room to keep it.
    pub fn pop(&mut self, is_ready: impl Fn(&HeldRecord) -> bool) -> Option<(HeldRecord, &[u8])> {
        let full = self.records.len() > MOST_RECORDS || self.bytes.len() - self.used > MOST_BYTES;
        let (held, length) = self.records.pop_front_if(|(held, _)| full || is_ready(held))?;
        self.released += 1;
        self.used += length;
        Some((held, &self.bytes[self.used - length..self.used]))
    }
}
