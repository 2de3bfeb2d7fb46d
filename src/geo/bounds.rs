//! Boxes of longitude and latitude, which may cross the antimeridian.

use super::Position;

/// A box. It crosses the antimeridian when `west` is greater than `east`.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Bounds {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

impl Bounds {
    pub fn around(Position { lon, lat }: Position) -> Self {
        Self { west: lon, south: lat, east: lon, north: lat }
    }

    pub fn contains(&self, position: Position) -> bool {
        let Position { lon, lat } = position;
        // 180 and -180 are one meridian.
        (self.south..=self.north).contains(&lat)
            && (self.spans(lon) || lon.abs() == 180.0 && self.spans(-lon))
    }

    fn spans(&self, lon: f64) -> bool {
        if self.west <= self.east {
            self.west <= lon && lon <= self.east
        } else {
            self.west <= lon || lon <= self.east
        }
    }

    /// Grows to hold `position`, eastward or westward, whichever is less.
    pub fn include(&mut self, position: Position) {
        let Position { lon, lat } = position;
        self.south = self.south.min(lat);
        self.north = self.north.max(lat);
        if !self.spans(lon) {
            let eastward = |from: f64, to: f64| if to < from { to - from + 360.0 } else { to - from };
            if eastward(self.east, lon) <= eastward(lon, self.west) {
                self.east = lon;
            } else {
                self.west = lon;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_track_over_the_antimeridian_gets_the_narrow_box() {
        let at = |lon, lat| Position::new(lon, lat).unwrap();
        let mut bounds = Bounds::around(at(179.0, -70.0));
        bounds.include(at(-179.5, -71.0));
        bounds.include(at(178.0, -70.5));
        assert_eq!(bounds, Bounds { west: 178.0, south: -71.0, east: -179.5, north: -70.0 });
        assert!(bounds.contains(at(180.0, -70.5)));
        assert!(!bounds.contains(at(0.0, -70.5)));
    }
}
