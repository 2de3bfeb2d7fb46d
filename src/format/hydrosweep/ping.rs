//! Holds a ping's combinations until they can be compared.
//!
//! Depths, travel times and amplitudes each repeat the ping's position, date and time. That is the
//! format's only check on those, and it shows where the start of one ping has been joined to the
//! end of another.

use super::combination::Combination;
use super::layouts::Purpose;
use crate::model::{FindingKind, Output};

/// Keys that differ in no more characters than this are one key, garbled.
const GARBLED: usize = 2;

#[derive(Default)]
pub struct PingGroup {
    /// The depths, and their companions: the travel times and amplitudes that came after them.
    pub combinations: Vec<Combination>,
    /// The companion that came straight after the depths, the last time that their keys agreed.
    usual_companion: Option<Purpose>,
}

/// The place of a combination among those of its ping.
fn rank(purpose: Purpose) -> Option<u8> {
    match purpose {
        Purpose::SurveyPing | Purpose::CalibrationPing => Some(0),
        Purpose::TravelTimes => Some(1),
        Purpose::Amplitudes => Some(2),
        _ => None,
    }
}

fn differences(one: &Combination, other: &Combination) -> Option<usize> {
    let (one, other) = one.written_key().zip(other.written_key())?;
    Some(if one == other { 0 } else { one.iter().zip(other).filter(|(one, other)| one != other).count() })
}

impl PingGroup {
    /// Whether a combination of this purpose can belong with those that are held.
    pub fn goes_on_with(&self, purpose: Purpose) -> bool {
        let last = self.combinations.last().and_then(|last| rank(last.kind.purpose));
        last.zip(rank(purpose)).is_some_and(|(last, next)| last < next)
    }

    /// Marks as suspect those whose keys the others contradict.
    pub fn compare_keys(&mut self, out: &mut dyn Output) {
        let contradicted = match &self.combinations[..] {
            [first, second, ..] if differences(first, second) == Some(0) => {
                self.usual_companion = Some(second.kind.purpose).filter(|_| first.is_ping());
                let third = self.combinations.get(2).and_then(|third| differences(first, third));
                [false, false, third.is_some_and(|count| (1..=GARBLED).contains(&count))]
            }
            [first, _, third] if differences(first, third) == Some(0) => [false, true, false],
            [first, second, rest @ ..] => {
                let garbled = differences(first, second).is_some_and(|count| count <= GARBLED);
                // If the usual companion follows with no break but has another key, a loss has joined
                // the start of one ping's depths to the end of another's.
                let in_turn = second.kind.purpose == self.usual_companion.unwrap_or(Purpose::TravelTimes);
                let joined = in_turn && !second.after_break && second.written_key().is_some();
                let confirmed = rest.first().is_some_and(|third| differences(second, third) == Some(0));
                [garbled || joined, garbled && !confirmed, false]
            }
            _ => return,
        };
        // Where one is in doubt already, that explains the difference.
        if self.combinations.iter().take(2).any(|combination| combination.suspect) {
            return;
        }
        for (combination, _) in self.combinations.iter_mut().zip(contradicted).filter(|&(_, wrong)| wrong) {
            combination.suspect = true;
            let message = format!(
                "the position and time of {} differ from those that the rest of its ping repeats; marked suspect",
                combination.kind.name
            );
            out.finding(FindingKind::KeyMismatch.at(combination.span, message));
        }
    }
}
