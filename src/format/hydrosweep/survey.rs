//! Turns combinations into entries, and gathers what they say of the survey.

use super::combination::Combination;
use super::layouts::{CENTRE_DEPTH, CRUISE, HEADING, PREVIOUS_TAPE, Purpose, STATION, TAPE};
use super::{fields, values};
use crate::field::columns::{self, Column};
use crate::format::Notes;
use crate::model::{Description, Entry, FindingKind, Output, Role, Span, Status};

#[derive(Default)]
pub struct EntryBuilder {
    pub description: Description,
    pings: u64,
    profiles: u64,
    notes: Notes,
    entry: Entry,
}

impl EntryBuilder {
    /// `calibration` is set for a calibration ping and for the combinations that repeat its key.
    pub fn give(&mut self, combination: &Combination, calibration: bool, out: &mut dyn Output) {
        let (purpose, wants) = (combination.kind.purpose, out.wants());
        self.describe(combination, out);
        let entry = &mut self.entry;
        let key = Some(combination.key).filter(|_| purpose != Purpose::PositionJump).unwrap_or_default();
        let is_fix = combination.is_ping() || purpose == Purpose::StandBy;
        let reading = |column| is_fix.then(|| combination.number(column))?;
        (entry.kind, entry.offset) = (combination.kind.name, combination.span.offset);
        (entry.time, entry.position) = (key.time, key.position);
        (entry.heading, entry.depth) =
            (reading(&HEADING), reading(&CENTRE_DEPTH).filter(|&depth| depth > 0.0));
        entry.role = if is_fix { Role::Fix } else { Role::Row };
        entry.status = match (combination.suspect, calibration) {
            (true, _) => Status::Suspect,
            (false, true) => Status::Calibration,
            (false, false) => Status::Good,
        };
        entry.fields = wants.fields.then(|| fields::of(combination));
        entry.number = None;
        entry.soundings.clear();
        entry.levels.clear();
        if combination.is_ping() {
            self.pings += 1;
            entry.number = Some(self.pings);
            if wants.soundings {
                values::soundings(combination, entry);
            }
        } else if purpose == Purpose::Profile {
            self.profiles += 1;
            entry.number = Some(self.profiles);
            entry.levels.extend(values::levels(combination).filter(|_| wants.levels));
        }
        out.entry(entry);
    }

    fn describe(&mut self, combination: &Combination, out: &mut dyn Output) {
        let purpose = combination.kind.purpose;
        self.description.is_survey |= purpose != Purpose::TapeHeader;
        match purpose {
            Purpose::TapeHeader => self.note(combination, [TAPE, PREVIOUS_TAPE]),
            Purpose::SectionHeader => self.note(combination, [CRUISE, STATION]),
            Purpose::Profile if values::repeats_its_start(combination) => {
                let message = "the profile's pairs after the tenth repeat its first ones, as in files that MB-System \
                    has rewritten; they are marked suspect";
                out.finding(FindingKind::RepeatedProfile.at(combination.span, message));
            }
            _ => {}
        }
        if let Some(year) = combination.key.miswritten_year
            && self.notes.is_new_topic("year")
        {
            let message =
                format!("the year is written {year}, before any Hydrosweep; read as {}", 2000 + year % 100);
            out.finding(FindingKind::YearMoved.at(Span::at(combination.span.offset), message));
        }
    }

    fn note(&mut self, header: &Combination, names: [Column; 2]) {
        // A name that nobody typed in reads `___CRUISE___` or `__STATION___`.
        let typed = |column: &Column| {
            let text = columns::text(column.of(header.record(0)))?;
            (!text.trim_matches('_').eq_ignore_ascii_case(column.name) || !text.starts_with('_'))
                .then_some((column.name, text))
        };
        for (key, value) in names.iter().filter(|_| !header.suspect).filter_map(typed) {
            self.description.add_attribute(key, &value);
        }
        self.description.name = self.description.attribute(CRUISE.name);
    }
}
