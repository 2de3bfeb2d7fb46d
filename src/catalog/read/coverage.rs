//! What a catalog holds as a whole, for someone whose query has found nothing.

use std::collections::BTreeSet;

use super::search::SearchResult;
use crate::catalog::error::CatalogError;
use crate::filter::Filter;
use crate::geo::Bounds;
use crate::model::Time;

/// The sum of all surveys.
#[derive(Debug)]
pub struct Coverage {
    pub surveys: u64,
    pub undated: u64,
    pub unplaced: u64,
    pub start: Option<Time>,
    pub end: Option<Time>,
    pub bounds: Option<Bounds>,
    pub formats: BTreeSet<String>,
}

impl SearchResult<'_> {
    /// What the catalog holds, if nothing matched.
    pub fn unmatched(&self) -> Result<Option<Coverage>, CatalogError> {
        if !self.surveys.is_empty() {
            return Ok(None);
        }
        let all = self.catalog.search(&Filter::default())?.surveys;
        let starts = all.iter().filter_map(|survey| survey.extent.start);
        let boxes: Vec<Bounds> = all.iter().filter_map(|survey| survey.extent.bounds).collect();
        Ok(Some(Coverage {
            surveys: all.len() as u64,
            undated: (all.len() - starts.clone().count()) as u64,
            unplaced: (all.len() - boxes.len()) as u64,
            start: starts.min(),
            end: all.iter().filter_map(|survey| survey.extent.end).max(),
            bounds: union(&boxes),
            formats: all.into_iter().map(|survey| survey.format).collect(),
        }))
    }
}

/// The narrowest box around them all: it leaves out the widest gap in longitude.
fn union(boxes: &[Bounds]) -> Option<Bounds> {
    let halves = |&Bounds { west, east, .. }: &Bounds| {
        if west <= east { vec![(west, east)] } else { vec![(west, 180.0), (-180.0, east)] }
    };
    let mut spans: Vec<(f64, f64)> = boxes.iter().flat_map(halves).collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut west, mut reached) = *spans.first()?;
    let mut east = spans.iter().map(|span| span.1).fold(reached, f64::max);
    let mut widest_gap = 360.0 - (east - west);
    for (start, end) in spans {
        if start - reached > widest_gap {
            (widest_gap, west, east) = (start - reached, start, reached);
        }
        reached = reached.max(end);
    }
    let south = boxes.iter().map(|bounds| bounds.south).fold(90.0, f64::min);
    let north = boxes.iter().map(|bounds| bounds.north).fold(-90.0, f64::max);
    Some(Bounds { west, south, east, north })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_union_goes_the_short_way_round() {
        let between = |(west, east)| Bounds { west, south: 0.0, east, north: 1.0 };
        assert_eq!(union(&[(10.0, 20.0), (-30.0, -25.0)].map(between)), Some(between((-30.0, 20.0))));
        assert_eq!(union(&[(150.0, 160.0), (175.0, -170.0)].map(between)), Some(between((150.0, -170.0))));
        assert_eq!(union(&[(150.0, 160.0), (-160.0, -150.0)].map(between)), Some(between((150.0, -150.0))));
    }
}
