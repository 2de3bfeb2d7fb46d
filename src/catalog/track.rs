//! A survey's track, simplified as it comes so that its size is bounded.

use super::geometry::Point;
use crate::geo::Position;

// Distances are in degrees of latitude.
const KILOMETRE: f64 = 1.0 / 111.2;
const LEAST_TOLERANCE: f64 = 0.001 * KILOMETRE;
const NEVER_A_JUMP: f64 = 5.0 * KILOMETRE;
const ALWAYS_A_JUMP: f64 = 500.0 * KILOMETRE;
/// A step between those two is a jump if it is this many times one of the two before it.
const JUMP_FACTOR: f64 = 20.0;

const MOST_POINTS: usize = 2000;
const MOST_LINES: usize = 500;
/// The finished track may stray from the fixes by this part of its own size.
const COARSENESS: f64 = 1.0 / 5000.0;

/// Lines, none of which crosses the antimeridian. A line of one point is a fix that none reaches.
pub struct Track {
    lines: Vec<Vec<Point>>,
    points: usize,
    tolerance: f64,
    last: Option<Position>,
    last_steps: [f64; 2],
}

impl Default for Track {
    fn default() -> Self {
        Self {
            lines: Vec::new(),
            points: 0,
            tolerance: LEAST_TOLERANCE,
            last: None,
            last_steps: [f64::INFINITY; 2],
        }
    }
}

impl Track {
    pub fn push(&mut self, position: Position) {
        let Some(last) = self.last else { return self.start(position) };
        let east = (position.lon - last.lon).abs();
        let step = norm([east.min(360.0 - east) * last.lat.to_radians().cos(), position.lat - last.lat]);
        if step < LEAST_TOLERANCE {
            return;
        }
        let usual = self.last_steps[0].min(self.last_steps[1]);
        self.last_steps = [self.last_steps[1], step];
        if step > (JUMP_FACTOR * usual).clamp(NEVER_A_JUMP, ALWAYS_A_JUMP) {
            self.start(position);
        } else {
            if let Some((near_side, far_side)) = last.antimeridian_crossing(position) {
                self.extend(near_side);
                self.start(far_side);
            }
            self.extend(position);
        }
        if self.points >= 2 * MOST_POINTS {
            self.shrink();
        }
    }

    pub fn finish(mut self) -> Vec<Vec<Point>> {
        let longest = self.lines.iter().map(|line| size(line)).fold(0.0, f64::max);
        self.tolerance = self.tolerance.max(longest * COARSENESS);
        self.shrink();
        self.lines
    }

    fn start(&mut self, position: Position) {
        self.lines.push(Vec::new());
        self.extend(position);
    }

    fn extend(&mut self, position: Position) {
        if let Some(line) = self.lines.last_mut() {
            line.push([position.lon, position.lat]);
            self.points += 1;
            self.last = Some(position);
        }
    }

    fn shrink(&mut self) {
        if self.lines.len() > MOST_LINES {
            let open = self.lines.pop();
            self.lines.sort_by_cached_key(|line| std::cmp::Reverse(size(line).to_bits()));
            self.lines.truncate(MOST_LINES - 1);
            self.lines.extend(open);
        }
        loop {
            self.lines.iter_mut().for_each(|line| *line = simplified(line, self.tolerance));
            self.points = self.lines.iter().map(Vec::len).sum();
            if self.points <= MOST_POINTS {
                return;
            }
            self.tolerance *= 2.0;
        }
    }
}

/// How far a line gets from its start.
fn size(line: &[Point]) -> f64 {
    line.iter().map(|point| norm(between(line[0], *point))).fold(0.0, f64::max)
}

/// By the method of Douglas and Peucker.
fn simplified(line: &[Point], tolerance: f64) -> Vec<Point> {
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

/// From a point to the segment between two others.
fn squared_distance(point: Point, start: Point, end: Point) -> f64 {
    let ([x, y], [dx, dy]) = (between(start, point), between(start, end));
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (x - along * dx).powi(2) + (y - along * dy).powi(2)
}

fn between(from: Point, to: Point) -> Point {
    [to[0] - from[0], to[1] - from[1]]
}

fn norm([x, y]: Point) -> f64 {
    (x * x + y * y).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn track(points: impl IntoIterator<Item = Point>) -> Vec<Vec<Point>> {
        let mut track = Track::default();
        points.into_iter().for_each(|[lon, lat]| track.push(Position::new(lon, lat).unwrap()));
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
        let expected: [&[Point]; 3] =
            [&[[0.0, 0.0], [0.001, 0.0]], &[[1.0, 1.0]], &[[0.002, 0.0], [0.003, 0.0]]];
        assert_eq!(lines, expected);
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
