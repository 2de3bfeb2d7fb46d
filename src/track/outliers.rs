//! Marks a fix suspect when its neighbours show that its position or date is wild.
//!
//! One fix cannot tell a blunder from the start of a new line, so a fix that breaks with the track
//! is held back, with all that follows it, until later fixes decide.

use std::collections::VecDeque;

use super::limits::{LONGEST_PAUSE, LONGEST_STEP, SEASON, SLACK, TOP_SPEED, TOWED};
use crate::field::{Fields, Value};
use crate::geo::Position;
use crate::model::{Entry, FindingKind, Output, Role, Span, Status, Time};

/// The longest excursion from the track that can be seen as one.
const FIXES_AHEAD: usize = 8;
const MOST_HELD: usize = 512;
/// Soundings, levels and fields held, in all. Only pings of tens of thousands of points reach it.
const MOST_VALUES: usize = 100_000;
/// So many fixes in a row that follow one another make a track to judge by.
const STEADY: usize = 3;

#[derive(Clone, Copy, PartialEq)]
struct TrackPoint {
    time: Option<Time>,
    position: Option<Position>,
}

impl TrackPoint {
    /// When and where an entry says the vessel was, unless it is in doubt already.
    fn of(entry: &Entry) -> Option<Self> {
        let Entry { time, position, .. } = *entry;
        let on_track = matches!(entry.role, Role::Fix | Role::Row) && (time.is_some() || position.is_some());
        (on_track && entry.status != Status::Suspect).then_some(Self { time, position })
    }

    /// Whether a vessel could get from one to the other, in at most `longest` seconds.
    fn reaches(self, other: Self, longest: f64, slack: f64) -> bool {
        let seconds = self.time.zip(other.time).map(|(one, other)| one.seconds_since(other).abs());
        let range = seconds.map_or(LONGEST_STEP, |seconds| slack + TOP_SPEED * seconds);
        let in_range = |(one, other): (Position, Position)| {
            // No degree is longer than 112 km. That settles nearly every case without a costly geodesic.
            ((one.lon - other.lon).abs() + (one.lat - other.lat).abs()) * 112e3 <= range
                || one.distance(other) <= range
        };
        seconds.is_none_or(|seconds| seconds <= longest)
            && self.position.zip(other.position).is_none_or(in_range)
    }

    fn follows(self, other: Self) -> bool {
        self.reaches(other, LONGEST_PAUSE, SLACK)
    }

    /// Whether the two can be of one cruise at all.
    fn is_near(self, other: Self) -> bool {
        self.reaches(other, SEASON, TOWED)
    }
}

#[derive(Default)]
pub struct Outliers {
    /// The last fix that was let through, and how many in a row led up to it.
    track: Option<(TrackPoint, usize)>,
    /// The entries that wait for later fixes. The first of them does not follow the track.
    held: VecDeque<Entry>,
    held_fixes: usize,
    held_values: usize,
    /// No more fixes will come.
    ended: bool,
    last_wild: Option<TrackPoint>,
}

impl Outliers {
    #[inline]
    pub fn push(&mut self, entry: &Entry, out: &mut impl Output) {
        if self.held.is_empty() && self.admits(entry) {
            return out.entry(entry);
        }
        self.held.push_back(entry.clone());
        self.held_fixes += usize::from(entry.role == Role::Fix);
        self.held_values += values(entry);
        while self.held_fixes > FIXES_AHEAD || self.held.len() > MOST_HELD || self.held_values > MOST_VALUES {
            self.settle(out);
        }
    }

    pub fn finish(&mut self, out: &mut impl Output) {
        self.ended = true;
        while !self.held.is_empty() {
            self.settle(out);
        }
    }

    /// Whether the entry agrees with the track so far. A fix that does becomes the end of the track.
    #[inline]
    fn admits(&mut self, entry: &Entry) -> bool {
        let Some(fix) = TrackPoint::of(entry) else { return true };
        match &mut self.track {
            _ if self.last_wild == Some(fix) => false,
            Some((last, _)) if entry.role == Role::Row => fix.is_near(*last),
            Some((last, run)) if fix.follows(*last) => {
                *run += usize::from(*last != fix);
                *last = TrackPoint { time: fix.time.or(last.time), position: fix.position.or(last.position) };
                true
            }
            _ => false,
        }
    }

    /// Judges the first entry held, and lets go of all after it that need no judging.
    fn settle(&mut self, out: &mut impl Output) {
        let mut judged = false;
        while let Some(mut entry) = self.held.pop_front() {
            if !self.admits(&entry) {
                if std::mem::replace(&mut judged, true) {
                    return self.held.push_front(entry);
                }
                self.judge(&mut entry, out);
            }
            self.held_fixes -= usize::from(entry.role == Role::Fix);
            self.held_values -= values(&entry);
            out.entry(&entry);
        }
    }

    fn judge(&mut self, entry: &mut Entry, out: &mut impl Output) {
        let Some(fix) = TrackPoint::of(entry) else { return };
        if self.last_wild != Some(fix) {
            if self.held_fixes == 0 && self.track.is_none() || !self.is_wild(fix) {
                if entry.role == Role::Fix {
                    self.track = Some((fix, 1));
                }
                return;
            }
            let time = fix.time.map(|time| format!(" at {time}")).unwrap_or_default();
            let place =
                fix.position.map(|at| format!(" at {:.5}, {:.5}", at.lon, at.lat)).unwrap_or_default();
            let message =
                format!("{}{time}{place} is far from the fixes around it; marked suspect", entry.kind);
            out.finding(FindingKind::WildFix.at(Span::at(entry.offset), message));
        }
        self.last_wild = Some(fix);
        entry.doubt();
    }

    fn is_wild(&self, fix: TrackPoint) -> bool {
        let fixes = self.held.iter().filter(|entry| entry.role == Role::Fix);
        let mut later: Vec<TrackPoint> =
            fixes.filter_map(TrackPoint::of).filter(|&other| other != fix).collect();
        later.dedup();
        let before = self.track.filter(|&(_, run)| run >= STEADY).map(|(last, _)| last);
        let after = later.windows(STEADY).find(|run| run.windows(2).all(|pair| pair[0].follows(pair[1])));
        // A later fix shows that the old track goes on only if the vessel could not get there from this fix.
        let resumes = |last: TrackPoint| later.iter().any(|next| next.follows(last) && !next.follows(fix));
        let mut tracks = before.into_iter().chain(after.map(|run| run[0])).peekable();
        // If there was no room to wait for the next fix, this may well be the start of a new line.
        let can_tell = tracks.peek().is_some() && (self.ended || !later.is_empty());
        let alone = !later.iter().any(|next| next.follows(fix)) && tracks.all(|near| !fix.is_near(near));
        can_tell && (alone || self.track.is_some_and(|(last, _)| resumes(last)))
    }
}

fn values(entry: &Entry) -> usize {
    fn count(value: &Value) -> usize {
        match value {
            Value::Array(values) => values.iter().map(count).sum(),
            Value::Object(fields) => fields.values().map(count).sum(),
            Value::String(text) => 1 + text.len() / 64,
            _ => 1,
        }
    }
    entry.soundings.len()
        + entry.levels.len()
        + entry.fields.iter().flat_map(Fields::values).map(count).sum::<usize>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Wants;

    #[derive(Default)]
    struct Statuses(Vec<Status>);

    impl Output for Statuses {
        fn wants(&self) -> Wants {
            Wants::default()
        }
        fn entry(&mut self, entry: &Entry) {
            self.0.push(entry.status);
        }
        fn finding(&mut self, _: crate::model::Finding) {}
        fn end_survey(&mut self, _: crate::model::Description) {}
    }

    /// The places of the suspect ones among 30 fixes, a minute and 110 m apart but for `change`.
    fn suspects(change: impl Fn(usize) -> (f64, f64)) -> Vec<usize> {
        let (mut outliers, mut out) = (Outliers::default(), Statuses::default());
        for place in 0..30 {
            let (days, degrees) = change(place);
            let time = Time::from_unix_seconds(7e8 + 60.0 * place as f64 + days * 86_400.0);
            let position = Position::new(10.0, 0.001 * place as f64 + degrees);
            outliers.push(&Entry { role: Role::Fix, time, position, ..Entry::default() }, &mut out);
        }
        outliers.finish(&mut out);
        assert_eq!(out.0.len(), 30);
        (0..30).filter(|&place| out.0[place] == Status::Suspect).collect()
    }

    #[test]
    fn one_wild_fix_is_caught_wherever_it_stands() {
        for wild in 0..30 {
            for change in [(0.0, 1.0), (3650.0, 0.0), (-365.0, 0.0)] {
                assert_eq!(suspects(|place| if place == wild { change } else { (0.0, 0.0) }), [wild]);
            }
        }
    }

    #[test]
    fn a_jump_is_not_wild_just_because_the_next_fix_is_long_in_coming() {
        let (mut outliers, mut out) = (Outliers::default(), Statuses::default());
        for lat in [0.0, 0.001, 0.002, 0.003, 9.0, 9.001] {
            let position = Position::new(0.0, lat);
            outliers.push(&Entry { role: Role::Fix, position, ..Entry::default() }, &mut out);
            (0..2 * MOST_HELD).for_each(|_| outliers.push(&Entry::default(), &mut out));
        }
        outliers.finish(&mut out);
        assert!(!out.0.contains(&Status::Suspect));
    }

    #[test]
    fn a_short_excursion_is_caught_whole() {
        let excursion = |place| (0.0, if (10..14).contains(&place) { 40.0 } else { 0.0 });
        assert_eq!(suspects(excursion), [10, 11, 12, 13]);
        assert_eq!(suspects(|place| (if place == 10 { 1.0 } else { 0.0 }, 0.0)), [10]);
    }

    #[test]
    fn a_new_line_a_port_call_and_an_aircraft_are_not_wild() {
        assert_eq!(suspects(|place| (0.0, if place < 15 { 0.0 } else { 5.0 })), [0; 0]);
        assert_eq!(suspects(|place| (if place == 0 { -6.0 } else { 0.0 }, 0.0)), [0; 0]);
        assert_eq!(suspects(|place| (0.0, 0.1 * place as f64)), [0; 0]);
    }
}
