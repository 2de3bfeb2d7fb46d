//! One event, and the choice of the master vessel's position and depth among its cards.

use super::header::{MASTER, P2Header};
use super::layouts::data::{
    FIX_DIRECTION, FIX_DIRECTION_TYPE, FIX_NODE, FIX_SEQUENCE, SATELLITE_NODE, SOUNDER, SOUNDING,
    SOUNDING_STEP,
};
use super::layouts::{P2Layout, TimeTag, Use};
use crate::format::cards::{Card, CardAt, CardFindings};
use crate::format::ukooa::Placed;
use crate::geo::Grid;
use crate::model::{Entry, FindingKind, Role, Status, Time};

/// Metres within which a satellite fix bears out a doubtful position: a ship's length and a datum's shift.
const AGREEMENT: f64 = 500.0;
/// The format allows an event 99 field positions, and has room for some satellite fixes besides.
const MOST_POSITIONS: usize = 128;

/// The kinds of position card, best first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PositionKind {
    Field,
    Satellite,
    BetweenEvents,
}

impl PositionKind {
    pub fn of(layout: &P2Layout) -> Self {
        match (layout.used_as, layout.clock) {
            (Use::FieldPosition, _) => Self::Field,
            (_, TimeTag::Untagged) => Self::Satellite,
            _ => Self::BetweenEvents,
        }
    }
}

/// One series of positions along the line. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PositionSeries {
    /// The header does not say what its node is on, so it may be a tailbuoy's.
    is_unknown: bool,
    /// The sequence number of a field position, or for a satellite fix how good its system is.
    rank: i64,
    node: Option<i64>,
}

/// A position that is, or may be, the master vessel's.
#[derive(Clone, Copy)]
pub struct VesselPosition {
    family: PositionKind,
    series: PositionSeries,
    status: Status,
    pub placed: Option<Placed>,
    pub grid: Option<Grid>,
    heading: Option<f64>,
}

impl VesselPosition {
    /// That of a card, unless it is another vessel's or buoy's. The caller fills in where it lies.
    pub fn of(card: &Card<'_>, family: PositionKind, header: &P2Header) -> Option<Self> {
        let (columns, code) = (card.columns, card.record.data);
        let is_field = family == PositionKind::Field;
        let node = if is_field { FIX_NODE } else { SATELLITE_NODE }.integer(columns);
        let carrier = node.and_then(|node| header.carrier_of(node));
        let may_be_master = carrier.map_or(!is_field || code[3] == b'1', |carrier| carrier == MASTER);
        // A card whose node cannot be read would start a false series.
        if !may_be_master || node.is_none() && !card.is_sound() {
            return None;
        }
        let rank = match &code[2..5] {
            _ if is_field => FIX_SEQUENCE.integer(columns).unwrap_or(0),
            b"202" => 0,
            b"303" => 20,
            system => i64::from(system[2] - b'0'),
        };
        let heading =
            FIX_DIRECTION.number(columns).filter(|_| is_field && FIX_DIRECTION_TYPE.of(columns) == b"1");
        let series = PositionSeries { is_unknown: carrier.is_none(), rank, node };
        Some(Self { family, series, status: card.status, placed: None, grid: None, heading })
    }

    /// Notes it if the position is only assumed to be the master vessel's.
    pub fn note_assumption(&self, findings: &mut CardFindings) {
        if self.series.is_unknown {
            let message = "the header does not say what the positions' node is on, and the first series of them is \
                           taken as the master vessel's";
            findings.note(FindingKind::AssumedPosition, message);
        }
    }
}

/// The open event, and what earlier events have shown. One value serves all the events of a line.
#[derive(Default)]
pub struct ShotEvent {
    open: Option<Entry>,
    at: CardAt,
    /// It has its E1000.
    pub is_headed: bool,
    awaits_first_card: bool,
    /// The identity of the card that last came straight after an E1000.
    opening: Option<Identity>,
    pub shot: Option<i64>,
    /// The identities of its position cards.
    seen: Vec<Identity>,
    candidates: Vec<VesselPosition>,
    /// The number of an echo sounder and its reading: the one nearest the shot, and the latest.
    depth: Option<(i64, f64)>,
    pub latest_depth: Option<f64>,
    /// The best series of each family so far.
    best: [Option<PositionSeries>; 3],
    pub grid_is_confirmed: bool,
}

/// A card's code, and on a position card the columns that tell it from all others of its event.
type Identity = [u8; 11];

#[inline]
fn identity(card: &[u8]) -> Identity {
    let width = match card {
        [b'E', b'1', b'2', ..] => 11,
        [b'E', b'6', b'2', b'0', ..] => 10,
        _ => 5,
    };
    std::array::from_fn(|column| card.get(column).copied().filter(|_| column < width).unwrap_or(0))
}

#[inline]
fn is_position(card: &[u8]) -> bool {
    card.starts_with(b"E12") || card.starts_with(b"E620")
}

impl ShotEvent {
    pub fn open(&mut self, at: CardAt, status: Status, time: Option<Time>, shot: Option<i64>) {
        self.at = at;
        let (offset, number) = (at.span.offset, shot.and_then(|shot| shot.try_into().ok()));
        self.open = Some(Entry { kind: "event", offset, status, time, number, ..Entry::default() });
        (self.is_headed, self.awaits_first_card, self.shot) = (true, true, shot);
    }

    pub fn open_without_head(&mut self, at: CardAt) {
        self.open(at, Status::Suspect, None, None);
        (self.is_headed, self.awaits_first_card) = (false, false);
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn time(&self) -> Option<Time> {
        self.open.as_ref()?.time
    }

    pub fn status(&self) -> Status {
        self.open.as_ref().map_or(Status::Suspect, |entry| entry.status)
    }

    pub fn doubt(&mut self) {
        self.open.iter_mut().for_each(Entry::doubt);
    }

    /// Takes note of a data card other than the E1000.
    #[inline]
    pub fn count(&mut self, card: &Card<'_>) {
        if std::mem::take(&mut self.awaits_first_card) && card.is_sound() {
            self.opening = Some(identity(card.columns));
        }
    }

    /// Whether a card shows that another event has begun, if an E1000 may have been lost before it.
    pub fn starts_anew(&self, card: &[u8]) -> bool {
        self.opening == Some(identity(card)) || self.has_seen(card)
    }

    #[inline]
    pub fn has_seen(&self, card: &[u8]) -> bool {
        is_position(card) && self.seen.contains(&identity(card))
    }

    #[inline]
    pub fn remember(&mut self, card: &[u8]) {
        if is_position(card) && self.seen.len() < MOST_POSITIONS {
            self.seen.push(identity(card));
        }
    }

    /// Takes a position. Tells whether it is one from between events that may stand on the track itself.
    pub fn offer(&mut self, candidate: VesselPosition) -> bool {
        let best = self.best[candidate.family as usize].get_or_insert(candidate.series);
        if candidate.status == Status::Good {
            *best = candidate.series.min(*best);
        }
        if candidate.family == PositionKind::BetweenEvents {
            return candidate.series == *best && self.candidates.iter().all(|other| other.placed.is_none());
        }
        if self.candidates.len() < MOST_POSITIONS {
            self.candidates.push(candidate);
        }
        false
    }

    /// Takes the readings of an E14 or T14 card, and keeps that of the master's first echo sounder.
    pub fn sounded(&mut self, card: &[u8]) {
        if card[3] != b'1' {
            return;
        }
        for reading in (0..5).filter_map(|repeat| card.get(repeat * SOUNDING_STEP..)) {
            let Some(depth) = SOUNDING.number(reading) else { continue };
            let sounder = SOUNDER.integer(reading).unwrap_or(1);
            if self.depth.is_none_or(|(best, _)| sounder <= best) {
                self.latest_depth = Some(depth);
            }
            if self.depth.is_none_or(|(best, _)| sounder < best) {
                self.depth = Some((sounder, depth));
            }
        }
    }

    /// The event's entry and its first card, if one is open.
    pub fn close(&mut self, header: &P2Header, findings: &mut CardFindings) -> Option<(Entry, CardAt)> {
        let (chosen, depth) = (self.choose(header, findings), self.depth.take());
        self.candidates.clear();
        self.seen.clear();
        (self.is_headed, self.awaits_first_card, self.shot, self.latest_depth) = (false, false, None, None);
        let mut entry = Entry { role: Role::Row, ..self.open.take()? };
        if let Some((sounder, depth)) = depth {
            header.explain_depth(sounder, findings);
            entry.depth = Some(depth);
        }
        if let Some(chosen @ VesselPosition { placed, grid, heading, status, .. }) = chosen {
            chosen.note_assumption(findings);
            let status = if placed.is_some_and(Placed::is_doubtful) { Status::Suspect } else { status };
            let position = placed.map(|placed| placed.position);
            entry =
                Entry { role: Role::Fix, status: entry.status.max(status), position, grid, heading, ..entry };
        }
        Some((entry, self.at))
    }

    /// A series on an unknown node, which may be a tailbuoy, counts only if the line has had no better.
    fn best_of(&self, family: PositionKind) -> Option<VesselPosition> {
        let usable = |candidate: &&VesselPosition| {
            candidate.family == family
                && (candidate.placed.is_some() || candidate.grid.is_some())
                && (!candidate.series.is_unknown || self.best[family as usize] == Some(candidate.series))
        };
        self.candidates.iter().filter(usable).min_by_key(|fix| (fix.status, fix.series)).copied()
    }

    fn choose(&mut self, header: &P2Header, findings: &mut CardFindings) -> Option<VesselPosition> {
        let satellite = self.best_of(PositionKind::Satellite);
        let Some(mut field) = self.best_of(PositionKind::Field) else {
            return satellite
                .filter(|fix| !fix.series.is_unknown || self.best[PositionKind::Field as usize].is_none());
        };
        let satellite = satellite
            .filter(|fix| fix.status == Status::Good && fix.placed.is_some_and(|at| !at.is_doubtful()));
        if let Some(placed) = field.placed.as_mut().filter(|placed| placed.grid_in_doubt) {
            if let Some(fix) = satellite.and_then(|fix| fix.placed) {
                self.grid_is_confirmed = fix.position.distance(placed.position) < AGREEMENT;
                let message = if self.grid_is_confirmed { BORNE_OUT } else { CONTRADICTED };
                findings.note(FindingKind::AssumedPosition, message);
            }
            placed.grid_in_doubt = !self.grid_is_confirmed;
        }
        // A datum's shift is too small for a satellite fix to bear out.
        let lacks_datum = field.placed.is_some_and(|placed| placed.datum_in_doubt);
        let is_better = |fix: &VesselPosition| {
            let field_is_in_doubt = lacks_datum
                || field.status != Status::Good
                || field.series.is_unknown && header.places_nodes();
            field.placed.is_none_or(|placed| placed.grid_in_doubt)
                || field_is_in_doubt && !fix.series.is_unknown
        };
        let Some(mut better) = satellite.filter(is_better) else { return Some(field) };
        if lacks_datum {
            findings.note(FindingKind::AssumedPosition, STOOD_IN);
        }
        if field.status == Status::Good {
            (better.grid, better.heading) = (field.grid, field.heading);
        }
        Some(better)
    }
}

const BORNE_OUT: &str = "satellite fixes bear out the field positions, which are taken as good from here on";
const STOOD_IN: &str = "satellite fixes are taken in the place of field positions whose datum is in doubt";
const CONTRADICTED: &str = "satellite fixes contradict the field positions, and are taken in their place";
