//! What UKOOA's P1/90 and P2/94 share: their angles, projection codes and datums. It is not a format itself.

pub mod angle;
mod georeference;
mod grid_header;

pub use georeference::{Georeference, Placed, StatedDatum};
pub use grid_header::GridHeader;

use super::cards::CardFindings;
use super::plausible;
use crate::field::columns::{Column, ColumnKind, column};
use crate::geo::{Grid, PositionAndGrid};
use crate::model::{Description, FindingKind, Severity};

pub const fn text(name: &'static str, first: usize, last: usize) -> Column {
    column(name, first, last, ColumnKind::Text)
}

pub const fn int(name: &'static str, first: usize, last: usize) -> Column {
    column(name, first, last, ColumnKind::Integer)
}

pub const fn num(name: &'static str, first: usize, last: usize) -> Column {
    column(name, first, last, ColumnKind::Decimal)
}

/// Adds a searchable fact, unless it is there already or says nothing.
pub fn describe(description: &mut Description, key: &'static str, value: &str) {
    if !["", "N/A"].contains(&value) {
        description.add_attribute(key, value);
    }
}

/// Writers end a file with this card, which starts like a data card of either format.
pub fn is_end_card(card: &[u8]) -> bool {
    card.trim_ascii_end() == b"EOF"
}

/// The position and the grid coordinates on a card, from its longitude, latitude, easting and
/// northing. A pair of zeros is how writers say that they have none.
#[inline]
pub fn coordinates([lon, lat, easting, northing]: [Option<f64>; 4]) -> PositionAndGrid {
    let grid = easting.zip(northing).map(|(easting, northing)| Grid { easting, northing });
    let position = lon.zip(lat).and_then(|(lon, lat)| plausible::position(lon, lat).ok()?);
    (position, grid.filter(|&grid| grid != Grid::default()))
}

/// Says once that the card with this code, which gives the time zone, was not written or `is_lost`.
#[inline]
pub fn note_missing_zone(code: &str, is_lost: bool, findings: &mut CardFindings) {
    if is_lost {
        findings.once_on("lost zone", |at| {
            let message = format!(
                "damage may have taken or changed the time zone on {code}, so times may be hours off, and \
                 their records are suspect"
            );
            FindingKind::AssumedTime.rated(Severity::Lost, at.span, message)
        });
    } else {
        findings.once_on("no zone", |at| {
            let message = format!("no {code} card gives the time zone, and the clock is taken to be on UTC");
            FindingKind::AssumedTime.at(at.span, message)
        });
    }
}
