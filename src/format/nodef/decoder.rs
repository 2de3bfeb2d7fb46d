//! Reads cards in order, and decides which observation each is of.

use super::card::{CardType, NodefCard};
use super::squares;
use super::station::NodefStation;
use super::summary::SourceFacts;
use super::{FIRST_YEAR, layout};
use crate::field::columns::{BadField, is_padding};
use crate::format::cards::{Card, CardFindings, WIDTH};
use crate::format::{Century, Context, Decoder};
use crate::model::{Description, Entry, FindingKind, Output, Status};
use crate::record::{Integrity, Record};

#[derive(Default)]
pub struct NodefDecoder {
    century: Century,
    summary: SourceFacts,
    /// The observation under the last source card.
    station: Option<NodefStation>,
    /// The cards since then that are not of it. The station stays open beside them, as they may be
    /// one card of its own with a damaged identity.
    strays: Option<NodefStation>,
    opened: u64,
    findings: CardFindings,
}

impl NodefDecoder {
    pub fn new(context: &Context<'_>) -> Self {
        Self { century: Century::new(context.supplied, FIRST_YEAR), ..Self::default() }
    }

    /// The card, if it is known what type it is.
    fn recognise(&self, record: &[u8]) -> Result<NodefCard, BadField> {
        let card = NodefCard::read(record).map_err(|column| column.bad(record))?;
        let is_placed = || card.position().is_some() || card.time(&self.century).is_some();
        if card.record_type != CardType::Source || is_placed() {
            return Ok(card);
        }
        // A data card whose type has turned to 0 must not end the observation that it is of.
        let inside = self.station.as_ref().is_some_and(|station| station.is_named_by(&card));
        let is_data = card.sequence > 1 || inside && card.continuation() <= 0;
        if is_data { Err(layout::RECORD_TYPE.bad(record)) } else { Ok(card) }
    }

    /// What a source card says of its station.
    fn locate(&mut self, card: &NodefCard, status: Status, out: &mut dyn Output) -> Entry {
        let span = self.findings.at.span;
        let (time, position) = (card.time(&self.century), card.position());
        let depth = layout::SEABED_DEPTH.number(&card.columns).filter(|&depth| depth > 0.0);
        let mut entry = Entry { offset: span.offset, status, time, position, depth, ..Entry::default() };
        let malformed = card.bad_field();
        let unreadable = [(layout::DATE_AND_TIME, time.is_none()), (layout::POSITION, position.is_none())]
            .into_iter()
            .find(|(run, absent)| *absent && !run.is_blank(&card.columns));
        if let Some((run, _)) = unreadable {
            entry.status = Status::Suspect;
            let field =
                malformed.filter(|field| field.last <= run.last).unwrap_or_else(|| run.bad(&card.columns));
            self.findings.bad_card(field, &format!("the station has no {} and is suspect", run.name));
        } else if let Some(field) = malformed {
            self.findings.bad_card(field, "the field is left out");
        }
        if time.is_some() {
            self.century.disclose(span, out);
            if card.is_dated_only() {
                self.findings.once_on("midnight", |at| {
                    let message =
                        format!("{at} has a date but no time of day; such stations are put at 00:00");
                    FindingKind::AssumedTime.at(span, message)
                });
            }
        }
        if position.is_some() {
            entry.status = entry.status.max(squares::report(card, &mut self.findings));
        }
        entry
    }

    /// Takes a source card, and gives its own entry.
    fn source(&mut self, card: NodefCard, status: Status, out: &mut dyn Output) -> Entry {
        let (place, mut entry) = (self.findings.at, self.locate(&card, status, out));
        self.summary.add(&card);
        if card.sequence != 1 {
            let clause = format!("is a source card numbered {:03} (columns 78-80), not 001", card.sequence);
            self.findings.remark(FindingKind::CardSequence, clause);
        }
        let continued = |station: &NodefStation| station.is_continued_by(&card, entry.status == Status::Good);
        if let Some(strays) = self.strays.take_if(|strays| continued(strays)) {
            self.close(false, out);
            self.station = Some(strays);
        }
        if self.station.as_ref().is_some_and(continued) {
            self.close_strays(out);
            if let Some(station) = &mut self.station {
                station.continue_with(card, entry.clone(), &mut self.findings);
                entry.number = station.number();
            }
            return entry;
        }
        let shares_identity = self.station.as_ref().is_some_and(|station| station.is_named_by(&card));
        self.close(false, out);
        if let number @ 1.. = card.continuation() {
            let clause =
                format!("opens continuation observation {number}, but the parts before it are missing");
            self.findings.remark(FindingKind::CardSequence, clause);
        }
        entry.number = Some(self.number(&card));
        let mut station = NodefStation::new(card, place, entry.clone());
        station.shares_identity = shares_identity;
        self.station = Some(station);
        entry
    }

    /// Takes a card of types 1 to 6, and gives its status and the number of its station.
    fn data(&mut self, card: NodefCard, status: Status, out: &mut dyn Output) -> (Status, Option<u64>) {
        match &mut self.station {
            Some(station) if !station.is_named_by(&card) => station.loss.cards += 1,
            Some(station) if station.owns(&card) => self.close_strays(out),
            Some(_) => self.close(false, out),
            None => {}
        }
        let (station, status) = match self.station.as_mut().filter(|station| station.is_named_by(&card)) {
            Some(station) => (station, status),
            None => {
                let strays = self.take_strays_for(&card, out);
                (self.strays.insert(strays), Status::Suspect)
            }
        };
        (station.add(&card, status, out.wants().levels, &mut self.findings), station.number())
    }

    /// The stray cards that `card` belongs with, or else a new set of them.
    fn take_strays_for(&mut self, card: &NodefCard, out: &mut dyn Output) -> NodefStation {
        if self.strays.as_ref().is_some_and(|strays| !strays.is_named_by(card) || !strays.owns(card)) {
            self.close_strays(out);
        }
        self.strays.take().unwrap_or_else(|| {
            let (at, status, number) = (self.findings.at, Status::Suspect, Some(self.number(card)));
            NodefStation::new(*card, at, Entry { offset: at.span.offset, status, number, ..Entry::default() })
        })
    }

    fn read(&mut self, record: &Record<'_>, nodef: NodefCard, out: &mut dyn Output) {
        let layout = [nodef.record_type.layout(), layout::TERMINATOR];
        let mut card = Card::new(record, &nodef.columns, &layout);
        let Entry { kind, offset, fields, .. } = card.plain_entry(nodef.record_type.into(), out);
        let entry = if nodef.record_type == CardType::Source {
            self.source(nodef, card.status, out)
        } else {
            if let Some(bad) = nodef.bad_field() {
                card.mark_bad(bad, &mut self.findings);
            }
            let (status, number) = self.data(nodef, card.status, out);
            Entry { status, number, ..Entry::default() }
        };
        out.entry(&Entry { kind, offset, fields, ..entry });
    }

    /// The number of the station that `card` opens: its serial number, or else its place in the file.
    fn number(&mut self, card: &NodefCard) -> u64 {
        self.opened += 1;
        card.integer(layout::SERIAL).and_then(|serial| serial.try_into().ok()).unwrap_or(self.opened)
    }

    fn open(&mut self) -> impl Iterator<Item = &mut NodefStation> {
        self.station.iter_mut().chain(&mut self.strays)
    }

    fn close_strays(&mut self, out: &mut dyn Output) {
        if let Some(strays) = self.strays.take() {
            strays.close(false, &mut self.findings, out);
        }
    }

    fn close(&mut self, at_end_of_file: bool, out: &mut dyn Output) {
        if let Some(station) = self.station.take() {
            station.close(at_end_of_file, &mut self.findings, out);
        }
        self.close_strays(out);
    }
}

impl Decoder for NodefDecoder {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        self.open().for_each(|station| station.loss.gap |= record.after_gap);
        if is_padding(record.data) {
            return;
        }
        self.findings.begin(record);
        // A cut card has lost its type and identity, which stand in its last columns.
        match (record.integrity != Integrity::Cut).then(|| self.recognise(record.data)) {
            Some(Ok(card)) => self.read(record, card, out),
            unreadable => {
                if let Some(Err(field)) = unreadable {
                    let done = match record.data.trim_ascii_end().len() {
                        WIDTH => "it is kept as text".into(),
                        length => format!("it has {length} columns, not {WIDTH}, and is kept as text"),
                    };
                    self.findings.bad_card(field, &done);
                }
                self.open().for_each(|station| station.loss.cards += 1);
                out.entry(&Card::plain_unreadable(record, out));
            }
        }
        self.findings.flush(out);
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Output) -> Description {
        self.close(true, out);
        self.findings.finish(out);
        self.summary.describe()
    }
}
