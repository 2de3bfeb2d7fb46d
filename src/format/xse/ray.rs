//! Follows a beam through the water, for pings that record only travel time and angle.

/// Metres a second, where the file has no profile.
const NOMINAL_SPEED: f64 = 1500.0;
/// A longer profile is thinned, since every beam passes through every layer.
const MOST_LAYERS: usize = 512;
/// Metres a second a metre: a layer with less is of one speed.
const LEAST_GRADIENT: f64 = 1e-7;

/// Metres from the transducer: to port, ahead and down.
#[derive(Clone, Copy, Debug)]
pub struct Offsets {
    pub lateral: f64,
    pub along: f64,
    pub down: f64,
}

/// Sound speed by depth. It changes evenly between points, and not at all beyond the ends.
#[derive(Default)]
pub struct SpeedProfile {
    /// Depth and speed, going down.
    points: Vec<(f64, f64)>,
    /// The speed with which the sonar forms its beams.
    pub at_transducer: Option<f64>,
}

/// A ray on its way down.
struct Ray {
    /// The sine of the angle from the vertical over the speed, which refraction keeps the same.
    snell: f64,
    depth: f64,
    speed: f64,
    distance: f64,
    seconds_left: f64,
}

impl SpeedProfile {
    /// Takes a new profile, without the points that go no deeper than the one before.
    pub fn set(&mut self, points: impl Iterator<Item = (f64, f64)>) {
        self.points.clear();
        self.points.extend(points);
        self.points.dedup_by(|next, kept| next.0 <= kept.0);
        let (count, mut place) = (self.points.len(), 0..);
        let step = count.div_ceil(MOST_LAYERS);
        self.points.retain(|_| place.next().is_some_and(|place| place % step == 0 || place + 1 == count));
    }

    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }

    /// Where a beam is after `seconds`, unless it has turned back to the surface. It leaves from
    /// `depth`, at `angle` to port and `forward` ahead, both in radians.
    pub fn trace(&self, depth: f64, seconds: f64, angle: f64, forward: f64) -> Option<Offsets> {
        let (lateral, along, down) = (angle.sin(), angle.cos() * forward.sin(), angle.cos() * forward.cos());
        let sine = lateral.hypot(along);
        let below = self.points.partition_point(|point| point.0 <= depth);
        let speed = match (below.checked_sub(1).map(|above| self.points[above]), self.points.get(below)) {
            (Some(top), Some(bottom)) => top.1 + (bottom.1 - top.1) * (depth - top.0) / (bottom.0 - top.0),
            (Some((_, speed)), None) | (None, Some(&(_, speed))) => speed,
            (None, None) => NOMINAL_SPEED,
        };
        let launch_speed = self.at_transducer.filter(|_| !self.is_empty()).unwrap_or(speed);
        let mut ray = Ray { snell: sine / launch_speed, depth, speed, distance: 0.0, seconds_left: seconds };
        let last_gradient = self.points[below..].iter().find_map(|&point| ray.cross(point));
        ray.finish(last_gradient.unwrap_or(0.0));
        let share = if sine > 0.0 { ray.distance / sine } else { 0.0 };
        let offsets = Offsets { lateral: lateral * share, along: along * share, down: ray.depth - depth };
        (down > 0.0 && offsets.down > 0.0 && share.is_finite()).then_some(offsets)
    }
}

impl Ray {
    fn cosine(&self, speed: f64) -> f64 {
        (1.0 - (self.snell * speed).powi(2)).sqrt()
    }

    fn descend(&mut self, depth: f64, speed: f64) {
        let mean_tangent = self.snell * (self.speed + speed) / (self.cosine(self.speed) + self.cosine(speed));
        self.distance += mean_tangent * (depth - self.depth);
        (self.depth, self.speed) = (depth, speed);
    }

    /// Goes down to a point of the profile, or else gives the gradient of the layer it ends in.
    fn cross(&mut self, (depth, speed): (f64, f64)) -> Option<f64> {
        let gradient = (speed - self.speed) / (depth - self.depth);
        let (entering, leaving) = (self.cosine(self.speed), self.cosine(speed));
        let seconds = match gradient.abs() < LEAST_GRADIENT {
            true => (depth - self.depth) / (self.speed * entering),
            false => (speed / self.speed * (1.0 + entering) / (1.0 + leaving)).ln() / gradient,
        };
        if seconds.is_nan() || seconds > self.seconds_left {
            return Some(gradient);
        }
        self.seconds_left -= seconds;
        self.descend(depth, speed);
        None
    }

    /// Spends the time that is left. In a gradient the path is an arc, along which the tangent of
    /// half the angle grows exponentially; past 1 the ray is rising.
    fn finish(&mut self, gradient: f64) {
        let cosine = self.cosine(self.speed);
        if gradient.abs() < LEAST_GRADIENT {
            return self.descend(self.depth + self.speed * self.seconds_left * cosine, self.speed);
        }
        let (before, growth) =
            (self.snell * self.speed / (1.0 + cosine), (gradient * self.seconds_left).exp());
        let after = before * growth;
        let speed = self.speed * growth * (1.0 + before * before) / (1.0 + after * after);
        let speed = if after < 1.0 { speed } else { f64::NAN };
        self.descend(self.depth + (speed - self.speed) / gradient, speed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn profile(points: &[(f64, f64)]) -> SpeedProfile {
        let mut profile = SpeedProfile::default();
        profile.set(points.iter().copied());
        profile
    }

    #[test]
    fn without_a_profile_a_ray_is_straight() {
        // 1500 m at 30 degrees to port and 60 ahead: 1500 sin 30, and 1299.04 times sin 60 and cos 60.
        let ray = profile(&[]).trace(0.0, 1.0, 30f64.to_radians(), 60f64.to_radians()).unwrap();
        let centimetres = [ray.lateral, ray.along, ray.down].map(|metres| (metres * 100.0).round());
        assert_eq!(centimetres, [75000.0, 112500.0, 64952.0]);
    }

    #[test]
    fn arcs_agree_with_snells_law_taken_in_small_steps() {
        let points = [(0.0, 1540.0), (50.0, 1540.0), (800.0, 1485.0), (3000.0, 1520.0)];
        let speed_at = |depth: f64| match points.windows(2).find(|layer| depth < layer[1].0) {
            Some(&[(top, from), (bottom, to)]) => from + (to - from) * (depth - top) / (bottom - top),
            _ => 1520.0,
        };
        for (degrees, seconds) in [(0.0, 1.0), (-45.0, 0.3), (70.0, 4.0), (20.0, 3.0)] {
            let angle = f64::to_radians(degrees);
            let (mut lateral, mut depth) = (0.0, 6.0);
            for _ in 0..20_000 {
                let (step, sine) =
                    (speed_at(depth) * seconds / 20_000.0, angle.sin() * speed_at(depth) / 1540.0);
                (lateral, depth) = (lateral + step * sine, depth + step * (1.0 - sine * sine).sqrt());
            }
            let ray = profile(&points).trace(6.0, seconds, angle, 0.0).unwrap();
            let miss = (ray.lateral - lateral).hypot(ray.down + 6.0 - depth);
            assert!(miss < 0.05, "{ray:?}: {lateral}, {depth}");
        }
    }

    #[test]
    fn a_ray_that_turns_back_gives_no_sounding() {
        let rising = profile(&[(0.0, 1450.0), (100.0, 1550.0)]);
        assert!(rising.trace(0.0, 1.0, 80f64.to_radians(), 0.0).is_none());
    }
}
