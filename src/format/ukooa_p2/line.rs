//! One seismic line: its events in order, and the times of its cards.

use super::event::ShotEvent;
use super::header::P2Header;
use super::layouts::data::{EVENT_LINE, EVENT_SHOT, local_time};
use super::layouts::{P2Layout, TimeTag, Use, rows};
use crate::format::cards::{Card, CardAt, CardFindings};
use crate::geo::Position;
use crate::model::{Entry, FindingKind, Output, Role, Severity, Status, Time};

const DAY: f64 = 86_400.0;
/// Seconds by which a T card may be logged late, and so seem to precede its event.
const LATENCY: f64 = 60.0;
/// Metres a second by which the errors of positions make a steady speed vary.
const SPEED_NOISE: f64 = 0.5;

#[derive(Default)]
pub struct SeismicLine {
    /// As its E1000 cards give it.
    pub name: Vec<u8>,
    pub event: ShotEvent,

    /// It has a position, from an event or from a fix between events.
    pub is_placed: bool,
    pub is_placed_by_events: bool,
    /// The least difference seen between one shot number and the next.
    shot_step: Option<u64>,
    /// The E1000 that is closing the open event shows that shots are missing between the two.
    skips_shots: bool,
    first_time: Option<Time>,
    /// The times of the last two sound E1000 cards, and where the later stands.
    earlier_time: Option<Time>,
    last: Option<(Time, CardAt)>,
    /// When and where the last two good events were, the later last.
    fixes: [Option<(Time, Position)>; 2],
    /// The latest time by the vessel's clock, from which a time of day gets its date.
    clock: Option<Time>,
    /// The code and the time of the last T card with a tag.
    pub tag: Option<(&'static str, Time, Status)>,
}

impl SeismicLine {
    pub fn is_named(&self, name: &[u8]) -> bool {
        name.is_empty() || self.name == name
    }

    pub fn has_events(&self) -> bool {
        self.last.is_some() && !self.name.is_empty()
    }

    fn step_to(&self, card: &[u8]) -> Option<u64> {
        Some(self.event.shot?.abs_diff(EVENT_SHOT.integer(card)?)).filter(|&step| step > 0)
    }

    pub fn is_next_shot(&self, card: &[u8], planned_step: Option<u64>) -> Option<bool> {
        let name = EVENT_LINE.of(card).trim_ascii();
        let step = self.step_to(card).filter(|_| self.is_named(name))?;
        Some(step <= self.shot_step.into_iter().chain(planned_step).min().unwrap_or(1))
    }

    pub fn begin_event(
        &mut self,
        card: &Card<'_>,
        header: &P2Header,
        findings: &mut CardFindings,
        out: &mut dyn Output,
    ) {
        let local = local_time(card.columns);
        let time = local.and_then(|local| header.to_utc(local, findings));
        let mut status = card.status.max(header.clock_status());
        let step = self.step_to(card.columns).filter(|_| card.is_sound());
        self.skips_shots = step.zip(self.shot_step).is_some_and(|(step, usual)| step > usual);
        if card.is_sound() {
            self.shot_step = self.shot_step.into_iter().chain(step).min();
            self.clock = local;
            if time.is_some_and(|time| !self.keeps_order(time, findings)) {
                status = Status::Suspect;
            }
        } else {
            self.clock = self.clock.or(local);
        }
        self.close_event(header, findings, out);
        self.event.open(findings.at, status, time, EVENT_SHOT.integer(card.columns));
    }

    /// Where time runs backwards, blames this event or the open one, whichever is further from the
    /// one before them both.
    fn keeps_order(&mut self, time: Time, findings: &mut CardFindings) -> bool {
        self.first_time.get_or_insert(time);
        let before = self.last.replace((time, findings.at));
        let earlier = std::mem::replace(&mut self.earlier_time, before.map(|(time, _)| time));
        let Some((last, place)) = before.filter(|&(last, _)| time < last) else { return true };
        let last_leapt = self.event.time() == Some(last)
            && earlier.is_some_and(|earlier| {
                earlier <= time && last.seconds_since(time) > 2.0 * time.seconds_since(earlier)
            });
        if last_leapt {
            let message =
                format!("columns 50-66 give {last}, but the next event is at {time}; it is kept as suspect");
            findings.of_card(place, FindingKind::TimeBackwards, Severity::Lost, &message);
            self.event.doubt();
            self.earlier_time = earlier;
        } else {
            let message = format!(
                "columns 50-66 give {time}, but the event before is at {last}; it is kept as suspect"
            );
            findings.lost(FindingKind::TimeBackwards, &message);
        }
        last_leapt
    }

    pub fn close_event(&mut self, header: &P2Header, findings: &mut CardFindings, out: &mut dyn Output) {
        self.tag = None;
        let skips_shots = std::mem::take(&mut self.skips_shots);
        let Some((mut entry, at)) = self.event.close(header, findings) else { return };
        if let Some(fix) = entry.time.zip(entry.position).filter(|_| entry.status == Status::Good) {
            if skips_shots && self.leaps_to(fix) {
                let message = "shots are missing after this event, and its position looks like that of one \
                               of them; it is kept as suspect";
                findings.of_card(at, FindingKind::OrphanCards, Severity::Lost, message);
                entry.doubt();
            } else {
                self.fixes = [self.fixes[1], Some(fix)];
            }
        }
        self.is_placed_by_events |= entry.position.is_some();
        self.is_placed |= entry.position.is_some();
        out.entry(&entry);
    }

    /// Whole cards can vanish and leave no gap, as when a copy skips a block. The last cards of a later
    /// event then follow this one's E1000, and the vessel seems to have doubled its speed at least.
    fn leaps_to(&self, fix: (Time, Position)) -> bool {
        let speed =
            |from: (Time, Position), to: (Time, Position)| from.1.distance(to.1) / to.0.seconds_since(from.0);
        let [Some(earlier), Some(last)] = self.fixes else { return false };
        speed(last, fix) > 1.7 * speed(earlier, last) + SPEED_NOISE
    }

    /// Gives a data card's entry its time, and takes an E card into the open event.
    #[inline]
    pub fn credit(
        &mut self,
        card: &Card<'_>,
        layout: &P2Layout,
        entry: &mut Entry,
        header: &P2Header,
        findings: &mut CardFindings,
    ) {
        if layout.used_as != Use::Event {
            self.event.count(card);
        }
        let (time, status) = match layout.clock {
            TimeTag::Untagged => {
                if !self.event.is_open() {
                    let message =
                        "the E1000 of this card and those after it is lost; they are kept, with no time";
                    findings.lost(FindingKind::OrphanCards, message);
                    self.event.open_without_head(findings.at);
                }
                self.event.remember(card.columns);
                (self.event.time(), self.event.status())
            }
            TimeTag::Of(leader) => match self.tag {
                Some((code, time, status)) if code == leader => (Some(time), status),
                _ => (None, Status::Good),
            },
            _ => {
                self.tag = self.tagged(card, layout, header, findings);
                self.tag.map_or((None, Status::Good), |(_, time, status)| (Some(time), status))
            }
        };
        (entry.time, entry.status) = (time, entry.status.max(status));
    }

    /// A T card has no date. It gets the day that puts it nearest the latest time, so midnight may pass.
    fn tagged(
        &mut self,
        card: &Card<'_>,
        layout: &P2Layout,
        header: &P2Header,
        findings: &mut CardFindings,
    ) -> Option<(&'static str, Time, Status)> {
        let (clock, tag) = (self.clock?, layout.tag_of(card.record.data)?);
        let same_day = clock.at(0, 0, 0.0)?.plus_seconds(rows::seconds_of_day(tag.of(card.columns))?)?;
        let local = same_day.plus_seconds(DAY * (clock.seconds_since(same_day) / DAY).round())?;
        let time = header.to_utc(local, findings)?;
        let mut status = card.status.max(header.clock_status());
        let event = self.event.time().filter(|_| self.event.status() == Status::Good);
        if let Some(event) = event.filter(|event| event.seconds_since(time) > LATENCY && card.is_sound()) {
            let (first, last) = (tag.first, tag.last);
            let message = format!(
                "columns {first}-{last} give {time}, but its event is at {event}; it is kept as suspect"
            );
            findings.lost(FindingKind::TimeBackwards, &message);
            status = Status::Suspect;
        } else if card.is_sound() {
            self.clock = Some(local);
        }
        Some((layout.code, time, status))
    }

    /// Ends the line. If nothing placed it, its planned waypoints do.
    pub fn finish(mut self, header: &mut P2Header, findings: &mut CardFindings, out: &mut dyn Output) {
        self.close_event(header, findings, out);
        if self.is_placed {
            return header.waypoints.fill_with(Vec::new);
        }
        let mut waypoints = header.take_waypoints(findings);
        // The plan puts the first shot at the start of the line, and the last at its end.
        if let [first, rest @ ..] = &mut waypoints[..] {
            first.time = self.first_time;
            rest.last_mut().into_iter().for_each(|last| last.time = self.last.map(|(time, _)| time));
        }
        for waypoint in waypoints {
            let status =
                waypoint.time.map_or(waypoint.status, |_| waypoint.status.max(header.clock_status()));
            out.entry(&Entry { kind: "waypoint", role: Role::Waypoint, status, ..waypoint });
        }
    }
}
