//! Reads cards in order, and decides which observation each is of.

use super::card::{Card, Type};
use super::squares::{self, Mismatch};
use super::station::Station;
use super::summary::Summary;
use super::{FIRST_YEAR, Place, layout};
use crate::field::Fields;
use crate::field::columns::{self, BadField, is_padding};
use crate::format::century::Century;
use crate::format::once::Once;
use crate::format::{Context, Decoder};
use crate::model::{Description, Entry, Finding, FindingKind, Output, Severity, Span, Status};
use crate::record::{Integrity, Record};

pub struct Observations {
    century: Century,
    summary: Summary,
    /// The observation under the last source card.
    station: Option<Station>,
    /// The cards since then that are not of it. The station stays open beside them, as they may be
    /// one card of its own with a damaged identity.
    strays: Option<Station>,
    opened: u64,
    midnight: Once,
}

fn bad_card(place: Place, field: &BadField, done: &str) -> Finding {
    FindingKind::BadCard.at(place.span, format!("{place}: {field}; {done}"))
}

impl Observations {
    pub fn new(context: &Context<'_>) -> Self {
        Self {
            century: Century::new(context.supplied, FIRST_YEAR),
            summary: Summary::default(),
            station: None,
            strays: None,
            opened: 0,
            midnight: Once::default(),
        }
    }

    /// The card, if it is known what type it is.
    fn recognise(&self, record: &[u8]) -> Result<Card, BadField> {
        let card = Card::read(record).map_err(|column| column.bad(record))?;
        if card.record_type != Type::Source || card.position().is_some() || card.time(&self.century).is_some()
        {
            return Ok(card);
        }
        // A data card whose type has turned to 0 must not end the observation that it is of.
        let inside = self.station.as_ref().is_some_and(|station| station.is_named_by(&card));
        let continues = card.integer(layout::CONTINUATION).is_some_and(|number| number > 0);
        if card.sequence > 1 || inside && !continues {
            Err(layout::RECORD_TYPE.bad(record))
        } else {
            Ok(card)
        }
    }

    /// What a source card says of its station.
    fn locate(&mut self, card: &Card, place: Place, status: Status, out: &mut dyn Output) -> Entry {
        let (time, position) = (card.time(&self.century), card.position());
        let depth = layout::SEABED_DEPTH.number(&card.columns).filter(|&depth| depth > 0.0);
        let mut entry =
            Entry { offset: place.span.offset, status, time, position, depth, ..Entry::default() };
        let malformed = card.bad_field();
        let unreadable = [(layout::DATE_AND_TIME, time.is_none()), (layout::POSITION, position.is_none())]
            .into_iter()
            .find(|(run, absent)| *absent && !run.is_blank(&card.columns));
        if let Some((run, _)) = unreadable {
            entry.status = Status::Suspect;
            let field =
                malformed.filter(|field| field.last <= run.last).unwrap_or_else(|| run.bad(&card.columns));
            out.finding(bad_card(place, &field, &format!("the station has no {} and is suspect", run.name)));
        } else if let Some(field) = malformed {
            out.finding(bad_card(place, &field, "the field is left out"));
        }
        if time.is_some() {
            self.century.disclose(place.span, out);
            if card.is_dated_only() {
                let message =
                    format!("{place} has a date but no time of day; such stations are put at 00:00");
                self.midnight.tell(out, || FindingKind::AssumedTime.at(place.span, message));
            }
        }
        if position.is_some() {
            entry.status = entry.status.max(check_squares(card, place, out));
        }
        entry
    }

    /// Takes a source card, and gives its own entry.
    fn source(&mut self, card: Card, place: Place, status: Status, out: &mut dyn Output) -> Entry {
        let mut entry = self.locate(&card, place, status, out);
        self.summary.add(&card);
        if card.sequence != 1 {
            let message =
                format!("{place} is a source card numbered {:03} (columns 78-80), not 001", card.sequence);
            out.finding(FindingKind::CardSequence.at(place.span, message));
        }
        let continued = |station: &Station| station.is_continued_by(&card, entry.status == Status::Good);
        if let Some(strays) = self.strays.take_if(|strays| continued(strays)) {
            self.close(false, out);
            self.station = Some(strays);
        }
        if self.station.as_ref().is_some_and(continued) {
            self.close_strays(out);
            if let Some(station) = &mut self.station {
                station.continue_with(card, place, entry.clone(), out);
                entry.number = station.number();
            }
            return entry;
        }
        let shares_identity = self.station.as_ref().is_some_and(|station| station.is_named_by(&card));
        self.close(false, out);
        if let Some(number @ 1..) = card.integer(layout::CONTINUATION) {
            let message = format!(
                "{place} opens continuation observation {number}, but the parts before it are missing"
            );
            out.finding(FindingKind::CardSequence.at(place.span, message));
        }
        entry.number = Some(self.number(&card));
        let mut station = Station::new(card, place, entry.clone());
        station.shares_identity = shares_identity;
        self.station = Some(station);
        entry
    }

    /// Takes a card of types 1 to 6, and gives its own entry.
    fn data(&mut self, card: Card, place: Place, mut status: Status, out: &mut dyn Output) -> Entry {
        if let Some(field) = card.bad_field() {
            status = Status::Suspect;
            out.finding(bad_card(place, &field, "the card is suspect"));
        }
        match &mut self.station {
            Some(station) if !station.is_named_by(&card) => station.loss.cards += 1,
            Some(station) if station.owns(&card) => self.close_strays(out),
            Some(_) => self.close(false, out),
            None => {}
        }
        let (status, number) = match self.station.as_mut().filter(|station| station.is_named_by(&card)) {
            Some(station) => (station.add(&card, place, status, out), station.number()),
            None => {
                let strays = self.strays_for(&card, place, out);
                (strays.add(&card, place, Status::Suspect, out), strays.number())
            }
        };
        Entry { offset: place.span.offset, status, number, ..Entry::default() }
    }

    fn strays_for(&mut self, card: &Card, place: Place, out: &mut dyn Output) -> &mut Station {
        if self.strays.as_ref().is_some_and(|strays| !strays.is_named_by(card) || !strays.owns(card)) {
            self.close_strays(out);
        }
        let strays = self.strays.take().unwrap_or_else(|| {
            let (offset, number) = (place.span.offset, Some(self.number(card)));
            Station::new(*card, place, Entry { offset, status: Status::Suspect, number, ..Entry::default() })
        });
        self.strays.insert(strays)
    }

    /// The number of the station that `card` opens: its serial number, or else its place in the file.
    fn number(&mut self, card: &Card) -> u64 {
        self.opened += 1;
        card.integer(layout::SERIAL).and_then(|serial| serial.try_into().ok()).unwrap_or(self.opened)
    }

    /// Keeps a card that is of no known type as text.
    fn unreadable(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        self.open().for_each(|station| station.loss.cards += 1);
        let text = || Fields::from_iter([("text".into(), columns::text(&record.excerpt()).into())]);
        let (offset, fields) = (record.offset, out.wants().fields.then(text));
        out.entry(&Entry { kind: "unreadable", offset, status: Status::Suspect, fields, ..Entry::default() });
    }

    fn open(&mut self) -> impl Iterator<Item = &mut Station> {
        self.station.iter_mut().chain(&mut self.strays)
    }

    fn close_strays(&mut self, out: &mut dyn Output) {
        if let Some(strays) = self.strays.take() {
            strays.close(false, out);
        }
    }

    fn close(&mut self, at_end_of_file: bool, out: &mut dyn Output) {
        if let Some(station) = self.station.take() {
            station.close(at_end_of_file, out);
        }
        self.close_strays(out);
    }
}

fn check_squares(card: &Card, place: Place, out: &mut dyn Output) -> Status {
    let finding = match squares::check(card) {
        None => return Status::Good,
        Some(Mismatch::TenDegree { given, computed }) => FindingKind::MarsdenSquare.at(place.span,
            format!(
                "{place}: columns 23-26 give Marsden square {given}, but the position is in {computed}; \
                 the station is suspect"
            ),
        ),
        Some(Mismatch::OneDegree { given, computed }) => FindingKind::MarsdenSquare.rated(Severity::Note, place.span,
            format!(
                "{place}: columns 27-28 give one-degree square {given:02}, but the position is in {computed:02}"
            ),
        ),
    };
    let status = if finding.is_damage() { Status::Suspect } else { Status::Good };
    out.finding(finding);
    status
}

impl Decoder for Observations {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        self.open().for_each(|station| station.loss.gap |= record.after_gap);
        if is_padding(record.data) {
            return;
        }
        let place = Place { number: record.number, span: Span::new(record.offset, record.data.len() as u64) };
        let status = match record.integrity {
            Integrity::Whole => Status::Good,
            Integrity::Suspect => Status::Suspect,
            // Its type and identity are the first things that a card loses.
            Integrity::Cut => return self.unreadable(record, out),
        };
        match self.recognise(record.data) {
            Ok(card) => {
                let entry = match card.record_type {
                    Type::Source => self.source(card, place, status, out),
                    _ => self.data(card, place, status, out),
                };
                let fields = out.wants().fields.then(|| card.fields());
                out.entry(&Entry { kind: card.record_type.kind(), fields, ..entry });
            }
            Err(field) => {
                let length = record.data.trim_ascii_end().len();
                let done = match length {
                    layout::WIDTH => "the card is kept as text".into(),
                    _ => format!("the card has {length} columns, not 80, and is kept as text"),
                };
                out.finding(bad_card(place, &field, &done));
                self.unreadable(record, out);
            }
        }
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Output) -> Description {
        self.close(true, out);
        self.summary.describe()
    }
}
