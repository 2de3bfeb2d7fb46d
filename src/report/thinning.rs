//! Keeps the page's size in bounds: the more a catalog holds, the coarser each track and picture.

use serde_json::Value;

use crate::catalog::SurveyDetails;
use crate::track;

/// How much of one volume or of one survey the page shows.
pub struct PageShare {
    /// How many of a volume's tape marks are shown, and as many of its labels, members and findings.
    pub details: i64,
    points: usize,
    /// Rows of a picture, and values in a row.
    side: usize,
}

impl PageShare {
    pub fn among(volumes: usize, surveys: usize) -> Self {
        Self {
            details: (100_000 / volumes.max(1)).clamp(12, 2000) as i64,
            points: (400_000 / surveys.max(1)).clamp(16, 10_000),
            side: (1_500_000 / surveys.max(1)).isqrt().clamp(8, 256),
        }
    }

    pub fn thin(&self, survey: &mut SurveyDetails) {
        keep_evenly(&mut survey.stations, self.points);
        track::simplify(&mut survey.lines, self.points);
        // Five decimals are about a metre, and print far shorter than a full double.
        let positions = survey.lines.iter_mut().flatten().chain(&mut survey.stations);
        positions.flatten().for_each(|degrees| *degrees = (*degrees * 1e5).round() / 1e5);
        for rows in survey.preview.as_object_mut().into_iter().flat_map(|picture| picture.values_mut()) {
            let Value::Array(rows) = rows else { continue };
            let most = if rows.first().is_some_and(Value::is_array) { self.side } else { 4 * self.side };
            keep_evenly(rows, most);
            rows.iter_mut().filter_map(Value::as_array_mut).for_each(|row| keep_evenly(row, self.side));
        }
    }
}

/// Keeps the first, the last, and evenly between them up to `most` in all.
fn keep_evenly<T>(things: &mut Vec<T>, most: usize) {
    let (last, steps) = (things.len().saturating_sub(1), most.max(2) - 1);
    let mut places = 0..;
    things.retain(|_| {
        places.next().is_some_and(|place| place == 0 || place * steps / last > (place - 1) * steps / last)
    });
}

#[cfg(test)]
mod tests {
    #[test]
    fn thinning_keeps_both_ends_and_what_already_fits() {
        for (count, most, kept) in
            [(9, 3, vec![0, 4, 8]), (3, 5, vec![0, 1, 2]), (5, 0, vec![0, 4]), (1, 2, vec![0])]
        {
            let mut things: Vec<_> = (0..count).collect();
            super::keep_evenly(&mut things, most);
            assert_eq!(things, kept);
        }
    }
}
