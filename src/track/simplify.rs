//! A track's lines in a bounded number of points.

use super::breaks::{Breaks, Leg};
use super::limits::LEAST_STEP;
use crate::geo::{METRES_A_DEGREE, Position};
use crate::model::Time;

const MOST_POINTS: usize = 2000;
const MOST_LINES: usize = 500;
/// A finished track may stray from the fixes by this part of its own size.
const COARSENESS: f64 = 1.0 / 5000.0;

/// Longitude and latitude. Distances between them are in degrees.
type LonLat = [f64; 2];

/// A survey's track, simplified as its fixes come. A line of one point is a fix that no line reaches.
#[derive(Default)]
pub struct SimplifiedTrack {
    breaks: Breaks,
    lines: Vec<Vec<LonLat>>,
    points: usize,
    tolerance: f64,
}

impl SimplifiedTrack {
    pub fn push(&mut self, time: Option<Time>, position: Position) {
        match self.breaks.leg_to(time, position) {
            Leg::Still => return,
            Leg::Straight => {}
            Leg::Break => self.lines.push(Vec::new()),
            Leg::Antimeridian(near_side, far_side) => {
                self.extend(near_side);
                self.lines.push(Vec::new());
                self.extend(far_side);
            }
        }
        self.extend(position);
        if self.points >= 2 * MOST_POINTS {
            self.tolerance = shrink(&mut self.lines, MOST_LINES, MOST_POINTS, self.tolerance);
            self.points = self.lines.iter().map(Vec::len).sum();
        }
    }

    pub fn finish(mut self) -> Vec<Vec<LonLat>> {
        let tolerance = self.tolerance.max(finest_tolerance(&self.lines));
        shrink(&mut self.lines, MOST_LINES, MOST_POINTS, tolerance);
        self.lines
    }

    fn extend(&mut self, position: Position) {
        if let Some(line) = self.lines.last_mut() {
            line.push([position.lon, position.lat]);
            self.points += 1;
        }
    }
}

/// Brings finished lines down to `most_points`, if they have more.
pub fn simplify(lines: &mut Vec<Vec<LonLat>>, most_points: usize) {
    // A GIS may have saved an empty line in the catalog.
    lines.retain(|line| !line.is_empty());
    if lines.iter().map(Vec::len).sum::<usize>() > most_points {
        shrink(lines, (most_points / 2).max(1), most_points.max(2), finest_tolerance(lines));
    }
}

fn finest_tolerance(lines: &[Vec<LonLat>]) -> f64 {
    lines.iter().map(|line| size(line)).fold(0.0, f64::max) * COARSENESS
}

/// Keeps the longest lines, and the last because it may still grow. Then it doubles the tolerance until
/// their points fit, and gives the tolerance that it took. There must be room for two points a line.
fn shrink(lines: &mut Vec<Vec<LonLat>>, most_lines: usize, most_points: usize, tolerance: f64) -> f64 {
    if lines.len() > most_lines {
        let last = lines.pop();
        lines.sort_by_cached_key(|line| std::cmp::Reverse(size(line).to_bits()));
        lines.truncate(most_lines - 1);
        lines.extend(last);
    }
    let mut tolerance = tolerance.max(LEAST_STEP / METRES_A_DEGREE);
    loop {
        lines.iter_mut().for_each(|line| *line = simplified(line, tolerance));
        if lines.iter().map(Vec::len).sum::<usize>() <= most_points {
            return tolerance;
        }
        tolerance *= 2.0;
    }
}

/// How far a line gets from its start.
fn size(line: &[LonLat]) -> f64 {
    line.iter().map(|&point| squared_distance(point, line[0], line[0])).fold(0.0, f64::max).sqrt()
}

/// The line without the points that lie within `tolerance` of it, by the method of Douglas and Peucker.
fn simplified(line: &[LonLat], tolerance: f64) -> Vec<LonLat> {
    let mut kept = vec![line[0]];
    let (mut start, mut ends) = (0, vec![line.len() - 1]);
    while let Some(&end) = ends.last() {
        let strays = (start + 1..end).map(|at| (squared_distance(line[at], line[start], line[end]), at));
        match strays.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((stray, at)) if stray > tolerance * tolerance => ends.push(at),
            _ => {
                kept.push(line[end]);
                start = end;
                ends.pop();
            }
        }
    }
    kept.dedup();
    kept
}

/// The squared distance from a point to the segment between two others.
fn squared_distance(point: LonLat, start: LonLat, end: LonLat) -> f64 {
    let [[x, y], [dx, dy]] = [point, end].map(|[lon, lat]| [lon - start[0], lat - start[1]]);
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (x - along * dx).powi(2) + (y - along * dy).powi(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn track(points: impl IntoIterator<Item = LonLat>) -> Vec<Vec<LonLat>> {
        let mut track = SimplifiedTrack::default();
        points.into_iter().for_each(|[lon, lat]| track.push(None, Position::new(lon, lat).unwrap()));
        track.finish()
    }

    #[test]
    fn keeps_the_corners_of_a_long_track() {
        let east = (0..10_000).map(|n| [f64::from(n) / 1e4, 0.0]);
        let north = (0..=10_000).map(|n| [1.0, f64::from(n) / 1e4]);
        assert_eq!(track(east.chain(north)), [[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]]);
    }

    #[test]
    fn is_cut_at_the_antimeridian_in_either_direction() {
        let eastward = [[[179.75, 10.0], [180.0, 10.25]], [[-180.0, 10.25], [-179.25, 11.0]]];
        assert_eq!(track([[179.75, 10.0], [-179.25, 11.0]]), eastward);
        let westward = [[[-179.25, 11.0], [-180.0, 10.25]], [[180.0, 10.25], [179.75, 10.0]]];
        assert_eq!(track([[-179.25, 11.0], [179.75, 10.0]]), westward);
    }

    #[test]
    fn no_line_runs_to_a_stray_fix_or_back() {
        let lines = track([[0.0, 0.0], [0.001, 0.0], [1.0, 1.0], [0.002, 0.0], [0.003, 0.0]]);
        let expected: [&[LonLat]; 3] =
            [&[[0.0, 0.0], [0.001, 0.0]], &[[1.0, 1.0]], &[[0.002, 0.0], [0.003, 0.0]]];
        assert_eq!(lines, expected);
    }

    #[test]
    fn a_pause_of_over_twelve_hours_breaks_a_line_and_an_aircraft_s_speed_does_not() {
        for (seconds, lines) in [(60.0, 1), (43_200.0, 1), (43_201.0, 3)] {
            let mut track = SimplifiedTrack::default();
            for step in [0.0, 1.0, 2.0] {
                track.push(Time::from_unix_seconds(step * seconds), Position::new(0.1 * step, 0.0).unwrap());
            }
            assert_eq!(track.finish().len(), lines, "{seconds}");
        }
    }

    #[test]
    fn few_points_go_to_the_corners() {
        let mut lines = vec![vec![], vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [1.1, 2.0], [1.0, 3.0]]];
        simplify(&mut lines, 3);
        assert_eq!(lines, [[[0.0, 0.0], [1.0, 0.0], [1.0, 3.0]]]);
    }

    #[test]
    fn stays_small_however_ragged_the_fixes() {
        for spread in [0.01, 80.0] {
            let ragged =
                (0..10_000).map(f64::from).map(|n| [(n * n).sin() * spread, (n * 2.1).sin() * spread]);
            let points = track(ragged).concat().len();
            assert!((1..=MOST_POINTS).contains(&points), "{points}");
        }
    }
}
