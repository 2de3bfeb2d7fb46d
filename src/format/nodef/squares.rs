//! The Marsden squares on a source card, as a check on its position.

use super::card::NodefCard;
use super::layout;
use crate::field::integer;
use crate::format::cards::CardFindings;
use crate::model::{FindingKind, Severity, Status};

const DEGREE: i64 = 600;

/// How the squares on a source card contradict its position.
#[derive(Debug, PartialEq, Eq)]
enum Mismatch {
    TenDegree { given: i64, computed: i64 },
    OneDegree { given: i64, computed: i64 },
}

/// The number of the ten-degree square that holds these whole degrees from the equator and Greenwich.
fn marsden(north: bool, east: bool, lat: i64, lon: i64) -> i64 {
    let (band, across) = (lat.min(89) / 10, lon.min(179) / 10);
    let westward = if east { 35 - across } else { across };
    match (north, band) {
        (true, 8) => 901 + westward,
        (true, _) => 1 + 36 * band + westward,
        (false, _) => 300 + 36 * band + westward,
    }
}

/// The sides and whole degrees that an angle may be counted in: on a line, those of both squares.
fn either_side(positive: bool, tenths: i64) -> [(bool, i64); 2] {
    let on_the_divide = tenths % (180 * DEGREE) == 0;
    [(positive, tenths / DEGREE), (positive != on_the_divide, (tenths - 1).max(0) / DEGREE)]
}

/// Nothing is said of Canadian squares, which have no `M`: no definition of them is known.
fn check(card: &NodefCard) -> Option<Mismatch> {
    let given = integer(layout::TEN_DEGREE_SQUARE.of(&card.columns).strip_prefix(b"M")?).ok()??;
    let (north, east) = card.quadrant()?;
    let lats = either_side(north, card.angle(layout::LATITUDE)?);
    let lons = either_side(east, card.angle(layout::LONGITUDE)?);
    let squares = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, k)| {
        let ((north, lat), (east, lon)) = (lats[i], lons[k]);
        (marsden(north, east, lat, lon), lat % 10, lon % 10)
    });
    let (computed, lat, lon) = squares[0];
    if squares.iter().all(|&(square, ..)| square != given) {
        return Some(Mismatch::TenDegree { given, computed });
    }
    // The standard does not say which digit comes first.
    let given = card.integer(layout::ONE_DEGREE_SQUARE)?;
    let fits = squares.iter().any(|&(_, lat, lon)| given == lat * 10 + lon || given == lon * 10 + lat);
    (!fits).then_some(Mismatch::OneDegree { given, computed: lat * 10 + lon })
}

/// Reports squares that contradict the position on a source card, and gives the station's status.
pub fn report(card: &NodefCard, findings: &mut CardFindings) -> Status {
    let (status, severity, message) = match check(card) {
        None => return Status::Good,
        Some(Mismatch::TenDegree { given, computed }) => {
            let fault =
                format!("columns 23-26 give Marsden square {given}, but the position is in {computed}");
            (Status::Suspect, Severity::Lost, fault + "; the station is suspect")
        }
        Some(Mismatch::OneDegree { given, computed }) => {
            let fault = format!("columns 27-28 give one-degree square {given:02}");
            (Status::Good, Severity::Note, format!("{fault}, but the position is in {computed:02}"))
        }
    };
    findings.of_card(findings.at, FindingKind::MarsdenSquare, severity, &message);
    status
}

#[cfg(test)]
mod tests {
    use super::*;

    fn checked(position: &str, squares: &str) -> Option<Mismatch> {
        let card = format!("8403071425{position}{squares:<38}74SHIP01198400010001");
        check(&NodefCard::read(card.as_bytes()).ok().unwrap())
    }

    #[test]
    fn numbers_the_corners_of_the_marsden_chart() {
        assert_eq!(marsden(true, false, 5, 5), 1);
        assert_eq!(marsden(true, true, 5, 5), 36);
        assert_eq!(marsden(true, true, 75, 5), 288);
        assert_eq!(marsden(true, false, 90, 5), 901);
        assert_eq!(marsden(false, false, 5, 5), 300);
        assert_eq!(marsden(false, true, 5, 5), 335);
        assert_eq!(marsden(false, true, 85, 5), 623);
    }

    #[test]
    fn a_position_on_a_line_is_in_either_square() {
        assert_eq!(checked("600000100007", "M21800"), None);
        assert_eq!(checked("600000100007", "M18199"), None);
        assert_eq!(checked("575000000007", "M21670"), None);
        let beside_the_line = checked("600010100017", "M18199");
        assert_eq!(beside_the_line, Some(Mismatch::TenDegree { given: 181, computed: 218 }));
    }

    #[test]
    fn judges_the_one_degree_square_and_leaves_canadian_squares_alone() {
        assert_eq!(checked("573050121507", "M18273"), Some(Mismatch::OneDegree { given: 73, computed: 72 }));
        assert_eq!(checked("573050121507", "130573"), None);
    }
}
