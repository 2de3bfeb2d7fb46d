//! Reads cards in order, each into an entry.

use super::calendar::{Calendar, SurveyDate, clock_offset};
use super::header::{DATE, P1Header, ZONE};
use super::layout::{self, DAY, DEPTH, LINE, P1CardKind, POINT, SUBJECTS, TIME, VALUE};
use super::shot::Shot;
use crate::charset;
use crate::field::columns::{self, slice};
use crate::format::cards::{Card, CardFindings, WIDTH};
use crate::format::ukooa::{Georeference, Placed, coordinates, describe, note_missing_zone};
use crate::format::{self, Century, Supplied};
use crate::geo::{Crs, Position, wrap};
use crate::model::{Description, Entry, FindingKind, Output, Role, Severity, Status, Time};
use crate::record::Record;

/// Metres within which a card's two kinds of coordinates agree, and beyond which they do not.
const AGREEMENT: f64 = 2.0;
const CONTRADICTION: f64 = 10.0;
/// After so many cards of a line in a row agree, one that does not is damaged.
const PROOF: u32 = 3;
/// A line this long has lost its end, and holds the next card too.
const TWO_CARDS: usize = WIDTH + 26;

/// What the header says of time.
#[derive(Default)]
struct HeaderClock {
    date: Option<SurveyDate>,
    calendar: Option<Calendar>,
    /// Seconds ahead of UTC.
    offset: Option<f64>,
}

/// What the header says of place.
struct HeaderGeodesy {
    reference: Georeference,
    angles: &'static [columns::Column],
    height_unit: Option<f64>,
}

#[derive(Default)]
pub struct P1Decoder {
    crs: Option<Crs>,
    century: Century,
    header: P1Header,
    clock: HeaderClock,
    /// Made when the first position card after a header needs it.
    frame: Option<HeaderGeodesy>,
    shot: Shot,
    line: Vec<u8>,
    agreeing: u32,
    description: Description,
    findings: CardFindings,
}

impl P1Decoder {
    pub fn new(supplied: &Supplied) -> Self {
        Self { crs: supplied.crs.clone(), century: Century::new(supplied, 1950), ..Self::default() }
    }

    fn header_card(&mut self, record: &Record<'_>, code: i64, out: &mut dyn Output) {
        let layout = [if code == 2600 { layout::COMMENT } else { layout::HEADER }];
        let card = Card::read(record, &layout, &mut self.findings);
        if code == 100 && self.header.gaps.is_ended {
            (self.header, self.clock, self.frame) = Default::default();
        }
        // A comment may stand anywhere, and says nothing of the order of the others.
        if code != 2600 {
            self.header.gaps.card(code, card.is_faulty);
        } else if card.is_faulty {
            self.header.gaps.gap();
        }
        if self.header.add(code, &card, &mut self.findings) {
            self.frame = None;
        }
        let value = || charset::column_text(VALUE.of(card.columns));
        if code == 200 && (self.header.gaps.is_ended || self.clock.date.is_none()) {
            // Some writers start the date where the label should still run.
            let whole = charset::column_text(slice(card.columns, 6, VALUE.last));
            let starts_early = card.columns.get(31).is_some_and(u8::is_ascii_digit);
            let date =
                SurveyDate::find(&value()).filter(|_| !starts_early).or_else(|| SurveyDate::find(&whole));
            card.rely_on(&mut self.findings);
            self.clock = HeaderClock { date, calendar: None, ..self.clock };
        } else if code == 1000 {
            self.clock.offset = clock_offset(&value());
            card.rely_on(&mut self.findings);
        } else if let Some((key, last)) = searchable(code) {
            describe(&mut self.description, key, &searchable_text(card.columns, last));
        }
        out.entry(&card.entry("H", out));
    }

    #[inline]
    fn position_card(&mut self, record: &Record<'_>, subject: usize, out: &mut dyn Output) {
        (self.header.gaps.is_ended, self.description.is_survey) = (true, true);
        let mut frame = self.frame.take().unwrap_or_else(|| HeaderGeodesy {
            reference: self.header.georeference(self.crs.as_ref(), &mut self.findings),
            angles: if self.header.is_in_grads() { layout::GRADS } else { layout::DEGREES },
            height_unit: self.header.height_unit(),
        });
        let layout = [layout::IDENTITY, frame.angles, layout::REST];
        let mut card = self.data_card(record, &layout);
        let columns = card.columns;
        self.follow_line(&card, out);
        let parts = [&frame.angles[1], &frame.angles[0], &layout::GRID[0], &layout::GRID[1]];
        let (own, grid) = coordinates(parts.map(|column| column.number(columns)));
        let placed = frame.reference.place((own, grid), &mut self.findings);
        if let Some(grid) = grid.filter(|_| card.is_sound() && frame.reference.has_projection()) {
            self.check_grid(&mut card, own, frame.reference.unproject(grid));
        }
        let time = self.time(&mut card, out);
        let is_doubtful = time.is_some() && self.doubts_clock() || placed.is_some_and(Placed::is_doubtful);
        let depth = DEPTH.number(columns);
        if depth.is_some() && frame.height_unit.is_none() {
            let message =
                "damage may have taken or changed the unit of depths on H2001, so they are only dumped";
            self.findings.once(FindingKind::UnitLost, Severity::Lost, message);
        }
        let entry = Entry {
            role: Role::Row,
            status: if is_doubtful { Status::Suspect } else { card.status },
            time,
            position: placed.map(|placed| placed.position),
            grid,
            depth: depth.zip(frame.height_unit).map(|(depth, unit)| depth * unit),
            number: POINT.integer(columns).and_then(|point| point.try_into().ok()),
            ..card.entry(SUBJECTS[subject].0, out)
        };
        self.shot.add(record.data, subject, entry, out);
        self.frame = Some(frame);
    }

    #[inline]
    fn data_card<'a>(&mut self, record: &'a Record<'a>, layout: &'a [&'a [columns::Column]]) -> Card<'a> {
        let mut card = Card::read(record, layout, &mut self.findings);
        if card.is_sound() && record.data.trim_ascii_end().len() >= TWO_CARDS {
            let fault = format!("columns {}-{} hold another card", WIDTH + 1, record.data.len());
            card.mark_bad(fault, &mut self.findings);
        }
        card
    }

    fn follow_line(&mut self, card: &Card<'_>, out: &mut dyn Output) {
        let line = LINE.of(card.columns).trim_ascii();
        if card.is_sound() && line != self.line {
            line.clone_into(&mut self.line);
            self.shot.start_line(out);
            self.agreeing = 0;
            describe(&mut self.description, "line", &charset::column_text(line));
        }
    }

    /// Where a card has both angles and grid values, a changed digit in either makes them disagree.
    fn check_grid(&mut self, card: &mut Card<'_>, own: Option<Position>, of_grid: Option<Position>) {
        let Some(own) = own else {
            if of_grid.is_none() {
                card.mark_bad("columns 47-64 lie outside the projection", &mut self.findings);
            }
            return;
        };
        let apart = of_grid.map_or(f64::INFINITY, |of_grid| {
            let east = wrap(of_grid.lon - own.lon) * own.lat.to_radians().cos();
            east.hypot(of_grid.lat - own.lat) * 111e3
        });
        if apart > CONTRADICTION && self.agreeing >= PROOF {
            let fault = "columns 26-46 and 47-64 give different places, as no card before does";
            card.mark_bad(fault, &mut self.findings);
            self.agreeing = 0;
        } else {
            self.agreeing = if apart < AGREEMENT { self.agreeing.saturating_add(1) } else { 0 };
        }
    }

    /// Whether damage to the header leaves the times in doubt. If so, it reports that once.
    #[inline]
    fn doubts_clock(&mut self) -> bool {
        let [date, zone] = [DATE, ZONE].map(|codes| self.header.gaps.may_have_taken(codes));
        if date {
            let message = "the year is from a damaged H0200, so the dated records are suspect";
            self.findings.once(FindingKind::AssumedTime, Severity::Lost, message);
        }
        if zone {
            note_missing_zone("H1000", true, &mut self.findings);
        }
        date || zone
    }

    fn time(&mut self, card: &mut Card<'_>, out: &mut dyn Output) -> Option<Time> {
        let day = DAY.integer(card.columns).filter(|&day| day != 0)?;
        let Some(SurveyDate { year, month }) = self.clock.date else {
            let message = "no H0200 card gives the year, so the days and times on the cards are not dated";
            self.findings.note(FindingKind::NotDated, message);
            return None;
        };
        let calendar = self.clock.calendar.unwrap_or_else(|| {
            if year < 100 {
                self.century.disclose(self.findings.at.span, out);
            }
            Calendar::new(if year < 100 { self.century.year(year) } else { year }, month)
        });
        let calendar = calendar.turned_to(day);
        let Some(midnight) = calendar.midnight() else {
            if card.is_sound() {
                let fault = format!("columns 71-73 hold day {day}, which its year lacks");
                card.mark_bad(fault, &mut self.findings);
            }
            return None;
        };
        if card.is_sound() {
            if calendar.has_turned() && self.clock.calendar.is_none_or(|before| !before.has_turned()) {
                let message = "day numbers that start again are taken as the year after that of H0200";
                self.findings.note(FindingKind::AssumedTime, message);
            }
            self.clock.calendar = Some(calendar);
        }
        if TIME.is_blank(card.record.data) && card.is_sound() {
            let message = "cards with a day and no time are dated to the start of that day";
            self.findings.note(FindingKind::AssumedTime, message);
            return Some(midnight);
        }
        if self.clock.offset.is_none() {
            note_missing_zone("H1000", self.header.gaps.may_have_taken(ZONE), &mut self.findings);
        }
        let seconds = layout::seconds_of_day(TIME.of(card.columns))? as f64;
        midnight.plus_seconds(seconds - self.clock.offset.unwrap_or(0.0))
    }
}

/// The key by which a survey can be found through this card, and the last column of its value.
fn searchable(code: i64) -> Option<(&'static str, usize)> {
    match code {
        100 => Some(("area", WIDTH)),
        101 => Some(("project", WIDTH)),
        102 => Some(("vessel", 56)),
        300 => Some(("client", WIDTH)),
        400 | 500 | 600 => Some(("contractor", WIDTH)),
        _ => None,
    }
}

/// A header card's value, or all its text if that runs on with no gap where the value should start.
fn searchable_text(card: &[u8], last: usize) -> String {
    let label = slice(card, 6, VALUE.first - 1);
    let is_one_text =
        label.len() == 27 && !label.ends_with(b" ") && !label.windows(2).any(|pair| pair == b"  ");
    columns::text(slice(card, if is_one_text { 6 } else { VALUE.first }, last)).unwrap_or_default()
}

impl format::Decoder for P1Decoder {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        if record.after_gap {
            self.header.gaps.gap();
        }
        if record.data.trim_ascii_start().is_empty() {
            return;
        }
        self.findings.begin(record);
        let class = P1CardKind::of(record.data);
        if !matches!(class, Some(P1CardKind::Position(_))) {
            self.shot.flush(out);
        }
        match class {
            Some(P1CardKind::Position(subject)) => self.position_card(record, subject, out),
            Some(P1CardKind::Header(code)) => self.header_card(record, code, out),
            Some(P1CardKind::Receivers) => {
                let card = self.data_card(record, &[layout::RECEIVERS]);
                out.entry(&card.entry("R", out));
            }
            Some(P1CardKind::End) => out.entry(&Card::unknown(record).entry("EOF", out)),
            None => {
                self.findings.unreadable(record);
                self.header.gaps.gap();
                out.entry(&Card::unreadable(record, out));
            }
        }
        self.findings.flush(out);
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Output) -> Description {
        self.shot.flush(out);
        self.findings.finish(out);
        let values = |wanted| {
            self.description.attributes.iter().filter(move |(key, _)| *key == wanted).map(|(_, value)| value)
        };
        let only_line = values("line").next().filter(|_| values("line").count() == 1);
        let name = only_line.or(values("area").next()).or(values("line").next()).cloned();
        Description { name, ..self.description }
    }
}
