//! What a conclusion rests on.

/// Why a container, record layout, character code or format is believed, from weakest to strongest.
///
/// What does not fit a guess counts against the guess. What does not fit anything stronger is damage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Basis {
    /// It fits best, or nothing else fits.
    Guessed,
    /// Redundancy in the data bears it out: lengths that agree, checksums, records that decode.
    Proved,
    /// A label on the tape gives it.
    Labelled,
    /// The user gave it.
    Stated,
}
