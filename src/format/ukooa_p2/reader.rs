//! Reads cards in order, each into an entry, and feeds the header and the line with them.

use super::classify::{P2CardKind, swallowed_card};
use super::event::{PositionKind, VesselPosition};
use super::geodesy::SURVEY_DATUM;
use super::header::P2Header;
use super::layouts::{self, P2Layout, Use, data};
use super::line::SeismicLine;
use super::profiles::Profiles;
use super::spare::SpareColumns;
use super::{fields, user_defined};
use crate::charset;

use crate::format::cards::{Card, CardFindings};
use crate::format::ukooa::{coordinates, describe};
use crate::geo::Crs;
use crate::model::{Description, Entry, FindingKind, Output, Role, Status};
use crate::record::{Integrity, Record};

/// The fields by which a survey can be found: the code of their card, their name there, and their key.
const SEARCHABLE: [(&str, &str, &str); 9] = [
    ("H0000", "line", "line"),
    ("H0001", "project_id", "project"),
    ("H0001", "project", "project"),
    ("H0002", "description", "area"),
    ("H0004", "client", "client"),
    ("H0005", "contractor", "contractor"),
    ("H0006", "contractor", "contractor"),
    ("H0007", "contractor", "contractor"),
    ("H021@", "name", "vessel"),
];

#[derive(Default)]
pub struct P2Reader {
    crs: Option<Crs>,
    header: P2Header,
    profiles: Profiles,
    pub line: SeismicLine,
    spare: SpareColumns,
    /// The header has been followed by data.
    in_data: bool,
    description: Description,
    findings: CardFindings,
}

impl P2Reader {
    pub fn new(crs: Option<Crs>) -> Self {
        Self { header: P2Header::new(crs.clone()), crs, ..Self::default() }
    }

    /// A stray H card among the data only adds to the header; one of the first few starts a new one.
    #[inline]
    pub fn starts_a_header(&self, card: &[u8]) -> bool {
        card.starts_with(b"H0000")
            || self.in_data && card.starts_with(b"H000") && layouts::layout_of(card).is_some()
    }

    /// Whether this E1000 follows on from the open event, if their shot numbers tell.
    pub fn is_next_shot(&self, card: &[u8]) -> Option<bool> {
        self.line.is_next_shot(card, self.header.shot_increment)
    }

    /// What follows may belong to another event, or may have been part of the header.
    pub fn break_event(&mut self, out: &mut dyn Output) {
        if !self.in_data {
            self.header.lose_cards();
        }
        self.line.close_event(&self.header, &mut self.findings, out);
    }

    #[inline]
    pub fn read(&mut self, record: &Record<'_>, class: P2CardKind, out: &mut dyn Output) {
        self.findings.begin(record);
        match (class, layouts::number_of(record.data)) {
            (P2CardKind::End, _) => out.entry(&Card::unknown(record).entry("EOF", out)),
            (P2CardKind::Unreadable, _) => {
                self.findings.unreadable(record);
                self.line.tag = None;
                out.entry(&Card::unreadable(record, out));
            }
            (P2CardKind::GarbledEvent, _) => {
                self.known(record, layouts::number_of(b"E1000").expect("it has a layout"), out);
            }
            (_, Some(number)) => self.known(record, number, out),
            (_, None) => {
                let code = charset::column_text(&record.data[..5]);
                self.findings
                    .note(FindingKind::UnknownCard, &format!("P2/94 has no card {code}; it is kept as text"));
                if record.integrity != Integrity::Whole && !self.in_data {
                    self.header.lose_cards();
                }
                out.entry(&Card::unknown(record).entry("unknown", out));
            }
        }
        self.findings.flush(out);
    }

    #[inline]
    fn known(&mut self, record: &Record<'_>, number: usize, out: &mut dyn Output) {
        let layout = layouts::LAYOUTS[number];
        if self.starts_a_header(record.data) && layout.used_as != Use::Event {
            self.replace_header(record.data, out);
        }
        let parts = layout.columns_of(record.data, self.header.on_grid);
        let mut card = Card::read(record, &parts, &mut self.findings);
        if let Some(at) = swallowed_card(record.data) {
            let fault = format!("columns {}-{} hold another card", at + 1, record.data.len());
            card.mark_bad(fault, &mut self.findings);
        } else if layout.used_as == Use::Event && !record.data.starts_with(b"E1000") {
            card.mark_bad("columns 1-5 are not the E1000 that the rest of it shows", &mut self.findings);
        }
        let entry = match layout.code.as_bytes()[0] {
            b'H' => self.header_card(&card, number, out),
            b'C' => card.entry_with(layout.code, out.wants().fields.then(|| fields::of(&card, layout))),
            _ => self.data_card(&mut card, number, out),
        };
        out.entry(&entry);
    }

    fn header_card(&mut self, card: &Card<'_>, number: usize, out: &mut dyn Output) -> Entry {
        let layout = layouts::LAYOUTS[number];
        let fields = fields::of(card, layout);
        for (_, name, key) in SEARCHABLE.iter().filter(|(code, ..)| *code == layout.code) {
            describe(&mut self.description, key, fields[*name].as_str().unwrap_or_default());
        }
        self.header.add(card, number, &fields, &mut self.findings);
        self.profiles.add(card, layout.code, &fields);
        if self.profiles.is_full() {
            self.profiles.give(&mut self.header, &mut self.findings, out);
        }
        card.entry_with(layout.code, out.wants().fields.then_some(fields))
    }

    #[inline]
    fn data_card(&mut self, card: &mut Card<'_>, number: usize, out: &mut dyn Output) -> Entry {
        let layout = layouts::LAYOUTS[number];
        if self.header.is_open && (card.is_sound() || layout.used_as == Use::Event) {
            self.close_header(out);
            self.in_data = true;
        }
        let wants = out.wants();
        let readings = (layout.used_as == Use::UserDefined)
            .then(|| user_defined::read(card, &self.header, wants, &mut self.findings));
        self.spare.check(number, card, &mut self.findings);
        if card.is_sound() {
            self.header.references.check(number, card.columns, &mut self.findings);
        }
        let mut entry = card.entry_with(layout.code, None);
        if layout.used_as == Use::Event {
            self.begin_event(card, out);
        }
        self.line.credit(card, layout, &mut entry, &self.header, &mut self.findings);
        match layout.used_as {
            Use::FieldPosition | Use::SatellitePosition => self.position(card, layout, &mut entry),
            Use::Depth if card.is_sound() => self.line.event.sounded(card.columns),
            _ => {}
        }
        entry.fields = wants.fields.then(|| {
            let mut fields = fields::of(card, layout);
            fields.extend(readings.map(|readings| ("readings".into(), readings.into())));
            fields
        });
        entry
    }

    fn begin_event(&mut self, card: &Card<'_>, out: &mut dyn Output) {
        let name = data::EVENT_LINE.of(card.columns).trim_ascii();
        if card.is_sound() && !self.line.is_named(name) {
            if self.line.has_events() {
                self.end_line(out);
            }
            self.line.name = name.to_vec();
            describe(&mut self.description, "line", &charset::column_text(name));
        }
        self.line.begin_event(card, &self.header, &mut self.findings, out);
    }

    /// Places a position card, and offers it to the event if it may be of the master vessel.
    fn position(&mut self, card: &mut Card<'_>, layout: &P2Layout, entry: &mut Entry) {
        let (columns, parts) = (card.columns, card.layout);
        let value =
            |name| parts.iter().copied().flatten().find(|column| column.name == name)?.number(columns);
        let family = PositionKind::of(layout);
        let datum = match family {
            PositionKind::Field => Some(SURVEY_DATUM),
            _ => self.header.datum_of_system(value("satellite_system")),
        };
        let reference = self.header.geodesy.reference(datum);
        let (own, grid) = coordinates(fields::COORDINATES.map(value));
        entry.grid = grid;
        let placed = reference.place((own, grid), &mut self.findings);
        if placed.is_none() && entry.grid.is_some() && reference.has_projection() && card.is_sound() {
            card.mark_bad("columns 13-36 lie outside the projection", &mut self.findings);
            entry.status = Status::Suspect;
        }
        entry.position = placed.map(|placed| placed.position);
        let is_confirmed = self.line.event.grid_is_confirmed;
        if placed.is_some_and(|placed| placed.datum_in_doubt || placed.grid_in_doubt && !is_confirmed) {
            entry.status = Status::Suspect;
        }
        let Some(mut candidate) = VesselPosition::of(card, family, &self.header) else { return };
        (candidate.placed, candidate.grid) = (placed, grid);
        if self.line.event.offer(candidate) && !self.line.is_placed_by_events && entry.position.is_some() {
            let message =
                "the events have no positions, so the track is that of the satellite fixes between them";
            self.findings.note(FindingKind::AssumedPosition, message);
            candidate.note_assumption(&mut self.findings);
            self.line.is_placed = true;
            (entry.role, entry.depth) = (Role::Fix, self.line.event.latest_depth);
        }
    }

    fn close_header(&mut self, out: &mut dyn Output) {
        self.header.close(&mut self.findings);
        self.profiles.give(&mut self.header, &mut self.findings, out);
    }

    fn replace_header(&mut self, card: &[u8], out: &mut dyn Output) {
        let name = layouts::LINE_NAME.of(card).trim_ascii();
        self.line.close_event(&self.header, &mut self.findings, out);
        if self.header.has_cards {
            self.close_header(out);
        }
        if card.starts_with(b"H0000") && self.header.line_name != name {
            self.end_line(out);
        }
        self.header = P2Header::new(self.crs.clone());
        self.profiles.forget();
        self.in_data = false;
    }

    fn end_line(&mut self, out: &mut dyn Output) {
        std::mem::take(&mut self.line).finish(&mut self.header, &mut self.findings, out);
    }

    pub fn finish(mut self, out: &mut dyn Output) -> Description {
        if self.header.has_cards {
            self.close_header(out);
        }
        self.end_line(out);
        self.findings.finish(out);
        Description { is_survey: true, name: self.description.attribute("line"), ..self.description }
    }
}
