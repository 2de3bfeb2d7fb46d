//! The cards of one observation and its continuations, joined and checked against each other.

use strum::EnumCount;

use super::card::{CardType, DataFamily, NodefCard};
use super::layout;
use crate::charset::column_text;
use crate::field::columns::Column;
use crate::format::cards::{CardAt, CardFindings};
use crate::model::{Entry, Finding, FindingKind, Level, Output, Role, Severity, Span, Status};

/// The most that a three-column sequence number or count can say.
const MOST_CARDS: usize = 999;
/// The most that the four-column count of levels can say.
const MOST_LEVELS: usize = 9999;
/// The cards under one source card, if every type has its most. No more are grouped without one.
const MOST_IN_A_PART: usize = 6 * MOST_CARDS;
/// It bounds memory, whatever the cards claim.
const MOST_IN_A_STATION: usize = 10 * MOST_IN_A_PART;

/// What came between a card and the one before it.
#[derive(Clone, Copy, Default)]
pub struct Interruption {
    /// Cards that could not be read, or that name another observation.
    pub cards: usize,
    /// Something of unknown length.
    pub gap: bool,
}

impl Interruption {
    fn any(self) -> bool {
        self.gap || self.cards > 0
    }
}

/// The cards under one source card.
#[derive(Default)]
struct ObservationPart {
    /// Its continuation indicator.
    number: i64,
    declared_cards: Option<usize>,
    cards: usize,
    unread_cards: usize,
    /// For each type, the last sequence number, and a bit for each that has been met.
    last: [usize; CardType::COUNT],
    met: [[u64; MOST_CARDS.div_ceil(64)]; CardType::COUNT],
    /// `last` of the part before.
    last_before: [usize; CardType::COUNT],
}

impl ObservationPart {
    fn under(source: &NodefCard) -> Self {
        let declared_cards = source.count(layout::CARD_COUNT);
        Self { number: source.continuation(), declared_cards, ..Self::default() }
    }

    fn has_met(&self, card: &NodefCard) -> bool {
        self.met[card.record_type as usize][card.sequence / 64] & 1 << (card.sequence % 64) != 0
    }

    /// Whether a continuation observation is to be expected after it.
    fn is_full(&self) -> bool {
        self.cards >= MOST_CARDS || self.declared_cards == Some(MOST_CARDS)
    }
}

/// The data cards of one family.
#[derive(Default)]
struct FamilyLevels {
    cards: usize,
    level_count: usize,
    levels: Vec<Level>,
}

/// An observation being read.
pub struct NodefStation {
    /// Its first source card, or if that is lost its first card of any type.
    first: NodefCard,
    place: CardAt,
    last_place: CardAt,
    entry: Entry,
    part: ObservationPart,
    cards: usize,
    data: [FamilyLevels; 2],
    first_family: Option<DataFamily>,
    interpolated_cards: usize,
    /// A finding already explains why there is less than the source card says.
    incomplete: bool,
    /// The station before had the same identity, so that does not tell the two apart.
    pub shares_identity: bool,
    /// Since its last card.
    pub loss: Interruption,
}

impl NodefStation {
    /// A station that opens with `first`. `entry` has what a source card says of time and place.
    pub fn new(first: NodefCard, place: CardAt, entry: Entry) -> Self {
        let is_source = first.record_type == CardType::Source;
        let part = if is_source { ObservationPart::under(&first) } else { ObservationPart::default() };
        Self {
            first,
            place,
            last_place: place,
            entry,
            incomplete: part.number > 0,
            part,
            cards: 0,
            data: Default::default(),
            first_family: None,
            interpolated_cards: 0,
            shares_identity: false,
            loss: Interruption::default(),
        }
    }

    pub fn number(&self) -> Option<u64> {
        self.entry.number
    }

    fn has_source(&self) -> bool {
        self.first.record_type == CardType::Source
    }

    pub fn is_named_by(&self, card: &NodefCard) -> bool {
        self.first.identity() == card.identity()
    }

    /// Whether a card that names this station is of it. An identity should be unique but need not
    /// be, so numbering that starts afresh may be another observation's, whose source card is lost.
    pub fn owns(&self, card: &NodefCard) -> bool {
        let loss = self.loss;
        let ObservationPart { declared_cards, cards, .. } = self.part;
        let most = if self.has_source() { MOST_IN_A_STATION } else { MOST_IN_A_PART };
        if self.cards >= most || loss.gap && self.shares_identity {
            return false;
        }
        if self.part.is_full() {
            return !(self.shares_identity && self.part.has_met(card));
        }
        let complete = declared_cards == Some(cards) && self.data.iter().any(|data| data.cards > 0);
        let beyond = declared_cards.is_some_and(|declared| card.sequence > declared);
        if loss.any() {
            !(complete || beyond || self.part.has_met(card))
        } else {
            !(complete && card.sequence == 1 && self.part.has_met(card))
        }
    }

    /// Whether `source` repeats this station's source card for a continuation observation.
    pub fn is_continued_by(&self, source: &NodefCard, readable: bool) -> bool {
        let repeats = |run: Column| run.of(&source.columns) == run.of(&self.first.columns);
        let same = repeats(layout::DATE_AND_TIME) && repeats(layout::POSITION);
        // Another time or position means another station only where stations share an identity.
        source.continuation() > 0 && self.is_named_by(source) && (same || !readable || !self.shares_identity)
    }

    /// Starts a continuation observation. Its source card stands in for a first one that was lost
    /// or is in doubt.
    pub fn continue_with(&mut self, source: NodefCard, entry: Entry, findings: &mut CardFindings) {
        let place = findings.at;
        self.account_for_loss();
        self.check_card_count(false, findings);
        let (part, due) = (ObservationPart::under(&source), self.part.number + 1);
        if !self.has_source() {
            self.incomplete = true;
            self.first = source;
            let done =
                format!("kept as suspect, with the time and position of their continuation at {place}");
            findings.add(self.orphans(&done));
        } else if part.number != due {
            self.incomplete = true;
            let clause = format!("opens continuation observation {} where {due} is due", part.number);
            findings.remark(FindingKind::CardSequence, clause);
        }
        if self.entry.status > entry.status {
            self.entry = Entry { offset: self.entry.offset, number: self.entry.number, ..entry };
        }
        self.part = ObservationPart { last_before: self.part.last, ..part };
    }

    /// Tells whether anything came between its last card and this.
    fn account_for_loss(&mut self) -> bool {
        let loss = std::mem::take(&mut self.loss);
        self.part.unread_cards += loss.cards;
        self.incomplete |= loss.any();
        loss.any()
    }

    /// Takes a card of types 1 to 6, and gives its status.
    pub fn add(
        &mut self,
        card: &NodefCard,
        mut status: Status,
        keeps_levels: bool,
        findings: &mut CardFindings,
    ) -> Status {
        let after_loss = self.account_for_loss();
        status = status.max(self.check_sequence(card, after_loss, findings));
        self.last_place = findings.at;
        self.part.cards += 1;
        self.cards += 1;
        self.interpolated_cards += usize::from(card.record_type == CardType::InterpolatedLevel);
        let Some(family) = card.record_type.family() else { return status };
        let first_family = *self.first_family.get_or_insert(family);
        let data = &mut self.data[family as usize];
        if family != first_family && data.cards == 0 {
            let clause = format!(
                "is of type {}, but types 3 and 4 may not be in one observation with types 5 and 6; \
                 the levels of the fewer cards are suspect",
                card.record_type as usize
            );
            findings.remark(FindingKind::CardTypes, clause);
        }
        data.cards += 1;
        card.levels(|level| {
            data.level_count += 1;
            if keeps_levels {
                data.levels.push(Level { status: level.status.max(status), ..level });
            }
        });
        if self.main_family() == family { status } else { Status::Suspect }
    }

    fn main_family(&self) -> DataFamily {
        let [pairs, serial] = self.data.each_ref().map(|data| data.cards);
        let larger = if serial > pairs { DataFamily::Serial } else { DataFamily::Pairs };
        self.first_family.filter(|_| pairs == serial).unwrap_or(larger)
    }

    fn check_sequence(&mut self, card: &NodefCard, after_loss: bool, findings: &mut CardFindings) -> Status {
        let (record_type, sequence) = (card.record_type as usize, card.sequence);
        if self.part.is_full() && self.part.has_met(card) && (sequence == 1 || after_loss) {
            self.incomplete = true;
            self.part = ObservationPart { number: self.part.number + 1, ..ObservationPart::default() };
            let clause = "is of a continuation observation whose source card is lost";
            findings.remark(FindingKind::CardSequence, clause);
        }
        let repeated = self.part.has_met(card);
        let due = std::mem::replace(&mut self.part.last[record_type], sequence) + 1;
        self.part.met[record_type][sequence / 64] |= 1 << (sequence % 64);
        // The standard does not say whether a continuation observation numbers its cards afresh.
        let carries_on = sequence == self.part.last_before[record_type] + 1;
        let opens_well = due == 1 && (carries_on || !self.has_source());
        let (problem, status) = if card.record_type == CardType::Meteorology && (sequence > 1 || repeated) {
            ("but an observation has only one".into(), Status::Suspect)
        } else if repeated {
            ("a number already met; it is suspect".into(), Status::Suspect)
        } else if opens_well || (due..=due + self.part.unread_cards).contains(&sequence) {
            return Status::Good;
        } else {
            self.incomplete |= sequence > due;
            (format!("where {due:03} is due"), Status::Good)
        };
        let clause = format!("is number {sequence:03} of type {record_type} (columns 77-80), {problem}");
        findings.remark(FindingKind::CardSequence, clause);
        status
    }

    fn check_card_count(&mut self, at_end: bool, findings: &mut CardFindings) {
        let ObservationPart { number, declared_cards, cards, unread_cards, .. } = self.part;
        let Some(declared) = declared_cards else { return };
        // A continuation's source card is a repeat, perhaps down to the count.
        let repeated = number > 0 && declared_cards == self.first.count(layout::CARD_COUNT);
        let overflowed = declared == MOST_CARDS && cards > declared;
        if !repeated && !overflowed && !(cards..=cards + unread_cards).contains(&declared) {
            findings.add(self.count_mismatch("cards (columns 49-51)", declared, cards, at_end));
        }
    }

    fn check_level_count(&mut self, at_end: bool, findings: &mut CardFindings) {
        let Some(declared) = self.first.count(layout::LEVEL_COUNT) else { return };
        let levels: usize = self.data.iter().map(|data| data.level_count).sum();
        let agrees =
            [levels, levels - self.interpolated_cards].iter().any(|&n| n.min(MOST_LEVELS) == declared);
        if !agrees {
            findings.add(self.count_mismatch("levels (columns 45-48)", declared, levels, at_end));
        }
    }

    fn count_mismatch(&mut self, what: &str, declared: usize, found: usize, at_end: bool) -> Option<Finding> {
        let message = format!("the observation at {} declares {declared} {what} and has {found}", self.place);
        if found > declared {
            return Some(FindingKind::CountMismatch.rated(Severity::Note, self.place.span, message));
        }
        let end = Span::at(self.last_place.span.end());
        (!std::mem::replace(&mut self.incomplete, true)).then(|| match at_end {
            true => FindingKind::Truncated.at(end, format!("the file ends early: {message}")),
            false => FindingKind::CountMismatch.at(self.place.span, message),
        })
    }

    /// The finding that the cards so far have no source card.
    fn orphans(&self, done: &str) -> Finding {
        let (first, last) = (self.place, self.last_place);
        let cards = match self.cards {
            1 => first.to_string(),
            _ => format!("cards {} to {}", first.number, last.number),
        };
        let identity = column_text(self.first.identity());
        let message = format!("no source card goes with {cards} (columns 61-76 hold {identity:?}); {done}");
        FindingKind::OrphanCards.at(Span::between(first.span.offset, last.span.end()), message)
    }

    /// Checks the whole, and gives it as one entry.
    pub fn close(mut self, at_end: bool, findings: &mut CardFindings, out: &mut dyn Output) {
        self.account_for_loss();
        if self.has_source() {
            self.check_card_count(at_end, findings);
            self.check_level_count(at_end, findings);
            if self.first_family.is_none() && !self.incomplete {
                let message = format!("the observation at {} has no card of types 3 to 6", self.place);
                findings.add(FindingKind::CardTypes.at(self.place.span, message));
            }
        } else {
            findings.add(self.orphans("kept as suspect, without time or position"));
        }
        let main = self.main_family() as usize;
        let (kind, role) =
            if self.has_source() { ("station", Role::Station) } else { ("orphan-cards", Role::Row) };
        let mut entry = Entry { kind, role, ..self.entry };
        entry.levels = std::mem::take(&mut self.data[main].levels);
        let others = self.data[1 - main].levels.iter();
        entry.levels.extend(others.map(|&level| Level { status: Status::Suspect, ..level }));
        entry.levels.iter_mut().for_each(|level| level.status = level.status.max(entry.status));
        out.entry(&entry);
    }
}
